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
pub(super) struct Recurrence;

impl Strategy for Recurrence {
    fn name(&self) -> &'static str {
        "aberth"
    }

    fn role(&self, method: Method) -> Role {
        if [Method::Auto, Method::Aberth].contains(&method) { Role::Chosen } else { Role::Fallback }
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        (problem.is_procedure() && state.missing() > 0)
            .then(|| Offer::all_for(costs::recurrence(problem)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, _: Budget) -> Outcome {
        let (f, bits) = (&problem.ladder, problem.lowest_bits());
        let starts = match approximate(f, by_values::FINE_STEP) {
            Ok(points) => {
                if let Some(roots) = newton_discs(f, &points, 0, bits) {
                    problem.shared().monitor.advance(f.degree(), bits);
                    state.inventory.replace(roots);
                }
                points.into_iter().map(|z| Wide::new(z, 0)).collect()
            }
            Err(starts) => starts,
        };
        state.starts = Some(Starts { points: starts, fit_the_roots: true });
        state.tried.get_or_insert((bits, 1.0));
        Outcome::Exhausted
    }
}

/// Floats near the roots of `f`; or else mere starts, if they leave the range of `f64`.
fn approximate(f: &Ladder, last_step: f64) -> Result<Vec<Complex64>, Vec<Wide>> {
    let monitor = f.shared.monitor;
    // The degree falls by a third or more at each level.
    let coarser = (f.degree() > COARSEST_DEGREE).then(|| f.f.coarser()).flatten();
    let coarse = coarser.and_then(|g| {
        let g = Some(g.without_zero_roots().1).filter(|g| g.degree() > 1)?;
        approximate(&Ladder::new(g, f.shared), by_values::ROUGH_STEP).ok()
    });
    let mut points = match coarse {
        Some(coarse) => by_values::multiply(&coarse, f.degree()),
        None => {
            let starts = points_on(&Cauchy::new(f, monitor).circles());
            by_values::as_floats(&starts).ok_or(starts)?
        }
    };
    by_values::iterate(f, &mut points, last_step, monitor);
    Ok(points)
}
