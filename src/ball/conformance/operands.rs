//! The operands on which backends tend to go wrong.

use dashu_int::IBig;

use crate::ball::{Disc, Dyadic, Magnitude, Point};

/// Around 1, the ends of `f64` and of its square, the scales at which complex balls rescale, the
/// ends of the big floats, and beyond.
const EXPONENTS: [i64; 22] = [
    0,
    1,
    -53,
    107,
    256,
    -257,
    449,
    -449,
    512,
    -537,
    969,
    -969,
    1023,
    1024,
    -1021,
    -1060,
    -1073,
    -1080,
    1 << 28,
    -(1 << 28),
    1 << 40,
    -(1 << 40),
];

/// Numbers in [1/2, 1): a power of two, both sides of a carry, a tie, and one that never ends.
fn fractions(precision: u32) -> [Dyadic; 5] {
    let ones = |bits: u32| (IBig::ONE << bits as usize) - 1u8;
    let fraction = |numerator: IBig| {
        let integer = Dyadic::new(numerator, 0);
        let top = integer.top();
        integer.mul_pow2(-top)
    };
    let precision = precision.max(2);
    let mantissas = [
        IBig::ONE,
        ones(precision),
        ones(precision + 1),
        ones(precision - 1) + 2u8,
        ones(precision.saturating_mul(3)) / 11u8,
    ];
    mantissas.map(fraction)
}

/// Each number against itself, its near negative, and a spread of the others, as exact numbers
/// and as balls from very narrow to unbounded.
pub(super) fn hard_pairs(precision: u32) -> Vec<(Disc, Disc)> {
    let fractions = fractions(precision);
    let mut numbers = vec![Dyadic::ZERO];
    for exponent in EXPONENTS {
        numbers.extend(fractions.iter().map(|fraction| fraction.clone().mul_pow2(exponent)));
    }
    // Strides with no common factor walk through the combinations without listing them all.
    let number = |index: usize| &numbers[index % numbers.len()];
    let disc = |re: &Dyadic, im: &Dyadic, width: usize| {
        let centre = Point { re: re.clone(), im: im.clone() };
        let size = re.abs_lower();
        let radii = [
            size.mul_pow2(-i64::from(precision)),
            size.mul_pow2(-10),
            size.mul_pow2(-1),
            size,
            size.mul_pow2(3),
            Magnitude::pow2(-1074),
            Magnitude::INFINITY,
        ];
        Disc { centre, radius: radii.get(width % 13).copied().unwrap_or(Magnitude::ZERO) }
    };
    let (zero, exact) = (&Dyadic::ZERO, 12);
    let pairs = numbers.iter().enumerate().flat_map(|(i, x)| {
        [
            (disc(x, zero, exact), disc(x, zero, exact)),
            (disc(x, zero, i), disc(zero, zero, exact)),
            (disc(x, number(i + 1), exact), disc(&-number(i + 1), x, exact)),
            (disc(x, zero, i + 3), disc(number(i + 2), zero, 2 * i)),
            (disc(&-x, number(5 * i), 3 * i), disc(number(7 * i + 1), &-number(11 * i), 5 * i + 1)),
        ]
    });
    pairs.collect()
}
