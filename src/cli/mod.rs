//! The command line of `ballroots`. It uses the public API alone, and is part of the library so that
//! the Python package can install it too.

mod commands;
mod exit;
mod feed;
mod identity;
mod limits;
mod options;
mod progress;
mod rendering;
mod report;
mod signals;
mod sink;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

const EXAMPLES: &str = "\
Examples:
  ballroots roots -p \"x^5 - x - 1\"
  ballroots roots filter.csv --order descending --digits 30 --format json
  ballroots generate flat 5000 | ballroots plot - -o flat.png

Exit status: 0 complete, 1 partial, 2 bad input or usage.";

/// Finds the roots of polynomials, with proof: each answer is a disc known to hold a root.
#[derive(Parser)]
#[command(name = "ballroots", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// The exit status for these `arguments`, the first of which is the program.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    let arguments: Vec<OsString> = arguments.collect();
    // A value such as `--at "root(f, 1)"` is computed as it is read, so the limits come first.
    let read = || {
        limits::begin(Cli::command, &arguments)?;
        Ok(limits::in_memory(|| Ok(Cli::parse_from(&arguments)))?)
    };
    exit::code(read().and_then(|cli| cli.command.run()))
}
