//! Blanking comments, so that every other byte keeps its place for error messages.

use std::borrow::Cow;
use std::cell::LazyCell;

use memchr::{memchr, memchr2, memchr3};

use super::pasted::after_history_number;
use crate::parser::{has_variable, percent_name};

/// Whose rules say what a comment is. Under both, the fence around Markdown code is one.
#[derive(Clone, Copy)]
pub(super) enum Comments {
    /// From any `!` or `#`.
    Pol,
    /// From `#`, `%`, `!` or `//` at the start of a line or after white space, unless a formula
    /// goes on behind it.
    List,
}

impl Comments {
    /// `text` with a space for every byte of its comments.
    pub fn blank(self, text: &str) -> Cow<'_, str> {
        let bytes = text.as_bytes();
        let has_marks = memchr3(b'#', b'!', b'`', bytes).is_some()
            || (matches!(self, Self::List) && memchr2(b'%', b'/', bytes).is_some());
        if !has_marks {
            return text.into();
        }
        let mut blanked = String::with_capacity(text.len());
        while blanked.len() < text.len() {
            let rest = &text[blanked.len()..];
            let line = &rest[..memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())];
            let is_lost_value =
                matches!(self, Self::List) && is_unshown_cell(text, blanked.len(), line);
            let start = self.start(line).filter(|_| !is_lost_value).unwrap_or(line.len());
            blanked.push_str(&line[..start]);
            blanked.extend(std::iter::repeat_n(' ', line.len() - start));
            blanked.extend((line.len() < rest.len()).then_some('\n'));
        }
        blanked.into()
    }

    /// Where the comment of `line` starts.
    pub fn start(self, line: &str) -> Option<usize> {
        let mut marks = (0..line.len())
            .filter(|&at| matches!(line.as_bytes()[at], b'#' | b'!' | b'%' | b'/' | b'`'));
        let last_letter = LazyCell::new(|| line.rfind(char::is_alphabetic));
        let last_word = LazyCell::new(|| last_word(line));
        let is_pure_function = LazyCell::new(|| is_pure_function(line));
        let first_mark =
            marks.clone().find(|&at| line.as_bytes()[at] != b'/' || line[at..].starts_with("//"));
        let is_formula = LazyCell::new(|| {
            let code = line[..first_mark.unwrap_or(0)].trim_end();
            has_variable(code) && !code.ends_with([';', ',', ']', '}'])
        });
        marks.find(|&at| {
            let (before, rest) = line.split_at(at);
            let set_off = before.is_empty() || before.ends_with(char::is_whitespace);
            match (self, rest.as_bytes()) {
                (_, [b'`', b'`', b'`', ..]) => set_off,
                (Self::Pol, [mark, ..]) => matches!(mark, b'!' | b'#'),
                _ if at == 0 && last_word.is_none() && after_history_number(rest).is_some() => {
                    false
                }
                (_, [b'#', ..]) if before.ends_with('#') => false,
                _ if percent_name(rest).is_some()
                    && (!before.trim_end().is_empty() || last_word.is_none()) =>
                {
                    false
                }
                _ if !before.trim_end().is_empty()
                    && *last_word < Some(at)
                    && is_in_place_of_value(before, rest) =>
                {
                    false
                }
                (_, [b'#', ..]) if *is_pure_function && !before.trim_end().is_empty() => false,
                (_, [b'#', ..]) if is_slot(rest) && *is_pure_function => false,
                _ if !before.trim_end().is_empty()
                    && *last_word < Some(at)
                    && goes_on(before, rest) =>
                {
                    false
                }
                // In a formula these three are operators, and `%` also starts a name.
                (_, [b'%' | b'!', ..] | [b'/', b'/', ..])
                    if *is_formula
                        && (*last_word < Some(at) || is_name_in_formula(rest))
                        && !before.trim_end().is_empty() =>
                {
                    false
                }
                (_, [b'#', ..]) => {
                    (set_off || rest.starts_with("# ")) && !is_spreadsheet_error(rest)
                }
                // After a number and with no words behind it, this is a percent sign or an operator.
                (_, [b'%' | b'!', ..] | [b'/', b'/', ..]) => {
                    set_off && (before.trim_end().is_empty() || *last_letter > Some(at))
                }
                _ => false,
            }
        })
    }
}

/// Where the last run of three letters starts, which is taken for a word of a comment.
fn last_word(line: &str) -> Option<usize> {
    let mut words = line.rsplit(|c: char| !c.is_alphabetic());
    let word = words.find(|word| word.len() >= 3 && has_variable(word))?;
    Some(word.as_ptr().addr() - line.as_ptr().addr())
}

/// Whether the line holds a function of Mathematica's, such as `1 + 2 #1 + #1^5 &`.
fn is_pure_function(line: &str) -> bool {
    line.rsplit_once('&').is_some_and(|(_, after)| {
        let after = after.trim();
        after.is_empty() || after.starts_with([',', ']', ')', ';'])
    })
}

/// Whether the `#` that `text` starts with stands in a formula, as its variable.
fn is_slot(text: &str) -> bool {
    let after = text[1..].strip_prefix('1').unwrap_or(&text[1..]);
    after.trim_start().starts_with(['^', '+', '-', '*', '/', '&', '('])
}

/// Whether a formula goes on behind the mark that `rest` starts with, as in `x + 7 % 2 x`,
/// `1 // 2 + x` or `3 #^2 + 1`. Cutting it off there would change the polynomial.
fn goes_on(before: &str, rest: &str) -> bool {
    const LOOK: usize = 64;
    let after = rest.strip_prefix("//").unwrap_or(&rest[1..]);
    let near = after[..after.floor_char_boundary(LOOK)].trim_start();
    let is_set_off_hash = rest.starts_with("# ");
    let before = &before[before.ceil_char_boundary(before.len().saturating_sub(LOOK))..];
    match near.as_bytes() {
        [b'+' | b'-' | b'*' | b'/' | b'^', ..] => near.contains(char::is_alphanumeric),
        [b'0'..=b'9', ..] if !is_set_off_hash => {
            near.contains(['+', '^', '*']) || has_variable(before) || has_variable(near)
        }
        _ => false,
    }
}

/// Whether `rest` starts as `%gamma x + 1` does: a name that touches its mark, and then an operator.
fn is_name_in_formula(rest: &str) -> bool {
    let near = &rest[1..rest.floor_char_boundary(64)];
    near.starts_with(char::is_alphabetic)
        && (near.contains(['+', '^', '*']) || near.contains(" - "))
}

/// Whether the mark that `rest` starts with is a cell of a row, as in `1 ##### 2` or `1, #, 2`.
fn is_in_place_of_value(before: &str, rest: &str) -> bool {
    let cell = rest.split([',', ';', '\t', '\r', ' ']).next().unwrap_or(rest);
    let after = &rest[cell.len()..];
    let is_between_cells = before.trim_end().ends_with([',', ';']) && after.starts_with([',', ';']);
    is_hashes(cell) || is_between_cells
}

/// A spreadsheet shows `#####` in a column that is too narrow for the number.
fn is_hashes(cell: &str) -> bool {
    cell.len() >= 3 && cell.bytes().all(|byte| byte == b'#')
}

/// Whether `line`, at byte `start` of `text`, opens with such a cell. Beside a comment it is a rule.
fn is_unshown_cell(text: &str, start: usize, line: &str) -> bool {
    let mut cells = line.split([',', ';', '\t', '\r', ' ']).filter(|cell| !cell.is_empty());
    if !cells.next().is_some_and(is_hashes) {
        return false;
    } else if cells.clone().next().is_some() {
        return cells.all(|cell| cell.contains(|c: char| c.is_ascii_digit()) || is_hashes(cell));
    }
    let neighbours = [text[..start].lines().next_back(), text[start..].lines().nth(1)];
    let mut neighbours = neighbours.into_iter().flatten().map(str::trim);
    neighbours.clone().next().is_some()
        && !neighbours.any(|line| line.starts_with('#') && line.contains(char::is_alphabetic))
}

/// A failed cell such as `#N/A` or `#DIV/0!` must not pass for a comment.
fn is_spreadsheet_error(text: &str) -> bool {
    let word = text[1..].split([',', ';', '\t', '\r', ' ']).next().unwrap_or_default();
    ["N/A", "NV"].contains(&word)
        || (word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase))
}
