//! Non-negative bounds with a wide exponent and directed rounding.

use std::cmp::Ordering;
use std::fmt;

use super::float::{UNIT_ROUNDOFF, pow2, split_exponent, times_pow2};

const BLOCK_BITS: i64 = 512;
const BLOCK: f64 = pow2(BLOCK_BITS);
const LOWEST: f64 = pow2(-BLOCK_BITS / 2);
const HIGHEST: f64 = pow2(BLOCK_BITS / 2);
const MAX_BLOCK: i64 = 1 << 50;

/// A non-negative number or infinity, with 53 bits and exponents up to ±2⁵⁹.
///
/// Every operation names its direction: `_up` results are at least the exact result, and
/// `_down` results are at most it.
#[derive(Clone, Copy, PartialEq)]
pub struct Magnitude {
    // The value is mantissa · 2^(512 · block), with the mantissa in [2^-256, 2^256). Everyday
    // numbers share block 0, where an operation is one hardware operation and a range check.
    mantissa: f64,
    block: i64,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Up,
    Down,
    Exact,
}

impl Magnitude {
    /// Exactly 0.
    pub const ZERO: Self = Self { mantissa: 0.0, block: -4 * MAX_BLOCK };
    /// Exactly 1.
    pub const ONE: Self = Self { mantissa: 1.0, block: 0 };
    /// No finite bound.
    pub const INFINITY: Self = Self { mantissa: f64::INFINITY, block: 4 * MAX_BLOCK };

    /// Exactly |x|. NaN gives infinity.
    #[inline]
    pub fn from_f64(x: f64) -> Self {
        Self::rounded(x.abs(), 0, Direction::Exact)
    }

    /// Exactly 2^exponent.
    #[inline]
    pub fn pow2(exponent: i64) -> Self {
        match exponent {
            -255..=255 => Self { mantissa: pow2(exponent), block: 0 },
            _ => Self::ONE.mul_pow2(exponent),
        }
    }

    /// Roughly 2^log, for choices that no proof depends on.
    pub(crate) fn from_log2(log: f64) -> Self {
        match log {
            f64::NEG_INFINITY => Self::ZERO,
            _ => Self::from_f64((log - log.floor()).exp2()).mul_pow2(log.floor() as i64),
        }
    }

    /// `mantissa` is a round-to-nearest result that did not underflow, so its neighbour in
    /// `direction` is on the safe side of the exact value.
    #[inline]
    fn rounded(mantissa: f64, block: i64, direction: Direction) -> Self {
        let stepped = f64::from_bits(match direction {
            Direction::Up => mantissa.to_bits().wrapping_add(1),
            Direction::Down => mantissa.to_bits().wrapping_sub(1),
            Direction::Exact => mantissa.to_bits(),
        });
        if (LOWEST..HIGHEST).contains(&stepped) && block.abs() <= MAX_BLOCK {
            Self { mantissa: stepped, block }
        } else if mantissa == 0.0 {
            Self::ZERO
        } else {
            Self::change_block(
                if mantissa.is_finite() { stepped } else { mantissa },
                block,
                direction,
            )
        }
    }

    #[cold]
    #[inline(never)]
    fn change_block(mut mantissa: f64, mut block: i64, direction: Direction) -> Self {
        if !mantissa.is_finite() {
            return Self::INFINITY;
        }
        // An f64 spans five blocks, so each loop runs at most twice.
        while mantissa >= HIGHEST {
            (mantissa, block) = (mantissa / BLOCK, block + 1);
        }
        while mantissa < LOWEST {
            (mantissa, block) = (mantissa * BLOCK, block - 1);
        }
        match (block, direction) {
            (block, _) if block.abs() <= MAX_BLOCK => Self { mantissa, block },
            (1.., Direction::Down) => Self { mantissa: 1.0, block: MAX_BLOCK },
            (1.., _) => Self::INFINITY,
            (_, Direction::Down) => Self::ZERO,
            _ => Self { mantissa: 1.0, block: -MAX_BLOCK },
        }
    }

    /// Whether this is exactly 0.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// Whether this is not infinity.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.mantissa != f64::INFINITY
    }

    /// Whether this lies in [2^-256, 2^256), where products of two `f64` are safe.
    #[inline]
    pub(crate) fn is_moderate(self) -> bool {
        self.block == 0
    }

    /// The mantissa of `smaller` in the block of `self`; `None` if it is below 2^-512 · self.
    #[inline]
    fn align(self, smaller: Self) -> Option<f64> {
        match self.block - smaller.block {
            0 => Some(smaller.mantissa),
            1 => Some(smaller.mantissa / BLOCK),
            _ => None,
        }
    }

    #[inline(always)]
    fn add(self, other: Self, direction: Direction) -> Self {
        let (large, small) = if self.block >= other.block { (self, other) } else { (other, self) };
        if small.is_zero() {
            return large;
        }
        Self::rounded(large.mantissa + large.align(small).unwrap_or(0.0), large.block, direction)
    }

    #[inline(always)]
    fn sub(self, other: Self, direction: Direction) -> Self {
        if self <= other {
            Self::ZERO
        } else if other.is_zero() {
            self
        } else {
            Self::rounded(self.mantissa - self.align(other).unwrap_or(0.0), self.block, direction)
        }
    }

    #[inline(always)]
    fn mul(self, other: Self, direction: Direction) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        Self::rounded(self.mantissa * other.mantissa, self.block + other.block, direction)
    }

    #[inline(always)]
    fn sqrt(self, direction: Direction) -> Self {
        let mantissa = if self.block & 1 == 0 { self.mantissa } else { self.mantissa * BLOCK };
        Self::rounded(mantissa.sqrt(), self.block >> 1, direction)
    }

    /// At least self + other.
    #[inline(never)]
    pub fn add_up(self, other: Self) -> Self {
        self.add(other, Direction::Up)
    }

    /// At most self + other.
    #[inline(never)]
    pub fn add_down(self, other: Self) -> Self {
        self.add(other, Direction::Down)
    }

    /// At most max(self − other, 0).
    #[inline(never)]
    pub fn sub_down(self, other: Self) -> Self {
        self.sub(other, Direction::Down)
    }

    /// At least self · other, where 0 · ∞ is 0.
    #[inline(never)]
    pub fn mul_up(self, other: Self) -> Self {
        self.mul(other, Direction::Up)
    }

    /// At most self · other.
    #[inline(never)]
    pub fn mul_down(self, other: Self) -> Self {
        self.mul(other, Direction::Down)
    }

    /// At least self / other; infinity whenever `other` is 0.
    #[inline(never)]
    pub fn div_up(self, other: Self) -> Self {
        Self::rounded(self.mantissa / other.mantissa, self.block - other.block, Direction::Up)
    }

    /// At most self / other; 0 for 0 / 0 and ∞ / ∞.
    #[inline(never)]
    pub fn div_down(self, other: Self) -> Self {
        match self.mantissa / other.mantissa {
            quotient if quotient.is_nan() => Self::ZERO,
            quotient => Self::rounded(quotient, self.block - other.block, Direction::Down),
        }
    }

    /// At least √self.
    #[inline(never)]
    pub fn sqrt_up(self) -> Self {
        self.sqrt(Direction::Up)
    }

    /// At most √self.
    #[inline(never)]
    pub fn sqrt_down(self) -> Self {
        self.sqrt(Direction::Down)
    }

    /// At least self · |factor|.
    #[inline(never)]
    pub(crate) fn times_up(self, factor: f64) -> Self {
        self.mul_up(Self::from_f64(factor))
    }

    /// At most self · |factor|.
    #[inline(never)]
    pub(crate) fn times_down(self, factor: f64) -> Self {
        self.mul_down(Self::from_f64(factor))
    }

    /// At least √(self² + other²).
    #[inline(never)]
    pub(crate) fn hypot_up(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return self.max(other);
        }
        if self.is_moderate() && other.is_moderate() {
            return Self::from_f64(self.float_hypot(other) * (1.0 + 4.0 * UNIT_ROUNDOFF));
        }
        self.mul_up(self).add_up(other.mul_up(other)).sqrt_up()
    }

    /// At most √(self² + other²).
    #[inline(never)]
    pub(crate) fn hypot_down(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return self.max(other);
        }
        if self.is_moderate() && other.is_moderate() {
            return Self::from_f64(self.float_hypot(other) * (1.0 - 4.0 * UNIT_ROUNDOFF));
        }
        self.mul_down(self).add_down(other.mul_down(other)).sqrt_down()
    }

    /// Of two moderate numbers, to within a factor (1 ± u)².
    #[inline]
    fn float_hypot(self, other: Self) -> f64 {
        (self.mantissa * self.mantissa + other.mantissa * other.mantissa).sqrt()
    }

    #[inline(never)]
    fn pow(self, exponent: u64, direction: Direction) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |power, bit| {
            let square = power.mul(power, direction);
            if exponent >> bit & 1 == 1 { square.mul(self, direction) } else { square }
        })
    }

    /// At least self^exponent.
    pub(crate) fn pow_up(self, exponent: u64) -> Self {
        self.pow(exponent, Direction::Up)
    }

    /// At most self^exponent.
    pub(crate) fn pow_down(self, exponent: u64) -> Self {
        self.pow(exponent, Direction::Down)
    }

    /// Exactly self · 2^exponent; rounded up if that leaves the range of exponents.
    #[inline(never)]
    pub fn mul_pow2(self, exponent: i64) -> Self {
        self.scale(exponent, Direction::Up)
    }

    /// Exactly self · 2^exponent; rounded down if that leaves the range of exponents.
    #[inline(never)]
    pub(crate) fn mul_pow2_down(self, exponent: i64) -> Self {
        self.scale(exponent, Direction::Down)
    }

    #[inline(always)]
    fn scale(self, exponent: i64, direction: Direction) -> Self {
        if exponent == 0 {
            return self;
        }
        if exponent.unsigned_abs() <= 256 {
            return Self::rounded(self.mantissa * pow2(exponent), self.block, Direction::Exact);
        }
        let blocks = exponent.saturating_add(BLOCK_BITS / 2).div_euclid(BLOCK_BITS);
        let rest = exponent.saturating_sub(blocks * BLOCK_BITS).min(BLOCK_BITS);
        let (mantissa, block) = (self.mantissa * pow2(rest), self.block + blocks);
        if block.abs() >= MAX_BLOCK && !self.is_zero() && self.is_finite() {
            return Self::change_block(mantissa, block, direction);
        }
        Self::rounded(mantissa, block, Direction::Exact)
    }

    /// (m, e) with self = m · 2^e and 1 ≤ m < 2. Zero and infinity give themselves and 0.
    #[inline]
    pub fn parts(self) -> (f64, i64) {
        if self.is_zero() || !self.is_finite() {
            return (self.mantissa, 0);
        }
        let (mantissa, exponent) = split_exponent(self.mantissa);
        (mantissa, exponent + self.block * BLOCK_BITS)
    }

    /// The base-2 logarithm, to about `f64` accuracy.
    #[inline]
    pub fn log2(self) -> f64 {
        self.mantissa.log2() + (self.block * BLOCK_BITS) as f64
    }

    /// An `f64` that is at least this.
    #[inline]
    pub fn to_f64_up(self) -> f64 {
        if self.is_moderate() || self.is_zero() {
            return self.mantissa;
        }
        times_pow2(self.mantissa, self.block * BLOCK_BITS).max(f64::MIN_POSITIVE)
    }

    /// An `f64` that is at most this.
    #[inline(never)]
    pub fn to_f64_down(self) -> f64 {
        match times_pow2(self.mantissa, self.block * BLOCK_BITS) {
            value if value <= f64::MIN_POSITIVE => 0.0,
            value => value.min(f64::MAX),
        }
    }

    /// At least the sum of `terms`.
    pub(crate) fn sum_up(terms: impl IntoIterator<Item = Self>) -> Self {
        terms.into_iter().fold(Self::ZERO, Self::add_up)
    }
}

/// The operations above are calls, because thousands of inlined copies took long to compile. These
/// inlined ones are for the arithmetic of complex balls and the inner loops of kernels.
impl Magnitude {
    #[inline(always)]
    pub(crate) fn add_up_inlined(self, other: Self) -> Self {
        self.add(other, Direction::Up)
    }

    #[inline(always)]
    pub(crate) fn mul_up_inlined(self, other: Self) -> Self {
        self.mul(other, Direction::Up)
    }

    /// Only the common case of an exponent of 0 is inlined.
    #[inline(always)]
    pub(crate) fn mul_pow2_inlined(self, exponent: i64) -> Self {
        if exponent == 0 { self } else { self.mul_pow2(exponent) }
    }
}

impl Eq for Magnitude {}

impl Ord for Magnitude {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (self.block, self.mantissa.to_bits()).cmp(&(other.block, other.mantissa.to_bits()))
    }
}

impl PartialOrd for Magnitude {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Magnitude {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mantissa, exponent) = self.parts();
        write!(f, "{mantissa}*2^{exponent}")
    }
}
