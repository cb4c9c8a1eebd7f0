//! The input and the output of the sector kernel.

use std::fmt;

use num_complex::Complex64;

use super::{BufferPool, UnitRoots};
use crate::ball::float::UNDERFLOW;
use crate::ball::{BallField, ComplexBall, F64Ball, Jet, Magnitude};

/// The Laurent polynomial F(z) = Σ a_j z^(m_j), to be expanded as F(ω(1 + ρs)) in powers of s
/// around each K-th root of unity ω. Coefficient n there is Σ a_j C(m_j, n) ρ^n ω^(m_j).
#[non_exhaustive]
pub struct Laurent<'a, B> {
    /// The real parts of the a_j, the largest near 1. Only their midpoints count.
    pub re: &'a [B],
    /// The imaginary parts, or nothing if all are zero.
    pub im: &'a [B],
    /// m_0; the exponents are consecutive.
    pub lowest_power: i64,
    /// ρ, below 1.
    pub reach: f64,
    /// How many Taylor coefficients to keep.
    pub orders: usize,
    /// K, a power of two from 16 up.
    pub sectors: usize,
    /// The only sectors that will be read, unless all may be.
    pub wanted: Option<&'a [usize]>,
    /// The ω of each sector.
    pub unit_roots: &'a UnitRoots<B>,
    /// Once this is true it stays so, and a slow table may give up with an infinite error.
    pub stop: &'a (dyn Fn() -> bool + Sync),
    /// At least Σ |a_j| (1 − ρ)^-|m_j|, which bounds the sum of the moduli of all terms of a row.
    pub mass: Magnitude,
    /// At least every (1 − ρ)^-|m_j|.
    pub growth: Magnitude,
    pub(crate) buffers: &'a BufferPool,
}

impl<B> fmt::Debug for Laurent<'_, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Laurent")
            .field("terms", &self.re.len())
            .field("orders", &self.orders)
            .field("sectors", &self.sectors)
            .finish_non_exhaustive()
    }
}

/// The truncated expansions of a [`Laurent`] polynomial; sector k is around [`UnitRoots::get`]`(k)`.
///
/// The provided methods go through [`SectorTable::coefficients`]. A table with a layout of its own
/// can answer them faster.
pub trait SectorTable<B: BallField>: Send + Sync {
    /// On |s| ≤ 1, some polynomial in the balls of [`SectorTable::coefficients`] is within this
    /// of the exact truncated expansion.
    fn error(&self) -> Magnitude;

    /// The Taylor coefficients of `sector`, from order 0 up.
    fn coefficients(&self, sector: usize) -> Vec<ComplexBall<B>>;

    /// Sets `sketch` to about 2^-e times the coefficients, for any e that keeps them in range.
    /// Returns e, and about the sum of their radii. No proof rests on this.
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

    /// The polynomial of each of the `sectors` and its derivative, at the point with the same index.
    fn jets_across(
        &self,
        sectors: &[usize],
        points: &[ComplexBall<B>],
        bits: u32,
    ) -> Vec<Jet<ComplexBall<B>>> {
        let mut jets = Vec::with_capacity(points.len());
        for run in sectors.chunk_by(|a, b| a == b) {
            jets.extend(self.jets(run[0], &points[jets.len()..][..run.len()], bits));
        }
        jets
    }

    /// [`SectorTable::jets_across`] without the derivatives.
    fn values(
        &self,
        sectors: &[usize],
        points: &[ComplexBall<B>],
        bits: u32,
    ) -> Vec<ComplexBall<B>> {
        self.jets_across(sectors, points, bits).into_iter().map(|jet| jet.value).collect()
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

/// See [`SectorTable::sketch`].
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
