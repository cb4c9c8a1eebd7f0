//! The sums of a Taylor series at a high precision, in integers. Balls would spend most of their
//! time on rounding and on radii.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::taylor::{Bounds, tails};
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
/// `factors` [σ, S, G, B₀, B₁, B₂], the terms obey dₖ₊₂ = aₖ dₖ₊₁ + bₖ dₖ with
///
/// ```text
/// σ aₖ = S + G / (k + 2),     σ bₖ = (B₀ + B₁k + B₂k(k − 1)) / ((k + 1)(k + 2)).
/// ```
///
/// Between two doubles the factors are mostly short, and a term then takes linear time. If each is rounded by at
/// most ρ times the rounded σ, then aₖ is off by at most (3/2 + |aₖ|) ρ, and bₖ by at most (1 + |bₖ|) ρ. So the
/// integers Dₖ, which a division cuts by less than one unit, have errors
///
/// ```text
/// eₖ₊₂ ≤ |aₖ| (eₖ₊₁ + ρ |Dₖ₊₁|) + |bₖ| (eₖ + ρ |Dₖ|) + (3ρ/2) (|Dₖ₊₁| + |Dₖ|) + 1.
/// ```
pub(super) fn sums(
    factors: &[DyadicBall; 6],
    bounds: &Bounds,
    start: [DyadicBall; 2],
    tolerance: Magnitude,
    bits: u32,
) -> Option<[DyadicBall; 2]> {
    let size = start[0].abs_upper().max(start[1].abs_upper());
    let sigma = factors[0].abs_lower();
    let is_moderate = |x: &DyadicBall| x.abs_upper() < sigma.mul_pow2(64);
    (size.is_finite() && !size.is_zero() && factors.iter().all(is_moderate)).then_some(())?;
    let fraction_bits = GUARD_BITS - tolerance.parts().1;
    let place = size.parts().1 - fraction_bits;
    let small = Magnitude::pow2(GUARD_BITS);

    let last_places = factors.iter().filter(|x| !x.float().is_zero()).map(|x| x.float().exponent());
    let unit = last_places.min()?.max(sigma.parts().1 - fraction_bits);
    let factors = factors.each_ref().map(|x| in_units(x, unit));
    let rounding = factors.iter().map(|factor| factor.1).max()?;
    let [sigma, steady, fading, constant, linear, square] = factors.map(|factor| factor.0);
    let rho = rounding.div_up(Dyadic::new(sigma.clone(), 0).abs_lower());
    let mut divisor = Quadratic::new(&sigma << 1, &sigma << 2, sigma);
    // σ (k + 1)(k + 2) aₖ = (2S + G) + (4S + G) k + S k(k − 1).
    let mut a = Quadratic::new((&steady << 1) + &fading, (&steady << 2) + &fading, steady);
    let mut b = Quadratic::new(constant, linear, square);

    let [(mut earlier, earlier_error), (mut later, later_error)] =
        start.map(|x| in_units(&x, place));
    let bound = |x: &IBig| Magnitude::pow2(x.bit_len() as i64);
    let (mut sizes, mut errors) = ([bound(&earlier), bound(&later)], [earlier_error, later_error]);
    // Σ j dⱼ up to N is N times the last partial sum, less the earlier partial sums.
    let (mut sum, mut partial_sums) = (&earlier + &later, earlier.clone());
    let (mut sum_error, mut weighted_error) = (earlier_error.add_up(later_error), later_error);
    // No step of the search needs as many terms.
    for k in 0..2 * bits as usize + 256 {
        checkpoint(bits as usize);
        let is_small = |index: usize| sizes[index].add_up_inlined(errors[index]) <= small;
        if is_small(1) && is_small(0) && bounds.shrinks_from(k) {
            let weighted = &sum * (k + 1) - partial_sums;
            let [value_tail, slope_tail] = tails(k).map(|share| small.times_up(share));
            let ball = |x: IBig, error: Magnitude| {
                DyadicBall::enclose(&Dyadic::new(x, place), bits).widen(error.mul_pow2(place))
            };
            let value = ball(sum, sum_error.add_up(value_tail));
            return Some([value, ball(weighted, weighted_error.add_up(slope_tail))]);
        }
        let next = (earlier * &b.0[0] + &a.0[0] * &later) / &divisor.0[0];
        let (plus, times) = (Magnitude::add_up_inlined, Magnitude::mul_up_inlined);
        let [a_size, b_size] = bounds.at(k).map(Magnitude::from_f64);
        let doubts = [times(rho, sizes[0]), times(rho, sizes[1])];
        let (from_earlier, from_later) = (plus(errors[0], doubts[0]), plus(errors[1], doubts[1]));
        let carried = plus(times(a_size, from_later), times(b_size, from_earlier));
        let rounding = plus(plus(doubts[0], doubts[1]).times_up(1.5), Magnitude::ONE);
        (sizes, errors) = ([sizes[1], bound(&next)], [errors[1], plus(carried, rounding)]);
        sum_error = plus(sum_error, errors[1]);
        weighted_error =
            plus(weighted_error, times(errors[1], Magnitude::from_f64((k + 2) as f64)));
        partial_sums += &sum;
        sum += &next;
        (earlier, later) = (later, next);
        a.advance();
        b.advance();
        divisor.advance();
    }
    None
}
