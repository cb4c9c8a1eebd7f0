//! Divides out rational roots, where that costs less than finding them or their digits.

use crate::plan::Method;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, State, Strategy, Wanted, costs, in_one_step,
};
use crate::runtime::budget::Budget;

/// The split discards what is proven, so at least one root in this many has to be rational.
const LEAST_SHARE: usize = 8;

#[derive(Default)]
pub(super) struct Rational;

impl Strategy for Rational {
    fn name(&self) -> &'static str {
        "rational"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let f = problem.f();
        let applies = f.is_rational() && f.degree() > 1 && !problem.is_image();
        (applies && state.missing() > 0 && !f.prefers_own_form()).then_some(())?;
        let cost = costs::rational_roots(problem);
        // The root of a linear factor takes one division at any precision, so this saves the
        // refinement too.
        let bits = -problem.question.tolerance.parts().1 as u32;
        let is_refined =
            problem.question.wanted == Wanted::Roots && problem.region_to_search_alone().is_none();
        let digits = if is_refined { costs::newton(problem, f.degree(), bits) } else { 0.0 };
        match costs::RATIONAL_CHANCE * digits {
            saving if saving > cost => Some(Offer::all_for(cost).saving(saving)),
            _ => state.evidence.is_hard().then_some(Offer::all_for(cost)),
        }
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, costs::rational_roots(problem), || {
            problem.ladder.rung(0);
            let least = problem.degree().div_ceil(LEAST_SHARE);
            let factors = state.split(problem).or_else(|| state.inventory.split_rational(least));
            factors.map_or(Outcome::Exhausted, Outcome::Split)
        })
    }
}
