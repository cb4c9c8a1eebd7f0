//! Enclosures of the roots of unity, in the order in which the FFT meets them.

use std::sync::OnceLock;

use super::limbs::Twiddles;
use crate::ball::{BallField, ComplexBall, DdBall, DyadicBall, Magnitude};

/// The K-th roots of unity. Root k is exp(2πi·v(k)), where v mirrors the bits of k in the binary
/// point: 0, 1/2, 1/4, 3/4, 1/8, … So one table serves every smaller power of two too.
#[derive(Debug)]
pub struct UnitRoots<B> {
    // v is additive over the bits of k, so root k is a product of one entry from each.
    low: Vec<ComplexBall<B>>,
    high: Vec<ComplexBall<B>>,
    bits: u32,
    /// The form that the kernel in limbs reads, made when it first asks.
    pub(super) twiddles: OnceLock<Twiddles>,
}

impl<B: BallField> UnitRoots<B> {
    /// `count` is a power of two.
    pub(crate) fn new(count: usize, bits: u32) -> Self {
        if bits <= 64 {
            Self::rounded_from::<DdBall>(count, bits)
        } else {
            Self::rounded_from::<DyadicBall>(count, bits)
        }
    }

    fn rounded_from<Fine: BallField>(count: usize, bits: u32) -> Self {
        let [low, high] = fine_tables::<Fine>(count, bits + 32);
        let rounded =
            |table: &[ComplexBall<Fine>]| table.iter().map(|root| root.convert(bits)).collect();
        Self { low: rounded(&low), high: rounded(&high), bits, twiddles: OnceLock::new() }
    }

    /// K.
    pub(super) fn count(&self) -> usize {
        self.low.len() * self.high.len()
    }

    pub(super) fn bits(&self) -> u32 {
        self.bits
    }

    /// A ball that holds root `index`, which is below K.
    #[inline]
    pub fn get(&self, index: usize) -> ComplexBall<B> {
        let (high, low) = self.factors(index);
        if index < self.low.len() { low.clone() } else { high.mul(low, self.bits) }
    }

    /// Two balls whose product holds root `index`.
    #[inline]
    pub(super) fn factors(&self, index: usize) -> (&ComplexBall<B>, &ComplexBall<B>) {
        (
            &self.high[index >> self.low.len().trailing_zeros()],
            &self.low[index & (self.low.len() - 1)],
        )
    }

    /// The largest radius among [`UnitRoots::factors`].
    pub(super) fn factor_radius(&self) -> Magnitude {
        self.low.iter().chain(&self.high).map(ComplexBall::radius).fold(Magnitude::ZERO, Ord::max)
    }
}

impl UnitRoots<()> {
    /// v(index): the angle of a root in whole turns.
    #[inline]
    pub(crate) fn turns(index: usize) -> f64 {
        f64::from((index as u32).reverse_bits()) / 2f64.powi(32)
    }

    /// The root among `count` that is nearest to an angle in whole turns.
    pub(crate) fn nearest(turns: f64, count: usize) -> usize {
        let position = (turns * count as f64).round() as i64 as usize & (count - 1);
        position.reverse_bits() >> (usize::BITS - count.ilog2())
    }

    /// The index of the conjugate: the mirror image of `index` between two powers of two.
    #[inline]
    pub(crate) fn conjugate(index: usize) -> usize {
        index.checked_ilog2().map_or(0, |level| index ^ ((1 << level) - 1))
    }
}

/// The two tables of [`UnitRoots`] for `count` roots, before they are rounded.
fn fine_tables<Fine: BallField>(count: usize, bits: u32) -> [Vec<ComplexBall<Fine>>; 2] {
    let levels = count.ilog2() as usize;
    let primitive = primitive_roots::<Fine>(levels, bits);
    let table = |factors: &[ComplexBall<Fine>]| {
        let mut products = vec![ComplexBall::<Fine>::one()];
        for factor in factors {
            for index in 0..products.len() {
                products.push(products[index].mul(factor, bits));
            }
        }
        products
    };
    let (low, high) = primitive[..levels].split_at(levels.div_ceil(2));
    [table(low), table(high)]
}

/// −1, i, and then exp(2πi/8), exp(2πi/16), … by cos(θ/2) = √((1 + cos θ)/2) and
/// sin(θ/2) = sin θ / (2 cos(θ/2)).
fn primitive_roots<B: BallField>(count: usize, bits: u32) -> Vec<ComplexBall<B>> {
    let one = B::from_f64(1.0);
    let halved = std::iter::successors(Some((B::zero(), one.clone())), |(cos, sin)| {
        let half_cos = one.add(cos, bits).mul_pow2(-1).sqrt(bits);
        let half_sin = sin.div(&half_cos, bits).mul_pow2(-1);
        Some((half_cos, half_sin))
    });
    let halved = halved.take(count).map(|(cos, sin)| ComplexBall::new(cos, sin));
    std::iter::once(ComplexBall::from_f64(-1.0)).chain(halved).collect()
}
