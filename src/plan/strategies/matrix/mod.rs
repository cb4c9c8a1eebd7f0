//! The strategies for a determinant. They work on the matrix, or else hand its exact coefficients to
//! the strategies for polynomials.

mod characteristic;
mod clusters;
mod costs;
mod digits;
mod direct;
mod spectrum;

pub(in crate::plan) use spectrum::Spectrum;

use super::make;
use crate::plan::planner::Maker;

pub(in crate::plan) const SEARCHES: &[Maker] =
    &[make::<direct::Direct>, make::<clusters::Clusters>, make::<characteristic::Characteristic>];

pub(in crate::plan) const REFINEMENTS: &[Maker] =
    &[make::<digits::Digits>, make::<characteristic::OnCoefficients>];
