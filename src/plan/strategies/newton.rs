//! More digits root by root, by Newton's iteration.

use crate::plan::Method;
use crate::plan::narrowing::{by_newton, needed_bits};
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
        let needed = needed_bits(problem, state)?;
        let cost = costs::newton(problem, state.wide(problem).count(), needed);
        Some(Offer::all_for(cost).allowing(costs::NEWTON_ALLOWANCE))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        state.report_narrow(problem);
        by_newton(problem, state.inventory, state.tolerance, &state.chooses(problem), budget);
        if budget.is_spent() { Outcome::Stalled } else { Outcome::Final }
    }
}
