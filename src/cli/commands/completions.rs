//! `ballroots completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::cli::Cli;
use crate::cli::exit::{Outcome, Status};
use crate::cli::sink::Sink;

const EXAMPLES: &str = "\
Examples:
  source <(ballroots completions bash)
  ballroots completions fish > ~/.config/fish/completions/ballroots.fish";

/// Write the script that completes commands and options in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(&self) -> Outcome {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "ballroots", &mut script);
        Sink::Stdout.write(false, |out| out.write_all(&script))?;
        Ok(Status::Complete)
    }
}
