//! Newton's iteration with bisection, on packed real polynomials with one root in an interval.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use crate::ball::float::pow2;
use crate::poly::packed::{LANES, Packed};

/// Convergence is quadratic, so after a step this short, relative to the point, none is needed.
const LAST_STEP: f64 = pow2(-27);

/// Most roots take five or six steps. The few that take more than this go to the search for all roots.
const MAX_STEPS: usize = 12;

/// A guess for the root between the `ends`, and about the slope there, in the `wanted` lanes. The
/// `values` at the ends have opposite signs. Each lane stops by itself.
#[inline(always)]
pub(crate) fn lone_root<S: Simd>(
    simd: S,
    f: &Packed<LANES>,
    ends: [f64; 2],
    values: [f64x8<S>; 2],
    wanted: mask64x8<S>,
) -> [f64x8<S>; 2] {
    let (terms, zero) = (&f.centres().re, f64x8::splat(simd, 0.0));
    let (mut low, mut high) = (f64x8::splat(simd, ends[0]), f64x8::splat(simd, ends[1]));
    let mut x = (values[0] / (values[0] - values[1])).mul_add(high - low, low);
    let (mut moving, mut last_slope) = (wanted, zero + 1.0);
    for _ in 0..MAX_STEPS {
        if moving.all_false() {
            break;
        }
        let (mut value, mut slope) = (terms.item(simd, f.degree()), zero);
        for power in (0..f.degree()).rev() {
            slope = slope.mul_add(x, value);
            value = value.mul_add(x, terms.item(simd, power));
        }
        let is_past = value.simd_lt(0.0) ^ values[0].simd_lt(0.0);
        (low, high) = (is_past.select(low, x), is_past.select(x, high));
        let step = value / slope;
        let (next, is_last) = (x - step, step.abs().simd_le(x.abs() * LAST_STEP));
        let is_kept = is_last | (next.simd_gt(low) & next.simd_lt(high));
        x = moving.select(is_kept.select(next, (low + high) * 0.5), x);
        last_slope = moving.select(slope, last_slope);
        moving &= !is_last;
    }
    [x, last_slope]
}
