//! From bytes to plain text: encodings, line ends, look-alike characters and comments.

use std::borrow::Cow;

use crate::error::Error;

/// The first bytes of files that are not text, and what to do about them.
const NOT_TEXT: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a spreadsheet or a zip archive: save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet: save it as CSV"),
    (b"\x1F\x8B", "compressed: pipe it through `gzip -dc`"),
    (b"\x93NUMPY", "a binary numpy file: write it with `numpy.savetxt`"),
    (b"MATLAB ", "a binary MATLAB file: write it with `writematrix`"),
];

/// The text in `bytes`, with `\n` in every line end, and a warning if the encoding is a guess.
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<String>), Error> {
    let is_binary = bytes.contains(&0);
    if let Some((_, what)) =
        NOT_TEXT.iter().find(|(magic, _)| is_binary && bytes.starts_with(magic))
    {
        return Err(Error::Malformed(format!("the input is {what}")));
    }
    let mut warning = None;
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if is_binary => unmarked_utf16(bytes),
        _ => Some(std::str::from_utf8(bytes).map_or_else(
            |_| {
                warning = Some("the input is not UTF-8, and is read as Windows-1252".into());
                bytes
                    .utf8_chunks()
                    .flat_map(|chunk| {
                        chunk.valid().chars().chain(chunk.invalid().iter().map(windows_1252))
                    })
                    .collect()
            },
            Cow::Borrowed,
        )),
    };
    let text = text.filter(|text| !is_binary || !text.contains('\0'));
    Ok((
        plain(text.ok_or_else(|| {
            Error::Malformed("the input is binary, or text that is cut off".into())
        })?),
        warning,
    ))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Cow<'static, str>> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<Cow<'static, str>> {
    let (quads, []) = bytes.as_chunks() else { return None };
    quads.iter().map(|&quad| char::from_u32(unit(quad))).collect()
}

/// Without a mark, UTF-16 shows in the zero high bytes of digits and Latin letters.
fn unmarked_utf16(bytes: &[u8]) -> Option<Cow<'static, str>> {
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
    let lone_return = text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n'));
    if text.is_ascii() && !lone_return && !text.contains('\u{1A}') {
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

/// Whose rules say what a comment is.
#[derive(Clone, Copy)]
pub(super) enum Comments {
    /// From any `!` or `#`.
    Pol,
    /// From `#`, `%`, `!` or `//` at the start of a line or after white space.
    List,
}

impl Comments {
    /// `text` with a space for every byte of its comments.
    pub fn blank(self, text: &str) -> Cow<'_, str> {
        if !(['#', '!', '%', '`'].into_iter().any(|mark| text.contains(mark))
            || text.contains("//"))
        {
            return text.into();
        }
        let mut blanked = String::with_capacity(text.len());
        for line in text.split_inclusive('\n') {
            let content = line.trim_end_matches('\n');
            let start = self.start(content).unwrap_or(content.len());
            blanked.push_str(&content[..start]);
            blanked.extend(std::iter::repeat_n(' ', content.len() - start));
            blanked.push_str(&line[content.len()..]);
        }
        blanked.into()
    }

    fn start(self, line: &str) -> Option<usize> {
        let mut marks = line.match_indices(['#', '!', '%', '/', '`']).map(|(at, _)| at);
        marks.find(|&at| {
            let (before, rest) = line.split_at(at);
            let set_off = before.is_empty() || before.ends_with(char::is_whitespace);
            match (self, rest.as_bytes()) {
                // The fence around text that is pasted from Markdown.
                (_, [b'`', b'`', b'`', ..]) => set_off,
                (Self::Pol, [mark, ..]) => matches!(mark, b'!' | b'#'),
                (_, [b'#', ..]) => {
                    (set_off || rest.starts_with("# ")) && !is_spreadsheet_error(rest)
                }
                // After a number and with no words behind it, this is a percent sign or an operator.
                (_, [b'%' | b'!', ..] | [b'/', b'/', ..]) => {
                    set_off && (before.trim().is_empty() || rest.contains(char::is_alphabetic))
                }
                _ => false,
            }
        })
    }
}

/// A failed cell such as `#N/A` or `#DIV/0!` must not pass for a comment.
fn is_spreadsheet_error(text: &str) -> bool {
    let word = text[1..].split([',', ';', '\t', '\r', ' ']).next().unwrap_or_default();
    ["N/A", "NV"].contains(&word)
        || (word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase))
}
