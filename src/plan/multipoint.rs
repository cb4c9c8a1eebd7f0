//! Fast multipoint evaluation, where it is faster than evaluating point by point.

use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall, Disc};
use crate::kernels::{digits, rectangular};

/// The number of points and the degree from which a remainder tree is faster than Horner's rule,
/// and than rectangular splitting.
const BEATS_HORNER: usize = 128;
const BEATS_BLOCKS: usize = 4096;

/// A tree loses about this many bits for each unit of degree and of log₂|z|.
const LOST_BITS: f64 = 3.0;

/// The largest share of the precision that it may lose.
const MAX_LOST_SHARE: f64 = 0.2;

/// The values by a remainder tree. `None` unless there are many points, all with many accurate bits.
pub(super) fn by_tree<B: BallField>(
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    bits: u32,
) -> Option<Vec<Disc>> {
    // The crossovers above are for scalar kernels. A tree is never faster than the SIMD kernels.
    if const { B::FIXED_BITS.is_some() } || B::costs(bits).horner_step < digits::step_cost(bits) {
        return None;
    }
    let size = coefficients.len().min(points.len());
    let loss = |spread: f64| LOST_BITS * coefficients.len() as f64 * spread;
    let allowed = MAX_LOST_SHARE * f64::from(bits);
    if size < BEATS_HORNER || loss(1.0) > allowed {
        return None;
    }
    let loss = loss(points.iter().map(|z| z.abs_upper().log2()).fold(1.0, f64::max));
    let is_sharp = |z: &ComplexBall<B>| z.radius() <= z.larger_part().mul_pow2(8 - i64::from(bits));
    let length = points.iter().map(|z| z.centre().bits()).sum::<usize>() / points.len();
    let pays = loss <= allowed
        && 4 * length >= bits as usize
        && points.iter().all(is_sharp)
        && (size >= BEATS_BLOCKS || !rectangular::pays(coefficients, points, bits));
    let f = pays.then(|| BallPolynomial::new(coefficients.to_vec()))?;
    Some(f.evaluate_by_tree(points, bits + loss as u32).iter().map(ComplexBall::to_disc).collect())
}
