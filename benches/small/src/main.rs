//! Times small polynomials with random coefficients on one thread: the call on slices beside
//! kurbo's cubic, and single calls beside the `aberth` crate. Neither peer proves anything.
//!
//! usage: cargo run --release --manifest-path benches/small/Cargo.toml -- [rows | calls] [DEGREE ...]
//!
//! Each line is the job, the degree, and the nanoseconds for a polynomial: ours, then the peer's.

use std::hint::black_box;
use std::time::Instant;

use ballroots::formats::Order;
use ballroots::num_complex::Complex64;
use ballroots::{Polynomial, Region, Rows, Solver};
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
    let in_unit = Solver::new().region(Region::interval(0, 1).unwrap());
    for (name, solver) in [("real", solver), ("interval", in_unit)] {
        time(name, &mut || {
            assert_eq!(solver.solve_rows_real(rows, &mut reals, &mut radii), Ok(vec![]))
        });
    }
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
    let skips = |other: &str| words.iter().any(|word| word == other);
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    if !skips("calls") {
        degrees(vec![2, 3, 4, 10, 30]).into_iter().for_each(rows);
    }
    if !skips("rows") {
        degrees((2..=30).collect()).into_iter().for_each(calls);
    }
}
