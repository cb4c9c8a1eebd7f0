//! Horner's rule at one point of the unit disc, in fixed point, with the limbs of one number in the lanes.
//!
//! Here a limb is a float that holds a whole number. Between steps it is hardly more than R/2 in size.

use dashu_int::IBig;
use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, i64x8};

use super::{FixedPolynomial, LIMB_BITS, limbs_of};
use crate::ball::Jet;
use crate::ball::float::{pow2, round_up};
use crate::ball::simd::{dispatch, fused};
use crate::runtime::monitor::checkpoint;

const LANES: usize = 8;
const RADIX: f64 = pow2(LIMB_BITS as i64);

/// The floats within 8R of this are the whole numbers.
const OFFSET: f64 = 1.5 * pow2(52);

/// At least the error of a product, in units: see [`Number::multiply_add`].
const STEP_ERROR: f64 = 3.0;

/// The real and the imaginary parts of eight limbs.
type Block<S> = [f64x8<S>; 2];

struct Number<S: Simd> {
    /// There is at least one, and the highest limb is zero.
    blocks: Vec<Block<S>>,
    room: Vec<Block<S>>,
}

impl FixedPolynomial {
    /// About the value and the derivative at u = `numerators`/R^`length`, each with a bound on its
    /// error. The caller must have proven that |u| < 1, and `length` must be at least 1.
    ///
    /// Later steps multiply the error of a product by u. The derivative takes in each value too, with its error.
    pub(crate) fn jet(
        &self,
        level: Level,
        numerators: &[IBig; 2],
        length: usize,
        with_slope: bool,
    ) -> Jet<([IBig; 2], f64)> {
        let [re, im] = numerators.each_ref().map(|n| limbs_of(n, length));
        let fraction = |limb: i64| limb as f64 / RADIX;
        let u: Vec<[f64; 2]> = re.into_iter().zip(im).map(|(c, d)| [c, d].map(fraction)).collect();
        let [value, slope] = dispatch!(level, simd => self.sums(simd, &u, with_slope));
        let count = self.len() as f64;
        let slope_error =
            if with_slope { count * STEP_ERROR * (count + 1.0) } else { f64::INFINITY };
        Jet { value: (value, count * STEP_ERROR), slope: (slope, round_up(slope_error)) }
    }

    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, u: &[[f64; 2]], with_slope: bool) -> [[IBig; 2]; 2] {
        let zero = [f64x8::splat(simd, 0.0); 2];
        let [mut value, mut slope] =
            [(); 2].map(|()| Number { blocks: vec![zero], room: Vec::new() });
        for power in (0..self.len()).rev() {
            if power % 64 == 0 {
                checkpoint(256 * value.blocks.len() * u.len());
            }
            if with_slope {
                let addend = &value.blocks;
                slope.multiply_add(
                    simd,
                    u,
                    addend.len(),
                    #[inline(always)]
                    |index| addend.get(index).copied().unwrap_or(zero),
                );
            }
            let (re, im) = (self.0[0].tail(power), self.0[1].tail(power));
            value.multiply_add(
                simd,
                u,
                re.1.max(im.1) / LANES + 1,
                #[inline(always)]
                |index| [eight_limbs(simd, re, index), eight_limbs(simd, im, index)],
            );
        }
        [value, slope]
            .map(|number| integers(number.blocks.iter().map(|block| block.map(Into::into))))
    }
}

/// The run with this `index` among the first `count` of the `limbs`, filled up with zeros.
#[inline(always)]
fn eight_limbs<S: Simd>(simd: S, (limbs, count): (&[i64], usize), index: usize) -> f64x8<S> {
    let (start, zero) = (index * LANES, f64x8::splat(simd, 0.0));
    let run = match limbs.get(start..start + LANES) {
        Some(run) => i64x8::from_slice(simd, run),
        None if start >= count => return zero,
        None => i64x8::from_fn(simd, |lane| limbs.get(start + lane).copied().unwrap_or(0)),
    };
    let offset: f64x8<S> = (run + OFFSET.to_bits() as i64).bitcast();
    let lanes = f64x8::from_fn(simd, |lane| lane as f64);
    lanes.simd_lt(count as f64 - start as f64).select(offset - OFFSET, zero)
}

/// Whole numbers h and l for which x·(c + id) + y/R = h + l/R exactly, limb by limb.
///
/// A fused multiply-add rounds to a whole number, and a second one gets what that lost, which is at most
/// 1/2 and a multiple of 1/R. So |l| ≤ R + |y| in each part. For |c|, |d| < 1, |h| is hardly more than R.
#[inline(always)]
fn products<S: Simd>(simd: S, [a, b]: Block<S>, [c, d]: [f64; 2], y: Block<S>) -> [Block<S>; 2] {
    let (offset, [c, d]) =
        (f64x8::splat(simd, OFFSET), [f64x8::splat(simd, c), f64x8::splat(simd, d)]);
    let [mut high, mut low] = [y; 2];
    for (part, [p, q]) in [[c, -d], [d, c]].into_iter().enumerate() {
        let first = fused(a, p, offset);
        let second = fused(b, q, first);
        let lost = fused(a, p, offset - first) + fused(b, q, first - second);
        (high[part], low[part]) = (second - offset, lost.mul_add(RADIX, y[part]));
    }
    [high, low]
}

impl<S: Simd> Number<S> {
    /// x ← x·u + a, for an a of so many `blocks`, whose limbs are below R in size and whose highest is zero.
    ///
    /// For each limb uⱼ of u, from the lowest, y ← (y + x·uⱼ)/R takes h of each limb and l of the next, and the
    /// last time a too. That is below 4R, so the carries leave at most R/2 + 4, and none comes from the highest
    /// limb. Only l of the lowest limb is lost, which is hardly more than 3/2 units in each part, and each
    /// later pass divides that by R. So the product errs by less than 3 units.
    #[inline(always)]
    fn multiply_add(
        &mut self,
        simd: S,
        u: &[[f64; 2]],
        blocks: usize,
        a: impl Fn(usize) -> Block<S>,
    ) {
        let (zero, offset) = ([f64x8::splat(simd, 0.0); 2], f64x8::splat(simd, OFFSET));
        let Self { blocks: x, room: y } = self;
        if x.len() < blocks {
            x.resize(blocks, zero);
        }
        y.resize(x.len(), zero);
        for (pass, &limb) in u.iter().enumerate() {
            let (is_first, is_last) = (pass == 0, pass + 1 == u.len());
            let [mut high, mut low] =
                products(simd, x[0], limb, if is_first { zero } else { y[0] });
            let mut carries = zero;
            for index in 0..x.len() {
                let [next_high, next_low] = match x.get(index + 1) {
                    Some(&next) => {
                        products(simd, next, limb, if is_first { zero } else { y[index + 1] })
                    }
                    None => [zero; 2],
                };
                let addend = if is_last { a(index) } else { zero };
                for part in 0..2 {
                    let sum = high[part] + addend[part] + low[part].slide::<1>(next_low[part]);
                    let carry = sum.mul_add(1.0 / RADIX, offset) - offset;
                    y[index][part] = carry.mul_add(-RADIX, sum) + carries[part].slide::<7>(carry);
                    carries[part] = carry;
                }
                (high, low) = (next_high, next_low);
            }
        }
        std::mem::swap(x, y);
        if x[x.len() - 1].iter().any(|part| part[LANES - 1] != 0.0) {
            x.push(zero);
        }
    }
}

fn integers(blocks: impl DoubleEndedIterator<Item = [[f64; LANES]; 2]> + Clone) -> [IBig; 2] {
    [0, 1].map(|part| {
        let limbs = blocks.clone().flat_map(|block| block[part]);
        limbs.rfold(IBig::ZERO, |sum, limb| (sum << LIMB_BITS) + limb as i64)
    })
}
