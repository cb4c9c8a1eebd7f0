//! Every integration test, as one binary: each further binary would repeat the link.

mod arithmetic;
mod balls;
mod black_boxes;
mod factors;
mod rationals;
mod reading;
mod regions;
mod splitting;

#[cfg(feature = "cli")]
mod cli;
