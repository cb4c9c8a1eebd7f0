//! Exact algebra over the Gaussian rationals: numbers, polynomials, gcds and square-free parts.

pub(crate) mod determinant;
mod fraction;
mod gaussian;
mod gcd;
mod half_gcd;
mod integers;
mod lifted;
pub(crate) mod long;
mod modular;
mod polynomial;
mod prime_field;
mod product;
mod rational_roots;
mod transform;

pub(crate) use fraction::Fraction;
pub(crate) use gaussian::Gaussian;
pub(crate) use lifted::Lifted;
pub(crate) use polynomial::ExactPolynomial;
pub(crate) use prime_field::PrimeField;
pub(crate) use product::{gaussian_product, integer_product};
pub(crate) use rational_roots::{
    Search, lacks_rational_roots, may_have_rational_roots, rational_roots,
};

/// Tells a long computation to give up.
pub(crate) type Stop<'a> = &'a dyn Fn() -> bool;
