//! Every character is understood, or the input is refused with its cause and the way out.

use ballroots::formats::{
    BatchFormat, BatchStream, Column, DecimalMark, InputFormat, Order, Reader,
};
use ballroots::{Polynomial, Solver};
use serde_json::Value;

use super::pasted::are_equal;

fn ascending() -> Reader {
    Reader::new().order(Order::Ascending)
}

#[track_caller]
fn assert_means(reader: &Reader, cases: &[(&str, &str)]) {
    for (text, meaning) in cases {
        let read = reader
            .read_rational(text.as_bytes())
            .unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert!(
            are_equal(read.value.numerator(), &meaning.parse().unwrap()),
            "{text:?} gave {}",
            read.value
        );
    }
}

#[track_caller]
fn assert_refused(reader: &Reader, cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let read = reader.read_rational(text.as_bytes()).map(|read| read.value.to_string());
        assert!(
            read.as_ref().is_err_and(|error| error.to_string().contains(cause)),
            "{text:?}: {read:?}"
        );
    }
}

#[test]
fn i_is_the_variable_only_where_that_is_declared() {
    assert_means(
        &Reader::new(),
        &[
            ("npv(i) = -9 + 4/(1+i)", "-9x - 5"),
            ("i -> i^2 - 3", "x^2 - 3"),
            ("lambda i: i**2 - 3", "x^2 - 3"),
            ("Poly(i**3 + 2, i)", "x^3 + 2"),
            ("z^2 = i", "x^2 - i"),
        ],
    );
    let cause = "unless it is `i`";
    assert_refused(
        &ascending(),
        &[
            ("-9 + 4/(1+i)", cause),
            ("npv = 4/(1+i) - 9", cause),
            ("3i - 2", cause),
            ("q := i^3 + 2", cause),
            ("4/(1+i) - 9 = 0", cause),
        ],
    );
}

#[test]
fn marks_in_a_formula_start_no_comment() {
    assert_means(
        &Reader::new(),
        &[
            ("x^2 + %pi*x - 3 %i", "x^2 + pi*x - 3i"),
            ("%s^2 - %e", "x^2 - exp(1)"),
            ("x^3/3! - (2+2)! x + factorial(0)", "x^3/6 - 24x + 1"),
            ("x^2 - 20!/19! % the usual example", "x^2 - 20"),
        ],
    );
    assert_refused(
        &Reader::new(),
        &[
            ("x^2 - 2 %gamma x + 1", "`%`"),
            ("x^2 - 2 % y + 1", "`%`"),
            ("x - 5!!", "`!`"),
            ("x! - 1", "`!`"),
            ("(x + 1)! - 1", "factorial"),
            ("x - (1/2)!", "whole number"),
            ("x - 99999999!", "10^7 digits"),
        ],
    );
}

#[test]
fn a_second_line_is_not_joined_by_guess() {
    let text = "x^3 - 1\n-x + 5\n";
    assert_refused(
        &Reader::new(),
        &[(text, "--batch"), ("x - 1\n- 2*x + 5", "--batch"), (">>> x**2 - 1\n-x + 5", "--batch")],
    );
    assert_means(&Reader::new().format(InputFormat::Expression), &[(text, "x^3 - x + 4")]);
    assert_means(
        &Reader::new(),
        &[("x^3 -\nx + 4", "x^3 - x + 4"), ("(x^3\n-x + 4)", "x^3 - x + 4")],
    );
}

#[test]
fn no_call_or_mark_around_a_list_is_dropped() {
    assert_means(
        &Reader::new(),
        &[
            ("roots([2 1-3i]')", "2x + 1 + 3i"),
            ("roots([2 1-3i])'", "2x + 1 + 3i"),
            ("roots([2 1-3i].')", "2x + 1 - 3i"),
            ("roots([2 1-3i]'')", "2x + 1 - 3i"),
            ("PolynomialRoots.roots([5, 1])", "x + 5"),
        ],
    );
    assert_means(&ascending(), &[("p = [4i 1]';", "x - 4i")]);
    assert_refused(
        &Reader::new(),
        &[
            ("np.roots(np.poly([4, 5]))", "no list of coefficients"),
            ("np.poly1d(np.array([4, 5]), 1)", "`1` is not understood"),
            ("np.roots(np.array([4.5, 5], dtype=int))", "round"),
            ("np.roots(np.array([4.5, 5], int))", "`int` is not understood"),
            ("np.roots(coeffs)", "`coeffs` stands for"),
            ("mylib.roots([4, 5])", "--order"),
            (">>> np.roots(p)\narray([1., 1.])", "finds roots"),
            ("factor(x^2 + 1, 5)", "`5` is not understood"),
            ("julia> roots([4, 5])", "--order"),
            ("Polynomial(1 + x, domain=[0, 4])", "needs a list"),
        ],
    );
}

#[test]
fn lists_with_two_readings_are_refused() {
    assert_refused(
        &ascending(),
        &[
            ("[[4, 1], [-2, 7]]", "matrix"),
            ("[12,500, -3, 2]", "--decimal point"),
            ("12,000,-3,2", "--decimal point"),
            ("1,5, 2,5", "--decimal point"),
            ("4\n######\n2\n", "line 2"),
            ("######\n4\n2\n", "`######` is not a number"),
            ("4\t####\t2", "`####`"),
            ("4, #, 2", "`#`"),
            ("4 -3 -2 x", "`x` is not a number"),
            ("[4 -k]", "`-k` is not a number"),
            ("polyroot([4 -k -2])", "`-k` is not a number"),
            ("Taps of the filter: 1, 2, 3\n4, 5, 6", "line 1"),
            ("roots\n1\n2\n", "no coefficients"),
            (r#"{"roots": [1, 2]}"#, "no coefficients"),
            (r#"{"basis": "Legendre", "c": [1, 2]}"#, "--basis"),
            (r#"{"c": [1, 2], "c": [3, 4]}"#, "one name twice"),
            (r#"[{"re": 1, "imm": 2}, {"re": 3}]"#, "`imm`"),
            ("power,coefficient,denominator\n0,1,3\n1,1,7\n", "`denominator`"),
            ("Degree=1; Real;\n1 0 2 0", "--input-format pol"),
        ],
    );
    assert_means(
        &ascending().decimal_mark(DecimalMark::Point),
        &[("[12,500, 2]", "12 + 500x + 2x^2")],
    );
    assert_means(
        &Reader::new().order(Order::Ascending).columns([Column::Value, Column::Imaginary]),
        &[("[[4, 1], [-2, 7]]", "4 + i + (7i - 2)x")],
    );
    assert_means(
        &ascending(),
        &[
            ("#######\n# taps\n#######\n4\n2\n", "4 + 2x"),
            (r#"{"note": "no #1", "c": [4, 2]}"#, "4 + 2x"),
        ],
    );
    assert!(Reader::new().read_points(b"1 2").unwrap_err().to_string().contains("a+bi"));
}

#[test]
fn labels_of_rows_are_read() {
    assert_means(
        &Reader::new(),
        &[
            ("term;coefficient\nconst;7\nt^3;2\nt;-1\n", "2x^3 - x + 7"),
            ("name,value\na4,1\na0,-3\n", "x^4 - 3"),
            ("term,value\ns,2\n1,-3\n", "2x - 3"),
            ("term,value\ncubic,2\nconstant,-3\n", "2x^3 - 3"),
            ("c4,c1,c0\n1,2,-3\n", "x^4 + 2x - 3"),
            ("# x^2 1\n1 -3\n", "x^2 - 3"),
        ],
    );
    assert_means(
        &ascending(),
        &[
            ("name,value\n#a,7\n# a remark\n% b,\"\"\nno. #2,-1\n", "7 - x"),
            ("#,value\n1,7\n,\n2,-1\n", "7 - x"),
            ("re,note,im\n7,see #4,1\n-1,\"two\nlines\",0\n", "7 + i - x"),
            ("value,note\n7,\"never closed\n-1,b\n", "7 - x"),
        ],
    );
    assert_refused(
        &ascending(),
        &[
            ("name,value\na1,1\na0,6\nSum,7\n", "`Sum` may be a summary"),
            ("name,value\na1,1\na0,6\nrest,7\n", "`rest` is none"),
            ("name,value\na5,1\na3,6\n", "`a0`"),
            ("term,value\nz^0,1\nz^-2,6\n", "left out"),
            ("const a4 a2 other\n1 -5 4 3", "line "),
            ("name,value\na,1\n# b,6\nc,2\n", "a row or a comment"),
        ],
    );
}

#[test]
fn arrays_of_c() {
    let header = "#ifndef TAPS_H\n#define N 3 // taps\nconst int BL = 3;\n/* a {b} */\nconst real32_T B[N] = {\n  (real32_T) 1.5f, /* 7, */ -2.F,\n  0x1p-2, // last\n};\n#endif\n";
    assert_means(
        &ascending(),
        &[
            (header, "1.5 - 2x + x^2/4"),
            ("int16_t h[] = {1,200, -3L};", "1 + 200x - 3x^2"),
            ("std::array<double, 2> c{4, 1e1};", "4 + 10x"),
            ("double[] c = {4, 1};", "4 + x"),
        ],
    );
    assert_refused(
        &ascending(),
        &[
            ("double c[4] = {1, 2};", "declared with 4"),
            (&header.replace("N 3", "N 5"), "declared with 5"),
            ("double c[] = {1/2, 2};", "no plain number"),
            ("int c[] = {010, 2};", "octal"),
            ("int c[] = {0.5, 2};", "rounded"),
            ("short c[] = {0xFFFF, 2};", "negative"),
            ("double b[] = {1, 2};\ndouble a[] = {3, 4};", "one array alone"),
        ],
    );
    assert_refused(&Reader::new(), &[("double c[] = {1, 2};", "--order")]);
}

#[test]
fn named_roots_stand_for_their_polynomial() {
    assert_means(
        &Reader::new(),
        &[
            ("RootOf(z^3 - z + 7, z)[2]", "x^3 - x + 7"),
            ("r =\n\nroot(z^3 - z + 7, z, 1)\nroot(z^3 - z + 7, z, 2)\n", "x^3 - x + 7"),
            ("[CRootOf(x**3 - x + 7, 0), CRootOf(x**3 - x + 7, 1)]", "x^3 - x + 7"),
            ("(root-obj (+ (^ x 3) (* (- 1) x) (/ 14 2)) 1)", "x^3 - x + 7"),
        ],
    );
    assert_refused(
        &Reader::new(),
        &[
            ("RootOf(z^3 - 2, z)[1]\nRootOf(z^3 - 5, z)[2]", "line 1"),
            ("(root-obj (mod x 2) 1)", "`mod`"),
            ("(root-obj (+ x 2) (+ x 3) 1)", "one polynomial"),
        ],
    );
}

/// The ids and the roots of a batch, or its first error.
pub fn batch(reader: Reader, text: &[u8]) -> Result<Vec<(Value, Value)>, String> {
    let mut out = Vec::new();
    let tally = BatchStream::new(reader, BatchFormat::Json).solve(
        &Solver::new(),
        &mut { text },
        &mut out,
        &mut |_| {},
    );
    if let Some(error) = tally.map_err(|error| error.to_string())?.first_error {
        return Err(error.to_string());
    }
    let answers =
        serde_json::Deserializer::from_slice(&out).into_iter::<Value>().map(Result::unwrap);
    Ok(answers.map(|answer| (answer["id"].clone(), real_parts(&answer))).collect())
}

fn real_parts(answer: &Value) -> Value {
    let rounded =
        |root: &Value| format!("{:.6}", root["re"].as_str().unwrap().parse::<f64>().unwrap());
    answer["roots"].as_array().unwrap().iter().map(rounded).collect()
}

fn roots_of(expression: &str) -> Value {
    let roots = expression.parse::<Polynomial>().unwrap().roots().unwrap();
    roots.iter().map(|root| format!("{:.6}", root.to_complex().re)).collect()
}

#[test]
fn headings_of_a_batch_give_the_powers() {
    for (text, meaning) in [
        ("c3,c1,c0\n1,-7,6\n", "x^3 - 7x + 6"),
        ("s;1;s³\n-7;6;1,0\n", "x^3 - 7x + 6"),
        ("% a1 a0\n2 -3\n", "2x - 3"),
        ("# order: descending\n2 -3\n", "2x - 3"),
        ("gain,x**2,const\n5,1,-9 # a remark\n", "x^2 - 9"),
        ("id,a1,a0\nk,Fraction(1, 2),−3\n", "x - 6"),
        ("id,polynomial,note\nk,x - 6,7\n", "x - 6"),
    ] {
        assert_eq!(
            batch(Reader::new(), text.as_bytes()).unwrap()[0].1,
            roots_of(meaning),
            "{text}"
        );
    }
    for (text, cause) in [
        ("b0,b1,a0,a1\n1,2,3,4\n", "two sets"),
        ("a1,a0\n1,2\n", "the opposite"),
        ("a5,a3,a1\n1,2,3\n", "`a0`"),
        ("1,x,x^2,x^2\n1,2,3,4\n", "named twice"),
        ("x,x^2,c\n1,2,3\n", "`c` may or may not"),
        ("sample,a,b\n7,1,2\n", "`sample` may or may not"),
        ("n,a,b\n7,1,2\n", "`n` may or may not"),
        ("c0,c1\n1,5,2\n", "more cells"),
        ("0,1,2\n1,2,3\n", "pandas"),
        ("1\t\t2\n", "empty"),
        ("1,000, 2\n", "--decimal"),
    ] {
        let answer = batch(ascending(), text.as_bytes());
        assert!(answer.as_ref().is_err_and(|error| error.contains(cause)), "{text}: {answer:?}");
    }
    for text in [",0,1\n0,2,-3\n", "col0,col1\n2,-3\n", "a1,a2\n2,-3\n"] {
        assert!(
            batch(Reader::new(), text.as_bytes()).unwrap_err().contains("not stated"),
            "{text}"
        );
    }
    let chosen = Reader::new().order(Order::Descending).columns([
        Column::Skipped,
        Column::Value,
        Column::Value,
        Column::Skipped,
    ]);
    assert_eq!(
        batch(chosen, b"id,b0,b1,a0\nk,2,-3,9\n").unwrap(),
        [("k".into(), roots_of("2x - 3"))]
    );
}

#[test]
fn an_id_comes_out_as_it_went_in() {
    let ids = [
        "#7",
        "% x",
        "!",
        "//",
        "say \"hi\", twice",
        "a\r\nb\n\nc",
        "3\" bolt",
        "g(x",
        "y)",
        "[",
        "１−2×³",
        " padded ",
        "=A1",
        "007",
        "",
    ];
    let quoted = |id: &str| match id.contains([',', '\n']) {
        true => format!("\"{}\"", id.replace('"', "\"\"")),
        false => id.into(),
    };
    let rows: String = ids.iter().map(|id| format!("{},2,-3\r\n", quoted(id))).collect();
    let text = format!("id,a1,a0\r\n{}", rows.repeat(40));
    let answers = batch(Reader::new(), text.as_bytes()).unwrap();
    assert!(
        answers.iter().map(|answer| answer.0.as_str().unwrap()).eq(ids.repeat(40)),
        "{answers:?}"
    );

    let solve = |input: &mut dyn std::io::Read| {
        let mut out = Vec::new();
        BatchStream::new(Reader::new(), BatchFormat::Csv)
            .solve(&Solver::new(), input, &mut out, &mut |_| {})
            .unwrap();
        String::from_utf8(out).unwrap()
    };
    let table = solve(&mut text.as_bytes());
    assert!(
        table.contains("\n7,\"a\r\nb\n\nc\",1.5") && table.contains("\n17,'=A1,1.5"),
        "{table}"
    );
    assert_eq!(solve(&mut Trickle(text.as_bytes())), table);

    assert!(batch(Reader::new(), b"id,a1,a0\nM\xFCller,2,-3\n").unwrap_err().contains("UTF-8"));
    assert!(batch(Reader::new(), b"id,a1,a0,note\nk,2,-3,M\xFCller\n").is_ok());
    assert!(
        batch(Reader::new(), b"id,a1,a0\n\"k,2,-3\n\"m\",2,-5\n").unwrap_err().contains("line 2")
    );
}

/// Hands out a few bytes at a time, as a slow pipe does.
struct Trickle<'a>(&'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        let length = room.len().min(5);
        self.0.read(&mut room[..length])
    }
}

#[test]
fn a_root_in_a_text_answer_may_be_off_by_a_unit_in_both_parts() {
    let points = Reader::new().read_points(b"1.00 + 2.00i  (multiplicity 2)\n").unwrap().value;
    let f = "x - 1.01 - 2.01i".parse().unwrap();
    assert!(Solver::new().evaluate(&f, &points).unwrap()[0].abs_lower().is_zero());
}
