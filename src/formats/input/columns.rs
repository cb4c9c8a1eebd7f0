//! What the columns of a table stand for.

use std::str::FromStr;

use crate::runtime::error::{Error, quoted};

/// The meaning of a column in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// The power of the variable that the row's coefficient belongs to.
    Power,
    /// The value, or its real part if there is a column [`Column::Imaginary`].
    Value,
    /// The imaginary part.
    Imaginary,
    /// The radius of a ball around the value.
    Radius,
    /// Anything else; it is not read.
    Skipped,
}

const NAMES: [(Column, &[&str]); 5] = [
    (Column::Power, &["power", "powers", "pow", "exponent", "exp", "degree", "deg"]),
    (
        Column::Value,
        &[
            "coefficient",
            "coefficients",
            "coeff",
            "coeffs",
            "coef",
            "coefs",
            "value",
            "values",
            "re",
            "real",
            "point",
            "points",
            "guess",
            "root",
            "roots",
        ],
    ),
    (Column::Imaginary, &["im", "imag", "imaginary"]),
    (Column::Radius, &["radius", "rad", "tolerance", "uncertainty"]),
    (Column::Skipped, &["skip"]),
];

/// Whether a heading is one that only a list of points has.
pub(super) fn names_points(heading: &str) -> bool {
    let word = heading.trim_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    ["point", "points", "guess", "root", "roots", "multiplicity"].contains(&&*word)
}

impl FromStr for Column {
    type Err = Error;

    /// Reads a heading such as `power`, `coefficient`, `re`, `Imaginary part`, `radius` or `skip`.
    fn from_str(heading: &str) -> Result<Self, Error> {
        let name: String = heading
            .split('(')
            .next()
            .unwrap_or(heading)
            .to_lowercase()
            .replace([' ', '_', '-', '.'], "");
        let name = name.strip_suffix("part").unwrap_or(&name);
        let found = NAMES.iter().find(|(_, names)| names.contains(&name));
        found.map(|(column, _)| *column).ok_or_else(|| {
            Error::Malformed(format!(
                "{} is no column: they are power, coefficient, re, im, radius and skip",
                quoted(heading)
            ))
        })
    }
}
