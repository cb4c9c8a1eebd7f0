//! Rectangular splitting (Paterson and Stockmeyer 1973), for long points and short coefficients.
//!
//! With w = z^m, f(z) = Σ_k w^k Σ_(j<m) f_(km+j) z^j. The inner sums multiply a long number only by a
//! short one, so about 2√degree long products remain of the degree that Horner's rule takes.

use crate::ball::{BallField, ComplexBall, Jet};

/// Below these, the kernel on integer digits is faster.
const MIN_POINT_BITS: usize = 1000;
const MIN_TERMS: usize = 16;

/// How many times longer than the mean coefficient a point has to be.
const MIN_LENGTH_RATIO: usize = 4;

pub(crate) fn pays<B: BallField>(
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    bits: u32,
) -> bool {
    let total =
        |balls: &[ComplexBall<B>]| balls.iter().map(|ball| ball.centre().bits()).sum::<usize>();
    if (bits as usize) < MIN_POINT_BITS || coefficients.len() < MIN_TERMS {
        return false;
    }
    let length = total(points) / points.len().max(1);
    length >= MIN_POINT_BITS
        && MIN_LENGTH_RATIO * total(coefficients) <= length * coefficients.len()
}

pub(crate) fn evaluate<B: BallField>(
    coefficients: &[ComplexBall<B>],
    z: &ComplexBall<B>,
    with_slope: bool,
    bits: u32,
) -> Jet<ComplexBall<B>> {
    let block = coefficients.len().isqrt().max(1);
    let mut powers = vec![ComplexBall::one()];
    for j in 0..block {
        powers.push(powers[j].mul(z, bits));
    }
    let slope_of =
        |j: usize| powers[j.saturating_sub(1)].mul(&ComplexBall::from_f64(j as f64), bits);
    let slopes: Vec<_> = (0..=block).filter(|_| with_slope).map(slope_of).collect();
    let add_terms = |sum: ComplexBall<B>, terms: &[ComplexBall<B>], factors: &[ComplexBall<B>]| {
        let terms = terms.iter().zip(factors).filter(|(term, _)| !term.is_zero());
        terms.fold(sum, |sum, (term, factor)| sum.add(&factor.mul(term, bits), bits))
    };

    let mut value = ComplexBall::zero();
    let mut slope = if with_slope { ComplexBall::zero() } else { ComplexBall::unbounded() };
    for terms in coefficients.chunks(block).rev() {
        if with_slope {
            let carried =
                slope.mul(&powers[block], bits).add(&value.mul(&slopes[block], bits), bits);
            slope = add_terms(carried, terms, &slopes);
        }
        value = add_terms(value.mul(&powers[block], bits), terms, &powers);
    }
    Jet { value, slope }
}
