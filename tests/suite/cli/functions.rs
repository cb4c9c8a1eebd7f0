//! Functions that are not polynomials, on the command line.

use serde_json::{Value, json};

use super::run;

fn json_of(arguments: &[&str]) -> Value {
    serde_json::from_str(&run(&[arguments, &["--format", "json"]].concat(), "").complete()).unwrap()
}

#[test]
fn zeros_and_counts_have_no_degree_and_no_outside() {
    let zeros = json_of(&["roots", "-p", "tan(x) = x", "--in", "interval:1,100"]);
    assert!(zeros["degree"].is_null() && zeros["roots"].as_array().unwrap().len() == 31);
    let count = json_of(&["count", "-p", "s + 1 + 4e^(-s)", "--in", "right"]);
    assert_eq!(count, json!({"inside": 2, "boundary": 0, "outside": null, "undecided": 0}));
    let from_file = run(&["roots", "-", "--real"], "# Dottie\nf(t) = cos(t) - t\n").complete();
    assert!(from_file.starts_with("0.739085133"), "{from_file}");
}

#[test]
fn values_are_principal_and_exact_zeros_are_exact() {
    let at = ["--at", "0", "--at", "-4", "--at", "1"];
    let values = run(&[&["eval", "-p", "sqrt(x) - x"], &at[..]].concat(), "").complete();
    let lines: Vec<&str> = values.lines().collect();
    assert!(lines[0] == "0" && lines[2] == "0", "{values}");
    assert!(lines[1].starts_with("4.000000000") && lines[1].contains("+ 2.000000000"), "{values}");
    let pole = run(&["eval", "-p", "tan(x)", "--at", "pi/2"], "");
    assert!(pole.status == 1 && pole.err.contains("pole"), "{pole:?}");
}

#[test]
fn what_cannot_be_answered_says_why() {
    run(&["roots", "-p", "sin(x)"], "").refused("interval:0,10");
    run(&["radii", "-p", "sin(x)"], "").refused("not a polynomial");
    run(&["roots", "-p", "sin(x) + y", "--real"], "").refused("two variables");
    run(&["roots", "-p", "sin(x) - sin(x)", "--real"], "").refused("0 everywhere");
    let endless = run(&["count", "-p", "sin(x)", "--in", "interval:1,inf", "--format", "json"], "");
    assert!(endless.status == 1 && endless.out.contains(r#""undecided": null"#), "{endless:?}");
}

#[test]
fn a_picture_shows_the_zeros_in_its_view() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("zeros.svg");
    run(
        &["plot", "-p", "s + 1 + 2exp(-s)", "--view", "-6,1,-10,10", "-o", path.to_str().unwrap()],
        "",
    )
    .complete();
    assert!(std::fs::read_to_string(path).unwrap().contains("4 roots"));
}
