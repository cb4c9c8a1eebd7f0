//! Polynomials whose coefficients cancel about as many bits as their degree.

use ballroots::arith::BallPolynomial;
use ballroots::ball::{AstroBall, ComplexBall, F64Ball};
use ballroots::formats::Family;
use ballroots::{Backend, Method, Polynomial, Roots, Solver};
use dashu_ratio::RBig;
use num_complex::Complex64;
use proptest::prelude::*;

use crate::roots::ladder::generated;
use crate::support::answers::{assert_complete, polynomial};
use crate::support::rationals::{Gaussian, pow2, with_roots};
use crate::support::runners::for_all;

fn took(roots: &Roots, method: &str) -> bool {
    roots.stages().iter().any(|stage| stage.method == method)
}

fn lattice(re: i64, im: i64) -> Gaussian {
    Gaussian(RBig::from(re), RBig::from(im))
}

/// The product of x − ζ, by its coefficients.
fn expanded(roots: &[Gaussian]) -> Polynomial {
    let factor = |Gaussian(re, im): &Gaussian| format!("(x - ({re}) - ({im})i)");
    by_coefficients(&roots.iter().map(factor).collect::<String>())
}

/// An expression with integer coefficients, without its form.
fn by_coefficients(text: &str) -> Polynomial {
    let balls = BallPolynomial::<AstroBall>::enclose(&text.parse().unwrap(), 20_000).unwrap();
    let exact = |c: &ComplexBall<AstroBall>| {
        assert!(c.radius().is_zero());
        Gaussian::of(&c.centre())
    };
    polynomial(&balls.coefficients().iter().map(exact).collect::<Vec<_>>())
}

/// Distinct points of the lattice on a line, an arc, a square, or two far squares.
fn shapes() -> impl Strategy<Value = Vec<Gaussian>> {
    let draws = prop::collection::vec((0..1000i64, 1..1000i64), 70..100);
    (0..4, draws, any::<bool>()).prop_map(|(shape, draws, is_real)| {
        let place = |(k, (a, b)): (i64, (i64, i64))| match shape {
            0 => (7 * k + a % 7 + 1, if k % 9 == 0 { b } else { 0 }),
            1 => (3000 - k * k / 8, 20 * k + 1),
            2 => (500 + 10 * k + a % 10, b),
            _ => (if k % 3 == 0 { -90_000 } else { 5000 } + 10 * k + a % 10, b),
        };
        let own: Vec<_> = (0..).zip(draws).map(place).collect();
        let mirrored = own.iter().filter(|z| is_real && z.1 != 0).map(|&(re, im)| (re, -im));
        own.iter().copied().chain(mirrored).map(|(re, im)| lattice(re, im)).collect()
    })
}

/// The mean of these roots says nothing about their loss, which comes out huge.
#[test]
fn a_wild_estimate_does_no_harm() {
    let f = by_coefficients(
        "(14x-41)(x^4-131072x^2+1024x-2)(x^4+5x^3+8x^2-3x+7)(315005000000000x^2-2510000000000x+5000063001)^3",
    );
    let roots = Solver::new().solve(&f).unwrap();
    assert!(roots.is_complete() && roots.len() == 11);
}

#[test]
fn each_root_of_each_shape_gets_its_disc() {
    let options = (0..3usize, prop_oneof![Just(10), Just(40)]);
    for_all(10, (shapes(), options), |(known, (choice, digits))| {
        let solver = match choice {
            0 => Solver::new(),
            1 => Solver::new().method(Method::Aberth),
            _ => Solver::new().backend(Backend::Astro),
        };
        assert_complete(&solver.digits(digits).solve(&expanded(&known)).unwrap(), &known, digits);
    });
}

#[test]
fn charges_leave_a_few_rounds_whatever_the_loss() {
    let known: Vec<_> = (0..400).map(|k| lattice(9000 + k * k % 997, k - 123)).collect();
    let f = expanded(&known);
    let roots = Solver::new().method(Method::Aberth).solve(&f).unwrap();
    assert_complete(&roots, &known, 10);
    let work = |method| -> f64 {
        let stages = roots.stages().iter().filter(|stage| stage.method == method);
        stages.map(|stage| stage.modelled.as_secs_f64()).sum()
    };
    // From circles, the secular iteration would take some 40 rounds. The charges cost about three.
    assert!(roots.bits() > 1500 && work("secular") < 4.0 * work("charges"), "{:?}", roots.stages());
}

#[test]
fn a_polynomial_in_a_power_of_x_has_all_branches() {
    let orbit = |k: i64| [(k, 3), (-3, k), (-k, -3), (3, -k)].map(|(re, im)| lattice(re, im));
    let with_conjugates = (4..40).flat_map(|k| [orbit(k), orbit(-k)]).flatten();
    for known in [(1..60).flat_map(orbit).collect::<Vec<_>>(), with_conjugates.collect()] {
        for digits in [10, 60] {
            let roots = Solver::new().digits(digits).solve(&expanded(&known)).unwrap();
            assert_complete(&roots, &known, digits);
        }
    }
    // Real roots, purely imaginary ones, and repeated ones.
    let axes = (1..70).flat_map(|k| [(k, 0), (-k, 0), (0, 2 * k), (0, -2 * k)]);
    let known: Vec<_> = axes.chain([(5, 0), (-5, 0)]).map(|(re, im)| lattice(re, im)).collect();
    let roots = expanded(&known).roots().unwrap();
    assert_complete(&roots, &known, 10);
    assert_eq!(roots.iter().filter(|root| root.is_real() == Some(true)).count(), 138);
}

#[test]
fn roots_around_another_centre_need_no_more_than_floats() {
    for (text, centre, order) in [
        ("(x + 1)^900 - 1", Complex64::new(-1.0, 0.0), 900),
        ("(x - 2/3 + i)^301 - 1", Complex64::new(2.0 / 3.0, -1.0), 301),
        ("iterate((x - 1/3)*p + 1, 1, 300)", Complex64::new(1.0 / 3.0, 0.0), 301),
    ] {
        let f: Polynomial = text.parse().unwrap();
        let roots = f.roots().unwrap();
        assert!(roots.is_complete() && roots.len() == f.degree(), "{text}");
        let is_right = |z: Complex64| ((z - centre).powi(order) - 1.0).norm() < 1e-6;
        assert!(roots.iter().all(|root| is_right(root.to_complex())), "{text}");
    }
    // The centre is a root itself, and the form does not show it.
    let f = by_coefficients("(x - 3)^601 - (x - 3)");
    let roots = f.roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 601);
    assert!(took(&roots, "centroid") && !took(&roots, "charges"), "{:?}", roots.stages());
    assert!(roots.iter().any(|root| lattice(3, 0).is_in(root.disc())));
}

#[test]
fn many_close_pairs_are_parted_in_their_sectors() {
    let f = generated(Family::Hyperbolic, 300, 1);
    let balls = BallPolynomial::<F64Ball>::enclose(&f, 53).unwrap();
    let term = |(k, c): (usize, &ComplexBall<_>)| format!("+({})x^{k}", c.to_complex().re);
    let sum: String = balls.coefficients().iter().enumerate().map(term).collect();
    let twins = by_coefficients(&format!("(2^60 (0{sum}))^2 - 1"));
    let roots = twins.roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 600);
    // Sectors find most roots, and few of them twice.
    let by_sectors = roots.stages().iter().filter(|stage| stage.method == "sectors");
    let settled: usize = by_sectors.map(|stage| stage.settled).sum();
    assert!((500..1200).contains(&settled), "{:?}", roots.stages());
    for single in &f.roots().unwrap() {
        let is_near = |z: Complex64| (z - single.to_complex()).norm() < 1e-9;
        assert_eq!(roots.iter().filter(|root| is_near(root.to_complex())).count(), 2);
    }
}

#[test]
fn conjugate_clusters_each_get_their_roots() {
    let gap = pow2(-300);
    let cluster = |k: i64| (0..2 + k % 2).map(move |step| (k, step));
    let mut known = vec![lattice(9, 0), lattice(-4, 0)];
    for ((k, step), side) in (1..6).flat_map(cluster).flat_map(|place| [(place, 1), (place, -1)]) {
        known.push(Gaussian(RBig::from(k) + &gap * RBig::from(step), RBig::from(side * k * k)));
    }
    let roots =
        Solver::new().method(Method::Aberth).solve(&polynomial(&with_roots(&known))).unwrap();
    assert_complete(&roots, &known, 10);
}

/// The pair is about 2^-1400 apart, so its values take some 2800 bits.
#[test]
fn one_tight_pair_is_approached_once_and_not_overshot() {
    let roots = generated(Family::Mignotte, 200, 1).roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 200);
    assert!(roots.bits() < 2 * 2800 && !took(&roots, "sectors"), "{:?}", roots.stages());
}

#[test]
fn a_multiple_root_at_the_centre_of_a_shift_is_split_off() {
    let f: Polynomial = "(x-1)^102 - 2e6 (x-1)^4 + 4e3 (x-1)^3 - 2 (x-1)^2".parse().unwrap();
    let roots = Solver::new().max_bits(4096).solve(&f).unwrap();
    assert!(roots.is_complete() && roots.len() == 101);
    assert!(roots.iter().any(|root| root.multiplicity() == 2 && !root.is_cluster()));
}

#[test]
fn precision_is_not_raised_for_a_value_that_is_already_sharp() {
    let roots = "(x+1)^25 (x^7000-x+2)+1".parse::<Polynomial>().unwrap().roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 7025);
    assert!(roots.bits() < 2000, "{:?}", roots.stages());
}

#[test]
fn roots_next_to_the_axis_are_not_narrowed_to_show_that_none_is_real() {
    let grid: String = (0..81).map(|k| format!("(x - {} - {}i)", k / 9, k % 9)).collect();
    let on_line = |text: String| {
        Solver::new().region(ballroots::Region::real_line()).solve(&text.parse().unwrap()).unwrap()
    };
    let none = on_line(format!("{grid} + 1e-300i"));
    assert!(none.is_complete() && none.is_empty() && none.bits() < 500, "{:?}", none.stages());
    // Nine roots are beside the imaginary axis, and move by −ε/f′ to its left or its right.
    let left: ballroots::Region = "left".parse().unwrap();
    let count = |f: Polynomial| Solver::new().count(&f, &left).unwrap();
    let written = count(format!("{grid} + 2^-900 i").parse().unwrap());
    let listed = count(by_coefficients(&format!("2^900 {grid} + i")));
    assert!(written.is_complete() && (1..9).contains(&written.inside));
    assert_eq!((written.inside, written.outside), (listed.inside, listed.outside));
    // Here the change vanishes at 3, which so stays a root.
    let one = on_line(format!("{grid} + 1e-30i (x - 3)"));
    assert!(one.is_complete() && one.len() == 1 && (one[0].to_complex() - 3.0).norm() < 1e-9);
}

#[test]
fn of_many_written_factors_just_those_that_share_a_root_are_joined() {
    let linear: String = (1..=300).map(|k| format!("(x - {k})")).collect();
    let f: Polynomial = format!("{linear} (x^2 - 49) (2x - 600)^2 (x^2 + 2x + 1)").parse().unwrap();
    let roots = f.roots().unwrap();
    let repeated = roots.iter().filter(|root| root.multiplicity() > 1);
    let repeated: Vec<_> =
        repeated.map(|z| (z.to_complex().re.round(), z.multiplicity())).collect();
    assert!(roots.is_complete() && roots.len() == 302);
    assert_eq!(repeated, [(-1.0, 2), (7.0, 2), (300.0, 3)]);
}

#[test]
fn a_power_of_a_classical_polynomial_with_a_root_at_zero_is_split() {
    let roots = "chebyshevu(131, x + 1/2)^2".parse::<Polynomial>().unwrap().roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 131);
    assert!(roots.iter().all(|root| root.multiplicity() == 2 && !root.is_cluster()));
}

/// At this degree most values come from local expansions.
#[test]
#[ignore = "slow without optimisation"]
fn a_thousand_roots_that_cancel_thousands_of_bits_get_their_discs() {
    let upper = (0..600).map(|k| (5000 + 7 * k, 1 + k * k % 4001));
    let real: Vec<_> = upper.clone().flat_map(|(re, im)| [(re, im), (re, -im)]).collect();
    let complex = upper.clone().chain(upper.map(|(re, im)| (re + 1, -im))).collect();
    for (known, digits) in [(real, 10), (complex, 100)] {
        let known: Vec<_> = known.into_iter().map(|(re, im)| lattice(re, im)).collect();
        let roots = Solver::new().digits(digits).solve(&expanded(&known)).unwrap();
        assert_complete(&roots, &known, digits);
    }
}

/// T(x) = 1 − ε has its roots at the cosines of (2πk ± √(2ε))/n, in pairs that doubles cannot part.
#[test]
fn a_written_form_with_close_pairs_has_all_of_them() {
    let roots = "chebyshev(200, x) - 1 + 1e-40".parse::<Polynomial>().unwrap().roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 200);
    for (index, root) in (0..200u32).zip(&roots) {
        let known = -(std::f64::consts::TAU * f64::from(index.div_ceil(2)) / 200.0).cos();
        assert!(root.is_real() == Some(true) && (root.to_complex().re - known).abs() < 1e-10);
    }
}

/// The list runs out of bits, and the written form hardly needs any.
#[test]
fn a_written_form_parts_what_its_list_cannot() {
    let squares: String = (1..20).chain([23]).map(|k| format!("(x - {k})^2")).collect();
    let f: Polynomial = format!("{squares} + 1e-30").parse().unwrap();
    for bits in [184, 232, 256, 280] {
        let roots = Solver::new().max_bits(bits).solve(&f).unwrap();
        assert!(roots.is_complete() && roots.len() == 40, "{bits}");
    }
}
