//! Aberth's iteration for polynomials without coefficients: f′/f comes from the procedure, the sums
//! from a tree, and the starts from the roots of an earlier term of the recurrence.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::repulsion::{Field, fields};
use crate::ball::float::pow2;
use crate::ball::{Point, Wide};
use crate::poly::evaluator::Evaluator;
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;

/// A point has converged after a step this short, relative to its distance from the nearest other
/// point. One value is for roots that are to be proven, and the other for roots that only start the
/// next term.
pub(crate) const FINE_STEP: f64 = pow2(-20);
pub(crate) const ROUGH_STEP: f64 = pow2(-5);

const TASK_POINTS: usize = 256;

/// Squares of differences of such points neither overflow nor vanish.
fn is_moderate(z: Complex64) -> bool {
    (pow2(-300)..pow2(300)).contains(&z.l1_norm())
}

/// The points as plain floats, if all of them fit.
pub(crate) fn as_floats(points: &[Wide]) -> Option<Vec<Complex64>> {
    points.iter().map(|point| Some(point.to_complex(0)).filter(|&z| is_moderate(z))).collect()
}

/// Improves `points`, one for each root of `f`, until their steps are below `last_step`.
/// Before each sweep, `may_sweep` is told how many still move. Returns `false` if it refused.
pub(crate) fn iterate(
    f: &dyn Evaluator,
    points: &mut [Complex64],
    last_step: f64,
    may_sweep: &dyn Fn(usize) -> bool,
) -> bool {
    let bits = f.precision_for(0);
    let mut active: Vec<usize> = (0..points.len()).collect();
    // From poor starts, the points approach the roots by about one spacing in each sweep.
    for _ in 0..100 + points.len() {
        if active.is_empty() {
            break;
        } else if !may_sweep(active.len()) {
            return false;
        }
        let exact: Vec<Point> =
            active.iter().map(|&index| Wide::new(points[index], 0).to_point()).collect();
        let jets = f.jets(&exact, bits);
        let Some(fields) = attempt(|| fields(points, &active)) else { return false };
        let moves = parallel::tabulate(active.len(), TASK_POINTS, |row| {
            let (z, jet) = (points[active[row]], &jets[row]);
            if jet.value.abs_lower().is_zero() {
                return (z, true);
            }
            let field = fields[row];
            let ratio = Wide::from_point(&jet.slope.centre) / Wide::from_point(&jet.value.centre);
            let step = (ratio - Wide::new(field.repulsion, 0)).recip().to_complex(0);
            let short = (last_step * field.to_nearest.l1_norm()).max(pow2(-51) * z.l1_norm());
            if is_moderate(z - step) { (z - step, step.l1_norm() <= short) } else { (z, true) }
        });
        for (&index, &(z, _)) in active.iter().zip(&moves) {
            points[index] = z;
        }
        let mut moves = moves.iter();
        active.retain(|_| moves.next().is_some_and(|(_, settled)| !settled));
    }
    true
}

/// `count` points, in small groups around the `coarse` ones.
pub(crate) fn multiply(coarse: &[Complex64], count: usize) -> Vec<Complex64> {
    let fields = fields(coarse, &(0..coarse.len()).collect::<Vec<_>>());
    let group = |(index, (&z, field)): (usize, (&Complex64, Field))| {
        let first = |index: usize| (index as u64 * count as u64 / coarse.len() as u64) as usize;
        let size = first(index + 1) - first(index);
        // Offset the points nearly along the curve that the roots lie on, but break any symmetry.
        let arm = field.to_nearest * Complex64::from_polar(0.3, 0.4);
        let arm = if arm.l1_norm() > pow2(-45) * z.l1_norm() { arm } else { z * pow2(-45) };
        (0..size).map(move |k| z + arm * Complex64::cis(TAU * k as f64 / size as f64))
    };
    coarse.iter().zip(fields).enumerate().flat_map(group).collect()
}
