//! The sums b_q = Σ a_m·h(m − Lq), with one q in each SIMD lane.

use std::f64::consts::SQRT_2;
use std::marker::PhantomData;

use fearless_simd::Level;
use fearless_simd::prelude::*;

use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, Magnitude};
use crate::kernels::Laurent;
use crate::kernels::lanes::{Hardware, Lanes, Parts};
use crate::kernels::simd_horner::scaled_parts;
use crate::runtime::parallel;

/// Sums whose terms stay in the cache; a multiple of [`VECTORS`] times the most lanes.
const TILE: usize = 256;

/// Vectors of sums that share each tap.
const VECTORS: usize = 4;

pub(super) struct Filter<B> {
    level: Level,
    /// The centres of the h(d) from d = −LT/2 on, and then the same times i.
    taps: [Vec<[Parts; 2]>; 2],
    /// L and T.
    stride: usize,
    nodes: usize,
    backend: PhantomData<B>,
}

impl<B: Hardware> Filter<B> {
    pub(super) fn new(level: Level, taps: &[ComplexBall<B>], stride: usize) -> Self {
        let plain: Vec<[Parts; 2]> = taps.iter().map(|tap| scaled_parts(tap, 0)).collect();
        let turned = plain.iter().map(|&[re, im]| [im.map(|part| -part), re]).collect();
        let nodes = taps.len() / stride;
        Self { level, taps: [plain, turned], stride, nodes, backend: PhantomData }
    }

    /// Apart from underflow, b_q errs by at most this times Σ |a_m||h(m − Lq)|.
    ///
    /// In its real part, and in its imaginary part, a product is rounded once, and then passes
    /// through at most T sums within one phase and 2L that join the phases.
    pub(super) fn relative_error(&self) -> Magnitude {
        let total = Magnitude::from_f64((1 + self.nodes + 2 * self.stride) as f64 * B::ROUNDOFF);
        total.div_up(Magnitude::ONE.sub_down(total)).times_up(SQRT_2)
    }

    /// The first q that has a term, and the real and imaginary parts of the sums from there on.
    pub(super) fn run(&self, laurent: &Laurent<B>) -> (i64, [Vec<B>; 2]) {
        let (stride, half) = (self.stride as i64, self.nodes as i64 / 2);
        let highest_power = laurent.lowest_power + laurent.re.len() as i64 - 1;
        let first = laurent.lowest_power.div_euclid(stride) + 1 - half;
        let count = (highest_power.div_euclid(stride) + half - first + 1) as usize;
        let tiles = parallel::map((0..count).step_by(TILE), |done| {
            let start = (first + done as i64 - half) * stride - laurent.lowest_power;
            dispatch!(self.level, simd => self.tile(simd, [laurent.re, laurent.im], start))
        });
        let side = |side: usize| {
            let sum = |q: usize| {
                let (sums, place) = (&tiles[q / TILE][side], q % TILE);
                B::from_parts([sums[place], sums[TILE + place]])
            };
            (0..count).map(sum).collect()
        };
        (first, [side(0), side(1)])
    }

    /// Sets `phase` to every L-th of the `terms` from `start` on: their high floats in its first
    /// half, and their low floats in its second half.
    #[inline(never)]
    fn gather(&self, terms: &[B], start: i64, phase: &mut [f64]) {
        let (high, low) = phase.split_at_mut(phase.len() / 2);
        for (place, (high, low)) in high.iter_mut().zip(low).enumerate() {
            let term = terms.get((start + (place * self.stride) as i64) as usize);
            [*high, *low] = term.map_or([0.0; 2], B::to_parts);
        }
    }

    /// A tile of sums, the first of which starts at term `start`. The real parts and the imaginary
    /// parts each come as all their high floats, and then all their low floats.
    #[inline(always)]
    fn tile<S: Simd>(&self, simd: S, sides: [&[B]; 2], start: i64) -> [[f64; 2 * TILE]; 2] {
        let (lanes, length) = (S::f64s::LEN, TILE + self.nodes);
        let (mut sums, mut phase) = ([[0.0; 2 * TILE]; 2], vec![0.0; 2 * length]);
        for (terms, taps) in sides.into_iter().zip(&self.taps).filter(|side| !side.0.is_empty()) {
            for t in 0..self.stride {
                self.gather(terms, start + t as i64, &mut phase);
                for first in (0..TILE).step_by(VECTORS * lanes) {
                    let mut partial = [[B::Lanes::<S>::splat(simd, [0.0; 2]); VECTORS]; 2];
                    for node in 0..self.nodes {
                        let [re, im] = taps[node * self.stride + t];
                        let (re, im) = (Lanes::splat(simd, re), Lanes::splat(simd, im));
                        let floats = &phase[first + node..][..length + VECTORS * lanes];
                        for vector in 0..VECTORS {
                            let term = B::Lanes::<S>::load(simd, &floats[vector * lanes..], length);
                            partial[0][vector] = term.mul_add(re, partial[0][vector]);
                            partial[1][vector] = term.mul_add(im, partial[1][vector]);
                        }
                    }
                    for (sums, partial) in sums.iter_mut().zip(partial) {
                        for (vector, partial) in partial.into_iter().enumerate() {
                            let sums = &mut sums[first + vector * lanes..];
                            B::Lanes::<S>::load(simd, sums, TILE).add(partial).store(sums, TILE);
                        }
                    }
                }
            }
        }
        sums
    }
}
