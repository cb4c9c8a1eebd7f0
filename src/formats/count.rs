//! Writes a count as text, JSON or CSV.

use std::io::{self, Write};

use super::OutputFormat;
use crate::solve::Count;

impl Count {
    /// Writes the four numbers, with a newline at the end.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        let Self { inside, boundary, outside, undecided, .. } = self;
        match format {
            OutputFormat::Text => writeln!(
                out,
                "inside     {inside}\nboundary   {boundary}\noutside    {outside}\nundecided  {undecided}"
            ),
            OutputFormat::Csv => writeln!(
                out,
                "inside,boundary,outside,undecided\n{inside},{boundary},{outside},{undecided}"
            ),
            OutputFormat::Json | OutputFormat::JsonLine => writeln!(
                out,
                r#"{{"inside": {inside}, "boundary": {boundary}, "outside": {outside}, "undecided": {undecided}}}"#
            ),
        }
    }
}
