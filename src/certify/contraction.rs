//! Narrows the disc of an isolated root: by a Newton step, or by a change of sign.
//!
//! In both cases, f divides the polynomial that the root belongs to, and has that root at most
//! once. So all other roots of f lie outside the clearance, and a root of f within the clearance is
//! the same root.

use super::Root;
use crate::ball::{ComplexBall, Disc, Dyadic, DyadicBall, Magnitude, Point};

/// A narrower disc for `root`, from a ball `step` that holds u = f(z)/f′(z), for f of `degree`.
///
/// The other roots of f are at least some g from z, so their terms in f′/f = Σ 1/(z − ζ_j) add up
/// to an e with |e| ≤ E = degree/g. If |u|E < 1 they cannot make up the whole sum, so f has the
/// root ζ, and 1/u = 1/(z − ζ) + e. Then z − ζ = u/(1 − ue), and ζ is within |u|²E/(1 − |u|E) of
/// z − u.
pub(crate) fn contract(
    root: &Root,
    degree: usize,
    z: &Point,
    step: &ComplexBall<DyadicBall>,
    bits: u32,
) -> Option<Root> {
    let gap = root.clearance().sub_down(root.centre().distance_upper(z));
    let size = step.abs_upper();
    let pull = size.times_up(degree as f64).div_up(gap);
    if pull >= Magnitude::ONE || root.is_cluster() {
        return None;
    }
    let error = size.mul_up(pull).div_up(Magnitude::ONE.sub_down(pull));

    let mut landing = ComplexBall::from_point(z, bits).sub(step, bits);
    if root.is_real() == Some(true) {
        landing = landing.real_part();
    }
    // A radius of zero would not survive printing.
    let floor = landing.abs_upper().mul_pow2(-i64::from(bits));
    let radius = landing.radius().add_up(error).max(floor);
    root.narrowed(Disc { centre: landing.centre(), radius })
}

/// A real point at which the sign of a real polynomial is known.
pub(crate) struct Sample {
    pub(crate) x: Dyadic,
    pub(crate) value: Disc,
}

impl Sample {
    /// `None` if `value`, which contains f(x), does not determine its sign.
    pub(crate) fn new(x: Dyadic, value: Disc) -> Option<Self> {
        (value.centre.re.abs_lower() > value.radius).then_some(Self { x, value })
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.value.centre.re.is_negative()
    }
}

/// A narrower disc for `root`, from two points within its clearance at which f has opposite signs.
pub(crate) fn bracket(root: &Root, [low, high]: &[Sample; 2]) -> Option<Root> {
    if low.is_negative() == high.is_negative() || root.is_cluster() {
        return None;
    }
    // `narrowed` checks that the disc over the interval lies within the margin.
    root.narrowed(Disc {
        centre: low.x.add_exact(&high.x).mul_pow2(-1).into(),
        radius: high.x.add_exact(&-&low.x).abs_upper().mul_pow2(-1),
    })
}
