//! Where the answer goes, and in which format.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use crate::formats::OutputFormat;
use clap::{Args, ValueHint};

use super::{Input, one_of};
use crate::cli::exit::Failure;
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

/// The endings of file names that set the format.
const EXTENSIONS: &[(&str, Format)] = &[
    ("json", Format::Json),
    ("jsonl", Format::Json),
    ("ndjson", Format::Json),
    ("csv", Format::Csv),
    ("npy", Format::Npy),
];

const PICTURES: &[&str] =
    &["png", "svg", "pdf", "eps", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp"];

/// Endings that promise a format which no command writes.
const FOREIGN: &[&str] = &[
    "tsv", "xls", "xlsx", "ods", "npz", "mat", "h5", "hdf5", "parquet", "pkl", "xml", "html",
    "yaml", "yml", "toml", "zip", "gz", "bz2", "xz", "zst",
];

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The format of the answer; npy is for `roots` [default: what the name of -o FILE ends in, or text]
    #[arg(long, value_parser = one_of(FORMATS))]
    format: Option<Format>,

    /// Write to this file; it is replaced only after the whole answer has been written
    #[arg(short = 'o', long = "output", value_name = "FILE", value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,
}

impl Output {
    /// The format, unless that is npy.
    pub fn format(&self) -> OutputFormat {
        match self.chosen_format() {
            Some(Format::Json) => OutputFormat::Json,
            Some(Format::Csv) => OutputFormat::Csv,
            _ => OutputFormat::Text,
        }
    }

    /// The format that the option sets, or else the name of the file.
    fn chosen_format(&self) -> Option<Format> {
        self.format.or_else(|| format_of(&extension(self.path.as_deref())))
    }

    pub fn is_text(&self) -> bool {
        self.format() == OutputFormat::Text
    }

    /// The sink of a command that cannot write npy.
    pub fn sink(&self, input: &Input) -> Result<Sink, Failure> {
        self.sink_beside(input.path())
    }

    /// [`Output::sink`] for a command that reads the file `input`, or none.
    pub fn sink_beside(&self, input: Option<&Path>) -> Result<Sink, Failure> {
        match self.open_beside(input, Format::Text)? {
            (Format::Npy, _) => {
                Err(Failure::new("only `roots` writes npy; pass --format text, json or csv"))
            }
            (_, sink) => Ok(sink),
        }
    }

    /// The format and the sink. The `usual` format holds unless an option or the name sets another.
    pub fn open(&self, input: &Input, usual: Format) -> Result<(Format, Sink), Failure> {
        self.open_beside(input.path(), usual)
    }

    fn open_beside(&self, input: Option<&Path>, usual: Format) -> Result<(Format, Sink), Failure> {
        let extension = extension(self.path.as_deref());
        if PICTURES.contains(&&*extension) {
            return Err(Failure::new(format_args!(
                "a .{extension} file is a picture, and this command writes numbers; `ballroots plot` draws .png and .svg"
            )));
        } else if self.format.is_none() && FOREIGN.contains(&&*extension) {
            return Err(Failure::new(format_args!(
                "ballroots does not write .{extension} files; name a .json, .csv or .txt file, or pass --format"
            )));
        }
        let sink = Sink::new(self.path.as_deref(), input)?;
        let format = self.chosen_format().unwrap_or(usual);
        if format == Format::Npy && matches!(sink, Sink::Stdout) && io::stdout().is_terminal() {
            return Err(Failure::new("npy is binary: name a file with -o"));
        }
        Ok((format, sink))
    }
}

/// Whether the name of the file promises a table, a picture or another well-known format.
pub fn promises_a_format(path: &Path) -> bool {
    let extension = &*extension(Some(path));
    format_of(extension).is_some() || PICTURES.contains(&extension) || FOREIGN.contains(&extension)
}

/// The ending of the name in lower case, or nothing.
fn extension(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn format_of(extension: &str) -> Option<Format> {
    EXTENSIONS.iter().find(|known| known.0 == extension).map(|known| known.1)
}
