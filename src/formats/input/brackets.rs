//! Lists in brackets: Python, numpy, MATLAB, Mathematica and JSON.

use super::cell::bare;
use super::list::{Layout, Values};
use super::pasted::{after_assignment, is_joined};
use super::powers::is_id_name;
use super::table::{Separator, Table};
use super::{Column, DecimalMark, Source, json};
use crate::number::Number;
use crate::poly::{Basis, Order};
use crate::runtime::error::{Error, Fault, Limit, quoted};

/// A list lies at most so deep in objects and in matrices of one row.
const MOST_LEVELS: usize = 8;

/// The part of `text` from the opening bracket to the closing one, if it is a list in brackets,
/// perhaps as in `p = […];`.
pub(super) fn bracketed(text: &str) -> Option<&str> {
    let text = after_assignment(without_transposition(text).0);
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

/// `text` without the marks that transpose it, and whether those conjugate it, as `'` does in
/// MATLAB and Julia and `.'` does not.
pub(super) fn without_transposition(text: &str) -> (&str, bool) {
    let (mut text, mut conjugates) = (text.trim().trim_end_matches([';', '~', ' ']), false);
    while let Some(rest) = text.strip_suffix('\'') {
        conjugates ^= !rest.ends_with('.');
        text = rest.strip_suffix('.').unwrap_or(rest);
    }
    (text, conjugates)
}

fn inside(list: &str) -> &str {
    &list[1..list.len() - 1]
}

/// Whether spaces separate several values in square brackets, as in MATLAB's `[1 -k]`.
pub(super) fn is_row(list: &str) -> bool {
    let cells = Separator::Space.cells(inside(list));
    list.starts_with('[') && cells.len() > 1 && !list.contains(['^', '='])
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
            b'"' => in_quotes = !in_quotes,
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

/// Whether `item` is a JSON object, and no list of Mathematica's or C's.
fn is_object(item: &str) -> bool {
    let first = item.split([',', '[']).next().unwrap_or(item);
    item.starts_with('{') && first.contains(':')
}

/// Refuses at once a line whose brackets nest past the limit, before any reader has tried it.
pub(super) fn require_shallow_lines(text: &str) -> Result<(), Fault> {
    // Calls and lists around a formula do not count towards its own limit.
    const DEEPEST: usize = Limit::NESTING + 2 * MOST_LEVELS;
    if memchr::memchr3_iter(b'(', b'[', b'{', text.as_bytes()).nth(DEEPEST).is_none() {
        return Ok(());
    }
    let mut depth = 0usize;
    let too_deep = text.bytes().position(|byte| {
        depth = match byte {
            b'(' | b'[' | b'{' => depth + 1,
            b')' | b']' | b'}' => depth.saturating_sub(1),
            b'\n' => 0,
            _ => depth,
        };
        depth > DEEPEST
    });
    too_deep.map_or(Ok(()), |offset| Err(Error::Limit(Limit::Nesting).at(offset)))
}

impl<'a> Source<'a> {
    /// Reads what [`bracketed`] has found.
    pub(super) fn bracketed_values(
        &mut self,
        mut list: &'a str,
        for_points: bool,
    ) -> Result<Values, Fault> {
        let mut order = None;
        for _ in 0..MOST_LEVELS {
            if is_joined(list) {
                return Ok(Values { order, ..self.joined_lists(list)? });
            } else if is_object(list) {
                (list, order) = self.list_member(list, for_points)?;
            } else if !inside(list).contains(['[', '{']) {
                return Ok(Values { order, ..self.flat_list(inside(list))? });
            } else {
                let items = match is_object(inside(list).trim_start()) {
                    true => {
                        json::elements(list).map_err(|fault| fault.shifted(self.offset(list)))?
                    }
                    false => items(list),
                };
                match items[..] {
                    // One row of a matrix, unless it may be one complex number.
                    [row]
                        if row.starts_with('[')
                            && is_nested(row)
                            && self::items(row).len() != 2 =>
                    {
                        list = row
                    }
                    ref rows => return Ok(Values { order, ..self.nested_list(rows, for_points)? }),
                }
            }
        }
        Err(self.malformed(list, "this list lies in too many brackets: give one row of numbers"))
    }

    fn members(&self, object: &'a str) -> Result<Vec<(String, &'a str)>, Fault> {
        json::members(object).map_err(|fault| fault.shifted(self.offset(object)))
    }

    /// The one member of an object that is a list, and the order that the object states.
    fn list_member(
        &self,
        object: &'a str,
        for_points: bool,
    ) -> Result<(&'a str, Option<Order>), Fault> {
        let members = self.members(object)?;
        let (lists, others): (Vec<_>, Vec<_>) =
            members.iter().partition(|(_, value)| value.starts_with('['));
        let [(name, list)] = lists[..] else {
            return Err(self.malformed(object, "a JSON object must hold exactly one list"));
        };
        let name = name.to_lowercase();
        if for_points {
            return Ok((list, None));
        } else if ["roots", "zeros", "poles", "points", "factors"].contains(&&*name) {
            return Err(self.malformed(list, format!("these are {name}, and no coefficients")));
        }
        let words = others.iter().flat_map(|(name, value)| [name, *value]).chain([&*name]);
        let words = words.collect::<Vec<_>>().join(" ").to_lowercase();
        let mut bases = Basis::NAMED.iter().filter(|(_, basis)| !matches!(basis, Basis::Monomial));
        if let Some((_, basis)) = bases.find(|(name, _)| words.contains(&name[..4]))
            && self.options.basis.is_none()
        {
            let message = format!("this may be a {} series: pass `--basis`", basis.title());
            return Err(self.ambiguous(object, message));
        }
        let member = others.iter().find(|(name, _)| name.eq_ignore_ascii_case("order"));
        let states = |word: &str| {
            name.contains(word)
                || member.is_some_and(|member| bare(member.1).eq_ignore_ascii_case(word))
        };
        let mut orders = Order::NAMED.iter().filter(|(word, _)| states(word));
        Ok((list, orders.next().filter(|_| orders.next().is_none()).map(|found| found.1)))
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
            let (columns, cells) = match item {
                _ if is_object(item) => self.named_cells(item, for_points)?,
                _ if is_nested(item) => {
                    let separator =
                        if item.contains(',') { Separator::COMMA } else { Separator::Space };
                    let cells = separator.cells(inside(item));
                    pairs.extend(cells.first().filter(|_| cells.len() == 2));
                    (self.columns_without_heading().into_iter().map(Some).collect(), cells)
                }
                _ => (vec![Some(Column::Value)], vec![bare(item)]),
            };
            let layout =
                Layout::new(&columns, for_points).map_err(|error| self.fault(item, error))?;
            self.push_row(&mut values, &layout, &cells, DecimalMark::Point)?;
        }
        if !for_points && pairs.len() == items.len() {
            if pairs.len() == 2 && self.options.columns.is_none() {
                let message = "this may be a matrix or two complex coefficients: pass `--matrix` or `--columns re,im`";
                return Err(self.ambiguous(items[0], message));
            }
            self.refuse_counting_column(pairs.into_iter())?;
        }
        Ok(values)
    }

    /// The members of an object as the columns and cells of a row.
    fn named_cells(
        &self,
        object: &'a str,
        for_points: bool,
    ) -> Result<(Vec<Option<Column>>, Vec<&'a str>), Fault> {
        let cell = |(name, value): (String, &'a str)| match name.parse() {
            Err(_)
                if !for_points
                    && !is_id_name(&name)
                    && Number::is_decimal(bare(value).as_bytes()) =>
            {
                let message = format!(
                    "what {} holds is not known: the names are power, re, im and radius",
                    quoted(&name)
                );
                Err(self.ambiguous(value, message))
            }
            column => Ok((column.ok(), bare(value))),
        };
        self.members(object)?.into_iter().map(cell).collect()
    }

    /// All cells of a table as one row of values.
    pub(super) fn row(&self, table: &Table<'a>) -> Result<Values, Fault> {
        let cells = &table.cells;
        if table.separator == Separator::Space {
            self.refuse_split_numbers(cells)?;
        } else if table.separator == Separator::COMMA {
            self.refuse_commas_in_numbers(cells)?;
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
