//! `ballroots plot`.

use std::fs;

use super::run;

fn picture(name: &str, arguments: &[&str], input: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    run(&[&["plot", "-o", path.to_str().unwrap()], arguments].concat(), input).complete();
    fs::read(path).unwrap()
}

fn svg(arguments: &[&str], input: &str) -> String {
    String::from_utf8(picture("roots.svg", arguments, input)).unwrap()
}

#[test]
fn each_root_is_a_dot_and_groups_are_marked() {
    assert_eq!(svg(&["-p", "x^7 - 3"], "").matches("<circle").count(), 7);
    let marked = svg(&["-p", "(x+1)^3 (x-1)(x-1-1e-30)", "--clusters"], "");
    assert!(
        ["×3", "multiple root", "×2", "cluster"].iter().all(|text| marked.contains(text)),
        "{marked}"
    );
}

#[test]
fn any_sizes_can_be_drawn() {
    for (expression, label) in [
        ("7", "Re z"),
        ("x", "Re z"),
        ("x^2 + 1e-1000", "1e-50"),
        ("(x - 1e-400)(x + 1e400)", "log10 |z|"),
    ] {
        assert!(svg(&["-p", expression, "--sectors"], "").contains(label), "{expression}");
    }
}

#[test]
fn the_users_text_stays_text() {
    let picture = svg(&["-p", "x - 1 # <script>&\u{7}"], "");
    assert!(picture.contains("&lt;script&gt;&amp;") && !picture.contains('\u{7}'));
}

#[test]
fn many_roots_make_a_small_picture() {
    let picture = svg(&["-p", "x^20000 - 2", "--sectors"], "");
    assert!(picture.len() < 300_000 && picture.contains("Newton polygon"), "{}", picture.len());
}

#[test]
fn the_extension_chooses_the_format() {
    assert!(picture("roots.PNG", &["-"], "1 0 1").starts_with(b"\x89PNG"));
    run(&["plot", "-p", "x", "-o", "roots.gif"], "").refused(".svg or .png");
}

#[test]
fn a_region_names_the_sides_of_the_roots() {
    let picture = svg(&["-p", "(x+3)(x^2+1)(2x-1)", "--in", "unit", "--title", "Poles"], "");
    for text in ["Poles", "unit", "inside", "boundary", "outside"] {
        assert!(picture.contains(text), "{text}");
    }
    assert!(!picture.contains("undecided") && !picture.contains("Roots of"));
}

#[test]
fn a_disc_across_the_boundary_is_not_shown_as_inside() {
    let picture = svg(&["-p", "s^2 + (0.1+/-0.3)s + 4", "--in", "left"], "");
    assert!(picture.contains("undecided") && !picture.contains("inside"), "{picture}");
    assert!(picture.contains("Re s"));
}

#[test]
fn the_view_and_the_size_can_be_chosen() {
    let picture = svg(&["-p", "x^8 - 1", "--view", "0.1,2,-2,2", "--size", "400x300"], "");
    assert!(picture.contains(r#"width="400" height="300""#));
    assert!(picture.contains("5 outside the picture"));
    let refused = |option, value| run(&["plot", "-p", "x", "-o", "x.svg", option, value], "");
    refused("--size", "400").refused("WxH");
    refused("--view", "1,0,0,1").refused("--view");
}

#[test]
fn a_saved_answer_gives_the_picture_of_its_batch() {
    let (lines, options) = (
        "1 0 1\n-2 0 0 1\n1 2 1\n",
        ["-", "--order", "ascending", "--title", "T", "--view", "-2,2,-2,2"],
    );
    let solved = svg(&[&options[..], &["--batch"]].concat(), lines);
    assert!(solved.matches("<circle").count() >= 6);
    for format in ["json", "csv"] {
        let saved =
            run(&["roots", "-", "--batch", "--order", "ascending", "--format", format], lines)
                .complete();
        assert_eq!(svg(&options, &saved), solved, "{format}");
    }
    let cut = &run(&["roots", "-p", "x^2 - 2", "--format", "json"], "").complete()[..150];
    run(&["plot", "-", "-o", "cut.svg"], cut).refused("cut short");
}

#[test]
fn a_sweep_is_drawn_as_curves_with_a_scale_of_its_ids() {
    // The two roots of s² + 2s + gain meet at -1 and part along a vertical line.
    let rows: String = (0..=4000).map(|k| format!("{},1,2,{0}\n", f64::from(k) / 1000.0)).collect();
    let table = format!("gain,a2,a1,a0\n{rows}");
    let options = ["-", "--sweep", "--id-column", "gain", "--variable", "s", "--title", "T"];
    let picture = svg(&options, &table);
    assert!([">gain<", ">3.5<", "Re s"].iter().all(|text| picture.contains(text)), "{picture}");
    assert!(!picture.contains("density") && picture.len() < 100_000);
    let curves: Vec<_> = picture.lines().filter(|line| line.contains(r#"width="2.5""#)).collect();
    assert!(curves.len() > 100);
    for curve in curves {
        let points = curve.split('"').nth(1).unwrap().split([' ', ',']);
        let ends: Vec<f64> = points.filter_map(|number| number.parse().ok()).collect();
        let step = |axis: usize| (ends[axis] - ends[ends.len() - 2 + axis]).abs();
        assert!(step(0).min(step(1)) < 0.1, "{curve}");
    }
    for format in ["json", "csv"] {
        let saved = run(&["roots", "-", "--batch", "--format", format], &table).complete();
        assert_eq!(svg(&options, &saved), picture, "{format}");
    }
}

#[test]
fn a_batch_of_expressions_names_the_axes() {
    let picture = svg(&["-", "--sweep"], "s^2 + 1\ns^2 + 2\n");
    assert!(picture.contains("Re s") && picture.contains(">row<"), "{picture}");
}

#[test]
fn the_scale_of_a_density_has_the_colours_of_its_sides() {
    let picture = svg(&["-p", "x^7000 - 2", "--in", "box:0.01,inf,-inf,inf"], "");
    let is_grey = |colour: &str| colour[..2] == colour[2..4] && colour[2..4] == colour[4..6];
    let areas = picture.lines().filter(|line| line.contains("crispEdges"));
    let colours: Vec<_> = areas.map(|line| &line.split('#').nth(1).unwrap()[..6]).collect();
    assert!(
        colours.len() > 32 && colours.iter().all(|colour| *colour == "FFFFFF" || !is_grey(colour))
    );
}
