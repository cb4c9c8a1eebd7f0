//! Exact products of matrices with long entries, as sums of products of matrices of doubles.
//!
//! The entries are cut into digits of so few bits that a product of two matrices of digits is exact.

use dashu_base::Sign;
use dashu_int::{IBig, Word};
use num_complex::Complex64;

use super::residual::head_bits;
use crate::ball::{Dyadic, Point};
use crate::matrix::Floats;
use crate::runtime::monitor::{checkpoint, reserve};

/// Exactly Σ digits[t] · 2^(place + t·width), with integers below 2^width in size.
pub(crate) struct Digits {
    digits: Vec<Floats>,
    shape: (usize, usize),
    place: i64,
    width: i64,
}

impl Digits {
    /// A matrix of zeros, for entries that are multiples of 2^`place`. The factors of a product have
    /// the same `order`, which is at least the number of terms in each of its sums.
    pub(crate) fn zeros(shape: (usize, usize), order: usize, place: i64) -> Self {
        Self { digits: Vec::new(), shape, place, width: head_bits(order) }
    }

    /// Sets an entry that is still zero.
    pub(crate) fn set(&mut self, row: usize, column: usize, z: &Point) {
        let (rows, columns) = self.shape;
        for (x, is_imaginary) in [(&z.re, false), (&z.im, true)] {
            if x.is_zero() {
                continue;
            }
            let (sign, words) = x.mantissa().as_sign_words();
            let (low, high) = (x.exponent() - self.place, x.top() - self.place);
            assert!(low >= 0, "an entry has bits below the last place");
            checkpoint(x.bits());
            let end = ((high - 1) / self.width) as usize + 1;
            if self.digits.len() < end {
                self.digits.resize(end, Floats { rows, columns, re: Vec::new(), im: Vec::new() });
            }
            for t in (low / self.width) as usize..end {
                let digit = bits_at(words, t as i64 * self.width - low, self.width) as f64;
                let plane = &mut self.digits[t];
                if plane.re.is_empty() {
                    *plane = Floats::zeros(rows, columns, false);
                }
                if is_imaginary && !plane.is_complex() {
                    plane.im = Floats::zeros(rows, columns, false).re;
                }
                let part = if is_imaginary { &mut plane.im } else { &mut plane.re };
                part[row * columns + column] = if sign == Sign::Negative { -digit } else { digit };
            }
        }
    }

    /// The entries of the exact product, row by row.
    pub(crate) fn product(&self, right: &Self) -> Vec<Point> {
        let length = self.shape.0 * right.shape.1;
        let levels = (self.digits.len() + right.digits.len()).saturating_sub(1);
        reserve(length as f64 * (160.0 + 8.0 * levels as f64));
        // Several levels are gathered in one machine integer before the long sums take them in.
        let (mut sums, mut recent) = (vec![[IBig::ZERO; 2]; length], vec![[0i128; 2]; length]);
        let mut pending = 0;
        for level in (0..levels).rev() {
            recent.as_flattened_mut().iter_mut().for_each(|sum| *sum <<= self.width);
            for (t, left) in self.digits.iter().enumerate().take(level + 1) {
                let Some(right) = right.digits.get(level - t) else { continue };
                if left.re.is_empty() || right.re.is_empty() {
                    continue;
                }
                let product = left.product(right);
                for (place, sum) in recent.iter_mut().enumerate() {
                    let Complex64 { re, im } = product.get(0, place);
                    *sum = [sum[0] + i128::from(re as i64), sum[1] + i128::from(im as i64)];
                }
            }
            pending += self.width as usize;
            if level == 0 || pending > 2 * self.width as usize {
                checkpoint(length * (64 + levels));
                for (sum, new) in sums.as_flattened_mut().iter_mut().zip(recent.as_flattened_mut())
                {
                    *sum = (std::mem::take(sum) << pending) + std::mem::take(new);
                }
                pending = 0;
            }
        }
        let scaled = |sum: IBig| Dyadic::new(sum, self.place + right.place);
        sums.into_iter().map(|[re, im]| Point { re: scaled(re), im: scaled(im) }).collect()
    }
}

/// The `width` bits of a number from bit `start` on. Bits at negative places are zero.
fn bits_at(words: &[Word], start: i64, width: i64) -> u64 {
    let size = i64::from(Word::BITS);
    let word = |index: i64| {
        usize::try_from(index).ok().and_then(|index| words.get(index)).map_or(0, |&x| u128::from(x))
    };
    let (index, offset) = (start.div_euclid(size), start.rem_euclid(size));
    ((word(index) | word(index + 1) << size) >> offset) as u64 & ((1 << width) - 1)
}
