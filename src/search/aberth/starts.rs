//! Starting points on the circles of the Newton polygon.

use std::f64::consts::TAU;

use crate::ball::Wide;
use crate::piecewise::NewtonPolygon;
use crate::runtime::sorting::Sorting;

/// Keeps starts off the axes, which they could not leave if the polynomial is symmetric.
const PHASE: f64 = 0.7;

/// A start for each of the `degree` roots that is not among those with the given log₂ moduli.
/// Without a polygon they lie on the unit circle.
pub(crate) fn starts(
    polygon: Option<&NewtonPolygon>,
    degree: usize,
    mut known: Vec<f64>,
) -> Vec<Wide> {
    known.order_by(f64::total_cmp);
    let missing = degree - known.len();

    // Below the outer end of an edge, the polygon predicts more roots than are known. That deficit
    // can only grow with the radius; where it seems to shrink, the polygon was too coarse.
    let edges: Vec<_> = polygon.into_iter().flat_map(NewtonPolygon::edges).collect();
    let mut promised = degree - edges.iter().map(|edge| edge.count).sum::<usize>();
    let mut shortfalls = Vec::with_capacity(edges.len());
    for (index, edge) in edges.iter().enumerate() {
        promised += edge.count;
        let boundary = edges
            .get(index + 1)
            .map_or(f64::INFINITY, |next| edge.log_radius.midpoint(next.log_radius));
        shortfalls.push(
            promised.saturating_sub(known.partition_point(|&log_radius| log_radius <= boundary)),
        );
    }
    for index in (1..shortfalls.len()).rev() {
        shortfalls[index - 1] = shortfalls[index - 1].min(shortfalls[index]);
    }

    let mut points = Vec::with_capacity(missing);
    let circles = edges.iter().map(|edge| edge.log_radius).zip(shortfalls).chain([(0.0, missing)]);
    for (circle, (log_radius, shortfall)) in circles.enumerate() {
        let count = shortfall.min(missing) - points.len();
        if count == 0 {
            continue;
        }
        // The golden angle keeps neighbouring circles from lining up.
        let phase = PHASE + 2.4 * circle as f64;
        let turn = if count > 1 { Wide::polar(0.0, TAU / count as f64) } else { Wide::ONE };
        points.extend(
            std::iter::successors(Some(Wide::polar(log_radius, phase)), |&z| Some(z * turn))
                .take(count),
        );
    }
    points
}
