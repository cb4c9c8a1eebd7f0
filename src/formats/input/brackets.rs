//! Lists in brackets: Python, numpy, MATLAB, Mathematica and JSON.

use super::cell::bare;
use super::list::{Layout, Values};
use super::pasted::{after_assignment, is_joined};
use super::table::{Separator, Table};
use super::{Column, DecimalMark, Source};
use crate::number::Number;
use crate::poly::Order;
use crate::runtime::error::{Error, Fault, Limit};

/// The part of `text` from the opening bracket to the closing one, if it is a list in brackets,
/// perhaps as in `p = […];`.
pub(super) fn bracketed(text: &str) -> Option<&str> {
    let text = after_assignment(text.trim().trim_end_matches([';', '\'', '~']));
    let is_list = match text.as_bytes() {
        // With one comma, round brackets hold the two parts of a complex number.
        [b'(', .., b')'] => {
            let is_one_cell = |separator: Separator| separator.cells(text).len() == 1;
            !text.contains('\n')
                && text.matches(',').count() > 1
                && [Separator::COMMA, Separator::Space].into_iter().all(is_one_cell)
        }
        _ => is_joined(text) || is_nested(text),
    };
    is_list.then_some(text)
}

fn inside(list: &str) -> &str {
    &list[1..list.len() - 1]
}

fn is_nested(item: &str) -> bool {
    matches!(item.as_bytes(), [b'[', .., b']'] | [b'{', .., b'}'])
}

/// Splits at the commas outside quotes and brackets, and between brackets that only space parts.
fn items(list: &str) -> Vec<&str> {
    let text = inside(list);
    let (mut items, mut start, mut depth, mut in_quotes) = (Vec::new(), 0, 0usize, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'"' if !text[..at].ends_with('\\') => in_quotes = !in_quotes,
            _ if in_quotes => {}
            b'[' | b'{' | b'(' => {
                if depth == 0 && is_nested(text[start..at].trim()) {
                    items.push(text[std::mem::replace(&mut start, at)..at].trim());
                }
                depth += 1;
            }
            b']' | b'}' | b')' => depth = depth.saturating_sub(1),
            b',' if depth == 0 => {
                items.push(text[std::mem::replace(&mut start, at + 1)..at].trim())
            }
            _ => {}
        }
    }
    items.extend(Some(text[start..].trim()).filter(|last| !last.is_empty()));
    items
}

/// The names and values of a JSON object; `None` for any other list.
fn members(list: &str) -> Option<Vec<(&str, &str)>> {
    let member = |item| str::split_once(item, ':').map(|(name, value)| (bare(name), value.trim()));
    let is_object = list.starts_with('{') && is_nested(list);
    is_object.then(|| items(list).into_iter().map(member).collect()).flatten()
}

impl<'a> Source<'a> {
    /// Reads what [`bracketed`] has found.
    pub(super) fn bracketed_values(
        &mut self,
        mut list: &'a str,
        for_points: bool,
    ) -> Result<Values, Fault> {
        let mut order = None;
        for _ in 0..Limit::NESTING {
            if is_joined(list) {
                return Ok(Values { order, ..self.joined_lists(list)? });
            } else if let Some(members) = members(list) {
                (list, order) = self.list_member(list, &members)?;
            } else if !inside(list).contains(['[', '{']) {
                return Ok(Values { order, ..self.flat_list(inside(list))? });
            } else {
                match items(list)[..] {
                    // One row of a matrix, unless it may be one complex number.
                    [row] if row.starts_with('[') && is_nested(row) && items(row).len() != 2 => {
                        list = row
                    }
                    ref rows => return Ok(Values { order, ..self.nested_list(rows, for_points)? }),
                }
            }
        }
        Err(self.fault(list, Error::Limit(Limit::Nesting)))
    }

    /// The one member of an object that is a list, and the order that the object states.
    fn list_member(
        &self,
        object: &str,
        members: &[(&'a str, &'a str)],
    ) -> Result<(&'a str, Option<Order>), Fault> {
        let lists: Vec<_> = members
            .iter()
            .filter(|(_, value)| value.starts_with('[') && is_nested(value))
            .collect();
        let [&(name, list)] = lists[..] else {
            return Err(self.malformed(object, "a JSON object must hold exactly one list"));
        };
        if self.options.basis.is_none()
            && members.iter().any(|(name, value)| {
                [name, value].iter().any(|text| text.to_lowercase().contains("cheb"))
            })
        {
            return Err(self.malformed(object, "this may be a Chebyshev series: pass `--basis`"));
        }
        let stated = members
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case("order"))
            .map_or(name, |member| member.1)
            .to_lowercase();
        let orders = [("descending", Order::Descending), ("ascending", Order::Ascending)];
        Ok((
            list,
            orders.into_iter().find(|(word, _)| stated.contains(word)).map(|(_, order)| order),
        ))
    }

    pub(super) fn flat_list(&mut self, text: &'a str) -> Result<Values, Fault> {
        let has = |separator: Separator| separator.cells(text).len() > 1;
        let separator =
            match (has(Separator::SEMICOLON), has(Separator::COMMA), self.options.decimal_mark) {
                (true, true, None | Some(DecimalMark::Point)) => {
                    return Err(self.ambiguous(
                    text,
                    "this has both commas and semicolons: give one row, or pass `--decimal comma`",
                ));
                }
                (true, ..) => Separator::SEMICOLON,
                (_, true, None | Some(DecimalMark::Point)) => Separator::COMMA,
                _ => Separator::Space,
            };
        // MATLAB continues a row with three dots at the end of the line.
        let lines = text.split_inclusive('\n').map(|line| {
            line.trim_end().strip_suffix("...").filter(|_| line.ends_with('\n')).unwrap_or(line)
        });
        let table =
            Table::new(lines.map(|line| line.trim().trim_start_matches([',', ';'])), separator);
        if separator == Separator::Space
            && table.height() > 1
            && table.rows().all(|row| row.len() == 2)
        {
            return Err(self.ambiguous(text, "this may be one list or rows of `re im`: separate the values by commas, or remove the brackets"));
        }
        // numpy shows three values at each end of a long array, and may wrap just after its dots.
        if table.cells.len() == 6
            && let Some((before, _)) = text.split_once("...")
            && separator.cells(before).len() == 3
        {
            return Err(self.ambiguous(&text[before.len()..], "these dots may continue the row, or stand for values that numpy left out: remove them, or print the whole array"));
        }
        self.row(&table)
    }

    /// Items that are `[re, im]` or `{"re": …, "im": …}`, among plain numbers.
    fn nested_list(&mut self, items: &[&'a str], for_points: bool) -> Result<Values, Fault> {
        let mut values = Values::default();
        let mut pairs = Vec::new();
        for &item in items {
            let (columns, cells): (Vec<_>, Vec<_>) = match members(item) {
                Some(members) => members
                    .into_iter()
                    .map(|(name, value)| (name.parse().ok(), bare(value)))
                    .unzip(),
                None if is_nested(item) => {
                    let separator =
                        if item.contains(',') { Separator::COMMA } else { Separator::Space };
                    let cells = separator.cells(inside(item));
                    pairs.extend(cells.first().filter(|_| cells.len() == 2));
                    (self.columns_without_heading().into_iter().map(Some).collect(), cells)
                }
                None => (vec![Some(Column::Value)], vec![bare(item)]),
            };
            let layout =
                Layout::new(&columns, for_points).map_err(|error| self.fault(item, error))?;
            self.push_row(&mut values, &layout, &cells, DecimalMark::Point)?;
        }
        if !for_points && pairs.len() == items.len() {
            self.refuse_counting_column(pairs.into_iter())?;
        }
        Ok(values)
    }

    /// All cells of a table as one row of values.
    pub(super) fn row(&self, table: &Table<'a>) -> Result<Values, Fault> {
        let cells = &table.cells;
        if table.separator == Separator::Space {
            self.refuse_split_numbers(cells)?;
        }
        let mark = self.decimal_mark(cells.iter().copied(), table.likely_mark())?;
        let numbers: Vec<Number> =
            cells.iter().map(|cell| self.number(cell, mark)).collect::<Result<_, _>>()?;
        Ok(Values { numbers, ..Values::default() })
    }

    /// numpy pads the complex numbers of an array with spaces, as in `[1.5+2.j 3. -1.j]`.
    fn refuse_split_numbers(&self, cells: &[&str]) -> Result<(), Fault> {
        let is_imaginary = |cell: &str| {
            cell.starts_with(['+', '-'])
                && cell.strip_suffix('j').is_some_and(|part| Number::is_decimal(part.as_bytes()))
        };
        match cells
            .windows(2)
            .find(|pair| is_imaginary(pair[1]) && pair[0].contains('.') && !pair[0].ends_with('j'))
        {
            Some(pair) => Err(self.ambiguous(
                pair[0],
                "this may be one complex number or two numbers: separate the values by commas",
            )),
            None => Ok(()),
        }
    }
}
