//! Values at the roots of unity, and sums over them, in the order of [`UnitRoots`].

use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall};
use crate::kernels::UnitRoots;
use crate::kernels::fourier::{Transform, interpolate};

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
        let roots = &|k: usize| self.roots[k].clone();
        Transform { roots, width: 1, stop: &|| false, bits: self.bits }.evaluate(&mut values);
        values
    }

    /// The mean of weight_k · ω_k^h over k, for each h below `count`. With ω_k^-h in its place, that
    /// would be coefficient h of the polynomial that has the weights as its values.
    pub fn moments(&self, weights: &[ComplexBall<B>], count: usize) -> Vec<ComplexBall<B>> {
        let conjugates = |k: usize| self.roots[k].conj();
        let period = interpolate(weights.to_vec(), &conjugates, count, self.bits);
        period.into_iter().cycle().take(count).collect()
    }
}
