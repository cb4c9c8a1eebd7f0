//! Values at the roots of unity, and sums over them, in the order of [`UnitRoots`].

use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall};
use crate::kernels::UnitRoots;

/// The roots of unity ω_k of an order that is a power of two. There ω_2k² = ω_k = ω_(2k+1)².
pub(super) struct Circle<B> {
    roots: Vec<ComplexBall<B>>,
    bits: u32,
}

impl<B: BallField> Circle<B> {
    pub fn new(count: usize, bits: u32) -> Self {
        let table = UnitRoots::new(count, bits);
        Self { roots: (0..count).map(|k| table.get(k)).collect(), bits }
    }

    pub fn roots(&self) -> &[ComplexBall<B>] {
        &self.roots
    }

    /// f(ω_k) for each k: a fold modulo x^n − 1, and an FFT.
    pub fn values(&self, f: &BallPolynomial<B>) -> Vec<ComplexBall<B>> {
        let mut values = vec![ComplexBall::zero(); self.roots.len()];
        for row in f.coefficients().chunks(values.len()) {
            values.iter_mut().zip(row).for_each(|(sum, x)| *sum = sum.add(x, self.bits));
        }
        self.reduce(&mut values, 0);
        values
    }

    /// Turns a remainder modulo x^n − ω_k into those modulo x^(n/2) ∓ ω_2k, and so on down.
    fn reduce(&self, remainder: &mut [ComplexBall<B>], k: usize) {
        if remainder.len() == 1 {
            return;
        }
        let (low, high) = remainder.split_at_mut(remainder.len() / 2);
        for (low, high) in low.iter_mut().zip(high.iter_mut()) {
            if high.is_zero() {
                high.clone_from(low);
            } else {
                let turned = high.mul(&self.roots[2 * k], self.bits);
                (*low, *high) = (low.add(&turned, self.bits), low.sub(&turned, self.bits));
            }
        }
        self.reduce(low, 2 * k);
        self.reduce(high, 2 * k + 1);
    }

    /// The mean of weight_k · ω_k^h over k, for each h below `count`.
    pub fn moments(&self, weights: &[ComplexBall<B>], count: usize) -> Vec<ComplexBall<B>> {
        if count == 0 || weights.len() == 1 {
            return vec![weights[0].clone(); count];
        }
        let (pairs, bits) = (weights.as_chunks::<2>().0, self.bits);
        let sums: Vec<_> = pairs.iter().map(|[x, y]| x.add(y, bits)).collect();
        let even = self.moments(&sums, count.div_ceil(2));
        let odd = if count == 1 {
            Vec::new()
        } else {
            let turned = pairs.iter().zip(self.roots.iter().step_by(2));
            let differences: Vec<_> =
                turned.map(|([x, y], root)| x.sub(y, bits).mul(root, bits)).collect();
            self.moments(&differences, count / 2)
        };
        (0..count).map(|h| [&even, &odd][h % 2][h / 2].clone().mul_pow2(-1)).collect()
    }
}
