//! The transform of [`fourier`](crate::kernels::fourier) on one band, depth first so that it stays
//! in the cache.
//!
//! Only what is multiplied is balanced. A limb so grows by at most R/2 on each level, and the sum of
//! two is within 31R for up to 2^30 sectors.

use fearless_simd::Level;

use super::super::MAX_BITS;
use super::super::convert::write_limbs;
use super::super::vector::{LIMB_BITS, Limb, Multiplier, Pair, Products, Shifted, balance};
use super::Band;
use crate::ball::simd::dispatch;
use crate::ball::{LimbBall, Magnitude};
use crate::kernels::UnitRoots;
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// Twiddle factors that are worth a task of their own.
const TASK_TWIDDLES: usize = 1024;

/// Between two looks at `stop`, a transform does about this many butterflies.
const BUTTERFLIES_PER_LOOK: usize = 1024;

/// The roots of unity of even index, as the limbs of a [`Multiplier`].
#[derive(Debug)]
pub(crate) struct Twiddles {
    /// For each, `length` limbs.
    limbs: Vec<[f64; 2]>,
    length: usize,
    /// At least the distance of each from its root of unity.
    pub(crate) radius: Magnitude,
}

impl Twiddles {
    /// They are made once for all rings.
    pub(crate) fn of(roots: &UnitRoots<LimbBall>) -> &Self {
        parallel::once(&roots.twiddles, || Self::new(roots))
    }

    /// Each part is cut towards zero, by less than a last place.
    fn new(roots: &UnitRoots<LimbBall>) -> Self {
        let (count, length) =
            (roots.count() / 2, roots.bits().min(MAX_BITS) as usize / LIMB_BITS as usize + 2);
        let unit = -LIMB_BITS * length as i64;
        let tasks = parallel::map((0..count).step_by(TASK_TWIDDLES), |first| {
            let (mut limbs, mut radius) = (Vec::new(), Magnitude::ZERO);
            for root in (first..count.min(first + TASK_TWIDDLES)).map(|node| roots.get(2 * node)) {
                let ((re, im, scale), start) = (root.parts(), limbs.len());
                limbs.resize(start + length, [0.0; 2]);
                for (side, part) in [re.float(), im.float()].into_iter().enumerate() {
                    write_limbs(part, unit - scale, length, |index, limb| {
                        limbs[start + index][side] = limb
                    });
                }
                radius = radius.max(root.radius());
            }
            (limbs, radius)
        });
        let radius = tasks.iter().map(|task| task.1).fold(Magnitude::ZERO, Ord::max);
        let radius = radius.add_up(Magnitude::pow2(unit + 1));
        Self { limbs: tasks.into_iter().flat_map(|task| task.0).collect(), length, radius }
    }

    /// Sets `z` to the top limbs of root 2·`node`, at most `length` of them. Those below are
    /// balanced, so that moves it by less than a last place.
    #[inline(always)]
    fn load(&self, node: usize, length: usize, z: &mut Vec<Pair>) {
        // The first two are 1 and i.
        let length = if node < 2 { 1 } else { length.min(self.length) };
        z.resize(length, Pair::default());
        for (to, from) in z.iter_mut().zip(&self.limbs[(node + 1) * self.length - length..]) {
            *to = [Limb::splat(from[0]), Limb::splat(from[1])];
        }
    }
}

/// Replaces the folded rows by the values at the roots of unity. Only those at the `wanted` roots,
/// a rising list, are finished; and none once `stop` is true.
pub(super) fn run(
    level: Level,
    band: &mut Band,
    twiddles: &Twiddles,
    wanted: Option<&[usize]>,
    stop: &(dyn Fn() -> bool + Sync),
) {
    let (length, rows) = (band.length, band.rows.len() / band.length);
    let (products, turned) = (Products::new(level), vec![Pair::default(); length]);
    let mut butterfly = Butterfly { products, twiddle: Vec::new(), turned };
    // Each block is the index of its node, and its number of rows.
    let (mut blocks, mut work) = (vec![(0, rows)], 0);
    while let Some((node, rows)) = blocks.pop() {
        let first = node * rows;
        let next_wanted = |all: &[usize]| all.get(all.partition_point(|&row| row < first)).copied();
        if wanted.is_some_and(|all| next_wanted(all).is_none_or(|row| row >= first + rows)) {
            continue;
        }
        let (low, high) =
            band.rows[first * length..][..rows * length].split_at_mut(rows / 2 * length);
        let piece = BUTTERFLIES_PER_LOOK * length;
        for (low, high) in low.chunks_mut(piece).zip(high.chunks_mut(piece)) {
            work += low.len();
            if work >= piece {
                checkpoint(std::mem::take(&mut work) * length);
                if stop() {
                    return;
                }
            }
            butterfly.run(twiddles, node, low, high);
        }
        if rows > 2 {
            blocks.extend([(2 * node + 1, rows / 2), (2 * node, rows / 2)]);
        }
    }
}

struct Butterfly {
    products: Products,
    twiddle: Vec<Pair>,
    turned: Vec<Pair>,
}

impl Butterfly {
    /// Each row of `low` and of `high` becomes low ± ω·high, for the twiddle factor ω of `node`.
    fn run(&mut self, twiddles: &Twiddles, node: usize, low: &mut [Pair], high: &mut [Pair]) {
        let (Self { products, twiddle, turned }, zero) = (self, &Shifted::ZERO);
        let length = turned.len();
        dispatch!(products.level, simd => {
            twiddles.load(node, length, twiddle);
            let z = Multiplier { limbs: twiddle, is_real: node == 0 };
            for (low, high) in low.chunks_exact_mut(length).zip(high.chunks_exact_mut(length)) {
                balance(simd, high);
                products.multiply_add(simd, high, z, (zero, 2), turned);
                for ((low, high), turned) in low.iter_mut().zip(high).zip(&*turned) {
                    for part in 0..2 {
                        let (a, b) = (low[part].load(simd), turned[part].load(simd));
                        low[part].set(a + b);
                        high[part].set(a - b);
                    }
                }
            }
        });
    }
}
