//! Subdivision, of the whole plane or of a region. It needs only values of f.

use crate::ball::{Disc, Magnitude, Wide};
use crate::certify::{Census, Ledger};
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, Scope, State, Strategy, costs};
use crate::region::Side;
use crate::runtime::budget::Budget;
use crate::search::cauchy::{Cauchy, points_on};
use crate::search::subdivision::{self, Ending, Exclusion};

/// An estimate of how the roots are distributed, and a radius that is probably above all their moduli.
fn spread(problem: &Problem) -> (Vec<Wide>, Magnitude) {
    let circles = Cauchy::new(&problem.ladder, problem.shared().monitor).circles();
    (points_on(&circles), Magnitude::from_log2(circles.last().map_or(0.0, |last| last.0) + 1.0))
}

/// Finds all roots with the heuristic exclusion test, and repeats with the rigorous test if some
/// were lost.
#[derive(Default)]
pub(super) struct Subdivision {
    is_sure: bool,
}

impl Strategy for Subdivision {
    fn name(&self) -> &'static str {
        "subdivision"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Subdivision], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        (state.missing() > 0)
            .then(|| Offer::all_for(costs::subdivision(problem, problem.degree() as f64)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        problem.shared().monitor.set_settled(0);
        let exclusion = if self.is_sure { Exclusion::Rigorous } else { Exclusion::Heuristic };
        let request = state.by_values(problem, budget);
        let (roots, ending) =
            subdivision::search(&request, spread(problem).1, None, exclusion, budget);
        state.inventory.add(roots);
        state.evidence.has_open_search = true;
        state.evidence.suspects_multiple_root |= ending == Ending::AtCluster;
        match ending {
            Ending::AtCluster | Ending::OutOfBudget => Outcome::Stalled,
            Ending::Finished if !std::mem::replace(&mut self.is_sure, true) => Outcome::Progress,
            Ending::Finished | Ending::Stuck => Outcome::Exhausted,
        }
    }
}

/// The roots in a region that holds few of them.
#[derive(Default)]
pub(super) struct RegionSubdivision;

impl Strategy for RegionSubdivision {
    fn name(&self) -> &'static str {
        "region-subdivision"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Subdivision], method)
    }

    /// The search looks at the region first, and declines at once if it holds too many roots.
    fn offer(&self, problem: &Problem, _: &State) -> Option<Offer> {
        let roots = problem.degree() as f64 / costs::SUBDIVISION_PROOF as f64;
        problem
            .region_to_search_alone()
            .map(|_| Offer::all_for(costs::subdivision(problem, roots)).with_scope(Scope::Special))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let Some(region) = problem.region_to_search_alone() else { return Outcome::Exhausted };
        let (points, radius) = spread(problem);
        let is_in = |z: &&Wide| region.side(&Disc::from(z.to_point())) != Side::Outside;
        if costs::SUBDIVISION_PROOF * points.iter().filter(is_in).count() > problem.degree() {
            return Outcome::Exhausted;
        }
        let request = state.by_values(problem, budget);
        let (roots, ending) =
            subdivision::search(&request, radius, Some(region), Exclusion::Heuristic, budget);
        state.evidence.suspects_multiple_root |= ending == Ending::AtCluster;
        if matches!(ending, Ending::AtCluster | Ending::OutOfBudget) {
            return Outcome::Stalled;
        }
        let (ledger, monitor) = (Ledger::with_conjugates(roots, problem.real()), request.monitor);
        let all = subdivision::outer_radius(radius, problem.degree());
        let prove =
            || Census::by_squares(request.f, ledger, region, all, &|| monitor.should_stop());
        if let Some(census) = (ending == Ending::Finished).then(prove).flatten() {
            state.inventory.adopt(census);
        }
        Outcome::Exhausted
    }
}
