//! Cuts the terms a_i·b_j of a product into tiles that fixed-point arithmetic can take.
//!
//! Inside a tile, the substitution x → 2^-slope·x brings the coefficients to similar sizes. Only
//! their heights matter here: 2^(h−1) ≤ m < 2^h for the bound m on a coefficient.

use std::ops::Range;

use crate::ball::Magnitude;

/// The height of a bound, or `None` for zero.
pub(super) type Height = Option<i64>;

/// A floor so low that nothing is dropped, and one so high that everything is. Both leave room
/// for sums of heights.
pub(super) const KEEP_ALL: i64 = -(1 << 60);
pub(super) const DROP_ALL: i64 = 1 << 60;

/// A tile with at most this many terms is not cut further, however uneven it is.
const SMALLEST_TILE: usize = 256;

pub(super) fn heights(bounds: &[Magnitude]) -> Vec<Height> {
    bounds.iter().map(|bound| (!bound.is_zero()).then(|| bound.parts().1 + 1)).collect()
}

/// The coefficients of one factor in a tile. The n-th is below 2^(top + slope·n), and is to be
/// rounded to a multiple of 2^(top + slope·n − width).
pub(super) struct Side {
    pub indices: Range<usize>,
    pub top: i64,
    pub width: i64,
}

impl Side {
    /// The exponent of the unit of the first coefficient.
    pub fn unit(&self) -> i64 {
        self.top - self.width
    }
}

pub(super) enum Tile {
    /// Rounding each part of each coefficient by less than its unit, toward zero, changes a term
    /// of degree k by at most 2^floor_k + 2^-relative_bits · m_i·m_j.
    Even { a: Side, b: Side, slope: i64 },
    /// Too uneven for common units: each term stands alone.
    Ragged { a: Range<usize>, b: Range<usize> },
}

/// Each term of a degree k below `floors.len()` lies in one tile, or is below 2^floor_k.
pub(super) struct Tiling<'a> {
    pub a: &'a [Height],
    pub b: &'a [Height],
    pub floors: &'a [i64],
    pub relative_bits: i64,
    /// The most that the two widths of an even tile add up to.
    pub budget: i64,
}

impl Tiling<'_> {
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        let mut pending = vec![(0..self.a.len(), 0..self.b.len())];
        std::iter::from_fn(move || {
            while let Some((a, b)) = pending.pop() {
                let Some((a, b, slope)) = self.level(a, b) else { continue };
                if a.width + b.width <= self.budget {
                    return Some(Tile::Even { a, b, slope });
                }
                let (a, b) = (a.indices, b.indices);
                if a.len().saturating_mul(b.len()) <= SMALLEST_TILE {
                    return Some(Tile::Ragged { a, b });
                } else if a.len() >= b.len() {
                    pending.extend(halves(a).map(|half| (half, b.clone())));
                } else {
                    pending.extend(halves(b).map(|half| (a.clone(), half)));
                }
            }
            None
        })
    }

    /// The slope and the widths for a rectangle of terms, or `None` if all are below the floor.
    ///
    /// A term is below 2^(floor + depth). Rounding a_i moves it by less than √2 units, and the
    /// term by less than √2·2^(floor + depth − width) and than √2·2^(spread + 1 − width)·m_i·m_j.
    /// Either width below makes one of these half of what [`Tile::Even`] allows.
    fn level(&self, a: Range<usize>, b: Range<usize>) -> Option<(Side, Side, i64)> {
        let degrees = self.floors.len();
        let a = trimmed(self.a, a.start..a.end.min(degrees.saturating_sub(b.start)))?;
        let b = trimmed(self.b, b.start..b.end.min(degrees - a.start))?;
        let rise = self.a[a.end - 1]? - self.a[a.start]? + self.b[b.end - 1]? - self.b[b.start]?;
        let run = a.len() + b.len() - 2;
        let slope = (rise as f64 / run.max(1) as f64).round() as i64;

        let (a_top, a_spread) = top_and_spread(&self.a[a.clone()], slope)?;
        let (b_top, b_spread) = top_and_spread(&self.b[b.clone()], slope)?;
        let floors = self.floors[a.start + b.start..].iter().take(run + 1);
        let depth = floors.zip(0..).map(|(floor, n)| a_top + b_top + slope * n - floor).max()?;
        let side = |indices, top, spread: i64| Side {
            indices,
            top,
            width: (depth + 2).min(spread + self.relative_bits + 3),
        };
        (depth > 0).then(|| (side(a, a_top, a_spread), side(b, b_top, b_spread), slope))
    }
}

fn halves(range: Range<usize>) -> [Range<usize>; 2] {
    let middle = range.start.midpoint(range.end);
    [range.start..middle, middle..range.end]
}

/// `range` without the zeros at its ends, or `None` if nothing is left.
fn trimmed(heights: &[Height], range: Range<usize>) -> Option<Range<usize>> {
    let first = range.clone().find(|&i| heights[i].is_some())?;
    Some(first..range.rev().find(|&i| heights[i].is_some())? + 1)
}

fn top_and_spread(heights: &[Height], slope: i64) -> Option<(i64, i64)> {
    let levelled = heights.iter().zip(0..).filter_map(|(&height, n)| Some(height? - slope * n));
    let top = levelled.clone().max()?;
    Some((top, top - levelled.min()?))
}
