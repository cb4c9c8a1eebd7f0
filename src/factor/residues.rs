//! Arithmetic modulo a monic polynomial: inverses, and the proof that a fixed point exists.

use crate::arith::{BallPolynomial, ProductTree, precision};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::runtime::parallel;

/// How many times a box is enlarged before the search for a fixed point gives up.
const INFLATIONS: usize = 5;

/// From this many factors, their cofactors come from a remainder tree.
const TREE_FACTORS: usize = 128;

pub(super) fn mul_mod<B: BallField>(
    a: &BallPolynomial<B>,
    b: &BallPolynomial<B>,
    modulus: &BallPolynomial<B>,
    bits: u32,
) -> BallPolynomial<B> {
    a.mul(b, bits).rem(modulus, bits)
}

/// 1 − a·b modulo `modulus`.
pub(super) fn defect<B: BallField>(
    a: &BallPolynomial<B>,
    b: &BallPolynomial<B>,
    modulus: &BallPolynomial<B>,
    bits: u32,
) -> BallPolynomial<B> {
    BallPolynomial::one().sub(&mul_mod(a, b, modulus, bits), bits)
}

/// An approximation of 1/a modulo `modulus`, by Euclid's algorithm on the centres. It proves nothing.
pub(super) fn guess_inverse<B: BallField>(
    a: &BallPolynomial<B>,
    modulus: &BallPolynomial<B>,
    bits: u32,
) -> Option<BallPolynomial<B>> {
    // Each remainder is its multiplier times a, modulo the modulus.
    let mut previous = (modulus.centres(), BallPolynomial::zero());
    let (mut remainder, mut multiplier) = (without_noise(a, 0), BallPolynomial::one());
    while remainder.degree() > 0 {
        let (quotient, next) = previous.0.div_rem(&remainder, bits).ok()?;
        let next_multiplier = previous.1.sub(&quotient.mul(&multiplier, bits), bits).centres();
        previous = (remainder, multiplier);
        (remainder, multiplier) = (without_noise(&next, precision::<B>(bits) / 4), next_multiplier);
    }
    let scale = remainder.coefficient(0).recip(bits);
    scale.radius().is_finite().then(|| multiplier.scaled(&scale, bits).centres())
}

/// The centres, without leading terms that are known to fewer than `margin` bits.
fn without_noise<B: BallField>(f: &BallPolynomial<B>, margin: u32) -> BallPolynomial<B> {
    let is_signal = |x: &ComplexBall<B>| x.abs_lower() > x.radius().mul_pow2(margin.into());
    let length = f.coefficients().iter().rposition(is_signal).map_or(1, |last| last + 1);
    f.truncated(length).centres()
}

/// For each of several maps T on polynomials with `lengths` coefficients, balls that hold a
/// fixed point. `images` must enclose each T on a box around zero, and `starts` are the T(0).
///
/// If the image lies strictly inside the box, then a continuous T has a fixed point there by
/// Brouwer's theorem, and an affine T(u) = b + Eu has the spectral radius of E below 1.
pub(super) fn fixed_points<B: BallField>(
    starts: &[BallPolynomial<B>],
    lengths: &[usize],
    bits: u32,
    images: impl Fn(&[BallPolynomial<B>]) -> Vec<BallPolynomial<B>>,
) -> Option<Vec<BallPolynomial<B>>> {
    let inflated = |(image, &length): (&BallPolynomial<B>, &usize)| {
        let least = image.largest().max(Magnitude::pow2(-(1 << 40))).mul_pow2(-i64::from(bits));
        let radius = |power| image.coefficient(power).abs_upper().mul_pow2(2).max(least);
        BallPolynomial::new(
            (0..length).map(|power| ComplexBall::zero().widen(radius(power))).collect(),
        )
    };
    let is_inside = |(image, bounds): (&BallPolynomial<B>, &BallPolynomial<B>)| {
        let mut powers = 0..image.len();
        powers
            .all(|power| image.coefficient(power).abs_upper() < bounds.coefficient(power).radius())
    };
    let mut current = starts.to_vec();
    for _ in 0..INFLATIONS {
        let boxes: Vec<_> = current.iter().zip(lengths).map(inflated).collect();
        if !boxes.iter().all(|bounds| bounds.radius().is_finite()) {
            return None;
        }
        current = images(&boxes);
        if current.iter().zip(&boxes).all(is_inside) {
            // If T(0) is exactly 0, then 0 is the fixed point, and its box was only a placeholder.
            let settle = |(image, start): (BallPolynomial<B>, &BallPolynomial<B>)| {
                if start.largest().is_zero() { start.clone() } else { image }
            };
            return Some(current.into_iter().zip(starts).map(settle).collect());
        }
    }
    None
}

/// Balls that hold 1/a modulo `modulus`, which proves the two coprime.
///
/// For a guess h with defect e = 1 − h·a, the inverse is h + u where u = h·e + e·u.
pub(super) fn inverse<B: BallField>(
    a: &BallPolynomial<B>,
    modulus: &BallPolynomial<B>,
    bits: u32,
) -> Option<BallPolynomial<B>> {
    if modulus.degree() == 1 {
        let inverse = a.coefficient(0).recip(bits);
        return inverse.radius().is_finite().then(|| BallPolynomial::new(vec![inverse]));
    }
    let guess = guess_inverse(a, modulus, bits)?;
    let error = defect(&guess, a, modulus, bits);
    let start = [mul_mod(&guess, &error, modulus, bits)];
    let rest = fixed_points(&start, &[modulus.degree()], bits, |boxes| {
        vec![start[0].add(&mul_mod(&error, &boxes[0], modulus, bits), bits)]
    })?;
    Some(guess.add(&rest[0], bits))
}

/// For each `wanted` j, the h_j in 1/(g_1 ⋯ g_s) = Σ h_j/g_j. It is the inverse, modulo the monic
/// g_j, of the product of the others, and exists if those two are coprime.
pub(super) fn partial_fraction_numerators<B: BallField>(
    factors: &[BallPolynomial<B>],
    wanted: &[usize],
    bits: u32,
) -> Option<Vec<BallPolynomial<B>>> {
    let cofactors = cofactors(factors, wanted, bits);
    parallel::tabulate(wanted.len(), 16, |k| inverse(&cofactors[k], &factors[wanted[k]], bits))
        .into_iter()
        .collect()
}

/// For each `wanted` j, the product of the other factors modulo the monic g_j.
pub(super) fn cofactors<B: BallField>(
    factors: &[BallPolynomial<B>],
    wanted: &[usize],
    bits: u32,
) -> Vec<BallPolynomial<B>> {
    if B::FIXED_BITS.is_none() && wanted.len() >= TREE_FACTORS {
        let moduli: Vec<_> = wanted.iter().map(|&j| factors[j].clone()).collect();
        let product = ProductTree::product_of(factors, bits);
        divisions(&product, &moduli, &moduli, bits)
            .into_iter()
            .map(|(quotient, _)| quotient)
            .collect()
    } else {
        parallel::tabulate(wanted.len(), 16, |k| product_of_others(factors, wanted[k], bits))
    }
}

fn product_of_others<B: BallField>(
    factors: &[BallPolynomial<B>],
    j: usize,
    bits: u32,
) -> BallPolynomial<B> {
    let (modulus, others) = (&factors[j], factors[..j].iter().chain(&factors[j + 1..]));
    if modulus.degree() == 1 {
        let root = modulus.coefficient(0).neg();
        let value =
            others.fold(ComplexBall::one(), |value, g| value.mul(&g.evaluate(&root, bits), bits));
        return BallPolynomial::new(vec![value]);
    }
    others.fold(BallPolynomial::one(), |product, g| {
        mul_mod(&product, &g.rem(modulus, bits), modulus, bits)
    })
}

/// For each divisor g and its modulus m of the same degree, (f div g) mod m and f mod g. Both
/// come from f mod g·m, so one remainder tree serves them all.
pub(super) fn divisions<B: BallField>(
    f: &BallPolynomial<B>,
    divisors: &[BallPolynomial<B>],
    moduli: &[BallPolynomial<B>],
    bits: u32,
) -> Vec<(BallPolynomial<B>, BallPolynomial<B>)> {
    let products: Vec<_> = divisors.iter().zip(moduli).map(|(g, m)| g.mul_monic(m, bits)).collect();
    let remainders = ProductTree::new(&products, bits).remainders(f, bits);
    remainders.iter().zip(divisors).map(|(rest, g)| rest.divided_by(g, bits)).collect()
}
