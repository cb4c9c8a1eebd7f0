//! Polynomials over a prime field, as ascending lists of residues without leading zeros.

use super::kronecker::word_product;
use super::{PrimeField, Stop};
use crate::monitor::{checkpoint, reserve};

/// Up to this length of the shorter operand, schoolbook products and quotients are the faster.
const SCHOOLBOOK_LENGTH: usize = 256;

/// Up to this length, Euclid's algorithm is faster than halving.
const EUCLID_LENGTH: usize = 512;

type Pair = [Vec<u64>; 2];

/// Steps of Euclid's algorithm, as the columns of the matrix that takes a pair to a later one.
type Steps = [Pair; 2];

fn trimmed(mut a: Vec<u64>) -> Vec<u64> {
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
        reserve(64.0 * length as f64);
        if short.len() <= SCHOOLBOOK_LENGTH {
            let coefficient = |power: usize| {
                checkpoint(short.len());
                let first = (power + 1).saturating_sub(long.len());
                let pairs = short[first..].iter().zip(long[..=power - first].iter().rev());
                self.reduce_sum(pairs.map(|(&x, &y)| u128::from(x) * u128::from(y)).sum())
            };
            return (0..length).map(coefficient).collect();
        }
        word_product(a, b, |sum| self.reduce_sum(sum))
    }

    /// The monic gcd; `None` if stopped.
    pub fn gcd(&self, a: Vec<u64>, b: Vec<u64>, stop: Stop) -> Option<Vec<u64>> {
        let mut pair = [a, b];
        while !pair[1].is_empty() {
            pair = self.euclid_step(pair).1;
            if pair[1].len() > EUCLID_LENGTH {
                pair = self.apply(&self.half_gcd(&pair, stop)?, &pair);
            }
        }
        let [gcd, _] = pair;
        Some(self.scaled(&gcd, gcd.last().map_or(0, |&leading| self.recip(leading))))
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

    /// The steps that bring the second of a pair below half the degree of the first. They depend
    /// only on the upper halves, hence the recursion (Thull and Yap 1990).
    fn half_gcd(&self, pair: &Pair, stop: Stop) -> Option<Steps> {
        let half = pair[0].len() / 2;
        let upper = |pair: &Pair, cut: usize| {
            pair.each_ref().map(|a| a.get(cut..).unwrap_or_default().to_vec())
        };
        let one = vec![self.residue(1)];
        let mut steps = [[one.clone(), Vec::new()], [Vec::new(), one]];
        let mut pair = pair.clone();
        let recurse = pair[0].len() > EUCLID_LENGTH / 4 && pair[1].len() > half;
        if recurse {
            if stop() {
                return None;
            }
            steps = self.half_gcd(&upper(&pair, half), stop)?;
            pair = self.apply(&steps, &pair);
        }
        while pair[1].len() > half {
            let quotient;
            (quotient, pair) = self.euclid_step(pair);
            let minus_quotient = self.negated(&quotient);
            steps = steps.map(|[top, bottom]| {
                let next = self.sum(&top, &self.product(&minus_quotient, &bottom));
                [bottom, next]
            });
            if recurse && pair[1].len() > half {
                let rest = self.half_gcd(&upper(&pair, 2 * half + 1 - pair[0].len()), stop)?;
                return Some(steps.map(|column| self.apply(&rest, &column)));
            }
        }
        Some(steps)
    }

    fn apply(&self, [left, right]: &Steps, [a, b]: &Pair) -> Pair {
        [0, 1].map(|row| self.sum(&self.product(&left[row], a), &self.product(&right[row], b)))
    }

    /// Takes (a, b) to the quotient a / b and (b, a mod b); b is not zero.
    fn euclid_step(&self, [mut a, b]: Pair) -> (Vec<u64>, Pair) {
        let length = (a.len() + 1).saturating_sub(b.len());
        if length.min(b.len()) > SCHOOLBOOK_LENGTH {
            let quotient = self.long_quotient(&a, &b, length);
            let rest = self.sum(&a, &self.negated(&self.product(&quotient, &b)));
            return (quotient, [b, rest]);
        }
        let scale = self.recip(b[b.len() - 1]);
        let mut quotient = vec![0; length];
        for shift in (0..length).rev() {
            checkpoint(2 * b.len());
            let digit = self.mul(a[shift + b.len() - 1], scale);
            quotient[shift] = digit;
            for (rest, &c) in a[shift..].iter_mut().zip(&b) {
                *rest = self.sub(*rest, self.mul(digit, c));
            }
        }
        (quotient, [b, trimmed(a)])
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
