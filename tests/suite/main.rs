//! Every integration test, as one binary: each further binary would repeat the link.

mod arithmetic;
mod balls;
mod rationals;
mod reading;

#[cfg(feature = "cli")]
mod cli;
