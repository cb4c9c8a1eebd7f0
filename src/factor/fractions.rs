//! The partial fractions of a numerator over a product of powers.

use super::answer::Power;
use super::residues::{cofactors, inverse, mul_mod};
use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall};
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// For each power g^m the a_1, …, a_m, of lower degree than g, such that numerator / f − Σ a_k / g^k
/// is a polynomial, where the monic f is Π g^m. `None` if the bases are not proven coprime.
pub(super) fn expand<B: BallField>(
    numerator: &BallPolynomial<B>,
    f: &BallPolynomial<B>,
    powers: &[Power<B>],
    bits: u32,
) -> Option<Vec<Vec<BallPolynomial<B>>>> {
    let (simple, others): (Vec<_>, Vec<_>) = (0..powers.len()).partition(|&j| {
        powers[j].exponent == 1 && (powers[j].base.degree() == 1 || powers[j].upper_root.is_some())
    });
    let mut terms = vec![Vec::new(); powers.len()];

    let at_roots = simple_terms(numerator, f, simple.iter().map(|&j| &powers[j]), bits);
    for (&j, term) in simple.iter().zip(at_roots) {
        terms[j].push(term.radius().is_finite().then_some(term)?);
    }
    let moduli: Vec<_> = powers.iter().map(|power| multiplied_out(power, bits)).collect();
    let cofactors = cofactors(&moduli, &others, bits);
    let expansions = parallel::map(others.iter().zip(cofactors), |(&j, cofactor)| {
        let [top, bottom] = [numerator.rem(&moduli[j], bits), cofactor]
            .map(|remainder| digits_in_base(remainder, &powers[j], bits));
        quotient_in_base(&top, &bottom, &powers[j].base, bits)
    });
    for (&j, digits) in others.iter().zip(expansions) {
        terms[j].extend(digits?.into_iter().rev());
    }
    Some(terms)
}

/// The lowest digits of `top` over `bottom` in a `base` g, by long division from the lowest digit.
/// For a linear g that is the quotient of two Taylor series.
///
/// It inverts only the lowest digit modulo g, which proves `bottom` coprime to g. An inverse modulo
/// a high power of g would be very badly conditioned.
fn quotient_in_base<B: BallField>(
    top: &[BallPolynomial<B>],
    bottom: &[BallPolynomial<B>],
    base: &BallPolynomial<B>,
    bits: u32,
) -> Option<Vec<BallPolynomial<B>>> {
    let (lowest, higher) = bottom.split_first()?;
    let reciprocal = inverse(lowest, base, bits)?;
    let (mut digits, mut carry) = (Vec::<BallPolynomial<B>>::new(), BallPolynomial::zero());
    for wanted in top {
        checkpoint(256 * digits.len());
        let products = higher.iter().zip(digits.iter().rev()).map(|(a, b)| a.mul(b, bits));
        let rest = products.fold(wanted.add(&carry, bits), |rest, part| rest.sub(&part, bits));
        let digit = mul_mod(&rest.rem(base, bits), &reciprocal, base, bits);
        carry = rest.sub(&lowest.mul(&digit, bits), bits).quotient(base, bits);
        digits.push(digit);
    }
    Some(digits)
}

/// A simple root z has the residue c = numerator(z) / f′(z). With d for that of w = conj z, a pair
/// has c/(x − z) + d/(x − w), whose numerator is (c + d)·x − (c·w + d·z).
fn simple_terms<'a, B: BallField>(
    numerator: &BallPolynomial<B>,
    f: &BallPolynomial<B>,
    powers: impl Iterator<Item = &'a Power<B>>,
    bits: u32,
) -> Vec<BallPolynomial<B>> {
    let root =
        |power: &Power<B>| power.upper_root.clone().unwrap_or_else(|| power.base.mean_root(bits));
    let (roots, are_pairs): (Vec<_>, Vec<_>) =
        powers.map(|power| (root(power), power.upper_root.is_some())).unzip();
    let slopes = f.derivative(bits).evaluate_many(&roots, bits);
    let term = |((z, slope), is_pair): ((&ComplexBall<B>, ComplexBall<B>), bool)| {
        let c = numerator.evaluate(z, bits).div(&slope, bits);
        if !is_pair {
            return BallPolynomial::new(vec![c]);
        }
        let w = z.conj();
        let d = numerator.evaluate(&w, bits).div(&slope.conj(), bits);
        BallPolynomial::new(vec![c.mul(&w, bits).add(&d.mul(z, bits), bits).neg(), c.add(&d, bits)])
    };
    parallel::map(roots.iter().zip(slopes).zip(are_pairs), term)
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
