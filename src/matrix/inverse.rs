//! An approximate inverse, with a proof that the exact one exists and a bound on their difference.

use num_complex::Complex64;

use super::{Conjugates, Floats, each_line, modulus_up, product_error, sum_up};
use crate::ball::float::{pow2, round_up};
use crate::runtime::monitor::checkpoint;

/// The columns that are eliminated together, so that most of the work is in products of matrices.
const PANEL: usize = 32;

/// An inverse with a larger entry is of no use, and could make a bound overflow.
const LARGEST_ENTRY: f64 = pow2(150);

/// A matrix Y for which G = I − YW has a maximum norm below 1, for every W in a set. So each W is
/// invertible.
pub(crate) struct Inverse {
    matrix: Floats,
    moduli: Floats,
    /// For each row of G, at least the sum of its moduli.
    defects: Vec<f64>,
    /// At least 1 / (1 − ‖G‖).
    growth: f64,
}

impl Inverse {
    /// Checks the `guess` for all W whose row k differs from that of `centre` by at most `errors[k]`
    /// in the sum of its moduli. No entry of `centre` is above 2¹⁰⁰.
    ///
    /// G is I − fl(Y·centre), plus the rounding of that product, plus Y times the difference.
    pub(crate) fn checked(guess: Floats, centre: &Floats, errors: &[f64]) -> Option<Self> {
        guess.is_within(LARGEST_ENTRY).then_some(())?;
        let (n, product, moduli) = (centre.rows, guess.product(centre), guess.moduli());
        let rows = centre.row_sums().into_iter().zip(errors);
        let slack: Vec<f64> = rows.map(|(sum, error)| product_error(n) * sum + error).collect();
        let defect = |i: usize| {
            let seen = (0..n).map(|j| modulus_up(product.get(i, j) - f64::from(i == j)));
            let hidden = moduli.row(i).iter().zip(&slack).map(|(y, slack)| y * slack);
            round_up(sum_up(seen) + sum_up(hidden))
        };
        let defects = each_line((n, n), defect);
        defects.iter().all(|&defect| defect < 1.0).then_some(())?;
        let growth = round_up(1.0 / (1.0 - defects.iter().copied().fold(0.0, f64::max)));
        Some(Self { matrix: guess, moduli, defects, growth })
    }

    /// At least the maximum norm of W⁻¹ = (I − G)⁻¹Y.
    pub(crate) fn norm(&self) -> f64 {
        round_up(self.moduli.row_sums().into_iter().fold(0.0, f64::max) * self.growth)
    }

    /// Centres and radii that hold E = W⁻¹R, for all R within `radii` of `centre`.
    ///
    /// E = YR + GE. So no entry of column j of E is above mⱼ, the largest of that column of |YR| over
    /// 1 − ‖G‖, and the entry in row i differs from that of YR by at most defectᵢ·mⱼ.
    pub(crate) fn solve(&self, centre: &Floats, mut radii: Floats) -> (Floats, Floats) {
        let rounding = product_error(centre.rows);
        radii
            .update_real(|i, j, radius| round_up(radius + rounding * modulus_up(centre.get(i, j))));
        let (solution, mut radii) = (self.matrix.product(centre), self.moduli.product_up(&radii));
        let largest = each_line((centre.columns, centre.rows), |j| {
            let sizes = (0..centre.rows).map(|i| modulus_up(solution.get(i, j)) + radii.row(i)[j]);
            sizes.fold(0.0, f64::max)
        });
        radii.update_real(|i, j, radius| {
            round_up(radius + self.defects[i] * largest[j] * self.growth)
        });
        (solution, radii)
    }
}

impl Floats {
    /// About the inverse, by Gauss–Jordan elimination. It is not finite if a pivot is zero.
    pub(crate) fn approximate_inverse(&self) -> Self {
        if let Some(columns) = Conjugates::of_columns(self).filter(|_| self.is_complex()) {
            return self.folded_inverse(&columns);
        }
        // Elimination leaves a small residual on one side, and the adjoint puts it on the left.
        let (mut matrix, n) = (self.adjoint(), self.rows);
        let mut pivots = Vec::with_capacity(n);
        for start in (0..n).step_by(PANEL) {
            let (width, is_complex) = (PANEL.min(n - start), matrix.is_complex());
            let mut panel = Self::from_fn((width, n), is_complex, |j, i| matrix.get(i, start + j));
            for k in start..start + width {
                let pivot = panel.eliminate(k - start, k);
                for part in [&mut matrix.re, &mut matrix.im].into_iter().filter(|x| !x.is_empty()) {
                    (0..n).for_each(|j| part.swap(k * n + j, pivot * n + j));
                }
                pivots.push(pivot);
            }
            let pivot_rows = Self::from_fn((width, n), is_complex, |i, j| matrix.get(start + i, j));
            for part in [&mut matrix.re, &mut matrix.im].into_iter().filter(|x| !x.is_empty()) {
                part[start * n..][..width * n].fill(0.0);
            }
            let panel = Self::from_fn((n, width), is_complex, |i, j| panel.get(j, i));
            matrix.add_product(&panel, &pivot_rows);
            for i in 0..n {
                (0..width).for_each(|j| matrix.set(i, start + j, panel.get(i, j)));
            }
        }
        let mut sources: Vec<usize> = (0..n).collect();
        pivots.into_iter().enumerate().rev().for_each(|(k, pivot)| sources.swap(k, pivot));
        Self::from_fn((n, n), matrix.is_complex(), |i, j| matrix.get(j, sources[i]).conj())
    }

    /// One step on a panel whose columns are stored as rows: eliminates with its column `own`, whose
    /// diagonal entry is at `k`. Returns the place that was exchanged with `k`.
    fn eliminate(&mut self, own: usize, k: usize) -> usize {
        let n = self.columns;
        checkpoint(2 * self.re.len());
        let size = |i: usize| self.get(own, i).l1_norm();
        let pivot = (k..n).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(k);
        for j in 0..self.rows {
            let (upper, lower) = (self.get(j, k), self.get(j, pivot));
            self.set(j, k, lower);
            self.set(j, pivot, upper);
        }
        let scale = self.get(own, k).finv();
        let multiplier = |_, i| if i == k { scale } else { -self.get(own, i) * scale };
        let multipliers = Self::from_fn((1, n), self.is_complex(), multiplier);
        (0..n).for_each(|i| self.set(own, i, f64::from(i == k).into()));
        for j in 0..self.rows {
            let factor = self.get(j, k);
            self.set(j, k, Complex64::ZERO);
            self.add_row(j, factor, &multipliers, 0);
        }
        pivot
    }
}
