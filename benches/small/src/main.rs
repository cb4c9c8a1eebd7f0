//! Times small polynomials with random coefficients on one thread: the call on slices beside
//! kurbo's cubic and polycool's roots in an interval, and single calls beside the `aberth` crate. No
//! peer proves anything.
//!
//! usage: cargo run --release --manifest-path benches/small/Cargo.toml -- [rows | intervals | hard | calls] [DEGREE ...]
//!
//! Each line is the job, the degree, and the nanoseconds for a polynomial: ours, then the peer's.

use std::hint::black_box;
use std::time::Instant;

use ballroots::formats::Order;
use ballroots::num_complex::Complex64;
use ballroots::{Basis, Polynomial, Region, Rows, Solver};
use rand_mt::Mt64;

const ROUNDS: usize = 5;

/// Uniform in [-1, 1).
fn coefficients(degree: usize, count: usize) -> Vec<f64> {
    let mut random = Mt64::new(degree as u64);
    let uniform = |_| (random.next_u64() >> 11) as f64 / (1u64 << 52) as f64 - 1.0;
    (0..count * (degree + 1)).map(uniform).collect()
}

/// Lets both take turns, and prints the best time of each for one of `count` polynomials.
fn report(
    name: &str,
    degree: usize,
    count: usize,
    ours: &mut dyn FnMut(),
    peer: Option<&mut dyn FnMut()>,
) {
    let mut jobs: Vec<&mut dyn FnMut()> = vec![ours];
    if let Some(peer) = peer {
        jobs.push(peer);
    }
    let mut best = vec![f64::INFINITY; jobs.len()];
    for _ in 0..ROUNDS {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let start = Instant::now();
            job();
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / count as f64);
        }
    }
    let times: Vec<_> = best.iter().map(|time| format!("{time:.1}")).collect();
    println!("{name} {degree} {}", times.join(" "));
}

fn rows(degree: usize) {
    let count = 1_000_000 / (degree * degree).max(10);
    let all = coefficients(degree, count);
    let rows = Rows::real(&all, degree, Order::Ascending);
    let mut centres = vec![Complex64::ZERO; count * degree];
    let (mut reals, mut radii) = (vec![0.0; count * degree], vec![0.0; count * degree]);
    let mut kurbo = || {
        for &[a, b, c, d] in all.as_chunks().0 {
            black_box(kurbo::common::solve_cubic(a, b, c, d));
        }
    };
    let mut time = |name: &str, ours: &mut dyn FnMut()| {
        report(name, degree, count, ours, (degree == 3).then_some(&mut kurbo));
    };
    let solver = Solver::new();
    time("all", &mut || assert_eq!(solver.solve_rows(rows, &mut centres, &mut radii), Ok(vec![])));
    time("real", &mut || {
        assert_eq!(solver.solve_rows_real(rows, &mut reals, &mut radii), Ok(vec![]))
    });
}

/// The real roots in [0, 1]. polycool aims at an error of 10⁻¹⁰. Its arrays stop at degree 9, and above
/// that it takes a `Vec`.
fn intervals(degree: usize) {
    let count = 200_000 / degree;
    let all = coefficients(degree, count);
    let rows = Rows::real(&all, degree, Order::Ascending);
    let (mut reals, mut radii) = (vec![0.0; count * degree], vec![0.0; count * degree]);
    let solver = Solver::new().region(Region::interval(0, 1).unwrap());
    let mut ours = || assert_eq!(solver.solve_rows_real(rows, &mut reals, &mut radii), Ok(vec![]));
    let (mut found, mut scratch) = (Vec::new(), Vec::new());
    macro_rules! by_polycool {
        ($($length:literal),*) => {
            match degree + 1 {
                $($length => for &row in all.as_chunks::<$length>().0 {
                    black_box(polycool::Poly::new(row).roots_between(0.0, 1.0, 1e-10));
                },)*
                length => for row in all.chunks(length) {
                    let f = polycool::PolyDyn::new(row.iter().copied());
                    f.roots_between_with_buffer(0.0, 1.0, 1e-10, &mut found, &mut scratch);
                    black_box(&found);
                },
            }
        };
    }
    let mut polycool = || by_polycool!(4, 5, 6, 7, 8, 9, 10);
    report("interval", degree, count, &mut ours, Some(&mut polycool));
}

fn product(a: &[Complex64], b: &[Complex64]) -> Vec<Complex64> {
    let mut all = vec![Complex64::ZERO; a.len() + b.len() - 1];
    for (power, x) in a.iter().enumerate() {
        all[power..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
    }
    all
}

/// The quintic whose roots hold the images of a `source` behind a star at 0 and a planet at 1.2 with
/// 10⁻⁶ of the mass. It comes from z = source + m/z̄ + ε/(z̄ − s), with z̄ = top/bottom put in.
fn lens(source: Complex64) -> Vec<Complex64> {
    let (planet, s) = (1e-6, 1.2);
    let sum = |a: &[Complex64], x: Complex64, b: &[Complex64], y: f64| -> Vec<Complex64> {
        (0..a.len()).map(|k| a[k] * x + b.get(k).map_or(Complex64::ZERO, |b| b * y)).collect()
    };
    let (one, bottom) = (Complex64::ONE, [0.0, -s, 1.0].map(Complex64::from));
    let top = sum(&bottom, source.conj(), &[(-(1.0 - planet) * s).into(), one], 1.0);
    let shifted = sum(&top, one, &bottom, -s);
    let pulls = product(&bottom, &sum(&shifted, (1.0 - planet).into(), &top, planet));
    sum(&product(&[-source, one], &product(&top, &shifted)), one, &pulls, -1.0)
}

/// Rows that `f64` alone does not serve, each kind beside plain random rows of its degree.
fn hard() {
    const COUNT: usize = 20_000;
    let timed = |solver: Solver, rows, degree: usize| {
        let (mut centres, mut radii) =
            (vec![Complex64::ZERO; COUNT * degree], vec![0.0; COUNT * degree]);
        move || assert_eq!(solver.solve_rows(rows, &mut centres, &mut radii), Ok(vec![]))
    };
    let complex = |parts: Vec<f64>| -> Vec<Complex64> {
        parts.as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
    };
    let (cubics, quintics) = (coefficients(3, COUNT), complex(coefficients(11, COUNT)));
    let lenses: Vec<_> = complex(coefficients(1, COUNT)).into_iter().flat_map(lens).collect();
    // Each third row lacks its first coefficient, and the next its last.
    let is_kept = |place: usize| ![0, 7].contains(&(place % 12));
    let short: Vec<_> =
        (0..).zip(&cubics).map(|(k, &c)| if is_kept(k) { c } else { 0.0 }).collect();
    let [cubics, short] = [&cubics, &short].map(|all| Rows::real(all, 3, Order::Ascending));
    let [quintics, lenses] =
        [&quintics, &lenses].map(|all| Rows::complex(all, 5, Order::Ascending));
    for (name, degree, digits, rows, plain) in [
        ("bernstein", 3, 10, cubics.in_basis(&Basis::Bernstein), cubics),
        ("15-digits", 3, 15, cubics, cubics),
        ("zero-ends", 3, 10, short, cubics),
        ("lens", 5, 10, lenses, quintics),
    ] {
        let mut ours = timed(Solver::new().digits(digits), rows, degree);
        report(name, degree, COUNT, &mut ours, Some(&mut timed(Solver::new(), plain, degree)));
    }
}

/// `solve_to_doubles` beside ten digits as doubles, each with the making of the polynomial.
fn full_doubles(degree: usize) {
    let (count, solver) = (10_000 / degree, Solver::new());
    let all = coefficients(degree, count);
    let each = || all.chunks(degree + 1).map(|row| Polynomial::from_ascending(row).unwrap());
    let mut full = || each().for_each(|f| _ = black_box(solver.solve_to_doubles(&f).unwrap()));
    let mut plain =
        || each().for_each(|f| _ = black_box(solver.solve(&f).unwrap().to_repeated_doubles()));
    report("full-doubles", degree, count, &mut full, Some(&mut plain));
}

/// Our time includes making the polynomial. The peer keeps its buffers, and aims at ten digits too.
fn calls(degree: usize) {
    let count = 4000 / degree;
    let all = coefficients(degree, count);
    let mut peer = aberth::AberthSolver::new();
    peer.epsilon = 1e-10;
    let mut ours = || {
        for row in all.chunks(degree + 1) {
            assert!(Polynomial::from_ascending(row).unwrap().roots().unwrap().is_complete());
        }
    };
    let mut theirs = || all.chunks(degree + 1).for_each(|row| _ = black_box(peer.find_roots(row)));
    report("call", degree, count, &mut ours, Some(&mut theirs));
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let chosen: Vec<usize> = words.iter().filter_map(|word| word.parse().ok()).collect();
    let degrees = |usual: Vec<usize>| if chosen.is_empty() { usual } else { chosen.clone() };
    let is_wanted = |job: &str| words.len() == chosen.len() || words.iter().any(|word| word == job);
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    if is_wanted("rows") {
        degrees(vec![2, 3, 4, 10, 30]).into_iter().for_each(rows);
    }
    if is_wanted("intervals") {
        degrees((3..=10).collect()).into_iter().for_each(intervals);
    }
    if is_wanted("hard") {
        hard();
        [3, 10, 100, 1000].into_iter().for_each(full_doubles);
    }
    if is_wanted("calls") {
        degrees((2..=30).collect()).into_iter().for_each(calls);
    }
}
