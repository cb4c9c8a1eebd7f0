//! The fast Fourier transform in ball arithmetic, with values in the order of
//! [`UnitRoots`](super::UnitRoots).
//!
//! A polynomial modulo x^n − ω_k splits into its remainders modulo x^(n/2) ∓ ω_2k, and so on down
//! to its values. The inverse joins them again.

use crate::ball::{BallField, ComplexBall};
use crate::runtime::parallel;

/// Entries that are worth a task of their own.
const TASK_ENTRIES: usize = 1024;

/// ω_k, from k.
pub(crate) type Roots<'a, B> = &'a (dyn Fn(usize) -> ComplexBall<B> + Sync);

/// Transforms `width` polynomials at once.
pub(crate) struct Transform<'a, B> {
    pub(crate) roots: Roots<'a, B>,
    pub(crate) width: usize,
    /// Once this is true, the transform leaves its entries in no meaningful state.
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
    pub(crate) bits: u32,
}

impl<B: BallField> Transform<'_, B> {
    /// Replaces K rows of coefficients by the rows of values at the K-th roots of unity.
    pub(crate) fn evaluate(&self, rows: &mut [ComplexBall<B>]) {
        self.split(rows, 0);
    }

    fn split(&self, rows: &mut [ComplexBall<B>], node: usize) {
        let half = rows.len() / 2;
        if half < self.width || (self.stop)() {
            return;
        }
        let (twiddle, (low, high)) = ((self.roots)(2 * node), rows.split_at_mut(half));
        if half < TASK_ENTRIES {
            self.butterflies(low, high, &twiddle);
            self.split(low, 2 * node);
            return self.split(high, 2 * node + 1);
        }
        let tasks = low.chunks_mut(TASK_ENTRIES).zip(high.chunks_mut(TASK_ENTRIES));
        parallel::for_each(tasks, |(low, high)| {
            if !(self.stop)() {
                self.butterflies(low, high, &twiddle);
            }
        });
        parallel::join(|| self.split(low, 2 * node), || self.split(high, 2 * node + 1));
    }

    fn butterflies(
        &self,
        low: &mut [ComplexBall<B>],
        high: &mut [ComplexBall<B>],
        twiddle: &ComplexBall<B>,
    ) {
        for (low, high) in low.iter_mut().zip(high) {
            if high.is_zero() {
                high.clone_from(low);
            } else {
                let turned = high.mul(twiddle, self.bits);
                (*low, *high) = (low.add(&turned, self.bits), low.sub(&turned, self.bits));
            }
        }
    }
}

/// The first `count` coefficients of the polynomial of degree below K with these K `values`.
pub(crate) fn interpolate<B: BallField>(
    mut values: Vec<ComplexBall<B>>,
    roots: Roots<B>,
    count: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let levels = values.len().ilog2();
    // Each block holds the remainders u ± ω·v modulo x^half ∓ ω, which give twice u + x^half·v.
    for half in (0..levels).map(|level| 1 << level) {
        for (node, block) in values.chunks_mut(2 * half).enumerate() {
            let inverse = (half < count).then(|| roots(2 * node).conj());
            let (low, high) = block.split_at_mut(half);
            for (power, (a, b)) in low.iter_mut().zip(high).enumerate().take(count) {
                let sum = a.add(b, bits);
                if let Some(inverse) = inverse.as_ref().filter(|_| half + power < count) {
                    *b = a.sub(b, bits).mul(inverse, bits);
                }
                *a = sum;
            }
        }
    }
    values.into_iter().take(count).map(|value| value.mul_pow2(-i64::from(levels))).collect()
}
