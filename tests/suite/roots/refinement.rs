//! More digits, point estimates and guesses, held to exact arithmetic.

use ballroots::ball::{Magnitude, Point};
use ballroots::formats::{Family, OutputFormat, Reader};
use ballroots::{Backend, Number, Polynomial, Refinement, Root, Roots, Shortfall, Solver};
use dashu_int::UBig;
use dashu_ratio::RBig;
use num_complex::Complex64;

use crate::support::rationals::{Gaussian, pow2, rational, rational_bound};

const REFINEMENTS: [Refinement; 3] =
    [Refinement::Newton, Refinement::FixedNewton, Refinement::Intervals];

fn parse(text: &str) -> Polynomial {
    text.parse().unwrap()
}

fn family(family: Family, degree: usize) -> Polynomial {
    Reader::new().read(family.pol_text(degree, 1).unwrap().as_bytes()).unwrap().value
}

fn point(re: f64, im: f64) -> Point {
    Point::from_complex(Complex64::new(re, im)).unwrap()
}

fn ratio(top: i32, bottom: i32) -> RBig {
    RBig::from(top) / RBig::from(bottom)
}

#[track_caller]
fn assert_bits(roots: &Roots, bits: i64) {
    assert_eq!(roots.shortfall(), None);
    for root in roots {
        assert!(root.radius() <= root.disc().centre.abs_upper().mul_pow2(-bits), "{root:?}");
    }
}

/// The real `root` holds ±√n.
#[track_caller]
fn assert_holds_square_root(root: &Root, n: i32) {
    let (centre, radius) = (rational(&root.disc().centre.re), rational_bound(root.radius()));
    let mut squares = [(&centre - &radius).sqr(), (&centre + &radius).sqr()];
    squares.sort();
    assert!(root.is_real() == Some(true) && squares[0] <= n.into() && squares[1] >= n.into());
}

#[track_caller]
fn assert_agree(a: &Roots, b: &Roots) {
    assert_eq!(a.len(), b.len());
    for (a, b) in a.iter().zip(b) {
        assert!(a.multiplicity() == b.multiplicity() && !a.disc().surely_misses(b.disc()));
    }
}

#[test]
fn the_printed_square_root_of_two_squares_to_two() {
    let roots = Solver::new().digits(100_000).solve(&parse("x^2 - 2")).unwrap();
    let mut text = Vec::new();
    roots.write(OutputFormat::Text, &mut text).unwrap();
    let digits = String::from_utf8(text).unwrap().lines().nth(1).unwrap().replace('.', "");
    assert!(digits.len() >= 100_000);
    let units: UBig = digits.parse().unwrap();
    let two = UBig::from(100u8).pow(digits.len() - 1) * 2u8;
    assert!((&units - 1u8).sqr() < two && two < (&units + 1u8).sqr());
}

#[test]
fn every_refinement_keeps_the_known_roots() {
    let f = parse("(3x - 1)(7x + 200)(x - 1/3 - 1e-40)(9x^2 - 12x + 5) + 0");
    let near = ratio(1, 3) + RBig::ONE / RBig::from(UBig::from(10u8).pow(40));
    let real = [ratio(-200, 7), ratio(1, 3), near].map(|x| Gaussian(x, RBig::ZERO));
    let pair = [-1, 1].map(|sign| Gaussian(ratio(2, 3), ratio(sign, 3)));
    for refinement in REFINEMENTS {
        let roots = Solver::new().bits(5000).refinement(refinement).solve(&f).unwrap();
        assert_bits(&roots, 5000);
        assert_eq!(roots.len(), 5);
        for (root, exact) in roots.iter().zip(real.iter().chain(&pair)) {
            assert!(exact.is_in(root.disc()), "{refinement:?}");
        }
    }
}

#[test]
fn every_refinement_reaches_roots_that_a_step_can_hit_exactly() {
    for refinement in REFINEMENTS {
        let solver = Solver::new().bits(4000).refinement(refinement);
        let roots = solver.solve(&family(Family::Wilkinson, 40)).unwrap();
        assert_bits(&roots, 4000);
        for (root, n) in roots.iter().zip(1..) {
            assert!(Gaussian(ratio(n, 1), RBig::ZERO).is_in(root.disc()), "{refinement:?}");
        }
    }
}

#[test]
fn the_backends_agree_to_a_thousand_digits() {
    let f = family(Family::Hyperbolic, 30);
    let solve = |backend| Solver::new().digits(1000).backend(backend).solve(&f).unwrap();
    let auto = solve(Backend::Auto);
    assert_bits(&auto, 3321);
    assert_agree(&auto, &solve(Backend::Astro));
    #[cfg(feature = "mpfr")]
    assert_agree(&auto, &solve(Backend::Mpfr));
    for backend in [Backend::F64, Backend::Dd] {
        let rough = solve(backend);
        assert_eq!(rough.shortfall(), Some(Shortfall::FixedPrecision));
        assert_agree(&auto, &rough);
    }
}

#[test]
fn roots_that_lose_hundreds_of_bits_get_their_digits() {
    assert_bits(&Solver::new().solve(&family(Family::Exponential, 400)).unwrap(), 33);
}

#[test]
fn an_earlier_answer_is_refined_inside_its_discs_without_a_search() {
    let polynomials = [
        family(Family::Hyperbolic, 200),
        family(Family::Multiple, 40),
        family(Family::Mignotte, 20),
        family(Family::Chebyshev, 40),
        parse("x^3 (x^2 - 2)^2 (x^2 - 3)^2 (x - i)"),
    ];
    for (f, refinement) in polynomials.iter().zip(REFINEMENTS.iter().cycle()) {
        let rough = Solver::new().digits(3).solve(f).unwrap();
        let sharp = Solver::new().bits(300).refinement(*refinement).refine(&rough).unwrap();
        assert_bits(&sharp, 300);
        assert_eq!(sharp.len(), rough.len());
        assert!(sharp.stages().iter().all(|stage| stage.method == "newton"));
        for new in &sharp {
            let holds = |old: &Root| {
                let room = rational_bound(old.radius()) - rational_bound(new.radius());
                let shift = &Gaussian::of(&old.disc().centre) - &Gaussian::of(&new.disc().centre);
                old.multiplicity() == new.multiplicity()
                    && room >= RBig::ZERO
                    && shift.norm() <= room.sqr()
            };
            let old = rough.iter().find(|old| !old.disc().surely_misses(new.disc()));
            assert!(old.is_some_and(holds), "{f}");
        }
    }
}

#[test]
fn one_multiple_root_refines_on_its_own_factor() {
    let rough = parse("(x^2 - 2)^30 (x^2 - 3)^30").roots().unwrap();
    for (index, square) in [(0, 3), (2, 2)] {
        let one = Solver::new().bits(2000).refine_root(&rough, index).unwrap();
        assert_bits(&one, 2000);
        assert!(one.len() == 1 && one[0].multiplicity() == 30 && one.bits() < 2500);
        assert_holds_square_root(&one[0], square);
    }
    assert!(Solver::new().refine_root(&rough, 4).is_err());
}

#[test]
fn a_cluster_comes_apart_and_a_partial_answer_completes() {
    let f = parse("x^2 - 2x + 1 - 1e-60");
    let rough = Solver::new().clusters(true).solve(&f).unwrap();
    assert!(rough[0].is_cluster());
    let sharp = Solver::new().digits(50).refine(&rough).unwrap();
    assert!(sharp.is_complete() && sharp.len() == 2);

    let wide = Solver::new().digits(50).backend(Backend::F64).solve(&parse("x^2 - 2")).unwrap();
    assert!(!wide.is_complete());
    assert_bits(&Solver::new().digits(50).refine(&wide).unwrap(), 166);
}

#[test]
fn refinement_stops_at_uncertain_coefficients_and_at_the_cap() {
    for refinement in REFINEMENTS {
        let solver = Solver::new().digits(500).refinement(refinement);
        let roots = solver.solve(&parse("x^2 - (2+/-1e-100)")).unwrap();
        assert_eq!(roots.shortfall(), Some(Shortfall::UncertainCoefficients));
        assert!(roots[1].radius() < Magnitude::pow2(-300), "{refinement:?}");
        assert_holds_square_root(&roots[1], 2);

        let roots = solver.max_bits(512).solve(&parse("x^2 - 2")).unwrap();
        assert_eq!(roots.shortfall(), Some(Shortfall::MaxBits));
        assert!(roots[1].radius() < Magnitude::pow2(-480), "{refinement:?}");
    }
}

#[test]
fn a_root_that_cannot_be_told_from_zero_ends_the_climb() {
    let roots = parse("x^2 - pi x + pi - pi").roots().unwrap();
    assert_eq!(roots.shortfall(), Some(Shortfall::NearZero));
    assert!(Gaussian::default().is_in(roots[0].disc()) && roots.bits() < 1 << 18);
}

#[test]
fn point_estimates_are_sharp_upper_bounds() {
    let is_sharp = |bound: Magnitude, exact: RBig| {
        let bound = rational_bound(bound);
        exact <= bound && bound <= exact * (RBig::ONE + pow2(-20))
    };
    // At 3/2, x² − 2 has the Taylor coefficients 1/4, 3 and 1.
    let estimate = Solver::new().point_estimate(&parse("x^2 - 2"), &point(1.5, 0.0)).unwrap();
    assert!(is_sharp(estimate.beta(), ratio(1, 12)) && is_sharp(estimate.gamma(), ratio(1, 3)));
    assert!(is_sharp(estimate.alpha(), ratio(1, 36)) && !estimate.is_robust_approximate_zero());

    // Here γ = 2 comes from a term far past those that are computed.
    let f = parse("2^999 x^1000 + x + 1/1000");
    let estimate = Solver::new().point_estimate(&f, &Point::ZERO).unwrap();
    assert!((Magnitude::pow2(1)..=Magnitude::pow2(2)).contains(&estimate.gamma()));

    let critical = Solver::new().point_estimate(&parse("(x - 1)^2"), &point(1.0, 0.0)).unwrap();
    assert!(!critical.alpha().is_finite() && critical.root().is_none());
}

#[test]
fn an_approximate_zero_leads_to_its_root() {
    let solver = Solver::new().bits(1000);
    let roots = solver.refine_guess(&parse("x^2 - 2"), &point(1.45, 0.01)).unwrap().unwrap();
    assert_bits(&roots, 1000);
    assert_holds_square_root(&roots[0], 2);
    assert!(solver.refine_guess(&parse("x^2 - 2"), &point(1.0, 0.0)).unwrap().is_none());

    let roots = solver.refine_guess(&family(Family::Wilkinson, 40), &point(25.001, 0.0)).unwrap();
    assert!(Gaussian(ratio(25, 1), RBig::ZERO).is_in(roots.unwrap()[0].disc()));
}

#[test]
fn good_guesses_need_no_search_and_bad_ones_do_no_harm() {
    let polynomials = [
        family(Family::Hyperbolic, 170),
        family(Family::Laguerre, 30),
        family(Family::Multiple, 40),
    ];
    for f in polynomials {
        let plain = Solver::new().solve(&f).unwrap();
        let good: Vec<Number> =
            plain.iter().map(|root| root.to_complex().try_into().unwrap()).collect();
        let started = Solver::new().start(good.clone()).solve(&f).unwrap();
        assert_agree(&plain, &started);
        assert!(
            started.stages().iter().all(|stage| ["start", "newton"].contains(&stage.method)),
            "{f}"
        );

        let numbers = |texts: &[&str]| texts.iter().map(|text| text.parse().unwrap()).collect();
        let bad: [Vec<Number>; 5] = [
            vec![Number::ONE; f.degree()],
            (1..=f.degree()).map(|n| (n as f64 / 100.0).try_into().unwrap()).collect(),
            good.iter().step_by(2).cycle().take(3 * f.degree()).cloned().collect(),
            good[..3].to_vec(),
            numbers(&["0", "1e-9999999", "1e9999999", "1+/-5", "pi"]),
        ];
        for guesses in bad {
            let roots = Solver::new().start(guesses).solve(&f).unwrap();
            assert_bits(&roots, 33);
            assert_agree(&plain, &roots);
        }
    }
}
