//! Whole factorizations of products of known factors, and deflation in the solver.

use std::time::Duration;

use ballroots::ball::{BallField, Disc, Magnitude};
use ballroots::factor::{FactorError, Factorization, Factorizer, Method};
use ballroots::{Backend, Polynomial, Shortfall, Solver};
use dashu_ratio::RBig;
use num_complex::Complex64;

use crate::factoring::splitting::{exact, roots_between};
use crate::support::rationals::{Gaussian, exact_product, with_roots};
use crate::support::runners::{for_all, on_every_backend};

const METHODS: [Method; 3] = [Method::Roots, Method::Newton, Method::Circles];

fn real(numerator: i64, denominator: i64) -> Gaussian {
    Gaussian(RBig::from(numerator) / RBig::from(denominator), RBig::ZERO)
}

/// Expanded, so that nothing shows how it was made.
fn polynomial(coefficients: &[Gaussian]) -> Polynomial {
    Polynomial::from_ascending(coefficients.iter().map(|c| format!("({}) + ({})*i", c.0, c.1)))
        .unwrap()
}

/// 7/3 times the monic polynomial with these roots.
fn product(roots: &[Complex64]) -> Polynomial {
    polynomial(&exact_product(&with_roots(&exact(roots)), &[real(7, 3)]))
}

fn holds(discs: &[Disc], exact: &[Gaussian]) -> bool {
    discs.len() == exact.len() && exact.iter().zip(discs).all(|(x, disc)| x.is_in(disc))
}

#[track_caller]
fn assert_narrow(answer: &Factorization, bits: u32) {
    assert_eq!(answer.shortfall(), None);
    for discs in answer.factors().iter().map(|factor| factor.coefficients()) {
        let allowed = discs.iter().map(Disc::abs_lower).max().unwrap().mul_pow2(-i64::from(bits));
        assert!(discs.iter().all(|disc| disc.radius <= allowed));
    }
}

fn linear_and_real_factors<B: BallField>(bits: u32) {
    for_all(3, (roots_between(0.3, 2.0, 1..3), -3i32..3), |(mut upper, double)| {
        upper.iter_mut().enumerate().for_each(|(k, z)| z.im = z.im.abs() / 4.0 + 0.5 + k as f64);
        let double = Complex64::from(f64::from(double));
        let simple: Vec<_> = upper.iter().flat_map(|z| [*z, z.conj()]).collect();
        let f = product(&[&simple[..], &[double; 2]].concat());
        let linear: Vec<_> = simple.chunks(1).map(|z| (z, 1)).collect();
        let quadratic: Vec<_> = simple.chunks(2).map(|z| (z, 1)).collect();
        for (method, (real_only, expected)) in
            METHODS.into_iter().flat_map(|m| [(m, (false, &linear)), (m, (true, &quadratic))])
        {
            let factorizer =
                Factorizer::new(Solver::new().bits(bits / 3)).method(method).real(real_only);
            let answer = factorizer.factor_with::<B>(&f).unwrap();
            assert_narrow(&answer, bits / 3);
            assert_eq!((answer.method(), answer.factors().len()), (method, expected.len() + 1));
            assert!(real(7, 3).is_in(answer.leading()));
            for &(roots, multiplicity) in expected.iter().chain([&(&[double][..], 2)]) {
                let mut found =
                    answer.factors().iter().filter(|g| g.multiplicity() == multiplicity);
                let found =
                    found.find(|g| holds(g.coefficients(), &with_roots(&exact(roots)))).unwrap();
                assert!(
                    !real_only || found.coefficients().iter().all(|disc| disc.centre.im.is_zero())
                );
            }
        }
    });
}
on_every_backend!(linear_and_real_factors);

fn split(region: &str, bits: u32) -> Factorizer {
    Factorizer::new(Solver::new().bits(bits).region(region.parse().unwrap()))
}

#[track_caller]
fn assert_split(answer: &Factorization, sides: [&[Complex64]; 2]) {
    assert_eq!(answer.factors().len(), 2);
    for (factor, roots) in answer.factors().iter().zip(sides) {
        assert!(holds(factor.coefficients(), &with_roots(&exact(roots))));
    }
}

fn splits_by_the_unit_circle<B: BallField>(bits: u32) {
    for_all(
        5,
        (roots_between(0.0, 0.8, 0..4), roots_between(1.3, 3.0, 0..8)),
        |(inner, mut outer)| {
            outer.extend(outer.first().copied());
            let f = product(&[&inner[..], &outer].concat());
            for method in METHODS {
                let answer = split("unit", bits / 3).method(method).factor_with::<B>(&f).unwrap();
                assert_narrow(&answer, bits / 3);
                assert_split(&answer, [&inner, &outer]);
                assert_eq!(answer.method(), method);
            }
        },
    );
}
on_every_backend!(splits_by_the_unit_circle);

#[test]
fn splits_by_every_kind_of_region() {
    let roots = [(-3.0, 0.0), (-0.5, 0.5), (0.25, -0.5), (2.0, 0.0), (1.0, 4.0)]
        .map(|(re, im)| Complex64::new(re, im));
    let regions: [(&str, &[usize]); 6] = [
        ("left", &[0, 1]),
        ("ring:1,3.5", &[0, 3]),
        ("box:-1,3,-1,1", &[1, 2, 3]),
        ("interval:-inf,0", &[0]),
        ("disc:1/3,4,1", &[4]),
        ("disc:9,9,1", &[]),
    ];
    for ((region, inside), method) in
        regions.into_iter().flat_map(|case| METHODS.map(|m| (case, m)))
    {
        let side = |wanted| {
            (0..5).filter(|k| inside.contains(k) == wanted).map(|k| roots[k]).collect::<Vec<_>>()
        };
        let answer = split(region, 150).method(method).factor(&product(&roots)).unwrap();
        assert_narrow(&answer, 150);
        assert_split(&answer, [&side(true), &side(false)]);
    }
}

/// Both factors are sums of random terms under one that outweighs them on the unit circle.
#[test]
#[ignore = "slow"]
fn splits_of_high_degree_and_of_many_digits() {
    for (inside, outside, bits) in [(8, 200, 100), (200, 6, 50), (50, 50, 34), (20, 20, 3322)] {
        let noise = |k: i64, degree: i64| real(k * k * k % 17 - 8, 9 * degree);
        let g: Vec<_> = (0..inside).map(|k| noise(k, inside)).chain([real(1, 1)]).collect();
        let h: Vec<_> = [real(4 * outside, 1)]
            .into_iter()
            .chain((1..outside).map(|k| noise(k, 1)))
            .chain([real(1, 1)])
            .collect();
        let f = polynomial(&exact_product(&g, &h));
        for method in METHODS {
            let answer = split("unit", bits).method(method).factor(&f).unwrap();
            assert_narrow(&answer, bits);
            assert_eq!(answer.method(), method);
            assert!(
                holds(answer.factors()[0].coefficients(), &g)
                    && holds(answer.factors()[1].coefficients(), &h)
            );
        }
    }
}

/// Adds up fractions with known coefficients over (x − a)³ and (x² + 1)², and takes them apart.
fn partial_fractions_add_back_up<B: BallField>(bits: u32) {
    for_all(3, (proptest::array::uniform8(1i64..50), -2i64..3), |(numbers, root)| {
        let numbers = numbers.map(|n| real(n, 7));
        let bases = [vec![real(-root, 1), real(1, 1)], vec![real(1, 1), real(0, 1), real(1, 1)]];
        let over = |exponents: [usize; 2]| {
            let factors = [0, 1].into_iter().flat_map(|j| vec![&bases[j]; exponents[j]]);
            factors.fold(vec![real(3, 1)], |product, base| exact_product(&product, base))
        };
        let terms = [
            (0..1, [2, 2]),
            (1..2, [1, 2]),
            (2..3, [0, 2]),
            (3..5, [3, 1]),
            (5..7, [3, 0]),
            (7..8, [3, 2]),
        ];
        let mut numerator = vec![Gaussian::default(); 8];
        for (range, exponents) in terms.clone() {
            let term = exact_product(&numbers[range], &over(exponents));
            numerator.iter_mut().zip(&term).for_each(|(sum, x)| *sum = &*sum + x);
        }
        let factorizer = Factorizer::new(Solver::new().bits(bits / 4)).real(true);
        let answer = factorizer
            .partial_fractions(polynomial(&numerator))
            .factor_with::<B>(&polynomial(&over([3, 2])))
            .unwrap();
        assert_narrow(&answer, bits / 4);
        let of_degree =
            |degree| answer.factors().iter().find(|g| g.degree() == degree).unwrap().numerators();
        let found =
            [of_degree(1), of_degree(2), &[answer.polynomial_part().unwrap().to_vec()]].concat();
        assert_eq!(found.len(), terms.len());
        for (discs, (range, _)) in found.iter().zip(terms) {
            assert!(holds(discs, &numbers[range]));
            assert!(
                discs.iter().all(|disc| disc.radius <= Magnitude::pow2(3 - i64::from(bits / 4)))
            );
        }
    });
}
on_every_backend!(partial_fractions_add_back_up);

/// i/(x + 3) + ((1 + 2i)·x − 5)/(x² − 2x + 5), over three times the product of the denominators.
#[test]
fn simple_real_factors_take_a_complex_numerator() {
    let numerator = "3 (i (x^2 - 2x + 5) + ((1 + 2i) x - 5)(x + 3))".parse().unwrap();
    let factorizer =
        Factorizer::new(Solver::new().bits(200)).real(true).partial_fractions(numerator);
    let answer = factorizer.factor(&"3 (x + 3)(x^2 - 2x + 5)".parse().unwrap()).unwrap();
    assert_narrow(&answer, 200);
    let over_pair = exact(&[Complex64::from(-5.0), Complex64::new(1.0, 2.0)]);
    assert!(holds(&answer.factors()[0].numerators()[0], &exact(&[Complex64::I])));
    assert!(holds(&answer.factors()[1].numerators()[0], &over_pair));
}

#[test]
fn a_shared_root_has_the_residue_zero() {
    let factorizer = Factorizer::default().partial_fractions("3x - 1".parse().unwrap());
    let answer = factorizer.factor(&"(3x - 1)(x - 2)".parse().unwrap()).unwrap();
    assert!(answer.is_complete() && answer.polynomial_part().unwrap().is_empty());
    assert!(holds(&answer.factors()[0].numerators()[0], &[real(0, 1)]));
    assert!(holds(&answer.factors()[1].numerators()[0], &[real(1, 1)]));
}

#[test]
fn a_root_on_the_boundary_is_named() {
    for method in METHODS {
        let error =
            split("unit", 30).method(method).factor(&"(x + 1)(3x - 1)(x - 4)".parse().unwrap());
        let Err(FactorError::RootOnBoundary(root)) = error else { panic!("{error:?}") };
        assert!(real(-1, 1).is_in(root.disc()));
    }
    let near =
        split("unit", 30).factor(&"(x - 1 + 1e-80)(x - 1 - 1e-80)".parse().unwrap()).unwrap();
    assert!(near.is_complete() && near.factors().iter().all(|factor| factor.degree() == 1));
    let error = Factorizer::default().real(true).factor(&"x - i".parse().unwrap());
    assert!(matches!(error, Err(FactorError::NotReal)));
}

#[test]
fn partial_answers_give_their_reason() {
    let reason = |solver: Solver, text: &str| {
        Factorizer::new(solver).factor(&text.parse().unwrap()).unwrap().shortfall()
    };
    let solver = || Solver::new().digits(40);
    assert_eq!(reason(solver().backend(Backend::F64), "x^2 - 2"), Some(Shortfall::FixedPrecision));
    assert_eq!(reason(solver().max_bits(100), "x^2 - 2"), Some(Shortfall::MaxBits));
    assert_eq!(reason(solver().timeout(Duration::ZERO), "x^2 - 2"), Some(Shortfall::Timeout));
    assert_eq!(reason(solver(), "x^2 - (2+/-0.001)"), Some(Shortfall::UncertainCoefficients));
    let across = solver().region("unit".parse().unwrap());
    assert_eq!(reason(across, "x - (1+/-0.001)"), Some(Shortfall::Undecided));
}

/// The roots are known to six digits, and their factor to eleven.
#[test]
fn a_cluster_of_uncertain_roots_has_a_sharp_factor() {
    let f = "x^3 - 7x^2 + 11x - (5+/-1e-12)".parse().unwrap();
    for factorizer in [Factorizer::default(), split("disc:1,0,1", 34)] {
        let answer = factorizer.factor(&f).unwrap();
        assert_narrow(&answer, 33);
        assert!(holds(answer.factors()[0].coefficients(), &[real(1, 1), real(-2, 1), real(1, 1)]));
    }
}

#[test]
fn deflation_keeps_the_roots_of_a_cluster() {
    let step = RBig::ONE / RBig::from(10u8).pow(40);
    let member = |k: i64| {
        Gaussian(
            RBig::ONE / RBig::from(3) + &step * RBig::from(k),
            &step * RBig::from(k * k) / RBig::from(7),
        )
    };
    let cluster: Vec<_> = (0..6).map(member).collect();
    let rest: Vec<_> = (0..200).map(|k| real(k * k * k % 17 + 1, 1)).collect();
    let f = polynomial(&exact_product(&with_roots(&cluster), &rest));
    let solver = Solver::new().digits(400).region("disc:1/3,0,0.001".parse().unwrap());
    for deflation in [true, false] {
        let roots = solver.clone().deflation(deflation).solve(&f).unwrap();
        assert!(roots.is_complete() && roots.len() == cluster.len());
        assert!(cluster.iter().zip(&roots).all(|(exact, root)| exact.is_in(root.disc())));
    }
}

/// With t = x − 3, the terms of 1/(t^60 (t² + 1)^80) at 3 are the binomial series of (1 + t²)^-80.
#[test]
fn poles_of_high_order_get_all_their_terms() {
    for real_only in [false, true] {
        let factorizer = Factorizer::default().real(real_only);
        let factorizer = factorizer.partial_fractions("1".parse().unwrap());
        let answer = factorizer.factor(&"(x - 3)^60 ((x - 3)^2 + 1)^80".parse().unwrap()).unwrap();
        assert!(answer.is_complete());
        let pole = answer.factors().iter().find(|g| g.multiplicity() == 60).unwrap();
        let mut binomial = real(1, 1);
        for (k, [odd, even]) in (0..).zip(pole.numerators().as_chunks().0.iter().rev()) {
            assert!(holds(even, std::slice::from_ref(&binomial)) && holds(odd, &[real(0, 1)]));
            binomial = &binomial * &real(-80 - k, k + 1);
        }
    }
}
