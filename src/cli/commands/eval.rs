//! `ballroots eval`.

use std::path::PathBuf;

use crate::formats::Equation;
use crate::{Number, Solver};
use clap::{ArgGroup, Args, ValueHint};

use crate::cli::exit::{Outcome, Status, note};
use crate::cli::options::{Input, Output, Solving};
use crate::cli::progress;
use crate::cli::rendering;

const EXAMPLES: &str = "\
Examples:
  ballroots eval -p \"x^5 - x - 1\" --at 1.2 --at -1/3+2i
  ballroots eval -p \"(x - 1)^20\" --at pi/3 --digits 100
  ballroots eval -p \"legendre(20, x)\" --points nodes.json --derivative
  ballroots eval polynomial.pol --points points.txt --format csv

Exit status: 0 complete, 1 partial, 2 bad input or usage.";

/// Evaluate at points, each value in a disc that is proven to hold it
#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("where").required(true))]
#[command(mut_arg("method", |method| method.hide(true)))]
pub struct Eval {
    /// A point, such as 0.1, 22/7, 1+2i or sqrt(2); repeat the option for more points
    #[arg(long, value_name = "Z", allow_hyphen_values = true, group = "where")]
    at: Vec<Number>,

    /// A file with one point per line, or a JSON or CSV answer of `roots`; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, group = "where")]
    points: Option<PathBuf>,

    /// Also give f' at each point
    #[arg(long)]
    derivative: bool,

    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    output: Output,
}

impl Eval {
    pub fn run(&self) -> Outcome {
        let sink = self.output.sink(&self.input)?;
        let from_file = self.points.as_ref().map(|path| self.input.points(path)).transpose()?;
        let points = from_file.as_ref().unwrap_or(&self.at);
        let equation = self.input.equation(self.output.is_text())?;
        let solver = self.solving.start()?;
        let evaluate =
            if self.derivative { Solver::evaluate_with_derivative } else { Solver::evaluate };
        let mut values = match equation {
            Equation::Rational(function) => {
                let f = Input::undivided(&function)?;
                progress::show("points", |meter| evaluate(&meter.attach(solver), &f, points))?
            }
            Equation::Function(f) => progress::show("points", |meter| {
                meter.attach(solver).evaluate_function(&f, points, self.derivative)
            })?,
        };
        let is_void = !values.is_complete() && values.iter().all(|value| !value.radius.is_finite());
        sink.write(is_void, |out| rendering::write(&mut values, &self.solving, &self.output, out))?;
        self.solving.report(values.stages());
        let Some(reason) = values.shortfall() else { return Ok(Status::Complete) };
        note(format_args!("partial answer, with some values wider than asked: {reason}"));
        Ok(Status::Partial)
    }
}
