//! Aberth's iteration on a black box or a recurrence, started from the roots of an earlier term.

use std::iter::successors;

use num_complex::Complex64;

use crate::ball::Wide;
use crate::certify::{NewtonDiscs, Root};
use crate::plan::Method;
use crate::plan::ladder::{Ladder, Shared};
use crate::plan::planner::{Offer, Outcome, Problem, Role, Starts, State, Strategy, costs};
use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::search::aberth::by_values;
use crate::search::cauchy::{Cauchy, points_on};

/// Up to this degree, starts on circles are good enough.
const COARSEST_DEGREE: usize = 24;

/// An early term has at most this degree, and at most that of f over the divisor.
const EARLY_DEGREE: usize = 256;
const EARLY_DIVISOR: usize = 16;

/// Points that doubles cannot prove take this many of Newton's steps on each of so many higher rungs.
const STEPS_PER_RUNG: usize = 3;
const HIGHER_RUNGS: usize = 3;

/// If more than one point in this many fails, the search has not told the roots apart.
const MOST_OPEN: usize = 4;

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
                if let Some(roots) = prove(f, &points, bits) {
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

/// The proof needs a point to be nearer to its root than to the next by a factor of the degree. Where
/// doubles only tell the roots apart, the point gets more bits.
fn prove(f: &Ladder, points: &[Complex64], bits: u32) -> Option<Vec<Root>> {
    let mut proof = NewtonDiscs::new(f, points, 0, bits)?;
    let mut open = proof.open();
    let rungs = successors(f.precision_above(bits), |&bits| f.precision_above(bits));
    for bits in rungs.take(HIGHER_RUNGS).flat_map(|bits| [bits; STEPS_PER_RUNG]) {
        if open.is_empty()
            || open.len() > points.len() / MOST_OPEN
            || f.shared.monitor.should_stop()
        {
            break;
        }
        open = proof.retry(open, bits);
    }
    proof.into_roots()
}

/// Roughly the roots of an early term of `f`, which cost little beside its own. There may be none.
pub(super) fn early_roots(f: &Ladder, budget: Budget) -> Vec<Complex64> {
    let degree = (f.degree() / EARLY_DIVISOR).min(EARLY_DEGREE);
    let early = successors(f.f.coarser(), Polynomial::coarser).find(|g| g.degree() <= degree);
    early.and_then(|g| rough_roots(&g, f.shared, budget)).unwrap_or_default()
}

fn rough_roots(f: &Polynomial, shared: Shared, budget: Budget) -> Option<Vec<Complex64>> {
    let f = Ladder::new(Some(f.without_zero_roots().1).filter(|f| f.degree() > 1)?, shared);
    let mut points = starts(&f, budget).ok()?;
    improve(&f, &mut points, by_values::ROUGH_STEP, budget);
    Some(points)
}

/// Floats to start the iteration on `f` from; or else wide starts, if they leave the range of `f64`.
fn starts(f: &Ladder, budget: Budget) -> Result<Vec<Complex64>, Vec<Wide>> {
    // The degree falls by a third or more at each level.
    let coarser = (f.degree() > COARSEST_DEGREE).then(|| f.f.coarser()).flatten();
    match coarser.and_then(|g| rough_roots(&g, f.shared, budget)) {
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
