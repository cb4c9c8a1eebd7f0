//! Conversions to and from the types of num-complex, astro-float, rug and inari.
//!
//! Numbers convert exactly or not at all, and balls and intervals convert to enclosures.

use num_complex::{Complex, Complex64};

use super::big::BigFloat;
use super::big::astro::AstroFloat;
use super::{BallField, ComplexBall, Dyadic, Point};

/// A number that the other type cannot hold exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotRepresentable {
    /// NaN or an infinity.
    #[error("the number is not finite")]
    NotFinite,
    /// The exponent or the length is beyond the other type.
    #[error("the number is out of range")]
    OutOfRange,
}

/// Both big floats hold any number whose bits all lie strictly between the places ±2^30.
fn fit_big_float(x: &Dyadic) -> Result<&Dyadic, NotRepresentable> {
    let fits = x.exponent() > -(1 << 30) && x.exponent() < (1 << 30) - x.bits() as i64;
    if fits { Ok(x) } else { Err(NotRepresentable::OutOfRange) }
}

impl TryFrom<f64> for Dyadic {
    type Error = NotRepresentable;

    fn try_from(x: f64) -> Result<Self, Self::Error> {
        Self::from_f64(x).ok_or(NotRepresentable::NotFinite)
    }
}

impl<T> TryFrom<Complex<T>> for Point
where
    Dyadic: TryFrom<T, Error = NotRepresentable>,
{
    type Error = NotRepresentable;

    fn try_from(z: Complex<T>) -> Result<Self, Self::Error> {
        Ok(Self { re: z.re.try_into()?, im: z.im.try_into()? })
    }
}

impl From<Point> for Complex<Dyadic> {
    fn from(point: Point) -> Self {
        Self::new(point.re, point.im)
    }
}

impl<B: BallField> From<Complex64> for ComplexBall<B> {
    /// Exactly `z`; unbounded for NaN and infinity.
    fn from(z: Complex64) -> Self {
        Self::from_complex(z)
    }
}

impl<B: BallField> From<Complex<B>> for ComplexBall<B> {
    /// A disc that holds the rectangle.
    fn from(rectangle: Complex<B>) -> Self {
        Self::new(rectangle.re, rectangle.im)
    }
}

impl<B: BallField> From<&ComplexBall<B>> for Complex<B> {
    /// A rectangle that holds the disc; unbounded if the disc is beyond the range of `B`.
    fn from(ball: &ComplexBall<B>) -> Self {
        let (re, im, scale) = ball.parts();
        let side = |part: &B| part.mul_pow2(scale).widen(ball.radius());
        Self::new(side(re), side(im))
    }
}

impl TryFrom<&astro_float::BigFloat> for Dyadic {
    type Error = NotRepresentable;

    fn try_from(x: &astro_float::BigFloat) -> Result<Self, Self::Error> {
        if x.is_nan() || x.is_inf() {
            return Err(NotRepresentable::NotFinite);
        }
        Ok(AstroFloat::new(x.clone()).to_dyadic())
    }
}

impl TryFrom<&Dyadic> for astro_float::BigFloat {
    type Error = NotRepresentable;

    fn try_from(x: &Dyadic) -> Result<Self, Self::Error> {
        Ok(AstroFloat::exactly(fit_big_float(x)?).into_inner())
    }
}

#[cfg(feature = "mpfr")]
mod rug_types {
    use rug::integer::Order;
    use rug::{Float, Integer};

    use super::{BigFloat, Dyadic, NotRepresentable, fit_big_float};
    use crate::ball::big::mpfr::MpfrFloat;

    impl From<&Integer> for Dyadic {
        fn from(n: &Integer) -> Self {
            Self::from_parts(n.is_negative(), &n.to_digits(Order::Lsf), 0)
        }
    }

    impl TryFrom<&Float> for Dyadic {
        type Error = NotRepresentable;

        fn try_from(x: &Float) -> Result<Self, Self::Error> {
            let (mantissa, exponent) = x.to_integer_exp().ok_or(NotRepresentable::NotFinite)?;
            Ok(Self::from(&mantissa).mul_pow2(exponent.into()))
        }
    }

    impl TryFrom<&Dyadic> for Float {
        type Error = NotRepresentable;

        fn try_from(x: &Dyadic) -> Result<Self, Self::Error> {
            // The mantissa passes through MPFR as an integer, so its length is an exponent too.
            if x.bits() >= 1 << 30 {
                return Err(NotRepresentable::OutOfRange);
            }
            Ok(MpfrFloat::exactly(fit_big_float(x)?).0)
        }
    }
}

#[cfg(inari)]
mod inari_types {
    use inari::Interval;
    use num_complex::Complex;

    use crate::ball::{BallField, ComplexBall, Disc, InariBall};

    impl From<Complex<Interval>> for Disc {
        /// A disc that holds the rectangle; the whole plane if a side is empty or unbounded.
        fn from(rectangle: Complex<Interval>) -> Self {
            ComplexBall::<InariBall>::new(rectangle.re.into(), rectangle.im.into()).to_disc()
        }
    }

    impl From<&Disc> for Complex<Interval> {
        /// A rectangle that holds the disc.
        fn from(disc: &Disc) -> Self {
            let side = |part| InariBall::enclose(part, 53).widen(disc.radius).into();
            Self::new(side(&disc.centre.re), side(&disc.centre.im))
        }
    }
}
