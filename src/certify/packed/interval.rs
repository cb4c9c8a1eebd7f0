//! Descartes' rule of signs for packed real polynomials on an interval. Most have no root or one
//! there, and those need no search for their other roots.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use num_complex::Complex64;

use super::{FloatRegion, FloatRoot, lanes_up};
use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, pow2};
use crate::poly::packed::{LANES, MAX_PACKED_DEGREE, Packed, SplitBall};
use crate::region::Side;

/// With ends of this size or zero, no power of an end leaves the range of doubles.
const END_SIZES: std::ops::RangeInclusive<f64> = pow2(-30)..=pow2(30);

/// The rule for polynomials of one degree n, on an interval [A, B] that holds a region.
///
/// The roots of f between A and B are the positive roots of g(y) = (1 + y)ⁿ f((A + By)/(1 + y)). If
/// no coefficient of g is zero, neither end is a root, and their changes of sign are as many as those
/// roots or an even number more.
pub(crate) struct SignRule {
    ends: [f64; 2],
    /// At (n + 1)k + j, the coefficient of yᵏ in (A + By)ʲ(1 + y)ⁿ⁻ʲ, and the same with |A| and |B|.
    matrix: Vec<[f64; 2]>,
}

/// What the rule proves of each row.
pub(crate) struct SignCount<S: Simd> {
    /// The rows without a root, and those with exactly one, which is simple.
    has_none: mask64x8<S>,
    pub(crate) has_one: mask64x8<S>,
    /// About the values at the two ends.
    pub(crate) end_values: [f64x8<S>; 2],
}

/// All roots that some rows have in the interval.
pub(crate) struct LoneRoots {
    /// A bit for each row without a root, and for each whose only root is in its disc.
    has_none: u64,
    has_one: u64,
    centres: [f64; LANES],
    radii: [f64; LANES],
}

impl SignRule {
    /// `None` unless the region is a part of the real line with ends of moderate size.
    pub(super) fn new(region: &FloatRegion, degree: usize) -> Option<Self> {
        let ends = region.real_ends()?;
        let is_moderate = |end: &f64| *end == 0.0 || END_SIZES.contains(&end.abs());
        (ends[0] < ends[1] && ends.iter().all(is_moderate)).then_some(())?;
        let mut matrix = vec![[0.0; 2]; (degree + 1) * (degree + 1)];
        for (part, ends) in [ends, ends.map(f64::abs)].into_iter().enumerate() {
            for power in 0..=degree {
                let mut product = [0.0; MAX_PACKED_DEGREE + 2];
                product[1] = 1.0;
                for step in 0..degree {
                    let [low, high] = if step < power { ends } else { [1.0; 2] };
                    (1..step + 3)
                        .rev()
                        .for_each(|k| product[k] = product[k] * low + product[k - 1] * high);
                }
                (0..=degree).for_each(|k| matrix[(degree + 1) * k + power][part] = product[k + 1]);
            }
        }
        Some(Self { ends, matrix })
    }

    pub(crate) fn ends(&self) -> [f64; 2] {
        self.ends
    }

    #[inline(always)]
    pub(crate) fn count<S: Simd>(&self, simd: S, f: &Packed<LANES>) -> SignCount<S> {
        let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
        let (mut is_certain, mut changes, mut end_values) = (f.are_real(simd), zero, [zero; 2]);
        for (k, entries) in self.matrix.chunks_exact(f.degree() + 1).enumerate() {
            let (mut value, mut doubt) = (zero, f64x8::splat(simd, UNDERFLOW));
            for (power, [entry, size]) in entries.iter().enumerate() {
                value = f.centres().re.item(simd, power).mul_add(*entry, value);
                doubt = doubt_of_term(simd, f, power).mul_add(*size, doubt);
            }
            is_certain &= has_sign(value, doubt);
            if k == 0 {
                end_values = [value; 2];
            }
            changes += (value.simd_lt(0.0) ^ end_values[1].simd_lt(0.0)).select(one, zero);
            end_values[1] = value;
        }
        let [has_none, has_one] =
            [changes.simd_eq(0.0) & is_certain, changes.simd_eq(1.0) & is_certain];
        SignCount { has_none, has_one, end_values }
    }

    /// Proves the one root of the rows that have one, by a change of sign around their `guess`.
    /// The `slope` there only suggests how far to look.
    #[inline(always)]
    pub(crate) fn prove<S: Simd>(
        &self,
        simd: S,
        f: &Packed<LANES>,
        count: &SignCount<S>,
        [guess, slope]: [f64x8<S>; 2],
    ) -> LoneRoots {
        let zero = f64x8::splat(simd, 0.0);
        let (modulus, mut doubt) = (guess.abs() * (1.0 + pow2(-20)), zero);
        for power in (0..f.degree() + 1).rev() {
            doubt = doubt.mul_add(modulus, doubt_of_term(simd, f, power));
        }
        let reach = doubt * 2.0 / slope.abs();
        let ([low, high], [mut at_low, mut at_high]) = ([guess - reach, guess + reach], [zero; 2]);
        for power in (0..f.degree() + 1).rev() {
            let term = f.centres().re.item(simd, power);
            (at_low, at_high) = (at_low.mul_add(low, term), at_high.mul_add(high, term));
        }
        let is_inside = low.simd_ge(self.ends[0]) & high.simd_le(self.ends[1]);
        let is_covered = low.abs().max(high.abs()).simd_le(modulus);
        let changes_sign = has_sign(at_low, doubt)
            & has_sign(at_high, doubt)
            & (at_low.simd_lt(0.0) ^ at_high.simd_lt(0.0));
        LoneRoots {
            has_none: count.has_none.to_bitmask(),
            has_one: (count.has_one & is_inside & is_covered & changes_sign).to_bitmask(),
            centres: *guess,
            radii: *lanes_up((guess - low).max(high - guess)),
        }
    }
}

impl LoneRoots {
    /// The root that a `row` has in the `region` of the rule, if any. Only `Some` says that there is no other, and
    /// that it is as narrow as `tolerance` asks.
    #[inline(always)]
    pub(crate) fn answer(
        &self,
        region: &FloatRegion,
        row: usize,
        tolerance: f64,
    ) -> Option<Option<FloatRoot>> {
        if self.has_one >> row & 1 == 0 {
            return (self.has_none >> row & 1 == 1).then_some(None);
        }
        let (centre, radius) = (self.centres[row].into(), self.radii[row]);
        // Nothing is known of the roots off the axis, so there is no clearance.
        let ball = SplitBall { centre, tail: Complex64::ZERO, radius };
        let root = FloatRoot { ball, clearance: 0.0, is_real: true };
        match region.side(&root) {
            Side::Outside => Some(None),
            Side::Inside if root.is_narrow(tolerance) => Some(Some(root)),
            _ => None,
        }
    }
}

/// Twice what a coefficient can add to the error of a sum, for each unit in the size of its factor.
///
/// An entry of the matrix has been rounded 2n times, and a sum with it n + 2 times more. Horner's
/// rule rounds 2n times. The factor 2 covers the higher orders, and the rounding of the bound itself.
#[inline(always)]
fn doubt_of_term<S: Simd>(simd: S, f: &Packed<LANES>, power: usize) -> f64x8<S> {
    let rounding = 2.0 * (3 * f.degree() + 2) as f64 * UNIT_ROUNDOFF;
    let given = f.radii().item(simd, power).mul_add(2.0, UNDERFLOW);
    f.centres().re.item(simd, power).abs().mul_add(rounding, given)
}

/// Whether a `value` is further from zero than its `doubt`, and has not overflowed on the way.
#[inline(always)]
fn has_sign<S: Simd>(value: f64x8<S>, doubt: f64x8<S>) -> mask64x8<S> {
    value.abs().simd_gt(doubt) & value.abs().simd_lt(f64::INFINITY)
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::ball::simd::dispatch;
    use crate::{Polynomial, Region};

    fn is_proven_empty(line: &str) -> bool {
        let region: Region = "interval:0,1".parse().unwrap();
        let rule = SignRule::new(&FloatRegion::new(&region), 1).unwrap();
        let mut f = Packed::<LANES>::EMPTY;
        f.set_degree(1);
        f.set(0, &line.parse::<Polynomial>().unwrap());
        dispatch!(Level::new(), simd => rule.count(simd, &f).has_none.to_bitmask() & 1 == 1)
    }

    #[test]
    fn an_interval_is_not_empty_if_a_radius_can_move_a_root_into_it() {
        assert!(is_proven_empty("x - (1.25+/-0.0625)"));
        assert!(!is_proven_empty("x - (1.25+/-0.375)"));
    }
}
