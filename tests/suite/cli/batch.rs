//! `ballroots roots --batch`.

use ballroots::{Polynomial, Solver};
use serde_json::Value;

use super::run;

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_bad_line_gets_an_error_in_its_place() {
    let run = run(
        &["roots", "-", "--batch", "--order", "ascending"],
        "3 -7 0 5\n\n# note\n1 \"a\\b 2\nx^4 - 1\n0 0\n[1, 1]\n",
    );
    let answers = objects(&run.out);
    let field = |name: &str| answers.iter().map(|answer| answer[name].as_u64()).collect::<Vec<_>>();
    assert_eq!(field("degree"), [Some(3), None, Some(4), None, Some(1)]);
    assert_eq!(field("line"), [None, Some(4), None, Some(6), None]);
    assert!(answers[3]["error"].as_str().unwrap().contains("zero polynomial"));
    assert!(run.status == 2 && run.err.contains("2 of 5 lines failed, first line 4"), "{run:?}");
}

#[test]
fn answers_keep_their_order_on_any_number_of_threads() {
    let lines: String = (1..=12_000).map(|k| format!("1.0000 -{k}.0000\n")).collect();
    let answer = |threads| {
        run(&["roots", "-", "--batch", "--order", "descending", "--threads", threads], &lines)
            .complete()
    };
    let text = answer("3");
    let roots = objects(&text).into_iter().map(|answer| {
        answer["roots"][0]["re"].as_str().unwrap().parse::<f64>().unwrap().round() as u32
    });
    assert!(roots.eq(1..=12_000) && text == answer("1"));
}

#[test]
fn a_partial_line_makes_the_status_partial() {
    let run = run(
        &["roots", "-", "--batch", "--order", "ascending", "--backend", "f64", "--digits", "30"],
        "-2 0 1\n",
    );
    assert!(run.status == 1 && objects(&run.out)[0]["complete"] == false, "{run:?}");
}

#[test]
fn csv_keeps_the_users_text_out_of_formulas() {
    let out = run(
        &["roots", "-", "--batch", "--order", "ascending", "--format", "csv"],
        "0 1\n=SUM(\"A1\",2)\n",
    )
    .out;
    let rows: Vec<_> = out.lines().collect();
    assert_eq!(
        rows[..2],
        ["line,re,im,radius,multiplicity,cluster,real,problem", "1,0,0,0,1,false,true,"]
    );
    assert!(
        rows[2].starts_with("2,,,,,,,\"line 2, column ") && rows[2].matches('"').count() % 2 == 0,
        "{out}"
    );
}

#[test]
fn the_library_solves_many_at_once() {
    let polynomials: Vec<_> =
        (1..20).map(|degree| Polynomial::from_terms([(degree, 1), (0, -2)]).unwrap()).collect();
    assert!(
        Solver::new()
            .solve_each(&polynomials)
            .into_iter()
            .map(|roots| roots.unwrap().len())
            .eq(1..20)
    );
}
