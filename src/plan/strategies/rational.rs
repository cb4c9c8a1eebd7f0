//! Divides out rational roots, where that costs less than finding them or their digits.

use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, Wanted, costs};
use crate::runtime::budget::Budget;

/// The split discards what is proven, so at least one root in this many has to be rational.
const LEAST_SHARE: usize = 8;

/// How likely that is for a polynomial that is easy to solve.
const PRIOR: f64 = 1.0 / 16.0;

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
        let applies = f.is_rational() && f.degree() > 1 && problem.may_be_factored();
        (applies && state.missing() > 0 && !f.prefers_own_form()).then_some(())?;
        let cost = costs::rational_roots(problem);
        // A linear factor has its digits for one division, so Newton's iteration is saved too.
        let bits = -problem.question.tolerance.parts().1 as u32;
        let is_refined =
            problem.question.wanted == Wanted::Roots && problem.lone_region().is_none();
        if is_refined && PRIOR * costs::newton(problem, f.degree(), bits) > cost {
            return Some(Offer::all_for(0.0));
        }
        state.tried.map(|_| Offer::all_for(cost))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        problem.ladder.rung(0);
        let stop = || problem.shared().monitor.should_stop();
        let repeated = problem.may_split().then(|| state.inventory.split(&stop)).flatten();
        problem.rule_out_splitting();
        let least = problem.degree().div_ceil(LEAST_SHARE);
        let factors = repeated.or_else(|| state.inventory.split_rational(least));
        factors.map_or(Outcome::Exhausted, Outcome::Split)
    }
}
