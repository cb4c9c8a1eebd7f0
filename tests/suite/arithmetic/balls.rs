//! The backends under the conformance suite, and the numbers they exchange against rationals.

use ballroots::ball::conformance::{Fault, check_backend, check_operands};
use ballroots::ball::{
    AstroBall, BallField, ComplexBall, Disc, Dyadic, F64Ball, Magnitude, NotRepresentable, Point,
};
use dashu_base::Abs;
use dashu_ratio::RBig;
use num_complex::{Complex, Complex64};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::rationals::{Gaussian, pow2, rational, rational_bound};
use crate::support::runners::{for_all, on_every_backend};

/// Mostly near 1, and else near the ends of `f64` and of the blocks of a magnitude.
fn exponents() -> impl Strategy<Value = i64> + Clone {
    let edge = prop::sample::select(vec![-1074i64, -1022, -768, -512, -256, 256, 512, 768, 1024]);
    prop_oneof![4 => -70i64..70, 2 => (edge, -60i64..60).prop_map(|(e, d)| e + d), 1 => -3000i64..3000]
}

/// Long runs of zeros and ones provoke carries and ties.
fn dyadics(exponents: impl Strategy<Value = i64>) -> impl Strategy<Value = Dyadic> {
    let byte = prop_oneof![Just(0u8), Just(255), any::<u8>()];
    let bytes = prop_oneof![vec(byte.clone(), 0..8), vec(byte, 0..50)];
    (any::<bool>(), bytes, exponents).prop_map(|(negative, bytes, top)| {
        Dyadic::from_parts(negative, &bytes, top - 8 * bytes.len() as i64)
    })
}

fn magnitudes() -> impl Strategy<Value = Magnitude> {
    let mantissa = prop_oneof![Just(0.0), Just(1.0), Just(2f64.next_down()), 1.0..2.0, 1.0..2.0];
    (mantissa, exponents()).prop_map(|(m, e)| Magnitude::from_f64(m).mul_pow2(e))
}

fn discs(exponents: impl Strategy<Value = i64> + Clone) -> impl Strategy<Value = Disc> {
    let width = prop_oneof![Just(0.0), 1.0..2.0];
    (dyadics(exponents.clone()), dyadics(exponents), width, -130i64..4).prop_map(
        |(re, im, width, shift)| {
            let radius = re.abs_upper().mul_up(Magnitude::from_f64(width)).mul_pow2(shift);
            Disc { centre: Point { re, im }, radius }
        },
    )
}

/// Independent discs, or two whose centres agree in all but their last bytes.
fn disc_pairs() -> impl Strategy<Value = (Disc, Disc)> {
    let exponents = prop_oneof![9 => exponents(), 1 => -(1i64 << 33)..1 << 33];
    (discs(exponents.clone()), discs(exponents), prop::option::weighted(0.3, 0usize..20)).prop_map(
        |(x, mut y, dropped)| {
            if let Some(dropped) = dropped {
                let (negative, bytes, exponent) = x.centre.re.to_parts();
                let kept = bytes.get(dropped..).unwrap_or_default();
                y.centre.re = Dyadic::from_parts(negative, kept, exponent + 8 * dropped as i64);
                y.radius = x.radius;
            }
            (x, y)
        },
    )
}

fn conforms<B: BallField>(bits: u32) {
    check_backend::<B>(bits).unwrap_or_else(|violation| panic!("{violation}"));
    for_all(600, (disc_pairs(), 0u32..400), |((x, y), bits)| {
        check_operands::<B>(&x, &y, bits).unwrap_or_else(|violation| panic!("{violation}"));
    });
}
on_every_backend!(conforms);

/// `F64Ball` with one flaw, chosen by `FLAW`.
#[derive(Clone, Debug)]
struct Flawed<const FLAW: u8>(F64Ball);

const FORGETS_ROUNDING: u8 = 0;
const FORGETS_UNDERFLOW: u8 = 1;
const GIVES_UP: u8 = 2;
const PANICS: u8 = 3;

impl<const FLAW: u8> BallField for Flawed<FLAW> {
    const NAME: &'static str = "flawed";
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
        (Self(self.0.split().0), self.radius())
    }
    fn widen(self, extra: Magnitude) -> Self {
        Self(self.0.widen(extra))
    }
    fn neg(&self) -> Self {
        Self(self.0.neg())
    }
    fn add(&self, other: &Self, bits: u32) -> Self {
        let sum = self.0.add(&other.0, bits);
        let forget = FLAW == FORGETS_ROUNDING && sum.radius().is_finite();
        Self(if forget { sum.split().0.widen(self.radius().add_up(other.radius())) } else { sum })
    }
    fn mul(&self, other: &Self, bits: u32) -> Self {
        let product = self.0.mul(&other.0, bits);
        let forget = FLAW == FORGETS_UNDERFLOW && product.abs_upper() < Magnitude::pow2(-1021);
        Self(if forget { product.split().0 } else { product })
    }
    fn div(&self, other: &Self, bits: u32) -> Self {
        let extra = if FLAW == GIVES_UP { Magnitude::INFINITY } else { Magnitude::ZERO };
        Self(self.0.div(&other.0, bits).widen(extra))
    }
    fn sqrt(&self, bits: u32) -> Self {
        assert!(FLAW != PANICS || self.to_f64() >= 0.0);
        Self(self.0.sqrt(bits))
    }
    fn mul_pow2(&self, exponent: i64) -> Self {
        Self(self.0.mul_pow2(exponent))
    }
}

#[test]
fn the_suite_catches_flawed_backends() {
    fn fault<const FLAW: u8>() -> Fault {
        check_backend::<Flawed<FLAW>>(53).unwrap_err().fault
    }
    assert_eq!(fault::<FORGETS_ROUNDING>(), Fault::Unsound);
    assert_eq!(fault::<FORGETS_UNDERFLOW>(), Fault::Unsound);
    assert_eq!(fault::<GIVES_UP>(), Fault::TooWide);
    assert_eq!(fault::<PANICS>(), Fault::Panic);
}

/// lower ≤ exact ≤ upper, and both agree with it to 48 bits.
#[track_caller]
fn assert_brackets(lower: RBig, exact: &RBig, upper: RBig) {
    assert!(&lower <= exact && exact <= &upper);
    assert!(upper - lower <= exact * pow2(-48));
}

#[test]
fn magnitudes_round_in_the_direction_they_name() {
    for_all(1500, (magnitudes(), magnitudes(), exponents()), |(x, y, shift)| {
        let bound = rational_bound;
        let (a, b) = (bound(x), bound(y));
        assert_brackets(bound(x.add_down(y)), &(&a + &b), bound(x.add_up(y)));
        assert_brackets(bound(x.mul_down(y)), &(&a * &b), bound(x.mul_up(y)));
        assert_brackets(bound(x.sqrt_down()).sqr(), &a, bound(x.sqrt_up()).sqr());
        let difference = (&a - &b).max(RBig::ZERO);
        assert_brackets(bound(x.sub_down(y)), &difference, difference.clone());
        if y.is_zero() {
            assert!(!x.div_up(y).is_finite());
        } else {
            assert_brackets(bound(x.div_down(y)), &(&a / &b), bound(x.div_up(y)));
        }
        assert_eq!(bound(x.mul_pow2(shift)), &a * pow2(shift));
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert!(RBig::try_from(x.to_f64_down()).unwrap() <= a);
        assert!(RBig::try_from(x.to_f64_up()).ok().is_none_or(|upper| a <= upper));
    });
}

#[test]
fn bounds_stay_on_their_side_past_the_range_of_magnitudes() {
    let [huge, tiny] = [1 << 61, -(1 << 61)].map(|exponent| Dyadic::ONE.mul_pow2(exponent));
    assert!(huge.abs_lower().is_finite() && !huge.abs_upper().is_finite());
    assert!(tiny.abs_lower().is_zero() && !tiny.abs_upper().is_zero());
}

#[test]
fn dyadics_agree_with_rationals() {
    for_all(1500, (dyadics(exponents()), dyadics(exponents())), |(x, y)| {
        let (a, b) = (rational(&x), rational(&y));
        assert_eq!((x.cmp(&y), x == y), (a.cmp(&b), a == b));
        assert_eq!(rational(&-&x), -&a);
        let size = a.clone().abs();
        assert_brackets(rational_bound(x.abs_lower()), &size, rational_bound(x.abs_upper()));
        let (nearest, float) = (a.to_f64().value(), x.to_f64());
        assert!((nearest.next_down()..=nearest.next_up()).contains(&float));
        let exact = Dyadic::from_f64(float).map(|x| rational(&x));
        assert_eq!(exact, RBig::try_from(float).ok());
    });
}

#[test]
fn discs_claim_only_what_holds() {
    for_all(600, (discs(exponents()), discs(-3i64..3), magnitudes()), |(x, mut y, radius)| {
        y.radius = radius;
        let (centre, square) = (Gaussian::of(&x.centre), |m| rational_bound(m).sqr());
        assert_brackets(square(x.centre.abs_lower()), &centre.norm(), square(x.centre.abs_upper()));
        let (r, s) = (rational_bound(x.radius), rational_bound(y.radius));
        assert!((rational_bound(x.abs_upper()) - &r).sqr() >= centre.norm());
        assert!(
            x.abs_lower().is_zero() || (rational_bound(x.abs_lower()) + &r).sqr() <= centre.norm()
        );

        let gap = (&centre - &Gaussian::of(&y.centre)).norm();
        let inside = |s: RBig| r <= s && gap <= (s - &r).sqr();
        let apart = |margin: RBig| gap > ((&r + &s) * margin).sqr();
        let (more, less) = (RBig::ONE + pow2(-40), RBig::ONE - pow2(-40));
        assert!(if y.surely_contains(&x) { inside(s.clone()) } else { !inside(&s * less) });
        assert!(if y.surely_misses(&x) { apart(RBig::ONE) } else { !apart(more) });
    });
}

#[test]
fn big_floats_convert_exactly() {
    for_all(300, dyadics(exponents()), |x| {
        let astro = astro_float::BigFloat::try_from(&x).unwrap();
        assert_eq!(Dyadic::try_from(&astro).as_ref(), Ok(&x));
        #[cfg(feature = "mpfr")]
        assert_eq!(Dyadic::try_from(&rug::Float::try_from(&x).unwrap()).as_ref(), Ok(&x));
    });
    let three_eighths = Dyadic::from(-3).mul_pow2(-3);
    assert_eq!(Dyadic::try_from(&astro_float::BigFloat::from(-0.375)).as_ref(), Ok(&three_eighths));
    #[cfg(feature = "mpfr")]
    assert_eq!(rug::Float::try_from(&three_eighths).unwrap(), -0.375);
    assert_eq!(Dyadic::try_from(&astro_float::NAN), Err(NotRepresentable::NotFinite));
    let huge = astro_float::BigFloat::try_from(&Dyadic::ONE.mul_pow2(1 << 40));
    assert_eq!(huge.err(), Some(NotRepresentable::OutOfRange));
}

#[test]
fn rectangles_and_discs_enclose_each_other() {
    let z = Complex64::new(1e300, -0.5);
    assert_eq!(ComplexBall::<AstroBall>::from(z).centre(), Point::try_from(z).unwrap());
    assert!(Point::try_from(Complex64::new(0.0, f64::NAN)).is_err());
    for_all(200, discs(exponents()), |disc| {
        let rim = &Gaussian::of(&disc.centre) + &Gaussian(RBig::ZERO, rational_bound(disc.radius));
        let rectangle = Complex::from(&ComplexBall::<F64Ball>::from_disc(&disc, 53));
        assert!(rim.is_in(&ComplexBall::<F64Ball>::from(rectangle).to_disc()));
        #[cfg(inari)]
        assert!(rim.is_in(&Complex::<inari::Interval>::from(&disc).into()));
    });
}
