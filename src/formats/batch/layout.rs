//! What stands above the rows of a batch, and which cell of a row holds what.

use std::ops::Range;

use crate::formats::input::Reader;
use crate::number::Number;
use crate::poly::Order;
use crate::runtime::error::{Error, Fault, quoted};

/// At most this many lines are skipped above the rows.
const TOP_LINES: usize = 32;

/// Names of a column that tells the rows apart, beside those that end in `_id`.
const ID_NAMES: [&str; 5] = ["id", "name", "label", "key", "index"];

/// Words that stand for a lost value, and so name no column.
const LOST_VALUES: [&str; 9] =
    ["nan", "inf", "infinity", "na", "n/a", "null", "none", "true", "false"];

/// Which cell of a row holds what.
#[derive(Default)]
pub(super) struct Layout {
    /// `None` leaves each row to show its own; a space stands for any white space.
    separator: Option<char>,
    pub(super) id: Option<usize>,
    /// Columns that hold neither the id nor a coefficient.
    skipped: Vec<usize>,
    /// The order, if the heading numbers the coefficients.
    pub(super) order: Option<Order>,
    /// The number of columns, if a shorter row would shift the powers.
    width: Option<usize>,
    /// Lines that passed for titles, but have nothing below them. They are rows with a mistake.
    pub(super) strays: Vec<(usize, String)>,
}

/// Reads the lines above the first row.
pub(super) struct Top<'a> {
    reader: &'a Reader,
    id_column: Option<&'a str>,
    separator: Option<char>,
    /// Titles and then perhaps a heading, each with the number of its line.
    above: Vec<(usize, String)>,
    /// The last comment, where `numpy.savetxt` puts a heading.
    comment: Option<(usize, String)>,
}

impl<'a> Top<'a> {
    pub(super) fn new(reader: &'a Reader, id_column: Option<&'a str>) -> Self {
        Self { reader, id_column, separator: None, above: Vec::new(), comment: None }
    }

    /// Takes the next line, unless it is the first row.
    pub(super) fn takes(&mut self, number: usize, line: &str) -> bool {
        let hint = line.trim_matches(['"', ' ']).to_ascii_lowercase();
        if let Some(rest) = hint.strip_prefix("sep=") {
            self.separator = rest.chars().next().filter(|c| !c.is_alphanumeric());
        } else if Reader::is_blank_line(line) {
            if let Some(words) = line.trim_start().strip_prefix(['#', '%']) {
                self.comment = Some((number, words.trim().into()));
            }
        } else if self.above.len() < TOP_LINES && self.is_above_rows(line) {
            self.above.push((number, line.into()));
        } else {
            return false;
        }
        true
    }

    fn cells<'t>(&self, line: &'t str) -> (char, Vec<&'t str>) {
        let separator = self.separator.unwrap_or_else(|| separator_of(line));
        let mut cells: Vec<_> = split(line, separator).map(|cell| bare(&line[cell])).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        (separator, cells)
    }

    fn is_above_rows(&self, line: &str) -> bool {
        let (separator, cells) = self.cells(line);
        // Below a heading with an id, any words may be the id of a row.
        let names_id = |(separator, cells): (char, Vec<&str>)| {
            separator != ' ' && self.named_id(separator, &cells).is_some()
        };
        if self.above.last().is_some_and(|(_, last)| names_id(self.cells(last))) {
            return false;
        } else if self.named_id(separator, &cells).is_some() {
            return true;
        }
        let layout =
            Layout { separator: Some(separator), id: self.numbered_id(), ..Layout::default() };
        let is_row = || {
            let (mut scratch, reader) = (String::new(), self.reader);
            let row = layout.row(line, &mut scratch).1;
            row.is_ok_and(|row| reader.read_line(row).is_some_and(|read| read.is_ok()))
        };
        (are_names(&cells) || is_title(line, &cells)) && !is_row()
    }

    fn numbered_id(&self) -> Option<usize> {
        self.id_column?.trim().parse::<usize>().ok()?.checked_sub(1)
    }

    /// The column that a heading with these cells names as the id.
    fn named_id(&self, separator: char, cells: &[&str]) -> Option<usize> {
        let is_asked =
            |cell: &&str| self.id_column.is_some_and(|name| name.trim().eq_ignore_ascii_case(cell));
        let asked = cells.iter().position(is_asked).filter(|_| self.numbered_id().is_none());
        // pandas leaves its index without a name, and numbers the other columns.
        let is_index = cells.len() > 2
            && cells[0].is_empty()
            && (are_names(&cells[1..]) || counts_from_zero(&cells[1..]));
        // In running text, one known word means nothing.
        let known = cells.iter().position(|cell| is_id_name(cell));
        let known = known.filter(|&place| place == 0 || (separator != ' ' && are_names(cells)));
        asked.or(known).or(is_index.then_some(0)).filter(|_| cells.len() > 1)
    }

    /// The layout of the rows, given the `first` of them if there is any.
    pub(super) fn layout(
        mut self,
        first: Option<&str>,
        warnings: &mut Vec<String>,
    ) -> Result<Layout, Error> {
        let (row_separator, row) = self.cells(first.unwrap_or_default());
        let mut above = std::mem::take(&mut self.above);
        let is_heading = |line: &mut (usize, String)| {
            let (separator, names) = self.cells(&line.1);
            let fits = first.is_none() || (separator, names.len()) == (row_separator, row.len());
            let has_id = self.named_id(separator, &names).is_some();
            // As a heading, `Filter name` would leave a lone coefficient before the id.
            if separator == ' ' && !has_id && matches!(names[..], [_, last] if is_id_name(last)) {
                return false;
            }
            (has_id && (fits || separator != ' '))
                || (are_names(&names) && ((fits && first.is_some()) || powers(&names).is_some()))
        };
        let is_commented_heading = |line: &(usize, String)| {
            let (separator, names) = self.cells(&line.1);
            let names_id = self.named_id(separator, &names).is_some();
            names_id && names.len() == row.len() && are_names(&names)
        };
        let heading = match above.pop_if(is_heading) {
            Some((number, line)) => Some((number, self.cells(&line).0, line)),
            None => (self.comment.clone().filter(is_commented_heading))
                .map(|(number, line)| (number, row_separator, line)),
        };
        let is_all_words = first.is_none() && heading.is_none();
        let strays = if is_all_words { std::mem::take(&mut above) } else { Vec::new() };
        for (number, title) in above {
            warnings.push(format!("line {number}: {} is skipped as a title", quoted(title.trim())));
        }

        let mut layout = Layout {
            separator: self.separator,
            id: self.numbered_id(),
            strays,
            ..Layout::default()
        };
        let names = heading.as_ref().map(|heading| self.cells(&heading.2).1).unwrap_or_default();
        if let Some(name) = self.id_column.filter(|_| layout.id.is_none()) {
            layout.id = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim()));
            if layout.id.is_none() {
                let message = format!(
                    "no column is named {}: give a name from the heading, or a number from 1",
                    quoted(name)
                );
                return Err(Error::Malformed(message));
            }
        }
        if let Some((number, separator, _)) = heading {
            layout.separator = Some(separator);
            self.apply_heading(&mut layout, &names, &mut |text| {
                warnings.push(format!("line {number}: {text}"))
            });
        } else if layout.id.is_some() {
            layout.separator = Some(row_separator);
        } else if row_separator != ' ' && row.len() > 2 && counts_from_zero(&row) {
            warnings.push("the first row, 0, 1, 2, ..., is read as a polynomial; remove it if it is a heading".into());
        }
        Ok(layout)
    }

    fn apply_heading(&self, layout: &mut Layout, names: &[&str], warn: &mut dyn FnMut(String)) {
        let numbered = powers(names);
        let is_coefficient = |place: usize| match &numbered {
            Some((columns, _)) => columns.contains(&place),
            None => !(is_id_name(names[place]) || place == 0 && names[0].is_empty()),
        };
        let mut others: Vec<usize> =
            (0..names.len()).filter(|&place| !is_coefficient(place)).collect();
        let named = others.iter().copied().find(|&place| is_id_name(names[place]));
        let may_be_title =
            layout.separator == Some(' ') && numbered.is_none() && layout.id.is_none();
        if let Some(place) = named.filter(|&place| place > 0 && may_be_title) {
            let name = quoted(names[place]);
            warn(format!("the column {name} is taken as the id; put `#` before a title"));
        }
        layout.id = layout.id.or(named).or(others.first().copied());
        others.retain(|&place| Some(place) != layout.id);
        for &place in &others {
            warn(format!("the column {} is not read", quoted(names[place])));
        }
        layout.skipped = others;
        layout.order = numbered.map(|(_, order)| order);
        match (self.reader.chosen_order(), layout.order) {
            (Some(chosen), Some(shown)) if chosen != shown => {
                warn(
                    "the heading numbers the coefficients the other way, but `--order` is followed"
                        .into(),
                );
            }
            (_, Some(Order::Descending)) => layout.width = Some(names.len()),
            _ => {}
        }
    }
}

impl Layout {
    /// The id of a row, and its polynomial. That has each character in its place, for the sake of errors.
    pub(super) fn row<'t>(
        &self,
        line: &'t str,
        scratch: &'t mut String,
    ) -> (Option<&'t str>, Result<&'t str, Fault>) {
        let is_plain = self.id.is_none() && self.width.is_none();
        let Some(separator) = self.separator.filter(|c| !(is_plain && [' ', ','].contains(c)))
        else {
            return (None, Ok(line));
        };
        // The reader knows these three, and only `;` lets it see an empty cell or a decimal comma.
        let joint = if [' ', ','].contains(&separator) { separator } else { ';' };
        let (mut id, mut end, mut width, mut kept) = (None, 0, 0, 0);
        scratch.clear();
        for (place, range) in split(line, separator).enumerate() {
            let (gap, cell) = (&line[end..range.start], &line[range.clone()]);
            let is_kept = Some(place) != self.id && !self.skipped.contains(&place);
            let gap_start = if is_kept && kept > 0 { joint } else { ' ' };
            scratch
                .extend(gap.chars().zip(0..).map(|(_, at)| if at == 0 { gap_start } else { ' ' }));
            if is_kept {
                scratch.push_str(cell);
            } else {
                scratch.extend(cell.chars().map(|_| ' '));
            }
            id = if Some(place) == self.id { Some(bare(cell)) } else { id };
            width = if is_kept && bare(cell).is_empty() { width } else { place + 1 };
            (end, kept) = (range.end, kept + usize::from(is_kept));
        }
        if self.id.is_some() && id.is_none() || self.width.is_some_and(|wanted| width != wanted) {
            let wanted = self.width.or(self.id.map(|place| place + 1)).unwrap_or_default();
            let message =
                format!("this row has {width} cells, but {wanted} are needed: write 0 for zero");
            return (id, Err(Fault::malformed(line.len(), message)));
        }
        let rest = scratch.trim_matches([' ', '\r', joint]);
        if rest.starts_with('"') && rest.ends_with('"') && rest.matches('"').count() == 2 {
            // A whole list or expression in one quoted cell.
            *scratch = scratch.trim_end_matches([' ', '\r', joint]).replace('"', " ");
        } else if joint == ';'
            && !rest.contains(';')
            && Number::is_decimal(rest.replacen(',', ".", 1).as_bytes())
        {
            *scratch = scratch.replacen(',', ".", 1);
        }
        (id, Ok(scratch))
    }
}

/// The places of the cells of `line`. Quotes and brackets hold a cell together.
fn split(line: &str, separator: char) -> impl Iterator<Item = Range<usize>> {
    let (mut start, mut depth, mut in_quotes) = (0, 0usize, false);
    let cuts = line.char_indices().filter(move |&(_, c)| {
        match c {
            '"' => in_quotes = !in_quotes,
            '(' | '[' if !in_quotes => depth += 1,
            ')' | ']' if !in_quotes => depth = depth.saturating_sub(1),
            _ => {}
        }
        (c == separator || (separator == ' ' && c.is_ascii_whitespace()))
            && depth == 0
            && !in_quotes
    });
    let cells = cuts
        .chain([(line.len(), separator)])
        .map(move |(at, c)| std::mem::replace(&mut start, at + c.len_utf8())..at);
    cells.filter(move |cell| separator != ' ' || !cell.is_empty())
}

fn separator_of(line: &str) -> char {
    [';', '\t', ',', '|'].into_iter().find(|&c| split(line, c).nth(1).is_some()).unwrap_or(' ')
}

fn bare(cell: &str) -> &str {
    let cell = cell.trim_ascii();
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}

fn is_id_name(cell: &str) -> bool {
    let name = cell.trim().to_lowercase();
    ID_NAMES.contains(&name.as_str()) || name.ends_with("_id") || name.ends_with(" id")
}

fn counts_from_zero(cells: &[&str]) -> bool {
    (0..).zip(cells).all(|(place, cell)| cell.parse() == Ok(place))
}

fn is_lost(word: &str) -> bool {
    LOST_VALUES.iter().any(|lost| lost.eq_ignore_ascii_case(word))
}

/// Whether these are the names of several columns: words, or powers such as `x^2` down to `1`.
fn are_names(cells: &[&str]) -> bool {
    let is_name = |cell: &&str| {
        let word = cell
            .split_once('^')
            .filter(|(_, power)| power.parse::<u16>().is_ok())
            .map_or(*cell, |split| split.0);
        word.starts_with(char::is_alphabetic)
            && !word.contains(['^', '*', '+', '='])
            && !is_lost(word)
            && (word.len() == 1 || word.parse::<Number>().is_err())
    };
    let has_powers = cells.iter().any(|cell| cell.contains('^'));
    cells.len() > 1 && cells.iter().all(|cell| is_name(cell) || (has_powers && *cell == "1"))
}

/// Whether the line reads as words, and not as a row with a mistake.
fn is_title(line: &str, cells: &[&str]) -> bool {
    let runs = line.split(|c: char| !c.is_alphabetic() && c != '(');
    let words =
        runs.filter(|word| word.chars().count() >= 3 && !word.contains('(') && !is_lost(word));
    let least = if line.contains(['^', '*', '+', '[', '{', '=']) { 2 } else { 1 };
    let numbers = cells.iter().filter(|cell| Number::is_decimal(cell.replace(',', ".").as_bytes()));
    line.trim_start_matches(['"', ' ', '\t']).starts_with(char::is_alphabetic)
        && words.count() >= least
        && 2 * numbers.count() <= cells.len()
}

/// The columns whose names number them from 0 up or down to 0, as `a2 a1 a0` or `1 x x^2` do.
fn powers(names: &[&str]) -> Option<(Range<usize>, Order)> {
    let stem = |name: &str| {
        name.trim_end_matches(|c: char| c.is_ascii_digit() || "^_[] ".contains(c)).to_lowercase()
    };
    let is_numbered =
        |name: &&&str| name.trim_end_matches(']').ends_with(|c: char| c.is_ascii_digit());
    let common = stem(names.iter().filter(is_numbered).max_by_key(|name| !stem(name).is_empty())?);
    let has_carets = names.iter().any(|name| name.contains('^'));
    let power = |name: &&str| match name.to_lowercase().as_str() {
        "const" | "constant" => Some(0),
        "1" if has_carets => Some(0),
        name if has_carets && name == common => Some(1),
        name if stem(name) == common => {
            name[common.len()..].trim_matches(['^', '_', '[', ']', ' ']).parse().ok()
        }
        _ => None,
    };
    let all: Vec<Option<usize>> = names.iter().map(power).collect();
    let columns = all.iter().position(Option::is_some)?..all.iter().rposition(Option::is_some)? + 1;
    let (found, rising) = (|| all[columns.clone()].iter().copied(), (0..columns.len()).map(Some));
    match () {
        () if columns.len() < 2 => None,
        () if found().eq(rising.clone()) => Some((columns, Order::Ascending)),
        () => found().eq(rising.rev()).then_some((columns.clone(), Order::Descending)),
    }
}
