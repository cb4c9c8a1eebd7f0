//! Reading and writing.

mod forms;
mod meaning;
mod order;
pub mod pasted;
mod printing;
mod quotients;
mod reading;
