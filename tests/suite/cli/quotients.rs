//! Rational functions on the command line.

use serde_json::Value;

use super::run;

/// `text` with each number cut to three decimals, and those without zeros at the end.
fn rounded(text: &str) -> String {
    let is_in_number = |c: char| c.is_ascii_digit() || c == '.';
    let pieces = text.split_inclusive(|c| !is_in_number(c)).map(|piece| {
        let number = piece.trim_end_matches(|c| !is_in_number(c));
        let short = number.parse::<f64>().map(|x| ((x * 1e3).round() / 1e3).to_string());
        short.unwrap_or_default() + &piece[number.len()..]
    });
    pieces.collect()
}

#[test]
fn a_quotient_is_solved_for_its_zeros() {
    let rate = run(&["roots", "-p", "-50 - 100/(1+r) + 600/(1+r)^2", "--format", "csv"], "");
    assert!(
        rate.err.contains("(-50*r^2 - 200*r + 450) / (r^2 + 2*r + 1)")
            && rate.err.contains("zeros")
    );
    assert!(rate.complete().contains("\n1.6055512754"));
    assert_eq!(rounded(&run(&["roots", "-p", "(x^2 - 1)/(x - 1)"], "").complete()), "-1\n");
    let count =
        run(&["count", "-", "--in", "unit", "--format", "csv"], "1 + 0.97z^-1 + 0.9409z^-2");
    assert!(count.complete().ends_with("2,0,0,0\n"));
    assert!(run(&["roots", "-", "--batch"], "1 - 2/x\n").complete().contains(r#""degree": 1"#));
    run(&["eval", "-p", "1/x + 1", "--at", "2"], "").refused("divides by the variable");
}

#[test]
fn fractions_keep_the_variable_and_nothing_stray() {
    let text =
        |arguments: &[&str]| rounded(&run(&[&["factor", "-p"], arguments].concat(), "").complete());
    assert_eq!(
        text(&["(s+1)/((s+2)(s+3))", "--partial-fractions"]),
        "(s + 3)\n* (s + 2)\n\n(2) / (s + 3)\n+ (-1) / (s + 2)\n"
    );
    assert_eq!(text(&["2t^2 + 2"]), "2\n* (t + 1i)\n* (t - 1i)\n");
    assert!(text(&["(2w^2 - 2)/(w - 1)", "--partial-fractions"]).ends_with("\n\n2*w + 2\n"));
}

/// `scipy.signal.residue([2, 1, 0, 3, 7], [1, 4, 5, 2])` has these terms, and the direct part 2s − 7.
#[test]
fn the_table_has_pole_power_and_residue() {
    let table = |format| {
        let quotient = ["-p", "1 4 5 2", "--numerator", "[2 1 0 3 7]", "--order", "descending"];
        run(&[&["factor", "--residues", "--format", format], &quotient[..]].concat(), "").complete()
    };
    let words: Vec<_> = rounded(&table("text")).split_whitespace().map(String::from).collect();
    assert_eq!(
        words.join(" "),
        "pole power residue -2 1 25 -1 1 -7 -1 2 5 polynomial part: 2*x - 7"
    );

    let json: Value = serde_json::from_str(&table("json")).unwrap();
    let re = |ball: &Value| rounded(ball["re"].as_str().unwrap());
    let term = &json["residues"][2];
    assert_eq!(
        (re(&term["pole"]), &term["power"], re(&term["residue"])),
        ("-1".into(), &2.into(), "5".into())
    );

    let csv = table("csv");
    let rows = csv
        .lines()
        .skip(1)
        .map(|row| rounded(&[0, 3, 4].map(|at| row.split(',').nth(at).unwrap()).join(" ")));
    assert_eq!(rows.collect::<Vec<_>>(), ["-2 1 25", "-1 1 -7", "-1 2 5", " 0 -7", " 1 2"]);
}

#[test]
fn the_numerator_may_be_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.csv");
    std::fs::write(&path, "coefficient\n1\n1\n").unwrap();
    let over = |numerator: &str, more: &[&str]| {
        run(&[&["factor", "-p", "(s+2)(s+3)", "--numerator", numerator], more].concat(), "1, 1")
    };
    let (path, typed) = (path.to_str().unwrap(), over("s + 1", &[]).complete());
    assert_eq!([over(path, &[]).complete(), over("-", &[]).complete()], [typed.clone(), typed]);
    over(path, &["-o", path]).refused("is the input");
    over("missing.csv", &[]).refused("no such file");
    over("1/s", &[]).refused("whole quotient");
}
