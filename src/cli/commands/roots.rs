//! `ballroots roots`.

use crate::formats::Equation;
use crate::{Region, RowFault, Solver};
use clap::Args;

use super::batch::Batching;
use crate::cli::exit::{Outcome, Status, note};
use crate::cli::options::{Format, Input, Output, REGION_HELP, Refining, Solving};
use crate::cli::{rendering, report};

const EXAMPLES: &str = "\
Examples:
  ballroots roots -p \"x^5 - x - 1\"
  ballroots roots -p \"(x - pi)^2 (x + 1/3) = 1e-40\" --digits 50
  ballroots roots polynomial.pol --format json -o roots.json
  echo \"[1 -6 11 -6]\" | ballroots roots - --order descending
  ballroots roots polynomial.pol --in disc:1,0,0.01
  ballroots roots -p \"(3x - 1)^2 (x^2 - 2)\" --real --exact
  ballroots roots -p \"tan(x) = x\" --in interval:1,100
  ballroots roots polynomial.pol --start roots.json --digits 10000
  ballroots roots many.csv --batch --id-column name --format csv
  ballroots roots rows.npy --order descending -o roots.npy

Exit status: 0 complete, 1 partial, 2 bad input or usage.";

/// Find all roots, each in a disc that is proven to hold it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Roots {
    #[arg(long = "in", value_name = "REGION", help = REGION_HELP)]
    region: Option<Region>,

    /// Only the real roots
    #[arg(long)]
    real: bool,

    /// Write rational roots as fractions, and give each real root an isolating interval with
    /// rational endpoints
    #[arg(long)]
    exact: bool,

    /// Let roots that agree to the digits asked for share a disc, instead of separating them
    #[arg(long)]
    clusters: bool,

    /// In the CSV of a batch, also write a row for a polynomial that has no root in the region
    #[arg(long)]
    keep_empty: bool,

    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    batching: Batching,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    refining: Refining,
    #[command(flatten)]
    output: Output,
}

impl Roots {
    pub fn run(&self) -> Outcome {
        if self.batching.applies_to(&self.input)? {
            let prepare = || {
                let refining = self.refining.read(&self.input)?;
                Ok(|solver| self.configure(refining(solver)))
            };
            let options = (&self.input, &self.solving, &self.output);
            return self
                .batching
                .run(options, prepare, |stream| stream.keep_empty(self.keep_empty));
        }
        let (format, sink) = self.output.open(&self.input, Format::Text)?;
        let equation = self.input.equation(self.output.is_text())?;
        let refining = self.refining.read(&self.input)?;
        let configure = |solver| self.configure(refining(solver));
        let (mut roots, polynomial) = match equation {
            Equation::Rational(function) => {
                let f = self.input.zeros_of(function)?.0;
                (self.solving.run(|solver| configure(solver).solve(&f))?, Some(f))
            }
            Equation::Function(f) => {
                (self.solving.run(|solver| configure(solver).solve_function(&f))?, None)
            }
        };
        let mut is_in_range = true;
        sink.write(report::is_void(&roots), |out| match format {
            Format::Npy => roots.write_npy(out).map(|fits| is_in_range = fits),
            _ => rendering::write(&mut roots, &self.solving, &self.output, out),
        })?;
        self.solving.report(roots.stages());
        let status = report::status(&roots, self.region.is_none() && !self.real);
        polynomial.iter().for_each(|f| report::undecided(roots.shortfall(), f, &self.solving));
        if self.real && roots.is_empty() && roots.is_complete() {
            let place = if self.region.is_some() { " in the region" } else { "" };
            note(format_args!("there are no real roots{place}"));
        }
        // The process ends here, which frees a million roots faster than dropping each does.
        std::mem::forget(roots);
        if !is_in_range {
            note(format_args!("partial answer: {}; write json or csv", RowFault::OutOfRange));
        }
        Ok(if is_in_range { status } else { Status::Partial })
    }

    /// Adds the options that only this command has.
    fn configure(&self, solver: Solver) -> Solver {
        let regions = self.region.clone().into_iter().chain(self.real.then(Region::real_line));
        let region = regions.reduce(|a, b| a.intersection(&b));
        region.into_iter().fold(solver.clusters(self.clusters).exact(self.exact), Solver::region)
    }
}
