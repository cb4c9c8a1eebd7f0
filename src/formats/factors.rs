//! Writes a factorization as text, JSON or CSV.

use std::io::{self, Write};

use super::OutputFormat;
use super::answer::{push_complex, write_items};
use super::decimal::Printer;
use crate::ball::{Disc, Dyadic};
use crate::factor::{Factor, Factorization};

impl Factorization {
    /// Writes the answer, with a newline at its end.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            OutputFormat::Text => self.write_text(out),
            OutputFormat::Csv => self.write_csv(out),
            OutputFormat::Json => self.write_json(out, "\n  "),
            OutputFormat::JsonLine => self.write_json(out, ""),
        }
    }

    /// A product with a factor on each line, and after a blank line the sum of the fractions.
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let printer = &mut Printer::default();
        writeln!(out, "{}", polynomial(printer, std::slice::from_ref(self.leading())))?;
        write_items(self.factors(), out, |text, printer, _, factor| {
            text.extend([
                "* ",
                &power(&polynomial(printer, factor.coefficients()), factor.multiplicity()),
                "\n",
            ]);
        })?;
        let Some(whole) = self.polynomial_part() else { return Ok(()) };
        writeln!(out, "\n{}", polynomial(printer, whole))?;
        write_items(self.factors(), out, |text, printer, _, factor| {
            let base = polynomial(printer, factor.coefficients());
            for (numerator, exponent) in factor.numerators().iter().zip(1..) {
                text.extend([
                    "+ (",
                    &polynomial(printer, numerator),
                    ") / ",
                    &power(&base, exponent),
                    "\n",
                ]);
            }
        })
    }

    fn write_json(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        let printer = &mut Printer::default();
        write!(out, r#"{{"complete": {}, "#, self.is_complete())?;
        if let Some(shortfall) = self.shortfall() {
            write!(out, r#""reason": "{shortfall}", "#)?;
        }
        write!(out, r#""leading": {}, "#, json_ball(printer, self.leading()))?;
        if let Some(whole) = self.polynomial_part() {
            write!(out, r#""polynomial_part": {}, "#, json_list(printer, whole))?;
        }
        out.write_all(br#""factors": ["#)?;
        write_items(self.factors(), out, |text, printer, index, factor| {
            text.extend([if index > 0 { "," } else { "" }, indent, r#"{"multiplicity": "#]);
            text.extend([&factor.multiplicity().to_string(), r#", "coefficients": "#]);
            text.push_str(&json_list(printer, factor.coefficients()));
            if self.polynomial_part().is_some() {
                let lists: Vec<_> =
                    factor.numerators().iter().map(|list| json_list(printer, list)).collect();
                text.extend([r#", "numerators": ["#, &lists.join(", "), "]"]);
            }
            text.push('}');
        })?;
        out.write_all(b"]}\n")
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut text, printer) =
            ("part,factor,exponent,power,re,im,radius\n".to_owned(), &mut Printer::default());
        csv_rows(&mut text, printer, "leading,,", std::slice::from_ref(self.leading()));
        csv_rows(
            &mut text,
            printer,
            "polynomial_part,,",
            self.polynomial_part().unwrap_or_default(),
        );
        out.write_all(text.as_bytes())?;
        write_items(self.factors(), out, |text, printer, index, factor: &Factor| {
            csv_rows(
                text,
                printer,
                &format!("factor,{index},{}", factor.multiplicity()),
                factor.coefficients(),
            );
            for (numerator, exponent) in factor.numerators().iter().zip(1..) {
                csv_rows(text, printer, &format!("numerator,{index},{exponent}"), numerator);
            }
        })
    }
}

fn csv_rows(text: &mut String, printer: &mut Printer, label: &str, coefficients: &[Disc]) {
    for (power, disc) in coefficients.iter().enumerate() {
        let [re, im, radius] = printer.fields(disc);
        text.extend([label, ",", &power.to_string(), ",", re, ",", im, ",", radius, "\n"]);
    }
}

fn json_ball(printer: &mut Printer, disc: &Disc) -> String {
    let [re, im, radius] = printer.fields(disc);
    format!(r#"{{"re": "{re}", "im": "{im}", "radius": "{radius}"}}"#)
}

fn json_list(printer: &mut Printer, discs: &[Disc]) -> String {
    let balls: Vec<_> = discs.iter().map(|disc| json_ball(printer, disc)).collect();
    format!("[{}]", balls.join(", "))
}

fn power(base: &str, exponent: usize) -> String {
    if exponent == 1 { format!("({base})") } else { format!("({base})^{exponent}") }
}

/// The highest power first, with correct digits only. A coefficient that may be zero is written as
/// the ball that it is, and one that is exactly zero is left out.
fn polynomial(printer: &mut Printer, coefficients: &[Disc]) -> String {
    let mut text = String::new();
    for (power, disc) in
        coefficients.iter().enumerate().rev().filter(|(_, disc)| !disc.abs_upper().is_zero())
    {
        let mut number = String::new();
        if disc.abs_lower() <= disc.radius.mul_pow2(4) && !disc.radius.is_zero() {
            let around_zero = Disc { centre: Dyadic::ZERO.into(), radius: disc.abs_upper() };
            number = format!("(0+/-{})", printer.fields(&around_zero)[2]);
        } else {
            let (digits, _) = printer.for_text(disc, true, disc.centre.im.is_zero());
            push_complex(&mut number, digits, false);
            if digits.im != "0" && coefficients.len() > 1 {
                number = format!("({number})");
            }
        }
        let (sign, size) = match number.strip_prefix('-') {
            _ if text.is_empty() => ("", &number[..]),
            Some(size) => (" - ", size),
            None => (" + ", &number[..]),
        };
        let is_one = power > 0 && size == "1" && disc.radius.is_zero();
        text.push_str(sign);
        text.extend(if is_one { ["", ""] } else { [size, if power > 0 { "*" } else { "" }] });
        text.push_str(&match power {
            0 => String::new(),
            1 => "x".to_owned(),
            _ => format!("x^{power}"),
        });
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
