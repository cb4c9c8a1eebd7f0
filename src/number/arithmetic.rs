//! Arithmetic on the constants in expressions. A result is exact where possible, and is otherwise
//! stored as a recipe for computing it.

use std::f64::consts::{LN_10, LOG2_10};

use super::computed::{ROUGH_BITS, Recipe};
use super::elementary::EXP_RANGE_BITS;
use super::{Number, Repr};
use crate::ball::Magnitude;
use crate::exact::{Fraction, Gaussian};
use crate::runtime::error::{Error, Limit};

impl Number {
    pub(crate) fn neg(&self) -> Self {
        match &self.0 {
            Repr::Short { re, im } => Self(Repr::Short { re: re.neg(), im: im.neg() }),
            Repr::Long(z) => z.neg().into(),
            Repr::Computed(_) => Recipe::Neg(self.clone()).into_number(),
        }
    }

    pub(crate) fn sum<'a>(terms: impl Iterator<Item = &'a Self>) -> Result<Self, Error> {
        let (exact, mut rest) = Self::combine_exact(terms, Gaussian::add)?;
        rest.extend(exact.filter(|sum| !sum.is_zero()));
        if rest.len() > 1 {
            Recipe::Sum(rest).into_number()
        } else {
            rest.pop().unwrap_or(Self::ZERO)
        }
        .within_limits()
    }

    pub(crate) fn product<'a>(factors: impl Iterator<Item = &'a Self>) -> Result<Self, Error> {
        let (exact, mut rest) = Self::combine_exact(factors, Gaussian::mul)?;
        if exact.as_ref().is_some_and(Self::is_zero) {
            return Ok(Self::ZERO);
        }
        rest.extend(exact);
        if rest.len() > 1 {
            Recipe::Product(rest).into_number()
        } else {
            rest.pop().unwrap_or(Self::ONE)
        }
        .within_limits()
    }

    /// The exact operands joined into one, if there are any, and the others.
    fn combine_exact<'a>(
        operands: impl Iterator<Item = &'a Self>,
        join: fn(&Gaussian, &Gaussian) -> Result<Gaussian, Error>,
    ) -> Result<(Option<Self>, Vec<Self>), Error> {
        let (mut exact, mut rest) = (None::<Self>, Vec::new());
        for operand in operands {
            match (exact.as_ref().and_then(Self::exact), operand.exact()) {
                (_, None) => rest.push(operand.clone()),
                (None, Some(_)) => exact = Some(operand.clone()),
                (Some(a), Some(b)) => exact = Some(join(&a, &b)?.into()),
            }
        }
        Ok((exact, rest))
    }

    /// re + i·im.
    pub(crate) fn from_parts(re: Self, im: Self) -> Result<Self, Error> {
        match (&re.0, &im.0) {
            (Repr::Short { re: a, .. }, Repr::Short { re: b, .. })
                if re.is_real() && im.is_real() =>
            {
                Ok(Self(Repr::Short { re: *a, im: *b }))
            }
            _ => Self::sum([&re, &Self::product([&im, &Self::I].into_iter())?].into_iter()),
        }
    }

    pub(crate) fn recip(&self) -> Result<Self, Error> {
        match self.exact() {
            Some(z) => Ok(z.recip()?.into()),
            None if self.excludes_zero() => Ok(Recipe::Recip(self.clone()).into_number()),
            None => Err(Error::DivisionByZero),
        }
    }

    pub(crate) fn pow(&self, power: u64) -> Result<Self, Error> {
        // Larger exponents were saturated to `i64::MAX`, which lost their parity, so reject that value.
        Limit::Exponent.require(power < i64::MAX as u64)?;
        match self.exact() {
            Some(z) => z.pow(power)?.into(),
            None => Recipe::Power(self.clone(), power).into_number(),
        }
        .within_limits()
    }

    /// The principal square root.
    pub(crate) fn sqrt(&self) -> Result<Self, Error> {
        let negative = match self.exact() {
            Some(z) if !z.im.is_zero() => return self.complex_sqrt(&z),
            Some(z) => match z.re.sqrt() {
                Some(root) => return Ok(root.into()),
                None => z.re.is_negative(),
            },
            None if self.is_real() && self.excludes_zero() => {
                self.refined(ROUGH_BITS).centre().re.is_negative()
            }
            None => {
                return Err(Error::Malformed(
                    "`sqrt` needs an exact number, or a real one whose sign is known".into(),
                ));
            }
        };
        if negative {
            Self::from_parts(Self::ZERO, self.neg().sqrt()?)
        } else {
            Ok(Recipe::Sqrt(self.clone()).into_number())
        }
    }

    /// √z = (z + |z|) / √(2|z| + 2 re z) off the real axis.
    fn complex_sqrt(&self, z: &Gaussian) -> Result<Self, Error> {
        let (modulus, re) = (Self::from(z.norm()?).sqrt()?, Self::from(z.re.clone()));
        let divisor = Self::sum([&modulus, &modulus, &re, &re].into_iter())?.sqrt()?;
        Self::product([&Self::sum([self, &modulus].into_iter())?, &divisor.recip()?].into_iter())
    }

    pub(crate) fn exp(&self) -> Result<Self, Error> {
        let rough = self.working_ball(ROUGH_BITS);
        let growth = rough.real_part().abs_upper().to_f64_up();
        if rough.abs_upper() >= Magnitude::pow2(EXP_RANGE_BITS) {
            return Err(Error::Malformed(
                "the argument of exp, sin and their like must be below 10^12".into(),
            ));
        }
        Limit::Exponent.require(growth <= Limit::EXPONENT as f64 * LN_10)?;
        Ok(if self.is_zero() { Self::ONE } else { Recipe::Exp(self.clone()).into_number() })
    }

    /// The value if it is an integer, clamped to ±`i64::MAX`.
    pub(crate) fn to_saturated_integer(&self) -> Option<i64> {
        self.exact().filter(|z| z.im.is_zero())?.re.to_saturated_integer()
    }

    /// Fails if the exponent is outside the range allowed for literals.
    fn within_limits(self) -> Result<Self, Error> {
        let furthest = Limit::EXPONENT + Limit::DIGITS as i64;
        let within = match self.exact() {
            Some(z) => {
                z.nonzero_parts().map(Fraction::exponent).all(|exponent| exponent.abs() <= furthest)
            }
            None => {
                // A divisor that cancels, as cos(π/2 − 10⁻³⁰) does, needs more bits to show its size.
                let size =
                    Some(self.working_ball(ROUGH_BITS).abs_upper()).filter(|size| size.is_finite());
                let size = size.unwrap_or_else(|| self.refined(ROUGH_BITS).abs_upper());
                size.log2().abs() <= furthest as f64 * LOG2_10
            }
        };
        Limit::Exponent.require(within).map(|()| self)
    }
}
