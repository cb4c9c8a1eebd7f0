//! The eigenvalues of a Hermitian matrix, bounded by the residuals of its eigenvectors alone.

use super::{Eigenpairs, Residual, Share};
use crate::ball::float::{UNIT_ROUNDOFF, round_up, rounding_factor};
use crate::matrix::{Block, FLOOR, modulus_up, product_error};

/// Sums down one column x of X and the same column r of the residual.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// About Re x*r and x*x.
    inner: f64,
    length: f64,
    /// But for the rounding of the sums, bounds on the error of `inner` and on r*r.
    inner_error: f64,
    residual: f64,
}

/// A disc for each eigenvalue of a Hermitian `block`, which was scaled by 2^−`shift`. `None` unless
/// the guesses are real, ascend, and are proven to belong to different eigenvalues.
///
/// With ε = ‖Ax − λx‖/‖x‖, some eigenvalue lies within ε of λ. If those n intervals are disjoint, each
/// holds exactly one. The Rayleigh quotient ρ = λ + x*r/x*x lies in the interval too, and has no larger
/// a residual. If the other intervals are δ away, Temple's inequality puts the eigenvalue within ε²/δ of ρ.
pub(crate) fn hermitian_shares(
    block: &Block,
    pairs: &Eigenpairs,
    residual: &Residual,
    shift: i64,
) -> Option<Vec<Share>> {
    let (n, values) = (block.order(), &pairs.values);
    (block.is_hermitian() && values.iter().all(|z| z.im == 0.0)).then_some(())?;
    let mut columns = vec![Sums::default(); n];
    for i in 0..n {
        for (j, (sums, radius)) in columns.iter_mut().zip(residual.radii.row(i)).enumerate() {
            let (x, r) = (pairs.vectors.get(i, j), residual.centre.get(i, j));
            let size = r.l1_norm();
            sums.inner += x.re * r.re + x.im * r.im;
            sums.length += x.norm_sqr();
            // The rounding of x*r, and as much again for that of x*x and of their quotient.
            sums.inner_error += x.l1_norm() * (radius + 2.0 * product_error(n) * size);
            sums.residual += (size + radius) * (size + radius);
        }
    }
    columns.iter().all(|sums| sums.length >= 0.125).then_some(())?;
    let over_length =
        |sum: f64, sums: &Sums| (sum + FLOOR) / sums.length * rounding_factor(3 * n + 16);
    let squares: Vec<f64> = columns.iter().map(|sums| over_length(sums.residual, sums)).collect();
    let gap_below = |j: usize| match j {
        _ if j == 0 || j == n => f64::INFINITY,
        _ => {
            let distance = (values[j].re - values[j - 1].re) * (1.0 - 4.0 * UNIT_ROUNDOFF);
            distance - round_up(squares[j].sqrt() + squares[j - 1].sqrt())
        }
    };
    let share = |(j, sums): (usize, &Sums)| {
        let gap = Some(gap_below(j).min(gap_below(j + 1))).filter(|&gap| gap > 0.0)?;
        let correction = sums.inner / sums.length;
        let radius = round_up(over_length(sums.inner_error, sums) + squares[j] / gap);
        // Beside a near neighbour, the interval itself is the narrower.
        let plain = round_up(squares[j].sqrt() + modulus_up(correction.into()));
        Some(Share::simple(j, [values[j], correction.into()], radius.min(plain), shift).real())
    };
    columns.iter().enumerate().map(share).collect()
}
