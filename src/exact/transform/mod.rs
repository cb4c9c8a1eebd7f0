//! The number-theoretic transform, in SIMD floats and truncated to the length of the product.
//!
//! Block j of n coefficients is a remainder by xⁿ − w_j², and its halves 2j and 2j + 1 become the
//! remainders by x^(n/2) ∓ w_j. Block 0 is the whole, with w_0 = 1.

mod butterflies;
#[cfg(test)]
mod tests;

use std::ops::{Deref, DerefMut};

use dashu_base::Sign;
use fearless_simd::Level;
use fearless_simd::prelude::*;

use self::butterflies::{LANES, Modulus, Row, quarters};
use super::PrimeField;
use crate::ball::simd::dispatch;
use crate::runtime::monitor::{checkpoint, reserve_list};

/// A block of at most this many rows stays in the first cache, and is done level by level.
const LEAF_ROWS: usize = 256;

/// The length is a whole number of so many parts of its power of two.
const PARTS: usize = 16;

/// Runs `body` with the modulus of a transform, on its instruction set.
macro_rules! in_lanes {
    ($transform:expr, $modulus:ident => $body:expr) => {
        dispatch!($transform.level, simd => {
            let $modulus = Modulus::new(simd, $transform.prime);
            $body
        })
    };
}

/// Integers stored in floats, each at most 2p in absolute value, in rows that are aligned to cache
/// lines.
pub(super) struct Residues {
    memory: Vec<f64>,
    start: usize,
}

impl Residues {
    fn zeros(count: usize) -> Self {
        reserve_list::<f64>(count);
        let mut memory = vec![0.0; count + LANES];
        let start = memory.as_ptr().align_offset(size_of::<Row>()).min(LANES);
        memory.truncate(start + count);
        Self { memory, start }
    }

    fn rows(&self) -> &[Row] {
        self.as_chunks().0
    }

    fn rows_mut(&mut self) -> &mut [Row] {
        self.as_chunks_mut().0
    }
}

impl Deref for Residues {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.memory[self.start..]
    }
}

impl DerefMut for Residues {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.memory[self.start..]
    }
}

/// The values of a polynomial at the points of a [`Transform`].
pub(super) struct Spectrum(Residues);

/// Products of polynomials modulo a prime, up to some length.
///
/// **Nothing is rounded** if p < 2⁴⁹ and every input is a whole number of at most 2p in size,
/// whatever the length. Roots are least residues, at most p/2, and no pass multiplies one by more
/// than 8p. So each product is at most 4p², its quotient by p is below 2⁵¹, and [`Modulus::mul`] is
/// exact. Each pass ends at 2p or less again, and no sum passes 8p < 2⁵².
pub(super) struct Transform {
    level: Level,
    prime: f64,
    /// The rows that hold values, of the power of two that a polynomial has.
    rows: usize,
    roots: Vec<f64>,
    inverse_roots: Vec<f64>,
}

impl Transform {
    /// For results of at most `length` coefficients; `None` if the field lacks the roots of unity.
    pub(super) fn new(level: Level, field: &PrimeField, length: usize) -> Option<Self> {
        let size = length.checked_next_power_of_two()?.max(2 * LANES);
        let rows = length.max(1).next_multiple_of((size / PARTS).max(2 * LANES)) / LANES;
        // w_(j + 2^k) is w_j times a root of order 2^(k+2), for j < 2^k.
        let mut steps = vec![field.root_of_unity(size)?];
        for last in 0..size.ilog2() as usize - 2 {
            steps.push(field.mul(steps[last], steps[last]));
        }
        let mut first = vec![field.residue(1)];
        while first.len() < LANES {
            let step = steps.pop()?;
            for j in 0..first.len() {
                first.push(field.mul(first[j], step));
            }
        }
        reserve_list::<f64>(size);
        let (prime, least) = (field.prime() as f64, |x: &u64| field.balanced(*x) as f64);
        let mut roots = Vec::with_capacity(size / 2);
        roots.extend(first.iter().map(least));
        let mut transform = Self { level, prime, rows, roots, inverse_roots: Vec::new() };
        steps.iter().rev().for_each(|step| transform.double_roots(least(step)));
        // From 2^k up to 2^(k+1), the roots at the same distance from both ends multiply to −1.
        let mut inverse_roots = Vec::with_capacity(size / 2);
        inverse_roots.push(1.0);
        while let Some(octave) = transform.roots.get(inverse_roots.len()..2 * inverse_roots.len()) {
            checkpoint(octave.len());
            inverse_roots.extend(octave.iter().rev().map(|root| -root));
        }
        Some(Self { inverse_roots, ..transform })
    }

    fn double_roots(&mut self, step: f64) {
        let count = self.roots.len();
        checkpoint(count);
        self.roots.extend_from_within(..);
        let rows = self.roots[count..].as_chunks_mut().0;
        in_lanes!(self, m => for row in rows {
            *row = m.reduce(m.mul(m.load(row), m.splat(step))).to_array();
        });
    }

    /// The power of two n such that a polynomial counts only modulo xⁿ − 1.
    pub(super) fn size(&self) -> usize {
        2 * self.roots.len()
    }

    /// The transform of a polynomial. `write` fills its `count` coefficients into a zeroed buffer,
    /// and `count` is at most [`Self::size`].
    pub(super) fn forward(&self, count: usize, write: impl FnOnce(&mut [f64])) -> Spectrum {
        let mut values = Residues::zeros(self.size());
        write(&mut values[..count]);
        self.descend(values.rows_mut(), 0, count.div_ceil(LANES).max(2), self.rows);
        Spectrum(values)
    }

    /// The coefficients of ±ab, or of a sum of two such. That must be within the length, though a
    /// single product need not be. What follows the length has no meaning.
    pub(super) fn sum(&self, terms: &[(Sign, &Spectrum, &Spectrum)]) -> Residues {
        let mut sums = Residues::zeros(self.size());
        // 1/n, since n divides p − 1.
        let scale = (1.0 - self.prime) / self.size() as f64;
        for &(sign, Spectrum(a), Spectrum(b)) in terms {
            checkpoint(self.size());
            let rows = sums.rows_mut()[..self.rows].iter_mut().zip(a.rows()).zip(b.rows());
            let scale = if sign == Sign::Negative { -scale } else { scale };
            in_lanes!(self, m => for ((sum, a), b) in rows {
                let product = m.mul(m.mul(m.load(a), m.load(b)), m.splat(scale));
                *sum = (m.load(sum) + product).to_array();
            });
        }
        self.ascend(sums.rows_mut(), 0, self.rows);
        sums
    }

    /// x ← (x − y)·factor as least residues, for a `factor` of at most p/2.
    pub(super) fn scale_difference(&self, x: &mut Residues, y: &Residues, factor: f64) {
        checkpoint(self.size());
        let rows = x.rows_mut()[..self.rows].iter_mut().zip(y.rows());
        in_lanes!(self, m => for (x, y) in rows {
            *x = m.reduce(m.mul(m.load(x) - m.load(y), m.splat(factor))).to_array();
        });
    }

    /// Takes x to its least residues.
    pub(super) fn balance(&self, x: &mut Residues) {
        checkpoint(self.size());
        let rows = &mut x.rows_mut()[..self.rows];
        in_lanes!(self, m => for x in rows {
            *x = m.reduce(m.load(x)).to_array();
        });
    }

    /// The first `wanted` rows of values of a block, which is zero past the rows that are `filled`.
    fn descend(&self, block: &mut [Row], index: usize, filled: usize, wanted: usize) {
        let half = block.len() / 2;
        if filled > half && wanted >= block.len() {
            return self.split_block(block, index);
        }
        checkpoint(LANES * block.len());
        let (low, high) = block.split_at_mut(half);
        if filled > half {
            in_lanes!(self, m => m.split_halves(low, high, self.roots[index]));
        } else if wanted > half {
            high[..filled].copy_from_slice(&low[..filled]);
        }
        self.descend(low, 2 * index, filled, wanted);
        if wanted > half {
            self.descend(high, 2 * index + 1, filled, wanted - half);
        }
    }

    fn split_block(&self, block: &mut [Row], index: usize) {
        let (rows, roots) = (block.len(), &self.roots[..]);
        checkpoint(2 * LANES * rows);
        if rows > LEAF_ROWS {
            in_lanes!(self, m => m.split_quarters(block, roots, index));
            let parts = quarters(block).into_iter().zip(4 * index..);
            return parts.for_each(|(part, index)| self.split_block(part, index));
        }
        in_lanes!(self, m => {
            let mut length = rows;
            if rows.ilog2() % 2 == 0 {
                length /= 2;
                let (low, high) = block.split_at_mut(length);
                m.split_halves(low, high, roots[index]);
            }
            while length > 2 {
                for (part, index) in block.chunks_exact_mut(length).zip(index * rows / length..) {
                    m.split_quarters(part, roots, index);
                }
                length /= 4;
            }
            m.split_lanes::<1>(block, roots, index * rows / 2);
            m.split_lanes::<2>(block, roots, index * rows / 2);
            m.split_lanes::<4>(block, roots, index * rows / 2);
            m.split_lanes::<8>(block, roots, index * rows / 2);
        });
    }

    /// Takes the values of a block of n to n times its coefficients.
    fn join_block(&self, block: &mut [Row], index: usize) {
        let (rows, roots) = (block.len(), &self.inverse_roots[..]);
        checkpoint(2 * LANES * rows);
        if rows > LEAF_ROWS {
            let parts = quarters(block).into_iter().zip(4 * index..);
            parts.for_each(|(part, index)| self.join_block(part, index));
            return in_lanes!(self, m => m.join_quarters(block, roots, index));
        }
        in_lanes!(self, m => {
            m.join_lanes::<8>(block, roots, index * rows / 2);
            m.join_lanes::<4>(block, roots, index * rows / 2);
            m.join_lanes::<2>(block, roots, index * rows / 2);
            m.join_lanes::<1>(block, roots, index * rows / 2);
            let mut length = 2;
            while 4 * length <= rows {
                length *= 4;
                for (part, index) in block.chunks_exact_mut(length).zip(index * rows / length..) {
                    m.join_quarters(part, roots, index);
                }
            }
            if length < rows {
                let (low, high) = block.split_at_mut(length);
                m.join_halves(low, high, roots[index]);
            }
        });
    }

    /// [`Self::join_block`] for the first `known` rows, where the others hold n times their
    /// coefficients already (van der Hoeven 2004).
    ///
    /// The halves A and B of the result and the results L and H for the two halves are tied by
    /// A = L + H and w·B = L − H, so that any two of them give the others.
    fn ascend(&self, block: &mut [Row], index: usize, known: usize) {
        if known == block.len() {
            return self.join_block(block, index);
        } else if known == 0 {
            return;
        }
        checkpoint(LANES * block.len());
        let (half, root) = (block.len() / 2, self.roots[index]);
        let (low, high) = block.split_at_mut(half);
        if let Some(rest) = known.checked_sub(half) {
            self.join_block(low, 2 * index);
            self.complete(&mut low[rest..], &mut high[rest..], root);
            self.ascend(high, 2 * index + 1, rest);
            let root = self.inverse_roots[index];
            in_lanes!(self, m => m.join_halves(&mut low[..rest], &mut high[..rest], root));
        } else {
            let one_half = (1.0 - self.prime) / 2.0;
            in_lanes!(self, m => for (a, b) in low[known..].iter_mut().zip(&high[known..]) {
                let twice = m.load(a) + m.mul(m.load(b), m.splat(root));
                *a = m.mul(twice, m.splat(one_half)).to_array();
            });
            self.ascend(low, 2 * index, known);
            self.complete(&mut low[..known], &mut high[..known], root);
        }
    }

    /// Takes L and B to A and H.
    fn complete(&self, low: &mut [Row], high: &mut [Row], root: f64) {
        in_lanes!(self, m => for (a, b) in low.iter_mut().zip(high) {
            let l = m.reduce(m.load(a));
            let h = l - m.mul(m.load(b), m.splat(root));
            (*a, *b) = ((l + h).to_array(), h.to_array());
        });
    }
}
