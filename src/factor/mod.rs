//! Factors and partial fractions, with each coefficient of the true factor in a disc.
//!
//! [`Factorizer`] takes a polynomial and finds the precision itself. The algorithms behind it,
//! from Pan's *New hybrid nearly optimal polynomial root-finders*, also work on their own, on a
//! [`BallPolynomial`](crate::arith::BallPolynomial) at a precision that you give:
//!
//! | | |
//! |---|---|
//! | [`IsolatedDisc`], [`PowerSums`] | the factor of the roots in a disc, also of a black box |
//! | [`remaining_factor`], [`PowerSums::of_remaining_roots`] | the factor of the roots not yet known |
//! | [`Splitting`] | Newton's refinement of two or more factors, with their partial fractions |
//! | [`split_recursively`] | linear factors, by splitting over circles |

mod answer;
mod boundary;
mod disc_map;
mod factorizer;
mod fourier;
mod fractions;
mod isolated;
mod job;
mod linear;
mod names;
mod newton;
mod power_sums;
mod recursive;
mod remaining;
mod residues;
mod route;
mod split;
mod table;
#[cfg(test)]
mod tests;

pub use answer::{Factor, Factorization};
pub use boundary::Boundary;
pub use factorizer::{FactorError, Factorizer, Method};
pub use isolated::IsolatedDisc;
pub use newton::Splitting;
pub use power_sums::PowerSums;
pub use recursive::split_recursively;
pub use remaining::remaining_factor;
pub use table::Residue;
