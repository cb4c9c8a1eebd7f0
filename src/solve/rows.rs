//! Many polynomials of doubles in one slice, solved into the caller's buffers.

mod counts;
mod groups;
mod lanes;

use std::fmt;
use std::ops::Range;

use num_complex::Complex64;

use groups::{Group, Waiting};
use lanes::Lanes;

use super::Solver;
use super::doubles::each_as_doubles;
use super::small::Block;
use crate::ball::Point;
use crate::certify::FloatRegion;
use crate::matrix::Matrix;
use crate::number::Number;
use crate::poly::packed::LANES;
use crate::poly::{Basis, Order, Polynomial};
use crate::region::{Region, Side};
use crate::runtime::error::Error;
use crate::runtime::monitor::{Monitor, require_standard_floats};
use crate::runtime::parallel;
use crate::runtime::shortfall::Shortfall;
use crate::runtime::sorting::Sorting;

static MONOMIAL: Basis = Basis::Monomial;

const PADDING: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// Polynomials stored one after another in a slice, each with the same number of coefficients. Each
/// double is taken at its exact binary value, and leading zeros lower the degree of a row.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    coefficients: Coefficients<'a>,
    degree: usize,
    layout: Layout,
    basis: &'a Basis,
    domain: Option<&'a [Number; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Coefficients(Order),
    /// The entries of a square matrix, row by row.
    Matrix,
}

#[derive(Clone, Copy, Debug)]
enum Coefficients<'a> {
    Real(&'a [f64]),
    Complex(&'a [Complex64]),
}

/// Consecutive rows that lack a complete answer for the same reason.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unfinished {
    /// The rows, counted from 0.
    pub rows: Range<usize>,
    /// The reason.
    pub cause: RowFault,
}

/// Why a row lacks a complete answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowFault {
    /// The row's output entries contain the roots that were proven, if any.
    Partial(Shortfall),
    /// A root is too large or too small for a double. The discs still contain their roots.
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
        Self::new(Coefficients::Real(coefficients), degree, Layout::Coefficients(order))
    }

    /// Rows of `degree` + 1 complex coefficients each. A row whose imaginary parts are all zero is
    /// treated as real.
    pub fn complex(coefficients: &'a [Complex64], degree: usize, order: Order) -> Self {
        Self::new(Coefficients::Complex(coefficients), degree, Layout::Coefficients(order))
    }

    /// A stack of real matrices of this `order`, each stored by rows. A matrix counts as one row, whose
    /// roots are its eigenvalues. Up to order 16, each takes one SIMD lane.
    pub fn real_matrices(entries: &'a [f64], order: usize) -> Self {
        Self::new(Coefficients::Real(entries), order, Layout::Matrix)
    }

    /// [`Rows::real_matrices`] for complex entries.
    pub fn complex_matrices(entries: &'a [Complex64], order: usize) -> Self {
        Self::new(Coefficients::Complex(entries), order, Layout::Matrix)
    }

    fn new(coefficients: Coefficients<'a>, degree: usize, layout: Layout) -> Self {
        Self { coefficients, degree, layout, basis: &MONOMIAL, domain: None }
    }

    /// Reads each row as a series in `basis`, as [`Polynomial::from_series`] does.
    #[must_use]
    pub fn in_basis(self, basis: &'a Basis) -> Self {
        Self { basis, ..self }
    }

    /// Maps the basis to `domain`, as [`Polynomial::from_series_on`] does.
    #[must_use]
    pub fn on_domain(self, domain: &'a [Number; 2]) -> Self {
        Self { domain: Some(domain), ..self }
    }

    fn is_monomial(&self) -> bool {
        matches!(self.basis, Basis::Monomial) && self.domain.is_none()
    }

    /// The number of rows, if the coefficients make whole ones.
    fn len(&self) -> Result<usize, Error> {
        let length = match self.coefficients {
            Coefficients::Real(all) => all.len(),
            Coefficients::Complex(all) => all.len(),
        };
        let width = match self.layout {
            Layout::Coefficients(_) => self.degree.saturating_add(1),
            Layout::Matrix if self.is_monomial() => self.degree.saturating_pow(2).max(1),
            Layout::Matrix => {
                return Err(Error::Malformed("a matrix has no basis or domain".into()));
            }
        };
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

    #[inline(always)]
    fn number(&self, index: usize) -> Complex64 {
        match self.coefficients {
            Coefficients::Real(all) => all[index].into(),
            Coefficients::Complex(all) => all[index],
        }
    }

    #[inline(always)]
    fn coefficient(&self, row: usize, power: usize) -> Complex64 {
        let is_ascending = self.layout == Layout::Coefficients(Order::Ascending);
        let place = if is_ascending { power } else { self.degree - power };
        self.number(row * (self.degree + 1) + place)
    }

    #[inline(always)]
    fn entry(&self, matrix: usize, i: usize, j: usize) -> Complex64 {
        self.number((matrix * self.degree + i) * self.degree + j)
    }

    fn polynomial(&self, row: usize) -> Result<Polynomial, Error> {
        if self.layout == Layout::Matrix {
            let entries = |i| (0..self.degree).map(move |j| self.entry(row, i, j));
            return Polynomial::from_matrix(Matrix::from_rows((0..self.degree).map(entries))?);
        }
        let numbers = (0..=self.degree).map(|power| self.coefficient(row, power).try_into());
        Polynomial::in_basis(self.basis.clone(), self.domain, numbers.collect::<Result<_, _>>()?)
    }
}

impl Solver {
    /// The roots of many polynomials at once, on all threads. Up to degree 32 each takes one SIMD
    /// lane and no allocation; a row that neither floats nor double-doubles prove there goes through [`Solver::solve`].
    ///
    /// Each row has `degree` entries in `centres` and in `radii`. They receive its roots in the
    /// usual order, repeated according to their multiplicity, and any remaining entries are NaN.
    /// With a [region](Solver::region), only the roots in it are written. A radius also covers the
    /// rounding of its centre, so digits past the fifteenth are lost, and the discs of roots that
    /// agree that far may overlap. In the complete answer of a real row, a root that is not part of
    /// a cluster is real if and only if its centre is real.
    ///
    /// The result lists the rows whose answer is not complete. A timeout applies to the whole call.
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
        let tolerance = tolerance.to_f64_down();
        let lanes = Lanes::new(self, rows, tolerance);
        let region = region.map(|region| {
            if lanes.attempts.is_empty() { region } else { region.with_sign_rule(rows.degree) }
        });
        let share = lanes.rows_in_a_task();
        let side_of_zero = self.chosen_region().map_or(Side::Inside, side_of_zero);
        let job = Job { solver: self, rows, lanes, region, side_of_zero, tolerance, monitor };
        let tasks = (0..count).step_by(share).filter_map(|first| {
            let range = first..count.min(first + share);
            let places = ..range.len() * rows.degree;
            Some((range, centres.split_off_mut(places)?, radii.split_off_mut(places)?))
        });
        let all =
            joined(parallel::map(tasks, |(range, centres, radii)| job.run(range, centres, radii)));
        // A callback may have changed the floating-point mode.
        require_standard_floats().map(|()| all)
    }
}

/// The type that centres are written as.
trait Centre: Copy + Send + Into<Complex64> {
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
    lanes: Lanes<'a>,
    region: Option<FloatRegion<'a>>,
    side_of_zero: Side,
    tolerance: f64,
    monitor: Monitor,
}

/// Some neighbouring rows, with their places in the caller's buffers.
struct Task<'a, C> {
    first: usize,
    degree: usize,
    centres: &'a mut [C],
    radii: &'a mut [f64],
    unfinished: Vec<Unfinished>,
}

impl<C: Centre> Task<'_, C> {
    #[inline(always)]
    fn places(&mut self, rows: Range<usize>) -> Places<'_, C> {
        let own = (rows.start - self.first) * self.degree..(rows.end - self.first) * self.degree;
        Places { centres: &mut self.centres[own.clone()], radii: &mut self.radii[own], filled: 0 }
    }
}

impl Job<'_> {
    /// Solves the rows in `range`. The slices are the output entries of those rows.
    fn run<C: Centre>(
        &self,
        range: Range<usize>,
        centres: &mut [C],
        radii: &mut [f64],
    ) -> Vec<Unfinished> {
        let (first, degree) = (range.start, self.rows.degree);
        let mut task = Task { first, degree, centres, radii, unfinished: Vec::new() };
        let mut block = Block::<LANES>::EMPTY;
        let mut waiting = Waiting::default();
        for first in range.clone().step_by(LANES) {
            if let Some(cause) = self.monitor.stop().map(RowFault::Partial) {
                task.places(first..range.end).pad();
                task.unfinished.push(Unfinished { rows: first..range.end, cause });
                break;
            }
            let rows = first..range.end.min(first + LANES);
            let settled = self.solve_by_signs(&mut block, rows.clone(), &mut task);
            for row in rows.filter(|row| settled >> (row - first) & 1 == 0) {
                if let Some(group) = waiting.add(row, self.lanes.shape(row)) {
                    self.solve(&mut block, &group, &mut task);
                }
            }
        }
        waiting.into_rest().for_each(|group| self.solve(&mut block, &group, &mut task));
        self.monitor.advance(task.radii.len(), f64::MANTISSA_DIGITS);
        task.unfinished
    }

    /// Answers those of the `rows` that the rule of signs settles, and returns a bit for each of them.
    #[inline(always)]
    fn solve_by_signs<C: Centre>(
        &self,
        block: &mut Block<LANES>,
        rows: Range<usize>,
        task: &mut Task<C>,
    ) -> u64 {
        let Some(region) = &self.region else { return 0 };
        let Some(rule) = region.sign_rule() else { return 0 };
        self.lanes.load(block, rows.clone());
        let (found, mut settled) = (block.solve_by_signs(rule), 0);
        task.places(rows.clone()).pad();
        for (lane, row) in rows.enumerate() {
            let answer = found.answer(region, lane, self.tolerance);
            if let Some(Some(root)) = answer {
                task.places(row..row + 1).push(root.centre(), root.radius());
            }
            settled |= u64::from(answer.is_some()) << lane;
        }
        settled
    }

    fn solve<C: Centre>(&self, block: &mut Block<LANES>, group: &Group, task: &mut Task<C>) {
        let open = self.lanes.solve(block, group, |proof, lane| {
            let row = group.rows()[lane];
            let mut places = task.places(row..row + 1);
            proof.each_root(lane, self.region.as_ref(), self.tolerance, |root| {
                places.push(root.centre(), root.radius())
            })?;
            if group.shape.zeros > 0 && self.side_of_zero != Side::Outside {
                (self.side_of_zero != Side::Unknown).then_some(())?;
                places.insert_zeros(group.shape.zeros);
            }
            places.pad();
            Some(())
        });
        for row in open {
            let mut places = task.places(row..row + 1);
            let fault = self.solve_alone(row, &mut |centre, radius| places.push(centre, radius));
            places.pad();
            if let Some(cause) = fault {
                task.unfinished.push(Unfinished { rows: row..row + 1, cause });
            }
        }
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

fn side_of_zero(region: &Region) -> Side {
    region.side(&Point::ZERO.into())
}

/// The lists of all tasks in the order of the rows, with neighbours of the same cause joined.
fn joined(lists: Vec<Vec<Unfinished>>) -> Vec<Unfinished> {
    let mut all: Vec<Unfinished> = Vec::new();
    for mut list in lists {
        list.order_by_integer(|unfinished| unfinished.rows.start as u64);
        for next in list {
            match all.last_mut() {
                Some(last) if last.rows.end == next.rows.start && last.cause == next.cause => {
                    last.rows.end = next.rows.end;
                }
                _ => all.push(next),
            }
        }
    }
    all
}

/// The entries of one row in the caller's buffers.
struct Places<'a, C> {
    centres: &'a mut [C],
    radii: &'a mut [f64],
    filled: usize,
}

impl<C: Centre> Places<'_, C> {
    #[inline(always)]
    fn push(&mut self, centre: Complex64, radius: f64) -> Option<()> {
        *self.centres.get_mut(self.filled)? = C::of(centre);
        *self.radii.get_mut(self.filled)? = radius;
        self.filled += 1;
        Some(())
    }

    /// Puts `count` roots at zero in their place in the usual order.
    fn insert_zeros(&mut self, count: usize) {
        let is_after_zero = |(centre, &radius): (&C, &f64)| {
            let Complex64 { re, im } = (*centre).into();
            re > radius || (re >= -radius && im > 0.0)
        };
        let found = self.centres[..self.filled].iter().zip(&*self.radii).position(is_after_zero);
        let later = found.unwrap_or(self.filled)..self.filled;
        let zeros = later.start..later.start + count;
        self.centres.copy_within(later.clone(), zeros.end);
        self.radii.copy_within(later, zeros.end);
        self.centres[zeros.clone()].fill(C::of(Complex64::ZERO));
        self.radii[zeros].fill(0.0);
        self.filled += count;
    }

    #[inline(always)]
    fn pad(self) {
        self.centres[self.filled..].fill(C::of(PADDING));
        self.radii[self.filled..].fill(f64::NAN);
    }
}
