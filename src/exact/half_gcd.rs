//! The gcd of polynomials over a prime field, in quasi-linear time.

use dashu_base::Sign;
use fearless_simd::Level;

use super::modular::trimmed;
use super::transform::Transform;
use super::{PrimeField, Stop};
use crate::runtime::monitor::checkpoint;

/// Up to this length, Euclid's algorithm is faster than halving.
const EUCLID_LENGTH: usize = 64;

type Pair = [Vec<u64>; 2];

/// Steps of Euclid's algorithm, as the columns of the matrix that takes a pair to a later one, up
/// to a constant factor in each.
type Steps = [Pair; 2];

impl PrimeField {
    /// The monic gcd; `None` if stopped.
    pub fn gcd(&self, a: Vec<u64>, b: Vec<u64>, stop: Stop) -> Option<Vec<u64>> {
        let mut pair = [a, b];
        while pair[1].len() > 4 * EUCLID_LENGTH {
            pair = self.euclid_step(pair).1;
            let whole = upper(&pair, 0);
            pair = self.advance(&self.half_gcd(whole, stop)?, whole);
        }
        if !pair[1].is_empty() {
            pair = self.euclid_step(pair).1;
        }
        let [[gcd], _] = self.eliminate(pair.map(|a| [a]), 0);
        Some(self.scaled(&gcd, gcd.last().map_or(0, |&leading| self.recip(leading))))
    }

    /// The steps that bring the second of a pair, which is the shorter, below half the degree of the
    /// first. They depend only on the upper halves, hence the recursion (Thull and Yap 1990).
    fn half_gcd(&self, [a, b]: [&[u64]; 2], stop: Stop) -> Option<Steps> {
        let half = a.len() / 2;
        if a.len() <= EUCLID_LENGTH || b.len() <= half {
            let one = || vec![self.residue(1)];
            let rows = [[a.to_vec(), one(), Vec::new()], [b.to_vec(), Vec::new(), one()]];
            let [[_, s, t], [_, u, v]] = self.eliminate(rows, half);
            return Some([[s, u], [t, v]]);
        }
        if a.len() > 8 * EUCLID_LENGTH && stop() {
            return None;
        }
        let steps = self.half_gcd([&a[half..], &b[half..]], stop)?;
        let pair = self.advance(&steps, [a, b]);
        if pair[1].len() <= half {
            return Some(steps);
        }
        let (quotient, pair) = self.euclid_step(pair);
        let steps = steps.map(|[top, bottom]| {
            let next = self.minus_product(top, &quotient, &bottom);
            [bottom, next]
        });
        if pair[1].len() <= half {
            return Some(steps);
        }
        let rest = self.half_gcd(upper(&pair, 2 * half + 1 - pair[0].len()), stop)?;
        // The last entry of such a matrix is its longest.
        let length = rest[1][1].len() + steps[1][1].len() - 1;
        Some(self.apply(&rest, steps.each_ref().map(|column| upper(column, 0)), length))
    }

    /// Euclid's algorithm on the first entries of two rows, until the second has at most `length`
    /// coefficients. It scales the rows, and so needs no inverse.
    fn eliminate<const N: usize>(
        &self,
        [mut upper, mut lower]: [[Vec<u64>; N]; 2],
        length: usize,
    ) -> [[Vec<u64>; N]; 2] {
        while lower[0].len() > length {
            while let Some(shift) = upper[0].len().checked_sub(lower[0].len()) {
                let last = lower[0].len() - 1;
                let (keep, take) = (lower[0][last], self.neg(upper[0][last + shift]));
                for (a, b) in upper.iter_mut().zip(&lower) {
                    checkpoint(2 * a.len());
                    a.resize(a.len().max(shift + b.len()), 0);
                    let (below, rest) = a.split_at_mut(shift);
                    let (beside, above) = rest.split_at_mut(b.len());
                    below.iter_mut().chain(above).for_each(|x| *x = self.mul(*x, keep));
                    for (x, &y) in beside.iter_mut().zip(b) {
                        *x = self.dot([*x, y], [keep, take]);
                    }
                    *a = trimmed(std::mem::take(a));
                }
            }
            std::mem::swap(&mut upper, &mut lower);
        }
        [upper, lower]
    }

    /// The remainders that `steps` lead to. The first has lost the degree of their last entry.
    fn advance(&self, steps: &Steps, pair: [&[u64]; 2]) -> Pair {
        let [pair] = self.apply(steps, [pair], pair[0].len() + 1 - steps[1][1].len());
        pair
    }

    /// The matrix times each of the `columns`, where no result has over `length` coefficients.
    fn apply<const N: usize>(
        &self,
        [left, right]: &Steps,
        columns: [[&[u64]; 2]; N],
        length: usize,
    ) -> [Pair; N] {
        let pays = right[1].len() > 2;
        let Some(transform) = pays.then(|| Transform::new(Level::new(), self, length)).flatten()
        else {
            let entry = |row: usize, [a, b]: [&[u64]; 2]| {
                self.sum(&self.product(&left[row], a), &self.product(&right[row], b))
            };
            return columns.map(|column| [0, 1].map(|row| entry(row, column)));
        };
        let [left, right] =
            [left, right].map(|x| x.each_ref().map(|a| self.spectrum(&transform, a)));
        columns.map(|column| {
            let [a, b] = column.map(|a| self.spectrum(&transform, a));
            [0, 1].map(|row| {
                let terms = [(Sign::Positive, &left[row], &a), (Sign::Positive, &right[row], &b)];
                trimmed(self.coefficients(&transform.sum(&terms)[..length]))
            })
        })
    }
}

/// The quotients by x^cut.
fn upper(pair: &Pair, cut: usize) -> [&[u64]; 2] {
    pair.each_ref().map(|a| a.get(cut..).unwrap_or_default())
}
