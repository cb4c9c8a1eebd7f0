//! Cuts a stream of bytes into blocks of whole lines of text. No byte spoils another line.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use encoding_rs::{Decoder, UTF_8};
use memchr::{memchr_iter, memchr2, memrchr2};

use super::BatchError;
use super::session::Halt;
use crate::formats::input::text::refuse_known_binary;
use crate::runtime::shortfall::Shortfall;

/// The most that is read at a time.
const BLOCK_BYTES: usize = 1 << 20;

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
    /// What had been read from the input before, until more is read.
    start: Option<Vec<u8>>,
    decoder: Decoder,
    /// Its first `handed_out` bytes were the last block.
    pending: String,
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
            start: Some(start),
            decoder: UTF_8.new_decoder(),
            pending: String::new(),
            handed_out: 0,
            longest,
            has_ended: false,
        }
    }

    /// The whole lines that have arrived, of which there is at least one.
    pub(super) fn next_block(&mut self, stop: Stop) -> Result<Option<Block<'_>>, Halt> {
        self.pending.drain(..std::mem::take(&mut self.handed_out));
        self.pending.shrink_to(4 * BLOCK_BYTES);
        let (mut searched, mut is_too_long) = (0, false);
        loop {
            // A CR at the very end may be half of a line end.
            let is_open = !self.has_ended && self.pending.ends_with('\r');
            let known = &self.pending.as_bytes()[..self.pending.len() - usize::from(is_open)];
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
            "" => None,
            text => Some(Block::Text(with_line_feeds(text))),
        })
    }

    /// Moves `count` bytes that were just read to `pending`.
    fn decode_more(&mut self, count: usize) -> Result<(), Halt> {
        let mut bytes = Cow::from(&self.room[..count]);
        if let Some(start) = self.start.take() {
            bytes = [&start, &*bytes].concat().into();
            refuse_known_binary(&bytes)?;
        }
        // With this much room, the decoder takes all the bytes.
        self.pending
            .reserve(self.decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(usize::MAX));
        let _ = self.decoder.decode_to_string(&bytes, &mut self.pending, self.has_ended);
        Ok(())
    }
}

/// `text` with LF where a CR ends a line by itself.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    let is_alone = |at: &usize| text.as_bytes().get(at + 1) != Some(&b'\n');
    let mut changed = Cow::from(text);
    for at in memchr_iter(b'\r', text.as_bytes()).filter(is_alone) {
        changed.to_mut().replace_range(at..=at, "\n");
    }
    changed
}
