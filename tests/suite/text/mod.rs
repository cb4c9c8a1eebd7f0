//! Reading and writing.

pub mod pasted;
mod printing;
mod quotients;
mod reading;
