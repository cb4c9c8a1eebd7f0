//! Long products on integers: with AVX-512 IFMA, where a product of limbs takes two instructions
//! for the four of floats, and one lane at a time where there is no fused multiply-add.
//!
//! IFMA is unsigned and splits at 2^52 = 16R. So a limb x goes in as 4X for X = x + R. The high half
//! of a product is then ⌊XZ/R⌋ and the low half 16·(XZ mod R), and xz = XZ − R·(X + Z − R).

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, i64x8};

use super::vector::{LANES, LIMB_BITS, Limb, Pair, RADIX};
use crate::ball::float::pow2;
use crate::ball::simd::dispatch;

/// From a multiplier of this many limbs, the conversions pay.
pub(super) const MIN_LIMBS: usize = 6;

/// A whole number within ±2^51 that is added to this stands in the low bits of the float.
const MAGIC: f64 = 1.5 * pow2(52);

const LOW_HALF: i64 = (1 << 52) - 1;

pub(super) const fn are_faster<S: Simd>() -> bool {
    !cfg!(target_arch = "aarch64") && S::f64s::LEN != 4
}

/// The operands as integers, in the bits of their floats.
#[derive(Default)]
pub(super) struct Scratch([Vec<Pair>; 2]);

/// Sets `out` to x·z for balanced limbs, without the diagonals two places below the unit and lower,
/// and rounded down. Its limbs are at most R in size.
#[inline(never)]
pub(super) fn multiply(
    level: Level,
    x: &[Pair],
    z: &[Pair],
    scratch: &mut Scratch,
    out: &mut [Pair],
) {
    let [xs, zs] = &mut scratch.0;
    xs.resize(x.len(), Pair::default());
    zs.resize(z.len(), Pair::default());
    dispatch!(level, simd => {
        for (to, from) in xs.iter_mut().zip(x) {
            convert(simd, from, to);
        }
        for (to, from) in zs.iter_mut().zip(z.iter().rev()) {
            convert(simd, from, to);
        }
        diagonals(simd, xs, zs, out);
    });
}

#[inline(always)]
fn convert<S: Simd>(simd: S, from: &Pair, to: &mut Pair) {
    for part in 0..2 {
        let float = from[part].load(simd) * 4.0 + (4.0 * RADIX + MAGIC);
        to[part].set((float.bitcast::<i64x8<S>>() - MAGIC.to_bits() as i64).bitcast());
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, pair: &Pair) -> [i64x8<S>; 2] {
    [pair[0].load(simd).bitcast(), pair[1].load(simd).bitcast()]
}

#[inline(always)]
fn store<S: Simd>(integer: i64x8<S>, limb: &mut Limb) {
    limb.set((integer + MAGIC.to_bits() as i64).bitcast::<f64x8<S>>() - MAGIC);
}

/// What one limb adds to 4·Σ (X + Z − R) in the real and in the imaginary part of a product.
#[inline(always)]
fn bias<S: Simd>(simd: S, pair: &Pair) -> [i64x8<S>; 2] {
    let [re, im] = load(simd, pair);
    [re - im, re + im - (4i64 << LIMB_BITS)]
}

/// `z` has its top limb first. A sum takes under 2^10 halves of 2^52, and so cannot overflow.
#[inline(always)]
fn diagonals<S: Simd>(simd: S, x: &[Pair], z: &[Pair], out: &mut [Pair]) {
    let zero = i64x8::splat(simd, 0);
    let (mut biases, mut carries) = ([zero; 2], [zero; 2]);
    for limb in x[..z.len()].iter().chain(z) {
        let more = bias(simd, limb);
        biases = [biases[0] + more[0], biases[1] + more[1]];
    }
    for diagonal in 0..x.len() {
        let [mut uc, mut vd, mut ud, mut vc] = [[zero; 2]; 4];
        for (x, z) in x[diagonal..].iter().zip(z) {
            let ([u, v], [c, d]) = (load(simd, x), load(simd, z));
            (uc, vd) = (add_product(simd, uc, u, c), add_product(simd, vd, v, d));
            (ud, vc) = (add_product(simd, ud, u, d), add_product(simd, vc, v, c));
        }
        let sums = [[uc[0] - vd[0], uc[1] - vd[1]], [ud[0] + vc[0], ud[1] + vc[1]]];
        // The next diagonal loses its first limb of x, and gains one or else loses one of z.
        let (lost, next) = (bias(simd, &x[diagonal]), x.get(diagonal + z.len()));
        let last = bias(simd, next.unwrap_or_else(|| &z[x.len() - 1 - diagonal]));
        for (part, [low, high]) in sums.into_iter().enumerate() {
            let column = carries[part] + (low >> 4);
            carries[part] = (column >> LIMB_BITS as u32) + high - (biases[part] >> 2);
            if let Some(place) = diagonal.checked_sub(1) {
                store(column & ((1i64 << LIMB_BITS) - 1), &mut out[place][part]);
            }
            biases[part] +=
                if next.is_some() { last[part] } else { zero - last[part] } - lost[part];
        }
    }
    store(carries[0], &mut out[x.len() - 1][0]);
    store(carries[1], &mut out[x.len() - 1][1]);
}

/// Adds the low 52 bits of a·b to `low`, and the rest to `high`.
#[inline(always)]
fn add_product<S: Simd>(
    simd: S,
    [low, high]: [i64x8<S>; 2],
    a: i64x8<S>,
    b: i64x8<S>,
) -> [i64x8<S>; 2] {
    #[cfg(target_arch = "x86_64")]
    if const { S::f64s::LEN == 8 } {
        let avx512 = simd.level().as_avx512().expect("only AVX-512 has eight lanes");
        let [low, high] = ifma(avx512, low.into(), high.into(), a.into(), b.into());
        return [low.simd_into(simd), high.simd_into(simd)];
    }
    let mut halves = [[0; LANES]; 2];
    for lane in 0..LANES {
        let product = u128::from(a[lane] as u64) * u128::from(b[lane] as u64);
        (halves[0][lane], halves[1][lane]) = (product as i64 & LOW_HALF, (product >> 52) as i64);
    }
    [low + i64x8::load_array_ref(simd, &halves[0]), high + i64x8::load_array_ref(simd, &halves[1])]
}

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m512i, _mm512_madd52hi_epu64, _mm512_madd52lo_epu64};

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn ifma(_avx512: Avx512, low: __m512i, high: __m512i, a: __m512i, b: __m512i) -> [__m512i; 2] {
        [_mm512_madd52lo_epu64(low, a, b), _mm512_madd52hi_epu64(high, a, b)]
    }
);
