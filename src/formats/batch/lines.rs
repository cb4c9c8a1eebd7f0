//! Cuts a stream of bytes into blocks of whole lines of plain text. No byte spoils another line.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use memchr::{memchr, memchr2, memrchr2};

use super::BatchError;
use super::run::Halt;
use crate::formats::input::{decode, refuse_known_binary};
use crate::runtime::shortfall::Shortfall;

/// The most that is read at a time.
const BLOCK_BYTES: usize = 1 << 20;

/// What stands for a NUL in the text, so that its line fails and shows why.
pub(super) const NUL: char = '\u{2400}';

/// Says whether to stop waiting for input.
pub(super) type Stop<'a> = &'a dyn Fn() -> Option<Shortfall>;

pub(super) enum Block<'a> {
    Text(Cow<'a, str>),
    /// One line that is too long to hold.
    TooLong,
}

/// Reads what `input` has ready, or waits for some. 0 is its end.
pub(super) fn read_some(input: &mut dyn Read, room: &mut [u8], stop: Stop) -> Result<usize, Halt> {
    loop {
        match input.read(room) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                stop().map_or(Ok(()), |reason| Err(Halt::Stopped(reason)))?;
            }
            other => return other.map_err(|error| BatchError::Read(error).into()),
        }
    }
}

pub(super) struct Lines<'a> {
    input: &'a mut dyn Read,
    room: Vec<u8>,
    /// Bytes of a wide encoding that make no whole character yet, or that do not show the encoding.
    undecoded: Vec<u8>,
    encoding: Option<Encoding>,
    /// UTF-8 or a one-byte encoding. Its first `handed_out` bytes were the last block.
    pending: Vec<u8>,
    handed_out: usize,
    longest: usize,
    has_ended: bool,
}

impl<'a> Lines<'a> {
    /// The lines of `start` and then `input`, up to a length of about `longest` bytes.
    pub(super) fn new(input: &'a mut dyn Read, start: Vec<u8>, longest: usize) -> Self {
        Self {
            input,
            room: vec![0; BLOCK_BYTES],
            undecoded: start,
            encoding: None,
            pending: Vec::new(),
            handed_out: 0,
            longest,
            has_ended: false,
        }
    }

    /// The whole lines that have arrived, of which there is at least one.
    pub(super) fn next_block(&mut self, stop: Stop) -> Result<Option<Block<'_>>, Halt> {
        self.pending.drain(..std::mem::take(&mut self.handed_out));
        self.pending.shrink_to(2 * BLOCK_BYTES);
        self.decode_more(0)?;
        let (mut searched, mut is_too_long) = (0, false);
        loop {
            // A CR at the very end may be half of a line end.
            let is_open = !self.has_ended && self.pending.ends_with(b"\r");
            let known = &self.pending[..self.pending.len() - usize::from(is_open)];
            let search = if is_too_long { memchr2 } else { memrchr2 };
            let end = search(b'\n', b'\r', &known[searched..]).map(|at| searched + at + 1);
            if let Some(end) = end.or(self.has_ended.then_some(known.len())) {
                self.handed_out = end + usize::from(known[end.max(1) - 1..].starts_with(b"\r\n"));
                break;
            }
            searched = known.len();
            if searched > self.longest {
                self.pending.drain(..searched);
                (searched, is_too_long) = (0, true);
            }
            if searched > BLOCK_BYTES || is_too_long {
                stop().map_or(Ok(()), |reason| Err(Halt::Stopped(reason)))?;
            }
            let count = read_some(self.input, &mut self.room, stop)?;
            self.has_ended = count == 0;
            self.decode_more(count)?;
        }
        Ok(match &self.pending[..self.handed_out] {
            _ if is_too_long => Some(Block::TooLong),
            [] => None,
            bytes => Some(Block::Text(plain_text(bytes)?)),
        })
    }

    /// Moves `count` bytes that were just read towards `pending`.
    fn decode_more(&mut self, count: usize) -> Result<(), Halt> {
        let bytes = &self.room[..count];
        if self.encoding.is_some_and(|encoding| encoding.unit == 1) {
            self.pending.extend_from_slice(bytes);
            return Ok(());
        }
        self.undecoded.extend_from_slice(bytes);
        let shows_encoding = self.undecoded.len() >= 8 || self.undecoded.ends_with(b"\n");
        if self.encoding.is_none() && (shows_encoding || self.has_ended) {
            refuse_known_binary(&self.undecoded).map_err(BatchError::Input)?;
            self.encoding = Some(Encoding::of(&self.undecoded));
        }
        if let Some(encoding) = self.encoding {
            let used = encoding.decode(&self.undecoded, &mut self.pending);
            self.undecoded.drain(..used);
            if self.has_ended && !std::mem::take(&mut self.undecoded).is_empty() {
                self.pending.extend("\u{FFFD}".bytes());
            }
        }
        Ok(())
    }
}

fn plain_text(bytes: &[u8]) -> Result<Cow<'_, str>, BatchError> {
    if memchr(0, bytes).is_none() {
        return Ok(decode(bytes).map_err(BatchError::Input)?.0);
    }
    let parts: Vec<&[u8]> = bytes.split(|&byte| byte == 0).collect();
    Ok(plain_text(&parts.join(NUL.to_string().as_bytes()))?.into_owned().into())
}

#[derive(Clone, Copy)]
struct Encoding {
    /// The bytes of a code unit.
    unit: usize,
    is_big_endian: bool,
}

impl Encoding {
    /// Without a mark, UTF-16 shows in the zero high bytes of digits and Latin letters.
    fn of(start: &[u8]) -> Self {
        let mostly_zero = |first: usize| {
            let zeros = start.iter().take(4096).skip(first).step_by(2).filter(|&&byte| byte == 0);
            4 * zeros.count() > start.len().min(4096)
        };
        let (unit, is_big_endian) = match (start, mostly_zero(0), mostly_zero(1)) {
            ([0xFF, 0xFE, 0, 0, ..], ..) => (4, false),
            ([0, 0, 0xFE, 0xFF, ..], ..) => (4, true),
            ([0xFF, 0xFE, ..], ..) => (2, false),
            ([0xFE, 0xFF, ..], ..) | (_, true, false) => (2, true),
            (_, false, true) => (2, false),
            _ => (1, false),
        };
        Self { unit, is_big_endian }
    }

    /// Appends the whole characters of `bytes` to `text`, and says how many bytes they took.
    fn decode(self, bytes: &[u8], text: &mut Vec<u8>) -> usize {
        if self.unit == 1 {
            text.extend_from_slice(bytes);
            return bytes.len();
        }
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        let read = |unit: &[u8]| match self.is_big_endian {
            true => unit.iter().fold(0, append),
            false => unit.iter().rev().fold(0, append),
        };
        let mut units: Vec<u32> = bytes.chunks_exact(self.unit).map(read).collect();
        units.pop_if(|last| (0xD800..0xDC00).contains(last));
        let mut push = |c: Option<char>| {
            text.extend(c.unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut [0; 4]).bytes());
        };
        match self.unit {
            2 => {
                char::decode_utf16(units.iter().map(|&unit| unit as u16)).for_each(|c| push(c.ok()))
            }
            _ => units.iter().for_each(|&unit| push(char::from_u32(unit))),
        }
        units.len() * self.unit
    }
}
