//! The zeros of splines whose pieces have known roots.

use ballroots::{Solver, Spline, SplineZeros};
use dashu_ratio::RBig;
use proptest::prelude::*;

use crate::support::rationals::Gaussian;
use crate::support::runners::for_all;

fn zeros(spline: Result<Spline, ballroots::Error>) -> SplineZeros {
    let zeros = Solver::new().spline_zeros(&spline.unwrap()).unwrap();
    assert!(zeros.is_complete());
    zeros
}

fn centres(zeros: &SplineZeros) -> Vec<f64> {
    zeros.iter().map(|disc| disc.centre.re.to_f64()).collect()
}

#[test]
fn each_zero_comes_once_and_in_order() {
    // Piece j is a product of factors 6(x − j) − r, so it vanishes at j + r/6 if 0 ≤ r < 6.
    let pieces = prop::collection::vec([-2..9, -2..9, -2..9], 1..6);
    for_all(150, (pieces, any::<bool>()), |(pieces, falls): (Vec<[i32; 3]>, bool)| {
        let (sign, count) = (if falls { -1 } else { 1 }, pieces.len());
        let expanded = |[a, b, c]: [i32; 3]| {
            [-a * b * c, sign * 6 * (a * b + b * c + a * c), -36 * (a + b + c), sign * 216]
                .map(f64::from)
        };
        let breakpoints = (0..=count as i32).map(|j| f64::from(sign * j)).collect();
        let found = zeros(Spline::from_powers(
            breakpoints,
            pieces.iter().copied().flat_map(expanded).collect(),
        ));
        let mut sixths: Vec<i32> = Vec::new();
        for (j, roots) in pieces.iter().enumerate() {
            let inside =
                roots.iter().filter(|&&r| (0..6).contains(&r) || (r == 6 && j + 1 == count));
            sixths.extend(inside.map(|r| sign * (6 * j as i32 + r)));
        }
        sixths.sort_unstable();
        let expected: Vec<&[i32]> = sixths.chunk_by(|a, b| a == b).collect();
        assert_eq!(found.len(), expected.len());
        for (index, alike) in expected.iter().enumerate() {
            assert!(
                Gaussian(RBig::from(alike[0]) / RBig::from(6), RBig::ZERO).is_in(&found[index])
            );
            assert_eq!(found.multiplicities()[index], alike.len());
        }
    });
}

#[test]
fn b_splines_reproduce_a_polynomial() {
    // By Marsden's identity, the coefficients of (x − 1)(x − 4)(x − 6) are its blossom at the knots.
    let knots = prop::collection::vec(0..8, 0..7);
    for_all(60, knots, |mut inner: Vec<i32>| {
        inner.sort_unstable();
        let knots: Vec<f64> = [&[-5, -3, -3, -1], &inner[..], &[9, 9, 10, 13]]
            .concat()
            .into_iter()
            .map(f64::from)
            .collect();
        let blossom = |w: &[f64]| {
            let pairs = w[0] * w[1] + w[1] * w[2] + w[0] * w[2];
            3.0 * w[0] * w[1] * w[2] - 11.0 * pairs + 34.0 * w.iter().sum::<f64>() - 72.0
        };
        let coefficients = knots[1..].windows(3).map(blossom).collect();
        let found = zeros(Spline::from_knots(knots, coefficients, 3));
        assert_eq!((found.multiplicities(), found.jumps()), (&[1; 3][..], &[][..]));
        for (disc, root) in found.iter().zip([1, 4, 6]) {
            assert!(Gaussian(root.into(), RBig::ZERO).is_in(disc));
        }
    });
}

#[test]
fn flat_pieces_and_jumps_are_told_apart_from_zeros() {
    let values = vec![1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, -1.0, -1.0, -1.0, 0.0, 3.0, 0.0];
    let found = zeros(Spline::from_bernstein((0..8).map(f64::from).collect(), values));
    assert_eq!(found.zero_intervals(), [[1.0, 3.0]]);
    assert_eq!((found.jumps(), centres(&found)), (&[4.0, 6.0][..], vec![7.0]));
}

#[test]
fn a_zero_next_to_a_breakpoint_is_kept_apart_from_it() {
    let found = zeros(Spline::from_bernstein(vec![0.0, 1.0, 2.0], vec![-3.0, 1e-40, 0.0, 1.0]));
    assert!(found.len() == 2 && found[0].surely_misses(&found[1]));
}

#[test]
fn what_is_no_spline_is_refused() {
    for (breakpoints, coefficients) in [
        (vec![0.0, 2.0, 1.0], vec![1.0, 1.0]),
        (vec![1.0, 1.0], vec![1.0]),
        (vec![0.0, 1.0, 2.0], vec![1.0]),
        (vec![0.0, 1.0], vec![f64::NAN]),
        (vec![], vec![1.0]),
    ] {
        assert!(Spline::from_powers(breakpoints, coefficients).is_err());
    }
    assert!(Spline::from_knots(vec![0.0, 1.0], vec![1.0], usize::MAX).is_err());
}
