//! Whether a series is evaluated as it stands, or by way of its exact expansion.
//!
//! The expansion loses about one bit to cancellation for each unit of degree, but the kernels for
//! Horner's rule are many times faster than running a recurrence on scalar balls.

use super::{Basis, Series};
use crate::exact::Gaussian;
use crate::poly::Terms;

/// No series is expanded for the sake of speed if that takes longer, in nanoseconds.
const LONGEST_EXPANSION: f64 = 5e9;

impl Series {
    /// Whether its roots are sought on the circle, which needs no expansion.
    pub(in crate::poly) fn suits_circle(&self) -> bool {
        matches!(self.basis, Basis::Chebyshev | Basis::Legendre)
    }

    /// Whether it is better expanded, if it is exact.
    pub(in crate::poly) fn is_best_expanded(&self) -> bool {
        !self.suits_circle() && self.expansion_cost() <= LONGEST_EXPANSION
    }

    /// The same for an exact expression of this degree that holds series. They are expanded one by
    /// one, and their products cost about as much again.
    pub(in crate::poly) fn are_best_expanded_within(degree: usize) -> bool {
        let order = degree as f64;
        order * order * (10.0 + order / 20.0) / 25.0 <= LONGEST_EXPANSION
    }

    /// Whether its values at so many points cost less than expanding it and using Horner's rule.
    pub(in crate::poly) fn beats_expansion_at(&self, points: usize, bits: u32) -> bool {
        let steps = (points * self.order) as f64;
        let lost_words = self.order as f64 / 50.0;
        let horner = 100.0 + 4.0 * words(bits) * (words(bits) + lost_words);
        steps * self.step_cost(bits) <= self.expansion_cost() + steps * horner
    }

    /// About the nanoseconds for expanding, and for rounding the result on each rung.
    pub(in crate::poly) fn expansion_cost(&self) -> f64 {
        let (terms, order) = (self.terms.len() as f64, self.order as f64);
        // Parameters make fractions of what are otherwise integers.
        let fractions = if self.basis.parameters().next().is_some() { 40.0 } else { 1.0 };
        order * (10.0 + order / 20.0) * (terms + order / 50.0) * fractions
    }

    /// About the bytes that one polynomial of a classical basis takes when it is expanded at
    /// `argument`, without a pass through its recurrence.
    pub(in crate::poly) fn bytes_of_single(&self, argument: &Terms) -> f64 {
        let order = self.order as f64;
        let numbers = self.basis.parameters().chain(argument.iter().map(|(_, c)| c));
        let lengths: usize = numbers.filter_map(|x| Some(x.exact()?.re.size() - 1)).sum();
        let factorials = if self.suits_circle() { 0.0 } else { order.log2() };
        order * (order * (lengths as f64 + factorials) / 8.0 + size_of::<Gaussian>() as f64)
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
