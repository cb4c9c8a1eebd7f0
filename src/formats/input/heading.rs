//! What stands above the numbers of a list: a title, and the names of the columns.

use super::brackets::bracketed;
use super::pasted::{is_label, is_wrapped};
use super::table::Separator;
use super::{Column, Source};
use crate::parser::{has_variable, parse_number};
use crate::runtime::error::Error;

/// Titles and headings are looked for in this many lines that are not empty.
const TOP_LINES: usize = 32;

/// Words that stand for a lost value, and so must not pass for a title.
const LOST_VALUES: [&str; 5] = ["null", "none", "missing", "true", "false"];

/// A line that names the columns; `None` is a name that is not known.
pub(super) struct Heading<'a> {
    pub names: Vec<&'a str>,
    pub columns: Vec<Option<Column>>,
    pub separator: Separator,
}

/// A list, cut where its numbers begin.
pub(super) struct Top<'a> {
    /// The last line above the numbers that is not a known heading.
    pub title: Option<&'a str>,
    pub heading: Option<Heading<'a>>,
    pub body: &'a str,
}

impl<'a> Heading<'a> {
    /// `line` as a heading that names the column of values.
    fn parse(line: &'a str, for_points: bool) -> Option<Self> {
        let column = |name: &str| match name.to_ascii_lowercase().as_str() {
            "x" | "z" if for_points => Some(Column::Value),
            "y" if for_points => Some(Column::Imaginary),
            _ => name.parse().ok(),
        };
        if let Some(only) =
            column(super::cell::bare(line.trim_end_matches([',', ';', '\t', '\r', ' '])))
                .filter(|_| !line.contains('('))
        {
            return (only == Column::Value).then(|| Self {
                names: vec![line],
                columns: vec![Some(only)],
                separator: Separator::Space,
            });
        }
        [Separator::SEMICOLON, Separator::TAB, Separator::COMMA, Separator::Space]
            .into_iter()
            .find_map(|separator| {
                let names = separator.cells(line);
                let columns: Vec<_> = names.iter().map(|name| column(name)).collect();
                let known = columns.iter().flatten().count();
                // In running text, one known word means nothing.
                let is_heading = columns.contains(&Some(Column::Value))
                    && (separator != Separator::Space || known == names.len());
                (is_heading
                    && !names
                        .iter()
                        .any(|name| parse_number(name).is_ok() && !["i", "j", "im"].contains(name)))
                .then_some(Self { names, columns, separator })
            })
    }
}

impl<'a> Source<'a> {
    /// Anything but numbers may stand above a known heading. Without one, a title must read as words.
    pub(super) fn top(&self, for_points: bool) -> Top<'a> {
        let text = self.text;
        let mut top = Top { title: None, heading: None, body: text };
        let mut all_words = true;
        for line in text.lines().filter(|line| !is_empty_row(line)).take(TOP_LINES) {
            if is_numbers(line) || bracketed(line).is_some() || is_wrapped(line) {
                break;
            }
            let rest = &text[self.offset(line) + line.len()..];
            all_words &= is_words(line);
            match Heading::parse(line, for_points) {
                Some(heading) => top = Top { title: None, heading: Some(heading), body: rest },
                None if all_words && top.heading.is_none() => {
                    top = Top { title: Some(line), heading: None, body: rest }
                }
                None => {}
            }
        }
        if top.heading.is_none() && top.title.is_none() {
            top.heading = self.commented_heading(for_points);
        }
        top
    }

    /// The heading that `numpy.savetxt` writes as the last comment above the numbers.
    fn commented_heading(&self, for_points: bool) -> Option<Heading<'a>> {
        let above = &self.original[..self.offset(self.text.trim_start())];
        let heading = Heading::parse(
            above.trim_end().lines().next_back()?.trim_start_matches(['#', '%', ' ']),
            for_points,
        )?;
        let row = self.text.trim_start().lines().next()?;
        let separator = [heading.separator, Separator::COMMA, Separator::Space]
            .into_iter()
            .find(|by| by.cells(row).len() == heading.names.len())?;
        (heading.names.len() > 1 && !heading.columns.contains(&None))
            .then_some(Heading { separator, ..heading })
    }
}

pub(super) fn is_empty_row(line: &str) -> bool {
    line.bytes().all(|byte| matches!(byte, b',' | b';' | b'"') || byte.is_ascii_whitespace())
}

/// Whether the line is made of numbers, good or bad.
fn is_numbers(line: &str) -> bool {
    let has_letters = |text: &str| text.contains(char::is_alphabetic);
    let is_number = |word: &str| !matches!(parse_number(word), Err(fault) if matches!(fault.cause, Error::Malformed(_)));
    let mut words = line
        .split([',', ';', ' ', '\t', '"', '\r'])
        .filter(|word| !word.is_empty())
        .take(TOP_LINES);
    words.all(|word| !has_letters(word) || is_number(word))
}

fn is_words(line: &str) -> bool {
    let line = line.trim_start_matches(['"', ' ', '\t']);
    let words = || line.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() >= 3);
    let is_lost = |word: &str| {
        LOST_VALUES.iter().any(|lost| lost.eq_ignore_ascii_case(word)) || is_numbers(word)
    };
    let is_formula = line.contains(['^', '*', '+', '[', '{', '\\'])
        || (line.contains(|c: char| c.is_ascii_digit() || "=(".contains(c)) && words().count() < 2);
    // Excel's hint at the separator, and the line above a vector that MATLAB shows.
    line.starts_with("sep=")
        || is_label(line)
        || (line.starts_with(char::is_alphabetic)
            && !is_formula
            && words().any(|word| !is_lost(word) && has_variable(word)))
}
