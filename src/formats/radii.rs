//! Writes the moduli of the roots as text, JSON or CSV.

use std::io::{self, Write};

use super::OutputFormat;
use super::answer::write_items;
use super::decimal::Printer;
use crate::ball::{Disc, Dyadic, Magnitude};
use crate::certify::{FLOAT_BITS, Modulus};
use crate::solve::Radii;

impl Radii {
    /// Writes the bounds, rounded outwards, with a newline at the end.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        let mut rows = |head: &str, separator: &str, labels: [&str; 3], tail: &str| {
            out.write_all(head.as_bytes())?;
            write_items(self, out, |text, printer, index, Modulus { lower, upper }| {
                text.extend([if index > 0 { separator } else { "" }, labels[0]]);
                text.push_str(self.bound(printer, lower, false));
                text.push_str(labels[1]);
                text.extend([self.bound(printer, upper, true), labels[2]]);
            })?;
            out.write_all(tail.as_bytes())
        };
        let reason = self.shortfall().map(|reason| format!(r#""reason": "{reason}", "#));
        let (complete, reason) = (self.is_complete(), reason.unwrap_or_default());
        let head = format!(r#"{{"complete": {complete}, {reason}"radii": ["#);
        let object = |opening| [opening, r#"", "upper": ""#, r#""}"#];
        match format {
            OutputFormat::Text => rows("", "", ["[", ", ", "]\n"], ""),
            OutputFormat::Csv => rows("lower,upper\n", "", ["", ",", "\n"], ""),
            OutputFormat::Json => rows(&head, ",", object("\n  {\"lower\": \""), "]}\n"),
            OutputFormat::JsonLine => rows(&head, ",", object(r#"{"lower": ""#), "]}\n"),
        }
    }

    /// A decimal just above `x`, or just below. The printer moves the centre of a disc by less than
    /// 1/16 of its radius, so a centre that far from `x` stays on its side.
    fn bound<'a>(&self, printer: &'a mut Printer, x: &Dyadic, above: bool) -> &'a str {
        let radius = x.abs_lower().mul_down(self.tolerance.min(Magnitude::pow2(-2)));
        let step = radius.mul_pow2(-4);
        let centre = match (self.tolerance >= Magnitude::pow2(-FLOAT_BITS), above) {
            (true, true) => Dyadic::from_magnitude(x.abs_upper().add_up(step)),
            (true, false) => Dyadic::from_magnitude(x.abs_lower().sub_down(step)),
            (false, true) => x.add_exact(&Dyadic::from_magnitude(step)),
            (false, false) => x.add_exact(&-&Dyadic::from_magnitude(step)),
        };
        &printer.enclosing(&Disc { centre: centre.into(), radius }).re
    }
}
