//! Dense matrices of doubles, real or complex, and bounds on the rounding of their products.

use num_complex::Complex64;

use super::Conjugates;
use crate::ball::float::{UNIT_ROUNDOFF, pow2, round_up, rounding_factor};
use crate::kernels::matrix_product::add_product;
use crate::runtime::monitor::{checkpoint, reserve_list};
use crate::runtime::parallel;

/// What bounds on moduli are raised by. It covers all that underflow can lose in a sum of products
/// of moderate numbers, and its square is still a normal number.
pub(crate) const FLOOR: f64 = pow2(-500);

/// A pass over a matrix gives this many entries to one task.
const TASK_ENTRIES: usize = 1 << 15;

/// At least |z|, for parts below 2⁵⁰⁰.
#[inline]
pub(crate) fn modulus_up(z: Complex64) -> f64 {
    round_up(z.norm_sqr().sqrt() + FLOOR)
}

/// At least the sum of non-negative `terms`, each of which may be a rounded product.
pub(crate) fn sum_up(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = terms.fold((FLOOR, 0), |(sum, count), term| (sum + term, count + 1));
    sum * rounding_factor(count + 4)
}

/// A computed sum of `terms` complex products aₖbₖ errs by at most this times Σ|aₖ||bₖ|, apart from
/// underflow.
///
/// Each part is a sum of 2·`terms` real products, whose moduli add up to at most Σ|aₖ||bₖ|. A product
/// passes through at most 2·`terms` + 2 roundings, and the two parts bring a factor of √2 < 3/2.
pub(crate) fn product_error(terms: usize) -> f64 {
    1.5 * (2 * terms + 2) as f64 * UNIT_ROUNDOFF
}

/// The results of `task` for `count` rows or columns of this `length`, on all threads.
pub(crate) fn each_line<T: Send>(
    (count, length): (usize, usize),
    task: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    parallel::tabulate(count, TASK_ENTRIES.div_ceil(length.max(1)), task)
}

/// The same rows of three matrices. Those of a matrix that is left out are empty.
type Band<'a> = [&'a mut [f64]; 3];

/// Runs `task` on each row of the `parts`, on all threads. The first part has all rows.
fn each_row(mut parts: Band, columns: usize, task: &(dyn Fn(usize, Band) + Sync)) {
    fn take<'a>(parts: &mut Band<'a>, length: usize) -> Band<'a> {
        parts
            .each_mut()
            .map(|part| part.split_off_mut(..length).unwrap_or_else(|| std::mem::take(part)))
    }
    let (rows, step) = (parts[0].len() / columns.max(1), TASK_ENTRIES.div_ceil(columns.max(1)));
    let run = |(first, mut band): (usize, Band)| {
        (first..rows.min(first + step)).for_each(|i| task(i, take(&mut band, columns)));
    };
    if rows <= step {
        return run((0, parts));
    }
    parallel::for_each((0..rows).step_by(step).map(|i| (i, take(&mut parts, step * columns))), run);
}

/// A matrix stored by rows, with its real and imaginary parts apart.
#[derive(Clone, Debug)]
pub(crate) struct Floats {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) re: Vec<f64>,
    /// Empty if the matrix is real.
    pub(crate) im: Vec<f64>,
}

impl Floats {
    pub(crate) fn zeros(rows: usize, columns: usize, is_complex: bool) -> Self {
        let length = rows * columns;
        reserve_list::<f64>(length * (1 + usize::from(is_complex)));
        checkpoint(4 * length);
        let im = if is_complex { parallel::zeros(length) } else { Vec::new() };
        Self { rows, columns, re: parallel::zeros(length), im }
    }

    /// The imaginary parts of the entries are left out unless it `is_complex`.
    pub(crate) fn from_fn(
        (rows, columns): (usize, usize),
        is_complex: bool,
        entry: impl Fn(usize, usize) -> Complex64 + Sync,
    ) -> Self {
        let mut matrix = Self::zeros(rows, columns, is_complex);
        matrix.update(|i, j, _| entry(i, j));
        matrix
    }

    /// [`Floats::from_fn`] in the shape of the real `radii`, whose entries it may change on the way.
    pub(crate) fn with_radii(
        radii: &mut Self,
        is_complex: bool,
        entry: impl Fn(usize, usize, &mut f64) -> Complex64 + Sync,
    ) -> Self {
        let mut matrix = Self::zeros(radii.rows, radii.columns, is_complex);
        each_row([&mut matrix.re, &mut matrix.im, &mut radii.re], radii.columns, &|i,
                                                                                   [
            re,
            im,
            radii,
        ]| {
            for (j, (re, radius)) in re.iter_mut().zip(radii).enumerate() {
                let z = entry(i, j, radius);
                *re = z.re;
                im.get_mut(j).into_iter().for_each(|im| *im = z.im);
            }
        });
        matrix
    }

    /// Replaces each entry by what `change` makes of its place and its value. A real matrix stays real.
    pub(crate) fn update(&mut self, change: impl Fn(usize, usize, Complex64) -> Complex64 + Sync) {
        each_row([&mut self.re, &mut self.im, &mut []], self.columns, &|i, [re, im, _]| {
            for (j, re) in re.iter_mut().enumerate() {
                let z = change(i, j, Complex64::new(*re, im.get(j).copied().unwrap_or(0.0)));
                *re = z.re;
                im.get_mut(j).into_iter().for_each(|im| *im = z.im);
            }
        });
    }

    /// [`Floats::update`] for a real matrix.
    pub(crate) fn update_real(&mut self, change: impl Fn(usize, usize, f64) -> f64 + Sync) {
        each_row([&mut self.re, &mut [], &mut []], self.columns, &|i, [row, ..]| {
            row.iter_mut().enumerate().for_each(|(j, x)| *x = change(i, j, *x));
        });
    }

    pub(crate) fn identity(order: usize) -> Self {
        Self::from_fn((order, order), false, |i, j| f64::from(i == j).into())
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    pub(crate) fn is_complex(&self) -> bool {
        !self.im.is_empty()
    }

    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> Complex64 {
        let place = row * self.columns + column;
        Complex64::new(self.re[place], self.im.get(place).copied().unwrap_or(0.0))
    }

    /// A real matrix takes only the real part.
    #[inline]
    pub(crate) fn set(&mut self, row: usize, column: usize, z: Complex64) {
        let place = row * self.columns + column;
        self.re[place] = z.re;
        if let Some(im) = self.im.get_mut(place) {
            *im = z.im;
        }
    }

    /// The real parts of a row.
    pub(crate) fn row(&self, row: usize) -> &[f64] {
        &self.re[row * self.columns..][..self.columns]
    }

    /// The conjugate transpose.
    pub(crate) fn adjoint(&self) -> Self {
        Self::from_fn((self.columns, self.rows), self.is_complex(), |i, j| self.get(j, i).conj())
    }

    pub(crate) fn is_hermitian(&self) -> bool {
        (0..self.rows).all(|i| (0..=i).all(|j| self.get(i, j) == self.get(j, i).conj()))
    }

    /// Whether no part is above `limit` or NaN.
    pub(crate) fn is_within(&self, limit: f64) -> bool {
        [&self.re, &self.im].iter().all(|part| part.iter().all(|x| x.abs() <= limit))
    }

    pub(crate) fn product(&self, right: &Self) -> Self {
        let is_complex = self.is_complex() || right.is_complex();
        let mut product = Self::zeros(self.rows, right.columns, is_complex);
        product.add_product(self, right);
        product
    }

    /// This matrix must be complex if a factor is.
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        if (left.is_complex() || right.is_complex())
            && let Some(rows) = Conjugates::of_rows(left)
            && let Some(columns) = Conjugates::of_columns(right)
        {
            return self.add_folded_product((left, &rows), (right, &columns));
        }
        let add = |sum: &mut [f64], sign: f64, a: &[f64], b: &[f64]| {
            if !a.is_empty() && !b.is_empty() {
                add_product(sum, sign, a, b, left.columns);
            }
        };
        add(&mut self.re, 1.0, &left.re, &right.re);
        add(&mut self.re, -1.0, &left.im, &right.im);
        add(&mut self.im, 1.0, &left.re, &right.im);
        add(&mut self.im, 1.0, &left.im, &right.re);
    }

    /// Adds `factor` times row `from` of `source` to a `row`. This matrix must be complex if those are.
    pub(crate) fn add_row(&mut self, row: usize, factor: Complex64, source: &Self, from: usize) {
        let n = self.columns;
        let add = |sum: &mut [f64], weight: f64, terms: &[f64]| {
            if weight != 0.0 && !terms.is_empty() {
                let pairs = sum[row * n..][..n].iter_mut().zip(&terms[from * n..]);
                pairs.for_each(|(x, y)| *x += weight * y);
            }
        };
        add(&mut self.re, factor.re, &source.re);
        add(&mut self.re, -factor.im, &source.im);
        add(&mut self.im, factor.re, &source.im);
        add(&mut self.im, factor.im, &source.re);
    }

    /// Upper bounds on the moduli of the entries, none below [`FLOOR`].
    pub(crate) fn moduli(&self) -> Self {
        let mut moduli = Self::zeros(self.rows, self.columns, false);
        match self.is_complex() {
            true => moduli.update_real(|i, j, _| modulus_up(self.get(i, j))),
            false => moduli.update_real(|i, j, _| self.row(i)[j].abs().max(FLOOR)),
        }
        moduli
    }

    /// For each row, at least the sum of the moduli of its entries.
    pub(crate) fn row_sums(&self) -> Vec<f64> {
        let complex = |i: usize| sum_up((0..self.columns).map(|j| modulus_up(self.get(i, j))));
        let real = |i: usize| sum_up(self.row(i).iter().map(|x| x.abs()));
        each_line(self.shape(), |i| if self.is_complex() { complex(i) } else { real(i) })
    }

    /// For each column, about the sum of the squared moduli of its entries.
    pub(crate) fn column_squares(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.columns];
        for row in self.re.chunks(self.columns).chain(self.im.chunks(self.columns)) {
            sums.iter_mut().zip(row).for_each(|(sum, x)| *sum += x * x);
        }
        sums
    }

    /// At least the product of two real matrices without negative entries.
    pub(crate) fn product_up(&self, right: &Self) -> Self {
        let (mut product, factor) = (self.product(right), rounding_factor(self.columns + 2));
        product.update_real(|_, _, x| (x + FLOOR) * factor);
        product
    }
}
