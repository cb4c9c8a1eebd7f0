//! Only the real line: for a region on it, or for all roots if they may all be real.

use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs, in_steps};
use crate::region::Region;
use crate::runtime::budget::Budget;
use crate::search::line::{LineSearch, Step};

/// With inexact coefficients, roots that are not separated at this many bits are left to become a
/// cluster.
const CLUSTER_BITS: i64 = 1 << 12;

#[derive(Default)]
pub(super) struct RealLine {
    paused: Option<LineSearch>,
}

/// The region, if a census of it answers the question.
fn real_region<'a>(problem: &Problem<'a>) -> Option<&'a Region> {
    problem.region_to_search_alone().filter(|region| region.is_real())
}

impl Strategy for RealLine {
    fn name(&self) -> &'static str {
        "descartes"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let has_terms = problem.f().is_real() && problem.f().has_coefficients();
        let suffices = || real_region(problem).is_some() || problem.may_be_real_rooted();
        let cost = || match &self.paused {
            None => costs::expansion(problem) + costs::real_line(problem),
            Some(search) => {
                costs::real_line(problem)
                    * (1.0 - search.proof().root_count() as f64 / problem.degree() as f64)
            }
        };
        (has_terms && state.missing() > 0 && suffices()).then(|| Offer::all_for(cost()))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let first = if self.paused.is_none() { costs::expansion(problem) } else { 0.0 };
        in_steps(budget, first, || self.take_turn(problem, state, budget))
    }
}

impl RealLine {
    fn take_turn(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let (f, shared) = (&problem.ladder, problem.shared());
        let (meter, tolerance) = (&shared.journal.meter, problem.question.tolerance);
        let begin = || LineSearch::new(f, real_region(problem), tolerance, meter);
        let Some(mut search) = self.paused.take().or_else(begin) else { return Outcome::Exhausted };
        let is_exact = problem.f().exactness() == Exactness::Exact;
        shared.monitor.set_settled(search.proof().root_count());
        // Each step settles an octave, or raises a precision that has a cap.
        let outcome = loop {
            let before = search.proof().root_count();
            let step = search.step(f, meter);
            shared.monitor.advance(search.proof().root_count() - before, search.proof().bits());
            match step {
                Step::Finished | Step::Failed => break Outcome::Exhausted,
                Step::Crowded(bits) if !is_exact && bits > CLUSTER_BITS => {
                    break Outcome::Exhausted;
                }
                Step::Crowded(_) if state.may_split(problem) && !state.evidence.is_hard() => {
                    state.evidence.suspects_multiple_root = true;
                    break Outcome::Progress;
                }
                _ if budget.is_spent() || shared.monitor.should_stop() => break Outcome::Stalled,
                _ => {}
            }
        };
        match search.proof().census() {
            Some(census) => state.inventory.adopt(census),
            None => state.inventory.add(search.proof().roots()),
        }
        self.paused = Some(search);
        outcome
    }
}
