//! What hardware floats can prove of a local polynomial.

use super::local::Local;
use crate::ball::float::{pow2, round_up, rounding_factor};

/// The largest fraction of the derivative at 0 that the higher terms may cancel.
const MAX_PULL: f64 = 0.75;

const MAX_NEWTON_STEPS: usize = 24;

/// A polynomial q in floats that approximates a multiple F of the function that a [`Local`] represents.
pub(crate) struct FloatModel {
    q: Vec<f64>,
    /// An upper bound on the sum of the moduli of the coefficients.
    norm: f64,
    /// An upper bound on |F − q| on the unit disc, plus the rounding error of any value of q from
    /// −1 to 1.
    error: f64,
    /// The local polynomial is 2^exponent times q.
    exponent: i64,
}

/// What is known of the zeros of F from −1 to 1.
pub(super) enum Zeros {
    None,
    /// The unit disc holds just one, which is real and within `radius` of `t`.
    One {
        t: f64,
        radius: f64,
    },
    Unknown,
}

impl FloatModel {
    /// The error of each coefficient is 3u times its size plus 2⁻⁹⁴, which covers underflow too.
    /// Horner's rule takes each through at most two roundings for each order.
    pub(super) fn new(local: &Local) -> Self {
        let (q, exponent) = local.p.to_floats();
        let norm = q.iter().map(|c| c.abs()).sum::<f64>() * rounding_factor(q.len());
        let rounding = norm * (rounding_factor(2 * q.len() + 3) - 1.0);
        let inherited = local.error.mul_pow2(-exponent).to_f64_up();
        let error = round_up(inherited + rounding + q.len() as f64 * pow2(-94));
        Self { q, norm, error, exponent }
    }

    fn value(&self, t: f64) -> f64 {
        self.q.iter().rfold(0.0, |sum, c| sum * t + c)
    }

    fn value_and_slope(&self, t: f64) -> (f64, f64) {
        self.q.iter().rfold((0.0, 0.0), |(sum, slope), c| (sum * t + c, slope * t + sum))
    }

    /// Whether the local polynomial is negative at `t`, and its length in bits, if floats show it.
    pub(crate) fn sample(&self, t: f64) -> Option<(bool, usize)> {
        let value = self.value(t);
        let bits = || crate::ball::float::split_exponent(value).1 + 1 + self.exponent;
        (value.abs() > 2.0 * self.error).then(|| (value < 0.0, bits().max(0) as usize))
    }

    /// How many zeros F has in the unit disc, if Pellet's test shows it: one term outweighs the
    /// others and the error together.
    pub(crate) fn count(&self) -> Option<usize> {
        let all = round_up(self.norm + self.error);
        self.q.iter().position(|c| 2.0 * c.abs() > all)
    }

    /// Whether the `count` zeros in the unit disc seem to be within 2^-`bits` of their mean.
    pub(crate) fn is_tight(&self, count: usize, bits: usize) -> bool {
        let mean = -self.q[count - 1] / (count as f64 * self.q[count]);
        let small = self.q[count].abs() * (-((bits * count) as f64)).exp2();
        self.value(mean).abs() <= small.max(self.error)
    }

    /// On the unit disc |q′ − q₁| ≤ Σ k|q_k| over k ≥ 2. If that leaves some m > 0 of |q₁|, then
    /// |q(a) − q(b)| ≥ m|a − b| there, and q is monotone from −1 to 1.
    ///
    /// So F has no real zero if q exceeds the error in absolute value and has the same sign at both
    /// ends. And for any real t, each zero of F is within r = (|q(t)| + error)/m of t. If
    /// r < 1 − |t|, then on the unit circle q − q(t) outweighs its difference from F, so by
    /// Rouché's theorem F has exactly one zero. That zero is its own conjugate, so it is real.
    pub(super) fn zeros(&self) -> Zeros {
        if 2.0 * self.q[0].abs() > round_up(self.norm + self.error) {
            return Zeros::None;
        }
        let Some(linear) = self.q.get(1).map(|c| c.abs()) else { return Zeros::Unknown };
        let pulls = self.q.iter().enumerate().skip(2).map(|(k, c)| k as f64 * c.abs());
        let pull = pulls.sum::<f64>() * rounding_factor(self.q.len());
        if pull >= MAX_PULL * linear {
            return Zeros::Unknown;
        }
        let [left, right] = [-1.0, 1.0].map(|t| self.value(t));
        if (left < 0.0) == (right < 0.0) {
            let is_clear = left.abs().min(right.abs()) > self.error;
            return if is_clear { Zeros::None } else { Zeros::Unknown };
        }
        let mut t = (left + right) / (left - right);
        for _ in 0..MAX_NEWTON_STEPS {
            let (value, slope) = self.value_and_slope(t);
            if value.abs() <= self.error {
                let radius = round_up((value.abs() + self.error) / (linear - pull));
                let is_inside = round_up(radius + t.abs()) < 1.0;
                return if is_inside { Zeros::One { t, radius } } else { Zeros::Unknown };
            }
            t = (t - value / slope).clamp(-1.0, 1.0);
        }
        Zeros::Unknown
    }
}
