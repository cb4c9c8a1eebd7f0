//! Python's lists that are joined and repeated, as in `[-500] + [120.5]*5`.

use crate::formats::input::Source;
use crate::formats::input::list::Values;
use crate::parser::has_variable;
use crate::runtime::error::{Fault, Limit};

/// A list in square brackets, and how often it is repeated.
struct Piece<'a> {
    list: &'a str,
    count: usize,
}

/// The piece that `text` starts with, and the text after it.
fn piece(text: &str) -> Option<(Piece<'_>, &str)> {
    fn count(text: &str) -> Option<(usize, &str)> {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &text[..text.len() - rest.len()];
        (!digits.is_empty()).then(|| (digits.parse().unwrap_or(usize::MAX), rest.trim_start()))
    }
    let (before, text) = match count(text) {
        Some((count, rest)) => (count, rest.strip_prefix('*')?.trim_start()),
        None => (1, text),
    };
    let end = 1 + text.strip_prefix('[')?.find(['[', ']'])?;
    let (list, rest) = (&text[..=end], text[end..].strip_prefix(']')?.trim_start());
    let (after, rest) =
        rest.strip_prefix('*').map_or(Some((1, rest)), |rest| count(rest.trim_start()))?;
    Some((Piece { list, count: before.saturating_mul(after) }, rest))
}

fn pieces(mut text: &str) -> Option<Vec<Piece<'_>>> {
    let mut pieces = Vec::new();
    loop {
        let (next, rest) = piece(text)?;
        pieces.push(next);
        if rest.is_empty() {
            return Some(pieces);
        }
        text = rest.strip_prefix('+')?.trim_start();
    }
}

/// Whether `text` is lists of numbers with `+` or `*` among them.
pub(in crate::formats::input) fn is_joined(text: &str) -> bool {
    pieces(text).is_some_and(|pieces| pieces[0].list.len() < text.len()) && !has_variable(text)
}

impl<'a> Source<'a> {
    /// Reads a text that [`is_joined`].
    pub(in crate::formats::input) fn joined_lists(
        &mut self,
        text: &'a str,
    ) -> Result<Values, Fault> {
        let (mut numbers, mut lengths) = (Vec::new(), Vec::new());
        for Piece { list, count } in pieces(text).unwrap_or_default() {
            let values = self.flat_list(&list[1..list.len() - 1])?.numbers;
            let added = values.len().saturating_mul(count);
            Limit::Degree
                .require(added <= Limit::DEGREE + 1 - numbers.len())
                .map_err(|error| self.fault(list, error))?;
            numbers.extend(values.iter().cycle().take(added).cloned());
            lengths.push(values.len());
        }
        // MATLAB and Julia add and scale lists of one length.
        if lengths.iter().all(|&length| length > 1 && length == lengths[0]) {
            return Err(self.ambiguous(
                text,
                "`+` and `*` join and repeat lists in Python, and add and scale them elsewhere: write the list out",
            ));
        }
        Ok(Values { numbers, ..Values::default() })
    }
}
