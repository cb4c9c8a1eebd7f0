//! Small inputs of kinds that trip root finders, each with its right value.

use ballroots::formats::OutputFormat;
use ballroots::{Error, Method, Number, Polynomial, Shortfall, Solver};
use dashu_ratio::RBig;

use crate::support::answers::{
    Claim, assert_complete, claims, decimal, holds_real_root, near, printed,
};
use crate::support::rationals::Gaussian;

fn list(ascending: &[&str]) -> Polynomial {
    Polynomial::from_ascending(ascending.iter().map(|c| c.parse::<Number>().unwrap())).unwrap()
}

fn parse(expression: &str) -> Polynomial {
    expression.parse().unwrap()
}

/// Runs `check` on the complete answer of each method, to 16 digits.
fn each_method(f: &Polynomial, check: impl Fn(&[Claim])) {
    // Subdivision takes seconds at high degrees.
    let subdivision = (f.degree() < 100).then_some(Method::Subdivision);
    for method in [Method::Auto, Method::Sectors, Method::Aberth].into_iter().chain(subdivision) {
        let roots = Solver::new().method(method).digits(16).solve(f).unwrap();
        assert_eq!(roots.shortfall(), None, "{method:?}");
        check(&claims(&roots));
    }
}

/// The real roots are `reals` and the others the conjugate `pairs`, to `digits` digits.
#[track_caller]
fn assert_simple(f: &Polynomial, reals: &[&str], pairs: &[(&str, &str)], digits: i64) {
    each_method(f, |claims| {
        assert_eq!(claims.len(), reals.len() + 2 * pairs.len());
        assert!(reals.iter().all(|re| near(claims, re, "0", digits).real == Some(true)));
        for (re, im) in pairs {
            assert!(
                [im.to_string(), format!("-{im}")]
                    .iter()
                    .all(|im| near(claims, re, im, digits).real == Some(false))
            );
        }
    });
}

#[track_caller]
fn assert_exactly(f: &Polynomial, reals: &[&str]) {
    let known: Vec<_> = reals.iter().map(|re| Gaussian(decimal(re), RBig::ZERO)).collect();
    let claims = assert_complete(&f.roots().unwrap(), &known, 10);
    assert!(claims.iter().all(|claim| !claim.cluster && claim.real == Some(true)));
}

fn real_count(claims: &[Claim]) -> usize {
    claims.iter().filter(|claim| claim.real.unwrap()).count()
}

#[test]
fn multiple_roots() {
    assert_exactly(&list(&["-27", "27", "-9", "1"]), &["3"; 3]);
    assert_exactly(&list(&["-6.25", "11.25", "-6", "1"]), &["1", "2.5", "2.5"]);
    assert_exactly(&list(&["0", "0", "0", "0", "0", "0", "1"]), &["0"; 6]);
    let roots = parse("(x - 1)^100000 (x + 2) x^3").roots().unwrap();
    assert_eq!(roots.iter().map(|root| root.multiplicity()).collect::<Vec<_>>(), [1, 3, 100_000]);
}

#[test]
fn roots_of_very_different_sizes() {
    assert_simple(
        &list(&["0.5", "-0.2", "-5e15", "0.05"]),
        &["-1.000000002e-8", "9.99999998e-9", "1e17"],
        &[],
        14,
    );
    let extremes = ["9.143252377413755e-293", "2.8756624916409617e274", "-3.276309880154409e-28"];
    assert_simple(&list(&extremes), &["-3.17952903165499e-567", "8.77713829531117e301"], &[], 13);
    let reversed = [extremes[2], extremes[1], extremes[0]];
    assert_simple(&list(&reversed), &["-3.145119890537e566", "1.139323508819e-302"], &[], 9);
    assert_simple(
        &list(&["0", "604462842248924277768128", "-133175711609", "1"]),
        &["0"],
        &[("66587855804.5", "774615323698.3")],
        12,
    );
    let series = "0.61394304729989 - (2*x^2-1) - 0.0018460972984156861*(8*x^4-8*x^2+1) - 4e-16*(16*x^5-20*x^3+5*x)";
    assert_simple(
        &parse(series),
        &["-0.898441820219353", "0.898441820219353", "-2.30762162301961e12"],
        &[("0", "11.62875798673")],
        10,
    );
}

#[test]
fn exponents_far_outside_f64() {
    for method in [Method::Sectors, Method::Aberth] {
        for (expression, start, end) in [
            ("1e-500000*x - 1e500000", "1.0000000000", "e1000000\n"),
            ("1e99999999 x + 2e-99999999", "-2.0000000000", "e-199999998\n"),
        ] {
            let text = printed(
                &Solver::new().method(method).solve(&parse(expression)).unwrap(),
                OutputFormat::Text,
            );
            assert!(text.starts_with(start) && text.ends_with(end), "{text}");
        }
    }
}

#[test]
fn sparse_polynomials() {
    each_method(&parse("1 + x^199 - x^217 + x^224 + x^246 - x^253 + x^271 + x^470"), |claims| {
        assert_eq!((claims.len(), real_count(claims)), (470, 0));
        let moduli = || {
            claims
                .iter()
                .map(|claim| (claim.centre.norm().to_f64().value().sqrt() * 1e6).round() as i64)
        };
        assert_eq!((moduli().min(), moduli().max()), (Some(992_631), Some(1_007_423)));
    });
    each_method(&parse("x^4-6x^9+6/7x + 5"), |claims| {
        assert_eq!((claims.len(), real_count(claims)), (9, 1));
        near(claims, "1.01626630485615", "0", 14);
    });
    each_method(&parse("x^21 - 86400*x + 86399"), |claims| {
        assert_eq!(real_count(claims), 3);
        assert!(
            ["-1.80467815359712", "1", "1.68785083454426"].iter().all(|re| near(
                claims, re, "0", 14
            )
            .real
                == Some(true))
        );
    });
}

#[test]
fn roots_of_one_modulus() {
    let pairs =
        [("0.04758923496323", "0.03457560307603"), ("-0.01817747025735", "0.05594450095854")];
    assert_simple(&list(&["10/83521", "-10/4913", "10/289", "-10/17", "10"]), &[], &pairs, 12);
    each_method(&list(&[&["103"], &["3"; 13][..], &["-100"]].concat()), |claims| {
        assert_eq!((claims.len(), real_count(claims)), (14, 2));
        near(claims, "1.03", "0", 16);
        for (sin, cos) in (1..14).map(|k| (std::f64::consts::TAU * f64::from(k) / 14.0).sin_cos()) {
            near(claims, &format!("{cos:e}"), &format!("{sin:e}"), 14);
        }
    });
}

#[test]
fn the_order_does_not_depend_on_the_precision() {
    let cases = [
        (
            "((x - 1)^2 + 1)*((x - 1)^2 + 2)*(x - 1) + 0x",
            vec![(1000, -1414), (1000, -1000), (1000, 0), (1000, 1000), (1000, 1414)],
        ),
        (
            "(x^2 - 2)*(x^2 + 2)*(x^2 + 3)",
            vec![(-1414, 0), (0, -1732), (0, -1414), (0, 1414), (0, 1732), (1414, 0)],
        ),
        (
            "x^6 + 3x^4 - 4x^2 - 12",
            vec![(-1414, 0), (0, -1732), (0, -1414), (0, 1414), (0, 1732), (1414, 0)],
        ),
    ];
    for (expression, expected) in cases {
        for digits in [3, 10, 30, 200] {
            let roots = Solver::new().digits(digits).solve(&parse(expression)).unwrap();
            let order: Vec<_> = roots
                .iter()
                .map(|root| root.to_complex() * 1000.0)
                .map(|z| (z.re.round() as i32, z.im.round() as i32))
                .collect();
            assert_eq!(order, expected, "{expression} to {digits} digits");
        }
    }
}

#[test]
fn zero_coefficients_and_roots_at_one() {
    assert_simple(
        &list(&["0", "1", "4", "1", "0", "0", "0"]),
        &["0", "-0.2679491924311227", "-3.7320508075688773"],
        &[],
        15,
    );
    assert_simple(
        &list(&["-1", "7", "0", "-7", "1"]),
        &["-1", "0.14589803375031546", "1", "6.8541019662496845"],
        &[],
        15,
    );
    assert_eq!(Polynomial::from_ascending([0]).err(), Some(Error::ZeroPolynomial));
    let constant = list(&["7"]).roots().unwrap();
    assert!(constant.is_complete() && constant.is_empty());
}

#[test]
fn coefficients_that_give_any_precision() {
    let claims_of = |expression: &str, digits: u32| {
        let roots = Solver::new().digits(digits).solve(&parse(expression)).unwrap();
        assert_eq!(roots.shortfall(), None, "{expression}");
        claims(&roots)
    };
    assert!(holds_real_root(&claims_of("x^2 - sqrt(2)", 300)[1], &RBig::from(2), 4));
    near(&claims_of("x - pi", 30), "3.14159265358979323846264338327950", "0", 30);
    assert_eq!(claims_of("(x - pi)(x - pi - 1e-100)", 10).len(), 2);
    // No precision can tell this double root from two close ones.
    let [double] = &claims_of("x^2 - 2 sqrt(2) x + 2", 20)[..] else { panic!("not one disc") };
    assert!(double.cluster && double.multiplicity == 2 && double.has_digits(20));
    near(std::slice::from_ref(double), "1.41421356237309504880169", "0", 20);
}

#[test]
fn balls_give_what_they_can() {
    let blurred = list(&["-2+/-0.01", "0", "1"]);
    assert_eq!(
        Solver::new().digits(10).solve(&blurred).unwrap().shortfall(),
        Some(Shortfall::UncertainCoefficients)
    );
    let roots = Solver::new().digits(2).solve(&blurred).unwrap();
    assert!(roots.is_complete());
    assert!(["1.99", "2.01"].iter().all(|square| holds_real_root(
        &claims(&roots)[1],
        &decimal(square),
        2
    )));

    let roots = Solver::new().digits(3).solve(&list(&["-2+/-1e-12", "5", "-4", "1"])).unwrap();
    assert!(
        roots.is_complete()
            && roots[0].is_cluster()
            && roots[0].multiplicity() == 2
            && roots.len() == 2
    );
}

#[test]
fn text_claims_no_more_than_is_proven() {
    let square = |x: RBig| &x * &x;
    let last_line = |solver: Solver| {
        let text = printed(&solver.solve(&parse("x^2 - 2")).unwrap(), OutputFormat::Text);
        text.lines().last().unwrap().to_owned()
    };
    let wide = last_line(Solver::new().backend(ballroots::Backend::F64).digits(30));
    let (centre, radius) = wide.strip_suffix(')').unwrap().split_once("  (radius ").unwrap();
    let narrow = last_line(Solver::new());
    let last_place = format!("1e-{}", narrow.len() - 2);
    for (centre, radius) in [(centre, radius), (&narrow, &last_place)] {
        let (centre, radius) = (decimal(centre), decimal(radius));
        assert!((square(&centre - &radius)..square(centre + radius)).contains(&RBig::from(2)));
    }
}
