//! Roots and counts in regions and on the real line.

mod boundaries;
mod exact_roots;
pub mod real_line;
pub mod regions;
mod tolerances;
