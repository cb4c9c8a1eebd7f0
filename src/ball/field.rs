//! The trait that a backend implements.

use std::fmt::Debug;

use super::{ComplexBall, Dyadic, Jet, Magnitude};
use crate::kernels::{Costs, Laurent, Scaled, SectorTable, generic};

/// Real numbers known to lie in a ball: a midpoint and a radius.
///
/// **The law:** for all points of the operands, the exact result lies in the result. Where no
/// finite ball will do (overflow, division by a ball that holds zero) the radius is infinite.
///
/// `bits` is the working precision. A backend of fixed width ignores it. The range of exponents
/// must reach ±1000; [`ComplexBall`](super::ComplexBall) scales its operands to stay inside that.
///
/// The methods from [`horner`](Self::horner) on are [kernels](crate::kernels). Their defaults are
/// correct on any backend, and overriding them is where speed comes from.
pub trait BallField: Clone + Debug + Send + Sync + 'static {
    /// The name that answers report.
    const NAME: &'static str;

    /// The precision of a backend of fixed width, or `None` if it follows `bits`.
    const FIXED_BITS: Option<u32>;

    /// A ball that holds `x`, with radius zero if `x` fits the precision and the range.
    fn enclose(x: &Dyadic, bits: u32) -> Self;

    /// The exact midpoint.
    fn midpoint(&self) -> Dyadic;

    /// At least the distance from the midpoint to every point of the ball.
    fn radius(&self) -> Magnitude;

    /// The midpoint as a ball of radius zero, and the radius.
    fn split(self) -> (Self, Magnitude);

    /// A ball that holds every point within `extra` of this one.
    fn widen(self, extra: Magnitude) -> Self;

    /// The negative, with the same radius.
    fn neg(&self) -> Self;

    /// The sum.
    fn add(&self, other: &Self, bits: u32) -> Self;

    /// The product.
    fn mul(&self, other: &Self, bits: u32) -> Self;

    /// The quotient.
    fn div(&self, other: &Self, bits: u32) -> Self;

    /// The square root; unbounded if the ball reaches below zero.
    fn sqrt(&self, bits: u32) -> Self;

    /// The product with 2^exponent, which keeps the precision.
    fn mul_pow2(&self, exponent: i64) -> Self;

    /// The difference.
    fn sub(&self, other: &Self, bits: u32) -> Self {
        self.add(&other.neg(), bits)
    }

    /// Exactly zero.
    fn zero() -> Self {
        Self::from_f64(0.0)
    }

    /// A ball that holds `x`; unbounded for NaN and infinity.
    #[inline(never)]
    fn from_f64(x: f64) -> Self {
        match Dyadic::from_f64(x) {
            Some(x) => Self::enclose(&x, 64),
            None => Self::enclose(&Dyadic::ZERO, 64).widen(Magnitude::INFINITY),
        }
    }

    /// About the midpoint.
    fn to_f64(&self) -> f64 {
        self.midpoint().to_f64()
    }

    /// At least the absolute value of every point.
    fn abs_upper(&self) -> Magnitude {
        self.midpoint().abs_upper().add_up(self.radius())
    }

    /// At most the absolute value of every point.
    fn abs_lower(&self) -> Magnitude {
        self.midpoint().abs_lower().sub_down(self.radius())
    }

    /// Whether the ball is the single point zero.
    fn is_zero(&self) -> bool {
        self.abs_upper().is_zero()
    }

    /// Two floats whose exact sum is the midpoint, if the backend has them at hand. Conversions
    /// between backends then skip [`Dyadic`].
    fn midpoint_floats(&self) -> Option<[f64; 2]> {
        None
    }

    /// The lowest precision on offer that reaches `wanted` bits, or else the highest. Past that, a
    /// [ladder](crate::Backends) goes on to its next backend.
    fn bits_for(wanted: u32) -> u32 {
        Self::FIXED_BITS.unwrap_or(whole_words(wanted))
    }

    /// How fast the kernels are at `bits`.
    fn costs(bits: u32) -> Costs {
        Costs::generic(Self::FIXED_BITS, bits)
    }

    /// The polynomial with ascending `coefficients` at each point. The slopes may be unbounded
    /// unless `with_slope`.
    fn horner(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        with_slope: bool,
        bits: u32,
    ) -> Vec<Jet<ComplexBall<Self>>> {
        generic::horner(coefficients, points, with_slope, bits)
    }

    /// For each point z, the coefficients of t^0, …, t^(`orders` − 1) in f(z + t), where f has the
    /// ascending `coefficients`.
    fn taylor(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        orders: usize,
        bits: u32,
    ) -> Vec<Vec<ComplexBall<Self>>> {
        generic::taylor(coefficients, points, orders, bits)
    }

    /// Each point to the power `exponent`.
    fn powers(points: &[ComplexBall<Self>], exponent: u32, bits: u32) -> Vec<ComplexBall<Self>> {
        generic::powers(points, exponent, bits)
    }

    /// At least the sum of the largest absolute values in `balls`, and at least the sum of their radii.
    fn size_and_radius(balls: &[Self]) -> (Magnitude, Magnitude) {
        generic::size_and_radius(balls)
    }

    /// Appends source · power · `common` to `products`, for each source that has a power.
    fn scaled_products(
        sources: &[Scaled<Self>],
        powers: &[Scaled<Self>],
        common: &Scaled<Self>,
        bits: u32,
        products: &mut Vec<Self>,
    ) {
        generic::scaled_products(sources, powers, common, bits, products);
    }

    /// The first Taylor coefficients of `laurent` around each root of unity.
    fn sector_table(laurent: &Laurent<Self>, bits: u32) -> Box<dyn SectorTable<Self>> {
        generic::sector_table(laurent, bits)
    }
}

pub(super) fn whole_words(bits: u32) -> u32 {
    bits.checked_next_multiple_of(64).unwrap_or(u32::MAX)
}

/// Encloses a / b around any exact guess q: |a/b − q| = |a − q·b| / |b|.
pub(super) fn quotient_around<B: BallField>(guess: B, a: &B, b: &B, bits: u32) -> B {
    let residual = a.sub(&guess.mul(b, bits), bits);
    guess.widen(residual.abs_upper().div_up(b.abs_lower()))
}

/// Encloses √x around any exact guess s ≥ 0: |√x − s| = |x − s²| / (√x + s).
pub(super) fn root_around<B: BallField>(guess: B, x: &B, bits: u32) -> B {
    let midpoint = x.midpoint();
    if midpoint.is_negative() || midpoint.abs_lower() < x.radius() {
        return B::zero().widen(Magnitude::INFINITY);
    }
    if x.is_zero() {
        return B::zero();
    }
    let residual = x.sub(&guess.mul(&guess, bits), bits);
    let sum = x.abs_lower().sqrt_down().add_down(guess.abs_lower());
    guess.widen(residual.abs_upper().div_up(sum))
}
