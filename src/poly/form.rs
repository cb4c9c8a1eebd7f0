//! The forms that a polynomial is given in.

use std::sync::Arc;

use super::Terms;
use super::algebra::Algebra;
use super::black_box::Opaque;
use super::tree::Tree;
use crate::number::Number;

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// All coefficients, ascending.
    Dense(Vec<Number>),
    Sparse(Terms),
    /// The cₖ of Σ cₖ Tₖ(x).
    Chebyshev(Vec<Number>),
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
        let mut coefficients = vec![Number::ZERO; length];
        for (power, c) in terms {
            coefficients[power] = c;
        }
        Self::Dense(coefficients)
    }

    pub fn for_each_number(&self, mut visit: impl FnMut(&Number)) {
        match self {
            Self::Dense(all) | Self::Chebyshev(all) => all.iter().for_each(visit),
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
            Self::Chebyshev(coefficients) => {
                let constants =
                    coefficients.iter().map(|c| constant(algebra, c)).collect::<Result<_, _>>()?;
                chebyshev_sum(algebra, constants, &doubled_chebyshev(algebra, coefficients.len())?)
            }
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
    coefficients.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect()
}

fn constant<A: Algebra<Terms>>(algebra: &A, c: &Number) -> Result<A::Value, A::Error> {
    algebra.leaf(&nonzero_terms(std::slice::from_ref(c)))
}

/// T₁, T₂, T₄, … below T_length, by T₂ₘ = 2Tₘ² − 1.
fn doubled_chebyshev<A: Algebra<Terms>>(
    algebra: &A,
    length: usize,
) -> Result<Vec<A::Value>, A::Error> {
    let mut doubled = vec![algebra.leaf(&vec![(1, Number::ONE)])?];
    while 1 << doubled.len() < length {
        let square = algebra.pow(&doubled[doubled.len() - 1], 2)?;
        doubled.push(
            algebra.sub(algebra.add(square.clone(), square)?, constant(algebra, &Number::ONE)?)?,
        );
    }
    Ok(doubled)
}

/// Σ cₖ Tₖ = A + Tₘ · B, where Tₘ₊ⱼ = 2 Tₘ Tⱼ − Tₘ₋ⱼ gives the shorter series A and B.
fn chebyshev_sum<A: Algebra<Terms>>(
    algebra: &A,
    mut low: Vec<A::Value>,
    doubled: &[A::Value],
) -> Result<A::Value, A::Error> {
    let Some(level) = (low.len() - 1).checked_ilog2() else { return Ok(low.swap_remove(0)) };
    let middle = 1 << level;
    let mut high = low.split_off(middle);
    for (j, c) in high.iter_mut().enumerate().skip(1) {
        low[middle - j] = algebra.sub(low[middle - j].clone(), c.clone())?;
        *c = algebra.add(c.clone(), c.clone())?;
    }
    let high = algebra.mul(&doubled[level as usize], &chebyshev_sum(algebra, high, doubled)?)?;
    algebra.add(chebyshev_sum(algebra, low, doubled)?, high)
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
