//! One file for each command.

mod batch;
mod completions;
mod count;
mod eval;
mod factor;
mod gauss;
mod generate;
mod plot;
mod radii;
mod roots;

use clap::Subcommand;

use crate::cli::exit::Outcome;

#[derive(Subcommand)]
pub enum Command {
    Roots(roots::Roots),
    Count(count::Count),
    Factor(factor::Factor),
    Radii(radii::Radii),
    Eval(eval::Eval),
    Gauss(gauss::Gauss),
    Plot(plot::Plot),
    Generate(generate::Generate),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(&self) -> Outcome {
        match self {
            Self::Roots(command) => command.run(),
            Self::Count(command) => command.run(),
            Self::Factor(command) => command.run(),
            Self::Radii(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Gauss(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
