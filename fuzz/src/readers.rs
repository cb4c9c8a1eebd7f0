//! What every reader promises: a value that can be used, or a message on one line.

use std::time::Duration;

use ballroots::formats::OutputFormat;
use ballroots::{Error, Polynomial, Root, Solver};

/// Above this degree, solving would take the time that belongs to the reader.
const SOLVED_DEGREE: usize = 12;

/// The value, after a check of the message if there is none.
pub fn accepted<T>(outcome: Result<T, Error>) -> Option<T> {
    outcome.inspect_err(|error| assert!(!error.to_string().contains(char::is_control))).ok()
}

/// A solver that gives up soon.
pub fn hasty() -> Solver {
    Solver::new().max_bits(256).timeout(Duration::from_millis(50))
}

/// Shows the polynomial, and solves it if it is small.
pub fn use_polynomial(f: &Polynomial) {
    assert!(!f.to_string().is_empty());
    if f.degree() <= SOLVED_DEGREE {
        let roots = hasty().solve(f).expect("the options are valid");
        let count: usize = roots.iter().map(Root::multiplicity).sum();
        assert!(count == f.degree() || (count < f.degree() && !roots.is_complete()));
        roots.write(OutputFormat::Json, &mut std::io::sink()).expect("a sink takes anything");
    }
}
