//! Zeros and counts of functions with known zeros: products, compositions, near-double zeros, narrow spikes,
//! and zeros beside poles, branch points and boundaries.

#![no_main]

use ballroots_fuzz::known_zeros::Case;

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |bytes: [u8; Case::BYTES]| {
    Case::new(bytes).check();
});
