//! The algorithms behind the factors, each on products of known roots and on every backend.

use ballroots::arith::BallPolynomial;
use ballroots::ball::{AstroBall, BallField, ComplexBall, Disc, Dyadic, Jet, Magnitude, Point};
use ballroots::factor::{IsolatedDisc, PowerSums, Splitting, remaining_factor, split_recursively};
use dashu_ratio::RBig;
use num_complex::Complex64;
use proptest::collection::btree_set;
use proptest::prelude::*;

use crate::support::rationals::{Gaussian, assert_holds, with_roots};
use crate::support::runners::{for_all, on_every_backend};

/// Different roots on a grid of eighths, with moduli in a range.
pub fn roots_between(
    low: f64,
    high: f64,
    count: std::ops::Range<usize>,
) -> impl Strategy<Value = Vec<Complex64>> {
    let root = |(re, im): (i32, i32)| Complex64::new(re.into(), im.into()) / 8.0;
    let span = -(8.0 * high) as i32..=(8.0 * high) as i32;
    let grid = (span.clone(), span)
        .prop_filter("modulus", move |&z| (low..high).contains(&root(z).norm()));
    btree_set(grid, count).prop_map(move |roots| roots.into_iter().map(root).collect())
}

pub fn exact(roots: &[Complex64]) -> Vec<Gaussian> {
    roots.iter().map(|&z| Gaussian::of(&Point::from_complex(z).unwrap())).collect()
}

fn balls<B: BallField>(roots: &[Complex64]) -> Vec<ComplexBall<B>> {
    roots.iter().map(|&z| z.into()).collect()
}

/// Three times the monic polynomial with all these roots.
fn product<B: BallField>(groups: &[&[Complex64]], bits: u32) -> BallPolynomial<B> {
    let three = BallPolynomial::new(vec![ComplexBall::from_f64(3.0)]);
    BallPolynomial::from_roots(&balls(&groups.concat()), bits).mul(&three, bits)
}

#[track_caller]
fn assert_factor<B: BallField>(found: &BallPolynomial<B>, roots: &[Complex64], good_bits: u32) {
    assert_holds(found, &with_roots(&exact(roots)));
    assert!(found.radius() <= Magnitude::pow2(-i64::from(good_bits)), "{:?}", found.radius());
}

fn disc(centre: Complex64, radius: f64) -> Disc {
    Disc { centre: Point::from_complex(centre).unwrap(), radius: Magnitude::from_f64(radius) }
}

fn power_sums_give_the_factor<B: BallField>(bits: u32) {
    for_all(
        5,
        (roots_between(0.0, 0.8, 0..6), roots_between(1.4, 4.0, 0..9)),
        |(mut inner, mut outer)| {
            inner.extend(inner.first().copied());
            let centre = Complex64::new(0.25, -0.5);
            inner.iter_mut().chain(&mut outer).for_each(|z| *z = *z * 0.75 + centre);
            let (f, region) = (product::<B>(&[&inner, &outer], bits), disc(centre, 0.75));

            let isolated = IsolatedDisc::prove(&f, &region, bits).unwrap();
            assert_eq!(isolated.count(), inner.len());
            let sums = isolated.power_sums(&f, bits).unwrap();
            assert_factor(&sums.factor_by_identities(bits), &inner, bits - 28);
            assert_factor(&sums.factor_by_iteration(bits), &inner, bits - 28);

            let slope = f.derivative(bits);
            let black_box =
                |z: &_| Jet { value: f.evaluate(z, bits), slope: slope.evaluate(z, bits) };
            let claiming = |count| {
                IsolatedDisc::assume(&region, 1.25, count).unwrap().black_box_power_sums(
                    f.degree(),
                    black_box,
                    bits,
                )
            };
            assert_factor(&claiming(inner.len()).unwrap().factor(bits), &inner, bits - 28);
            assert!(claiming(inner.len() + 1).is_none());
        },
    );
}
on_every_backend!(power_sums_give_the_factor);

#[test]
fn a_root_on_the_rim_is_not_isolated() {
    let f = product::<AstroBall>(&[&[Complex64::I, Complex64::ZERO]], 256);
    assert!(IsolatedDisc::prove(&f, &disc(Complex64::ZERO, 1.0), 256).is_none());
    assert!(IsolatedDisc::prove(&f, &disc(Complex64::ZERO, 0.0), 256).is_none());
    assert_eq!(IsolatedDisc::prove(&f, &disc(Complex64::ZERO, 1.001), 256).unwrap().count(), 2);
    assert!(IsolatedDisc::assume(&disc(Complex64::ZERO, 0.5), 1.0, 1).is_none());
}

fn lazy_deflation_holds_a_tight_cluster<B: BallField>(bits: u32) {
    for_all(
        8,
        (roots_between(0.0, 1.0, 1..4), roots_between(2.0, 4.0, 1..9)),
        |(cluster, outer)| {
            let centre = Complex64::new(0.5, 0.0);
            let cluster: Vec<_> = cluster.iter().map(|z| centre + z / 2f64.powi(20)).collect();
            let f = product::<B>(&[&cluster, &outer], bits);
            let isolated = IsolatedDisc::prove(&f, &disc(centre, 0.25), bits).unwrap();
            assert_factor(&isolated.lazy_factor(&f, bits).unwrap(), &cluster, 30);
        },
    );
}
on_every_backend!(lazy_deflation_holds_a_tight_cluster);

fn known_roots_are_deflated<B: BallField>(bits: u32) {
    for_all(8, (roots_between(0.0, 1.0, 0..7), roots_between(1.1, 1.5, 0..9)), |(wild, tame)| {
        let (f, known) = (product::<B>(&[&wild, &tame], bits), balls(&tame));
        let sums = PowerSums::of_remaining_roots(&f, &known, bits).unwrap();
        assert_factor(&sums.factor(bits), &wild, bits - 28);
        let rim = disc(Complex64::ZERO, 1.0);
        let factor = remaining_factor(f.degree(), |z| f.evaluate(z, bits), &known, &rim, bits);
        assert_factor(&factor.unwrap(), &wild, bits - 28);
    });
}
on_every_backend!(known_roots_are_deflated);

fn newton_refines_a_splitting<B: BallField>(bits: u32) {
    let bits = B::FIXED_BITS.unwrap_or(4 * bits);
    let groups = (
        roots_between(0.0, 0.6, 1..7),
        roots_between(1.0, 1.3, 1..3),
        roots_between(2.0, 3.0, 1..3),
    );
    for_all(8, (groups, any::<bool>()), |((mut small, middle, large), in_two)| {
        small.push(small[0]);
        let groups =
            if in_two { vec![small, [middle, large].concat()] } else { vec![small, middle, large] };
        let f = product::<B>(&[&groups.concat()], bits);
        let guess = |roots: &Vec<Complex64>| {
            product(&[&roots.iter().map(|z| z + 1e-4).collect::<Vec<_>>()], bits)
        };
        let guesses: Vec<_> = groups.iter().map(guess).collect();
        let splitting = Splitting::refine(&f, &guesses, bits).unwrap();

        // 1/f = Σ h/g means that Σ h·f/g is 1.
        let mut total = BallPolynomial::new(Vec::new());
        for (j, roots) in groups.iter().enumerate() {
            assert_factor(&splitting.factors[j], roots, bits - 32);
            let others: Vec<_> =
                (0..groups.len()).filter(|&i| i != j).map(|i| &groups[i][..]).collect();
            total = total.add(&splitting.numerators[j].mul(&product(&others, bits), bits), bits);
        }
        assert_factor(&total, &[], bits - 45);
    });
}
on_every_backend!(newton_refines_a_splitting);

#[test]
fn newton_takes_hundreds_of_factors_at_once() {
    let (degree, bits) = (150, 300);
    let f = BallPolynomial::<AstroBall>::enclose(&"x^150 - 1".parse().unwrap(), bits).unwrap();
    let near = |k: u32| Complex64::cis(std::f64::consts::TAU * f64::from(k) / f64::from(degree));
    let guesses: Vec<_> = (0..degree).map(|k| product(&[&[near(k)]], bits)).collect();
    let splitting = Splitting::refine(&f, &guesses, bits).unwrap();
    // The residue at a root of unity z is z/150.
    let residue = [Gaussian(RBig::from(-1) / RBig::from(degree), RBig::ZERO)];
    assert_factor(&splitting.factors[75], &[-Complex64::ONE], 200);
    assert_holds(&splitting.numerators[75], &residue);
    assert!(splitting.numerators[75].radius() < Magnitude::pow2(-100));
}

#[test]
fn a_small_residual_is_no_splitting() {
    let [one, two] = [1.0, 2.0].map(Complex64::from);
    let refine = |roots: &[Complex64], guesses: &[Complex64]| {
        let guesses: Vec<_> = guesses.iter().map(|&z| product(&[&[z]], 256)).collect();
        Splitting::<AstroBall>::refine(&product(&[roots], 256), &guesses, 256).is_some()
    };
    assert!(refine(&[one, two], &[one + 0.01, two]));
    assert!(!refine(&[one, two], &[one + 0.01, one - 0.01]));
    assert!(!refine(&[one, one], &[one, one]));
    assert!(!refine(&[one, two], &[one]));
}

fn recursive_splitting_finds_every_root<B: BallField>(bits: u32) {
    let most = if bits > 106 { 14 } else { bits as usize / 13 };
    for_all(6, roots_between(0.0, 3.0, 0..most + 1), |roots| {
        let found = split_recursively(&product::<B>(&[&roots], bits), bits).unwrap();
        assert_eq!(found.len(), roots.len());
        assert!(found.iter().all(|ball| ball.radius() < Magnitude::pow2(-i64::from(bits / 4))));
        assert!(
            exact(&roots).iter().all(|root| found.iter().any(|ball| root.is_in(&ball.to_disc())))
        );
    });
    let double = BallPolynomial::<B>::from_roots(
        &vec![ComplexBall::from_point(&Dyadic::ONE.into(), bits); 2],
        bits,
    );
    assert!(split_recursively(&double, bits).is_none());
}
on_every_backend!(recursive_splitting_finds_every_root);
