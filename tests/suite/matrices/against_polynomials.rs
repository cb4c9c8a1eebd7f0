//! Every method for matrices, held to the roots of the exact characteristic polynomial.

use ballroots::num_complex::Complex64;
use ballroots::{Matrix, Method, Number, Polynomial, Region, Roots, Rows, Solver};
use dashu_ratio::RBig;
use proptest::prelude::*;

use super::oracle::*;
use crate::support::answers::{number, polynomial, pow10};
use crate::support::rationals::{Gaussian, pow2};
use crate::support::runners::for_all;

fn real(x: RBig) -> Gaussian {
    Gaussian(x, RBig::ZERO)
}

/// Hides the structure of `a` under similarities that add a multiple of one row to another.
fn disguised(mut a: Exact, random: &mut Random) -> Exact {
    let n = a.len();
    for step in 0..3 * n {
        let (i, j, factor) = (step % n, random.index(n), random.entry(1, false));
        for k in (0..n).filter(|_| i != j) {
            a[i][k] = &a[i][k] + &(&factor * &a[j][k]);
        }
        for row in a.iter_mut().filter(|_| i != j) {
            row[j] = &row[j] - &(&factor * &row[i]);
        }
    }
    a
}

fn hidden_jordan_blocks(n: usize, random: &mut Random) -> Exact {
    let mut a = square(n, |_, _| integer(0));
    for i in 0..n {
        let goes_on = i > 0 && random.index(2) == 0;
        a[i][i] = if goes_on { a[i - 1][i - 1].clone() } else { random.entry(3, false) };
        if goes_on {
            a[i - 1][i] = integer(1);
        }
    }
    disguised(a, random)
}

fn hermitian(a: &Exact) -> Exact {
    square(a.len(), |i, j| &a[i][j] + &Gaussian(a[j][i].0.clone(), -&a[j][i].1))
}

fn frank(n: usize) -> Exact {
    square(n, |i, j| integer(if j + 1 >= i { (n - i.max(j)) as i64 } else { 0 }))
}

fn wilkinson(n: usize) -> Exact {
    let diagonal = |i: usize| (2 * i).abs_diff(n - 1) as i64;
    square(n, |i, j| {
        &integer(if i == j { diagonal(i) } else { 2 * i64::from(i.abs_diff(j) == 1) }) / &integer(2)
    })
}

fn grcar(n: usize) -> Exact {
    square(n, |i, j| integer(if i == j + 1 { -1 } else { (i..=i + 3).contains(&j).into() }))
}

const KINDS: usize = 10;

fn of_kind(kind: usize, n: usize, random: &mut Random) -> Exact {
    let is_complex = random.index(3) == 0;
    let dense = square(n, |_, _| random.entry(1000, is_complex));
    let scaled = |a: &Exact, factor: &dyn Fn(usize, usize) -> RBig| {
        square(n, |i, j| &a[i][j] * &real(factor(i, j)))
    };
    let band = |i: usize, j: usize| RBig::from(u8::from(i.abs_diff(j) <= 1));
    match kind {
        0 => dense,
        1 => scaled(&dense, &|i, j| pow10(-2) / RBig::from(1 + (i + j) % 3)),
        2 => hermitian(&dense),
        3 => hidden_jordan_blocks(n, random),
        4 => scaled(&dense, &|i, j| pow2(70 * (i as i64 - j as i64))),
        5 => scaled(&hermitian(&dense), &|i, j| pow10(-2 * (i + j) as i64)),
        6 => scaled(&hermitian(&dense), &|i, j| band(i, j) * pow10(-1)),
        7 => scaled(&dense, &band),
        8 => square(
            n,
            |_, _| if random.index(3) == 0 { random.entry(1, is_complex) } else { integer(0) },
        ),
        _ => square(n, |i, j| &dense[i][j] - &dense[j][i]),
    }
}

fn sides(f: &Polynomial, region: &Region) -> [usize; 4] {
    let count = Solver::new().count(f, region).unwrap();
    [count.inside, count.boundary, count.outside, count.undecided]
}

/// Solves `f` in every way, and returns the answer of the default one.
#[track_caller]
fn check(f: &Polynomial, expanded: &Polynomial) -> Roots {
    let known = reference(expanded);
    let answers = [
        Solver::new(),
        Solver::new().digits(45),
        Solver::new().clusters(true),
        Solver::new().method(Method::Aberth),
    ]
    .map(|solver| solver.solve(f).unwrap());
    for roots in &answers {
        assert!(roots.is_complete(), "{:?}", roots.shortfall());
        assert_eq!(roots.degree(), expanded.degree());
        assert_agrees(roots, &known);
    }
    for region in ["left", "unit", "upper"].map(|name| name.parse().unwrap()) {
        assert_eq!(sides(f, &region), sides(expanded, &region));
    }
    answers.into_iter().next().unwrap()
}

#[track_caller]
fn check_matrix(a: &Exact) -> Roots {
    check(&Polynomial::from_matrix(matrix(a)).unwrap(), &characteristic(a))
}

#[test]
fn matrices_of_every_kind_have_the_roots_of_their_polynomials() {
    for kind in 0..KINDS {
        for_all(5, (1..9usize, any::<u64>()), |(n, seed)| {
            check_matrix(&of_kind(kind, n, &mut Random(seed ^ kind as u64)));
        });
    }
}

#[test]
fn the_families_of_frank_wilkinson_and_grcar_have_the_roots_of_their_polynomials() {
    for a in [
        frank(7),
        frank(12),
        frank(20),
        wilkinson(9),
        wilkinson(21),
        wilkinson(25),
        grcar(8),
        grcar(20),
    ] {
        check_matrix(&a);
    }
}

#[test]
fn each_structure_is_solved_from_the_matrix() {
    let mut random = Random(5);
    for (kind, method) in
        [(0, "eigenvectors"), (2, "eigenvectors"), (4, "eigenvectors"), (6, "sturm")]
    {
        let roots = check_matrix(&of_kind(kind, 10, &mut random));
        let expected =
            if cfg!(feature = "matrix") || method == "sturm" { method } else { "charpoly" };
        assert_eq!(roots.stages()[0].method, expected, "kind {kind}");
        assert!(expected == "charpoly" || roots.stages().len() == 1, "kind {kind}");
    }
}

#[test]
#[cfg_attr(not(feature = "matrix"), ignore = "needs the feature `matrix`")]
fn more_digits_come_from_the_matrix_where_its_coefficients_are_long() {
    let mut random = Random(9);
    for (kind, is_pencil) in [(0, false), (0, true), (1, false), (1, true), (2, false), (6, false)]
    {
        let (n, tiny) = (6, real(pow2(-900)));
        let mut a = of_kind(kind, n, &mut random);
        (0..n).for_each(|i| a[i][i] = &a[i][i] + &tiny);
        let b = if is_pencil { of_kind(kind, n, &mut random) } else { identity(n) };
        let f = Polynomial::from_pencil(matrix(&a), matrix(&b)).unwrap();
        let known = reference(&polynomial(&coefficients(&[negated(&a), b])));
        for digits in [24, 70] {
            let roots = Solver::new().digits(digits).solve(&f).unwrap();
            assert!(roots.is_complete());
            assert_eq!(roots.stages().last().unwrap().method, "matrix-digits", "kind {kind}");
            assert_agrees(&roots, &known);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "matrix"), ignore = "needs the feature `matrix`")]
fn clusters_of_hermitian_matrices_are_parted_without_their_polynomials() {
    for_all(12, (0..4usize, 60..160i64, any::<u64>()), |(kind, depth, seed)| {
        let (n, mut random) = (7, Random(seed));
        let (v, small) = (of_kind(2, n, &mut random), of_kind(2, n, &mut random));
        let mut a = square(n, |i, j| {
            let (rank_one, one) = (&v[i][0] * &v[0][j], integer((i == j).into()));
            let scaled = |bits: i64| &small[i][j] * &real(pow2(-bits));
            match kind {
                0 => &rank_one + &scaled(depth),
                1 => &(&rank_one + &(&one / &integer(3))) + &scaled(depth),
                2 => &rank_one + &scaled(depth + 9 * (i + j) as i64),
                _ => &(&rank_one * &real(pow2(-depth))) + &(&one + &scaled(depth + 70)),
            }
        });
        // This makes the exact coefficients long.
        a[0][0] = &a[0][0] + &real(pow2(-20_000));
        let (f, known) =
            (Polynomial::from_matrix(matrix(&a)).unwrap(), reference(&characteristic(&a)));
        for digits in [10, 40] {
            let roots = Solver::new().digits(digits).solve(&f).unwrap();
            assert!(roots.is_complete() && roots.len() == n);
            assert_agrees(&roots, &known);
            let methods: Vec<_> = roots.stages().iter().map(|stage| stage.method).collect();
            assert!(!methods.contains(&"charpoly"), "{methods:?}");
        }
    });
}

#[test]
fn pencils_and_matrix_polynomials_have_the_roots_of_their_determinants() {
    for_all(40, (1..5usize, 1..4usize, 0..5usize, any::<u64>()), |(n, degree, defect, seed)| {
        let mut random = Random(seed);
        let is_complex = random.index(3) == 0;
        let mut all: Vec<Exact> =
            (0..=degree).map(|_| square(n, |_, _| random.entry(3, is_complex))).collect();
        let last = &mut all[degree];
        match defect {
            0 => last[0].fill(integer(0)),
            1 => last.iter_mut().for_each(|row| row[0] = integer(0)),
            2 => last[0] = last[n - 1].clone(),
            _ => {}
        }
        let f = match &all[..] {
            [a, b] => Polynomial::from_pencil(matrix(&negated(a)), matrix(b)),
            _ => Polynomial::from_matrix_polynomial(all.iter().map(matrix)),
        };
        let exact = coefficients(&all);
        if exact.is_empty() {
            return assert!(f.unwrap_err().to_string().contains("zero for every x"));
        }
        let (f, expanded) = (f.unwrap(), polynomial(&exact));
        assert_eq!(check(&f, &expanded).infinite(), Some(n * degree - expanded.degree()));
        let at = [Number::from(7)];
        let [ours, theirs] = [f, expanded].map(|f| Solver::new().evaluate(&f, &at).unwrap());
        assert!(!ours[0].surely_misses(&theirs[0]), "the determinant is off by a factor");
    });
}

#[test]
fn an_answer_for_balls_holds_for_the_matrices_at_their_corners() {
    for_all(40, (0..KINDS, 1..7usize, 3..30i64, any::<u64>()), |(kind, n, digits, seed)| {
        let mut random = Random(seed);
        let (a, radius) = (of_kind(kind, n, &mut random), real(pow10(-digits)));
        let is_zero = |x: &Gaussian| *x == integer(0);
        let ball = |x: &Gaussian| match is_zero(x) {
            true => Number::ZERO,
            false => number(x).plus_minus(&number(&radius)).unwrap(),
        };
        let balls = Matrix::from_rows(a.iter().map(|row| row.iter().map(ball))).unwrap();
        let roots =
            Solver::new().digits(20).solve(&Polynomial::from_matrix(balls).unwrap()).unwrap();
        if cfg!(feature = "matrix") {
            assert_eq!(roots.iter().map(|root| root.multiplicity()).sum::<usize>(), n);
        }
        for _ in 0..2 {
            let corner = square(n, |i, j| match random.index(2) {
                _ if is_zero(&a[i][j]) => integer(0),
                0 => &a[i][j] + &radius,
                _ => &a[i][j] - &radius,
            });
            assert_agrees(&roots, &reference(&characteristic(&corner)));
        }
    });
}

#[test]
fn stacks_of_small_matrices_have_the_roots_of_their_polynomials() {
    for_all(12, (1..10usize, any::<u64>()), |(n, seed)| {
        let mut random = Random(seed);
        let mut stack = [0, 2, 3, 8, 9, 7, 0, 2, 0].map(|kind| of_kind(kind, n, &mut random));
        // Beside a multiple of the identity, the coefficients cancel up to all that double-doubles hold.
        for a in stack.iter_mut().rev().take(3) {
            let shift = real(pow2(10 + random.index(4 + 100 / n).min(40) as i64));
            (0..n).for_each(|i| a[i][i] = &a[i][i] + &shift);
        }
        let double = |z: &Gaussian| Complex64::new(z.0.to_f64().value(), z.1.to_f64().value());
        let entries: Vec<Complex64> = stack.iter().flatten().flatten().map(double).collect();
        let (mut centres, mut radii) = (vec![Complex64::ZERO; 9 * n], vec![0.0; 9 * n]);
        let rows = Rows::complex_matrices(&entries, n);
        assert_eq!(Solver::new().solve_rows(rows, &mut centres, &mut radii).unwrap(), []);
        for (a, (centres, radii)) in stack.iter().zip(centres.chunks(n).zip(radii.chunks(n))) {
            for root in &reference(&characteristic(a)) {
                let holds = |(centre, radius): &(&Complex64, &f64)| {
                    let exact = |x: f64| RBig::try_from(x).unwrap();
                    let offset = &Gaussian(exact(centre.re), exact(centre.im))
                        - &Gaussian::of(&root.disc().centre);
                    offset.norm() <= (exact(**radius) + pow10(-140)).sqr()
                };
                assert_eq!(centres.iter().zip(radii).filter(holds).count(), root.multiplicity());
            }
        }
    });
}
