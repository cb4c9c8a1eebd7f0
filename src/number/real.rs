//! Numbers that are real: their signs, and their values as fractions in lowest terms.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::computed::ROUGH_BITS;
use super::{Exactness, Number};
use crate::exact::Fraction;

impl Number {
    pub(crate) fn half() -> Self {
        Fraction::decimal(5.into(), -1).into()
    }

    /// Whether this is proven to be real and above zero.
    pub(crate) fn is_positive(&self) -> bool {
        let is_left = || self.refined(ROUGH_BITS).centre().re.is_negative();
        self.is_real() && self.excludes_zero() && !is_left()
    }

    pub(crate) fn is_uncertain(&self) -> bool {
        self.exactness() == Exactness::Uncertain
    }

    /// The value, if it is exact and real, and its power of ten is not too long to write out.
    pub(crate) fn to_rational(&self) -> Option<RBig> {
        let z = self.exact().filter(|z| z.im.is_zero() && z.re.exponent().abs() < 1 << 16)?;
        let power = RBig::from(IBig::from(10).pow(z.re.exponent().unsigned_abs() as usize));
        let value = RBig::from_parts(z.re.numerator().clone(), z.re.denominator().clone());
        Some(if z.re.exponent() < 0 { value / power } else { value * power })
    }

    pub(crate) fn from_rational(x: RBig) -> Self {
        let (top, bottom) = x.into_parts();
        Fraction::new(top, bottom, 0).into()
    }
}
