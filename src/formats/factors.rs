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

    /// A product with a factor on each line, and after a blank line the sum of the fractions. A
    /// leading 1 and terms that are exactly 0 are left out.
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (printer, x) = (&mut Printer::default(), self.variable());
        let leading = coefficient(printer, self.leading(), self.is_real);
        let is_monic =
            leading == "1" && self.leading().radius.is_zero() && !self.factors().is_empty();
        if !is_monic {
            writeln!(out, "{}", bracketed_if_sum(leading))?;
        }
        write_items(self.factors(), out, |text, printer, index, factor| {
            let factor = power(
                &polynomial(printer, factor.coefficients(), factor.is_real, x),
                factor.multiplicity(),
            );
            text.extend([if is_monic && index == 0 { "" } else { "* " }, &factor, "\n"]);
        })?;
        if self.factors().is_empty() && !self.is_complete() {
            writeln!(out, "* ...")?;
        }
        let Some(whole) = self.polynomial_part() else { return Ok(()) };
        let fractions: Vec<_> = (self.factors().iter())
            .flat_map(|factor| factor.numerators().iter().zip(1..).map(move |term| (factor, term)))
            .filter(|(_, (numerator, _))| !is_zero(numerator))
            .collect();
        let has_whole = !is_zero(whole) || fractions.is_empty();
        writeln!(out)?;
        if has_whole {
            writeln!(out, "{}", polynomial(printer, whole, self.is_real, x))?;
        }
        write_items(&fractions, out, |text, printer, index, (factor, (numerator, exponent))| {
            let below =
                power(&polynomial(printer, factor.coefficients(), factor.is_real, x), *exponent);
            text.push_str(if has_whole || index > 0 { "+ (" } else { "(" });
            let above = polynomial(printer, numerator, self.is_real && factor.is_real, x);
            text.extend([&above, ") / ", &below, "\n"]);
        })
    }

    fn write_json(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        let printer = &mut Printer::default();
        write!(out, r#"{{"complete": {}, "#, self.is_complete())?;
        if let Some(shortfall) = self.shortfall() {
            write!(out, r#""reason": "{shortfall}", "#)?;
        }
        write!(
            out,
            r#""order": "ascending", "leading": {}, "#,
            json_ball(printer, self.leading())
        )?;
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

pub(super) fn json_ball(printer: &mut Printer, disc: &Disc) -> String {
    let [re, im, radius] = printer.fields(disc);
    format!(r#"{{"re": "{re}", "im": "{im}", "radius": "{radius}"}}"#)
}

pub(super) fn json_list(printer: &mut Printer, discs: &[Disc]) -> String {
    let balls: Vec<_> = discs.iter().map(|disc| json_ball(printer, disc)).collect();
    format!("[{}]", balls.join(", "))
}

fn power(base: &str, exponent: usize) -> String {
    if exponent == 1 { format!("({base})") } else { format!("({base})^{exponent}") }
}

fn is_zero(coefficients: &[Disc]) -> bool {
    coefficients.iter().all(|disc| disc.abs_upper().is_zero())
}

/// The correct digits, without a part that they show as 0. A number that has next to none is
/// written as an interval if it `is_real`, and else as one for each part.
pub(super) fn coefficient(printer: &mut Printer, disc: &Disc, is_real: bool) -> String {
    if disc.abs_lower() <= disc.radius.mul_pow2(4) && !disc.radius.is_zero() {
        let around_zero = Disc { centre: Dyadic::ZERO.into(), radius: disc.abs_upper() };
        let part = format!("(0+/-{})", printer.fields(&around_zero)[2]);
        return if is_real { part } else { format!("{part} + {part}i") };
    }
    let (digits, _) = printer.for_text(disc, true, is_real);
    if digits.re == "0" && digits.im != "0" {
        return format!("{}i", digits.im);
    }
    let mut text = String::new();
    push_complex(&mut text, digits, false);
    text
}

fn bracketed_if_sum(number: String) -> String {
    if number.contains(' ') { format!("({number})") } else { number }
}

/// The highest power first, without the coefficients that are exactly zero.
pub(super) fn polynomial(
    printer: &mut Printer,
    coefficients: &[Disc],
    is_real: bool,
    variable: &str,
) -> String {
    let mut text = String::new();
    for (power, disc) in
        coefficients.iter().enumerate().rev().filter(|(_, disc)| !disc.abs_upper().is_zero())
    {
        let number = coefficient(printer, disc, is_real);
        let number = if coefficients.len() > 1 { bracketed_if_sum(number) } else { number };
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
            1 => variable.to_owned(),
            _ => format!("{variable}^{power}"),
        });
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
