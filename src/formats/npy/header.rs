//! The header of an `.npy` file, which is a dictionary in Python's notation.

use std::io::{self, Write};

use serde_json::Value;

use crate::runtime::error::{Error, quoted};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// The magic, the version, and the longest form of the header's length.
pub(crate) const PREFIX_BYTES: usize = 12;

/// numpy itself refuses longer headers.
const MAX_HEADER_BYTES: usize = 10_000;

/// A header of ours opens four brackets, and one with many more is no array of numbers.
const MAX_BRACKETS: usize = 32;

/// The type of the records of an answer.
const RECORD_TYPE: &str = "[('root', '<c16'), ('radius', '<f8')]";

/// The items of an array start at a multiple of this.
const ALIGNMENT: usize = 64;

pub(super) struct Header {
    /// numpy's description of an item: a string, or a list for a record.
    pub item: Value,
    pub shape: Vec<usize>,
    /// Fortran's order.
    pub is_by_columns: bool,
}

pub(super) fn malformed<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Malformed(message.into()))
}

/// The bytes before the items, from the first [`PREFIX_BYTES`] of a file.
pub(crate) fn header_length(start: &[u8]) -> Result<usize, Error> {
    let (prefix, length) = match start.get(MAGIC.len()..PREFIX_BYTES) {
        Some(&[1, _, a, b, _, _]) => (10, u16::from_le_bytes([a, b]).into()),
        Some(&[2 | 3, _, a, b, c, d]) => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        Some(_) => return malformed("this version of the .npy format is not known"),
        None => return malformed("the .npy file is cut off in its header"),
    };
    if length > MAX_HEADER_BYTES {
        return malformed("the header of the .npy file is damaged: it is too long");
    }
    Ok(prefix + length)
}

impl Header {
    /// The header that `file` starts with, and the bytes after it.
    pub fn split(file: &[u8]) -> Result<(Self, &[u8]), Error> {
        let Some((header, data)) = file.split_at_checked(header_length(file)?) else {
            return malformed("the .npy file is cut off in its header");
        };
        let text =
            String::from_utf8_lossy(&header[if header[MAGIC.len()] == 1 { 10 } else { 12 }..]);
        let Some(header) = python_literal(&text).and_then(Self::from_dictionary) else {
            return malformed(format!(
                "the header of the .npy file is damaged: {}",
                quoted(text.trim())
            ));
        };
        // No product of the sizes and the bytes of an item may overflow.
        let count = header.shape.iter().map(|&size| size.max(1) as f64).product::<f64>();
        if count > (isize::MAX / 64) as f64 {
            return malformed("the header of the .npy file promises more than any file holds");
        }
        Ok((header, data))
    }

    fn from_dictionary(fields: Value) -> Option<Self> {
        let size = |size: &Value| size.as_u64()?.try_into().ok();
        (fields.as_object()?.len() == 3).then_some(Self {
            item: fields.get("descr")?.clone(),
            shape: fields.get("shape")?.as_array()?.iter().map(size).collect::<Option<_>>()?,
            is_by_columns: fields.get("fortran_order")?.as_bool()?,
        })
    }

    /// Whether the items are the records of an answer.
    pub fn holds_roots(&self) -> bool {
        python_literal(RECORD_TYPE).is_some_and(|record| record == self.item)
    }
}

/// The value of a literal of strings, integers, truth values, tuples, lists and dictionaries.
fn python_literal(text: &str) -> Option<Value> {
    if text.matches(['(', '[', '{']).count() > MAX_BRACKETS {
        return None;
    }
    let (mut json, mut rest) = (String::new(), text.trim());
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '\'' | '"' => {
                length = rest[1..].find(first)? + 2;
                json += &Value::from(&rest[1..length - 1]).to_string();
            }
            '(' => json.push('['),
            ')' | ']' | '}' => {
                json.truncate(json.trim_end().trim_end_matches(',').len());
                json.push(if first == '}' { '}' } else { ']' });
            }
            // Python 2 wrote `3L` and `u'descr'`.
            'L' if json.ends_with(|c: char| c.is_ascii_digit()) => {}
            'u' if rest[1..].starts_with(['\'', '"']) => {}
            _ => json.push(first.to_ascii_lowercase()),
        }
        rest = &rest[length..];
    }
    serde_json::from_str(&json).ok()
}

/// Writes the header of an array of roots with this `shape`.
pub(crate) fn write_header(shape: &[usize], out: &mut dyn Write) -> io::Result<()> {
    let sizes: Vec<_> = shape.iter().map(|size| format!("{size},")).collect();
    let text = format!(
        "{{'descr': {RECORD_TYPE}, 'fortran_order': False, 'shape': ({}), }}",
        sizes.join(" ")
    );
    let prefix = MAGIC.len() + 4;
    let length = (prefix + text.len() + 1).next_multiple_of(ALIGNMENT) - prefix;
    out.write_all(&[MAGIC, &[1, 0], &(length as u16).to_le_bytes()].concat())?;
    writeln!(out, "{text:<0$}", length - 1)
}
