//! Batches of text or `.npy`, which arrive in pieces. The first byte chooses the options.

#![no_main]

use std::io::{self, Read};

use ballroots::formats::{BatchError, BatchFormat, BatchStream, Order, Reader};
use ballroots_fuzz::readers::{accepted, hasty, use_polynomial};

/// Gives at most `piece` bytes at a time.
struct Trickle<'a> {
    bytes: &'a [u8],
    piece: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = room.len().min(self.piece);
        self.bytes.read(&mut room[..count])
    }
}

fn solve(options: u8, bytes: &[u8]) {
    let reader = Reader::new().order(Order::Ascending);
    accepted(reader.read(bytes)).iter().for_each(|reading| use_polynomial(&reading.value));
    accepted(Reader::new().read_points(bytes));

    let format = [BatchFormat::Json, BatchFormat::Csv, BatchFormat::Npy][usize::from(options % 3)];
    let stream = BatchStream::new(reader, format);
    let stream = match options / 3 % 5 {
        1 => stream.id_column("2"),
        2 => stream.id_column("id").keep_empty(true),
        3 => stream.count_in("unit".parse().expect("a region")),
        4 => stream.input_length(bytes.len() as u64),
        _ => stream,
    };
    let mut input = Trickle { bytes, piece: if options < 128 { usize::MAX } else { 7 } };
    let mut out = Vec::new();
    let tally = match stream.solve(&hasty().max_memory(1 << 26), &mut input, &mut out, &mut |_| {})
    {
        Ok(tally) => tally,
        Err(BatchError::Input(error)) => {
            accepted::<()>(Err(error));
            return;
        }
        Err(_) => return,
    };
    match format {
        BatchFormat::Json => {
            let text = String::from_utf8(out).expect("JSON is text");
            assert_eq!(text.lines().count(), tally.complete + tally.partial + tally.failed);
            for line in text.lines() {
                assert!(serde_json::from_str::<serde_json::Value>(line).is_ok(), "{line}");
            }
        }
        BatchFormat::Npy => assert!(Reader::is_array_of_rows(&out)),
        _ => assert!(out.iter().filter(|&&byte| byte == b'"').count() % 2 == 0),
    }
}

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |bytes: &[u8]| {
    if let Some((&options, bytes)) = bytes.split_first() {
        solve(options, bytes);
    }
});
