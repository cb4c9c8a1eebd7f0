//! A polynomial that is given as an expression, which may hold a recurrence.

use super::{Form, Notation, degree_by_expanding, sparse_steps};
use crate::exact::Gaussian;
use crate::number::Number;
use crate::poly::shape::{Shapes, common_stride};
use crate::poly::{Polynomial, Series, Terms, Tree};
use crate::runtime::error::{Error, Limit};

#[derive(Debug)]
pub(in crate::poly) struct Expression(pub Tree<Terms>);

impl Form for Expression {
    fn notation(&self) -> Notation<'_> {
        Notation::Tree(&self.0)
    }

    fn for_each_number(&self, visit: &mut dyn FnMut(&Number)) {
        self.0.for_each_leaf(&mut |terms| terms.iter().for_each(|(_, c)| visit(c)));
        self.0.for_each_series(&mut |series| series.for_each_number(&mut *visit));
    }

    fn steps(&self, _: &Polynomial) -> usize {
        self.0.steps(&sparse_steps)
    }

    fn may_be_real_in_disguise(&self) -> bool {
        true
    }

    fn degree(&self, is_exact: bool) -> Result<usize, Error> {
        let mut written = 0;
        self.for_each_number(&mut |_| written += 1);
        let steps = self.0.steps(&|terms| terms.len().max(1));
        Limit::Steps.require(steps <= Limit::STEPS + 2 * written)?;
        self.notation().evaluate(&Shapes)?;
        degree_by_expanding(self.notation(), is_exact)
    }

    fn beats_coefficients(&self, f: &Polynomial) -> bool {
        let expands_series =
            f.is_exact() && holds_series(&self.0) && Series::are_best_expanded_within(f.degree());
        !expands_series && self.steps(f) <= 16 * (f.degree() + 1)
    }

    fn factors(&self) -> Option<Vec<(&Tree<Terms>, u64)>> {
        let mut trees = Vec::new();
        self.0.collect_factors(1, &mut trees);
        (!matches!(trees[..], [] | [(_, 1)])).then_some(trees)
    }

    fn stride(&self) -> usize {
        let mut stride = 0;
        self.0.for_each_leaf(&mut |terms| {
            stride = terms.iter().fold(stride, |stride, term| common_stride(stride, term.0));
        });
        stride.max(1)
    }

    fn in_power(&self, stride: usize) -> Option<Polynomial> {
        let thinned = |terms: &Terms| terms.iter().map(|(k, c)| (k / stride, c.clone())).collect();
        Polynomial::from_tree(self.0.map(&thinned)).ok()
    }

    fn in_difference(&self) -> Option<(Number, Polynomial)> {
        let mut zeros = Vec::new();
        self.0.for_each_leaf(&mut |terms| match &terms[..] {
            [] | [(0, _)] => {}
            [(0, a), (1, b)] => zeros.push(zero_of(a, b)),
            _ => zeros.push(None),
        });
        let c = zeros.pop()??;
        let is_same = |other: &Option<Gaussian>| {
            other.as_ref().is_some_and(|other| other.add(&c.neg()).is_ok_and(|gap| gap.is_zero()))
        };
        let highest = |terms: &Terms| terms.last().cloned().into_iter().collect();
        let g = zeros.iter().all(is_same).then(|| self.0.map(&highest))?;
        Some((c.into(), Polynomial::from_tree(g).ok()?))
    }

    fn earlier_term(&self, fits: &dyn Fn(&Polynomial) -> bool) -> Option<Polynomial> {
        let stops: [fn(usize) -> usize; 2] = [|count| count.saturating_sub(1), |count| count / 2];
        let term = |stop| Polynomial::from_tree(stopped(&self.0, stop)).ok().filter(fits);
        iterates(&self.0).then(|| stops.into_iter().find_map(term))?
    }

    fn multiplies_degree(&self, f: &Polynomial) -> bool {
        self.0.steps(&|_| 1) < f.degree()
    }
}

/// Where a + b·x vanishes, if both are exact.
fn zero_of(a: &Number, b: &Number) -> Option<Gaussian> {
    a.exact()?.neg().mul(&b.exact()?.recip().ok()?).ok()
}

/// A recurrence does not count: it has searches of its own, which need its form.
fn holds_series<Leaf>(tree: &Tree<Leaf>) -> bool {
    tree.nodes(|node| !is_iterate(node)).any(|node| matches!(node, Tree::Series(..)))
}

fn iterates<Leaf>(tree: &Tree<Leaf>) -> bool {
    tree.nodes(|_| true).any(is_iterate)
}

fn is_iterate<Leaf>(node: &Tree<Leaf>) -> bool {
    matches!(node, Tree::Iterate { .. })
}

/// `tree` with the count of each outermost `iterate` changed by `stop`.
fn stopped<Leaf: Clone>(tree: &Tree<Leaf>, stop: fn(usize) -> usize) -> Tree<Leaf> {
    tree.fold(&mut |node, operands| match node {
        Tree::Iterate { step, start, count } => {
            Tree::Iterate { step: step.clone(), start: start.clone(), count: stop(*count) }
        }
        _ => node.rebuilt(operands, &Leaf::clone),
    })
}
