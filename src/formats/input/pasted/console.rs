//! Vectors as the consoles of R, MATLAB and Julia show them.

use super::wrappers::after_prompt;
use crate::formats::input::list::Values;
use crate::formats::input::table::{Separator, Table};
use crate::formats::input::{DecimalMark, Source};
use crate::number::Number;
use crate::runtime::error::Fault;

/// The lines that are not empty, without the command that was typed above them.
pub(super) fn shown_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.skip_while(|line| after_prompt(line).is_some())
}

/// Whether this is the `p =` that MATLAB shows above a value.
pub(in crate::formats::input) fn is_label(line: &str) -> bool {
    let name = line.trim().strip_suffix(" =");
    name.is_some_and(|name| name.chars().all(|c| c.is_alphanumeric() || c == '_'))
}

/// The `7` and the rest of R's line `[7] 0.5 0.25`.
fn r_line(line: &str) -> Option<(usize, &str)> {
    let (index, rest) = line.strip_prefix('[')?.split_once("] ")?;
    // In `[1] + [0]*9`, an operator follows.
    let is_value = |word: &str| word.len() > 1 && !word.contains('[') || word.parse::<u8>().is_ok();
    rest.split_whitespace()
        .next()
        .filter(|word| is_value(word))
        .and(Some((index.parse().ok()?, rest)))
}

/// The factor in MATLAB's line `1.0e+03 *`.
fn common_factor(line: &str) -> Option<&str> {
    line.strip_suffix(" *")
        .filter(|factor| factor.contains('e') && Number::is_decimal(factor.as_bytes()))
}

/// The first and the last column of `Columns 4 through 6`, `Columns 4 and 5:` or `Column 7`.
fn column_range(line: &str) -> Option<(usize, usize)> {
    let words: Vec<_> =
        line.strip_prefix("Column")?.trim_end_matches(':').split(' ').take(5).collect();
    let (first, last) = match words[..] {
        ["", only] => (only, only),
        ["s", first, "through" | "and", last] => (first, last),
        _ => return None,
    };
    first.parse().ok().zip(last.parse().ok())
}

/// The count in Julia's line `3-element Vector{Float64}:` or `1×3 Matrix{Int64}:`.
fn julia_length(line: &str) -> Option<usize> {
    let (size, _) = line.strip_suffix(':')?.split_once(' ')?;
    let length =
        size.strip_suffix("-element").or(size.strip_prefix("1×")).or(size.strip_suffix("×1"));
    length?.parse().ok()
}

impl<'a> Source<'a> {
    /// The values, if the text is a vector as a console shows it, and more than its plain numbers.
    pub(in crate::formats::input) fn console(&mut self) -> Result<Option<Values>, Fault> {
        let mut lines = shown_lines(self.text).skip_while(|line| is_label(line)).peekable();
        let Some(&first) = lines.peek() else { return Ok(None) };
        if r_line(first).is_some() {
            self.r_vector(lines).map(Some)
        } else if let Some(length) = julia_length(first) {
            let values = self.row(&Table::new(lines.skip(1), Separator::Space))?;
            self.require_count(first, length, values.numbers.len()).map(|()| Some(values))
        } else if common_factor(first).is_some() || column_range(first).is_some() {
            let factor =
                lines.next_if(|line| common_factor(line).is_some()).and_then(common_factor);
            self.matlab_vector(factor, lines).map(Some)
        } else {
            Ok(None)
        }
    }

    fn require_count(&self, line: &str, promised: usize, found: usize) -> Result<(), Fault> {
        if promised == found {
            return Ok(());
        }
        Err(self.malformed(line, format!("this promises {promised} values, but there are {found}")))
    }

    fn r_vector(&self, lines: impl Iterator<Item = &'a str>) -> Result<Values, Fault> {
        let (mut rows, mut count) = (Vec::new(), 0);
        for line in lines {
            match r_line(line) {
                Some((index, row)) if index == count + 1 => {
                    count += Separator::Space.cells(row).len();
                    rows.push(row);
                }
                _ if line.contains("max.print") => {
                    return Err(self.malformed(line, "R left coefficients out: raise `max.print`"));
                }
                _ => {
                    return Err(self.malformed(
                        line,
                        format!("in R's output, `[{}]` must come next", count + 1),
                    ));
                }
            }
        }
        self.row(&Table::new(rows.into_iter(), Separator::Space))
    }

    fn matlab_vector(
        &mut self,
        factor: Option<&'a str>,
        mut lines: impl Iterator<Item = &'a str>,
    ) -> Result<Values, Fault> {
        let (mut rows, mut count) = (Vec::new(), 0);
        while let Some(line) = lines.next() {
            let range = column_range(line);
            let row = range.and_then(|_| lines.next()).unwrap_or(line);
            let length = Separator::Space.cells(row).len();
            match range {
                Some((first, last)) if first == count + 1 => {
                    self.require_count(line, last, count + length)?
                }
                Some(_) => {
                    return Err(
                        self.malformed(line, format!("column {} must come next", count + 1))
                    );
                }
                None if count > 0 && count + length > rows.len() + 1 => {
                    return Err(
                        self.malformed(line, "this is a matrix: give one row or one column")
                    );
                }
                None => {}
            }
            count += length;
            rows.push(row);
        }
        let table = Table::new(rows.into_iter(), Separator::Space);
        let mut values = self.row(&table)?;
        let Some(text) = factor else { return Ok(values) };
        let factor = self.number(text, DecimalMark::Point)?;
        for value in &mut values.numbers {
            *value = value.times(&factor).map_err(|error| self.fault(text, error))?;
        }
        // A true zero is shown as a bare `0`.
        let mut shown = table.cells.iter().zip(&values.numbers);
        if let Some((cell, _)) = shown
            .find(|(cell, value)| value.is_zero() && cell.contains('.') && !cell.ends_with('i'))
        {
            let message = "MATLAB has rounded all digits of this away: print with `format long e`, or write a plain 0";
            return Err(self.ambiguous(cell, message));
        }
        Ok(values)
    }
}
