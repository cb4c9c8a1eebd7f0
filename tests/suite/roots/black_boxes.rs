//! Polynomials without coefficients, and the searches that need only their values.

use std::f64::consts::PI;
use std::time::Duration;

use ballroots::arith::BallPolynomial;
use ballroots::ball::{AstroBall, BallField, ComplexBall, F64Ball, Jet};
use ballroots::formats::{Equation, Reader};
use ballroots::{BlackBox, Method, Polynomial, Region, Root, Roots, Shortfall, Solver, StageKind};
use num_complex::Complex64;

/// p ← z·p² + 1, from p = 1.
#[derive(Clone, Copy)]
struct Mandelbrot {
    steps: u32,
    claimed_degree: usize,
    with_hint: bool,
}

impl Mandelbrot {
    fn new(steps: u32, with_hint: bool) -> Self {
        Self { steps, claimed_degree: (1 << steps) - 1, with_hint }
    }
}

impl BlackBox for Mandelbrot {
    fn degree(&self) -> usize {
        self.claimed_degree
    }

    fn evaluate<B: BallField>(&self, z: &ComplexBall<B>, bits: u32) -> Jet<ComplexBall<B>> {
        let (mut value, mut slope) = (ComplexBall::one(), ComplexBall::zero());
        for _ in 0..self.steps {
            let product = z.mul(&value, bits);
            slope = value.mul(&value, bits).add(&product.mul(&slope, bits).mul_pow2(1), bits);
            value = product.mul(&value, bits).add(&ComplexBall::one(), bits);
        }
        Jet { value, slope }
    }

    fn is_real(&self) -> bool {
        true
    }

    fn coarser(&self) -> Option<Polynomial> {
        self.with_hint.then(|| Polynomial::from_black_box(Self::new(self.steps - 1, true)).unwrap())
    }
}

fn solve(solver: &Solver, f: &Polynomial) -> Roots {
    let roots = solver.solve(f).unwrap();
    assert_eq!(roots.shortfall(), None);
    assert_eq!(roots.iter().map(Root::multiplicity).sum::<usize>(), f.degree());
    roots
}

#[track_caller]
fn assert_same(a: &Roots, b: &Roots) {
    assert_eq!(a.len(), b.len());
    for root in a {
        let same: Vec<_> =
            b.iter().filter(|other| !other.disc().surely_misses(root.disc())).collect();
        assert!(matches!(same[..], [other] if other.is_real() == root.is_real()), "{root}");
    }
}

#[test]
fn a_black_box_has_the_roots_of_its_expansion() {
    let expected = solve(&Solver::new(), &crate::sides::regions::family("mandelbrot", 63));
    for with_hint in [false, true] {
        let f = Polynomial::from_black_box(Mandelbrot::new(6, with_hint)).unwrap();
        for method in [Method::Auto, Method::Sectors, Method::Aberth, Method::Subdivision] {
            assert_same(&solve(&Solver::new().method(method), &f), &expected);
        }
        assert_same(&Solver::new().digits(50).solve_with::<AstroBall>(&f).unwrap(), &expected);
    }
    let written = "iterate(x*p^2 + 1, 1, 6)".parse().unwrap();
    assert_same(&solve(&Solver::new(), &written), &expected);
}

#[test]
fn a_black_box_can_be_interpolated() {
    let f = Polynomial::from_black_box(Mandelbrot::new(3, false)).unwrap();
    let p = BallPolynomial::<F64Ball>::enclose(&f, 53).unwrap();
    for (ball, c) in p.coefficients().iter().zip([1.0, 1.0, 2.0, 5.0, 6.0, 6.0, 4.0, 1.0]) {
        let error = ball.sub(&ComplexBall::from_f64(c), 53);
        assert!(error.abs_lower().is_zero() && error.abs_upper().to_f64_up() < 1e-12);
    }
    assert_eq!(p.degree(), 7);
}

#[test]
fn a_black_box_with_the_wrong_degree_is_refused() {
    for claimed_degree in [0, 30, 32, 1000] {
        let liar = Mandelbrot { claimed_degree, ..Mandelbrot::new(5, false) };
        let message = Polynomial::from_black_box(liar).unwrap_err().to_string();
        assert!(message.contains("contradicts its degree"), "{message}");
    }
}

#[test]
fn a_recurrence_of_high_degree_has_its_known_roots() {
    // The Chebyshev polynomial of degree 2048.
    let roots = solve(&Solver::new(), &"iterate(2p^2 - 1, x, 11)".parse().unwrap());
    for (k, root) in (0..2048).zip(&roots) {
        let known = -(PI * (f64::from(k) + 0.5) / 2048.0).cos();
        let error = (root.to_complex() - Complex64::from(known)).norm();
        assert!(root.is_real() == Some(true) && error <= root.radius().to_f64_up() + 1e-15);
    }
}

#[test]
fn a_recurrence_is_not_refused_for_the_size_of_its_expansion() {
    let solver = Solver::new().timeout(Duration::from_millis(20));
    let roots = solver.solve(&"iterate(x*p^2 + 1, 1, 20)".parse().unwrap()).unwrap();
    assert_eq!(roots.shortfall(), Some(Shortfall::Timeout));
}

#[test]
fn a_region_of_a_recurrence_costs_what_its_own_roots_do() {
    // Chebyshev's polynomial of degree n has roots at the sines of (k + 1/2)π/n. The last degree is past the limit.
    for steps in [20, 40] {
        let (text, spacing) = (format!("iterate(2p^2 - 1, x, {steps})"), PI / 2f64.powi(steps));
        let region: Region = format!("disc:0,0,{:e}", 20.0 * spacing).parse().unwrap();
        let solver = Solver::new().region(region).max_memory(200_000_000);
        let roots = match Reader::new().read_equation(text.as_bytes()).unwrap().value {
            Equation::Function(f) => solver.solve_function(&f),
            _ => solver.solve(&text.parse().unwrap()),
        };
        let roots = roots.unwrap();
        assert!(roots.is_complete() && roots.len() == 40);
        assert!(roots.stages().iter().all(|stage| stage.settled < 1000), "{:?}", roots.stages());
        for (k, root) in (-20..20).zip(&roots) {
            let known = ((f64::from(k) + 0.5) * spacing).sin();
            assert!(
                root.is_real() == Some(true) && (root.to_complex().re / known - 1.0).abs() < 1e-9
            );
        }
    }
}

#[test]
fn a_region_of_a_recurrence_has_its_share_of_all_roots() {
    for text in
        ["iterate(p^2 + x, 0, 12)", "iterate(p^2 - 1, x, 12)", "iterate(p^2 + i, x, 11) - x"]
    {
        let f: Polynomial = text.parse().unwrap();
        let all = solve(&Solver::new(), &f);
        for (centre, radius) in [(0.0, 0.01), (-1.0, 0.2), (-1.6, 0.01), (0.3, 0.1)] {
            let region: Region = format!("disc:{centre},0,{radius}").parse().unwrap();
            let some = Solver::new().region(region).solve(&f).unwrap();
            let inside = all.iter().filter(|root| (root.to_complex() - centre).norm() < radius);
            assert!(some.is_complete() && some.len() == inside.clone().count(), "{text}, {centre}");
            for (a, b) in some.iter().zip(inside) {
                assert!(!a.disc().surely_misses(b.disc()) && a.multiplicity() == b.multiplicity());
            }
        }
    }
}

#[test]
fn recurrences_of_other_shapes_are_solved() {
    for text in [
        "iterate(p^2 + x, 0, 9)",
        "iterate(p^2 - 1, x, 8) - x",
        "iterate(p^3 + 0.4 + 0.7i, x, 5)",
        "iterate(x*p + 1, 1, 300)",
        "iterate(p^2, x - 1, 7)",
        "iterate(p^2 - 1, x, 7)",
        "iterate(1e200*x*p^2 + pi, 1, 6)",
    ] {
        let f: Polynomial = text.parse().unwrap();
        let roots = Solver::new().solve(&f).unwrap();
        let found: usize = roots.iter().map(Root::multiplicity).sum();
        assert!(roots.is_complete() && found == f.degree(), "{text}");
    }
}

#[test]
fn subdivision_settles_hard_roots_by_itself() {
    for text in [
        "x^7 - 3x^2 + i",
        "x^2 - 2x + 1 - 1e-200",
        "x^3 - 1e300x^2 + 1e300x - 1",
        "x^4 + 5x^2 + 6",
        "x^20 - 2(1000x - 1)^2",
        "x^5 - 5x^4 + 10x^3 - 10x^2 + 5x - 1",
    ] {
        let f = text.parse().unwrap();
        let roots = solve(&Solver::new().method(Method::Subdivision), &f);
        assert!(
            roots.stages().iter().all(|stage| stage.kind() != StageKind::Search(Method::Aberth)),
            "{text}"
        );
        assert_same(&roots, &solve(&Solver::new().method(Method::Aberth), &f));
    }
}

#[test]
fn subdivision_gives_clusters_when_asked() {
    let f = "x^6 - 2(1e10x - 1)^2".parse().unwrap();
    let roots = solve(&Solver::new().method(Method::Subdivision).clusters(true), &f);
    assert!(roots.stages().iter().all(|stage| stage.kind() != StageKind::Search(Method::Aberth)));
    let pair = roots.iter().find(|root| root.is_cluster()).unwrap();
    assert_eq!((roots.len(), pair.multiplicity()), (5, 2));
    assert!((pair.to_complex() - 1e-10).norm() < 1e-20);
}
