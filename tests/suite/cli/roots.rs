//! `ballroots roots`: options, exit status, files, pipes and signals.

use std::fs;
use std::io::Read;

use ballroots::formats::Reader;
use serde_json::Value;

use super::{command, run};

fn generated(family: &str, degree: &str) -> String {
    run(&["generate", family, degree], "").complete()
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn an_expression_may_start_with_a_minus() {
    let answer =
        json(&run(&["roots", "-p", "-x^2+2", "--digits", "30", "--format", "json"], "").complete());
    assert!(
        answer["roots"][1]["re"].as_str().unwrap().starts_with("1.41421356237309504880168872420"),
        "{answer}"
    );
    assert_eq!(
        (&answer["degree"], &answer["complete"], &answer["roots"][1]["real"]),
        (&2.into(), &true.into(), &true.into())
    );
}

#[test]
fn a_constant_has_no_roots() {
    assert_eq!(
        json(&run(&["roots", "-p", "7", "--format", "json"], "").complete())["roots"],
        json("[]")
    );
}

#[test]
fn clusters_stop_at_the_digits_asked_for() {
    let discs = |extra: &[&str]| {
        let arguments = [&["roots", "-p", "(x-1)(x-1-1e-40)", "--format", "csv"], extra].concat();
        run(&arguments, "").complete().lines().count() - 1
    };
    assert_eq!((discs(&[]), discs(&["--clusters"])), (2, 1));
}

#[test]
fn what_cannot_be_proven_is_partial_with_a_reason() {
    let laguerre = generated("laguerre", "60");
    for (options, reason) in [
        (["--backend", "f64"], "backend auto"),
        (["--max-bits", "53"], "max-bits"),
        (["--timeout", "0"], "timeout"),
    ] {
        let run = run(&[&["roots", "-", "--format", "json"], &options[..]].concat(), &laguerre);
        assert!(
            run.status == 1 && run.err.contains(reason) && json(&run.out)["complete"] == false,
            "{run:?}"
        );
    }
}

#[test]
fn bad_usage_is_refused() {
    run(&["roots", "-p", "x", "--digits", "5", "--bits", "9"], "").refused("cannot be used with");
    run(&["roots", "-p", "x", "--digits", "99999999"], "").refused("10^7 digits");
    run(&["roots", "-p", "x", "--timeout", "nan"], "").refused("number of seconds");
    run(&["roots", "-p", "x", "--threads", "0"], "").refused("--threads");
    run(&["roots", "x^2-1"], "").refused("an expression goes after -p");
    run(&["roots", "-p", "x + 2^x"], "").refused("give one with --in");
    run(&["roots", "-p", "x + 2 )"], "").refused("  x + 2 )\n        ^");
}

#[test]
fn threads_do_not_change_the_answer() {
    for (family, degree) in [("flat", "1500"), ("laguerre", "200"), ("mandelbrot", "255")] {
        let f = generated(family, degree);
        let answer =
            |threads| run(&["roots", "-", "--format", "json", "--threads", threads], &f).complete();
        assert!(answer("1") == answer("3"), "{family}");
    }
}

#[test]
fn stats_go_to_standard_error() {
    let run = run(&["roots", "-p", "x^3 - 2", "--stats", "--format", "json"], "");
    assert!(
        run.err.starts_with("backend") && run.err.lines().nth(1).unwrap().starts_with("f64"),
        "{run:?}"
    );
    assert_eq!(json(&run.out)["degree"], 3);
}

#[test]
fn answers_can_be_read_back_as_points() {
    for format in ["json", "csv"] {
        let answer = run(&["roots", "-p", "x^2 - 2x + 5", "--format", format], "").complete();
        let points = Reader::new().read_points(answer.as_bytes()).unwrap().value;
        let points: Vec<_> = points
            .iter()
            .map(|point| point.enclose::<ballroots::ball::F64Ball>(53).to_complex())
            .collect();
        let expected =
            [(1.0, -2.0), (1.0, 2.0)].map(|(re, im)| num_complex::Complex64::new(re, im));
        assert!(
            points.len() == 2
                && points.iter().zip(expected).all(|(z, root)| (z - root).norm() < 1e-9),
            "{answer}"
        );
    }
}

#[test]
fn a_file_is_replaced_only_by_a_whole_answer() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roots.csv");
    let name = path.to_str().unwrap();
    fs::write(&path, "1 1").unwrap();
    run(&["roots", "-p", "x +", "-o", name], "").refused("expected");
    run(&["roots", name, "-o", name], "").refused("it is the input");
    run(&["roots", "-p", "x", "-o", &format!("{name}.d/roots")], "").refused("cannot write");
    assert_eq!(fs::read_to_string(&path).unwrap(), "1 1");

    assert_eq!(run(&["roots", "-p", "x", "--format", "csv", "-o", name], "").complete(), "");
    assert!(fs::read_to_string(&path).unwrap().starts_with("re,im,radius"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command(&["roots", "-p", "x^5000 - 2", "--format", "json"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_the_proven_part() {
    let arguments = [
        "roots",
        "-p",
        "iterate(x*p^2 + 1, 1, 13)",
        "--digits",
        "100000",
        "--timeout",
        "60",
        "--format",
        "json",
    ];
    let child = command(&arguments).spawn().unwrap();
    let catches_interrupt = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 0b10 != 0
    };
    let pause = |_: &u32| std::thread::sleep(std::time::Duration::from_millis(10));
    assert!((0..3000).inspect(pause).any(|_| catches_interrupt()));
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let answer = json(&String::from_utf8(output.stdout).unwrap());
    assert!(
        output.status.code() == Some(1)
            && answer["reason"].as_str().unwrap().contains("interrupted")
    );
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    for arguments in
        [&["--help"][..], &["roots", "--help"], &["plot", "--help"], &["generate", "--help"]]
    {
        assert!(run(arguments, "").complete().contains("Examples:\n  ballroots "));
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&["completions", shell], "").complete().contains("max-bits"));
    }
}
