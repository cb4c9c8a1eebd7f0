//! Expressions, quotients, numbers and regions as text.

#![no_main]

use ballroots::{Number, Polynomial, RationalFunction, Region};
use ballroots_fuzz::readers::{accepted, use_polynomial};

libfuzzer_sys::fuzz_target!(init: ballroots_fuzz::one_thread(), |text: &str| {
    accepted(text.parse::<Polynomial>()).iter().for_each(use_polynomial);
    assert!(accepted(text.parse::<Number>()).is_none_or(|number| !number.to_string().is_empty()));
    accepted(text.parse::<RationalFunction>()).iter().for_each(|h| use_polynomial(h.numerator()));
    accepted(text.parse::<Region>());
});
