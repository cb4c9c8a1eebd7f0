//! From bytes to plain text: the encoding, line ends and look-alike characters.

use std::borrow::Cow;

use memchr::{memchr, memchr2_iter};

use crate::runtime::error::{Error, Fault};

/// The first bytes of files that are not text, and what to do about them.
const NOT_TEXT: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a spreadsheet or a zip archive: save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet: save it as CSV"),
    (b"\x1F\x8B", "compressed: pipe it through `gzip -dc`"),
    (b"\x93NUMPY", "a binary numpy file, which needs the feature `npy`"),
    (b"MATLAB ", "a binary MATLAB file: write it with `writematrix`"),
];

const HOW_TO_SAVE: &str = "save the file as UTF-8 (\"CSV UTF-8\" in Excel)";

/// The text in `bytes`, which are UTF-8 unless a byte order mark says UTF-16. A byte that cannot be
/// decoded becomes U+FFFD, which is an error only where it is read.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    refuse_known_binary(bytes)?;
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    if memchr(0, text.as_bytes()).is_some() {
        return Err(holds_nul());
    }
    Ok(plain(text))
}

pub(crate) fn holds_nul() -> Error {
    Error::Malformed(format!(
        "there is a NUL byte, so this is binary or in another encoding: {HOW_TO_SAVE}"
    ))
}

pub(crate) fn not_decoded() -> Error {
    Error::Malformed(format!("this has a byte that is not UTF-8: {HOW_TO_SAVE}"))
}

/// The fault with its real cause, if it lies in a cell of `text` that could not be decoded.
pub(crate) fn blaming_encoding(fault: Fault, text: &str) -> Fault {
    let rest = &text[text.floor_char_boundary(fault.offset)..];
    let cell = rest.split([',', ';', '\t', '\n']).next().unwrap_or(rest);
    match cell.find(char::REPLACEMENT_CHARACTER) {
        Some(at) if matches!(fault.cause, Error::Malformed(_)) => {
            not_decoded().at(fault.offset + at)
        }
        _ => fault,
    }
}

/// Fails, with advice, if `start` is that of a common kind of file that is not text.
pub(crate) fn refuse_known_binary(start: &[u8]) -> Result<(), Error> {
    // A title may start with that name too.
    let is_title = start.starts_with(b"MATLAB ") && memchr(0, start).is_none();
    match NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic) && !is_title) {
        Some((_, kind)) => Err(Error::Malformed(format!("the input is {kind}"))),
        None => Ok(()),
    }
}

/// Replaces what word processors and other systems put for plain characters.
pub(crate) fn plain(text: Cow<'_, str>) -> Cow<'_, str> {
    let bytes = text.as_bytes();
    if text.is_ascii()
        && memchr2_iter(b'\r', 0x1A, bytes).all(|at| bytes[at..].starts_with(b"\r\n"))
    {
        return text;
    }
    let replacement = |c: char| match c {
        '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{1A}' => {
            None
        }
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{2010}'..='\u{2014}' | '−' => Some('-'),
        '‘' | '’' => Some('\''),
        '“' | '”' | '„' => Some('"'),
        '！'..='～' => char::from_u32(c as u32 - ('！' as u32 - '!' as u32)),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    };
    // Python on Windows writes CSV with a doubled CR unless it is told not to.
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").chars().filter_map(replacement).collect()
}
