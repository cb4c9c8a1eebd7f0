//! Rounding short decimals to the backends of fixed width, in time that ignores their exponents.

use crate::ball::float::pow2;
use crate::ball::{BallField, ComplexBall, Magnitude};

/// The most bits that a backend may have for [`Ball128`] to serve it.
pub(super) const SERVED_BITS: u32 = 106;

/// A power of ten is the product of one table entry for each group of bits of its exponent.
const GROUP_BITS: usize = 7;
const GROUPS: usize = 4;
pub(super) const MAX_TEN_EXPONENT: i64 = (1 << (GROUP_BITS * GROUPS)) - 1;

/// A mantissa in [2¹²⁷, 2¹²⁸), and the power of two that it is multiplied by.
type Float128 = (u128, i64);
type Table = [[Float128; 1 << GROUP_BITS]; GROUPS];

static TENS: Table = powers((10 << 124, 0, -124));
static TENTHS: Table = powers((u128::MAX / 5 * 4, u128::MAX / 5 * 4, -131));

/// A real number that is not zero, to 122 bits.
#[derive(Clone, Copy)]
pub(super) struct Ball128 {
    negative: bool,
    value: Float128,
    /// A bound on the error, in units of the last place of the mantissa.
    slack: u64,
}

impl Ball128 {
    /// Exactly ±digits · 2^exponent.
    #[inline]
    pub fn binary(negative: bool, digits: u128, exponent: i64) -> Self {
        let shift = digits.leading_zeros();
        Self { negative, value: (digits << shift, exponent - i64::from(shift)), slack: 0 }
    }

    /// ±digits · 10^exponent, exactly if that is a dyadic number of 128 bits.
    ///
    /// Otherwise there are at most four table entries and four products. Each is too small by a
    /// relative error below 2⁻¹²⁶, so the error of the mantissa, which is below 2¹²⁸, is less than
    /// 33.
    #[inline]
    pub fn decimal(negative: bool, digits: u64, exponent: i64) -> Self {
        let size = exponent.unsigned_abs();
        let exact = match exponent {
            0 => Some(digits.into()),
            1..=55 => 5u128.pow(size as u32).checked_mul(digits.into()),
            -27..0 if digits.is_multiple_of(5) => {
                let fives = 5u64.pow(size as u32);
                digits.is_multiple_of(fives).then(|| (digits / fives).into())
            }
            _ => None,
        };
        if let Some(digits) = exact {
            return Self::binary(negative, digits, exponent);
        }
        let mut value = Self::binary(negative, digits.into(), 0).value;
        for (group, row) in (if exponent < 0 { &TENTHS } else { &TENS }).iter().enumerate() {
            let index = (size >> (GROUP_BITS * group)) as usize % row.len();
            if index != 0 {
                let high = full_product(value.0, row[index].0).0;
                value = Self::binary(negative, high, value.1 + row[index].1 + 128).value;
            }
        }
        Self { negative, value, slack: 33 }
    }

    /// A ball that holds re + i·im, where `None` is zero. `B` has at most [`SERVED_BITS`].
    #[inline]
    pub fn enclose<B: BallField>(re: Option<Self>, im: Option<Self>, bits: u32) -> ComplexBall<B> {
        let Some(top) = re.map(Self::top).max(im.map(Self::top)) else {
            return ComplexBall::zero();
        };
        let scale = if top.abs() > 200 { top } else { 0 };
        let part = |x: Option<Self>| match x {
            Some(x) => x.rounded(scale, bits),
            None => (B::zero(), Magnitude::ZERO),
        };
        let ((re, re_error), (im, im_error)) = (part(re), part(im));
        ComplexBall::scaled(re, im, scale, re_error.add_up(im_error))
    }

    /// The number is below 2 to this power.
    #[inline]
    fn top(self) -> i64 {
        self.value.1 + 129
    }

    /// A ball around about self / 2^scale, and a bound on the error that this leaves in self.
    #[inline]
    fn rounded<B: BallField>(self, scale: i64, bits: u32) -> (B, Magnitude) {
        let (mantissa, exponent) = self.value;
        if exponent - scale < -1000 {
            return (B::zero(), Magnitude::pow2(self.top()));
        }
        let float = |digits: i64, place: i64| {
            B::from_f64(
                (if self.negative { -digits } else { digits }) as f64
                    * pow2(exponent - scale + place),
            )
        };
        // mantissa = high · 2⁷⁵ + rest and rest = low · 2²¹ + last, both rounded to nearest.
        let high = (((mantissa >> 74) + 1) >> 1) as i64;
        let rest = mantissa.wrapping_sub((high as u128) << 75) as i128;
        let low = (((rest >> 20) + 1) >> 1) as i64;
        let last = (rest - (i128::from(low) << 21)).unsigned_abs() as u64 + self.slack;
        if B::FIXED_BITS > Some(f64::MANTISSA_DIGITS) && low != 0 {
            return (
                float(high, 75).add(&float(low, 21), bits),
                Magnitude::from_f64(last as f64).mul_pow2(exponent),
            );
        }
        // In units of 2²² the error is at most 2⁵² + 2, which an `f64` holds exactly.
        let error = low.unsigned_abs().div_ceil(2) + last.div_ceil(1 << 22);
        (float(high, 75), Magnitude::from_f64(error as f64).mul_pow2(exponent + 22))
    }
}

/// The high and the low half of a · b.
#[inline]
const fn full_product(a: u128, b: u128) -> (u128, u128) {
    const LOW: u128 = u64::MAX as u128;
    let lowest = (a & LOW) * (b & LOW);
    let first = (a >> 64) * (b & LOW) + (lowest >> 64);
    let second = (a & LOW) * (b >> 64) + (first & LOW);
    ((a >> 64) * (b >> 64) + (first >> 64) + (second >> 64), second << 64 | lowest & LOW)
}

/// (high, low, e) for (high + low / 2¹²⁸) · 2ᵉ, with the top bit of `high` set.
type Float256 = (u128, u128, i64);

/// The product, rounded down with a relative error below 2⁻²⁵².
const fn long_product(a: Float256, b: Float256) -> Float256 {
    let (high, low) = full_product(a.0, b.0);
    let (low, first_carry) = low.overflowing_add(full_product(a.0, b.1).0);
    let (low, second_carry) = low.overflowing_add(full_product(a.1, b.0).0);
    let (high, exponent) = (high + first_carry as u128 + second_carry as u128, a.2 + b.2 + 128);
    if high >> 127 == 1 {
        (high, low, exponent)
    } else {
        (high << 1 | low >> 127, low << 1, exponent - 1)
    }
}

/// The powers base^(index · 2^(7 · group)). Even the last has a relative error below 2⁻²²⁰ before
/// it is truncated to 128 bits.
const fn powers(mut base: Float256) -> Table {
    let mut table = [[(0, 0); 1 << GROUP_BITS]; GROUPS];
    let mut group = 0;
    while group < GROUPS {
        let (mut power, mut index) = (base, 1);
        while index < 1 << GROUP_BITS {
            table[group][index] = (power.0, power.2);
            power = long_product(power, base);
            index += 1;
        }
        base = power;
        group += 1;
    }
    table
}
