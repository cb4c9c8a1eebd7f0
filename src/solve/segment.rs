//! Solves a polynomial whose roots fill a segment by way of the unit circle.

use super::ladder::Shared;
use super::part::{Goal, Part};
use crate::ball::Magnitude;
use crate::certify::{Root, from_circle};
use crate::evaluator::Evaluator;

impl Part<'_> {
    /// Returns whether that settled most of the roots.
    pub(super) fn search_on_circle(&mut self, goal: Goal, give_up: &dyn Fn() -> bool) -> bool {
        let Some((segment, on_circle)) = self.ladder.f.on_circle() else { return false };
        let mut part = Part::new(on_circle, 1, Shared { guesses: &[], ..self.ladder.shared });
        // A root at an end of the segment is double on the circle, so clusters are left to f.
        let goal = Goal { clusters: true, tolerance: Magnitude::pow2(-30), ..goal };
        part.isolate_as_given(goal, give_up);
        let real = self.ladder.is_real();
        let roots = part.ledger.roots().iter().filter_map(|root| from_circle(root, &segment));
        self.adopt(
            roots.map(|root| if real { Root::onto_real_axis(root) } else { root }).collect(),
        );
        2 * self.missing() <= self.ladder.degree()
    }
}
