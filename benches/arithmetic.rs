//! Times the library calls that the command line does not reach, for benches/suites.
//!
//! Each line of output holds a job, its size, its best time in seconds, and its correct bits.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use ballroots::arith::BallPolynomial;
use ballroots::ball::{BallField, ComplexBall, Disc, Magnitude, Point};
use ballroots::factor::{IsolatedDisc, PowerSums, remaining_factor};
use num_complex::Complex64;

#[cfg(not(feature = "mpfr"))]
type Big = ballroots::ball::AstroBall;
#[cfg(feature = "mpfr")]
type Big = ballroots::ball::MpfrBall;
type Ball = ComplexBall<Big>;
type Polynomial = BallPolynomial<Big>;

/// A job is repeated until it has taken this long.
const REPEAT_TIME: Duration = Duration::from_millis(300);

fn report(job: &str, size: usize, work: &dyn Fn() -> Option<Polynomial>) {
    let (start, mut best) = (Instant::now(), Duration::MAX);
    let result = loop {
        let round = Instant::now();
        let result = work().unwrap_or_else(|| panic!("{job} failed"));
        best = best.min(round.elapsed());
        if start.elapsed() >= REPEAT_TIME {
            break result;
        }
    };
    let largest = result.coefficients().iter().map(Ball::abs_upper).max().unwrap_or(Magnitude::ONE);
    println!(
        "{job}\t{size}\t{}\t{:.0}",
        best.as_secs_f64(),
        largest.log2() - result.radius().log2()
    );
}

/// Scattered over [−1, 1], as in the Python suite.
fn scatter(k: usize) -> f64 {
    ((7919 * k * k + 31 * k) % 10007) as f64 / 5003.5 - 1.0
}

/// Points near a circle, with every bit in use.
fn ring(radius: f64, count: usize, bits: u32) -> Vec<Ball> {
    let angle = |k: usize| TAU * (k as f64 + 0.3 * scatter(k)) / count as f64;
    (0..count).map(|k| long(Complex64::from_polar(radius, angle(k)), bits)).collect()
}

fn long(z: Complex64, bits: u32) -> Ball {
    Ball::from(z).div(&Ball::from_f64(1.000_000_1), bits)
}

fn operations(n: usize, bits: u32) {
    let terms = |count| (0..count).map(|k| long(Complex64::new(scatter(k), scatter(k + n)), bits));
    let [f, twice_as_long] = [n, 2 * n].map(|count| Polynomial::new(terms(count).collect()));
    let points = ring(1.0, n, bits);
    let divisor = Polynomial::from_roots(&points, bits);
    report("product", n, &|| Some(f.mul(&divisor, bits)));
    report("division", n, &|| Some(twice_as_long.div_rem(&divisor, bits).ok()?.1));
    report("evaluation by tree", n, &|| Some(Polynomial::new(f.evaluate_by_tree(&points, bits))));
    report("evaluation by Horner", n, &|| {
        let jets = Big::horner(f.coefficients(), &points, false, bits);
        Some(Polynomial::new(jets.into_iter().map(|jet| jet.value).collect()))
    });
    report("interpolation", n, &|| Polynomial::interpolate(&points, f.coefficients(), bits).ok());
    report("Taylor shift", n, &|| Some(f.taylor_shift(&points[1], bits)));
    report("from roots", n, &|| Some(Polynomial::from_roots(&points, bits)));
}

/// Each way to the factor of `count` roots at `radius`, beside 500 others at 2.
fn deflations(count: usize, radius: f64, bits: u32) -> Option<()> {
    let others = ring(2.0, 500, bits);
    let f = Polynomial::from_roots(&[&ring(radius, count, bits)[..], &others].concat(), bits);
    let unit = Disc { centre: Point::ZERO, radius: Magnitude::ONE };
    let disc = IsolatedDisc::prove(&f, &unit, bits)?;
    let sums = disc.power_sums(&f, bits)?;
    let black_box =
        |z: &Ball| Big::horner(f.coefficients(), std::slice::from_ref(z), true, bits).remove(0);
    report("Newton's identities alone", count, &|| Some(sums.factor_by_identities(bits)));
    report("Newton's iteration alone", count, &|| Some(sums.factor_by_iteration(bits)));
    report("power sums by FFT", count, &|| Some(disc.power_sums(&f, bits)?.factor(bits)));
    report("power sums of a black box", count, &|| {
        Some(disc.black_box_power_sums(f.degree(), black_box, bits)?.factor(bits))
    });
    if radius < 1e-6 {
        report("lazy deflation", count, &|| disc.lazy_factor(&f, bits));
    }
    report("known roots out of values", count, &|| {
        remaining_factor(f.degree(), |z| f.evaluate(z, bits), &others, &unit, bits)
    });
    report("known roots out of power sums", count, &|| {
        Some(PowerSums::of_remaining_roots(&f, &others, bits)?.factor(bits))
    });
    Some(())
}

fn main() {
    if std::env::args().any(|argument| argument == "operations") {
        [100, 1000].into_iter().for_each(|n| operations(n, 1024));
    }
    if std::env::args().any(|argument| argument == "deflations") {
        for (count, radius) in [(8, 1e-20), (200, 0.5)] {
            deflations(count, radius, 512).expect("the unit disc is isolated");
        }
    }
}
