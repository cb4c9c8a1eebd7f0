//! What the fuzz targets share. The exact arithmetic is that of the test suite.

#[path = "../../tests/suite/support/answers.rs"]
pub mod answers;
#[path = "../../tests/suite/support/known_zeros.rs"]
pub mod known_zeros;
#[path = "../../tests/suite/support/near_boundary.rs"]
pub mod near_boundary;
#[path = "../../tests/suite/support/rationals.rs"]
pub mod rationals;

/// The path by which those files name each other.
mod support {
    pub use crate::{answers, rationals};
}

pub mod inputs;
pub mod readers;

/// Keeps all work on the fuzzer's thread, so that its coverage is repeatable.
pub fn one_thread() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("nothing has started the pool yet");
}
