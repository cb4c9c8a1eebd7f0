//! The Matrix Market format, with every field and every symmetry.

use crate::formats::input::{DecimalMark, Source};
use crate::matrix::Matrix;
use crate::number::Number;
use crate::runtime::error::{Error, Fault, quoted};
use crate::runtime::monitor::before_push;
use crate::runtime::sorting::Sorting;

const BANNER: &str = "%%MatrixMarket";

/// Each field with the number of words that a value takes.
const FIELDS: [(&str, usize); 5] =
    [("real", 1), ("double", 1), ("integer", 1), ("complex", 2), ("pattern", 0)];

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

const SYMMETRIES: [(&str, Symmetry); 4] = [
    ("general", Symmetry::General),
    ("symmetric", Symmetry::Symmetric),
    ("skew-symmetric", Symmetry::Skew),
    ("hermitian", Symmetry::Hermitian),
];

/// What the first line says.
#[derive(Clone, Copy)]
struct Header {
    is_sparse: bool,
    value_words: usize,
    symmetry: Symmetry,
}

/// A row, a column, and the value there.
type Entry = (usize, usize, Number);

pub(in crate::formats::input) fn is_matrix_market(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

impl Symmetry {
    /// The first row that an array stores of this `column`.
    fn first_row(self, column: usize) -> usize {
        match self {
            Self::General => 0,
            Self::Symmetric | Self::Hermitian => column,
            Self::Skew => column + 1,
        }
    }
}

impl<'a> Source<'a> {
    pub(super) fn matrix_market(&mut self) -> Result<(Matrix, String), Fault> {
        let mut lines = self.text.lines().map(str::trim).filter(|line| !line.is_empty());
        let banner = lines.next().unwrap_or(self.text);
        let header = self.market_header(banner)?;
        let mut lines = lines.filter(|line| !line.starts_with('%'));
        let sizes = lines.next().ok_or_else(|| self.malformed(banner, "the sizes are missing"))?;
        let (order, count) = self.market_sizes(sizes, header)?;

        let mut dense_places =
            (0..order).flat_map(|j| (header.symmetry.first_row(j)..order).map(move |i| (i, j)));
        let (mut entries, mut places, mut read) = (Vec::new(), Vec::new(), 0);
        for line in lines {
            read += 1;
            if read > count {
                return Err(self.malformed(line, format!("the sizes promise only {count} entries")));
            }
            let place = dense_places.next().filter(|_| !header.is_sparse);
            let (row, column) = self.market_entry(line, header, (order, place), &mut entries)?;
            if header.is_sparse {
                before_push(&places);
                places.push((row, column, line));
            }
        }
        if read < count {
            let message = format!("the sizes promise {count} entries, and the file holds {read}");
            return Err(self.malformed(sizes, message));
        }
        self.check_repeats(places, order, header.symmetry)?;
        let matrix =
            Matrix::from_entries(order, entries).map_err(|error| self.fault(sizes, error))?;
        Ok((matrix, "a Matrix Market file".into()))
    }

    fn market_header(&self, banner: &str) -> Result<Header, Fault> {
        let words: Vec<&str> = banner.split_ascii_whitespace().take(6).collect();
        let (true, &[_, object, layout, field, symmetry]) = (is_matrix_market(banner), &words[..])
        else {
            let message =
                "a Matrix Market file starts as in `%%MatrixMarket matrix coordinate real general`";
            return Err(self.malformed(banner, message));
        };
        self.one_of(object, &[("matrix", ())])?;
        let header = Header {
            is_sparse: self.one_of(layout, &[("coordinate", true), ("array", false)])?,
            value_words: self.one_of(field, &FIELDS)?,
            symmetry: self.one_of(symmetry, &SYMMETRIES)?,
        };
        if header.value_words == 0 && (!header.is_sparse || header.symmetry == Symmetry::Skew) {
            return Err(
                self.malformed(field, "a pattern has coordinates, and is not skew-symmetric")
            );
        }
        Ok(header)
    }

    fn one_of<T: Copy>(&self, word: &str, choices: &[(&str, T)]) -> Result<T, Fault> {
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
        found.map(|choice| choice.1).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            self.malformed(
                word,
                format!("expected {} here, not {}", names.join(" or "), quoted(word)),
            )
        })
    }

    /// The order, and the number of entries that follow.
    fn market_sizes(&self, line: &str, header: Header) -> Result<(usize, usize), Fault> {
        let sizes: Option<Vec<usize>> =
            line.split_ascii_whitespace().take(4).map(|word| word.parse().ok()).collect();
        let (rows, columns, count) = match (sizes.as_deref(), header.is_sparse) {
            (Some(&[rows, columns, count]), true) => (rows, columns, Some(count)),
            (Some(&[rows, columns]), false) => (rows, columns, None),
            (_, true) => {
                return Err(
                    self.malformed(line, "expected the numbers of rows, columns and entries")
                );
            }
            (_, false) => {
                return Err(self.malformed(line, "expected the numbers of rows and columns"));
            }
        };
        Matrix::require_square(rows, columns).map_err(|error| self.fault(line, error))?;
        let stored = (0..rows).map(|j| rows - header.symmetry.first_row(j));
        Ok((rows, count.unwrap_or_else(|| stored.fold(0, usize::saturating_add))))
    }

    /// Adds the entry in `line` and its mirror image, and returns its place. An array knows the `place`.
    fn market_entry(
        &self,
        line: &str,
        header: Header,
        (order, place): (usize, Option<(usize, usize)>),
        entries: &mut Vec<Entry>,
    ) -> Result<(usize, usize), Fault> {
        let mut words = line.split_ascii_whitespace();
        let expected = header.value_words + if header.is_sparse { 2 } else { 0 };
        if words.clone().count() != expected {
            return Err(
                self.malformed(line, format!("each entry of this file has {expected} numbers"))
            );
        }
        let mut index = || {
            let word = words.next().unwrap_or(line);
            let index = word.parse::<usize>().ok().filter(|index| (1..=order).contains(index));
            let message = || format!("{} is no index from 1 to {order}", quoted(word));
            index.map(|index| index - 1).ok_or_else(|| self.malformed(word, message()))
        };
        let (row, column) = match place {
            Some(place) => place,
            None => (index()?, index()?),
        };
        let re = words.next().map_or(Ok(Number::ONE), |word| self.market_part(word))?;
        let im = words.next().map_or(Ok(Number::ZERO), |word| self.market_part(word))?;
        let (mirror, fits_diagonal) = match header.symmetry {
            Symmetry::General => (None, true),
            Symmetry::Symmetric => (Some([re.clone(), im.clone()]), true),
            Symmetry::Skew => (Some([re.neg(), im.neg()]), re.is_zero() && im.is_zero()),
            Symmetry::Hermitian => (Some([re.clone(), im.neg()]), im.is_zero()),
        };
        if row == column && !fits_diagonal {
            return Err(
                self.malformed(line, "this entry on the diagonal breaks the symmetry of the file")
            );
        }
        let mut push = |row, column, [re, im]: [Number; 2]| -> Result<(), Error> {
            before_push(entries);
            let value = if im.is_zero() { re } else { Number::from_parts(re, im)? };
            entries.extend((!value.is_zero()).then_some((row, column, value)));
            Ok(())
        };
        let mirrored =
            mirror.filter(|_| row != column).map_or(Ok(()), |parts| push(column, row, parts));
        mirrored
            .and_then(|()| push(row, column, [re, im]))
            .map_err(|error| self.fault(line, error))?;
        Ok((row, column))
    }

    fn market_part(&self, word: &str) -> Result<Number, Fault> {
        let part = Some(self.number(word, DecimalMark::Point)?);
        let message = || format!("{} is not a real number", quoted(word));
        (part.filter(|part| part.is_real() && !word.contains(',')))
            .ok_or_else(|| self.malformed(word, message()))
    }

    /// Entries at one place add up, as they do in scipy, which also writes such files. An entry beside
    /// its own mirror image would count twice, and is refused.
    fn check_repeats(
        &mut self,
        mut places: Vec<(usize, usize, &str)>,
        order: usize,
        symmetry: Symmetry,
    ) -> Result<(), Fault> {
        let key = |&(i, j, _): &(usize, usize, &str)| {
            let (i, j) = if symmetry == Symmetry::General { (i, j) } else { (i.max(j), i.min(j)) };
            i as u64 * order as u64 + j as u64
        };
        places.order_by_integer(key);
        let mut repeats = places.array_windows().filter(|[a, b]| key(a) == key(b));
        if let Some([_, mirror]) = repeats.clone().find(|[a, b]| a.0 != b.0) {
            let message =
                "this entry is given on both sides of the diagonal: keep one, or say `general`";
            return Err(self.ambiguous(mirror.2, message));
        }
        if let Some([_, repeat]) = repeats.next() {
            self.warn(repeat.2, "this place has several entries, which are added up");
        }
        Ok(())
    }
}
