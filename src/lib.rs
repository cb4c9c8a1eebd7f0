//! Roots of polynomials, with proof.

pub mod arith;
pub mod ball;
mod error;
pub mod formats;
mod poly;

pub use error::{Error, Limit};
pub use poly::{Coefficient, Number, Polynomial};
