//! Matrices as people have them.

use ballroots::formats::{Order, Reader};

/// The entries that are not zero, as `row column value`.
fn read(text: &str) -> Result<String, String> {
    let matrix =
        Reader::new().read_matrix(text.as_bytes()).map_err(|error| error.to_string())?.value;
    Ok(matrix.entries().map(|(i, j, x)| format!("{i} {j} {x}")).collect::<Vec<_>>().join("; "))
}

fn market(header: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {header}\n% a comment\n{body}")
}

#[test]
fn every_way_to_write_a_matrix_gives_the_same() {
    let expected = read("[[1, -2.5], [3, 4]]");
    assert_eq!(expected.as_deref(), Ok("0 0 1; 0 1 -2.5; 1 0 3; 1 1 4"));
    for text in [
        "1,-2.5\r\n3,4\r\n",
        "1;-2,5\n3;4\n",
        "1\t-2.5\n3\t4",
        "# saved by numpy\n  1.0e+00 -2.5e+00\n  3.0e+00  4.0e+00\n",
        "\"1\",\"-2.5\"\n\"3\",\"4\"\n",
        "a,b\n1,-2.5\n3,4\n",
        ",0,1\n0,1,-2.5\n1,3,4\n",
        "\"\",\"V1\",\"V2\"\n\"1\",1,-2.5\n\"2\",3,4\n",
        "[1 -2.5; 3 4]",
        "A = [1, -5/2;\n 3, ...\n 4];",
        "[1 -2.5\n 3 4]",
        "1 -2.5; 3 4",
        "[[ 1.  -2.5]\n [ 3.   4. ]]",
        "np.array([[1, -2.5],\n [3, 4]])",
        "[[1,\n -2.5], [3\n 4]]",
        "Matrix([[1, -5/2], [3, 4]])",
        "{{1, -2.5}, {3, 4}}",
        &market("array real general", "2 2\n1\n3\n-2.5\n4\n"),
        &market("coordinate real general", "2 2 5\n2 2 4\n1 2 -2.5\n1 1 1\n2 1 1\n2 1 2\n"),
    ] {
        assert_eq!(read(text), expected, "{text}");
    }
    assert_eq!(read("1,2\n3,4"), read("[1 2; 3 4]"));
}

#[test]
fn matrix_market_has_all_its_symmetries() {
    for (header, body, meant) in [
        ("coordinate real symmetric", "2 2 2\n1 1 1\n2 1 2", "[1 2; 2 0]"),
        ("coordinate integer skew-symmetric", "2 2 1\n2 1 2", "[0 -2; 2 0]"),
        ("coordinate complex hermitian", "2 2 2\n1 1 1 0\n2 1 2 3", "[1, 2-3i; 2+3i, 0]"),
        ("coordinate complex symmetric", "2 2 1\n2 1 2 3", "[0, 2+3i; 2+3i, 0]"),
        ("coordinate pattern symmetric", "2 2 2\n2 1\n2 2", "[0 1; 1 1]"),
        ("array real symmetric", "3 3\n1\n2\n3\n4\n5\n6", "[1 2 3; 2 4 5; 3 5 6]"),
        ("array real skew-symmetric", "3 3\n1\n2\n3", "[0 -1 -2; 1 0 -3; 2 3 0]"),
        ("ARRAY Complex Hermitian", "2 2\n1 0\n2 3\n4 0", "[1, 2-3i; 2+3i, 4]"),
    ] {
        assert_eq!(read(&market(header, body)).unwrap(), read(meant).unwrap(), "{header}");
    }
    let file = market("coordinate real general", "3 3 1\n1 1 2");
    assert_eq!(Reader::new().read(file.as_bytes()).unwrap().value.degree(), 3);
}

#[test]
fn nothing_is_guessed_or_dropped() {
    for (text, cause) in [
        ("1,2,3\n4,5,6", "2 x 3"),
        ("0,1\n1,2\n3,4", "3 x 2"),
        ("[1 2; 3]", "this row has 1"),
        ("1,,3\n4,5,6\n7,8,9", "missing"),
        (",1\n2,3", "missing"),
        ("[[1, nan], [3, 4]]", "line 1, column 6"),
        ("nan,nan\n1,2\n3,4", "3 x 2"),
        ("[1 2; 3 4]'", "closing bracket"),
        ("[[1, 2], [3, 4]] * [[1, 2], [3, 4]]", "expected a row"),
        ("[[[1, 2], [3, 4]]]", "expected a row"),
        ("[]", "no entries"),
        (&market("coordinate real general", "2 3 0"), "2 x 3"),
        (&market("coordinate real general", "2 2 2\n1 1 1"), "holds 1"),
        (&market("coordinate real general", "2 2 1\n1 1 1\n2 2 1"), "only 1"),
        (&market("coordinate real general", "2 2 1\n0 1 1"), "no index"),
        (&market("coordinate real general", "2 2 1\n1 1 1 2"), "has 3 numbers"),
        (&market("coordinate real symmetric", "2 2 2\n1 2 1\n2 1 1"), "both sides"),
        (&market("coordinate real skew-symmetric", "2 2 1\n1 1 1"), "diagonal"),
        (&market("coordinate complex hermitian", "2 2 1\n1 1 1 1"), "diagonal"),
        (&market("array pattern general", "1 1"), "pattern"),
        (&market("array real general", "9999999999 9999999999"), "limit"),
    ] {
        let message = read(text).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let error = Reader::new().order(Order::Descending).read_matrix(b"[1]").unwrap_err();
    assert!(error.to_string().contains("does not apply"));
}
