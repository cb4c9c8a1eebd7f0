//! Lists and tables of numbers: one value a row, or all in one row.

use super::brackets::bracketed;
use super::cell::is_grouped;
use super::heading::{Heading, Top, is_empty_row};
use super::pasted::{Frame, is_label};
use super::table::{Separator, Table};
use super::{Column, DecimalMark, Source};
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
    pub frame: Option<Box<Frame>>,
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
        let values = match (bracketed(top.body), heading) {
            _ if let Some(list) = wrapped => self.wrapped_values(list, for_points)?,
            (Some(list), _) => self.bracketed_values(list, for_points)?,
            (None, Some(heading)) => self.named_table(heading, top.body, for_points)?,
            (None, None) => self.plain_table(top, for_points)?,
        };
        if values.numbers.is_empty() {
            return Err(self.malformed(top.body, "there are no numbers"));
        }
        if !for_points && values.powers.is_empty() && is_plain {
            self.note_empty_cell(top);
        }
        if let Some(title) =
            top.title.filter(|title| !title.starts_with("sep=") && !is_label(title))
        {
            self.warn(title, &format!("{} is skipped as a title", quoted(title.trim())));
        }
        Ok(values)
    }

    fn named_table(
        &mut self,
        heading: &Heading<'a>,
        body: &'a str,
        for_points: bool,
    ) -> Result<Values, Fault> {
        let table = Table::new(body.lines(), heading.separator);
        let columns = match &self.options.columns {
            Some(columns) => columns.iter().copied().map(Some).collect(),
            None => heading.columns.clone(),
        };
        for place in (0..columns.len()).filter(|&place| columns[place].is_none()) {
            // Words and row numbers say nothing about the polynomial; other numbers might.
            let cells = || table.rows().map(move |row| row.get(place).copied().unwrap_or_default());
            let is_numeric =
                cells().all(|cell| Number::is_decimal(cell.replace(',', ".").as_bytes()));
            if is_numeric
                && !for_points
                && !columns.contains(&Some(Column::Power))
                && !counts(cells(), 0, 1)
                && !counts(cells(), 1, 1)
            {
                let name = heading.names[place];
                return Err(self.ambiguous(
                    name,
                    format!(
                        "what the column {} holds is not known: {NAME_THE_COLUMNS}",
                        quoted(name)
                    ),
                ));
            }
            if is_numeric && !["", "multiplicity", "line"].contains(&heading.names[place]) {
                self.warn(
                    heading.names[place],
                    &format!("the column {} is not read", quoted(heading.names[place])),
                );
            }
        }
        self.rows(&table, &columns, for_points)
    }

    fn plain_table(&mut self, top: &Top<'a>, for_points: bool) -> Result<Values, Fault> {
        let table = self.table(top.body, top.heading.is_some())?;
        if self.options.columns.is_none() {
            if table.height() <= 1 {
                if for_points && table.cells.len() == 2 {
                    self.warn(
                        table.cells[0],
                        "this is read as two points; for one, write it as `a+bi`",
                    );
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
    /// Passing over either shifts the powers.
    fn note_empty_cell(&mut self, top: &Top<'a>) {
        let after_line_end = |text: &'a str| text.trim_start_matches('\r').strip_prefix('\n');
        let is_at_start = top.body.len() == self.text.len();
        let first_cell = match top.title {
            // No spreadsheet writes comments, or MATLAB's `p =`.
            None if is_at_start && self.text == self.original => top.body,
            None if is_at_start => top.body.trim_start(),
            Some(title) if is_label(title) => top.body.trim_start(),
            _ => after_line_end(top.body).unwrap_or(top.body),
        };
        let is_descending = self.options.order == Some(Order::Descending);
        let filled = first_cell.trim_end_matches([' ', '\r', '\n', ',', ';']);
        let is_empty =
            |line: &&str| is_empty_row(&self.original[self.offset(line)..][..line.len()]);
        let gap = if filled.trim_start().contains('\n') {
            if is_descending { first_cell } else { filled }.lines().find(is_empty)
        } else {
            let has_gap = filled.starts_with('\t') || filled.contains("\t\t");
            (has_gap && filled.trim().contains('\t')).then_some(filled)
        };
        if let Some(gap) = gap {
            self.warn(gap, "empty rows and cells are skipped; write 0 if a coefficient is zero");
        }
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

        let mut number = self.number(cell(layout.value), mark)?;
        if let Some(text) = optional(layout.imaginary) {
            number = complex(number, self.number(text, mark)?)
                .map_err(|error| self.fault(text, error))?;
        }
        if let Some(text) = optional(layout.radius) {
            let is_real =
                optional(layout.is_real).is_some_and(|cell| cell.eq_ignore_ascii_case("true"));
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

const NAME_THE_COLUMNS: &str = "name the columns, as in `--columns power,re,im,skip`";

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
