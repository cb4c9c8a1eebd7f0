//! Dense matrices of doubles, real or complex, and bounds on the rounding of their products.

use num_complex::Complex64;

use crate::ball::float::{UNIT_ROUNDOFF, pow2, round_up, rounding_factor};
use crate::kernels::matrix_product::add_product;
use crate::runtime::monitor::{checkpoint, reserve_list};

/// What bounds on moduli are raised by. It covers all that underflow can lose in a sum of products
/// of moderate numbers, and its square is still a normal number.
pub(crate) const FLOOR: f64 = pow2(-500);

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
        let im = if is_complex { vec![0.0; length] } else { Vec::new() };
        Self { rows, columns, re: vec![0.0; length], im }
    }

    /// The imaginary parts of the entries are left out unless it `is_complex`.
    #[inline]
    pub(crate) fn from_fn(
        (rows, columns): (usize, usize),
        is_complex: bool,
        mut entry: impl FnMut(usize, usize) -> Complex64,
    ) -> Self {
        let mut matrix = Self::zeros(rows, columns, is_complex);
        for i in 0..rows {
            for j in 0..columns {
                matrix.set(i, j, entry(i, j));
            }
        }
        matrix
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

    /// Upper bounds on the moduli of the entries, none below [`FLOOR`].
    pub(crate) fn moduli(&self) -> Self {
        reserve_list::<f64>(self.re.len());
        let complex = |(&re, &im): (&f64, &f64)| modulus_up(Complex64::new(re, im));
        let re = match self.is_complex() {
            true => self.re.iter().zip(&self.im).map(complex).collect(),
            false => self.re.iter().map(|x| x.abs().max(FLOOR)).collect(),
        };
        Self { re, im: Vec::new(), ..*self }
    }

    /// For each row, at least the sum of the moduli of its entries.
    pub(crate) fn row_sums(&self) -> Vec<f64> {
        let complex = |i: usize| sum_up((0..self.columns).map(|j| modulus_up(self.get(i, j))));
        let real = |i: usize| sum_up(self.row(i).iter().map(|x| x.abs()));
        (0..self.rows).map(|i| if self.is_complex() { complex(i) } else { real(i) }).collect()
    }

    /// At least the product of two real matrices without negative entries.
    pub(crate) fn product_up(&self, right: &Self) -> Self {
        let (mut product, factor) = (self.product(right), rounding_factor(self.columns + 2));
        product.re.iter_mut().for_each(|x| *x = (*x + FLOOR) * factor);
        product
    }
}
