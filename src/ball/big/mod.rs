//! Balls of any precision: one midpoint-radius arithmetic over three kinds of big float.

pub(super) mod astro;
mod dashu;
#[cfg(feature = "mpfr")]
pub(super) mod mpfr;

use std::fmt::Debug;

use super::dyadic::Head;
use super::field::{quotient_around, root_around, whole_words};
use super::{BallField, ComplexBall, Dyadic, Jet, Magnitude, Point};
use crate::exact::long::is_long;
use crate::kernels::{Costs, Laurent, Scaled, SectorTable, digits, generic, rectangular};
use crate::runtime::monitor::aside;

/// Balls on the pure-Rust astro-float: the top rungs of the default build.
pub type AstroBall = BigBall<astro::AstroFloat>;

/// Balls on MPFR: the top rungs with the feature `mpfr`.
#[cfg(feature = "mpfr")]
pub type MpfrBall = BigBall<mpfr::MpfrFloat>;

/// Balls whose kernels work on many 48-bit limbs in SIMD lanes: the rungs above double-doubles, up
/// to 16504 bits. Its operations are correct at any precision, but past that they are scalar.
pub type LimbBall = BigBall<Dyadic>;

/// [`LimbBall`] where it only does a few operations on [`Dyadic`] numbers, outside any rung.
pub(crate) type DyadicBall = LimbBall;

/// Midpoints keep their exponent within this, so that no single operation can reach the end of the
/// range of MPFR (±2^30) or astro-float (±2^31, and ±2^29 on 32-bit targets). A product or a
/// quotient at most doubles an exponent, and its last place lies a precision lower.
const MAX_EXPONENT: i64 = if usize::BITS == 32 { 1 << 27 } else { 1 << 28 };

const _: () = {
    let furthest = 2 * MAX_EXPONENT + (1 << 27) + 128;
    assert!(furthest < astro_float::EXPONENT_MAX as i64);
    assert!(-furthest > astro_float::EXPONENT_MIN as i64);
};

/// Less than this is raised to it: MPFR refuses 0 bits, and a few bits make every ball useless.
const MIN_BITS: u32 = 32;

/// What a ball needs from a big float. Each operation gives its result and a bound on its error.
pub trait BigFloat: Clone + Debug + Send + Sync + 'static {
    const NAME: &'static str;
    /// The longest point, in digits of 58 bits, at which the kernel on integer digits beats these floats.
    const SCHOOLBOOK_DIGITS: usize;
    fn exactly(x: &Dyadic) -> Self;
    /// [`BigFloat::exactly`] for a number that is not needed again.
    fn from_dyadic(x: Dyadic) -> Self {
        Self::exactly(&x)
    }
    fn to_dyadic(&self) -> Dyadic;
    fn head(&self) -> Head;
    /// The bits that the mantissa takes.
    fn length(&self) -> usize;
    fn neg(&self) -> Self;
    fn mul_pow2(self, exponent: i32) -> Self;
    fn add(&self, other: &Self, bits: u32) -> (Self, Magnitude);
    fn sub(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        self.add(&other.neg(), bits)
    }
    fn mul(&self, other: &Self, bits: u32) -> (Self, Magnitude);
    /// Near self / other, for non-zero `other`. The ball checks it, so it needs no bound.
    fn guess_quotient(&self, other: &Self, bits: u32) -> Self;
    /// Near √self, for positive `self`. The ball checks it, so it needs no bound.
    fn guess_root(&self, bits: u32) -> Self;

    // The rest are the methods of `BallField` with the same names, for a float that can do better.

    fn bits_for(wanted: u32) -> u32 {
        whole_words(wanted)
    }

    fn costs(bits: u32) -> Costs {
        scalar_costs(bits)
    }

    fn horner(
        coefficients: &[Ball<Self>],
        points: &[Ball<Self>],
        with_slope: bool,
        bits: u32,
    ) -> Vec<Jet<Ball<Self>>> {
        scalar_horner(coefficients, points, with_slope, bits)
    }

    fn taylor(
        coefficients: &[Ball<Self>],
        points: &[Ball<Self>],
        orders: usize,
        bits: u32,
    ) -> Vec<Vec<Ball<Self>>> {
        generic::taylor(coefficients, points, orders, bits)
    }

    fn powers(points: &[Ball<Self>], exponent: u32, bits: u32) -> Vec<Ball<Self>> {
        generic::powers(points, exponent, bits)
    }

    fn sector_table(
        laurent: &Laurent<BigBall<Self>>,
        bits: u32,
    ) -> Box<dyn SectorTable<BigBall<Self>>> {
        generic::sector_table(laurent, bits)
    }
}

type Ball<F> = ComplexBall<BigBall<F>>;

/// One unit in the last of `bits` places: what a faithfully rounded result errs by at most.
fn last_place(result: Head, bits: u32) -> Magnitude {
    match result.digits {
        0 => Magnitude::ZERO,
        _ => Magnitude::pow2(top(result) - i64::from(bits)),
    }
}

fn top(head: Head) -> i64 {
    head.exponent + i64::from(u64::BITS - head.digits.leading_zeros())
}

/// A ball whose midpoint is a big float. Name it by its aliases, such as [`AstroBall`].
#[derive(Clone, Debug)]
pub struct BigBall<F> {
    midpoint: F,
    radius: Magnitude,
}

impl<F: BigFloat> BigBall<F> {
    /// The midpoint, without a copy.
    pub(crate) fn float(&self) -> &F {
        &self.midpoint
    }

    /// The ball around the number that `head` describes; `make` is called only if it is in range.
    fn in_range(head: Head, radius: Magnitude, make: impl FnOnce() -> F) -> Self {
        if head.digits == 0 || top(head).abs() > MAX_EXPONENT {
            Self { midpoint: F::exactly(&Dyadic::ZERO), radius: radius.add_up(head.abs_upper()) }
        } else {
            Self { midpoint: make(), radius }
        }
    }

    fn scaled(self, exponent: i64) -> Self {
        let head = self.midpoint.head();
        let scaled = Head {
            exponent: head.exponent.saturating_add(exponent).clamp(-(1 << 61), 1 << 61),
            ..head
        };
        Self::in_range(scaled, self.radius.mul_pow2(exponent), || {
            self.midpoint.mul_pow2(exponent as i32)
        })
    }

    fn new(midpoint: F, radius: Magnitude) -> Self {
        match midpoint.head() {
            head if head.digits == 0 => Self { midpoint, radius },
            head => Self::in_range(head, radius, || midpoint),
        }
    }
}

impl ComplexBall<LimbBall> {
    /// A ball that holds `point`, which is not copied or rounded.
    pub(crate) fn exactly(point: Point) -> Self {
        let scale = Some(point.top()).filter(|top| top.abs() > 200).unwrap_or(0);
        let part = |x: Dyadic| BigBall::new(x.mul_pow2(-scale), Magnitude::ZERO);
        Self::scaled(part(point.re), part(point.im), scale, Magnitude::ZERO)
    }
}

impl<F: BigFloat> BallField for BigBall<F> {
    const NAME: &'static str = F::NAME;
    const FIXED_BITS: Option<u32> = None;

    #[inline(never)]
    fn enclose(x: &Dyadic, bits: u32) -> Self {
        let (nearest, error) = x.rounded(bits.max(MIN_BITS));
        Self::in_range(nearest.head(), error, || F::from_dyadic(nearest))
    }

    fn midpoint(&self) -> Dyadic {
        self.midpoint.to_dyadic()
    }

    fn radius(&self) -> Magnitude {
        self.radius
    }

    fn split(self) -> (Self, Magnitude) {
        (Self { midpoint: self.midpoint, radius: Magnitude::ZERO }, self.radius)
    }

    fn widen(self, extra: Magnitude) -> Self {
        Self { radius: self.radius.add_up(extra), ..self }
    }

    #[inline(never)]
    fn neg(&self) -> Self {
        Self { midpoint: self.midpoint.neg(), radius: self.radius }
    }

    #[inline(never)]
    fn add(&self, other: &Self, bits: u32) -> Self {
        let (sum, error) = self.midpoint.add(&other.midpoint, bits.max(MIN_BITS));
        Self::new(sum, self.radius.add_up(other.radius).add_up(error))
    }

    #[inline(never)]
    fn sub(&self, other: &Self, bits: u32) -> Self {
        let (difference, error) = self.midpoint.sub(&other.midpoint, bits.max(MIN_BITS));
        Self::new(difference, self.radius.add_up(other.radius).add_up(error))
    }

    /// |xy − ab| ≤ |a|s + r(|b| + s) for |x − a| ≤ r and |y − b| ≤ s.
    #[inline(never)]
    fn mul(&self, other: &Self, bits: u32) -> Self {
        let (a, b, bits) = (&self.midpoint, &other.midpoint, bits.max(MIN_BITS));
        let (product, mut radius) = match is_long(a.length(), b.length()) {
            true => aside((a.clone(), b.clone(), bits), |(a, b, bits)| a.mul(b, *bits)),
            false => a.mul(b, bits),
        };
        if !(self.radius.is_zero() && other.radius.is_zero()) {
            let spread = a.head().abs_upper().mul_up_inlined(other.radius);
            let reach = b.head().abs_upper().add_up_inlined(other.radius);
            radius =
                radius.add_up_inlined(spread).add_up_inlined(self.radius.mul_up_inlined(reach));
        }
        Self::new(product, radius)
    }

    #[inline(never)]
    fn div(&self, other: &Self, bits: u32) -> Self {
        let (a, b, width) = (&self.midpoint, &other.midpoint, bits.max(MIN_BITS));
        let guess = match b.head().digits {
            0 => F::exactly(&Dyadic::ZERO),
            _ if is_long(width as usize, b.length()) => {
                aside((a.clone(), b.clone(), width), |(a, b, width)| a.guess_quotient(b, *width))
            }
            _ => a.guess_quotient(b, width),
        };
        quotient_around(Self::new(guess, Magnitude::ZERO).split().0, self, other, bits)
    }

    #[inline(never)]
    fn sqrt(&self, bits: u32) -> Self {
        let (a, width) = (&self.midpoint, bits.max(MIN_BITS));
        let guess = match a.head() {
            head if head.negative || head.digits == 0 => F::exactly(&Dyadic::ZERO),
            _ if is_long(width as usize, width as usize) => {
                aside((a.clone(), width), |(a, width)| a.guess_root(*width))
            }
            _ => a.guess_root(width),
        };
        root_around(Self::new(guess, Magnitude::ZERO), self, bits)
    }

    #[inline(never)]
    fn mul_pow2(&self, exponent: i64) -> Self {
        self.clone().scaled(exponent)
    }

    #[inline(never)]
    fn zero() -> Self {
        Self { midpoint: F::exactly(&Dyadic::ZERO), radius: Magnitude::ZERO }
    }

    fn to_f64(&self) -> f64 {
        self.midpoint.head().to_f64(0)
    }

    #[inline(never)]
    fn abs_upper(&self) -> Magnitude {
        self.midpoint.head().abs_upper().add_up(self.radius)
    }

    #[inline(never)]
    fn abs_lower(&self) -> Magnitude {
        self.midpoint.head().abs_lower().sub_down(self.radius)
    }

    fn is_zero(&self) -> bool {
        self.radius.is_zero() && self.midpoint.head().digits == 0
    }

    fn bits_for(wanted: u32) -> u32 {
        F::bits_for(wanted)
    }

    fn costs(bits: u32) -> Costs {
        F::costs(bits)
    }

    fn horner(
        coefficients: &[Ball<F>],
        points: &[Ball<F>],
        with_slope: bool,
        bits: u32,
    ) -> Vec<Jet<Ball<F>>> {
        F::horner(coefficients, points, with_slope, bits)
    }

    fn taylor(
        coefficients: &[Ball<F>],
        points: &[Ball<F>],
        orders: usize,
        bits: u32,
    ) -> Vec<Vec<Ball<F>>> {
        F::taylor(coefficients, points, orders, bits)
    }

    fn powers(points: &[Ball<F>], exponent: u32, bits: u32) -> Vec<Ball<F>> {
        F::powers(points, exponent, bits)
    }

    /// Unlike the generic loop, this scales each product in place, which saves an allocation.
    fn scaled_products(
        sources: &[Scaled<Self>],
        powers: &[Scaled<Self>],
        common: &Scaled<Self>,
        bits: u32,
        products: &mut Vec<Self>,
    ) {
        for (source, power) in sources.iter().zip(powers) {
            let product = source.0.mul(&power.0.mul(&common.0, bits), bits);
            products.push(product.scaled(source.1 + power.1 + common.1));
        }
    }

    fn sector_table(laurent: &Laurent<Self>, bits: u32) -> Box<dyn SectorTable<Self>> {
        F::sector_table(laurent, bits)
    }
}

/// Horner's rule one point at a time, by the quickest way for the lengths at hand.
fn scalar_horner<F: BigFloat>(
    coefficients: &[Ball<F>],
    points: &[Ball<F>],
    with_slope: bool,
    bits: u32,
) -> Vec<Jet<Ball<F>>> {
    if rectangular::pays(coefficients, points, bits) {
        return points
            .iter()
            .map(|z| rectangular::evaluate(coefficients, z, with_slope, bits))
            .collect();
    }
    digits::horner_up_to(F::SCHOOLBOOK_DIGITS, coefficients, points, with_slope, bits)
}

fn scalar_costs(bits: u32) -> Costs {
    Costs { horner_step: digits::step_cost(bits), ..Costs::generic(None, bits) }
}
