//! [`Dyadic`] as a big float, with the kernels in limbs.

use dashu_base::{SquareRoot, UnsignedAbs};
use fearless_simd::Level;

use super::{Ball, BigFloat, LimbBall, scalar_costs, scalar_horner};
use crate::ball::dyadic::Head;
use crate::ball::{Dyadic, Jet, Magnitude};
use crate::kernels::{Costs, Laurent, SectorTable, limbs};

impl BigFloat for Dyadic {
    const NAME: &'static str = "limbs";
    const SCHOOLBOOK_DIGITS: usize = 48;

    fn exactly(x: &Dyadic) -> Self {
        x.clone()
    }

    fn to_dyadic(&self) -> Dyadic {
        self.clone()
    }

    fn from_dyadic(x: Dyadic) -> Self {
        x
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

    fn mul_pow2(self, exponent: i32) -> Self {
        Dyadic::mul_pow2(self, exponent.into())
    }

    fn add(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        self.add_rounded(other, bits)
    }

    fn sub(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        self.sub_rounded(other, bits)
    }

    fn mul(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        self.mul_rounded(other, bits)
    }

    fn guess_quotient(&self, other: &Self, bits: u32) -> Self {
        let shift = (bits as usize + 2 + other.bits()).saturating_sub(self.bits());
        let quotient = (self.mantissa() << shift) / other.mantissa();
        Dyadic::new(quotient, self.exponent() - other.exponent() - shift as i64)
            .into_rounded(bits)
            .0
    }

    fn guess_root(&self, bits: u32) -> Self {
        let shift = (2 * bits as usize + 4).saturating_sub(self.bits()) as i64;
        let shift = shift + ((self.exponent() - shift) & 1);
        let root = (self.mantissa().unsigned_abs() << shift as usize).sqrt();
        Dyadic::new(root.into(), (self.exponent() - shift) / 2).into_rounded(bits).0
    }

    fn bits_for(wanted: u32) -> u32 {
        limbs::bits_for(wanted)
    }

    fn costs(bits: u32) -> Costs {
        limbs::costs(bits).unwrap_or_else(|| scalar_costs(bits))
    }

    fn horner(
        coefficients: &[Ball<Self>],
        points: &[Ball<Self>],
        with_slope: bool,
        bits: u32,
    ) -> Vec<Jet<Ball<Self>>> {
        let scalar = |points: &[Ball<Self>]| scalar_horner(coefficients, points, with_slope, bits);
        limbs::horner(Level::new(), coefficients, points, with_slope, bits, &scalar)
    }

    fn taylor(
        coefficients: &[Ball<Self>],
        points: &[Ball<Self>],
        orders: usize,
        bits: u32,
    ) -> Vec<Vec<Ball<Self>>> {
        limbs::taylor(Level::new(), coefficients, points, orders, bits)
    }

    fn powers(points: &[Ball<Self>], exponent: u32, bits: u32) -> Vec<Ball<Self>> {
        limbs::powers(Level::new(), points, exponent, bits)
    }

    fn sector_table(laurent: &Laurent<LimbBall>, bits: u32) -> Box<dyn SectorTable<LimbBall>> {
        limbs::sector_table(Level::new(), laurent, bits)
    }
}
