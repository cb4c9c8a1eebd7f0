//! The upper convex hull, of which every Newton polygon is made.

/// A point of a polygon: a power, and the height of its coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Vertex {
    pub(crate) index: usize,
    pub(crate) height: i64,
}

/// The corners of the least concave function above `points`, which rise by index. It is exact.
pub(crate) fn upper_hull(points: impl IntoIterator<Item = Vertex>) -> Vec<Vertex> {
    let mut hull = Vec::new();
    for next in points {
        while let [.., before, last] = hull[..]
            && !turns_down(before, last, next)
        {
            hull.pop();
        }
        hull.push(next);
    }
    hull
}

#[inline]
fn turns_down(a: Vertex, b: Vertex, c: Vertex) -> bool {
    let rise = |from: Vertex, to: Vertex| i128::from(to.height) - i128::from(from.height);
    rise(a, b) * (c.index - b.index) as i128 > rise(b, c) * (b.index - a.index) as i128
}
