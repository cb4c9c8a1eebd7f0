//! Only the sectors that meet the region, with a proof that they hold no other root.

use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::runtime::budget::Budget;

#[derive(Default)]
pub(super) struct RegionSectors;

impl Strategy for RegionSectors {
    fn name(&self) -> &'static str {
        "sectors"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto, Method::Sectors], method)
    }

    /// The search looks at the region first, and declines at once if it meets too many sectors.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let region = problem
            .lone_region()
            .filter(|_| state.tried.is_none() && problem.f().has_coefficients())?;
        // It proves all of the region or nothing.
        (!(region.is_real() && problem.cancels_on_line())).then_some(())?;
        let bits = problem.lowest_bits();
        let cost = costs::expansion(problem) + costs::sectors(problem, bits, 0.0);
        Some(Offer { cost, share: state.share_at(problem, bits) })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        let request = problem.by_sectors(None, problem.question.tolerance);
        let search = |region| problem.ladder.rung(0).search_region(region, &request);
        if let Some(census) = problem.lone_region().and_then(search) {
            state.inventory.adopt(census);
        }
        Outcome::Exhausted
    }
}
