//! An expression in one difference x − c is shifted as it is written.

use crate::certify::Image;
use crate::plan::Method;
use crate::plan::image::Substitution;
use crate::plan::planner::{Offer, Origin, Outcome, Problem, Role, Scope, State, Strategy, costs};
use crate::runtime::budget::Budget;

#[derive(Default)]
pub(super) struct Difference(Substitution);

impl Strategy for Difference {
    fn name(&self) -> &'static str {
        "difference"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        (state.missing() > 0 && problem.is_in_difference())
            .then(|| Offer::all_for(costs::image(problem, 1, 0, 0.0)).with_scope(Scope::Special))
    }

    /// A root at c itself is left to other strategies.
    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let image = || Image::in_difference(problem.f());
        self.0.run((problem, state, budget), Origin::Shift, 0.0, image)
    }
}
