//! Fixed-point arithmetic on eight numbers at once.
//!
//! A number of n limbs is Σ x_i R^(i−n) for R = 2^48, and its *unit* is R^-n. A limb is a float that
//! holds a whole number of either sign. It is *balanced* if that is at most R/2 in size, as all are
//! unless a comment says otherwise. So there is no sign to keep, and a shift is one more product.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use super::integers;
use crate::ball::float::pow2;
use crate::ball::simd::{dispatch, fused};

pub(super) const LANES: usize = 8;
pub(super) const LIMB_BITS: i64 = 48;
pub(super) const RADIX: f64 = pow2(LIMB_BITS);

/// The floats within 8R² of this are the multiples of R.
const OFFSET: f64 = 1.5 * pow2(52) * RADIX;

/// The limbs of a multiplier that one [`Column`] can take.
const BLOCK: usize = 12;

/// The same limb of eight numbers.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub(super) struct Limb(pub(super) [f64; LANES]);

/// A limb of the real parts, and one of the imaginary parts.
pub(super) type Pair = [Limb; 2];

impl Limb {
    #[inline(always)]
    pub(super) fn splat(limb: f64) -> Self {
        Self([limb; LANES])
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, vector: f64x8<S>) {
        vector.store_array(&mut self.0);
    }
}

/// The exact sum `high` − [`OFFSET`] + `low` of the products that have one weight.
///
/// A fused multiply-add rounds `high` to a multiple of R, and a second one gets what that lost,
/// a whole number of at most R/2. Nothing else rounds, as long as the products add up to less than
/// 8R² and `low` stays within 2^53 = 32R.
///
/// The top limbs of a multiplier bring at most (|c| + |d|)·R²/2 < 1.5R², its other limbs R²/2 each,
/// and an addend R²/2: under 7.5R² for a [`BLOCK`]. `low` takes 25 remainders, a carry, and a limb
/// that may be a carry too: under 29R.
#[derive(Clone, Copy)]
struct Column<S: Simd> {
    high: f64x8<S>,
    low: f64x8<S>,
}

impl<S: Simd> Column<S> {
    #[inline(always)]
    fn new(simd: S, low: f64x8<S>) -> Self {
        Self { high: f64x8::splat(simd, OFFSET), low }
    }

    #[inline(always)]
    fn add_product(&mut self, a: f64x8<S>, b: f64x8<S>) {
        let high = fused(a, b, self.high);
        self.low += fused(a, b, self.high - high);
        self.high = high;
    }

    /// The balanced limb l for which the sum is l + R·`carry`.
    #[inline(always)]
    fn split(self, carry: &mut f64x8<S>) -> f64x8<S> {
        let high = self.high + self.low;
        *carry = high.mul_add(1.0 / RADIX, -OFFSET / RADIX);
        self.low - (high - self.high)
    }
}

/// Complex numbers c + id of modulus at most 2, whose top limbs need not be balanced.
#[derive(Clone, Copy)]
pub(super) struct Multiplier<'a> {
    /// A short multiplier has few, and is cheaper.
    pub(super) limbs: &'a [Pair],
    /// Whether d is zero in every lane.
    pub(super) is_real: bool,
}

/// The number in `limbs` times `scale`·R^-(`skip` + 1), where each scale is a whole number up to R.
#[derive(Clone, Copy)]
pub(super) struct Shifted<'a> {
    pub(super) limbs: &'a [Pair],
    pub(super) scale: Limb,
    pub(super) skip: usize,
    /// Whether the imaginary parts are to be taken as zero.
    pub(super) is_real: bool,
}

impl Shifted<'_> {
    pub(super) const ZERO: Self =
        Self { limbs: &[], scale: Limb([0.0; LANES]), skip: 0, is_real: true };

    /// The index of the limb that falls just below the unit of `length` limbs. It may wrap around.
    #[inline(always)]
    fn first(&self, length: usize) -> usize {
        (self.skip + self.limbs.len()).wrapping_sub(length)
    }
}

/// In units, at least the error of [`Products::multiply_add`] with a multiplier of k `limbs`, on a
/// number that [`shift`] has cut.
///
/// In each part, the products two places below the unit are left out. They are at most 1/2 for each
/// limb of the multiplier, and 1/2 for the addend. Each pass drops its
/// limb just below the unit: 1/2 for each [`BLOCK`], or 3/2 in all with integers. Cutting the number
/// moves its parts by 1, which |c| + |d| < 3 scales. All that lies further down adds a share of 2/R.
/// So a part errs by less than 0.55k + 5.1, and the number by √2 times that.
pub(super) fn rounding(limbs: usize) -> f64 {
    limbs as f64 + 8.0
}

/// At least the distance in units that [`shift`] moves a number: in each part, 1/2 for the limb
/// just below the unit, and hardly more for all below that.
pub(super) const CUT: f64 = 1.5;

/// Sets `out`, of any length, to `x`. It is exact if no bit falls below the unit. The scale of a
/// number below 1/2 may be up to 4R here, and the top limb takes what is left.
#[inline(always)]
pub(super) fn shift<S: Simd>(simd: S, x: &Shifted, out: &mut [Pair]) {
    match x.is_real {
        true => pass::<_, false, false>(simd, &[], &[], x, 0, out),
        false => pass::<_, true, false>(simd, &[], &[], x, 0, out),
    }
}

/// Balances all limbs of `x` but the top one. They may be up to 31R in size.
#[inline(always)]
pub(super) fn balance<S: Simd>(simd: S, x: &mut [Pair]) {
    let Some((top, rest)) = x.split_last_mut() else { return };
    let mut carries = [f64x8::splat(simd, 0.0); 2];
    for limbs in rest {
        for part in 0..2 {
            let column = Column::new(simd, limbs[part].load(simd) + carries[part]);
            limbs[part].set(column.split(&mut carries[part]));
        }
    }
    top[0].set(top[0].load(simd) + carries[0]);
    top[1].set(top[1].load(simd) + carries[1]);
}

/// Multiplies the first `parts` of the balanced `x` by whole numbers up to 8R, exactly. The product has
/// one limb more. If it `rises`, its lowest limb is left out, and else its highest, which must be 0.
#[inline(always)]
pub(super) fn times_integers<S: Simd>(
    simd: S,
    x: &mut [Pair],
    parts: usize,
    factors: f64x8<S>,
    rises: bool,
) {
    for part in 0..parts.min(2) {
        let mut carry = f64x8::splat(simd, 0.0);
        for index in 0..x.len() {
            let mut column = Column::new(simd, carry);
            column.add_product(x[index][part].load(simd), factors);
            let limb = column.split(&mut carry);
            x[index.saturating_sub(rises.into())][part].set(limb);
        }
        if let Some(top) = x.last_mut().filter(|_| rises) {
            top[part].set(carry);
        }
    }
}

/// Multiplies on one instruction set, and keeps the memory for that.
pub(super) struct Products {
    pub(super) level: Level,
    integers: integers::Scratch,
}

impl Products {
    pub(super) fn new(level: Level) -> Self {
        Self { level, integers: Default::default() }
    }

    /// Sets `out` to x·z + a, where that and x are below 1/2 and have one length, and z is no longer.
    /// With `parts` at 1, all three are real.
    #[inline(always)]
    pub(super) fn multiply_add<S: Simd>(
        &mut self,
        simd: S,
        x: &[Pair],
        z: Multiplier,
        (a, parts): (&Shifted, usize),
        out: &mut [Pair],
    ) {
        let (n, mut rest, mut kept) = (x.len(), z.limbs, 0);
        if const { integers::are_faster::<S>() } && rest.len() >= integers::MIN_LIMBS && !z.is_real
        {
            let low;
            ((low, rest), kept) = (rest.split_at(rest.len() - 1), n - 1);
            integers::multiply(self.level, &x[1..], low, &mut self.integers, &mut out[..kept]);
        }
        // From the lowest block up, each pass adds to the limbs that the last one has left.
        while !rest.is_empty() {
            let (depth, block) = ((rest.len() - 1) / BLOCK * BLOCK, rest);
            rest = &block[block.len() - depth..];
            let (x, block, out) =
                (&x[depth..], &block[..block.len() - depth], &mut out[..n - depth]);
            let a = if depth == 0 { a } else { &Shifted::ZERO };
            match (parts, z.is_real) {
                (1, _) => pass::<_, false, false>(simd, x, block, a, kept, out),
                (_, true) => pass::<_, true, false>(simd, x, block, a, kept, out),
                (_, false) => pass::<_, true, true>(simd, x, block, a, kept, out),
            }
            kept = out.len();
        }
    }
}

/// Adds x·z + a to the first `kept` limbs of `out`, for at most a [`BLOCK`] of z.
#[inline(always)]
fn pass<S: Simd, const COMPLEX: bool, const COMPLEX_Z: bool>(
    simd: S,
    x: &[Pair],
    z: &[Pair],
    a: &Shifted,
    kept: usize,
    out: &mut [Pair],
) {
    let (first, zero) = (a.first(out.len()), f64x8::splat(simd, 0.0));
    let (mut re_carry, mut im_carry) = (zero, zero);
    // Diagonal 0 is just below the unit.
    for diagonal in 0..out.len() {
        let (mut re, mut im) = (Column::new(simd, re_carry), Column::new(simd, im_carry));
        let place = diagonal.wrapping_sub(1);
        if place < kept {
            re.low += out[place][0].load(simd);
            im.low += out[place][1].load(simd);
        }
        if let Some(limbs) = a.limbs.get(first.wrapping_add(diagonal)) {
            re.add_product(limbs[0].load(simd), a.scale.load(simd));
            if COMPLEX && !a.is_real {
                im.add_product(limbs[1].load(simd), a.scale.load(simd));
            }
        }
        for (x, z) in x.get(diagonal..).unwrap_or_default().iter().zip(z.iter().rev()) {
            let (u, v, c, d) = (x[0].load(simd), x[1].load(simd), z[0].load(simd), z[1].load(simd));
            re.add_product(u, c);
            if COMPLEX {
                im.add_product(v, c);
            }
            if COMPLEX_Z {
                re.add_product(-v, d);
                im.add_product(u, d);
            }
        }
        let (re, im) =
            (re.split(&mut re_carry), if COMPLEX { im.split(&mut im_carry) } else { zero });
        if let Some(limbs) = out.get_mut(place) {
            limbs[0].set(re);
            limbs[1].set(im);
        }
    }
    if let Some(top) = out.last_mut() {
        top[0].set(re_carry);
        top[1].set(im_carry);
    }
}

/// About how many times longer a product takes than with AVX2.
pub(super) fn slowness(level: Level) -> f64 {
    fn of<S: Simd>(_: S) -> f64 {
        match S::f64s::LEN {
            8 => 0.5,
            4 => 1.0,
            _ if cfg!(target_arch = "aarch64") => 1.2,
            _ => 10.0,
        }
    }
    dispatch!(level, simd => of(simd))
}
