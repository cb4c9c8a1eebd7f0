//! From values at the roots of unity to coefficients.

use crate::ball::{BallField, ComplexBall};
use crate::kernels::UnitRoots;

/// Replaces the values of a polynomial of degree below K at all K `roots`, in their order, by its
/// coefficients.
pub(crate) fn interpolate_at_unit_roots<B: BallField>(
    values: &mut [ComplexBall<B>],
    roots: &UnitRoots<B>,
    bits: u32,
) {
    // Each block holds the remainders u ± w·v modulo x^half ∓ w, which give u + x^half·v.
    for half in (0..values.len().ilog2()).map(|level| 1 << level) {
        for (node, block) in values.chunks_mut(2 * half).enumerate() {
            let inverse = roots.get(2 * node).conj();
            let (low, high) = block.split_at_mut(half);
            for (a, b) in low.iter_mut().zip(high) {
                (*a, *b) = (a.add(b, bits), a.sub(b, bits).mul(&inverse, bits));
            }
        }
    }
    let levels = i64::from(values.len().ilog2());
    values.iter_mut().for_each(|value| *value = value.clone().mul_pow2(-levels));
}
