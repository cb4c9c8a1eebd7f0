//! Rational functions are put in lowest terms, and keep their value.

use ballroots::{Error, Polynomial, RationalFunction, Solver};
use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::answers::number;
use crate::support::rationals::Gaussian;
use crate::support::runners::for_all;
use crate::text::pasted::are_equal;

#[test]
fn common_factors_cancel() {
    for (text, numerator, denominator) in [
        ("1 + 0.97z^-1 + 0.9409z^-2", "z^2 + 0.97z + 0.9409", "z^2"),
        ("-50 - 100/(1+r) + 600/(1+r)^2", "-50r^2 - 200r + 450", "(r+1)^2"),
        ("H(s) = (s^2 - 1)/(s^2 + 3s + 2)", "s - 1", "s + 2"),
        ("1/(x-1) - 2/(x^2-1)", "1", "x + 1"),
        ("(z^5 - z^3)/z^2", "z^3 - z", "1"),
        ("(0.5x^2 + 0.5)/(x - i)", "0.5x + 0.5i", "1"),
        ("\\frac{2}{-(x+1)^2 x} = 1", "-2 - x(x+1)^2", "x(x+1)^2"),
        ("1 - 2cos(pi/5)z⁻¹ + z⁻²", "z^2 - 2cos(pi/5)z + 1", "z^2"),
        ("1/(x-pi) + 1/(x-pi)^2", "x - pi + 1", "(x-pi)^2"),
        ("(x^3 + pi*x + 1)/(x^3 + pi*x + 2)", "x^3 + pi*x + 1", "x^3 + pi*x + 2"),
        ("(x^2 - 2)/(x^2 - 2 - pi/10^50)", "x^2 - 2", "x^2 - 2 - pi/10^50"),
        ("(x^40 + pi)/(x^2 + 1000x + exp(1))", "x^40 + pi", "x^2 + 1000x + exp(1)"),
        ("(x^2 + pi)^500000/(x^2 + 3)", "(x^2 + pi)^500000", "x^2 + 3"),
        ("(x^3 + (2+/-0.01)x + 1)/(x^2 + 5)", "x^3 + (2+/-0.01)x + 1", "x^2 + 5"),
        ("(x^8400 - 1)/(x^4200 - 1)", "x^4200 + 1", "1"),
        ("(x+1)^1000000/(x+1)", "(x+1)^999999", "1"),
        ("(x+1)^1000000/(x+3)", "(x+1)^1000000", "x + 3"),
    ] {
        let h: RationalFunction = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(are_equal(h.numerator(), &numerator.parse().unwrap()), "{text}: {h}");
        assert!(are_equal(h.denominator().unwrap(), &denominator.parse().unwrap()), "{text}: {h}");
    }
}

#[test]
fn long_sums_and_deep_fractions_keep_their_degree() {
    let sum =
        |term: fn(usize) -> String, count| (1..=count).map(term).collect::<Vec<_>>().join(" + ");
    for (text, degrees) in [
        (sum(|k| format!("{k}z^-{k}"), 20_000), (19_999, 20_000)),
        (sum(|k| format!("{k}/(1+r)^{k}"), 360), (359, 360)),
        (sum(|k| format!("1/(x-{k})"), 200), (199, 200)),
        (format!("{}s{}", "s + 1/(".repeat(60), ")".repeat(60)), (61, 60)),
    ] {
        let h: RationalFunction = text.parse().unwrap();
        assert_eq!((h.numerator().degree(), h.denominator().unwrap().degree()), degrees);
    }
}

#[test]
fn what_cannot_be_settled_is_refused() {
    for (text, cause) in [
        ("(x^2 - 2)/(x - sqrt(2))", "may share a root"),
        ("(x^4 - 4)/(x^2 - sqrt(8)x + 2)", "may share a root"),
        ("(x^2 - 100pi^2)/(x^2 - 10pi*x + x/1000 - pi/100)", "may share a root"),
        ("(x^2 - (4+/-0.1))/(x^3 - 8.2)", "may share a root"),
        ("(x - (1+/-0.1))/(x - 1.05)", "may share a root"),
        ("(x - (1+/-0.1))/(x - (1+/-0.1))", "may share a root"),
        ("1/((x+1)^2 - x^2 - 2x - 1)", "division by zero"),
        ("1/x - 1/x", "zero polynomial"),
        ("(s+1)/(s+2)(s+3)", "how far this divisor goes"),
        ("iterate(x + 1/p, x, 3)", "divides by the variable"),
        ("1/x^99999999", "on the degree"),
    ] {
        let error = text.parse::<RationalFunction>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    let error = "1 + 1/x".parse::<Polynomial>().unwrap_err();
    assert!(matches!(error.without_place(), Error::NotPolynomial(_)));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// Each term is c (x − a) / (d x − d b)^k, with few values for a and b so that much cancels.
    #[test]
    fn a_sum_keeps_its_value_and_loses_its_common_roots(
        terms in prop::collection::vec((-3..4, -2..3, -2..3, 1..3, 0..4usize), 1..6),
    ) {
        let written = terms.iter().map(|(c, a, b, d, k)| format!("{c}(x - {a})/({d}x - {})^{k}", d * b));
        let h = match written.collect::<Vec<_>>().join(" + ").parse::<RationalFunction>() {
            Err(error) if *error.without_place() == Error::ZeroPolynomial => return Ok(()),
            other => other.unwrap(),
        };
        let one = Polynomial::from_ascending([1]).unwrap();
        let both_at = |x: &RBig| {
            let point = [number(&Gaussian(x.clone(), RBig::ZERO))];
            [h.numerator(), h.denominator().unwrap_or(&one)]
                .map(|f| Solver::new().digits(40).evaluate(f, &point).unwrap()[0].clone())
        };
        let x = RBig::from(22) / RBig::from(7);
        let value = terms.iter().fold(RBig::ZERO, |sum, &(c, a, b, d, k)| {
            let divisor = (0..k).fold(RBig::ONE, |power, _| power * RBig::from(d) * (&x - RBig::from(b)));
            sum + RBig::from(c) * (&x - RBig::from(a)) / divisor
        });
        let [top, bottom] = both_at(&x).map(|disc| Gaussian::of(&disc.centre).0);
        prop_assert!((top / bottom - &value).sqr() <= value.sqr() * crate::support::answers::pow10(-76), "{h}");
        for pole in -2..3 {
            prop_assert!(both_at(&pole.into()).iter().any(|disc| !disc.abs_lower().is_zero()), "{h}");
        }
    }
}

/// The multipliers are found anew for each pair, so a common root must never get past their check.
#[test]
fn a_common_irrational_root_is_never_missed() {
    let coefficients = || prop::collection::vec(-9..10, 1..5);
    for_all(40, (coefficients(), coefficients(), -6..7i32), |(a, b, tens)| {
        let root = format!("(pi*10^({tens}))");
        // The terms of (x - root) (x^n + …), which do not show the factor.
        let expanded = |lower: &[i32]| {
            let terms = lower.iter().chain(&[1]).enumerate();
            let terms = terms.map(|(k, c)| format!("({c})x^{} - ({c}){root}x^{k}", k + 1));
            terms.collect::<Vec<_>>().join(" + ")
        };
        let [top, bottom] = [&a, &b].map(|lower| expanded(lower).parse::<Polynomial>().unwrap());
        assert!(RationalFunction::new(top, bottom).is_err());
    });
}
