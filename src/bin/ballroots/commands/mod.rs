//! One file for each command.

mod completions;
mod generate;

use clap::Subcommand;

use crate::exit::Outcome;

#[derive(Subcommand)]
pub enum Command {
    Generate(generate::Generate),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(&self) -> Outcome {
        match self {
            Self::Generate(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
