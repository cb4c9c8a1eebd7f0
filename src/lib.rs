//! Roots of polynomials, with proof.

pub mod arith;
pub mod ball;
mod certify;
mod error;
mod evaluator;
pub mod factor;
pub mod formats;
mod monitor;
mod parallel;
mod piecewise;
mod poly;
mod refine;
mod region;
mod search;
mod solve;

pub use certify::{PointEstimate, Root};
pub use error::{Error, Limit};
pub use monitor::{Cancellation, Progress};
pub use piecewise::{Outline, RingOutline};
pub use poly::{BlackBox, Coefficient, Number, Polynomial};
pub use refine::Refinement;
pub use region::{Region, Side};
pub use solve::{
    Approximation, Backend, Count, Method, Modulus, Radii, Roots, Shortfall, Solver, Stage, Values,
};
