//! Searches the unresolved part of the plane by rings and sectors. Each turn tries one precision.

use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs, in_one_step};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::{Budget, Cost};
use crate::search::sectors::Request;

/// If this many precisions in a row find no new root, more precision will not help.
const MAX_IDLE_RUNGS: i32 = 2;

/// A sketch sees through about this many bits of cancellation, and each further run of them takes more zooms.
const ZOOM_BITS: f64 = 100.0;

#[derive(Default)]
pub(super) struct Sectors {
    idle_rungs: i32,
    /// About how many of the missing roots the last rung saw in tight clusters.
    clustered: usize,
}

fn next_rung(problem: &Problem, state: &State) -> Option<u32> {
    let ladder = &problem.ladder;
    match state.insufficient_bits(problem) {
        None => Some(problem.lowest_bits()),
        Some(_) if ladder.is_uncertain() => None,
        Some(bits) => {
            Some(ladder.precision_above(bits)?.max(ladder.precision_for(state.evidence.least_bits)))
        }
    }
}

impl Strategy for Sectors {
    fn name(&self) -> &'static str {
        "sectors"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto, Method::Sectors], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        if !problem.f().has_coefficients() || state.missing() == 0 || state.evidence.is_listed {
            return None;
        }
        let bits = next_rung(problem, state)?;
        let share =
            state.share_at(problem, bits) * costs::SECTORS_IDLE_DISCOUNT.powi(self.idle_rungs);
        let clustered = (self.clustered as f64 / state.missing() as f64).min(1.0);
        let share = share.max(costs::SECTORS_SEPARATION_CHANCE * clustered);
        Some(Offer::new(self.cost(problem, state, bits), share))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let Some(bits) = next_rung(problem, state) else { return Outcome::Exhausted };
        let zoom_work = budget.left() / costs::zoom(problem, bits);
        in_one_step(budget, self.cost(problem, state, bits), || {
            self.search(problem, state, bits, zoom_work)
        })
    }
}

impl Sectors {
    fn cost(&self, problem: &Problem, state: &State, bits: u32) -> Cost {
        if !state.evidence.is_hard() {
            return costs::expansion(problem) + costs::sectors(problem, bits, 1.0);
        }
        let open = state.missing() as f64 / problem.degree() as f64;
        let share = match state.evidence.open_areas {
            None => costs::SECTORS_REOPENED,
            Some(_) => costs::SECTORS_OPEN_RINGS + costs::SECTORS_REOPENED * open,
        };
        let zooms = costs::zooms(problem, bits, state.missing().saturating_sub(self.clustered));
        costs::sectors(problem, bits, share)
            + zooms * (1.0 + state.needed_bits(problem) / ZOOM_BITS)
    }

    fn search(
        &mut self,
        problem: &Problem,
        state: &mut State,
        bits: u32,
        zoom_work: f64,
    ) -> Outcome {
        let request =
            problem.by_sectors(state.evidence.open_areas.as_deref(), problem.question.tolerance);
        let Some(found) = problem.ladder.search_sectors(&Request { zoom_work, ..request }, bits)
        else {
            return Outcome::Exhausted;
        };
        let missing_before = state.missing();
        state.inventory.add(found.roots);
        let count = state.inventory.ledger().count();
        problem.shared().monitor.set_settled(count);

        // Roots that are missing though no sector is open could be anywhere.
        state.evidence.open_areas = Some(found.open).filter(|open| !open.is_empty());
        state.evidence.measured(bits, count as f64 / problem.degree() as f64);
        self.clustered = found.clustered;
        self.idle_rungs = if state.missing() < missing_before || 2 * self.clustered > missing_before
        {
            0
        } else {
            self.idle_rungs + 1
        };
        if self.idle_rungs < MAX_IDLE_RUNGS { Outcome::Progress } else { Outcome::Exhausted }
    }
}
