//! Writes a rule of quadrature as text, JSON or CSV.

use std::io::{self, Write};

use super::OutputFormat;
use super::answer::{write_items, write_status};
use super::values::{JSON_LABELS, push_fields, push_text};
use crate::quadrature::Rule;

impl Rule {
    /// Writes the rule, with a newline at the end. Text and CSV have a node and its weight on each line.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            OutputFormat::Text => write_items(self.nodes(), out, |text, printer, index, node| {
                for (disc, end) in [(node, '\t'), (&self.weights()[index], '\n')] {
                    push_text(text, printer, disc, self.is_narrow(disc), true);
                    text.push(end);
                }
            }),
            OutputFormat::Csv => {
                writeln!(out, "node,node_radius,weight,weight_radius")?;
                write_items(self.nodes(), out, |text, printer, index, node| {
                    for (disc, end) in [(node, ","), (&self.weights()[index], "\n")] {
                        let [centre, _, radius] = printer.fields(disc);
                        text.extend([centre, ",", radius, end]);
                    }
                })
            }
            OutputFormat::Json => self.write_json(out, "\n  "),
            OutputFormat::JsonLine => self.write_json(out, ""),
        }
    }

    fn write_json(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        out.write_all(b"{")?;
        write_status(out, self.shortfall(), self.backend(), self.bits())?;
        for (name, discs, end) in
            [("nodes", self.nodes(), ", "), ("weights", self.weights(), "}\n")]
        {
            write!(out, r#""{name}": ["#)?;
            write_items(discs, out, |text, printer, index, disc| {
                text.extend([if index > 0 { "," } else { "" }, indent]);
                push_fields(text, printer, disc, JSON_LABELS);
                text.push('}');
            })?;
            write!(out, "]{end}")?;
        }
        Ok(())
    }
}
