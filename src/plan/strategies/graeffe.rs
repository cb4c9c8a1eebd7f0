//! A few digits of the moduli by root squaring. Each turn tries one precision.

use crate::ball::{BallField, DyadicBall};
use crate::certify::Moduli;
use crate::plan::Method;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Scope, State, Strategy, Wanted, costs, in_one_step,
};
use crate::runtime::budget::Budget;
use crate::runtime::monitor::attempt;

const FIRST_BITS: u32 = 128;

/// Each step doubles the exponents, which end at 2⁵⁰.
const MAX_STEPS: f64 = 24.0;

#[derive(Default)]
pub(super) struct Graeffe {
    turns: u32,
}

/// The ratio of the bounds on a modulus is to be at most 1 plus this.
fn width(problem: &Problem) -> f64 {
    3.0 * problem.question.tolerance.to_f64_down()
}

/// About how many steps it takes. Without one, the bounds are about the square of the degree apart.
fn steps(problem: &Problem) -> f64 {
    (2.0 * (problem.degree() as f64 + 2.0).ln() / width(problem)).log2()
}

impl Strategy for Graeffe {
    fn name(&self) -> &'static str {
        "graeffe"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    /// This strategy uses its own big floats, so it does not apply if the caller chose a backend.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let (f, bits) = (problem.f(), FIRST_BITS << self.turns);
        let applies = problem.question.wanted == Wanted::Moduli
            && state.evidence.is_hard()
            && problem.shared().is_auto
            && bits <= problem.shared().backends.highest_bits().min(512 + 8 * f.degree() as u32)
            && f.has_coefficients();
        let steps = steps(problem);
        let needed =
            state.needed_bits(problem) * (steps / costs::GRAEFFE_CHEAP_STEPS).max(1.0).powi(3);
        // The precision doubles from here, so all turns together cost about twice the last.
        let all_bits = (2.0 * needed - f64::from(bits)).max(bits.into());
        let cost = costs::expansion(problem) + costs::graeffe(problem, steps, all_bits);
        (applies && steps <= MAX_STEPS).then_some(Offer::all_for(cost).with_scope(Scope::Special))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let (shared, bits) = (problem.shared(), FIRST_BITS << self.turns);
        in_one_step(budget, costs::graeffe(problem, steps(problem), bits.into()), || {
            shared.journal.enter(DyadicBall::NAME, bits);
            let bounds = || Moduli::by_graeffe(problem.f(), width(problem), MAX_STEPS as u32, bits);
            state.moduli = attempt(bounds).flatten();
            if state.moduli.is_some() {
                shared.monitor.advance(problem.degree(), bits);
            }
            self.turns += 1;
            Outcome::Progress
        })
    }
}
