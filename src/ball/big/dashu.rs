//! [`Dyadic`] as a big float.

use dashu_base::{SquareRoot, UnsignedAbs};

use super::BigFloat;
use crate::ball::dyadic::Head;
use crate::ball::{Dyadic, Magnitude};

impl BigFloat for Dyadic {
    const NAME: &'static str = "dashu";
    const SCHOOLBOOK_DIGITS: usize = 48;

    fn exactly(x: &Dyadic) -> Self {
        x.clone()
    }

    fn to_dyadic(&self) -> Dyadic {
        self.clone()
    }

    fn head(&self) -> Head {
        Dyadic::head(self)
    }

    fn length(&self) -> usize {
        self.bits()
    }

    fn neg(&self) -> Self {
        -self
    }

    fn mul_pow2(&self, exponent: i32) -> Self {
        Dyadic::mul_pow2(self.clone(), exponent.into())
    }

    fn add(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        self.add_rounded(other, bits)
    }

    fn mul(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        Dyadic::new(self.mantissa() * other.mantissa(), self.exponent() + other.exponent())
            .rounded(bits)
    }

    fn guess_quotient(&self, other: &Self, bits: u32) -> Self {
        let shift = (bits as usize + 2 + other.bits()).saturating_sub(self.bits());
        let quotient = (self.mantissa() << shift) / other.mantissa();
        Dyadic::new(quotient, self.exponent() - other.exponent() - shift as i64).rounded(bits).0
    }

    fn guess_root(&self, bits: u32) -> Self {
        let shift = (2 * bits as usize + 4).saturating_sub(self.bits()) as i64;
        let shift = shift + ((self.exponent() - shift) & 1);
        let root = (self.mantissa().unsigned_abs() << shift as usize).sqrt();
        Dyadic::new(root.into(), (self.exponent() - shift) / 2).rounded(bits).0
    }
}
