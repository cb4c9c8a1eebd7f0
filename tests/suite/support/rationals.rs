//! Exact rational arithmetic that shares no code with the crate.

use std::ops::{Add, Div, Mul, Neg, Sub};

use ballroots::arith::BallPolynomial;
use ballroots::ball::{BallField, Disc, Dyadic, Magnitude, Point};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub fn pow2(exponent: i64) -> RBig {
    let power = RBig::from(UBig::ONE << exponent.unsigned_abs() as usize);
    if exponent < 0 { RBig::ONE / power } else { power }
}

pub fn rational(x: &Dyadic) -> RBig {
    let (negative, bytes, exponent) = x.to_parts();
    let size = RBig::from(IBig::from(UBig::from_le_bytes(&bytes))) * pow2(exponent);
    if negative { -size } else { size }
}

pub fn rational_bound(finite: Magnitude) -> RBig {
    let (mantissa, exponent) = finite.parts();
    RBig::try_from(mantissa).unwrap() * pow2(exponent)
}

/// A complex number with rational parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gaussian(pub RBig, pub RBig);

impl Gaussian {
    pub fn of(point: &Point) -> Self {
        Self(rational(&point.re), rational(&point.im))
    }

    pub fn norm(&self) -> RBig {
        self.0.sqr() + self.1.sqr()
    }

    pub fn is_in(&self, disc: &Disc) -> bool {
        !disc.radius.is_finite()
            || (self - &Self::of(&disc.centre)).norm() <= rational_bound(disc.radius).sqr()
    }
}

impl Neg for &Gaussian {
    type Output = Gaussian;

    fn neg(self) -> Gaussian {
        Gaussian(-&self.0, -&self.1)
    }
}

impl Add for &Gaussian {
    type Output = Gaussian;

    fn add(self, other: Self) -> Gaussian {
        Gaussian(&self.0 + &other.0, &self.1 + &other.1)
    }
}

impl Sub for &Gaussian {
    type Output = Gaussian;

    fn sub(self, other: Self) -> Gaussian {
        Gaussian(&self.0 - &other.0, &self.1 - &other.1)
    }
}

impl Mul for &Gaussian {
    type Output = Gaussian;

    fn mul(self, other: Self) -> Gaussian {
        let (Gaussian(a, b), Gaussian(c, d)) = (self, other);
        Gaussian(a * c - b * d, a * d + b * c)
    }
}

impl Div for &Gaussian {
    type Output = Gaussian;

    fn div(self, other: Self) -> Gaussian {
        let norm = other.norm();
        self * &Gaussian(&other.0 / &norm, -&other.1 / &norm)
    }
}

pub fn exact_product(a: &[Gaussian], b: &[Gaussian]) -> Vec<Gaussian> {
    let mut product = vec![Gaussian::default(); (a.len() + b.len()).saturating_sub(1)];
    for (i, x) in a.iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum = &*sum + &(x * y));
    }
    product
}

/// The monic polynomial with these roots, constant first.
pub fn with_roots(roots: &[Gaussian]) -> Vec<Gaussian> {
    let one = Gaussian(RBig::ONE, RBig::ZERO);
    roots.iter().fold(vec![one.clone()], |f, root| exact_product(&f, &[-root, one.clone()]))
}

#[track_caller]
pub fn assert_holds<B: BallField>(found: &BallPolynomial<B>, exact: &[Gaussian]) {
    for power in 0..exact.len().max(found.degree() + 1) {
        let (exact, ball) =
            (exact.get(power).cloned().unwrap_or_default(), found.coefficient(power));
        assert!(exact.is_in(&ball.to_disc()), "coefficient {power} is not in {:?}", ball.to_disc());
    }
}
