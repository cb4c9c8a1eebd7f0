//! A pencil scaled by powers of two, so that its entries are moderate, and enclosed in doubles.

use num_complex::Complex64;

use super::{FLOOR, Floats, Inverse, Matrix};
use crate::ball::float::{round_up, split_exponent, times_pow2};
use crate::ball::{ComplexBall, DdBall, Disc, DyadicBall, F64Ball};
use crate::number::Number;
use crate::runtime::monitor::{checkpoint, reserve_list};

/// Balancing mostly settles in a few sweeps, and any scaling is valid.
const BALANCING_SWEEPS: usize = 40;

/// An index is rescaled if the largest entries of its row and its column are this many bits apart.
const IMBALANCE_BITS: i64 = 3;

/// Stands for the exponent of zero.
const NO_ENTRY: i64 = i64::MIN / 4;

/// A matrix whose entries lie within `radii` + [`FLOOR`]² of `high` + `low`, and have parts of at
/// most 1.
pub(crate) struct FloatBalls {
    pub(crate) high: Floats,
    /// `low` and `radii`, unless all entries are doubles.
    pub(crate) rest: Option<(Floats, Floats)>,
}

/// The pencil 2^−shift·LAD and LBD, where L and D are diagonal and hold powers of two. Its eigenvalues
/// are 2^−shift times those of A and B.
pub(crate) struct RoundedPencil {
    pub(crate) a: FloatBalls,
    /// `None` for the identity, which the scaling keeps.
    pub(crate) b: Option<FloatBalls>,
    pub(crate) shift: i64,
    given: (Matrix, Option<Matrix>),
    scaling: Scaling,
}

impl RoundedPencil {
    /// A matrix that `is_hermitian` stays so. `None` if an entry is unbounded.
    pub(super) fn new(a: &Matrix, b: Option<&Matrix>, is_hermitian: bool) -> Option<Self> {
        let mut scaling = b.map_or_else(|| Scaling::none(a.order()), Scaling::equilibrating);
        if !is_hermitian {
            scaling.balance(a, b);
        }
        if let Some(b) = b {
            scaling.level_rows(b);
        }
        let tops = a.each_row(|i, row| row.iter().map(|(j, x)| top(x) + scaling.of(i, *j)).max());
        let shift = tops.into_iter().flatten().max().unwrap_or(0);
        Some(Self {
            a: FloatBalls::new(a, &scaling, shift)?,
            b: match b {
                Some(b) => Some(FloatBalls::new(b, &scaling, 0)?),
                None => None,
            },
            shift,
            given: (a.clone(), b.cloned()),
            scaling,
        })
    }

    pub(crate) fn order(&self) -> usize {
        self.a.high.rows
    }

    /// The largest radius of a scaled entry.
    pub(crate) fn uncertainty(&self) -> f64 {
        let rests = self.b.iter().chain([&self.a]).filter_map(|matrix| matrix.rest.as_ref());
        rests.flat_map(|(_, radii)| &radii.re).copied().fold(0.0, f64::max)
    }

    /// Discs that hold the scaled entries of A and of B that are not zero, with their places.
    pub(crate) fn long_entries(
        &self,
        bits: u32,
    ) -> impl Iterator<Item = impl Iterator<Item = (usize, usize, Disc)>> {
        let matrices = [(Some(&self.given.0), self.shift), (self.given.1.as_ref(), 0)];
        matrices.into_iter().filter_map(move |(matrix, shift)| {
            Some(matrix?.entries().map(move |(i, j, x)| {
                let ball = match x.as_doubles() {
                    Some(z) => ComplexBall::from_complex(z),
                    None => x.enclose::<DyadicBall>(bits),
                };
                (i, j, ball.mul_pow2(self.scaling.of(i, j) - shift).to_disc())
            }))
        })
    }
}

/// `true` proves that every matrix that `b` stands for is invertible.
pub(super) fn is_invertible(b: &Matrix) -> bool {
    FloatBalls::new(b, &Scaling::equilibrating(b), 0).is_some_and(|b| {
        Inverse::checked(b.high.approximate_inverse(), &b.high, &b.row_errors()).is_some()
    })
}

impl FloatBalls {
    fn new(matrix: &Matrix, scaling: &Scaling, shift: i64) -> Option<Self> {
        let (n, is_complex) = (matrix.order(), !matrix.exactness_and_realness().1);
        let (mut high, mut rest) = (Floats::zeros(n, n, is_complex), None);
        for (i, j, x) in matrix.entries() {
            let scaled = |re: f64, im: f64, exponent: i64| {
                let exponent = exponent + scaling.of(i, j) - shift;
                Complex64::new(times_pow2(re, exponent), times_pow2(im, exponent))
            };
            if let Some(z) = x.as_doubles() {
                high.set(i, j, scaled(z.re, z.im, 0));
                continue;
            }
            checkpoint(128);
            let (low, radii) = rest.get_or_insert_with(|| {
                (Floats::zeros(n, n, is_complex), Floats::zeros(n, n, false))
            });
            let ball = x.enclose::<DdBall>(106);
            let (re, im, exponent) = ball.parts();
            high.set(i, j, scaled(re.parts().0, im.parts().0, exponent));
            low.set(i, j, scaled(re.parts().1, im.parts().1, exponent));
            let radius = ball.radius().mul_pow2(scaling.of(i, j) - shift).to_f64_up();
            radii.set(i, j, radius.max(FLOOR).into());
        }
        let is_bounded = rest.as_ref().is_none_or(|(_, radii)| radii.is_within(1.0));
        (is_bounded && high.is_within(1.0)).then_some(Self { high, rest })
    }

    /// For each row, at least the sum of the distances of its entries from `high`.
    pub(crate) fn row_errors(&self) -> Vec<f64> {
        let Some((low, radii)) = &self.rest else { return vec![FLOOR; self.high.rows] };
        low.row_sums().into_iter().zip(radii.row_sums()).map(|(a, b)| round_up(a + b)).collect()
    }
}

/// The parts of `x` are below 2 to this power.
#[inline]
fn top(x: &Number) -> i64 {
    match x.as_doubles() {
        Some(z) => split_exponent(z.re.abs().max(z.im.abs())).1 + 1,
        None => x.enclose::<F64Ball>(53).abs_upper().parts().1.clamp(-(1 << 40), 1 << 40) + 2,
    }
}

/// The exponents of the factors for the rows and for the columns.
struct Scaling {
    rows: Vec<i64>,
    columns: Vec<i64>,
}

impl Scaling {
    fn none(order: usize) -> Self {
        Self { rows: vec![0; order], columns: vec![0; order] }
    }

    fn of(&self, row: usize, column: usize) -> i64 {
        self.rows[row] + self.columns[column]
    }

    /// The scaling that brings the largest entry of each row and each column of `b` to about 1.
    fn equilibrating(b: &Matrix) -> Self {
        let mut scaling = Self::none(b.order());
        scaling.level_rows(b);
        let mut largest = vec![None; b.order()];
        for (i, j, x) in b.entries() {
            largest[j] = largest[j].max(Some(top(x) + scaling.rows[i]));
        }
        scaling.columns = largest.into_iter().map(|top| -top.unwrap_or(0)).collect();
        scaling
    }

    fn level_rows(&mut self, b: &Matrix) {
        for (exponent, row) in self.rows.iter_mut().zip(b.rows()) {
            *exponent = -row.iter().map(|(j, x)| top(x) + self.columns[*j]).max().unwrap_or(0);
        }
    }

    /// Adds a similarity that makes each row about as large as its column, after Osborne. Eigenvectors
    /// of a matrix whose variables have very different units are useless without it.
    fn balance(&mut self, a: &Matrix, b: Option<&Matrix>) {
        let n = a.order();
        reserve_list::<i64>(2 * n * n);
        let exponents = |matrix: &Matrix| {
            matrix.each_row(|_, row| {
                let mut tops = vec![NO_ENTRY; n];
                row.iter().for_each(|(j, x)| tops[*j] = top(x));
                tops
            })
        };
        let (a, b) = (exponents(a), b.map(exponents));
        for _ in 0..BALANCING_SWEEPS {
            checkpoint(4 * n * n);
            let largest = |this: &Self, tops: &[Vec<i64>], k: usize| {
                let row = (0..n).map(|j| tops[k][j] + this.of(k, j)).max();
                let column = (0..n).map(|i| tops[i][k] + this.of(i, k)).max();
                [row, column].map(|top| top.unwrap_or(NO_ENTRY))
            };
            // B counts as if it were multiplied by an eigenvalue of the largest size.
            let b = b.as_ref().map(|b| (b, (0..n).map(|k| largest(self, &a, k)[0]).max()));
            let mut is_settled = true;
            for k in 0..n {
                let [mut row, mut column] = largest(self, &a, k);
                if let Some((b, Some(weight))) = b {
                    let [b_row, b_column] = largest(self, b, k);
                    let is_coupled = |top: i64| top > b[k][k] + self.of(k, k);
                    let weighed = |top: i64| if is_coupled(top) { top + weight } else { NO_ENTRY };
                    (row, column) = (row.max(weighed(b_row)), column.max(weighed(b_column)));
                }
                if row.min(column) > NO_ENTRY / 2 && (row - column).abs() >= IMBALANCE_BITS {
                    self.rows[k] -= (row - column) / 2;
                    self.columns[k] += (row - column) / 2;
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
        }
    }
}
