//! Gauss rules against exact moments and closed forms.

use std::time::Duration;

use ballroots::ball::{BallField, ComplexBall, Disc, LimbBall, Magnitude};
use ballroots::quadrature::{Ends, Gauss, Rule, Weight};
use ballroots::{Backend, Backends, Number, Recurrence, Shortfall, Solver};
use proptest::prelude::*;

use crate::support::runners::{for_all, on_every_backend};

const BITS: u32 = 640;

type Ball = ComplexBall<LimbBall>;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn exact(text: &str) -> Ball {
    number(text).enclose(BITS)
}

fn ball(disc: &Disc) -> Ball {
    Ball::from_disc(disc, BITS)
}

fn meets(a: &Ball, b: &Ball) -> bool {
    a.sub(b, BITS).abs_lower().is_zero()
}

/// What the rule gives for 1, x, …, x^`degree`.
fn sums(rule: &Rule, degree: usize) -> Vec<Ball> {
    let mut sums = vec![Ball::zero(); degree + 1];
    for (node, weight) in rule.nodes().iter().zip(rule.weights()) {
        let (x, mut term) = (ball(node), ball(weight));
        for sum in &mut sums {
            *sum = sum.add(&term, BITS);
            term = term.mul(&x, BITS);
        }
    }
    sums
}

fn complete(solver: &Solver, wanted: &Gauss) -> Rule {
    let rule = solver.gauss(wanted).unwrap();
    assert_eq!(rule.shortfall(), None, "{wanted:?}");
    assert!(rule.nodes().is_sorted_by(|a, b| a.centre.re < b.centre.re));
    rule
}

/// A parameter above −1, as text.
fn parameter() -> impl Strategy<Value = String> {
    (1..60, 1..12).prop_map(|(top, bottom)| format!("({top}/{bottom} - 1)"))
}

fn encloses_the_moments<B: BallField>(bits: u32) {
    let solver = Solver::new().ladder(Backends::only::<B>()).bits((bits - 32).min(120));
    let variants = prop::sample::select(&[Ends::Neither, Ends::Left, Ends::Right, Ends::Both][..]);
    let cases = (0..4, parameter(), parameter(), 2..24usize, variants);
    for_all(24, cases, |(family, a, b, n, ends)| {
        // Each family comes with the ratio of its moment k + 1 to its moment k.
        let (rule, ends, ratio) = match family {
            0 | 1 => {
                let b = if family == 0 { &b } else { &a };
                let rule = Gauss::new(Weight::jacobi(&a, b).unwrap(), n).unwrap().on([0, 1]);
                (rule, ends, format!("({b} + K + 1)/({a} + {b} + K + 2)"))
            }
            2 => {
                let ends = if ends == Ends::Left { ends } else { Ends::Neither };
                (Gauss::new(Weight::laguerre(&a).unwrap(), n), ends, format!("{a} + K + 1"))
            }
            _ => (Gauss::new(Weight::hermite(), n), Ends::Neither, String::new()),
        };
        let rule = complete(&solver, &rule.unwrap().fixing(ends).unwrap());
        assert_eq!(rule.nodes().len(), n);
        let fixed = match ends {
            Ends::Neither => 0,
            Ends::Both => 2,
            _ => 1,
        };
        let sums = sums(&rule, 2 * n - 1 - fixed);
        let mut moments = vec![if family == 3 { exact("sqrt(pi)") } else { sums[0].clone() }];
        for k in 0..sums.len() - 1 {
            moments.push(match family {
                3 if k % 2 == 0 => Ball::zero(),
                3 => moments[k - 1].mul(&exact(&format!("{k}/2")), BITS),
                _ => moments[k].mul(&exact(&ratio.replace('K', &k.to_string())), BITS),
            });
        }
        for (k, (sum, moment)) in sums.iter().zip(&moments).enumerate() {
            assert!(meets(sum, moment), "moment {k}");
        }
    });
}
on_every_backend!(encloses_the_moments);

#[test]
fn the_weights_add_up_to_the_integral() {
    let named = |name, alpha: &str, beta: &str| {
        let given = |text: &str| (!text.is_empty()).then(|| number(text));
        Gauss::new(Weight::named(name, given(alpha), given(beta)).unwrap(), 7).unwrap()
    };
    for (wanted, integral) in [
        (named("legendre", "", ""), "2"),
        (named("legendre", "", "").on(["1/3", "pi"]).unwrap(), "pi - 1/3"),
        (named("chebyshev", "", "").on([2, 9]).unwrap(), "pi"),
        (named("chebyshev-u", "", ""), "pi/2"),
        (named("gegenbauer", "2", ""), "3pi/8"),
        (named("jacobi", "-1/3", "-2/3"), "2pi/sqrt(3)"),
        (named("jacobi", "pi", "0").on([0, 3]).unwrap(), "3^(pi + 1)/(pi + 1)"),
        (named("jacobi", "0", "100000.25").on([0, 1]).unwrap(), "1/100001.25"),
        (named("jacobi", "-1 + 1e-20", "0").on([0, 1]).unwrap(), "1e20"),
        (named("jacobi", "0", "-1 + 1e-60").on([0, 1]).unwrap(), "1e60"),
        (named("laguerre", "5/2", ""), "15sqrt(pi)/8"),
        (named("laguerre", "20", ""), "2432902008176640000"),
    ] {
        for digits in [12, 60] {
            let total = &sums(&complete(&Solver::new().digits(digits), &wanted), 0)[0];
            assert!(meets(total, &exact(integral)), "{integral}");
        }
    }
}

/// The errors of many steps must be carried along, and a tight rule shows whether they were.
#[test]
fn a_long_march_in_doubles_holds_the_true_rule() {
    let weights =
        [Weight::jacobi("1/3", "7").unwrap(), Weight::laguerre("-1/2").unwrap(), Weight::hermite()];
    for weight in weights {
        let wanted = Gauss::new(weight, 1501).unwrap();
        let sharp = complete(&Solver::new().digits(22), &wanted);
        for solver in [Solver::new().backend(Backend::F64).digits(15), Solver::new().digits(1)] {
            let rough = solver.gauss(&wanted).unwrap();
            assert_eq!(rough.nodes().len(), 1501);
            let discs = |rule: &Rule| [rule.nodes(), rule.weights()].concat();
            for (rough, sharp) in discs(&rough).iter().zip(discs(&sharp)) {
                assert!(!rough.surely_misses(&sharp), "{rough} and {sharp}");
            }
        }
    }
}

#[test]
fn chebyshevs_rule_has_its_closed_form() {
    let n = 1000;
    let rule = complete(&Solver::new().digits(50), &Gauss::new(Weight::chebyshev(), n).unwrap());
    assert_eq!(rule.stages()[0].method, "march");
    let weight = exact("pi/1000");
    assert!(rule.weights().iter().all(|disc| meets(&ball(disc), &weight)));
    for k in [0, 1, 17, 499, 500, 999] {
        assert!(meets(&ball(&rule.nodes()[k]), &exact(&format!("-cos({}pi/2000)", 2 * k + 1))));
    }
}

#[test]
fn the_tiniest_weights_have_their_digits() {
    let wanted = Gauss::new(Weight::laguerre(0).unwrap(), 20_000).unwrap();
    let rule = complete(&Solver::new().bits(56), &wanted);
    assert_eq!(rule.backend(), "dd");
    let last = &rule.weights()[19_999];
    assert!(last.abs_upper() < Magnitude::pow2(-100_000));
    assert!(last.radius < last.abs_lower().mul_pow2(-56));
    assert!(meets(&sums(&rule, 3)[3], &exact("6")));
}

#[test]
fn a_node_at_zero_is_exact() {
    // U₂ vanishes at −1/2, and this Jacobi polynomial at 0.
    let shifted = Gauss::new(Weight::chebyshev_u(), 2).unwrap().on([-1, 3]).unwrap();
    for wanted in [shifted, Gauss::new(Weight::jacobi(4, 1).unwrap(), 2).unwrap()] {
        let rule = complete(&Solver::new(), &wanted);
        assert!(rule.nodes().iter().any(|node| node.abs_upper().is_zero()));
    }
}

#[test]
fn recurrences_and_moments_give_the_classical_rules() {
    let (solver, n) = (Solver::new().digits(40), 9);
    let steps =
        (0..n).map(|k| [format!("{}/{}", 2 * k + 1, k + 1), "0".into(), format!("{k}/{}", k + 1)]);
    let legendre = Weight::from_recurrence(Recurrence::new(steps).unwrap(), 2).unwrap();
    let factorials = (0..2 * n as u64).map(|k| (1..=k).product::<u64>());
    let gaussian = (0..2 * n as u64).map(|k| match k % 2 {
        0 => format!("sqrt(pi) * {}/2^{}", (1..k).step_by(2).product::<u64>(), k / 2),
        _ => "0".into(),
    });
    for (given, classical) in [
        (legendre, Weight::legendre()),
        (Weight::from_moments(factorials).unwrap(), Weight::laguerre(0).unwrap()),
        (Weight::from_moments(gaussian).unwrap(), Weight::hermite()),
    ] {
        let [ours, theirs] =
            [given, classical].map(|w| complete(&solver, &Gauss::new(w, n).unwrap()).into_discs());
        assert!(ours.concat().iter().zip(theirs.concat()).all(|(a, b)| !a.surely_misses(&b)));
    }
}

#[test]
fn recurrences_and_moments_have_radaus_and_lobattos_rules() {
    let solver = Solver::new().digits(30);
    for (end, n) in [("1", 2), ("1", 7), ("pi", 6)] {
        let moments = (1..=2 * n).map(|k| format!("{end}^{k}/{k}"));
        let given = Weight::from_moments(moments).unwrap();
        for ends in [Ends::Left, Ends::Right, Ends::Both] {
            let [ours, theirs] = [given.clone(), Weight::legendre()].map(|weight| {
                let wanted = Gauss::new(weight, n).unwrap().on(["0", end]).unwrap();
                complete(&solver, &wanted.fixing(ends).unwrap()).into_discs().concat()
            });
            assert!(
                ours.len() == 2 * n && ours.iter().zip(theirs).all(|(a, b)| !a.surely_misses(&b))
            );
        }
    }
    let uniform = Weight::from_moments(["1", "1/2", "1/3", "1/4"]).unwrap();
    let radau = Gauss::new(uniform, 2).unwrap().fixing(Ends::Left).unwrap();
    // The mean is 1/2. Each of these ends is past it by less than a rough ball shows.
    for digits in 24..29 {
        let end = format!("(1/2 + 1e-{digits} +/- 1e-90) + 1/3 - 1/3");
        assert!(solver.gauss(&radau.clone().on([&end[..], "1"]).unwrap()).is_err());
    }
    for (wanted, cause) in
        [(radau.clone().on([0.6, 1.0]).unwrap(), "does not hold"), (radau, "take a domain")]
    {
        assert!(solver.gauss(&wanted).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn what_has_no_rule_is_refused() {
    let legendre = |n| Gauss::new(Weight::legendre(), n);
    let alternating = Recurrence::new([[1, 0, 0], [1, 0, -1]]).unwrap();
    for (error, cause) in [
        (Weight::jacobi(-1, 0).err(), "alpha must be real, above -1"),
        (Weight::jacobi(0, "i").err(), "beta must be real"),
        (Weight::gegenbauer("-1/2").err(), "above -1/2"),
        (Weight::laguerre("1e8").err(), "at most 10^7"),
        (Weight::named("hermite", Some(Number::ONE), None).err(), "takes no alpha"),
        (Weight::from_moments([1, 0, -1, 0]).err(), "no positive weight"),
        (Weight::from_recurrence(alternating, 1).err(), "step 1"),
        (legendre(0).err(), "at least one node"),
        (legendre(1).unwrap().fixing(Ends::Both).err(), "at least two nodes"),
        (legendre(3).unwrap().on([1, 0]).err(), "the smaller one first"),
        (Gauss::new(Weight::hermite(), 3).unwrap().fixing(Ends::Left).err(), "no ends"),
        (Gauss::new(Weight::from_moments([1, 0]).unwrap(), 2).err(), "allow 1"),
    ] {
        assert!(
            error.as_ref().is_some_and(|e| e.to_string().contains(cause)),
            "{cause}: {error:?}"
        );
    }
}

#[test]
fn a_rule_that_falls_short_says_why() {
    let legendre = |n| Gauss::new(Weight::legendre(), n).unwrap();
    let vague = Gauss::new(Weight::laguerre("1+/-1e-9").unwrap(), 30).unwrap();
    for (solver, wanted, reason, nodes) in [
        (
            Solver::new().timeout(Duration::from_millis(20)),
            legendre(3_000_000),
            Shortfall::Timeout,
            0,
        ),
        (Solver::new().backend(Backend::Dd).digits(40), legendre(9), Shortfall::FixedPrecision, 9),
        (Solver::new().digits(12), vague, Shortfall::UncertainCoefficients, 30),
    ] {
        let rule = solver.gauss(&wanted).unwrap();
        assert_eq!((rule.shortfall(), rule.nodes().len()), (Some(reason), nodes));
    }
}
