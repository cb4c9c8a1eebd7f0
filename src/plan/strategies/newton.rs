//! More digits root by root, by Newton's iteration.

use crate::plan::Method;
use crate::plan::narrowing::{newton_cost, newton_turn};
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::runtime::budget::Budget;

#[derive(Default)]
pub(super) struct Newton;

impl Strategy for Newton {
    fn name(&self) -> &'static str {
        "newton"
    }

    fn role(&self, method: Method) -> Role {
        if method == Method::Sectors { Role::Fallback } else { Role::Chosen }
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        Some(Offer::all_for(newton_cost(problem, state)?).allowing(costs::NEWTON_ALLOWANCE))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        newton_turn(problem, state, budget)
    }
}
