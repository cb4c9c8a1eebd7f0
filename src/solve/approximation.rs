//! The public interface of the piecewise approximation, which is built once and then evaluated at
//! any point.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Solver;
use crate::ball::{BallField, Disc, Dyadic, F64Ball, Jet, Magnitude, Point};
use crate::number::Number;
use crate::piecewise::{Piecewise, Rings, Site};
use crate::plan::backends::Backends;
use crate::plan::rung::Rung;
use crate::poly::Polynomial;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::{Monitor, floats_are_standard};
use crate::runtime::parallel;

/// Guard bits for the first and the second attempt: what a ring usually loses, and more than it can
/// lose at any degree.
const GUARD_BITS: [u32; 2] = [16, 80];

/// Evaluates one polynomial anywhere in the plane, at a cost per point that hardly grows with the
/// degree (Imbach and Moroz 2023, section 4).
///
/// Each answer is a disc that holds the value. For an accuracy of m bits its radius is at most
/// 2^-m · Σ |f_j||z|^j for f(z), and 2^-m · Σ j|f_j||z|^(j−1) for f′(z). It is wider only if the
/// coefficients or the point are balls that wide, or the backend lacks the precision.
///
/// The plane is divided into rings around the origin. The table of a ring is built when the first
/// point falls in it, and is then kept. Threads can share one approximation by reference.
///
/// ```
/// use ballroots::ball::Magnitude;
/// use ballroots::{Approximation, Polynomial};
///
/// let f = Polynomial::from_ascending(vec![1; 5001])?;
/// let approximation = Approximation::new(&f, 30)?;
/// let jet = approximation.jet(&"1".parse()?);
/// assert!((jet.value.centre.re.to_f64() - 5001.0).abs() < 1e-5);
/// assert!((jet.slope.centre.re.to_f64() - 12502500.0).abs() < 0.02);
/// // Values need not fit `f64`.
/// assert!(approximation.value(&"2i".parse()?).abs_lower() > Magnitude::pow2(4999));
/// # Ok::<(), ballroots::Error>(())
/// ```
pub struct Approximation {
    degree: usize,
    tolerance: Magnitude,
    /// In order of increasing precision. A point moves to the next until its radius is proven small
    /// enough.
    rungs: Vec<Arc<dyn Rung>>,
    /// For f and for f′: an approximation that bounds the sum of the moduli of the terms from below.
    minorants: [OnceLock<Option<Box<dyn Piecewise>>>; 2],
}

impl Solver {
    /// The [`Approximation`] of `f` with the digits or bits, the backend and the cap on precision
    /// of this solver.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`], and if `f` is too large to expand.
    pub fn approximate(&self, f: &Polynomial) -> Result<Approximation, Error> {
        self.approximate_on(f, self.backends()?)
    }

    /// [`Solver::approximate`] on the backend `B`, which may be the caller's own.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve_with`], and if `f` is too large to expand.
    pub fn approximate_with<B: BallField>(&self, f: &Polynomial) -> Result<Approximation, Error> {
        self.approximate_on(f, Backends::only::<B>())
    }

    fn approximate_on(&self, f: &Polynomial, backends: Backends) -> Result<Approximation, Error> {
        f.require_nonzero()?;
        self.with_shared(backends, 0, |shared, tolerance| {
            let accuracy = -tolerance.parts().1 as u32;
            let mut rungs =
                GUARD_BITS.map(|guard| shared.backends.rung(f, accuracy + guard)).to_vec();
            rungs.dedup_by_key(|(bits, _)| *bits);
            let rungs: Vec<_> = rungs.into_iter().map(|(_, rung)| rung).collect();
            match rungs[0].pieces(0) {
                None if shared.monitor.should_stop() => return Err(shared.monitor.error()),
                pieces => Limit::Expansion.require(pieces.is_some())?,
            }
            Ok(Approximation {
                degree: f.degree(),
                tolerance,
                rungs,
                minorants: Default::default(),
            })
        })?
    }
}

impl Approximation {
    /// The approximation of `f` to an accuracy of `bits` bits. [`Solver::approximate`] has the options.
    ///
    /// # Errors
    ///
    /// If `f` is too large to expand, or `bits` is more than 10⁷ digits.
    pub fn new(f: &Polynomial, bits: u32) -> Result<Self, Error> {
        Solver::new().bits(bits).approximate(f)
    }

    /// f(z).
    pub fn value(&self, z: &Number) -> Disc {
        self.values(std::slice::from_ref(z)).swap_remove(0)
    }

    /// f(z) and f′(z).
    pub fn jet(&self, z: &Number) -> Jet<Disc> {
        self.jets(std::slice::from_ref(z)).swap_remove(0)
    }

    /// f at each point, in the caller's rayon pool.
    pub fn values(&self, points: &[Number]) -> Vec<Disc> {
        self.derivative_at(0, points)
    }

    /// f and f′ at each point, in the caller's rayon pool.
    pub fn jets(&self, points: &[Number]) -> Vec<Jet<Disc>> {
        self.values(points).into_iter().zip(self.derivative_at(1, points)).map(Jet::from).collect()
    }

    /// How many rings have been built so far; they take most of the memory.
    pub fn rings_built(&self) -> usize {
        self.rungs.iter().map(|rung| rung.rings_kept()).sum()
    }

    /// f if `order` is 0, and f′ if it is 1.
    fn derivative_at(&self, order: usize, points: &[Number]) -> Vec<Disc> {
        let radius = if order > self.degree { Magnitude::ZERO } else { Magnitude::INFINITY };
        let mut values = vec![Disc { centre: Point::ZERO, radius }; points.len()];
        if !floats_are_standard() {
            return values;
        }
        let mut open: Vec<usize> = (0..points.len()).collect();
        for (level, rung) in self.rungs.iter().enumerate() {
            if level > 0 {
                open = self.too_wide(order, points, &values, open);
            }
            let Some(pieces) = (!open.is_empty()).then(|| rung.pieces(order)).flatten() else {
                break;
            };
            let sites: Vec<Site> = open.iter().map(|&index| Site::Number(&points[index])).collect();
            for (&index, value) in
                open.iter().zip(pieces.values(&sites, Rings::Keep, &Monitor::default()))
            {
                values[index] = value;
            }
        }
        values
    }

    /// Those `open` values whose radius is not proven to meet the guaranteed accuracy. The modulus
    /// of a value is a lower bound for the sum of the moduli of its terms, so that sum is computed
    /// only at points with cancellation.
    fn too_wide(
        &self,
        order: usize,
        points: &[Number],
        values: &[Disc],
        mut open: Vec<usize>,
    ) -> Vec<usize> {
        let exceeds = |index: usize, sum: &Disc| {
            values[index].radius > sum.abs_lower().mul_down(self.tolerance)
        };
        open.retain(|&index| exceeds(index, &values[index]));
        let Some(minorant) = (!open.is_empty()).then(|| self.minorant(order)).flatten() else {
            return open;
        };
        let modulus = |&index: &usize| {
            Dyadic::from_magnitude(points[index].enclose::<F64Ball>(53).abs_lower()).into()
        };
        let moduli: Vec<Point> = open.iter().map(modulus).collect();
        let sums = minorant.values(&Site::all(&moduli), Rings::Keep, &Monitor::default());
        open.into_iter()
            .zip(sums)
            .filter(|(index, sum)| exceeds(*index, sum))
            .map(|(index, _)| index)
            .collect()
    }

    fn minorant(&self, order: usize) -> Option<&dyn Piecewise> {
        let pieces = self.rungs[0].pieces(order)?;
        parallel::once(&self.minorants[order], || pieces.minorant()).as_deref()
    }
}

impl fmt::Debug for Approximation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Approximation");
        fields
            .field("degree", &self.degree)
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}
