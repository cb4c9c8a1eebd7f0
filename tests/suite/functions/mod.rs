//! Functions that are not polynomials: their values, and their zeros.

mod elementary;
mod zeros;
