//! `ballroots radii`.

use clap::Args;

use crate::cli::exit::{Outcome, Status, note};
use crate::cli::options::{Input, Output, Solving};
use crate::cli::rendering;

const EXAMPLES: &str = "\
Examples:
  ballroots radii -p \"x^5 - x - 1\"
  ballroots radii polynomial.pol --digits 1 --format csv

Exit status: 0 complete, 1 partial, 2 bad input or usage.";

/// Bound the moduli of all roots, smallest first
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Radii {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    output: Output,
}

impl Radii {
    pub fn run(&self) -> Outcome {
        let sink = self.output.sink(&self.input)?;
        let polynomial = self.input.polynomial(self.output.is_text())?;
        let mut radii = self.solving.run(|solver| solver.radii(&polynomial))?;
        // If no stage has run, the bounds reflect only the magnitudes of the coefficients.
        sink.write(radii.stages().is_empty() && !radii.is_complete(), |out| {
            rendering::write(&mut radii, &self.solving, &self.output, out)
        })?;
        self.solving.report(radii.stages());
        let Some(reason) = radii.shortfall() else { return Ok(Status::Complete) };
        note(format_args!("partial answer, with bounds wider than asked for: {reason}"));
        Ok(Status::Partial)
    }
}
