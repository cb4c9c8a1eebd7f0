//! What a program that embeds the library relies on.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

use ballroots::arith::{ArithmeticError, BallPolynomial, Target};
use ballroots::ball::conformance::Violation;
use ballroots::ball::{
    AstroBall, ComplexBall, Disc, Dyadic, Jet, Magnitude, NotRepresentable, Point,
};
use ballroots::factor::{FactorError, Factorization, Factorizer};
use ballroots::formats::{BatchStream, Reader};
use ballroots::{
    Approximation, Backend, Cancellation, Coefficient, Count, DynBlackBox, Error, Limit, Method,
    Number, Polynomial, Radii, Region, Roots, Shortfall, Solver, StageKind, Threads, Values,
};
use rayon::prelude::*;

const _: () = {
    const fn shared<T: Send + Sync + std::fmt::Debug + 'static>() {}
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}
    shared::<(Polynomial, Number, Region, Solver, Factorizer, Reader, Target, Cancellation, Threads)>(
    );
    shared::<(Roots, Values, Count, Radii, Factorization, Approximation, BatchStream)>();
    shared::<(ComplexBall<AstroBall>, BallPolynomial<AstroBall>, Disc)>();
    error::<Error>();
    error::<ArithmeticError>();
    error::<FactorError>();
    error::<NotRepresentable>();
    error::<Violation>();
};

#[test]
fn exact_binary_numbers_are_coefficients_and_points() {
    let centre = Point { re: Dyadic::from(3).mul_pow2(-2000), im: Dyadic::from(-5).mul_pow2(70) };
    let minus = Point { re: -&centre.re, im: -&centre.im };
    let f = Polynomial::from_ascending([minus, Dyadic::ONE.into()]).unwrap();
    let values = Solver::new().evaluate(&f, &[centre.to_number().unwrap()]).unwrap();
    assert!(values.into_iter().all(|value| value.abs_upper().is_zero()));
    let endless = Dyadic::ONE.mul_pow2(-1 << 40).to_number();
    assert_eq!(endless.unwrap_err(), Error::Limit(Limit::Digits));
}

#[test]
fn a_disc_is_shown_with_its_radius() {
    let centre = Point { re: Dyadic::from(3).mul_pow2(-1), im: Dyadic::from(-2) };
    let shown = |radius| Disc { centre: centre.clone(), radius }.to_string();
    assert_eq!(shown(Magnitude::ZERO), "1.5 - 2.0i");
    assert_eq!(shown(Magnitude::pow2(-5)), "1.500 - 2.000i +/- 3.3e-2");
    assert_eq!(shown(Magnitude::INFINITY), "0 +/- inf");
}

#[test]
fn a_precision_never_cuts_a_number_short() {
    let root = "x - 12345.5".parse::<Polynomial>().unwrap().roots().unwrap()[0].clone();
    assert_eq!(format!("{root:.3}"), root.to_string());
    assert_eq!(format!("{:.3}", root.disc()), root.disc().to_string());
}

/// The parts of an approximation are built on the pool, by whichever thread needs them first.
#[test]
fn the_workers_of_a_pool_can_share_an_approximation() {
    let f = Polynomial::from_ascending(vec![1; 40_000]).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
    for _ in 0..3 {
        let (approximation, half) = (Approximation::new(&f, 20).unwrap(), "0.5".parse().unwrap());
        let slope = |_| approximation.jet(&half).slope.centre.re.to_f64();
        assert!(pool.install(|| {
            (0..64).into_par_iter().map(slope).all(|slope| (slope - 4.0).abs() < 1e-5)
        }));
    }
}

#[cfg(feature = "serde")]
mod with_serde {
    use ballroots::formats::OutputFormat::Json;
    use ballroots::{Backend, Method};
    use serde_json::{Value, from_value, json, to_value};

    use super::*;

    macro_rules! assert_same_json {
        ($answer:expr) => {{
            let (answer, mut text) = ($answer.unwrap(), Vec::new());
            answer.write(Json, &mut text).unwrap();
            assert_eq!(to_value(&answer).unwrap(), serde_json::from_slice::<Value>(&text).unwrap());
        }};
    }

    #[test]
    fn answers_have_the_shape_of_their_json() {
        let f: Polynomial = "(x^3 - 2)(x - 1/3)^2".parse().unwrap();
        for solver in [Solver::new(), Solver::new().backend(Backend::F64).digits(30)] {
            assert_same_json!(solver.solve(&f));
            assert_same_json!(solver.radii(&f));
            assert_same_json!(solver.count(&f, &"unit".parse().unwrap()));
            assert_same_json!(solver.evaluate(&f, &["pi".parse().unwrap(), Number::I]));
            let factorizer = Factorizer::new(solver);
            assert_same_json!(factorizer.factor(&f));
            assert_same_json!(factorizer.partial_fractions("x^6".parse().unwrap()).factor(&f));
        }
    }

    /// These texts are a stored format, and must open in every release.
    #[test]
    fn stored_values_open_exactly() {
        let stored = json!({"centre": {"re": "-3*2^-4000", "im": "0*2^0"}, "radius": "5*2^-9000"});
        let disc: Disc = from_value(stored.clone()).unwrap();
        assert_eq!(disc.centre, Dyadic::from(-3).mul_pow2(-4000).into());
        assert_eq!(disc.radius, Magnitude::from_f64(5.0).mul_pow2(-9000));
        assert_eq!(to_value(&disc).unwrap(), stored);
        assert_eq!(from_value::<Magnitude>(json!("inf")).unwrap(), Magnitude::INFINITY);

        let stored = json!([[0, "-1e-400/3"], [2, "2 + (-5/7)*i"], [100000, "1"]]);
        let f: Polynomial = from_value(stored.clone()).unwrap();
        assert_eq!((f.degree(), to_value(&f).unwrap()), (100_000, stored));
        let options: (Backend, Method, Region) =
            from_value(json!(["dd", "sectors", "unit"])).unwrap();
        assert_eq!((options.0, options.1), (Backend::Dd, Method::Sectors));
    }

    #[test]
    fn what_would_lose_digits_is_refused() {
        assert!(to_value("x - pi".parse::<Polynomial>().unwrap()).is_err());
        assert!(to_value("1+/-0.1".parse::<Number>().unwrap()).is_err());
        for text in ["-1*2^0", "18014398509481985*2^0", "1*2^9223372036854775807", "0.1", ""] {
            assert!(from_value::<Magnitude>(json!(text)).is_err(), "{text}");
        }
    }
}

/// zⁿ − 2, which notes the threads that evaluate it.
struct Binomial(usize, Arc<Mutex<HashSet<ThreadId>>>);

impl DynBlackBox for Binomial {
    fn degree(&self) -> usize {
        self.0
    }

    fn jet(&self, z: &Disc, bits: u32) -> Jet<Disc> {
        self.1.lock().unwrap().insert(thread::current().id());
        let z = ComplexBall::<AstroBall>::from_disc(z, bits);
        let power = z.pow(self.0 as u64 - 1, bits);
        Jet {
            value: power.mul(&z, bits).sub(&ComplexBall::from_f64(2.0), bits).to_disc(),
            slope: power.mul(&ComplexBall::from_f64(self.0 as f64), bits).to_disc(),
        }
    }
}

#[test]
fn a_trait_object_is_solved_on_the_chosen_threads_alone() {
    let global: HashSet<_> = rayon::broadcast(|_| thread::current().id()).into_iter().collect();
    for count in [1, 3] {
        let seen = Arc::<Mutex<HashSet<_>>>::default();
        let f = Polynomial::from_dyn_black_box(Box::new(Binomial(100, seen.clone()))).unwrap();
        let answers = Threads::new(count).run(|| Solver::new().solve_each(&[f.clone(), f]));
        let all = answers[1].as_ref().unwrap().to_doubles();
        assert_eq!(all.centres.len(), 100);
        assert!(all.centres.iter().all(|z| (z.norm() - 2f64.powf(0.01)).abs() < 1e-9));
        let mut seen = seen.lock().unwrap().clone();
        seen.remove(&thread::current().id());
        assert!(seen.is_disjoint(&global) && seen.len() <= count);
        assert_eq!(seen.is_empty(), count == 1);
    }
}

#[test]
fn the_calling_thread_polls_while_it_works_and_while_it_waits() {
    let endless: Polynomial = "x^50 - x - 1".parse().unwrap();
    for count in [1, 2] {
        let (token, caller) = (Cancellation::new(), thread::current().id());
        let solver = Solver::new().digits(5_000_000).cancellation(token.clone());
        let poll = move || {
            assert_eq!(thread::current().id(), caller);
            assert!("x^40 - 2".parse::<Polynomial>().unwrap().roots().unwrap().is_complete());
            token.cancel();
        };
        let both = [endless.clone(), endless.clone()];
        for answer in Threads::new(count).run_polling(poll, || solver.solve_each(&both)) {
            assert_eq!(answer.unwrap().shortfall(), Some(Shortfall::Cancelled));
        }
    }
}

#[test]
fn progress_stops_its_own_call_and_no_other() {
    let (token, stops) = (Cancellation::new(), Arc::new(AtomicBool::new(true)));
    let flag = stops.clone();
    let solver = Solver::new().digits(40).cancellation(token.clone()).progress_until(move |_| {
        if flag.swap(false, Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let f: Polynomial = "x^400 - x - 1".parse().unwrap();
    assert_eq!(solver.solve(&f).unwrap().shortfall(), Some(Shortfall::Cancelled));
    assert!(solver.solve(&f).unwrap().is_complete());

    stops.store(true, Relaxed);
    let factors = Factorizer::new(solver.clone()).factor(&f).unwrap();
    assert_eq!(factors.shortfall(), Some(Shortfall::Cancelled));

    token.cancel();
    assert_eq!(solver.solve(&f).unwrap().shortfall(), Some(Shortfall::Cancelled));
}

#[test]
fn doubles_say_when_a_root_is_out_of_their_range() {
    let doubles = |text: &str| text.parse::<Polynomial>().unwrap().roots().unwrap().to_doubles();
    assert!(doubles("x (x - 1e-200)^2").is_in_range);
    assert!(!doubles("x - 1e-400").is_in_range && doubles("x - 1e-400").radii[0] > 0.0);
    assert!(!doubles("x - 1e400").is_in_range && doubles("x - 1e400").radii[0].is_infinite());
}

#[test]
fn stages_have_types() {
    let solver = Solver::new().backend(Backend::Dd).method(Method::Aberth);
    let roots = solver.solve(&"x^5 - x - 1".parse().unwrap()).unwrap();
    let search = roots.stages().iter().find(|s| s.kind() == StageKind::Search(Method::Aberth));
    assert_eq!(search.unwrap().built_in_backend(), Some(Backend::Dd));
}
