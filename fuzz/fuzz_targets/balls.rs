//! Every operation of every backend, against exact arithmetic.

#![no_main]

use arbitrary::Arbitrary;
use ballroots::ball::conformance::check_operands;
use ballroots::ball::{self, Disc, Dyadic, Magnitude, Point};

#[derive(Arbitrary, Debug)]
enum Exponent {
    Small(i8),
    AroundFloats(i16),
    AroundBigFloats(i32),
    Any(i64),
}

impl Exponent {
    fn value(&self) -> i64 {
        match *self {
            Self::Small(exponent) => exponent.into(),
            Self::AroundFloats(exponent) => i64::from(exponent) % 1300,
            Self::AroundBigFloats(exponent) => exponent.into(),
            Self::Any(exponent) => exponent >> 12,
        }
    }
}

#[derive(Arbitrary, Debug)]
struct Part {
    negative: bool,
    length: u8,
    digits: [u8; 24],
    exponent: Exponent,
}

impl Part {
    fn value(&self) -> Dyadic {
        let digits = &self.digits[..usize::from(self.length) % 25];
        Dyadic::from_parts(self.negative, digits, self.exponent.value())
    }
}

#[derive(Arbitrary, Debug)]
struct Operand(Part, Part, Option<(f64, Exponent)>);

impl Operand {
    fn disc(&self) -> Disc {
        let radius =
            |(x, exponent): &(f64, Exponent)| Magnitude::from_f64(*x).mul_pow2(exponent.value());
        let centre = Point { re: self.0.value(), im: self.1.value() };
        Disc { centre, radius: self.2.as_ref().map_or(Magnitude::ZERO, radius) }
    }
}

fn check(backend: u8, bits: u32, x: &Disc, y: &Disc) {
    let outcome = match backend % 5 {
        0 => check_operands::<ball::F64Ball>(x, y, 53),
        1 => check_operands::<ball::DdBall>(x, y, 106),
        #[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
        2 => check_operands::<ball::InariBall>(x, y, 53),
        #[cfg(feature = "mpfr")]
        3 => check_operands::<ball::MpfrBall>(x, y, bits),
        _ => check_operands::<ball::AstroBall>(x, y, bits),
    };
    outcome.unwrap_or_else(|violation| panic!("{violation}"));
}

libfuzzer_sys::fuzz_target!(|case: (u8, u8, Operand, Operand)| {
    check(case.0, 64 + u32::from(case.1), &case.2.disc(), &case.3.disc());
});
