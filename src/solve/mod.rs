//! From a polynomial and options to an answer: the choice of method, and the ladder of precisions.

mod answer;
mod approximation;
mod backends;
mod count;
mod deflation;
mod doubles;
mod estimate;
mod evaluate;
mod exact;
mod expanded;
mod journal;
mod ladder;
mod multipoint;
mod names;
mod parts;
mod planner;
mod radii;
mod refine;
mod regional;
mod rows;
mod rung;
pub(crate) mod shorten;
mod sided;
mod small;
mod solver;
mod strategies;

pub use answer::{Roots, Shortfall};
pub use approximation::Approximation;
pub use backends::Backends;
pub use count::Count;
pub use doubles::Doubles;
pub use evaluate::Values;
pub use journal::Stage;
pub use names::StageKind;
pub use radii::Radii;
pub use rows::{RowFault, Rows, Unfinished};
pub use solver::{Backend, Method, Solver};
#[cfg(feature = "npy")]
pub(crate) use {doubles::each_as_doubles, small::small_stage};
