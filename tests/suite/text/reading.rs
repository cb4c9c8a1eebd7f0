//! The readers on random input: they give back what was written, and never panic.

use ballroots::formats::{BatchFormat, BatchStream, Order, Reader};
use ballroots::{Error, Polynomial, Solver, Threads};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Pieces that the readers give a meaning to.
const PIECES: &str = "1|0|23|2.5|,5|,234|1e3|-|+|+/-|/|^|*|x|p|i|j|pi|e|D| |  |\t|\n|\r\n|\r|,|;|:|=|\"|'|(|)|[|]|{|}|\
    #|%|!|//|```|.|...|³|−|é|\u{FEFF}|re|im|power|coefficient|radius|Title here|sep=|nan|sqrt(|iterate(|\
    Degree=2;|Real;|Sparse;|Secular;|Chebyshev;|Precision=5;|dri 0 2 |scq 0 2 1 |\"re\":|np.array(|\
    Poly(|Chebyshev([|c(|Root[|Out[1]=|domain=|[1] |&|?|`|*^|\\|\\frac{|\\sqrt|√|log(|cos(|^-1|^(1/3)|_|$|:=|->|T_2(|Fraction(|\
    1e3 *|Column 1|2-element V:|radix=2;|coefdata=";

fn junk() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split('|').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..14).prop_map(|pieces| pieces.concat())
}

fn ascending() -> Reader {
    Reader::new().order(Order::Ascending)
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(30_000))]

    #[test]
    fn junk_gives_a_reading_or_a_message_on_one_line(text in junk()) {
        let reader = ascending();
        let polynomial = reader.read_rational(text.as_bytes()).map(|reading| reading.value.to_string());
        for error in [polynomial.err(), reader.read_points(text.as_bytes()).err()].into_iter().flatten() {
            prop_assert!(!error.to_string().contains(char::is_control));
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn digits_of_any_length_are_read_as_the_integer(n in 1u64.., shift in 0..64u32) {
        let n = (n >> shift).max(1);
        let expected = Polynomial::from_ascending([n, 1]).unwrap().to_string();
        for text in [format!("{n}, 1"), format!("Degree=1; Real;\n{n}\n1\n"), format!("{n}.000 + x")] {
            prop_assert_eq!(&ascending().read(text.as_bytes()).unwrap().value.to_string(), &expected);
        }
    }

    #[test]
    fn every_line_of_a_batch_is_json(text in junk()) {
        let mut out = Vec::new();
        let batch = BatchStream::new(ascending(), BatchFormat::Json);
        batch.solve(&Solver::new(), &mut text.as_bytes(), &mut out, &mut |_| {}).unwrap();
        for line in String::from_utf8(out).unwrap().lines() {
            prop_assert!(serde_json::from_str::<serde_json::Value>(line).is_ok(), "{}", line);
        }
    }
}

#[test]
fn a_brace_that_is_never_closed_is_an_error() {
    for text in ["[1, {é]", "[[1, 2], {]", "{1, {\" é}"] {
        assert!(Reader::new().read(text.as_bytes()).is_err(), "{text}");
    }
}

#[test]
fn an_empty_row_that_may_shift_the_powers_is_refused() {
    for (text, is_refused) in [
        ("coefficient\n\n1\n2\n", true),
        ("coefficient\r\n\r\n1\r\n2\r\n", true),
        ("1\n\n2\n3\n", true),
        ("coefficient\r\n1\r\n2\r\n\r\n", false),
        ("\n1\n2\n", false),
        ("\"\"\n1\n2\n", true),
        ("Gewichte\n\n1\n2\n", true),
        ("re,im\n,\n1,0\n2,0\n", true),
        ("1\t\t2\t3", true),
        ("\t1\t2\t3", true),
        ("# taps\n\n1\n2\n", false),
        ("p =\n\n 1\n 2\n", false),
        ("power,re\n\n0,1\n2,1\n", false),
        ("\n1 2 3\n", false),
    ] {
        let cause = ascending().read(text.as_bytes()).err().map(|error| error.to_string());
        assert_eq!(
            cause.map(|cause| cause.contains("an empty row")),
            is_refused.then_some(true),
            "{text:?}"
        );
    }
}

#[test]
fn long_numbers_of_a_pol_file_keep_their_order_and_their_lines() {
    let value = |k: usize| {
        format!("{}{}{k}/7", if k.is_multiple_of(3) { "-" } else { "" }, "98".repeat(150))
    };
    let mut lines: Vec<String> = (0..=4000).map(value).collect();
    let read = |lines: &[String], threads| {
        let text = format!("Degree=4000; Real; Rational;\n{}\n", lines.join("\n"));
        Threads::new(threads).run(|| Reader::new().read(text.as_bytes()))
    };
    let expected = Polynomial::from_ascending(lines.iter().map(String::as_str)).unwrap();
    lines.extend(["junk".into(), "5".into()]);
    for threads in [1, 3] {
        let reading = read(&lines, threads).unwrap();
        assert!(format!("{:?}", reading.value) == format!("{expected:?}"));
        assert!(reading.warnings[0].contains("line 4003"), "{:?}", reading.warnings);
    }
    for fault in ["1/0", "pi", "12x"] {
        lines[2500] = fault.into();
        assert!(matches!(read(&lines, 3), Err(Error::At { line: 2502, .. })), "{fault}");
    }
}
