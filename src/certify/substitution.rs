//! Maps certificates back through a change of variable.

use std::f64::consts::TAU;

use super::Root;
use crate::ball::{BallField, ComplexBall, Disc, DyadicBall, F64Ball, Magnitude, Wide};
use crate::number::Number;

/// If the relative radius of a root is above 2 to this power, mapping it in `f64` loses no accuracy.
const FLOAT_ACCURACY: i64 = -56;

/// A root that would take more bits to carry back is left to other methods.
const MAX_BITS: i64 = 1 << 26;

/// The roots of f in the image of a `root` of g, where t^m·g(t) is a multiple of x^l·f(x) at
/// x = c + scale·t.
///
/// The map is a similarity. The clearance is cut to keep clear of t = 0, and a disc that may hold
/// x = 0 is dropped.
pub(super) fn from_shift(root: &Root, c: &Number, scale: &Number) -> Option<Root> {
    let t = root.centre();
    let size = |x: &Number| x.enclose::<F64Ball>(53).abs_upper().parts().1;
    let lost = (size(c) - size(scale) - t.top()).max(0);
    let bits =
        ((t.bits().max(53) as i64).max(bits_of_cluster(root)) + lost + 32).min(MAX_BITS) as u32;
    let [c, scale] = [c, scale].map(|x| x.enclose::<DyadicBall>(bits));
    let image = ComplexBall::from_point(t, bits).mul(&scale, bits).add(&c, bits);
    let radius = root.radius().mul_up(scale.abs_upper()).add_up(image.radius());
    let clearance = root.clearance().min(t.abs_lower()).mul_down(scale.abs_lower());
    let disc =
        Some(Disc { centre: image.centre(), radius }).filter(|d| !d.abs_lower().is_zero())?;
    Root::new(disc, clearance.sub_down(image.radius()), root.multiplicity())
}

/// The roots of f(x) = g(x^k) on the given `branch` of the k-th root of a `root` of g.
pub(super) fn from_power(root: &Root, k: usize, branch: usize) -> Option<Root> {
    let y = Wide::from_point(root.centre());
    let guess = Wide::polar(y.log2() / k as f64, (y.arg() + TAU * branch as f64) / k as f64);
    let accuracy = root.radius().parts().1 - root.centre().top();
    if accuracy >= FLOAT_ACCURACY && !root.is_cluster() {
        return near_power::<F64Ball>(root, k, guess, 53);
    }
    let bits = accuracy.unsigned_abs().min(root.centre().bits() as u64 + 64);
    let bits = bits.max(bits_of_cluster(root) as u64) + 16;
    near_power::<DyadicBall>(root, k, guess, bits.min(MAX_BITS as u64) as u32)
}

/// The bits that the way back has to keep of a cluster, however short its centre is, and 0 for any
/// other root. Those can be narrowed again afterwards, and a cluster cannot.
fn bits_of_cluster(root: &Root) -> i64 {
    let accuracy = || root.centre().top().saturating_sub(root.radius().parts().1);
    if root.is_cluster() { accuracy().clamp(64, MAX_BITS) } else { 0 }
}

/// Takes Newton's steps from `guess` to a k-th root x of the centre y, and proves what they reach.
///
/// Let d = |x^k − y|/|x^k|. A root of g in the disc is x^k·(1 + δ) with |δ| ≤ ε = d + radius/|x^k|.
/// On |δ| ≤ ε < 1, the slope of (1 + δ)^(1/k) is at most 1/(k(1 − ε)), so a root of f lies within
/// |x|·ε/(k(1 − ε)) of x. For s ≤ 1/2, the k-th power is one-to-one on the disc of radius |x|·s/k
/// around x, and takes it to within |x^k|·((1 + s/k)^k − 1) ≤ |x^k|·2s of x^k. So that disc holds no
/// other root if d + 2s is within the clearance over |x^k|.
pub(super) fn near_power<B: BallField>(
    root: &Root,
    k: usize,
    guess: Wide,
    bits: u32,
) -> Option<Root> {
    let y = ComplexBall::<B>::from_point(root.centre(), bits);
    let (one, order) = (ComplexBall::one(), ComplexBall::from_f64(k as f64));
    let mut x = ComplexBall::from_point(&guess.to_point(), bits).without_radius();
    // The guess has some 40 bits beyond those that the power loses, and each step doubles them.
    for _ in 0..(bits / 27).ilog2() {
        let excess = y.div(&x.pow(k as u64, bits), bits).sub(&one, bits);
        x = x.add(&x.mul(&excess.div(&order, bits), bits), bits).without_radius();
    }
    let (power, k_float) = (x.pow(k as u64, bits), Magnitude::from_f64(k as f64));
    let distance = power.sub(&y, bits).abs_upper();
    let epsilon = distance.add_up(root.radius()).div_up(power.abs_lower());
    let reach = epsilon.div_up(Magnitude::ONE.sub_down(epsilon)).div_up(k_float);
    let room = root.clearance().sub_down(distance).div_down(power.abs_upper()).min(Magnitude::ONE);
    let disc = Disc { centre: x.centre(), radius: reach.mul_up(x.abs_upper()) };
    let clearance = room.mul_pow2_down(-1).div_down(k_float).mul_down(x.abs_lower());
    Root::new(disc, clearance, root.multiplicity())
}
