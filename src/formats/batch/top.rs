//! What stands above the rows of a batch: titles, and the heading that names the columns.

use super::layout::{Columns, Layout};
use crate::formats::input::powers::{is_id_name, is_symbol, named_powers};
use crate::formats::input::text::plain;
use crate::formats::input::{Column, Reader, Separator, stated_order};
use crate::number::Number;
use crate::poly::Order;
use crate::runtime::error::{Error, quoted};

/// At most this many lines are skipped above the rows.
const TOP_LINES: usize = 32;

/// Words that stand for a lost value, and so name no column.
const LOST_VALUES: [&str; 9] =
    ["nan", "inf", "infinity", "na", "n/a", "null", "none", "true", "false"];

/// Names of a column that holds a whole polynomial.
const POLYNOMIAL_NAMES: [&str; 6] =
    ["polynomial", "poly", "expression", "equation", "coefficients", "coeffs"];

const CHOOSE_COLUMNS: &str =
    "say which columns to read, as in `--columns skip,coefficient,coefficient` with `--order`";

/// A line above the rows.
#[derive(Clone)]
struct Line {
    number: usize,
    text: String,
}

/// Reads the lines above the first row.
pub(super) struct Top<'a> {
    reader: Reader,
    /// The columns that the options name, whatever the heading says.
    chosen: Option<Vec<Column>>,
    id_column: Option<&'a str>,
    separator: Option<Separator>,
    /// Titles and then perhaps a heading.
    above: Vec<Line>,
    /// The last comment, where `numpy.savetxt` puts a heading.
    comment: Option<Line>,
    /// What lines such as `# order: descending` say.
    orders: Vec<Order>,
}

impl<'a> Top<'a> {
    pub(super) fn new(reader: &Reader, id_column: Option<&'a str>) -> Self {
        let mut reader = reader.clone();
        let chosen = reader.take_chosen_columns();
        Self {
            reader,
            chosen,
            id_column,
            separator: None,
            above: Vec::new(),
            comment: None,
            orders: Vec::new(),
        }
    }

    /// Takes the next line, unless it is the first row.
    pub(super) fn takes(&mut self, number: usize, line: &str) -> bool {
        let line = &*plain(line.into());
        let hint = line.trim_matches(['"', ' ']).to_ascii_lowercase();
        let is_blank = Reader::is_blank_line(line) && !self.has_label_with_mark(line);
        if let Some(rest) = hint.strip_prefix("sep=") {
            let delimiter =
                rest.bytes().next().filter(|byte| byte.is_ascii_punctuation() || *byte == b'\t');
            self.separator = delimiter.map(Separator::Byte);
        } else if let Some(order) = stated_order(line) {
            self.orders.extend((!self.orders.contains(&order)).then_some(order));
        } else if is_blank {
            if let Some(words) = line.trim_start().strip_prefix(['#', '%']) {
                self.comment =
                    Some(Line { number, text: words.trim_start_matches(['#', '%']).trim().into() });
            }
        } else if self.above.len() < TOP_LINES && self.is_above_rows(line) {
            self.above.push(Line { number, text: line.into() });
        } else {
            return false;
        }
        true
    }

    /// Whether a line that starts like a comment is the heading `#,a,b`, or a row `#1,2,3` below a heading.
    fn has_label_with_mark(&self, line: &str) -> bool {
        let (separator, cells) = self.cells(line);
        let [first, rest @ ..] = &cells[..] else { return false };
        let names_first_column = |heading: &Line| {
            let (own, names) = self.cells(&heading.text);
            own == separator && self.states_columns(&heading.text) && !is_symbol(names[0])
        };
        let is_below_heading = self.numbered_id() == Some(0)
            || self
                .chosen
                .as_ref()
                .is_some_and(|columns| columns.first() == Some(&Column::Skipped))
            || self.above.last().or(self.comment.as_ref()).is_some_and(names_first_column);
        match separator {
            Separator::Byte(_) if *first == "#" && are_names(rest) => true,
            Separator::Byte(_) if is_below_heading && !rest.is_empty() && !first.contains(' ') => {
                true
            }
            Separator::Space if first.len() == 1 => false,
            _ => {
                is_below_heading
                    && rest.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
            }
        }
    }

    fn cells<'t>(&self, line: &'t str) -> (Separator, Vec<&'t str>) {
        let separator = self.separator.unwrap_or_else(|| Separator::of_line(line));
        (separator, separator.cells(line))
    }

    /// Whether `line` can be nothing but a heading, since it names an id or powers.
    fn states_columns(&self, line: &str) -> bool {
        let (separator, names) = self.cells(line);
        let has_id = self.named_id(separator, &names).is_some();
        (has_id && (separator != Separator::Space || names[1..].iter().all(|name| is_symbol(name))))
            || (are_names(&names)
                && !matches!(named_powers(&names), Ok(None))
                && separator != Separator::Space)
    }

    fn is_above_rows(&self, line: &str) -> bool {
        let (separator, cells) = self.cells(line);
        // Below a heading, any words may be the id of a row.
        if self.above.last().is_some_and(|last| self.states_columns(&last.text)) {
            return false;
        } else if self.named_id(separator, &cells).is_some() {
            return true;
        }
        let is_row = || {
            let layout = Layout {
                reader: self.reader.clone().order(Order::Ascending),
                separator: self.numbered_id().map(|_| separator).or(self.separator),
                id: self.numbered_id(),
                is_padded: false,
                columns: None,
            };
            layout
                .row(line, &mut Vec::new())
                .and_then(|row| layout.read(&row))
                .is_some_and(|read| read.is_ok())
        };
        (are_names(&cells) || is_title(line, &cells)) && !is_row()
    }

    fn numbered_id(&self) -> Option<usize> {
        self.id_column?.trim().parse::<usize>().ok()?.checked_sub(1)
    }

    /// The column that a heading with these cells names as the id.
    fn named_id(&self, separator: Separator, cells: &[&str]) -> Option<usize> {
        let is_asked =
            |cell: &&str| self.id_column.is_some_and(|name| name.trim().eq_ignore_ascii_case(cell));
        let asked = cells.iter().position(is_asked).filter(|_| self.numbered_id().is_none());
        // pandas leaves its index without a name, and numbers the other columns.
        let is_index = cells.len() > 2
            && cells[0].is_empty()
            && (are_names(&cells[1..]) || counts_from_zero(&cells[1..]));
        // In running text, one known word means nothing.
        let known = cells.iter().position(|cell| is_id_name(cell));
        let known = known
            .filter(|&place| place == 0 || (separator != Separator::Space && are_names(cells)));
        asked.or(known).or(is_index.then_some(0)).filter(|_| cells.len() > 1)
    }

    /// The lines that passed for titles, with their numbers, if no heading is among them.
    pub(super) fn take_strays(&mut self) -> Vec<(usize, String)> {
        if self.above.last().is_some_and(|last| self.is_heading(&last.text, None)) {
            return Vec::new();
        }
        self.above.drain(..).map(|line| (line.number, line.text)).collect()
    }

    /// Whether the last line above the `first` row is a heading, and no title.
    fn is_heading(&self, line: &str, first: Option<&str>) -> bool {
        let (separator, names) = self.cells(line);
        let fits = first.is_some_and(|first| {
            let (own, cells) = self.cells(first);
            own == separator
                && (cells.len() == names.len()
                    || (own != Separator::Space && names.iter().all(|name| is_symbol(name))))
        });
        let has_id = self.named_id(separator, &names).is_some();
        // As a heading, `Filter name` would leave a lone coefficient before the id.
        if separator == Separator::Space
            && !has_id
            && matches!(names[..], [_, last] if is_id_name(last))
        {
            return false;
        }
        self.states_columns(line)
            || (has_id && (fits || first.is_none()))
            || (are_names(&names) && (fits || matches!(named_powers(&names), Ok(Some(_)))))
    }

    /// The last comment, if it names the columns of the `first` row.
    fn commented_heading(&self, first: &str) -> Option<Line> {
        self.comment.clone().filter(|comment| {
            let (separator, names) = self.cells(&comment.text);
            let has_powers = !matches!(named_powers(&names), Ok(None));
            let is_stated = has_powers || self.named_id(separator, &names).is_some();
            let are_symbols = || names.iter().all(|name| is_symbol(name));
            let fits = names.len() == self.cells(first).1.len()
                || first.starts_with('"')
                || (has_powers && (separator != Separator::Space || are_symbols()));
            is_stated && are_names(&names) && fits
        })
    }

    /// The layout of the rows, given the `first` of them if there is any.
    pub(super) fn layout(
        mut self,
        first: Option<&str>,
        warnings: &mut Vec<String>,
    ) -> Result<Layout, Error> {
        let (row_separator, row) = self.cells(first.unwrap_or_default());
        let mut above = std::mem::take(&mut self.above);
        let heading = match above.pop_if(|line| self.is_heading(&line.text, first)) {
            Some(line) => Some((self.cells(&line.text).0, line)),
            None => first
                .and_then(|first| self.commented_heading(first))
                .map(|line| (row_separator, line)),
        };
        let skipped = |Line { number, text }| {
            format!("line {number}: {} is skipped as a title", quoted(text.trim()))
        };
        warnings.extend(above.into_iter().map(skipped));
        for &order in &self.orders {
            self.reader.require_order(order)?;
            self.reader = self.reader.clone().order(order);
        }

        let names = heading.as_ref().map(|(_, line)| self.cells(&line.text).1).unwrap_or_default();
        let mut layout = Layout {
            reader: self.reader.clone(),
            separator: heading.as_ref().map(|heading| heading.0).or(self.separator),
            id: self.asked_id(&names)?,
            is_padded: false,
            columns: None,
        };
        if let Some(chosen) = &self.chosen {
            let unread = |place: &usize| chosen.get(*place) == Some(&Column::Skipped);
            layout.id = layout.id.or_else(|| {
                (0..names.len()).filter(unread).find(|&place| is_id_name(names[place]))
            });
            let places = (0..chosen.len())
                .filter(|place| !unread(place) && Some(*place) != layout.id)
                .collect();
            layout.columns =
                Some(Columns { width: chosen.len(), places, powers: Vec::new(), order: None });
        } else if let Some((separator, line)) = &heading {
            let mut warn = |text: String| warnings.push(format!("line {}: {text}", line.number));
            self.apply_heading(&mut layout, &names, &mut warn).map_err(|cause| Error::At {
                line: line.number,
                column: 1,
                cause: cause.into(),
            })?;
            let mut written = Vec::new();
            separator.split_raw(&line.text, 0, &mut written);
            layout.is_padded = written.iter().any(|name| name.trim() != *name);
        } else if layout.id.is_none()
            && row_separator != Separator::Space
            && row.len() > 2
            && counts_from_zero(&row)
        {
            return Err(Error::Ambiguous(
                "the first row, 0, 1, 2, ..., may be a polynomial or the heading that pandas writes: delete it, or put it in brackets".into(),
            ));
        }
        if layout.id.is_some() || layout.columns.is_some() {
            layout.separator = layout.separator.or(Some(row_separator));
        }
        Ok(layout)
    }

    /// The column that the options name as the id.
    fn asked_id(&self, names: &[&str]) -> Result<Option<usize>, Error> {
        let Some(name) = self.id_column else { return Ok(None) };
        let named = || names.iter().position(|known| known.eq_ignore_ascii_case(name.trim()));
        self.numbered_id().or_else(named).map(Some).ok_or_else(|| {
            Error::Malformed(format!(
                "no column is named {}: give a name from the heading, or a number from 1",
                quoted(name)
            ))
        })
    }

    fn apply_heading(
        &self,
        layout: &mut Layout,
        names: &[&str],
        warn: &mut dyn FnMut(String),
    ) -> Result<(), Error> {
        let is_label = |place: usize| {
            Some(place) == layout.id || names[place].is_empty() || is_id_name(names[place])
        };
        let candidates: Vec<usize> = (0..names.len()).filter(|&place| !is_label(place)).collect();
        let is_spaced = layout.separator == Some(Separator::Space);
        let columns = columns(names, candidates, is_spaced).map_err(|error| match error {
            Error::Ambiguous(cause) => Error::Ambiguous(format!("{cause}; or {CHOOSE_COLUMNS}")),
            other => other,
        })?;
        let direction = match &columns.powers[..] {
            [] | [_] => columns.order,
            powers if powers.is_sorted() => Some(Order::Ascending),
            powers => powers.is_sorted_by(|a, b| a > b).then_some(Order::Descending),
        };
        if direction.is_some_and(|order| self.reader.require_order(order).is_err()) {
            return Err(Error::Ambiguous(format!(
                "the heading gives the powers, but `--order` says the opposite: leave the option out, or {CHOOSE_COLUMNS}"
            )));
        }
        let others =
            || (0..names.len()).filter(|place| columns.places.binary_search(place).is_err());
        let named = others().find(|&place| is_id_name(names[place]));
        layout.id = layout.id.or(named).or(others().next());
        for place in others().filter(|&place| Some(place) != layout.id && !names[place].is_empty())
        {
            warn(format!("the column {} is not read", quoted(names[place])));
        }
        layout.columns = Some(columns);
        Ok(())
    }
}

/// Finds the coefficients among the `candidates`, which are places in `names`.
fn columns(names: &[&str], candidates: Vec<usize>, is_spaced: bool) -> Result<Columns, Error> {
    let own: Vec<&str> = candidates.iter().map(|&place| names[place]).collect();
    let plain = |places| Columns { width: names.len(), places, powers: Vec::new(), order: None };
    let unclear = |name: &str| {
        Err(Error::Ambiguous(format!(
            "the column {} may or may not be a coefficient: pass `--id-column` if it is the id",
            quoted(name)
        )))
    };
    if let Some(powers) = named_powers(&own)? {
        let (places, found): (Vec<usize>, Vec<usize>) = candidates
            .iter()
            .zip(&powers)
            .filter_map(|(&place, power)| Some((place, (*power)?)))
            .unzip();
        // A name among the powers, or where the constant is missing, may be a term in another spelling.
        let should_evaluate_exactly = |&(place, power): &(&usize, &Option<usize>)| {
            let is_among = (places[0]..places[places.len() - 1]).contains(place);
            power.is_none()
                && (names[*place].contains('^')
                    || (is_among && is_symbol(names[*place]))
                    || (!found.contains(&0) && *place > 0))
        };
        if let Some((&place, _)) = candidates.iter().zip(&powers).find(should_evaluate_exactly) {
            return unclear(names[place]);
        }
        // Lists are read faster than terms.
        return Ok(match () {
            () if places.len() == 1 => return unclear(names[places[0]]),
            () if found.iter().copied().eq(0..found.len()) => {
                Columns { order: Some(Order::Ascending), ..plain(places) }
            }
            () if found.iter().copied().eq((0..found.len()).rev()) => {
                Columns { order: Some(Order::Descending), ..plain(places) }
            }
            () => Columns { powers: found, ..plain(places) },
        });
    }
    let is_whole = |place: &usize| {
        POLYNOMIAL_NAMES.iter().any(|name| name.eq_ignore_ascii_case(names[*place]))
    };
    let whole: Vec<usize> = candidates.iter().copied().filter(is_whole).collect();
    let word = own.iter().find(|name| !is_symbol(name));
    let is_one_letter =
        |name: &str| name.len() == 1 && !name.starts_with(|c: char| c.is_ascii_digit());
    match (word, &own[..]) {
        _ if whole.len() == 1 => Ok(plain(whole)),
        (_, []) => Err(Error::Malformed("the heading names no column of coefficients".into())),
        (Some(word), _) if own.iter().any(|name| is_symbol(name)) => unclear(word),
        (Some(_), [_, _, ..]) if is_spaced && own.len() < names.len() && candidates[0] == 0 => {
            Err(Error::Ambiguous(
                "this may be a title or a heading with an id: put `#` before a title".into(),
            ))
        }
        // As in `n,a,b,c` and `n,c1,c2`.
        (None, [first, second, _, ..])
            if is_one_letter(first)
                && (second.eq_ignore_ascii_case("a")
                    || (second.len() > 1 && !second.contains('^'))) =>
        {
            unclear(first)
        }
        _ => Ok(plain(candidates)),
    }
}

fn counts_from_zero(cells: &[&str]) -> bool {
    (0..).zip(cells).all(|(place, cell)| cell.parse() == Ok(place))
}

fn is_lost(word: &str) -> bool {
    LOST_VALUES.iter().any(|lost| lost.eq_ignore_ascii_case(word))
}

/// A letter of another encoding has become a replacement character.
fn is_letter(c: char) -> bool {
    c.is_alphabetic() || c == char::REPLACEMENT_CHARACTER
}

/// Whether these are the names of several columns: words, or powers such as `x^2` down to `1`.
fn are_names(cells: &[&str]) -> bool {
    let is_name = |cell: &&str| {
        let word = cell.split_once('^').or_else(|| cell.split_once("**"));
        let word =
            word.filter(|(_, power)| power.parse::<i16>().is_ok()).map_or(*cell, |split| split.0);
        word.starts_with(is_letter)
            && !word.contains(['^', '*', '+', '='])
            && !is_lost(word)
            && (word.len() == 1 || word.parse::<Number>().is_err())
    };
    let has_powers = cells.iter().any(|cell| cell.contains(['^', '*', '²', '³']));
    // A spreadsheet may leave its first columns empty.
    let cells = &cells[cells.iter().take_while(|cell| cell.is_empty()).count()..];
    cells.len() > 1
        && cells.iter().all(|cell| is_name(cell) || *cell == "#" || (has_powers && *cell == "1"))
}

/// Whether the line reads as words, and not as a row with a mistake.
fn is_title(line: &str, cells: &[&str]) -> bool {
    let runs = line.split(|c: char| !is_letter(c) && c != '(');
    let words =
        runs.filter(|word| word.chars().count() >= 3 && !word.contains('(') && !is_lost(word));
    let least = if line.contains(['^', '*', '+', '[', '{', '=']) { 2 } else { 1 };
    let numbers = cells.iter().filter(|cell| Number::is_decimal(cell.replace(',', ".").as_bytes()));
    line.trim_start_matches(['"', ' ', '\t']).starts_with(is_letter)
        && words.count() >= least
        && 2 * numbers.count() <= cells.len()
}
