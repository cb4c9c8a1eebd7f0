//! Splits off repeated factors, whose roots no precision could separate.

use std::cell::OnceCell;

use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs, in_one_step};
use crate::poly::Polynomial;
use crate::runtime::budget::Budget;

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
        state.may_split(problem).then_some(())?;
        let is_likely =
            state.evidence.is_hard() || *self.repeats_early.get_or_init(|| repeats_early(problem));
        Some(Offer::new(costs::gcd(problem), if is_likely { 1.0 } else { costs::GCD_CHANCE }))
    }

    /// The cost is that of the test modulo a prime. Longer work follows only if that shows a repeated
    /// factor, whose roots no rival could separate.
    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, costs::gcd(problem), || {
            state.split(problem).map_or(Outcome::Exhausted, Outcome::Split)
        })
    }
}
