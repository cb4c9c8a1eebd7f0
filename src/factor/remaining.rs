//! The factor that remains when known roots are divided out of the values of a polynomial.

use super::disc_map::DiscMap;
use super::fourier::Circle;
use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall, Disc};
use crate::runtime::parallel;

/// The monic factor of the roots that are not `known`, for a polynomial given by its degree and
/// by `evaluate`, which must enclose its value on a ball (Pan, Algorithm 24). Each known ball must
/// hold a root of its own, counted with multiplicity.
///
/// The factor is interpolated from f / Π (x − known) on the boundary of `disc`. The result is valid
/// for any disc, and is narrowest if the disc is just large enough for the remaining roots. Returns
/// `None` if a node cannot be distinguished from a known root, or if there are more known roots
/// than the degree.
pub fn remaining_factor<B: BallField>(
    degree: usize,
    evaluate: impl Fn(&ComplexBall<B>) -> ComplexBall<B> + Sync,
    known: &[ComplexBall<B>],
    disc: &Disc,
    bits: u32,
) -> Option<BallPolynomial<B>> {
    let length = degree.checked_sub(known.len())?.checked_add(1)?;
    let (map, circle) =
        (DiscMap::of(disc, bits), Circle::new(length.checked_next_power_of_two()?, bits));
    // The moments of the conjugate values are the conjugate coefficients.
    let conjugate_value = |root: &ComplexBall<B>| {
        let node = map.place(root, bits);
        let divisor = known
            .iter()
            .fold(ComplexBall::one(), |product, z| product.mul(&node.sub(z, bits), bits));
        evaluate(&node).div(&divisor, bits).conj()
    };
    let values = parallel::map(circle.roots(), conjugate_value);
    let local = BallPolynomial::new(
        circle.moments(&values, length).iter().map(ComplexBall::conj).collect(),
    );
    let is_known = !local.coefficient(length - 1).abs_lower().is_zero();
    is_known.then(|| map.leave(&local.made_monic(bits), bits))
}
