//! More digits for many roots at once, from tables of their rings at the final precision.

use crate::certify::Root;
use crate::plan::Method;
use crate::plan::narrowing::needed_bits;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs, in_one_step};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::{Budget, Cost};
use crate::search::sectors::Narrowing;

/// For a caller who chose sectors, a ring is left to Newton's iteration only if that is this many
/// times faster.
const PREFERENCE: f64 = 1000.0;

/// Bits beyond the need of the sampled roots, so that few others fall short.
const GUARD_BITS: u32 = 6;

#[derive(Default)]
pub(super) struct SectorDigits;

fn preference(problem: &Problem) -> f64 {
    if problem.question.method == Method::Sectors { PREFERENCE } else { 1.0 }
}

fn cost(problem: &Problem, state: &State) -> Option<Cost> {
    let share = state.wide(problem).count() as f64 / problem.degree() as f64;
    Some(costs::sector_digits(problem, needed_bits(problem, state)?, share))
}

impl Strategy for SectorDigits {
    fn name(&self) -> &'static str {
        "sector-digits"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto, Method::Sectors], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        if problem.ladder.is_uncertain() || problem.is_procedure() || problem.fills_segment() {
            return None;
        }
        cost(problem, state).map(Offer::all_for)
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, cost(problem, state).unwrap_or(0.0), || narrow(problem, state))
    }
}

fn narrow(problem: &Problem, state: &mut State) -> Outcome {
    let Some(needed) = needed_bits(problem, state) else { return Outcome::Exhausted };
    let (tolerance, monitor) = (state.tolerance, problem.shared().monitor);
    let request = Narrowing {
        tolerance,
        bits: needed.saturating_add(GUARD_BITS).min(problem.ladder.precision_for(needed)),
        rival_values: costs::NEWTON_VALUES * preference(problem),
        is_real: problem.f().is_real(),
        monitor,
    };
    let chooses = state.chooses(problem);
    let is_wide =
        |root: &Root| root.multiplicity() == 1 && !root.is_narrow(tolerance) && chooses(root);
    state.report_narrow(problem);
    state.inventory.narrow(|roots| {
        let wide = roots.iter_mut().filter(|root| is_wide(root));
        problem.ladder.narrow_by_sectors(wide.collect(), &request);
    });
    Outcome::Exhausted
}
