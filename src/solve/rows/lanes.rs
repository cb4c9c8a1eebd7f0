//! The way of rows through the SIMD lanes, for their roots or for a count.

use num_complex::Complex64;

use super::groups::{Group, Shape};
use super::{Layout, Rows};
use crate::certify::PackedProof;
use crate::matrix::SMALL_ORDER;
use crate::poly::packed::{ChangeOfBasis, LANES, MAX_PACKED_DEGREE};
use crate::solve::Solver;
use crate::solve::small::{Attempt, Block};

/// The rows of a task have about this many pairs of coefficients.
const TASK_PAIRS: usize = 1 << 15;

pub(super) struct Lanes<'a> {
    rows: Rows<'a>,
    /// `None` for the powers of x.
    change: Option<ChangeOfBasis>,
    /// Empty if the rows do not fit the lanes.
    pub(super) attempts: &'static [Attempt],
}

impl<'a> Lanes<'a> {
    pub(super) fn new(solver: &Solver, rows: Rows<'a>, tolerance: f64) -> Self {
        let attempts = solver.attempts(tolerance);
        let highest = if rows.layout == Layout::Matrix { SMALL_ORDER } else { MAX_PACKED_DEGREE };
        let fits = !attempts.is_empty() && (1..=highest).contains(&rows.degree);
        let change = (fits && !rows.is_monomial())
            .then(|| ChangeOfBasis::new(rows.basis, rows.domain, rows.degree))
            .flatten();
        let fits = fits && (rows.is_monomial() || change.is_some());
        Self { rows, change, attempts: if fits { attempts } else { &[] } }
    }

    pub(super) fn rows_in_a_task(&self) -> usize {
        let share = TASK_PAIRS / self.rows.degree.saturating_add(1).saturating_pow(2);
        if self.attempts.is_empty() { share / LANES + 1 } else { share.next_multiple_of(LANES) }
    }

    /// Leaves out the powers at either end whose coefficients are plainly zero, if two or more remain.
    #[inline(always)]
    pub(super) fn shape(&self, row: usize) -> Shape {
        let whole = Shape { zeros: 0, degree: self.rows.degree };
        let is_plain = self.rows.layout == Layout::Matrix
            || self.attempts.is_empty()
            || (self.change.is_none() && self.has_term(row, 0) && self.has_term(row, whole.degree));
        if is_plain { whole } else { self.trimmed(row).unwrap_or(whole) }
    }

    #[inline(always)]
    fn has_term(&self, row: usize, index: usize) -> bool {
        self.rows.coefficient(row, index) != Complex64::ZERO
    }

    fn trimmed(&self, row: usize) -> Option<Shape> {
        let has_term = |index: usize| self.has_term(row, index);
        let has_power = |&power: &usize| match &self.change {
            Some(change) => change.sources(power).any(has_term),
            None => has_term(power),
        };
        let mut powers = 0..self.rows.degree + 1;
        let zeros = powers.find(has_power)?;
        Some(Shape { zeros, degree: powers.rfind(has_power)? - zeros })
    }

    /// Puts one of the `rows` in each lane, as its coefficients of the powers of x.
    #[inline(always)]
    pub(super) fn load(&self, block: &mut Block<LANES>, rows: impl Iterator<Item = usize>) {
        block.polynomials.set_degree(self.rows.degree);
        if self.rows.layout == Layout::Matrix {
            let mut entries = vec![[Complex64::ZERO; LANES]; self.rows.degree.pow(2)];
            rows.enumerate().for_each(|(lane, row)| self.load_matrix(&mut entries, lane, row));
            return block.expand_matrices(&entries);
        }
        for (lane, row) in rows.enumerate() {
            block.polynomials.set_exact(lane, |power| self.rows.coefficient(row, power));
        }
        self.change.iter().for_each(|change| block.change_basis(change));
    }

    #[inline(never)]
    fn load_matrix(&self, entries: &mut [[Complex64; LANES]], lane: usize, row: usize) {
        let first = row * entries.len();
        (first..).zip(entries).for_each(|(index, lanes)| lanes[lane] = self.rows.number(index));
    }

    /// Makes attempts on a `group` without its roots at zero, until `conclude` has an answer for the lane
    /// of each row. So a row gets the first answer that it can, whatever the others need. Returns
    /// those left open.
    #[inline(always)]
    pub(super) fn solve(
        &self,
        block: &mut Block<LANES>,
        group: &Group,
        mut conclude: impl FnMut(&PackedProof<LANES>, usize) -> Option<()>,
    ) -> Vec<usize> {
        let (rows, Shape { zeros, degree }) = (group.rows(), group.shape);
        let mut open: u64 = (1 << rows.len()) - 1;
        if !self.attempts.is_empty() {
            self.load(block, rows.iter().copied());
            block.polynomials.keep_powers(zeros, degree);
        }
        for &attempt in self.attempts {
            if open == 0 {
                break;
            }
            block.solve(attempt, open);
            for lane in 0..rows.len() {
                if open >> lane & 1 == 1 && conclude(&block.proof, lane).is_some() {
                    open &= !(1 << lane);
                }
            }
        }
        (0..rows.len()).filter(|lane| open >> lane & 1 == 1).map(|lane| rows[lane]).collect()
    }
}
