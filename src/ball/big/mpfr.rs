//! MPFR, through rug, as a big float.

use std::cmp::Ordering;

use gmp_mpfr_sys::gmp::limb_t;
use rug::float::Round;
use rug::integer::Order;
use rug::{Float, Integer};

use super::{BigFloat, last_place};
use crate::ball::dyadic::Head;
use crate::ball::{Dyadic, Magnitude};

/// A finite `rug::Float`.
#[derive(Clone, Debug)]
pub struct MpfrFloat(pub(in crate::ball) Float);

impl MpfrFloat {
    /// MPFR rounds correctly, and says whether it had to.
    fn with_error((result, direction): (Float, Ordering), bits: u32) -> (Self, Magnitude) {
        let result = Self(result);
        let error =
            if direction.is_eq() { Magnitude::ZERO } else { last_place(result.head(), bits) };
        (result, error)
    }
}

impl BigFloat for MpfrFloat {
    const NAME: &'static str = "mpfr";
    const SCHOOLBOOK_DIGITS: usize = 24;

    fn exactly(x: &Dyadic) -> Self {
        let (negative, bytes, exponent) = x.to_parts();
        let size =
            Float::with_val(x.bits().max(1) as u32, Integer::from_digits(&bytes, Order::Lsf));
        Self((if negative { -size } else { size }) << exponent as i32)
    }

    fn to_dyadic(&self) -> Dyadic {
        self.0.to_integer_exp().map_or(Dyadic::ZERO, |(mantissa, exponent)| {
            Dyadic::from_parts(
                mantissa.is_negative(),
                &mantissa.to_digits(Order::Lsf),
                exponent.into(),
            )
        })
    }

    fn head(&self) -> Head {
        let (Some(significand), Some(exponent)) = (self.0.get_significand(), self.0.get_exp())
        else {
            return Dyadic::ZERO.head();
        };
        let limbs = significand.as_limbs().iter().rev().map(|&limb| u128::from(limb));
        Head::of_fraction(self.0.is_sign_negative(), limbs, limb_t::BITS, exponent.into())
    }

    fn length(&self) -> usize {
        self.0.prec() as usize
    }

    fn neg(&self) -> Self {
        Self(-self.0.clone())
    }

    fn mul_pow2(self, exponent: i32) -> Self {
        Self(self.0 << exponent)
    }

    fn add(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        Self::with_error(Float::with_val_round(bits, &self.0 + &other.0, Round::Nearest), bits)
    }

    fn mul(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        Self::with_error(Float::with_val_round(bits, &self.0 * &other.0, Round::Nearest), bits)
    }

    fn guess_quotient(&self, other: &Self, bits: u32) -> Self {
        Self(Float::with_val(bits, &self.0 / &other.0))
    }

    fn guess_root(&self, bits: u32) -> Self {
        Self(Float::with_val(bits, self.0.sqrt_ref()))
    }
}
