//! Counts and discs on the real line, against Sturm sequences.

use std::cell::Cell;
use std::time::Duration;

use ballroots::formats::{Family, Reader};
use ballroots::{Backend, Cancellation, Polynomial, Region, Roots, Shortfall, Solver, Stage};
use dashu_int::IBig;
use dashu_ratio::RBig;
use proptest::prelude::*;

use crate::support::answers::pow10;
use crate::support::rationals::{rational, rational_bound};
use crate::support::runners::for_all;
use crate::support::sturm::{Counter, Integers, product};

/// The point `n`/6, on which roots and the ends of intervals meet.
pub fn sixth(n: i8) -> RBig {
    RBig::from(n) / RBig::from(6)
}

fn cleared(ascending: &[RBig]) -> Integers {
    let scale = ascending.iter().fold(RBig::ONE, |scale, c| {
        let rest = (c * &scale).denominator().clone();
        scale * rest
    });
    ascending.iter().map(|c| (c * &scale).floor()).collect()
}

/// A factor that is hard to tell from others of its `place`.
fn factor((kind, place): (u8, i8)) -> Integers {
    let (x, tiny) = (sixth(place), pow10(-300));
    let around = |offset: RBig| cleared(&[x.sqr() + offset, -&x * RBig::from(2), RBig::ONE]);
    let square_root = |square: RBig| cleared(&[-square, RBig::ZERO, RBig::ONE]);
    match kind {
        0 | 1 => cleared(&[-&x, RBig::ONE]),
        2 => product(&factor((0, place)), &factor((0, place))),
        3 => product(&factor((0, place)), &cleared(&[-&x - tiny, RBig::ONE])),
        4 => square_root(RBig::from(2) + x.sqr()),
        5 => product(&factor((4, place)), &factor((4, place))),
        6 => product(&factor((4, place)), &square_root(RBig::from(2) + x.sqr() + tiny)),
        7 => around(tiny.sqr()),
        8 => around(-tiny.sqr() * RBig::from(2)),
        _ => [1, place.into(), -7, 1].map(IBig::from).to_vec(),
    }
}

/// Polynomials with multiple roots, roots on sixths, and roots 10⁻³⁰⁰ apart.
pub fn awkward() -> impl Strategy<Value = Integers> {
    let multiply = |f: Integers, choice| product(&f, &factor(choice));
    prop::collection::vec((0..10u8, -3..4i8), 1..4)
        .prop_map(move |choices| choices.into_iter().fold(vec![IBig::ONE], multiply))
}

pub fn polynomial(f: &[IBig]) -> Polynomial {
    Polynomial::from_ascending(f.iter().map(IBig::to_string)).unwrap()
}

fn generated(family: Family, degree: usize) -> Polynomial {
    Reader::new().read(family.pol_text(degree, 1).unwrap().as_bytes()).unwrap().value
}

fn on_the_line(stages: &[Stage]) -> usize {
    stages.iter().filter(|stage| stage.method == "descartes").map(|stage| stage.settled).sum()
}

fn diameters(roots: &Roots) -> impl Iterator<Item = [RBig; 2]> {
    roots.iter().map(|root| {
        assert!(root.is_real() == Some(true) && !root.is_cluster());
        let (centre, radius) = (rational(&root.disc().centre.re), rational_bound(root.radius()));
        [&centre - &radius, centre + radius]
    })
}

#[test]
fn counts_and_discs_agree_with_sturm() {
    // Known roots that cancel badly, and pairs above them, make the line the cheapest route.
    let known: Vec<RBig> =
        (-12..12).map(|k| RBig::from(2 * k + 1) / RBig::from(11) + pow10(-3)).collect();
    let ballast = known.iter().fold(vec![IBig::ONE], |f, x| {
        let above = cleared(&[x.sqr() + pow10(-2), -x * RBig::from(2), RBig::ONE]);
        product(&product(&f, &above), &cleared(&[-x, RBig::ONE]))
    });
    let by_line = Cell::new(0);
    let ends = (-5..4i8, 1..9i8, any::<bool>());
    let options = (prop::sample::select(&[Backend::Auto, Backend::Astro]), 5..40u32);
    for_all(48, (awkward(), ends, options), |(g, (start, length, is_whole), (backend, digits))| {
        let (counter, f) = (Counter::of(&g), polynomial(&product(&g, &ballast)));
        let within = |low: &RBig, high: &RBig| {
            counter.within(low, high) + known.iter().filter(|x| (low..=high).contains(x)).count()
        };
        let (low, high) = match is_whole {
            true => (RBig::from(-100), RBig::from(100)),
            false => (sixth(start), sixth(start + length)),
        };
        let interval = Region::interval(low.to_string(), high.to_string()).unwrap();
        let region = if is_whole { Region::real_line() } else { interval };
        let solver = Solver::new().backend(backend).digits(digits);

        let (count, on_ends) =
            (solver.count(&f, &region).unwrap(), counter.at(&low) + counter.at(&high));
        let expected = (within(&low, &high) - on_ends, on_ends, 0);
        assert_eq!((count.inside, count.boundary, count.undecided), expected);

        let roots = solver.region(region).solve(&f).unwrap();
        assert!(roots.is_complete(), "{:?}", roots.shortfall());
        assert_eq!(
            roots.iter().map(|root| root.multiplicity()).sum::<usize>(),
            within(&low, &high)
        );
        for (root, [from, to]) in roots.iter().zip(diameters(&roots)) {
            assert_eq!(within(&from, &to), root.multiplicity());
        }
        assert!(diameters(&roots).flatten().is_sorted());
        by_line.set(by_line.get() + usize::from(on_the_line(roots.stages()) > 0));
    });
    assert!(by_line.get() > 24, "{}", by_line.get());
}

#[test]
fn real_roots_answer_a_call_for_all_roots() {
    for digits in [10, 50] {
        let roots = Solver::new().digits(digits).solve(&generated(Family::Laguerre, 150)).unwrap();
        assert!(roots.is_complete() && on_the_line(roots.stages()) == 150);
        assert!(roots.stages().iter().all(|stage| stage.method != "newton"));
        let sum = diameters(&roots).fold([RBig::ZERO; 2], |[a, b], [c, d]| [a + c, b + d]);
        assert!((&sum[0]..=&sum[1]).contains(&&RBig::from(150 * 150)));
    }
}

#[test]
fn the_line_takes_constants_that_are_not_rational() {
    let g = (1..=60).fold(vec![IBig::ONE], |g, k| product(&g, &[IBig::from(-k), IBig::ONE]));
    let scaled = g.iter().enumerate().map(|(k, c)| format!("({c})/pi^{k}"));
    let f = Polynomial::from_ascending(scaled).unwrap();
    let roots = Solver::new().region(Region::real_line()).solve(&f).unwrap();
    assert!(roots.is_complete() && on_the_line(roots.stages()) == 60);
    for (k, root) in (1..).zip(&roots) {
        assert!((root.to_complex().re / std::f64::consts::PI - f64::from(k)).abs() < 1e-8);
    }
}

#[test]
fn a_stop_keeps_the_roots_that_are_proven() {
    let token = Cancellation::new();
    let solver = Solver::new().timeout(Duration::from_secs(60)).cancellation(token.clone());
    let solver = solver.region(Region::real_line()).progress(move |progress| {
        if progress.settled > 40 && progress.bits > 106 {
            token.cancel();
        }
    });
    let roots = solver.solve(&generated(Family::Wilkinson, 400)).unwrap();
    assert!(roots.shortfall() == Some(Shortfall::Cancelled) && (41..400).contains(&roots.len()));
    assert!(diameters(&roots).all(|[low, high]| low.ceil() == high.floor()));
}
