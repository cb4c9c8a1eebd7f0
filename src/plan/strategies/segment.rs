//! Solves a polynomial whose roots fill a segment by way of the unit circle, where they do not cancel.

use crate::certify::Image;
use crate::plan::Method;
use crate::plan::image::Substitution;
use crate::plan::planner::{Offer, Origin, Outcome, Problem, Role, State, Strategy, costs};
use crate::runtime::budget::Budget;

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
        (state.missing() > 0 && problem.fills_segment())
            .then(|| Offer::all_for(change() + costs::on_circle(problem)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        problem.ladder.rung(0);
        let (cost, image) = (costs::to_circle(problem), || Image::on_circle(problem.f()));
        self.0.run((problem, state, budget), Origin::Circle, cost, image)
    }
}
