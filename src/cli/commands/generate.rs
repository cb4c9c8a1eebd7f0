//! `ballroots generate`.

use std::path::PathBuf;

use crate::formats::Family;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

use crate::cli::exit::{Failure, Outcome, Status};
use crate::cli::limits::in_memory;
use crate::cli::options::promises_a_format;
use crate::cli::sink::Sink;

const EXAMPLES: &str = "\
Examples:
  ballroots generate hyperbolic 1000000 -o hyperbolic.pol
  ballroots generate wilkinson 40 | ballroots roots -";

/// Write a test polynomial as a .pol file
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Generate {
    /// The family
    #[arg(value_parser = families())]
    family: Family,

    /// The degree; resultant rounds it down to a square, and mandelbrot up to 2^k - 1
    degree: usize,

    /// The seed of the random families
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

fn families() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(Family::ALL.iter().map(|family| family.name()))
        .try_map(|name| name.parse::<Family>())
}

impl Generate {
    pub fn run(&self) -> Outcome {
        if let Some(path) = self.output.as_deref().filter(|path| promises_a_format(path)) {
            let cause = "`generate` writes only the .pol format; name a .pol file";
            return Err(Failure::about(path.display(), cause));
        }
        let sink = Sink::new(self.output.as_deref(), None)?;
        let text = in_memory(|| self.family.pol_text(self.degree, self.seed))?;
        sink.write(false, |out| out.write_all(text.as_bytes()))?;
        Ok(Status::Complete)
    }
}
