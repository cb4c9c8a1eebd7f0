//! Backends, precisions, threads, and stopping early.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use ballroots::ball::{DdBall, Magnitude};
use ballroots::formats::{Family, OutputFormat, Reader};
use ballroots::{Backend, Cancellation, Method, Polynomial, Roots, Shortfall, Solver};
use num_complex::Complex64;

use crate::support::answers::{claims, printed};

const RANDOM_FAMILIES: [Family; 3] = [Family::Hyperbolic, Family::Elliptic, Family::Flat];

pub fn generated(family: Family, degree: usize, seed: u64) -> Polynomial {
    Reader::new().read(family.pol_text(degree, seed).unwrap().as_bytes()).unwrap().value
}

/// Each disc of `rough` holds a disc of `fine`, which a different method has proven.
#[track_caller]
fn assert_agree(rough: &Roots, fine: &Roots) {
    assert!(fine.is_complete());
    for root in rough {
        let near = fine.iter().filter(|other| {
            (other.to_complex() - root.to_complex()).norm() < 1e-3 + 2.0 * root.radius().to_f64_up()
        });
        let inside = near.filter(|other| root.disc().surely_contains(other.disc()));
        assert_eq!(
            inside.map(|other| other.multiplicity()).sum::<usize>(),
            root.multiplicity(),
            "{root}"
        );
    }
}

fn sectors_alone_reach(backend: Backend, digits: u32) {
    for family in RANDOM_FAMILIES {
        let f = generated(family, 200, 1);
        let roots = Solver::new()
            .method(Method::Sectors)
            .backend(backend)
            .digits(digits)
            .solve(&f)
            .unwrap();
        assert!(
            roots.is_complete() && claims(&roots).iter().all(|claim| claim.has_digits(digits)),
            "{family:?}"
        );
        // A root that is alone in its ring does not repay a table, and gets its digits by itself.
        let others = || roots.stages().iter().filter(|stage| !stage.method.starts_with("sector"));
        assert!(others().all(|stage| stage.method == "newton"), "{:?}", roots.stages());
        assert!(others().map(|stage| stage.settled).sum::<usize>() <= 10, "{:?}", roots.stages());
        assert_agree(&roots, &Solver::new().method(Method::Aberth).digits(120).solve(&f).unwrap());
    }
}

#[test]
fn sectors_on_f64() {
    sectors_alone_reach(Backend::F64, 10);
}

#[test]
fn sectors_on_dd() {
    sectors_alone_reach(Backend::Dd, 22);
}

#[test]
fn sectors_on_limbs() {
    sectors_alone_reach(Backend::Limbs, 40);
}

/// Past 1024 bits too, with real roots, conjugates, and complex coefficients.
#[test]
fn sectors_narrow_roots_at_any_precision() {
    let complex = (0..90).map(|j| Complex64::new(f64::from(j * j % 17 - 8), f64::from(j % 13)));
    for (f, digits) in [
        (generated(Family::Flat, 300, 2), 60),
        (Polynomial::from_ascending(complex).unwrap(), 110),
        (generated(Family::Hyperbolic, 41, 1), 330),
    ] {
        let roots = Solver::new().method(Method::Sectors).digits(digits).solve(&f).unwrap();
        assert!(claims(&roots).iter().all(|claim| claim.has_digits(digits)));
        assert!(roots.stages().iter().any(|s| (s.method, s.backend) == ("sector-digits", "limbs")));
        let by_newton = Solver::new().method(Method::Aberth).backend(Backend::Astro);
        assert_agree(&roots, &by_newton.digits(2 * digits + 40).solve(&f).unwrap());
    }
}

#[test]
#[ignore = "slow"]
fn sectors_on_astro() {
    sectors_alone_reach(Backend::Astro, 50);
}

#[cfg(inari)]
#[test]
fn sectors_on_inari() {
    sectors_alone_reach(Backend::Inari, 8);
}

#[cfg(feature = "mpfr")]
#[test]
fn sectors_on_mpfr() {
    sectors_alone_reach(Backend::Mpfr, 50);
}

#[test]
fn a_backend_can_be_chosen_by_type() {
    let roots = Solver::new().solve_with::<DdBall>(&generated(Family::Flat, 20, 1)).unwrap();
    assert_eq!((roots.backend(), roots.bits(), roots.len()), ("dd", 106, 20));
}

#[test]
fn methods_agree_over_degrees_and_seeds() {
    for (seed, degree) in (1..).zip([1, 2, 3, 7, 33, 150, 700]) {
        let complex = (0..=degree as i32)
            .map(|j| Complex64::new(f64::from(j * j % 17 - 8), f64::from(j * j % 13 + 1)));
        let inputs = RANDOM_FAMILIES.map(|family| generated(family, degree, seed));
        for f in inputs.into_iter().chain([Polynomial::from_ascending(complex).unwrap()]) {
            let roots = Solver::new().method(Method::Sectors).solve(&f).unwrap();
            assert_eq!((roots.shortfall(), roots.len()), (None, degree));
            assert_agree(
                &roots,
                &Solver::new().method(Method::Aberth).digits(30).solve(&f).unwrap(),
            );
        }
    }
}

#[test]
#[ignore = "slow"]
fn hard_families_complete() {
    let cases = [
        (Family::Exponential, 200),
        (Family::Mandelbrot, 127),
        (Family::Laguerre, 90),
        (Family::Chebyshev, 170),
        (Family::Mignotte, 60),
        (Family::Resultant, 196),
    ];
    for (family, degree) in cases {
        let f = generated(family, degree, 1);
        let roots = f.roots().unwrap();
        assert_eq!((roots.shortfall(), roots.len()), (None, degree), "{family:?}");
        assert_agree(
            &roots,
            &Solver::new()
                .method(Method::Aberth)
                .backend(Backend::Astro)
                .digits(400)
                .solve(&f)
                .unwrap(),
        );
    }
}

/// Roots of unity sit on the edges and corners of sectors, and the ring is large enough for threads.
#[test]
fn a_binomial_has_each_root_once_on_any_number_of_threads() {
    const DEGREE: usize = 1 << 15;
    let f: Polynomial = format!("x^{DEGREE} - 1").parse().unwrap();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| f.roots().unwrap())
    };
    let roots = on(1);
    let mut seen = vec![false; DEGREE];
    for root in &roots {
        let k = (root.to_complex().arg() / std::f64::consts::TAU * DEGREE as f64).round();
        let expected = Complex64::cis(std::f64::consts::TAU * k / DEGREE as f64);
        assert!(
            (root.to_complex() - expected).norm() < 1e-12
                && root.radius() < Magnitude::from_f64(1e-10)
        );
        seen[k.rem_euclid(DEGREE as f64) as usize] = true;
    }
    assert!(roots.is_complete() && roots.len() == DEGREE && seen.iter().all(|&seen| seen));
    assert!(printed(&roots, OutputFormat::Json) == printed(&on(3), OutputFormat::Json));
}

#[test]
fn a_stopped_call_keeps_what_it_has_proven() {
    let f = generated(Family::Flat, 600, 1);
    let (token, reports) = (Cancellation::new(), Arc::new(AtomicUsize::new(0)));
    let solver = Solver::new().cancellation(token.clone()).progress({
        let reports = reports.clone();
        move |progress| {
            reports.fetch_add(1, Relaxed);
            if progress.settled > 100 {
                token.cancel();
            }
        }
    });
    let partial = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap()
        .install(|| solver.solve(&f).unwrap());
    assert_eq!(partial.shortfall(), Some(Shortfall::Cancelled));
    assert!((50..600).contains(&partial.len()) && reports.load(Relaxed) > 1);
    assert_agree(&partial, &Solver::new().digits(30).solve(&f).unwrap());

    assert_eq!(
        Solver::new().timeout(Duration::ZERO).solve(&f).unwrap().shortfall(),
        Some(Shortfall::Timeout)
    );
    let capped = Solver::new().digits(100).max_bits(128).solve(&f).unwrap();
    assert_eq!(
        (capped.shortfall(), capped.len(), capped.bits()),
        (Some(Shortfall::MaxBits), 600, 128)
    );
}

/// Sectors cannot part the twins in `f64`, and the takeover must not start the other roots afresh.
#[test]
#[ignore = "slow"]
fn a_few_missing_roots_are_found_among_very_many() {
    let f: Polynomial =
        "x^100002 - 0.6x^100001 + 0.089999999999999999x^100000 - x^2 + 0.6x - 0.089999999999999999"
            .parse()
            .unwrap();
    let roots = f.roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 100_002);
    let near_twins = |root: &&ballroots::Root| (root.to_complex() - 0.3).norm() < 2e-9;
    assert_eq!(roots.iter().filter(near_twins).count(), 2);
}

fn highest_bits(stages: &[ballroots::Stage]) -> u32 {
    stages.iter().map(|stage| stage.bits).max().unwrap()
}

#[test]
fn one_multiple_root_among_thousands_is_split_off_before_the_precision_soars() {
    let f: Polynomial = "x^3001 - 3001x + 3000".parse().unwrap();
    let roots = Solver::new().max_bits(1 << 14).solve(&f).unwrap();
    assert!(roots.is_complete() && highest_bits(roots.stages()) <= 512);
    let double: Vec<_> = roots.iter().filter(|root| root.multiplicity() == 2).collect();
    assert!(double.len() == 1 && (double[0].to_complex() - 1.0).norm() < 1e-10);
}

#[test]
fn a_probe_next_to_a_zero_of_the_derivative_asks_for_no_precision() {
    let region = "disc:0.207913134,0.978147601,1.33e-5".parse().unwrap();
    let solver = Solver::new().method(Method::Subdivision).max_bits(1 << 12).region(region);
    let roots = solver.solve(&"x^60 - 1".parse().unwrap()).unwrap();
    assert!(roots.is_complete() && roots.len() == 1 && highest_bits(roots.stages()) <= 256);
}

#[test]
fn a_recurrence_with_a_step_for_each_power_is_solved_by_its_coefficients() {
    let roots = "iterate(x*p + 1, 1, 400)".parse::<Polynomial>().unwrap().roots().unwrap();
    assert!(roots.is_complete() && roots.stages().iter().all(|stage| stage.method == "sectors"));
    assert!(roots.iter().all(|root| (root.to_complex().powi(401) - 1.0).norm() < 1e-7));

    let cancelling: Polynomial = "iterate((x - 1)*p + 1, 1, 200)".parse().unwrap();
    let roots = cancelling.roots().unwrap();
    assert!(roots.is_complete() && roots.len() == 200);
    assert!(roots.iter().all(|root| ((root.to_complex() - 1.0).powi(201) - 1.0).norm() < 1e-7));
}

#[test]
fn a_slope_that_hardware_floats_cannot_see_does_not_inflate_the_precision() {
    let f: Polynomial = "81x^4 - 108x^3 + 54x^2 - 12x + 1 - 1e-400".parse().unwrap();
    let roots = Solver::new().digits(1000).solve(&f).unwrap();
    // The digits take 3322 bits, and the cluster costs 1000 more.
    assert!(roots.is_complete() && highest_bits(roots.stages()) < 6000);
}
