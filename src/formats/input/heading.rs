//! What stands above the numbers of a list: a title, and the names of the columns.

use std::borrow::Cow;

use super::brackets::bracketed;
use super::comments::Comments;
use super::pasted::{is_label, is_wrapped};
use super::powers::named_powers;
use super::table::Separator;
use super::{Column, Source, csv, json};
use crate::number::Number;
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

/// `text` with its comments blanked. A mark in a string of JSON, or in the column of names of a
/// table, starts none: `#1` and `no. #5` are labels.
pub(super) fn without_comments(text: &str, for_points: bool) -> Cow<'_, str> {
    let mut blanked = match Comments::List.blank(text) {
        Cow::Owned(blanked) if !json::is_valid(text) => blanked,
        _ => return text.into(),
    };
    let range = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        start..start + part.len()
    };
    let is_comment = |line: &str| is_empty_row(&blanked[range(line)]);
    let top = text.lines().filter(|line| {
        !is_comment(line) || ["#,", "#;", "#\t"].iter().any(|start| line.starts_with(start))
    });
    let found = (top.take(TOP_LINES).take_while(|line| !is_numbers(line)))
        .find_map(|line| Some((line, Heading::parse(line, for_points)?)));
    let Some((line, Heading { columns, separator: separator @ Separator::Byte(_), .. })) = found
    else {
        return blanked.into();
    };
    let value = columns.iter().position(|column| *column == Some(Column::Value)).unwrap_or(0);
    let mut restored = vec![line];
    for record in csv::records(&text[range(line).end..], separator.delimiter()) {
        let mut bytes = record.bytes().zip(blanked[range(record)].bytes());
        let Some(mark) = bytes.position(|(before, after)| before != after) else { continue };
        let cells = separator.cells(record);
        let place = cells.iter().position(|cell| range(cell).end > range(record).start + mark);
        let is_in_label = place.is_some_and(|place| columns.get(place) == Some(&None));
        let has_value = cells.get(value).is_some_and(|cell| is_numbers(cell));
        // A remark has a space after its mark, and a damaged row such as `#1,oops` has none.
        let first =
            record.split_once(|c: char| separator == Separator::Byte(c as u8) && c.is_ascii());
        let is_row = has_value || first.is_some_and(|(cell, _)| !cell.contains(' '));
        restored.extend((is_in_label && is_row).then_some(record));
    }
    restored.into_iter().for_each(|part| blanked.replace_range(range(part), part));
    blanked.into()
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

/// Whether the line is a heading such as `const a2 a4 other`, whose powers must not get lost.
fn names_powers(line: &str) -> bool {
    let powers = named_powers(&Separator::of_line(line).cells(line));
    powers
        .is_ok_and(|powers| powers.is_some_and(|all| 2 * all.iter().flatten().count() > all.len()))
}

fn is_words(line: &str) -> bool {
    let line = line.trim_start_matches(['"', ' ', '\t']);
    // A letter of another encoding has become a replacement character.
    let is_letter = |c: char| c.is_alphabetic() || c == char::REPLACEMENT_CHARACTER;
    let words = || {
        line.split(|c| !is_letter(c)).filter(|word| {
            word.chars().count() >= 3 || (word.len() >= 3 && word.chars().all(char::is_alphabetic))
        })
    };
    let last_cells =
        line.rsplit([' ', ',', ';', '\t', '\r']).filter(|cell| !cell.is_empty()).take(2);
    let ends_in_list = last_cells.filter(|cell| Number::is_decimal(cell.as_bytes())).count() == 2;
    let is_lost = |word: &str| {
        LOST_VALUES.iter().any(|lost| lost.eq_ignore_ascii_case(word)) || is_numbers(word)
    };
    let is_formula = line.contains(['^', '*', '+', '[', '{', '\\'])
        || (line.contains(|c: char| c.is_ascii_digit() || "=(".contains(c)) && words().count() < 2);
    // Excel's hint at the separator, and the line above a vector that MATLAB shows.
    line.starts_with("sep=")
        || is_label(line)
        || (line.starts_with(is_letter)
            && !is_formula
            && !ends_in_list
            && !names_powers(line)
            && words().any(|word| !is_lost(word) && has_variable(word)))
}
