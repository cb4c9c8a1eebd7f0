//! Discs in decimal. The disc as printed is the claim, so rounding the centre widens the radius.

use std::collections::HashMap;
use std::f64::consts::LOG10_2;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use crate::ball::float::pow2;
use crate::ball::{BallField, ComplexBall, DdBall, Disc, Dyadic, DyadicBall, Magnitude};
use crate::exact::Fraction;
use crate::exact::long::is_long;
use crate::number::Number;
use crate::runtime::monitor::{aside, floats_are_standard};

type Ball = ComplexBall<DyadicBall>;

/// A radius is printed as at least this many units of the last digit of its centre.
const MIN_UNITS: f64 = 19.0;

/// A part of the centre errs by at most 1/2 + 1/64 units, so the centre by less than this.
const CENTRE_UNITS: f64 = 0.75;

/// An exact centre with a larger exponent is printed with a radius instead of all its digits.
const MAX_EXACT_EXPONENT: i64 = 1 << 16;

/// Up to this place, a power of ten is read from tables.
const MAX_SHORT_PLACE: i64 = 100_000_000;

/// 5^0 to 5^32, which times 53 bits fit `u128`.
const POWERS_OF_FIVE: [u128; 33] = {
    let mut powers = [1; 33];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = 5 * powers[index - 1];
        index += 1;
    }
    powers
};

/// A disc in three decimal numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct DecimalDisc {
    pub(crate) re: String,
    pub(crate) im: String,
    pub(crate) radius: String,
}

/// Prints discs, keeping its buffers and its powers of ten from one to the next.
#[derive(Default)]
pub(crate) struct Printer {
    /// 10^-place, by place and precision.
    powers: HashMap<(i64, u32), Ball>,
    /// The last 10^-place in double-doubles, with its place.
    short_power: Option<(i64, ComplexBall<DdBall>)>,
    digits: String,
    disc: DecimalDisc,
    /// The conjugate of what `disc` encloses, which is often next.
    mirror: Option<Disc>,
}

impl Printer {
    /// A decimal disc that holds the finite `disc`, and lies within 5/4 of its radius, if not zero,
    /// from its centre.
    ///
    /// With a radius of R ≥ 19 units, the printed radius is R + 3/4 rounded up to two digits, at most
    /// 1.1·(R + 3/4) or R + 7/4, and the printed centre is within 3/4.
    pub(crate) fn enclosing(&mut self, disc: &Disc) -> &DecimalDisc {
        if self.mirror.take_if(|mirror| mirror == disc).is_some() {
            if self.disc.im.starts_with('-') {
                self.disc.im.remove(0);
            }
            return &self.disc;
        }
        let centre = &disc.centre;
        self.mirror = centre.im.is_negative().then(|| disc.mirrored());
        let parts = [&centre.re, &centre.im].into_iter().filter(|x| !x.is_zero());
        let lowest = parts.map(Dyadic::exponent).min().unwrap_or(0);
        let exact =
            disc.radius.is_zero() && lowest.abs().max(centre.top().abs()) <= MAX_EXACT_EXPONENT;
        let radius = if disc.radius.is_zero() { Magnitude::pow2(lowest - 64) } else { disc.radius };
        let (place, units) =
            if exact { (lowest.min(0), 0.0) } else { self.place_of(radius, MIN_UNITS) };
        self.set_centre(disc, place);

        self.disc.radius.clear();
        if exact {
            self.disc.radius.push('0');
        } else {
            let (mut units, mut place) = ((units + CENTRE_UNITS).next_up().ceil() as u64, place);
            while units > 99 {
                (units, place) = (units.div_ceil(10), place + 1);
            }
            self.disc.radius.extend(
                [b'0' + (units / 10) as u8, b'.', b'0' + (units % 10) as u8, b'e'].map(char::from),
            );
            push_integer(&mut self.disc.radius, place + 1);
        }
        &self.disc
    }

    /// The three numbers of [`Printer::enclosing`], for a disc that may be the whole plane.
    pub(crate) fn fields(&mut self, disc: &Disc) -> [&str; 3] {
        if !disc.radius.is_finite() {
            return ["0", "0", "inf"];
        }
        let DecimalDisc { re, im, radius } = self.enclosing(disc);
        [re, im, radius]
    }

    /// The centre to its last correct digit: every point of `disc` is within one unit of that.
    ///
    /// A bare `0` would claim the place of the units, so above that place a zero is written `0e9`.
    pub(crate) fn correct_digits(&mut self, disc: &Disc) -> &DecimalDisc {
        if disc.radius.is_zero() {
            self.enclosing(disc);
        } else {
            // Below 0.48 units for the radius, and 1/2 + 1/64 for rounding.
            let (place, units) = self.place_of(disc.radius, MIN_UNITS);
            self.mirror = None;
            let place = place + if units < 48.0 { 2 } else { 3 };
            self.set_centre(disc, place);
            for part in [&mut self.disc.re, &mut self.disc.im] {
                if place > 0 && part == "0" {
                    part.push('e');
                    push_integer(part, place);
                }
            }
        }
        &self.disc
    }

    /// [`Printer::correct_digits`] if `disc` is `narrow` and has any, and else [`Printer::enclosing`]
    /// with `true`: its radius must be shown. The imaginary part of a disc known to be `real` is `0`.
    pub(crate) fn for_text(
        &mut self,
        disc: &Disc,
        narrow: bool,
        real: bool,
    ) -> (&DecimalDisc, bool) {
        let shows_radius = !narrow || {
            let DecimalDisc { re, im, .. } = self.correct_digits(disc);
            is_zero(re) && is_zero(im) && !disc.radius.is_zero()
        };
        if shows_radius {
            self.enclosing(disc);
        } else if real {
            self.disc.im.replace_range(.., "0");
        }
        (&self.disc, shows_radius)
    }

    /// A place at which `radius` is from `least` to 25·`least` units, and at least how many.
    fn place_of(&mut self, radius: Magnitude, least: f64) -> (i64, f64) {
        let mut place = (radius.parts().1 as f64 * LOG10_2 - 1.28).floor() as i64;
        let mut units = 0.0;
        // The first guess is right unless the exponent is too long for `f64`.
        for _ in 0..100 {
            let scale =
                match usize::try_from(-place).ok().and_then(|power| POWERS_OF_FIVE.get(power)) {
                    Some(&power) => {
                        Magnitude::from_f64(wide_to_f64(power).next_up().next_up()).mul_pow2(-place)
                    }
                    None if has_short_power(place) => self.short_power(place).abs_upper(),
                    None => self.power(place, 64).abs_upper(),
                };
            units = radius.mul_up(scale).to_f64_up();
            match units {
                _ if units < least => place -= 1,
                _ if units > 25.0 * least => place += 1,
                _ => break,
            }
        }
        (place, units)
    }

    /// 10^-place, to a relative 2^-bits.
    fn power(&mut self, place: i64, bits: u32) -> &Ball {
        let bits = bits.next_multiple_of(64);
        self.powers.entry((place, bits)).or_insert_with(|| {
            let working = bits + 16 + (place.unsigned_abs() + 1).ilog2();
            let power = Ball::from_f64(10.0).pow(place.unsigned_abs(), working);
            if place > 0 { power.recip(working) } else { power }
        })
    }

    /// 10^-place in double-doubles. It comes from tables, so values of many sizes print quickly.
    fn short_power(&mut self, place: i64) -> &ComplexBall<DdBall> {
        self.short_power.take_if(|known| known.0 != place);
        let power = || Number::from(Fraction::decimal(IBig::ONE, -place)).enclose(106);
        &self.short_power.get_or_insert_with(|| (place, power())).1
    }

    /// A whole number within 1/2 + 1/64 of |x|·10^-place, if double-doubles can find it.
    ///
    /// The product errs by at most 1/128. Its fraction is below 2^43, so that sum rounds by less.
    fn medium_units(&mut self, x: &Dyadic, place: i64) -> Option<u128> {
        if x.bits() > 128 || !has_short_power(place) {
            return None;
        }
        let product =
            ComplexBall::from_point(&x.clone().into(), 106).mul(self.short_power(place), 106);
        let (re, _, scale) = product.parts();
        let units = re.mul_pow2(scale);
        let (high, low) = units.parts();
        let is_sharp = product.radius().add_up(units.radius()) <= Magnitude::pow2(-7);
        let whole = high.round();
        (is_sharp && high.abs() < pow2(95))
            .then(|| (whole as i128 + (high - whole + low).round() as i128).unsigned_abs())
    }

    fn set_centre(&mut self, disc: &Disc, place: i64) {
        self.set_digits(&disc.centre.re, place);
        lay_out(&mut self.disc.re, disc.centre.re.is_negative(), &self.digits, place);
        self.set_digits(&disc.centre.im, place);
        lay_out(&mut self.disc.im, disc.centre.im.is_negative(), &self.digits, place);
    }

    /// The digits of a whole number within 1/2 + 1/64 of |x|·10^-place.
    fn set_digits(&mut self, x: &Dyadic, place: i64) {
        self.digits.clear();
        if let Some(units) = short_units(x, place) {
            return push_integer(&mut self.digits, units);
        }
        if let Some(units) = self.medium_units(x, place) {
            return self.digits.push_str(itoa::Buffer::new().format(units));
        }
        let length = (x.top() as f64 - place as f64 / LOG10_2).max(0.0) as u32;
        // The product errs by less than 2^(2 − bits) of itself. The estimate of its length is short
        // by less than 2^-50 of the exponents, which are below 2^59.
        let bits = length + 16 + (place.unsigned_abs() >> 46) as u32;
        let product = Ball::from_point(&x.clone().into(), bits).mul(self.power(place, bits), bits);
        let units = product.centre().re.rounded_at(0).0;
        let units: UBig = units.mantissa().unsigned_abs() << units.exponent() as usize;
        let is_long = is_long(length as usize, length as usize);
        self.digits = if is_long { aside(units, UBig::to_string) } else { units.to_string() };
    }
}

fn is_zero(part: &str) -> bool {
    part == "0" || part.starts_with("0e")
}

/// Double-doubles need floats in their standard mode, which big floats do not.
fn has_short_power(place: i64) -> bool {
    place.abs() <= MAX_SHORT_PLACE && floats_are_standard()
}

/// The whole number nearest to |x|·10^-place, if machine integers can find it.
fn short_units(x: &Dyadic, place: i64) -> Option<i64> {
    let head = x.head();
    if head.digits == 0 {
        return Some(0);
    }
    let power = POWERS_OF_FIVE.get(usize::try_from(-place).ok()?).filter(|_| head.exact)?;
    let product = u128::from(head.digits) * power;
    match head.exponent - place {
        shift @ -128..0 => ((product >> (-shift - 1)).div_ceil(2)).try_into().ok(),
        shift @ 0..64 => product.checked_mul(1 << shift)?.try_into().ok(),
        _ => None,
    }
}

/// Within two roundings of `n`; a direct cast is a slow library call.
fn wide_to_f64(n: u128) -> f64 {
    (n >> 64) as u64 as f64 * pow2(64) + n as u64 as f64
}

fn push_integer(text: &mut String, n: i64) {
    text.push_str(itoa::Buffer::new().format(n));
}

/// Writes ±digits·10^place: with a point for everyday sizes, and else with an exponent.
fn lay_out(text: &mut String, negative: bool, digits: &str, place: i64) {
    text.clear();
    if digits == "0" {
        return text.push('0');
    }
    if negative {
        text.push('-');
    }
    let before_point = digits.len() as i64 + place;
    let mut push_split = |at: usize| {
        text.push_str(&digits[..at]);
        if at < digits.len() {
            text.push('.');
            text.push_str(&digits[at..]);
        }
    };
    if place <= 0 && before_point > 0 && (before_point <= 21 || place == 0) {
        push_split(before_point as usize);
    } else if (-4..=0).contains(&before_point) {
        text.push_str(&"0.0000"[..2 + before_point.unsigned_abs() as usize]);
        text.push_str(digits);
    } else {
        push_split(1);
        text.push('e');
        push_integer(text, before_point - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::Point;

    /// Centres of 40 to 140 bits at these exponents take each of the three ways to their digits.
    #[test]
    fn the_printed_disc_holds_the_disc_and_stays_in_its_margin() {
        let mut printer = Printer::default();
        for exponent in [-70_001, -333, -60, 0, 45, 1234, 3_000_000] {
            for bits in (40..140).step_by(7) {
                let part = |base: i32| {
                    let x = Dyadic::new(IBig::from(base).pow(101), 0).rounded(bits).0;
                    x.clone().mul_pow2(exponent - x.top())
                };
                let radius = Magnitude::pow2(exponent - i64::from(bits) + 3).times_up(1.3);
                let disc = Disc { centre: Point { re: part(3), im: part(-7) }, radius };
                let DecimalDisc { re, im, radius: printed } = printer.enclosing(&disc);
                let read = |text: &str| text.parse::<Number>().unwrap().enclose::<DyadicBall>(300);
                let centre = read(re).add(&read(im).mul_i(), 300);
                let shift = centre.sub(&Ball::from_point(&disc.centre, 300), 300).abs_upper();
                assert!(shift.add_up(radius) <= read(printed).abs_lower(), "{exponent} {bits}");
                assert!(shift.add_up(read(printed).abs_upper()) <= radius.times_down(1.25));
            }
        }
    }
}
