//! Balls, constants and polynomials over balls.

mod balls;
mod constants;
mod evaluation;
mod operators;
mod polynomials;
