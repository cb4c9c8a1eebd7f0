//! `ballroots factor`.

use crate::factor::{Boundary, Factorizer, Method};
use crate::{Region, Solver};
use clap::Args;

use crate::cli::exit::{Failure, Outcome, Status, note};
use crate::cli::options::{
    EXPERT, Fractions, Input, Output, Quotient, REGION_HELP, Solving, one_of,
};
use crate::cli::rendering::{self, Answer, Residues};
use crate::cli::report;

const EXAMPLES: &str = "\
Examples:
  ballroots factor -p \"x^4 + 4\" --real
  ballroots factor filter.csv --order descending --in unit --digits 30
  ballroots factor spectrum.txt --in unit --boundary split --only inside --format csv
  ballroots factor -p \"(3s + 1) / ((s - 1)^2 (s^2 + 1))\" --real --partial-fractions
  ballroots factor a.csv --numerator b.csv --order descending --residues

Digits are relative to the largest coefficient of each factor.
Exit status: 0 complete, 1 partial, 2 bad input or usage, or a root on the boundary.";

/// The two factors of a region, by their place in the answer.
const SIDES: &[(&str, usize)] = &[("inside", 0), ("outside", 1)];

/// Factor into linear or real factors, split by a region, or expand into partial fractions
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Factor {
    #[arg(long = "in", value_name = "REGION", help = REGION_HELP)]
    region: Option<Region>,

    /// Which factor gets the roots on the boundary; split gives each factor half of their multiplicity
    #[arg(long, value_name = "SIDE", value_parser = one_of(Boundary::NAMED), requires = "region")]
    boundary: Option<Boundary>,

    /// Write only this factor's coefficients, one per line, constant term first
    #[arg(long, value_name = "SIDE", value_parser = one_of(SIDES), requires = "region")]
    #[arg(conflicts_with_all = ["partial_fractions", "numerator"])]
    only: Option<usize>,

    /// Real linear and quadratic factors
    #[arg(long, conflicts_with = "region")]
    real: bool,

    /// How the factors are computed: from the roots, by Newton's refinement, or by splitting along
    /// circles
    #[arg(long, value_name = "METHOD", value_parser = one_of(Method::NAMED), default_value = "auto", help_heading = EXPERT)]
    factor_method: Method,

    #[command(flatten)]
    fractions: Fractions,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    output: Output,
}

impl Factor {
    pub fn run(&self) -> Outcome {
        let sink = self.output.sink(&self.input)?;
        let Quotient { numerator, factored, variable } =
            self.fractions.read(&self.input, self.output.is_text())?;

        let answer = self.solving.run(|solver| {
            let solver = self.region.clone().into_iter().fold(solver, Solver::region);
            let factorizer = Factorizer::new(solver).real(self.real).method(self.factor_method);
            let factorizer = self.boundary.into_iter().fold(factorizer, Factorizer::boundary);
            Ok(numerator
                .into_iter()
                .fold(factorizer, Factorizer::partial_fractions)
                .factor(&factored))
        })?;
        let mut answer = answer.map_err(Failure::new)?.in_variable(&variable);
        let lacks_table = self.fractions.residues && answer.residues().is_none();
        if lacks_table && answer.polynomial_part().is_some() {
            return Err(Failure::new(
                "some poles cannot be told apart, so they have no residues of their own: use --partial-fractions",
            ));
        }
        sink.write(lacks_table || (answer.factors().is_empty() && !answer.is_complete()), |out| {
            if let Some(side) = self.only {
                let factor = answer.factors().get(side);
                return factor
                    .map_or(Ok(()), |factor| factor.write_coefficients(self.output.format(), out));
            }
            let shown: &mut dyn Answer =
                if self.fractions.residues { &mut Residues(&mut answer) } else { &mut answer };
            rendering::write(shown, &self.solving, &self.output, out)
        })?;
        self.solving.report(answer.stages());
        if answer.is_complete() && ![Method::Auto, answer.method()].contains(&self.factor_method) {
            note("the method asked for could not be used, so the factors come from the roots");
        }
        let Some(reason) = answer.shortfall() else { return Ok(Status::Complete) };
        note(format_args!("partial answer, in which each ball is proven: {reason}"));
        report::undecided(Some(reason), &factored, &self.solving);
        Ok(Status::Partial)
    }
}
