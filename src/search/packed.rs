//! The Ehrlich–Aberth iteration on packed polynomials.
//!
//! All points of a polynomial move at once, from the places that the others had before, and stop
//! together. So what a polynomial gets depends neither on its lane nor on its neighbours.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use super::complex_lanes::{mul_add, quotient, squared_norm};
use crate::ball::float::{UNIT_ROUNDOFF, pow2};
use crate::poly::packed::{Column, Complexes, LANES, MAX_PACKED_DEGREE, Packed};

/// Convergence is cubic, so after a step this short, relative to the nearest point, none is needed.
const LAST_STEP: f64 = pow2(-19);

/// Random polynomials take under ten. Towards close roots a sweep gains a factor of about 3, so
/// this reaches all that doubles can separate.
const MAX_SWEEPS: usize = 40;

/// Unit vectors, each turned by the golden angle from the last, so that any run is spread evenly.
const DIRECTIONS: [[f64; 2]; MAX_PACKED_DEGREE] = {
    let [cos, sin] = [-0.737_368_878_078_319_9, 0.675_490_294_261_523_8];
    let (mut all, mut index) = ([[0.8, 0.6]; _], 1);
    while index < MAX_PACKED_DEGREE {
        let [x, y] = all[index - 1];
        all[index] = [x * cos - y * sin, x * sin + y * cos];
        index += 1;
    }
    all
};

/// 1/k at index k.
const RECIPROCALS: [f64; MAX_PACKED_DEGREE + 1] = {
    let (mut all, mut index) = ([0.0; _], 1);
    while index <= MAX_PACKED_DEGREE {
        all[index] = 1.0 / index as f64;
        index += 1;
    }
    all
};

/// A guess for each root, and the room that the search needs.
#[derive(Default)]
pub(crate) struct PackedSearch<const ROWS: usize> {
    points: Complexes<ROWS>,
    next: Complexes<ROWS>,
    /// For each point, about 1/d² for the distance d to the nearest other.
    crowding: Column<ROWS>,
}

impl<const ROWS: usize> PackedSearch<ROWS> {
    /// Points for the roots. For a real polynomial, those that seem real are put on the axis.
    #[inline(always)]
    pub(crate) fn run<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>) -> &Complexes<ROWS> {
        let (degree, vectors) = (f.degree(), Column::<ROWS>::vectors(f.degree()));
        self.start(simd, f);
        let ends = [size(f.centres().item(simd, 0)), size(f.centres().item(simd, degree))];
        let mut moving = ends[0].simd_gt(0.0) & ends[1].simd_gt(0.0);
        for _ in 0..MAX_SWEEPS {
            if moving.all_false() {
                break;
            }
            let mut far = mask64x8::splat(simd, false);
            for vector in 0..vectors {
                far |= self.step(simd, f, vector);
            }
            for vector in 0..vectors {
                let (old, new) = (self.points.vector(simd, vector), self.next.vector(simd, vector));
                let z = [moving.select(new[0], old[0]), moving.select(new[1], old[1])];
                self.points.set_vector(vector, z);
            }
            moving &= if ROWS == 1 { mask64x8::splat(simd, far.any_true()) } else { far };
        }
        self.snap_to_axes(simd, f);
        &self.points
    }

    /// Starts at the moduli that the Newton polygon gives. Its slope above k is the largest, over
    /// i ≤ k, of the least slope of a chord from i to some j > k.
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>) {
        let (degree, Complexes { re: heights, im: slopes }) = (f.degree(), &mut self.next);
        for power in 0..=degree {
            heights.set_item(power, rough_log(simd, size(f.centres().item(simd, power))));
            slopes.set_item(power, f64x8::splat(simd, f64::MIN));
        }
        for low in 0..degree {
            let (height, mut least) = (heights.item(simd, low), f64x8::splat(simd, f64::MAX));
            for high in (low + 1..=degree).rev() {
                least = least.min((height - heights.item(simd, high)) * RECIPROCALS[high - low]);
                slopes.set_item(high - 1, least.max(slopes.item(simd, high - 1)));
            }
        }
        // Spare lanes follow the last point, and so stop when it does.
        for item in 0..Column::<ROWS>::vectors(degree) * LANES / ROWS {
            let root = item.min(degree - 1);
            let modulus = rough_exp(slopes.item(simd, root));
            self.points.re.set_item(item, modulus * DIRECTIONS[root][0]);
            self.points.im.set_item(item, modulus * DIRECTIONS[root][1]);
        }
    }

    /// Puts z − 1/(f′/f − Σ 1/(z − z_j)) into `next`, and says in which lanes that was a long step.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>, vector: usize) -> mask64x8<S> {
        let (z, zero) = (self.points.vector(simd, vector), f64x8::splat(simd, 0.0));
        let (mut value, mut slope) = (f.centres().item(simd, f.degree()), [zero; 2]);
        let (mut attraction, mut crowding) = ([zero; 2], zero);
        for item in (0..f.degree().min(MAX_PACKED_DEGREE)).rev() {
            slope = mul_add(slope, z, value);
            value = mul_add(value, z, f.centres().item(simd, item));
            let (offset, weight) = self.offset_to(simd, item, z);
            attraction = [
                offset[0].mul_add(weight, attraction[0]),
                (-offset[1]).mul_add(weight, attraction[1]),
            ];
            crowding = crowding.max(weight);
        }
        // Scaling keeps the squares in the quotient from overflowing.
        let divisor = mul_add(value, attraction, slope);
        let scale = size(divisor).approximate_recip();
        let step = quotient(
            [value[0] * scale, value[1] * scale],
            [divisor[0] * scale, divisor[1] * scale],
        );
        self.next.set_vector(vector, [z[0] - step[0], z[1] - step[1]]);
        let length = squared_norm(step) * (1.0 / (LAST_STEP * LAST_STEP));
        (length * crowding).simd_gt(1.0) | length.simd_gt(squared_norm(z))
    }

    /// The way from `z` to a point, and about 1 over its squared length, or 0 for `z` itself.
    #[inline(always)]
    fn offset_to<S: Simd>(
        &self,
        simd: S,
        item: usize,
        z: [f64x8<S>; 2],
    ) -> ([f64x8<S>; 2], f64x8<S>) {
        let other = self.points.item(simd, item);
        let offset = [other[0] - z[0], other[1] - z[1]];
        let distance = squared_norm(offset);
        (offset, distance.simd_gt(0.0).select(distance.approximate_recip(), distance))
    }

    /// A root off the axis has its conjugate at 2|Im z|, so one with no point within twice that is
    /// real. A part that is lost in the rounding of the other becomes 0 too.
    #[inline(always)]
    fn snap_to_axes<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>) {
        let (vectors, zero) = (Column::<ROWS>::vectors(f.degree()), f64x8::splat(simd, 0.0));
        let real_lanes = (0..LANES).map(|lane| u64::from(f.is_real(lane % ROWS)) << lane).sum();
        let is_real = mask64x8::from_bitmask(simd, real_lanes);
        for vector in 0..vectors {
            let (z, mut crowding) = (self.points.vector(simd, vector), zero);
            for item in 0..f.degree() {
                crowding = crowding.max(self.offset_to(simd, item, z).1);
            }
            self.crowding.set_vector(vector, crowding);
        }
        for vector in 0..vectors {
            let [re, im] = self.points.vector(simd, vector);
            let is_alone = (im * im * self.crowding.vector(simd, vector)).simd_lt(1.0 / 16.0);
            let lost = size([re, im]) * UNIT_ROUNDOFF;
            let re = re.abs().simd_lt(lost).select(zero, re);
            let im = (im.abs().simd_lt(lost) | (is_real & is_alone)).select(zero, im);
            self.points.set_vector(vector, [re, im]);
        }
    }
}

#[inline(always)]
fn size<S: Simd>([re, im]: [f64x8<S>; 2]) -> f64x8<S> {
    re.abs() + im.abs()
}

/// About 2⁴¹·log₂ x, plus a constant: the leading 52 bits of a positive float, as a whole number.
#[inline(always)]
fn rough_log<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    f64x8::from_bits((x.to_bits() >> 11) | f64x8::splat(simd, pow2(52)).to_bits())
}

/// About x/y, from the difference of their [`rough_log`]s.
#[inline(always)]
fn rough_exp<S: Simd>(log: f64x8<S>) -> f64x8<S> {
    f64x8::from_bits((log + (pow2(52) + 1023.0 * pow2(41))).to_bits() << 11).abs()
}
