//! `roots --exact`, `root(f, k)`, and `--real` without a root.

use serde_json::{Value, json};

use super::run;

const MIXED: &str = "(3x - 1)^2 (x^2 - 2)(x^2 + 1) x";

fn exact(more: &[&str]) -> String {
    run(&[&["roots", "-p", MIXED, "--exact"], more].concat(), "").complete()
}

#[test]
fn every_format_shows_the_exact_values() {
    let answer: Value = serde_json::from_str(&exact(&["--format", "json"])).unwrap();
    let roots = answer["roots"].as_array().unwrap();
    let fields: Vec<_> =
        roots.iter().map(|root| json!([root["exact"], root["interval"]])).collect();
    let expected = json!([
        [null, ["-2", "-1"]],
        [null, null],
        ["0", ["0", "0"]],
        [null, null],
        ["1/3", ["1/3", "1/3"]],
        [null, ["1", "2"]]
    ]);
    assert_eq!(json!(fields), expected);

    let (text, csv) = (exact(&["--real"]), exact(&["--format", "csv"]));
    let notes: Vec<_> = text.lines().map(|line| line.split_once("  ").unwrap().1).collect();
    let expected = ["(in [-2, -1])", "(exactly 0)", "(exactly 1/3, multiplicity 2)", "(in [1, 2])"];
    assert_eq!(notes, expected);
    let tails: Vec<_> = csv.lines().map(|line| line.splitn(7, ',').last().unwrap()).collect();
    assert_eq!(tails, ["exact,low,high", ",-2,-1", ",,", "0,0,0", ",,", "1/3,1/3,1/3", ",1,2"]);

    // An interval keeps clear of the roots outside the region too.
    assert!(exact(&["--in", "interval:1,9"]).ends_with("(in [1, 2])\n"));
    for saved in [text, csv, answer.to_string()] {
        run(&["roots", "-p", MIXED, "--start", "-"], saved).complete();
    }
}

#[test]
fn a_batch_has_exact_values_too() {
    let batch = |format| {
        run(
            &["roots", "-", "--batch", "--exact", "--real", "--format", format],
            "2x - 1\nx^3 - 2\n",
        )
    };
    assert!(batch("json").complete().contains(r#""exact": "1/2", "interval": ["1/2", "1/2"]"#));
    let csv = batch("csv").complete();
    let tails: Vec<_> = csv.lines().map(|line| line.splitn(8, ',').last().unwrap()).collect();
    assert_eq!(tails, ["exact,low,high,problem", "1/2,1/2,1/2,", ",1,2,"]);
}

#[test]
fn exact_values_need_rational_input() {
    run(&["roots", "-p", "x^2 - pi", "--exact"], "").refused("rational coefficients");
    run(&["eval", "-p", "x", "--at", "root(x - pi, 1)"], "").refused("rational coefficients");
}

#[test]
fn a_root_is_a_number() {
    let value = |f, at| run(&["eval", "-p", f, "--at", at], "");
    assert_eq!(value("x^4-4", "root(x^2-2, 2)").complete(), "0\n");
    assert_eq!(value("3x - 1", "root((3y - 1)^2 (y + 5), 2)").complete(), "0\n");
    assert!(value("x", "root(x^2-2, 1)").complete().starts_with("-1.414213562"));
    assert!(value("root^2 + root(t^3 - 2, 1)", "1").complete().starts_with("2.259921049"));
    value("x", "root((x^2-2)^2, 3)").refused("has 2 distinct real roots");
    value("x", "root(x^2-2, 0)").refused("counted from 1");
    value("x", "root(x^2+2, 1)").refused("has no real roots");
    value("x", "root(x^2-2, 1/2)").refused("whole number");

    let region = "interval:root(x^2-2, 1),root(x^2-2, 2)";
    let count = run(&["count", "-p", "x^5 - 4x", "--in", region, "--format", "csv"], "").complete();
    assert!(count.ends_with("1,2,2,0\n"), "{count}");
    let list = run(&["roots", "-", "--order", "ascending"], "root(x^2 - 2, 1)\n1\n").complete();
    assert!(list.starts_with("1.414213562"));
}

#[test]
fn a_root_keeps_its_value_and_its_variable_to_itself() {
    let has_roots = |text: &str, wanted: &[&str]| {
        let found = run(&["roots", "-p", text], "").complete();
        assert_eq!(found.lines().count(), wanted.len(), "{text}: {found}");
        assert!(found.lines().zip(wanted).all(|(line, start)| line.starts_with(start)), "{found}");
    };
    has_roots("1/(x-root(y^2-2,2)) + 1/(x-root(y^2-3,2)) = 1", &["1.56058335", "3.58568101"]);
    has_roots("(x-root(y^2-2,2))*(x-5)/(x-root(y^2-3,2))", &["1.41421356", "5"]);
    has_roots("x = root(y^2-2,2)", &["1.41421356"]);
    has_roots("x = 2root(y^2-2,2)", &["2.82842712"]);
    has_roots("j^2 - root(y^2-2,2)", &["-1.18920711", "1.18920711"]);
    has_roots("root(z^2 - 4, z)", &["-2", "2"]);
    run(&["roots", "-p", "x - root(gamma(3)-1,1)"], "").refused("`gamma` is not known");
    run(&["roots", "-p", "x - root(e^2-2e-1,2)"], "").refused("may be the variable");
}

#[test]
fn a_derivative_at_a_root_is_zero_only_if_it_is() {
    let slope = |f| {
        let arguments = ["--at", "root(x^2-2,2)", "--derivative", "--format", "json"];
        let answer = run(&[&["eval", "-p", f], &arguments[..]].concat(), "").complete();
        let answer: serde_json::Value = serde_json::from_str(&answer).unwrap();
        answer["values"][0]["derivative"]["re"].as_str().unwrap().parse::<f64>().unwrap()
    };
    assert!((slope("(x^2-2)(x^2-2+1e-100)") / 8f64.sqrt() * 1e100 - 1.0).abs() < 1e-9);
    assert_eq!(slope("(x^2-2)^2+1"), 0.0);
}

#[test]
fn the_lack_of_real_roots_is_said() {
    let none = run(&["roots", "-p", "x^2 + 1", "--real"], "");
    assert!(none.status == 0 && none.out.is_empty() && none.err.contains("no real roots"));
    let outside = run(&["roots", "-p", "x^2 - 1", "--real", "--in", "disc:5,0,1"], "");
    assert!(outside.err.contains("no real roots in the region"));
    assert!(!run(&["roots", "-p", "x^2 - 1", "--real"], "").err.contains("no real"));
}
