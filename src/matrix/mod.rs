//! Matrices, and the determinants whose roots are their eigenvalues.
//!
//! A problem is first made a pencil det(xB − A), and split into the diagonal [`Block`]s of its block
//! triangular form. A block can be rounded to floats with bounds, or expanded exactly.

mod block;
mod coefficients;
mod components;
mod conjugates;
mod determinant;
mod floats;
mod inverse;
mod rounded;
mod small;
mod square;
#[cfg(test)]
mod tests;

pub(crate) use block::Block;
pub(crate) use conjugates::Conjugates;
pub(crate) use determinant::Determinant;
pub(crate) use floats::{FLOOR, Floats, each_line, modulus_up, product_error, sum_up};
pub(crate) use inverse::Inverse;
pub(crate) use rounded::{FloatBalls, RoundedPencil};
pub(crate) use small::{SMALL_ORDER, small_characteristic};
pub use square::Matrix;
