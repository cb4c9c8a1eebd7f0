//! The input of a batch, as a stream that can be interrupted while it waits for data.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::formats::Reader;

use crate::cli::exit::Failure;
use crate::cli::options::Input;

/// The capacity of a pipe, and how many pieces of that size are read ahead.
const PIECE_BYTES: usize = 1 << 16;
const PIECES_AHEAD: usize = 64;

/// How often a wait for input is interrupted, so that the batch can check whether to stop.
const PATIENCE: Duration = Duration::from_millis(50);

pub enum Feed {
    /// Input that never blocks, with its length.
    Stored(Box<dyn Read>, u64),
    /// A pipe or a terminal, which another thread waits for.
    Live { pieces: Receiver<io::Result<Vec<u8>>>, current: Cursor<Vec<u8>> },
}

impl Feed {
    pub fn open(input: &Input) -> Result<Self, Failure> {
        let (mut source, length) = input.open()?;
        if let Some(length) = length {
            return Ok(Self::Stored(source, length));
        }
        let (sender, pieces) = mpsc::sync_channel(PIECES_AHEAD);
        let mut room = vec![0; PIECE_BYTES];
        let pass_on = move || loop {
            let piece = source.read(&mut room).map(|count| room[..count].to_vec());
            if piece.as_ref().is_ok_and(Vec::is_empty) || sender.send(piece).is_err() {
                return;
            }
        };
        thread::Builder::new()
            .spawn(pass_on)
            .map_err(|error| Failure::about("cannot start the threads", error))?;
        Ok(Self::Live { pieces, current: Cursor::default() })
    }

    pub fn length(&self) -> Option<u64> {
        if let Self::Stored(_, length) = self { Some(*length) } else { None }
    }

    /// Whether `path` is a regular `.npy` file with two dimensions.
    pub fn is_array_of_rows(path: &Path) -> bool {
        let mut start = Vec::new();
        let mut read = |file: File| file.take(1 << 14).read_to_end(&mut start);
        path.is_file()
            && File::open(path).and_then(&mut read).is_ok()
            && Reader::is_array_of_rows(&start)
    }
}

impl Read for Feed {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let (pieces, current) = match self {
            Self::Stored(source, _) => return source.read(room),
            Self::Live { pieces, current } => (pieces, current),
        };
        let mut count = current.read(room)?;
        while count < room.len() {
            match pieces.recv_timeout(if count == 0 { PATIENCE } else { Duration::ZERO }) {
                Ok(Err(error)) if error.kind() == ErrorKind::Interrupted => continue,
                Ok(piece) => *current = Cursor::new(piece?),
                Err(RecvTimeoutError::Timeout) if count == 0 => {
                    return Err(ErrorKind::Interrupted.into());
                }
                Err(_) => break,
            }
            count += current.read(&mut room[count..])?;
        }
        Ok(count)
    }
}
