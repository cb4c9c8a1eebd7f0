//! The recurrence of the orthogonal polynomials of a weight, from its moments.

use std::sync::{Arc, Mutex, PoisonError};

use dashu_base::BitTest;
use dashu_ratio::RBig;

use crate::number::{Ball, CANCELLED_BITS, Number};
use crate::poly::Recurrence;
use crate::runtime::error::Error;
use crate::runtime::monitor::checkpoint;

/// What Chebyshev's algorithm computes with.
trait Entry: Clone {
    /// self − factor · other.
    fn minus_multiple(&self, factor: &Self, other: &Self, bits: u32) -> Self;
    fn minus(&self, other: &Self, bits: u32) -> Self;
    fn over(&self, other: &Self, bits: u32) -> Self;
    fn is_positive(&self) -> bool;
}

/// The pairs [aₖ, bₖ] of the monic recurrence pₖ₊₁ = (x − aₖ) pₖ − bₖ pₖ₋₁, as far as the norms of the
/// pₖ are proven positive.
///
/// This is Chebyshev's algorithm. The integrals sₖₗ of pₖ xˡ obey that same recurrence and vanish for
/// l < k, which gives aₖ = sₖ,ₖ₊₁ / sₖₖ − sₖ₋₁,ₖ / sₖ₋₁,ₖ₋₁ and bₖ = sₖₖ / sₖ₋₁,ₖ₋₁.
fn monic_steps<T: Entry>(moments: Vec<T>, zero: &T, bits: u32) -> Vec<[T; 2]> {
    // Row k starts at l = k.
    let (mut earlier, mut row) = (vec![zero.clone(); moments.len() + 2], moments);
    let (mut steps, mut last_mean) = (Vec::new(), zero.clone());
    while row.len() >= 2 && row[0].is_positive() {
        let mean = row[1].over(&row[0], bits);
        let a = mean.minus(&last_mean, bits);
        let b = if steps.is_empty() { zero.clone() } else { row[0].over(&earlier[0], bits) };
        let entry = |l: usize| {
            row[l].minus_multiple(&a, &row[l - 1], bits).minus_multiple(&b, &earlier[l], bits)
        };
        let next = (2..row.len()).map(entry).collect();
        (earlier, row, last_mean) = (row, next, mean);
        steps.push([a, b]);
    }
    steps
}

impl Entry for RBig {
    fn minus_multiple(&self, factor: &Self, other: &Self, _: u32) -> Self {
        checkpoint(64 + (self.denominator().bit_len() / 16).pow(2));
        self - factor * other
    }

    fn minus(&self, other: &Self, _: u32) -> Self {
        self - other
    }

    fn over(&self, other: &Self, _: u32) -> Self {
        self / other
    }

    fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }
}

impl Entry for Ball {
    fn minus_multiple(&self, factor: &Self, other: &Self, bits: u32) -> Self {
        checkpoint(256 + bits as usize);
        self.sub(&factor.mul(other, bits), bits)
    }

    fn minus(&self, other: &Self, bits: u32) -> Self {
        self.sub(other, bits)
    }

    fn over(&self, other: &Self, bits: u32) -> Self {
        self.div(other, bits)
    }

    fn is_positive(&self) -> bool {
        !self.abs_lower().is_zero() && !self.centre().re.is_negative()
    }
}

/// One step for each two `moments`.
pub(super) fn recurrence(moments: &[Number]) -> Result<Recurrence, Error> {
    let count = moments.len() / 2;
    if count == 0 || moments.iter().any(|moment| !moment.is_real() || moment.is_uncertain()) {
        return Err(Error::Malformed(
            "a rule needs at least two moments, and they must be real and exact".into(),
        ));
    }
    let steps = match moments.iter().map(Number::to_rational).collect::<Option<Vec<_>>>() {
        Some(exact) => monic_steps(exact, &RBig::ZERO, 0)
            .into_iter()
            .map(|step| step.map(Number::from_rational))
            .collect(),
        None => computable_steps(moments),
    };
    if steps.len() < count {
        return Err(Error::Malformed(format!(
            "no positive weight on {} or more points has the first {} of these moments; rounded moments often fail so, and exact ones are needed",
            steps.len() + 1,
            2 * steps.len() + 1
        )));
    }
    Recurrence::new(steps.into_iter().map(|[a, b]| [Number::ONE, a.neg(), b]))
}

/// The steps as numbers that run the algorithm in balls, at whatever precision is asked of them.
fn computable_steps(moments: &[Number]) -> Vec<[Number; 2]> {
    let (moments, count) = (moments.to_vec(), moments.len() / 2);
    let run = move |bits: u32| {
        monic_steps(moments.iter().map(|x| x.enclose(bits)).collect(), &Ball::zero(), bits)
    };
    // The algorithm loses some bits for each step, whatever the precision.
    let (mut guard, mut first) = (128, run(128));
    while first.len() < count && guard < CANCELLED_BITS + 64 * count as u32 {
        guard *= 2;
        first = run(guard);
    }
    let shared = Arc::new((run, Mutex::new(Vec::<(u32, Vec<[Ball; 2]>)>::new())));
    let number = |k: usize, index: usize| {
        if first[k][index].is_zero() {
            return Number::ZERO;
        }
        let shared = shared.clone();
        let enclose = move |bits: u32| {
            let (bits, (run, tables)) = ((bits + guard).next_power_of_two(), &*shared);
            let mut tables = tables.lock().unwrap_or_else(PoisonError::into_inner);
            let place = tables.iter().position(|table| table.0 == bits).unwrap_or_else(|| {
                tables.push((bits, run(bits)));
                tables.len() - 1
            });
            let step = tables[place].1.get(k);
            step.map_or_else(Ball::unbounded, |step| step[index].clone()).to_disc()
        };
        Number::from_own_fn(enclose, true)
    };
    (0..first.len()).map(|k| [0, 1].map(|index| number(k, index))).collect()
}
