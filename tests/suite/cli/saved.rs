//! Files that earlier releases wrote open whole: version 1 is in `tests/saved`, and version 2 in its
//! folder `v2`. Their roots are those of `ROOTS_OF`.

use ballroots::formats::SavedAnswers;
use serde_json::Value;

use super::run;
use crate::support::answers::decimal;

const ROOTS_OF: &str = "(x^2-2)(x^2+x+1)(x-3)^2";

fn saved(name: &str) -> String {
    format!("{}/tests/saved/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// For each value of `f` at the points, whether its disc holds 0.
fn may_vanish(f: &str, points: &str, input: &str) -> Vec<bool> {
    let answer = run(&["eval", "-p", f, "--points", points, "--format", "json"], input);
    assert!(!answer.err.contains("warning"), "{answer:?}");
    let json: Value = serde_json::from_str(&answer.out).expect(&answer.err);
    let holds_zero = |value: &Value| {
        let square = |key: &str| decimal(value[key].as_str().unwrap()).sqr();
        square("re") + square("im") <= square("radius")
    };
    json["values"].as_array().unwrap().iter().map(holds_zero).collect()
}

#[test]
fn saved_roots_are_balls_that_hold_the_roots() {
    for name in ["roots.json", "roots.csv", "roots.txt"] {
        assert_eq!(may_vanish("x^4 - 4", &saved(name), ""), [true, false, false, true, false]);
        assert_eq!(may_vanish(ROOTS_OF, &saved(name), ""), [true; 5]);
        assert_eq!(may_vanish("x - 3 - 1e-12", &saved(name), ""), [false; 5]);
        let again = run(&["roots", "-p", ROOTS_OF, "--start", &saved(name), "--digits", "30"], "");
        assert!(again.complete().contains("1.41421356237309504880168872420"));
    }
    for name in ["partial.json", "partial.txt"] {
        assert_eq!(may_vanish("x - sqrt(2.001)", &saved(name), ""), [false, true]);
    }
}

#[test]
fn saved_values_are_balls_that_hold_the_values() {
    for name in ["values.json", "values.csv"] {
        assert_eq!(may_vanish("9x - 1", &saved(name), ""), [true, false]);
        assert_eq!(may_vanish("x + 3 - 4i", &saved(name), ""), [false, true]);
    }
}

#[test]
fn a_saved_pol_file_has_its_roots() {
    let at = ["eval", &saved("wilkinson.pol"), "--points", "-"];
    assert_eq!(run(&at, "1 2 3 4 5 6").complete(), "0\n".repeat(6));
}

#[test]
fn a_radius_in_a_table_makes_a_ball() {
    assert_eq!(may_vanish("x - 1.05", "-", "point;radius\n1;0,1\n1;0,01\n"), [true, false]);
    assert_eq!(may_vanish("x^2 + 0.0025", "-", "re,im,radius\n0,0,0.1\n"), [true]);
}

#[test]
fn roots_without_their_radii_get_a_warning() {
    let roots = run(&["roots", "-p", "x^2 - 2"], "").complete();
    assert!(run(&["eval", "-p", "x", "--points", "-"], roots).err.contains("taken as exact"));
}

#[test]
fn answers_of_version_2_hold_all_their_roots() {
    for name in ["v2/roots.json", "v2/roots.csv", "v2/roots.npy"] {
        // An array repeats the double root.
        let count = if name.ends_with("npy") { 6 } else { 5 };
        assert_eq!(may_vanish(ROOTS_OF, &saved(name), ""), vec![true; count]);
        assert_eq!(may_vanish("x^4 - 4", &saved(name), "")[..4], [true, false, false, true]);
    }
    for name in ["v2/exact.json", "v2/exact.csv", "v2/exact.txt"] {
        assert_eq!(may_vanish("x^2 - 2", &saved(name), ""), [true, true, false]);
        assert_eq!(may_vanish("x - 3", &saved(name), ""), [false, false, true]);
    }
    assert_eq!(may_vanish("x^2 + x + 1", &saved("v2/batch.npy"), ""), [false, false, true, true]);
}

#[test]
fn saved_answers_open_with_their_counts() {
    for (names, expected) in [
        (["roots.json", "roots.csv"], (1, 0, 6)),
        (["v2/roots.json", "v2/roots.csv"], (1, 0, 6)),
        (["v2/exact.json", "v2/exact.csv"], (1, 0, 4)),
        (["v2/batch.json", "v2/batch.csv"], (3, 1, 4)),
    ] {
        for name in names {
            let (bytes, mut roots) = (std::fs::read(saved(name)).unwrap(), 0);
            let answers = SavedAnswers::read(&bytes, &mut |root| roots += root.multiplicity);
            let answers = answers.unwrap().unwrap();
            assert_eq!((answers.count, answers.incomplete, roots), expected, "{name}");
        }
    }
}

/// The factor is (x − 1/2)(x + 1/4).
#[test]
fn factors_of_version_2_open_in_ascending_order() {
    for name in ["v2/factor.txt", "v2/factor.json", "v2/factor.csv"] {
        let roots = run(&["roots", &saved(name), "--order", "ascending", "--digits", "5"], "");
        let rounded = |line: &str| format!("{:.4}", line.parse::<f64>().unwrap());
        assert!(roots.complete().lines().map(rounded).eq(["-0.2500", "0.5000"]), "{name}");
    }
    run(&["roots", &saved("v2/factor.txt")], "").refused("--order ascending");
}

#[test]
fn the_fields_of_an_answer_may_be_reordered() {
    let table = "real,radius,im,re\ntrue,0.1,0,2\n,0.1,0,5\n";
    assert_eq!(may_vanish("x - 2.05", "-", table), [true, false]);
    assert_eq!(may_vanish("x - 5 - 0.05i", "-", table), [false, true]);
}
