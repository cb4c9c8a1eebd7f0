//! The slice kernels of [`BallField`]: their generic forms, and the fast forms that backends pick.

pub(crate) mod blocks;
mod generic;
mod lanes;
pub(crate) mod limbs;
pub(super) mod simd_horner;
pub(super) mod simd_powers;
pub(super) mod simd_sectors;
#[cfg(test)]
mod tests;
mod unit_roots;

use num_complex::Complex64;

pub(super) use generic::{horner, sector_table};
pub(crate) use unit_roots::UnitRoots;

use super::{BallField, ComplexBall, F64Ball, Magnitude};

/// The value of a function at a point, and of its derivative.
#[derive(Clone, Debug)]
pub struct Jet<T> {
    /// f(z).
    pub value: T,
    /// f′(z).
    pub slope: T,
}

impl<T> From<(T, T)> for Jet<T> {
    fn from((value, slope): (T, T)) -> Self {
        Self { value, slope }
    }
}

impl<T> Jet<T> {
    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Jet<U> {
        Jet { value: convert(&self.value), slope: convert(&self.slope) }
    }
}

/// The Laurent polynomial F(z) = Σ a_j z^(m_j), to be expanded as F(ω(1 + ρs)) in powers of s
/// around each K-th root of unity ω.
pub struct Laurent<'a, B> {
    /// The real parts of the a_j. Only midpoints count.
    pub(crate) re: &'a [B],
    /// The imaginary parts, or nothing if all are zero.
    pub(crate) im: &'a [B],
    /// m_0; the exponents are consecutive.
    pub(crate) lowest_power: i64,
    /// ρ, below 1.
    pub(crate) reach: f64,
    /// How many Taylor coefficients to keep.
    pub(crate) orders: usize,
    /// K, a power of two from 16 up.
    pub(crate) sectors: usize,
    pub(crate) unit_roots: &'a UnitRoots<B>,
    /// At least Σ |a_j| (1 − ρ)^-|m_j|.
    pub(crate) mass: Magnitude,
    /// At least every (1 − ρ)^-|m_j|.
    pub(crate) growth: Magnitude,
}

/// The truncated expansions of a [`Laurent`] polynomial; sector k is around [`UnitRoots::get`]`(k)`.
pub trait SectorTable<B: BallField>: Send + Sync {
    /// On |s| ≤ 1, some polynomial in the balls of [`SectorTable::coefficients`] is within this
    /// of the exact truncated expansion.
    fn error(&self) -> Magnitude;

    fn coefficients(&self, sector: usize) -> Vec<ComplexBall<B>>;

    /// As [`sketch_of`] the coefficients, with any e that keeps them in range.
    fn sketch(&self, sector: usize, sketch: &mut Vec<Complex64>) -> (i64, Magnitude) {
        sketch_of(&self.coefficients(sector), sketch)
    }

    /// The polynomial and its derivative at each point.
    fn jets(
        &self,
        sector: usize,
        points: &[ComplexBall<B>],
        bits: u32,
    ) -> Vec<Jet<ComplexBall<B>>> {
        B::horner(&self.coefficients(sector), points, true, bits)
    }

    /// The polynomial at one point, with the rounding errors of `f64`.
    fn rough_value(&self, sector: usize, point: ComplexBall<F64Ball>) -> ComplexBall<F64Ball> {
        let rounded: Vec<_> = self.coefficients(sector).iter().map(|c| c.convert(53)).collect();
        horner(&rounded, &point, false, 53).value
    }

    /// At least the modulus of the second derivative on |s| ≤ 1.
    fn curvature(&self, sector: usize) -> Magnitude {
        curvature_of(&self.coefficients(sector))
    }
}

/// Sets `sketch` to about 2^-e times the coefficients. Returns e, and the sum of their radii.
pub(crate) fn sketch_of<B: BallField>(
    coefficients: &[ComplexBall<B>],
    sketch: &mut Vec<Complex64>,
) -> (i64, Magnitude) {
    let exponent = largest_exponent(coefficients);
    sketch.clear();
    sketch.extend(coefficients.iter().map(|c| c.to_scaled_complex(-exponent)));
    (exponent, Magnitude::sum_up(coefficients.iter().map(ComplexBall::radius)))
}

fn largest_exponent<B: BallField>(coefficients: &[ComplexBall<B>]) -> i64 {
    coefficients.iter().map(ComplexBall::larger_part).max().map_or(0, |size| size.parts().1)
}

/// At least Σ n(n − 1)|c_n|, which bounds the second derivative on the unit disc.
pub(crate) fn curvature_of<B: BallField>(coefficients: &[ComplexBall<B>]) -> Magnitude {
    let terms = coefficients.iter().zip(0u32..).skip(2);
    Magnitude::sum_up(terms.map(|(c, n)| c.abs_upper().times_up(n.into()).times_up((n - 1).into())))
}
