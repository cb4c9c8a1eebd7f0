//! Rounding exact numbers of any length to any precision.

use std::cell::Cell;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Ball;
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, Magnitude, Point};
use crate::exact::{Fraction, Gaussian, long};
use crate::runtime::monitor::floats_are_standard;

/// Covers the error of a power of five, which grows with its exponent of up to 2⁶³.
const GUARD_BITS: u32 = 72;

/// Powers of five are rounded at multiples of this exponent. Those between fit in two words.
const FIVES_STRIDE: i64 = 55;

impl Gaussian {
    /// A ball that holds this number, of radius zero if `bits` bits hold both parts.
    pub(crate) fn enclose<B: BallField>(&self, bits: u32) -> ComplexBall<B> {
        let ((re, re_error), (im, im_error)) =
            (approximate(&self.re, bits), approximate(&self.im, bits));
        ComplexBall::from_disc(
            &Disc { centre: Point { re, im }, radius: re_error.add_up(im_error) },
            bits,
        )
    }
}

/// A number near `x`, to more than `bits` bits, and a bound on its error.
fn approximate(x: &Fraction, bits: u32) -> (Dyadic, Magnitude) {
    let (numerator, denominator, exponent) = (x.numerator(), x.denominator(), x.exponent());
    let fives = exponent.unsigned_abs();
    let bits = bits + GUARD_BITS;
    if exponent == 0 {
        return quotient(numerator, denominator, 0, bits);
    }
    // A longer power of five neither fits the precision nor cancels, so x is sure to be inexact.
    if fives <= (bits as usize + x.size()) as u64 / 2 {
        let fives = IBig::from(long::power(5, fives as usize));
        return if exponent >= 0 {
            quotient(&long::product(numerator, &fives), denominator, exponent, bits)
        } else {
            let bottom = long::product(denominator.as_ibig(), &fives).unsigned_abs();
            quotient(numerator, &bottom, exponent, bits)
        };
    }
    let few = exponent.rem_euclid(FIVES_STRIDE);
    let numerator = long::product(numerator, &5u128.pow(few as u32).into());
    let (centre, radius) = quotient(&numerator, denominator, exponent, bits);
    let rest = Ball::from_disc(&Disc { centre: centre.into(), radius }, bits);
    let ball = rest.mul(&power_of_five(exponent - few, bits), bits);
    (ball.centre().re, ball.radius())
}

/// The last one is kept, since the exponents of neighbouring coefficients are mostly close.
fn power_of_five(exponent: i64, bits: u32) -> Ball {
    thread_local!(static LAST: Cell<Option<((i64, u32), Ball)>> = const { Cell::new(None) });
    let power = match LAST.try_with(Cell::take).ok().flatten() {
        Some((key, power)) if key == (exponent, bits) => power,
        _ => {
            let power = Ball::from_f64(5.0).pow(exponent.unsigned_abs(), bits);
            if exponent < 0 { power.recip(bits) } else { power }
        }
    };
    let kept = floats_are_standard().then(|| ((exponent, bits), power.clone()));
    // A thread that is ending has nowhere to keep it.
    _ = LAST.try_with(|last| last.set(kept));
    power
}

/// top / bottom · 2^exponent to at least `bits` bits, and a bound on its error.
fn quotient(top: &IBig, bottom: &UBig, exponent: i64, bits: u32) -> (Dyadic, Magnitude) {
    if bottom.is_one() {
        let cut = top.bit_len().saturating_sub(bits as usize);
        let (place, is_exact) = (exponent + cut as i64, top.trailing_zeros() >= Some(cut));
        let error = if is_exact || cut == 0 { Magnitude::ZERO } else { Magnitude::pow2(place) };
        return (Dyadic::new(top >> cut, place), error);
    }
    let shift = (bits as usize + bottom.bit_len()).saturating_sub(top.bit_len());
    let (quotient, rest) = long::div_rem(top << shift, bottom.as_ibig());
    let place = exponent - shift as i64;
    (
        Dyadic::new(quotient, place),
        if rest.is_zero() { Magnitude::ZERO } else { Magnitude::pow2(place) },
    )
}
