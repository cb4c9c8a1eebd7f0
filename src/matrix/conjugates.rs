//! Complex matrices that hold no more than real ones, since their columns or their rows are real or
//! come in conjugate pairs. The eigenvectors of a real matrix do, and so does all that is made of them.

use std::borrow::Cow;

use num_complex::Complex64;

use super::{Floats, each_line};

/// A line is a row or a column. The *folded* matrix is real, and has the two parts of the first line
/// of each pair in place of that pair.
pub(crate) struct Conjugates(Vec<Line>);

/// A line is the folded line `re`, plus i times `sign` times the folded line `im`.
#[derive(Clone, Copy)]
struct Line {
    re: usize,
    im: usize,
    sign: f64,
}

impl Conjugates {
    /// For `count` lines, each of which is real unless it `starts_pair` or ends one.
    pub(crate) fn new(count: usize, starts_pair: impl Fn(usize) -> bool) -> Self {
        let mut lines = Vec::with_capacity(count);
        while lines.len() < count {
            let re = lines.len();
            match re + 1 < count && starts_pair(re) {
                true => lines.extend([1.0, -1.0].map(|sign| Line { re, im: re + 1, sign })),
                false => lines.push(Line { re, im: re, sign: 0.0 }),
            }
        }
        Self(lines)
    }

    pub(super) fn of_rows(matrix: &Floats) -> Option<Self> {
        Self::found(matrix, matrix.shape(), [matrix.columns, 1])
    }

    pub(super) fn of_columns(matrix: &Floats) -> Option<Self> {
        Self::found(matrix, (matrix.columns, matrix.rows), [1, matrix.columns])
    }

    /// `None` unless each line is exactly real, or exactly the conjugate of a neighbour. The `strides`
    /// lead to the next line, and along a line.
    fn found(
        matrix: &Floats,
        (count, length): (usize, usize),
        strides: [usize; 2],
    ) -> Option<Self> {
        if !matrix.is_complex() {
            return Some(Self::new(count, |_| false));
        }
        let entry = |line: usize, k: usize| matrix.get(0, line * strides[0] + k * strides[1]);
        let is_real = |line: usize| (0..length).all(|k| entry(line, k).im == 0.0);
        let pairs = Self::new(count, |line| !is_real(line));
        let holds = |line: usize| match pairs.0[line] {
            Line { re, im, .. } if re == im => is_real(line),
            Line { re, .. } => {
                line == re || (0..length).all(|k| entry(line, k) == entry(re, k).conj())
            }
        };
        each_line((count, length), holds).into_iter().all(|holds| holds).then_some(pairs)
    }

    /// Whether this line is the conjugate of the one before.
    pub(crate) fn is_second(&self, line: usize) -> bool {
        self.0[line].sign < 0.0
    }

    /// An entry of a `line`, from the entries at the same place of the `folded` lines.
    #[inline]
    pub(crate) fn unfolded(&self, line: usize, folded: impl Fn(usize) -> f64) -> Complex64 {
        let Line { re, im, sign } = self.0[line];
        Complex64::new(folded(re), sign * folded(im))
    }

    /// The `matrix` folded, where `line` picks the row or the column of a place.
    fn fold<'a>(
        &self,
        matrix: &'a Floats,
        line: impl Fn(usize, usize) -> usize + Sync,
    ) -> Cow<'a, Floats> {
        if !matrix.is_complex() {
            return Cow::Borrowed(matrix);
        }
        Cow::Owned(Floats::from_fn(matrix.shape(), false, |i, j| {
            let z = matrix.get(i, j);
            (if self.is_second(line(i, j)) { -z.im } else { z.re }).into()
        }))
    }
}

impl Floats {
    /// [`Floats::add_product`] by one real product. That holds the four sums of real products of which
    /// each entry is made, so the terms are the same, and only their order is another.
    pub(super) fn add_folded_product(
        &mut self,
        (left, rows): (&Self, &Conjugates),
        (right, columns): (&Self, &Conjugates),
    ) {
        let sums = rows.fold(left, |i, _| i).product(&columns.fold(right, |_, j| j));
        self.update(|i, j, old| {
            let Line { re, im, sign } = rows.0[i];
            let real = columns.unfolded(j, |k| sums.row(re)[k]);
            let imaginary = columns.unfolded(j, |k| sums.row(im)[k]);
            old + Complex64::new(real.re - sign * imaginary.im, real.im + sign * imaginary.re)
        });
    }

    /// About the inverse of a matrix with these `columns`, from that of the folded one.
    pub(super) fn folded_inverse(&self, columns: &Conjugates) -> Self {
        let inverse = columns.fold(self, |_, j| j).approximate_inverse();
        Self::from_fn(self.shape(), true, |i, j| {
            let share = if columns.0[i].sign == 0.0 { 1.0 } else { 0.5 };
            columns.unfolded(i, |row| inverse.row(row)[j]).conj() * share
        })
    }
}
