//! The groups of options that commands share.

mod fractions;
mod input;
mod matrices;
mod numbers;
mod output;
mod refining;
mod solving;

pub use fractions::{Fractions, Quotient};
pub use input::{Input, domain};
pub use numbers::numbers_in;
pub use output::{Format, Output, promises_a_format};
pub use refining::Refining;
pub use solving::Solving;

/// The heading in `--help` of the options that few calls need.
pub const EXPERT: &str = "For experts";

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// The help of `--in`.
pub const REGION_HELP: &str = "The region, with its boundary: disc:RE,IM,R, box:X0,X1,Y0,Y1, \
    ring:R0,R1, interval:A,B (inf allowed), unit, left, right, upper or lower";

/// Parses one of the named values of a library type, and shows the names in help and completions.
pub fn one_of<T: Clone + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&name))
            .map(|choice| choice.1.clone())
            .ok_or("no such value")
    })
}
