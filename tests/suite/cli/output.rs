//! `-o` loses nothing: no input, no log, and no earlier answer.

use std::fs;
use std::path::Path;

use tempfile::{TempDir, tempdir};

use super::run;

fn file(folder: &TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().into()
}

fn text(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn no_input_is_overwritten() {
    let folder = tempdir().unwrap();
    let points = file(&folder, "points", "1\n2\n3\n");
    for (command, option) in [("eval", "--points"), ("roots", "--start")] {
        run(&[command, "-p", "x^2 - 2", option, &points, "-o", &points], "")
            .refused("is the input");
    }
    let mut redirected = super::command(&["roots", "-", "-o", &points]);
    let status = redirected.stdin(fs::File::open(&points).unwrap()).output().unwrap().status;
    assert!(!cfg!(unix) || (status.code() == Some(2) && text(&points) == "1\n2\n3\n"));
}

#[test]
fn a_run_that_proved_nothing_leaves_the_file_alone() {
    let folder = tempdir().unwrap();
    let old = file(&folder, "old", "precious");
    for command in
        ["roots", "roots --batch", "count --in unit", "eval --at 1", "radii", "factor", "plot"]
    {
        let old =
            if command == "plot" { file(&folder, "old.svg", "precious") } else { old.clone() };
        let rest = ["-p", "x^5 - x - 1", "--timeout", "0", "-o", &old];
        let run = run(&command.split(' ').chain(rest).collect::<Vec<_>>(), "");
        assert!(run.status == 1 && run.err.contains("left as it was"), "{command}: {run:?}");
        assert_eq!(text(&old), "precious");
    }
    assert_eq!(run(&["roots", "-", "--batch", "-o", &old], "1 oops 2\n").status, 2);
    assert_eq!((text(&old), fs::read_dir(&folder).unwrap().count()), ("precious".into(), 2));

    // A partial answer is worth keeping, and so is the proof that there are no roots.
    assert_eq!(run(&["roots", "-p", "x - (1+/-0.1)", "--digits", "5", "-o", &old], "").status, 1);
    assert!(text(&old).contains("radius"));
    run(&["roots", "-p", "x^2 + 1", "--real", "-o", &old], "").complete();
    assert_eq!(text(&old), "");
}

#[test]
fn the_name_of_the_file_sets_the_format() {
    let folder = tempdir().unwrap();
    let to = |name: &str, command: &str| {
        let path = file(&folder, name, "precious");
        let rest = ["-p", "x^2 - 2", "-o", &path];
        (run(&command.split(' ').chain(rest).collect::<Vec<_>>(), ""), text(&path))
    };
    for command in ["roots", "roots --batch", "count --in unit", "eval --at 1", "radii", "factor"] {
        for (name, format) in [("r.json", "json"), ("r.CSV", "csv")] {
            let expected = to("plain", &format!("{command} --format {format}")).1;
            assert_eq!(to(name, command).1, expected, "{command} -o {name}");
        }
        for (name, cause) in [("r.png", "plot"), ("r.PDF", "plot"), ("r.csv.gz", "--format")] {
            let (run, kept) = to(name, command);
            run.refused(cause);
            assert_eq!(kept, "precious");
        }
    }
    assert!(to("r.json", "roots --format csv").1.starts_with("re,im"));
    run(&["generate", "flat", "5", "-o", &file(&folder, "f.json", "")], "").refused(".pol");
}

#[test]
fn an_empty_batch_leaves_the_file_alone() {
    let folder = tempdir().unwrap();
    for (command, name) in [("roots", "a.csv"), ("count --in unit", "a.json"), ("plot", "a.svg")] {
        for input in ["", "\n\n", "id,a2,a1,a0\n"] {
            let old = file(&folder, name, "precious");
            let arguments: Vec<_> =
                command.split(' ').chain(["-", "--batch", "-o", &old]).collect();
            let run = run(&arguments, input);
            assert_eq!(text(&old), "precious", "{command} on {input:?}: {run:?}");
        }
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;
    use std::process::Command;
    use std::time::Duration;

    use super::*;

    const COUNT: &str = "inside,boundary,outside,undecided\n1,0,0,0\n";

    #[test]
    fn an_open_descriptor_is_added_to() {
        for (target, number, redirection) in [
            ("/dev/stderr", 2, "2>>log"),
            ("/dev/stderr", 2, "2>log"),
            ("/dev/stdout", 1, ">log"),
            ("link", 1, ">log"),
            ("log", 1, ">log"),
            ("/dev/fd/5", 5, "5>>log"),
        ] {
            let folder = tempdir().unwrap();
            symlink("/dev/fd/1", folder.path().join("link")).unwrap();
            let script = format!(
                "{{ echo before >&{number}; \"$0\" count -p x --in unit --format csv -o {target}; echo after >&{number}; }} {redirection}"
            );
            let mut shell = Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_ballroots")]).current_dir(&folder);
            assert!(shell.status().unwrap().success());
            assert_eq!(
                text(folder.path().join("log")),
                format!("before\n{COUNT}after\n"),
                "{script}"
            );
        }
    }

    #[test]
    fn a_dangling_link_is_followed() {
        let folder = tempdir().unwrap();
        let [link, cycle] = ["link", "cycle"].map(|name| folder.path().join(name));
        symlink("answer", &link).unwrap();
        symlink("cycle", &cycle).unwrap();
        let count = |to: &Path| {
            run(
                &[
                    "count",
                    "-p",
                    "x",
                    "--in",
                    "unit",
                    "--format",
                    "csv",
                    "-o",
                    to.to_str().unwrap(),
                ],
                "",
            )
        };
        count(&link).complete();
        count(&cycle).refused("loop");
        assert!(link.is_symlink() && cycle.is_symlink());
        assert_eq!(text(folder.path().join("answer")), COUNT);
    }

    #[test]
    fn signals_leave_no_draft_behind() {
        leaves_no_draft("kill -INT $0; sleep 0.02; kill -INT $0");
        leaves_no_draft("kill -TERM $0");
    }

    /// Runs the shell's `script` on the number of a process that is writing a file.
    fn leaves_no_draft(script: &str) {
        let folder = tempdir().unwrap();
        let rows = file(&folder, "rows", &"x^3000 - x - 1\n".repeat(200_000));
        let old = file(&folder, "old", "precious");
        let mut child =
            crate::cli::command(&["roots", &rows, "--batch", "-o", &old]).spawn().unwrap();
        let count = || fs::read_dir(&folder).unwrap().count();
        // The first file to appear only tests the folder, and is gone at once.
        let mut sightings = 0;
        while sightings < 3 && child.try_wait().unwrap().is_none() {
            sightings = if count() > 2 { sightings + 1 } else { 0 };
            std::thread::sleep(Duration::from_millis(10));
        }
        Command::new("sh").args(["-c", script, &child.id().to_string()]).output().unwrap();
        let status = child.wait().unwrap().code();
        assert_eq!(count(), 2);
        assert!(
            status == Some(1) || (status == Some(130) && text(&old) == "precious"),
            "{status:?}"
        );
    }
}
