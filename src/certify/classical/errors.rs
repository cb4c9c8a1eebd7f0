//! How far the solution that the march carries is from the true one.
//!
//! The difference solves the same linear equation, so each step multiplies it by the matrix of
//! that step, and adds the radii that the step drops. Bounds that went through every step would
//! grow by a constant factor at each root, since absolute values forget that the pair turns. From
//! one root to the next, the matrix is triangular but for rounding, and its absolute values lose
//! nothing. So old errors wait for the product of all steps up to the next root.

use super::taylor::{Step, Taylor};
use crate::ball::{BallField, F64Ball, Magnitude};

/// The two columns of a matrix.
type Matrix = [[F64Ball; 2]; 2];

pub(super) struct Errors {
    /// The matrices need few digits, whatever the backend.
    taylor: Taylor<F64Ball>,
    /// The errors at the last root.
    old: [Magnitude; 2],
    /// The product of the steps since then.
    pending: Matrix,
    /// What those steps have added.
    fresh: [Magnitude; 2],
}

impl Errors {
    pub fn new(taylor: Taylor<F64Ball>, initial: [Magnitude; 2]) -> Self {
        Self { taylor, old: initial, pending: identity(), fresh: [Magnitude::ZERO; 2] }
    }

    pub fn advance(&mut self, step: Step, dropped: [Magnitude; 2]) {
        let matrix = self.taylor.carry(step, identity());
        self.fresh = image_bound(&matrix, self.fresh, dropped);
        self.pending = self.pending.map(|[top, bottom]| {
            [0, 1].map(|row| matrix[0][row].mul(&top, 53).add(&matrix[1][row].mul(&bottom, 53), 53))
        });
    }

    pub fn scale(&mut self, exponent: i64) {
        self.pending = self.pending.map(|column| column.map(|x| x.mul_pow2(exponent)));
        self.fresh = self.fresh.map(|error| error.mul_pow2(exponent));
    }

    /// The errors at the point reached, from which later steps go on.
    pub fn settle(&mut self) -> [Magnitude; 2] {
        self.old = image_bound(&self.pending, self.old, self.fresh);
        (self.pending, self.fresh) = (identity(), [Magnitude::ZERO; 2]);
        self.old
    }
}

fn identity() -> Matrix {
    [[1.0, 0.0], [0.0, 1.0]].map(|column| column.map(F64Ball::from_f64))
}

/// |`matrix`| · `errors` + `added`.
fn image_bound(matrix: &Matrix, errors: [Magnitude; 2], added: [Magnitude; 2]) -> [Magnitude; 2] {
    [0, 1].map(|row| {
        let [first, second] = [0, 1].map(|k| matrix[k][row].abs_upper().mul_up(errors[k]));
        first.add_up(second).add_up(added[row])
    })
}
