//! Eight complex balls of many limbs, each with its own exponent, and their one operation x·z + a.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, i64x8};

use super::vector::{
    LANES, LIMB_BITS, Limb, Multiplier, Pair, Products, RADIX, Shifted, rounding, shift,
};
use crate::ball::float::{pow2, round_up};
use crate::ball::simd::dispatch;

/// The exponent of zero: far below every other, and safe to add to them.
pub(super) const NO_EXPONENT: i64 = -(1 << 56);

/// More than the rounding of a step can add to a size, as there are at least two limbs.
pub(super) const SIZE_ROUNDING: f64 = pow2(-80);

/// A scale below 2 to minus this is raised to it, so that no bound underflows.
const MAX_SCALE_BITS: i64 = 900;

/// In each lane, the ball around x·2^exponent, for the fixed-point number x in the limbs.
#[derive(Clone)]
pub(super) struct Floats {
    /// An addend may have fewer than its [`Arithmetic`].
    pub(super) limbs: Vec<Pair>,
    pub(super) exponent: [i64; LANES],
    /// At least |x|, and below 1/2. It bounds the sum of the moduli of the terms of x and ignores
    /// their cancellation, so no step has to look at the limbs.
    pub(super) size: [f64; LANES],
    /// The radius, in the units of the [`Arithmetic`].
    pub(super) error: [f64; LANES],
    /// Whether all imaginary parts are zero.
    pub(super) is_real: bool,
}

impl Floats {
    const ZERO: Self = Self {
        limbs: Vec::new(),
        exponent: [NO_EXPONENT; LANES],
        size: [0.0; LANES],
        error: [0.0; LANES],
        is_real: true,
    };

    pub(super) fn zero(limbs: usize) -> Self {
        Self { limbs: vec![Pair::default(); limbs], ..Self::ZERO }
    }

    /// Exactly 1.
    pub(super) fn one(limbs: usize) -> Self {
        let mut one = Self { exponent: [2; LANES], size: [0.25; LANES], ..Self::zero(limbs) };
        one.limbs[limbs - 1][0] = Limb::splat(0.25 * RADIX);
        one
    }

    /// The same numbers in `length` limbs, which are no fewer.
    pub(super) fn padded(&self, length: usize) -> Self {
        let mut limbs = vec![Pair::default(); length - self.limbs.len()];
        limbs.extend_from_slice(&self.limbs);
        Self { limbs, ..*self }
    }

    /// Becomes `other`, which gets its limbs to reuse.
    #[inline(always)]
    fn take_over(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.limbs, &mut other.limbs);
        (self.exponent, self.size, self.error) = (other.exponent, other.size, other.error);
        self.is_real = other.is_real;
    }
}

/// In each lane, the ball around z·2^exponent, in the form that multiplies.
#[derive(Clone)]
pub(super) struct Factor {
    /// Those of a [`Multiplier`].
    pub(super) limbs: Vec<Pair>,
    pub(super) exponent: [i64; LANES],
    /// At least |z|, and below 2. Below 1 it would cost precision.
    pub(super) size: [f64; LANES],
    /// The radius, in the units of the [`Arithmetic`].
    pub(super) error: [f64; LANES],
    pub(super) is_real: bool,
    /// The lowest limbs end in this many zeros, at most a limb of them.
    pub(super) spare_bits: [i64; LANES],
}

impl Factor {
    /// Exactly 1.
    pub(super) fn one() -> Self {
        Self {
            limbs: vec![[Limb::splat(RADIX), Limb::default()]],
            exponent: [0; LANES],
            size: [1.0; LANES],
            error: [0.0; LANES],
            is_real: true,
            spare_bits: [LIMB_BITS; LANES],
        }
    }

    /// Makes a factor of one real limb exactly these whole numbers, which are below R.
    pub(super) fn set_integers(&mut self, integers: [i64; LANES]) {
        for (lane, integer) in integers.into_iter().enumerate() {
            let top = integer.unsigned_abs().checked_ilog2().map(i64::from);
            self.spare_bits[lane] = LIMB_BITS - top.unwrap_or(0);
            let limb = (integer << self.spare_bits[lane]) as f64;
            (self.limbs[0][0].0[lane], self.size[lane]) = (limb, limb.abs() / RADIX);
            self.exponent[lane] = top.unwrap_or(NO_EXPONENT / 2);
        }
    }

    /// Makes this exactly `x`, as z = 4x.
    pub(super) fn set(&mut self, level: Level, x: &Floats) {
        let (scale, is_real) = (Limb::splat(4.0 * RADIX), x.is_real);
        self.limbs.resize(x.limbs.len(), Pair::default());
        shift_on(level, &Shifted { limbs: &x.limbs, scale, skip: 0, is_real }, &mut self.limbs);
        self.exponent = x.exponent.map(|exponent| exponent - 2);
        self.size = x.size.map(|size| 4.0 * size);
        self.error = x.error.map(|error| 4.0 * error);
        (self.is_real, self.spare_bits) = (is_real, [0; LANES]);
    }
}

/// Computes x·z + a on numbers of one length, without allocating.
pub(super) struct Arithmetic {
    products: Products,
    /// The shifted one of x and z, and the limbs of a number whose lanes shift far apart.
    shifted: Vec<Pair>,
    staggered: Vec<Pair>,
    result: Floats,
}

impl Arithmetic {
    pub(super) fn new(level: Level, limbs: usize) -> Self {
        let (products, result) = (Products::new(level), Floats::zero(limbs));
        Self { products, shifted: result.limbs.clone(), staggered: Vec::new(), result }
    }

    pub(super) fn level(&self) -> Level {
        self.products.level
    }

    pub(super) fn length(&self) -> usize {
        self.shifted.len()
    }

    /// x ← x·z + a.
    pub(super) fn mul_add(&mut self, x: &mut Floats, z: &Factor, a: Option<&Floats>) {
        self.compute(x, z, a.unwrap_or(const { &Floats::ZERO }));
        x.take_over(&mut self.result);
    }

    /// a ← x·z + a.
    pub(super) fn add_mul(&mut self, a: &mut Floats, x: &Floats, z: &Factor) {
        self.compute(x, z, a);
        a.take_over(&mut self.result);
    }

    /// x·2^-bits, cut to `length` limbs. No lane shifts to the left.
    pub(super) fn shifted(&mut self, x: &Floats, bits: &[i64; LANES], length: usize) -> &[Pair] {
        let (level, out) = (self.level(), &mut self.shifted[..length]);
        dispatch!(level, simd => {
            let bits = i64x8::load_array_ref(simd, bits);
            shift_on(level, &align(simd, x, bits, length, &mut self.staggered), out);
        });
        out
    }

    #[inline(never)]
    fn compute(&mut self, x: &Floats, z: &Factor, a: &Floats) {
        dispatch!(self.level(), simd => self.compute_with(simd, x, z, a));
    }

    #[inline(always)]
    fn compute_with<S: Simd>(&mut self, simd: S, x: &Floats, z: &Factor, a: &Floats) {
        let (Self { products, shifted, staggered, result }, length) = (self, x.limbs.len());
        let [product_bits, addend_bits] = bound(simd, x, z, a, result);
        result.is_real = x.is_real && z.is_real && a.is_real;

        let mut multiplier = Multiplier { limbs: &z.limbs, is_real: z.is_real };
        let mut multiplicand = &x.limbs[..];
        if !product_bits.simd_le(i64x8::load_array_ref(simd, &z.spare_bits)).all_true() {
            shift_on(products.level, &align(simd, x, product_bits, length, staggered), shifted);
            multiplicand = shifted;
        } else if product_bits.simd_gt(0).any_true() {
            // The factor is the shorter, and loses nothing.
            let scale = Limb(half_to_the(simd, product_bits - LIMB_BITS).to_array());
            let shifted = &mut shifted[..z.limbs.len()];
            shift(simd, &Shifted { limbs: &z.limbs, scale, skip: 0, is_real: z.is_real }, shifted);
            multiplier.limbs = shifted;
        }
        let a = align(simd, a, addend_bits, length, staggered);
        let parts = 2 - usize::from(result.is_real);
        products.multiply_add(simd, multiplicand, multiplier, (&a, parts), &mut result.limbs);
    }
}

#[inline(never)]
fn shift_on(level: Level, x: &Shifted, out: &mut [Pair]) {
    dispatch!(level, simd => shift(simd, x, out));
}

/// x·2^-bits, for a result of `length` limbs. A lane that is shifted by all of those is under half a
/// unit, and may be left out as by a cut. The others mostly skip the same whole limbs.
#[inline(always)]
fn align<'a, S: Simd>(
    simd: S,
    x: &'a Floats,
    bits: i64x8<S>,
    length: usize,
    memory: &'a mut Vec<Pair>,
) -> Shifted<'a> {
    let (limbs, is_real) = (&x.limbs[..], x.is_real);
    if limbs.is_empty() || bits.simd_le(LIMB_BITS).all_true() {
        let scale = Limb(half_to_the(simd, bits - LIMB_BITS).to_array());
        return Shifted { limbs, scale, skip: 0, is_real };
    }
    let (all, is_gone) = (bits.to_array(), bits.simd_gt(LIMB_BITS * length as i64));
    let skip = all.into_iter().fold(LIMB_BITS * (length as i64 + 1), i64::min) / LIMB_BITS;
    let rest = bits - skip * LIMB_BITS;
    if !(rest.simd_le(LIMB_BITS) | is_gone).all_true() {
        return stagger(x, &all, length, memory);
    }
    let scale = is_gone.select(f64x8::splat(simd, 0.0), half_to_the(simd, rest - LIMB_BITS));
    Shifted { limbs, scale: Limb(scale.to_array()), skip: skip as usize, is_real }
}

/// [`align`] by moving each lane by its own whole limbs. Those that no product would reach are dropped.
#[inline(never)]
fn stagger<'a>(
    x: &Floats,
    bits: &[i64; LANES],
    length: usize,
    memory: &'a mut Vec<Pair>,
) -> Shifted<'a> {
    let skips = bits.map(|bits| (bits / LIMB_BITS).min(length as i64) as usize);
    let (skip, most) = skips.iter().fold((length, 0), |(a, b), &own| (a.min(own), b.max(own)));
    memory.clear();
    memory.resize((most + x.limbs.len()).min(length) - skip, Pair::default());
    for (lane, own) in skips.into_iter().enumerate() {
        let end = memory.len() - (own - skip);
        for (to, from) in memory[..end].iter_mut().rev().zip(x.limbs.iter().rev()) {
            (to[0].0[lane], to[1].0[lane]) = (from[0].0[lane], from[1].0[lane]);
        }
    }
    let scale = Limb(bits.map(|bits| pow2(LIMB_BITS - bits % LIMB_BITS)));
    Shifted { limbs: memory, scale, skip, is_real: x.is_real }
}

/// At least 2^-bits, and exactly that up to [`MAX_SCALE_BITS`].
#[inline(always)]
fn half_to_the<S: Simd>(simd: S, bits: i64x8<S>) -> f64x8<S> {
    ((i64x8::splat(simd, 1023) - bits.min(MAX_SCALE_BITS)) << 52).bitcast()
}

/// Sets the exponents, sizes and errors of x·z + a in `result`. Returns how far the product and a
/// have to be shifted to that exponent, which is the least that keeps the size below 1/2.
///
/// For true values x + ε and z + δ, the product errs by |ε|(|z| + |δ|) + |x||δ|. The addend brings
/// its own error, and the step its rounding. No term here passes through more than 7 roundings.
#[inline(always)]
fn bound<S: Simd>(
    simd: S,
    x: &Floats,
    z: &Factor,
    a: &Floats,
    result: &mut Floats,
) -> [i64x8<S>; 2] {
    let unit = pow2(-(LIMB_BITS * x.limbs.len() as i64).min(MAX_SCALE_BITS));
    let product =
        i64x8::load_array_ref(simd, &x.exponent) + i64x8::load_array_ref(simd, &z.exponent);
    let addend = i64x8::load_array_ref(simd, &a.exponent);
    let top = product.max(addend);
    let scales = [half_to_the(simd, top - product), half_to_the(simd, top - addend)];

    let ([x_size, x_error], [z_size, z_error], [a_size, a_error]) = (
        both(simd, &x.size, &x.error),
        both(simd, &z.size, &z.error),
        both(simd, &a.size, &a.error),
    );
    let size = (x_size * z_size * scales[0] + a_size * scales[1] + SIZE_ROUNDING) * round_up(1.0);
    let spread = x_error * (z_size + z_error * unit) + x_size * z_error;
    let error = spread * scales[0] + a_error * scales[1];

    // The size is below 2·1/2 + 1/2. From 1/2 up, its exponent says how often to halve it.
    let growth = (size.max(0.25).bitcast::<i64x8<S>>().cast_unsigned() >> 52).cast_signed() - 1021;
    let shrink: f64x8<S> = ((i64x8::splat(simd, 1023) - growth) << 52).bitcast();
    (top + growth).store_array(&mut result.exponent);
    (size * shrink).store_array(&mut result.size);
    ((error * shrink + rounding(z.limbs.len())) * round_up(1.0)).store_array(&mut result.error);
    [top + growth - product, top + growth - addend]
}

#[inline(always)]
fn both<S: Simd>(simd: S, size: &[f64; LANES], error: &[f64; LANES]) -> [f64x8<S>; 2] {
    [f64x8::load_array_ref(simd, size), f64x8::load_array_ref(simd, error)]
}
