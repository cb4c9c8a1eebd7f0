//! Only the real line: for a region on it, or for all roots if they may all be real.

use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Scope, State, Strategy, costs, in_steps,
};
use crate::region::Region;
use crate::runtime::budget::Budget;
use crate::search::line::{LineSearch, Step};

/// With inexact coefficients, roots that are not separated at this many bits are left to become a
/// cluster.
const CLUSTER_BITS: i64 = 1 << 12;

/// A search that has outrun its budget has mostly met clusters, which cost it far more than the others.
const STALLED_FAVOUR: f64 = 0.25;

#[derive(Default)]
pub(super) struct RealLine {
    paused: Option<LineSearch>,
    has_stalled: bool,
}

/// The region, if a census of it answers the question.
fn real_region<'a>(problem: &Problem<'a>) -> Option<&'a Region> {
    problem.region_to_search_alone().filter(|region| region.is_real())
}

/// Whether the region leaves many roots out.
fn is_selective(problem: &Problem) -> bool {
    let has_most = |region: &Region| region.is_real_line() && problem.may_fill_line();
    real_region(problem).is_some_and(|region| !has_most(region))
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
        (has_terms && state.missing() > 0 && suffices()).then_some(())?;
        let offer = match &self.paused {
            None => Offer::all_for(costs::expansion(problem) + costs::real_line(problem)),
            Some(search) if let Some((gaps, guard)) = search.crowded_gaps() => {
                Offer::all_for(costs::crowded_gaps(problem, gaps, guard))
            }
            Some(search) => {
                let found = search.proof().root_count() as f64 / problem.degree() as f64;
                let favour = if self.has_stalled { found.max(STALLED_FAVOUR) } else { 1.0 };
                Offer::all_for(costs::real_line(problem) * (1.0 - found)).favoured(favour)
            }
        };
        Some(offer.with_scope(if is_selective(problem) { Scope::Special } else { Scope::General }))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let first = if self.paused.is_none() { costs::expansion(problem) } else { 0.0 };
        in_steps(budget, first, || self.take_turn(problem, state, budget))
    }
}

impl RealLine {
    fn take_turn(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let (f, shared) = (&problem.ladder, problem.shared());
        if let Some(search) = &self.paused {
            f.rung(search.proof().bits());
        }
        let (meter, tolerance) = (&shared.journal.meter, problem.question.tolerance);
        let begin = || LineSearch::new(f, real_region(problem), tolerance, meter);
        let Some(mut search) = self.paused.take().or_else(begin) else { return Outcome::Exhausted };
        let is_exact = problem.f().exactness() == Exactness::Exact;
        shared.monitor.set_settled(search.proof().root_count());
        let priced_guard = search.crowded_gaps().map_or(0, |(_, guard)| guard);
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
                // Each depth of the clusters has a price of its own.
                Step::Crowded(guard) if guard > priced_guard => break Outcome::Progress,
                _ if budget.is_spent() || shared.monitor.should_stop() => break Outcome::Stalled,
                _ => {}
            }
        };
        match search.proof().census() {
            Some(census) => state.inventory.adopt(census),
            None => state.inventory.add(search.proof().roots()),
        }
        self.paused = Some(search);
        self.has_stalled |= matches!(outcome, Outcome::Stalled);
        outcome
    }
}
