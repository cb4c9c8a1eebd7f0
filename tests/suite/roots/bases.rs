//! Series in other bases, against their expansions in exact rationals.

use ballroots::formats::Reader;
use ballroots::{Basis, Error, Number, Polynomial, Recurrence, Root, Solver};
use dashu_ratio::RBig;
use rand_mt::Mt64;

use crate::support::answers::{number, polynomial};
use crate::support::rationals::{Gaussian, exact_product};

fn real(top: i64, bottom: i64) -> Gaussian {
    Gaussian(RBig::from(top) / RBig::from(bottom), RBig::ZERO)
}

fn plus_multiple(mut sum: Vec<Gaussian>, c: &Gaussian, p: &[Gaussian]) -> Vec<Gaussian> {
    sum.resize(sum.len().max(p.len()), Gaussian::default());
    sum.iter_mut().zip(p).for_each(|(sum, term)| *sum = &*sum + &(c * term));
    sum
}

/// The textbook [aₖ, bₖ, cₖ], and for any other name a recurrence with no symmetry.
fn step(name: &str, k: i64) -> [Gaussian; 3] {
    match name {
        "monomial" => [real(1, 1), real(0, 1), real(0, 1)],
        "chebyshev" => [real(1 + k.min(1), 1), real(0, 1), real(1, 1)],
        "legendre" => [real(2 * k + 1, k + 1), real(0, 1), real(k, k + 1)],
        "hermite" => [real(2, 1), real(0, 1), real(2 * k, 1)],
        "laguerre" => [real(-1, k + 1), real(2 * k + 1, k + 1), real(k, k + 1)],
        _ => [real(3, 2), Gaussian(RBig::from(k % 3), RBig::ONE), real(k % 5 - 2, 1)],
    }
}

const NAMES: [&str; 7] =
    ["monomial", "chebyshev", "legendre", "hermite", "laguerre", "bernstein", "own"];

fn basis(name: &str) -> Basis {
    let own = || Recurrence::new((0..300).map(|k| step(name, k).each_ref().map(number))).unwrap();
    let named = Basis::NAMED.iter().find(|basis| basis.0 == name);
    named.map_or_else(|| Basis::Recurrence(own()), |basis| basis.1.clone())
}

/// The coefficients in x of the series at the argument `t`, itself a polynomial in x.
fn expanded(name: &str, series: &[Gaussian], t: &[Gaussian]) -> Vec<Gaussian> {
    let (one, minus_one) = (real(1, 1), real(-1, 1));
    if name == "bernstein" {
        let complement = plus_multiple(vec![one.clone()], &minus_one, t);
        let (mut sum, mut power) = (Vec::new(), vec![one.clone()]);
        for (k, c) in series.iter().enumerate() {
            sum = plus_multiple(exact_product(&sum, &complement), c, &power);
            let ratio = real((series.len() - 1 - k) as i64, k as i64 + 1);
            power = exact_product(&power, &exact_product(t, &[ratio]));
        }
        return sum;
    }
    let (mut sum, mut previous, mut current) = (Vec::new(), Vec::new(), vec![one]);
    for (k, coefficient) in series.iter().enumerate() {
        sum = plus_multiple(sum, coefficient, &current);
        let [a, b, c] = step(name, k as i64);
        let linear = plus_multiple(vec![b], &a, t);
        let next = plus_multiple(exact_product(&linear, &current), &-&c, &previous);
        previous = std::mem::replace(&mut current, next);
    }
    sum
}

fn value(f: &[Gaussian], z: &Gaussian) -> Gaussian {
    f.iter().rev().fold(Gaussian::default(), |sum, c| &(&sum * z) + c)
}

fn random_series(random: &mut Mt64, degree: usize, is_complex: bool) -> Vec<Gaussian> {
    let mut part = || RBig::from(random.next_u64() as i8 | 1) / RBig::from(10);
    (0..=degree).map(|_| Gaussian(part(), if is_complex { part() } else { RBig::ZERO })).collect()
}

/// The series on the domain from 1/3 to 2, and its expansion.
fn on_domain(name: &str, series: &[Gaussian]) -> (Polynomial, Vec<Gaussian>) {
    let t = match name {
        "bernstein" => [real(-1, 5), real(3, 5)],
        _ => [real(-7, 5), real(6, 5)],
    };
    let f = Polynomial::from_series_on(basis(name), ["1/3", "2"], series.iter().map(number));
    (f.unwrap(), expanded(name, series, &t))
}

#[track_caller]
fn assert_same_roots(f: &Polynomial, expanded: &Polynomial, digits: u32) {
    let found = Solver::new().digits(digits).solve(f).unwrap();
    let known = Solver::new().digits(digits + 30).solve(expanded).unwrap();
    assert!(found.is_complete() && known.is_complete() && found.len() == known.len());
    for root in &known {
        let centre = Gaussian::of(&root.disc().centre);
        let near = |other: &Root| (other.to_complex() - root.to_complex()).norm();
        let nearest = found.iter().min_by(|a, b| near(a).total_cmp(&near(b)));
        let nearest = nearest.unwrap();
        let mut reach = nearest.disc().clone();
        reach.radius = reach.radius.add_up(root.radius());
        assert!(centre.is_in(&reach) && nearest.multiplicity() == root.multiplicity(), "{root}");
    }
}

#[test]
fn a_series_has_the_roots_of_its_expansion() {
    let mut random = Mt64::new(20);
    for name in NAMES {
        for (degree, is_complex) in [(1, false), (7, true), (20, false), (49, true), (56, false)] {
            let series = random_series(&mut random, degree, is_complex);
            let (f, exact) = on_domain(name, &series);
            assert_same_roots(&f, &polynomial(&exact), 12);
            let f = Polynomial::from_series(basis(name), series.iter().map(number)).unwrap();
            let exact = expanded(name, &series, &[real(0, 1), real(1, 1)]);
            assert_same_roots(&f, &polynomial(&exact), if is_complex { 10 } else { 40 });
        }
    }
}

#[test]
fn a_single_odd_polynomial_has_its_root_at_zero_once() {
    for name in ["chebyshev", "legendre", "hermite"] {
        let mut series = vec![Gaussian::default(); 61];
        series.push(real(1, 1));
        let f = Polynomial::from_series(basis(name), series.iter().map(number)).unwrap();
        assert_same_roots(&f, &polynomial(&expanded(name, &series, &[real(0, 1), real(1, 1)])), 10);
    }
}

#[test]
fn values_of_a_series_hold_the_exact_ones() {
    let mut random = Mt64::new(21);
    // At 7/6 the argument is 0, where every other polynomial of a symmetric basis vanishes.
    let points = [real(7, 6), real(1, 3), real(2, 1), real(9, 7), Gaussian(RBig::ONE, RBig::ONE)];
    let numbers: Vec<Number> = points.iter().map(number).collect();
    for name in NAMES {
        let (f, exact) = on_domain(name, &random_series(&mut random, 60, false));
        for digits in [5, 60] {
            let values = Solver::new().digits(digits).evaluate(&f, &numbers).unwrap();
            assert!(values.is_complete(), "{name}");
            for (z, found) in points.iter().zip(&values) {
                assert!(value(&exact, z).is_in(found), "{name} at {z:?}");
            }
        }
    }
}

#[test]
fn tolerances_stay_as_small_as_their_basis_keeps_them() {
    for name in ["chebyshev", "legendre", "hermite", "laguerre"] {
        let mut series = vec!["0"; 100];
        series.extend(["0+/-1e-12", "1+/-1e-12"]);
        let f = Polynomial::from_series(basis(name), &series).unwrap();
        let roots = Solver::new().digits(6).solve(&f).unwrap();
        assert_eq!(roots.len(), 101, "{name}");

        series[100] = "1e-12";
        series[101] = "1-1e-12";
        let member = Polynomial::from_series(basis(name), &series).unwrap();
        for root in &Solver::new().digits(40).solve(&member).unwrap() {
            let centre = Gaussian::of(&root.disc().centre);
            assert!(roots.iter().any(|found| centre.is_in(found.disc())), "{name}: {root}");
        }
    }
}

#[test]
fn bernstein_coefficients_may_hide_a_lower_degree_or_repeated_roots() {
    let line = Polynomial::from_series(Basis::Bernstein, -20..=60).unwrap();
    assert_eq!(line.to_string(), "80*x - 20");
    let bump = Polynomial::from_series(Basis::Bernstein, (0..=60).map(|k| u8::from(k == 25)));
    assert_same_roots(&bump.unwrap(), &"x^25 (1-x)^35".parse().unwrap(), 10);
}

#[test]
fn what_is_no_series_is_refused() {
    let message = |result: Result<Polynomial, Error>| result.unwrap_err().to_string();
    assert!(
        message(Polynomial::from_series_on(Basis::Legendre, [1, 1], [1, 2])).contains("domain")
    );
    assert!(message(Polynomial::from_series(Basis::Bernstein, [0, 0])).contains("zero polynomial"));
    assert!(message(Polynomial::from_series(Basis::Hermite, ["1", "0+/-1"])).contains("leading"));
    assert!(message(Polynomial::from_series(basis("own"), [1; 302])).contains("has 300"));
    assert!(Recurrence::new([[1, 0, 0], [0, 1, 1]]).unwrap_err().to_string().contains("step 1"));
}

#[test]
fn expressions_call_the_classical_polynomials() {
    let x = [real(0, 1), real(1, 1)];
    for name in ["chebyshev", "legendre", "hermite", "laguerre"] {
        let single = |degree: usize, t: &[Gaussian]| {
            expanded(name, &[vec![Gaussian::default(); degree], vec![real(1, 1)]].concat(), t)
        };
        let shifted = [real(-1, 1), real(2, 1)];
        let sum = plus_multiple(single(50, &shifted), &real(-2, 3), &single(48, &shifted));
        for (text, exact) in [
            (
                "F(50, 2x-1) - 2/3 F(48, 2x-1) + F(0, x)",
                plus_multiple(sum, &real(1, 1), &[real(1, 1)]),
            ),
            (
                "F(7, x) - F(6, 2x-1)",
                plus_multiple(single(7, &x), &real(-1, 1), &single(6, &shifted)),
            ),
            ("x F(25, x^2)", exact_product(&x, &single(25, &exact_product(&x, &x)))),
            ("x - 1/F(3, 2)", vec![&real(-1, 1) / &single(3, &[real(2, 1)])[0], real(1, 1)]),
        ] {
            assert_same_roots(&text.replace('F', name).parse().unwrap(), &polynomial(&exact), 20);
        }
    }
    let error = "legendre(x, 3)".parse::<Polynomial>().unwrap_err().to_string();
    assert!(error.contains("column 10: the degree comes first"), "{error}");
}

#[test]
fn lists_tables_and_files_are_read_in_a_basis() {
    let reader = Reader::new().basis(Basis::Legendre).domain(0.into(), 2.into());
    for text in ["0 0 2", "[0, 0, 2]", "power,coefficient\n2,2", "Degree=2; Real;\n0 0 2"] {
        let reading = reader.read(text.as_bytes()).unwrap();
        assert_eq!(reading.value.to_string(), "3*x^2 - 6*x + 2");
        assert!(reading.description.ends_with("in the Legendre basis from 0 to 2"));
    }
    for (text, cause) in [
        ("x^2 - 1", "this is an expression"),
        ("Degree=1; Real; Chebyshev;\n1 1", "in the Chebyshev basis"),
        ("Degree=1; Real; Secular;\n1 1", "secular"),
    ] {
        let error = reader.read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
