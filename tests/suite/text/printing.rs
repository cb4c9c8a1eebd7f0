//! Text claims its digits: the exact value is within one unit of the last, or within the radius shown.

use ballroots::factor::Factorizer;
use ballroots::formats::OutputFormat::Text;
use ballroots::{Number, Polynomial, Solver};
use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::answers::{decimal, is_true_of, number, polynomial, pow10};
use crate::support::rationals::Gaussian;

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut out = Vec::new();
    write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn part() -> impl Strategy<Value = RBig> {
    let sized = (-9999..9999, 1..8, -30..45i64);
    prop_oneof![
        1 => Just(RBig::ZERO),
        6 => sized.prop_map(|(top, bottom, size)| RBig::from(top) / RBig::from(bottom) * pow10(size)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn every_printer_agrees_with_the_exact_value(re in part(), im in part(), bits in 1..120u32) {
        let (z, one) = (Gaussian(re, im), Gaussian(RBig::ONE, RBig::ZERO));
        prop_assume!(z != Gaussian::default());
        let (f, solver) = (polynomial(&[-&z, one]), Solver::new().bits(bits));

        let roots = solver.solve(&f).unwrap();
        let values = solver.evaluate(&"x".parse().unwrap(), &[number(&z)]).unwrap();
        let shown_disc = values[0].to_string().replace(" +/- ", "  (radius ");
        for line in [
            written(|out| roots.write(Text, out)),
            written(|out| values.write(Text, out)),
            roots[0].to_string(),
            shown_disc,
        ] {
            prop_assert!(is_true_of(line.trim_end(), &z), "{line}");
        }

        let radii = written(|out| solver.radii(&f).unwrap().write(Text, out));
        let (lower, upper) = radii.trim_matches(['[', ']', '\n']).split_once(", ").unwrap();
        prop_assert!(decimal(lower).sqr() <= z.norm() && z.norm() <= decimal(upper).sqr(), "{radii}");

        let product = written(|out| Factorizer::new(solver).factor(&f).unwrap().write(Text, out));
        let (_, constant) = product.trim_end().strip_suffix(')').unwrap().split_once("(x ").unwrap();
        let (sign, size) = constant.split_at(2);
        let (size, value) = (size.trim_matches(['(', ')']), if sign == "- " { z.clone() } else { -&z });
        prop_assert!(is_true_of(&size.replace("+/-", "  (radius "), &value), "{product}");
    }

    #[test]
    fn the_text_of_a_wide_root_holds_the_whole_ball(centre in part(), share in 2..300, bits in 1..8u32) {
        prop_assume!(centre != RBig::ZERO);
        let radius = &centre / RBig::from(share * centre.numerator().signum());
        let f: Polynomial = format!("x - (({centre}) +/- ({radius}))").parse().unwrap();
        let roots = Solver::new().bits(bits).solve(&f).unwrap();
        for line in [written(|out| roots.write(Text, out)), roots[0].to_string()] {
            for end in [&centre - &radius, &centre + &radius] {
                prop_assert!(is_true_of(line.trim_end(), &Gaussian(end, RBig::ZERO)), "{line}");
            }
        }
    }
}

#[test]
fn a_zero_above_the_units_shows_its_place() {
    let roots = "(x-5000)^2+1e40".parse::<Polynomial>().unwrap().roots().unwrap();
    let text = roots[1].to_string();
    assert!(!text.starts_with("0 "), "{text}");
    assert!(is_true_of(&text, &Gaussian(5000.into(), pow10(20))), "{text}");

    let roots = Solver::new().bits(1).solve(&"x-(400+/-50)".parse().unwrap()).unwrap();
    assert!(roots[0].to_string().starts_with("400  (radius 5."), "{}", roots[0]);
}

#[test]
fn a_short_form_says_where_it_is_rounded() {
    let shown = |text: &str| text.parse::<Number>().unwrap().to_string();
    assert_eq!(shown("1.5+/-0.01"), "1.5+/-0.01");
    assert!(shown("1.23456789+/-1e-12").starts_with("~1.23457+/-"));
    assert!(shown("sqrt(2)^2 - 2").starts_with("0+/-"));
}
