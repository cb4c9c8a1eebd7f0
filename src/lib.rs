//! Roots of polynomials, with proof.
