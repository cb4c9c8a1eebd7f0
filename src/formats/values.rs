//! Writes values as text, JSON or CSV.

use std::fmt;
use std::io::{self, Write};

use super::OutputFormat;
use super::answer::{pad_whole, push_complex, write_items, write_status};
use super::decimal::Printer;
use crate::ball::{Disc, Magnitude};
use crate::solve::Values;

/// Enough for the most digits that can be asked for. A caller's own disc may be far narrower.
const MAX_SHOWN_BITS: i64 = 1 << 25;

pub(super) const JSON_LABELS: [&str; 4] =
    [r#"{"re": ""#, r#"", "im": ""#, r#"", "radius": ""#, "\""];

impl Values {
    /// Writes the values, with a newline at the end. One that is not known at all has radius `inf`.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            OutputFormat::Text => write_items(self, out, |text, printer, index, value| {
                push_text(text, printer, value, self.is_narrow(value), self.is_real(index));
                if let Some(slope) = self.derivative(index) {
                    text.push('\t');
                    push_text(text, printer, slope, self.is_narrow(slope), self.is_real(index));
                }
                text.push('\n');
            }),
            OutputFormat::Csv => {
                let more =
                    self.derivatives().map(|_| ",derivative_re,derivative_im,derivative_radius");
                writeln!(out, "re,im,radius{}", more.unwrap_or_default())?;
                write_items(self, out, |text, printer, index, value| {
                    push_fields(text, printer, value, ["", ",", ",", ""]);
                    if let Some(slope) = self.derivative(index) {
                        push_fields(text, printer, slope, [",", ",", ",", ""]);
                    }
                    text.push('\n');
                })
            }
            OutputFormat::Json => self.write_json(out, "\n  "),
            OutputFormat::JsonLine => self.write_json(out, ""),
        }
    }

    fn derivative(&self, index: usize) -> Option<&Disc> {
        self.derivatives().map(|all| &all[index])
    }

    fn write_json(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        out.write_all(b"{")?;
        write_status(out, self.shortfall(), self.backend(), self.bits())?;
        out.write_all(br#""values": ["#)?;
        write_items(self, out, |text, printer, index, value| {
            text.extend([if index > 0 { "," } else { "" }, indent]);
            push_fields(text, printer, value, JSON_LABELS);
            if let Some(slope) = self.derivative(index) {
                text.push_str(r#", "derivative": "#);
                push_fields(text, printer, slope, JSON_LABELS);
                text.push('}');
            }
            text.push('}');
        })?;
        out.write_all(b"]}\n")
    }
}

/// The three fields of a value, each after its label, and the last label to close.
pub(super) fn push_fields(
    text: &mut String,
    printer: &mut Printer,
    value: &Disc,
    labels: [&str; 4],
) {
    let fields = printer.fields(value).into_iter().chain([""]);
    labels.into_iter().zip(fields).for_each(|(label, field)| text.extend([label, field]));
}

pub(super) fn push_text(
    text: &mut String,
    printer: &mut Printer,
    value: &Disc,
    narrow: bool,
    real: bool,
) {
    if !value.radius.is_finite() {
        return text.push_str("unknown");
    }
    let (number, shows_radius) = printer.for_text(value, narrow, real);
    push_complex(text, number, false);
    if shows_radius {
        text.extend(["  (radius ", &number.radius, ")"]);
    }
}

impl Disc {
    /// The centre to its last correct digit, as text answers show it: each part is within one unit
    /// of its last place. `None` if no digit is correct. For a number that `is_real`, or may be, the
    /// imaginary part is left out where it shows as 0.
    pub fn correct_digits(&self, is_real: Option<bool>) -> Option<String> {
        let mut printer = Printer::default();
        let shown = self.radius.is_finite().then(|| self.within_shown_bits())?;
        let (number, shows_radius) = printer.for_text(&shown, true, is_real == Some(true));
        let mut text = String::new();
        push_complex(&mut text, number, is_real == Some(false));
        (!shows_radius).then_some(text)
    }

    /// The real part, the imaginary part and the radius in decimal, as JSON has them. That disc
    /// holds this one.
    pub fn to_decimals(&self) -> [String; 3] {
        Printer::default().fields(self).map(String::from)
    }

    fn within_shown_bits(&self) -> Self {
        let last_place = self.centre.top() - MAX_SHOWN_BITS;
        let mut shown = self.centre.rounded_at(last_place);
        shown.radius = shown.radius.add_up(self.radius);
        if !shown.radius.is_zero() && !shown.centre.is_zero() {
            shown.radius = shown.radius.max(Magnitude::pow2(last_place));
        }
        shown
    }
}

impl fmt::Display for Disc {
    /// A decimal disc that holds this one, such as `1.500 - 2.000i +/- 3.3e-2`. A precision is ignored.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.radius.is_finite() {
            return pad_whole(f, "0 +/- inf");
        }
        let shown = self.within_shown_bits();
        let (mut text, mut printer) = (String::new(), Printer::default());
        let number = printer.enclosing(&shown);
        push_complex(&mut text, number, false);
        if number.radius != "0" {
            text.extend([" +/- ", &number.radius]);
        }
        pad_whole(f, &text)
    }
}
