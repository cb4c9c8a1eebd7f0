//! Roots and counts in regions, against roots that are known exactly.

use std::cmp::Ordering;

use ballroots::ball::{AstroBall, ComplexBall, Disc, Magnitude, Point};
use ballroots::formats::Family;
use ballroots::{Backend, Method, Number, Polynomial, Region, Root, Shortfall, Side, Solver};
use num_complex::{Complex, Complex64};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Ball = ComplexBall<AstroBall>;

/// A point in thirds, so that no root or edge is a float.
type Thirds = Complex<i128>;

fn region(text: &str) -> Region {
    text.parse().unwrap()
}

fn count_by(solver: &Solver, f: &Polynomial, text: &str) -> [usize; 4] {
    let count = solver.count(f, &region(text)).unwrap();
    [count.inside, count.boundary, count.outside, count.undecided]
}

fn count(f: &str, text: &str) -> [usize; 4] {
    count_by(&Solver::new(), &f.parse().unwrap(), text)
}

pub fn family(name: &str, degree: usize) -> Polynomial {
    let text = name.parse::<Family>().unwrap().pol_text(degree, 1).unwrap();
    ballroots::formats::Reader::new().read(text.as_bytes()).unwrap().value
}

fn with_roots(roots: &[Thirds]) -> Polynomial {
    let mut product = vec![Thirds::ONE];
    for root in roots {
        product.push(Thirds::ZERO);
        for power in (0..product.len()).rev() {
            let lower = if power > 0 { product[power - 1] * 3 } else { Thirds::ZERO };
            product[power] = lower - product[power] * root;
        }
    }
    Polynomial::from_ascending(product).unwrap()
}

/// A region in thirds.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Disc(Thirds, i128),
    Box([i128; 4]),
    Ring(i128, i128),
    Interval(i128, i128),
    Named(&'static str),
}

impl Shape {
    fn text(self) -> String {
        match self {
            Self::Disc(c, r) => format!("disc:{}/3,{}/3,{r}/3", c.re, c.im),
            Self::Box([a, b, c, d]) => format!("box:{a}/3,{b}/3,{c}/3,{d}/3"),
            Self::Ring(a, b) => format!("ring:{a}/3,{b}/3"),
            Self::Interval(a, b) => format!("interval:{a}/3,{b}/3"),
            Self::Named(name) => name.into(),
        }
    }

    /// Below zero inside, and zero on the boundary.
    fn level(self, z: Thirds) -> i128 {
        match self {
            Self::Disc(c, r) => (z - c).norm_sqr() - r * r,
            Self::Box([a, b, c, d]) => (a - z.re).max(z.re - b).max(c - z.im).max(z.im - d),
            Self::Ring(a, b) => (a * a - z.norm_sqr()).max(z.norm_sqr() - b * b),
            Self::Interval(a, b) if z.im == 0 => (a - z.re).max(z.re - b),
            Self::Interval(..) => 1,
            Self::Named("unit") => z.norm_sqr() - 9,
            Self::Named("left") => z.re,
            Self::Named("right") => -z.re,
            Self::Named("upper") => -z.im,
            Self::Named(_) => z.im,
        }
    }
}

fn point() -> impl Strategy<Value = Thirds> {
    (-5i128..=5, prop_oneof![Just(0), -4i128..=4]).prop_map(|(re, im)| Thirds::new(re, im))
}

fn shape() -> impl Strategy<Value = Shape> {
    let range = || (-5i128..=2, 1i128..=6).prop_map(|(low, length)| (low, low + length));
    prop_oneof![
        (point(), prop_oneof![Just(5), 1i128..=6]).prop_map(|(c, r)| Shape::Disc(c, r)),
        (range(), range()).prop_map(|((a, b), (c, d))| Shape::Box([a, b, c, d])),
        (1i128..=4, 1i128..=3).prop_map(|(inner, width)| Shape::Ring(inner, inner + width)),
        range().prop_map(|(a, b)| Shape::Interval(a, b)),
        prop::sample::select(vec!["unit", "left", "right", "upper", "lower"])
            .prop_map(Shape::Named),
    ]
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(6);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn holds(root: &Root, z: Complex64) -> bool {
    // `z` is rounded, and so is the centre.
    (root.to_complex() - z).norm() <= root.radius().to_f64_up() + 4.0 * f64::EPSILON * z.norm()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn counts_and_roots_match_known_roots(
        mut known in prop::collection::vec(point(), 1..7),
        real in any::<bool>(),
        shape in shape(),
        method in prop::sample::select(vec![Method::Auto, Method::Sectors, Method::Subdivision]),
    ) {
        if real {
            known.extend(known.clone().iter().filter(|z| z.im != 0).map(Thirds::conj));
        }
        let (f, solver) = (with_roots(&known), Solver::new().method(method));
        let with = |sign| known.iter().filter(|&&z| shape.level(z).cmp(&0) == sign).count();
        let expected = [with(Ordering::Less), with(Ordering::Equal), with(Ordering::Greater), 0];
        prop_assert_eq!(count_by(&solver, &f, &shape.text()), expected);

        let roots = solver.region(region(&shape.text())).solve(&f).unwrap();
        prop_assert!(roots.is_complete());
        prop_assert_eq!(roots.iter().map(Root::multiplicity).sum::<usize>(), expected[0] + expected[1]);
        for root in &roots {
            let held = |z: &&Thirds| holds(root, Complex64::new(z.re as f64, z.im as f64) / 3.0);
            let wanted = known.iter().filter(held).filter(|&&z| shape.level(z) <= 0);
            prop_assert_eq!(wanted.count(), root.multiplicity());
            prop_assert!(!matches!(shape, Shape::Interval(..)) || root.is_real() == Some(true));
        }
    }
}

proptest! {
    #![proptest_config(config(6))]

    #[test]
    fn tiles_give_together_the_global_answer(
        name in prop::sample::select(vec!["hyperbolic", "elliptic", "flat"]),
        shift in 1u32..500,
    ) {
        let f = family(name, 400);
        let all = f.roots().unwrap();
        let scale = if name == "flat" { 20.0 } else { 1.0 };
        let cut = |k: i32| match k {
            0 => "-inf".to_owned(),
            5 => "inf".to_owned(),
            _ => format!("{}", scale * (0.5 * f64::from(k) - 1.4993 + f64::from(shift) / 1000.0)),
        };
        let (mut found, mut local) = (Vec::new(), 0);
        for (x, y) in (0..25).map(|tile| (tile / 5, tile % 5)) {
            let tile = format!("box:{},{},{},{}", cut(x), cut(x + 1), cut(y), cut(y + 1));
            let roots = Solver::new().region(region(&tile)).solve(&f).unwrap();
            prop_assert!(roots.is_complete());
            local += usize::from(roots.stages()[0].settled < 300);
            found.extend(roots);
        }
        prop_assert!(local >= 10, "only {} tiles were searched on their own", local);
        prop_assert_eq!(found.len(), all.len());
        for root in &all {
            let same = found.iter().filter(|other| !other.disc().surely_misses(root.disc()));
            prop_assert_eq!(same.count(), 1);
        }
    }
}

#[test]
fn irrational_roots_are_proven_to_be_on_the_boundary() {
    assert_eq!(count("x^12 - 1", "unit"), [0, 12, 0, 0]);
    assert_eq!(count("x^14 - 3x^13 + x^12 - x^2 + 3x - 1", "unit"), [1, 12, 1, 0]);
    assert_eq!(count("(x - 1/3 - i/7)^9 - 0.1^9", "disc:1/3,1/7,0.1"), [0, 9, 0, 0]);
    assert_eq!(count("x^3 + x^2 + 2x + 2", "left"), [1, 2, 0, 0]);
    assert_eq!(count("(x - 0.1)^2 + 2", "box:0.1,1,-1,2"), [0, 1, 1, 0]);
    assert_eq!(count("x^3 - i x^2 - 2x + 2i", "upper"), [1, 2, 0, 0]);
    assert_eq!(count("x^3 - i x^2 - 2x + 2i", "interval:0,inf"), [1, 0, 2, 0]);
    assert_eq!(count("x^2 (x^1000 - 1)", "ring:0,1"), [2, 1000, 0, 0]);
    assert_eq!(count("x^20000 - 1", "disc:0,2,1"), [0, 1, 19999, 0]);
    assert_eq!(count("x^300 - 1", "box:0.5,2,-2,2"), [99, 2, 199, 0]);
}

#[test]
fn roots_next_to_the_boundary_are_put_on_their_side() {
    assert_eq!(count("x^12 - 1 + 1e-80", "unit"), [12, 0, 0, 0]);
    assert_eq!(count("x^12 - 1", "disc:0,0,1-1e-80"), [0, 0, 12, 0]);
    assert_eq!(count("x^2 + 1e-80x + 2", "right"), [0, 0, 2, 0]);
    // Mirror images of each other, so the gcd has both.
    assert_eq!(count("x^2 - (2 + 1e-160)x + 1", "unit"), [1, 0, 1, 0]);
    assert_eq!(count("x^2 - 2x + 1 - 1e-160", "interval:1,2"), [1, 0, 1, 0]);
    assert_eq!(count("x^2 - 2", "interval:sqrt(2)+1e-80,2"), [0, 0, 2, 0]);
}

#[test]
fn what_cannot_be_proven_is_undecided() {
    assert_eq!(count("(x - 1)(x - pi) + 0*x", "disc:0,0,pi"), [1, 0, 0, 1]);
    assert_eq!(count("x^2 + (1+/-0.01)", "unit"), [0, 0, 0, 2]);
    let f = "x^12 - 1 + 1e-80".parse().unwrap();
    assert_eq!(count_by(&Solver::new().backend(Backend::F64), &f, "unit"), [0, 0, 0, 12]);
    let roots = Solver::new().region(region("left")).solve(&"x^2 + pi".parse().unwrap()).unwrap();
    assert_eq!((roots.len(), roots.shortfall()), (2, Some(Shortfall::Undecided)));
}

#[test]
fn a_small_region_is_searched_on_its_own() {
    let known = (0..3000)
        .map(|k| Complex64::from_polar(1.0, f64::from(k) * std::f64::consts::TAU / 3000.0));
    let expected = known.filter(|z| (z - Complex64::new(0.6, -0.8)).norm() < 0.05).count();
    for (method, degree) in [(Method::Auto, 3000), (Method::Subdivision, 100)] {
        let f = Polynomial::from_terms([(degree, 1), (0, -1)]).unwrap();
        let solver = Solver::new().method(method).region(region("disc:0.6,-0.8,0.05"));
        let roots = solver.solve(&f).unwrap();
        assert!(roots.is_complete());
        assert_eq!(roots.len(), if degree == 3000 { expected } else { 2 });
        assert!(roots.stages().iter().all(|stage| stage.settled < degree / 10));
    }
}

/// At this degree the rings are long enough to be thinned for a short arc.
#[test]
fn small_regions_of_every_shape_have_the_roots_of_the_global_answer() {
    let complex = (0..=6000i64)
        .map(|j| Complex64::new((j * j * j % 1009 - 504) as f64, (j * j % 997 - 498) as f64));
    for f in [family("hyperbolic", 6000), Polynomial::from_ascending(complex).unwrap()] {
        let all = f.roots().unwrap();
        for text in [
            "disc:1,0,0.03",
            "disc:-1,0.01,0.1",
            "disc:0.28,-0.96,0.003",
            "box:0.57,0.63,0.78,0.82",
            "box:-0.83,-0.79,-0.7,-0.59",
            "box:-0.02,0.05,-inf,0",
            "box:-2,-0.999,-inf,inf",
            "ring:1.00001,1.00002",
            "ring:0.9985,0.999",
        ] {
            let region = region(text);
            let inside = all.iter().filter(|root| region.side(root.disc()) == Side::Inside);
            let roots = Solver::new().region(region.clone()).solve(&f).unwrap();
            assert!(roots.is_complete() && !roots.is_empty(), "{text}");
            assert_eq!(roots.len(), inside.clone().count(), "{text}");
            assert!(
                roots.iter().zip(inside).all(|(a, b)| !a.disc().surely_misses(b.disc())),
                "{text}"
            );
            assert!(roots.stages().iter().all(|stage| stage.settled < 1000), "{text}");
        }
    }
}

#[test]
fn real_roots_are_those_of_the_global_answer() {
    for (name, degree) in
        [("hyperbolic", 1600), ("elliptic", 900), ("mignotte", 40), ("chebyshev", 170)]
    {
        let f = family(name, degree);
        let real = Solver::new().region(Region::real_line()).solve(&f).unwrap();
        let all = f.roots().unwrap();
        let expected: Vec<&Root> = all.iter().filter(|root| root.is_real() == Some(true)).collect();
        assert!(real.is_complete() && real.len() == expected.len(), "{name}");
        assert!(
            real.iter().zip(expected).all(|(a, b)| !a.disc().surely_misses(b.disc())),
            "{name}"
        );
    }
}

#[test]
fn discs_are_placed() {
    let side = |re: f64, radius: f64| {
        let centre = Point::from_complex(re.into()).unwrap();
        region("ring:1,2").side(&Disc { centre, radius: Magnitude::from_f64(radius) })
    };
    let sides = [side(1.5, 0.4), side(2.0, 0.0), side(0.0, 0.9), side(1.5, 0.6)];
    assert_eq!(sides, [Side::Inside, Side::Boundary, Side::Outside, Side::Unknown]);
}

#[test]
fn bad_regions_are_refused_with_the_cause() {
    for (text, cause) in [
        ("disc:0,0,0", "empty"),
        ("disc:0,0,-1", "empty"),
        ("interval:2,1", "reversed"),
        ("interval:1,1", "empty"),
        ("interval:inf,1", "reversed"),
        ("box:0,1,1e-400,0", "reversed"),
        ("ring:-1,2", "negative"),
        ("ring:0,0", "empty"),
        ("disc:0,1", "disc:RE,IM,R"),
        ("disc:0,i,1", "real"),
        ("disc:0,0,1+/-0.1", "ball"),
        ("disc:0,0,inf", "`inf`"),
        ("square", "one of"),
        ("", "one of"),
    ] {
        let message = text.parse::<Region>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn radii_hold_the_known_moduli_to_the_digits_asked_for() {
    let known = [(0, 0), (0, 1), (3, 4), (-5, 0), (4, -3), (-6, 8), (0, 300), (300, 0)];
    let f = with_roots(&known.map(|(re, im)| Thirds::new(3 * re, 3 * im)));
    for digits in [0, 1, 2, 3, 12] {
        let radii = Solver::new().digits(digits).radii(&f).unwrap();
        assert!(radii.is_complete());
        assert_eq!(radii.len(), known.len());
        for (bounds, modulus) in radii.iter().zip([0, 1, 5, 5, 5, 10, 300, 300]) {
            assert!(bounds.lower <= modulus.into() && bounds.upper >= modulus.into());
            let width = bounds.upper.to_f64() - bounds.lower.to_f64();
            assert!(width <= modulus as f64 / 10f64.powi(digits as i32));
        }
    }
}

#[test]
fn root_squaring_bounds_badly_conditioned_moduli() {
    // The partitions of 1001 by their largest part: what is left of the sum has no larger one.
    let mut ways: Vec<i128> = (0..=1000).map(|sum| i128::from(sum == 0)).collect();
    let with_largest = |part: usize| {
        (part..=1000).for_each(|sum| ways[sum] += ways[sum - part]);
        ways[1001 - part]
    };
    let f = Polynomial::from_ascending((1..=1001).map(with_largest)).unwrap();
    let radii = Solver::new().digits(0).radii(&f).unwrap();
    assert_eq!((radii.len(), radii.stages().last().unwrap().method), (1000, "graeffe"));
    let mut moduli: Vec<f64> = f.roots().unwrap().iter().map(|z| z.to_complex().norm()).collect();
    moduli.sort_by(f64::total_cmp);
    for (bounds, modulus) in radii.iter().zip(moduli) {
        assert!((bounds.lower.to_f64()..=bounds.upper.to_f64()).contains(&modulus));
    }
}

#[test]
fn roots_on_a_segment_are_found_without_long_numbers() {
    let series = |terms: &[(usize, i32)]| {
        let mut all = vec![0; terms[0].0 + 1];
        terms.iter().for_each(|&(k, c)| all[k] = c);
        Polynomial::from_chebyshev(all).unwrap()
    };
    let in_monomials = family("chebyshev", 200);
    // T_200 has the roots cos((k + 1/2)π/200), and T_200 − T_198 has cos(kπ/199).
    for (f, offset) in
        [(in_monomials, 0.5), (series(&[(200, 1)]), 0.5), (series(&[(200, 1), (198, -1)]), 0.0)]
    {
        let roots = Solver::new().region(Region::real_line()).solve(&f).unwrap();
        assert!(roots.is_complete() && roots.len() == 200 && roots.bits() <= 256);
        for (k, root) in (0..200).zip(&roots) {
            let angle = (f64::from(k) + offset) / (199.0 + 2.0 * offset) * std::f64::consts::PI;
            let error = (root.to_complex() + angle.cos()).norm();
            assert!(error <= root.radius().to_f64_up() + 4.0 * f64::EPSILON, "{k}: {root}");
        }
    }
}

#[test]
fn moduli_have_their_digits_at_any_size() {
    let cases = [("1e50000000", 10), ("1e-50000000", 2), ("1 + i", 100), ("3/7 + 1e-30i", 100)];
    for (root, digits) in cases {
        let f = format!("x - ({root})").parse().unwrap();
        let radii = Solver::new().digits(digits).radii(&f).unwrap();
        let [lower, upper] =
            [&radii[0].lower, &radii[0].upper].map(|x| Ball::from_point(&x.clone().into(), 512));
        let z: Ball = root.parse::<Number>().unwrap().enclose(512);
        let excess = |x: &Ball| x.mul(x, 512).sub(&z.mul(&z.conj(), 512), 512).centre().re;
        assert!(
            radii.is_complete() && excess(&lower).is_negative() && !excess(&upper).is_negative()
        );
        assert!(
            upper.sub(&lower, 512).abs_upper() < z.abs_lower().mul_pow2(-3 * i64::from(digits))
        );
    }
}

#[test]
fn more_digits_do_not_decide_a_side() {
    let solver = Solver::new().digits(30);
    let rough = solver.clone().backend(Backend::F64).region(region("disc:0,0,pi"));
    let answer = rough.solve(&"x^2 - pi^2".parse().unwrap()).unwrap();
    assert_eq!(solver.refine(&answer).unwrap().shortfall(), Some(Shortfall::Undecided));
}

#[test]
fn moduli_from_a_band_hold_those_of_the_roots() {
    let f = family("hyperbolic", 3000);
    let [rough, sharp] = [1, 14].map(|digits| Solver::new().digits(digits).radii(&f).unwrap());
    assert!(rough.is_complete() && rough.len() == 3000 && rough[1000] == rough[2000]);
    for (rough, sharp) in rough.iter().zip(&sharp) {
        assert!(rough.lower <= sharp.upper && sharp.lower <= rough.upper);
        assert!(rough.upper.to_f64() <= 1.1 * rough.lower.to_f64());
    }
}

#[test]
fn rings_around_the_origin_have_the_roots_that_all_roots_have() {
    for (name, rings) in [
        ("hyperbolic", ["0,0.99", "1.01,inf", "0.9,0.98", "0,0.9993"]),
        ("flat", ["0,10", "36,inf", "20,22", "30,30.01"]),
    ] {
        let f = family(name, 1500);
        let all = f.roots().unwrap();
        for region in rings.map(|radii| region(&format!("ring:{radii}"))) {
            let expected: Vec<_> =
                all.iter().filter(|root| region.side(root.disc()) == Side::Inside).collect();
            let found = Solver::new().region(region).solve(&f).unwrap();
            assert!(found.is_complete() && found.len() == expected.len());
            assert!(found.iter().zip(expected).all(|(a, b)| !a.disc().surely_misses(b.disc())));
        }
    }
}
