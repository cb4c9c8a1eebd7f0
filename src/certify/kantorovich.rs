//! Kantorovich's test on a patch (Imbach and Moroz 2023, Lemma 5.1), proven by Rouché's theorem.

use super::Root;
use crate::ball::{BallField, ComplexBall, Disc, Jet, Magnitude};
use crate::piecewise::Frame;

/// Proves one root of f near the image of the exact point `s`.
///
/// `jet` holds P(s) and P′(s); on the unit disc, |P″| ≤ `curvature` and |F − P| ≤ `error`. Let
///
/// ```text
/// β = (|P(s)| + error) / |P′(s)|,    K = curvature / |P′(s)|,    h = βK.
/// ```
///
/// On a circle |x − s| = t inside the unit disc, F(x) differs from P′(s)(x − s) by at most
/// |P′(s)|(β + Kt²/2), so F has exactly one zero inside whenever β + Kt²/2 < t. For h ≤ 0.4 that
/// holds at t = β(1 + h), since (1 + h)² < 2, and at t = 1/K; being convex, it holds between them.
pub(crate) fn kantorovich<B: BallField>(
    s: &ComplexBall<B>,
    jet: &Jet<ComplexBall<B>>,
    error: Magnitude,
    curvature: Magnitude,
    frame: &Frame<B>,
    bits: u32,
) -> Option<Root> {
    let slope = jet.slope.abs_lower();
    let beta = jet.value.abs_upper().add_up(error).div_up(slope);
    let k = curvature.div_up(slope);
    let h = beta.mul_up(k);
    if h > Magnitude::from_f64(0.4) || beta.is_zero() {
        return None;
    }
    let inner = beta.mul_up(Magnitude::ONE.add_up(h));
    let outer = Magnitude::ONE.div_down(k).min(Magnitude::ONE.sub_down(s.abs_upper()));

    // `Root::new` checks that the inner radius is the smaller.
    let image = frame.place(s, bits);
    let radius = inner.mul_up(frame.step.abs_upper()).add_up(image.radius());
    let clearance = outer.mul_down(frame.step.abs_lower()).sub_down(image.radius());
    Root::new(Disc { centre: image.centre(), radius }, clearance, 1)
}
