//! Horner's rule on machine integers, at any precision and any exponent, without allocation.
//!
//! A number is Σ d_i 2^(58i) times a power of two. Every digit but the top one lies in
//! [0, 2^58), and the top one carries the sign, so a column of a product is a plain sum in `i128`.
//! A point of 53 bits is one digit, which makes a step linear in the precision.

use dashu_int::{IBig, UBig};

use super::generic;
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, DyadicBall, Jet, Magnitude, Point};
use crate::runtime::monitor::checkpoint;

const DIGIT_BITS: i64 = 58;
const MASK: i64 = (1 << DIGIT_BITS) - 1;

/// Past this length of a point, subquadratic products win. A column of 2 · 256 products of at
/// most 2^116 each also stays far inside `i128`.
const MAX_POINT_DIGITS: usize = 256;

/// Converting the coefficients pays only for this many steps each.
const MIN_STEPS: usize = 2;

/// Sums are aligned to whole digits, so their top digit may be nearly empty.
fn digits_for(bits: u32) -> usize {
    (bits as usize + 4).div_ceil(DIGIT_BITS as usize) + 1
}

/// About the nanoseconds of a step at a long point.
pub(crate) fn step_cost(bits: u32) -> f64 {
    40.0 + 2.0 * f64::from(bits.div_ceil(64)).powi(2)
}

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
    let length = digits_for(bits);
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
            None => generic::horner_at(coefficients, point, with_slope, bits),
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
    let length = |&bits: &u32| digits_for(bits);
    let longest = precisions.iter().map(length).max()?;
    let z = Fixed::new(&centre.clone().into(), longest);
    (z.digits.len() <= MAX_POINT_DIGITS && z.exponent.abs() < 1 << 32).then_some(())?;
    let mut sums: Vec<_> = precisions.iter().map(|bits| Fixed::zero(length(bits))).collect();
    let mut next = sums.clone();
    for coefficient in coefficients.iter().rev() {
        checkpoint(4 * precisions.len() * (longest + 4) * z.digits.len());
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
    for block in terms.rchunks(64) {
        checkpoint(4 * block.len() * (length + 4) * z.digits.len());
        for term in block.iter().rev() {
            if with_slope {
                next.set_step(&slope, z, &value);
                std::mem::swap(&mut slope, &mut next);
            }
            next.set_step(&value, z, term);
            std::mem::swap(&mut value, &mut next);
        }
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
        checkpoint(128 + 16 * length);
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
    /// The unit 2^exponent is the smallest that keeps the top digit below 2^57 and is a whole number of
    /// digits from that of the product. In each part, a is cut to whole units, and so is the product;
    /// the columns left out of the product add up to less than one more. So the part errs by less
    /// than 3 units, and the number by less than 5.
    #[inline]
    fn set_step(&mut self, s: &Self, z: &Self, a: &Self) {
        let bound = s.size.mul_up(z.size).add_up(a.size);
        self.radius = s.radius.mul_up(z.size).add_up(a.radius);
        if !z.radius.is_zero() {
            self.radius = self.radius.add_up(s.size.add_up(s.radius).mul_up(z.radius));
        }
        if bound.is_zero() || !bound.is_finite() {
            self.digits.fill([0; 2]);
            (self.size, self.radius) = (Magnitude::ZERO, self.radius.add_up(bound));
            return;
        }
        let least = bound.parts().1 + 3 - DIGIT_BITS * self.digits.len() as i64;
        let skip = (least - s.exponent - z.exponent + DIGIT_BITS - 1).div_euclid(DIGIT_BITS);
        self.exponent = s.exponent + z.exponent + DIGIT_BITS * skip;
        self.set_shifted(a);
        self.add_product(&s.digits, &z.digits, skip);
        if let Some(top) = self.digits.last_mut() {
            *top = top.map(|digit| digit << (64 - DIGIT_BITS) >> (64 - DIGIT_BITS));
        }
        let rounding = Magnitude::from_f64(5.0).mul_pow2(self.exponent);
        (self.size, self.radius) = (bound.add_up(rounding), self.radius.add_up(rounding));
    }

    /// Sets the digits to ⌊a / unit⌋, which is known to fit, in two's complement.
    #[inline]
    fn set_shifted(&mut self, a: &Self) {
        let Some(&top) = a.digits.last().filter(|_| !a.size.is_zero()) else {
            return self.digits.fill([0; 2]);
        };
        let shift = self.exponent - a.exponent;
        let (skip, bits) = (shift.div_euclid(DIGIT_BITS), shift.rem_euclid(DIGIT_BITS));
        // Digits are zero below the number, and repeat its sign above.
        let sign = top.map(|digit| digit >> 63);
        let digit = |index: i64| {
            a.digits.get(index as usize).copied().unwrap_or(if index < 0 { [0; 2] } else { sign })
        };
        let mut low = digit(skip);
        for (index, out) in (skip + 1..).zip(&mut self.digits) {
            let high = digit(index);
            *out = [0, 1].map(|side| {
                (((low[side] & MASK) as u64 >> bits) as i64 | high[side] << (DIGIT_BITS - bits))
                    & MASK
            });
            low = high;
        }
    }

    /// Adds the columns of s·z from `skip` up, and the carry out of the two below them.
    #[inline]
    fn add_product(&mut self, s: &[[i64; 2]], z: &[[i64; 2]], skip: i64) {
        if let &[z] = z {
            self.add_columns(skip, |index, sum| {
                s.get(index as usize).map_or(sum, |&s| add_term(sum, s, z))
            });
        } else {
            self.add_columns(skip, |index, sum| {
                let (first, last) =
                    ((index + 1 - s.len() as i64).max(0), index.min(z.len() as i64 - 1));
                if first > last {
                    return sum;
                }
                let (s, z) = (
                    &s[(index - last) as usize..=(index - first) as usize],
                    &z[first as usize..=last as usize],
                );
                s.iter().rev().zip(z).fold(sum, |sum, (&s, &z)| add_term(sum, s, z))
            });
        }
    }

    #[inline(always)]
    fn add_columns(&mut self, skip: i64, add_column: impl Fn(i64, [i128; 2]) -> [i128; 2]) {
        let carry_of = |[re, im]: [i128; 2]| [re >> DIGIT_BITS, im >> DIGIT_BITS];
        let mut carry = carry_of(add_column(skip - 1, carry_of(add_column(skip - 2, [0; 2]))));
        for (index, out) in (skip..).zip(&mut self.digits) {
            let [re, im] = add_column(index, [out[0].into(), out[1].into()]);
            let sum = [re + carry[0], im + carry[1]];
            (*out, carry) = ([sum[0] as i64 & MASK, sum[1] as i64 & MASK], carry_of(sum));
        }
    }
}

#[inline(always)]
fn add_term([re, im]: [i128; 2], [a, b]: [i64; 2], [c, d]: [i64; 2]) -> [i128; 2] {
    let product = |x: i64, y: i64| i128::from(x) * i128::from(y);
    [re + product(a, c) - product(b, d), im + product(a, d) + product(b, c)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_is_cut_stays_in_its_ball() {
        let long = Disc::from(Point::from(Dyadic::new(IBig::from(3).pow(200), 0)));
        assert!(Fixed::new(&long, 2).to_ball::<DyadicBall>(400).to_disc().surely_contains(&long));
    }

    #[test]
    fn a_step_covers_the_digits_that_it_drops() {
        let x = Point::from(Dyadic::new(IBig::from(3).pow(70), 0));
        let (z, mut square) = (Fixed::new(&x.clone().into(), 2), Fixed::zero(2));
        square.set_step(&z, &z, &Fixed::zero(2));
        let exact = Point::from(x.re.mul_exact(&x.re)).into();
        assert!(z.radius.is_zero());
        assert!(square.to_ball::<DyadicBall>(400).to_disc().surely_contains(&exact));
    }
}
