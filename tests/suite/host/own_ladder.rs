//! A ladder of the caller's, whose first backend is the caller's own and has a kernel of its own.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ballroots::ball::conformance::{Fault, check_backend};
use ballroots::ball::{AstroBall, BallField, ComplexBall, DdBall, Dyadic, F64Ball, Jet, Magnitude};
use ballroots::kernels::generic;
use ballroots::{Backends, Number, Polynomial, Region, Shortfall, Solver};

static CALLS: AtomicUsize = AtomicUsize::new(0);

/// `F64Ball` with a Horner kernel that counts its calls, and unless `SOUND` drops its radii.
#[derive(Clone, Debug)]
struct Own<const SOUND: bool>(F64Ball);

impl<const SOUND: bool> BallField for Own<SOUND> {
    const NAME: &'static str = "own";
    const FIXED_BITS: Option<u32> = Some(53);

    fn enclose(x: &Dyadic, bits: u32) -> Self {
        Self(F64Ball::enclose(x, bits))
    }
    fn midpoint(&self) -> Dyadic {
        self.0.midpoint()
    }
    fn radius(&self) -> Magnitude {
        self.0.radius()
    }
    fn split(self) -> (Self, Magnitude) {
        (Self(self.0.split().0), self.0.radius())
    }
    fn widen(self, extra: Magnitude) -> Self {
        Self(self.0.widen(extra))
    }
    fn neg(&self) -> Self {
        Self(self.0.neg())
    }
    fn add(&self, other: &Self, bits: u32) -> Self {
        Self(self.0.add(&other.0, bits))
    }
    fn mul(&self, other: &Self, bits: u32) -> Self {
        Self(self.0.mul(&other.0, bits))
    }
    fn div(&self, other: &Self, bits: u32) -> Self {
        Self(self.0.div(&other.0, bits))
    }
    fn sqrt(&self, bits: u32) -> Self {
        Self(self.0.sqrt(bits))
    }
    fn mul_pow2(&self, exponent: i64) -> Self {
        Self(self.0.mul_pow2(exponent))
    }

    fn horner(
        coefficients: &[ComplexBall<Self>],
        points: &[ComplexBall<Self>],
        with_slope: bool,
        bits: u32,
    ) -> Vec<Jet<ComplexBall<Self>>> {
        let mut jets = generic::horner(coefficients, points, with_slope, bits);
        if SOUND {
            CALLS.fetch_add(1, Relaxed);
        } else {
            jets.iter_mut()
                .for_each(|jet| jet.value = ComplexBall::from_point(&jet.value.centre(), bits));
        }
        jets
    }
}

#[test]
fn every_call_climbs_from_the_callers_backend() {
    let f: Polynomial = "x^5 - x - 1".parse().unwrap();
    let solver = Solver::new().ladder(Backends::only::<Own<true>>().then::<AstroBall>());
    let rough = solver.solve(&f).unwrap();
    assert!(rough.is_complete() && rough.backend() == "own");
    assert!(CALLS.load(Relaxed) > 0);

    let sharp = solver.clone().digits(60);
    let reference = Solver::new().digits(80).solve(&f).unwrap();
    for roots in [sharp.solve(&f).unwrap(), sharp.refine(&rough).unwrap()] {
        assert!(roots.is_complete() && roots.backend() == "astro");
        let is_held = |disc| roots.iter().any(|root| !root.disc().surely_misses(disc));
        assert!(reference.iter().all(|root| is_held(root.disc())));
    }

    let near_zero: [Number; 1] = ["1.1673039782614186842560458998548".parse().unwrap()];
    let values = solver.evaluate(&f, &near_zero).unwrap();
    assert!(values.is_complete() && values.backend() == "astro");

    // The circle passes 10^-30 inside a root, and 53 bits cannot see that.
    let close: Polynomial = "(x - 1)(x - 3)(x - 1/2) + 1e-30".parse().unwrap();
    let count = solver.count(&close, &"unit".parse::<Region>().unwrap()).unwrap();
    assert_eq!((count.inside, count.outside), (1, 2));
}

#[test]
fn a_ladder_of_fixed_widths_ends_at_its_top() {
    let ladder = Backends::only::<Own<true>>().then::<DdBall>();
    let roots = Solver::new().digits(60).ladder(ladder).solve(&"x^3 - 2".parse().unwrap()).unwrap();
    assert_eq!((roots.shortfall(), roots.backend()), (Some(Shortfall::FixedPrecision), "dd"));
}

#[test]
fn conformance_catches_a_kernel_that_drops_its_radius() {
    check_backend::<Own<true>>(53).unwrap();
    let violation = check_backend::<Own<false>>(53).unwrap_err();
    assert_eq!((violation.operation, violation.fault), ("horner", Fault::Unsound));
}
