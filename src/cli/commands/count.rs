//! `ballroots count`.

use crate::formats::Equation;
use crate::{Function, Region};
use clap::Args;

use super::batch::Batching;
use crate::cli::exit::{Outcome, Status, note};
use crate::cli::options::{Input, Output, REGION_HELP, Solving};
use crate::cli::report;
use crate::cli::sink::Sink;

const EXAMPLES: &str = "\
Examples:
  ballroots count -p \"x^12 - 1\" --in unit
  ballroots count filter.txt --in right
  ballroots count -p \"s^3 + 3s^2 + 2s + (5+/-0.5)\" --in left
  ballroots count -p \"s + 1 + 2exp(-s)\" --in right
  ballroots count polynomial.pol --in interval:1,100 --format json
  ballroots count filters.csv --batch --in unit --format csv

Exit status: 0 complete, 1 some roots undecided, 2 bad input or usage.";

/// Count the roots inside a region, on its boundary and outside it, with multiplicity
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Count {
    #[arg(long = "in", value_name = "REGION", help = REGION_HELP)]
    region: Region,

    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    batching: Batching,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    output: Output,
}

impl Count {
    pub fn run(&self) -> Outcome {
        if self.batching.applies_to(&self.input)? {
            let options = (&self.input, &self.solving, &self.output);
            return self.batching.run(
                options,
                || Ok(|solver| solver),
                |stream| stream.count_in(self.region.clone()),
            );
        }
        let sink = self.output.sink(&self.input)?;
        let polynomial = match self.input.equation(self.output.is_text())? {
            Equation::Rational(function) => self.input.zeros_of(function)?.0,
            Equation::Function(f) => return self.count_zeros(&f, sink),
        };
        let count = self.solving.run(|solver| solver.count(&polynomial, &self.region))?;
        let is_void = count.undecided > 0 && count.undecided == polynomial.degree();
        sink.write(is_void, |out| count.write(self.output.format(), out))?;
        self.solving.report(count.stages());
        let Some(reason) = count.shortfall() else { return Ok(Status::Complete) };
        note(format_args!(
            "partial answer, with {} of {} roots undecided: {reason}",
            count.undecided,
            polynomial.degree()
        ));
        report::undecided(Some(reason), &polynomial, &self.solving);
        Ok(Status::Partial)
    }

    fn count_zeros(&self, f: &Function, sink: Sink) -> Outcome {
        let count = self.solving.run(|solver| solver.count_zeros(f, &self.region))?;
        let is_void = !count.is_complete() && count.inside + count.boundary == 0;
        sink.write(is_void, |out| count.write(self.output.format(), out))?;
        self.solving.report(count.stages());
        let Some(reason) = count.shortfall() else { return Ok(Status::Complete) };
        note(format_args!("partial answer, which may lack some zeros: {reason}"));
        report::unresolved(count.unresolved());
        Ok(Status::Partial)
    }
}
