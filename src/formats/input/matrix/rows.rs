//! A matrix that is written row by row: in a table, in nested lists, or as in MATLAB.

use crate::formats::input::pasted::after_assignment;
use crate::formats::input::table::Separator;
use crate::formats::input::{DecimalMark, Source};
use crate::matrix::Matrix;
use crate::runtime::error::{Fault, quoted};
use crate::runtime::monitor::before_push;

/// Calls that only say that their argument is a matrix, after any name of a package.
const WRAPPERS: [&str; 5] = ["array", "asarray", "matrix", "Matrix", "ImmutableMatrix"];

/// The text of a row, and its cells.
type Row<'a> = (&'a str, Vec<&'a str>);

/// The list in `text`, without an assignment or a call such as `np.array(…)` around it.
fn unwrapped(text: &str) -> &str {
    let text = after_assignment(text.trim().trim_end_matches(';').trim_end());
    let call = text.strip_suffix(')').and_then(|text| text.split_once('('));
    let is_wrapper = |name: &str| {
        name.chars().all(|c| c.is_ascii_alphabetic() || c == '.')
            && name.rsplit('.').next().is_some_and(|name| WRAPPERS.contains(&name))
    };
    call.filter(|call| is_wrapper(call.0)).map_or(text, |call| call.1.trim())
}

/// The text between the outer brackets, if it starts and ends with a pair of them.
fn inside(text: &str) -> Option<&str> {
    matches!(text.as_bytes(), [b'[', .., b']'] | [b'{', .., b'}']).then(|| &text[1..text.len() - 1])
}

impl<'a> Source<'a> {
    pub(super) fn matrix_rows(&mut self) -> Result<(Matrix, String), Fault> {
        let text = unwrapped(self.text);
        let (rows, kind) = match inside(text).map(str::trim) {
            Some(lists) if lists.starts_with(['[', '{']) => {
                (self.nested_rows(lists)?, "nested lists")
            }
            Some(rows) => (self.matlab_rows(rows), "rows in brackets"),
            None if text.starts_with(['[', '{']) => {
                return Err(
                    self.malformed(text, "a matrix in brackets ends with its closing bracket")
                );
            }
            None if !text.contains('\n') && text.contains(';') => (self.matlab_rows(text), "rows"),
            None => (self.table_rows(), "a table"),
        };
        Ok((self.matrix_of(&rows)?, kind.into()))
    }

    fn matrix_of(&self, rows: &[Row<'a>]) -> Result<Matrix, Fault> {
        let Some((first, width)) = rows.first().map(|row| (row.0, row.1.len())) else {
            return Err(self.malformed(self.text, "the matrix has no entries"));
        };
        let cells = rows.iter().flat_map(|row| row.1.iter().copied());
        let mark = self.decimal_mark(cells, None)?;
        // A cell that is no number tells more than a wrong count does, so it is looked for first.
        let numbers = |row: &Row| {
            row.1.iter().map(|cell| self.number(cell, mark)).collect::<Result<Vec<_>, _>>()
        };
        if let Some(row) = rows.iter().find(|row| row.1.len() != width) {
            numbers(row)?;
            let message =
                format!("this row has {} entries, and the first has {width}", row.1.len());
            return Err(self.malformed(row.0, message));
        }
        Matrix::require_square(rows.len(), width).map_err(|error| self.fault(first, error))?;
        let mut fault = None;
        let read =
            rows.iter().map_while(|row| numbers(row).map_err(|found| fault = Some(found)).ok());
        let matrix = Matrix::from_rows(read).map_err(|error| self.fault(first, error));
        fault.map_or(matrix, Err)
    }

    /// The cells of a row in brackets, which may take several lines.
    fn cells_in_brackets(&self, row: &'a str) -> Vec<&'a str> {
        let has_commas = self.options.decimal_mark != Some(DecimalMark::Comma)
            && row.lines().any(|line| Separator::COMMA.cells(line).len() > 1);
        let separator = if has_commas { Separator::COMMA } else { Separator::Space };
        let mut cells = Vec::new();
        for line in row.lines() {
            let line = line.trim();
            separator.split(line.strip_suffix(',').unwrap_or(line), &mut cells);
        }
        cells
    }

    /// The rows of `[1, 2], [3, 4]`, with or without the commas.
    fn nested_rows(&self, mut rest: &'a str) -> Result<Vec<Row<'a>>, Fault> {
        let mut rows = Vec::new();
        while !rest.is_empty() {
            let end = rest.find([']', '}']).map_or(rest.len(), |end| end + 1);
            let Some(row) = inside(&rest[..end]).filter(|row| !row.contains(['[', '{'])) else {
                let message =
                    format!("expected a row of numbers in brackets, not {}", quoted(rest));
                return Err(self.malformed(rest, message));
            };
            before_push(&rows);
            rows.push((row, self.cells_in_brackets(row)));
            rest = rest[end..].trim_start();
            rest = rest.strip_prefix([',', ';']).unwrap_or(rest).trim_start();
        }
        Ok(rows)
    }

    /// Rows that end at a semicolon or with their line, unless three dots continue that.
    fn matlab_rows(&self, text: &'a str) -> Vec<Row<'a>> {
        let (mut rows, mut goes_on) = (Vec::<Row>::new(), false);
        for piece in text.split_inclusive([';', '\n']) {
            let part = piece.trim_end_matches(';').trim();
            let continued = part.strip_suffix("...").filter(|_| piece.ends_with('\n'));
            let part = continued.unwrap_or(part);
            let cells = self.cells_in_brackets(part);
            before_push(&rows);
            match rows.last_mut().filter(|_| goes_on) {
                Some(row) => row.1.extend(cells),
                None if cells.is_empty() => continue,
                None => rows.push((part, cells)),
            }
            goes_on = continued.is_some();
        }
        rows
    }

    /// The rows of a table, without its labels. The separator is the first that the first line shows.
    fn table_rows(&mut self) -> Vec<Row<'a>> {
        let lines = || self.text.lines().filter(|line| !line.trim().is_empty());
        let first = lines().next().unwrap_or(self.text);
        let separator = match (Separator::of_line(first), self.options.decimal_mark) {
            (Separator::COMMA, Some(DecimalMark::Comma)) => Separator::Space,
            (separator, _) => separator,
        };
        let row = |line: &'a str| match separator {
            Separator::Space => (line, separator.cells(line.trim().trim_end_matches(';'))),
            _ => (line, separator.cells(line)),
        };
        let mut rows: Vec<Row> = lines().map(row).filter(|row| !row.1.is_empty()).collect();
        self.remove_labels(&mut rows);
        rows
    }

    /// Removes a heading of names, and a first column that labels the rows.
    fn remove_labels(&mut self, rows: &mut Vec<Row<'a>>) {
        let Some(((line, heading), body)) = rows.split_first().filter(|split| !split.1.is_empty())
        else {
            return;
        };
        let is_name = |cell: &&str| {
            let is_failed_number = ["nan", "inf", "na"].contains(&cell.to_lowercase().as_str());
            cell.starts_with(char::is_alphabetic)
                && !is_failed_number
                && self.number(cell, DecimalMark::Point).is_err()
        };
        let first_column = || body.iter().map(|row| row.1[0]);
        // pandas and R leave the corner empty. pandas numbers the rows and the columns alike.
        let has_row_labels = heading.len() == body.len() + 1
            && heading[0].is_empty()
            && (heading[1..].iter().all(is_name)
                || first_column().eq(heading[1..].iter().copied()));
        if has_row_labels {
            self.warn(line, "the first row and the first column are taken as labels");
            rows.remove(0);
            rows.iter_mut().for_each(|row| _ = row.1.remove(0));
        } else if heading.len() == body.len() && heading.iter().all(is_name) {
            self.warn(line, "the first row is taken as a heading");
            rows.remove(0);
        }
    }
}
