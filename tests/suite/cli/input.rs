//! Every way of writing a polynomial gives the answer of the clean expression, or names its fault.

use super::{Run, run};

const REAL: &str = "2x^3 - 1500.25x + 0.5";
const COMPLEX: &str = "(1+2i)x^2 - 3x + 0.5 - i";

pub fn roots(input: impl AsRef<[u8]>, options: &str) -> Run {
    run(&["roots", "-"].into_iter().chain(options.split_whitespace()).collect::<Vec<_>>(), input)
}

/// The polynomial as the program says it read it but in x, and the number of lines in the answer.
#[track_caller]
fn reading(run: Run) -> (String, usize) {
    let said = run
        .err
        .lines()
        .find(|line| line.starts_with("read "))
        .and_then(|line| line.split_once(": "));
    (
        said.map_or_else(
            || run.err.clone(),
            |(_, polynomial)| polynomial.replace(['t', 'z', 'j'], "x"),
        ),
        run.out.lines().count(),
    )
}

#[track_caller]
pub fn all_read_as<T: AsRef<[u8]>>(
    expression: &str,
    options: &str,
    inputs: impl IntoIterator<Item = T>,
) {
    let clean = reading(run(&["roots", "-p", expression], ""));
    assert!(clean.1 > 0, "{clean:?}");
    for input in inputs {
        if let Some(text) = str::from_utf8(input.as_ref()).ok().filter(|text| !text.contains('\0'))
        {
            let typed: Vec<_> =
                ["roots", "-p", text].into_iter().chain(options.split_whitespace()).collect();
            assert_eq!(reading(run(&typed, "")), clean, "-p {text:?}");
        }
        assert_eq!(
            reading(roots(&input, options)),
            clean,
            "{:?}",
            String::from_utf8_lossy(input.as_ref())
        );
    }
}

#[test]
fn the_program_says_what_it_read() {
    let run = roots("0.5\n-1500.25\n0\n2\n", "--order ascending");
    assert_eq!(run.err, "read a list, constant term first, of degree 3: 2*x^3 - 1500.25*x + 0.5\n");
}

#[test]
fn modern_pol_files() {
    all_read_as(
        REAL,
        "",
        [
            "Degree=3;\nMonomial;\nReal;\nFloatingPoint;\n\n.5\n-1.50025E3\n0\n2.\n",
            "! a comment; with a semicolon\r\n real ; RATIONAL;degree = 3 ; ! more\r\n1/2 -6001/4 0 +2",
            "Sparse; Real; Degree=3;\n3 2\n0 0.5\n1 -1500.25\n",
            "Degree=5; Real;\n0.5 -1500.25 0 2 0 0 and surplus 7",
            "Degree=3; Real; Chebyshev;\n0.5 -1498.75 0 0.5",
            "Degree=3; Real; Chebyshev; Sparse;\n3 0.5 1 -1498.75 0 0.5",
        ],
    );
    all_read_as(
        COMPLEX,
        "",
        ["Degree=2;\n0.5 -1\n-3 0\n1 2\n", "Degree=2; Sparse; Complex;\n2 1 2\n0 .5 -1\n1 -3 0"],
    );
    all_read_as(
        "x^2 - 6x + 3",
        "",
        ["Degree=2; Secular; Real;\n1 0 2 3", "Secular; Degree=2;\n1 0 0 0\n2 0 3 0"],
    );
    all_read_as("x^2 - 4", "--input-digits 0", ["Degree=2; Real; Precision=3;\n-4 0 1"]);
    all_read_as(
        "(1+/-0.001)x^2 + (-4+/-0.004)",
        "--digits 2",
        ["Degree=2; Real; Precision=3;\n-4 0 1", "drf 3 2 -4 0 1"],
    );
}

#[test]
fn legacy_pol_and_ccl_files() {
    all_read_as(
        "x^2 - 5",
        "",
        [
            "dri 0 2  -5 0 1",
            "! old\ndrq\n0\n2\n-10 2\n0 1\n3 3\n",
            "sri 0 2 1\n0 -5\n2 1\n",
            "3\n-10/2 0 1\n",
        ],
    );
    all_read_as("x^6 + 4i", "", ["sci 0 6  2  0 0 4  6 1 0", "scq 0 6 2  0 0 1 8 2  6 1 1 0 1"]);
    all_read_as("x^2 - 5", "--input-format pol", ["srf 0 2 2  0 -5.0  2 1e0  1999 was the year"]);
    all_read_as("x^3 + 2x^2 + x + 1", "", ["uri 0 3"]);
    all_read_as("x^2 - 5", "--input-format ccl", ["3\n-5\n0\n1\n", "3 -5 0 1", "3  -5 0 1"]);
    all_read_as("x^2 - 3x + 2", "--order ascending", ["2 -3 1"]);
}

#[test]
fn the_extension_tells_a_count_from_a_coefficient() {
    let folder = tempfile::tempdir().unwrap();
    for (name, polynomial) in [("f.ccl", "x - 3"), ("f.txt", "x^2 - 3*x + 2")] {
        let path = folder.path().join(name);
        std::fs::write(&path, "2\n-3\n1\n").unwrap();
        assert_eq!(
            reading(run(&["roots", path.to_str().unwrap(), "--order", "ascending"], "")).0,
            polynomial
        );
    }
}

#[test]
fn lists_and_tables() {
    all_read_as(
        REAL,
        "--order ascending",
        [
            "0.5 -1500.25 0 2",
            "0.5, -1500.25, 0, 2\n",
            "0.5,-1500.25,0,2",
            "0,5;-1500,25;0;2",
            "0,5\t-1500,25\t0\t2",
            "\n1/2\n-6001/4\n  0\n+2\n\n",
            "0.5,\n-1500.25,\n0,\n2\n",
            "# fit\n0.5 # constant\n% more\n-1500.25\n// and\n0\n! last\n2",
            "0.5\r-1500.25\r0\r2\r",
            "5.0D-01\n-1.50025d3\n0.0D0\n2.0D+00\n",
            "5×10^-1\n−1500.25\n0\n２\n",
            "5.000000000000000000e-01\n-1.500250000000000000e+03\n0.000000000000000000e+00\n2.000000000000000000e+00\n",
            "Low-pass filter of order three\n0.5\n-1500.25\n0\n2\n",
            "Coefficient\n0,5\n-1.500,25\n0\n2\n",
            "coefficients\n0.5,-1500.25,0,2\n",
            "\"coefficient\"\n\"0.5\"\n\"-1,500.25\"\n\"0\"\n\"2\"\n",
            "2024-05-01: run 7\n\nPOWER,Coefficient\n3,2\n,\n1,-1500.25\n0,0.5\n",
            "sep=;\npower;coefficient;note\n0;0,5;\"a; b\"\n1;-1500,25;\n3;2;top\n",
            "coefficient\tpower\n2\t3\n-1500.25\t1\n0.5\t0\n",
            ",coefficient\n0,0.5\n1,-1500.25\n2,0\n3,2\n",
            "# power coefficient\n0.0e0 0.5\n1.0e0 -1500.25\n3.0e0 2\n",
            ";0,5\n;-1500,25\n;0\n;2\n",
        ],
    );
    all_read_as(REAL, "--order descending", ["2 0 -1500.25 0.5", "p = [2 0 -1500.25 ...\n 0.5];"]);
    all_read_as(
        REAL,
        "--decimal comma --order ascending",
        ["0,5\n-1500,25\n0\n2\n", "0,5 -1.500,25 0 2", "[0,5; -1500,25; 0; 2]"],
    );
    all_read_as(REAL, "--columns skip,power,coefficient", ["7 0 0.5\n7 1 -1500.25\n7 3 2\n"]);
}

#[test]
fn lists_in_brackets() {
    all_read_as(
        REAL,
        "--order ascending",
        [
            "[0.5, -1500.25, 0, 2]",
            "[0.5 -1500.25 0 2]",
            "[0.5; -1500.25; 0; 2]",
            "[\n  \"0.5\",\n  \"-1500.25\",\n  0,\n  2\n]\n",
            "[[0.5, -1500.25, 0, 2]]",
            "{1/2, -1500.25, 0, 2}",
            "(0.5, -1500.25, 0, 2)",
            "p =\n\n    0.5000   -1500.25   0   2\n",
            "c = np.array([ 5.00000e-01, -1.50025e+03,  0.00000e+00,\n  2.])",
        ],
    );
}

#[test]
fn complex_lists() {
    all_read_as(
        COMPLEX,
        "--order ascending",
        [
            "0.5 -1\n-3\n1 2\n",
            "0.5,-1\n-3,0\n1,2\n",
            "0.5-i\n-3\n1 + 2i\n",
            "0.5-1j, -3, 1+2j",
            "Re;Im\r\n0,5;-1\r\n-3;0\r\n1;2\r\n",
            "real;imag\n0,5;-1\n-3;\n1;2\n",
            "Imaginary part,Real part\n-1,0.5\n0,-3\n2,1\n",
            "power re im\n2 1 2\n1 -3 0\n0 0.5 -1\n",
            " (5.000000000000000000e-01-1.000000000000000000e+00j)\n (-3.0e+00+0.0e+00j)\n (1.0e+00+2.0e+00j)\n",
            " (5.0e-01+-1.0e+00j)  (-3.0e+00+0.0e+00j)  (1.0e+00+2.0e+00j)\n",
            "(0.5, -1)\n(-3, 0)\n(1.0D0,2.0D0)\n",
            "[0.5 - 1i  -3  1 + 2i]",
            "[(0.5-1j), -3, (1+2j)]",
            "[[0.5, -1], [-3, 0], [1, 2]]",
            "[{\"re\": 0.5, \"im\": -1}, {\"re\": -3}, {\"im\": \"2\", \"re\": \"1\"}]",
        ],
    );
    all_read_as(
        "(2+/-1e-20)x + pi",
        "--order ascending",
        ["pi\n2+/-1e-20\n", "pi 2 ± 1e-20", "re,radius\npi,\n2,1e-20\n"],
    );
}

#[test]
fn expressions_in_files() {
    all_read_as(
        REAL,
        "",
        [
            "2*x^3 - 1500.25*x + 0.5\n",
            "# mine\nf(t) = 2t³ − 1500.25 × t + 1/2;\n",
            "2 z**3 + .5 = 1500.25 z",
            "The cubic of the model\n2x^3\n - 1500.25x\n + 0.5\n",
            "2j^3 - 1500.25j + 0.5",
        ],
    );
}

#[test]
fn nothing_that_belongs_to_the_polynomial_is_dropped_or_added() {
    all_read_as(
        "x^5 + 2x + 1",
        "",
        ["1 + 2 #1 + #1^5 &", "#^5 + 2 # + 1 &", "2 # + #^5 + 1&", "2 #1 + #1^5 + 1"],
    );
    all_read_as("x^3 - 9", "--order ascending", ["[-9] + [0]*2 + [1]", "[-9, 0] + 1*[0] + [1]"]);
    all_read_as(
        "1 + 2x + 3x^2",
        "--order ascending",
        ["[1] 1 2 3", " [1] 1 2\n [3] 3\n", "1 #1\n2 # 4/2\n3 % x^2 term", "3x^2 + 2x + 1 # (a+b)"],
    );
    for (input, cause) in [
        ("[1, 2] + [3, 4]", "add and scale"),
        ("[1, 2]*3", "add and scale"),
        ("[1]*[2]", "not a number"),
        ("[0]*99999999999 + [1]", "on the degree"),
        ("[1] 1 2\n[4] 3", "`[3]` must come next"),
        ("x^2 + 7 % 2 x", "column 9"),
        ("x^2 + 3 ! + x", "column 9"),
    ] {
        roots(input, "").refused(cause);
    }
    assert!("[-9000]+[310.5]*16".parse::<ballroots::Polynomial>().is_err());
}

#[test]
fn no_pole_of_a_secular_equation_is_a_root() {
    let secular = |degree, pairs| format!("Degree={degree}; Secular; Real;\n{pairs}");
    let same =
        [secular(2, "1 3 1 3"), secular(3, "1 3 0 7 1 6/2"), secular(4, "1 8 1 3.0 -1 8 1 3")];
    assert!(same.iter().all(|text| roots(text, "").err.contains("warning: repeated poles")));
    all_read_as("x - 5", "", same);
    all_read_as("x^2 - 6x + 3", "", [secular(3, "1 0 1 3 1 3")]);
    roots(secular(2, "1 3 1 3"), "--input-digits 5").refused("one or two");
}

#[test]
fn encodings() {
    let text = "Größe\r\npower;coefficient;note\r\n0;0,5;für\r\n1;-1500,25\r\n3;2\r\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    all_read_as(
        REAL,
        "",
        [
            format!("\u{FEFF}{text}").into_bytes(),
            utf16("\u{FEFF}", u16::to_le_bytes),
            utf16("\u{FEFF}", u16::to_be_bytes),
            text.chars().map(|c| c as u8).collect(),
        ],
    );
    for bytes in
        [&utf16("", u16::to_le_bytes)[..], b"2x\xB3 + 0.5", b"1\n\x962\n", b"\x962\n1\n1\n"]
    {
        roots(bytes, "--order ascending").refused("save the file as UTF-8");
    }
}

#[test]
fn ambiguous_input_names_the_option_that_settles_it() {
    for (input, option) in [
        ("1,5\n2,25\n3\n", "--decimal comma"),
        ("1,234.5\n2\n", "--decimal comma"),
        ("1,5 2,5", "--decimal comma"),
        ("coefficient\n1,234\n2\n", "--decimal comma"),
        ("[1,2;3,4]", "--decimal comma"),
        ("0 5\n1 -3\n2 1\n", "--columns power,coefficient"),
        ("[[2, 1], [1, -3], [0, 5]]", "--columns power,coefficient"),
        ("1 234\n5\n6\n", "--columns re,im"),
        ("n,coefficient\n2,1\n0,-4\n", "--columns"),
        ("Grad;Koeffizient\n2;1\n0;-4\n", "--columns"),
        ("1 2 3\n4 5 6\n", "--batch"),
        ("x^2 - 1\nx^3 - 2\n", "--batch"),
        ("1, 2,\n3, 4\n", "--columns re,im"),
        ("[1 2\n3 4]", "commas"),
        ("2\n-3\n1\n", "--input-format ccl"),
        ("[1.5+2.j 3. -1.j]", "commas"),
    ] {
        roots(input, "").refused(option);
    }
}

#[test]
fn bad_input_names_line_and_cause() {
    for (input, cause) in [
        ("", "empty"),
        ("# nothing\n", "empty"),
        ("re,im\n", "no numbers"),
        ("hello\n", "no numbers"),
        ("1\n2\nabc\n", "line 3, column 1: `abc` is not a number"),
        ("1.5x\n2\n3\n", "line 2"),
        ("1 2 3.4.5", "column 5: `3.4.5` is not a number"),
        ("1\nNaN\n3\n", "line 2, column 1: NaN"),
        ("nan\n1\n3\n", "line 1, column 1: NaN"),
        ("1,2,-inf", "column 5: NaN and infinity"),
        ("1\n#DIV/0!\n3\n", "line 2"),
        ("1\n5 %\n3\n", "line 2"),
        ("1\n2024-05-01\n", "line 2"),
        ("1\n(5)\n", "line 2"),
        ("1,,3", "column 3: a value is missing"),
        ("[1, 2, ..., 9]", "not a number"),
        ("[1, null, 9]", "not a number"),
        ("0\n0\n", "zero polynomial"),
        ("1\n1/0\n", "division by zero"),
        ("power,coefficient\n1,2\n1,3\n", "line 3, column 1: the power 1 is repeated"),
        ("power,coefficient\n-1,2\n", "whole number"),
        ("power,coefficient\n1,\n", "missing"),
        ("x^2 + y\n", "column 7: not a polynomial in one variable: there are two variables"),
        ("x + 2^x\n", "it needs a region"),
        ("x^2 + (3\n", "expected `)`"),
        ("Degree=2;\n1 2 3", "without `Real;`"),
        ("Degree=2; Real; Fast;\n1 2 3", "column 17: `Fast` is not a key"),
        ("Real; Integer;\n1 2 3", "lacks `Degree"),
        ("Degree=2; Real; Complex;\n1 2 3", "contradicts"),
        ("Degree=2; Real; Sparse;\n0 1\n3 1", "line 3, column 1: the exponent `3` is above"),
        ("Degree=2; Real; Sparse;\n2 1\n2 1", "repeated"),
        ("Degree=1; Real;\n1 pi", "not an integer, a decimal or a fraction"),
        ("drq 0 1 1 0 1 1", "division by zero"),
        ("uri 0 6", "2^k - 1"),
        ("9  1 2 3 4 5", "promises 9"),
        ("PK\x03\x04\0\0", "save it as CSV"),
    ] {
        roots(input, "").refused(cause);
    }
}

#[test]
fn limits_are_named() {
    for (input, limit) in [
        ("x^99999999999".to_owned(), "on the degree"),
        ("power,coefficient\n99999999999,1\n".into(), "on the degree"),
        ("Degree=99999999999999999999999;\n1 2".into(), "on the degree"),
        ("Degree=30000000; Real;\n1 2".into(), "the file ends after 2"),
        ("9^9^9^9".into(), "10^7 digits"),
        (format!("2 {}", "7".repeat(10_000_001)), "10^7 digits"),
        ("1 1e999999999999999999999".into(), "decimal exponents"),
        (format!("{}x", "(".repeat(50_000)), "depth of brackets"),
        (format!("{}1{}", "[".repeat(50_000), "]".repeat(50_000)), "depth of brackets"),
    ] {
        roots(input, "").refused(limit);
    }
}
