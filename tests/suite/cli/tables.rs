//! Batches as people keep them: titles, headings, ids, other encodings, and rows that are damaged.

use std::io::{BufRead, BufReader, Read, Write};

use serde_json::Value;

use super::{Run, command, run};

fn batch(options: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(&[&["roots", "-", "--batch"], options].concat(), input)
}

fn ascending(options: &[&str], input: impl AsRef<[u8]>) -> Run {
    batch(&[&["--order", "ascending"], options].concat(), input)
}

/// Each answer in short: its id, and its real parts or its error.
fn summary(run: &Run) -> String {
    let short = |line: &str| {
        let answer: Value = serde_json::from_str(line).unwrap();
        let re =
            |root: &Value| format!("{:.1}", root["re"].as_str().unwrap().parse::<f64>().unwrap());
        let roots = answer["roots"]
            .as_array()
            .map(|roots| roots.iter().map(re).collect::<Vec<_>>().join(" "));
        let id = answer["id"].as_str().map_or(String::new(), |id| format!("{id}: "));
        id + &roots.unwrap_or_else(|| format!("error on {}", answer["line"]))
    };
    run.out.lines().map(short).collect::<Vec<_>>().join(" | ")
}

#[test]
fn headings_and_ids_are_no_coefficients() {
    for (input, expected) in [
        ("id,c0,c1\n007,-3,2\n8,4,1\n", "007: 1.5 | 8: -4.0"),
        ("\u{feff}Filters of 2024\r\n\r\n\"Name\";\"a\";\"b\"\r\n\"p; 1\";-1,5;1\r\n", "p; 1: 1.5"),
        ("sep=;\n-1,5;1\n2,5\n", "1.5 | "),
        ("sep=|\nc0|c1|id\n-3|2|x\n", "x: 1.5"),
        ("sample\ta1\ta0\n12\t2\t-3\n", "12: 1.5"),
        ("x^2,x,1\n1,0,-4\n", "-2.0 2.0"),
        ("a b\n-3 2\n", "1.5"),
        (",0,1\n0,-3,2\n1,4,1\n", "0: 1.5 | 1: -4.0"),
        ("id,2020,2021\n5,-3,2\n", "5: 1.5"),
        ("# id c0 c1\n1.0e+00 -3 2\n", "1.0e+00: 1.5"),
        (
            "name,polynomial\nfirst,2x - 3\n# note\nsecond one,\"[4, 1]\"\n",
            "first: 1.5 | second one: -4.0",
        ),
        ("run_id,label,c0,c1,c2\n1,low,-3,2,\n", "1: 1.5"),
        ("Filter name\n-3 2\n", "1.5"),
        ("a b id\n-3 2 7\n", "7: 1.5"),
        ("0x1.8p+1 -0x1p1\n0x1p0 x - 0X.Cp+1\n", "1.5 | 1.5"),
    ] {
        let is_descending = input.contains("a1") || input.starts_with("x^2");
        let run = if is_descending { batch(&[], input) } else { ascending(&[], input) };
        assert_eq!((summary(&run).as_str(), run.status), (expected, 0), "{input:?}: {run:?}");
    }
    assert!(batch(&[], "a,b,c\n1,0,-4\n").err.contains("--order descending"));
    ascending(&[], "Sorted by name\n1 0 -4\n").refused("title or a heading");
    assert!(ascending(&[], "My filters\n1 0 -4\n").err.contains("skipped as a title"));
}

#[test]
fn any_column_can_be_the_id() {
    for (column, input, expected) in [
        ("1", "5 -3 2\n6 4 1\n", "5: 1.5 | 6: -4.0"),
        ("1", "alpha beta,-3,2\n", "alpha beta: 1.5"),
        ("3", "-3,2,\"a\\b\"\n", "a\\b: 1.5"),
        ("Site", "p,site,q\n-3,9,2\n", "9: 1.5"),
        ("1", "site,p,q\n9,-3,2\n", "9: 1.5"),
    ] {
        assert_eq!(summary(&ascending(&["--id-column", column], input)), expected, "{input:?}");
    }
    batch(&["--id-column", "site"], "id,p,q\n1,2,3\n").refused("no column is named `site`");
    batch(&["--id-column", "0"], "1,2,3\n").refused("a number from 1");
}

#[test]
fn a_row_that_would_be_misread_fails() {
    for (input, expected) in [
        ("only some words\n", "error on 1"),
        ("nan nan\n-3 2\n", "error on 1 | 1.5"),
        ("alpha,-3,2\n-3,2\n", "error on 1 | 1.5"),
        ("id,a2,a1,a0\n1,2,-3,\n2,0,2,-3\n", "1: error on 2 | 2: 1.5"),
        ("id,c0,c1,c2\n1,,2,3\n2,1,,3\n3\n", "1: error on 2 | 2: error on 3 | 3: error on 4"),
        ("c0\tc1\tc2\n1\t\t3\n", "error on 2"),
    ] {
        let run = if input.contains("a2") { batch(&[], input) } else { ascending(&[], input) };
        assert_eq!((summary(&run).as_str(), run.status), (expected, 2), "{input:?}: {run:?}");
    }
    batch(&[], b"PK\x03\x04\0\0 1 2 3").refused("save it as CSV");
}

#[test]
fn a_damaged_or_huge_row_costs_no_other() {
    let long = "1 ".repeat(3 << 20);
    for (bad, cause) in [
        (&b"1 \0 2"[..], "NUL byte"),
        (b"\0\0\0\0", "NUL byte"),
        (b"1 \xff\xfe 2", "line 2, column 3: this has a byte that is not UTF-8"),
        (b"x^33554432-1", "memory"),
        (long.as_bytes(), "too long"),
    ] {
        let run = ascending(&["--max-memory", "16M"], [b"-3 2\n", bad, b"\n1 2 1\n4 1"].concat());
        assert_eq!(summary(&run), "1.5 | error on 2 | -1.0 | -4.0", "{}", run.err);
        assert!(run.status == 2 && run.err.contains(cause), "{}", run.err);
    }
}

#[test]
fn wide_encodings_and_old_line_ends_are_read_across_blocks() {
    let text = "\u{feff}name,c0,c1\r\n".to_owned() + &"𝛼,−3,2\r\n".repeat(9000);
    let expected = ["𝛼: 1.5"; 9000].join(" | ");
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [little, big, text.replace('\n', "").into(), text.into()] {
        assert!(summary(&batch(&[], bytes)) == expected);
    }
}

#[test]
fn csv_has_the_ids_and_on_request_the_empty_rows() {
    let input = "id,c0,c1,c2\n=1+1,1,0,1\n\"a,b\",0,1\n-5,oops\n";
    let rows =
        |options: &[&str]| batch(&[&["--format", "csv", "--real"], options].concat(), input).out;
    let kept = rows(&["--keep-empty"]);
    let expected = "line,id,re,im,radius,multiplicity,cluster,real,problem\n2,'=1+1,,,,0,,,\n\
        3,\"a,b\",0,0,0,1,false,true,\n4,-5,,,,,,,\"line 4, column 4: ";
    assert!(kept.starts_with(expected), "{kept}");
    assert_eq!(rows(&[]), kept.replace("2,'=1+1,,,,0,,,\n", ""));
}

#[test]
fn each_row_is_counted() {
    let count = |format| {
        run(
            &["count", "-", "--batch", "--in", "unit", "--format", format],
            "id,c0,c1,c2\na,-1,0,4\nb,2,-3,1\n",
        )
    };
    assert_eq!(
        count("csv").complete(),
        "line,id,inside,boundary,outside,undecided,problem\n2,a,2,0,0,0,\n3,b,0,1,1,0,\n"
    );
    let last = r#"{"id": "b", "inside": 0, "boundary": 1, "outside": 1, "undecided": 0}"#;
    assert_eq!(count("json").complete().lines().last(), Some(last));
    count("npy").refused("npy");
}

#[test]
fn a_slow_row_runs_out_of_time_alone() {
    let input = "-3 2\niterate(x*p^2 + 1, 1, 15)\n4 1\n";
    for limit in ["--row-timeout", "--timeout"] {
        let run = ascending(&[limit, "1", "--digits", "12", "--method", "aberth"], input);
        let answers: Vec<Value> =
            run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert!(
            answers.iter().map(|answer| answer["complete"] == true).eq([true, false, true]),
            "{}",
            run.err
        );
        assert_eq!(run.status, 1);
    }
}

/// The input never ends, so only the stop can end the run.
#[cfg(unix)]
#[test]
fn an_open_pipe_is_answered_row_by_row_until_ctrl_c() {
    let mut child = command(&["roots", "-", "--batch", "--order", "ascending"]).spawn().unwrap();
    let (mut input, mut out) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for _ in 0..2 {
        input.write_all(b"-3 2\n").unwrap();
        let mut line = String::new();
        out.read_line(&mut line).unwrap();
        assert!(line.contains(r#""re": "1.5"#), "{line}");
    }
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let mut err = String::new();
    child.stderr.take().unwrap().read_to_string(&mut err).unwrap();
    assert!(child.wait().unwrap().code() == Some(1) && err.contains("up to line 2"), "{err}");
}

#[test]
fn a_cancelled_batch_starts_no_more_rows() {
    use ballroots::formats::{BatchFormat, BatchStream, Order, Reader};
    use ballroots::{Cancellation, Shortfall, Solver};

    let (token, mut out) = (Cancellation::new(), Vec::new());
    let (solver, text) = (Solver::new().cancellation(token.clone()), "-2 0 1\n".repeat(1_000_000));
    let stream = BatchStream::new(Reader::new().order(Order::Ascending), BatchFormat::Json);
    let solve = || stream.solve(&solver, &mut text.as_bytes(), &mut out, &mut |_| token.cancel());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let tally = pool.install(solve).unwrap();
    let lines = out.iter().filter(|&&byte| byte == b'\n').count();
    assert_eq!(
        (tally.stopped, tally.complete + tally.partial),
        (Some((Shortfall::Cancelled, lines)), lines)
    );
    assert!(tally.complete > 0 && lines < 50_000, "{lines}");
}
