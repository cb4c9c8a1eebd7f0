//! Reading and writing.

mod order;
pub mod pasted;
mod printing;
mod quotients;
mod reading;
