//! One proven Newton step in SIMD lanes, from a point that is a double to a disc of double-doubles.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use super::{LEAST_SQUARE, lanes_up};
use crate::ball::float::{UNDERFLOW, pow2};
use crate::poly::packed::{
    ComplexLanes, ERROR_UNIT, SplitBall, SplitLanes, SplitTerms, compensated_jet, horner_step,
    size, two_sum,
};

/// The clearance of a new disc, as a share of that of the point which it came from.
pub(super) const KEPT_CLEARANCE: f64 = 0.75;

/// A disc around the root of `f` next to `z`, and the lanes in which it is proven. That claim rests
/// on the caller's proof that all other roots are at least the `clearance` g away from z.
///
/// With w = f(z)/f′(z), the root ζ has 1/w = 1/(z − ζ) + R, where |R| ≤ n/g. So for s ≥ |w| and a pull
/// p = ns/g ≤ 1/16, it lies within sp/(1 − p) ≤ 2sp of z − w. A part of the centre that the radius
/// cannot tell from zero becomes zero. All this moves the centre by less than 4s ≤ g/4.
#[inline(always)]
pub(super) fn newton_disc<S: Simd>(
    simd: S,
    f: &(impl SplitTerms + ?Sized),
    z: ComplexLanes<S>,
    clearance: f64x8<S>,
) -> (SplitLanes<S>, mask64x8<S>) {
    let square = z[0].mul_add(z[0], z[1] * z[1]);
    let modulus = lanes_up(square.sqrt());
    let (step, error, has_slope) = quotient(simd, f, z, modulus);
    // A radius of zero would not survive printing. The floor also covers every underflow here.
    let error = lanes_up(modulus.mul_add(pow2(-105), error));
    let length = lanes_up(size(step) + error);
    let pull = lanes_up(length * f.degree() as f64 / clearance);
    let radius = lanes_up((length * pull).mul_add(2.0, error));

    let (re, re_shift) = snapped(simd, two_sum(z[0], -step[0]), radius);
    let (im, im_shift) = snapped(simd, two_sum(z[1], -step[1]), radius);
    let radius = lanes_up(radius + re_shift + im_shift);
    let holds = square.simd_ge(LEAST_SQUARE) & has_slope & pull.simd_le(1.0 / 16.0);
    (SplitBall { centre: [re[0], im[0]], tail: [re[1], im[1]], radius }, holds)
}

/// A guess q for f(z)/f′(z), a bound on its error, and the lanes in which f′(z) is proven not to be 0.
///
/// The error is |f − q·f′|/|f′|, so the division itself needs no analysis. Rounding the value and the
/// slope to doubles costs u times each, and the residual errs by 3u|q·f′| and u times itself.
#[inline(always)]
fn quotient<S: Simd>(
    simd: S,
    f: &(impl SplitTerms + ?Sized),
    z: ComplexLanes<S>,
    modulus: f64x8<S>,
) -> (ComplexLanes<S>, f64x8<S>, mask64x8<S>) {
    let [top, bottom] = compensated_jet(simd, f, z, modulus);
    let (value, slope) = (top.value, bottom.value);
    let larger = slope[0].abs().max(slope[1].abs());
    // Scaling keeps the square of the slope in range.
    let scale = larger.recip();
    let direction = [slope[0] * scale, -slope[1] * scale];
    let inverse = scale / direction[0].mul_add(direction[0], direction[1] * direction[1]);
    let guess = horner_step(value, direction, [f64x8::splat(simd, 0.0); 2]);
    let guess = [guess[0] * inverse, guess[1] * inverse];

    let value_error = size(value).mul_add(ERROR_UNIT, top.error + UNDERFLOW);
    let slope_error = size(slope).mul_add(ERROR_UNIT, bottom.error);
    let residual = size(horner_step([-guess[0], -guess[1]], slope, value));
    let least_slope = larger - slope_error;
    let error = size(guess).mul_add(slope_error, residual + value_error) / least_slope;
    (guess, error, least_slope.simd_gt(0.0))
}

/// A `part` in two floats, or zero if it is within `radius` of that, and about how far it has moved.
#[inline(always)]
fn snapped<S: Simd>(simd: S, part: [f64x8<S>; 2], radius: f64x8<S>) -> ([f64x8<S>; 2], f64x8<S>) {
    let (is_lost, zero) = (part[0].abs().simd_le(lanes_up(radius)), f64x8::splat(simd, 0.0));
    let kept = [is_lost.select(zero, part[0]), is_lost.select(zero, part[1])];
    (kept, is_lost.select(size(part), zero))
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use num_complex::Complex64;

    use super::*;
    use crate::ball::oracle::Exact;
    use crate::ball::simd::dispatch;

    /// Whether a step from `z` on the line with these terms and radii gives a disc that holds `root`.
    fn step_holds(terms: [(Complex64, f64); 2], z: Complex64, root: Exact) -> bool {
        let f = terms.map(|(centre, radius)| SplitBall { centre, tail: Complex64::ZERO, radius });
        dispatch!(Level::new(), simd => {
            let [re, im, clearance] = [z.re, z.im, 1e30].map(|x| f64x8::splat(simd, x));
            let (disc, holds) = newton_disc(simd, &f[..], [re, im], clearance);
            let parts = [disc.centre, disc.tail].map(|[re, im]| Exact::of(Complex64::new(re[0], im[0])));
            holds.to_bitmask() & 1 == 1 && root.is_within(disc.radius[0], parts.into_iter().sum())
        })
    }

    #[test]
    fn a_disc_holds_the_roots_at_the_ends_of_the_balls() {
        let (one, radius) = (Complex64::ONE, pow2(-20));
        for (large, small) in [(one, Complex64::I * radius), (Complex64::I, one * radius)] {
            let terms = [(-large - small * 0.75, radius), (one, 0.0)];
            assert!(step_holds(terms, large, Exact::of(large + small * 1.75)));
        }
        // Beside the origin, the radius of the slope hardly shows in the value.
        let terms = [(-one, 0.0), (one, 0.125)];
        assert!(step_holds(terms, one / 1024.0, Exact::of(0.875).recip()));
    }
}
