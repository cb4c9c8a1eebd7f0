//! From bytes to plain text: encodings, line ends and look-alike characters.

use std::borrow::Cow;

use memchr::{memchr, memchr2_iter};

use crate::runtime::error::Error;

/// The first bytes of files that are not text, and what to do about them.
const NOT_TEXT: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a spreadsheet or a zip archive: save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet: save it as CSV"),
    (b"\x1F\x8B", "compressed: pipe it through `gzip -dc`"),
    (b"\x93NUMPY", "a binary numpy file, which needs the feature `npy`"),
    (b"MATLAB ", "a binary MATLAB file: write it with `writematrix`"),
];

/// The text in `bytes`, with `\n` in every line end, and a warning if the encoding is a guess.
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<String>), Error> {
    if memchr(0, bytes).is_some() {
        return Ok((plain(wide_text(bytes)?.into()), None));
    }
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Ok((plain(text.into()), None));
    }
    let characters = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(windows_1252)));
    Ok((
        plain(characters.collect()),
        Some("the input is not UTF-8, and is read as Windows-1252".into()),
    ))
}

/// Bytes with zeros among them are UTF-16 or UTF-32, or no text at all.
fn wide_text(bytes: &[u8]) -> Result<String, Error> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ => unmarked_utf16(bytes),
    };
    refuse_known_binary(bytes)?;
    text.filter(|text| !text.contains('\0'))
        .ok_or_else(|| Error::Malformed("the input is binary, or text that is cut off".into()))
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

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (quads, []) = bytes.as_chunks() else { return None };
    quads.iter().map(|&quad| char::from_u32(unit(quad))).collect()
}

/// Without a mark, UTF-16 shows in the zero high bytes of digits and Latin letters.
fn unmarked_utf16(bytes: &[u8]) -> Option<String> {
    let mostly_zero = |first: usize| {
        4 * bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => utf16(bytes, u16::from_le_bytes),
        (true, false) => utf16(bytes, u16::from_be_bytes),
        _ => None,
    }
}

/// Windows-1252 is Latin-1 but for one block, of which only dashes and quotes matter here.
fn windows_1252(&byte: &u8) -> char {
    match byte {
        0x96 | 0x97 => '-',
        0x91 | 0x92 => '\'',
        0x93 | 0x94 => '"',
        0x80..=0x9F => char::REPLACEMENT_CHARACTER,
        _ => byte.into(),
    }
}

/// Replaces what word processors and other systems put for plain characters.
fn plain(text: Cow<'_, str>) -> Cow<'_, str> {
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
    text.replace("\r\n", "\n").chars().filter_map(replacement).collect()
}
