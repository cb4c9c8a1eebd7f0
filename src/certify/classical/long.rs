//! The sums of a Taylor series at a high precision, in integers. Balls would spend most of their
//! time on rounding and on radii.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::taylor::{Bounds, max_terms, tails};
use crate::ball::{BallField, Dyadic, DyadicBall, Magnitude};
use crate::runtime::monitor::checkpoint;

/// The bits below the tolerance that the integers keep.
const GUARD_BITS: i64 = 16;

/// `x` as a whole number of units 2^`place`, and a bound on the error in those units.
fn in_units(x: &DyadicBall, place: i64) -> (IBig, Magnitude) {
    let (rounded, error) = x.float().rounded_at(place);
    let shift = if rounded.is_zero() { 0 } else { rounded.exponent() - place };
    (rounded.mantissa() << shift as usize, error.add_up(x.radius()).mul_pow2(-place))
}

/// The values of c₀ + c₁k + c₂k(k − 1) at k = 0, 1, …, by their differences.
struct Quadratic([IBig; 3]);

impl Quadratic {
    fn new(constant: IBig, linear: IBig, square: IBig) -> Self {
        Self([constant, linear, square << 1])
    }

    fn advance(&mut self) {
        let [value, first, second] = &mut self.0;
        *value += &*first;
        *first += &*second;
    }
}

/// Σ dⱼ and Σ j dⱼ for the terms that begin with `start`, to the `tolerance` beside those. Given the
/// `factors` [S, G, B₀, B₁, B₂], the terms obey dₖ₊₂ = aₖ dₖ₊₁ + bₖ dₖ with
///
/// ```text
/// aₖ = S + G / (k + 2),     bₖ = (B₀ + B₁k + B₂k(k − 1)) / ((k + 1)(k + 2)).
/// ```
///
/// If each factor is rounded by at most ρ, then aₖ is off by at most 3ρ/2, and bₖ by at most ρ. So
/// the integers Dₖ, which a shift and a division each cut by less than one unit, have errors
///
/// ```text
/// eₖ₊₂ ≤ |aₖ| eₖ₊₁ + |bₖ| eₖ + (3ρ/2) (|Dₖ₊₁| + |Dₖ|) + 2.
/// ```
pub(super) fn sums(
    factors: &[DyadicBall; 5],
    bounds: &Bounds,
    start: [DyadicBall; 2],
    tolerance: Magnitude,
    bits: u32,
) -> Option<[DyadicBall; 2]> {
    let size = start[0].abs_upper().max(start[1].abs_upper());
    let is_moderate = |x: &DyadicBall| x.abs_upper() < Magnitude::pow2(64);
    (size.is_finite() && !size.is_zero() && factors.iter().all(is_moderate)).then_some(())?;
    let fraction_bits = GUARD_BITS - tolerance.parts().1;
    let place = size.parts().1 - fraction_bits;
    let small = Magnitude::pow2(GUARD_BITS);

    let factors = factors.each_ref().map(|x| in_units(x, -fraction_bits));
    let rho = factors.iter().map(|factor| factor.1).max()?.mul_pow2(-fraction_bits);
    let doubt = rho.times_up(1.5);
    let [steady, fading, constant, linear, square] = factors.map(|factor| factor.0);
    // (k + 1)(k + 2) aₖ = (2S + G) + (4S + G) k + S k(k − 1).
    let mut a = Quadratic::new((&steady << 1) + &fading, (&steady << 2) + &fading, steady);
    let mut b = Quadratic::new(constant, linear, square);

    let [(mut earlier, earlier_error), (mut later, later_error)] =
        start.map(|x| in_units(&x, place));
    let bound = |x: &IBig| Magnitude::pow2(x.bit_len() as i64);
    let (mut sizes, mut errors) = ([bound(&earlier), bound(&later)], [earlier_error, later_error]);
    // Σ j dⱼ up to N is N times the last partial sum, less the earlier partial sums.
    let (mut sum, mut partial_sums) = (&earlier + &later, earlier.clone());
    let (mut sum_error, mut weighted_error) = (earlier_error.add_up(later_error), later_error);
    for k in 0..max_terms(bits) {
        checkpoint(bits as usize);
        let is_small = |index: usize| sizes[index].add_up(errors[index]) <= small;
        if is_small(1) && is_small(0) && bounds.shrinks_from(k) {
            let weighted = &sum * (k + 1) - partial_sums;
            let [value_tail, slope_tail] = tails(k, small);
            let ball = |x: IBig, error: Magnitude| {
                DyadicBall::enclose(&Dyadic::new(x, place), bits).widen(error.mul_pow2(place))
            };
            let value = ball(sum, sum_error.add_up(value_tail));
            return Some([value, ball(weighted, weighted_error.add_up(slope_tail))]);
        }
        let scaled = &a.0[0] * &later + &b.0[0] * &earlier;
        let next = (scaled >> fraction_bits as usize) / ((k as u64 + 1) * (k as u64 + 2));
        let [a_size, b_size] = bounds.at(k);
        let carried = a_size.mul_up(errors[1]).add_up(b_size.mul_up(errors[0]));
        let rounding = doubt.mul_up(sizes[0].add_up(sizes[1])).add_up(Magnitude::from_f64(2.0));
        (sizes, errors) = ([sizes[1], bound(&next)], [errors[1], carried.add_up(rounding)]);
        sum_error = sum_error.add_up(errors[1]);
        weighted_error = weighted_error.add_up(errors[1].times_up((k + 2) as f64));
        partial_sums += &sum;
        sum += &next;
        (earlier, later) = (later, next);
        a.advance();
        b.advance();
    }
    None
}
