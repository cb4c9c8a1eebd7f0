//! A polynomial after a change of variable, together with the map that takes its roots back.

use std::f64::consts::TAU;

use super::segment::from_circle;
use super::substitution::{from_power, from_shift};
use super::{Inventory, Real, Root};
use crate::ball::Wide;
use crate::number::Number;
use crate::poly::evaluator::Subject;
use crate::poly::{Centre, Polynomial, Segment};
use crate::runtime::parallel;

/// Roots that are worth a task of their own.
const TASK_ROOTS: usize = 1024;

/// How the variable t of the image g relates to the variable x of f.
enum Map {
    /// t = x.
    Same,
    /// t = xᵏ.
    Power(usize),
    /// x = centre + scale·t. Roots at t = 0 are left out of g.
    Shift { centre: Number, scale: Number },
    /// x runs over the segment twice as t runs around the unit circle.
    Circle(Segment),
}

/// The image g of a polynomial f. Only this type can construct one, so its map is always the
/// correct inverse.
pub(crate) struct Image {
    source: Polynomial,
    map: Map,
    /// What is proven about g.
    inventory: Inventory,
}

impl Image {
    fn new(f: &Polynomial, map: Map, g: Polynomial) -> Option<Self> {
        (g.degree() > 0).then(|| Self { source: f.clone(), map, inventory: Inventory::new(g, 1) })
    }

    /// See [`Polynomial::as_list`].
    pub(crate) fn listed(f: &Polynomial) -> Option<Self> {
        Self::new(f, Map::Same, f.as_list()?)
    }

    /// See [`Polynomial::in_power`].
    pub(crate) fn in_power(f: &Polynomial) -> Option<Self> {
        let (k, g) = f.in_power()?;
        Self::new(f, Map::Power(k), g)
    }

    /// See [`Polynomial::around`].
    pub(crate) fn around(f: &Polynomial, centre: Centre) -> Option<Self> {
        let (g, c) = (f.around(centre)?, centre.to_number());
        Self::new(f, Map::Shift { centre: c.clone(), scale: c }, g.without_zero_roots().1)
    }

    /// See [`Polynomial::in_difference`].
    pub(crate) fn in_difference(f: &Polynomial) -> Option<Self> {
        let (centre, g) = f.in_difference()?;
        Self::new(f, Map::Shift { centre, scale: Number::ONE }, g.without_zero_roots().1)
    }

    /// See [`Polynomial::on_circle`].
    pub(crate) fn on_circle(f: &Polynomial) -> Option<Self> {
        let (segment, g) = f.on_circle()?;
        Self::new(f, Map::Circle(segment), g)
    }

    pub(crate) fn polynomial(&self) -> &Polynomial {
        self.inventory.polynomial()
    }

    pub(crate) fn inventory(&mut self) -> &mut Inventory {
        &mut self.inventory
    }

    /// Whether f is square-free if g is. A shift leaves out the root at its centre, which may be multiple.
    pub(crate) fn shows_multiple_roots(&self) -> bool {
        match self.map {
            Map::Same | Map::Power(_) => true,
            Map::Shift { .. } => self.source.degree() <= self.polynomial().degree() + 1,
            Map::Circle(_) => false,
        }
    }

    /// The roots of f that the proven roots of g give. Of two conjugates, one may be left out.
    pub(crate) fn roots_of_source(&self) -> Vec<Root> {
        let (roots, real) = (self.inventory.ledger().roots(), Real::of_polynomial(&self.source));
        let branches = if let Map::Power(k) = self.map { k } else { 1 };
        let carry = |index: usize| {
            let (root, branch) = (&roots[index / branches], index % branches);
            let carried = match &self.map {
                Map::Same => Some(root.unbound()),
                Map::Power(k) if real.is_some() && is_well_below_axis(root, *k, branch) => None,
                Map::Power(k) => from_power(root, *k, branch),
                Map::Shift { centre, scale } => from_shift(root, centre, scale),
                Map::Circle(segment) => from_circle(root, segment),
            };
            Some(carried?.about(Subject::of(&self.source)).aligned(real))
        };
        parallel::concat(branches * roots.len(), TASK_ROOTS, |all| all.filter_map(carry).collect())
    }
}

/// Whether this `branch` of the k-th root of `root` is clearly in the lower half-plane. The turns of
/// the branches run from −1/2k to 1.
fn is_well_below_axis(root: &Root, k: usize, branch: usize) -> bool {
    let turns = Wide::from_point(root.centre()).arg() / TAU + branch as f64;
    (0.5 * k as f64 + 0.25..k as f64 - 0.25).contains(&turns)
}
