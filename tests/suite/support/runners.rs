//! Runs a check on many values, or on every backend.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs `property` on `cases` values, the same in every run, and shrinks a failure.
pub fn for_all<S: Strategy>(cases: u32, values: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(2023),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&values, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Makes a module of tests that call `$check::<B>(bits)` for each backend of this build.
macro_rules! on_every_backend {
    ($check:ident) => {
        mod $check {
            use ballroots::ball;

            #[test]
            fn f64() {
                super::$check::<ball::F64Ball>(53);
            }

            #[test]
            fn dd() {
                super::$check::<ball::DdBall>(106);
            }

            #[test]
            fn limbs() {
                super::$check::<ball::LimbBall>(232);
            }

            #[test]
            fn astro() {
                super::$check::<ball::AstroBall>(256);
            }

            #[cfg(inari)]
            #[test]
            fn inari() {
                super::$check::<ball::InariBall>(53);
            }

            #[cfg(feature = "mpfr")]
            #[test]
            fn mpfr() {
                super::$check::<ball::MpfrBall>(256);
            }
        }
    };
}
pub(crate) use on_every_backend;
