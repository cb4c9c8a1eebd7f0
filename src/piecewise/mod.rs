//! The piecewise approximation of Imbach and Moroz 2023: the Newton polygon cuts the plane into
//! rings, each ring into sectors, and on each sector a short polynomial stands in for f.

mod outline;
mod patch;
mod plan;
mod polygon;
mod ring;
mod terms;

pub use outline::{Outline, RingOutline};
pub(crate) use patch::{Frame, Patch};
pub(crate) use plan::{Planner, RingPlan};
pub(crate) use polygon::{Edge, NewtonPolygon};
pub(crate) use ring::Ring;
pub(crate) use terms::Sources;
