//! Matrices, pencils and poles on the command line.

use super::run;

fn numbers(lines: &str) -> Vec<f64> {
    lines.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn a_matrix_goes_wherever_a_polynomial_does() {
    let with = |arguments: &[&str]| {
        run(&[arguments, &["-", "--matrix"]].concat(), "0,1\n-2,-3\n").complete()
    };
    assert_eq!(numbers(&with(&["roots"])), [-2.0, -1.0]);
    assert!(with(&["roots", "--exact", "--format", "json"]).contains(r#""exact": "-2""#));
    assert!(with(&["count", "--in", "unit", "--format", "csv"]).ends_with("0,1,1,0\n"));
    assert_eq!(numbers(&with(&["eval", "--at", "2"])), [12.0]);
    let market = "%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n2 1 1\n3 2 0.1\n";
    let count = run(&["count", "-", "--in", "left", "--format", "csv"], market).complete();
    assert_eq!(count, "inside,boundary,outside,undecided\n0,3,0,0\n");
}

#[test]
fn a_pencil_says_how_many_eigenvalues_are_infinite() {
    let pencil = ["-p", "[1 2; 3 4]", "--pencil", "[1 0; 0 0]", "--format", "json"];
    let roots = run(&[&["roots"], &pencil[..]].concat(), "").complete();
    assert!(roots.starts_with(r#"{"degree": 1, "infinite": 1, "#), "{roots}");
    let count = run(&[&["count", "--in", "left"], &pencil[..]].concat(), "").complete();
    assert!(count.contains(r#""inside": 1"#) && count.contains(r#""infinite": 1"#), "{count}");
    let quadratic =
        run(&["roots", "-p", "[2]", "--matrix-polynomial", "[3]", "[1]"], "").complete();
    assert_eq!(numbers(&quadratic), [-2.0, -1.0]);
}

#[test]
fn bad_matrices_are_refused() {
    run(&["roots", "-p", "[1 2 3; 4 5 6]", "--matrix"], "").refused("2 x 3");
    run(&["roots", "-p", "[1 2; 3 4]", "--pencil", "[1]"], "").refused("differ in size");
    run(&["roots", "-p", "[1 2; 0 0]", "--pencil", "[1 1; 0 0]"], "").refused("zero for every x");
    run(&["roots", "-", "--matrix", "--batch"], "1,2\n3,4").refused("a batch holds polynomials");
}

#[test]
fn poles_are_the_roots_of_the_denominator_in_lowest_terms() {
    let poles = run(&["roots", "-p", "(s+1)(s+3)/((s^2+4)(s+3))", "--poles"], "").complete();
    assert_eq!(poles, run(&["roots", "-p", "s^2 + 4"], "").complete());
    let none = run(&["roots", "-p", "s + 1", "--poles"], "");
    assert!(none.err.contains("no poles") && none.complete().is_empty());
}

#[test]
fn a_plot_of_a_rational_function_shows_zeros_and_poles() {
    let path = std::env::temp_dir().join(format!("ballroots-poles-{}.svg", std::process::id()));
    let picture = |more: &[&str]| {
        run(&[&["plot", "-p", "(s+1)/(s^2+4)", "-o", path.to_str().unwrap()], more].concat(), "")
            .complete();
        std::fs::read_to_string(&path).unwrap()
    };
    let (both, poles) = (picture(&[]), picture(&["--poles"]));
    std::fs::remove_file(&path).unwrap();
    assert!(both.contains("Zeros and poles of") && poles.contains("Poles of"));
    // The zero and its entry in the legend.
    assert_eq!([&both, &poles].map(|svg| svg.matches("<circle").count()), [2, 0]);
}
