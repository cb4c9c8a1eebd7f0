//! How far the solution that the march carries is from the true one.
//!
//! The difference solves the same linear equation, so each step multiplies it by the matrix of
//! that step, and adds the radii that the step drops. Bounds that went through every step would
//! grow by a constant factor at each root, since absolute values forget that the pair turns. From
//! one root to the next, the matrix is triangular but for rounding, and its absolute values lose
//! nothing. So old errors wait for the product of all steps up to the next root.

use super::lanes::Matrix;
use super::taylor::converted;
use crate::ball::{BallField, DdBall, F64Ball, Magnitude};

pub(super) struct Errors {
    /// The errors at the last root.
    old: [Magnitude; 2],
    /// The product of the steps since then, if there are any. It needs few digits, whatever the backend.
    pending: Option<Matrix<F64Ball>>,
    /// What those steps have added.
    fresh: [Magnitude; 2],
}

impl Errors {
    pub fn new(initial: [Magnitude; 2]) -> Self {
        Self { old: initial, pending: None, fresh: [Magnitude::ZERO; 2] }
    }

    pub fn advance(&mut self, matrix: &Matrix<DdBall>, dropped: [Magnitude; 2]) {
        let matrix: Matrix<F64Ball> = matrix.map(|column| column.map(|x| converted(&x, 53)));
        let Some(pending) = &mut self.pending else {
            (self.pending, self.fresh) = (Some(matrix), dropped);
            return;
        };
        self.fresh = image_bound(&matrix, self.fresh, dropped);
        *pending = pending.map(|column| image(&matrix, &column, 53));
    }

    pub fn scale(&mut self, exponent: i64) {
        let scaled = |column: [F64Ball; 2]| column.map(|x| x.mul_pow2(exponent));
        match &mut self.pending {
            Some(pending) => *pending = pending.map(scaled),
            None => self.old = self.old.map(|error| error.mul_pow2(exponent)),
        }
        self.fresh = self.fresh.map(|error| error.mul_pow2(exponent));
    }

    /// The errors at the point reached, from which later steps go on.
    pub fn settle(&mut self) -> [Magnitude; 2] {
        if let Some(pending) = self.pending.take() {
            self.old = image_bound(&pending, self.old, self.fresh);
        }
        self.old
    }
}

#[inline]
pub(super) fn image<B: BallField>(matrix: &Matrix<B>, [top, bottom]: &[B; 2], bits: u32) -> [B; 2] {
    [0, 1].map(|row| matrix[0][row].mul(top, bits).add(&matrix[1][row].mul(bottom, bits), bits))
}

/// |`matrix`| · `errors` + `added`.
fn image_bound(
    matrix: &Matrix<F64Ball>,
    errors: [Magnitude; 2],
    added: [Magnitude; 2],
) -> [Magnitude; 2] {
    [0, 1].map(|row| {
        let [first, second] = [0, 1].map(|k| matrix[k][row].abs_upper().mul_up_inlined(errors[k]));
        first.add_up_inlined(second).add_up_inlined(added[row])
    })
}
