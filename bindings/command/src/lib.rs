//! The command line as a library, so that the Python package can install it.

#[path = "../../../src/bin/ballroots/main.rs"]
#[expect(dead_code, reason = "a library has no use for `main`")]
mod program;

pub use program::run;
// Its modules find each other at the root of the crate.
use program::*;
