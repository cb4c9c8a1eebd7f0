//! Files whose format is told from their content: lists, tables, pasted output, points,
//! batches and saved answers. The first byte chooses the options.

#![no_main]

use ballroots::Basis;
use ballroots::formats::{
    BatchFormat, BatchStream, Column, DecimalMark, Order, Reader, SavedAnswers,
};
use ballroots_fuzz::readers::{accepted, hasty, use_polynomial};

fn read(options: u8, bytes: &[u8]) {
    let ascending = Reader::new().order(Order::Ascending);
    let reader = match options % 8 {
        0 => ascending,
        1 => Reader::new().order(Order::Descending),
        2 => ascending.decimal_mark(DecimalMark::Comma),
        3 => ascending.input_digits(5),
        4 => Reader::new().columns([Column::Power, Column::Value, Column::Imaginary]),
        5 => ascending.file_name("table.csv"),
        6 => Reader::new()
            .basis(Basis::NAMED[usize::from(options / 8) % Basis::NAMED.len()].1.clone()),
        _ => Reader::new(),
    };
    if let Some(reading) = accepted(reader.read_rational(bytes)) {
        use_polynomial(reading.value.numerator());
    }
    accepted(reader.read_points(bytes));
    accepted(SavedAnswers::read(bytes, &mut |root| assert!(root.multiplicity > 0)));

    // A power could make a line of any degree, and a batch solves them all.
    let has_powers = bytes.iter().any(|byte| b"^*(".contains(byte) || !byte.is_ascii());
    if options % 8 == 7 && !has_powers {
        let (batch, mut out) = (BatchStream::new(reader, BatchFormat::Json), Vec::new());
        // A batch that is refused as a whole has written whole lines too, or none.
        _ = batch.solve(&hasty(), &mut { bytes }, &mut out, &mut |_| {});
        for line in String::from_utf8(out).expect("JSON is text").lines() {
            assert!(serde_json::from_str::<serde_json::Value>(line).is_ok(), "{line}");
        }
    }
}

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |bytes: &[u8]| {
    if let Some((&options, bytes)) = bytes.split_first() {
        read(options, bytes);
    }
});
