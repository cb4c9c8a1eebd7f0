//! `ballroots eval`.

use serde_json::Value;

use super::run;

#[test]
fn values_come_in_the_order_of_the_points() {
    let at = ["eval", "-p", "x^2 - 0.01", "--at", "-3", "--at", "0.1", "--at", "1+2i"];
    let text = run(&at, "").complete();
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0].starts_with("8.9900000000") && lines[1] == "0", "{text}");
    assert!(
        lines[2].starts_with("-3.0100000000") && lines[2].contains(" + 4.0000000000"),
        "{text}"
    );

    let piped = ["eval", "-p", "x^2 - 0.01", "--points", "-", "--format"];
    let json = run(&[&piped[..], &["json"]].concat(), "-3\n0.1\n1 2\n").complete();
    let values = &serde_json::from_str::<Value>(&json).unwrap()["values"];
    assert_eq!(values[1], serde_json::json!({"re": "0", "im": "0", "radius": "0"}));
    let part = |key: &str| values[2][key].as_str().unwrap().parse::<f64>().unwrap();
    assert!(
        (part("re") + 3.01).hypot(part("im") - 4.0) <= part("radius") && part("radius") < 5e-10
    );

    let csv = run(&[&piped[..], &["csv"]].concat(), "0.1\n-0.1\n").complete();
    assert_eq!(csv, "re,im,radius\n0,0,0\n0,0,0\n");
}

#[test]
fn a_partial_answer_gives_its_reason() {
    let answer = run(&["eval", "-p", "x^2 - 2", "--at", "1+/-0.1", "--digits", "10"], "");
    assert!(
        answer.status == 1
            && answer.out.contains("(radius")
            && answer.err.contains("too uncertain")
    );
    let answer = run(&["eval", "-p", "x", "--at", "1", "--timeout", "0", "--format", "json"], "");
    assert!(answer.status == 1 && answer.out.contains(r#""radius": "inf""#), "{answer:?}");
}

#[test]
fn bad_points_are_refused_with_their_place() {
    run(&["eval", "-p", "x"], "").refused("--points");
    run(&["eval", "-p", "x", "--at", "1/0"], "").refused("division by zero");
    run(&["eval", "-p", "x", "--points", "-"], "1\n2\n3..4\n").refused("line 3");
    run(&["eval", "-", "--points", "-"], "1\n").refused("both be standard input");
}

#[test]
fn the_derivative_stands_beside_each_value() {
    for (f, at, slope) in [
        ("x^5 - x - 1", "2", 79.0),
        ("x^3 (x - 1)", "3", 81.0),
        ("x^1000 + x", "-1", -999.0),
        ("legendre(20, x)", "1", 210.0),
        ("chebyshev(300, x/2)", "2", 45000.0),
        ("(x - 0.1)^2 (x + 3)", "0.1", 0.0),
        ("7", "1", 0.0),
    ] {
        let json = run(&["eval", "-p", f, "--at", at, "--derivative", "--format", "json"], "");
        let answer: Value = serde_json::from_str(&json.complete()).unwrap();
        let part = |key: &str| -> f64 {
            answer["values"][0]["derivative"][key].as_str().unwrap().parse().unwrap()
        };
        assert!((part("re") - slope).hypot(part("im")) <= part("radius"), "{f}: {answer}");
        assert!(part("radius") <= 1e-10 * slope.abs(), "{f}: {answer}");
    }
}

#[test]
fn only_a_real_value_prints_without_the_place_of_its_imaginary_part() {
    let value = |f| run(&["eval", "-p", f, "--at", "1e40"], "").complete();
    assert!(value("(x+1e40i)(x-1e40i+5000i)").ends_with("i\n"));
    assert!(!value("(x+1e40)(x-1e40/3)").contains('i'));
}
