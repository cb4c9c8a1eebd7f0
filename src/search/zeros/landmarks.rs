//! Guesses the exact point that a small disc may be around.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::ball::elementary::Arithmetic;
use crate::ball::{ComplexBall, Disc, DyadicBall};
use crate::function::{Exact, Function};
use crate::region::{Edge, Region};

const MAX_CONSTANTS: usize = 32;
const MAX_DENOMINATOR: f64 = 1e6;

/// The exact points on the edges of `region`, and the first constants of `f` with both signs.
pub(super) fn of(f: &Function, region: &Region) -> Vec<Exact> {
    let constants = f.whole().constants.iter().take(MAX_CONSTANTS).map(Exact::of);
    let on_edges = region.edges().iter().flat_map(Edge::landmarks).map(|number| Exact::of(&number));
    on_edges.chain(constants.flat_map(|c| [c.negated(), c])).filter(Exact::is_known).collect()
}

/// Exact points that may lie in `disc`: the simplest fraction, the simplest multiple of π, and `landmarks`.
pub(super) fn within(disc: &Disc, landmarks: &[Exact]) -> Vec<Exact> {
    let (centre, radius) = (disc.centre.to_complex(), disc.radius.to_f64_up());
    let simplest = |unit: f64| {
        let [re, im] = [centre.re, centre.im].map(|x| fraction_near(x / unit, radius / unit));
        Some(re?.plus(&im?.times(&Exact::exactly(Complex64::I), 0), 0))
    };
    let of_pi =
        simplest(PI).filter(|share| !share.is_zero()).map(|share| share.times(&Exact::pi(), 0));
    let is_near = |point: &Exact| {
        let ball: ComplexBall<DyadicBall> =
            point.enclose(disc.centre.bits().min(1 << 16) as u32 + 64);
        !ball.to_disc().surely_misses(disc)
    };
    simplest(1.0)
        .into_iter()
        .chain(of_pi)
        .chain(landmarks.iter().cloned())
        .filter(is_near)
        .collect()
}

/// The first convergent of the continued fraction of `x` within `radius` of it, or within its last bits.
fn fraction_near(x: f64, radius: f64) -> Option<Exact> {
    let (mut rest, mut previous, mut current) = (x.abs(), (0.0, 1.0), (1.0, 0.0));
    for _ in 0..64 {
        let whole = rest.floor();
        (previous, current) =
            (current, (whole * current.0 + previous.0, whole * current.1 + previous.1));
        if !current.0.is_finite() || current.1 > MAX_DENOMINATOR {
            break;
        } else if (current.0 / current.1 - x.abs()).abs() <= radius + 8.0 * f64::EPSILON * x.abs() {
            return Some(Exact::real(current.0.copysign(x) + 0.0).over(current.1 as u32, 0));
        }
        rest = (rest - whole).recip();
    }
    None
}
