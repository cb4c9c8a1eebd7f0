//! Where the search starts from, and how its roots get their digits.

use std::path::PathBuf;

use crate::{Number, Refinement, Solver};
use clap::{Args, ValueHint};

use super::{EXPERT, Input, one_of};
use crate::cli::exit::Failure;

#[derive(Args)]
#[command(next_help_heading = "Refining")]
pub struct Refining {
    /// Start from an earlier JSON or CSV answer or a list of guesses; they are only hints
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    start: Option<PathBuf>,

    /// How roots get their digits; intervals is quadratic interval refinement of the real ones
    #[arg(long, value_name = "HOW", value_parser = one_of(Refinement::NAMED), default_value = "newton", help_heading = EXPERT)]
    refinement: Refinement,
}

impl Refining {
    /// Reads the guesses, and gives what adds them and the refinement to a solver.
    pub fn read(&self, input: &Input) -> Result<impl FnOnce(Solver) -> Solver, Failure> {
        let guesses: Option<Vec<Number>> =
            self.start.as_ref().map(|path| input.points(path)).transpose()?;
        Ok(|solver: Solver| solver.refinement(self.refinement).start(guesses.unwrap_or_default()))
    }
}
