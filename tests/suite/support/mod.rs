//! What the tests share: exact arithmetic that owes nothing to the crate, checks of answers, and runners.

pub mod answers;
pub mod known_zeros;
pub mod near_boundary;
pub mod rationals;
pub mod runners;
pub mod sturm;
