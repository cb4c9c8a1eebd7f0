//! Many polynomials of doubles in one slice, solved into the caller's buffers.

mod counts;

use std::fmt;
use std::ops::Range;

use num_complex::Complex64;

use super::Solver;
use super::doubles::each_as_doubles;
use super::small::Block;
use crate::certify::FloatRegion;
use crate::poly::packed::{LANES, MAX_PACKED_DEGREE};
use crate::poly::{Order, Polynomial};
use crate::region::Region;
use crate::runtime::error::Error;
use crate::runtime::monitor::{Monitor, require_standard_floats};
use crate::runtime::parallel;
use crate::runtime::shortfall::Shortfall;

/// The rows of a task have about this many pairs of coefficients.
const TASK_PAIRS: usize = 1 << 15;

const PADDING: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// Polynomials that lie one after the other in a slice, each with the same number of coefficients.
/// A double is taken as the binary fraction that it is, and leading zeros lower a row's degree.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    coefficients: Coefficients<'a>,
    degree: usize,
    order: Order,
}

#[derive(Clone, Copy, Debug)]
enum Coefficients<'a> {
    Real(&'a [f64]),
    Complex(&'a [Complex64]),
}

/// Neighbouring rows that lack a complete answer for one reason.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unfinished {
    /// The rows, counted from 0.
    pub rows: Range<usize>,
    /// Why.
    pub cause: RowFault,
}

/// Why a row lacks a complete answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowFault {
    /// Its places hold what is proven, which may be nothing.
    Partial(Shortfall),
    /// A root is too large or too small for a double. The discs hold their roots all the same.
    OutOfRange,
    /// The row has no answer, since it is zero or holds a NaN, for example.
    Failed(Error),
}

impl fmt::Display for RowFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Partial(reason) => reason.fmt(f),
            Self::OutOfRange => f.write_str("a root is outside the range of doubles"),
            Self::Failed(error) => error.fmt(f),
        }
    }
}

impl<'a> Rows<'a> {
    /// Rows of `degree` + 1 real coefficients each.
    pub fn real(coefficients: &'a [f64], degree: usize, order: Order) -> Self {
        Self { coefficients: Coefficients::Real(coefficients), degree, order }
    }

    /// Rows of `degree` + 1 complex coefficients each. One without imaginary parts counts as real.
    pub fn complex(coefficients: &'a [Complex64], degree: usize, order: Order) -> Self {
        Self { coefficients: Coefficients::Complex(coefficients), degree, order }
    }

    /// The number of rows, if the coefficients make whole ones.
    fn len(&self) -> Result<usize, Error> {
        let length = match self.coefficients {
            Coefficients::Real(all) => all.len(),
            Coefficients::Complex(all) => all.len(),
        };
        let width = self.degree.saturating_add(1);
        let uneven = || format!("{length} coefficients do not make rows of {width}");
        length
            .is_multiple_of(width)
            .then_some(length / width)
            .ok_or_else(|| Error::Malformed(uneven()))
    }

    /// The number of rows, if the slices of coefficients and of results have lengths that fit.
    fn count(&self, centres: usize, radii: usize) -> Result<usize, Error> {
        let count = self.len()?;
        let places = count * self.degree;
        if [centres, radii] != [places; 2] {
            return Err(Error::Malformed(format!(
                "{count} rows need {places} centres and as many radii, not {centres} and {radii}"
            )));
        }
        Ok(count)
    }

    /// Searches and proves the rows from `first` on, one in each of the first `lanes` of `block`.
    #[inline(always)]
    fn solve_in_lanes(&self, first: usize, lanes: usize, block: &mut Block<LANES>) {
        for lane in 0..lanes {
            block.polynomials.set_exact(lane, |power| self.coefficient(first + lane, power));
        }
        block.solve();
    }

    #[inline(always)]
    fn coefficient(&self, row: usize, power: usize) -> Complex64 {
        let place = if self.order == Order::Ascending { power } else { self.degree - power };
        match self.coefficients {
            Coefficients::Real(all) => all[row * (self.degree + 1) + place].into(),
            Coefficients::Complex(all) => all[row * (self.degree + 1) + place],
        }
    }

    fn polynomial(&self, row: usize) -> Result<Polynomial, Error> {
        Polynomial::from_ascending((0..=self.degree).map(|power| self.coefficient(row, power)))
    }
}

impl Solver {
    /// The roots of many polynomials at once, on all threads. Up to degree 32 each takes one SIMD
    /// lane and no allocation; a row that is not proven there goes through [`Solver::solve`].
    ///
    /// Each row has `degree` places in `centres` and in `radii`. They get its roots in the usual
    /// order, each as often as it counts, and then NaN. With a [region](Solver::region), only the
    /// roots in it are written. A radius also covers the rounding of its centre, so digits past the
    /// fifteenth are lost, and the discs of roots that agree that far may overlap. In the complete
    /// answer of a real row, a root that shares no cluster is real just if its centre is.
    ///
    /// The result lists the rows whose answer is not complete. A timeout counts for the whole call.
    ///
    /// ```
    /// use ballroots::formats::Order;
    /// use ballroots::num_complex::Complex64;
    /// use ballroots::{Rows, Solver};
    ///
    /// let rows = Rows::real(&[1.0, 0.0, -2.0, 1.0, -2.0, 1.0], 2, Order::Descending);
    /// let (mut centres, mut radii) = ([Complex64::ZERO; 4], [0.0; 4]);
    /// let unfinished = Solver::new().solve_rows(rows, &mut centres, &mut radii)?;
    /// assert!(unfinished.is_empty() && centres[2] == centres[3]);
    /// assert!((centres[1].re - 2f64.sqrt()).abs() < 1e-10 && radii[1] < 1e-10);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the lengths of the slices do not fit, and as for [`Solver::solve`].
    pub fn solve_rows(
        &self,
        rows: Rows,
        centres: &mut [Complex64],
        radii: &mut [f64],
    ) -> Result<Vec<Unfinished>, Error> {
        self.solve_rows_into(rows, centres, radii)
    }

    /// [`Solver::solve_rows`] for the real roots alone. For those in an interval, give the solver
    /// [`Region::interval`].
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve_rows`].
    pub fn solve_rows_real(
        &self,
        rows: Rows,
        centres: &mut [f64],
        radii: &mut [f64],
    ) -> Result<Vec<Unfinished>, Error> {
        let region =
            self.chosen_region().into_iter().fold(Region::real_line(), Region::intersection);
        self.clone().region(region).solve_rows_into(rows, centres, radii)
    }

    fn solve_rows_into<C: Centre>(
        &self,
        rows: Rows,
        mut centres: &mut [C],
        mut radii: &mut [f64],
    ) -> Result<Vec<Unfinished>, Error> {
        let count = rows.count(centres.len(), radii.len())?;
        drop(self.backends()?);
        require_standard_floats()?;
        let (tolerance, monitor) = (self.tolerance()?, self.monitor_of_rows(centres.len()));
        let region = self.chosen_region().map(FloatRegion::new);
        let job = Job { solver: self, rows, region, tolerance: tolerance.to_f64_down(), monitor };

        let share = self.rows_in_a_task(rows.degree);
        let tasks = (0..count).step_by(share).filter_map(|first| {
            let range = first..count.min(first + share);
            let places = ..range.len() * rows.degree;
            Some((range, centres.split_off_mut(places)?, radii.split_off_mut(places)?))
        });
        let mut all = Vec::new();
        for part in parallel::map(tasks, |(range, centres, radii)| job.run(range, centres, radii)) {
            part.into_iter().for_each(|unfinished| record(&mut all, unfinished));
        }
        // A callback may have changed the mode.
        require_standard_floats().map(|()| all)
    }

    /// Whether rows of this degree are first tried in SIMD lanes.
    fn uses_lanes(&self, degree: usize) -> bool {
        (1..=MAX_PACKED_DEGREE).contains(&degree) && self.allows_short_way()
    }

    fn rows_in_a_task(&self, degree: usize) -> usize {
        let share = TASK_PAIRS / degree.saturating_add(1).saturating_pow(2);
        if self.uses_lanes(degree) { share.next_multiple_of(LANES) } else { share / LANES + 1 }
    }
}

/// The type that centres are written as.
trait Centre: Copy + Send {
    fn of(z: Complex64) -> Self;
}

impl Centre for Complex64 {
    fn of(z: Complex64) -> Self {
        z
    }
}

/// A real root is no farther from the real part of its centre than from the centre.
impl Centre for f64 {
    fn of(z: Complex64) -> Self {
        z.re
    }
}

/// What the tasks of one call share.
struct Job<'a> {
    solver: &'a Solver,
    rows: Rows<'a>,
    region: Option<FloatRegion<'a>>,
    tolerance: f64,
    monitor: Monitor,
}

impl Job<'_> {
    /// Solves the rows in `range`, whose places the slices are.
    fn run<C: Centre>(
        &self,
        range: Range<usize>,
        centres: &mut [C],
        radii: &mut [f64],
    ) -> Vec<Unfinished> {
        let (degree, mut unfinished) = (self.rows.degree, Vec::new());
        let mut block = Block::<LANES>::EMPTY;
        block.polynomials.set_degree(degree);
        let mut block = self.solver.uses_lanes(degree).then_some(&mut block);
        for first in range.clone().step_by(LANES) {
            let lanes = LANES.min(range.end - first);
            if let Some(cause) = self.monitor.stop().map(RowFault::Partial) {
                let rest = (first - range.start) * degree..;
                Places::new(&mut centres[rest.clone()], &mut radii[rest]).pad();
                record(&mut unfinished, Unfinished { rows: first..range.end, cause });
                break;
            }
            if let Some(block) = &mut block {
                self.rows.solve_in_lanes(first, lanes, block);
            }
            for (lane, row) in (first..first + lanes).enumerate() {
                let start = (row - range.start) * degree;
                let mut places =
                    Places::new(&mut centres[start..][..degree], &mut radii[start..][..degree]);
                let answered = block.as_ref().and_then(|block| {
                    block.proof.each_root(lane, self.region.as_ref(), self.tolerance, |root| {
                        places.push(root.centre(), root.radius())
                    })
                });
                if answered.is_none() {
                    places.filled = 0;
                    let fault =
                        self.solve_alone(row, &mut |centre, radius| places.push(centre, radius));
                    if let Some(cause) = fault {
                        record(&mut unfinished, Unfinished { rows: row..row + 1, cause });
                    }
                }
                places.pad();
            }
        }
        self.monitor.advance(radii.len(), f64::MANTISSA_DIGITS);
        unfinished
    }

    #[cold]
    fn solve_alone(
        &self,
        row: usize,
        push: &mut dyn FnMut(Complex64, f64) -> Option<()>,
    ) -> Option<RowFault> {
        let solver = self.solver.for_row(self.monitor.time_left());
        match self.rows.polynomial(row).and_then(|f| solver.solve(&f)) {
            Ok(roots) => {
                let is_in_range =
                    each_as_doubles(&roots, &mut |centre, radius| _ = push(centre, radius));
                roots
                    .shortfall()
                    .map(RowFault::Partial)
                    .or((!is_in_range).then_some(RowFault::OutOfRange))
            }
            Err(error) => Some(RowFault::Failed(error)),
        }
    }
}

/// Adds to a list in the order of the rows, and joins neighbours with the same cause.
fn record(all: &mut Vec<Unfinished>, next: Unfinished) {
    match all.last_mut() {
        Some(last) if last.rows.end == next.rows.start && last.cause == next.cause => {
            last.rows.end = next.rows.end;
        }
        _ => all.push(next),
    }
}

/// The places of a row in the caller's buffers.
struct Places<'a, C> {
    centres: &'a mut [C],
    radii: &'a mut [f64],
    filled: usize,
}

impl<'a, C: Centre> Places<'a, C> {
    fn new(centres: &'a mut [C], radii: &'a mut [f64]) -> Self {
        Self { centres, radii, filled: 0 }
    }

    #[inline(always)]
    fn push(&mut self, centre: Complex64, radius: f64) -> Option<()> {
        *self.centres.get_mut(self.filled)? = C::of(centre);
        *self.radii.get_mut(self.filled)? = radius;
        self.filled += 1;
        Some(())
    }

    #[inline(always)]
    fn pad(self) {
        self.centres[self.filled..].fill(C::of(PADDING));
        self.radii[self.filled..].fill(f64::NAN);
    }
}
