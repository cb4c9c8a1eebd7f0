//! The classical Ehrlich–Aberth iteration on the coefficients, in SIMD floats. It is enough for a
//! small, well-conditioned polynomial. For any other it gets as close to the roots as `f64` allows.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::{Complex, Complex32, Complex64};
use num_traits::{AsPrimitive, Float, NumAssign};

use crate::ball::Wide;
use crate::ball::float::pow2;
use crate::ball::simd::dispatch;
use crate::search::complex_lanes::{mul_add, quotient, size, squared_norm};

/// Convergence is cubic, so no further step is needed after one this short, relative to the
/// distance to the nearest point.
const LAST_STEP_F32: f32 = 1.0 / 128.0;
const LAST_STEP_F64: f64 = pow2(-18);

/// A point this near to the real axis, relative to its size, is taken to be on it.
const REAL_SLOPE: f64 = pow2(-36);

/// Points for all roots, to be multiplied by 2^`shift`.
pub(crate) struct Guesses {
    pub(crate) points: Vec<Complex64>,
    pub(crate) shift: i64,
}

impl Guesses {
    pub(crate) fn wide(&self) -> impl Iterator<Item = Wide> {
        self.points.iter().map(|&z| Wide::new(z, self.shift))
    }

    /// The points above the real axis, and those that seem to be real, moved onto the axis.
    pub(crate) fn upper_half(&self) -> Vec<Complex64> {
        let snap =
            |z: &Complex64| if z.im.abs() <= REAL_SLOPE * z.re.abs() { z.re.into() } else { *z };
        let mut upper = Vec::with_capacity(self.points.len());
        upper.extend(self.points.iter().map(snap).filter(|z| z.im >= 0.0));
        upper
    }
}

/// Improves one point for each root, of which the first `fixed` stay in place. `None` if the
/// polynomial does not fit `f64` even when scaled.
pub(crate) fn in_floats(
    coefficients: &[Wide],
    points: &[Wide],
    fixed: usize,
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
    let ends = p[0].l1_norm().min(p[degree].l1_norm());
    if ends < pow2(-800) || !z.iter().all(moderate) {
        return None;
    }
    // Most sweeps only bring each point near its own root. `f32` is enough for that, and has twice
    // as many lanes.
    let narrow =
        |z: &Complex64, scale: f64| Complex32::new((z.re * scale) as f32, (z.im * scale) as f32);
    let fits = |z: &Complex64| (pow2(-24)..pow2(24)).contains(&z.l1_norm());
    if degree > 4 && fixed == 0 && ends > pow2(800 - 130) && z.iter().all(fits) {
        let p: Vec<_> = p.iter().map(|c| narrow(c, pow2(60 - 800))).collect();
        let mut rough: Vec<_> = z.iter().map(|z| narrow(z, 1.0)).collect();
        dispatch!(Level::new(), simd => sweeps_f32(simd, &p, &mut rough, stop));
        // A small rotation separates points that were equal in `f32`.
        for ((z, rough), index) in z.iter_mut().zip(rough).zip(0..) {
            *z = Complex64::new(rough.re.into(), rough.im.into())
                * Complex64::new(1.0, f64::from(index) * pow2(-40));
        }
    }
    dispatch!(Level::new(), simd => sweeps_f64(simd, &p, &mut z, fixed, stop));
    z.iter().all(moderate).then_some(Guesses { points: z, shift })
}

#[inline(always)]
fn sweeps_f32<S: Simd>(simd: S, p: &[Complex32], z: &mut [Complex32], stop: &dyn Fn() -> bool) {
    sweeps::<S, f32, S::f32s>(simd, p, z, 0, LAST_STEP_F32, stop);
}

#[inline(always)]
fn sweeps_f64<S: Simd>(
    simd: S,
    p: &[Complex64],
    z: &mut [Complex64],
    fixed: usize,
    stop: &dyn Fn() -> bool,
) {
    sweeps::<S, f64, S::f64s>(simd, p, z, fixed, LAST_STEP_F64, stop);
}

#[inline(always)]
fn sweeps<S: Simd, T: Float + NumAssign + 'static, V: SimdFloat<S, Element = T>>(
    simd: S,
    p: &[Complex<T>],
    z: &mut [Complex<T>],
    fixed: usize,
    last_step: T,
    stop: &dyn Fn() -> bool,
) where
    f64: AsPrimitive<T>,
{
    let mut active: Vec<usize> = (fixed..z.len()).collect();
    // From afar, a sweep of m points gains only about 2/m of the distance.
    for _ in 0..60 + 2 * active.len() {
        let mut kept = 0;
        for start in (0..active.len()).step_by(V::LEN) {
            if z.len() > 200 && start.is_multiple_of(64) && stop() {
                return;
            }
            let rows = start..active.len().min(start + V::LEN);
            let (step, settled) =
                corrections::<S, T, V>(simd, p, z, &active[rows.clone()], last_step);
            for (lane, row) in rows.enumerate() {
                let (index, step) = (active[row], Complex::new(step[0][lane], step[1][lane]));
                if step.re.is_finite() && step.im.is_finite() {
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
fn corrections<S: Simd, T: Float + NumAssign + 'static, V: SimdFloat<S, Element = T>>(
    simd: S,
    p: &[Complex<T>],
    points: &[Complex<T>],
    rows: &[usize],
    last_step: T,
) -> ([V; 2], u64)
where
    f64: AsPrimitive<T>,
{
    let splat = |x: T| V::splat(simd, x);
    let constant = |x: f64| splat(x.as_());
    let own = |lane: usize| points[rows[lane.min(rows.len() - 1)]];
    let z = [V::from_fn(simd, |lane| own(lane).re), V::from_fn(simd, |lane| own(lane).im)];
    let zero = [constant(0.0); 2];

    // Outside the unit circle, the reversed polynomial q at 1/z cannot overflow.
    let norm = squared_norm(z);
    let (outside, inverse) = (norm.simd_gt(constant(1.0)), norm.recip());
    let x = [outside.select(z[0] * inverse, z[0]), outside.select(-z[1] * inverse, z[1])];
    let modulus = norm.min(inverse).sqrt();
    let term = |forward: T, backward: T| outside.select(splat(backward), splat(forward));
    let (first, last) = (p[0], p[p.len() - 1]);
    let mut value = [term(last.re, first.re), term(last.im, first.im)];
    let (mut slope, mut noise, mut repulsion, mut crowding) = (zero, size(value), zero, inverse);
    // The two sums share a loop, since each step of one waits for the last.
    for ((forward, backward), other) in p.iter().rev().skip(1).zip(&p[1..]).zip(points) {
        slope = mul_add(slope, x, value);
        value = mul_add(value, x, [term(forward.re, backward.re), term(forward.im, backward.im)]);
        noise = noise.mul_add(modulus, size(value));

        let offset = [z[0] - other.re, splat(other.im) - z[1]];
        let distance = squared_norm(offset);
        let weight = distance.simd_gt(zero[0]).select(distance.approximate_recip(), zero[0]);
        repulsion =
            [offset[0].mul_add(weight, repulsion[0]), offset[1].mul_add(weight, repulsion[1])];
        crowding = crowding.max(weight);
    }
    let nearest = crowding.approximate_recip();

    // p′(z)/p(z) = x (d·q(x) − x·q′(x)) / q(x).
    let degree = constant(points.len() as f64);
    let reversed =
        mul_add(mul_add(slope, [-x[0], -x[1]], [value[0] * degree, value[1] * degree]), x, zero);
    let slope = [outside.select(reversed[0], slope[0]), outside.select(reversed[1], slope[1])];
    let level = noise.recip();
    let (value, slope) =
        ([value[0] * level, value[1] * level], [slope[0] * level, slope[1] * level]);
    let step = quotient(value, mul_add(value, [-repulsion[0], -repulsion[1]], slope));
    let in_noise = size(value).simd_le(splat(T::epsilon()));
    let settled = in_noise | squared_norm(step).simd_lt(nearest * (last_step * last_step));
    // A step computed from pure rounding noise could have any length.
    let trusted = !in_noise | squared_norm(step).simd_lt(nearest * constant(0.01));
    ([trusted.select(step[0], zero[0]), trusted.select(step[1], zero[1])], settled.to_bitmask())
}
