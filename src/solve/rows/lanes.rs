//! The way of rows through the SIMD lanes, for their roots or for a count.

use super::{Layout, Rows};
use crate::certify::PackedProof;
use crate::matrix::{SMALL_ORDER, small_characteristic};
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

    /// Puts one of the `rows` in each lane, as its coefficients of the powers of x.
    #[inline(always)]
    pub(super) fn load(&self, block: &mut Block<LANES>, rows: impl Iterator<Item = usize>) {
        if self.rows.layout == Layout::Matrix {
            return rows.enumerate().for_each(|(lane, row)| self.load_matrix(block, lane, row));
        }
        for (lane, row) in rows.enumerate() {
            block.polynomials.set_exact(lane, |power| self.rows.coefficient(row, power));
        }
        self.change.iter().for_each(|change| block.change_basis(change));
    }

    #[inline(never)]
    fn load_matrix(&self, block: &mut Block<LANES>, lane: usize, row: usize) {
        let entry = |i, j| self.rows.entry(row, i, j);
        let (balls, is_real) = small_characteristic(self.rows.degree, entry);
        block.polynomials.set_balls(lane, &balls, is_real);
    }

    /// Makes attempts on up to [`LANES`] `rows`, until `conclude` has an answer for the lane of each.
    /// So a row gets the first answer that it can, whatever the others need. Returns those left open.
    #[inline(always)]
    pub(super) fn solve(
        &self,
        block: &mut Block<LANES>,
        rows: &[usize],
        mut conclude: impl FnMut(&PackedProof<LANES>, usize) -> Option<()>,
    ) -> Vec<usize> {
        let mut open: u64 = (1 << rows.len()) - 1;
        if !self.attempts.is_empty() {
            self.load(block, rows.iter().copied());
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
