//! Rings and sectors, one rung at a turn, on the part of the plane that is still open.

use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;

/// A sector that is open on one rung is quartered often on the next, at this many times the cost.
const ZOOMING: f64 = 2.0;

/// A few open sectors lie in most rings, whose folds cost about this share of all sectors.
const OPEN_RINGS: f64 = 1.0 / 3.0;

/// After so many rungs in a row without a new root, precision is not what is lacking.
const MAX_IDLE_RUNGS: i32 = 2;

/// What each rung without a new root takes from the hopes for the next.
const IDLE_DISCOUNT: f64 = 1.0 / 16.0;

/// How likely twice the bits are to part a tight cluster.
const PARTING: f64 = 0.5;

#[derive(Default)]
pub(super) struct Sectors {
    idle_rungs: i32,
    /// About how many of the missing roots the last rung saw in tight clusters.
    clustered: usize,
}

fn next_rung(problem: &Problem, state: &State) -> Option<u32> {
    match state.tried {
        None => Some(problem.lowest_bits()),
        Some(_) if problem.ladder.is_uncertain() => None,
        Some((bits, _)) => {
            let ladder = &problem.ladder;
            Some(ladder.precision_above(bits)?.max(ladder.precision_for(state.least_bits)))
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
        if !problem.f().has_coefficients() || state.missing() == 0 {
            return None;
        }
        let bits = next_rung(problem, state)?;
        let open = state.missing() as f64 / problem.degree() as f64;
        let zooms = costs::zooms(problem, bits, state.missing().saturating_sub(self.clustered));
        let cost = match (state.tried, &state.open) {
            (None, _) => costs::expansion(problem) + costs::sectors(problem, bits, 1.0),
            (_, None) => costs::sectors(problem, bits, ZOOMING) + zooms,
            (_, Some(_)) => costs::sectors(problem, bits, OPEN_RINGS + ZOOMING * open) + zooms,
        };
        let share = state.share_at(problem, bits) * IDLE_DISCOUNT.powi(self.idle_rungs);
        let clusters = PARTING * (self.clustered as f64 / state.missing() as f64).min(1.0);
        Some(Offer { cost, share: share.max(clusters) })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        let Some(bits) = next_rung(problem, state) else { return Outcome::Exhausted };
        let request = problem.by_sectors(state.open.as_deref(), problem.question.tolerance);
        let Some(found) = problem.ladder.search_sectors(&request, bits) else {
            return Outcome::Exhausted;
        };
        let missing_before = state.missing();
        state.inventory.add(found.roots);
        let count = state.inventory.ledger().count();
        problem.shared().monitor.set_settled(count);

        // Roots that are missing though no sector is open could be anywhere.
        state.open = Some(found.open).filter(|open| !open.is_empty());
        state.tried = Some((bits, count as f64 / problem.degree() as f64));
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
