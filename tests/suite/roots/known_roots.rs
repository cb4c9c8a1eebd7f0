//! Polynomials built from roots that are known exactly, through every method and backend.

use ballroots::{Backend, Method, Number, Polynomial, Shortfall, Solver};
use dashu_ratio::RBig;
use proptest::prelude::*;

use crate::support::answers::{assert_complete, assert_sound, claims, decimal, polynomial, pow10};
use crate::support::rationals::{Gaussian, with_roots};
use crate::support::runners::for_all;

const METHODS: [Method; 4] = [Method::Auto, Method::Sectors, Method::Aberth, Method::Subdivision];

fn fraction() -> impl Strategy<Value = RBig> {
    (-40..=40i32, 1..=7i32).prop_map(|(top, bottom)| RBig::from(top) / RBig::from(bottom))
}

/// A root that is real, purely imaginary or neither, of any size, perhaps repeated or with a close twin.
fn family() -> impl Strategy<Value = Vec<Gaussian>> {
    let size = prop_oneof![6 => Just(0), 1 => Just(300), 1 => Just(-300), 1 => -20..20i64];
    let gap = prop_oneof![5 => Just(None), 1 => Just(Some(100)), 1 => (3..40i64).prop_map(Some)];
    let multiplicity = prop_oneof![4 => Just(1), 1 => 2..4usize];
    (fraction(), fraction(), 0..3, size, gap, multiplicity, any::<bool>()).prop_map(
        |(re, im, kind, size, gap, multiplicity, sideways)| {
            let scale = pow10(size);
            let root = Gaussian(
                if kind == 1 { RBig::ZERO } else { re * &scale },
                if kind == 2 { RBig::ZERO } else { im * &scale },
            );
            let step = |gap: i64| {
                if sideways {
                    Gaussian(pow10(size - gap), RBig::ZERO)
                } else {
                    Gaussian(RBig::ZERO, pow10(size - gap))
                }
            };
            let twin = gap.map(|gap| &root + &step(gap));
            std::iter::repeat_n(root, multiplicity).chain(twin).collect()
        },
    )
}

/// Half of them are closed under conjugation.
pub fn root_sets() -> impl Strategy<Value = Vec<Gaussian>> {
    (prop::collection::vec(family(), 1..4), any::<bool>()).prop_map(|(families, real)| {
        let roots = families.concat();
        let conjugates = roots
            .iter()
            .filter(|root| real && !root.1.is_zero())
            .map(|root| Gaussian(root.0.clone(), -&root.1));
        conjugates.chain(roots.iter().cloned()).collect()
    })
}

fn integers(range: std::ops::RangeInclusive<i32>) -> Vec<Gaussian> {
    range.map(|k| Gaussian(k.into(), RBig::ZERO)).collect()
}

#[test]
fn every_method_finds_each_root_in_exactly_one_disc() {
    for_all(16, (root_sets(), prop_oneof![Just(1), Just(10), Just(40)]), |(known, digits)| {
        let f = polynomial(&with_roots(&known));
        for method in METHODS {
            let claims = assert_complete(
                &Solver::new().method(method).digits(digits).solve(&f).unwrap(),
                &known,
                digits,
            );
            assert!(
                claims.iter().all(|claim| !claim.cluster && (claim.real.is_some() || !f.is_real())),
                "{method:?}"
            );
        }
    });
}

#[test]
fn clusters_stop_at_the_digits_asked_for() {
    for_all(20, root_sets(), |known| {
        let roots = Solver::new().clusters(true).solve(&polynomial(&with_roots(&known))).unwrap();
        assert_complete(&roots, &known, 10);
    });
    let known = [RBig::ONE, RBig::ONE, RBig::ONE + pow10(-50), RBig::from(2)]
        .map(|re| Gaussian(re, RBig::ZERO));
    for known in [&known[..], &known[1..]] {
        let roots = Solver::new().clusters(true).solve(&polynomial(&with_roots(known))).unwrap();
        assert!(roots[0].is_cluster() && roots.len() == 2);
    }
}

#[test]
fn a_low_cap_on_precision_never_gives_a_wrong_disc() {
    let backends = prop::sample::select(vec![
        Backend::F64,
        Backend::Dd,
        Backend::Limbs,
        Backend::Astro,
        Backend::Auto,
    ]);
    for_all(
        40,
        (root_sets(), backends, prop::sample::select(&METHODS[..]), 60..300u32),
        |(known, backend, method, cap)| {
            let solver = Solver::new().backend(backend).method(method).max_bits(cap);
            let roots = solver.solve(&polynomial(&with_roots(&known))).unwrap();
            match roots.shortfall() {
                None => drop(assert_complete(&roots, &known, 10)),
                Some(reason) => assert!(
                    matches!(reason, Shortfall::FixedPrecision | Shortfall::MaxBits),
                    "{reason:?}"
                ),
            }
            assert_sound(&claims(&roots), &known);
            assert!(roots.bits() <= cap.max(106));
        },
    );
}

#[test]
fn discs_hold_the_roots_of_every_polynomial_inside_the_balls() {
    let small = prop::collection::vec((-6..=6i32, -2..=2i32), 1..7);
    for_all(80, (small, 2..14i64, prop::sample::select(&METHODS[..])), |(known, blur, method)| {
        let known: Vec<_> =
            known.into_iter().map(|(re, im)| Gaussian(re.into(), im.into())).collect();
        // The known polynomial is on the rim of every ball, not at its centre.
        let ball = |(power, Gaussian(re, im)): (usize, &Gaussian)| {
            let centre = if power % 3 == 0 { re + pow10(-blur) } else { re - pow10(-blur) };
            format!("({centre}) + ({im})*i + (0+/-1e-{blur})").parse::<Number>().unwrap()
        };
        let f =
            Polynomial::from_ascending(with_roots(&known).iter().enumerate().map(ball)).unwrap();
        let roots = Solver::new().method(method).solve(&f).unwrap();
        assert_sound(&claims(&roots), &known);
        assert_eq!(roots.iter().map(|root| root.multiplicity()).sum::<usize>(), known.len());
        assert!(roots.bits() <= 1024, "{} bits", roots.bits());
        assert!(matches!(roots.shortfall(), None | Some(Shortfall::UncertainCoefficients)));
    });
}

#[test]
#[ignore = "slow"]
fn wilkinson_needs_more_than_f64_and_says_so() {
    let known = integers(1..=40);
    let f = polynomial(&with_roots(&known));
    for method in METHODS {
        let partial = Solver::new().method(method).backend(Backend::F64).solve(&f).unwrap();
        // The automatic choice finds rational roots by exact algebra, which needs no precision.
        let expected = (method != Method::Auto).then_some(Shortfall::FixedPrecision);
        assert_eq!(partial.shortfall(), expected, "{method:?}");
        assert!(!partial.is_empty());
        assert_sound(&claims(&partial), &known);
        assert_complete(&Solver::new().method(method).solve(&f).unwrap(), &known, 10);
    }
}

#[test]
fn roots_crowded_far_from_the_origin_are_separated() {
    let offset = Gaussian(pow10(25), -pow10(24));
    let known: Vec<_> = integers(1..=30).iter().map(|k| k + &offset).collect();
    assert_complete(&polynomial(&with_roots(&known)).roots().unwrap(), &known, 10);
}

#[test]
fn a_tight_cluster_costs_few_rungs() {
    let twin =
        |k: i32| Gaussian(RBig::ONE / RBig::from(3) + RBig::from(k) * pow10(-2000), RBig::ZERO);
    let known: Vec<_> = (0..3).map(twin).chain(integers(1..=3)).collect();
    let roots = polynomial(&with_roots(&known)).roots().unwrap();
    assert_complete(&roots, &known, 10);
    assert!(roots.bits() <= 1 << 16);
}

/// Aberth's iteration takes over a ledger that holds a cluster, which counts for several roots.
#[test]
fn a_proven_cluster_is_divided_out_whole() {
    let reals = [
        "-2",
        "-1.999999999999",
        "0.5",
        "-0.3",
        "-7",
        "0.1",
        "-0.05",
        "40",
        "3",
        "3.0001",
        "3.0002",
        "3.0003",
    ];
    let known = reals.map(|re| Gaussian(decimal(re), RBig::ZERO));
    for method in METHODS {
        let solver = Solver::new().clusters(true).digits(5).backend(Backend::F64).method(method);
        assert_sound(&claims(&solver.solve(&polynomial(&with_roots(&known))).unwrap()), &known);
    }
}

/// Each of these has two short parts, which must not pass for a point that `f64` can place.
#[test]
fn twins_that_differ_in_a_tiny_part_are_separated() {
    let known = [RBig::ZERO, pow10(-100)].map(|re| Gaussian(re, RBig::from(-3)));
    assert_complete(&polynomial(&with_roots(&known)).roots().unwrap(), &known, 10);
}
