//! Zeros of functions, against values from mpmath and against zeros that are known exactly.

use std::cell::Cell;
use std::f64::consts::PI;
use std::time::Duration;

use ballroots::ball::{ComplexBall, Disc, LimbBall};
use ballroots::formats::{Equation, Reader};
use ballroots::num_complex::Complex64;
use ballroots::{Analytic, Backend, Function, Polynomial, Region, Roots, Shortfall, Solver};
use proptest::prelude::any;

use crate::support::known_zeros::Case;
use crate::support::runners::for_all;

fn zeros_by(solver: &Solver, f: &str, region: &str) -> Roots {
    solver.zeros(&f.parse().unwrap(), &region.parse().unwrap()).unwrap()
}

fn zeros(f: &str, region: &str) -> Roots {
    zeros_by(&Solver::new(), f, region)
}

/// Checks for a complete answer with these real zeros, each as often as it counts.
#[track_caller]
fn assert_real(f: &str, region: &str, expected: &[f64]) {
    let found = zeros(f, region);
    let all: Vec<f64> =
        found.iter().flat_map(|zero| vec![zero.to_complex().re; zero.multiplicity()]).collect();
    let context = format!("{f} in {region}: {all:?}, {:?}", found.shortfall());
    assert!(found.is_complete() && all.len() == expected.len(), "{context}");
    assert!(
        found.iter().all(|zero| zero.is_real() == Some(true) && !zero.is_cluster()),
        "{context}"
    );
    assert!(all.iter().zip(expected).all(|(x, y)| (x - y).abs() <= 2e-10 * y.abs()), "{context}");
}

fn count(f: &str, region: &str) -> (usize, usize, Option<Shortfall>) {
    let count = Solver::new().count_zeros(&f.parse().unwrap(), &region.parse().unwrap()).unwrap();
    (count.inside, count.boundary, count.shortfall())
}

#[test]
fn known_zeros_are_all_found_and_nothing_else() {
    let (cases, complete) = (60, Cell::new(0));
    for_all(cases, any::<[u8; Case::BYTES]>(), |bytes| {
        complete.set(complete.get() + u32::from(Case::new(bytes).check()))
    });
    assert!(complete.get() >= cases * 3 / 5, "{} of {cases}", complete.get());
}

#[test]
fn a_delay_equation_has_the_zeros_of_lamberts_function_on_every_backend() {
    // W(-2e) - 1
    let nearest = Complex64::new(-0.092_484_322_291_466_41, 1.997_282_691_039_464);
    for backend in [Backend::Auto, Backend::F64, Backend::Dd, Backend::Limbs, Backend::Astro] {
        let (region, count) = if backend == Backend::Auto {
            ("box:-6,1,-100,100", 32)
        } else {
            ("box:-6,1,-10,10", 4)
        };
        let found = zeros_by(&Solver::new().backend(backend), "s + 1 + 2exp(-s)", region);
        assert!(found.is_complete() && found.len() == count, "{backend:?}");
        assert!((found[count - 1].to_complex() - nearest).norm() < 1e-9);
        assert_eq!(found[count - 1].disc().centre.conj(), found[count - 2].disc().centre);
    }
}

#[test]
fn many_digits_are_right() {
    let found = zeros_by(&Solver::new().digits(1000), "log(x) - 1", "interval:1,5");
    let e: ballroots::Number = "exp(1)".parse().unwrap();
    assert!(
        found.is_complete()
            && found[0].disc().surely_contains(&e.enclose::<LimbBall>(8000).to_disc())
    );
    let dottie = zeros_by(&Solver::new().digits(40), "cos(x) = x", "interval:-inf,inf");
    assert!(dottie[0].to_string().starts_with("0.73908513321516064165531208767387340401"));
    let short =
        zeros_by(&Solver::new().digits(40).backend(Backend::F64), "cos(x) = x", "interval:0,1");
    assert_eq!((short.len(), short.shortfall()), (1, Some(Shortfall::FixedPrecision)));
}

#[test]
fn sizes_that_span_many_decades_hide_nothing() {
    assert_eq!(count("cos(x)cosh(x) + 1", "interval:0,100"), (32, 0, None));
    assert_eq!(count("cos(x)cosh(x) + 1", "interval:700,1000"), (95, 0, None));
    assert_eq!(zeros("sin(x^2) + 0.3cos(x)", "interval:0,100").len(), 3183);
    let width = 2f64.ln().sqrt() * 1e-8;
    assert_real("1 - 2exp(-1e16 (x - 0.3)^2)", "interval:-1e6,1e6", &[0.3 - width, 0.3 + width]);
    assert_real("exp(x) - 1e300", "interval:-1e9,1e9", &[300.0 * 10f64.ln()]);
    assert_real("sin(x) - 1e-200", "interval:-1,1", &[1e-200]);
}

#[test]
fn poles_and_removable_points_are_not_zeros() {
    assert_real("tan(x) = x", "interval:-1,5", &[0.0, 0.0, 0.0, 4.493_409_457_909_064]);
    assert_real("sin(x)/x", "interval:-4,4", &[-PI, PI]);
    assert_real("sin(x)/(x - pi)", "interval:1,7", &[2.0 * PI]);
    assert_real("tan(x) + tan(3x)", "interval:0.1,2", &[PI / 4.0]);
    assert_real("exp(sin(x)/x) - 1", "interval:-4,4", &[-PI, PI]);
    assert_real("x exp(-1/x^2)", "interval:-1,1", &[]);
    assert_eq!(count("tan(z) - z", "box:-10,10,-3,3"), (7, 0, None));
    assert_eq!(
        zeros("sin(x^2 - 2)/(x^2 - 2)", "interval:1,2").shortfall(),
        Some(Shortfall::Singularity)
    );
}

#[test]
fn branches_are_the_principal_ones() {
    assert_real(
        "x log(x) + 0.2",
        "interval:0,5",
        &[0.078_658_360_286_851_77, 0.771_690_974_017_694_1],
    );
    assert_real("x log(x)", "interval:0,5", &[1.0]);
    assert_real("sqrt(x) - x", "interval:-3,3", &[0.0, 1.0]);
    assert_real("sqrt(1 - x^2) - x - 1", "interval:-1,1", &[-1.0, 0.0]);
    assert_real("sqrt(x^2 - 2)", "interval:0,2", &[2f64.sqrt()]);
    assert_real("acos(x) - x", "interval:-2,2", &[0.739_085_133_215_160_7]);
    assert_real("log(x) + 700", "interval:0,1", &[(-700f64).exp()]);
    assert_real("x^x - 2", "interval:0,inf", &[1.559_610_469_462_369_3]);
    assert_eq!(count("atan(z) - 1.5 - i", "box:-2,2,-2,2"), (1, 0, None));
    assert_eq!(count("atan(z) - 1.6 - i", "box:-2,2,-2,2"), (0, 0, None));
    assert_eq!(count("sqrt(z) + 1", "disc:0,0,5"), (0, 0, None));
    for (f, count) in [("log(z) - 3.14i", 1), ("log(z) + 3.14i", 1), ("log(z) - 3.15i", 0)] {
        let found = zeros(f, "box:-2,2,-2,2");
        assert!(found.is_complete() && found.len() == count, "{f}");
    }
    let on_cut = zeros("log(z) - log(2) - pi i", "disc:-2,0,1");
    assert_eq!(on_cut.shortfall(), Some(Shortfall::BranchCut));
    assert!((on_cut.unresolved()[0].centre.to_complex() + 2.0).norm() < 1e-6);
}

#[test]
fn exact_points_are_recognised() {
    assert_eq!(count("sin(x)", "interval:0,pi"), (0, 2, None));
    assert_eq!(count("2^x - 8", "interval:1,3"), (0, 1, None));
    assert_eq!(count("exp(3x - 1) - 1", "interval:1/3,1"), (0, 1, None));
    assert_eq!(count("s + pi/2 exp(-s)", "right"), (0, 2, None));
    assert_real("1 - cos(x)", "interval:-1,7", &[0.0, 0.0, 2.0 * PI, 2.0 * PI]);
    assert_real("sin(x)^2 sin(2x)", "interval:1,4", &[PI / 2.0, PI, PI, PI]);
    assert!(zeros("exp(x) - 1", "unit")[0].disc().abs_upper().is_zero());
    assert_eq!(count("exp(x) - 3", "interval:0,log(3)"), (0, 0, Some(Shortfall::Undecided)));
}

#[test]
fn zeros_are_parted_or_come_as_a_cluster() {
    let pair = zeros("cos(x - 1) - 1 + 1e-60", "interval:0,2");
    assert!(pair.is_complete() && pair.len() == 2);
    assert!(zeros("cos(x - 1) - 1 - 1e-60", "interval:0,2").is_empty());
    assert_real("((x - 1)^2 + (1/7e14)^2) exp(x)", "interval:-1,2", &[]);
    for f in ["cos(x^2 - 2) - 1", "(x^2 - 2) sin(x^2 - 2)"] {
        let double = zeros(f, "disc:1.4,0,0.2");
        assert!(double.is_complete() && double.len() == 1, "{f}");
        assert!(double[0].is_cluster() && double[0].multiplicity() == 2, "{f}");
    }
}

#[test]
fn endless_questions_end_with_what_is_proven_and_the_reason() {
    let crowded = zeros("sin(1/x)", "interval:0,1");
    assert_eq!(crowded.shortfall(), Some(Shortfall::Singularity));
    assert!((crowded[crowded.len() - 1].to_complex().re - 1.0 / PI).abs() < 1e-10);
    let periodic = zeros("sin(x)", "interval:-inf,inf");
    assert!(periodic.shortfall() == Some(Shortfall::Unbounded) && periodic.len() == 41);
    assert_eq!(
        zeros("sin(x)^2 + cos(x)^2 - 1", "interval:0,1").shortfall(),
        Some(Shortfall::Vanishing)
    );
    assert_eq!(count("sin(x)", "interval:0,1e15").2, Some(Shortfall::TooManyZeros));
    assert_eq!(count("s + 1 + 2exp(-s)", "left").2, Some(Shortfall::Unbounded));
    assert_eq!(count("s + 1 + 2s exp(-s)", "right").2, Some(Shortfall::Unbounded));
    let stopped = zeros_by(&Solver::new().timeout(Duration::ZERO), "sin(x)", "interval:1,1e6");
    assert_eq!(stopped.shortfall(), Some(Shortfall::Timeout));
}

#[test]
fn a_dominant_term_bounds_the_search() {
    // s + 1 + k exp(-s) loses its stability at k = 2.2618.
    assert_eq!(count("s + 1 + 2.26exp(-s)", "right"), (0, 0, None));
    assert_eq!(count("s + 1 + 2.27exp(-s)", "right"), (2, 0, None));
    assert_eq!(count("s + 1 + (2+/-0.1)exp(-(1+/-0.01)s)", "right"), (0, 0, None));
    assert_eq!(count("s + 1 + (4+/-0.1)exp(-s)", "right"), (2, 0, None));
    assert!(count("s + 1 + (2.26+/-0.1)exp(-s)", "right").2.is_some());
    assert_eq!(count("s + 100exp(-s)", "right"), (32, 0, None));
    let flows = "-100 - 100/(1+r)^(7/365) + 100/(1+r)^(12/365)";
    let rate = zeros_by(&Solver::new().digits(20), flows, "interval:-1,inf");
    assert!(rate.is_complete() && rate.len() == 1);
    assert!(rate[0].to_string().starts_with("-0.9999999999999832"), "{}", rate[0]);
    assert_real("-1 + 2/(1+r)^(1/365)", "interval:-1,inf", &[2f64.powi(365)]);
    assert_real(
        "exp(x) - x^10",
        "interval:0,inf",
        &[1.118_325_591_589_629_6, 35.771_520_639_572_97],
    );
}

#[test]
fn a_sparse_polynomial_costs_what_its_terms_do() {
    let low = 3f64.powf(-1.0 / 77.0);
    let f: Polynomial = "x^10000000 - 3x^77 + 1".parse().unwrap();
    let solver = Solver::new().region(Region::real_line()).max_memory(50_000_000);
    let roots = solver.solve(&f).unwrap();
    assert!(roots.is_complete() && roots.len() == 2 && roots.degree() == 10_000_000);
    assert!(roots.stages().iter().all(|stage| stage.method == "cells"));
    let on_edge =
        solver.count(&"x^10000000 - 1".parse().unwrap(), &"interval:0,1".parse().unwrap());
    assert_eq!(on_edge.map(|count| (count.inside, count.boundary)), Ok((0, 1)));
    assert!((roots[0].to_complex().re - low).abs() < 1e-10);
    assert!(Solver::new().digits(30).refine(&roots).unwrap().is_complete());
    let solver = Solver::new().max_memory(50_000_000);
    assert_eq!(solver.count(&f, &"disc:1,0,1e-5".parse().unwrap()).unwrap().inside, 31);
    assert_real("x^1000000000000000000 - 3x^77 + 1", "interval:-inf,inf", &[low, 1.0]);
    assert_real("x^1000000000001 - x^1000000000 - 1/2", "interval:-inf,inf", &[1.0]);
    assert_eq!(count("x^1000000000000 - x^100", "interval:-inf,inf"), (102, 0, None));
}

#[test]
fn the_callers_series_is_searched_too() {
    /// z e^z - 1, whose k-th derivative is (z + k) e^z.
    struct Omega;
    impl Analytic for Omega {
        fn taylor(&self, z: &Disc, terms: usize, bits: u32) -> Option<Vec<Disc>> {
            let (z, number) = (ComplexBall::<LimbBall>::from_disc(z, bits), ComplexBall::from_f64);
            let mut factor = z.exp(bits);
            let term = |k: usize| {
                factor = factor.div(&number(k.max(1) as f64), bits);
                let term = z.add(&number(k as f64), bits).mul(&factor, bits);
                term.sub(&number(f64::from(k == 0)), bits).to_disc()
            };
            Some((0..terms).map(term).collect())
        }

        fn is_real(&self) -> bool {
            true
        }
    }
    let found = Solver::new()
        .digits(30)
        .zeros(&Function::new(Omega), &"disc:0,0,6".parse().unwrap())
        .unwrap();
    assert!(found.is_complete() && found.len() == 3 && found[2].is_real() == Some(true));
    assert!(found[2].to_string().starts_with("0.5671432904097838729999686622"));
}

#[test]
fn a_zero_is_counted_once_only_at_a_true_branch_point() {
    let steep = "log(1 + 1e40 (x - 1/3)^2) log(1 + 2e40 (x - 1/3)^2)";
    let found = zeros(steep, "interval:0,1");
    assert!(found.iter().all(|zero| zero.multiplicity() == 4), "{found:?}");
    assert!(found.len() == 1 || !found.is_complete());
    for disguised in ["sin(x)^log2(4)", "sin(x)^(sqrt(2)^2)"] {
        let Ok(f) = disguised.parse::<Function>() else { continue };
        let found = Solver::new().zeros(&f, &"interval:-1,1".parse().unwrap()).unwrap();
        assert_eq!(found[0].multiplicity(), 2, "{disguised}");
    }
}

#[test]
fn terms_that_cancel_do_not_stall_the_search() {
    assert_real("tanh(x) - 1", "interval:0,inf", &[]);
    assert_real("tanh(x) - 1 + 1e-50", "interval:0,100", &[(2e50f64).ln() / 2.0]);
    assert_real("tanh(x)^2 - 1 + 1e-30", "interval:0,60", &[(4e30f64).ln() / 2.0]);
    assert_real("(sin(x) + x - x)(2sin(x) + x - x - sin(x))", "interval:1,4", &[PI, PI]);
    let hidden = "cosh(x)^2 - sinh(x)^2 - 1 + sin(x)";
    assert_real(hidden, "interval:50,60", &[16.0, 17.0, 18.0, 19.0].map(|k| k * PI));
}

#[test]
fn what_vanishes_or_is_one_keeps_its_domain() {
    for f in ["x + 0 log(x)", "x exp(0 log(x))", "x log(x)^0", "x + 0/x", "x + log(x) - log(x)"] {
        assert_real(f, "interval:-1,1", &[]);
    }
    assert_real("x exp(0 sin(x))", "interval:-1,1", &[0.0]);
    let read = Reader::new().read_equation(b"x*exp(0*sin(x))").unwrap();
    assert!(matches!(read.value, Equation::Function(_)));
}

/// Each exponent cancels about as many bits as a rough ball has.
#[test]
fn the_sign_of_an_exponent_is_proven() {
    for digits in 24..29 {
        for (sign, expected) in [('-', 0), ('+', 1)] {
            let f = format!("x^((1/3 {sign} 1e-{digits} +/- 1e-90) - 1/3)");
            let found = zeros(&f, "interval:-1,1");
            assert!(found.len() == expected || (found.is_empty() && !found.is_complete()), "{f}");
        }
    }
}

#[test]
fn a_recurrence_may_stand_in_a_function() {
    // The recurrence is T₈(x), which is cos 8t at x = cos t.
    let known: Vec<f64> = (0..8).map(|k| -(PI * (f64::from(k) + 0.5) / 8.0).cos()).collect();
    assert_real("sin(iterate(2p^2 - 1, x, 3))", "interval:-1,1", &known);
}

#[test]
fn a_zero_of_very_high_order_is_named_as_the_reason() {
    assert_real("sin(x)^12 + x^20", "interval:-1/2,1/2", &[0.0; 12]);
    for f in ["sin(x)^17 + x^20", "exp(x^30) - 1"] {
        assert_eq!(zeros(f, "interval:-1/2,1/2").shortfall(), Some(Shortfall::TooFlat), "{f}");
    }
}

#[test]
fn hundreds_of_cash_flows_have_their_rate() {
    // At 25% a year, each payment is worth 1.
    let flows = (1..=300).map(|k| format!("+ 1.25^({0}/365)/(1+r)^({0}/365)", 11 * k));
    assert_real(&format!("-300 {}", flows.collect::<String>()), "interval:-1,inf", &[0.25]);
}

#[test]
fn many_zeros_are_narrowed_side_by_side() {
    let pi = "pi".parse::<ballroots::Number>().unwrap().enclose::<LimbBall>(300);
    for (f, region, count) in [
        ("sin(x)", "interval:1,315", 100),
        ("log(2 + sin(x)) - log(2)", "interval:1,315", 100),
        ("exp(2i x) - 1", "box:1,315,-1,2", 100),
    ] {
        let found = zeros_by(&Solver::new().digits(26), f, region);
        assert!(found.is_complete() && found.len() == count && found.backend() == "dd", "{f}");
        for (zero, k) in found.iter().zip(1..) {
            let truth = pi.mul(&ComplexBall::from_f64(f64::from(k)), 300).to_disc();
            assert!(zero.disc().surely_contains(&truth), "{zero} of {f}");
        }
    }
}
