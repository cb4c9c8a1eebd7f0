//! `ballroots factor`.

use serde_json::Value;

use super::{Run, run};

fn factor(expression: &str, options: &[&str]) -> Run {
    run(&[&["factor", "-p", expression], options].concat(), "")
}

fn json(expression: &str, options: &[&str]) -> Value {
    serde_json::from_str(&factor(expression, &[options, &["--format", "json"]].concat()).complete())
        .unwrap()
}

/// Checks a list of real balls against numbers that `f64` holds.
#[track_caller]
fn assert_balls(balls: &Value, expected: &[f64]) {
    let number = |text: &Value| text.as_str().unwrap().parse::<f64>().unwrap();
    assert_eq!(balls.as_array().unwrap().len(), expected.len());
    for (ball, expected) in balls.as_array().unwrap().iter().zip(expected) {
        let radius = number(&ball["radius"]);
        assert!(ball["im"] == "0" && radius < 1e-9, "{ball}");
        let centre = number(&ball["re"]);
        assert!(
            (centre.next_down() - radius..=centre.next_up() + radius).contains(expected),
            "{ball}"
        );
    }
}

#[test]
fn real_factors_with_partial_fractions() {
    let answer = json("2(x - 1)^2 (x^2 + 1)", &["--real", "--numerator", "4x^4"]);
    assert_balls(&Value::from(vec![answer["leading"].clone()]), &[2.0]);
    assert_balls(&answer["polynomial_part"], &[2.0]);
    let [quadratic, linear] = [&answer["factors"][0], &answer["factors"][1]];
    assert_balls(&quadratic["coefficients"], &[1.0, 0.0, 1.0]);
    assert_balls(&quadratic["numerators"][0], &[0.0, 1.0]);
    assert_eq!(linear["multiplicity"], 2);
    assert_balls(&linear["numerators"][0], &[3.0]);
    assert_balls(&linear["numerators"][1], &[1.0]);
}

#[test]
fn the_factor_of_the_region_comes_first() {
    for method in ["auto", "roots", "newton", "circles"] {
        let answer = json("(x - 3)(4x^2 + 1)", &["--in", "unit", "--factor-method", method]);
        assert_balls(&answer["factors"][0]["coefficients"], &[0.25, 0.0, 1.0]);
        assert_balls(&answer["factors"][1]["coefficients"], &[-3.0, 1.0]);
    }
}

#[test]
fn text_and_csv_list_the_factors() {
    let text = factor("3x^2 (x^2 - 2)", &[]).complete();
    let lines: Vec<_> = text.lines().collect();
    assert_eq!([lines[0], lines[2]], ["3", "* (x)^2"]);
    assert!(
        lines[1].starts_with("* (x + 1.414213562") && lines[3].starts_with("* (x - 1.414213562")
    );
    let csv = factor("3x^2", &["--format", "csv"]).complete();
    assert_eq!(
        csv,
        "part,factor,exponent,power,re,im,radius\nleading,,,0,3,0,0\nfactor,0,2,0,0,0,0\nfactor,0,2,1,1,0,0\n"
    );
}

#[test]
fn what_cannot_be_done_is_explained() {
    factor("(x + 1)(x - 3)", &["--in", "unit"]).refused("the root -1");
    factor("x^2 + i", &["--real"]).refused("real coefficients");
    factor("x^2 + 1", &["--numerator", "x +"]).refused("--numerator");
    let partial = factor("x^2 - 2", &["--backend", "f64", "--digits", "30"]);
    assert!(
        partial.status == 1
            && partial.out.contains("1.414213562")
            && partial.err.contains("precision")
    );
}

/// The cofactor is also divided out from the constant term up, which a root at zero rules out.
#[test]
fn a_root_at_zero_leaves_the_other_factor_whole() {
    for method in ["auto", "roots", "newton", "circles"] {
        let answer = json("3x^5 - 100x", &["--in", "unit", "--factor-method", method]);
        assert_balls(&answer["factors"][1]["coefficients"], &[-100.0 / 3.0, 0.0, 0.0, 0.0, 1.0]);
    }
}

#[test]
fn roots_on_the_boundary_go_where_they_are_told() {
    let f = "(z+1)^2 (z-1/2)(z-2)";
    for (side, inside, outside) in [
        ("split", &[-0.5, 0.5, 1.0][..], &[-2.0, -1.0, 1.0][..]),
        ("inside", &[-0.5, 0.0, 1.5, 1.0], &[-2.0, 1.0]),
        ("outside", &[-0.5, 1.0], &[-2.0, -3.0, 0.0, 1.0]),
    ] {
        for method in ["auto", "roots", "newton", "circles"] {
            let answer = json(f, &["--in", "unit", "--boundary", side, "--factor-method", method]);
            assert_balls(&answer["factors"][0]["coefficients"], inside);
            assert_balls(&answer["factors"][1]["coefficients"], outside);
        }
    }
    // A root that is nearer to the boundary than the digits tell is not on it.
    let near = json("(s^2+4)^2 (s+1e-60)(s-3)", &["--in", "right", "--boundary", "split"]);
    assert_balls(&near["factors"][0]["coefficients"], &[-12.0, 4.0, -3.0, 1.0]);
    factor(f, &["--in", "unit"]).refused("--boundary");
    factor("(z+1)^3 (z-2)", &["--in", "unit", "--boundary", "split"]).refused("odd multiplicity 3");
}

#[test]
fn only_a_root_that_is_proven_on_the_boundary_is_named() {
    let f = "(x-1)(x+1-1e-40)";
    run(&["factor", "-p", f, "--in", "unit"], "").refused(" 1");
    let short = run(&["factor", "-p", f, "--in", "unit", "--backend", "f64"], "");
    assert!(
        short.status != 0 && !short.err.contains("-1") && !short.err.contains("-0.9"),
        "{short:?}"
    );
}

#[test]
fn a_real_cluster_is_no_quadratic_factor() {
    let cut_short = run(&["factor", "--real", "-p", "(x-1)(x-1-1e-60)", "--max-bits", "100"], "");
    assert_eq!(cut_short.status, 1, "{cut_short:?}");
}

#[test]
fn a_complex_coefficient_near_zero_is_no_real_interval() {
    let out = run(&["factor", "-p", "x^2+1e-30i*x+1", "--in", "disc:0,0,5"], "").complete();
    assert!(out.contains("e-30i") || out.contains(")i)*x"), "{out}");
}
