//! The residual AX − BXΛ of approximate eigenvectors, to far more than the precision of doubles.
//!
//! Nearly all of AX cancels against BXΛ, so a plain product would leave only its rounding. Each factor
//! is therefore split into a head of few bits and a tail. The product of the heads is exact, and the
//! rest is small, and so is its rounding.

use num_complex::Complex64;

use crate::ball::float::{UNIT_ROUNDOFF, pow2, round_up, split_exponent};
use crate::matrix::{
    FLOOR, FloatBalls, Floats, RoundedPencil, each_line, modulus_up, product_error,
};

/// A larger guess for an eigenvalue is refused, so that no bound overflows.
const LARGEST_VALUE: f64 = pow2(100);

/// Guesses for the eigenvalues Λ and the eigenvectors X of a scaled pencil.
pub(crate) struct Eigenpairs {
    pub(crate) values: Vec<Complex64>,
    /// One in each column. A proof needs parts of at most 1.
    pub(crate) vectors: Floats,
}

/// AX − BXΛ lies within `radii` of `centre`, for every pencil in the balls.
pub(crate) struct Residual {
    pub(super) centre: Floats,
    pub(super) radii: Floats,
    /// BX and bounds on the errors of its rows, as sums of moduli; `None` if B is the identity.
    pub(super) image: Option<(Floats, Vec<f64>)>,
}

/// A matrix within `radii` of `head` + `tail`.
struct Product {
    head: Floats,
    tail: Floats,
    radii: Floats,
}

impl Residual {
    /// `None` unless the guesses are moderate.
    pub(crate) fn new(pencil: &RoundedPencil, pairs: &Eigenpairs) -> Option<Self> {
        let Eigenpairs { values, vectors } = pairs;
        let n = pencil.order();
        let are_moderate = values.iter().all(|z| z.l1_norm() <= LARGEST_VALUE);
        (are_moderate && vectors.is_within(1.0) && vectors.shape() == (n, n)).then_some(())?;
        (values.len() == n).then_some(())?;
        let (left, right) = {
            let parts = split(vectors, |_| pow2(-head_bits(n)));
            let times_vectors = |matrix| Product::new(matrix, vectors, &parts);
            (times_vectors(&pencil.a), pencil.b.as_ref().map(times_vectors))
        };
        let is_complex = left.head.is_complex()
            || right.as_ref().is_some_and(|right| right.head.is_complex())
            || values.iter().any(|z| z.im != 0.0);
        let cut_values: Vec<_> = values.iter().map(|&z| cut(z)).collect();
        let Product { head, tail, mut radii } = left;

        // The product of two heads is exact. No other term passes through more than six roundings.
        let centre = Floats::with_radii(&mut radii, is_complex, |i, j, radius| {
            let (w, w_small, w_error) = match &right {
                Some(w) => (w.head.get(i, j), w.tail.get(i, j), w.radii.get(i, j).re),
                None => (vectors.get(i, j), Complex64::ZERO, 0.0),
            };
            let ((w_head, w_tail), (value_head, value_tail)) = (cut(w), cut_values[j]);
            let (large, small) = (head.get(i, j) - w_head * value_head, tail.get(i, j));
            let size = values[j].l1_norm();
            let terms = large.l1_norm()
                + small.l1_norm()
                + w_head.l1_norm() * value_tail.l1_norm()
                + (w_tail.l1_norm() + w_small.l1_norm()) * size;
            *radius = round_up(*radius + 8.0 * UNIT_ROUNDOFF * terms + w_error * size + FLOOR);
            large + (small - (w_head * value_tail + (w_tail + w_small) * values[j]))
        });
        Some(Self { centre, radii, image: right.map(Product::summed) })
    }

    /// About BX.
    pub(crate) fn image<'a>(&'a self, pairs: &'a Eigenpairs) -> &'a Floats {
        self.image.as_ref().map_or(&pairs.vectors, |image| &image.0)
    }
}

impl Product {
    /// `matrix` times X, given the head and the tail of X.
    ///
    /// With M = M₁ + M₂ and X = X₁ + X₂ it is M₁X₁ + (M₁X₂ + M₂X). Row i of M₁ is made of multiples
    /// of one power of two and X₁ of another, so [`head_bits`] makes every partial sum of M₁X₁ exact.
    /// The second sum has 2n products, and one more rounding where `low` is added to M₂.
    fn new(matrix: &FloatBalls, x: &Floats, (x_head, x_tail): &(Floats, Floats)) -> Self {
        let (high, n) = (&matrix.high, x.rows);
        let (m_head, mut m_tail) = split(high, |i| {
            let parts = (0..n).map(|j| high.get(i, j)).map(|z| z.re.abs().max(z.im.abs()));
            pow2(split_exponent(parts.fold(FLOOR, f64::max)).1 + 1 - head_bits(n))
        });
        let mut radii = match &matrix.rest {
            Some((low, entry_radii)) => {
                let pairs =
                    m_tail.re.iter_mut().zip(&low.re).chain(m_tail.im.iter_mut().zip(&low.im));
                pairs.for_each(|(sum, low)| *sum += low);
                entry_radii.product_up(&x.moduli())
            }
            None => Floats::zeros(n, n, false),
        };
        // No part of X is above 1, and none of its tail is above half a unit of the head.
        let (largest, largest_tail) = (1.5, 0.75 * pow2(-head_bits(n)));
        let sums = m_head.row_sums().into_iter().zip(m_tail.row_sums());
        let rounding = |(head_sum, tail_sum): (f64, f64)| {
            product_error(2 * n + 1) * (head_sum * largest_tail + tail_sum * largest)
        };
        let roundings: Vec<f64> = sums.map(rounding).collect();
        radii.update_real(|i, _, radius| round_up(radius + roundings[i] + FLOOR));
        let mut tail = m_head.product(x_tail);
        tail.add_product(&m_tail, x);
        drop(m_tail);
        Self { head: m_head.product(x_head), tail, radii }
    }

    /// The sum in doubles, and for each row a bound on the sum of its errors.
    fn summed(mut self) -> (Floats, Vec<f64>) {
        let sum = Floats::with_radii(&mut self.radii, self.head.is_complex(), |i, j, radius| {
            let sum = self.head.get(i, j) + self.tail.get(i, j);
            *radius = round_up(*radius + UNIT_ROUNDOFF * modulus_up(sum));
            sum
        });
        (sum, self.radii.row_sums())
    }
}

/// The most bits for which a sum of 2n products of integers up to 2^bits is exact in doubles.
pub(super) fn head_bits(order: usize) -> i64 {
    (53 - i64::from((2 * order).next_power_of_two().ilog2())) / 2
}

/// Each part as the nearest multiple of `unit`, which is a power of two above 2⁻⁵⁰ times that part.
#[inline]
fn to_multiples(z: Complex64, unit: f64) -> Complex64 {
    let offset = 1.5 * pow2(52) * unit;
    Complex64::new((z.re + offset) - offset, (z.im + offset) - offset)
}

/// Exactly `matrix`, as a head whose row i holds multiples of `unit(i)`, and a tail.
fn split(matrix: &Floats, unit: impl Fn(usize) -> f64 + Sync) -> (Floats, Floats) {
    let (shape, is_complex) = (matrix.shape(), matrix.is_complex());
    let units = each_line(shape, unit);
    let head = Floats::from_fn(shape, is_complex, |i, j| to_multiples(matrix.get(i, j), units[i]));
    let tail = Floats::from_fn(shape, is_complex, |i, j| matrix.get(i, j) - head.get(i, j));
    (head, tail)
}

/// Exactly `z`, as a head whose parts are at most 2²⁵ times one power of two, and a tail.
#[inline]
fn cut(z: Complex64) -> (Complex64, Complex64) {
    let unit = pow2(split_exponent(z.re.abs().max(z.im.abs()).max(FLOOR)).1 - 24);
    let head = to_multiples(z, unit);
    (head, z - head)
}
