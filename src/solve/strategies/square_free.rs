//! Splits off repeated factors, whose roots no precision would part.

use crate::budget::Budget;
use crate::solve::Method;
use crate::solve::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};

/// How likely repeated factors are before any search has left roots open.
const PRIOR: f64 = 1e-3;

#[derive(Default)]
pub(super) struct SquareFree;

impl Strategy for SquareFree {
    fn name(&self) -> &'static str {
        "gcd"
    }

    fn role(&self, _: Method) -> Role {
        Role::Helper
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        problem.may_split().then(|| match () {
            // Written factors keep their forms, and each is easier than the product.
            () if problem.f().is_written_as_product() => Offer::all_for(0.0),
            () if state.tried.is_none() => Offer { cost: costs::gcd(problem), share: PRIOR },
            () => Offer::all_for(costs::gcd(problem)),
        })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        problem.rule_out_splitting();
        let factors = state.inventory.split(&|| problem.shared().monitor.should_stop());
        factors.map_or(Outcome::Exhausted, Outcome::Split)
    }
}
