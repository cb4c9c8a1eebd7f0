//! `roots --in`, `roots --real`, `count` and `radii`.

use serde_json::{Value, json};

use super::run;

fn answer(arguments: &[&str]) -> Value {
    serde_json::from_str(&run(&[arguments, &["--format", "json"]].concat(), "").complete()).unwrap()
}

#[test]
fn count_gives_the_four_numbers() {
    let arguments = ["count", "-p", "(x^12 - 1)(2x - 1)^2(x - 3)", "--in", "unit"];
    assert_eq!(
        answer(&arguments),
        json!({"inside": 2, "boundary": 12, "outside": 1, "undecided": 0})
    );
    let csv = run(&[&arguments[..], &["--format", "csv"]].concat(), "").complete();
    assert_eq!(csv, "inside,boundary,outside,undecided\n2,12,1,0\n");
}

#[test]
fn undecided_roots_make_the_answer_partial() {
    for command in ["count", "roots"] {
        let run = run(&[command, "-p", "x^2 + pi", "--in", "left"], "");
        assert!(run.status == 1 && run.err.contains("across the boundary"), "{run:?}");
    }
}

#[test]
fn real_and_in_combine() {
    let options = ["--real", "--in", "right", "--method", "subdivision"];
    let answer = answer(&[&["roots", "-p", "x^8 - 256"], &options[..]].concat());
    let [root] = &answer["roots"].as_array().unwrap()[..] else { panic!("{answer}") };
    let [re, radius] =
        ["re", "radius"].map(|key| root[key].as_str().unwrap().parse::<f64>().unwrap());
    assert!((re - 2.0).abs() <= radius && root["real"] == true && answer["degree"] == 8);
}

#[test]
fn a_bad_region_is_refused() {
    run(&["count", "-p", "x", "--in", "interval:2,1"], "").refused("reversed");
    run(&["roots", "-p", "x", "--in", "disc:1,2"], "").refused("disc:RE,IM,R");
    run(&["count", "-p", "x"], "").refused("--in");
}

#[test]
fn radii_are_rounded_outwards() {
    for digits in [1, 10] {
        let answer =
            answer(&["radii", "-p", "x(x^2 + 0.01)(x + 7)", "--digits", &digits.to_string()]);
        let radii = answer["radii"].as_array().unwrap();
        assert_eq!(radii.len(), 4);
        for (bounds, modulus) in radii.iter().zip([0.0, 0.1, 0.1, 7.0]) {
            let [lower, upper] =
                ["lower", "upper"].map(|key| bounds[key].as_str().unwrap().parse::<f64>().unwrap());
            assert!(lower <= modulus && modulus <= upper, "{bounds}");
            assert!(upper - lower <= modulus / 10f64.powi(digits), "{bounds}");
        }
    }
}

#[test]
fn the_advice_on_undecided_roots_fits_their_cause() {
    for (arguments, advice) in [
        (&["x - (1 +/- 0.1)"][..], "tolerances"),
        (&["(x - 1 - 1e-40)(x - 3) + 1e-90", "--backend", "f64"], "more precision"),
        (&["x^2 - sqrt(2)x + 1"], "rational"),
    ] {
        let run = run(&[&["count", "--in", "unit", "-p"], arguments].concat(), "");
        assert!(run.status == 1 && run.err.contains(advice), "{run:?}");
    }
}
