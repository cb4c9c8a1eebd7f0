//! Blanking comments, so that every other byte keeps its place for error messages.

use std::borrow::Cow;
use std::cell::LazyCell;

use memchr::{memchr, memchr2, memchr3};

/// Whose rules say what a comment is. Under both, the fence around Markdown code is one.
#[derive(Clone, Copy)]
pub(super) enum Comments {
    /// From any `!` or `#`.
    Pol,
    /// From `#`, `%`, `!` or `//` at the start of a line or after white space.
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
            let start = self.start(line).unwrap_or(line.len());
            blanked.push_str(&line[..start]);
            blanked.extend(std::iter::repeat_n(' ', line.len() - start));
            blanked.extend((line.len() < rest.len()).then_some('\n'));
        }
        blanked.into()
    }

    fn start(self, line: &str) -> Option<usize> {
        let mut marks = (0..line.len())
            .filter(|&at| matches!(line.as_bytes()[at], b'#' | b'!' | b'%' | b'/' | b'`'));
        let last_letter = LazyCell::new(|| line.rfind(char::is_alphabetic));
        marks.find(|&at| {
            let (before, rest) = line.split_at(at);
            let set_off = before.is_empty() || before.ends_with(char::is_whitespace);
            match (self, rest.as_bytes()) {
                (_, [b'`', b'`', b'`', ..]) => set_off,
                (Self::Pol, [mark, ..]) => matches!(mark, b'!' | b'#'),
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

/// A failed cell such as `#N/A` or `#DIV/0!` must not pass for a comment.
fn is_spreadsheet_error(text: &str) -> bool {
    let word = text[1..].split([',', ';', '\t', '\r', ' ']).next().unwrap_or_default();
    ["N/A", "NV"].contains(&word)
        || (word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase))
}
