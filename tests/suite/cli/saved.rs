//! Files that version 0.1.0 wrote, in `tests/saved`, open whole. Its roots are those of `ROOTS_OF`.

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
