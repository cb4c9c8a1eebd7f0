//! A polynomial as its factors: each is searched by the planner, and then narrowed.

use std::collections::HashSet;

use super::ladder::Shared;
use super::narrowing::narrow;
use super::planner::{Ending, Problem, Question, State};
use crate::ball::{Magnitude, Point};
use crate::certify::{Answer, Inventory, Moduli, Root, Union};
use crate::number::Exactness;
use crate::poly::Polynomial;

/// Each attempt doubles the digits of discs that still overlap.
const MAX_SEPARATIONS: usize = 24;

/// Factors with constants such as π may share a root, so the attempt to separate their discs ends
/// at this many bits beyond the requested digits.
const MAX_EXTRA_BITS: i64 = 2048;

/// The factors of a polynomial, in three parallel lists.
#[derive(Default)]
pub(crate) struct Parts<'a> {
    pub(crate) problems: Vec<Problem<'a>>,
    pub(crate) inventories: Vec<Inventory>,
    pub(crate) moduli: Vec<Option<Moduli>>,
}

/// All roots of `f`.
pub(crate) fn solve(f: &Polynomial, question: Question, shared: Shared) -> Answer {
    let mut parts = Parts::isolate(f, question, shared);
    parts.narrow_apart(question, &|_| true);
    Answer::all(f, parts.inventories)
}

impl<'a> Parts<'a> {
    /// Finds a disc for each requested root, as far as the limits allow.
    pub(crate) fn isolate(f: &Polynomial, question: Question<'a>, shared: Shared<'a>) -> Self {
        let mut parts = Self::default();
        for inventory in Inventory::factors_of(f) {
            parts.search(Problem::new(inventory.polynomial(), question, shared), inventory);
        }
        parts
    }

    fn search(&mut self, mut problem: Problem<'a>, mut inventory: Inventory) {
        let question = problem.question;
        let mut state = State::new(&mut inventory, question.tolerance);
        // Written factors keep their forms, and each is easier than the product.
        let written = problem.f().is_written_as_product().then(|| state.split(&problem)).flatten();
        let factors = written.unwrap_or_else(|| {
            let budget = problem.shared().journal.meter.unlimited();
            match problem.planner().run(&problem, &mut state, State::is_isolated, budget) {
                Ending::Split(factors) => factors,
                Ending::Finished | Ending::OutOfBudget(_) => Vec::new(),
            }
        });
        problem.cancelled_bits = state.evidence.cancelled_bits;
        let moduli = state.moduli;

        let mut split = Self::default();
        for factor in factors {
            split.search(problem.factor(factor.polynomial()), factor);
        }
        // If the call stops midway, keep what was proven before. In a region, fewer discs may still
        // be a complete answer.
        let found = |factor: &Inventory| factor.power() * factor.ledger().count();
        let factors = || split.inventories.iter();
        let is_no_worse = factors().all(|factor| factor.has_all(question.region))
            || factors().map(found).sum::<usize>() >= found(&inventory);
        if !split.problems.is_empty() && is_no_worse {
            self.problems.append(&mut split.problems);
            self.inventories.append(&mut split.inventories);
            self.moduli.append(&mut split.moduli);
        } else {
            self.problems.push(problem);
            self.inventories.push(inventory);
            self.moduli.push(moduli);
        }
    }

    /// Narrows the `wanted` roots, and those whose discs overlap one of another factor.
    pub(crate) fn narrow_apart(&mut self, question: Question, wanted: &dyn Fn(&Root) -> bool) {
        // If discs of different factors merge into a cluster, the merged disc must still meet the
        // tolerance.
        let factors = self.problems.len();
        let share = if question.clusters && factors > 1 { 16.0 * factors as f64 } else { 1.0 };
        let tolerance = question.tolerance.div_down(Magnitude::from_f64(share));
        for (problem, inventory) in self.problems.iter().zip(&mut self.inventories) {
            narrow(problem, inventory, tolerance, wanted);
        }
        if !question.clusters && factors > 1 {
            let is_exact = |problem: &Problem| problem.f().exactness() == Exactness::Exact;
            let floor = match self.problems.iter().all(is_exact) {
                true => Magnitude::ZERO,
                false => tolerance.mul_pow2(-MAX_EXTRA_BITS),
            };
            let mut reached = Some(Magnitude::pow2(-8));
            for _ in 0..MAX_SEPARATIONS {
                reached = reached.and_then(|reached| self.separate(reached, floor));
            }
        }
    }

    /// Doubles the digits of the widest discs that may contain a root of another factor. Their
    /// relative radius goes from `reached` to one that is not below `floor`. Returns the new
    /// radius, unless another attempt would not help.
    fn separate(&mut self, reached: Magnitude, floor: Magnitude) -> Option<Magnitude> {
        let mut crowded: Vec<HashSet<Point>> = vec![HashSet::new(); self.problems.len()];
        let mut widths = Vec::new();
        for (factor, root) in Union::of(&self.inventories).conflicts() {
            crowded[factor].insert(root.centre().clone());
            widths.push(root.radius().div_up(root.centre().abs_lower()));
        }
        let widest = reached.min(*widths.iter().max()?);
        let tolerance = widest.mul_down(widest).max(floor);
        let total_bits = |inventory: &Inventory| {
            let roots = inventory.ledger().roots().iter();
            roots.map(|root| i128::from(root.radius().parts().1)).sum::<i128>()
        };
        let mut has_hope = widths.iter().any(|&width| !width.is_zero() && width <= tolerance);
        for (factor, centres) in crowded.iter().enumerate().filter(|each| !each.1.is_empty()) {
            let inventory = &mut self.inventories[factor];
            let before = total_bits(inventory);
            narrow(&self.problems[factor], inventory, tolerance, &|root| {
                centres.contains(root.centre())
            });
            has_hope |= total_bits(inventory) < before;
        }
        (has_hope && tolerance > floor).then_some(tolerance)
    }
}
