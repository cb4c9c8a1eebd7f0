//! The `dd` backend: an unevaluated sum of two `f64`, with a running bound on its rounding.

use fearless_simd::Level;

use super::field::{quotient_around, root_around};
use super::float::{UNDERFLOW, UNIT_ROUNDOFF, round_up, two_sum};
use super::hardware::scale_with_loss;
use super::{BallField, ComplexBall, Dyadic, F64Ball, Jet, Magnitude};
use crate::kernels::{
    Costs, Laurent, SectorTable, simd_horner, simd_powers, simd_sectors, simd_taylor,
};

/// A ball with a double-double midpoint of 106 bits: the second rung of the ladder.
#[derive(Clone, Copy, Debug)]
pub struct DdBall {
    // |low| ≤ u·|high|.
    high: f64,
    low: f64,
    radius: f64,
}

impl DdBall {
    /// The ball around exactly a + b. Any overflow on the way leaves an infinity or a NaN.
    #[inline]
    pub(crate) fn around_sum(a: f64, b: f64, radius: f64) -> Self {
        let (high, low) = two_sum(a, b);
        if high.is_finite() && low.is_finite() && radius.is_finite() {
            Self { high, low, radius }
        } else {
            Self { high: 0.0, low: 0.0, radius: f64::INFINITY }
        }
    }

    /// The two floats whose exact sum is the midpoint, the larger first.
    #[inline]
    pub(crate) fn parts(&self) -> (f64, f64) {
        (self.high, self.low)
    }

    #[inline]
    pub(crate) fn float_radius(&self) -> f64 {
        self.radius
    }

    #[inline]
    fn exact_midpoint(&self) -> Self {
        Self { radius: 0.0, ..*self }
    }
}

impl BallField for DdBall {
    const NAME: &'static str = "dd";
    const FIXED_BITS: Option<u32> = Some(106);

    fn enclose(x: &Dyadic, bits: u32) -> Self {
        let high = F64Ball::enclose(x, bits);
        if x.bits() <= 53 || x.top().abs() > 1100 || !high.radius().is_finite() {
            return Self::from_f64(high.to_f64()).widen(high.radius());
        }
        let low = F64Ball::enclose(&x.add_exact(&-&high.midpoint()), bits);
        Self::around_sum(high.to_f64(), low.to_f64(), low.radius().to_f64_up())
    }

    fn midpoint(&self) -> Dyadic {
        Dyadic::from_scaled_f64(self.high, 0).add_exact(&Dyadic::from_scaled_f64(self.low, 0))
    }

    #[inline]
    fn radius(&self) -> Magnitude {
        Magnitude::from_f64(self.radius)
    }

    #[inline]
    fn split(self) -> (Self, Magnitude) {
        (self.exact_midpoint(), self.radius())
    }

    #[inline]
    fn widen(self, extra: Magnitude) -> Self {
        Self::around_sum(self.high, self.low, round_up(self.radius + extra.to_f64_up()))
    }

    #[inline]
    fn neg(&self) -> Self {
        Self { high: -self.high, low: -self.low, ..*self }
    }

    /// Every rounding is recovered exactly; the two that do not fit go into the radius.
    #[inline]
    fn add(&self, other: &Self, _: u32) -> Self {
        let (high, carry) = two_sum(self.high, other.high);
        let (lows, first) = two_sum(self.low, other.low);
        let (low, second) = two_sum(carry, lows);
        Self::around_sum(
            high,
            low,
            round_up(self.radius + other.radius + first.abs() + second.abs()),
        )
    }

    /// The product of the high parts is exact with one fused operation. Each cross term is added
    /// with one rounding, at most u times its result, and low · low is left to the radius.
    #[inline]
    fn mul(&self, other: &Self, _: u32) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        let high = self.high * other.high;
        let first = self.high.mul_add(other.low, self.high.mul_add(other.high, -high));
        let low = self.low.mul_add(other.high, first);
        let rounding = UNIT_ROUNDOFF * (first.abs() + low.abs()) + (self.low * other.low).abs();
        let size = |x: &Self| x.high.abs() + x.low.abs();
        let spread = size(self) * other.radius + self.radius * (size(other) + other.radius);
        Self::around_sum(high, low, round_up(spread + rounding + UNDERFLOW))
    }

    fn div(&self, other: &Self, bits: u32) -> Self {
        let first = self.high / other.high;
        let product = other.exact_midpoint().mul(&Self::from_f64(first), bits);
        let second = self.exact_midpoint().sub(&product, bits).high / other.high;
        quotient_around(Self::around_sum(first, second, 0.0), self, other, bits)
    }

    fn sqrt(&self, bits: u32) -> Self {
        let first = self.high.sqrt();
        let second = (first.mul_add(-first, self.high) + self.low) / (2.0 * first);
        root_around(Self::around_sum(first, second, 0.0), self, bits)
    }

    #[inline]
    fn mul_pow2(&self, exponent: i64) -> Self {
        let [high, low, radius] =
            [self.high, self.low, self.radius].map(|x| scale_with_loss(x, exponent));
        Self::around_sum(high.0, low.0, round_up(radius.0 + high.1 + low.1 + radius.1))
    }

    #[inline]
    fn from_f64(x: f64) -> Self {
        Self::around_sum(x, 0.0, 0.0)
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        self.high
    }

    #[inline]
    fn abs_upper(&self) -> Magnitude {
        Magnitude::from_f64(round_up(self.high.abs() + self.low.abs() + self.radius))
    }

    #[inline]
    fn abs_lower(&self) -> Magnitude {
        let doubt = Magnitude::from_f64(round_up(self.low.abs() + self.radius));
        Magnitude::from_f64(self.high).sub_down(doubt)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.high == 0.0 && self.radius == 0.0
    }

    #[inline]
    fn midpoint_floats(&self) -> Option<[f64; 2]> {
        Some([self.high, self.low])
    }

    fn costs(_: u32) -> Costs {
        Costs { horner_step: 8.0, horner_batch: 1, table_entry: 4.0, table_lookup: 3000.0 }
    }

    fn horner(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        with_slope: bool,
        _: u32,
    ) -> Vec<Jet<ComplexBall<Self>>> {
        simd_horner::horner(Level::new(), coefficients, points, with_slope, 106)
    }

    fn taylor(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        orders: usize,
        _: u32,
    ) -> Vec<Vec<ComplexBall<Self>>> {
        simd_taylor::taylor(Level::new(), coefficients, points, orders, 106)
    }

    fn powers(points: &[ComplexBall<Self>], exponent: u32, _: u32) -> Vec<ComplexBall<Self>> {
        simd_powers::powers(Level::new(), points, exponent)
    }

    fn sector_table(laurent: &Laurent<Self>, _: u32) -> Box<dyn SectorTable<Self>> {
        simd_sectors::sector_table(Level::new(), laurent, 106)
    }
}
