//! Readers and writers.

mod families;
mod input;

pub use families::Family;
pub use input::{Column, DecimalMark, InputFormat, Order, Reader, Reading};
