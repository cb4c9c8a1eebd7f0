//! A list is read only in an order that somebody has stated.

use ballroots::factor::Factorizer;
use ballroots::formats::{BatchError, BatchFormat, BatchStream, Order, OutputFormat, Reader};
use ballroots::{Basis, Error, Solver};

fn read(reader: &Reader, text: &str) -> Result<String, Error> {
    reader.read(text.as_bytes()).map(|reading| reading.value.to_string())
}

#[test]
fn the_refusal_shows_both_readings_with_their_options() {
    for text in [
        "[1, -3, 2]",
        "1 -3 2",
        "1\n-3\n2\n",
        "coefficient\n1\n-3\n2",
        "array([1, -3, 2])",
        "p = [1 -3 +2]",
    ] {
        let message = read(&Reader::new(), text).unwrap_err().to_string();
        let (first, second) = message.split_once("--order ascending").unwrap();
        assert!(
            first.contains("--order descending") && first.contains("x^2 - 3*x + 2"),
            "{message}"
        );
        assert!(second.contains("2*x^2 - 3*x + 1"), "{message}");
    }
    assert!(Reader::new().read_numbers(vec![1.into(), 2.into()]).is_err());
    assert!(read(&Reader::new().domain(0.into(), 1.into()), "1 2").is_err());
}

#[test]
fn the_input_may_state_the_order_and_the_option_may_not_contradict_it() {
    for text in [
        "roots([1 -3 2])",
        "np.roots([1] + [-3] + [2])",
        "# order: descending\n1\n-3\n2\n",
        "Highest power first\n1, -3, 2",
        r#"{"name": "a, b", "coeffs_descending": [1, -3, 2]}"#,
        r#"{"order": "descending", "coefficients": [1, -3, 2]}"#,
    ] {
        for reader in [Reader::new(), Reader::new().order(Order::Descending)] {
            assert_eq!(read(&reader, text).unwrap(), "x^2 - 3*x + 2", "{text}");
        }
        let error = read(&Reader::new().order(Order::Ascending), text).unwrap_err();
        assert!(error.to_string().contains("the opposite"), "{text}: {error}");
    }
    assert!(read(&Reader::new(), "# not in descending order\n1 -3 2").is_err());
}

#[test]
fn palindromes_and_other_bases_need_no_order() {
    assert_eq!(read(&Reader::new(), "[2, -5, 2.0]").unwrap(), "2*x^2 - 5*x + 2");
    assert!(read(&Reader::new(), "[sqrt(2), 1, sqrt(2)]").is_ok());
    assert!(read(&Reader::new(), "[1, 2, 1, 0]").is_err());
    assert_eq!(read(&Reader::new().basis(Basis::Chebyshev), "0 0 1").unwrap(), "2*x^2 - 1");
}

#[test]
fn a_batch_without_an_order_is_refused_once() {
    for mut input in [&b"1 -3 2\n1 -5 6\n"[..], b"a,b,c\n1,-3,2\n"] {
        let (stream, mut out) = (BatchStream::new(Reader::new(), BatchFormat::Csv), Vec::new());
        let outcome = stream.solve(&Solver::new(), &mut input, &mut out, &mut |_| {});
        assert!(matches!(outcome, Err(BatchError::Input(_))) && out.is_empty());
    }
}

#[test]
fn a_written_list_states_its_order() {
    let factorizer = Factorizer::new(Solver::new().region("unit".parse().unwrap()));
    let answer = factorizer.factor(&"(2x - 1)(x - 3)".parse().unwrap()).unwrap();
    for format in [OutputFormat::Text, OutputFormat::Csv, OutputFormat::Json] {
        let mut list = Vec::new();
        answer.factors()[0].write_coefficients(format, &mut list).unwrap();
        let roots = Reader::new().read(&list).unwrap().value.roots().unwrap();
        assert!((roots[0].to_complex().re - 0.5).abs() < 1e-8, "{format:?}");
    }
}
