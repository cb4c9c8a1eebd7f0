//! Exact rational arithmetic that shares no code with the crate, and a seeded property runner.

use std::ops::{Add, Div, Mul, Neg, Sub};

use ballroots::arith::BallPolynomial;
use ballroots::ball::{BallField, Disc, Dyadic, Magnitude, Point};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs `property` on `cases` values, the same in every run, and shrinks a failure.
pub fn for_all<S: Strategy>(cases: u32, values: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(2023),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&values, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Makes a module of tests that call `$check::<B>(bits)` for each backend of this build.
macro_rules! on_every_backend {
    ($check:ident) => {
        mod $check {
            use ballroots::ball;

            #[test]
            fn f64() {
                super::$check::<ball::F64Ball>(53);
            }

            #[test]
            fn dd() {
                super::$check::<ball::DdBall>(106);
            }

            #[test]
            fn astro() {
                super::$check::<ball::AstroBall>(256);
            }

            #[cfg(inari)]
            #[test]
            fn inari() {
                super::$check::<ball::InariBall>(53);
            }

            #[cfg(feature = "mpfr")]
            #[test]
            fn mpfr() {
                super::$check::<ball::MpfrBall>(256);
            }
        }
    };
}
pub(crate) use on_every_backend;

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
