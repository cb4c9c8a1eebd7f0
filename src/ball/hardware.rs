//! The `f64` backend: a hardware midpoint and radius, with SIMD kernels.

use fearless_simd::Level;

use super::field::{quotient_around, root_around};
use super::float::{
    UNDERFLOW, UNIT_ROUNDOFF, pow2, round_up, rounding_factor, times_pow2, two_sum,
};
use super::simd::dispatch;
use super::{BallField, ComplexBall, Dyadic, Jet, Magnitude};
use crate::kernels::{Costs, Laurent, SectorTable, simd_horner, simd_sectors, simd_taylor};

/// Up to this exponent, a power of two is a normal `f64`.
const MAX_SHIFT: i64 = 1000;

/// A ball with an `f64` midpoint and radius: the first rung of the ladder.
#[derive(Clone, Copy, Debug)]
pub struct F64Ball {
    midpoint: f64,
    radius: f64,
}

impl F64Ball {
    /// Any overflow on the way leaves an infinity or a NaN in one of the two.
    #[inline]
    fn new(midpoint: f64, radius: f64) -> Self {
        if midpoint.is_finite() && radius.is_finite() {
            Self { midpoint, radius }
        } else {
            Self { midpoint: 0.0, radius: f64::INFINITY }
        }
    }

    /// self · power · common · 2^shift, for |shift| ≤ [`MAX_SHIFT`].
    ///
    /// The bound of [`F64Ball::mul`] twice over, with one check for overflow at the end. No term of
    /// the radius passes through more than ten roundings.
    #[inline(always)]
    fn scaled_product(self, power: Self, common: Self, shift: i64) -> Self {
        let reach = common.midpoint.abs() + common.radius;
        let factor = power.midpoint * common.midpoint;
        let doubt = power.midpoint.abs() * common.radius
            + power.radius * reach
            + (UNIT_ROUNDOFF * factor.abs() + UNDERFLOW);
        let product = self.midpoint * factor;
        let radius = self.midpoint.abs() * doubt
            + self.radius * (factor.abs() + doubt)
            + (UNIT_ROUNDOFF * product.abs() + UNDERFLOW);
        Self::new(product * pow2(shift), round_up(radius * pow2(shift) + UNDERFLOW))
    }
}

impl BallField for F64Ball {
    const NAME: &'static str = "f64";
    const FIXED_BITS: Option<u32> = Some(53);

    #[inline]
    fn enclose(x: &Dyadic, _: u32) -> Self {
        let (head, error) = match x.head() {
            head if head.exact => (head, Magnitude::ZERO),
            _ => {
                let (nearest, error) = x.rounded(53);
                (nearest.head(), error)
            }
        };
        let underflow = if head.exponent < -1074 { UNDERFLOW } else { 0.0 };
        Self::new(head.to_f64(0), underflow).widen(error)
    }

    #[inline]
    fn midpoint(&self) -> Dyadic {
        Dyadic::from_scaled_f64(self.midpoint, 0)
    }

    #[inline]
    fn radius(&self) -> Magnitude {
        Magnitude::from_f64(self.radius)
    }

    #[inline]
    fn split(self) -> (Self, Magnitude) {
        (Self { radius: 0.0, ..self }, self.radius())
    }

    #[inline]
    fn widen(self, extra: Magnitude) -> Self {
        Self::new(self.midpoint, round_up(self.radius + extra.to_f64_up()))
    }

    #[inline]
    fn neg(&self) -> Self {
        Self { midpoint: -self.midpoint, ..*self }
    }

    #[inline]
    fn add(&self, other: &Self, _: u32) -> Self {
        let (sum, error) = two_sum(self.midpoint, other.midpoint);
        Self::new(sum, round_up(self.radius + other.radius + error.abs()))
    }

    /// |xy − ab| ≤ |a|s + r(|b| + s) for |x − a| ≤ r and |y − b| ≤ s; rounding adds u|ab|.
    #[inline]
    fn mul(&self, other: &Self, _: u32) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        let product = self.midpoint * other.midpoint;
        let spread = self.midpoint.abs() * other.radius
            + self.radius * (other.midpoint.abs() + other.radius);
        Self::new(product, round_up(spread + UNIT_ROUNDOFF * product.abs() + UNDERFLOW))
    }

    #[inline]
    fn div(&self, other: &Self, bits: u32) -> Self {
        quotient_around(Self::from_f64(self.midpoint / other.midpoint), self, other, bits)
    }

    fn sqrt(&self, bits: u32) -> Self {
        root_around(Self::from_f64(self.midpoint.sqrt()), self, bits)
    }

    #[inline]
    fn mul_pow2(&self, exponent: i64) -> Self {
        let (midpoint, midpoint_loss) = scale_with_loss(self.midpoint, exponent);
        let (radius, radius_loss) = scale_with_loss(self.radius, exponent);
        Self::new(midpoint, round_up(radius + midpoint_loss + radius_loss))
    }

    #[inline]
    fn from_f64(x: f64) -> Self {
        Self::new(x, 0.0)
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        self.midpoint
    }

    #[inline]
    fn abs_upper(&self) -> Magnitude {
        if self.radius == 0.0 {
            Magnitude::from_f64(self.midpoint)
        } else {
            Magnitude::from_f64(self.midpoint).add_up(self.radius())
        }
    }

    #[inline]
    fn abs_lower(&self) -> Magnitude {
        if self.radius == 0.0 {
            Magnitude::from_f64(self.midpoint)
        } else {
            Magnitude::from_f64(self.midpoint).sub_down(self.radius())
        }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.midpoint == 0.0 && self.radius == 0.0
    }

    #[inline]
    fn midpoint_floats(&self) -> Option<[f64; 2]> {
        Some([self.midpoint, 0.0])
    }

    fn costs(_: u32) -> Costs {
        Costs { horner_step: 1.5, horner_batch: 1, table_entry: 0.5, table_lookup: 900.0 }
    }

    fn horner(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        with_slope: bool,
        _: u32,
    ) -> Vec<Jet<ComplexBall<Self>>> {
        simd_horner::horner(Level::new(), coefficients, points, with_slope, 53)
    }

    fn taylor(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        orders: usize,
        _: u32,
    ) -> Vec<Vec<ComplexBall<Self>>> {
        simd_taylor::taylor(Level::new(), coefficients, points, orders, 53)
    }

    fn size_and_radius(balls: &[Self]) -> (Magnitude, Magnitude) {
        let (size, radius) = balls.iter().fold((0.0, 0.0), |(size, radius), ball| {
            (size + ball.midpoint.abs(), radius + ball.radius)
        });
        let cover = rounding_factor(balls.len() + 1);
        (Magnitude::from_f64((size + radius) * cover), Magnitude::from_f64(radius * cover))
    }

    fn scaled_products(
        sources: &[(Self, i64)],
        powers: &[(Self, i64)],
        &(common, scale): &(Self, i64),
        _: u32,
        products: &mut Vec<Self>,
    ) {
        let first = products.len();
        products.resize(first + sources.len().min(powers.len()), Self::zero());
        let products = &mut products[first..];
        // This loop has no branch, so that the compiler turns it into SIMD. The next one mends it.
        dispatch!(Level::new(), _simd => {
            for ((product, source), power) in products.iter_mut().zip(sources).zip(powers) {
                let shift = (source.1 + power.1 + scale).clamp(-MAX_SHIFT, MAX_SHIFT);
                *product = source.0.scaled_product(power.0, common, shift);
            }
        });
        for ((product, source), power) in products.iter_mut().zip(sources).zip(powers) {
            let shift = source.1 + power.1 + scale;
            if shift.abs() > MAX_SHIFT || source.0.midpoint == 0.0 {
                *product = source.0.mul(&power.0.mul(&common, 53), 53).mul_pow2(shift);
            }
        }
    }

    fn sector_table(laurent: &Laurent<Self>, _: u32) -> Box<dyn SectorTable<Self>> {
        simd_sectors::sector_table(Level::new(), laurent, 53)
    }
}

/// x · 2^exponent, and a bound on what underflow took from it.
#[inline]
pub(super) fn scale_with_loss(x: f64, exponent: i64) -> (f64, f64) {
    let scaled = times_pow2(x, exponent);
    (scaled, if x != 0.0 && scaled.abs() <= f64::MIN_POSITIVE { UNDERFLOW } else { 0.0 })
}
