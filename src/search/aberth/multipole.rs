//! Aberth's sums Σ 1/(z − x_j) in about log n steps each, by a tree of multipole expansions.

use num_complex::Complex64;

const LEAF_POINTS: usize = 24;

/// An expansion is used from twice its radius on, so it errs by about 2^-ORDERS. That error
/// enters Aberth's step only at the second order.
const ORDERS: usize = 9;

/// The points `range`, which lie within `radius` of `centre`.
struct Node {
    range: std::ops::Range<usize>,
    centre: Complex64,
    radius: f64,
    /// Σ ((x − centre)/radius)^k.
    moments: [Complex64; ORDERS],
    /// The index of the first node after this one and those below it.
    after: usize,
}

pub(super) struct Tree {
    points: Vec<Complex64>,
    nodes: Vec<Node>,
}

/// What the other points do to one of them.
pub(super) struct Field {
    /// About Σ 1/(z − x) over the points x other than z.
    pub(super) repulsion: Complex64,
    /// About the step from z to the nearest of them.
    pub(super) to_nearest: Complex64,
}

impl Tree {
    pub(super) fn new(points: &[Complex64]) -> Self {
        let mut tree = Self { points: points.to_vec(), nodes: Vec::new() };
        tree.add_node(0..points.len());
        tree
    }

    /// A single leaf, which is quicker to build than to search.
    pub(super) fn flat(points: &[Complex64]) -> Self {
        let (centre, moments) = (Complex64::ZERO, [Complex64::ZERO; ORDERS]);
        let leaf =
            Node { range: 0..points.len(), centre, radius: f64::INFINITY, moments, after: 1 };
        Self { points: points.to_vec(), nodes: vec![leaf] }
    }

    fn add_node(&mut self, range: std::ops::Range<usize>) {
        let points = &mut self.points[range.clone()];
        let span = |part: fn(&Complex64) -> f64| {
            let whole = (f64::INFINITY, f64::NEG_INFINITY);
            points.iter().map(part).fold(whole, |(low, high), x| (low.min(x), high.max(x)))
        };
        let ((left, right), (bottom, top)) = (span(|z| z.re), span(|z| z.im));
        let centre = Complex64::new(left.midpoint(right), bottom.midpoint(top));
        let radius = ((right - left).hypot(top - bottom) / 2.0).max(f64::MIN_POSITIVE);
        let mut moments = [Complex64::ZERO; ORDERS];
        for offset in points.iter().map(|point| (point - centre) * radius.recip()) {
            moments.iter_mut().fold(Complex64::ONE, |power, moment| {
                *moment += power;
                power * offset
            });
        }
        let (index, half) = (self.nodes.len(), points.len() / 2);
        self.nodes.push(Node { range: range.clone(), centre, radius, moments, after: 0 });
        if points.len() > LEAF_POINTS {
            let key = |z: &Complex64| if right - left > top - bottom { z.re } else { z.im };
            points.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
            self.add_node(range.start..range.start + half);
            self.add_node(range.start + half..range.end);
        }
        self.nodes[index].after = self.nodes.len();
    }

    pub(super) fn field_at(&self, z: Complex64) -> Field {
        let (mut repulsion, mut nearest) = (Complex64::ZERO, (f64::INFINITY, z));
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            let offset = z - node.centre;
            let is_far = offset.norm_sqr() > 4.0 * node.radius * node.radius;
            if is_far {
                let inverse = offset.inv();
                let ratio = inverse * node.radius;
                repulsion +=
                    node.moments.iter().rfold(Complex64::ZERO, |sum, m| sum * ratio + m) * inverse;
            } else if node.after == index + 1 {
                for offset in self.points[node.range.clone()].iter().map(|point| z - point) {
                    let norm = offset.norm_sqr();
                    if norm > 0.0 {
                        repulsion += offset.conj() * norm.recip();
                        nearest = if norm < nearest.0 { (norm, -offset) } else { nearest };
                    }
                }
            }
            index = if is_far { node.after } else { index + 1 };
        }
        Field { repulsion, to_nearest: nearest.1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_direct_sum() {
        let spiral = |k: i32| Complex64::from_polar(1.003f64.powi(k), 0.37 * f64::from(k));
        let points: Vec<Complex64> = (0..3000).map(spiral).collect();
        let tree = Tree::new(&points);
        for &z in points.iter().step_by(97) {
            let terms = points.iter().filter(|&&x| x != z).map(|x| (z - x).inv());
            let size: f64 = terms.clone().map(Complex64::norm).sum();
            let error = (tree.field_at(z).repulsion - terms.sum::<Complex64>()).norm();
            // The tail of a point's series is below 2^-ORDERS of its term.
            assert!(error <= size / f64::from(1 << ORDERS), "{error} of {size} at {z}");
        }
    }
}
