//! Runs the commands in docs/recipes.md, and compares what they print.

use std::path::Path;
use std::process::Command;

const PAGE: &str = include_str!("../../../docs/recipes.md");

/// The numbers of `text`, and all that stands between them but spaces.
fn numbers_and_words(text: &str) -> (Vec<f64>, String) {
    let (mut numbers, mut words, mut rest) = (Vec::new(), String::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len());
        match rest[..length].parse() {
            Ok(number) => {
                numbers.push(number);
                words.push('#');
            }
            Err(_) => words.extend(Some(first).filter(|c| *c != ' ')),
        }
        rest = &rest[length.max(first.len_utf8())..];
    }
    (numbers, words)
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let folder = tempfile::tempdir().unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_ballroots")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let blocks = PAGE.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert_eq!(steps.len(), PAGE.matches("\n$ ").count());
    for step in steps {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        let mut shell = Command::new("bash");
        shell.args(["-o", "pipefail", "-c", line]).env("PATH", &path).current_dir(&folder);
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{line}: {output:?}");

        // How many digits are printed beyond the ten asked for depends on the processor.
        let printed = String::from_utf8(output.stdout).unwrap();
        let [ours, theirs] = [&printed, shown].map(|text| numbers_and_words(text.trim()));
        let agree = ours.0.iter().zip(&theirs.0).all(|(a, b)| (a - b).abs() <= 1e-9 * b);
        assert!(agree && ours.1 == theirs.1, "{line}\n{printed}");
    }
}
