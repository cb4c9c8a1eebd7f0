//! The layers of `docs/architecture.md` hold: no module names one of a later layer.

use std::fs;
use std::path::{Path, PathBuf};

/// The modules at the top of `src/`, from the lowest layer.
const LAYERS: &[&[&str]] = &[
    &["runtime"],
    &["exact", "ball", "kernels"],
    &["number", "region", "poly", "arith", "piecewise", "matrix", "function"],
    &["certify"],
    &["search"],
    &["plan"],
    &["solve", "factor", "batch", "quadrature"],
    &["parser", "formats"],
    &["cli"],
];

fn layer_of(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The code of a file without its comments and its tests, which may use any layer.
fn code_of(text: &str) -> String {
    let starts = ["#[cfg(test)]\nmod tests {", "\n#[test]"];
    let end = starts.iter().filter_map(|start| text.find(start)).min().unwrap_or(text.len());
    let lines = text[..end].lines().filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

/// The first name of each path in `code` that starts at the root of the crate, for a file that is
/// `depth` modules below it.
fn names_from_root(code: &str, depth: usize) -> Vec<String> {
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1) {
        let group = path.strip_prefix('{').and_then(|rest| rest.split(';').next());
        let mut nesting = 0;
        let is_cut = |c: char| {
            nesting += i32::from(c == '{') - i32::from(c == '}');
            c == ',' && nesting == 0
        };
        let paths: Vec<&str> = group.map_or(vec![path], |group| group.split(is_cut).collect());
        names.extend(paths.iter().filter_map(|path| words(path).next()).map(String::from));
    }
    names
}

/// The module that a name at the root of the crate stands for or comes from, and whether users see
/// that name.
fn origin<'a>(name: &'a str, root: &'a str) -> Option<(&'a str, bool)> {
    if layer_of(name).is_some() {
        return Some((name, root.contains(&format!("pub mod {name};"))));
    }
    let mut exports = root.split("pub use ").skip(1).filter_map(|rest| rest.split(';').next());
    let export = exports.find(|export| words(export).any(|word| word == name))?;
    Some((words(export).next()?, true))
}

/// What `text`, a file `depth` modules down in `module`, names though it may not.
fn offences(module: &str, depth: usize, text: &str) -> Vec<String> {
    let root = fs::read_to_string(source().join("lib.rs")).unwrap();
    let layer = layer_of(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
    let is_barred = |name: &String| {
        origin(name, &root).is_some_and(|(other, is_public)| {
            layer_of(other) > Some(layer) || (module == "cli" && !is_public)
        })
    };
    names_from_root(&code_of(text), depth).into_iter().filter(is_barred).collect()
}

fn visit(module: &str, folder: &Path, depth: usize, found: &mut Vec<String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap();
        if name == "tests" {
            continue;
        } else if path.is_dir() {
            visit(module, &path, depth + 1, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let depth = depth + usize::from(name != "mod");
            let names = offences(module, depth, &fs::read_to_string(&path).unwrap());
            found.extend(names.iter().map(|name| format!("{} uses {name}", path.display())));
        }
    }
}

#[test]
fn no_module_uses_a_later_layer() {
    let mut found = Vec::new();
    for entry in fs::read_dir(source()).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            visit(name, &path, 1, &mut found);
        } else {
            assert!(["lib.rs", "main.rs", "build.rs"].contains(&name), "{name} is in no layer");
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn each_way_of_naming_a_later_layer_is_seen() {
    for (module, text, expected) in [
        ("ball", "use crate::poly::Polynomial;", &["poly"][..]),
        ("ball", "use crate::{Error, Solver, exact::{A, B}, plan::C};", &["Solver", "plan"]),
        ("poly", "fn f() { super::super::certify::g() }", &["certify"]),
        ("cli", "use crate::{Solver, formats, number::Number};", &["number"]),
        ("poly", "/// [`Solver`](crate::Solver)\nuse crate::ball::Disc;", &[]),
    ] {
        assert_eq!(offences(module, 2, text), expected, "{text}");
    }
}
