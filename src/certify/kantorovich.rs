//! Kantorovich's test on a patch (Imbach and Moroz 2023, Lemma 5.1), proven by Rouché's theorem.

use super::Root;
use crate::ball::{BallField, ComplexBall, Disc, Jet, Magnitude};
use crate::piecewise::SectorMap;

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
    map: &SectorMap<B>,
    bits: u32,
) -> Option<Root> {
    let [inner, outer] = radii(s, jet, error, curvature)?;

    // `Root::new` checks that the inner radius is the smaller.
    let image = map.place(s, bits);
    let radius = inner.mul_up(map.step.abs_upper()).add_up(image.radius());
    let clearance = outer.mul_down(map.step.abs_lower()).sub_down(image.radius());
    Root::new(Disc { centre: image.centre(), radius }, clearance, 1)
}

/// The smallest and the largest t of [`kantorovich`], if h is small enough.
fn radii<B: BallField>(
    s: &ComplexBall<B>,
    jet: &Jet<ComplexBall<B>>,
    error: Magnitude,
    curvature: Magnitude,
) -> Option<[Magnitude; 2]> {
    let slope = jet.slope.abs_lower();
    let beta = jet.value.abs_upper().add_up(error).div_up(slope);
    let k = curvature.div_up(slope);
    let h = beta.mul_up(k);
    if h > Magnitude::from_f64(0.4) || beta.is_zero() {
        return None;
    }
    let inner = beta.mul_up(Magnitude::ONE.add_up(h));
    let outer = Magnitude::ONE.div_down(k).min(Magnitude::ONE.sub_down(s.abs_upper()));
    Some([inner, outer])
}

/// Where Newton's step on a patch lands: a ball that holds a zero of F, unless it is unbounded.
pub(crate) struct Landing<B>(ComplexBall<B>);

impl<B: BallField> Landing<B> {
    /// Bits that a step carries beyond those that it can gain.
    const SPARE_BITS: i64 = 16;

    /// The step from the exact point `s`, with the arguments of [`kantorovich`].
    ///
    /// That test puts a zero ζ within t of s. As F(ζ) = 0, |P(s) + P′(s)(ζ − s)| is at most
    /// error + curvature·t²/2, and so ζ is within that over |P′(s)| of s − P(s)/P′(s).
    pub(crate) fn new(
        s: &ComplexBall<B>,
        jet: &Jet<ComplexBall<B>>,
        error: Magnitude,
        curvature: Magnitude,
        bits: u32,
    ) -> Self {
        let slope = jet.slope.abs_lower();
        let accuracy =
            -jet.value.abs_upper().div_up(slope).max(Magnitude::pow2(-1 << 32)).parts().1;
        let kept = |wanted: i64| (wanted.max(0) + Self::SPARE_BITS).min(bits.into()) as u32;
        let step = jet.value.div(&jet.slope, kept(accuracy.min(i64::from(bits) - accuracy)));
        let doubt = match radii(s, jet, error, curvature) {
            Some([t, outer]) if t <= outer => {
                error.add_up(curvature.mul_up(t).mul_up(t).mul_pow2(-1)).div_up(slope)
            }
            _ => Magnitude::INFINITY,
        };
        Self(s.sub(&step, kept(2 * accuracy)).widen(doubt))
    }

    pub(crate) fn radius(&self) -> Magnitude {
        self.0.radius()
    }

    /// The centre, unless it has left the patch.
    pub(crate) fn next_point(self) -> Option<ComplexBall<B>> {
        Some(self.0.without_radius()).filter(|s| s.abs_upper() <= Magnitude::ONE)
    }

    /// A narrower disc for the simple `root`, if the image of this ball lies within its margin,
    /// where f has no other root.
    pub(crate) fn narrow(&self, root: &Root, map: &SectorMap<B>, bits: u32) -> Option<Root> {
        let image = map.place(&self.0, bits);
        if root.multiplicity() > 1 || !image.radius().is_finite() {
            return None;
        }
        let narrow = root.narrowed(image.to_disc())?;
        match root.is_real() {
            Some(true) => root.narrowed(image.real_part().to_disc()),
            _ => Some(narrow),
        }
    }
}
