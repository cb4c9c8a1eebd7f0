//! A small table of exact numbers in a file.

use std::path::Path;

use super::input::read_file;
use crate::Number;
use crate::cli::exit::Failure;
use crate::cli::limits::in_memory;

/// The numbers of a file, row by row. Each line has `width` of them with commas between, or is
/// empty, or starts with `#`.
pub fn numbers_in(path: &Path, width: usize) -> Result<Vec<Number>, Failure> {
    let name = if path == "-" { "standard input".into() } else { path.display().to_string() };
    let text = String::from_utf8(read_file(path)?).map_err(|error| Failure::about(&name, error))?;
    let mut numbers = Vec::new();
    for (index, line) in text.lines().map(str::trim).enumerate() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let place = format!("{name}, line {}", index + 1);
        if line.split(',').count() != width {
            let wanted = if width == 1 {
                "one number".into()
            } else {
                format!("{width} numbers with commas between")
            };
            return Err(Failure::about(place, format_args!("expected {wanted}")));
        }
        for field in line.split(',') {
            let number = in_memory(|| field.parse());
            numbers.push(number.map_err(|error| Failure::about(&place, error.without_place()))?);
        }
    }
    Ok(numbers)
}
