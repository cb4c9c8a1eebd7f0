//! Aberth's iteration on a black box or a recurrence, started from the roots of an earlier term.

use num_complex::Complex64;

use crate::ball::Wide;
use crate::certify::newton_discs;
use crate::plan::Method;
use crate::plan::ladder::Ladder;
use crate::plan::planner::{Offer, Outcome, Problem, Role, Starts, State, Strategy, costs};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::search::aberth::by_values;
use crate::search::cauchy::{Cauchy, points_on};

/// Up to this degree, starts on circles are good enough.
const COARSEST_DEGREE: usize = 24;

#[derive(Default)]
pub(super) struct Recurrence {
    /// The points that a turn had reached when its budget ran out.
    paused: Option<Vec<Complex64>>,
}

impl Strategy for Recurrence {
    fn name(&self) -> &'static str {
        "recurrence"
    }

    fn role(&self, method: Method) -> Role {
        if [Method::Auto, Method::Aberth].contains(&method) { Role::Chosen } else { Role::Fallback }
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        (problem.is_procedure() && state.missing() > 0)
            .then(|| Offer::all_for(costs::recurrence(problem)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let (f, bits) = (&problem.ladder, problem.lowest_bits());
        let starts = match self.paused.take().map_or_else(|| starts(f, budget), Ok) {
            // The roots of the earlier terms are not ready, so the next turn starts again.
            _ if budget.is_spent() => return Outcome::Stalled,
            Ok(mut points) => {
                if !improve(f, &mut points, by_values::FINE_STEP, budget) {
                    self.paused = Some(points);
                    return Outcome::Stalled;
                }
                if let Some(roots) = newton_discs(f, &points, 0, bits) {
                    problem.shared().monitor.advance(f.degree(), bits);
                    state.inventory.replace(roots);
                }
                points.into_iter().map(|z| Wide::new(z, 0)).collect()
            }
            Err(starts) => starts,
        };
        state.evidence.starts = Some(Starts { points: starts, fit_the_roots: true });
        state.evidence.has_open_search = true;
        Outcome::Exhausted
    }
}

/// Floats to start the iteration on `f` from; or else wide starts, if they leave the range of `f64`.
fn starts(f: &Ladder, budget: Budget) -> Result<Vec<Complex64>, Vec<Wide>> {
    // The degree falls by a third or more at each level.
    let coarser = (f.degree() > COARSEST_DEGREE).then(|| f.f.coarser()).flatten();
    let coarse = coarser.and_then(|g| {
        let g = Ladder::new(Some(g.without_zero_roots().1).filter(|g| g.degree() > 1)?, f.shared);
        let mut points = starts(&g, budget).ok()?;
        improve(&g, &mut points, by_values::ROUGH_STEP, budget);
        Some(points)
    });
    match coarse {
        Some(coarse) => Ok(by_values::multiply(&coarse, f.degree())),
        None => {
            let starts = points_on(&Cauchy::new(f, f.shared.monitor).circles());
            by_values::as_floats(&starts).ok_or(starts)
        }
    }
}

/// Iterates until the steps are below `last_step`. Returns `false` if the `budget` ran out first.
fn improve(f: &Ladder, points: &mut [Complex64], last_step: f64, budget: Budget) -> bool {
    let may_sweep = |moving: usize| {
        budget.charge(moving as f64 * costs::RECURRENCE_SUM);
        !budget.is_spent() && !f.shared.monitor.should_stop()
    };
    by_values::iterate(f, points, last_step, &may_sweep) || !budget.is_spent()
}
