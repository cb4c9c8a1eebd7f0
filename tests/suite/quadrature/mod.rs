//! Gauss rules, the classical polynomials, and splines.

mod families;
mod rules;
mod splines;
