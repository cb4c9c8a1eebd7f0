//! A polynomial while it is built from an expression. Constants are folded and like terms are gathered; products and
//! powers of sums are left as they are written.

use crate::number::{Exactness, Number};
use crate::poly::{Terms, Tree};
use crate::runtime::error::{Error, Limit};
use crate::runtime::sorting::Sorting;

#[derive(Clone)]
pub(crate) enum Value {
    Terms(Terms),
    Tree(Tree<Terms>),
}

impl Value {
    pub fn monomial(power: usize, coefficient: Number) -> Self {
        Self::Terms(if coefficient.is_zero() { Vec::new() } else { vec![(power, coefficient)] })
    }

    fn as_monomial(&self) -> Option<(usize, Number)> {
        match self {
            Self::Terms(terms) if terms.len() <= 1 => {
                Some(terms.first().cloned().unwrap_or((0, Number::ZERO)))
            }
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<Number> {
        self.as_monomial().and_then(|(power, coefficient)| (power == 0).then_some(coefficient))
    }

    pub fn into_tree(self) -> Tree<Terms> {
        match self {
            Self::Terms(terms) => Tree::Leaf(terms),
            Self::Tree(tree) => tree,
        }
    }

    pub fn neg(self) -> Self {
        match self {
            Self::Terms(terms) => {
                Self::Terms(terms.into_iter().map(|(power, c)| (power, c.neg())).collect())
            }
            Self::Tree(tree) => Self::Tree(Tree::Negation(Box::new(tree))),
        }
    }

    pub fn sum(values: Vec<Self>) -> Result<Self, Error> {
        let (mut loose, mut trees) = (Vec::new(), Vec::new());
        for value in values {
            match value {
                Self::Terms(terms) => loose.extend(terms),
                Self::Tree(tree) => trees.push(tree),
            }
        }
        loose.order_by_key(|&(power, _)| power);
        let mut terms = Vec::with_capacity(loose.len());
        for alike in loose.chunk_by(|a, b| a.0 == b.0) {
            let coefficient = Number::sum(alike.iter().map(|(_, c)| c))?;
            if !coefficient.is_zero() {
                terms.push((alike[0].0, coefficient));
            }
        }
        Ok(Self::joined(Tree::Sum, (!terms.is_empty()).then_some(terms), trees))
    }

    pub fn product(values: Vec<Self>) -> Result<Self, Error> {
        let (mut shift, mut scalars, mut sums) = (0, Vec::new(), Vec::new());
        for value in values {
            match value.as_monomial() {
                Some((power, coefficient)) => {
                    shift += power;
                    Limit::Degree.require(shift <= Limit::DEGREE)?;
                    scalars.push(coefficient);
                }
                None => sums.push(value.into_tree()),
            }
        }
        let scalar = Number::product(scalars.iter())?;
        match &sums[..] {
            _ if sums.is_empty() || scalar.is_zero() => Ok(Self::monomial(shift, scalar)),
            // Multiplying out a tolerance would let each coefficient vary independently, which
            // overestimates the range.
            [Tree::Leaf(terms)] if scalar.exactness() != Exactness::Uncertain => {
                let scale = |(power, c): &(usize, Number)| {
                    Limit::Degree.require(power + shift <= Limit::DEGREE)?;
                    Ok((power + shift, Number::product([&scalar, c].into_iter())?))
                };
                terms.iter().map(scale).collect::<Result<_, _>>().map(Self::Terms)
            }
            _ => Ok(Self::joined(
                Tree::Product,
                (!scalars.is_empty()).then(|| vec![(shift, scalar)]),
                sums,
            )),
        }
    }

    /// The sum or product of `trees` and one more leaf.
    fn joined(
        join: impl Fn(Box<Tree<Terms>>, Vec<Tree<Terms>>) -> Tree<Terms>,
        leaf: Option<Terms>,
        mut trees: Vec<Tree<Terms>>,
    ) -> Self {
        let Some(first) = trees.pop() else { return Self::Terms(leaf.unwrap_or_default()) };
        trees.extend(leaf.map(Tree::Leaf));
        Self::Tree(if trees.is_empty() { first } else { join(Box::new(first), trees) })
    }

    pub fn pow(self, exponent: u64) -> Result<Self, Error> {
        match self.as_monomial() {
            _ if exponent == 0 => Ok(Self::monomial(0, Number::ONE)),
            _ if exponent == 1 => Ok(self),
            Some((power, coefficient)) => {
                let power = (power as u64).saturating_mul(exponent);
                Limit::Degree.require(power <= Limit::DEGREE as u64)?;
                Ok(Self::monomial(power as usize, coefficient.pow(exponent)?))
            }
            None => {
                Limit::Degree.require(exponent <= Limit::DEGREE as u64)?;
                Ok(Self::Tree(Tree::Power(Box::new(self.into_tree()), exponent)))
            }
        }
    }
}
