//! Splitting by circles, down to linear factors (Schönhage's method; Pan, appendices A and B).

use num_complex::Complex64;

use super::disc_map::DiscMap;
use super::isolated::Isolation;
use super::newton::cofactor;
use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall};
use crate::piecewise::{Edge, NewtonPolygon};
use crate::runtime::monitor::{Monitor, floats_are_standard};

/// Candidate centres, relative to the mean of the roots and in units of the largest distance from
/// it. All roots may be equally far from the mean, but then they are not from one of the other two
/// points.
const VIEWPOINTS: [Complex64; 3] =
    [Complex64::ZERO, Complex64::new(1.75, 0.5), Complex64::new(-0.5, 1.75)];

/// A corner of the Newton polygon indicates a gap in the moduli if the slope changes by this many
/// bits there.
const SHARP_CORNER: f64 = 6.0;

/// One ball for each root of f, found by splitting f over a circle and then both factors in turn.
///
/// Every split is proven, so f is its leading coefficient times Π (x − z) for some z in each ball.
/// `None` if a root is repeated or the precision runs out: each split costs bits in proportion to
/// its degree.
pub fn split_recursively<B: BallField>(
    f: &BallPolynomial<B>,
    bits: u32,
) -> Option<Vec<ComplexBall<B>>> {
    floats_are_standard().then_some(())?;
    split_until_linear(f, bits, &Monitor::default())
}

pub(super) fn split_until_linear<B: BallField>(
    f: &BallPolynomial<B>,
    bits: u32,
    monitor: &Monitor,
) -> Option<Vec<ComplexBall<B>>> {
    let mut roots = Vec::new();
    let mut pending = vec![(f.made_monic(bits), DiscMap::unit())];
    // Each factor stays in the variable of its circle, where a cluster is well conditioned.
    while let Some((factor, map)) = pending.pop() {
        match factor.degree() {
            0 => {}
            1 => roots.push(map.place(&factor.coefficient(0).neg(), bits)),
            _ => {
                let circle = splitting_circle(&factor, bits)?;
                let local = circle.enter(&factor, bits);
                let isolation = Isolation::prove(&local, bits, monitor)?;
                (1..factor.degree()).contains(&isolation.count).then_some(())?;
                let inside = isolation.factor(&local, bits, monitor)?;
                let centre = map.place(&circle.centre, bits);
                let map = DiscMap { centre, radius: map.radius.mul(&circle.radius, bits) };
                pending.extend([(cofactor(&local, &inside, bits), map.clone()), (inside, map)]);
            }
        }
    }
    roots.iter().all(|root| root.radius().is_finite()).then_some(roots)
}

/// A circle that seems to pass through a wide gap, with many roots on either side.
fn splitting_circle<B: BallField>(monic: &BallPolynomial<B>, bits: u32) -> Option<DiscMap<B>> {
    let degree = monic.degree();
    let mean = monic.mean_root(bits).without_radius();
    let centred = monic.taylor_shift(&mean, bits);
    let reach = moduli(&centred, bits)?.last()?.log_radius;
    let length =
        |log: f64| ComplexBall::from_f64((log - log.floor()).exp2()).mul_pow2(log.floor() as i64);

    let candidates = VIEWPOINTS.iter().filter_map(|&viewpoint| {
        let offset = length(reach).mul(&viewpoint.into(), bits).without_radius();
        let rings = moduli(&centred.taylor_shift(&offset, bits), bits)?;
        let gaps =
            rings.array_windows().filter(|[inner, _]| inner.is_sharp).map(|[inner, outer]| {
                let width = (outer.log_radius - inner.log_radius).min(2.0);
                let merit = width * inner.within.min(degree - inner.within) as f64;
                (merit, outer.log_radius - width / 2.0)
            });
        let (merit, log_radius) = gaps.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((
            merit,
            DiscMap {
                centre: mean.add(&offset, bits).without_radius(),
                radius: length(log_radius),
            },
        ))
    });
    Some(candidates.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// Some roots of about equal modulus.
struct Ring {
    log_radius: f64,
    /// How many roots are no farther out.
    within: usize,
    /// Whether the gap to the next ring is clear.
    is_sharp: bool,
}

/// Estimates from the Newton polygon, after enough squarings to tell apart moduli that differ by
/// 1/degree.
fn moduli<B: BallField>(f: &BallPolynomial<B>, bits: u32) -> Option<Vec<Ring>> {
    let squarings = (f.degree().ilog2() + 4).min(11);
    let squared = (0..squarings).fold(f.clone(), |f, _| f.graeffe(bits));
    let polygon = NewtonPolygon::new(squared.coefficients())?;
    let edges: Vec<_> = polygon.edges().collect();
    let mut within = *polygon.span().start();
    let ring = |(index, edge): (usize, &Edge)| {
        within += edge.count;
        let corner = squared.coefficient(within);
        let is_sharp = corner.radius() < corner.abs_lower().mul_pow2(-4)
            && edges
                .get(index + 1)
                .is_some_and(|next| next.log_radius - edge.log_radius >= SHARP_CORNER);
        Ring { log_radius: edge.log_radius / f64::from(1 << squarings), within, is_sharp }
    };
    Some(edges.iter().enumerate().map(ring).collect())
}
