//! Vectors as consoles show them, wrapped over lines that say where each begins.

use crate::error::Fault;
use crate::formats::input::Source;
use crate::formats::input::list::Values;
use crate::formats::input::table::{Separator, Table};

/// The `7` and the rest of R's line `[7] 0.5 0.25`.
fn r_line(line: &str) -> Option<(&str, &str)> {
    let (index, rest) = line.trim().strip_prefix('[')?.split_once("] ")?;
    let is_index = !index.is_empty() && index.bytes().all(|byte| byte.is_ascii_digit());
    // In `[1] + [0]*9`, an operator follows.
    let is_value = |word: &str| word.len() > 1 && !word.contains('[') || word.parse::<u8>().is_ok();
    (is_index && rest.split_whitespace().next().is_some_and(is_value)).then_some((index, rest))
}

impl<'a> Source<'a> {
    /// The values of `body`, if it is a vector that R has printed.
    pub(in crate::formats::input) fn r_vector(
        &self,
        body: &'a str,
    ) -> Result<Option<Values>, Fault> {
        let lines = || body.lines().filter(|line| !line.trim().is_empty());
        if lines().next().and_then(r_line).is_none() {
            return Ok(None);
        }
        let (mut rows, mut count) = (Vec::new(), 0);
        for line in lines() {
            if line.contains("reached getOption") {
                return Err(
                    self.malformed(line.trim(), "R left coefficients out: raise `max.print`")
                );
            }
            match r_line(line) {
                Some((index, row)) if index.parse() == Ok(count + 1) => {
                    count += Separator::Space.cells(row).len();
                    rows.push(row);
                }
                _ => {
                    let message = format!("in R's output, `[{}]` must come next", count + 1);
                    return Err(self.malformed(line.trim(), message));
                }
            }
        }
        self.row(&Table::new(rows.into_iter(), Separator::Space)).map(Some)
    }
}
