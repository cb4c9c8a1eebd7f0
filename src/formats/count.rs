//! Writes a count as text, JSON or CSV.

use std::io::{self, Write};

use super::OutputFormat;
use crate::runtime::shortfall::Shortfall;
use crate::solve::Count;

impl Count {
    /// The four numbers. For a function, that of the zeros outside is not known, and nor is that of the
    /// undecided ones if some may be missing.
    fn known(&self) -> [Option<usize>; 4] {
        let has_all = !self.is_of_function()
            || self.shortfall().is_none_or(|reason| reason == Shortfall::Undecided);
        let outside = (!self.is_of_function()).then_some(self.outside);
        [Some(self.inside), Some(self.boundary), outside, has_all.then_some(self.undecided)]
    }

    /// Writes the four numbers and, for a pencil, that of its infinite eigenvalues, with a newline at the end.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        let unknown = match format {
            OutputFormat::Text => "unknown",
            OutputFormat::Csv => "",
            OutputFormat::Json | OutputFormat::JsonLine => "null",
        };
        let (names, counts): (Vec<_>, Vec<_>) = self.named().unzip();
        let each = |item: fn(&str, String) -> String, separator: &str| {
            let items = names
                .iter()
                .zip(&counts)
                .map(|(name, count)| item(name, count.map_or(unknown.into(), |n| n.to_string())));
            items.collect::<Vec<_>>().join(separator)
        };
        match format {
            OutputFormat::Text => {
                writeln!(out, "{}", each(|name, n| format!("{name:<11}{n}"), "\n"))
            }
            OutputFormat::Csv => {
                writeln!(out, "{}\n{}", names.join(","), each(|_, n| n, ","))
            }
            OutputFormat::Json | OutputFormat::JsonLine => {
                writeln!(out, "{{{}}}", each(|name, n| format!(r#""{name}": {n}"#), ", "))
            }
        }
    }

    /// Each number with its name.
    fn named(&self) -> impl Iterator<Item = (&'static str, Option<usize>)> {
        let counts = self.known();
        let sides = ["inside", "boundary", "outside", "undecided"].into_iter().zip(counts);
        sides.chain(self.infinite().map(|count| ("infinite", Some(count))))
    }
}
