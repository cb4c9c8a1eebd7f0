//! The operators of polynomials, numbers and balls.

use std::ops::{Add, Mul};

use ballroots::ball::{BallField, ComplexBall, DdBall, F64Ball};
use ballroots::factor::Factorizer;
use ballroots::{Error, Number, Outline, Polynomial, Solver};
use dashu_ratio::RBig;
use num_traits::{One, Zero};
use proptest::collection::vec;

use crate::support::rationals::{Gaussian, exact_product};
use crate::support::runners::for_all;

fn poly(text: &str) -> Polynomial {
    text.parse().unwrap()
}

fn ratio(top: i64, bottom: i64) -> Gaussian {
    Gaussian(RBig::from(top) / RBig::from(bottom), RBig::ZERO)
}

/// Code that knows nothing of this crate.
fn horner<T: Zero + Clone + Add<Output = T> + Mul<Output = T>>(descending: &[T], x: &T) -> T {
    descending.iter().fold(T::zero(), |sum, c| sum * x.clone() + c.clone())
}

#[test]
fn polynomials_follow_exact_arithmetic() {
    for_all(30, [vec(-5i64..5, 1..6), vec(-5i64..5, 1..6)], |lists| {
        let x = poly("x");
        let [f, g] = lists.each_ref().map(|list| {
            let constant = |&c: &i64| Polynomial::one() * Number::from(c) / Number::from(3);
            horner(&list.iter().rev().map(constant).collect::<Vec<_>>(), &x)
        });
        let [a, b] = lists.map(|list| list.iter().map(|&c| ratio(c, 3)).collect::<Vec<_>>());
        let at =
            |all: &[Gaussian]| all.iter().rfold(ratio(0, 1), |sum, c| &(&sum * &ratio(7, 5)) + c);
        let product = exact_product(&a, &b);
        let slope: Vec<_> = (1..).zip(&product[1..]).map(|(k, c)| c * &ratio(k, 1)).collect();
        for (found, expected) in [
            (&f + &g, &at(&a) + &at(&b)),
            (-&f - &g, -&(&at(&a) + &at(&b))),
            (&f * &g, at(&product)),
            ((&f * &g).derivative(), at(&slope)),
        ] {
            let values =
                Solver::new().digits(30).evaluate(&found, &["7/5".parse().unwrap()]).unwrap();
            assert!(values.is_complete() && expected.is_in(&values[0]), "{found}");
        }
    });
}

#[test]
fn every_form_takes_part() {
    assert!((poly("legendre(200, x)") - poly("legendre(200, x)")).is_zero());
    assert_eq!((poly("(x + 1)^3") - poly("x^3 + 1")).to_string(), "3*x^2 + 3*x");
    assert_eq!(poly("x^1000000 + x").derivative().to_string(), "1000000*x^999999 + 1");
    let root = poly("(x - pi)^2 + 1").derivative().roots().unwrap()[0].to_complex();
    assert!((root - std::f64::consts::PI).norm() < 1e-10);
    assert_eq!(poly("pi x").checked_sub(&poly("pi x")).unwrap_err(), Error::UnknownDegree);
    let product: Polynomial = (1..=4).map(|k| poly("x") - Number::from(k)).product();
    assert_eq!(product.to_string(), "x^4 - 10*x^3 + 35*x^2 - 50*x + 24");
}

#[test]
fn the_zero_polynomial_has_no_answer() {
    let (zero, solver) = (poly("5").derivative(), Solver::new());
    assert!(zero.is_zero() && zero.to_string() == "0");
    let unit = "unit".parse().unwrap();
    let errors = [
        solver.solve(&zero).err(),
        solver.solve_to_doubles(&zero).err(),
        solver.count(&zero, &unit).err(),
        solver.radii(&zero).err(),
        solver.approximate(&zero).err(),
        solver.refine_guess(&zero, &ballroots::ball::Point::ZERO).err(),
        Outline::new(&zero).err(),
        ballroots::RationalFunction::new(poly("x"), zero.clone()).err(),
    ];
    assert_eq!(errors, [const { Some(Error::ZeroPolynomial) }; 8]);
    assert!(Factorizer::default().factor(&zero).is_err());
    assert!(Factorizer::new(Solver::new().region(unit)).factor(&zero).is_err());
}

#[test]
fn numbers_stay_exact_or_computable() {
    let harmonic: Number = (1..=10).map(|k| Number::ONE / Number::from(k)).sum();
    assert_eq!(harmonic.to_string(), "7381/2520");
    let pi: Number = "pi".parse().unwrap();
    let sum: Number = std::iter::repeat_n(&pi, 600).sum();
    assert!(ratio(600, 1).is_in(&(sum / &pi).enclose::<DdBall>(106).to_disc()));
    assert_eq!(pi.checked_div(&(&pi - &pi)).unwrap_err(), Error::DivisionByZero);
}

#[test]
fn balls_hold_the_exact_result() {
    macro_rules! check {
        ($($ball:ty),*) => {$(
            let of = <$ball>::from_f64;
            let mut value = horner(&[of(3.0), of(-2.0), <$ball>::one()], &(of(1.0) / of(7.0)));
            value -= -of(2.0);
            let mut z = ComplexBall::new(value, <$ball>::zero());
            z /= ComplexBall::<$ball>::one().mul_i() * ComplexBall::<$ball>::one().mul_i();
            assert!(ratio(-136, 49).is_in(&z.to_disc()) && z.radius().to_f64_up() < 1e-14);
        )*};
    }
    check!(F64Ball, DdBall);
}

#[test]
fn a_count_keeps_to_the_region_of_the_solver() {
    for text in ["(2x - 1)(2x + 1)(x - 3)", "8x^3 - 4x^2 - 18x + 9", "(x^40 - 2)(2x - 1)(2x + 1)"] {
        let (f, solver) = (poly(text), Solver::new().region("right".parse().unwrap()));
        let count = solver.count(&f, &"unit".parse().unwrap()).unwrap();
        assert_eq!((count.inside, count.outside), (1, f.degree() - 1), "{text}");
    }
}
