//! An array of C, C++ or Java, alone or in a header: `static const float taps[N] = { 0.25f, … };`.

use std::ops::Range;

use crate::number::Number;
use crate::runtime::error::{Error, Fault, quoted};

/// The declaration is looked for in so many bytes.
const HEAD_BYTES: usize = 1 << 16;

/// Whether `word` names a type of numbers, and if so whether they are integers.
fn holds_integers(word: &str) -> Option<bool> {
    let stem = word
        .trim_end_matches("_t")
        .trim_end_matches("_T")
        .trim_end_matches(|c: char| c.is_ascii_digit());
    match stem {
        "float" | "double" | "real" => Some(false),
        "int" | "long" | "short" | "unsigned" | "uint" => Some(true),
        // The fixed-point types of CMSIS, such as `q15_t`.
        "q" if word.ends_with("_t") => Some(true),
        _ => None,
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// A text in which parts are blanked, so that the rest keeps its place.
struct Blanked(String);

impl Blanked {
    fn blank(&mut self, range: Range<usize>) {
        let spaces: String = self.0[range.clone()]
            .bytes()
            .map(|byte| if byte == b'\n' { '\n' } else { ' ' })
            .collect();
        self.0.replace_range(range, &spaces);
    }

    /// `text` without its comments and the lines of the preprocessor.
    fn code_of(text: &str) -> Self {
        let (mut code, mut at) = (Self(text.into()), 0);
        while let Some(found) = text[at..].find(['/', '#']) {
            let (start, rest) = (at + found, &text[at + found..]);
            let starts_line = || {
                text[..start]
                    .trim_end_matches([' ', '\t'])
                    .bytes()
                    .next_back()
                    .is_none_or(|byte| byte == b'\n')
            };
            let length = match rest.as_bytes() {
                [b'/', b'*', ..] => rest.find("*/").map_or(rest.len(), |end| end + 2),
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'#', ..] if starts_line() => rest.find('\n').unwrap_or(rest.len()),
                _ => 0,
            };
            code.blank(start..start + length);
            at = start + length.max(1);
        }
        code
    }
}

/// Where the declaration before the first brace starts, where that brace is, and whether the array
/// holds integers; `None` if there is no such declaration.
fn declaration(code: &str) -> Option<(usize, usize, bool)> {
    let brace = code.find('{')?;
    let start = code[..brace].rfind(';').map_or(0, |end| end + 1);
    let text = &code[start..brace];
    let is_array = text.contains(['[', '<'])
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c.is_whitespace() || "_[]<>:,=*+-()".contains(c));
    let is_integer = words(text).filter_map(holds_integers).min()?;
    (is_array && words(text).count() > 1).then_some((start, brace, is_integer))
}

/// `text` with nothing left but the braces and the plain numbers in them, if it declares an array.
pub(in crate::formats::input) fn without_declaration(text: &str) -> Option<Result<String, Fault>> {
    let head = &text[..text.floor_char_boundary(HEAD_BYTES)];
    memchr::memchr(b'{', head.as_bytes())?;
    let (start, brace, is_integer) = declaration(&Blanked::code_of(head).0)?;
    Some(list(text, start..brace, is_integer))
}

fn list(text: &str, declaration: Range<usize>, is_integer: bool) -> Result<String, Fault> {
    let mut list = Blanked::code_of(text);
    let code = list.0.clone();
    let offset = |part: &str| part.as_ptr().addr() - code.as_ptr().addr();
    let brace = declaration.end;
    let end = brace
        + code[brace..]
            .find('}')
            .ok_or_else(|| Fault::malformed(brace, "this brace is never closed"))?;
    if let Some(line) = text[brace..end].lines().find(|line| line.trim_start().starts_with('#')) {
        let at = line.as_ptr().addr() - text.as_ptr().addr();
        return Err(Fault::malformed(
            at,
            "the preprocessor may change this array: remove the line",
        ));
    }
    // Integer constants, such as the length, may stand beside the array.
    let others = code[..declaration.start].split(';').chain(code[end + 1..].split(';'));
    let is_constant = |statement: &str| {
        let (left, value) = statement.split_once('=').unwrap_or_default();
        words(left).any(|word| holds_integers(word) == Some(true) || word == "size_t")
            && value.trim().parse::<u64>().is_ok()
    };
    if let Some(other) =
        others.map(str::trim).find(|other| !other.is_empty() && !is_constant(other))
    {
        let message = format!("{} stands beside the array: give one array alone", quoted(other));
        return Err(Error::Ambiguous(message).at(offset(other)));
    }
    let items: Vec<_> =
        code[brace + 1..end].trim_end().trim_end_matches(',').split(',').map(str::trim).collect();
    if let Some(length) =
        declared_length(&code[declaration], text).filter(|&length| length != items.len())
    {
        let message = format!(
            "the array is declared with {length} values, and {} are written: write them all",
            items.len()
        );
        return Err(Fault::malformed(brace, message));
    }
    for item in items {
        let number = literal(item, is_integer)
            .map_err(|cause| Fault::malformed(offset(item), format!("{} {cause}", quoted(item))))?;
        list.blank(offset(item)..offset(number));
        list.blank(offset(number) + number.len()..offset(item) + item.len());
        // Here no comma can be part of a number, and a semicolon says so to the reader of lists.
        let after = offset(item) + item.len();
        if let Some(comma) = code[after..end].find(',') {
            list.0.replace_range(after + comma..=after + comma, ";");
        }
    }
    list.blank(0..brace);
    list.blank(end + 1..text.len());
    Ok(list.0)
}

/// The number in `taps[4]` or `array<double, 4>`, or that of a name such as `N` in the `file`.
fn declared_length(declaration: &str, file: &str) -> Option<usize> {
    let (before, _) = declaration.rsplit_once([']', '>'])?;
    let length = before.rsplit(['[', ',', '<']).next()?.trim();
    let defined = || {
        let all = file.split([' ', '\t', '=', ';', '\r', '\n']).filter(|word| !word.is_empty());
        all.clone().zip(all.skip(1)).find(|(name, _)| *name == length)?.1.parse().ok()
    };
    length.parse().ok().or_else(defined)
}

/// The number in `item`, without its cast and its suffix; or why C may read it otherwise than we do.
fn literal(item: &str, mut is_integer: bool) -> Result<&str, &'static str> {
    let cast = item.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let mut number = item;
    if let Some((kind, rest)) = cast
        && let Some(casts_to_integer) = words(kind).filter_map(holds_integers).min()
    {
        (number, is_integer) = (rest.trim_start(), is_integer || casts_to_integer);
    }
    let size = number.trim_start_matches(['+', '-']);
    if size.starts_with("0x") || size.starts_with("0X") {
        return match size.contains(['p', 'P']) && !is_integer {
            true => Ok(number.trim_end_matches(['f', 'F', 'l', 'L'])),
            false => {
                Err("may stand for a negative number, depending on the width: write it in decimal")
            }
        };
    }
    let number = number.trim_end_matches(['f', 'F', 'l', 'L', 'u', 'U']);
    let size = number.trim_start_matches(['+', '-']);
    let is_whole = size.bytes().all(|byte| byte.is_ascii_digit());
    match () {
        () if !Number::is_decimal(number.as_bytes()) => Err("is no plain number: write its value"),
        () if is_whole && size.len() > 1 && size.starts_with('0') => {
            Err("is octal in C: write it in decimal")
        }
        () if is_integer && !is_whole => {
            Err("would be rounded to an integer: write the value that is meant")
        }
        () => Ok(number),
    }
}
