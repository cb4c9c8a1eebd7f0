//! The search that all changes of variable share. The transformed polynomial, called the image,
//! gets its own planner, which works within the budget of a turn and resumes in the next.

use super::narrowing::narrow;
use super::planner::{
    Ending, Evidence, Origin, Outcome, Planner, Problem, Question, State, Wanted,
};
use crate::ball::Magnitude;
use crate::certify::Image;
use crate::number::Exactness;
use crate::runtime::budget::{Budget, Cost};
use crate::runtime::monitor::attempt;

/// Mapping a disc back widens it by less than this many bits, except for roots near zero.
const RETURN_BITS: i64 = 2;

/// A root at an end of a segment is double on the circle. It stays a cluster at this many bits, and
/// is left to the other strategies.
const CIRCLE_CLUSTER_BITS: i64 = 30;

struct ImageSearch {
    image: Image,
    origin: Origin,
    planner: Planner,
    evidence: Evidence,
}

impl ImageSearch {
    fn new(problem: &Problem, state: &State, image: Image, origin: Origin) -> Self {
        let evidence = Evidence { is_square_free: !state.may_split(problem), ..Default::default() };
        Self { image, origin, planner: problem.planner(), evidence }
    }

    /// Searches the image within the `budget`, and records the resulting roots of f.
    fn take_turn(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let (shared, method) = (problem.shared(), problem.shared().journal.method());
        let ending = self.search(problem, budget);
        shared.journal.begin(method);
        problem.ladder.rung(0);
        if let Ending::Split(_) = ending {
            // The factors of f are wanted, not those of its image.
            return state.split(problem).map_or(Outcome::Exhausted, Outcome::Split);
        }
        state.evidence.is_square_free |=
            self.evidence.is_square_free && self.image.shows_multiple_roots();
        let mut roots = attempt(|| self.image.roots_of_source()).unwrap_or_default();
        if !problem.f().has_tolerances() {
            // A cluster that the way back has left too wide cannot be narrowed, so it is searched anew.
            // So is any that the written form may part where a list has run out of bits.
            let (f, Question { clusters, tolerance, .. }) = (problem.f(), problem.question);
            let may_part = !clusters
                && f.exactness() == Exactness::Exact
                && f.prefers_own_form()
                && !self.image.polynomial().prefers_own_form();
            roots.retain(|root| !root.is_cluster() || (!may_part && root.is_narrow(tolerance)));
        }
        state.inventory.add(roots);
        let count = state.inventory.ledger().count();
        shared.monitor.set_settled(count);
        if self.evidence.is_hard() || matches!(ending, Ending::Finished) {
            // Roots that this precision cannot resolve in the image cannot be resolved in f either.
            let share = count as f64 / problem.degree() as f64;
            if state.evidence.resolution.is_none() {
                state.evidence.measured(problem.lowest_bits(), share);
            }
        }
        match ending {
            Ending::OutOfBudget(next) => Outcome::Needs(next),
            _ => Outcome::Exhausted,
        }
    }

    fn search(&mut self, problem: &Problem, budget: Budget) -> Ending {
        let mut inner = problem.image(self.image.polynomial(), self.origin);
        if self.origin == Origin::Circle {
            inner.question.tolerance = Magnitude::pow2(-CIRCLE_CLUSTER_BITS);
            inner.question.clusters = true;
        }
        let mut state = State::new(self.image.inventory(), inner.question.tolerance);
        state.evidence = std::mem::take(&mut self.evidence);
        let ending = self.planner.run(&inner, &mut state, State::is_isolated, budget);
        self.evidence = state.evidence;

        // Refinement is cheaper on the image. It is not part of the search, so the budget does not
        // limit it.
        let wants_all =
            problem.question.wanted == Wanted::Roots && problem.question.region.is_none();
        if wants_all && matches!(ending, Ending::Finished) {
            inner.cancelled_bits = self.evidence.cancelled_bits;
            let tolerance = problem.question.tolerance.mul_pow2(-RETURN_BITS);
            narrow(&inner, self.image.inventory(), tolerance, &|_| true);
        }
        ending
    }
}

/// A strategy's search of its image, which is made in the first turn.
#[derive(Default)]
pub(super) struct Substitution(Option<ImageSearch>);

impl Substitution {
    pub(super) fn has_begun(&self) -> bool {
        self.0.is_some()
    }

    /// Takes a turn. The first one starts with `make`, a single step of this `cost`.
    pub(super) fn run(
        &mut self,
        (problem, state, budget): (&Problem, &mut State, Budget),
        origin: Origin,
        cost: Cost,
        make: impl FnOnce() -> Option<Image>,
    ) -> Outcome {
        if !self.has_begun() {
            let Some(image) = budget.spend(cost, make) else { return Outcome::Needs(cost) };
            self.0 = image.map(|image| ImageSearch::new(problem, state, image, origin));
        }
        self.0
            .as_mut()
            .map_or(Outcome::Exhausted, |search| search.take_turn(problem, state, budget))
    }
}
