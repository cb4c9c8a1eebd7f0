//! Lists and tables of numbers: one value a row, or all in one row.

use super::brackets::{bracketed, without_transposition};
use super::cell::{is_grouped, is_rational};
use super::columns::names_points;
use super::heading::{Heading, Top, is_empty_row};
use super::order::stated_order;
use super::pasted::{ImpliedBasis, is_label};
use super::powers::{is_id_name, named_powers};
use super::table::{Separator, Table};
use super::{Column, DecimalMark, Source, csv};
use crate::exact::Gaussian;
use crate::number::Number;
use crate::poly::Order;
use crate::runtime::error::{Error, Fault, Limit, quoted};
use crate::runtime::monitor::reserve_list;

#[derive(Default)]
pub(super) struct Values {
    pub numbers: Vec<Number>,
    /// The power of each number and where it is written; empty if the list gives none.
    pub powers: Vec<(usize, usize)>,
    /// The order, if the list states it.
    pub order: Option<Order>,
    pub implied: Option<Box<ImpliedBasis>>,
}

/// Which cell of a row holds what.
pub(super) struct Layout {
    width: usize,
    value: usize,
    imaginary: Option<usize>,
    power: Option<usize>,
    radius: Option<usize>,
    /// Whether a radius makes a disc, also where the imaginary part is 0.
    has_discs: bool,
    /// The field `real` of an answer, which is `true` if only the disc's real points count.
    is_real: Option<usize>,
}

impl Layout {
    /// Points have no powers, and may have a second column named `real`, as answers do.
    pub fn new(columns: &[Option<Column>], for_points: bool) -> Result<Self, Error> {
        let places =
            |wanted| (0..columns.len()).filter(move |&place| columns[place] == Some(wanted));
        let find = |wanted: Column| match places(wanted).nth(1) {
            Some(_) if !(for_points && wanted == Column::Value) => Err(Error::Ambiguous(
                "two columns have the same meaning: name them all with `--columns`".into(),
            )),
            _ => Ok(places(wanted).next()),
        };
        let imaginary = find(Column::Imaginary)?;
        Ok(Self {
            width: columns.len(),
            value: find(Column::Value)?.ok_or_else(|| {
                Error::Malformed("no column is named `coefficient` or `re`".into())
            })?,
            imaginary,
            power: find(Column::Power)?.filter(|_| !for_points),
            radius: find(Column::Radius)?,
            has_discs: for_points && imaginary.is_some(),
            is_real: places(Column::Value).nth(1),
        })
    }
}

impl<'a> Source<'a> {
    pub(super) fn list(&mut self, top: &Top<'a>, for_points: bool) -> Result<Values, Fault> {
        let heading = top.heading.as_ref().filter(|heading| heading.names.len() > 1);
        let wrapped = self.unwrapped(top.body)?;
        let is_plain = wrapped.is_none() && bracketed(top.body).is_none();
        if let Some(heading) =
            top.heading.as_ref().filter(|_| !for_points && self.options.columns.is_none())
            && let Some(name) = heading.names.iter().find(|name| names_points(name))
        {
            let message = format!(
                "the heading {} says that these are no coefficients: pass `--columns` if they are",
                quoted(name.trim())
            );
            return Err(self.ambiguous(name, message));
        }
        let values = match (bracketed(top.body), heading) {
            _ if let Some(list) = wrapped => self.wrapped_values(list, for_points)?,
            (Some(list), _) => {
                let values = self.bracketed_values(list, for_points)?;
                if without_transposition(top.body).1 {
                    self.conjugated(values, list)?
                } else {
                    values
                }
            }
            (None, Some(heading)) => self.named_table(heading, top.body, for_points)?,
            (None, None) => self.plain_table(top, for_points)?,
        };
        if values.numbers.is_empty() {
            return Err(self.malformed(top.body, "there are no numbers"));
        }
        if !for_points && values.powers.is_empty() && is_plain {
            self.refuse_empty_cell(top)?;
        }
        if let Some(title) = top.title.filter(|title| {
            !title.starts_with("sep=") && !is_label(title) && stated_order(title).is_none()
        }) {
            self.warn(title, &format!("{} is skipped as a title", quoted(title.trim())));
        }
        Ok(values)
    }

    /// The conjugates of the `values` of a `list`.
    pub(super) fn conjugated(&self, mut values: Values, list: &str) -> Result<Values, Fault> {
        for number in values.numbers.iter_mut().filter(|number| !number.is_real()) {
            let message =
                "`'` conjugates, which is read for exact numbers only: write the conjugates out";
            let z = number.exact().ok_or_else(|| self.malformed(list, message))?;
            *number = Gaussian { re: z.re.clone(), im: z.im.neg() }.into();
        }
        Ok(values)
    }

    fn named_table(
        &mut self,
        heading: &Heading<'a>,
        body: &'a str,
        for_points: bool,
    ) -> Result<Values, Fault> {
        let table =
            Table::new(csv::records(body, heading.separator.delimiter()), heading.separator);
        let columns = match &self.options.columns {
            Some(columns) => columns.iter().copied().map(Some).collect(),
            None => heading.columns.clone(),
        };
        let mut values = self.rows(&table, &columns, for_points)?;
        for place in (0..columns.len()).filter(|&place| columns[place].is_none() && !for_points) {
            let cells: Vec<_> =
                table.rows().map(|row| row.get(place).copied().unwrap_or(&row[0][..0])).collect();
            self.check_unknown_column(heading.names[place], place, &cells)?;
            if values.powers.is_empty() {
                values.powers = self.labelled_powers(&cells)?;
            }
        }
        Ok(values)
    }

    /// Words and row numbers do not change the polynomial, but other numbers might.
    fn check_unknown_column(&self, name: &str, place: usize, cells: &[&str]) -> Result<(), Fault> {
        let is_commented =
            |cell: &&&str| ["# ", "% ", "// "].iter().any(|mark| cell.starts_with(mark));
        if let Some(cell) = cells.iter().find(is_commented).filter(|_| place == 0) {
            let message = "this may be a row or a comment: delete the line or its mark";
            return Err(self.ambiguous(cell, message));
        }
        let is_summary = |cell: &&&str| {
            SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(cell.trim_end_matches(':')))
        };
        if let Some(cell) = cells.iter().find(is_summary) {
            let message = format!(
                "the row {} may be a summary or a coefficient: delete it, or rename it",
                quoted(cell)
            );
            return Err(self.ambiguous(cell, message));
        }
        let filled = || cells.iter().filter(|cell| !cell.is_empty());
        let is_numeric =
            filled().next().is_some() && filled().all(|cell| is_rational(&cell.replace(',', ".")));
        let counts_from = |first| counts(cells.iter().copied(), first, 1);
        let numbers_rows = (counts_from(0) || counts_from(1)) && (place == 0 || is_id_name(name));
        if is_numeric && !numbers_rows && !name.eq_ignore_ascii_case("id") {
            let message =
                format!("what the column {} holds is not known: {NAME_THE_COLUMNS}", quoted(name));
            return Err(self.ambiguous(name, message));
        }
        Ok(())
    }

    /// The powers that the `labels` of the rows state, such as `x^2`, `x` and `const`, with their places.
    pub(super) fn labelled_powers(&self, labels: &[&str]) -> Result<Vec<(usize, usize)>, Fault> {
        let Some(first) = labels.first() else { return Ok(Vec::new()) };
        let powers = named_powers(labels).map_err(|error| match error {
            Error::Ambiguous(cause) => {
                self.ambiguous(first, format!("{cause}; or {NAME_THE_COLUMNS}"))
            }
            other => self.fault(first, other),
        })?;
        let located = |(power, label): (Option<usize>, &&str)| {
            let message = || {
                format!(
                    "the other labels are powers, and {} is none: remove it, or {NAME_THE_COLUMNS}",
                    quoted(label)
                )
            };
            Ok((power.ok_or_else(|| self.ambiguous(label, message()))?, self.offset(label)))
        };
        powers.into_iter().flatten().zip(labels).map(located).collect()
    }

    fn plain_table(&mut self, top: &Top<'a>, for_points: bool) -> Result<Values, Fault> {
        let table = self.table(top.body, top.heading.is_some())?;
        if self.options.columns.is_none() {
            if table.height() <= 1 {
                if for_points && table.cells.len() == 2 {
                    let message = "this may be two points or the two parts of one: put each point on a line of its own, or write `a+bi`";
                    return Err(self.ambiguous(table.cells[0], message));
                }
                return self.row(&table);
            }
            self.refuse_unclear_pairs(&table, top.title, for_points)?;
            self.refuse_wrapped_row(&table, top.body.trim())?;
        }
        let columns: Vec<_> = self.columns_without_heading().into_iter().map(Some).collect();
        self.rows(&table, &columns, for_points)
    }

    /// A spreadsheet saves an empty cell of a column as an empty row, and one of a row as two tabs.
    /// Passing over either would shift the powers.
    fn refuse_empty_cell(&self, top: &Top<'a>) -> Result<(), Fault> {
        let is_empty =
            |line: &&str| is_empty_row(&self.original[self.offset(line)..][..line.len()]);
        // Below the name of a column, the first cell has no blank line above it.
        let is_named = match top.title {
            Some(title) => !title.trim().contains([' ', '=']),
            None => top.heading.is_some() && top.body.len() < self.text.len(),
        };
        let rows = || top.body.lines().skip(usize::from(top.body.len() < self.text.len()));
        let mut filled = rows().filter(|line| !is_empty_row(line));
        // A row without even its label, or without the separators of its table, is no coefficient.
        let table = top.heading.as_ref().filter(|heading| heading.names.len() > 1);
        let may_be_value = |line: &&str| {
            table.is_none_or(|table| {
                !table.columns.contains(&None) && line.contains([',', ';', '\t'])
            })
        };
        let Some(first) = filled.next() else { return Ok(()) };
        let gap = match filled.last() {
            Some(last) => rows().filter(is_empty).filter(may_be_value).find(|line| {
                let is_below_top = is_named || self.offset(line) > self.offset(first);
                (is_below_top && self.offset(line) < self.offset(last)) || line.trim() == "\"\""
            }),
            None => Some(first).filter(|row| has_empty_tab_cell(row)),
        };
        gap.map_or(Ok(()), |gap| {
            Err(self.ambiguous(
                gap,
                "an empty row or cell may be a gap or a coefficient: delete it, or write 0",
            ))
        })
    }

    pub(super) fn columns_without_heading(&self) -> Vec<Column> {
        self.options.columns.clone().unwrap_or_else(|| vec![Column::Value, Column::Imaginary])
    }

    /// Rows of two cells are `re im`, unless there is a sign that they are something else.
    fn refuse_unclear_pairs(
        &self,
        table: &Table<'a>,
        title: Option<&str>,
        for_points: bool,
    ) -> Result<(), Fault> {
        let mut long_rows = table.rows().filter(|row| row.len() > 1);
        let Some(first) = long_rows.clone().next() else { return Ok(()) };
        if let Some(title) = title.filter(|title| table.separator.cells(title).len() == first.len())
        {
            return Err(self.ambiguous(
                title,
                format!("the names of these columns are not known: {NAME_THE_COLUMNS}"),
            ));
        }
        let looks_grouped = |row: &[&str]| {
            is_grouped(row.join(" ").split(['.', ',']).next().unwrap_or_default(), ' ')
        };
        let all_pairs =
            table.cells.len() == 2 * table.height() && long_rows.clone().count() == table.height();
        if !all_pairs && table.separator == Separator::Space && long_rows.all(looks_grouped) {
            let message = "this may be `re im`, or one number with spaces in it: pass `--columns re,im`, or remove the spaces";
            return Err(self.ambiguous(first[0], message));
        }
        if all_pairs && !for_points {
            self.refuse_counting_column(table.rows().map(|row| row[0]))
        } else {
            Ok(())
        }
    }

    /// A comma at the end of the first row but not of the last may continue one long row.
    fn refuse_wrapped_row(&self, table: &Table<'a>, body: &str) -> Result<(), Fault> {
        let goes_on = body.lines().next().is_some_and(|line| line.trim_end().ends_with(','));
        if goes_on && !body.ends_with(',') && table.rows().next().is_some_and(|row| row.len() > 1) {
            return Err(self.ambiguous(body, "this may be one list or rows of `re, im`: put it in brackets, or pass `--columns re,im`"));
        }
        Ok(())
    }

    /// A first column that counts from 0 or down to 0 is likelier to hold powers than real parts.
    pub(super) fn refuse_counting_column<'c>(
        &self,
        cells: impl Iterator<Item = &'c str> + Clone,
    ) -> Result<(), Fault> {
        let height = cells.clone().count() as i64;
        let counting =
            height > 2 && (counts(cells.clone(), 0, 1) || counts(cells.clone(), height - 1, -1));
        match cells.clone().next().filter(|_| counting && self.options.columns.is_none()) {
            Some(first) => Err(self.ambiguous(
                first,
                "the first column may hold powers or real parts: pass `--columns power,coefficient` or `--columns re,im`",
            )),
            None => Ok(()),
        }
    }

    fn rows(
        &self,
        table: &Table<'a>,
        columns: &[Option<Column>],
        for_points: bool,
    ) -> Result<Values, Fault> {
        let layout = Layout::new(columns, for_points)
            .map_err(|error| self.fault(self.text.trim_start(), error))?;
        let is_read = |place: usize| {
            columns
                .get(place)
                .is_some_and(|column| column.is_some_and(|column| column != Column::Skipped))
        };
        let read_cells = table.rows().flat_map(|row| {
            (0..row.len()).filter(move |&place| is_read(place)).map(move |place| row[place])
        });
        let mark = self.decimal_mark(read_cells, table.likely_mark())?;
        reserve_list::<(Number, [usize; 2])>(table.height());
        let mut values =
            Values { numbers: Vec::with_capacity(table.height()), ..Values::default() };
        table.rows().try_for_each(|row| self.push_row(&mut values, &layout, row, mark))?;
        Ok(values)
    }

    pub(super) fn push_row(
        &self,
        values: &mut Values,
        layout: &Layout,
        row: &[&'a str],
        mark: DecimalMark,
    ) -> Result<(), Fault> {
        if let Some(extra) = row.get(layout.width) {
            let message = format!(
                "this row has {} cells, but there are {} columns: {NAME_THE_COLUMNS}; or pass `--batch` for one polynomial a line",
                row.len(),
                layout.width
            );
            return Err(self.malformed(extra, message));
        }
        let end = row.last().map_or(&self.text[..0], |last| &last[last.len()..]);
        let cell = |place: usize| row.get(place).copied().unwrap_or(end);
        let optional = |place: Option<usize>| place.map(cell).filter(|cell| !cell.is_empty());

        // Both `re` and the flag `real` of an answer name the real part, and either may come first.
        let is_flag = |cell: &str| {
            ["true", "false", "null", ""].iter().any(|flag| flag.eq_ignore_ascii_case(cell))
        };
        let (value, flag) = match layout.is_real {
            Some(second) if is_flag(cell(layout.value)) => (second, Some(layout.value)),
            second => (layout.value, second),
        };
        let mut number = self.number(cell(value), mark)?;
        if let Some(text) = optional(layout.imaginary) {
            number = complex(number, self.number(text, mark)?)
                .map_err(|error| self.fault(text, error))?;
        }
        if let Some(text) = optional(layout.radius) {
            let is_real = optional(flag).is_some_and(|cell| cell.eq_ignore_ascii_case("true"));
            let widen =
                if layout.has_discs && !is_real { Number::disc } else { Number::plus_minus };
            number = widen(&number, &self.number(text, mark)?)
                .map_err(|error| self.fault(text, error))?;
        }
        if let Some(text) = layout.power.map(cell) {
            let power = self.number(text, mark)?.to_saturated_integer().filter(|&power| power >= 0);
            let power = power
                .ok_or_else(|| self.malformed(text, "a power must be a whole number, 0 or more"))?;
            Limit::Degree
                .require(power <= Limit::DEGREE as i64)
                .map_err(|error| self.fault(text, error))?;
            values.powers.push((power as usize, self.offset(text)));
        }
        values.numbers.push(number);
        Ok(())
    }
}

/// Labels of the rows that a spreadsheet adds below a table.
const SUMMARIES: [&str; 7] =
    ["total", "totals", "grand total", "sum", "subtotal", "mean", "average"];

const NAME_THE_COLUMNS: &str = "name the columns, as in `--columns power,re,im,skip`";

/// Whether tabs separate the cells of `row`, and one before the last is empty.
pub(super) fn has_empty_tab_cell(row: &str) -> bool {
    let row = row.trim_end();
    row.trim_start().contains('\t')
        && !row.contains(",\t")
        && row.split('\t').any(|cell| cell.trim().is_empty())
}

/// Whether the cells are `first`, `first + step`, and so on.
fn counts<'c>(cells: impl Iterator<Item = &'c str>, first: i64, step: i64) -> bool {
    let integer = |cell: &str| Number::parse_short(cell.as_bytes())?.to_saturated_integer();
    (0..).zip(cells).all(|(row, cell)| integer(cell) == Some(first + row * step))
}

/// The number written `re im`, or `re ±bi`.
fn complex(re: Number, im: Number) -> Result<Number, Error> {
    match (re.is_real(), im.is_real()) {
        (true, true) => Number::from_parts(re, im),
        (true, false) if im.exact().is_some_and(|z| z.re.is_zero()) => Number::sum([re, im].iter()),
        _ => Err(Error::Malformed(
            "a row holds one value, or its real and its imaginary part".into(),
        )),
    }
}
