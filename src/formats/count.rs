//! Writes a count as text, JSON or CSV.

use std::io::{self, Write};

use super::OutputFormat;
use crate::solve::Count;

impl Count {
    /// Writes the four numbers and, for a pencil, that of its infinite eigenvalues, with a newline at the end.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        let (names, counts): (Vec<_>, Vec<_>) = self.named().unzip();
        let each = |item: fn(&str, usize) -> String, separator: &str| {
            let items = names.iter().zip(&counts).map(|(name, &count)| item(name, count));
            items.collect::<Vec<_>>().join(separator)
        };
        match format {
            OutputFormat::Text => {
                writeln!(out, "{}", each(|name, n| format!("{name:<11}{n}"), "\n"))
            }
            OutputFormat::Csv => {
                writeln!(out, "{}\n{}", names.join(","), each(|_, n| n.to_string(), ","))
            }
            OutputFormat::Json | OutputFormat::JsonLine => {
                writeln!(out, "{{{}}}", each(|name, n| format!(r#""{name}": {n}"#), ", "))
            }
        }
    }

    /// Each number with its name.
    fn named(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let counts = [self.inside, self.boundary, self.outside, self.undecided];
        let sides = ["inside", "boundary", "outside", "undecided"].into_iter().zip(counts);
        sides.chain(self.infinite().map(|count| ("infinite", count)))
    }
}
