//! More digits root by root, by Newton's iteration.

use crate::ball::Magnitude;
use crate::certify::{Inventory, Root};
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::ladder::Shared;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::runtime::budget::Budget;
use crate::search::refine::{Request, bits_below, refine};

/// The precision that a set of roots needs is judged from this many of them.
const SAMPLES: usize = 32;

/// Bits beyond the loss that the samples show.
const GUARD_BITS: i64 = 4;

#[derive(Default)]
pub(super) struct Newton;

impl Strategy for Newton {
    fn name(&self) -> &'static str {
        "newton"
    }

    fn role(&self, _: Method) -> Role {
        Role::Chosen
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let needed = needed_bits(problem, state)?;
        Some(Offer::all_for(costs::newton(problem, state.wide(problem).count(), needed)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        state.report_narrow(problem);
        narrow(problem, state.inventory, state.tolerance, &state.chooses(problem));
        Outcome::Final
    }
}

/// Narrows the `chosen` roots to the `tolerance`.
pub(super) fn narrow(
    problem: &Problem,
    inventory: &mut Inventory,
    tolerance: Magnitude,
    chosen: &dyn Fn(&Root) -> bool,
) {
    let Shared { monitor, refinement, .. } = problem.shared();
    let exact = problem.f().exactness() == Exactness::Exact;
    let request = Request { exact, f: &problem.ladder, power: 1, tolerance, refinement, monitor };
    inventory.narrow(|roots| refine(&request, roots.iter_mut().filter(|root| chosen(root))));
}

/// About the precision that would finish the wide roots. They lose as many bits as they did at the
/// precision that they were found with, which their centres show unless the secular iteration found them.
pub(super) fn needed_bits(problem: &Problem, state: &State) -> Option<u32> {
    let of_root = |root: &Root| {
        let present = (root.centre().bits() as i64).max(problem.lowest_bits().into());
        let accuracy = bits_below(root.centre().top(), root.radius()).clamp(0, present);
        present - accuracy - state.tolerance.parts().1 + GUARD_BITS
    };
    let step = state.inventory.ledger().roots().len().div_ceil(SAMPLES).max(1);
    let most = state.wide(problem).step_by(step).map(of_root).max()?;
    let most = most.max(problem.seen_loss() as i64 - state.tolerance.parts().1);
    Some(most.clamp(0, u32::MAX.into()) as u32)
}
