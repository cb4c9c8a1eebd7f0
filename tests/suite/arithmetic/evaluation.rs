//! The piecewise approximation and values to given digits, held to exact arithmetic.

use ballroots::ball::{Disc, Dyadic, Magnitude};
use ballroots::{Approximation, Backend, Cancellation, Number, Polynomial, Shortfall, Solver};
use dashu_int::IBig;
use dashu_ratio::RBig;
use num_complex::{Complex, Complex64};
use proptest::prelude::*;

use crate::support::rationals::{Gaussian, pow2, rational_bound};
use crate::support::runners::for_all;

/// Points are Gaussian integers over this power of two, times another.
const POINT_BITS: usize = 12;

/// Coefficients (re + i·im) · 2^exponent.
#[derive(Clone, Debug)]
struct Exact(Vec<(i64, i64, usize)>);

/// The point (re + i·im) · 2^(exponent − `POINT_BITS`).
type Place = (i64, i64, i32);

impl Exact {
    /// Pseudo-random coefficients, with exponents on a parabola of this `curvature`.
    fn new(degree: usize, curvature: usize, complex: bool) -> Self {
        let draw = |j: usize, salt: usize| ((j * j * 7919 + j * salt) % 509) as i64 - 254;
        let term = |j: usize| {
            (
                draw(j, 31) | 1,
                draw(j, 77) * i64::from(complex),
                curvature * j * (degree - j) / degree.max(1),
            )
        };
        Self((0..=degree).map(term).collect())
    }

    fn polynomial(&self) -> Polynomial {
        let text =
            |&(re, im, exponent): &(i64, i64, usize)| format!("({re} + ({im})i) * 2^{exponent}");
        Polynomial::from_ascending(self.0.iter().map(text)).unwrap()
    }

    fn derivative(&self) -> Self {
        Self(self.0.iter().zip(0..).skip(1).map(|(&(re, im, e), j)| (re * j, im * j, e)).collect())
    }

    /// Horner's rule on integers.
    fn at(&self, (x, y, exponent): Place) -> Gaussian {
        let (up, down) = (exponent.max(0) as usize, POINT_BITS + (-exponent).max(0) as usize);
        let (mut re, mut im) = (IBig::ZERO, IBig::ZERO);
        for (step, &(a, b, e)) in self.0.iter().rev().enumerate() {
            let term = |part: i64| IBig::from(part) << (e + step * down);
            (re, im) =
                (((&re * x - &im * y) << up) + term(a), ((&re * y + &im * x) << up) + term(b));
        }
        let scale = pow2(-((self.0.len().saturating_sub(1) * down) as i64));
        Gaussian(RBig::from(re) * &scale, RBig::from(im) * &scale)
    }

    /// log₂ Σ |f_j||z|^j.
    fn log_sum(&self, (x, y, exponent): Place) -> f64 {
        let log_z = (x as f64).hypot(y as f64).log2() + f64::from(exponent) - POINT_BITS as f64;
        let log_term = |(j, &(re, im, e)): (usize, &(i64, i64, usize))| {
            (re as f64).hypot(im as f64).log2() + e as f64 + j as f64 * log_z
        };
        let logs = || self.0.iter().enumerate().map(log_term);
        let top = logs().fold(f64::MIN, f64::max);
        top + logs().map(|log| (log - top).exp2()).sum::<f64>().log2()
    }
}

fn number((re, im, exponent): Place) -> Number {
    let scale = f64::from(exponent - POINT_BITS as i32).exp2();
    (Complex64::new(re as f64, im as f64) * scale).try_into().unwrap()
}

/// `count` points at all angles, with log₂ of their moduli spread over ±`spread`.
fn spiral(count: usize, spread: f64) -> Vec<Place> {
    let place = |k: usize| {
        let log = spread * (2.0 * k as f64 / count as f64 - 1.0);
        let z = Complex::from_polar((log - log.round() + POINT_BITS as f64).exp2(), 2.4 * k as f64);
        (z.re as i64, z.im as i64, log.round() as i32)
    };
    (0..count).map(place).collect()
}

#[track_caller]
fn assert_keeps_promise(f: &Exact, place: Place, disc: &Disc, bits: u32) {
    assert!(f.at(place).is_in(disc), "{place:?}");
    assert!(disc.radius.log2() <= f.log_sum(place) - f64::from(bits), "{place:?}");
}

fn backends() -> Vec<(Backend, u32)> {
    let mut all = vec![
        (Backend::F64, 32),
        (Backend::Dd, 80),
        (Backend::Limbs, 120),
        (Backend::Astro, 120),
        (Backend::Auto, 37),
    ];
    all.extend(cfg!(inari).then_some((Backend::Inari, 30)));
    all.extend(cfg!(feature = "mpfr").then_some((Backend::Mpfr, 120)));
    all
}

#[test]
fn values_and_slopes_keep_the_promise_on_every_backend() {
    for_all(
        6,
        (1..120usize, 0..30usize, any::<bool>(), 0.1..60.0),
        |(degree, curvature, complex, spread)| {
            let (f, places) = (Exact::new(degree, curvature, complex), spiral(12, spread));
            let (polynomial, slope) = (f.polynomial(), f.derivative());
            for (backend, bits) in backends() {
                let approximation =
                    Solver::new().bits(bits).backend(backend).approximate(&polynomial).unwrap();
                for &place in &places {
                    let jet = approximation.jet(&number(place));
                    assert_keeps_promise(&f, place, &jet.value, bits);
                    assert_keeps_promise(&slope, place, &jet.slope, bits);
                }
            }
        },
    );
}

#[test]
fn sectors_keep_the_promise_at_high_degree() {
    let cases = [(4000, 0, false, 0.01), (3000, 0, true, 0.002), (3000, 1, false, 0.8)];
    for (degree, curvature, complex, spread) in cases {
        let (f, places) = (Exact::new(degree, curvature, complex), spiral(6, spread));
        for bits in [30, 75] {
            let approximation = Approximation::new(&f.polynomial(), bits).unwrap();
            let points: Vec<Number> = places.iter().map(|&place| number(place)).collect();
            for (&place, value) in places.iter().zip(approximation.values(&points)) {
                assert_keeps_promise(&f, place, &value, bits);
            }
            assert!(approximation.rings_built() > 0, "{degree} {bits}");
        }
    }
}

#[test]
fn only_touched_rings_are_built_and_threads_share_them() {
    let f = Exact::new(5000, 0, false);
    let approximation = Approximation::new(&f.polynomial(), 24).unwrap();
    for far in ["0", "1e-1000000", "1e1000000i"] {
        let value = approximation.value(&far.parse().unwrap());
        assert!(value.radius <= value.abs_lower().mul_pow2(-24), "{far}");
    }
    assert_eq!(approximation.rings_built(), 0);

    let approximation = &approximation;
    let places = [(4096, 0, 0), (0, 4096, 0), (-4096, 0, 0), (0, -4096, 0)];
    std::thread::scope(|scope| {
        let threads = places.map(|place| scope.spawn(move || approximation.value(&number(place))));
        for (place, thread) in places.into_iter().zip(threads) {
            assert_keeps_promise(&f, place, &thread.join().unwrap(), 24);
        }
    });
    assert_eq!(approximation.rings_built(), 1);
}

#[test]
fn constants_monomials_and_wide_points_are_enclosed() {
    let jet = |f: &str, z: &str| {
        Approximation::new(&f.parse().unwrap(), 30).unwrap().jet(&z.parse().unwrap())
    };
    let holds =
        |disc: &Disc, n: i32| disc.radius.is_finite() && Gaussian(n.into(), RBig::ZERO).is_in(disc);
    assert!(holds(&jet("7", "3").value, 7) && jet("7", "3").slope.abs_upper().is_zero());
    assert!(holds(&jet("x^5", "2").value, 32) && holds(&jet("x^5", "2").slope, 80));
    assert!(holds(&jet("x^5", "0").value, 0) && holds(&jet("x^3 + 2x", "0").slope, 2));
    let wide = jet("x^9 + 1", "0+/-2").value;
    assert!(holds(&wide, 513) && holds(&wide, -511));
}

#[test]
fn many_points_get_their_digits() {
    for (degree, curvature, digits) in [(3000, 0, 10), (1500, 2, 20), (1200, 0, 30), (100, 0, 400)]
    {
        let (f, places) =
            (Exact::new(degree, curvature, false), spiral(600, 0.02 + curvature as f64));
        let points: Vec<Number> = places.iter().map(|&place| number(place)).collect();
        let values = Solver::new().digits(digits).evaluate(&f.polynomial(), &points).unwrap();
        assert!(values.is_complete());
        let limit = -f64::from(digits) * 10f64.log2();
        assert!(
            values
                .iter()
                .all(|value| value.radius.log2() - value.centre.abs_upper().log2() <= limit)
        );
        for (&place, value) in places.iter().zip(values.iter()).step_by(97) {
            assert!(f.at(place).is_in(value), "{degree} {place:?}");
        }
    }
}

#[test]
fn long_points_on_short_coefficients_are_enclosed() {
    // 1 + x + … + x^49 at z = (1 + 2i)/3.
    let f = Polynomial::from_ascending([1; 50]).unwrap();
    let one = Gaussian(RBig::ONE, RBig::ZERO);
    let z = &Gaussian(RBig::ONE, 2.into()) / &Gaussian(3.into(), RBig::ZERO);
    let exact = (0..50).fold(Gaussian::default(), |sum, _| &(&sum * &z) + &one);
    let values = Solver::new().bits(5000).evaluate(&f, &["(1 + 2i)/3".parse().unwrap()]).unwrap();
    assert!(exact.is_in(&values[0]) && rational_bound(values[0].radius) < pow2(-4990));
}

#[test]
fn many_long_points_on_long_coefficients_are_enclosed() {
    // (1 + x + … + x^129)/7 at k/131.
    let f = Polynomial::from_ascending(["1/7"; 130]).unwrap();
    let points: Vec<Number> = (-65..65).map(|k| format!("{k}/131").parse().unwrap()).collect();
    let values = Solver::new().bits(2200).evaluate(&f, &points).unwrap();
    for (k, value) in (-65..65).zip(values.iter()) {
        let z = RBig::from(k) / RBig::from(131);
        let exact = (RBig::ONE - z.pow(130)) / (RBig::ONE - z) / RBig::from(7);
        assert!(Gaussian(exact, RBig::ZERO).is_in(value) && value.radius < Magnitude::pow2(-2200));
    }
}

#[test]
fn a_point_with_cancellation_climbs_alone_and_a_zero_is_exact() {
    let f: Polynomial = "x^3 - 0.3x^2 + 0.03x - 0.001".parse().unwrap();
    let points = ["2", "0.1", "0.1 + 2^-500", "3i"].map(|text| text.parse().unwrap());
    let values = Solver::new().evaluate(&f, &points).unwrap();
    assert!(values.is_complete() && values[1].abs_upper().is_zero());
    assert!(Gaussian(pow2(-1500), RBig::ZERO).is_in(&values[2]));
    assert!(values[0].radius > Magnitude::pow2(-60) && values[0].centre.im == Dyadic::ZERO);
    assert_eq!((values.stages()[0].bits, values.stages()[0].settled), (53, 2));
}

#[test]
fn extreme_values_print_briefly_with_their_digits() {
    for (f, z) in [("1 + x", "1e-90000000"), ("x^1000000", "2")] {
        let values = Solver::new().evaluate(&f.parse().unwrap(), &[z.parse().unwrap()]).unwrap();
        let bits = values[0].centre.abs_upper().log2() - values[0].radius.log2();
        assert!(values.is_complete() && (34.0..200.0).contains(&bits), "{f}");
    }
}

#[test]
fn a_value_that_cannot_get_its_digits_says_why() {
    let reason = |solver: Solver, f: &str, z: &str| {
        solver.evaluate(&f.parse().unwrap(), &[z.parse().unwrap()]).unwrap().shortfall()
    };
    assert_eq!(reason(Solver::new(), "x^2 - 2", "sqrt(2)"), Some(Shortfall::NearZero));
    assert_eq!(
        reason(Solver::new().digits(10), "x^2 - 2", "1+/-0.01"),
        Some(Shortfall::UncertainPoint)
    );
    assert_eq!(
        reason(Solver::new().digits(10), "x - (2+/-0.01)", "1"),
        Some(Shortfall::UncertainCoefficients)
    );
    let fixed = Solver::new().backend(Backend::F64).digits(20);
    assert_eq!(reason(fixed, "x^2 - 2", "0.3"), Some(Shortfall::FixedPrecision));
    assert_eq!(
        reason(Solver::new().digits(100).max_bits(200), "x^2 - 2", "0.3"),
        Some(Shortfall::MaxBits)
    );
    let token = Cancellation::new();
    token.cancel();
    assert_eq!(reason(Solver::new().cancellation(token), "x", "1"), Some(Shortfall::Cancelled));
}
