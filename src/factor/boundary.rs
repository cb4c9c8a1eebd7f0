//! A split whose region has roots on its boundary.

use super::FactorError;
use super::job::Job;
use super::split::{Halves, is_mirrored, product};
use crate::ball::BallField;
use crate::certify::{Tally, sides_by_elimination};
use crate::{Region, Root, Side};

/// Which factor of a split gets the roots on the boundary of the region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Boundary {
    /// The factor of the roots inside the region.
    Inside,
    /// The factor of the roots outside the region.
    Outside,
    /// Each factor gets half of the multiplicity of every such root, as in a spectral factorization.
    Split,
}

impl Job<'_> {
    /// Multiplies out the roots of each side, given a complete `tally`.
    pub(super) fn split_with_boundary<B: BallField>(
        &self,
        region: &Region,
        (boundary, tally): (Boundary, Tally),
        accuracy: u32,
        bits: u32,
    ) -> Result<Halves<B>, FactorError> {
        let roots = self.roots(None, accuracy)?;
        let sides = sides_by_elimination(&roots, region, Some(tally));
        let found: usize = roots.iter().map(Root::multiplicity).sum();
        if found < self.f.degree() || sides.contains(&Side::Unknown) {
            return Ok(None);
        }
        let on = |side: Side| -> Vec<Root> {
            let placed = roots.iter().zip(&sides).filter(|placed| *placed.1 == side);
            placed.map(|placed| placed.0.clone()).collect()
        };
        let [inside, between, outside] = [Side::Inside, Side::Boundary, Side::Outside].map(on);
        if boundary == Boundary::Split {
            // The roots of a cluster may be distinct, so its multiplicity cannot be halved.
            if between.iter().any(Root::is_cluster) {
                return Ok(None);
            } else if let Some(odd) = between.iter().find(|root| root.multiplicity() % 2 == 1) {
                return Err(FactorError::OddOnBoundary(Box::new(odd.clone())));
            }
        }
        let inner_halves = match boundary {
            Boundary::Inside => 2,
            Boundary::Split => 1,
            Boundary::Outside => 0,
        };
        let factor = |own: &[Root], halves: usize| {
            let own = own.iter().map(|root| (root, root.multiplicity()));
            let shared = between.iter().map(|root| (root, root.multiplicity() * halves / 2));
            product(own.chain(shared), bits)
        };
        let halves = [factor(&inside, inner_halves), factor(&outside, 2 - inner_halves)];
        Ok(Some((halves, is_mirrored(&inside) && is_mirrored(&between))))
    }
}
