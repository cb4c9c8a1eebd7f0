//! More digits for many roots at once: their sectors, searched again on a higher rung.

use super::newton::precisions;
use crate::budget::Budget;
use crate::evaluator::Evaluator;
use crate::search::sectors::PolarBox;
use crate::solve::Method;
use crate::solve::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};

/// A caller who chose sectors gets them unless Newton's iteration is this many times faster.
const PREFERENCE: f64 = 1000.0;

#[derive(Default)]
pub(super) struct SectorDigits {
    /// The precision of the last turn.
    bits: u32,
}

impl SectorDigits {
    /// The better of two rungs: the one that finishes the roots, and the next one up, which saves
    /// Newton's iteration its first steps.
    fn best_rung(&self, problem: &Problem, state: &State) -> Option<(u32, Offer)> {
        let (f, wide) = (&problem.ladder, state.wide(problem).count());
        let [present, needed] = precisions(problem, state)?;
        let next = f.precision_above(present.max(self.bits))?;
        let offer = |bits: u32| {
            let cost = costs::sectors(problem, bits, wide as f64 / problem.degree() as f64);
            let share = costs::newton(problem, wide, bits) / costs::newton(problem, wide, needed);
            (bits, Offer { cost, share: share.min(1.0) })
        };
        let last = f.precision_for(needed);
        let rungs = [next, last].into_iter().filter(|&bits| bits > self.bits.max(present));
        rungs.map(offer).min_by(|a, b| a.1.price().total_cmp(&b.1.price()))
    }
}

impl Strategy for SectorDigits {
    fn name(&self) -> &'static str {
        "sectors"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto, Method::Sectors], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        if problem.ladder.is_uncertain() || problem.is_procedure() || problem.fills_segment() {
            return None;
        }
        let (_, offer) = self.best_rung(problem, state)?;
        let is_asked = problem.question.method == Method::Sectors;
        Some(Offer { cost: if is_asked { offer.cost / PREFERENCE } else { offer.cost }, ..offer })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        let Some((bits, _)) = self.best_rung(problem, state) else { return Outcome::Exhausted };
        let areas: Vec<_> = state.wide(problem).map(|root| PolarBox::at(root.centre())).collect();
        let request = problem.by_sectors(Some(&areas), state.tolerance);
        problem.shared().monitor.set_settled(0);
        let Some(found) = problem.ladder.search_sectors(&request, bits) else {
            return Outcome::Exhausted;
        };
        state.inventory.improve(found.roots);
        self.bits = bits;
        Outcome::Progress
    }
}
