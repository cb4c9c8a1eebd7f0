//! `--timeout` and `--max-memory`, and runs under a cap of the system.

use super::{command, run};

#[test]
fn a_size_has_a_unit() {
    for size in ["500M", "1.5 GiB", "2gb", "300000000"] {
        run(&["roots", "-p", "x^2 - 2", "--max-memory", size], "").complete();
    }
    for size in ["500", "0", "4 apples", "nan", "G"] {
        run(&["roots", "-p", "x^2 - 2", "--max-memory", size], "").refused("such as 500M");
    }
}

#[test]
fn a_job_past_the_limit_is_refused_with_its_estimate() {
    run(&["roots", "-p", "x^10000000 - 1", "--max-memory", "1G"], "").refused("GiB of memory");
    run(&["roots", "-", "--max-memory", "4M"], "1\n".repeat(3_000_000)).refused("memory");
}

#[test]
fn the_timeout_ends_a_wait_for_input() {
    let mut child = command(&["roots", "-", "--timeout", "0"]).spawn().unwrap();
    let _kept_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("while the input was read"));
}

#[test]
fn the_limits_hold_for_the_values_of_options() {
    let root = "root(x^700 - 3x^5 + x - 1, 2)";
    let interval = format!("interval:0,{root}");
    run(&["eval", "-p", "x", "--at", root, "--threads", "2"], "").complete();
    run(&["roots", "-p", "x - 1/2", "--in", &interval, "--threads=1"], "").complete();
    let slow = "root(iterate(x*p^2 + 1, 1, 18), 1)";
    let stopped = run(&["eval", "-p", "x", "--at", slow, "--timeout", "0"], "");
    assert!(stopped.status == 1 && stopped.err.contains("while the input was read"), "{stopped:?}");
}

#[test]
fn a_bitmap_has_to_fit_the_memory() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roots.png");
    let plot = |size| {
        let rest = ["--size", size, "--max-memory", "20M", "-o", path.to_str().unwrap()];
        run(&[&["plot", "-p", "x^3 - 1"], &rest[..]].concat(), "")
    };
    plot("8000x8000").refused("MiB of memory");
    plot("1200x1200").complete();
}

/// Runs with 500 MB of address space.
#[cfg(target_os = "linux")]
fn capped(arguments: &[&str], input: &str) -> super::Run {
    let script = format!("ulimit -v 500000; {input} | \"$0\" \"$@\"");
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_ballroots")]).args(arguments);
    let output = output.output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    super::Run {
        status: output.status.code().unwrap(),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_aborts_under_a_cap() {
    let sparse = "echo 'Chebyshev; Degree=33554432; Real; Integer; Sparse; 0 1 33554432 1'";
    let jobs: [(&[&str], &str); 11] = [
        (&["roots", "-p", "x^10000000 - 1"], ":"),
        (&["radii", "-p", "(x - 1)^33554432"], ":"),
        (&["count", "-p", "x^33554432 - 2", "--in", "unit"], ":"),
        (&["factor", "-p", "x^2 - 2", "--numerator", "x^30000000"], ":"),
        (&["factor", "-p", "(x - 1)^33554432", "--partial-fractions"], ":"),
        (&["factor", "-p", "x^30000000 - 3", "--in", "unit"], ":"),
        (&["generate", "flat", "30000000"], ":"),
        (&["roots", "-"], sparse),
        (&["roots", "-"], "yes 1 | head -n 33554434"),
        (&["eval", "-p", "x", "--points", "-"], "yes 1 | head -n 9000000"),
        (&["roots", "-"], "yes 1"),
    ];
    for (arguments, input) in jobs {
        let run = capped(arguments, input);
        let is_clean = [1, 2].contains(&run.status) && run.err.contains("max-memory");
        assert!(is_clean, "{arguments:?} after {input}: {run:?}");
    }
    assert_eq!(capped(&["roots", "-p", "x^5000 - 2"], ":").complete().lines().count(), 5000);
    let real = capped(&["roots", "-p", "x^30000000 - 1", "--real"], ":");
    assert_eq!(real.complete().lines().count(), 2);
}
