//! Operations on whole slices, where nearly all the time goes.
//!
//! Each kernel is a method of [`BallField`] whose default is the [`generic`] function of the same
//! name. A backend overrides those that it can do faster, and says how fast in
//! [`BallField::costs`], from which the solver chooses its methods.
//!
//! | kernel | used by |
//! |---|---|
//! | [`horner`](BallField::horner) | refinement, Aberth's iteration, evaluation |
//! | [`taylor`](BallField::taylor) | zooming in a sector, clusters, Pellet's test, Smale's estimates |
//! | [`sector_table`](BallField::sector_table) | sectors and piecewise evaluation: the fold and the FFT |
//! | [`scaled_products`](BallField::scaled_products), [`size_and_radius`](BallField::size_and_radius) | the terms of a ring |
//! | [`powers`](BallField::powers) | piecewise evaluation |
//!
//! A kernel obeys the law of [`BallField`], and
//! [`check_backend`](crate::ball::conformance::check_backend) holds it to that.

mod buffers;
mod costs;
pub(crate) mod digits;
pub(crate) mod fixed;
pub(crate) mod fourier;
pub mod generic;
pub(crate) mod hull;
pub(crate) mod lanes;
pub(crate) mod limbs;
pub(crate) mod matrix_product;
pub(crate) mod multipole;
pub(crate) mod rectangular;
pub(crate) mod shift;
pub(crate) mod simd_horner;
pub(crate) mod simd_powers;
pub(crate) mod simd_sectors;
pub(crate) mod simd_taylor;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod unit_roots;

pub(crate) use buffers::BufferPool;
pub use costs::Costs;
pub(crate) use simd_horner::values_across;
pub use table::{Laurent, SectorTable};
pub(crate) use table::{curvature_of, floats_of, sketch_of};
pub use unit_roots::UnitRoots;

#[cfg(doc)]
use crate::ball::BallField;

/// The pair (x, e) stands for x · 2^e.
pub type Scaled<B> = (B, i64);
