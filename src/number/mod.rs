//! Numbers as the user gives them: exact, a ball, or computable to any precision.

mod arctangent;
mod arithmetic;
mod ball128;
mod computed;
mod disc;
mod elementary;
mod functions;
mod gamma;
mod hexadecimal;
mod literal;
mod real;
mod rounding;
mod short;

use std::borrow::Cow;
use std::sync::Arc;

use num_complex::Complex;

use ball128::Ball128;
pub(crate) use computed::CANCELLED_BITS;
use computed::{Computed, ROUGH_BITS, Recipe};
pub(crate) use elementary::Ball;
pub(crate) use gamma::{gamma, power_of};
pub(crate) use hexadecimal::Hexadecimal;
pub(crate) use literal::Literal;
use short::Short;

use crate::ball::{BallField, ComplexBall, Disc, Dyadic, Point};
use crate::exact::{Fraction, Gaussian};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::{Scope, require_standard_floats};
pub(crate) use computed::Algebraic;

/// How well a number, or the worst of several, is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exactness {
    /// A complex rational.
    Exact,
    /// It can be computed to any precision, but not exactly.
    Refinable,
    /// A ball, which more precision does not shrink.
    Uncertain,
}

/// A coefficient or a point: an exact complex rational, a ball, or a value such as π that can be
/// computed to any precision.
///
/// Text is read exactly, so `0.1` is 1/10. An `f64` is taken at its exact binary value.
///
/// ```
/// use ballroots::Number;
///
/// for text in ["3", "-2.5e-400", "22/7", "1+2i", "1.5+/-0.01", "sqrt(2)/pi"] {
///     text.parse::<Number>()?;
/// }
/// assert!(Number::try_from(f64::NAN).is_err());
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Number(Repr);

#[derive(Clone, Debug)]
enum Repr {
    Short { re: Short, im: Short },
    Long(Arc<Gaussian>),
    Computed(Arc<Computed>),
}

impl Number {
    /// Exactly 0.
    pub const ZERO: Self = Self(Repr::Short { re: Short::ZERO, im: Short::ZERO });
    /// Exactly 1.
    pub const ONE: Self = Self(Repr::Short { re: Short::ONE, im: Short::ZERO });
    /// The imaginary unit.
    pub const I: Self = Self(Repr::Short { re: Short::ZERO, im: Short::ONE });

    pub(crate) fn pi() -> Self {
        Recipe::Pi.into_number()
    }

    /// The number that `enclose` computes. Given a number of bits, it must return a disc that holds
    /// the value, and should make the radius about 2^-bits of the modulus.
    pub fn from_fn(enclose: impl Fn(u32) -> Disc + Send + Sync + 'static) -> Self {
        Self::from_own_fn(move |bits| Scope::NONE.enter(|| enclose(bits)), false)
    }

    /// Like [`Number::from_fn`], for a value that the caller knows to be real.
    pub fn from_real_fn(enclose: impl Fn(u32) -> Disc + Send + Sync + 'static) -> Self {
        Self::from_own_fn(move |bits| Scope::NONE.enter(|| enclose(bits)), true)
    }

    /// [`Number::from_fn`] for a function of this crate, which a stop may cut short.
    pub(crate) fn from_own_fn(
        enclose: impl Fn(u32) -> Disc + Send + Sync + 'static,
        real: bool,
    ) -> Self {
        Recipe::Caller(Box::new(enclose)).into_number_with(real)
    }

    /// The ball of this `radius` around the number: an interval if it is real, and a disc if not.
    ///
    /// # Errors
    /// If the radius is negative or not real.
    pub fn plus_minus(&self, radius: &Self) -> Result<Self, Error> {
        if !radius.is_real() || radius.refined(ROUGH_BITS).centre().re.is_negative() {
            return Err(Error::Malformed(
                "the radius of a ball must be real and not negative".into(),
            ));
        }
        Ok(if radius.is_zero() {
            self.clone()
        } else {
            Recipe::Ball([self.clone(), radius.clone()]).into_number()
        })
    }

    /// Like [`Number::plus_minus`], but a disc also around a real number.
    pub(crate) fn disc(&self, radius: &Self) -> Result<Self, Error> {
        let ball = self.plus_minus(radius)?;
        Ok(if ball.is_real() && !radius.is_zero() {
            Recipe::Ball([self.clone(), radius.clone()]).into_number_with(false)
        } else {
            ball
        })
    }

    /// Whether this is known to be exactly 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Short { re, im } if re.is_zero() && im.is_zero())
    }

    /// Whether this is known to be real. A ball around a real number is an interval, and is real.
    #[inline]
    pub fn is_real(&self) -> bool {
        match &self.0 {
            Repr::Short { im, .. } => im.is_zero(),
            Repr::Long(z) => z.im.is_zero(),
            Repr::Computed(computed) => computed.real,
        }
    }

    /// A ball that contains the number, with a radius of about one unit in the last of `bits` bits.
    /// An exact number that fits in that precision gets radius zero. A backend of fixed precision
    /// ignores `bits`.
    #[inline]
    pub fn enclose<B: BallField>(&self, bits: u32) -> ComplexBall<B> {
        let bits = B::FIXED_BITS.unwrap_or(bits);
        match &self.0 {
            Repr::Short { re, im } if B::FIXED_BITS.is_some() && bits <= ball128::SERVED_BITS => {
                match self.as_doubles() {
                    Some(z) => ComplexBall::from_complex(z),
                    None => Ball128::enclose(re.to_wide(), im.to_wide(), bits),
                }
            }
            Repr::Short { re, im } => {
                Gaussian { re: re.to_fraction(), im: im.to_fraction() }.enclose(bits)
            }
            Repr::Long(z) => z.enclose(bits),
            Repr::Computed(computed) => computed.refined(bits).convert(bits),
        }
    }

    /// The exact value, if a quick test shows that it fits in doubles.
    #[inline]
    pub(crate) fn as_doubles(&self) -> Option<Complex<f64>> {
        let Repr::Short { re, im } = self.0 else { return None };
        Some(Complex::new(re.to_double()?, im.to_double()?))
    }

    /// Whether the digits of each part fit in one word.
    pub(crate) fn is_short(&self) -> bool {
        matches!(self.0, Repr::Short { .. })
    }

    #[inline]
    pub(crate) fn exactness(&self) -> Exactness {
        match &self.0 {
            Repr::Computed(computed) => computed.exactness,
            _ => Exactness::Exact,
        }
    }

    /// The value, if it is exact.
    pub(crate) fn exact(&self) -> Option<Cow<'_, Gaussian>> {
        match &self.0 {
            Repr::Short { re, im } => {
                Some(Cow::Owned(Gaussian { re: re.to_fraction(), im: im.to_fraction() }))
            }
            Repr::Long(z) => Some(Cow::Borrowed(z)),
            Repr::Computed(_) => None,
        }
    }

    /// Whether this is proven not to be 0.
    pub(crate) fn excludes_zero(&self) -> bool {
        match &self.0 {
            Repr::Computed(computed) => !computed.refined(ROUGH_BITS).abs_lower().is_zero(),
            _ => !self.is_zero(),
        }
    }

    fn refined(&self, bits: u32) -> Ball {
        self.enclose(bits)
    }

    /// An enclosure from one pass at `bits` bits, of which some may be lost.
    fn working_ball(&self, bits: u32) -> Ball {
        match &self.0 {
            Repr::Computed(computed) => computed.working_ball(bits),
            _ => self.enclose(bits),
        }
    }
}

impl From<Gaussian> for Number {
    fn from(z: Gaussian) -> Self {
        match (Short::from_fraction(&z.re), Short::from_fraction(&z.im)) {
            _ if z.is_zero() => Self::ZERO,
            (Some(re), Some(im)) => Self(Repr::Short { re, im }),
            _ => Self(Repr::Long(Arc::new(z))),
        }
    }
}

impl From<Fraction> for Number {
    fn from(x: Fraction) -> Self {
        Gaussian::real(x).into()
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            fn from(n: $integer) -> Self {
                Complex::new(n, 0).into()
            }
        }

        impl From<Complex<$integer>> for Number {
            fn from(z: Complex<$integer>) -> Self {
                Gaussian { re: Fraction::decimal(z.re.into(), 0), im: Fraction::decimal(z.im.into(), 0) }.into()
            }
        }
    )*};
}
from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! from_floats {
    ($($float:ty),*) => {$(
        impl TryFrom<$float> for Number {
            type Error = Error;

            #[inline]
            fn try_from(x: $float) -> Result<Self, Error> {
                Complex::new(x, 0.0).try_into()
            }
        }

        impl TryFrom<Complex<$float>> for Number {
            type Error = Error;

            #[inline]
            fn try_from(z: Complex<$float>) -> Result<Self, Error> {
                require_standard_floats()?;
                let part = |x: $float| Short::from_f64(x.into()).ok_or(Error::NotFinite);
                Ok(Self(Repr::Short { re: part(z.re)?, im: part(z.im)? }))
            }
        }
    )*};
}
from_floats!(f32, f64);

/// What a [`Polynomial`](crate::Polynomial) takes as a coefficient: integers, floats, their
/// `Complex` forms, [`Number`], [`Dyadic`], [`Point`], text, and references to any of these.
pub trait Coefficient {
    /// The exact value.
    ///
    /// # Errors
    /// For NaN, infinity, text that is not a number, and a number with more digits than the limit.
    fn to_number(&self) -> Result<Number, Error>;
}

impl<T: Coefficient + ?Sized> Coefficient for &T {
    fn to_number(&self) -> Result<Number, Error> {
        T::to_number(self)
    }
}

macro_rules! coefficients {
    ($convert:expr; $($kind:ty),*) => {$(
        impl Coefficient for $kind {
            #[inline]
            fn to_number(&self) -> Result<Number, Error> {
                $convert(self)
            }
        }
    )*};
}
coefficients!(|n: &Self| Ok(n.to_owned().into()); i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
coefficients!(|z: &Self| Ok(z.to_owned().into()); Complex<i32>, Complex<i64>, Complex<i128>);
coefficients!(|x: &Self| x.to_owned().try_into(); f32, f64, Complex<f32>, Complex<f64>);
coefficients!(|text: &Self| text.parse(); str, String);
coefficients!(|x: &Self| Ok(x.clone()); Number);
coefficients!(|x: &Self| Ok(binary_fraction(x)?.into()); Dyadic);
coefficients!(|z: &Self| Ok(Gaussian { re: binary_fraction(&z.re)?, im: binary_fraction(&z.im)? }.into()); Point);

fn binary_fraction(x: &Dyadic) -> Result<Fraction, Error> {
    let bits = x.bits() as f64 + x.exponent().unsigned_abs() as f64;
    Limit::Digits.require(bits * std::f64::consts::LOG10_2 <= Limit::DIGITS as f64)?;
    Ok(Fraction::binary(x.mantissa().clone(), x.exponent()))
}
