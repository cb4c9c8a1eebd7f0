//! Splits off repeated factors, whose roots no precision would part.

use std::cell::OnceCell;

use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::poly::Polynomial;
use crate::runtime::budget::Budget;

/// How likely repeated factors are before any search has left roots open.
const PRIOR: f64 = 1e-3;

/// Up to this degree a gcd takes microseconds.
const EARLY_DEGREE: usize = 64;

#[derive(Default)]
pub(super) struct SquareFree {
    repeats_early: OnceCell<bool>,
}

/// Whether an early term of a recurrence has repeated factors, as the later ones then tend to.
fn repeats_early(problem: &Problem) -> bool {
    let mut terms = std::iter::successors(problem.f().coarser(), Polynomial::coarser);
    let early = terms.find(|term| term.degree() <= EARLY_DEGREE);
    let factors = early.and_then(|term| term.without_zero_roots().1.square_free(&|| false));
    factors.is_some_and(|factors| factors.iter().any(|(_, power)| *power > 1))
}

impl Strategy for SquareFree {
    fn name(&self) -> &'static str {
        "gcd"
    }

    fn role(&self, _: Method) -> Role {
        Role::Helper
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let is_likely =
            || state.tried.is_some() || *self.repeats_early.get_or_init(|| repeats_early(problem));
        problem.may_split().then(|| match () {
            // Written factors keep their forms, and each is easier than the product.
            () if problem.f().is_written_as_product() => Offer::all_for(0.0),
            () if is_likely() => Offer::all_for(costs::gcd(problem)),
            () => Offer { cost: costs::gcd(problem), share: PRIOR },
        })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        problem.rule_out_splitting();
        let factors = state.inventory.split(&|| problem.shared().monitor.should_stop());
        factors.map_or(Outcome::Exhausted, Outcome::Split)
    }
}
