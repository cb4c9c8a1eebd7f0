//! Complex floats with a wide exponent and no error bound, for proposals.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use super::float::{pow2, split_exponent, times_pow2};
use super::{BallField, ComplexBall, Dyadic, Magnitude, Point};

/// Far below every real exponent, and still safe to add to itself.
const ZERO_EXPONENT: i64 = i64::MIN / 4;

/// z · 2^exponent, with z zero, not finite, or within 2^±200.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    z: Complex64,
    exponent: i64,
}

impl Wide {
    pub(crate) const ZERO: Self = Self { z: Complex64::ZERO, exponent: ZERO_EXPONENT };
    pub(crate) const ONE: Self = Self { z: Complex64::ONE, exponent: 0 };

    #[inline]
    pub(crate) fn new(z: Complex64, exponent: i64) -> Self {
        let size = z.l1_norm();
        if (pow2(-200)..pow2(200)).contains(&size) && exponent.unsigned_abs() < 1 << 59 {
            Self { z, exponent }
        } else if size == 0.0 || (size.is_finite() && exponent <= -(1 << 59)) {
            Self::ZERO
        } else if size.is_finite() && exponent < 1 << 59 {
            let shift = split_exponent(size).1;
            Self { z: scaled(z, -shift), exponent: exponent + shift }
        } else {
            Self { z: Complex64::new(f64::NAN, f64::NAN), exponent: 0 }
        }
    }

    /// 2^log_radius · e^(i·angle).
    pub(crate) fn polar(log_radius: f64, angle: f64) -> Self {
        Self::new(
            Complex64::from_polar((log_radius - log_radius.floor()).exp2(), angle),
            log_radius.floor() as i64,
        )
    }

    pub(crate) fn from_point(point: &Point) -> Self {
        let exponent = Some(point.top()).filter(|top| top.abs() > 100).unwrap_or(0);
        Self::new(
            Complex64::new(point.re.head().to_f64(-exponent), point.im.head().to_f64(-exponent)),
            exponent,
        )
    }

    pub(crate) fn from_centre<B: BallField>(ball: &ComplexBall<B>) -> Self {
        let (re, im, scale) = ball.parts();
        Self::new(Complex64::new(re.to_f64(), im.to_f64()), scale)
    }

    /// Exactly this number, or 0 if it is not finite.
    pub(crate) fn to_point(self) -> Point {
        Point {
            re: Dyadic::from_scaled_f64(self.z.re, self.exponent),
            im: Dyadic::from_scaled_f64(self.z.im, self.exponent),
        }
    }

    /// This times 2^exponent.
    #[inline]
    pub(crate) fn to_complex(self, exponent: i64) -> Complex64 {
        scaled(self.z, self.exponent + exponent)
    }

    #[inline]
    pub(crate) fn is_finite(self) -> bool {
        self.z.is_finite()
    }

    /// About the modulus.
    #[inline]
    pub(crate) fn abs(self) -> Magnitude {
        Magnitude::from_f64(self.z.norm_sqr().sqrt()).mul_pow2(self.exponent)
    }

    /// About log₂ of the modulus, for a finite number other than zero.
    #[inline]
    pub(crate) fn top(self) -> Option<i64> {
        let size = self.z.l1_norm();
        (size > 0.0 && size.is_finite()).then(|| split_exponent(size).1 + self.exponent)
    }

    pub(crate) fn log2(self) -> f64 {
        0.5 * self.z.norm_sqr().log2() + self.exponent as f64
    }

    #[inline]
    pub(crate) fn conj(self) -> Self {
        Self { z: self.z.conj(), ..self }
    }

    pub(crate) fn arg(self) -> f64 {
        self.z.arg()
    }

    #[inline]
    pub(crate) fn recip(self) -> Self {
        Self::new(self.z.conj() * self.z.norm_sqr().recip(), -self.exponent)
    }
}

#[inline]
fn scaled(z: Complex64, exponent: i64) -> Complex64 {
    Complex64::new(times_pow2(z.re, exponent), times_pow2(z.im, exponent))
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, low) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        Self::new(high.z + low.z * pow2((low.exponent - high.exponent).max(-700)), high.exponent)
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { z: -self.z, ..self }
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.z * other.z, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.z / other.z, self.exponent - other.exponent)
    }
}
