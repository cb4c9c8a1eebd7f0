//! A square matrix of numbers, as the user gives it.

use std::sync::Arc;

use super::each_line;
use crate::number::{Coefficient, Exactness, Number};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::{before_push, checkpoint, reserve_list};
use crate::runtime::sorting::Sorting;

/// The entries of a row that are not known to be zero, by ascending column.
pub(super) type Row = Vec<(usize, Number)>;

/// A square matrix whose entries are exact, computable to any precision, or balls.
///
/// [`Polynomial::from_matrix`](crate::Polynomial::from_matrix) makes it a problem. Zeros take no
/// memory, and cloning is cheap.
///
/// ```
/// use ballroots::{Matrix, Polynomial};
///
/// let a = Matrix::from_rows([[2, 1, 0], [-1, 4, 0], [7, 7, 5]])?;
/// let eigenvalues = Polynomial::from_matrix(a)?.roots()?;
/// assert_eq!(eigenvalues.len(), 2);
/// assert_eq!(eigenvalues[0].multiplicity(), 2);
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix {
    rows: Arc<[Row]>,
}

impl Matrix {
    /// The matrix with these rows.
    ///
    /// # Errors
    /// If it is not square, an entry is not a finite number, or it has more than 2¹⁷ rows, or more than
    /// 2¹³ rows and 2²² entries that are not zero.
    pub fn from_rows(
        rows: impl IntoIterator<Item: IntoIterator<Item: Coefficient>>,
    ) -> Result<Self, Error> {
        let (mut all, mut width, mut stored) = (Vec::new(), None, 0);
        for given in rows {
            Limit::MatrixOrder.require(all.len() < Limit::MATRIX_ORDER)?;
            // Most matrices have about as many entries in each row.
            let expected = all.last().map_or(0, Row::len);
            reserve_list::<(usize, Number)>(expected);
            let (mut row, mut length) = (Row::with_capacity(expected), 0);
            for entry in given {
                Limit::MatrixOrder.require(length < Limit::MATRIX_ORDER)?;
                let entry = entry.to_number()?;
                if !entry.is_zero() {
                    row.push((length, entry));
                }
                length += 1;
            }
            checkpoint(16 * length);
            if *width.get_or_insert(length) != length {
                return Err(Error::Malformed(format!(
                    "row {} of the matrix has {length} entries, and the first has {}",
                    all.len() + 1,
                    width.unwrap_or(0)
                )));
            }
            stored += row.len();
            require_sparse_if_large(length, stored)?;
            row.shrink_to_fit();
            all.push(row);
        }
        Self::require_square(all.len(), width.unwrap_or(0))?;
        Ok(Self::new(all))
    }

    /// The matrix of this `order` with the entries (row, column, value), counted from 0 and in any
    /// order. The others are zero, and entries at one place add up.
    ///
    /// # Errors
    /// If an entry lies outside the matrix or is not a finite number, and for the limits of
    /// [`Matrix::from_rows`].
    pub fn from_entries<C: Coefficient>(
        order: usize,
        entries: impl IntoIterator<Item = (usize, usize, C)>,
    ) -> Result<Self, Error> {
        Self::require_square(order, order)?;
        let mut rows = vec![Row::new(); order];
        for (stored, (row, column, value)) in entries.into_iter().enumerate() {
            require_sparse_if_large(order, stored)?;
            if row.max(column) >= order {
                return Err(Error::Malformed(format!(
                    "the entry ({row}, {column}) lies outside a matrix of order {order}"
                )));
            }
            before_push(&rows[row]);
            rows[row].push((column, value.to_number()?));
        }
        rows.into_iter().map(summed).collect::<Result<_, _>>().map(Self::new)
    }

    /// The number of its rows, and of its columns.
    #[must_use]
    pub fn order(&self) -> usize {
        self.rows.len()
    }

    /// The entries that are not known to be zero, as (row, column, value), row by row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &Number)> {
        self.rows.iter().enumerate().flat_map(|(i, row)| {
            checkpoint(16 * row.len());
            row.iter().map(move |(j, value)| (i, *j, value))
        })
    }

    /// Refuses a shape that is not square, or is past the limit.
    pub(crate) fn require_square(rows: usize, columns: usize) -> Result<(), Error> {
        if rows != columns {
            return Err(Error::Malformed(format!(
                "only a square matrix has eigenvalues, and this one is {rows} x {columns}"
            )));
        }
        Limit::MatrixOrder.require(rows <= Limit::MATRIX_ORDER)
    }

    pub(super) fn new(rows: Vec<Row>) -> Self {
        Self { rows: rows.into() }
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn entry(&self, row: usize, column: usize) -> Number {
        let row = &self.rows[row];
        let place = row.binary_search_by_key(&column, |entry| entry.0);
        place.map_or(Number::ZERO, |place| row[place].1.clone())
    }

    pub(super) fn transposed(&self) -> Self {
        let mut rows = vec![Row::new(); self.order()];
        self.entries().for_each(|(i, j, value)| rows[j].push((i, value.clone())));
        Self::new(rows)
    }

    /// How well the entries are known, and whether all are real.
    pub(super) fn exactness_and_realness(&self) -> (Exactness, bool) {
        let both = |a: (Exactness, bool), b: (Exactness, bool)| (a.0.max(b.0), a.1 && b.1);
        let of_row = |_, row: &Row| {
            let entries = row.iter().map(|(_, value)| (value.exactness(), value.is_real()));
            entries.fold((Exactness::Exact, true), both)
        };
        self.each_row(of_row).into_iter().fold((Exactness::Exact, true), both)
    }

    /// The result of `task` for each row and its index, on all threads.
    pub(super) fn each_row<T: Send>(&self, task: impl Fn(usize, &Row) -> T + Sync) -> Vec<T> {
        let length = self.rows.first().map_or(0, Row::len);
        each_line((self.order(), length), |i| {
            checkpoint(16 * self.rows[i].len());
            task(i, &self.rows[i])
        })
    }

    pub(super) fn is_identity(&self) -> bool {
        let is_one = |x: &Number| x.exact().is_some_and(|x| x.is_one());
        (0..).zip(self.rows()).all(|(i, row)| matches!(&row[..], [(j, x)] if *j == i && is_one(x)))
    }

    pub(super) fn is_tridiagonal(&self) -> bool {
        self.entries().all(|(i, j, _)| i.abs_diff(j) <= 1)
    }

    /// Whether it is exact and equal to its conjugate transpose. Balls never are: two that look alike
    /// still vary apart.
    pub(super) fn is_hermitian(&self) -> bool {
        self.is_mirrored(&are_conjugates)
    }

    /// Whether it is exact and the negative of its conjugate transpose.
    pub(super) fn is_skew_hermitian(&self) -> bool {
        self.is_mirrored(&|a, b| are_conjugates(a, &b.neg()))
    }

    /// Whether each entry `matches` the one across the diagonal.
    fn is_mirrored(&self, matches: &dyn Fn(&Number, &Number) -> bool) -> bool {
        // Going down the rows meets the entries of column j in the order of those of row j.
        let mut mirrors: Vec<_> = self.rows.iter().map(|row| row.iter()).collect();
        self.entries().all(|(i, j, value)| {
            mirrors[j].next().is_some_and(|(k, mirror)| *k == i && matches(value, mirror))
        })
    }
}

/// Past the order of a dense block, a matrix has to be tridiagonal or fall into blocks. One with many
/// entries is refused before it fills the memory.
fn require_sparse_if_large(order: usize, entries: usize) -> Result<(), Error> {
    const MOST_ENTRIES: usize = 1 << 22;
    Limit::DenseOrder.require(order <= Limit::DENSE_ORDER || entries <= MOST_ENTRIES)
}

/// `true` proves that `a` is the conjugate of `b`.
fn are_conjugates(a: &Number, b: &Number) -> bool {
    if let (Some(a), Some(b)) = (a.as_doubles(), b.as_doubles()) {
        return a == b.conj();
    }
    a.exact().zip(b.exact()).is_some_and(|(a, b)| {
        [a.re.add(&b.re.neg()), a.im.add(&b.im)]
            .iter()
            .all(|x| x.as_ref().is_ok_and(|x| x.is_zero()))
    })
}

/// The row with its entries in order, and those of one column added up.
fn summed(mut row: Row) -> Result<Row, Error> {
    if !row.is_sorted_by(|a, b| a.0 < b.0) {
        row.order_by_key(|entry| entry.0);
        let sum = |same: &[(usize, Number)]| match same {
            [only] => Ok(only.clone()),
            _ => Ok((same[0].0, Number::sum(same.iter().map(|entry| &entry.1))?)),
        };
        row = row.chunk_by(|a, b| a.0 == b.0).map(sum).collect::<Result<_, Error>>()?;
    }
    row.retain(|entry| !entry.1.is_zero());
    row.shrink_to_fit();
    Ok(row)
}
