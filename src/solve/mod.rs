//! The public calls on a polynomial, and their answers.

mod answer;
mod approximation;
mod count;
mod doubles;
mod estimate;
mod evaluate;
mod exact;
mod full_doubles;
mod function_values;
mod on_balls;
mod radii;
mod rational_function;
mod refine;
mod regional;
mod rows;
pub(crate) mod shorten;
mod sided;
mod small;
mod solver;
mod spline;
mod zeros;

pub use answer::Roots;
pub use approximation::Approximation;
pub use count::Count;
pub use doubles::Doubles;
pub use evaluate::Values;
pub use radii::Radii;
pub use rational_function::RationalFunction;
pub use rows::{RowFault, Rows, Unfinished};
pub use solver::Solver;
pub use spline::SplineZeros;
#[cfg(feature = "npy")]
pub(crate) use {doubles::each_as_doubles, small::small_stage};
