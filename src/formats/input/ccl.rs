//! Ccluster's `.ccl`: a count, and then that many rationals. A plain list can look just the same.

use super::cell::is_rational;
use super::{DecimalMark, Source};
use crate::number::Number;
use crate::runtime::error::Fault;

impl Source<'_> {
    pub(super) fn ccl(&self) -> Result<Vec<Number>, Fault> {
        let mut tokens = self.text.split_ascii_whitespace();
        let first = tokens.next().unwrap_or(self.text);
        let count: usize = first.parse().map_err(|_| {
            self.malformed(first, "a `.ccl` file starts with the number of its coefficients")
        })?;
        let numbers: Vec<_> =
            tokens.map(|token| self.number(token, DecimalMark::Point)).collect::<Result<_, _>>()?;
        if numbers.len() != count {
            return Err(self.malformed(
                first,
                format!("this promises {count} coefficients, but {} follow", numbers.len()),
            ));
        }
        Ok(numbers)
    }

    /// Tells by the layout whether a first number that counts the rest is meant to. `is_named` says
    /// that the file has an extension, which is not `.ccl`.
    pub(super) fn is_ccl(&self, is_named: bool) -> Result<bool, Fault> {
        let text = self.text.trim();
        let (first, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let Ok(count @ 1..) = first.parse::<usize>() else { return Ok(false) };
        if !rest.starts_with([' ', '\t', '\r', '\n']) || self.text != self.original {
            return Ok(false);
        }
        let tokens = rest.split_ascii_whitespace().take(count.saturating_add(1));
        if !tokens.clone().all(|token| is_rational(token) && !token.contains('.')) {
            return Ok(false);
        }
        let found = tokens.count();
        let values = rest.trim_start();
        let gap = &rest[..rest.len() - values.len()];
        // FLINT puts two spaces after the count, and one between the coefficients.
        let as_flint_writes = gap == "  " && !values.contains("  ") && !values.contains('\n');
        let first_row = values.lines().next().unwrap_or_default();
        let count_stands_apart =
            gap.contains('\n') && first_row.split_ascii_whitespace().nth(2).is_some();
        if found != count {
            return Ok(count_stands_apart || (as_flint_writes && found < count && found > 3));
        }
        let may_be_list = as_flint_writes || (gap.contains('\n') && !is_named && count > 1);
        if may_be_list && !count_stands_apart {
            let message = format!(
                "{count} may be the count of the coefficients that follow, or one of them: pass `--input-format ccl`, or for a list `--order ascending` or `--order descending`"
            );
            return Err(self.ambiguous(first, message));
        }
        Ok(count_stands_apart)
    }
}
