//! From a polynomial and options to an answer: the choice of method, and the ladder of precisions.

mod answer;
mod approximation;
mod backends;
mod band;
mod by_values;
mod count;
mod deflation;
mod evaluate;
mod expanded;
mod journal;
mod ladder;
mod local;
mod multipoint;
mod part;
mod placement;
mod product;
mod radii;
mod refine;
mod regional;
mod rung;
mod segment;
pub(crate) mod shorten;
mod solver;
mod start;

pub use answer::{Roots, Shortfall};
pub use approximation::Approximation;
pub use backends::Backends;
pub use count::Count;
pub use evaluate::Values;
pub use journal::Stage;
pub(crate) use radii::FLOAT_BITS;
pub use radii::{Modulus, Radii};
pub use solver::{Backend, Method, Solver};
