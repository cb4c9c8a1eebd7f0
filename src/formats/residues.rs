//! Writes the table of poles and residues as text, JSON or CSV.

use std::io::{self, Write};

use super::OutputFormat;
use super::answer::write_items;
use super::decimal::Printer;
use super::factors::{coefficient, json_ball, json_list, polynomial};
use crate::factor::{Factorization, Residue};

impl Factorization {
    /// Writes [`Factorization::residues`] and the polynomial part, with a newline at the end. The
    /// table is empty where that gives none.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_residues(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        let terms = self.residues().unwrap_or_default();
        match format {
            OutputFormat::Text => self.residues_as_text(&terms, out),
            OutputFormat::Csv => self.residues_as_csv(&terms, out),
            OutputFormat::Json => self.residues_as_json(&terms, out, "\n  "),
            OutputFormat::JsonLine => self.residues_as_json(&terms, out, ""),
        }
    }

    fn residues_as_text(&self, terms: &[Residue], out: &mut dyn Write) -> io::Result<()> {
        let printer = &mut Printer::default();
        // A disc on the real axis holds the conjugate of its one pole too.
        let is_real = |term: &Residue| self.is_real && term.pole.centre.im.is_zero();
        let poles: Vec<_> =
            terms.iter().map(|term| coefficient(printer, &term.pole, is_real(term))).collect();
        let width = poles.iter().map(String::len).fold("pole".len(), usize::max);
        let padded = |pole: &str| pole.to_owned() + &" ".repeat(width - pole.len());
        writeln!(out, "{}  power  residue", padded("pole"))?;
        for (pole, term) in poles.iter().zip(terms) {
            writeln!(
                out,
                "{}  {:>5}  {}",
                padded(pole),
                term.power,
                coefficient(printer, &term.residue, is_real(term))
            )?;
        }
        let whole = self.polynomial_part().unwrap_or_default();
        match polynomial(printer, whole, self.is_real, self.variable()) {
            whole if whole == "0" => Ok(()),
            whole => writeln!(out, "\npolynomial part: {whole}"),
        }
    }

    /// A row without a pole holds the coefficient of that power in the polynomial part.
    fn residues_as_csv(&self, terms: &[Residue], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"pole_re,pole_im,pole_radius,power,residue_re,residue_im,residue_radius\n")?;
        write_items(terms, out, |text, printer, _, Residue { pole, power, residue }| {
            let [pole, residue] = [pole, residue].map(|disc| printer.fields(disc).join(","));
            text.push_str(&format!("{pole},{power},{residue}\n"));
        })?;
        write_items(
            self.polynomial_part().unwrap_or_default(),
            out,
            |text, printer, power, disc| {
                text.push_str(&format!(",,,{power},{}\n", printer.fields(disc).join(",")));
            },
        )
    }

    fn residues_as_json(
        &self,
        terms: &[Residue],
        out: &mut dyn Write,
        indent: &str,
    ) -> io::Result<()> {
        write!(out, r#"{{"complete": {}, "#, self.is_complete())?;
        if let Some(shortfall) = self.shortfall() {
            write!(out, r#""reason": "{shortfall}", "#)?;
        }
        if let Some(whole) = self.polynomial_part() {
            let list = json_list(&mut Printer::default(), whole);
            write!(out, r#""order": "ascending", "polynomial_part": {list}, "#)?;
        }
        out.write_all(br#""residues": ["#)?;
        write_items(terms, out, |text, printer, index, Residue { pole, power, residue }| {
            let [pole, residue] = [pole, residue].map(|disc| json_ball(printer, disc));
            text.extend([if index > 0 { "," } else { "" }, indent]);
            text.push_str(&format!(
                r#"{{"pole": {pole}, "power": {power}, "residue": {residue}}}"#
            ));
        })?;
        out.write_all(b"]}\n")
    }
}
