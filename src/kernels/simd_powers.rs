//! One power of many double-double points, with one point in each SIMD lane.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::lanes::{Double, Hardware, Lanes, Pair, Parts};
use super::simd_horner::shifted;
use crate::ball::float::split_exponent;
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, DdBall, Magnitude};

/// 2√2 from [`Pair::mul`], rounded up by far more than its terms in U² and than what underflow takes
/// from a number of modulus 1 or more.
const PRODUCT_ROUNDINGS: f64 = 3.0;

/// Moduli from 1 to 2√2 stay below 2^770 for this many squarings and products.
const STEPS_IN_RANGE: u32 = 8;

/// Up to here, a scale times an exponent fits `i64`.
const MAX_SCALE: i64 = 1 << 29;

/// The most lanes.
const LANES: usize = 8;

/// A complex number (re + i·im) · 2^scale.
type Scaled = ([Parts; 2], i64);

/// Encloses z^exponent for each point.
///
/// If z is within δ|c| of its centre c, the computed p differs from z^n by n factors within δ of 1
/// and n − 1 within 3U. With x = n(δ + 3U), that is at most |p|·x/(1 − 2x).
pub(crate) fn powers(
    level: Level,
    points: &[ComplexBall<DdBall>],
    exponent: u32,
) -> Vec<ComplexBall<DdBall>> {
    if exponent == 0 {
        return vec![ComplexBall::one(); points.len()];
    }
    let centre = |z: &ComplexBall<DdBall>| {
        let (re, im, scale) = z.parts();
        normalised(([re.to_parts(), im.to_parts()], scale.clamp(-MAX_SCALE, MAX_SCALE)))
    };
    let mut centres: Vec<Scaled> = points.iter().map(centre).collect();
    dispatch!(level, simd => raise(simd, &mut centres, exponent));

    let rounding = Magnitude::from_f64(PRODUCT_ROUNDINGS * DdBall::ROUNDOFF);
    let enclose = |(z, (parts, scale)): (&ComplexBall<DdBall>, Scaled)| {
        let x = z.radius().div_up(z.centre_abs_lower()).add_up(rounding).times_up(exponent.into());
        if x > Magnitude::pow2(-8) || z.parts().2.abs() > MAX_SCALE {
            return z.pow(exponent.into(), 106);
        }
        let [re, im] = parts.map(DdBall::from_parts);
        let power = ComplexBall::scaled(re, im, scale, Magnitude::ZERO);
        let error = power.abs_upper().mul_up(x).div_up(Magnitude::ONE.sub_down(x.mul_pow2(1)));
        power.widen(error)
    };
    points.iter().zip(centres).map(enclose).collect()
}

/// The same number, with its larger part from 1 to 2.
#[inline(never)]
fn normalised((parts, scale): Scaled) -> Scaled {
    match parts[0][0].abs().max(parts[1][0].abs()) {
        0.0 => (parts, scale),
        size => {
            let shift = split_exponent(size).1;
            (shifted(parts, -shift), scale + shift)
        }
    }
}

#[inline(always)]
fn raise<S: Simd>(simd: S, numbers: &mut [Scaled], exponent: u32) {
    for chunk in numbers.chunks_mut(S::f64s::LEN) {
        let base = load(simd, chunk);
        let base_scales: [i64; LANES] =
            std::array::from_fn(|lane| chunk.get(lane).map_or(0, |z| z.1));
        let mut remaining = exponent.ilog2();
        while remaining > 0 {
            let steps = remaining.min(STEPS_IN_RANGE);
            remaining -= steps;
            let digit = exponent >> remaining & ((1 << steps) - 1);
            let mut power = load(simd, chunk);
            for bit in (0..steps).rev() {
                power = power.mul(power);
                if digit >> bit & 1 == 1 {
                    power = power.mul(base);
                }
            }
            for (lane, number) in chunk.iter_mut().enumerate() {
                let parts = [power.re, power.im].map(|x| [x.part(0)[lane], x.part(1)[lane]]);
                *number =
                    normalised((parts, (number.1 << steps) + i64::from(digit) * base_scales[lane]));
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, chunk: &[Scaled]) -> Pair<Double<S>> {
    let mut floats = [[0.0; 2 * LANES]; 2];
    for (lane, (parts, _)) in chunk.iter().enumerate() {
        for (floats, number) in floats.iter_mut().zip(parts) {
            [floats[lane], floats[LANES + lane]] = *number;
        }
    }
    Pair { re: Lanes::load(simd, &floats[0], LANES), im: Lanes::load(simd, &floats[1], LANES) }
}
