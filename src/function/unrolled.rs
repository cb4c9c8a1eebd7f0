//! A polynomial expression as operations of a function, with each `iterate` unrolled.

use std::cell::RefCell;
use std::convert::Infallible;

use super::{Builder, Node};
use crate::poly::algebra::Algebra;
use crate::poly::{Series, Terms, Tree};
use crate::runtime::error::{Error, Limit};

struct Unrolling<'a> {
    builder: RefCell<&'a mut Builder>,
    variable: Node,
}

impl Builder {
    /// The polynomial `tree` at the node `variable`.
    pub(crate) fn unrolled(&mut self, tree: &Tree<Terms>, variable: Node) -> Result<Node, Error> {
        Limit::Steps.require(tree.steps(&|terms| terms.len().max(1)) <= Limit::STEPS)?;
        let Ok(result) = tree.evaluate(&Unrolling { builder: self.into(), variable });
        result
    }
}

/// A step that fails is reported at the end.
impl Algebra<Terms> for Unrolling<'_> {
    type Value = Result<Node, Error>;
    type Error = Infallible;

    fn leaf(&self, terms: &Terms) -> Result<Self::Value, Infallible> {
        Ok(self.builder.borrow_mut().polynomial(terms, self.variable))
    }

    fn neg(&self, a: Self::Value) -> Self::Value {
        self.builder.borrow_mut().neg(a?)
    }

    fn add(&self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Infallible> {
        Ok(a.and_then(|a| self.builder.borrow_mut().add(a, b?)))
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value, Infallible> {
        Ok(a.clone().and_then(|a| self.builder.borrow_mut().mul(a, b.clone()?)))
    }

    fn pow(&self, base: &Self::Value, power: u64) -> Result<Self::Value, Infallible> {
        Ok(base.clone().and_then(|base| self.builder.borrow_mut().pow(base, power)))
    }

    fn series(&self, series: &Series, t: &Self::Value) -> Result<Self::Value, Infallible> {
        series.sum(self, t)
    }
}
