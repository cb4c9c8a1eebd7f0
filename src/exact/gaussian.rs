//! Complex rationals.

use dashu_base::EstimatedLog2;

use super::Fraction;
use super::fraction::require_digits;
use crate::runtime::error::Error;

/// An exact complex number.
#[derive(Clone, Debug)]
pub(crate) struct Gaussian {
    pub re: Fraction,
    pub im: Fraction,
}

impl Gaussian {
    pub const ONE: Self = Self::real(Fraction::ONE);

    pub const fn real(re: Fraction) -> Self {
        Self { re, im: Fraction::ZERO }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.im.is_zero() && self.re.to_saturated_integer() == Some(1)
    }

    /// The real and the imaginary part, leaving out one that is zero.
    pub fn nonzero_parts(&self) -> impl Iterator<Item = &Fraction> {
        [&self.re, &self.im].into_iter().filter(|part| !part.is_zero())
    }

    pub fn neg(&self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg() }
    }

    pub fn times_power_of_ten(&self, exponent: i64) -> Self {
        Self { re: self.re.times_power_of_ten(exponent), im: self.im.times_power_of_ten(exponent) }
    }

    pub fn add(&self, other: &Self) -> Result<Self, Error> {
        Ok(Self { re: self.re.add(&other.re)?, im: self.im.add(&other.im)? })
    }

    pub fn mul(&self, other: &Self) -> Result<Self, Error> {
        if self.im.is_zero() && other.im.is_zero() {
            return self.re.mul(&other.re).map(Self::real);
        }
        Ok(Self {
            re: self.re.mul(&other.re)?.add(&self.im.mul(&other.im)?.neg())?,
            im: self.re.mul(&other.im)?.add(&self.im.mul(&other.re)?)?,
        })
    }

    /// The square of the modulus.
    pub fn norm(&self) -> Result<Fraction, Error> {
        self.re.mul(&self.re)?.add(&self.im.mul(&self.im)?)
    }

    pub fn recip(&self) -> Result<Self, Error> {
        if self.im.is_zero() {
            return self.re.recip().map(Self::real);
        }
        let scale = self.norm()?.recip()?;
        Ok(Self { re: self.re.mul(&scale)?, im: self.im.neg().mul(&scale)? })
    }

    pub fn pow(&self, power: u64) -> Result<Self, Error> {
        let base = Self {
            re: self.re.clone().without_trailing_zeros(),
            im: self.im.clone().without_trailing_zeros(),
        };
        // Refuse at once what the squarings would refuse only after long work.
        let bits = |part: &Fraction| {
            part.numerator().log2_bounds().0.max(part.denominator().log2_bounds().0)
        };
        let off_axis = if base.nonzero_parts().count() == 2 { 0.5 } else { 0.0 };
        require_digits(
            f64::from(base.nonzero_parts().map(bits).fold(off_axis, f32::max)) * power as f64,
        )?;
        (0..u64::BITS - power.leading_zeros()).rev().try_fold(Self::ONE, |result, bit| {
            let square = result.mul(&result)?;
            if power >> bit & 1 == 1 { square.mul(&base) } else { Ok(square) }
        })
    }
}
