//! Counts for coefficients with tolerances, against Sturm's sequences in exact rationals.

use std::cell::Cell;
use std::f64::consts::PI;

use ballroots::{Backend, Polynomial, Solver};
use dashu_ratio::RBig;
use num_complex::Complex64;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::rationals::{Gaussian, exact_product, with_roots};
use crate::support::runners::for_all;

fn ratio(top: i64, bottom: i64) -> RBig {
    RBig::from(top) / RBig::from(bottom)
}

fn point(re: i64, im: i64, bottom: i64) -> Gaussian {
    Gaussian(ratio(re, bottom), ratio(im, bottom))
}

fn trimmed(mut f: Vec<RBig>) -> Vec<RBig> {
    while f.pop_if(|c| c.is_zero()).is_some() {}
    f
}

fn value(f: &[RBig], x: &RBig) -> RBig {
    f.iter().rev().fold(RBig::ZERO, |sum, c| sum * x + c)
}

/// `first`, `second` and their negated remainders, down to the gcd.
fn sturm(first: Vec<RBig>, second: Vec<RBig>) -> Vec<Vec<RBig>> {
    let (mut sequence, mut next) = (vec![trimmed(first)], trimmed(second));
    while let Some(leading) = next.last() {
        let mut rest = sequence.last().unwrap().clone();
        while rest.len() >= next.len() {
            let (factor, shift) = (rest.last().unwrap() / leading, rest.len() - next.len());
            rest[shift..].iter_mut().zip(&next).for_each(|(r, c)| *r -= &factor * c);
            rest = trimmed(rest);
        }
        sequence.push(std::mem::replace(&mut next, rest.iter().map(|c| -c).collect()));
    }
    sequence
}

/// The Cauchy index of the second member over the first, between `ends` or on the whole line.
fn index(sequence: &[Vec<RBig>], ends: Option<&[RBig; 2]>) -> i64 {
    let changes = |end: usize| {
        let at_end = |f: &Vec<RBig>| match ends {
            Some(ends) => value(f, &ends[end]),
            None if end == 0 && f.len().is_multiple_of(2) => -f.last().unwrap(),
            None => f.last().unwrap().clone(),
        };
        let values = sequence.iter().map(at_end).filter(|x| !x.is_zero());
        let signs: Vec<bool> = values.map(|x| x > RBig::ZERO).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count() as i64
    };
    changes(0) - changes(1)
}

fn distinct_real_roots(f: &[RBig], ends: Option<&[RBig; 2]>) -> usize {
    let slope = f.iter().enumerate().skip(1).map(|(k, c)| c * RBig::from(k)).collect();
    index(&sturm(f.to_vec(), slope), ends) as usize
}

/// The roots in the image of the upper half-plane under `top`/`bottom`; `None` if one is on its rim.
fn roots_in_image(f: &[Gaussian], [top, bottom]: &[[Gaussian; 2]; 2]) -> Option<usize> {
    let (mut mapped, mut power) = (vec![f.last()?.clone()], vec![point(1, 0, 1)]);
    for c in f.iter().rev().skip(1) {
        power = exact_product(&power, bottom);
        mapped = exact_product(&mapped, top);
        mapped.iter_mut().zip(&power).for_each(|(sum, term)| *sum = &*sum + &(c * term));
    }
    let leading = mapped.last().filter(|c| !c.norm().is_zero())?;
    let (re, im) = mapped.iter().map(|c| c / leading).map(|c| (c.0, c.1)).unzip();
    let sequence = sturm(re, im);
    let inside = (f.len() as i64 - 1 - index(&sequence, None)) / 2;
    (distinct_real_roots(sequence.last()?, None) == 0).then_some(inside as usize)
}

const REGIONS: [&str; 6] =
    ["left", "unit", "disc:1/2,1/4,3/2", "upper", "ring:1/2,2", "interval:-1,3/2"];

/// How many roots are in one of the [`REGIONS`]; `None` if one is on its boundary.
fn exact_count(f: &[Gaussian], region: &str) -> Option<usize> {
    let [zero, one, i] = [point(0, 0, 1), point(1, 0, 1), point(0, 1, 1)];
    let line = |unit| roots_in_image(f, &[[zero.clone(), unit], [one.clone(), zero.clone()]]);
    let disc = |centre: Gaussian, halves| {
        let radius = point(halves, 0, 2);
        roots_in_image(f, &[[&centre + &radius, &i * &(&radius - &centre)], [one.clone(), -&i]])
    };
    match region {
        "left" => line(i.clone()),
        "upper" => line(one.clone()),
        "unit" => disc(zero.clone(), 2),
        "disc:1/2,1/4,3/2" => disc(point(2, 1, 4), 3),
        "ring:1/2,2" => Some(disc(zero.clone(), 4)? - disc(zero.clone(), 1)?),
        _ => {
            let f: Vec<RBig> = f.iter().map(|c| c.0.clone()).collect();
            let ends = [ratio(-1, 1), ratio(3, 2)];
            let is_off_ends = ends.iter().all(|end| !value(&f, end).is_zero());
            is_off_ends.then(|| distinct_real_roots(&f, Some(&ends)))
        }
    }
}

fn with_tolerances(centres: &[Gaussian], radii: &[RBig]) -> Polynomial {
    let ball = |(c, radius): (&Gaussian, &RBig)| match radius.is_zero() {
        true => format!("({}) + ({})*i", c.0, c.1),
        false => format!("(({}) + ({})*i) +/- ({radius})", c.0, c.1),
    };
    Polynomial::from_ascending(centres.iter().zip(radii).map(ball)).unwrap()
}

/// The number inside, if all roots are decided and none is on the boundary.
fn count(solver: &Solver, f: &Polynomial, region: &str) -> Option<usize> {
    let count = solver.count(f, &region.parse().unwrap()).unwrap();
    (count.is_complete() && count.boundary == 0).then_some(count.inside)
}

/// The monic real polynomial with these roots over `bottom`, and their conjugates.
fn real_with(roots: &[(i64, i64)], bottom: i64) -> Vec<Gaussian> {
    let pair = |&(re, im): &(i64, i64)| {
        [im, -im].map(|im| point(re, im, bottom)).into_iter().take(1 + usize::from(im != 0))
    };
    with_roots(&roots.iter().flat_map(pair).collect::<Vec<_>>())
}

fn size(c: &Gaussian) -> RBig {
    [&c.0, &c.1].map(|x| x.clone().max(-x)).into_iter().fold(RBig::ZERO, |sum, x| sum + x)
}

/// The tolerances are raised until the count is only just decided, where a wrong bound would show.
#[test]
fn every_member_has_the_count() {
    let root = (-9..9i64, prop_oneof![Just(0), -9..9i64]);
    let backend = prop::sample::select(&[Backend::Auto, Backend::F64, Backend::Dd, Backend::Astro]);
    let cases = (vec(root, 1..4), vec(0..3i64, 7), 0..REGIONS.len(), any::<bool>(), backend);
    let decided = Cell::new(0);
    for_all(40, cases, |(roots, weights, region, is_complex, backend)| {
        let (region, solver) = (REGIONS[region], Solver::new().backend(backend));
        let centres = match is_complex && !region.starts_with("interval") {
            true => with_roots(&roots.iter().map(|z| point(z.0, z.1, 7)).collect::<Vec<_>>()),
            false => real_with(&roots, 7),
        };
        let radii = |share: &RBig| -> Vec<RBig> {
            centres.iter().zip(&weights).map(|(c, w)| size(c) * share * RBig::from(*w)).collect()
        };
        let (mut share, mut found) = (RBig::ZERO, None);
        for halvings in 2..9 {
            let wider = &share + ratio(1, 1 << halvings) - ratio(1, 1 << 20);
            if let Some(inside) = count(&solver, &with_tolerances(&centres, &radii(&wider)), region)
            {
                (share, found) = (wider, Some(inside));
            }
        }
        let (radii, Some(_)) = (radii(&share), found) else { return };
        if radii.iter().all(RBig::is_zero) || centres[0] == Gaussian::default() {
            return;
        }
        decided.set(decided.get() + 1);
        let turns = [point(3, 4, 5), point(-4, 3, 5)];
        for (corner, turn) in (0..1 << centres.len()).flat_map(|c| [(c, 0), (c, 1)]) {
            let moved = |(k, (c, radius)): (usize, (&Gaussian, &RBig))| {
                let step = Gaussian(
                    if corner >> k & 1 == 0 { radius.clone() } else { -radius },
                    RBig::ZERO,
                );
                c + &if c.1.is_zero() { step } else { &step * &turns[turn] }
            };
            let member: Vec<_> = centres.iter().zip(&radii).enumerate().map(moved).collect();
            assert_eq!(exact_count(&member, region), found, "{member:?} in {region}");
        }
    });
    assert!(decided.get() >= 15, "{}", decided.get());
}

/// Checks both sides of the `limit`, which is the greatest multiple of the `weights` that keeps
/// `inside` roots in the region.
#[track_caller]
fn assert_sharp(centres: &[Gaussian], weights: &[RBig], limit: &RBig, region: &str, inside: usize) {
    for (percent, expected) in [(90, Some(inside)), (101, None)] {
        let radii: Vec<_> = weights.iter().map(|w| w * limit * ratio(percent, 100)).collect();
        let f = with_tolerances(centres, &radii);
        assert_eq!(count(&Solver::new(), &f, region), expected, "{f} at {percent}%");
    }
}

/// By Kharitonov's theorem, four members tell whether all are stable.
#[test]
fn nine_tenths_of_the_exact_margin_of_stability_are_decided() {
    let root = (-40..0i64, prop_oneof![Just(0), 1..60i64]);
    for_all(20, (vec(root, 1..5), vec(0..4i64, 11)), |(roots, mut weights)| {
        let centres = real_with(&roots, 8);
        let degree = centres.len() - 1;
        weights[0] += 1;
        let weights: Vec<_> =
            centres.iter().zip(weights).map(|(c, w)| &c.0 * RBig::from(w)).collect();
        let is_stable = |share: &RBig| {
            (0..4).all(|phase| {
                let moved = |(k, (c, w)): (usize, (&Gaussian, &RBig))| {
                    Gaussian(
                        if (k + phase) % 4 < 2 { &c.0 + w * share } else { &c.0 - w * share },
                        RBig::ZERO,
                    )
                };
                let member: Vec<_> = centres.iter().zip(&weights).enumerate().map(moved).collect();
                member[degree].0 > RBig::ZERO && exact_count(&member, "left") == Some(degree)
            })
        };
        let mut step = RBig::ONE;
        while !is_stable(&step) {
            step /= RBig::from(2);
        }
        let mut limit = step.clone();
        for _ in 0..8 {
            step /= RBig::from(2);
            limit = Some(&limit + &step).filter(is_stable).unwrap_or(limit);
        }
        // A leading coefficient that may be zero is refused, so the far side cannot be asked.
        if &weights[degree] * &limit * ratio(101, 100) < RBig::ONE {
            assert_sharp(&centres, &weights, &limit, "left", degree);
        }
    });
}

/// On the circle, the values fill a polygon with one pair of sides for each coefficient. The limit
/// is where it first reaches zero, which a fine scan finds to far better than a percent.
#[test]
fn nine_tenths_of_the_margin_of_any_count_in_the_unit_disc_are_decided() {
    let is_off_circle = |(re, im): &(i64, i64)| !(50..80).contains(&(re * re + im * im));
    let root = (-12..12i64, prop_oneof![Just(0), 1..12i64]).prop_filter("", is_off_circle);
    for_all(20, (vec(root, 3..7), vec(1..4i64, 12)), |(roots, mut weights)| {
        let centres = real_with(&roots, 8);
        weights.truncate(centres.len() - 1);
        let reach = |angle: f64| {
            let powers: Vec<_> =
                (0..centres.len()).map(|k| Complex64::cis(k as f64 * angle)).collect();
            let power = |k: usize| powers[k];
            let terms = centres.iter().enumerate().map(|(k, c)| c.0.to_f64().value() * power(k));
            let centre: Complex64 = terms.sum();
            let along = |normal: Complex64| {
                let widths =
                    (0..).zip(&weights).map(|(k, w)| (*w as f64 * power(k) * normal).re.abs());
                (centre * normal).re.abs() / widths.sum::<f64>().max(1e-9)
            };
            let normals = (0..weights.len()).map(|k| power(k).conj() * Complex64::I);
            normals.chain([Complex64::ONE]).map(along).fold(0.0, f64::max)
        };
        let limit = (0..=5000).map(|k| reach(PI * f64::from(k) / 5e3)).fold(f64::MAX, f64::min);
        let weights: Vec<_> = weights.iter().chain(&[0]).map(|w| RBig::from(*w)).collect();
        let inside = exact_count(&centres, "unit").unwrap();
        assert_sharp(&centres, &weights, &RBig::try_from(limit).unwrap(), "unit", inside);
    });
}

#[test]
fn known_margins_are_met_from_both_sides() {
    // Each family is decided with the first tolerance, and has a root on the boundary with the second.
    for (family, region, inside, [within, beyond]) in [
        ("s^3 + 3s^2 + 2s + (5 +/- T)", "left", 3, ["0.999", "1"]),
        ("s^3 + 3s^2 + 2s + (7 +/- T)", "right", 2, ["0.999", "1"]),
        ("z^2 (z + 3)(z^3 + 0.25z + (0.5 +/- T))^2", "unit", 8, ["0.2", "0.75"]),
        ("(s + 1)^3 + (4 +/- T)", "left", 3, ["3.99", "4"]),
        ("(s + 1)^2 (s + 2) + (10 +/- T)(s/10 + 1)", "left", 3, ["11.9", "12"]),
        ("s^2 + (1e-30 +/- T)s + (1 +/- 0.9)", "left", 2, ["0.99e-30", "1e-30"]),
        ("s^3 + 3e40s^2 + 2e80s + (5e120 +/- T)", "left", 3, ["0.99e120", "1e120"]),
        ("z^60 + (0.5 +/- T)z^7 + 0.25", "unit", 60, ["0.24", "0.26"]),
        ("z^3 + (0.3 + 0.4i +/- T)", "unit", 3, ["0.099", "0.61"]),
        ("z^3 + ((0.3 + 0.4i) +/- T)", "unit", 3, ["0.499", "0.5"]),
        ("x^3 - 3x + (1 +/- T)", "interval:-inf,inf", 3, ["0.999", "1"]),
        ("x^2 + (2 +/- T)", "box:-1,1,1,3", 1, ["0.99", "1"]),
        ("chebyshev(9, x) + (0.5 +/- T)", "interval:-2,2", 9, ["0.49", "0.5"]),
        ("(s + (1 +/- T))(s + (1 +/- T)) + 0.01s", "left", 2, ["0.4", "1"]),
        ("s + (1 +/- T)(1 +/- T) - (2.25 +/- 1e-9)", "right", 1, ["0.49", "0.5"]),
    ] {
        let with = |tolerance| {
            count(&Solver::new(), &family.replace('T', tolerance).parse().unwrap(), region)
        };
        assert_eq!([with(within), with(beyond)], [Some(inside), None], "{family}");
    }
}
