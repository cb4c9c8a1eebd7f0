//! Where the answer goes, and in which format.

use std::path::PathBuf;

use ballroots::formats::OutputFormat;
use clap::{Args, ValueHint};

use super::{Input, one_of};
use crate::exit::Failure;
use crate::sink::Sink;

const FORMATS: &[(&str, OutputFormat)] =
    &[("text", OutputFormat::Text), ("json", OutputFormat::Json), ("csv", OutputFormat::Csv)];

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The format of the answer [default: text]
    #[arg(long, value_parser = one_of(FORMATS))]
    pub format: Option<OutputFormat>,

    /// Write to this file, which is replaced only once the answer is whole
    #[arg(short = 'o', long = "output", value_name = "FILE", value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,
}

impl Output {
    pub fn format(&self) -> OutputFormat {
        self.format.unwrap_or_default()
    }

    pub fn is_text(&self) -> bool {
        self.format() == OutputFormat::Text
    }

    pub fn sink(&self, input: &Input) -> Result<Sink, Failure> {
        Sink::new(self.path.as_deref(), input.path())
    }
}
