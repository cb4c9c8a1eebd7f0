//! Exact complex rationals, to which the unit tests hold the error bounds.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use dashu_ratio::RBig;
use num_complex::Complex64;
use rand_mt::Mt64;

use super::{BallField, Disc, Dyadic};

#[derive(Clone, Debug, Default)]
pub(crate) struct Exact {
    pub(crate) re: RBig,
    im: RBig,
}

impl Exact {
    pub(crate) fn of(z: impl Into<Complex64>) -> Self {
        let z = z.into();
        Self { re: z.re.try_into().unwrap(), im: z.im.try_into().unwrap() }
    }

    pub(crate) fn recip(self) -> Self {
        let square = self.re.sqr() + self.im.sqr();
        Self { re: self.re / &square, im: -self.im / square }
    }

    pub(crate) fn is_within(&self, radius: f64, centre: Self) -> bool {
        self.is_near(&radius.try_into().unwrap(), centre)
    }

    pub(crate) fn is_in(&self, disc: &Disc) -> bool {
        let centre = Self { re: exactly(&disc.centre.re), im: exactly(&disc.centre.im) };
        self.is_near(&exactly(&Dyadic::from_magnitude(disc.radius)), centre)
    }

    pub(crate) fn is_in_real(&self, ball: &impl BallField) -> bool {
        self.is_in(&Disc { centre: ball.midpoint().into(), radius: ball.radius() })
    }

    fn is_near(&self, radius: &RBig, centre: Self) -> bool {
        let Self { re, im } = self.clone() - centre;
        re.sqr() + im.sqr() <= radius.sqr()
    }
}

impl Add for Exact {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Exact {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Exact {
    type Output = Self;
    fn mul(self, Self { re, im }: Self) -> Self {
        Self { re: &self.re * &re - &self.im * &im, im: self.re * im + self.im * re }
    }
}

impl Sum for Exact {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

pub(crate) fn exactly(x: &Dyadic) -> RBig {
    RBig::from(x.mantissa().clone()) * RBig::from(2).pow(x.exponent() as isize)
}

/// Parts between 1/2 and 1 that use all bits. They have one sign, so that sums grow as far as they can.
pub(crate) fn full_float(rng: &mut Mt64, is_complex: bool) -> Complex64 {
    let mut part = || f64::from_bits(0.5f64.to_bits() | rng.next_u64() >> 12);
    Complex64::new(part(), if is_complex { part() } else { 0.0 })
}
