//! The partial fractions of a numerator over a product of powers.

use super::answer::Power;
use super::residues::{mul_mod, partial_fraction_numerators};
use crate::arith::BallPolynomial;
use crate::ball::BallField;
use crate::parallel;

/// For each power g^m the a_1, …, a_m, of lower degree than g, such that
/// numerator / Π g^m − Σ a_k / g^k is a polynomial. `None` if the bases are not proven coprime.
pub(super) fn expand<B: BallField>(
    numerator: &BallPolynomial<B>,
    powers: &[Power<B>],
    bits: u32,
) -> Option<Vec<Vec<BallPolynomial<B>>>> {
    let moduli: Vec<_> = powers.iter().map(|power| multiplied_out(power, bits)).collect();
    let inverses = partial_fraction_numerators(&moduli, bits)?;
    let terms =
        |((power, modulus), inverse): ((&Power<B>, &BallPolynomial<B>), BallPolynomial<B>)| {
            let over_modulus = mul_mod(&numerator.rem(modulus, bits), &inverse, modulus, bits);
            let mut digits = digits_in_base(over_modulus, power, bits);
            digits.reverse();
            digits
        };
    Some(parallel::map(powers.iter().zip(&moduli).zip(inverses), terms))
}

pub(super) fn multiplied_out<B: BallField>(power: &Power<B>, bits: u32) -> BallPolynomial<B> {
    (0..power.exponent.ilog2()).rev().fold(power.base.clone(), |partial, bit| {
        let square = partial.mul_monic(&partial, bits);
        if power.exponent >> bit & 1 == 1 { square.mul_monic(&power.base, bits) } else { square }
    })
}

/// The d_k with f = d_0 + d_1·g + … + d_(m−1)·g^(m−1), for f of lower degree than g^m.
fn digits_in_base<B: BallField>(
    mut f: BallPolynomial<B>,
    power: &Power<B>,
    bits: u32,
) -> Vec<BallPolynomial<B>> {
    if power.base.degree() == 1 {
        let shifted = f.taylor_shift(&power.base.coefficient(0).neg(), bits);
        return (0..power.exponent)
            .map(|k| BallPolynomial::new(vec![shifted.coefficient(k)]))
            .collect();
    }
    let next_digit = |_| {
        let digit;
        (f, digit) = f.divided_by(&power.base, bits);
        digit
    };
    (0..power.exponent).map(next_digit).collect()
}
