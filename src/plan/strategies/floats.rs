//! Aberth's iteration in hardware floats, and one evaluation at each point to prove them all.

use crate::ball::{Magnitude, Wide};
use crate::certify::newton_discs;
use crate::plan::Method;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Starts, State, Strategy, costs, in_one_step,
};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::{Budget, Cost};
use crate::search::aberth;

/// A point counts as resolved if Newton's step from it is this many bits below its modulus.
const RESOLVED_BITS: i64 = 20;

#[derive(Default)]
pub(super) struct Floats;

fn cost(problem: &Problem) -> Cost {
    costs::expansion(problem) + costs::floats(problem)
}

impl Strategy for Floats {
    fn name(&self) -> &'static str {
        "aberth"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto, Method::Aberth], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let share = state.share_at(problem, f64::MANTISSA_DIGITS);
        (!state.evidence.is_hard() && problem.f().has_coefficients())
            .then(|| Offer::new(cost(problem), share))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, cost(problem), || search(problem, state))
    }
}

/// The number of sweeps is limited, so this counts as a single step.
fn search(problem: &Problem, state: &mut State) -> Outcome {
    let (f, monitor, bits) = (&problem.ladder, problem.shared().monitor, problem.lowest_bits());
    let rung = f.rung(bits);
    let starts = aberth::starts(rung.polygon(), f.degree(), Vec::new());
    let improve = |p: Vec<Wide>| aberth::in_floats(&p, &starts, 0, &|| monitor.should_stop());
    let Some(guesses) = rung.sketch().and_then(improve) else { return Outcome::Exhausted };

    let points = if f.is_real() { &guesses.upper_half() } else { &guesses.points };
    if let Some(roots) = newton_discs(f, points, guesses.shift, bits) {
        monitor.advance(f.degree(), bits);
        state.inventory.replace(roots);
        return Outcome::Exhausted;
    } else if monitor.should_stop() {
        return Outcome::Exhausted;
    }
    let points: Vec<Wide> = guesses.wide().collect();
    let steps = f.newton_steps(&guesses.points, guesses.shift, bits);
    let is_resolved = |(z, step): &(&Wide, Magnitude)| step.mul_pow2(RESOLVED_BITS) < z.abs();
    let resolved = points.iter().zip(steps).filter(is_resolved).count();
    state.evidence.measured(f64::MANTISSA_DIGITS, resolved as f64 / f.degree() as f64);
    state.evidence.starts = Some(Starts { points, fit_the_roots: false });
    Outcome::Exhausted
}
