//! What a program that embeds the library relies on.

use ballroots::arith::{ArithmeticError, BallPolynomial, Target};
use ballroots::ball::conformance::Violation;
use ballroots::ball::{AstroBall, ComplexBall, Disc, Dyadic, Magnitude, NotRepresentable, Point};
use ballroots::factor::{FactorError, Factorization, Factorizer};
use ballroots::formats::{Batch, Reader};
use ballroots::{
    Approximation, Cancellation, Coefficient, Count, Error, Limit, Number, Polynomial, Radii,
    Region, Roots, Solver, Values,
};
use rayon::prelude::*;

const _: () = {
    const fn shared<T: Send + Sync + std::fmt::Debug + 'static>() {}
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}
    shared::<(Polynomial, Number, Region, Solver, Factorizer, Reader, Target, Cancellation)>();
    shared::<(Roots, Values, Count, Radii, Factorization, Approximation, Batch<'static>)>();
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
