//! Whether a series is evaluated as it stands, or by way of its exact expansion.
//!
//! The expansion cancels by about a bit for each degree, but Horner's rule has kernels that are many
//! times as fast as the plain balls of a recurrence.

use super::{Basis, Series};
use crate::poly::form::Form;
use crate::poly::{Polynomial, Tree};

/// No series is expanded for the sake of speed if that takes longer, in nanoseconds.
const LONGEST_EXPANSION: f64 = 5e9;

impl Series {
    /// Whether its roots are sought on the circle, which needs no expansion.
    pub(super) fn suits_circle(&self) -> bool {
        matches!(self.basis, Basis::Chebyshev | Basis::Legendre)
    }

    /// About the nanoseconds for expanding, and for rounding the result on each rung.
    fn expansion_cost(&self) -> f64 {
        let (terms, order) = (self.terms.len() as f64, self.order as f64);
        order * (10.0 + order / 20.0) * (terms + order / 50.0)
    }

    /// About the nanoseconds for one step in the series' own form.
    fn step_cost(&self, bits: u32) -> f64 {
        let plain = if matches!(self.basis, Basis::Chebyshev) { 100.0 } else { 400.0 };
        if bits <= 106 { plain } else { 10.0 * plain + words(bits).powi(2) * 20.0 }
    }
}

fn words(bits: u32) -> f64 {
    f64::from(bits.div_ceil(64))
}

impl Polynomial {
    /// Whether this is or holds a series that is always better expanded.
    pub(in crate::poly) fn expands_its_series(&self) -> bool {
        let cost = match self.form() {
            Form::Series(series, _) if !series.suits_circle() => series.expansion_cost(),
            Form::Expression(tree) if holds_series(tree) => {
                // Calls are expanded one by one, and their products cost about as much again.
                let order = self.degree() as f64;
                order * order * (10.0 + order / 20.0) / 25.0
            }
            _ => return false,
        };
        self.is_exact() && cost <= LONGEST_EXPANSION
    }

    /// [`Self::prefers_own_form`], for one batch of so many points.
    pub(crate) fn prefers_own_form_for(&self, points: usize, bits: u32) -> bool {
        match self.form() {
            Form::Series(series, _) if series.suits_circle() && self.is_exact() => {
                let steps = (points * series.order) as f64;
                let lost_words = series.order as f64 / 50.0;
                let horner = 100.0 + 4.0 * words(bits) * (words(bits) + lost_words);
                steps * series.step_cost(bits) <= series.expansion_cost() + steps * horner
            }
            _ => self.prefers_own_form(),
        }
    }
}

/// A recurrence does not count: it has searches of its own, which need its form.
fn holds_series<Leaf>(tree: &Tree<Leaf>) -> bool {
    match tree {
        Tree::Series(..) => true,
        Tree::Leaf(_) | Tree::Previous | Tree::Iterate { .. } => false,
        Tree::Negation(tree) | Tree::Power(tree, _) => holds_series(tree),
        Tree::Sum(first, rest) | Tree::Product(first, rest) => {
            holds_series(first) || rest.iter().any(holds_series)
        }
    }
}
