//! Which quotient `factor` expands into partial fractions.

use std::path::Path;

use crate::{Polynomial, RationalFunction};
use clap::Args;

use super::Input;
use crate::cli::exit::{Failure, note};

#[derive(Args)]
#[command(next_help_heading = "Partial fractions")]
pub struct Fractions {
    /// Expand a quotient such as "(s+1)/((s+2)(s+3))", or 1/f, into partial fractions
    #[arg(long)]
    partial_fractions: bool,

    /// The numerator to divide by f, as an expression, a list or a file; implies --partial-fractions
    #[arg(long, value_name = "POLYNOMIAL", allow_hyphen_values = true)]
    numerator: Option<String>,

    /// Write the partial fractions as a table of pole, power and residue
    #[arg(long, conflicts_with_all = ["region", "real"])]
    pub residues: bool,
}

/// The polynomial to be factored, and the numerator over it if fractions are wanted.
pub struct Quotient {
    pub numerator: Option<Polynomial>,
    pub factored: Polynomial,
    pub variable: String,
}

impl Fractions {
    pub fn read(&self, input: &Input, verbose: bool) -> Result<Quotient, Failure> {
        let wanted = self.partial_fractions || self.residues || self.numerator.is_some();
        let given =
            self.numerator.as_deref().map(|text| numerator(input, text, verbose)).transpose()?;
        let function = input.rational(verbose)?;
        // A list of coefficients has no variable name, so take the name from the input that has one.
        let named = given.as_ref().filter(|_| function.variable() == "x").unwrap_or(&function);
        let variable = named.variable().to_owned();
        let top = function.numerator().clone();
        let (numerator, factored) = match (function.denominator(), given) {
            (Some(_), Some(_)) => return Err(Failure::new(ONE_QUOTIENT)),
            (Some(bottom), None) if wanted => (Some(top), bottom.clone()),
            (Some(_), None) => {
                note("its numerator is factored; pass --partial-fractions for its poles");
                (None, top)
            }
            (None, Some(given)) => (Some(given.numerator().clone()), top),
            (None, None) => (wanted.then(|| Polynomial::from_ascending([1])).transpose()?, top),
        };
        Ok(Quotient { numerator, factored, variable })
    }
}

const ONE_QUOTIENT: &str = "with --numerator, neither part may divide by the variable: write the whole quotient as one expression";

/// Reads the polynomial from the file named `text`, or else parses `text` itself.
fn numerator(input: &Input, text: &str, verbose: bool) -> Result<RationalFunction, Failure> {
    let path = Path::new(text);
    let is_file = text == "-" || (path.exists() && !path.is_dir());
    let reading = match input.second(text.as_bytes(), None) {
        Ok(_) if is_file => {
            return Err(Failure::new(format_args!(
                "--numerator: `{text}` could be a file or a polynomial: write `./{text}` or `1*{text}`"
            )));
        }
        _ if is_file => input.second(&input.second_file(path)?, Some(path)),
        Err(error)
            if path
                .extension()
                .is_some_and(|end| end.to_string_lossy().chars().all(char::is_alphabetic)) =>
        {
            return Err(Failure::about(
                "--numerator",
                format_args!("there is no such file, and it is not a polynomial: {error}"),
            ));
        }
        typed => typed,
    };
    let reading = reading.map_err(|error| Failure::about("--numerator", error))?;
    reading
        .warnings
        .iter()
        .for_each(|warning| note(format_args!("warning: --numerator: {warning}")));
    if reading.value.denominator().is_some() {
        return Err(Failure::new(ONE_QUOTIENT));
    }
    if verbose {
        note(format_args!("the numerator is {}: {}", reading.description, reading.value));
    }
    Ok(reading.value)
}
