//! Readers and writers.

mod amounts;
mod answer;
mod batch;
mod coefficients;
mod count;
mod decimal;
mod factors;
mod families;
mod input;
#[cfg(feature = "npy")]
mod npy;
mod radii;
mod residues;
mod rule;
mod saved;
#[cfg(feature = "serde")]
mod serde;
mod values;

pub use amounts::{parse_seconds, parse_size};
pub use answer::OutputFormat;
pub use batch::{BatchError, BatchFormat, BatchStream};
pub use families::Family;
pub use input::{Column, DecimalMark, Equation, InputFormat, Reader, Reading};
pub use saved::{SavedAnswers, SavedRoot};

pub use crate::batch::Tally;
pub use crate::poly::Order;
