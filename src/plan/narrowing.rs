//! Making the discs of isolated roots narrower, which several strategies need.

use super::ladder::Shared;
use super::planner::{Outcome, Planner, Problem, State, costs};
use super::strategies::{REFINEMENTS, matrix};
use crate::ball::Magnitude;
use crate::certify::{Inventory, Root};
use crate::number::Exactness;
use crate::runtime::budget::{Budget, Cost};
use crate::search::refine::{Request, bits_below, refine};

/// The precision that a set of roots needs is judged from this many of them.
const SAMPLES: usize = 32;

/// Bits beyond the loss that the samples show.
const GUARD_BITS: i64 = 4;

/// Narrows the `chosen` roots of one factor to the `tolerance`, by the cheapest method.
pub(crate) fn narrow(
    problem: &Problem,
    inventory: &mut Inventory,
    tolerance: Magnitude,
    chosen: &dyn Fn(&Root) -> bool,
) {
    let mut state = State::new(inventory, tolerance).choosing(chosen);
    if !state.is_narrow(problem) {
        let makers = if problem.f().is_determinant() { matrix::REFINEMENTS } else { REFINEMENTS };
        let mut planner = Planner::new(makers, problem.question.method);
        let budget = problem.shared().journal.meter.unlimited();
        planner.run(problem, &mut state, State::is_narrow, budget);
    }
}

/// Narrows the `chosen` roots to the `tolerance`, or until the `budget` is spent.
pub(super) fn by_newton(
    problem: &Problem,
    inventory: &mut Inventory,
    tolerance: Magnitude,
    chosen: &dyn Fn(&Root) -> bool,
    budget: Budget,
) {
    let Shared { monitor, refinement, .. } = problem.shared();
    let exact = problem.f().exactness() == Exactness::Exact;
    let (f, budget) = (&problem.ladder, Some(budget));
    let request = Request { exact, f, power: 1, tolerance, refinement, monitor, budget };
    inventory.narrow(|roots| refine(&request, roots.iter_mut().filter(|root| chosen(root))));
}

/// An estimate of the precision needed to finish refining the wide roots. They lose as many bits as
/// they did at the precision at which they were found. The length of a centre shows that precision,
/// unless the secular iteration found the root.
pub(super) fn needed_bits(problem: &Problem, state: &State) -> Option<u32> {
    let of_root = |root: &Root| {
        let present = (root.centre().bits() as i64).max(problem.lowest_bits().into());
        let accuracy = bits_below(root.centre().top(), root.radius()).clamp(0, present);
        present - accuracy - state.tolerance.parts().1 + GUARD_BITS
    };
    let step = state.inventory.ledger().roots().len().div_ceil(SAMPLES).max(1);
    let most = state.wide(problem).step_by(step).map(of_root).max()?;
    let most = most.max(problem.cancelled_bits as i64 - state.tolerance.parts().1);
    Some(most.clamp(0, u32::MAX.into()) as u32)
}

/// What Newton's iteration would take to finish the wide roots.
pub(super) fn newton_cost(problem: &Problem, state: &State) -> Option<Cost> {
    Some(costs::newton(problem, state.wide(problem).count(), needed_bits(problem, state)?))
}

/// One turn of Newton's iteration on the wide roots.
pub(super) fn newton_turn(problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
    state.report_narrow(problem);
    by_newton(problem, state.inventory, state.tolerance, &state.chooses(problem), budget);
    if budget.is_spent() { Outcome::Stalled } else { Outcome::Final }
}
