//! Counts, regions, factors and text, for known roots that crowd a point of a boundary.

#![no_main]

use ballroots_fuzz::near_boundary::Case;

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |bytes: [u8; Case::BYTES]| {
    Case::new(bytes).check();
});
