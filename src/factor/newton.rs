//! Newton's refinement of approximate factors (Pan, appendices C and D), with a proof.
//!
//! Write f = q·g + r, and let h be near 1/q modulo g. A step takes h to h·(2 − h·q) and g to
//! g + h·r, both modulo g. All factors step together, on one remainder tree.

use super::residues::{
    defect, divisions, fixed_points, guess_inverse, mul_mod, partial_fraction_numerators,
};
use crate::arith::{BallPolynomial, precision, series_quotient};
use crate::ball::{BallField, ComplexBall};
use crate::runtime::monitor::{Monitor, floats_are_standard};

/// The starting precision is between this and twice this, and then doubles.
const FIRST_BITS: u32 = 128;

/// Quadratic convergence needs far fewer steps than this at one precision.
const MAX_STEPS: usize = 12;

/// Up to this degree, Euclid's algorithm costs no more than updating the inverse.
const EUCLID_DEGREE: usize = 4;

/// Coprime monic factors g_j whose product is f over its leading coefficient, and their partial
/// fractions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Splitting<B> {
    /// The g_j, in the order of the guesses.
    pub factors: Vec<BallPolynomial<B>>,
    /// The h_j with 1/f = Σ h_j/g_j, each of lower degree than its factor.
    pub numerators: Vec<BallPolynomial<B>>,
}

impl<B: BallField> Splitting<B> {
    /// Refines approximate factors of f to `bits` bits, and proves that the balls hold a true
    /// splitting. Only the centres of the guesses are used, made monic.
    ///
    /// `None` if their degrees do not add up to that of f, if they are too far from coprime
    /// factors, or if the precision is too low for a proof.
    pub fn refine(f: &BallPolynomial<B>, guesses: &[BallPolynomial<B>], bits: u32) -> Option<Self> {
        if !floats_are_standard()
            || guesses.iter().map(BallPolynomial::degree).sum::<usize>() != f.degree()
        {
            return None;
        }
        let factors = refine_factors(f, guesses, bits, &Monitor::default())?;
        let scale = f.coefficient(f.degree()).recip(bits);
        let all: Vec<_> = (0..factors.len()).collect();
        let numerators = partial_fraction_numerators(&factors, &all, bits)?;
        Some(Self {
            factors,
            numerators: numerators.iter().map(|h| h.scaled(&scale, bits)).collect(),
        })
    }
}

/// For each guess, balls that contain a monic factor of f. The caller must prove which factor it is.
pub(crate) fn refine_factors<B: BallField>(
    f: &BallPolynomial<B>,
    guesses: &[BallPolynomial<B>],
    bits: u32,
    monitor: &Monitor,
) -> Option<Vec<BallPolynomial<B>>> {
    if guesses.iter().any(|guess| guess.degree() == 0) {
        return None;
    }
    let bits = precision::<B>(bits);
    let factors = guesses.iter().map(|guess| guess.made_monic(bits).centres()).collect();
    let mut state = Iterate { factors, inverses: Vec::new() };
    for halvings in (1..=(bits / FIRST_BITS).max(1).ilog2()).rev() {
        // Skip a precision that is too low for this splitting.
        let (mut trial, lower) = (state.clone(), bits >> halvings);
        if trial.approach(&f.rounded(lower), lower, monitor).is_some() {
            state = trial;
        }
    }
    let corrections = state.settle(f, bits, monitor)?;
    state.prove(f, &corrections, bits)
}

/// Exact monic factors, and their approximate inverses once a step has found some.
#[derive(Clone)]
struct Iterate<B> {
    factors: Vec<BallPolynomial<B>>,
    inverses: Vec<BallPolynomial<B>>,
}

impl<B: BallField> Iterate<B> {
    /// Updates the inverses, and gives balls that hold each h·r modulo g.
    fn corrections(
        &mut self,
        f: &BallPolynomial<B>,
        bits: u32,
        monitor: &Monitor,
    ) -> Option<Vec<BallPolynomial<B>>> {
        let divisions = divisions(f, &self.factors, &self.factors, bits);
        let update = |(j, (g, (q, r))): (usize, (&BallPolynomial<B>, &(_, _)))| {
            let h = match self.inverses.get(j) {
                _ if monitor.should_stop() => return None,
                Some(h) if g.degree() > EUCLID_DEGREE => {
                    h.add(&mul_mod(h, &defect(h, q, g, bits), g, bits), bits).centres()
                }
                _ => guess_inverse(q, g, bits)?,
            };
            let correction = mul_mod(&h, r, g, bits);
            correction.radius().is_finite().then_some((h, correction))
        };
        let updates = self.factors.iter().zip(&divisions).enumerate().map(update);
        let (inverses, corrections) = updates.collect::<Option<_>>()?;
        self.inverses = inverses;
        Some(corrections)
    }

    /// Whether each correction is smaller than its own radius, or below 2^-bits times its factor.
    fn are_small(&self, corrections: &[BallPolynomial<B>], bits: u32) -> bool {
        self.factors.iter().zip(corrections).all(|(g, correction)| {
            let last_place = g.truncated(g.degree()).largest().mul_pow2(-i64::from(bits));
            correction.largest() <= correction.radius().mul_pow2(2).max(last_place)
        })
    }

    fn apply(&mut self, corrections: &[BallPolynomial<B>], bits: u32) {
        for (g, correction) in self.factors.iter_mut().zip(corrections) {
            if correction.largest() > correction.radius().mul_pow2(2) {
                *g = g.add(correction, bits).centres();
            }
        }
    }

    /// Iterates until the next step would need more bits. Fails if this precision is too low to
    /// make any progress.
    fn approach(&mut self, f: &BallPolynomial<B>, bits: u32, monitor: &Monitor) -> Option<()> {
        for _ in 0..MAX_STEPS {
            let corrections = self.corrections(f, bits, monitor)?;
            let is_resolved = |(g, correction): (&BallPolynomial<B>, &BallPolynomial<B>)| {
                correction.radius() < g.largest().mul_pow2(-i64::from(FIRST_BITS / 4))
            };
            self.factors.iter().zip(&corrections).all(is_resolved).then_some(())?;
            self.apply(&corrections, bits);
            if self.are_small(&corrections, bits / 3) {
                return Some(());
            }
        }
        None
    }

    /// Iterates until nothing changes, and returns the remaining corrections.
    fn settle(
        &mut self,
        f: &BallPolynomial<B>,
        bits: u32,
        monitor: &Monitor,
    ) -> Option<Vec<BallPolynomial<B>>> {
        for _ in 0..MAX_STEPS {
            let corrections = self.corrections(f, bits, monitor)?;
            if self.are_small(&corrections, bits - bits / 4) {
                return Some(corrections);
            }
            self.apply(&corrections, bits);
        }
        None
    }

    /// Divide f by g + δ, with quotient q_δ and remainder r_δ. Modulo g, r_δ = r − q_δ·δ, so
    /// T(δ) = δ + h·r_δ is h·r + (1 − h·q_δ)·δ. If T takes a box strictly into itself, it has a
    /// fixed point there and h is invertible modulo g. Then r_δ = 0, and g + δ divides f.
    fn prove(
        &self,
        f: &BallPolynomial<B>,
        corrections: &[BallPolynomial<B>],
        bits: u32,
    ) -> Option<Vec<BallPolynomial<B>>> {
        let moved = |steps: &[BallPolynomial<B>]| -> Vec<_> {
            self.factors.iter().zip(steps).map(|(g, step)| g.add(step, bits)).collect()
        };
        let degrees: Vec<_> = self.factors.iter().map(BallPolynomial::degree).collect();
        let steps = fixed_points(corrections, &degrees, bits, |boxes| {
            let divisions = divisions(f, &moved(boxes), &self.factors, bits);
            let image = |(j, g): (usize, &BallPolynomial<B>)| {
                let slope = defect(&self.inverses[j], &divisions[j].0, g, bits);
                corrections[j].add(&mul_mod(&slope, &boxes[j], g, bits), bits)
            };
            self.factors.iter().enumerate().map(image).collect()
        })?;
        Some(moved(&steps))
    }
}

/// The monic f/g, for a monic g that holds a factor of f.
///
/// Dividing from the top is stable if g has the small roots, and from the bottom if it has the
/// large ones. Each coefficient takes the narrower of its two balls.
pub(super) fn cofactor<B: BallField>(
    f: &BallPolynomial<B>,
    g: &BallPolynomial<B>,
    bits: u32,
) -> BallPolynomial<B> {
    let (f, degree) = (f.made_monic(bits), f.degree() - g.degree());
    let from_top = f.quotient(g, bits);
    let from_bottom = series_quotient(f.coefficients(), g.coefficients(), degree, bits);
    let narrower = |(x, y): (&ComplexBall<B>, ComplexBall<B>)| {
        if y.radius() < x.radius() { y } else { x.clone() }
    };
    BallPolynomial::monic(from_top.coefficients().iter().zip(from_bottom).map(narrower).collect())
}
