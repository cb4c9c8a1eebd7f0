//! `ballroots roots`.

use ballroots::formats::{Batch, OutputFormat};
use ballroots::{Polynomial, Region, Solver};
use clap::Args;

use crate::exit::{Failure, Outcome, Status, note};
use crate::options::{Input, Output, REGION_HELP, Refining, Solving};
use crate::rendering;
use crate::sink::Sink;
use crate::{progress, report};

const EXAMPLES: &str = "\
Examples:
  ballroots roots -p \"x^5 - x - 1\"
  ballroots roots -p \"(x - pi)^2 (x + 1/3) = 1e-40\" --digits 50
  ballroots roots polynomial.pol --format json -o roots.json
  echo \"[1 -6 11 -6]\" | ballroots roots - --order descending
  ballroots roots polynomial.pol --in disc:1,0,0.01
  ballroots roots polynomial.pol --start roots.json --digits 10000
  ballroots roots many.txt --batch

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

    /// Let roots that agree to the digits asked for share a disc, instead of separating them
    #[arg(long)]
    clusters: bool,

    /// Read one polynomial a line, and write one JSON object a line (or CSV)
    #[arg(long)]
    batch: bool,

    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    refining: Refining,
    #[command(flatten)]
    output: Output,
}

impl Roots {
    pub fn run(&self) -> Outcome {
        let sink = self.output.sink(&self.input)?;
        if self.batch {
            return self.run_batch(&sink);
        }
        let polynomial = self.input.polynomial(self.output.is_text())?;
        let refining = self.refining.read(&self.input)?;
        let mut roots =
            self.solving.run(|solver| self.configure(refining(solver)).solve(&polynomial))?;
        sink.write(report::is_void(&roots), |out| {
            rendering::write(&mut roots, &self.solving, &self.output, out)
        })?;
        self.solving.report(roots.stages());
        let status = report::status(&roots, self.region.is_none() && !self.real);
        // The process ends here, which frees a million roots faster than dropping each does.
        std::mem::forget(roots);
        Ok(status)
    }

    /// Adds the options that only this command has.
    fn configure(&self, solver: Solver) -> Solver {
        let regions = self.region.clone().into_iter().chain(self.real.then(Region::real_line));
        let region = regions.reduce(|a, b| a.intersection(&b));
        region.into_iter().fold(solver.clusters(self.clusters), Solver::region)
    }

    fn run_batch(&self, sink: &Sink) -> Outcome {
        if self.output.format == Some(OutputFormat::Text) {
            return Err(Failure::new("--batch writes json or csv"));
        }
        let bytes = self.input.bytes()?;
        let batch =
            Batch::new(&bytes, self.input.reader()).map_err(|error| self.input.failure(&error))?;
        let refining = self.refining.read(&self.input)?;
        let solver = self.configure(refining(self.solving.start()?));
        // A fault in the options is one error, not one for each line.
        solver.solve(&Polynomial::from_ascending([1])?)?;
        let lines = batch.line_count();
        let tally = progress::show("lines", |meter| {
            sink.write_unless_void(
                |out| batch.solve(&solver, self.output.format(), out, |_| meter.step(lines)),
                |tally| tally.proven == 0,
            )
        })?;
        self.solving.report(&tally.stages);

        let count = tally.complete + tally.partial + tally.failed;
        if tally.partial > 0 {
            note(format_args!(
                "{} of {count} answers are partial; each gives its reason",
                tally.partial
            ));
        }
        match tally.first_error {
            Some(error) => Err(Failure::new(format_args!(
                "{} of {count} lines failed, first {error}",
                tally.failed
            ))),
            None if tally.partial > 0 => Ok(Status::Partial),
            None => Ok(Status::Complete),
        }
    }
}
