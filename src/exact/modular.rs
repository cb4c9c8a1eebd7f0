//! Polynomials over a prime field, as ascending lists of residues without leading zeros.

use dashu_base::Sign;
use fearless_simd::Level;

use super::PrimeField;
use super::transform::{Spectrum, Transform};
use crate::runtime::monitor::{checkpoint, reserve};

/// Up to this length of the shorter operand, schoolbook products and quotients are the faster.
const SCHOOLBOOK_PRODUCT: usize = 16;
const SCHOOLBOOK_QUOTIENT: usize = 48;

type Pair = [Vec<u64>; 2];

pub(super) fn trimmed(mut a: Vec<u64>) -> Vec<u64> {
    while a.pop_if(|c| *c == 0).is_some() {}
    a
}

impl PrimeField {
    /// The polynomial with these terms, whose powers ascend.
    pub fn polynomial(&self, terms: impl Iterator<Item = (usize, u64)>) -> Vec<u64> {
        let mut a = Vec::new();
        for (power, c) in terms {
            // A gcd holds several copies of each polynomial.
            reserve(48.0 * power.saturating_sub(a.len()) as f64);
            a.resize(power, 0);
            a.push(c);
        }
        trimmed(a)
    }

    pub fn sum(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        checkpoint(a.len().max(b.len()));
        let at = |list: &[u64], power: usize| list.get(power).copied().unwrap_or(0);
        trimmed(
            (0..a.len().max(b.len())).map(|power| self.add(at(a, power), at(b, power))).collect(),
        )
    }

    pub fn negated(&self, a: &[u64]) -> Vec<u64> {
        a.iter().map(|&c| self.neg(c)).collect()
    }

    pub fn scaled(&self, a: &[u64], factor: u64) -> Vec<u64> {
        a.iter().map(|&c| self.mul(c, factor)).collect()
    }

    pub fn derivative(&self, a: &[u64]) -> Vec<u64> {
        (1..).zip(a.iter().skip(1)).map(|(power, &c)| self.mul(self.residue(power), c)).collect()
    }

    pub fn product(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if short.is_empty() {
            return Vec::new();
        }
        let length = a.len() + b.len() - 1;
        reserve(16.0 * length as f64);
        if short.len() <= SCHOOLBOOK_PRODUCT {
            let coefficient = |power: usize| {
                checkpoint(short.len());
                let first = (power + 1).saturating_sub(long.len());
                let pairs = short[first..].iter().zip(long[..=power - first].iter().rev());
                self.reduce(pairs.map(|(&x, &y)| u128::from(x) * u128::from(y)).sum())
            };
            return (0..length).map(coefficient).collect();
        }
        if let Some(transform) = Transform::new(Level::new(), self, length) {
            let [a, b] = [a, b].map(|a| self.spectrum(&transform, a));
            return self.coefficients(&transform.sum(&[(Sign::Positive, &a, &b)])[..length]);
        }
        // Too long for the roots of unity of this field.
        let (low, high) = long.split_at(long.len() / 2);
        let high = [vec![0; low.len()], self.product(short, high)].concat();
        let mut product = self.sum(&self.product(short, low), &high);
        product.resize(length, 0);
        product
    }

    pub(super) fn spectrum(&self, transform: &Transform, a: &[u64]) -> Spectrum {
        checkpoint(a.len());
        let (first, rest) = a.split_at(a.len().min(transform.size()));
        transform.forward(first.len(), |places| {
            places.iter_mut().zip(first).for_each(|(place, &c)| *place = c as i64 as f64);
            for (place, &c) in rest.chunks(places.len().max(1)).flat_map(|turn| (0..).zip(turn)) {
                places[place] = self.add(places[place] as u64, c) as i64 as f64;
            }
        })
    }

    /// From sums of plain products of residues, as a transform gives them.
    pub(super) fn coefficients(&self, sums: &[f64]) -> Vec<u64> {
        checkpoint(2 * sums.len());
        let positive = |sum: f64| (sum as i64 + 2 * self.prime() as i64) as u64;
        sums.iter().map(|&sum| self.reduce(positive(sum).into())).collect()
    }

    /// a − q·b.
    pub(super) fn minus_product(&self, mut a: Vec<u64>, q: &[u64], b: &[u64]) -> Vec<u64> {
        a.resize(a.len().max(q.len() + b.len()), 0);
        // Nearly every quotient in Euclid's algorithm is linear.
        if let &[constant, slope] = q {
            checkpoint(2 * b.len());
            let mut below = 0;
            for (x, &y) in a.iter_mut().zip(b.iter().chain(&[0])) {
                (*x, below) = (self.sub(*x, self.dot([constant, slope], [y, below])), y);
            }
        } else {
            a.iter_mut().zip(self.product(q, b)).for_each(|(x, y)| *x = self.sub(*x, y));
        }
        trimmed(a)
    }

    /// The resultant of two polynomials that are not zero. With r = a mod b,
    /// Res(a, b) = (−1)^(deg a · deg b) · lc(b)^(deg a − deg r) · Res(b, r).
    pub fn resultant(&self, mut pair: Pair) -> u64 {
        let mut result = self.residue(1);
        while let Some(&leading) = pair[1].last() {
            let [a_degree, b_degree] = pair.each_ref().map(|a| a.len() - 1);
            pair = self.euclid_step(pair).1;
            let lost = a_degree - pair[1].len().saturating_sub(1);
            result = self.mul(result, self.pow(leading, lost as u64));
            if a_degree % 2 == 1 && b_degree % 2 == 1 {
                result = self.neg(result);
            }
        }
        if pair[0].len() == 1 { result } else { 0 }
    }

    /// Takes (a, b) to the quotient a / b and (b, a mod b); b is not zero.
    pub(super) fn euclid_step(&self, [a, b]: Pair) -> (Vec<u64>, Pair) {
        let length = (a.len() + 1).saturating_sub(b.len());
        let quotient = match length.min(b.len()) {
            ..=SCHOOLBOOK_QUOTIENT => self.short_quotient(&a, &b, length),
            _ => self.long_quotient(&a, &b, length),
        };
        let rest = self.minus_product(a, &quotient, &b);
        (quotient, [b, rest])
    }

    /// The `length` coefficients of a / b, from the highest down.
    fn short_quotient(&self, a: &[u64], b: &[u64], length: usize) -> Vec<u64> {
        let degree = b.len() - 1;
        let (scale, mut quotient) = (self.recip(b[degree]), vec![0; length]);
        for power in (0..length).rev() {
            checkpoint(SCHOOLBOOK_QUOTIENT);
            let pairs = quotient[power + 1..].iter().zip(b[..degree].iter().rev());
            let taken = self.reduce(pairs.map(|(&x, &y)| u128::from(x) * u128::from(y)).sum());
            quotient[power] = self.mul(self.sub(a[power + degree], taken), scale);
        }
        quotient
    }

    /// The `length` coefficients of a / b, from Newton's inverse of the reversed divisor.
    fn long_quotient(&self, a: &[u64], b: &[u64], length: usize) -> Vec<u64> {
        let reversed =
            |a: &[u64], length: usize| a.iter().rev().take(length).copied().collect::<Vec<_>>();
        let low_product = |a: &[u64], b: &[u64], length: usize| {
            let mut product = self.product(a, b);
            product.resize(length, 0);
            product
        };
        let mut inverse = vec![self.recip(b[b.len() - 1])];
        while inverse.len() < length {
            let known = inverse.len();
            let next = length.min(2 * known);
            let error = low_product(&reversed(b, next), &inverse, next);
            inverse.extend(self.negated(&low_product(&error[known..], &inverse, next - known)));
        }
        reversed(&low_product(&reversed(a, length), &inverse, length), length)
    }
}
