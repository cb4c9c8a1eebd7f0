//! Narrows the disc of an isolated root with one Newton step.

use super::Root;
use crate::ball::{ComplexBall, Disc, DyadicBall, Magnitude, Point};

/// A narrower disc for the simple `root` of a polynomial of `degree`, inside its present one.
/// `step` holds u = f(z)/f′(z).
///
/// If the other roots are at least g from z, then f′/f = 1/(z − ζ) + e with |e| ≤ E = (degree − 1)/g.
/// So z − ζ = u/(1 − ue), and ζ is within |u|²E/(1 − |u|E) of z − u.
pub(crate) fn contract(
    root: &Root,
    degree: usize,
    z: &Point,
    step: &ComplexBall<DyadicBall>,
    bits: u32,
) -> Option<Root> {
    let gap = root.clearance().sub_down(root.centre().distance_upper(z));
    let size = step.abs_upper();
    let pull = size.times_up((degree - 1) as f64).div_up(gap);
    let error = size.mul_up(pull).div_up(Magnitude::ONE.sub_down(pull));

    let mut landing = ComplexBall::from_point(z, bits).sub(step, bits);
    if root.is_real() == Some(true) {
        landing = landing.real_part();
    }
    let disc = Disc { centre: landing.centre(), radius: landing.radius().add_up(error) };
    root.narrowed(disc).filter(|_| root.multiplicity() == 1)
}
