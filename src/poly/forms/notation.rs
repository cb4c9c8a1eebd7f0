//! A form as something to compute with, in any [`Algebra`].

use super::nonzero_terms;
use crate::ball::{Disc, Jet};
use crate::number::Number;
use crate::poly::algebra::Algebra;
use crate::poly::{Series, Terms, Tree};
use crate::runtime::monitor::checkpoint;

#[derive(Clone, Copy)]
pub(crate) enum Notation<'a> {
    /// All coefficients, ascending.
    Dense(&'a [Number]),
    Sparse(&'a Terms),
    /// A series, and its argument, which is of degree 1 in x.
    Series(&'a Series, &'a Terms),
    /// The pairs (aᵢ, bᵢ) of Π(x − bⱼ) · (1 − Σ aᵢ / (x − bᵢ)).
    Secular(&'a [(Number, Number)]),
    Tree(&'a Tree<Terms>),
    /// Anything else.
    Procedure(&'a dyn Procedure),
}

/// A form that works out its values and its terms by itself.
pub(crate) trait Procedure: Sync {
    /// Discs that hold f and f′ at every point of `z`, worked out with `bits` bits.
    fn jet(&self, z: &Disc, bits: u32) -> Jet<Disc>;

    /// Its terms. Every [`Algebra`] asks for them, so costly ones should be cached or lazy.
    fn terms(&self) -> Terms;
}

impl Notation<'_> {
    /// The polynomial as an element of `algebra`.
    pub(in crate::poly) fn evaluate<A: Algebra<Terms>>(
        self,
        algebra: &A,
    ) -> Result<A::Value, A::Error> {
        match self {
            Self::Dense(coefficients) => algebra.leaf(&nonzero_terms(coefficients)),
            Self::Sparse(terms) => algebra.leaf(terms),
            Self::Series(series, argument) => algebra.series(series, &algebra.leaf(argument)?),
            Self::Secular(pairs) => {
                let (top, bottom) = secular_sum(algebra, pairs)?;
                algebra.sub(bottom, top)
            }
            Self::Tree(tree) => tree.evaluate(algebra),
            Self::Procedure(procedure) => algebra.leaf(&procedure.terms()),
        }
    }
}

pub(in crate::poly) fn constant<A: Algebra<Terms>>(
    algebra: &A,
    c: &Number,
) -> Result<A::Value, A::Error> {
    checkpoint(64);
    algebra.leaf(&nonzero_terms(std::slice::from_ref(c)))
}

/// The numerator and denominator of Σ aᵢ / (x − bᵢ), for at least one pair.
fn secular_sum<A: Algebra<Terms>>(
    algebra: &A,
    pairs: &[(Number, Number)],
) -> Result<(A::Value, A::Value), A::Error> {
    if let [(a, b)] = pairs {
        return Ok((constant(algebra, a)?, algebra.leaf(&nonzero_terms(&[b.neg(), Number::ONE]))?));
    }
    let (left, right) = pairs.split_at(pairs.len() / 2);
    let ((a, b), (c, d)) = (secular_sum(algebra, left)?, secular_sum(algebra, right)?);
    Ok((algebra.add(algebra.mul(&a, &d)?, algebra.mul(&c, &b)?)?, algebra.mul(&b, &d)?))
}
