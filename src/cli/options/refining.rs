//! The options for starting guesses and for refinement.

use std::path::PathBuf;

use crate::{Number, Refinement, Solver};
use clap::{Args, ValueHint};

use super::{EXPERT, Input, one_of};
use crate::cli::exit::Failure;

#[derive(Args)]
#[command(next_help_heading = "Refining")]
pub struct Refining {
    /// Start from an earlier JSON or CSV answer, or from a list of guesses; bad guesses only cost time
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    start: Option<PathBuf>,

    /// How roots are refined to the requested digits; intervals is quadratic interval refinement of
    /// real roots
    #[arg(long, value_name = "HOW", value_parser = one_of(Refinement::NAMED), default_value = "newton", help_heading = EXPERT)]
    refinement: Refinement,
}

impl Refining {
    /// Reads the guesses, and returns a function that sets them and the refinement on a solver.
    pub fn read(&self, input: &Input) -> Result<impl FnOnce(Solver) -> Solver, Failure> {
        let guesses: Option<Vec<Number>> =
            self.start.as_ref().map(|path| input.points(path)).transpose()?;
        Ok(|solver: Solver| solver.refinement(self.refinement).start(guesses.unwrap_or_default()))
    }
}
