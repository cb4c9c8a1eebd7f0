//! Factors and partial fractions.

mod factors;
pub mod splitting;
