//! The Ehrlich–Aberth iteration, which moves a point for each root at once, in three forms:
//!
//! | form | evaluates f | serves |
//! |---|---|---|
//! | [`in_floats`] | from its coefficients, in float lanes | well-conditioned roots, and starts for the others |
//! | [`by_values`] | by its own procedure, with the sums from a tree | black boxes and recurrences |
//! | [`Search`] | at any precision, for a secular equation in floats | all that is left |

pub(crate) mod by_values;
mod floats;
mod repulsion;
mod rounds;
mod salvage;
mod samples;
mod secular;
mod shrink;
mod starts;
mod sums;

pub(crate) use floats::in_floats;
pub(crate) use rounds::{Clusters, Request, Round, Search};
pub(super) use samples::{batches, usual_precision};
pub(super) use shrink::{Circle, shrink};
pub(crate) use starts::starts;
