//! One polynomial in every form, order and wrapper gives its roots. With a stray token, cell or line
//! it gives the same roots or a refusal, and never other roots.

use ballroots::Polynomial;
use ballroots::formats::{Order, Reader};
use proptest::prelude::*;

use super::meaning::batch;
use super::pasted::are_equal;
use crate::support::runners::for_all;

/// What a slip, a spreadsheet or a careless copy puts in. None is a number or a term, since that
/// would spell another polynomial.
const STRAYS: [&str; 16] = [
    "oops", "NaN", "#####", "#N/A", "#DIV/0!", "...", "?", "$", "@", "Total", "null", "1.2.3",
    "5%", "12:30", "~", "\u{FFFD}",
];

fn joined(numbers: &[i32], separator: &str) -> String {
    numbers.iter().map(i32::to_string).collect::<Vec<_>>().join(separator)
}

fn each_term(up: &[i32], term: impl Fn(usize, i32) -> String, separator: &str) -> String {
    up.iter().enumerate().rev().map(|(k, &c)| term(k, c)).collect::<Vec<_>>().join(separator)
}

/// Lists that do not state their order.
fn bare_lists(c: &[i32]) -> Vec<String> {
    let (commas, spaces, lines, n) = (joined(c, ", "), joined(c, " "), joined(c, "\n"), c.len());
    let rows = |row: fn(usize, i32) -> String| {
        c.iter().enumerate().map(|(k, &c)| row(k, c)).collect::<String>()
    };
    vec![
        commas.clone(),
        spaces.clone(),
        joined(c, ";"),
        joined(c, "\t"),
        format!("# taps\n{lines}\n"),
        format!("Coefficients of the filter\r\n{}\r\n", joined(c, "\r\n")),
        format!("coefficient\n{lines}\n"),
        format!("name,value\n{}", rows(|k, c| format!("#{k}th,{c}\n"))),
        format!("re;im\n{}", rows(|_, c| format!("{c},0;0\n"))),
        format!("[{commas}]"),
        format!("p = [{spaces}]';"),
        format!("{{{commas}}}"),
        format!("array([{commas}], dtype=int64)"),
        format!("c({commas})"),
        format!("[1] {spaces}"),
        format!("p =\n\n   {spaces}\n"),
        format!("{n}-element Vector{{Int64}}:\n{lines}"),
        format!("{{\"name\": \"f\", \"coefficients\": [{commas}]}}"),
        format!("static const double c[{n}] = {{ {commas} }};"),
    ]
}

/// Forms that state their order.
fn stated_forms(up: &[i32]) -> Vec<String> {
    let down: Vec<i32> = up.iter().rev().copied().collect();
    let (rising, falling, degree) = (joined(up, ", "), joined(&down, ", "), up.len() - 1);
    let sum = each_term(up, |k, c| format!("({c})*x^{k}"), " + ");
    let prefix = each_term(
        up,
        |k, c| format!("(* ({} 0 {}) (^ x {k}))", if c < 0 { '-' } else { '+' }, c.abs()),
        " ",
    );
    vec![
        sum.clone(),
        format!("f(i) = {}", sum.replace('x', "i")),
        format!("Poly({}, x, domain='ZZ')", sum.replace('^', "**")),
        format!("NSolve[{sum} == 0, x]"),
        format!("Root[{} &, 1]", sum.replace('x', "#1")),
        format!("RootOf({sum}, x)[1]\nRootOf({sum}, x)[2]"),
        format!("${}$", sum.replace('*', " \\cdot ")),
        format!("(root-obj (+ {prefix}) 1)"),
        format!("x\n0\n{sum}\n"),
        format!("np.roots([{falling}])"),
        format!("roots([{}])", joined(&down, " ")),
        format!("poly1d([{falling}])"),
        format!("Polynomial([{rising}], domain=[-1, 1], window=[-1, 1])"),
        format!("polyroot(c({rising}))"),
        format!("# order: descending\n{}", joined(&down, "\n")),
        format!("{{\"order\": \"ascending\", \"c\": [{rising}]}}"),
        format!("[{}]", each_term(up, |k, c| format!("{{\"power\": {k}, \"re\": \"{c}\"}}"), ", ")),
        format!("power,coefficient\n{}", each_term(up, |k, c| format!("{k},{c}"), "\n")),
        format!("term,coefficient\n{}", each_term(up, |k, c| format!("x^{k},{c}"), "\n")),
        format!("{}\n{}", each_term(up, |k, _| format!("a{k}"), ","), joined(&down, ",")),
        format!("Degree={degree}; Real; Integer;\n{}", joined(up, "\n")),
        format!("dri 0 {degree} {}", joined(up, " ")),
        format!("radix=10;\ncoefdata={falling};"),
    ]
}

fn batches(up: &[i32]) -> Vec<String> {
    let down: Vec<i32> = up.iter().rev().copied().collect();
    let names = |stem: &str, separator| each_term(up, |k, _| format!("{stem}{k}"), separator);
    vec![
        format!("id,{}\n#1,{}\n", names("a", ","), joined(&down, ",")),
        format!("{};name\n{};\"a;b\"\n", names("x^", ";"), joined(&down, ";")),
        format!("# order: ascending\n{}\n", joined(up, " ")),
        format!("np.roots([{}])\n", joined(&down, ", ")),
    ]
}

/// `text` with `stray` as one more token, cell or line, at each separator and at both ends.
fn with_stray(text: &str, stray: &str) -> Vec<String> {
    let separators = text.match_indices([' ', ',', ';', '\t', '\n']);
    let inside =
        separators.map(|(at, mark)| format!("{}{mark}{stray}{}", &text[..at], &text[at..]));
    let ends = [" ", ",", "\n"]
        .into_iter()
        .flat_map(|mark| [format!("{stray}{mark}{text}"), format!("{text}{mark}{stray}")]);
    inside.chain(ends).collect()
}

fn with_strays(text: &str) -> Vec<String> {
    STRAYS.iter().flat_map(|stray| with_stray(text, stray)).collect()
}

#[test]
fn every_form_gives_the_same_roots_or_a_refusal() {
    let nonzero = || {
        (1..2000, any::<bool>())
            .prop_map(|(size, is_negative): (i32, bool)| if is_negative { -size } else { size })
    };
    let cases = (nonzero(), prop::collection::vec(-9..10, 1..4), nonzero());
    for_all(4, cases, |(constant, middle, leading)| {
        let up = [&[constant], &middle[..], &[leading]].concat();
        let down: Vec<i32> = up.iter().rev().copied().collect();
        let f = Polynomial::from_ascending(&up).unwrap();
        let check =
            |reader: &Reader, text: &str, may_refuse: bool| match reader.read(text.as_bytes()) {
                Ok(read) => {
                    assert!(are_equal(&read.value, &f), "{text:?} gave {}, not {f}", read.value)
                }
                Err(error) => assert!(may_refuse, "{text:?}: {error}"),
            };
        let ordered = [Order::Ascending, Order::Descending].map(|order| Reader::new().order(order));
        for (reader, forms) in [
            (&ordered[0], bare_lists(&up)),
            (&ordered[1], bare_lists(&down)),
            (&Reader::new(), stated_forms(&up)),
        ] {
            for text in forms {
                check(reader, &text, false);
                check(&Reader::new(), &text, true);
                with_strays(&text).iter().for_each(|text| check(reader, text, true));
            }
        }
        for text in stated_forms(&up) {
            ordered.iter().for_each(|reader| check(reader, &text, true));
        }

        let roots = |text: &str| {
            batch(Reader::new(), text.as_bytes())
                .map(|rows| rows.into_iter().map(|row| row.1).collect::<Vec<_>>())
        };
        let expected = roots(&format!("Polynomial([{}])", joined(&up, ", "))).unwrap();
        for text in batches(&up) {
            assert_eq!(roots(&text).as_ref(), Ok(&expected), "{text:?}");
            for text in with_strays(&text) {
                assert!(roots(&text).ok().is_none_or(|found| found == expected), "{text:?}");
            }
        }
    });
}
