//! The proof on points so poor that every term of its bound is needed.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::ball::simd::dispatch;
use crate::poly::Polynomial;

fn of_degree(degree: usize) -> Packed<1> {
    let mut f = Packed::EMPTY;
    f.set_degree(degree);
    f
}

/// Its coefficients are exact if the parts of the roots are small multiples of 1/8.
fn with_roots(roots: &[Complex64]) -> Packed<1> {
    let mut all = vec![Complex64::ONE];
    for root in roots {
        all.insert(0, Complex64::ZERO);
        (0..all.len() - 1).for_each(|power| all[power] = all[power] - root * all[power + 1]);
    }
    let mut f = of_degree(roots.len());
    f.set_exact(0, |power| all[power]);
    f
}

fn proven(f: &Packed<1>, guesses: &[Complex64]) -> Option<Vec<FloatRoot>> {
    proven_by(false, f, guesses)
}

fn proven_by(is_sharp: bool, f: &Packed<1>, guesses: &[Complex64]) -> Option<Vec<FloatRoot>> {
    let (mut points, mut proof) = (Complexes::ZERO, PackedProof::EMPTY);
    (0..).zip(guesses).for_each(|(item, &z)| points.set(item, 0, z));
    dispatch!(fearless_simd::Level::new(), simd => match is_sharp {
        true => proof.prove_sharply(simd, f, &points),
        false => proof.prove(simd, f, &points),
    });
    proof.roots(0).map(Iterator::collect)
}

#[track_caller]
fn assert_true(found: &[FloatRoot], roots: &[Complex64]) {
    assert_eq!(found.len(), roots.len());
    for disc in found {
        let within = |radius: f64| {
            roots.iter().filter(move |&z| (z - disc.ball.centre - disc.ball.tail).norm() <= radius)
        };
        assert_eq!([disc.ball.radius, disc.clearance].map(|radius| within(radius).count()), [1, 1]);
        assert!(!disc.is_real || within(disc.ball.radius).all(|z| z.im == 0.0));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn packed_discs_hold(all in prop::collection::vec((-12..=12, -2..=2, -1.0..1.0, -1.0..1.0), 1..7), bits in 1..56i64, real: bool) {
        let on_axis = |im: f64| if real { 0.0 } else { im };
        let root = |&(re, im, ..): &(i32, i32, f64, f64)| Complex64::new(re.into(), on_axis(im.into())) / 8.0;
        let miss = |&(.., re, im): &(i32, i32, f64, f64)| Complex64::new(re, on_axis(im)) * pow2(-bits);
        let roots: Vec<_> = all.iter().map(root).collect();
        let guesses: Vec<_> = all.iter().map(|one| root(one) + miss(one)).collect();
        for is_sharp in [false, true] {
            proven_by(is_sharp, &with_roots(&roots), &guesses).iter().for_each(|found| assert_true(found, &roots));
        }
    }
}

#[test]
fn packed_discs_need_a_point_for_each_root() {
    let roots = [1.0, 2.0].map(Complex64::from);
    let f = with_roots(&roots);
    assert_true(&proven(&f, &[1.001.into(), 2.001.into()]).unwrap(), &roots);
    for guesses in [[1.0, 1.0], [1.0, 1.001], [1.0, f64::NAN], [1.0, 1e200], [1.0, 1.5]] {
        assert!(proven(&f, &guesses.map(Complex64::from)).is_none(), "{guesses:?}");
    }
    // Real roots must not pass for a conjugate pair, nor the point above stand for both.
    for im in [[1e-9, -1e-9], [1e-9, 1e-9], [-1e-9, 0.0]] {
        assert!(proven(&f, &[Complex64::new(1.0, im[0]), Complex64::new(2.0, im[1])]).is_none());
    }
}

#[test]
fn packed_discs_hold_for_every_coefficient_in_a_ball() {
    for (coefficients, ends) in [(["-1+/-0.5", "1"], [0.5, 1.5]), (["-1", "1+/-0.5"], [0.67, 2.0])]
    {
        let mut f = of_degree(1);
        f.set(0, &Polynomial::from_ascending(coefficients).unwrap());
        let found = proven(&f, &[1.0.into()]).unwrap();
        ends.into_iter().for_each(|root| assert_true(&found, &[root.into()]));
    }
}

#[test]
fn packed_discs_cover_what_underflows() {
    // In floats the value at 1.25 is zero, and the root is 4/3.
    let mut f = of_degree(1);
    f.set_exact(0, |power| ([-4.0, 3.0][power] * f64::from_bits(1)).into());
    for found in [false, true].into_iter().filter_map(|sharp| proven_by(sharp, &f, &[1.25.into()]))
    {
        assert_true(&found, &[(4.0 / 3.0).into()]);
    }
}

#[test]
fn packed_discs_across_an_edge_have_no_side() {
    let side = |name: &str, re: f64, radius| {
        let ball = SplitBall { centre: re.into(), tail: Complex64::ZERO, radius };
        let root = FloatRoot { ball, clearance: 1.0, is_real: true };
        FloatRegion::new(&name.parse::<Region>().unwrap()).side(&root)
    };
    for name in ["unit", "interval:-5,1"] {
        let sides = [0.7, 0.8, 1.2, 1.3].map(|re| side(name, re, 0.25));
        assert_eq!(sides, [Side::Inside, Side::Unknown, Side::Unknown, Side::Outside], "{name}");
    }
    // The double 0.1 is above a tenth, and 0.3 below three tenths.
    for shape in ["interval:-5,", "disc:0,0,"] {
        for (edge, truth) in [(0.1, Side::Outside), (0.3, Side::Inside)] {
            assert!([Side::Unknown, truth].contains(&side(&format!("{shape}{edge}"), edge, 0.0)));
        }
        assert_ne!(side(&format!("{shape}1e400"), 0.5, 0.0), Side::Outside);
    }
    // This disc reaches three tenths, but not the double below.
    assert_eq!(side("interval:-5,0.3", 0.3f64.next_up(), 5e-17), Side::Unknown);
}

#[test]
fn doubles_cover_the_rounding_of_a_centre() {
    let f: Polynomial = "3x - 1".parse().unwrap();
    let (centre, radius) = crate::Solver::new().digits(40).solve(&f).unwrap()[0].to_doubles();
    let miss = centre.re.mul_add(3.0, -1.0).abs() / 3.0;
    assert!(miss > 0.0 && (miss..2.0 * miss).contains(&radius));
}
