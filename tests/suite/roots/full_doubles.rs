//! The last place of `solve_to_doubles`, and the lanes of double-doubles, against exact arithmetic.

use ballroots::formats::Order;
use ballroots::num_complex::Complex64;
use ballroots::{Backend, Basis, Error, Number, Polynomial, Root, Rows, Solver};
use dashu_ratio::RBig;
use rand_mt::Mt64;

use super::rows::{exact, known_roots, mixed_rows, row_with_roots, uniform};
use crate::support::rationals::{Gaussian, pow2, rational_bound, with_roots};

fn centres(f: &Polynomial) -> Vec<Complex64> {
    Solver::new().solve_to_doubles(f).unwrap().centres
}

fn polynomial(coefficients: &[Gaussian]) -> Polynomial {
    Polynomial::from_ascending(coefficients.iter().map(|c| format!("({}) + ({})*i", c.0, c.1)))
        .unwrap()
}

fn sorted(mut all: Vec<Complex64>) -> Vec<Complex64> {
    all.sort_by(|a, b| (a.re, a.im).partial_cmp(&(b.re, b.im)).unwrap());
    all
}

/// Checks that the discs hold the roots of `f`, which big floats find with no help from the lanes,
/// and that no radius is above what is `allowed` for its centre.
#[track_caller]
fn assert_hold(f: &Polynomial, discs: &[(Complex64, f64)], allowed: impl Fn(f64) -> f64) {
    let sharp = Solver::new().backend(Backend::Limbs).digits(45).solve(f).unwrap();
    let holds = |&(centre, radius): &(Complex64, f64), root: &Root| {
        let distance = (&exact(centre) - &Gaussian::of(&root.disc().centre)).norm();
        distance <= (RBig::try_from(radius).unwrap() + rational_bound(root.radius())).sqr()
            && (!f.is_real() || Some(centre.im == 0.0) == root.is_real())
    };
    let mut left = discs.to_vec();
    for root in sharp.iter().flat_map(|root| vec![root; root.multiplicity()]) {
        let place = left.iter().position(|disc| holds(disc, root));
        left.remove(place.unwrap_or_else(|| panic!("{f}: no disc of {discs:?} holds {root}")));
    }
    assert!(left.iter().all(|disc| disc.1.is_nan()), "{f}: {discs:?}");
    let is_wide = |&(centre, radius): &(Complex64, f64)| radius > allowed(centre.norm());
    assert!(!discs.iter().any(is_wide), "{f}: {discs:?}");
}

/// Three roots within `spread` of each other, among others.
fn crowded_row(random: &mut Mt64, degree: usize, spread: f64, imaginary: f64) -> Vec<Complex64> {
    let mut point = || Complex64::new(uniform(random), imaginary * uniform(random));
    let centre = point();
    let root = |index: usize| if index < 3 { centre + point() * spread } else { point() };
    let roots: Vec<_> = (0..degree).map(root).map(exact).collect();
    let rounded = |c: &Gaussian| Complex64::new(c.0.to_f64().value(), c.1.to_f64().value());
    with_roots(&roots).iter().map(rounded).collect()
}

fn hard_among_easy(random: &mut Mt64, degree: usize, count: usize) -> Vec<Vec<Complex64>> {
    let mut rows = mixed_rows(random, degree, count);
    for index in (0..count).step_by(3) {
        let spread = 0.1f64.powi(index as i32 % 10);
        rows.insert(index, crowded_row(random, degree, spread, (index % 2) as f64));
    }
    rows
}

#[test]
fn every_root_is_within_one_unit_of_the_last_place() {
    let mut random = Mt64::new(31);
    for degree in [1, 2, 3, 5, 10, 17, 40, 100] {
        for row in hard_among_easy(&mut random, degree, if degree < 20 { 11 } else { 2 }) {
            let f = Polynomial::from_ascending(row).unwrap();
            let found = Solver::new().solve_to_doubles(&f).unwrap();
            let discs: Vec<_> = found.centres.into_iter().zip(found.radii).collect();
            assert_hold(&f, &discs, |modulus| modulus.next_up() - modulus);
        }
    }
}

#[test]
fn a_root_that_is_a_double_comes_out_as_that_double() {
    let mut random = Mt64::new(5);
    for (degree, is_real) in (1..=10).flat_map(|degree| [(degree, true), (degree, false)]) {
        let roots = known_roots(&mut random, degree, is_real);
        assert_eq!(centres(&Polynomial::from_ascending(row_with_roots(&roots)).unwrap()), roots);
    }
    // Doubles with all their bits, some of them with parts of very different sizes.
    for degree in [1, 2, 3, 6, 12, 34] {
        let root = |index: usize| {
            let [re, im] = [[1.0, 1.0], [1.0, 0.0], [0.0, 1.0], [1e-40, 1.0], [1.0, 1e-200]]
                [index % if degree < 10 { 5 } else { 3 }];
            Complex64::new(re * uniform(&mut random), im * uniform(&mut random))
        };
        let roots = sorted((0..degree).map(root).collect());
        let f = polynomial(&with_roots(&roots.iter().copied().map(exact).collect::<Vec<_>>()));
        assert_eq!(sorted(centres(&f)), roots);
    }
}

#[test]
fn zero_parts_and_multiple_roots_come_out_plainly() {
    let (two, next) = (2f64.sqrt(), 1f64.next_up());
    let cases: [(&str, &[(f64, f64)]); 7] = [
        ("x^3 - 9x^2 + 27x - 27", &[(3.0, 0.0); 3]),
        ("x^4 + 2x^2", &[(0.0, -two), (0.0, 0.0), (0.0, 0.0), (0.0, two)]),
        ("x^2 - 2 sqrt(2) x + 2", &[(two, 0.0); 2]),
        ("x^3 - i x^2 - 2x + 2i", &[(-two, 0.0), (0.0, 1.0), (two, 0.0)]),
        ("pi x^2 + pi", &[(0.0, -1.0), (0.0, 1.0)]),
        ("x^2 - (2 + 2^-52) x + 1 + 2^-52", &[(1.0, 0.0), (next, 0.0)]),
        ("x^2 - 0.3x + 0.02", &[(0.1, 0.0), (0.2, 0.0)]),
    ];
    for (text, expected) in cases {
        let found: Vec<_> = centres(&text.parse().unwrap()).iter().map(|z| (z.re, z.im)).collect();
        assert_eq!(found, expected, "{text}");
    }
    let unity = centres(&"x^100 - 1".parse().unwrap());
    assert!([1.0.into(), (-1.0).into(), Complex64::I].iter().all(|z| unity.contains(z)));
    let huge = Solver::new().solve_to_doubles(&"x - 1e400".parse().unwrap()).unwrap();
    assert!(!huge.is_in_range);
}

/// The general solver would hide lanes that fail. It alone models its work.
#[test]
fn close_roots_and_many_digits_take_the_short_way() {
    let mut random = Mt64::new(11);
    for case in 0..120 {
        // Rational roots, so that the coefficients have tails and the truth is known.
        let mut part =
            || RBig::from(1 + 2 * (random.next_u64() % 20011)) / RBig::from(20014) - RBig::ONE;
        let imaginary = RBig::from(case % 2);
        let mut roots: Vec<_> =
            (0..2 + case % 7).map(|_| Gaussian(part(), part() * &imaginary)).collect();
        let (digits, gap) = if case % 3 == 0 { (25, 3) } else { (16, 8 + case % 25) };
        roots[1] = &roots[0] + &Gaussian(pow2(-gap), RBig::ZERO);
        let f = polynomial(&with_roots(&roots));
        let found = Solver::new().digits(digits).solve(&f).unwrap();
        assert!(found.is_complete() && found.len() == roots.len());
        assert!(roots.iter().all(|root| found.iter().any(|disc| root.is_in(disc.disc()))), "{f}");
        assert!(found.iter().all(|root| case % 2 == 1 || root.is_real() == Some(true)));
        assert!(found.backend() == "dd" && found.stages()[0].modelled.is_zero(), "{case}: {f}");
    }
}

#[test]
fn rows_hold_in_every_basis_with_hard_ones_among_easy_ones() {
    let mut random = Mt64::new(6);
    let domain: [Number; 2] = ["1/3".parse().unwrap(), 5.into()];
    for (index, (_, basis)) in Basis::NAMED.iter().enumerate() {
        for (degree, digits, domain) in
            [(3, 15, None), (5, 10, Some(&domain)), (8 - index, 10, None)]
        {
            let all = hard_among_easy(&mut random, degree, 9);
            let solve = |all: &[Vec<Complex64>]| {
                let (flat, places) = (all.concat(), all.len() * degree);
                let rows = Rows::complex(&flat, degree, Order::Ascending).in_basis(basis);
                let rows = domain.into_iter().fold(rows, Rows::on_domain);
                let (mut centres, mut radii) = (vec![Complex64::ZERO; places], vec![0.0; places]);
                let solver = Solver::new().digits(digits);
                assert_eq!(solver.solve_rows(rows, &mut centres, &mut radii), Ok(vec![]));
                centres.into_iter().zip(radii).collect::<Vec<_>>()
            };
            for (row, discs) in all.iter().zip(solve(&all).chunks(degree)) {
                let f = match domain {
                    Some(domain) => Polynomial::from_series_on(basis.clone(), domain.clone(), row),
                    None => Polynomial::from_series(basis.clone(), row),
                };
                assert_hold(&f.unwrap(), discs, |modulus| modulus * 0.1f64.powi(digits as i32));
                assert_eq!(format!("{:?}", solve(std::slice::from_ref(row))), format!("{discs:?}"));
            }
        }
    }
}

#[test]
fn rows_in_an_interval_have_the_roots_that_big_floats_find() {
    let mut random = Mt64::new(8);
    for (index, name) in ["0,1", "-1/3,0.7", "-40,-0.001", "0.69,pi"].into_iter().enumerate() {
        let region: ballroots::Region = format!("interval:{name}").parse().unwrap();
        for (degree, basis) in
            [(1 + index, Basis::Bernstein), (3, Basis::Monomial), (10, Basis::Monomial)]
        {
            let mut all = hard_among_easy(&mut random, degree, 33);
            // Roots on an end, or beside it by a rounding.
            for end in [0.0, 1.0, -1.0 / 3.0, 0.7, -0.001, 0.69] {
                let mut row = vec![Complex64::ZERO; degree + 1];
                (row[0], row[1]) = ((-end).into(), Complex64::ONE);
                all.push(row);
            }
            let (flat, places) = (all.concat(), all.len() * degree);
            let rows = Rows::complex(&flat, degree, Order::Ascending).in_basis(&basis);
            let (mut centres, mut radii) = (vec![0.0; places], vec![0.0; places]);
            let solver = Solver::new().region(region.clone());
            assert_eq!(solver.solve_rows_real(rows, &mut centres, &mut radii), Ok(vec![]));
            for ((row, centres), radii) in
                all.iter().zip(centres.chunks(degree)).zip(radii.chunks(degree))
            {
                let f = Polynomial::from_series(basis.clone(), row).unwrap();
                let sharp = solver.clone().backend(Backend::Limbs).digits(30).solve(&f).unwrap();
                let sharp: Vec<_> =
                    sharp.iter().flat_map(|root| vec![root; root.multiplicity()]).collect();
                assert_eq!(centres.partition_point(|x| !x.is_nan()), sharp.len(), "{name}: {f}");
                for ((&centre, &radius), root) in centres.iter().zip(radii).zip(sharp) {
                    let distance =
                        (&exact(centre.into()) - &Gaussian::of(&root.disc().centre)).norm();
                    let reach = RBig::try_from(radius).unwrap() + rational_bound(root.radius());
                    assert!(
                        distance <= reach.sqr() && radius <= 1e-10 * centre.abs(),
                        "{name}: {f}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_root_beside_the_axis_is_not_called_real_when_the_bits_run_out() {
    let f = "x^2 - (1/3 + 5/7 + 1e-100 i) x + 5/7 (1/3 + 1e-100 i)".parse().unwrap();
    for solver in [Solver::new().max_bits(128), Solver::new().backend(Backend::Dd)] {
        assert!(matches!(solver.solve_to_doubles(&f), Err(Error::Stopped(_))));
    }
    assert_eq!(centres(&f).iter().map(|z| z.im == 0.0).collect::<Vec<_>>(), [false, true]);
}
