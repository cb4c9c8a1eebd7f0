//! Roots of polynomials, with proof.

pub mod ball;
