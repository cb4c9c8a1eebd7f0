//! The Ehrlich–Aberth iteration on packed polynomials: in `f32` until the points are sorted out, and
//! then mostly one sweep in `f64`. A quadratic starts from its formula instead. Badly conditioned roots
//! get further sweeps with the values of double-doubles.
//!
//! All points of a polynomial move simultaneously, using the previous positions of the others, and
//! they stop together. So the result for a polynomial depends neither on its lane nor on its
//! neighbours.

mod interval;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, mask32x8, mask64x8};

pub(crate) use interval::lone_root;

use super::complex_lanes::{mul_add, quotient, size, squared_norm};
use crate::ball::float::{UNIT_ROUNDOFF, pow2};
use crate::poly::packed::{
    Column, Complexes, Element, LANES, MAX_PACKED_DEGREE, Packed, compensated_jet, items_in,
    vectors,
};

/// When an iteration ends.
#[derive(Clone, Copy)]
struct Ending {
    /// Convergence is cubic, so no further step is needed after one this short, relative to the
    /// distance to the nearest point.
    last_step: f64,
    /// Nor does a step help once the value is this small beside the partial sums of Horner's rule,
    /// since it is then mostly rounding.
    noise: f64,
    max_sweeps: usize,
}

/// Random polynomials take under ten sweeps. Near close roots, a sweep gains a factor of about 3,
/// so these limits are enough for all roots that the floats can separate.
const ROUGH: Ending = Ending { last_step: pow2(-7), noise: pow2(-23), max_sweeps: 16 };
const FINE: Ending = Ending { last_step: pow2(-18), noise: pow2(-52), max_sweeps: 40 };
const SHARP: Ending = Ending { last_step: pow2(-18), noise: 0.0, max_sweeps: 20 };

/// `f64` leaves the points of a double root about this far off, relative to its modulus.
const NUDGE: f64 = pow2(-26);

/// In `f32`, the first and the last coefficient are near 1. The others are at most this, and those
/// below its reciprocal are left out, since products that underflow are slow.
const ROUGH_RANGE: f64 = pow2(40);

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

/// A guess for each root, and the working memory of the search.
pub(crate) struct PackedSearch<const ROWS: usize> {
    /// The coefficients, for roots whose moduli have a geometric mean near 1.
    scaled: Complexes<ROWS, f32>,
    rough: Iteration<ROWS, f32>,
    fine: Iteration<ROWS, f64>,
}

impl<const ROWS: usize> PackedSearch<ROWS> {
    pub(crate) const EMPTY: Self =
        Self { scaled: Complexes::ZERO, rough: Iteration::EMPTY, fine: Iteration::EMPTY };

    /// Points for the roots. For a real polynomial, those that seem real are put on the axis, and
    /// the others made mirror images.
    #[inline(always)]
    pub(crate) fn run<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>) -> &Complexes<ROWS> {
        let (degree, terms) = (f.degree(), f.centres());
        let (ends, has_ends) = ends(simd, f);
        if degree == 2 {
            self.start_by_formula(simd, f);
        } else {
            let mean = (rough_log(simd, ends[0]) - rough_log(simd, ends[1])) * RECIPROCALS[degree];
            self.start_on_circles(simd, f, mean);
            self.sort_out(simd, f, rough_exp(mean), has_ends);
        }
        self.fine.run(simd, (terms, degree), has_ends, FINE, |_| None);
        self.fine.symmetric(simd, f)
    }

    /// What [`Self::run`] or [`Self::sharpen`] gave last.
    pub(crate) fn latest(&self) -> &Complexes<ROWS> {
        &self.fine.next
    }

    /// Goes on from [`Self::run`] in the lanes whose bit is set in `open`, with compensated values.
    #[inline(always)]
    pub(crate) fn sharpen<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>, open: u64) {
        let degree = f.degree();
        // Points that coincide, or lie on the axis between two conjugates, would never part.
        for (item, [cos, sin]) in DIRECTIONS.iter().enumerate().take(degree) {
            let z = self.fine.points.item(simd, item);
            let nudge = [f64x8::splat(simd, cos * NUDGE), f64x8::splat(simd, sin * NUDGE)];
            self.fine.points.set_item(item, mul_add(z, nudge, z));
        }
        // Spare lanes follow the last point.
        for item in degree..vectors::<ROWS>(degree) * LANES / ROWS {
            self.fine.points.set_item(item, self.fine.points.item(simd, degree - 1));
        }
        let open = mask64x8::from_bitmask(simd, if ROWS == 1 { open * 0xff } else { open });
        self.fine.run(
            simd,
            (f.centres(), degree),
            open & ends(simd, f).1,
            SHARP,
            #[inline(always)]
            |z| {
                let [value, slope] = compensated_jet(simd, f, z, size(z));
                Some([value.value, slope.value])
            },
        );
        self.fine.symmetric(simd, f);
    }

    /// The roots q/a and c/q of a quadratic, for the larger q = −(b ± √(b² − 4ac))/2.
    #[inline(always)]
    fn start_by_formula<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>) {
        let (terms, zero) = (f.centres(), f64x8::splat(simd, 0.0));
        let (c, b, a) = (terms.item(simd, 0), terms.item(simd, 1), terms.item(simd, 2));
        let [re, im] = mul_add([a[0] * -4.0, a[1] * -4.0], c, mul_add(b, b, [zero; 2]));
        let larger = ((squared_norm([re, im]).sqrt() + re.abs()) * 0.5).sqrt();
        // A discriminant that rounds to zero must still give points.
        let smaller = im * 0.5 / larger.max(f64x8::splat(simd, f64::MIN_POSITIVE));
        let root = either(re.simd_lt(0.0), [smaller, larger], [larger, smaller]);
        let half = f64x8::splat(simd, 0.5).copysign(b[0].mul_add(root[0], b[1] * root[1]));
        let q = [-root[0].mul_add(half, b[0] * 0.5), -root[1].mul_add(half, b[1] * 0.5)];
        for vector in 0..vectors::<ROWS>(2) {
            let is_first = items_in::<S, ROWS>(simd, vector).simd_eq(0.0);
            let z = quotient(either(is_first, q, c), either(is_first, a, q));
            self.fine.points.set_vector(vector, z);
        }
    }

    /// Improves the starts in `f32`, in the `wanted` lanes that fit it, and multiplies all by `unit`.
    #[inline(always)]
    fn sort_out<S: Simd>(
        &mut self,
        simd: S,
        f: &Packed<ROWS>,
        unit: f64x8<S>,
        wanted: mask64x8<S>,
    ) {
        let fits = wanted & self.scale(simd, f, unit);
        let moving = mask32x8::from_bitmask(simd, fits.to_bitmask());
        self.rough.run(simd, (&self.scaled, f.degree()), moving, ROUGH, |_| None);
        for vector in 0..vectors::<ROWS>(f.degree()) {
            let [re, im] = self.rough.points.vector(simd, vector);
            let start = self.fine.points.vector(simd, vector);
            let z = either(fits, [widened(re), widened(im)], start);
            self.fine.points.set_vector(vector, [z[0] * unit, z[1] * unit]);
        }
    }

    /// Starts at the moduli that the Newton polygon gives, over their `mean` as a [`rough_log`]. Its
    /// slope above k is the largest, over i ≤ k, of the least slope of a chord from i to some j > k.
    #[inline(always)]
    fn start_on_circles<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>, mean: f64x8<S>) {
        let (degree, Complexes { re: heights, im: slopes }) = (f.degree(), &mut self.fine.next);
        for power in 0..=degree {
            heights.set_item(power, rough_log(simd, size(f.centres().item(simd, power))));
            slopes.set_item(power, f64x8::splat(simd, f64::MIN));
        }
        for low in 0..degree {
            let (height, mut least) = (heights.item(simd, low), f64x8::splat(simd, f64::MAX));
            for below in (low..degree).rev() {
                let fall = height - heights.item(simd, below + 1);
                least = least.min(fall * RECIPROCALS[below + 1 - low]);
                slopes.set_item(below, least.max(slopes.item(simd, below)));
            }
        }
        for vector in 0..vectors::<ROWS>(degree) {
            // Spare lanes follow the last point, and so stop when it does.
            let root = |lane: usize| ((vector * LANES + lane) / ROWS).min(degree - 1);
            let slope = f64x8::from_fn(simd, |lane| slopes.0[root(lane)][lane % ROWS]);
            let modulus = rough_exp(slope - mean);
            let re = modulus * f64x8::from_fn(simd, |lane| DIRECTIONS[root(lane)][0]);
            let im = modulus * f64x8::from_fn(simd, |lane| DIRECTIONS[root(lane)][1]);
            self.fine.points.set_vector(vector, [re, im]);
            self.rough.points.set_vector(vector, [narrowed(re), narrowed(im)]);
        }
    }

    /// Puts about f(`unit`·x)/|f(0)| into `scaled`, and says in which lanes that fits.
    #[inline(always)]
    fn scale<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>, unit: f64x8<S>) -> mask64x8<S> {
        let mut factor = size(f.centres().item(simd, 0)).recip();
        let (mut fits, zero) = (mask64x8::splat(simd, true), f64x8::splat(simd, 0.0));
        for power in 0..=f.degree() {
            let [re, im] = f.centres().item(simd, power);
            let term = [re * factor, im * factor];
            fits &= size(term).simd_le(ROUGH_RANGE);
            let [re, im] = either(size(term).simd_lt(1.0 / ROUGH_RANGE), [zero; 2], term);
            self.scaled.set_item(power, [narrowed(re), narrowed(im)]);
            factor *= unit;
        }
        fits
    }
}

/// The sizes of the first and the last coefficient, and the lanes in which neither is zero.
#[inline(always)]
fn ends<S: Simd, const ROWS: usize>(simd: S, f: &Packed<ROWS>) -> ([f64x8<S>; 2], mask64x8<S>) {
    let ends = [size(f.centres().item(simd, 0)), size(f.centres().item(simd, f.degree()))];
    (ends, ends[0].simd_gt(0.0) & ends[1].simd_gt(0.0))
}

/// A value and the slope there.
type Jet<S, T> = [[<T as Element>::Vector<S>; 2]; 2];

/// A step, the crowding, and where the value is clear of the noise.
type Step<S, T> = ([<T as Element>::Vector<S>; 2], <T as Element>::Vector<S>, Mask<S, T>);

type Mask<S, T> = <<T as Element>::Vector<S> as SimdBase<S>>::Mask;

struct Iteration<const ROWS: usize, T: Element> {
    points: Complexes<ROWS, T>,
    next: Complexes<ROWS, T>,
    /// For each point, about 1/d² for the distance d to the nearest other, before its last step.
    crowding: Column<ROWS, T>,
}

impl<const ROWS: usize, T: Element> Iteration<ROWS, T> {
    const EMPTY: Self =
        Self { points: Complexes::ZERO, next: Complexes::ZERO, crowding: Column::ZERO };

    /// Improves the points of the `moving` lanes, for the polynomials with these terms and degree.
    /// `sharper` may give better values than Horner's rule in `T` does.
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        f: (&Complexes<ROWS, T>, usize),
        mut moving: Mask<S, T>,
        ending: Ending,
        sharper: impl Fn([T::Vector<S>; 2]) -> Option<Jet<S, T>>,
    ) {
        let (vectors, tight) = (vectors::<ROWS>(f.1), ending.last_step * ending.last_step);
        for vector in 0..vectors {
            self.crowding.set_vector(vector, T::splat(simd, 0.0));
        }
        for _ in 0..ending.max_sweeps {
            if moving.all_false() {
                break;
            }
            let mut far = Mask::<S, T>::splat(simd, false);
            for vector in 0..vectors {
                let z = self.points.vector(simd, vector);
                let (step, crowding, is_clear) = self.step(simd, f, z, sharper(z), ending.noise);
                // Where a value overflows, the point stays.
                let length = squared_norm(step);
                let moves = moving & length.simd_lt(T::splat(simd, f64::INFINITY));
                // A real or imaginary part that tends to 0 would soon underflow, which is slow. A
                // slight rotation prevents that.
                let turn = T::splat(simd, tight * tight);
                let next =
                    [(-z[1]).mul_add(turn, z[0] - step[0]), z[0].mul_add(turn, z[1] - step[1])];
                self.next.set_vector(vector, either(moves, next, z));
                let known = self.crowding.vector(simd, vector);
                self.crowding.set_vector(vector, moving.select(crowding, known));
                let tight = T::splat(simd, tight);
                let is_long =
                    (length * crowding).simd_gt(tight) | length.simd_gt(squared_norm(z) * tight);
                far |= is_long & is_clear;
            }
            for vector in 0..vectors {
                self.points.set_vector(vector, self.next.vector(simd, vector));
            }
            moving &= if ROWS == 1 { Mask::<S, T>::splat(simd, far.any_true()) } else { far };
        }
    }

    /// The step 1/(f′/f − Σ 1/(z − z_j)), the crowding at `z`, and where the value is clear of the `noise`.
    #[inline(always)]
    fn step<S: Simd>(
        &self,
        simd: S,
        (terms, degree): (&Complexes<ROWS, T>, usize),
        z: [T::Vector<S>; 2],
        sharper: Option<Jet<S, T>>,
        noise: f64,
    ) -> Step<S, T> {
        let zero = T::splat(simd, 0.0);
        let (mut value, mut slope) = (terms.item(simd, degree), [zero; 2]);
        let (mut attraction, mut crowding) = ([zero; 2], zero);
        let (modulus, mut sums) = (z[0].abs().max(z[1].abs()), zero);
        for item in (0..degree).rev() {
            sums = sums.mul_add(modulus, value[0].abs());
            slope = mul_add(slope, z, value);
            value = mul_add(value, z, terms.item(simd, item));
            let other = self.points.item(simd, item);
            let offset = [other[0] - z[0], z[1] - other[1]];
            let distance = squared_norm(offset);
            let weight = distance.simd_gt(zero).select(distance.approximate_recip(), zero);
            attraction = [
                offset[0].mul_add(weight, attraction[0]),
                offset[1].mul_add(weight, attraction[1]),
            ];
            crowding = crowding.max(weight);
        }
        let [value, slope] = sharper.unwrap_or([value, slope]);
        let is_clear = size(value).simd_gt(sums * modulus * T::splat(simd, noise));
        // Scaling keeps the squares in the quotient from overflowing.
        let divisor = mul_add(value, attraction, slope);
        let scale = size(divisor).approximate_recip();
        let [value, divisor] =
            [[value[0] * scale, value[1] * scale], [divisor[0] * scale, divisor[1] * scale]];
        (quotient(value, divisor), crowding, is_clear)
    }
}

impl<const ROWS: usize> Iteration<ROWS, f64> {
    /// The points, made symmetric for a real polynomial. Each point below the axis is replaced by
    /// the mirror image of a point that is close to its own mirror image. If that is the point
    /// itself, it moves onto the axis. A real or imaginary part that is below the rounding error of
    /// the other part becomes 0.
    #[inline(always)]
    fn symmetric<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>) -> &Complexes<ROWS> {
        let (is_real, zero) = (f.are_real(simd), f64x8::splat(simd, 0.0));
        for vector in 0..vectors::<ROWS>(f.degree()) {
            let z = self.points.vector(simd, vector);
            // The square of half the way to the nearest point.
            let close = (self.crowding.vector(simd, vector) * 4.0).approximate_recip();
            let mut image = z;
            for item in 0..f.degree() {
                let [re, im] = self.points.item(simd, item);
                let is_close = squared_norm([re - z[0], im + z[1]]).simd_lt(close);
                image = either(is_close, [re, -im], image);
            }
            let is_own_image = is_real & (z[1] * z[1] * 4.0).simd_lt(close);
            let [re, im] = either(is_real & z[1].simd_lt(0.0), image, z);
            let lost = size([re, im]) * UNIT_ROUNDOFF;
            let re = re.abs().simd_lt(lost).select(zero, re);
            let im = (im.abs().simd_lt(lost) | is_own_image).select(zero, im);
            self.next.set_vector(vector, [re, im]);
        }
        &self.next
    }
}

#[inline(always)]
fn either<S: Simd, V: SimdFloat<S>>(mask: V::Mask, chosen: [V; 2], other: [V; 2]) -> [V; 2] {
    [mask.select(chosen[0], other[0]), mask.select(chosen[1], other[1])]
}

#[inline(always)]
fn narrowed<S: Simd>(x: f64x8<S>) -> f32x8<S> {
    let (low, high) = x.split();
    low.narrow(high)
}

#[inline(always)]
fn widened<S: Simd>(x: f32x8<S>) -> f64x8<S> {
    let (low, high) = x.widen();
    low.combine(high)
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
