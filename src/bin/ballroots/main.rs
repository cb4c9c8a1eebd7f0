//! The command line of `ballroots`.

mod commands;
mod exit;
mod identity;
mod options;
mod progress;
mod report;
mod sink;

use std::process::ExitCode;

use clap::Parser;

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

fn main() -> ExitCode {
    exit::code(Cli::parse().command.run())
}
