//! Proves that two polynomials have no common root, without looking for any root.

use super::gcd;
use crate::ball::Magnitude;
use crate::number::{Ball, Exactness, Number};
use crate::poly::Polynomial;
use crate::runtime::monitor::checkpoint;
use crate::solve::Solver;

/// The precisions that are tried, in turn.
const BITS: [u32; 3] = [128, 1024, 8192];

/// Euclid's algorithm in floats is tried while the product of the degrees and the bits is below this.
const MOST_WORK: f64 = 2e9;

/// `true` proves that no number is a root of both. They are compared factor by factor as they are
/// written, so that a high power is never expanded.
pub(super) fn is_proven([top, bottom]: &[Polynomial; 2]) -> bool {
    let Some((above, below)) = Factors::of(top).zip(Factors::of(bottom)) else { return false };
    avoids_roots(top, &below.linear)
        && below.others.iter().all(|g| {
            avoids_roots(g, &above.linear) && above.others.iter().all(|f| are_coprime(f, g))
        })
}

/// The written factors of a polynomial that are not constant.
struct Factors {
    linear: Vec<Polynomial>,
    others: Vec<Polynomial>,
}

impl Factors {
    fn of(f: &Polynomial) -> Option<Self> {
        let (mut all, mut has_zero) = (Vec::new(), false);
        for (factor, _) in f.written_factors()? {
            let (zeros, rest) = factor.without_zero_roots();
            has_zero |= zeros > 0;
            all.extend((rest.degree() > 0).then_some(rest));
        }
        all.extend(has_zero.then_some(Polynomial::from_ascending([0, 1]).ok()?));
        let (linear, others) = all.into_iter().partition(|factor| factor.degree() == 1);
        Some(Self { linear, others })
    }
}

/// Whether `f` is proven not to vanish at the root −c₀/c₁ of any of the `linear` polynomials.
fn avoids_roots(f: &Polynomial, linear: &[Polynomial]) -> bool {
    let avoids = |bits: u32| {
        let root = |g: &Polynomial| {
            let c: Vec<Ball> = g.coefficients(bits).ok()?;
            Some(Number::from_disc(c[0].neg().div(&c[1], bits).to_disc(), false))
        };
        let roots: Vec<_> = linear.iter().map(root).collect::<Option<_>>()?;
        let solver = Solver::within_running_call().digits(1).max_bits(4 * bits);
        Some(solver.evaluate(f, &roots).ok()?.iter().all(|value| !value.abs_lower().is_zero()))
    };
    linear.is_empty() || BITS.into_iter().any(|bits| avoids(bits) == Some(true))
}

fn are_coprime(f: &Polynomial, g: &Polynomial) -> bool {
    if [f, g].iter().all(|f| f.exactness() == Exactness::Exact) {
        return gcd([f, g]).is_ok_and(|(common, _)| common.is_constant());
    }
    let is_affordable =
        |bits: &u32| f.degree() as f64 * g.degree() as f64 * f64::from(*bits) <= MOST_WORK;
    BITS.into_iter().take_while(is_affordable).any(|bits| {
        let Some(mut pair) = scaled(f, g, bits) else { return false };
        // The roots of the reversed polynomials are the reciprocals, so this covers |z| ≥ 1 too.
        share_no_root_in_unit_disc(&pair, bits) && {
            pair.iter_mut().for_each(|coefficients| coefficients.reverse());
            share_no_root_in_unit_disc(&pair, bits)
        }
    })
}

/// The coefficients of f(2ᵏx) and g(2ᵏx), with k such that the roots of g lie around the unit circle.
fn scaled(f: &Polynomial, g: &Polynomial, bits: u32) -> Option<[Vec<Ball>; 2]> {
    let pair: [Vec<Ball>; 2] = [f.coefficients(bits).ok()?, g.coefficients(bits).ok()?];
    let size = |power: usize| pair[1][power].abs_upper().log2();
    let mean = (size(0) - size(g.degree())) / g.degree() as f64;
    let k = if mean.is_finite() { mean.round() as i64 } else { 0 };
    Some(pair.map(|all| all.into_iter().zip(0..).map(|(c, power)| c.mul_pow2(k * power)).collect()))
}

/// `true` proves that a and b have no common root z with |z| ≤ 1, for all values in their balls.
///
/// For any u and v, put e = 1 − u·a − v·b. At a common root e(z) = 1, while |e(z)| ≤ Σ|eₖ| for
/// |z| ≤ 1. So there is none if that sum is below 1.
fn share_no_root_in_unit_disc(pair: &[Vec<Ball>; 2], bits: u32) -> bool {
    let Some(multipliers) = bezout_guess(pair, bits) else { return false };
    let mut e = vec![Ball::one()];
    for (multiplier, polynomial) in multipliers.iter().zip(pair) {
        for (power, c) in multiplier.iter().enumerate() {
            subtract_multiple(&mut e, (c, power), polynomial, bits);
        }
    }
    Magnitude::sum_up(e.iter().map(Ball::abs_upper)) < Magnitude::pow2(0)
}

/// Proposes u and v with u·a + v·b ≈ 1, by Euclid's algorithm on the centres.
fn bezout_guess([a, b]: &[Vec<Ball>; 2], bits: u32) -> Option<[Vec<Ball>; 2]> {
    // Each row is a remainder, and the u and v that make it.
    let mut rows =
        [[a.clone(), vec![Ball::one()], Vec::new()], [b.clone(), Vec::new(), vec![Ball::one()]]];
    loop {
        rows.iter_mut().flatten().flatten().for_each(|c| *c = c.clone().without_radius());
        let [upper, lower] = &mut rows;
        let noise = lower[0]
            .iter()
            .map(Ball::abs_upper)
            .reduce(Magnitude::add_up)?
            .mul_pow2(-i64::from(bits / 2));
        while lower[0].pop_if(|c| c.abs_upper() <= noise).is_some() {}
        let inverse = lower[0].last()?.recip(bits);
        let over_leading = |c: &Ball| c.mul(&inverse, bits).without_radius();
        if lower[0].len() == 1 {
            return Some([1, 2].map(|part| lower[part].iter().map(over_leading).collect()));
        }
        while let Some(shift) = upper[0].len().checked_sub(lower[0].len()) {
            let quotient = over_leading(upper[0].last()?);
            for (minuend, part) in upper.iter_mut().zip(&*lower) {
                subtract_multiple(minuend, (&quotient, shift), part, bits);
            }
            upper[0].pop();
        }
        rows.reverse();
    }
}

/// Subtracts c·xᵏ·b from a.
fn subtract_multiple(a: &mut Vec<Ball>, (c, k): (&Ball, usize), b: &[Ball], bits: u32) {
    checkpoint(b.len() * bits as usize);
    a.resize(a.len().max(k + b.len()), Ball::zero());
    for (target, term) in a[k..].iter_mut().zip(b).filter(|(_, term)| !term.is_zero()) {
        *target = target.sub(&c.mul(term, bits), bits);
    }
}
