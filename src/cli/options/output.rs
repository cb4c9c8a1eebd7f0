//! Where the answer goes, and in which format.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use crate::formats::OutputFormat;
use clap::{Args, ValueHint};

use super::{Input, one_of};
use crate::cli::exit::{Failure, note};
use crate::cli::sink::Sink;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    Csv,
    Npy,
}

const FORMATS: &[(&str, Format)] =
    &[("text", Format::Text), ("json", Format::Json), ("csv", Format::Csv), ("npy", Format::Npy)];

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The format of the answer; npy is for `roots` [default: text, or npy for -o FILE.npy]
    #[arg(long, value_parser = one_of(FORMATS))]
    format: Option<Format>,

    /// Write to this file, which is replaced only once the answer is whole
    #[arg(short = 'o', long = "output", value_name = "FILE", value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,
}

impl Output {
    /// The format, unless that is npy.
    pub fn format(&self) -> OutputFormat {
        match self.format {
            Some(Format::Json) => OutputFormat::Json,
            Some(Format::Csv) => OutputFormat::Csv,
            _ => OutputFormat::Text,
        }
    }

    pub fn is_text(&self) -> bool {
        self.format() == OutputFormat::Text
    }

    /// The sink of a command that has no npy.
    pub fn sink(&self, input: &Input) -> Result<Sink, Failure> {
        match self.open(input, Format::Text)? {
            (Format::Npy, _) => {
                Err(Failure::new("only `roots` writes npy; pass --format text, json or csv"))
            }
            (_, sink) => Ok(sink),
        }
    }

    /// The format and the sink. Scripts may rely on the `usual` format in a file of any other name
    /// than `.npy`, so a name that suggests another only gets a warning.
    pub fn open(&self, input: &Input, usual: Format) -> Result<(Format, Sink), Failure> {
        let sink = Sink::new(self.path.as_deref(), input.path())?;
        let extension = self.path.as_ref().and_then(|path| path.extension()).unwrap_or_default();
        let suggested = FORMATS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
        let format = match (self.format, suggested) {
            (Some(format), _) | (None, Some(&(_, format @ Format::Npy))) => format,
            (None, Some(&(name, format))) if format != usual => {
                note(format_args!(
                    "warning: the name of the file does not set its format; pass --format {name} for that"
                ));
                usual
            }
            _ => usual,
        };
        if format == Format::Npy && matches!(sink, Sink::Stdout) && io::stdout().is_terminal() {
            return Err(Failure::new("npy is binary: name a file with -o"));
        }
        Ok((format, sink))
    }
}
