//! Solves a polynomial whose roots fill a segment by way of the unit circle, where they do not cancel.

use crate::certify::Image;
use crate::plan::Method;
use crate::plan::image::Substitution;
use crate::plan::planner::{Offer, Origin, Outcome, Problem, Role, Scope, State, Strategy, costs};
use crate::runtime::budget::Budget;

/// What a first search leaves open is mostly clusters, and the circle has each of them twice.
const LATER_FAVOUR: f64 = 0.3;

#[derive(Default)]
pub(super) struct Segment(Substitution);

impl Strategy for Segment {
    fn name(&self) -> &'static str {
        "segment"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let change = || if self.0.has_begun() { 0.0 } else { costs::to_circle(problem) };
        let scope = if problem.f().prefers_own_form() { Scope::Special } else { Scope::General };
        (state.missing() > 0 && problem.fills_segment()).then_some(())?;
        let offer = Offer::all_for(change() + costs::on_circle(problem)).with_scope(scope);
        Some(offer.favoured(if self.0.has_begun() { LATER_FAVOUR } else { 1.0 }))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        problem.ladder.rung(0);
        let (cost, image) = (costs::to_circle(problem), || Image::on_circle(problem.f()));
        let first = costs::ALLOWANCE * (cost + costs::on_circle(problem));
        let share = if self.0.has_begun() { 1.0 } else { LATER_FAVOUR };
        let budget = budget.at_most(first.max(share * budget.left()));
        self.0.run((problem, state, budget), Origin::Circle, cost, image)
    }
}
