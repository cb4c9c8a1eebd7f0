//! Exact real roots, against Sturm sequences.

use ballroots::{Coefficient, Error, Number, Polynomial, RealAlgebraic, Region, Solver};
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::sides::real_line::{awkward, polynomial, sixth};
use crate::support::answers::pow10;
use crate::support::rationals::{rational, rational_bound};
use crate::support::runners::for_all;
use crate::support::sturm::{Counter, Integers, Sturm, product, sign_at};

fn ends(x: &RealAlgebraic) -> [RBig; 2] {
    x.interval().map(|end| end.to_string().parse().unwrap())
}

fn real_roots(f: &[IBig]) -> Vec<(RealAlgebraic, usize)> {
    Solver::new().real_roots(&polynomial(f)).unwrap()
}

fn parse(text: &str) -> Polynomial {
    text.parse().unwrap()
}

#[test]
fn intervals_isolate_as_sturm_says() {
    for_all(64, (awkward(), -4..3i8, 1..5i8), |(f, start, length)| {
        let (counter, roots) = (Counter::of(&f), real_roots(&f));
        let total: usize = roots.iter().map(|root| root.1).sum();
        assert_eq!(total, counter.within(&RBig::from(-100), &RBig::from(100)));
        assert!(roots.windows(2).all(|pair| ends(&pair[0].0)[1] < ends(&pair[1].0)[0]));
        for (x, multiplicity) in &roots {
            let (fine, disc) = (x.refined("1e-350").unwrap(), x.enclose(100));
            let (centre, radius) = (rational(&disc.centre.re), rational_bound(disc.radius));
            let ([low, high], [near, far]) = (ends(x), ends(&fine));
            assert!(low <= near && far <= high && &far - &near <= pow10(-350));
            assert!(&centre - &radius <= far && near <= &centre + &radius);
            assert!(radius.sqr() <= centre.sqr() * pow10(-60));
            assert_eq!(
                [counter.within(&low, &high), counter.within(&near, &far)],
                [*multiplicity; 2]
            );
            // A rational root of these factors is a sixth, or 10⁻³⁰⁰ above one.
            let candidates = (-3..4).flat_map(|n| [sixth(n), sixth(n) + pow10(-300)]);
            let mut zeros = candidates.chain([sixth(9), sixth(-9), sixth(42)]);
            let is_known = zeros.any(|z| (&low..=&high).contains(&&z) && sign_at(&f, &z).is_eq());
            assert!(x.is_rational() == (low == high) && (x.is_rational() || !is_known));
        }

        let [low, high] = [start, start + length].map(|n| sixth(n).to_string());
        let solver = Solver::new().region(Region::interval(&low, &high).unwrap());
        let range = RealAlgebraic::rational(low).unwrap()..=RealAlgebraic::rational(high).unwrap();
        let inside: Vec<_> = roots.iter().filter(|root| range.contains(&root.0)).cloned().collect();
        let total: usize = inside.iter().map(|root| root.1).sum();
        assert_eq!(total, counter.within(&sixth(start), &sixth(start + length)));
        assert_eq!(solver.real_roots(&polynomial(&f)).unwrap(), inside);
    });
}

/// The sign of `g` at the root of `f` that `x` is, by Tarski's query.
fn sign_by_sturm(query: &Sturm, g: &Integers, x: &RealAlgebraic) -> std::cmp::Ordering {
    let [low, high] = ends(x);
    if low == high { sign_at(g, &low) } else { query.count(&low, &high).cmp(&0) }
}

#[test]
fn signs_and_order_agree_with_sturm() {
    for_all(32, (awkward(), awkward()), |(f, g)| {
        let (ours, theirs, query) = (real_roots(&f), real_roots(&g), Sturm::weighted(&f, &g));
        for (x, _) in &ours {
            let sign = sign_by_sturm(&query, &g, x);
            assert_eq!(x.sign_of(&polynomial(&g)).unwrap(), sign);
            assert_eq!(theirs.iter().filter(|(y, _)| y == x).count(), usize::from(sign.is_eq()));
            for (y, _) in &theirs {
                // No two distinct roots of these factors are as near as this.
                let [[a, b], [c, d]] = [x, y].map(|z| ends(&z.refined("1e-700").unwrap()));
                let expected = if b < c || d < a { a.cmp(&c) } else { std::cmp::Ordering::Equal };
                assert_eq!((x.cmp(y), y.cmp(x)), (expected, expected.reverse()));
            }
        }
    });
}

#[test]
fn every_rational_root_is_recognised() {
    // Roots in a row, roots that agree modulo the first primes, and long ones.
    let far = RBig::from(251 * 257 * 263 * 503i64 * 509);
    let long = pow10(70) / RBig::from(3).pow(150);
    let mut roots: Vec<RBig> = (1..=300).map(|k| RBig::from(k) / RBig::from(7)).collect();
    roots.extend([&far + RBig::ONE, -far + RBig::ONE, -&long, long + pow10(-200)]);
    roots.sort();
    let linear = |x: &RBig| [-x.numerator(), x.denominator().clone().into()];
    let rest = [-2, 0, 0, 1].map(IBig::from).to_vec();
    let found = real_roots(&roots.iter().fold(rest, |f, x| product(&f, &linear(x))));
    let rationals = found.iter().filter(|(x, _)| x.is_rational()).map(|(x, _)| ends(x)[0].clone());
    assert_eq!((rationals.collect::<Vec<_>>(), found.len()), (roots, 305));
}

#[test]
fn rational_roots_are_divided_out_where_that_pays() {
    let linear = |k: i32| [IBig::from(-k), IBig::from(3)];
    let f = (1..=120).fold([5, 1, 1].map(IBig::from).to_vec(), |f, k| product(&f, &linear(k)));
    let roots = Solver::new().digits(8000).solve(&polynomial(&f)).unwrap();
    assert!(roots.is_complete() && roots.len() == 122);
    assert!(roots.stages().iter().any(|stage| stage.method == "rational"));
    for (k, root) in (1..).zip(&roots[2..]) {
        let error = rational(&root.disc().centre.re) - RBig::from(k) / RBig::from(3);
        assert!(error.sqr() <= rational_bound(root.radius()).sqr());
    }
}

#[test]
fn an_algebraic_point_gives_an_exact_zero() {
    let (sqrt2, _) = &Solver::new().real_roots(&parse("x^2 - 2")).unwrap()[1];
    let points: [Number; 1] = [sqrt2.to_number().unwrap()];
    let at = |f: &str| Solver::new().evaluate(&parse(f), &points).unwrap();
    for f in ["x^4 - 4", "(x^2 - 2)(x + i)"] {
        assert!(at(f).is_complete() && at(f)[0].abs_upper().is_zero());
    }
    assert_eq!(at("x^4 - 4 + 1e-300")[0].centre.re.to_f64(), 1e-300);
    assert_eq!(at("x^4 - 4 + 1e-300i")[0].centre.im.to_f64(), 1e-300);
    let count = Solver::new().count(&parse("x^4 - 4"), &Region::interval(sqrt2, 2).unwrap());
    assert_eq!(count.map(|count| (count.boundary, count.outside)), Ok((1, 3)));
}

#[test]
fn exact_roots_need_rational_coefficients() {
    for f in ["x - pi", "x - i", "x - (1+/-0.1)"] {
        assert!(matches!(Solver::new().real_roots(&parse(f)), Err(Error::Malformed(_))), "{f}");
    }
    let one = RealAlgebraic::rational(1).unwrap();
    assert!(one.refined(0).is_err() && one.sign_of(&parse("x - pi")).is_err());
}

#[test]
fn written_powers_stay_multiple_roots_with_any_constants() {
    let solve = |f: &str| Solver::new().region(Region::real_line()).solve(&parse(f)).unwrap();
    let lines = |roots: &ballroots::Roots| {
        assert!(roots.is_complete(), "{:?}", roots.shortfall());
        let line = |root: &ballroots::Root| {
            format!("{:.9} {} {}", root.to_complex().re, root.multiplicity(), root.is_cluster())
        };
        roots.iter().map(line).collect::<Vec<_>>()
    };
    let roots = solve("(x^2-sqrt(2))^2 (x-2sqrt(2))^3");
    let expected = ["-1.189207115 2 false", "1.189207115 2 false", "2.828427125 3 false"];
    assert_eq!(lines(&roots), expected);
    assert_eq!(lines(&Solver::new().digits(200).refine(&roots).unwrap()), expected);
    let mixed = solve("x^2 (x^2 - 2x + 1)(x - 1)(x - pi)^2 (x - pi - 1e-100)");
    let expected = ["0.000000000 2 false", "1.000000000 3 false", "3.141592654 2 false"];
    assert_eq!(lines(&mixed), [&expected[..], &["3.141592654 1 false"]].concat());
    // Nothing proves that the roots of two factors are equal.
    let shared = parse("(x^2 - 2)(x - sqrt(2))^2").roots().unwrap();
    assert_eq!(lines(&shared), ["-1.414213562 1 false", "1.414213562 3 true"]);
}
