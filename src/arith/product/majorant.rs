//! Upper bounds on products of polynomials with non-negative coefficients: the radii of a product.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::tiling::{Height, KEEP_ALL, Side, Tile, Tiling, heights};
use crate::ball::float::{pow2, rounding_factor};
use crate::ball::{Dyadic, Magnitude};
use crate::exact::integer_product;
use crate::kernels::hull::{Vertex, upper_hull};

/// A bound is within about 2^-GUARD_BITS of the exact coefficient.
const GUARD_BITS: i64 = 7;

/// Keeps the integers of a tile, their products and their sums inside the range of `f64`.
const BUDGET: i64 = 960;

/// Floats beat a long integer product up to this many terms for each bit of a slot.
const TERMS_PER_BIT: usize = 16;

/// At least each of the first `length` coefficients of a·b, and exactly zero where that is.
pub(super) fn product(a: &[Magnitude], b: &[Magnitude], length: usize) -> Vec<Magnitude> {
    let (a_heights, b_heights) = (heights(a), heights(b));
    let terms = a.len().min(b.len());
    let mut floors = vec![KEEP_ALL; length];
    for (degree, height) in large_terms(&a_heights, &b_heights).filter(|term| term.0 < length) {
        floors[degree] = height - terms.bit_len() as i64 - GUARD_BITS;
    }
    // What the tiling drops.
    let dropped = |&floor: &i64| match floor {
        KEEP_ALL => Magnitude::ZERO,
        _ => Magnitude::from_f64(terms as f64).mul_pow2(floor),
    };
    let mut sums: Vec<_> = floors.iter().map(dropped).collect();

    let (relative_bits, budget) = (GUARD_BITS, BUDGET);
    let tiling = Tiling { a: &a_heights, b: &b_heights, floors: &floors, relative_bits, budget };
    for tile in tiling.tiles() {
        match tile {
            Tile::Even { a: left, b: right, slope } => {
                let (x, y) = (in_units(a, &left, slope), in_units(b, &right, slope));
                let bounds = convolve(&x, &y, (left.width + right.width) as usize);
                let sums = &mut sums[left.indices.start + right.indices.start..];
                for ((sum, bound), n) in sums.iter_mut().zip(bounds).zip(0..) {
                    *sum = sum.add_up(bound.mul_pow2(left.unit() + right.unit() + slope * n));
                }
            }
            Tile::Ragged { a: left, b: right } => {
                for i in left {
                    for (sum, j) in sums.iter_mut().skip(i + right.start).zip(right.clone()) {
                        *sum = sum.add_up(a[i].mul_up(b[j]));
                    }
                }
            }
        }
    }
    sums
}

/// The coefficients of a side as whole numbers of units, rounded up.
fn in_units(bounds: &[Magnitude], side: &Side, slope: i64) -> Vec<f64> {
    let scaled = |(bound, n): (&Magnitude, i64)| bound.mul_pow2(-side.unit() - slope * n);
    bounds[side.indices.clone()].iter().zip(0..).map(|x| scaled(x).to_f64_up().ceil()).collect()
}

/// Bounds the product of polynomials whose coefficients are whole numbers, with terms up to 2^width.
fn convolve(x: &[f64], y: &[f64], width: usize) -> Vec<Magnitude> {
    let (short, long) = if x.len() <= y.len() { (x, y) } else { (y, x) };
    if short.len() > TERMS_PER_BIT * width {
        let integer = |&x: &f64| {
            let x = Dyadic::from_scaled_f64(x, 0);
            x.mantissa() << x.exponent() as usize
        };
        let [x, y] = [x, y].map(|floats| floats.iter().map(integer).collect::<Vec<IBig>>());
        return integer_product(&x, &y)
            .into_iter()
            .map(|n| Dyadic::new(n, 0).abs_upper())
            .collect();
    }
    debug_assert!(long.iter().all(|&x| x <= pow2(BUDGET)));
    let mut sums = vec![0.0; x.len() + y.len() - 1];
    for (i, x) in short.iter().enumerate() {
        sums[i..].iter_mut().zip(long).for_each(|(sum, y)| *sum += x * y);
    }
    let factor = rounding_factor(short.len() + 1);
    sums.into_iter().map(|sum| Magnitude::from_f64(sum * factor)).collect()
}

/// For most degrees the height of one term, which is near the largest if the heights are near
/// their concave hulls: the path that takes the edges of both hulls, the steepest first.
fn large_terms(a: &[Height], b: &[Height]) -> impl Iterator<Item = (usize, i64)> {
    let ((mut i, a_slopes), (mut j, b_slopes)) = (hull_slopes(a), hull_slopes(b));
    let (mut a_slopes, mut b_slopes) =
        (a_slopes.into_iter().peekable(), b_slopes.into_iter().peekable());
    let start = (i, j);
    let steps = std::iter::from_fn(move || {
        match a_slopes.next_if(|slope| b_slopes.peek().is_none_or(|other| slope >= other)) {
            Some(_) => i += 1,
            None => j += b_slopes.next().map(|_| 1)?,
        }
        Some((i, j))
    });
    [start].into_iter().chain(steps).filter_map(|(i, j)| Some((i + j, a[i]? + b[j]?)))
}

/// Where the upper concave hull starts, and its slope over each step from there.
fn hull_slopes(heights: &[Height]) -> (usize, Vec<f64>) {
    let points = heights.iter().enumerate();
    let hull =
        upper_hull(points.filter_map(|(index, &height)| Some(Vertex { index, height: height? })));
    let edges = hull.array_windows().map(|[from, to]| {
        let run = to.index - from.index;
        vec![(to.height - from.height) as f64 / run as f64; run]
    });
    (hull.first().map_or(0, |first| first.index), edges.flatten().collect())
}
