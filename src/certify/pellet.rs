//! Pellet's test, sharpened by Graeffe's root squaring.

use super::Root;
use crate::arith::graeffe;
use crate::ball::{BallField, ComplexBall, Disc, F64Ball, Magnitude, Point};
use crate::poly::evaluator::Evaluator;

/// The test compares magnitudes to a few percent, so 53 bits are enough whichever backend the call
/// uses.
type Ball = ComplexBall<F64Ball>;

/// After four squarings the test sees a gap of about 20% between moduli.
const GRAEFFE_STEPS: usize = 4;

/// The radii tried fall from four times the estimate to half of it.
const RADII: usize = 25;
const RADIUS_RATIO: f64 = 0.917;

/// Proves that a disc around `centre` holds exactly `count` roots, and picks its radius.
///
/// If |p_k| t^k > Σ_(j≠k) |p_j| t^j, then p has exactly k roots in |x| < t and none on its rim. Here p
/// is the Taylor polynomial of f at the centre, with a bound T on the rest added to the radius of
/// p_0. The test then holds for p + e with every |e| ≤ T, so |p| > T on the rim, and by Rouché's theorem f
/// has as many roots as p. Each Graeffe step squares the roots, and t with them.
pub(crate) fn pellet(f: &dyn Evaluator, centre: &Point, count: usize, bits: u32) -> Option<Root> {
    let length = (f.degree() + 1).min(count + 40);
    let mut taylor: Vec<Ball> =
        f.taylor(centre, length, bits)?.iter().map(|c| Ball::from_disc(c, 53)).collect();
    let widest = estimate_radius(&taylor, count)?.mul_pow2(2);
    let rest = f.taylor_bound(centre.abs_upper().add_up(widest), length, bits);
    taylor[0] = taylor[0].clone().widen(rest.mul_up(widest.pow_up(length as u64)));

    let iterates =
        std::iter::successors(Some(taylor), |p| Some(graeffe(p, 53))).take(GRAEFFE_STEPS + 1);
    let iterates: Vec<_> = iterates.collect();
    let passes = |&radius: &Magnitude| {
        (0..).zip(&iterates).any(|(steps, p)| dominates(p, count, radius, 1 << steps))
    };
    let radii = std::iter::successors(Some(widest), |radius| Some(radius.times_down(RADIUS_RATIO)));
    let passed: Vec<_> = radii.take(RADII).filter(passes).collect();
    let disc = Disc { centre: centre.clone(), radius: *passed.last()? };
    Some(Root::new(disc, passed[0], count)?.about(f.subject()))
}

/// The radius at which term `count` becomes as large as every lower term.
fn estimate_radius(taylor: &[Ball], count: usize) -> Option<Magnitude> {
    let leader = taylor.get(count)?.abs_lower().log2();
    let catches_up =
        |(order, term): (usize, &Ball)| (term.abs_upper().log2() - leader) / (count - order) as f64;
    let log_radius =
        taylor[..count].iter().enumerate().map(catches_up).fold(f64::NEG_INFINITY, f64::max);
    log_radius.is_finite().then(|| Magnitude::from_log2(log_radius))
}

/// Pellet's inequality: whether term `count` of `p` outweighs the sum of all the others at
/// |x| = radius^power. Then `count` roots lie inside that circle, and none on it.
pub(crate) fn dominates<B: BallField>(
    p: &[ComplexBall<B>],
    count: usize,
    radius: Magnitude,
    power: u64,
) -> bool {
    let radii = [radius.pow_down(power), radius.pow_up(power)];
    outweighs(p[count].abs_lower(), p.len(), count, &|index| p[index].abs_upper(), radii)
}

/// [`dominates`] from bounds alone: coefficient `count` is at least `own`, each of the `length`
/// coefficients is at most its `size`, and the radius lies between `below` and `above`.
pub(super) fn outweighs(
    own: Magnitude,
    length: usize,
    count: usize,
    size: &dyn Fn(usize) -> Magnitude,
    [below, above]: [Magnitude; 2],
) -> bool {
    let higher = (count + 1..length)
        .rfold(Magnitude::ZERO, |sum, index| sum.add_up(size(index)).mul_up(above));
    let lower =
        (0..count).fold(Magnitude::ZERO, |sum, index| sum.add_up(size(index)).div_up(below));
    own > higher.add_up(lower)
}
