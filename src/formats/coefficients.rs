//! Writes one factor as a list of coefficients, for other programs to take in.

use std::io::{self, Write};

use super::OutputFormat;
use super::answer::write_items;
use crate::factor::Factor;

impl Factor {
    /// Writes the coefficients alone, constant term first.
    ///
    /// Text has a comment that states the order, and then the centre of one on each line, as
    /// `numpy.loadtxt` reads them. CSV has the columns `power,re,im,radius`, and JSON is a list of
    /// objects with those fields.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_coefficients(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        let (start, end) = match format {
            OutputFormat::Text => ("# order: ascending\n", ""),
            OutputFormat::Csv => ("power,re,im,radius\n", ""),
            OutputFormat::Json | OutputFormat::JsonLine => ("[", "]\n"),
        };
        out.write_all(start.as_bytes())?;
        write_items(self.coefficients(), out, |text, printer, power, disc| {
            let [re, im, radius] = printer.fields(disc);
            text.push_str(&match format {
                OutputFormat::Text if im == "0" => format!("{re}\n"),
                OutputFormat::Text => format!("{re}+{im}j\n").replace("+-", "-"),
                OutputFormat::Csv => format!("{power},{re},{im},{radius}\n"),
                OutputFormat::Json | OutputFormat::JsonLine => {
                    let comma = if power > 0 { ", " } else { "" };
                    format!(
                        r#"{comma}{{"power": {power}, "re": "{re}", "im": "{im}", "radius": "{radius}"}}"#
                    )
                }
            });
        })?;
        out.write_all(end.as_bytes())
    }
}
