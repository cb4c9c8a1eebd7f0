//! The forms that a polynomial is given in.

use std::sync::Arc;

use super::Terms;
use super::algebra::Algebra;
use super::black_box::Opaque;
use super::series::Series;
use super::tree::Tree;
use crate::number::Number;
use crate::runtime::monitor::{checkpoint, reserve_list};

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// All coefficients, ascending.
    Dense(Vec<Number>),
    Sparse(Terms),
    /// A series, and its argument, which is of degree 1 in x.
    Series(Series, Terms),
    /// The pairs (aᵢ, bᵢ) of Π(x − bⱼ) · (1 − Σ aᵢ / (x − bᵢ)).
    Secular(Vec<(Number, Number)>),
    Expression(Tree<Terms>),
    BlackBox(Arc<Opaque>),
}

impl Form {
    /// The dense or the sparse form, whichever is the smaller.
    pub fn from_terms(terms: Terms) -> Self {
        let length = terms.last().map_or(0, |(power, _)| power + 1);
        if length > 2 * terms.len() {
            return Self::Sparse(terms);
        }
        reserve_list::<Number>(length);
        let mut coefficients = vec![Number::ZERO; length];
        for (power, c) in terms {
            coefficients[power] = c;
        }
        Self::Dense(coefficients)
    }

    pub fn for_each_number(&self, mut visit: impl FnMut(&Number)) {
        match self {
            Self::Dense(all) => all.iter().for_each(visit),
            Self::Series(series, argument) => {
                argument.iter().for_each(|(_, c)| visit(c));
                series.for_each_number(visit);
            }
            Self::Sparse(terms) => terms.iter().for_each(|(_, c)| visit(c)),
            Self::Secular(pairs) => pairs.iter().flat_map(|(a, b)| [a, b]).for_each(visit),
            Self::BlackBox(_) => {}
            Self::Expression(tree) => {
                tree.for_each_leaf(&mut |terms| terms.iter().for_each(|(_, c)| visit(c)))
            }
        }
    }

    /// The polynomial as an element of `algebra`.
    pub fn evaluate<A: Algebra<Terms>>(&self, algebra: &A) -> Result<A::Value, A::Error> {
        match self {
            Self::Dense(coefficients) => algebra.leaf(&nonzero_terms(coefficients)),
            Self::Sparse(terms) => algebra.leaf(terms),
            Self::Series(series, argument) => algebra.series(series, &algebra.leaf(argument)?),
            Self::Secular(pairs) => {
                let (top, bottom) = secular_sum(algebra, pairs)?;
                algebra.sub(bottom, top)
            }
            Self::Expression(tree) => tree.evaluate(algebra),
            Self::BlackBox(opaque) => algebra.leaf(&opaque.terms()),
        }
    }
}

pub(super) fn nonzero_terms(coefficients: &[Number]) -> Terms {
    checkpoint(8 * coefficients.len());
    if coefficients.len() > 1 << 16 {
        let terms = coefficients.iter().filter(|c| !c.is_zero()).count();
        reserve_list::<(usize, Number)>(2 * terms);
    }
    coefficients.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect()
}

pub(super) fn constant<A: Algebra<Terms>>(algebra: &A, c: &Number) -> Result<A::Value, A::Error> {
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
