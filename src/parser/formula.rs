//! What the parser has read so far, if it reads a function and has met the variable.

use std::cell::RefCell;
use std::rc::Rc;

use super::quotient::Quotient;
use crate::function::{Builder, Function, Node};
use crate::number::Number;
use crate::poly::{Polynomial, Series, Tree, Value};
use crate::runtime::error::{Error, Limit};

/// A node in the list of operations that all parts of one expression share. A step that fails is
/// reported by the next one that can.
#[derive(Clone)]
pub(super) struct Formula {
    builder: Rc<RefCell<Builder>>,
    node: Result<Node, Error>,
}

impl Formula {
    pub fn variable() -> Self {
        let mut builder = Builder::default();
        Self { node: builder.variable(), builder: Rc::new(builder.into()) }
    }

    pub fn as_constant(&self) -> Option<Number> {
        self.builder.borrow().as_constant(*self.node.as_ref().ok()?)
    }

    pub fn map(&self, step: impl FnOnce(&mut Builder, Node) -> Result<Node, Error>) -> Self {
        let node = self.node.clone().and_then(|node| step(&mut self.builder.borrow_mut(), node));
        Self { builder: self.builder.clone(), node }
    }

    pub fn apply(
        &self,
        step: impl FnOnce(&mut Builder, Node) -> Result<Node, Error>,
    ) -> Result<Quotient, Error> {
        let result = self.map(step);
        result.node.clone().map(|_| result.into())
    }

    /// Joins `operands` from the left, if a formula is among them. The others are constants.
    pub fn join(
        operands: &[Quotient],
        join: fn(&mut Builder, Node, Node) -> Result<Node, Error>,
    ) -> Option<Result<Quotient, Error>> {
        let formula = operands.iter().find_map(Quotient::formula)?;
        Some(formula.apply(|builder, _| {
            let first = node_of(&operands[0], builder)?;
            operands[1..].iter().try_fold(first, |all, operand| {
                node_of(operand, builder).and_then(|node| join(builder, all, node))
            })
        }))
    }

    /// The polynomial `series` of this formula, by its exact coefficients.
    pub fn polynomial_of(&self, series: Series) -> Result<Quotient, Error> {
        let variable = Box::new(Value::monomial(1, Number::ONE).into_tree());
        let f = Polynomial::from_value(Value::Tree(Tree::Series(series.into(), variable)))?;
        let terms = (f.degree() <= Limit::INEXACT_TERMS).then(|| f.exact_terms()).flatten();
        let terms = terms.ok_or(Error::Limit(Limit::InexactTerms))?;
        let terms: Vec<_> = terms.into_iter().map(|(power, c)| (power, c.into())).collect();
        self.apply(|builder, u| builder.polynomial(&terms, u))
    }

    /// The function that `result` stands for, which is shown as `text`.
    pub fn into_function(self, result: &Quotient, text: &str) -> Result<Function, Error> {
        let mut builder = self.builder.take();
        let node = node_of(result, &mut builder)?;
        Function::built(builder, node, text.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}

fn node_of(operand: &Quotient, builder: &mut Builder) -> Result<Node, Error> {
    match operand.formula() {
        Some(formula) => formula.node.clone(),
        None => builder.constant(operand.as_constant().ok_or_else(|| {
            Error::Malformed("a constant of the function is too long to work out".into())
        })?),
    }
}
