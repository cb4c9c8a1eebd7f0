//! The eigenvalues of a symmetric tridiagonal matrix T, by the signs of its Sturm sequence.
//!
//! The pivots of T − xI are q₀ = a₀ − x and qᵢ = aᵢ − x − pᵢ/qᵢ₋₁, where pᵢ is the square of the entry
//! beside the diagonal. By Sylvester's law, as many are negative as eigenvalues lie below x. Computed
//! pivots have the signs of the exact ones of a matrix near T, and by Weyl's inequality each eigenvalue
//! of that is as near to the same one of T.

use std::ops::Range;

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::{Eigenvalue, Share};
use crate::ball::float::{UNIT_ROUNDOFF, pow2, round_up};
use crate::ball::simd::dispatch;
use crate::ball::{BallField, DdBall, Disc, Dyadic, DyadicBall, F64Ball, Magnitude};
use crate::matrix::Block;
use crate::number::Number;
use crate::runtime::monitor::checkpoint;

/// A smaller pivot is replaced by the negative of this, so that no quotient overflows.
const LEAST_PIVOT: f64 = pow2(-500);

/// Independent sequences run side by side in this many vectors, to hide the latency of division.
const VECTORS: usize = 4;

/// With entries of at most 1, all eigenvalues lie strictly between this and its negative.
const BOUND: f64 = 4.0;

/// T · 2^−shift, which has entries of at most 1, in doubles.
pub(crate) struct Sturm {
    /// aᵢ and pᵢ, with p₀ = 0.
    steps: Vec<[f64; 2]>,
    shift: i64,
    /// Every count is exact for a matrix that is at most this far from the scaled T in norm.
    error: f64,
}

/// The eigenvalues with these indices, counted from the lowest, lie between `low` and `high` but for
/// the error of the counts.
#[derive(Clone)]
pub(crate) struct Bracket {
    low: f64,
    high: f64,
    indices: Range<usize>,
}

impl Bracket {
    pub(crate) fn width(&self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn count(&self) -> usize {
        self.indices.len()
    }
}

/// aᵢ and pᵢ of the matrix times 2^−`shift`.
fn scaled_steps<B: BallField>(block: &Block, shift: i64, bits: u32) -> Option<Vec<[B; 2]>> {
    let scaled = |x: &Number, shift: i64| {
        checkpoint(256);
        let disc = x.enclose::<B>(bits).mul_pow2(-shift).to_disc();
        B::enclose(&disc.centre.re, bits).widen(disc.radius)
    };
    let couplings = std::iter::once(&Number::ZERO).chain(block.couplings()?);
    let step = |(a, p): (Number, &Number)| [scaled(&a, shift), scaled(p, 2 * shift)];
    Some(block.diagonal().zip(couplings).map(step).collect())
}

impl Sturm {
    /// `None` unless the block has [couplings](Block::couplings), and bounded entries.
    ///
    /// Dividing each computed pivot by the factors that its two subtractions bring leaves the exact
    /// recurrence with four roundings on each pᵢ (Kahan 1966). That moves its root by little more than
    /// 2u of itself. Replacing a pivot, and underflow, move aᵢ by less than three times the least pivot.
    pub(crate) fn new(block: &Block) -> Option<Self> {
        let size = |x: &Number| x.enclose::<F64Ball>(53).abs_upper();
        let beside = block.couplings()?.iter().map(|p| size(p).sqrt_up());
        let largest = block.diagonal().map(|a| size(&a)).chain(beside).max()?;
        let shift = Some(largest).filter(|x| x.is_finite() && !x.is_zero())?.parts().1 + 1;
        let (mut steps, mut on_diagonal, mut off_diagonal) = (Vec::new(), 0.0f64, 0.0f64);
        for [a, p] in scaled_steps::<F64Ball>(block, shift, 53)? {
            let (square, radius) = (p.to_f64().max(0.0), p.radius().to_f64_up());
            // |√p − √q| is at most √|p − q|, and at most |p − q|/√q.
            let uncertainty = radius.sqrt().min(radius / square.sqrt());
            off_diagonal = off_diagonal.max(uncertainty + 2.5 * UNIT_ROUNDOFF * square.sqrt());
            on_diagonal = on_diagonal.max(a.radius().to_f64_up());
            steps.push([a.to_f64(), square]);
        }
        let error = round_up(on_diagonal + 2.0 * off_diagonal + 3.0 * LEAST_PIVOT);
        Some(Self { steps, shift, error })
    }

    /// How far the counts may be off, for the scaled matrix.
    pub(crate) fn error(&self) -> f64 {
        self.error
    }

    /// The matrix is scaled by 2 to the negative of this.
    pub(crate) fn shift(&self) -> i64 {
        self.shift
    }

    pub(crate) fn whole(&self) -> Bracket {
        Bracket { low: -BOUND, high: BOUND, indices: 0..self.steps.len() }
    }

    /// The halves of the `brackets` that hold an eigenvalue, in order.
    pub(crate) fn halves(&self, brackets: &[Bracket]) -> Vec<Bracket> {
        let middles: Vec<f64> = brackets.iter().map(|x| 0.5 * (x.low + x.high)).collect();
        let counts = dispatch!(Level::new(), simd => self.counts(simd, &middles));
        let mut halves = Vec::with_capacity(2 * brackets.len());
        for ((Bracket { low, high, indices }, middle), count) in
            brackets.iter().zip(middles).zip(counts)
        {
            let cut = (count as usize).clamp(indices.start, indices.end);
            halves.push(Bracket { low: *low, high: middle, indices: indices.start..cut });
            halves.push(Bracket { low: middle, high: *high, indices: cut..indices.end });
        }
        halves.retain(|half| half.count() > 0);
        halves
    }

    /// The number of negative pivots at each of the `points`, and at a few more.
    #[inline(always)]
    fn counts<S: Simd>(&self, simd: S, points: &[f64]) -> Vec<f64> {
        let (lanes, splat) = (S::f64s::LEN, |x: f64| S::f64s::splat(simd, x));
        let mut all = points.to_vec();
        all.resize(points.len().next_multiple_of(VECTORS * lanes), 0.0);
        for group in all.chunks_mut(VECTORS * lanes) {
            checkpoint(self.steps.len() * group.len());
            // The point, the last pivot and the count.
            let mut states = [[splat(0.0), splat(1.0), splat(0.0)]; VECTORS];
            for (state, points) in states.iter_mut().zip(group.chunks(lanes)) {
                state[0] = S::f64s::from_slice(simd, points);
            }
            for &[a, p] in &self.steps {
                for [x, pivot, count] in &mut states {
                    let next = (splat(a) - *x) - splat(p) / *pivot;
                    let is_negative = next.simd_lt(LEAST_PIVOT);
                    *pivot = is_negative.select(next.min(splat(-LEAST_PIVOT)), next);
                    *count += is_negative.select(splat(1.0), splat(0.0));
                }
            }
            for (state, counts) in states.iter().zip(group.chunks_mut(lanes)) {
                state[2].store_slice(counts);
            }
        }
        all
    }

    fn bounds(&self, bracket: &Bracket) -> [Dyadic; 2] {
        let exact = |x: f64| Dyadic::from_scaled_f64(x, 0);
        [(bracket.low, -self.error), (bracket.high, self.error)]
            .map(|(end, error)| exact(end).add_exact(&exact(error)))
    }

    /// The disc of a bracket. Those of brackets with all indices share out the eigenvalues.
    pub(crate) fn share(&self, bracket: &Bracket) -> Share {
        let index = (bracket.count() == 1).then_some(bracket.indices.start);
        Share::new(between(&self.bounds(bracket), self.shift), bracket.count(), index).real()
    }

    /// The lowest eigenvalue of a bracket, for narrowing.
    pub(crate) fn tight(&self, bracket: &Bracket) -> Tight {
        Tight { bounds: self.bounds(bracket), index: bracket.indices.start, shift: self.shift }
    }

    /// The same matrix with `bits` bits.
    pub(crate) fn long(&self, block: &Block, bits: u32) -> Option<LongSturm> {
        Some(match bits {
            ..=106 => LongSturm::Pairs(scaled_steps(block, self.shift, 106)?),
            _ => LongSturm::Dyadic(scaled_steps(block, self.shift, bits)?, bits),
        })
    }
}

/// The disc with these ends, times 2^`shift`.
fn between([low, high]: &[Dyadic; 2], shift: i64) -> Disc {
    let centre = low.add_exact(high).mul_pow2(shift - 1).into();
    Disc { centre, radius: high.add_exact(&-low).abs_upper().mul_pow2(shift - 1) }
}

/// Bounds on the eigenvalue of the scaled matrix with one index.
pub(crate) struct Tight {
    bounds: [Dyadic; 2],
    index: usize,
    shift: i64,
}

impl Tight {
    /// The disc for the scaled matrix.
    pub(crate) fn scaled_disc(&self) -> Disc {
        between(&self.bounds, 0)
    }

    pub(crate) fn eigenvalue(&self) -> Eigenvalue {
        Eigenvalue::new(between(&self.bounds, self.shift))
    }
}

/// The scaled matrix at a higher precision.
pub(crate) enum LongSturm {
    Pairs(Vec<[DdBall; 2]>),
    Dyadic(Vec<[DyadicBall; 2]>, u32),
}

impl LongSturm {
    /// Moves one bound of `tight` to about `x`, if that narrows it. Returns about f(x)/f′(x).
    pub(crate) fn tighten(&self, tight: &mut Tight, x: &Dyadic) -> Dyadic {
        let (count, error, step) = match self {
            Self::Pairs(steps) => pivots(steps, x, 106),
            Self::Dyadic(steps, bits) => pivots(steps, x, *bits),
        };
        if error <= Magnitude::pow2(-2) {
            let ([low, high], error) =
                (&mut tight.bounds, Dyadic::from_magnitude(error.times_up(3.0)));
            if count > tight.index {
                *high = x.add_exact(&error).min(high.clone());
            } else {
                *low = x.add_exact(&-&error).max(low.clone());
            }
        }
        step
    }
}

/// The number of negative pivots at `x`, a bound ε, and about f(x)/f′(x).
///
/// Each pivot is the midpoint of a ball of radius ρ that holds aᵢ − x − t, where t is pᵢ over the last
/// pivot. It is exact after a change of at most ε = ρ/(1 + |t|) in aᵢ, and of ε times pᵢ in pᵢ. As no
/// entry is above 1, the count is exact for a matrix within 3ε of the scaled T.
fn pivots<B: BallField>(steps: &[[B; 2]], x: &Dyadic, bits: u32) -> (usize, Magnitude, Dyadic) {
    let (x, one) = (B::enclose(x, bits), B::from_f64(1.0));
    let least = Magnitude::pow2(-2 * i64::from(bits));
    let (mut count, mut error, mut pivot) = (0, Magnitude::ZERO, one.clone());
    // The logarithmic derivatives of the last pivot and of the determinant, which only guide the search.
    let (mut slope, mut total) = (B::zero(), B::zero());
    for [a, p] in steps {
        checkpoint(64 + bits as usize);
        let quotient = p.div(&pivot, bits);
        let (mut next, mut radius) = a.sub(&x, bits).sub(&quotient, bits).split();
        if next.abs_lower() < least {
            radius = Magnitude::sum_up([radius, next.abs_upper(), least]);
            next = one.mul_pow2(-2 * i64::from(bits));
        }
        error = error.max(radius.div_up(Magnitude::ONE.add_down(quotient.abs_lower())));
        count += usize::from(next.midpoint().is_negative());
        slope = quotient.mul(&slope, bits).sub(&one, bits).div(&next, bits).split().0;
        (total, pivot) = (total.add(&slope, bits).split().0, next);
    }
    (count, error, one.div(&total, bits).midpoint())
}
