//! Sums over n sources at each of n targets in about n·log n steps, by local expansions in a tree.
//!
//! The targets are halved again and again. Each cell takes the sources that are far from it and
//! were not yet far from its parent, and sums them into one power series around its centre. A target
//! then meets each source once: in the series of a cell on its way down, or among the near ones of
//! its leaf.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};
use num_complex::Complex64;

use crate::ball::float::{UNIT_ROUNDOFF, pow2};
use crate::ball::simd::dispatch;
use crate::runtime::monitor::checkpoint;

/// A source is far from so many radii on.
const SEPARATION: f64 = 3.0;

/// At least a cell's radius over the distance of a far source from its centre, rounding included.
pub(crate) const RATIO: f64 = 0.34;

const LEAF_TARGETS: usize = 48;

/// Lanes add up so many sources before their sums are joined.
const BLOCK: usize = 512;
const LANES: usize = 8;

pub(crate) struct Cell {
    pub(crate) centre: Complex64,
    /// At least the distance of each of its targets from the centre.
    pub(crate) radius: f64,
    /// The sources that its series is to stand for.
    pub(crate) far: Vec<usize>,
}

pub(crate) struct Leaf {
    pub(crate) targets: Vec<usize>,
    /// The cells that hold it, itself included.
    pub(crate) path: Vec<usize>,
    /// The sources that none of them stands for.
    pub(crate) near: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Tree {
    pub(crate) cells: Vec<Cell>,
    pub(crate) leaves: Vec<Leaf>,
}

/// A target or a source, and the caller's index for it.
pub(crate) type Site = (Complex64, usize);

impl Tree {
    /// All sites lie within 2^±300. A source counts as far only if it would be after its `leeway`.
    pub(crate) fn new(mut targets: Vec<Site>, sources: &[Site], leeway: &[f64]) -> Self {
        let mut tree = Self::default();
        if !targets.is_empty() {
            tree.descend(&mut targets, sources, leeway, &mut Vec::new());
        }
        tree
    }

    fn descend(
        &mut self,
        targets: &mut [Site],
        sources: &[Site],
        leeway: &[f64],
        path: &mut Vec<usize>,
    ) {
        checkpoint(4 * (targets.len() + sources.len()));
        let span = |part: fn(&Site) -> f64| {
            let whole = (f64::INFINITY, f64::NEG_INFINITY);
            targets.iter().map(part).fold(whole, |(low, high), x| (low.min(x), high.max(x)))
        };
        let ((left, right), (bottom, top)) = (span(|site| site.0.re), span(|site| site.0.im));
        let centre = Complex64::new(left.midpoint(right), bottom.midpoint(top));
        // A squared distance is rounded four times, and its root twice more.
        let squared = targets.iter().map(|site| (site.0 - centre).norm_sqr()).fold(0.0, f64::max);
        let radius = (squared.sqrt() * (1.0 + 8.0 * UNIT_ROUNDOFF)).max(pow2(-400));

        let (mut far, mut near) = (Vec::new(), Vec::with_capacity(sources.len()));
        for &(place, index) in sources {
            let least = SEPARATION * radius + leeway.get(index).unwrap_or(&0.0);
            if (place - centre).norm_sqr() >= least * least {
                far.push(index);
            } else {
                near.push((place, index));
            }
        }
        path.push(self.cells.len());
        self.cells.push(Cell { centre, radius, far });
        if targets.len() <= LEAF_TARGETS {
            let indices = |sites: &[Site]| sites.iter().map(|site| site.1).collect();
            self.leaves.push(Leaf {
                targets: indices(targets),
                path: path.clone(),
                near: indices(&near),
            });
        } else {
            let key = |(z, _): &Site| if right - left > top - bottom { z.re } else { z.im };
            let half = targets.len() / 2;
            targets.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
            let (lower, upper) = targets.split_at_mut(half);
            self.descend(lower, &near, leeway, path);
            self.descend(upper, &near, leeway, path);
        }
        path.pop();
    }
}

impl Cell {
    /// The sums p_k = Σ w·u^k for k = 1 to `ORDERS`, over the far sources, where `source` gives the
    /// place x and the weight w of each, and u = radius/(x − centre). With z = centre + radius·t,
    ///
    /// ```text
    /// Σ w/(z − x) = −Σ p_k·t^(k−1)/radius,        Σ w·ln((z − x)/(centre − x)) = −Σ p_k·t^k/k.
    /// ```
    pub(crate) fn power_sums<const ORDERS: usize>(
        &self,
        source: impl Fn(usize) -> [Complex64; 2],
    ) -> [Complex64; ORDERS] {
        let mut sums = [Complex64::ZERO; ORDERS];
        let mut terms = Vec::with_capacity(self.far.len().min(BLOCK).div_ceil(LANES));
        for block in self.far.chunks(BLOCK) {
            terms.clear();
            terms.extend(block.chunks(LANES).map(|sources| {
                // A spare lane has no weight, and lies a radius away.
                let mut lanes = [[self.radius; LANES], [0.0; LANES], [0.0; LANES], [0.0; LANES]];
                for (lane, &index) in sources.iter().enumerate() {
                    let [place, weight] = source(index);
                    let offset = place - self.centre;
                    for (column, x) in
                        lanes.iter_mut().zip([offset.re, offset.im, weight.re, weight.im])
                    {
                        column[lane] = x;
                    }
                }
                lanes
            }));
            dispatch!(Level::new(), simd => add_powers(simd, &mut terms, self.radius, &mut sums));
        }
        sums
    }

    /// At least the additions that a term of [`Cell::power_sums`] goes through.
    pub(crate) fn additions(&self) -> usize {
        self.far.len().min(BLOCK).div_ceil(LANES) + LANES + self.far.len().div_ceil(BLOCK)
    }

    /// The t of a target, from its `offset` to the centre.
    pub(crate) fn scaled(&self, offset: Complex64) -> Complex64 {
        offset / self.radius
    }
}

/// Each of the `terms` is an offset and a weight. The offset becomes u, and the weight its product
/// with one power after the other.
#[inline(always)]
fn add_powers<S: Simd>(
    simd: S,
    terms: &mut [[[f64; LANES]; 4]],
    radius: f64,
    sums: &mut [Complex64],
) {
    let load = |lanes: &[f64; LANES]| f64x8::load_array_ref(simd, lanes);
    for [re, im, ..] in terms.iter_mut() {
        let (x, y) = (load(re), load(im));
        let scale = f64x8::splat(simd, radius) / (x * x + y * y);
        (x * scale).store_array(re);
        (-y * scale).store_array(im);
    }
    for sum in sums {
        let mut total = [f64x8::splat(simd, 0.0); 2];
        for [a, b, re, im] in terms.iter_mut() {
            let (a, b, x, y) = (load(a), load(b), load(re), load(im));
            let power = [x.mul_sub(a, y * b), x.mul_add(b, y * a)];
            total = [total[0] + power[0], total[1] + power[1]];
            power[0].store_array(re);
            power[1].store_array(im);
        }
        *sum += Complex64::new(total[0].reduce_sum(), total[1].reduce_sum());
    }
}

/// Σ terms_k·t^k, and its derivative.
pub(crate) fn series_at(terms: &[Complex64], t: Complex64) -> [Complex64; 2] {
    let step = |[value, slope]: [Complex64; 2], term| [value * t + term, slope * t + value];
    terms.iter().rfold([Complex64::ZERO; 2], step)
}
