//! Every integration test, as one binary: each further binary would repeat the link.

mod answers;
mod arithmetic;
mod awkward;
mod balls;
mod bases;
mod black_boxes;
mod boundaries;
mod cancelling;
mod constants;
mod embedding;
mod evaluation;
mod exact_roots;
mod factors;
mod float_modes;
mod known_roots;
mod ladder;
mod near_boundary;
mod own_ladder;
mod pasted;
mod printing;
mod quotients;
mod rationals;
mod reading;
mod real_line;
mod refinement;
mod regions;
mod rows;
mod runners;
mod splitting;
mod stopping;
mod sturm;
mod tolerances;

#[cfg(feature = "cli")]
mod cli;
