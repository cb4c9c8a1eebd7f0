//! Polynomials with long Gaussian integers as coefficients, which stand for multiples of some unit.
//! They are substituted into and evaluated on the unit disc, where no error grows.
//!
//! An integer is Σ xᵢRⁱ for R = 2⁴⁸, with limbs xᵢ of either sign that are below R in size.

mod horner;
mod shift;
#[cfg(test)]
mod tests;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::shift::{read, spell};
use crate::runtime::monitor::{checkpoint, reserve_list};
use crate::runtime::parallel;

pub(crate) const LIMB_BITS: usize = 48;

/// A list of integers, each in as many limbs as it needs.
#[derive(Default)]
struct Integers {
    limbs: Vec<i64>,
    ends: Vec<usize>,
}

/// The real and the imaginary parts of the ascending coefficients.
#[derive(Default)]
pub(crate) struct FixedPolynomial([Integers; 2]);

impl Integers {
    fn with_room(limbs: usize) -> Self {
        reserve_list::<i64>(limbs);
        Self { limbs: Vec::with_capacity(limbs), ends: Vec::new() }
    }

    /// All limbs from those of one integer on, and how many are its own.
    #[inline(always)]
    fn tail(&self, index: usize) -> (&[i64], usize) {
        let Some(&end) = self.ends.get(index) else { return (&[], 0) };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        (&self.limbs[start..], end - start)
    }

    /// No limbs past the end of the list.
    fn get(&self, index: usize) -> &[i64] {
        let (limbs, count) = self.tail(index);
        &limbs[..count]
    }

    fn push(&mut self, limbs: &[i64]) {
        if self.limbs.len() + limbs.len() > self.limbs.capacity() {
            reserve_list::<i64>(self.limbs.len() + limbs.len());
        }
        self.limbs
            .extend(&limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]);
        self.ends.push(self.limbs.len());
    }

    fn push_integer(&mut self, n: &IBig) {
        checkpoint(16 + n.bit_len() / 16);
        self.push(&limbs_of(n, n.bit_len().div_ceil(LIMB_BITS)));
    }

    /// The number of integers, without the zeros at the end.
    fn len(&self) -> usize {
        match self.limbs.len() {
            0 => 0,
            all => self.ends.partition_point(|&end| end < all) + 1,
        }
    }
}

fn limbs_of(n: &IBig, count: usize) -> Vec<i64> {
    let mut limbs = vec![0; count];
    spell::<LIMB_BITS>(n, &mut limbs);
    limbs
}

/// Replaces the ascending `coefficients` of p by those of p(1 + t), or of about p((1 + t)/2) if it
/// `halves`. Returns a bound on the sum of their errors.
pub(crate) fn shift_integers(coefficients: &mut [IBig], halves: bool) -> u64 {
    let mut terms = Integers::default();
    coefficients.iter_mut().for_each(|c| terms.push_integer(&std::mem::take(c)));
    let (shifted, error) = shift::shift(terms.len(), &|power| (terms.get(power), 1), halves);
    drop(terms);
    for (power, c) in coefficients.iter_mut().enumerate() {
        *c = read::<LIMB_BITS>(shifted.get(power));
    }
    error
}

/// Which part of z is the real (0) or imaginary (1) `part` of z·i^`turns`, and with which sign.
fn part_after_turns(turns: usize, part: usize) -> (usize, i64) {
    [(0, 1), (1, -1), (0, -1), (1, 1)][(turns + 3 * part) % 4]
}

impl FixedPolynomial {
    /// Appends a higher term.
    pub(crate) fn push(&mut self, parts: &[IBig; 2]) {
        self.0.iter_mut().zip(parts).for_each(|(list, n)| list.push_integer(n));
    }

    /// The number of terms, without the zeros at the end.
    pub(crate) fn len(&self) -> usize {
        self.0[0].len().max(self.0[1].len())
    }

    /// The limbs of all terms, in the longer of the two parts.
    pub(crate) fn limbs(&self) -> usize {
        self.0[0].limbs.len().max(self.0[1].limbs.len())
    }

    /// About the bits of the largest coefficient.
    pub(crate) fn height(&self) -> usize {
        let bits = |limbs: &[i64]| {
            limbs.split_last().map_or(0, |(top, rest)| rest.len() * LIMB_BITS + top.bit_len())
        };
        let all = self.0.iter().flat_map(|list| (0..list.len()).map(|index| list.get(index)));
        all.map(bits).max().unwrap_or(0)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.iter().map(|list| 8 * (list.limbs.capacity() + list.ends.capacity())).sum()
    }

    /// About p((ω + v)/2)/R^`dropped` as a polynomial in v, for ω = i^`turns`, and a bound on the sum of
    /// the moduli of the errors in its coefficients.
    ///
    /// With v = ωt the argument is ω(1 + t)/2, so the terms are turned, each part is halved, and they
    /// are turned back. The dropped limbs of a coefficient are below 1 in each part, and so below 2.
    pub(crate) fn half(&self, turns: usize, dropped: usize) -> (Self, u64) {
        let count = self.len();
        let halve = |part: usize| {
            let term = |power: usize| {
                let (source, sign) = part_after_turns(turns * power, part);
                (self.0[source].get(power).get(dropped..).unwrap_or_default(), sign)
            };
            shift::shift(count, &term, true)
        };
        let ((re, re_error), (im, im_error)) = parallel::join(|| halve(0), || halve(1));
        let (halves, mut result, mut limbs) = ([re, im], Self::default(), Vec::new());
        for (part, list) in result.0.iter_mut().enumerate() {
            *list = Integers::with_room(halves[0].limbs.len().max(halves[1].limbs.len()) + count);
            for power in 0..halves[0].len().max(halves[1].len()) {
                let (source, sign) = part_after_turns(3 * turns * power, part);
                limbs.clear();
                limbs.extend(halves[source].get(power).iter().map(|limb| sign * limb));
                list.push(&limbs);
            }
            list.limbs.shrink_to_fit();
        }
        (result, 2 * count as u64 + re_error + im_error)
    }
}
