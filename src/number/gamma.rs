//! Euler's gamma function and powers of positive balls.

use super::elementary::{Ball, pi, sqrt};
use crate::ball::Magnitude;
use crate::runtime::monitor::checkpoint;

/// Γ(a) for every real point of `a`, which must be positive. It takes about `bits` + √(a · `bits`) terms.
///
/// Split Euler's integral at t = N, for an N above a. The lower part is Nᵃe⁻ᴺ Σₖ Nᵏ / (a (a + 1) ⋯ (a + k)).
/// Once a + k ≥ N, the terms after the k-th shrink by at least ρ = N / (a + k + 1) each, and so add
/// up to at most ρ / (1 − ρ) times it. In the upper part, tᵃ⁻¹ ≤ Nᵃ⁻¹ e^(a (t − N) / N), which bounds
/// it by Nᵃe⁻ᴺ / (N − a).
pub(crate) fn gamma(a: &Ball, bits: u32) -> Ball {
    if let Some(halves) = few_halves(a) {
        // Γ(x + 1) = x Γ(x), from Γ(1) = 1 or Γ(1/2) = √π.
        let first = if halves % 2 == 0 { Ball::one() } else { sqrt(&pi(bits + 32), bits + 32) };
        let factors = (1..halves - 1).rev().step_by(2).map(|k| Ball::from_f64(0.5 * f64::from(k)));
        return factors.fold(first, |product, factor| product.mul(&factor, bits + 32));
    }
    let size = a.abs_upper().to_f64_up();
    let nats = f64::from(bits + 8) * std::f64::consts::LN_2;
    let cut = (size + (2.0 * size * nats).sqrt() + nats).ceil();
    if cut > 2f64.powi(32) {
        return Ball::unbounded();
    }
    let working = bits + 64;
    let (split, split_size) = (Ball::from_f64(cut), Magnitude::from_f64(cut));
    // The partial sum is top / bottom, and its last term is power / bottom.
    let (mut top, mut bottom, mut power) = (Ball::one(), a.clone(), Ball::one());
    let mut tail = Magnitude::INFINITY;
    for k in 1..(8.0 * cut) as u64 {
        checkpoint(256 + working as usize);
        let factor = a.add(&Ball::from_f64(k as f64), working);
        power = power.mul(&split, working);
        top = top.mul(&factor, working).add(&power, working);
        bottom = bottom.mul(&factor, working);
        let gap = factor.abs_lower().sub_down(split_size);
        tail = power.abs_upper().mul_up(split_size).div_up(gap);
        if tail <= top.abs_upper().mul_pow2(-i64::from(bits + 8)) {
            break;
        }
    }
    let upper_part = Magnitude::ONE.div_up(split_size.sub_down(a.abs_upper()));
    let sum = top.widen(tail).div(&bottom, working).widen(upper_part);
    sum.mul(&power_of(&split, a, working), working).mul(&split.neg().exp(working), working)
}

/// A positive `base` to a real power.
pub(crate) fn power_of(base: &Ball, exponent: &Ball, bits: u32) -> Ball {
    match few_halves(exponent) {
        _ if exponent.is_zero() => Ball::one(),
        Some(halves) if halves % 2 == 0 => base.pow(u64::from(halves / 2), bits),
        _ => base.powc(exponent, bits),
    }
}

/// 2x, if that is exactly a small positive integer.
fn few_halves(x: &Ball) -> Option<u32> {
    let halves = (2.0 * x.to_complex().re).clamp(1.0, 1024.0) as u32;
    let is_exact =
        x.radius().is_zero() && x.centre() == Ball::from_f64(0.5 * f64::from(halves)).centre();
    is_exact.then_some(halves)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::oracle::Exact;

    /// The radius keeps the whole numbers from their shortcut.
    #[test]
    fn the_series_holds_the_factorials() {
        let mut factorial = Exact::of(1.0);
        for n in 1..60 {
            let a = Ball::from_f64(f64::from(n)).widen(Magnitude::pow2(-500));
            for bits in [8, 20, 53, 200] {
                assert!(factorial.is_in(&gamma(&a, bits).to_disc()), "{n} at {bits} bits");
            }
            factorial = factorial * Exact::of(f64::from(n));
        }
    }
}
