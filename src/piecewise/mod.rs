//! The piecewise approximation of Imbach and Moroz 2023: the Newton polygon cuts the plane into
//! rings, each ring into sectors, and on each sector a short polynomial stands in for f.

mod costs;
mod local;
mod outline;
mod patch;
mod pieces;
mod plan;
mod polygon;
mod ring;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod window;
mod zones;

pub(crate) use local::{Direction, LocalExpansion};
pub use outline::{Outline, RingOutline};
pub(crate) use patch::{Patch, SectorMap};
pub(crate) use pieces::{Piecewise, Rings, Site, piecewise};
pub(crate) use plan::{RingPlan, RingPlanner};
pub(crate) use polygon::{Edge, NewtonPolygon};
pub(crate) use ring::{Ring, RingInFloats};
pub(crate) use terms::RealCoefficients;
