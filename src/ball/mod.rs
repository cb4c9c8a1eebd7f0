//! Ball arithmetic: the [`BallField`] trait, its backends, and the numbers they exchange.

mod big;
mod complex;
pub mod conformance;
mod convert;
mod disc;
pub(crate) mod disc_lanes;
mod double_double;
mod dyadic;
pub(crate) mod elementary;
mod field;
pub(crate) mod float;
mod hardware;
#[cfg(inari)]
mod interval;
mod jet;
mod magnitude;
#[cfg(test)]
pub(crate) mod oracle;
pub(crate) mod simd;
mod wide;

pub(crate) use big::DyadicBall;
#[cfg(feature = "mpfr")]
pub use big::MpfrBall;
pub use big::{AstroBall, BigBall, LimbBall};
pub use complex::ComplexBall;
pub use convert::NotRepresentable;
pub use disc::{Disc, Point};
pub use double_double::DdBall;
pub use dyadic::Dyadic;
pub use field::BallField;
pub use hardware::F64Ball;
#[cfg(inari)]
pub use interval::InariBall;
pub use jet::Jet;
pub use magnitude::Magnitude;
pub(crate) use wide::Wide;
