//! The classical Ehrlich–Aberth iteration on the coefficients, in `f64` lanes. It settles a small,
//! well-conditioned polynomial by itself, and brings any other as near as `f64` can.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::ball::Wide;
use crate::ball::float::{UNIT_ROUNDOFF, pow2};
use crate::ball::simd::dispatch;
use crate::search::complex_lanes::{mul_add, quotient, squared_norm};

/// Convergence is cubic, so after a step this short, relative to the nearest point, none is needed.
const LAST_STEP: f64 = pow2(-20);

/// A point this near to the real axis, relative to its size, is taken to be on it.
const REAL_SLOPE: f64 = pow2(-36);

/// Points for all roots, to be multiplied by 2^`shift`.
pub(crate) struct Guesses {
    pub(crate) points: Vec<Complex64>,
    pub(crate) shift: i64,
}

impl Guesses {
    /// Those above the real axis, and those that seem to be on it, put there.
    pub(crate) fn upper_half(&self) -> Vec<Complex64> {
        let snap =
            |z: &Complex64| if z.im.abs() <= REAL_SLOPE * z.re.abs() { z.re.into() } else { *z };
        let mut upper = Vec::with_capacity(self.points.len());
        upper.extend(self.points.iter().map(snap).filter(|z| z.im >= 0.0));
        upper
    }
}

/// Improves one start for each root, unless the polynomial does not fit `f64` even when scaled.
pub(crate) fn iterate(
    coefficients: &[Wide],
    points: &[Wide],
    stop: &dyn Fn() -> bool,
) -> Option<Guesses> {
    let (degree, leading) = (points.len(), coefficients[coefficients.len() - 1]);

    let shift =
        (coefficients[0].top()? - leading.top()? + degree as i64 / 2).div_euclid(degree as i64);
    let top = (0..).zip(coefficients).filter_map(|(j, c)| Some(c.top()? + j * shift)).max()?;
    let p: Vec<Complex64> =
        (0..).zip(coefficients).map(|(j, c)| c.to_complex(j * shift - top + 800)).collect();
    let mut z: Vec<Complex64> = points.iter().map(|point| point.to_complex(-shift)).collect();

    let moderate = |z: &Complex64| (pow2(-200)..pow2(200)).contains(&z.l1_norm());
    if p[0].l1_norm().min(p[degree].l1_norm()) < pow2(-800) || !z.iter().all(moderate) {
        return None;
    }
    dispatch!(Level::new(), simd => sweeps(simd, &p, &mut z, stop));
    z.iter().all(moderate).then_some(Guesses { points: z, shift })
}

#[inline(always)]
fn sweeps<S: Simd>(simd: S, p: &[Complex64], z: &mut [Complex64], stop: &dyn Fn() -> bool) {
    let mut active: Vec<usize> = (0..z.len()).collect();
    // From afar, a sweep gains only about 2/degree of the distance.
    for _ in 0..60 + 2 * z.len() {
        let mut kept = 0;
        for start in (0..active.len()).step_by(S::f64s::LEN) {
            if z.len() > 100 && start.is_multiple_of(64) && stop() {
                return;
            }
            let rows = start..active.len().min(start + S::f64s::LEN);
            let (step, settled) = corrections(simd, p, z, &active[rows.clone()]);
            for (lane, row) in rows.enumerate() {
                let (index, step) = (active[row], Complex64::new(step[0][lane], step[1][lane]));
                if step.is_finite() {
                    z[index] -= step;
                    active[kept] = index;
                    kept += usize::from(settled >> lane & 1 == 0);
                }
            }
        }
        active.truncate(kept);
        if active.is_empty() {
            return;
        }
    }
}

/// The steps 1 / (p′/p − Σ 1/(z − z_j)) of the given points, and a bit for each that is settled.
#[inline(always)]
fn corrections<S: Simd>(
    simd: S,
    p: &[Complex64],
    points: &[Complex64],
    rows: &[usize],
) -> ([S::f64s; 2], u64) {
    let splat = |x: f64| S::f64s::splat(simd, x);
    let own = |lane: usize| points[rows[lane.min(rows.len() - 1)]];
    let z =
        [S::f64s::from_fn(simd, |lane| own(lane).re), S::f64s::from_fn(simd, |lane| own(lane).im)];
    let zero = [splat(0.0); 2];

    // Outside the unit circle, the reversed polynomial q at 1/z cannot overflow.
    let norm = squared_norm(z);
    let (outside, inverse) = (norm.simd_gt(1.0), norm.recip());
    let x = [outside.select(z[0] * inverse, z[0]), outside.select(-z[1] * inverse, z[1])];
    let modulus = norm.min(inverse).sqrt();
    let (mut value, mut slope, mut noise) = (zero, zero, splat(0.0));
    let (mut repulsion, mut nearest) = (zero, norm);
    for ((forward, backward), other) in
        p.iter().rev().zip(p).zip(points.iter().chain([&points[0]]).enumerate())
    {
        let term = [
            outside.select(splat(backward.re), splat(forward.re)),
            outside.select(splat(backward.im), splat(forward.im)),
        ];
        slope = mul_add(slope, x, value);
        value = mul_add(value, x, term);
        noise = noise.mul_add(modulus, value[0].abs() + value[1].abs());
        if other.0 < points.len() {
            let difference = [z[0] - other.1.re, z[1] - other.1.im];
            let distance = squared_norm(difference);
            let distance = distance.simd_gt(0.0).select(distance, splat(f64::INFINITY));
            let weight = distance.recip();
            repulsion = [
                difference[0].mul_add(weight, repulsion[0]),
                (-difference[1]).mul_add(weight, repulsion[1]),
            ];
            nearest = nearest.min(distance);
        }
    }

    // p′(z)/p(z) = x (d·q(x) − x·q′(x)) / q(x).
    let degree = points.len() as f64;
    let reversed =
        mul_add(mul_add(slope, [-x[0], -x[1]], [value[0] * degree, value[1] * degree]), x, zero);
    let slope = [outside.select(reversed[0], slope[0]), outside.select(reversed[1], slope[1])];
    let level = noise.recip();
    let (value, slope) =
        ([value[0] * level, value[1] * level], [slope[0] * level, slope[1] * level]);
    let step = quotient(value, mul_add(value, [-repulsion[0], -repulsion[1]], slope));
    let in_noise = (value[0].abs() + value[1].abs()).simd_le(2.0 * UNIT_ROUNDOFF);
    let settled = in_noise | squared_norm(step).simd_lt(nearest * (LAST_STEP * LAST_STEP));
    // A step out of noise alone could be of any size.
    let trusted = !in_noise | squared_norm(step).simd_lt(nearest * 0.01);
    ([trusted.select(step[0], zero[0]), trusted.select(step[1], zero[1])], settled.to_bitmask())
}
