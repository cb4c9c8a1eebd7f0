//! Roots at zero in a region, clusters through a change of variable, and the digits of tolerances.

use ballroots::factor::Factorizer;
use ballroots::{Number, Polynomial, Root, Shortfall, Solver};

fn poly(text: &str) -> Polynomial {
    text.parse().unwrap()
}

#[test]
fn a_root_at_zero_stays_in_its_region() {
    for (text, region, zeros, count) in [
        ("legendre(57, x)", "interval:0,1", 1, 29),
        ("chebyshev(61, x)", "disc:0,0,0.1", 1, 3),
        ("pi hermite(151, x)", "box:-0.1,0.1,-1,1", 1, 1),
        ("chebyshev(62, x) + 1", "disc:0,0,0.01", 2, 2),
        ("(x + 1)^200 - 1 - 200x", "disc:0,0,0.001", 2, 2),
        ("x ((x + 1)^200 - 1 - 1e-100)", "interval:-1,0", 1, 1),
    ] {
        let roots = Solver::new().region(region.parse().unwrap()).solve(&poly(text)).unwrap();
        assert_eq!(roots.shortfall(), None, "{text}");
        let zero = roots.iter().find(|root| root.disc().abs_upper().is_zero());
        assert_eq!(zero.map(Root::multiplicity), Some(zeros), "{text}");
        assert_eq!(roots.iter().map(Root::multiplicity).sum::<usize>(), count, "{text}");
    }
}

#[test]
fn clusters_keep_their_digits_through_a_change_of_variable() {
    for text in [
        "(x^3 + 1)^2 (x^6 + 58) + 1e-100",
        "(x^4 - 2)^3 (x^8 + 5) + 1e-200",
        "((x - 1/3)^2 - 1)^2 ((x - 1/3)^4 + 7) + 1e-150",
        "((x - 1)^2 - 0.999999)^2 ((x - 1)^4 + 7) + 1e-150",
    ] {
        for digits in [10, 15, 30, 45] {
            let roots = Solver::new().clusters(true).digits(digits).solve(&poly(text)).unwrap();
            assert_eq!(roots.shortfall(), None, "{text} to {digits} digits");
            assert!(roots.digits().unwrap() >= digits);
        }
    }
}

#[test]
fn a_cluster_has_about_the_digits_asked_for() {
    for text in ["x^2 - 2 sqrt(2) x + 2", "(x - sqrt(2))(x - 2/sqrt(2))"] {
        let roots = poly(text).roots().unwrap();
        assert!(roots.is_complete() && roots[0].multiplicity() == 2);
        let shown = roots[0].to_string();
        assert!(shown.starts_with("1.4142135623") && shown.len() < 40, "{shown}");
        let sharp = Solver::new().digits(50).refine(&roots).unwrap();
        assert!(
            sharp[0].to_string().starts_with("1.4142135623730950488016887242096980785696718753769")
        );
    }
}

#[test]
fn tolerances_get_the_digits_that_they_allow() {
    let fourfold = "(1+/-1e-15)x^4 + (0.0754+/-8e-17)x^3 + (0.002131935+/-2e-18)x^2 \
        + (2.67913165e-5+/-3e-20)x + (1.2625407900625e-7+/-1e-22)";
    for (text, discs, digits) in [("x^2 + x + (1+/-0.01)", 2, 2), (fourfold, 1, 3)] {
        let (f, solver) = (poly(text), Solver::new());
        let roots = solver.solve(&f).unwrap();
        assert_eq!((roots.shortfall(), roots.len(), roots.digits()), (None, discs, Some(digits)));
        assert!(solver.radii(&f).unwrap().is_complete());
        assert!(solver.evaluate(&f, &[Number::from(-1)]).unwrap().is_complete());
        assert!(Factorizer::default().factor(&f).unwrap().is_complete());

        let asked = Solver::new().digits(10).solve(&f).unwrap();
        assert_eq!(asked.shortfall(), Some(Shortfall::UncertainCoefficients));
        assert!(asked.reason().unwrap().ends_with(&format!("{digits} digits are possible")));
        assert!(Solver::new().digits(digits).solve(&f).unwrap().is_complete());
    }
}

#[test]
fn a_complex_root_that_is_hit_exactly_gets_all_its_digits() {
    for text in ["(x - 3)^2 + 1", "(x - 3)^4 - 1", "((x - 1)^2 + 4)^2"] {
        assert_eq!(
            Solver::new().digits(1000).solve(&poly(text)).unwrap().shortfall(),
            None,
            "{text}"
        );
    }
}

#[test]
fn nobody_is_told_to_move_a_boundary_that_they_never_gave() {
    let reason = |region: &str| {
        let solver = Solver::new().region(region.parse().unwrap());
        solver.solve(&poly("x^2 - 2 sqrt(2) x + 2")).unwrap().shortfall()
    };
    assert_eq!(reason("interval:-inf,inf"), Some(Shortfall::NearZero));
    assert_eq!(reason("interval:0,sqrt(2)"), Some(Shortfall::Undecided));
}
