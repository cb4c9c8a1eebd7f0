//! Aberth's sums Σ 1/(z − x_j), for many points at once.

use num_complex::Complex64;

use crate::kernels::multipole::{Cell, Leaf, Site, Tree, series_at};
use crate::runtime::parallel;

/// The error of the far sums is 3^-ORDERS. It affects Aberth's step only at second order.
pub(super) const ORDERS: usize = 7;

/// Cells or leaves that are worth a task of their own.
pub(super) const TASK_CELLS: usize = 8;

/// The influence of all other points on one point.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    /// About Σ 1/(z − x) over the points x other than z.
    pub(super) repulsion: Complex64,
    /// About the step from z to the nearest of them.
    pub(super) to_nearest: Complex64,
}

/// The field at each of the `points` that is `wanted`, in that order.
pub(super) fn fields(points: &[Complex64], wanted: &[usize]) -> Vec<Field> {
    let sources: Vec<Site> = points.iter().copied().zip(0..).collect();
    let targets = wanted.iter().map(|&index| points[index]).zip(0..).collect();
    let Tree { cells, leaves } = Tree::new(targets, &sources, &[]);
    let series = |cell: &Cell| cell.power_sums::<ORDERS>(|index| [points[index], Complex64::ONE]);
    let series = parallel::tabulate(cells.len(), TASK_CELLS, |index| series(&cells[index]));

    let in_leaf = |Leaf { targets, path, near }: &Leaf| -> Vec<Field> {
        let near: Vec<Complex64> = near.iter().map(|&index| points[index]).collect();
        let field = |&target: &usize| {
            let z = points[wanted[target]];
            let far = |&index: &usize| {
                let cell = &cells[index];
                series_at(&series[index], cell.scaled(z - cell.centre))[0] / -cell.radius
            };
            let (mut repulsion, mut nearest) = (path.iter().map(far).sum(), (f64::INFINITY, z));
            for offset in near.iter().map(|point| z - point) {
                let norm = offset.norm_sqr();
                if norm > 0.0 {
                    repulsion += offset.conj() * norm.recip();
                    nearest = if norm < nearest.0 { (norm, -offset) } else { nearest };
                }
            }
            Field { repulsion, to_nearest: nearest.1 }
        };
        targets.iter().map(field).collect()
    };
    let mut fields = vec![Field::default(); wanted.len()];
    let found = parallel::tabulate(leaves.len(), TASK_CELLS, |index| in_leaf(&leaves[index]));
    for (&target, field) in leaves.iter().flat_map(|leaf| &leaf.targets).zip(found.concat()) {
        fields[target] = field;
    }
    fields
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::multipole::RATIO;

    #[test]
    fn agrees_with_the_direct_sum() {
        let spiral = |k: i32| Complex64::from_polar(1.003f64.powi(k), 0.37 * f64::from(k));
        let points: Vec<Complex64> = (0..3000).map(spiral).collect();
        let wanted: Vec<usize> = (0..3000).step_by(7).collect();
        for (&index, field) in wanted.iter().zip(fields(&points, &wanted)) {
            let z = points[index];
            let terms = points.iter().filter(|&&x| x != z).map(|x| (z - x).inv());
            let size: f64 = terms.clone().map(Complex64::norm).sum();
            let error = (field.repulsion - terms.sum::<Complex64>()).norm();
            // The tail of a point's series is at most this share of its term.
            assert!(error <= size * RATIO.powi(ORDERS as i32), "{error} of {size} at {z}");
        }
    }
}
