//! The `inari` backend: IEEE 1788 intervals, which share no rounding code with the `f64` backend.

use inari::Interval;

use super::{BallField, Dyadic, F64Ball, Magnitude};

/// An interval with `f64` ends, by the inari crate.
///
/// It exists on AArch64, and on x86-64 when compiled with AVX and FMA.
#[derive(Clone, Copy, Debug)]
pub struct InariBall(Interval);

impl InariBall {
    fn between(low: f64, high: f64) -> Self {
        Interval::try_from((low, high)).map_or(Self(Interval::ENTIRE), Self::from)
    }
}

impl From<Interval> for InariBall {
    /// An empty or unbounded interval becomes the whole line.
    fn from(interval: Interval) -> Self {
        Self(if interval.is_common_interval() { interval } else { Interval::ENTIRE })
    }
}

impl From<InariBall> for Interval {
    fn from(ball: InariBall) -> Self {
        ball.0
    }
}

impl BallField for InariBall {
    const NAME: &'static str = "inari";
    const FIXED_BITS: Option<u32> = Some(53);

    fn enclose(x: &Dyadic, bits: u32) -> Self {
        let nearest = F64Ball::enclose(x, bits);
        Self::from_f64(nearest.to_f64()).widen(nearest.radius())
    }

    fn midpoint(&self) -> Dyadic {
        Dyadic::from_scaled_f64(self.to_f64(), 0)
    }

    fn radius(&self) -> Magnitude {
        Magnitude::from_f64(self.0.rad())
    }

    fn split(self) -> (Self, Magnitude) {
        (Self::from_f64(self.to_f64()), self.radius())
    }

    fn widen(self, extra: Magnitude) -> Self {
        let extra = extra.to_f64_up();
        self.add(&Self::between(-extra, extra), 53)
    }

    fn neg(&self) -> Self {
        Self(-self.0)
    }

    fn add(&self, other: &Self, _: u32) -> Self {
        (self.0 + other.0).into()
    }

    fn mul(&self, other: &Self, _: u32) -> Self {
        (self.0 * other.0).into()
    }

    fn div(&self, other: &Self, _: u32) -> Self {
        if other.0.contains(0.0) { Self(Interval::ENTIRE) } else { (self.0 / other.0).into() }
    }

    fn sqrt(&self, _: u32) -> Self {
        if self.0.inf() < 0.0 { Self(Interval::ENTIRE) } else { self.0.sqrt().into() }
    }

    /// Past ±2100 every result has overflowed, or underflowed to an interval that reaches zero.
    fn mul_pow2(&self, exponent: i64) -> Self {
        let exponent = exponent.clamp(-2400, 2400);
        let third = exponent / 3;
        let factors = [third, third, exponent - 2 * third].map(super::float::pow2);
        factors.iter().fold(*self, |ball, &factor| ball.mul(&Self::from_f64(factor), 53))
    }

    fn from_f64(x: f64) -> Self {
        Self::between(x, x)
    }

    fn to_f64(&self) -> f64 {
        self.0.mid()
    }

    fn abs_upper(&self) -> Magnitude {
        Magnitude::from_f64(self.0.mag())
    }

    fn abs_lower(&self) -> Magnitude {
        Magnitude::from_f64(self.0.mig())
    }
}
