//! Carries a solution of σ y″ + τ y′ + λ y = 0 from one point to another by its Taylor series.

use fearless_simd::Level;
use num_complex::Complex;

use super::long;
use crate::ball::simd::dispatch;
use crate::ball::{BallField, Magnitude};
use crate::number::Number;
use crate::poly::Equation;
use crate::runtime::monitor::checkpoint;

/// The ratio by which the terms of a tail are proven to shrink.
const RATIO: f64 = 0.75;

pub(super) fn real_ball<B: BallField>(x: &Number, bits: u32) -> B {
    Complex::<B>::from(&x.enclose(bits)).re
}

#[inline(never)]
pub(super) fn converted<A: BallField, B: BallField>(x: &A, bits: u32) -> B {
    B::enclose(&x.midpoint(), bits).widen(x.radius())
}

/// One step of the march. Solutions are carried as y and y′ + s·y, where the shear s is any number
/// that each point has chosen for itself.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: f64,
    pub to: f64,
    pub shears: [f64; 2],
}

/// An equation on one backend.
pub(super) struct Taylor<B> {
    sigma: [B; 3],
    tau: [B; 2],
    pub lambda: B,
    pub bits: u32,
    /// A series ends where its terms are this small beside the first two.
    pub tolerance: Magnitude,
    /// For each k, 1 / (k + 2) and λₖ / ((k + 1)(k + 2)).
    table: Vec<[B; 2]>,
    /// Memory for the terms of a series.
    terms: Vec<B>,
    level: Level,
}

impl<B: BallField> Taylor<B> {
    pub fn new(equation: &Equation<Number>, bits: u32, accuracy: u32) -> Self {
        let Equation { sigma, tau, lambda } = equation.map(|x| real_ball(x, bits));
        let tolerance = Magnitude::pow2(-i64::from(accuracy));
        let (table, terms) = (Vec::new(), Vec::new());
        Self {
            sigma: sigma.map(B::from_f64),
            tau,
            lambda,
            bits,
            tolerance,
            table,
            terms,
            level: Level::new(),
        }
    }

    /// σ, σ′ and τ at `z`.
    #[inline(never)]
    pub fn at(&self, z: &B) -> [B; 3] {
        let ([constant, linear, square], bits) = (&self.sigma, self.bits);
        let bend = square.mul(z, bits);
        let inner = linear.add(&bend, bits);
        let tau = self.tau[0].add(&self.tau[1].mul(z, bits), bits);
        [constant.add(&z.mul(&inner, bits), bits), inner.add(&bend, bits), tau]
    }

    /// The k-th derivative of y solves σ u″ + (τ + kσ′) u′ + λₖ u = 0, with this λₖ = λ + kτ′ + k(k − 1)σ″/2.
    #[inline(never)]
    pub fn eigenvalue(&self, k: usize) -> B {
        let (bits, k) = (self.bits, k as f64);
        let slope = self.tau[1].add(&self.sigma[2].mul(&B::from_f64(k - 1.0), bits), bits);
        self.lambda.add(&slope.mul(&B::from_f64(k), bits), bits)
    }

    #[cold]
    fn extend_table(&mut self) {
        let k = self.table.len();
        let [first, second] = [k + 1, k + 2].map(|n| B::from_f64(n as f64));
        let inverse = B::from_f64(1.0).div(&second, self.bits);
        let weight = self.eigenvalue(k).div(&first, self.bits).mul(&inverse, self.bits);
        self.table.push([inverse, weight]);
    }

    /// Each of the `solutions` at the end of `step`, given it at the start.
    pub fn carry<const K: usize>(&mut self, step: Step, solutions: [[B; 2]; K]) -> [[B; 2]; K] {
        let (z, bits) = (B::from_f64(step.from), self.bits);
        let h = B::from_f64(step.to).sub(&z, bits);
        let [old_shear, new_shear] = step.shears.map(B::from_f64);
        let starts = solutions.map(|[y, sheared]| {
            let scaled_slope = sheared.sub(&old_shear.mul(&y, bits), bits).mul(&h, bits);
            [y, scaled_slope]
        });
        let per_step = B::from_f64(1.0).div(&h, bits);
        self.sums(&self.at(&z), &h, starts).map(|[y, scaled_slope]| {
            let sheared = scaled_slope.mul(&per_step, bits).add(&new_shear.mul(&y, bits), bits);
            [y, sheared]
        })
    }

    /// [y, h·y′] at z + h for each solution, given the same at z, and σ, σ′ and τ there.
    ///
    /// The terms dₖ = y⁽ᵏ⁾(z) hᵏ / k! obey dₖ₊₂ = aₖ dₖ₊₁ + bₖ dₖ, where
    ///
    /// ```text
    /// aₖ = −(h/σ) (σ′ + (τ − 2σ′) / (k + 2)),     bₖ = −(h²/σ) λₖ / ((k + 1)(k + 2)).
    /// ```
    ///
    /// Suppose that θ|aⱼ| + |bⱼ| ≤ θ² for all j ≥ k, and let m be at least |dₖ| and |dₖ₊₁|. Then
    /// |dₖ₊₁₊ᵢ| ≤ m θⁱ by induction from i = −1 and 0. For θ = 3/4, the terms left out add at most 3m to Σ dⱼ, and at
    /// most (3k + 15) m to Σ j dⱼ.
    pub fn sums<const K: usize>(
        &mut self,
        local: &[B; 3],
        h: &B,
        starts: [[B; 2]; K],
    ) -> [[B; 2]; K] {
        // Double-doubles need fused products, which are calls of a function in a portable build.
        if const { matches!(B::FIXED_BITS, Some(106)) } {
            dispatch!(self.level, _simd => self.sum_terms(local, h, starts))
        } else {
            self.sum_terms(local, h, starts)
        }
    }

    #[inline(always)]
    fn sum_terms<const K: usize>(
        &mut self,
        [sigma, sigma_slope, tau]: &[B; 3],
        h: &B,
        starts: [[B; 2]; K],
    ) -> [[B; 2]; K] {
        let bits = self.bits;
        let unit = h.neg().div(sigma, bits);
        let steady = unit.mul(sigma_slope, bits);
        let fading = unit.mul(&tau.sub(&sigma_slope.mul_pow2(1), bits), bits);
        let square = unit.mul(h, bits);
        let bounds = [&steady, &fading, &square, &self.lambda, &self.tau[1], &self.sigma[2]];
        let bounds = Bounds(bounds.map(|x| x.abs_upper()));
        if const { B::FIXED_BITS.is_none() } {
            let [constant, linear, bend] =
                [&self.lambda, &self.tau[1], &self.sigma[2]].map(|x| square.mul(x, bits));
            let factors = [steady, fading, constant, linear, bend].map(|x| converted(&x, bits));
            return starts.map(|start| {
                let short = start.each_ref().map(|x| converted(x, bits));
                let sums = long::sums(&factors, &bounds, short, self.tolerance, bits);
                sums.map_or_else(|| unbounded(start), |sums| sums.map(|x| converted(&x, bits)))
            });
        }
        let small = starts.each_ref().map(|[value, slope]| {
            value.abs_upper().max(slope.abs_upper()).mul_down(self.tolerance)
        });

        checkpoint(32 * bits as usize);
        // The terms of the K solutions are interleaved.
        self.terms.clear();
        for order in 0..2 {
            self.terms.extend(starts.iter().map(|start| start[order].clone()));
        }
        for k in 0..max_terms(bits) {
            if k == self.table.len() {
                self.extend_table();
            }
            let last = &self.terms[k * K..];
            let is_small = |index: usize| last[index].abs_upper() <= small[index % K];
            if (0..2 * K).rev().all(is_small) && bounds.shrinks_from(k) {
                return std::array::from_fn(|index| self.total(index, K, small[index]));
            }
            let [inverse, weight] = &self.table[k];
            let (a, b) = (steady.add(&fading.mul(inverse, bits), bits), square.mul(weight, bits));
            for index in k * K..(k + 1) * K {
                let (earlier, later) = (&self.terms[index], &self.terms[index + K]);
                self.terms.push(a.mul(later, bits).add(&b.mul(earlier, bits), bits));
            }
        }
        starts.map(unbounded)
    }

    /// Σ dⱼ and Σ j dⱼ for one solution, whose last two terms are at most `small`.
    fn total(&self, first: usize, stride: usize, small: Magnitude) -> [B; 2] {
        let count = self.terms.len() / stride;
        let (mut sum, mut weighted) = (B::zero(), B::zero());
        for j in (0..count).rev() {
            weighted = weighted.add(&sum, self.bits);
            sum = sum.add(&self.terms[first + j * stride], self.bits);
        }
        let [value_tail, slope_tail] = tails(count - 2, small);
        [sum.widen(value_tail), weighted.widen(slope_tail)]
    }
}

fn unbounded<B: BallField>(pair: [B; 2]) -> [B; 2] {
    pair.map(|x| x.widen(Magnitude::INFINITY))
}

/// More than any step of the search needs.
pub(super) fn max_terms(bits: u32) -> usize {
    2 * bits as usize + 256
}

/// What the terms after dₖ₊₁ add to the two sums, if dₖ and dₖ₊₁ are at most `small`.
pub(super) fn tails(k: usize, small: Magnitude) -> [Magnitude; 2] {
    [small.times_up(3.0), small.times_up((3 * k + 15) as f64)]
}

/// Upper bounds on hσ′/σ, h(τ − 2σ′)/σ, h²/σ, λ, τ′ and σ″/2.
pub(super) struct Bounds([Magnitude; 6]);

impl Bounds {
    /// Bounds on |aⱼ| and |bⱼ| for all j ≥ k, since each part of them falls as k grows.
    pub fn at(&self, k: usize) -> [Magnitude; 2] {
        let [steady, fading, square, lambda, tau_slope, bend] = self.0;
        let [first, second] = [k + 1, k + 2].map(|n| Magnitude::from_f64(n as f64));
        let a = steady.add_up(fading.div_up(second));
        let b = lambda.div_up(first).add_up(tau_slope).div_up(second).add_up(bend).mul_up(square);
        [a, b]
    }

    /// Whether θ|aⱼ| + |bⱼ| ≤ θ² for all j ≥ k.
    pub fn shrinks_from(&self, k: usize) -> bool {
        let [a, b] = self.at(k);
        a.times_up(RATIO).add_up(b) <= Magnitude::from_f64(RATIO * RATIO)
    }
}
