//! From a polynomial and options to an answer: the choice of method, and the ladder of precisions.

mod answer;
mod journal;
mod ladder;
mod part;
mod product;
mod rung;
mod solver;

pub use answer::{Roots, Shortfall};
pub use journal::Stage;
pub use solver::{Backend, Method, Solver};
