//! Proves that a simple root of an exact polynomial lies exactly on a line or a circle.

use super::Root;
use crate::ball::{DyadicBall, Magnitude};
use crate::number::Exactness;
use crate::poly::{OwnForm, Polynomial};
use crate::region::{Curve, Edge};

/// Whether `root` is one of the [landmarks](Edge::landmarks) of `edge`. An exact zero of `f` within
/// the clearance must be the root.
pub(super) fn is_landmark(f: &Polynomial, root: &Root, edge: &Edge) -> bool {
    let bits = edge.bits_for(root.disc());
    f.exactness() == Exactness::Exact
        && !root.is_cluster()
        && edge.landmarks().iter().any(|landmark| {
            let disc = landmark.enclose::<DyadicBall>(bits).to_disc();
            !disc.surely_misses(root.disc())
                && root.centre().distance_upper(&disc.centre).add_up(disc.radius) < root.clearance()
                && f.vanishes_at(landmark)
        })
}

/// The split f = g·h, where g is the gcd of f and its mirror image in an edge.
pub(super) struct Mirror {
    /// h, in the coordinate of the edge.
    rest: Polynomial,
    rounded: Option<(u32, OwnForm<DyadicBall>)>,
    is_empty: bool,
}

impl Mirror {
    /// `None` unless `f` and `edge` are exact, and small enough.
    pub(super) fn new(f: &Polynomial, edge: &Edge, stop: &dyn Fn() -> bool) -> Option<Self> {
        let rest =
            f.unmirrored_part(&edge.anchor, &edge.unit, edge.curve == Curve::Circle, stop)?;
        Some(Self { is_empty: rest.degree() == f.degree(), rest, rounded: None })
    }

    /// Whether f has no root on the edge: such a root would be one of its mirror image too.
    pub(super) fn fixes_none(&self) -> bool {
        self.is_empty
    }

    /// Whether `root`, a root ζ of f, is proven to lie on `edge`.
    ///
    /// If h has no zero on its disc, then g(ζ) = 0, so the mirror image of ζ is a root of f too. If
    /// that image is within the clearance, it is ζ itself, and the reflection fixes only points of
    /// the edge.
    pub(super) fn fixes(&mut self, root: &Root, edge: &Edge) -> bool {
        let reach = || edge.mirror_distance(root.disc()).add_up(root.radius());
        if self.is_empty || root.is_cluster() || reach() >= root.clearance() {
            return false;
        }
        let bits = edge.bits_for(root.disc());
        self.rounded.take_if(|(rounded_bits, _)| *rounded_bits < bits);
        let (bits, rest) =
            self.rounded.get_or_insert_with(|| (bits + 64, self.rest.own_form(bits + 64)));
        self.rest.degree() == 0
            || rest.value_and_slope(&edge.coordinate(root.disc(), *bits)).0.abs_lower()
                > Magnitude::ZERO
    }
}
