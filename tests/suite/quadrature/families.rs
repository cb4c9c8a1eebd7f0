//! The classical polynomials by name: their roots by the march, and their values on balls.

use ballroots::ball::{BallField, Disc, Magnitude};
use ballroots::{Backends, Basis, Method, Number, Polynomial, Recurrence, Region, Roots, Solver};

use crate::support::runners::on_every_backend;

fn parsed(text: &str) -> Polynomial {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn marched(solver: &Solver, text: &str) -> Roots {
    let roots = solver.solve(&parsed(text)).unwrap();
    assert!(roots.is_complete(), "{text}: {:?}", roots.shortfall());
    assert!(
        roots.stages().iter().all(|stage| stage.method == "march"),
        "{text}: {:?}",
        roots.stages()
    );
    roots
}

#[test]
fn the_names_take_any_parameters() {
    for (named, written) in [
        ("jacobi(2, 1, 3, x)", "7x^2 - 7x/2 - 1/2"),
        ("jacobi(2, -1, -1, x)", "(x^2 - 1)/4"),
        ("jacobi(1, i, 2, x)", "((4 + i)x + i - 2)/2"),
        ("gegenbauer(3, 2, x)", "32x^3 - 12x"),
        ("gegenbauer(2, -1, x)", "1"),
        ("gegenbauer(3, -2, x^2)", "-4x^2"),
        ("laguerre(2, 1, x)", "x^2/2 - 3x + 3"),
        ("laguerre(3, -2, x)", "x^2/2 - x^3/6"),
        ("chebyshevu(3, x)", "8x^3 - 4x"),
        ("jacobi(40, 0, 0, x)", "legendre(40, x)"),
        ("gegenbauer(41, 1, x)", "chebyshevu(41, x)"),
        ("laguerre(40, 1, x) - laguerre(39, 1, x)", "laguerre(40, 0, x)"),
        ("laguerre(3, 1, x) - laguerre(3, 2, x)", "-laguerre(2, 2, x)"),
    ] {
        let difference = parsed(&format!("x + {named} - ({written})"));
        assert_eq!(difference.degree(), 1, "{named}");
        let value = &Solver::new().evaluate(&difference, &[Number::from(3)]).unwrap()[0];
        assert!((value.centre.to_complex() - 3.0).norm() < 1e-9, "{named}");
    }
    // The parameters count among the numbers of an expression.
    assert!(!parsed("x * laguerre(2, i, x)").is_real());
    assert!(parsed("x * laguerre(2, 1+/-0.1, x)").has_tolerances());
    assert!(Polynomial::from_series(Basis::Gegenbauer(Number::ZERO), [0, 1]).is_err());
}

fn the_march_agrees_with_another_search<B: BallField>(_: u32) {
    let solver = Solver::new().ladder(Backends::only::<B>()).digits(8);
    for text in [
        "jacobi(41, 1/2, -1/3, x)",
        "laguerre(40, 1, 3 - 2x)",
        "hermite(41, x)",
        "legendre(45, x/2 - 1)",
    ] {
        let others = Solver::new().method(Method::Aberth).digits(30).solve(&parsed(text)).unwrap();
        let roots = marched(&solver, text);
        assert_eq!(roots.len(), others.len());
        assert!(
            roots.iter().zip(&others).all(|(a, b)| !a.disc().surely_misses(b.disc())),
            "{text}"
        );
    }
}
on_every_backend!(the_march_agrees_with_another_search);

#[test]
fn a_region_gets_just_its_roots() {
    let regions = [
        "interval:0.3,0.4",
        "interval:-inf,-0.99",
        "interval:0.9999,7",
        "interval:-0.1,0.1",
        "interval:1e6,inf",
        "interval:100,130",
        "disc:0.5,0.1,0.2",
        "box:-30,-20,-1,1",
        "unit",
        "left",
        "disc:0,2,1",
    ];
    for text in [
        "jacobi(301, 2, 1/2, x)",
        "laguerre(300, x)",
        "hermite(301, x)",
        "chebyshev(300, 1 - x/70)",
    ] {
        let all = marched(&Solver::new(), text);
        for name in regions {
            let region: Region = name.parse().unwrap();
            let inside =
                all.iter().filter(|root| region.side(root.disc()) != ballroots::Side::Outside);
            let found = Solver::new().region(region.clone()).solve(&parsed(text)).unwrap();
            assert!(found.is_complete(), "{text} in {name}");
            assert_eq!(found.len(), inside.count(), "{text} in {name}");
        }
    }
}

#[test]
fn a_region_of_a_huge_degree_takes_few_roots() {
    let solver = Solver::new().region("interval:0.5,0.50001".parse().unwrap());
    let roots = marched(&solver, "chebyshev(1100001, x)");
    // The roots are the cosines of (k + 1/2)π/n.
    let index = |x: f64| x.acos() * 1100001.0 / std::f64::consts::PI - 0.5;
    assert_eq!(roots.len() as f64, index(0.5).floor() - index(0.50001).floor());
    assert!(roots.stages()[0].settled < 20);
}

#[test]
fn a_root_at_zero_is_exact_at_any_degree() {
    // Uₙ(1/2) vanishes if 3 divides n + 1.
    for text in ["legendre(1001, x)", "chebyshevu(602, x + 1/2)", "chebyshevu(50, x + 1/2)"] {
        let roots = marched(&Solver::new(), text);
        assert!(roots.iter().any(|root| root.disc().abs_upper().is_zero()), "{text}");
    }
}

#[test]
fn values_on_a_ball_are_as_tight_as_the_derivative_allows() {
    let own = Basis::Recurrence(Recurrence::new((0..90).map(|k| [1, 0, k])).unwrap());
    let mut all: Vec<Polynomial> =
        ["legendre(100, x)", "legendre(30, x)", "chebyshev(700, x)", "jacobi(200, 1, 2, x) + x^3"]
            .map(parsed)
            .into();
    let bases = [own, Basis::Legendre, Basis::Laguerre, Basis::Bernstein];
    all.extend(
        bases.map(|basis| Polynomial::from_series(basis, (0..=90).map(|k| k % 7 - 2)).unwrap()),
    );
    let solver = Solver::new().digits(40);
    for (index, f) in all.iter().enumerate() {
        for radius in ["1e-30", "1e-8"] {
            let points =
                [format!("0.9+/-{radius}"), format!("0.9-{radius}"), format!("0.9+{radius}")];
            let values = solver
                .evaluate_with_derivative(f, &points.map(|text| text.parse().unwrap()))
                .unwrap();
            for discs in [&values[..], values.derivatives().unwrap()] {
                let [ball, low, high] = discs else { unreachable!() };
                assert!(
                    !ball.surely_misses(low) && !ball.surely_misses(high),
                    "{index} at {radius}"
                );
                let moved = (low.centre.re.to_f64(), high.centre.re.to_f64());
                let [low, high] =
                    [low, high].map(|end| crate::support::rationals::rational(&end.centre.re));
                let width = Magnitude::from_f64((high - low).to_f64().value());
                assert!(
                    ball.radius <= width.mul_pow2(1),
                    "{index} at {radius}: {ball} for {moved:?}"
                );
            }
        }
    }
}

#[test]
fn a_recurrence_does_not_blow_up_on_a_wide_ball() {
    for (text, centre, radius) in [
        ("legendre(1500, x)", 0.3, 2e-5),
        ("chebyshev(1500, x)", -0.8, 2e-5),
        ("laguerre(700, 1, x) + x", 10.0, 1e-3),
        ("hermite(700, x)", 30.0, 1e-3),
        ("jacobi(700, 2, 1/2, x)", 1.0, 1e-8),
    ] {
        let at = |share: f64| format!("{centre} + {share} * {radius}");
        let points = [format!("{centre}+/-{radius}"), at(-1.0), at(0.0), at(1.0)];
        let points = points.map(|text| text.parse().unwrap());
        let values = Solver::new().evaluate_with_derivative(&parsed(text), &points).unwrap();
        for discs in [&values[..], values.derivatives().unwrap()] {
            let (ball, samples) = discs.split_first().unwrap();
            assert!(samples.iter().all(|sample| !ball.surely_misses(sample)), "{text}");
            let tighter = Disc { radius: ball.radius.mul_pow2(-2), ..ball.clone() };
            assert!(samples.iter().any(|sample| tighter.surely_misses(sample)), "{text}: {ball}");
        }
        // A ball that spans many roots has only the crude bound.
        let wide = [format!("{centre}+/-{}", 500.0 * radius), at(-499.0), at(137.0), at(499.0)];
        let values =
            Solver::new().evaluate(&parsed(text), &wide.map(|x| x.parse().unwrap())).unwrap();
        assert!(values[1..].iter().all(|sample| !values[0].surely_misses(sample)), "{text}");
    }
}
