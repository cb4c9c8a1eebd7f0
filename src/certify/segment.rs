//! Maps a certificate from the circle back to the segment (Pan, section 8).

use super::Root;
use crate::ball::{ComplexBall, Disc, DyadicBall, Magnitude};
use crate::poly::Segment;

/// The root of f that comes from the simple `root` ζ of s(z) = zⁿ·f(x(z)), where x maps J(z) =
/// (z + 1/z)/2 from [−1, 1] to `segment`. It is simple too.
///
/// With c the centre of the disc, 2|J(z) − J(c)| = |z − c|·|1 − 1/(zc)| = |z − c|·|1/z − c|/|c|. The
/// first form bounds the radius. Any other root of f comes from two roots z and 1/z of s, with
/// clearance ≤ a = |z − c| ≤ b = |1/z − c|. Either a > |c|/2, or |1/z − 1/c| ≤ 2a/|c|² and so
/// b ≥ |c − 1/c| − 2b/|c|². That bounds b from below, and the second form gives the new clearance.
pub(super) fn from_circle(root: &Root, segment: &Segment) -> Option<Root> {
    type Ball = ComplexBall<DyadicBall>;
    let bits = root.centre().bits().max(53) as u32 + 32;
    let c = Ball::from_point(root.centre(), bits);
    let inverse = c.recip(bits);
    let scale = segment.half_length.enclose(bits).mul_pow2(-1);
    let image = c.add(&inverse, bits).mul(&scale, bits).add(&segment.centre.enclose(bits), bits);

    let slope = Ball::one().sub(&inverse.div(&c.clone().widen(root.radius()), bits), bits);
    let radius = root.radius().mul_up(slope.abs_upper()).mul_up(scale.abs_upper());
    let damping = inverse.abs_upper().pow_up(2).mul_pow2(1).add_up(Magnitude::ONE);
    let apart = c.sub(&inverse, bits).abs_lower().div_down(damping);
    let far = apart.min(c.abs_lower().mul_pow2(-1)).max(root.clearance());
    let clearance = root.clearance().mul_down(far).mul_down(inverse.mul(&scale, bits).abs_lower());

    let disc = Disc { centre: image.centre(), radius: radius.add_up(image.radius()) };
    if segment.without_origin && disc.abs_lower().is_zero() {
        return None;
    }
    Root::new(disc, clearance.sub_down(image.radius()), 1).filter(|_| root.multiplicity() == 1)
}
