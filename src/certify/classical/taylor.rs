//! Carries a solution of σ y″ + τ y′ + λ y = 0 from one point to another by its Taylor series.

use num_complex::Complex;

use super::long;
use crate::ball::float::{UNDERFLOW, round_up};
use crate::ball::{BallField, Magnitude};
use crate::number::Number;
use crate::poly::Equation;

/// The ratio by which the terms of a tail are proven to shrink.
const RATIO: f64 = 0.75;

pub(super) fn real_ball<B: BallField>(x: &Number, bits: u32) -> B {
    Complex::<B>::from(&x.enclose(bits)).re
}

#[inline]
pub(super) fn converted<A: BallField, B: BallField>(x: &A, bits: u32) -> B {
    let midpoint = match x.midpoint_floats().filter(|_| B::FIXED_BITS.is_some()) {
        Some([high, 0.0]) => B::from_f64(high),
        Some([high, low]) => B::from_f64(high).add(&B::from_f64(low), bits),
        None => B::enclose(&x.midpoint(), bits),
    };
    midpoint.widen(x.radius())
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
    pub sigma: [B; 3],
    pub tau: [B; 2],
    pub lambda: B,
    pub bits: u32,
    /// A series ends where its terms are this small beside the first two.
    pub tolerance: Magnitude,
}

impl<B: BallField> Taylor<B> {
    pub fn new(equation: &Equation<Number>, bits: u32, accuracy: u32) -> Self {
        let Equation { sigma, tau, lambda } = equation.map(|x| real_ball(x, bits));
        let tolerance = Magnitude::pow2(-i64::from(accuracy));
        Self { sigma: sigma.map(B::from_f64), tau, lambda, bits, tolerance }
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

    /// A solution at the end of `step`, given it at the start.
    pub fn carry(&self, step: Step, [y, sheared]: &[B; 2]) -> [B; 2] {
        let (z, bits) = (B::from_f64(step.from), self.bits);
        let h = B::from_f64(step.to).sub(&z, bits);
        let [old_shear, new_shear] = step.shears.map(B::from_f64);
        let scaled_slope = sheared.sub(&old_shear.mul(y, bits), bits).mul(&h, bits);
        let [y, scaled_slope] = self.sums(&self.at(&z), &h, [y, &scaled_slope]);
        let sheared = scaled_slope.div(&h, bits).add(&new_shear.mul(&y, bits), bits);
        [y, sheared]
    }

    /// [y, h·y′] at z + h, given the same at z, and σ, σ′ and τ there.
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
    pub fn sums(&self, [sigma, sigma_slope, tau]: &[B; 3], h: &B, start: [&B; 2]) -> [B; 2] {
        let bits = self.bits;
        let back = h.neg();
        let steady = back.mul(sigma_slope, bits);
        let fading = back.mul(&tau.sub(&sigma_slope.mul_pow2(1), bits), bits);
        let square = back.mul(h, bits);
        let over_sigma = |x: &B| x.abs_upper().div_up(sigma.abs_lower()).to_f64_up();
        let bounds = self.bounds([&steady, &fading, &square].map(over_sigma));
        let [constant, linear, bend] =
            [&self.lambda, &self.tau[1], &self.sigma[2]].map(|x| square.mul(x, bits));
        let factors =
            [sigma, &steady, &fading, &constant, &linear, &bend].map(|x| converted(x, bits));
        let start = start.map(|x| converted(x, bits));
        match long::sums(&factors, &bounds, start, self.tolerance, bits) {
            Some(sums) => sums.map(|x| converted(&x, bits)),
            None => [(); 2].map(|()| B::zero().widen(Magnitude::INFINITY)),
        }
    }

    /// Given upper bounds on hσ′/σ, h(τ − 2σ′)/σ and h²/σ.
    pub fn bounds(&self, [steady, fading, square]: [f64; 3]) -> Bounds {
        let [lambda, tau_slope, bend] =
            [&self.lambda, &self.tau[1], &self.sigma[2]].map(|x| x.abs_upper().to_f64_up());
        Bounds([steady, fading, square, lambda, tau_slope, bend])
    }
}

/// What the terms after dₖ₊₁ add to the two sums at most, in multiples of a bound on dₖ and dₖ₊₁.
pub(super) fn tails(k: usize) -> [f64; 2] {
    [3.0, (3 * k + 15) as f64]
}

/// Upper bounds on hσ′/σ, h(τ − 2σ′)/σ, h²/σ, λ, τ′ and σ″/2.
pub(super) struct Bounds([f64; 6]);

impl Bounds {
    /// Bounds on |aⱼ| and |bⱼ| for all j ≥ k, since each part of them falls as k grows. They may be NaN.
    pub fn at(&self, k: usize) -> [f64; 2] {
        let [steady, fading, square, lambda, tau_slope, bend] = self.0;
        let (first, second) = ((k + 1) as f64, (k + 2) as f64);
        let b = ((lambda / first + tau_slope) / second + bend + UNDERFLOW) * square;
        [steady + fading / second, b].map(|bound| round_up(bound + UNDERFLOW))
    }

    /// Whether θ|aⱼ| + |bⱼ| ≤ θ² for all j ≥ k.
    pub fn shrinks_from(&self, k: usize) -> bool {
        let [a, b] = self.at(k);
        round_up(a * RATIO + b) <= RATIO * RATIO
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::DyadicBall;
    use crate::ball::oracle::Exact;

    /// With σ = 7, S = 5 and the start [0, 1], the terms are the powers of 5/7.
    #[test]
    fn long_sums_hold_those_of_a_geometric_series() {
        let bounds = Bounds([0.72, 0.0, 0.0, 0.0, 0.0, 0.0]);
        for offsets in
            [[0.0; 3], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 0.0, -1.0]]
        {
            let ball = |x: f64, offset: f64| {
                let offset = offset / 1_048_576.0;
                DyadicBall::from_f64(x + offset).widen(Magnitude::from_f64(offset.abs()))
            };
            let mut factors = [(); 6].map(|()| ball(0.0, 0.0));
            (factors[0], factors[1]) = (ball(7.0, offsets[0]), ball(5.0, offsets[1]));
            let start = [ball(0.0, 0.0), ball(1.0, offsets[2])];
            let [sum, weighted] =
                long::sums(&factors, &bounds, start, Magnitude::pow2(-60), 200).unwrap();
            assert!(Exact::of(3.5).is_in_real(&sum) && Exact::of(12.25).is_in_real(&weighted));
            assert!(weighted.radius() < Magnitude::from_f64(0.01));
        }
    }
}
