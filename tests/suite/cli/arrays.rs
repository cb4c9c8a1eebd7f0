//! `.npy` files, made and read here from the format's description.

use std::fs;

use super::{Run, run};

fn npy(descr: &str, by_columns: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if by_columns { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}");
    let header = format!("{header:<117}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn doubles(all: &[f64]) -> Vec<u8> {
    all.iter().flat_map(|x| x.to_le_bytes()).collect()
}

/// The shape in the header of an answer, and its records.
fn records(file: &[u8]) -> (String, Vec<[f64; 3]>) {
    let (header, data) = file[10..].split_at(u16::from_le_bytes([file[8], file[9]]).into());
    let header =
        String::from_utf8_lossy(header).replace(' ', "").replace(",)", ")").replace(",]", "]");
    assert!(
        header.contains("[('root','<c16'),('radius','<f8')]") && data.len() % 24 == 0,
        "{header}"
    );
    let shape = header.split("'shape':(").nth(1).unwrap().split(')').next().unwrap();
    let all = data.as_chunks().0.as_chunks().0.iter().map(|record| record.map(f64::from_le_bytes));
    (shape.into(), all.collect())
}

/// Solves `input` into an `.npy` file, both from a file and from a pipe. The order is ascending
/// unless the options name it.
fn solve(input: &[u8], options: &[&str]) -> (Run, Option<Vec<u8>>) {
    let folder = tempfile::tempdir().unwrap();
    let [from, to, piped] =
        ["in", "out.npy", "piped.npy"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&from, input).unwrap();
    let order: &[&str] = if options.contains(&"--order") { &[] } else { &["--order", "ascending"] };
    let options = &[order, options].concat()[..];
    let outcome = run(&[&["roots", &from, "-o", &to], options].concat(), "");
    if options.contains(&"--batch") && outcome.status != 1 {
        assert_eq!(
            run(&[&["roots", "-", "-o", &piped], options].concat(), input).status,
            outcome.status
        );
        assert_eq!(fs::read(&to).ok(), fs::read(piped).ok());
    }
    (outcome, fs::read(to).ok())
}

/// Checks the shape, and that each record holds its real root to ten digits or is all NaN.
#[track_caller]
fn assert_roots((run, file): (Run, Option<Vec<u8>>), status: i32, shape: &str, roots: &[f64]) {
    assert_eq!(run.status, status, "{}", run.err);
    let (found_shape, found) = records(&file.unwrap());
    assert_eq!((found_shape.as_str(), found.len()), (shape, roots.len()));
    for (&[re, im, radius], root) in found.iter().zip(roots) {
        let holds = (re - root).abs() <= radius && im == 0.0 && radius <= 1e-10 * root.abs();
        assert!(holds || [*root, re, im, radius].iter().all(|x| x.is_nan()), "{found:?}");
    }
}

#[test]
fn every_kind_of_number_is_read_in_both_orders_of_bytes_and_of_items() {
    type Encode = fn(i8) -> Vec<u8>;
    let half: Encode = |n| {
        let bits = f32::from(n).to_bits();
        let size = if n == 0 { 0 } else { (bits >> 13 & 0x3_FFFF) - (112 << 10) };
        ((bits >> 16 & 0x8000 | size) as u16).to_le_bytes().into()
    };
    let kinds: [(&str, usize, Encode); 9] = [
        ("i1", 1, |n| n.to_le_bytes().into()),
        ("i2", 2, |n| i16::from(n).to_le_bytes().into()),
        ("i4", 4, |n| i32::from(n).to_le_bytes().into()),
        ("i8", 8, |n| i64::from(n).to_le_bytes().into()),
        ("f2", 2, half),
        ("f4", 4, |n| f32::from(n).to_le_bytes().into()),
        ("f8", 8, |n| f64::from(n).to_le_bytes().into()),
        ("c8", 4, |n| [f32::from(n), 0.0].map(f32::to_le_bytes).concat()),
        ("c16", 8, |n| doubles(&[n.into(), 0.0])),
    ];
    for (kind, part, encode) in kinds {
        for (mark, by_columns) in [('<', false), ('>', true)] {
            let items = if by_columns { [-6, 1, 1, 2, 1, 1] } else { [-6, 1, 1, 1, 2, 1] };
            let mut data: Vec<u8> = items.into_iter().flat_map(encode).collect();
            data.chunks_mut(part).filter(|_| mark == '>').for_each(<[u8]>::reverse);
            let file = npy(&format!("{mark}{kind}"), by_columns, "(2, 3)", &data);
            assert_roots(solve(&file, &[]), 0, "2,2", &[-3.0, 2.0, -1.0, -1.0]);
        }
    }
}

#[test]
fn headers_are_read_as_numpy_reads_them() {
    let file = |header: &str| {
        let length = (header.len() as u16).to_le_bytes();
        [
            b"\x93NUMPY\x01\0",
            &length[..],
            header.as_bytes(),
            &[-6.0, 1.0, 1.0].map(f64::to_ne_bytes).concat(),
        ]
        .concat()
    };
    for header in [
        "{'descr': '=f8', 'fortran_order': False, 'shape': (3,)}",
        r#"{"shape": (3L,), "descr": "f8", "fortran_order": False, }  "#,
        "{u'descr':'float64',u'fortran_order':True,u'shape':(3 , )}\n",
    ] {
        assert_roots(solve(&file(header), &[]), 0, "2", &[-3.0, 2.0]);
    }
    let whole = file("{'descr': '=f8', 'fortran_order': False, 'shape': (3,)}");
    run(&["roots", "-"], &whole).refused("--order descending");
    solve(&[&whole[..], &whole].concat(), &[]).0.refused("goes on after its array");
    run(&["roots", "-", "--batch"], npy("<f8", false, "(1, 2)", &doubles(&[1.0, 2.0])))
        .refused("--order");
    solve(&npy("<f8", false, "(2, 1)", &doubles(&[1.0, 2.0])), &[]).0.refused("flatten");
}

#[test]
fn long_integers_are_exact() {
    let data = [u64::MAX - 1, u64::MAX].map(u64::to_le_bytes).concat();
    let count = run(
        &["count", "-", "--batch", "--in", "unit", "--order", "ascending"],
        npy("<u8", false, "(1, 2)", &data),
    );
    assert!(count.complete().contains(r#""inside": 1"#));
    assert_roots(solve(&npy("<u8", false, "(1, 2)", &data), &[]), 0, "1,1", &[-1.0]);
}

#[test]
fn one_dimension_is_one_polynomial() {
    let file = npy("<f8", false, "(3,)", &doubles(&[1.0, -2.0, -3.0]));
    assert_roots(solve(&file, &["--order", "descending"]), 0, "2", &[-1.0, 3.0]);
    assert_roots(
        solve(&file, &["--order", "descending", "--in", "right"]),
        0,
        "2",
        &[3.0, f64::NAN],
    );
    assert!(
        run(&["eval", "-", "--at", "2", "--order", "ascending"], &file).complete().contains("-15")
    );
    let (huge, file) = solve(b"x - 1e400", &[]);
    assert!(huge.status == 1 && huge.err.contains("range of doubles"), "{huge:?}");
    assert_eq!(records(&file.unwrap()).1[0][2], f64::INFINITY);
}

#[test]
fn rows_keep_their_places_and_are_padded() {
    const NAN: f64 = f64::NAN;
    let items = [-6.0, 1.0, 1.0, 0.0, 0.0, 0.0, -3.0, 2.0, 0.0, NAN, 1.0, 1.0];
    let solved = solve(&npy("<f8", false, "(4, 3)", &doubles(&items)), &["--batch"]);
    assert!(solved.0.err.contains("2 of 4 lines failed, first line 2"), "{}", solved.0.err);
    assert_roots(solved, 2, "4,2", &[-3.0, 2.0, NAN, NAN, 1.5, NAN, NAN, NAN]);
    assert_roots(
        solve(b"-3 2\n1 oops 2\n(x-1)^2\n", &["--batch"]),
        2,
        "3,2",
        &[1.5, NAN, NAN, NAN, 1.0, 1.0],
    );
    assert_roots(solve(&npy("<f8", false, "(0, 3)", &[]), &[]), 0, "0,2", &[]);

    let one = npy("<f8", false, "(1, 3)", &doubles(&[-7.0, 0.0, 1.0]));
    assert_roots(solve(&one, &["--timeout", "0"]), 1, "1,2", &[NAN, NAN]);
}

#[test]
fn rows_may_be_in_another_basis_and_domain() {
    use ballroots::formats::{BatchFormat, BatchStream, Reader};
    use ballroots::{Basis, Solver};

    let reader = Reader::new().basis(Basis::Chebyshev).domain(0.into(), 2.into());
    let single = npy("<f8", false, "(3,)", &doubles(&[-7.0, 0.0, 1.0]));
    let batch = npy("<f8", false, "(1, 3)", &doubles(&[-7.0, 0.0, 1.0]));
    let is_right = |found: &[f64]| found.iter().map(|x| x.round()).eq([-1.0, 3.0]);
    let roots = reader.read(&single).unwrap().value.roots().unwrap();
    assert!(is_right(&roots.iter().map(|root| root.to_complex().re).collect::<Vec<_>>()));
    for mut input in [&batch[..], b"id,c0,c1,c2\nt,-7,0,1\n"] {
        let (stream, mut out) = (BatchStream::new(reader.clone(), BatchFormat::Npy), Vec::new());
        stream.solve(&Solver::new(), &mut input, &mut out, &mut |_| {}).unwrap();
        assert!(is_right(&records(&out).1.iter().map(|record| record[0]).collect::<Vec<_>>()));
    }
}

#[test]
fn an_array_of_series_is_solved_on_its_domain() {
    let input = npy("<f8", false, "(2, 3)", &doubles(&[3.0, -5.0, 3.0, -3.0, -1.0, 1.0]));
    let options = ["--basis", "bernstein", "--domain", "2,6"];
    assert_roots(solve(&input, &options), 0, "2,2", &[3.0, 5.0, 5.0, f64::NAN]);
}

#[test]
fn many_rows_keep_their_order_on_any_number_of_threads() {
    let roots: Vec<f64> = (1..150_000).map(f64::from).collect();
    let items: Vec<f64> = roots.iter().flat_map(|&root| [-root, 1.0]).collect();
    let file = npy("<f8", false, "(149999, 2)", &doubles(&items));
    let solved = solve(&file, &["--threads", "3"]);
    assert!(solved.1 == solve(&file, &["--threads", "1"]).1);
    assert_roots(solved, 0, "149999,1", &roots);
}

#[test]
fn a_file_that_is_no_array_of_numbers_is_refused() {
    let whole = npy("<f8", false, "(2, 2)", &doubles(&[1.0; 4]));
    let nested = "(".repeat(40) + "2" + &")".repeat(40);
    for (file, cause) in [
        (npy("|O", false, "(2,)", b"pickle"), "Python objects"),
        (npy("<U3", false, "(2,)", &[0; 24]), "are not read"),
        (npy("<f16", false, "(2,)", &[0; 32]), "long doubles"),
        (npy("<f8", false, "(1, 1, 1)", &[0; 8]), "3 dimensions"),
        (npy("<f8", false, "(1000000000000, 0)", &[]), "no numbers"),
        (npy("<f8", false, "(1000000000000, 3)", &[0; 24]), "promises 24000000000000 bytes"),
        (npy("<f8", false, "(99999999999, 99999999999)", &[]), "promises more"),
        (npy("<f8", false, &nested, &[]), "damaged"),
        (whole[..whole.len() - 1].to_vec(), "cut off"),
        (whole[..40].to_vec(), "cut off"),
        (whole[..7].to_vec(), "cut off"),
    ] {
        for options in [&[][..], &["--batch"]] {
            let (run, written) = solve(&file, options);
            run.refused(cause);
            assert_eq!(written, None);
        }
    }
    run(&["radii", "-"], whole).refused("a batch of 2");
}

#[test]
fn an_answer_reads_back_as_points() {
    let answer = solve(b"x^2 - 2", &[]).1.unwrap();
    let values = run(&["eval", "-p", "x^4 - 4", "--points", "-", "--format", "csv"], answer).out;
    let holds_zero = |row: &str| {
        let cells: Vec<f64> = row.split(',').filter_map(|cell| cell.parse().ok()).collect();
        matches!(cells[..], [.., re, _, radius] if re.abs() <= radius && radius < 1e-12)
    };
    assert_eq!(values.lines().skip(1).filter(|row| holds_zero(row)).count(), 2, "{values}");
}

#[test]
fn only_roots_are_written_as_an_array() {
    run(&["radii", "-p", "x", "--format", "npy"], "").refused("npy");
}
