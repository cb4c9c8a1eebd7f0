//! Only the sectors that meet the region, with a proof that they hold no other root.

use crate::plan::Method;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Scope, State, Strategy, costs, in_one_step,
};
use crate::runtime::budget::{Budget, Cost};

#[derive(Default)]
pub(super) struct RegionSectors;

fn cost(problem: &Problem) -> Cost {
    costs::expansion(problem) + costs::sectors(problem, problem.lowest_bits(), 0.0)
}

impl Strategy for RegionSectors {
    fn name(&self) -> &'static str {
        "region-sectors"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto, Method::Sectors], method)
    }

    /// The search looks at the region first, and declines at once if it meets too many sectors.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let region = problem
            .region_to_search_alone()
            .filter(|_| !state.evidence.is_hard() && problem.f().has_coefficients())?;
        // It proves all of the region or nothing.
        (!(region.is_real() && problem.cancels_on_line())).then_some(())?;
        Some(
            Offer::new(cost(problem), state.share_at(problem, problem.lowest_bits()))
                .with_scope(Scope::Special),
        )
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, cost(problem), || {
            let request = problem.by_sectors(None, problem.question.tolerance);
            let search = |region| problem.ladder.rung(0).search_region(region, &request);
            if let Some(census) = problem.region_to_search_alone().and_then(search) {
                state.inventory.adopt(census);
            }
            Outcome::Exhausted
        })
    }
}
