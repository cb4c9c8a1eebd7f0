//! Logarithms, powers and circular functions of constants.

use ballroots::ball::{AstroBall, Disc};
use ballroots::{Number, Polynomial};
use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::answers::{decimal, pow10};
use crate::support::rationals::{Gaussian, rational_bound};

fn disc(text: &str, bits: u32) -> Disc {
    text.parse::<Number>().unwrap().enclose::<AstroBall>(bits).to_disc()
}

/// The references are FLINT's, to 50 digits.
#[test]
fn values_agree_with_an_independent_library() {
    for (text, re, im) in [
        ("log(2)", "0.69314718055994530941723212145817656807550013436026", "0"),
        ("log(1e-70000)", "-161180.95650958319788125940182790549453207710420401", "0"),
        ("log(1 + 1e-30)", "9.9999999999999999999999999999950000000000000000000e-31", "0"),
        ("sin(1)", "0.84147098480789650665250232163029899962256306079837", "0"),
        ("cos(1e6)", "0.93675212753314478693853253507491877570809780421237", "0"),
        ("cos(1e9)", "0.83788718136390233438977564355157235605957694808812", "0"),
        ("sin(1e-25)", "1.0000000000000000000000000000000000000000000000000e-25", "0"),
        ("cos(pi/7)", "0.90096886790241912623610231950744505116591916213186", "0"),
        ("tan(2)", "-2.1850398632615189916433061023136825434320177462277", "0"),
        ("tanh(1/3)", "0.32151273753163434471940622242520646600529200250208", "0"),
        ("2^(1/3)", "1.2599210498948731647672106072782283505702514647015", "0"),
        ("pi^-2.7", "0.045466899931611583068675093854649223083203918976466", "0"),
        ("log10(3)", "0.47712125471966243729502790325511530920012886419070", "0"),
        (
            "log(-3-4i)",
            "1.6094379124341003746007593332261876395256013542685",
            "-2.2142974355881810060341309203570740801400952908029",
        ),
        (
            "log(pi+2i)",
            "1.3148498560043085680145253285495540509678344626030",
            "0.56691150494100940508289774672261915380648023909268",
        ),
        (
            "sin(1+2i)",
            "3.1657785132161681467407346171919055383791107678915",
            "1.9596010414216058970703520499893582784363201601846",
        ),
        (
            "(-5)^(3/4)",
            "-2.3643540225079395332542402997180375514254920065294",
            "2.3643540225079395332542402997180375514254920065294",
        ),
    ] {
        let (found, expected) = (disc(text, 200), Gaussian(decimal(re), decimal(im)));
        let error =
            (&Gaussian::of(&found.centre) - &expected).norm() + rational_bound(found.radius).sqr();
        assert!(error <= expected.norm() * pow10(-96), "{text}: {found}");
    }
}

#[test]
fn special_values_are_exact() {
    for (text, value) in [
        ("cos(pi/3)", "0.5"),
        ("sin(-7pi/6)", "0.5"),
        ("cos(2pi/3 + 100pi)", "-0.5"),
        ("sin(pi) + cos(pi/2) + log(1) + sin(0) + 0^(1/3)", "0"),
        ("sin(3pi/2)", "-1"),
        ("0.008^(-2/3)", "25"),
        ("(16/81)^0.75", "8/27"),
        ("(-4)^(3/2)", "-8i"),
    ] {
        // Only exact numbers cancel to nothing.
        let difference = format!("({text} - ({value}))x + 1").parse::<Polynomial>();
        assert_eq!(difference.map(|f| f.degree()), Ok(0), "{text}");
    }
}

#[test]
fn the_logarithm_of_a_ball_holds_that_of_each_point() {
    let ball = disc("log(2+/-1.2)", 64);
    assert!(["log(0.8)", "log(3.2)"].iter().all(|end| ball.surely_contains(&disc(end, 64))));
    assert!("log(-1 + (0+/-0.1)i)".parse::<Number>().is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn identities_hold_the_exact_value(top in 1..9999i32, bottom in 1..999i32, im in -9..9i32, q in 2..9u32, bits in 10..400u32) {
        let z = Gaussian(RBig::from(top) / RBig::from(bottom), im.into());
        let (text, one) = (format!("({top}/{bottom} + {im}i)"), Gaussian(RBig::ONE, RBig::ZERO));
        for (identity, value) in [
            (format!("exp(log({text}))"), &z),
            (format!("-exp(log(-{text}))"), &z),
            (format!("({text}^(1/{q}))^{q}"), &z),
            (format!("sin({text})^2 + cos({text})^2"), &one),
            (format!("sin({text}) / (2 sin({text}/2) cos({text}/2))"), &one),
        ] {
            let found = disc(&identity, bits);
            prop_assert!(value.is_in(&found), "{identity}");
            prop_assert!(rational_bound(found.radius).sqr() < value.norm() * pow10(-4), "{identity}");
        }
    }
}

#[test]
fn what_is_out_of_reach_or_has_two_readings_is_refused_with_its_cause() {
    for (text, cause) in [
        ("cos(-2^63*pi/6)", "below 10^12"),
        ("sin(1e22)", "below 10^12"),
        ("(-8)^(1/257)", "the real or the principal"),
        ("(-8)^0.0016", "the real or the principal"),
    ] {
        let error = text.parse::<Number>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
