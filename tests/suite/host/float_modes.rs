//! A host process may change the rounding mode, or flush subnormal numbers. Nothing false follows.

use ballroots::arith::{ArithmeticError, BallPolynomial, Target};
use ballroots::ball::{ComplexBall, DdBall, F64Ball, Point};
use ballroots::factor::{FactorError, Factorizer, IsolatedDisc, split_recursively};
use ballroots::formats::{Family, OutputFormat, Reader};
use ballroots::{Approximation, Error, Number, Polynomial, Region, Side, Solver};
use test_host::{FLOAT_MODES, set_float_mode};

/// Runs `check` in each mode, on a thread that ends with it.
fn in_each_mode(check: impl Fn() + Sync) {
    for &(name, bits) in FLOAT_MODES {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().name(name.into());
            let run = || {
                set_float_mode(bits);
                check();
            };
            thread.spawn_scoped(scope, run).unwrap();
        });
    }
}

#[test]
fn every_call_is_refused() {
    let f: Polynomial = "(x + 1)^2 - 3".parse().unwrap();
    let (solver, unit) = (Solver::new(), "unit".parse::<Region>().unwrap());
    let (roots, points) = (f.roots().unwrap(), ["1e-60".parse().unwrap()]);
    assert!(ballroots::floats_are_standard());
    in_each_mode(|| {
        assert!(!ballroots::floats_are_standard());
        let errors = [
            solver.solve(&f).err(),
            solver.count(&f, &unit).err(),
            solver.evaluate(&f, &points).err(),
            solver.radii(&f).err(),
            solver.refine(&roots).err(),
            solver.point_estimate(&f, &Point::ZERO).err(),
            Approximation::new(&f, 30).err(),
            BallPolynomial::<F64Ball>::enclose(&f, 53).err(),
            Polynomial::from_ascending([1, 2]).err(),
            Number::try_from(f64::from_bits(1)).err(),
            "sqrt(2)".parse::<Number>().err(),
            Reader::new().read(b"1 2 1").err(),
        ];
        for (index, error) in errors.iter().enumerate() {
            assert_eq!(
                error.as_ref().map(Error::without_place),
                Some(&Error::FloatMode),
                "{index}"
            );
        }
        let factors = Factorizer::default().factor(&f);
        assert!(matches!(factors, Err(FactorError::Input(Error::FloatMode))));
        let product = Target::absolute(9).mul::<DdBall>(&f, &f);
        assert_eq!(product.unwrap_err(), ArithmeticError::Input(Error::FloatMode));
    });
}

#[test]
fn what_cannot_fail_proves_nothing() {
    let f: Polynomial = "x^2 + 2x - 2".parse().unwrap();
    let (balls, z) = (BallPolynomial::<DdBall>::enclose(&f, 106).unwrap(), ComplexBall::one());
    let (approximation, unit) = (Approximation::new(&f, 80).unwrap(), "unit".parse::<Region>());
    let (unit, root) = (unit.unwrap(), f.roots().unwrap()[1].disc().clone());
    let around = ComplexBall::<F64Ball>::zero().widen(ballroots::ball::Magnitude::ONE).to_disc();
    in_each_mode(|| {
        let radii = [
            approximation.value(&Number::ONE).radius,
            balls.add(&balls, 106).radius(),
            balls.mul(&balls, 106).radius(),
            balls.derivative(106).radius(),
            balls.taylor_shift(&z, 106).radius(),
            balls.evaluate(&z, 106).radius(),
            balls.evaluate_many(std::slice::from_ref(&z), 106)[0].radius(),
            BallPolynomial::from_roots(&[z.clone(), z.clone()], 106).radius(),
        ];
        assert_eq!(radii.iter().position(|radius| radius.is_finite()), None);
        assert!(balls.div_rem(&balls, 106).is_err() && split_recursively(&balls, 106).is_none());
        assert!(IsolatedDisc::prove(&balls, &around, 106).is_none());
        assert_eq!(unit.side(&root), Side::Unknown);
    });
}

#[test]
fn an_answer_prints_the_same() {
    let roots = Solver::new().digits(25).solve(&"x^7 - 1e-400 x - 3e90".parse().unwrap()).unwrap();
    let printed = || {
        let mut text = Vec::new();
        roots.write(OutputFormat::Text, &mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    let standard = printed();
    in_each_mode(|| assert_eq!(printed(), standard));
}

#[test]
fn a_callback_that_changes_the_mode_voids_the_call() {
    for &(_, bits) in FLOAT_MODES {
        let solver = Solver::new().progress(move |_| set_float_mode(bits));
        let solve = move || solver.digits(40).solve(&"x^3 - 2".parse().unwrap()).err();
        assert_eq!(std::thread::spawn(solve).join().unwrap(), Some(Error::FloatMode));
    }
}

#[test]
fn workers_in_another_mode_take_no_part() {
    let text = Family::Hyperbolic.pol_text(5000, 1).unwrap();
    let f = Reader::new().read(text.as_bytes()).unwrap().value;
    let discs = || -> Vec<_> {
        Solver::new().digits(20).solve(&f).unwrap().iter().map(|root| root.disc().clone()).collect()
    };
    let standard = discs();
    for &(_, bits) in FLOAT_MODES.iter().take(2) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3);
        let pool = pool.start_handler(move |_| set_float_mode(bits)).build().unwrap();
        let found = pool.install(|| {
            set_float_mode(0);
            discs()
        });
        assert!(found == standard);
    }
}
