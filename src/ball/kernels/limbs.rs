//! Horner's rule on machine integers, at any precision and any exponent, without allocation.
//!
//! A number is Σ d_i 2^(58i) times a power of two. Every digit but the top one lies in
//! [0, 2^58), and the top one carries the sign, so a column of a product is a plain sum in `i128`.
//! A point of 53 bits is one digit, which makes a step linear in the precision.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::Jet;
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, DyadicBall, Magnitude, Point};

const DIGIT_BITS: i64 = 58;
const MASK: i64 = (1 << DIGIT_BITS) - 1;

/// Past this length of a point, subquadratic products win. A column of 2 · 256 products of at
/// most 2^116 each also stays far inside `i128`.
const MAX_POINT_DIGITS: usize = 256;

/// Converting the coefficients pays only for this many steps each.
const MIN_STEPS: usize = 2;

/// Complex digits, the lowest first.
type Digits = Vec<[i64; 2]>;

/// A ball with its centre at digits · 2^exponent.
#[derive(Clone)]
struct Fixed {
    digits: Digits,
    exponent: i64,
    /// At least the modulus of the centre.
    size: Magnitude,
    radius: Magnitude,
}

pub(crate) fn horner<B: BallField>(
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    with_slope: bool,
    bits: u32,
) -> Vec<Jet<ComplexBall<B>>> {
    horner_up_to(MAX_POINT_DIGITS, coefficients, points, with_slope, bits)
}

/// Leaves points longer than `point_digits` to the products of the backend.
pub(crate) fn horner_up_to<B: BallField>(
    point_digits: usize,
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    with_slope: bool,
    bits: u32,
) -> Vec<Jet<ComplexBall<B>>> {
    let length = (bits as usize + 4).div_ceil(DIGIT_BITS as usize);
    let worthwhile = points.len() * (1 + usize::from(with_slope)) >= MIN_STEPS
        && length <= 16 * MAX_POINT_DIGITS;
    let mut terms: Option<Vec<Fixed>> = None;
    let jet = |point: &ComplexBall<B>| {
        let z = worthwhile.then(|| Fixed::new(&point.to_disc(), length));
        match z.filter(|z| {
            z.digits.len() <= point_digits.min(MAX_POINT_DIGITS) && z.exponent.abs() < 1 << 32
        }) {
            Some(z) => {
                let convert =
                    || coefficients.iter().map(|c| Fixed::new(&c.to_disc(), length)).collect();
                evaluate(terms.get_or_insert_with(convert), &z, with_slope, length)
                    .map(|sum| sum.to_ball(bits))
            }
            None => super::horner(coefficients, point, with_slope, bits),
        }
    };
    points.iter().map(jet).collect()
}

/// The first Taylor coefficients at `centre`, each with about the bits that `precisions` gives it.
/// `None` if the centre is too long, or too far from 1, for this kernel.
pub(crate) fn taylor<B: BallField>(
    coefficients: &[ComplexBall<B>],
    centre: &Point,
    precisions: &[u32],
) -> Option<Vec<Disc>> {
    let length = |&bits: &u32| (bits as usize + 4).div_ceil(DIGIT_BITS as usize);
    let longest = precisions.iter().map(length).max()?;
    let z = Fixed::new(&centre.clone().into(), longest);
    (z.digits.len() <= MAX_POINT_DIGITS && z.exponent.abs() < 1 << 32).then_some(())?;
    let mut sums: Vec<_> = precisions.iter().map(|bits| Fixed::zero(length(bits))).collect();
    let mut next = sums.clone();
    for coefficient in coefficients.iter().rev() {
        let term = Fixed::new(&coefficient.to_disc(), longest);
        for ((next, sum), lower) in next.iter_mut().zip(&sums).zip([&term].into_iter().chain(&sums))
        {
            next.set_step(sum, &z, lower);
        }
        std::mem::swap(&mut sums, &mut next);
    }
    Some(
        sums.iter()
            .zip(precisions)
            .map(|(sum, &bits)| sum.to_ball::<DyadicBall>(bits).to_disc())
            .collect(),
    )
}

fn evaluate(terms: &[Fixed], z: &Fixed, with_slope: bool, length: usize) -> Jet<Fixed> {
    let zero = Fixed::zero(length);
    let (mut value, mut slope, mut next) = (zero.clone(), zero.clone(), zero);
    for term in terms.iter().rev() {
        if with_slope {
            next.set_step(&slope, z, &value);
            std::mem::swap(&mut slope, &mut next);
        }
        next.set_step(&value, z, term);
        std::mem::swap(&mut value, &mut next);
    }
    if !with_slope {
        slope.radius = Magnitude::INFINITY;
    }
    Jet { value, slope }
}

impl Fixed {
    fn zero(length: usize) -> Self {
        Self {
            digits: vec![[0; 2]; length],
            exponent: 0,
            size: Magnitude::ZERO,
            radius: Magnitude::ZERO,
        }
    }

    /// A ball that holds `disc`, in as few digits as it needs and at most `length`.
    fn new(disc: &Disc, length: usize) -> Self {
        let top = disc.centre.top() + 1;
        let rounded = disc.centre.rounded_at(top + 1 - DIGIT_BITS * length as i64);
        let parts = [&rounded.centre.re, &rounded.centre.im];
        let lowest =
            parts.iter().filter(|x| !x.is_zero()).map(|x| x.exponent()).min().unwrap_or(top);
        let count = ((top - lowest) as usize).div_ceil(DIGIT_BITS as usize);
        let exponent = top - DIGIT_BITS * count as i64;
        let mut digits = vec![[0; 2]; count];
        for (side, part) in parts.into_iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            let bytes = (part.mantissa() << (part.exponent() - exponent) as usize).to_le_bytes();
            let fill = if part.is_negative() { 0xff } else { 0 };
            for (index, digit) in digits.iter_mut().enumerate() {
                let bit = index * DIGIT_BITS as usize;
                let window = i64::from_le_bytes(std::array::from_fn(|k| {
                    bytes.get(bit / 8 + k).copied().unwrap_or(fill)
                }));
                digit[side] = (window >> (bit % 8)) & MASK;
            }
            digits[count - 1][side] -= i64::from(part.is_negative()) << DIGIT_BITS;
        }
        Self {
            digits,
            exponent,
            size: rounded.centre.abs_upper(),
            radius: disc.radius.add_up(rounded.radius),
        }
    }

    fn to_ball<B: BallField>(&self, bits: u32) -> ComplexBall<B> {
        let part = |side: usize| {
            let (top, rest) =
                self.digits.split_last().map_or((0, &[][..]), |(top, rest)| (top[side], rest));
            let rest: Vec<UBig> = rest.iter().map(|digit| UBig::from(digit[side] as u64)).collect();
            let low = UBig::from_chunks(rest.iter(), DIGIT_BITS as usize);
            Dyadic::new(
                (IBig::from(top) << (DIGIT_BITS as usize * rest.len())) + low,
                self.exponent,
            )
        };
        ComplexBall::from_point(&Point { re: part(0), im: part(1) }, bits).widen(self.radius)
    }

    /// Sets this to a ball that holds s·z + a, keeping its length.
    ///
    /// The unit 2^exponent is chosen so that the top digit cannot pass 2^57. In each part, a is cut
    /// to whole units, and so is the product; the columns left out of the product add up to less
    /// than one more. So the part errs by less than 3 units, and the number by less than 5.
    #[inline]
    fn set_step(&mut self, s: &Self, z: &Self, a: &Self) {
        let length = self.digits.len() as i64;
        let bound = s.size.mul_up(z.size).add_up(a.size);
        let spread = s.radius.mul_up(z.size.add_up(z.radius)).add_up(s.size.mul_up(z.radius));
        self.radius = spread.add_up(a.radius);
        if bound.is_zero() || !bound.is_finite() {
            self.digits.fill([0; 2]);
            (self.size, self.radius) = (Magnitude::ZERO, self.radius.add_up(bound));
            return;
        }
        self.exponent = bound.parts().1 + 3 - DIGIT_BITS * length;
        self.set_shifted(a);
        if !s.size.is_zero() && !z.size.is_zero() {
            self.add_product(s, z);
        }
        self.radius = self.radius.add_up(Magnitude::from_f64(5.0).mul_pow2(self.exponent));
        self.size = self.measure();
    }

    /// Sets the digits to ⌊a / unit⌋, which is known to fit.
    #[inline]
    fn set_shifted(&mut self, a: &Self) {
        let Some(&top) = a.digits.last().filter(|_| !a.size.is_zero()) else {
            return self.digits.fill([0; 2]);
        };
        let shift = self.exponent - a.exponent;
        let (skip, bits) = (shift.div_euclid(DIGIT_BITS), shift.rem_euclid(DIGIT_BITS));
        // In two's complement, digits are zero below the number and repeat its sign above.
        let digit = |index: i64| match a.digits.get(index as usize) {
            Some(digit) => digit.map(|d| d & MASK),
            None if index < 0 => [0; 2],
            None => top.map(|d| (d >> 63) & MASK),
        };
        let mut low = digit(skip);
        for (index, out) in (skip + 1..).zip(&mut self.digits) {
            let high = digit(index);
            *out =
                [0, 1].map(|side| (low[side] >> bits | high[side] << (DIGIT_BITS - bits)) & MASK);
            low = high;
        }
    }

    /// Adds ⌊s·z / unit⌋, less the columns that are three or more digits below the unit.
    #[inline]
    fn add_product(&mut self, s: &Self, z: &Self) {
        let shift = self.exponent - s.exponent - z.exponent;
        let (skip, bits) = (shift.div_euclid(DIGIT_BITS), shift.rem_euclid(DIGIT_BITS));
        let mut columns = Columns { s: &s.digits, z: &z.digits, index: skip - 2, carry: [0; 2] };
        columns.next_digit();
        columns.next_digit();
        let (mut low, mut carry) = (columns.next_digit(), [0; 2]);
        for out in &mut self.digits {
            let high = columns.next_digit();
            for side in 0..2 {
                let sum = out[side]
                    + carry[side]
                    + ((low[side] >> bits | high[side] << (DIGIT_BITS - bits)) & MASK);
                (out[side], carry[side]) = (sum & MASK, sum >> DIGIT_BITS);
            }
            low = high;
        }
    }

    /// Restores the sign of the top digit, and bounds the modulus from the leading digits.
    #[inline]
    fn measure(&mut self) -> Magnitude {
        let mut index = self.digits.len() - 1;
        self.digits[index] =
            self.digits[index].map(|d| d << (64 - DIGIT_BITS) >> (64 - DIGIT_BITS));
        let mut leading = self.digits[index].map(i128::from);
        while index > 0 && leading.iter().all(|d| d.unsigned_abs() < 1 << 40) {
            index -= 1;
            leading = [0, 1]
                .map(|side| (leading[side] << DIGIT_BITS) + i128::from(self.digits[index][side]));
        }
        let excess =
            (leading[0].unsigned_abs() | leading[1].unsigned_abs()).bit_len().saturating_sub(50);
        let [re, im] = leading.map(|d| (((d >> excess) as i64).abs() + 1) as f64);
        let modulus = crate::ball::float::round_up((re * re + im * im).sqrt());
        Magnitude::from_f64(modulus)
            .mul_pow2(self.exponent + DIGIT_BITS * index as i64 + excess as i64)
    }
}

/// The digits of a product in two's complement, from column `index` up.
struct Columns<'a> {
    s: &'a [[i64; 2]],
    z: &'a [[i64; 2]],
    index: i64,
    carry: [i128; 2],
}

impl Columns<'_> {
    #[inline(always)]
    fn next_digit(&mut self) -> [i64; 2] {
        let [mut re, mut im] = self.carry;
        let mut add = |&[a, b]: &[i64; 2], &[c, d]: &[i64; 2]| {
            let product = |x: i64, y: i64| i128::from(x) * i128::from(y);
            re += product(a, c) + product(b, -d);
            im += product(a, d) + product(b, c);
        };
        if let [z] = self.z {
            if let Some(s) = self.s.get(self.index as usize) {
                add(s, z);
            }
        } else {
            let first = (self.index + 1 - self.s.len() as i64).max(0);
            let last = self.index.min(self.z.len() as i64 - 1);
            if first <= last {
                let s = &self.s[(self.index - last) as usize..=(self.index - first) as usize];
                s.iter()
                    .rev()
                    .zip(&self.z[first as usize..=last as usize])
                    .for_each(|(s, z)| add(s, z));
            }
        }
        self.index += 1;
        self.carry = [re >> DIGIT_BITS, im >> DIGIT_BITS];
        [re as i64 & MASK, im as i64 & MASK]
    }
}
