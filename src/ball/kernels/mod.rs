//! The slice kernels of [`BallField`]: their generic forms, and the fast forms that backends pick.

pub(crate) mod blocks;
mod generic;
mod lanes;
pub(crate) mod limbs;
pub(super) mod simd_horner;
pub(super) mod simd_powers;
pub(super) mod simd_sectors;
mod spare;
#[cfg(test)]
mod tests;
mod unit_roots;

use num_complex::Complex64;

pub(super) use generic::{horner, scaled_products, sector_table};
pub(crate) use simd_horner::rough_value;
pub(crate) use spare::Spare;
pub(crate) use unit_roots::UnitRoots;

use super::float::UNDERFLOW;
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

/// A ball and the power of two that it is multiplied by.
pub(crate) type Scaled<B> = (B, i64);

/// The Laurent polynomial F(z) = Σ a_j z^(m_j), to be expanded as F(ω(1 + ρs)) in powers of s
/// around each K-th root of unity ω.
#[expect(missing_debug_implementations, reason = "it cannot be named outside the crate")]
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
    /// The only sectors that will be read, unless all may be.
    pub(crate) wanted: Option<&'a [usize]>,
    pub(crate) unit_roots: &'a UnitRoots<B>,
    pub(crate) spare: &'a Spare,
    /// Once this is true it stays so, and a slow table may give up with an infinite error.
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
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

    /// The coefficients as floats, and at least the sum of their distances from the true ones.
    fn floats(&self, sector: usize) -> (Vec<Complex64>, Magnitude) {
        floats_of(&self.coefficients(sector))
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

/// See [`SectorTable::floats`]. A coefficient past the range of `f64` becomes infinite.
pub(crate) fn floats_of<B: BallField>(
    coefficients: &[ComplexBall<B>],
) -> (Vec<Complex64>, Magnitude) {
    let rounded: Vec<ComplexBall<F64Ball>> = coefficients.iter().map(|c| c.convert(53)).collect();
    let radii = rounded.iter().map(ComplexBall::radius).chain([Magnitude::from_f64(UNDERFLOW)]);
    (rounded.iter().map(ComplexBall::to_complex).collect(), Magnitude::sum_up(radii))
}

fn largest_exponent<B: BallField>(coefficients: &[ComplexBall<B>]) -> i64 {
    coefficients.iter().map(ComplexBall::larger_part).max().map_or(0, |size| size.parts().1)
}

/// At least Σ n(n − 1)|c_n|, which bounds the second derivative on the unit disc.
pub(crate) fn curvature_of<B: BallField>(coefficients: &[ComplexBall<B>]) -> Magnitude {
    let terms = coefficients.iter().zip(0u32..).skip(2);
    Magnitude::sum_up(terms.map(|(c, n)| c.abs_upper().times_up(n.into()).times_up((n - 1).into())))
}
