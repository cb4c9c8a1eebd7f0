//! Matrices as tables, in brackets, in `.npy` files and in Matrix Market.

#![no_main]

use ballroots::Polynomial;
use ballroots::formats::Reader;
use ballroots_fuzz::readers::{accepted, use_polynomial};

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |bytes: &[u8]| {
    let Some(reading) = accepted(Reader::new().read_matrix(bytes)) else { return };
    let (a, order) = (reading.value.clone(), reading.value.order());
    assert!(a.entries().all(|(i, j, value)| i.max(j) < order && !value.is_zero()));
    if order <= 12 && let Some(f) = accepted(Polynomial::from_matrix(a)) {
        assert_eq!(f.degree(), order);
        use_polynomial(&f);
    }
});
