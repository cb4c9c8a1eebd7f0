//! Evaluating a polynomial and its derivative on a ball, in its original form.

use std::convert::Infallible;

use super::algebra::Algebra;
use super::forms::{Notation, nonzero_terms};
use super::series::{RoundedSeries, Series};
use super::tree::Tree;
use super::{Polynomial, Terms};
use crate::ball::{BallField, ComplexBall};
use crate::number::Number;
use crate::runtime::monitor::checkpoint;

/// The work of one step in hardware floats, in the unit of [`checkpoint`].
pub(super) const STEP_WORK: usize = 64;

/// A value and its derivative.
pub(super) type Jet<B> = (ComplexBall<B>, ComplexBall<B>);

type RoundedTerms<B> = Vec<(usize, ComplexBall<B>)>;

/// A polynomial with its constants rounded, ready to be evaluated many times.
pub(crate) struct OwnForm<B> {
    form: Rounded<B>,
    /// The power of x that the form is divided by.
    removed_zeros: usize,
    bits: u32,
}

enum Rounded<B> {
    Tree(Tree<RoundedTerms<B>>),
    Series(RoundedSeries<B>, RoundedTerms<B>),
    Secular(Vec<(ComplexBall<B>, ComplexBall<B>)>),
    /// A polynomial whose notation is a procedure.
    Procedure(Polynomial),
}

impl<B: BallField> OwnForm<B> {
    pub(super) fn new(f: &Polynomial, bits: u32) -> Self {
        let round = |c: &Number| {
            checkpoint(STEP_WORK);
            c.enclose::<B>(bits)
        };
        let round_terms =
            |terms: &Terms| terms.iter().map(|(power, c)| (*power, round(c))).collect();
        let form = match f.notation() {
            Notation::Dense(coefficients) => {
                Rounded::Tree(Tree::Leaf(round_terms(&nonzero_terms(coefficients))))
            }
            Notation::Sparse(terms) => Rounded::Tree(Tree::Leaf(round_terms(terms))),
            Notation::Tree(tree) => Rounded::Tree(tree.map(&round_terms)),
            Notation::Procedure(_) => Rounded::Procedure(f.clone()),
            Notation::Secular(pairs) => {
                Rounded::Secular(pairs.iter().map(|(a, b)| (round(a), round(b))).collect())
            }
            Notation::Series(series, argument) => {
                Rounded::Series(RoundedSeries::new(series, bits), round_terms(argument))
            }
        };
        Self { form, removed_zeros: f.removed_zeros, bits }
    }

    /// Balls that hold f and f′ at every point of `z`.
    ///
    /// If zero roots were removed from a form that is not dense or sparse, this divides by a power
    /// of `z`, so both balls are unbounded when `z` holds zero.
    pub fn value_and_slope(&self, z: &ComplexBall<B>) -> Jet<B> {
        let bits = self.bits;
        let (value, slope) = match &self.form {
            Rounded::Tree(tree) => {
                let Ok(jet) = tree.evaluate(&Jets { z, bits });
                jet
            }
            Rounded::Secular(pairs) => secular(pairs, z, bits),
            Rounded::Procedure(f) => by_procedure(f, z, bits),
            Rounded::Series(series, argument) => {
                let Ok(t) = Jets { z, bits }.leaf(argument);
                series.jet(&t, bits)
            }
        };
        if self.removed_zeros == 0 {
            return (value, slope);
        }
        let inverse = z.recip(bits);
        if !inverse.radius().is_finite() {
            return (inverse.clone(), inverse);
        }
        // (f / zᵏ)′ = (f′ − k f / z) / zᵏ.
        let scale = inverse.pow(self.removed_zeros as u64, bits);
        let shed = times(&value.mul(&inverse, bits), self.removed_zeros as u64, bits);
        (value.mul(&scale, bits), slope.sub(&shed, bits).mul(&scale, bits))
    }
}

fn by_procedure<B: BallField>(f: &Polynomial, z: &ComplexBall<B>, bits: u32) -> Jet<B> {
    let Notation::Procedure(procedure) = f.notation() else {
        return (ComplexBall::unbounded(), ComplexBall::unbounded());
    };
    let bits = B::FIXED_BITS.unwrap_or(bits);
    let jet = procedure.jet(&z.to_disc(), bits).map(|disc| ComplexBall::from_disc(disc, bits));
    (jet.value, jet.slope)
}

pub(super) fn times<B: BallField>(x: &ComplexBall<B>, factor: u64, bits: u32) -> ComplexBall<B> {
    x.mul(&ComplexBall::from_f64(factor as f64), bits)
}

/// Forward differentiation at `z`.
struct Jets<'a, B> {
    z: &'a ComplexBall<B>,
    bits: u32,
}

impl<B: BallField> Jets<'_, B> {
    /// The product with x^power.
    fn shifted(&self, (value, slope): Jet<B>, power: usize) -> Jet<B> {
        let bits = self.bits;
        if power == 0 {
            return (value, slope);
        }
        let slope = slope.mul(self.z, bits);
        if power == 1 {
            return (value.mul(self.z, bits), slope.add(&value, bits));
        }
        let rest = self.z.pow(power as u64 - 1, bits);
        let slope = slope.add(&times(&value, power as u64, bits), bits);
        (value.mul(self.z, bits).mul(&rest, bits), slope.mul(&rest, bits))
    }
}

impl<B: BallField> Algebra<RoundedTerms<B>> for Jets<'_, B> {
    type Value = Jet<B>;
    type Error = Infallible;

    /// Horner's rule, with a power for each gap.
    fn leaf(&self, terms: &RoundedTerms<B>) -> Result<Jet<B>, Infallible> {
        let Some(((top, leading), rest)) = terms.split_last() else {
            return Ok((ComplexBall::zero(), ComplexBall::zero()));
        };
        let (mut jet, mut above) = ((leading.clone(), ComplexBall::zero()), *top);
        for (power, c) in rest.iter().rev() {
            checkpoint(STEP_WORK);
            jet = self.shifted(jet, above - power);
            jet.0 = jet.0.add(c, self.bits);
            above = *power;
        }
        Ok(self.shifted(jet, above))
    }

    fn neg(&self, a: Jet<B>) -> Jet<B> {
        (a.0.neg(), a.1.neg())
    }

    fn add(&self, a: Jet<B>, b: Jet<B>) -> Result<Jet<B>, Infallible> {
        Ok((a.0.add(&b.0, self.bits), if b.1.is_zero() { a.1 } else { a.1.add(&b.1, self.bits) }))
    }

    fn mul(&self, a: &Jet<B>, b: &Jet<B>) -> Result<Jet<B>, Infallible> {
        let bits = self.bits;
        checkpoint(STEP_WORK);
        Ok((a.0.mul(&b.0, bits), a.0.mul(&b.1, bits).add(&a.1.mul(&b.0, bits), bits)))
    }

    fn series(&self, series: &Series, t: &Jet<B>) -> Result<Jet<B>, Infallible> {
        Ok(RoundedSeries::new(series, self.bits).jet(t, self.bits))
    }

    fn pow(&self, (value, slope): &Jet<B>, power: u64) -> Result<Jet<B>, Infallible> {
        let lower = value.pow(power - 1, self.bits);
        Ok((lower.mul(value, self.bits), times(&lower.mul(slope, self.bits), power, self.bits)))
    }
}

/// Takes in one pair at a time: with P = Π(x − bⱼ) so far, f ← f · (x − b) − a · P. Nothing is
/// divided, so `z` may lie on a node.
fn secular<B: BallField>(
    pairs: &[(ComplexBall<B>, ComplexBall<B>)],
    z: &ComplexBall<B>,
    bits: u32,
) -> Jet<B> {
    let mut product = (ComplexBall::one(), ComplexBall::zero());
    let mut f = product.clone();
    for (a, b) in pairs {
        checkpoint(4 * STEP_WORK);
        let factor = z.sub(b, bits);
        let extend = |(value, slope): &Jet<B>| {
            (value.mul(&factor, bits), slope.mul(&factor, bits).add(value, bits))
        };
        let (value, slope) = extend(&f);
        f = (value.sub(&a.mul(&product.0, bits), bits), slope.sub(&a.mul(&product.1, bits), bits));
        product = extend(&product);
    }
    f
}
