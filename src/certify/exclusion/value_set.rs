//! The values that a family takes along a piece of a curve, and whether they exclude zero.

use num_complex::Complex64;

use super::model::Model;
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::runtime::sorting::Sorting;

/// At each t, the points centre(t) + Σ δ · generator(t) for all |δ| ≤ 1: a polygon from the
/// generators whose δ is real, widened by a disc from the others.
pub(super) struct ValueSet<B> {
    pub centre: Model<B>,
    /// Each with whether its δ is real.
    pub generators: Vec<(Model<B>, bool)>,
    /// How many terms a product keeps.
    pub length: usize,
    pub bits: u32,
}

/// What is known of zero and a [`ValueSet`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exclusion {
    /// Proven for every t.
    Everywhere,
    /// Proven for t = 0, so a shorter piece will succeed.
    AtMiddle,
    Nowhere,
}

impl<B: BallField> ValueSet<B> {
    pub fn exclusion(&self) -> Exclusion {
        let (direction, edge) = self.nearest_part();
        let fixed = Model::new([ComplexBall::from_complex(direction.conj())]);
        // If a thin polygon rotates, the normal of its edge rotates with it, and so separates it
        // from zero on a piece of any length.
        let turning = edge.map(|index| self.generators[index].0.conj().mul_i());
        let normals = || [&fixed].into_iter().chain(&turning);
        if normals().any(|normal| self.is_separated_by(normal)) {
            return Exclusion::Everywhere;
        }
        let generators =
            self.generators.iter().map(|(model, real)| (model.frozen(), *real)).collect();
        let middle = Self { centre: self.centre.frozen(), generators, ..*self };
        match normals().any(|normal| middle.is_separated_by(&normal.frozen())) {
            true => Exclusion::AtMiddle,
            false => Exclusion::Nowhere,
        }
    }

    /// Whether |Re(w · centre)| > Σ |Re(w · δ · generator)| for all t and δ, with w the `normal`.
    /// Then Re(w · value) is not zero, and so no value is. For a real δ a term of the sum is at most
    /// |Re(w · generator)|, and otherwise |w · generator|. Any w will do.
    fn is_separated_by(&self, normal: &Model<B>) -> bool {
        let turned = |model: &Model<B>| model.mul(normal, self.length, self.bits);
        let distance = turned(&self.centre).real_lower();
        let reach = self.generators.iter().map(|(model, is_real)| turned(model).upper(*is_real));
        !distance.is_zero() && Magnitude::sum_up(reach) < distance
    }

    /// A guess at the direction of the polygon's nearest point to zero at t = 0, and at the generator
    /// that gives the edge with that point.
    fn nearest_part(&self) -> (Complex64, Option<usize>) {
        let middles = self.generators.iter().map(|(model, _)| model).chain([&self.centre]);
        let largest = middles.map(|model| model.middle().abs_upper()).max();
        let exponent = largest
            .filter(|size| size.is_finite() && !size.is_zero())
            .map_or(0, |size| size.parts().1);
        let rough = |model: &Model<B>| model.middle().to_scaled_complex(-exponent);

        // Turned into the upper half-plane and sorted by angle, generators are the edges in order.
        let upward = |z: Complex64| if (z.im, z.re) < (0.0, 0.0) { -z } else { z };
        let intervals = self.generators.iter().enumerate().filter(|(_, generator)| generator.1);
        let mut edges: Vec<_> =
            intervals.map(|(index, (model, _))| (index, upward(rough(model)))).collect();
        edges.retain(|edge| edge.1.norm_sqr() > 0.0);
        edges.order_by(|a, b| a.1.arg().abs().total_cmp(&b.1.arg().abs()));

        let centre = rough(&self.centre);
        let mut corner = centre - edges.iter().map(|edge| edge.1).sum::<Complex64>();
        let mut nearest = (centre, None);
        for sign in [2.0, -2.0] {
            for &(index, half) in &edges {
                let edge = sign * half;
                let local = corner / edge;
                let point = edge * Complex64::new(local.re - local.re.clamp(-1.0, 0.0), local.im);
                if nearest.1.is_none() || point.norm_sqr() < nearest.0.norm_sqr() {
                    nearest = (point, Some(index));
                }
                corner += edge;
            }
        }
        nearest
    }
}
