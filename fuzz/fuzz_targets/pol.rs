//! MPSolve's `.pol` files and Ccluster's `.ccl` files.

#![no_main]

use ballroots::formats::{InputFormat, Reader};
use ballroots_fuzz::readers::{accepted, use_polynomial};

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |bytes: &[u8]| {
    for format in [InputFormat::Pol, InputFormat::Ccl] {
        let reading = accepted(Reader::new().format(format).read(bytes));
        reading.iter().for_each(|reading| use_polynomial(&reading.value));
    }
});
