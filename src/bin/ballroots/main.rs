//! The command line of `ballroots`.

pub(crate) mod commands;
pub(crate) mod exit;
pub(crate) mod feed;
pub(crate) mod identity;
pub(crate) mod limits;
pub(crate) mod options;
pub(crate) mod progress;
pub(crate) mod rendering;
pub(crate) mod report;
pub(crate) mod sink;
pub(crate) mod system;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

const EXAMPLES: &str = "\
Examples:
  ballroots roots -p \"x^5 - x - 1\"
  ballroots roots filter.csv --order descending --digits 30 --format json
  ballroots generate flat 5000 | ballroots plot - -o flat.png

Exit status: 0 complete, 1 partial, 2 bad input or usage.";

/// Finds the roots of polynomials, with proof: each answer is a disc known to hold a root.
#[derive(Parser)]
#[command(name = "ballroots", version, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// The exit status for these `arguments`, the first of which is the program. The Python package calls it too.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    let matches = Cli::command().get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let options = matches.subcommand().map_or(&matches, |(_, options)| options);
    exit::code(limits::begin(options).and_then(|()| cli.command.run()))
}
