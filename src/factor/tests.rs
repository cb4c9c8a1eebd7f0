//! The proofs of factors, on input so rough that each term of a bound is needed.

use super::linear::belongs_to;
use super::newton::refine_factors;
use super::residues::{fixed_points, inverse};
use super::split::avoids;
use crate::Polynomial;
use crate::arith::BallPolynomial;
use crate::ball::{ComplexBall, F64Ball, Magnitude};
use crate::runtime::monitor::Monitor;

type Ball = ComplexBall<F64Ball>;

fn enclose(text: &str) -> BallPolynomial<F64Ball> {
    BallPolynomial::enclose(&text.parse().unwrap(), 53).unwrap()
}

/// The polynomial with a radius of 1/16 on its constant term.
fn blurred(text: &str) -> BallPolynomial<F64Ball> {
    enclose(text).add(&BallPolynomial::new(vec![Ball::zero().widen(Magnitude::pow2(-4))]), 53)
}

fn holds(ball: &Ball, x: f64) -> bool {
    ball.sub(&Ball::from_f64(x), 53).abs_lower().is_zero()
}

#[test]
fn only_a_contraction_has_its_fixed_point_enclosed() {
    let start = [enclose("1")];
    let fixed = |slope: f64| {
        fixed_points(&start, &[1], 53, |boxes| {
            vec![start[0].add(&boxes[0].scaled(&Ball::from_f64(slope), 53), 53)]
        })
    };
    assert!(holds(&fixed(0.875).unwrap()[0].coefficient(0), 8.0));
    assert!(fixed(1.0).is_none());
}

#[test]
fn an_inverse_holds_for_every_polynomial_in_the_balls() {
    let inverse = inverse(&blurred("1"), &enclose("x^2 + 1"), 53).unwrap();
    assert!(holds(&inverse.coefficient(0), 16.0 / 15.0));
}

#[test]
fn a_refined_factor_holds_for_every_polynomial_in_the_balls() {
    let factors = refine_factors(&blurred("x^2 - 1"), &[enclose("x - 1")], 53, &Monitor::default());
    assert!(holds(&factors.unwrap()[0].coefficient(0), -(15.0f64 / 16.0).sqrt()));
}

#[test]
fn a_factor_with_another_root_is_not_taken() {
    let roots = "x^2 - 2".parse::<Polynomial>().unwrap().roots().unwrap();
    let belongs = |text| belongs_to(&enclose(text), &roots[1], 53, &Monitor::default());
    assert!(belongs("x - sqrt(2)") && belongs("(x - sqrt(2))^2"));
    assert!(!belongs("x + sqrt(2)") && !belongs("x^2 - 2"));
    assert!(avoids(&enclose("x - sqrt(2)"), &roots[..1], 53));
    assert!(!avoids(&enclose("x - sqrt(2)"), &roots, 53));
}
