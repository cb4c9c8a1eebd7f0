//! Products and sums over many points in SIMD lanes, with bounds on their rounding.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, pow2, round_up, rounding_factor};
use crate::ball::simd::dispatch;
use crate::ball::{BallField, ComplexBall, F64Ball, Magnitude, Point};
use crate::kernels::multipole::Site;

/// Columns are padded to a whole number of the widest vectors.
const PADDING: usize = 8;

/// Plain points lie within 2^±150, and a product accepts differences down to 2^-250. So a product
/// of three factors does not overflow, and its relative error from underflow is at most 2^-300.
const MAX_EXPONENT: i64 = 150;
const MIN_DIFFERENCE: f64 = pow2(-250);

/// The bits of a plain point span fewer places than this, so that any two differ by enough.
const MAX_PLACES: i64 = 90;

/// A *plain* point: after division by the 2^shift of its columns, it is exactly a pair of `f64` of
/// moderate magnitude.
#[derive(Clone, Copy)]
pub(crate) struct PlainPoint(pub(crate) Complex64);

impl PlainPoint {
    pub(crate) fn new(point: &Point, shift: i64) -> Option<Self> {
        let [re, im] = [point.re.head(), point.im.head()];
        let fits = [re, im].iter().all(|head| {
            head.exact && (head.digits == 0 || head.exponent > point.top() - MAX_PLACES)
        });
        (fits && (point.top() - shift).abs() < MAX_EXPONENT)
            .then(|| Self(Complex64::new(re.to_f64(-shift), im.to_f64(-shift))))
    }
}

/// A point of any length and of moderate magnitude as the sum of two plain ones, to within 2⁻¹⁰⁷ times
/// `bound` in each part.
#[derive(Clone, Copy)]
pub(crate) struct SplitPoint {
    pub(crate) head: PlainPoint,
    /// Each part is at most 2⁻⁵⁴ times `bound`.
    pub(crate) tail: Complex64,
    /// A power of two above both parts.
    bound: f64,
}

impl SplitPoint {
    /// Two points that are this many bits closer than their modulus have no difference in floats.
    pub(crate) const NEAR_BITS: i64 = 50;

    /// A [difference](Self::minus) errs by at most this times its larger part.
    pub(super) const ERROR: f64 = 4.0 * UNIT_ROUNDOFF;

    /// The point divided by 2^`shift`.
    pub(crate) fn new(point: &Point, shift: i64) -> Option<Self> {
        let top = point.top();
        let whole = point.rounded_at(top - 106).centre;
        let head = whole.rounded_at(top - 53).centre;
        let tail = whole.sub(&head, 53).centre.mul_pow2(-shift).to_complex();
        Some(Self { head: PlainPoint::new(&head, shift)?, tail, bound: pow2(top - shift) })
    }

    /// About self − other and its larger part D, unless the points are too near.
    ///
    /// For the larger bound B, 2⁻⁵³B ≤ D/8. In each part, the heads differ by at most D + D/8 and the
    /// tails by D/8. These differences and their sum are rounded once each, and the points err by
    /// uD/8 together. That is less than 2.4uD in each part, and 3.4uD in all.
    pub(super) fn minus(&self, other: &Self) -> Option<(PlainPoint, f64)> {
        let difference = (self.head.0 - other.head.0) + (self.tail - other.tail);
        let larger = difference.re.abs().max(difference.im.abs());
        let is_far = larger >= pow2(-Self::NEAR_BITS) * self.bound.max(other.bound);
        is_far.then_some((PlainPoint(difference), larger))
    }
}

/// Plain points with a size each, one array for each field.
#[derive(Clone, Default)]
pub(crate) struct Columns {
    pub(crate) re: Vec<f64>,
    pub(crate) im: Vec<f64>,
    pub(crate) size: Vec<f64>,
    /// The index of each point, or NaN where there is none.
    pub(crate) id: Vec<f64>,
    len: usize,
}

impl Columns {
    /// `None` leaves a hole, which keeps the indices in step with another list.
    pub(crate) fn push(&mut self, point: Option<PlainPoint>, size: f64) {
        if self.len == self.id.len() {
            for (column, fill) in [
                (&mut self.re, 0.0),
                (&mut self.im, 0.0),
                (&mut self.size, 0.0),
                (&mut self.id, f64::NAN),
            ] {
                column.resize(self.len + PADDING, fill);
            }
        }
        if let Some(PlainPoint(z)) = point {
            (self.re[self.len], self.im[self.len], self.size[self.len], self.id[self.len]) =
                (z.re, z.im, size, self.len as f64);
        }
        self.len += 1;
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn point(&self, index: usize) -> Complex64 {
        Complex64::new(self.re[index], self.im[index])
    }

    /// Each point, with its index.
    pub(crate) fn sites(&self) -> impl Iterator<Item = Site> {
        let indices = (0..self.len).filter(|&index| !self.id[index].is_nan());
        indices.map(|index| (self.point(index), index))
    }

    /// The points with these `indices`. They keep their original indices, by which a row skips its
    /// own point.
    pub(crate) fn subset(&self, indices: &[usize]) -> Self {
        let gather = |column: &[f64], fill: f64| {
            let mut part = Vec::with_capacity(indices.len() + PADDING);
            part.extend(indices.iter().map(|&index| column[index]));
            part.resize(indices.len().next_multiple_of(PADDING), fill);
            part
        };
        let [re, im, size] = [&self.re, &self.im, &self.size].map(|column| gather(column, 0.0));
        Self { re, im, size, id: gather(&self.id, f64::NAN), len: indices.len() }
    }

    /// For the vector of points at `start`: z minus each, and which of them count in row `skip`.
    #[inline(always)]
    pub(crate) fn differences<S: Simd>(
        &self,
        simd: S,
        start: usize,
        z: Complex64,
        skip: f64,
    ) -> (S::f64s, S::f64s, S::mask64s) {
        let load = |column: &[f64]| S::f64s::from_slice(simd, &column[start..][..S::f64s::LEN]);
        let splat = |x: f64| S::f64s::splat(simd, x);
        (
            splat(z.re) - load(&self.re),
            splat(z.im) - load(&self.im),
            (load(&self.id) - skip).abs().simd_gt(0.5),
        )
    }

    /// A ball that contains ∏ (z − x_j) over the points other than `skip`, and a lower bound on the
    /// smallest |z − x_j|. With a `leeway`, both are valid for all x_j within `leeway` + `size` of
    /// the points.
    pub(super) fn product(
        &self,
        z: PlainPoint,
        skip: Option<usize>,
        leeway: Option<f64>,
    ) -> (ComplexBall<F64Ball>, Magnitude) {
        dispatch!(Level::new(), simd => self.product_with(simd, z.0, skip.map_or(-1.0, |skip| skip as f64), leeway))
    }

    /// Each factor contributes a relative error u from its difference, 2√2·u from its product, and
    /// size/distance. If those add up to x < 1/2, the error is at most x/(1 − 2x) times the
    /// computed product.
    #[inline(always)]
    fn product_with<S: Simd>(
        &self,
        simd: S,
        z: Complex64,
        skip: f64,
        leeway: Option<f64>,
    ) -> (ComplexBall<F64Ball>, Magnitude) {
        let splat = |x: f64| S::f64s::splat(simd, x);
        let (mut re, mut im, mut exponents) = (splat(1.0), splat(0.0), S::u64s::splat(simd, 0));
        let (mut nearest, mut blur, mut rescalings) = (splat(f64::INFINITY), splat(0.0), 0);
        for run in (0..self.len).step_by(3 * S::f64s::LEN) {
            for start in (run..self.len.min(run + 3 * S::f64s::LEN)).step_by(S::f64s::LEN) {
                let (x, y, live) = self.differences(simd, start, z, skip);
                // Rounded down past the error of the difference; no more than the modulus.
                let mut distance = live.select(
                    x.abs().max(y.abs()) * (1.0 - 4.0 * UNIT_ROUNDOFF),
                    splat(f64::INFINITY),
                );
                if let Some(leeway) = leeway {
                    let size = S::f64s::from_slice(simd, &self.size[start..][..S::f64s::LEN]);
                    let size = (size + leeway) * round_up(1.0);
                    blur += size / distance;
                    distance -= size;
                }
                nearest = nearest.min(distance);
                let (x, y) = (live.select(x, splat(1.0)), live.select(y, splat(0.0)));
                (re, im) = (re.mul_sub(x, im * y), re.mul_add(y, im * x));
            }
            let biased = re.abs().max(im.abs()).to_bits() >> 52;
            let inverse = S::f64s::from_bits((S::u64s::splat(simd, 2046) - biased) << 52);
            (re, im, exponents, rescalings) =
                (re * inverse, im * inverse, exponents + biased, rescalings + 1);
        }
        let nearest = nearest.reduce_min();
        if nearest < MIN_DIFFERENCE {
            return (ComplexBall::unbounded(), Magnitude::ZERO);
        }
        let product: Complex64 =
            (0..S::f64s::LEN).map(|lane| Complex64::new(re[lane], im[lane])).product();
        let exponent = exponents.reduce_sum() as i64 - 1023 * rescalings * S::f64s::LEN as i64;
        let factors = self.len + S::f64s::LEN;
        let total = (4.0 * UNIT_ROUNDOFF * factors as f64 + blur.reduce_sum())
            * rounding_factor(factors + 2);
        let relative = Magnitude::from_f64(total)
            .div_up(Magnitude::ONE.sub_down(Magnitude::from_f64(2.0 * total)));
        let ball = ComplexBall::scaled(
            F64Ball::from_f64(product.re),
            F64Ball::from_f64(product.im),
            exponent,
            Magnitude::ZERO,
        );
        let radius = ball.abs_upper().mul_up(relative);
        (ball.widen(radius), Magnitude::from_f64(nearest).times_down(1.0 - 2.0 * UNIT_ROUNDOFF))
    }

    /// An upper bound on Σ size_j / |z − x_j| over the points other than `skip`.
    pub(super) fn pull(&self, z: PlainPoint, skip: Option<usize>) -> Magnitude {
        dispatch!(Level::new(), simd => self.pull_with(simd, z.0, skip.map_or(-1.0, |skip| skip as f64)))
    }

    #[inline(always)]
    fn pull_with<S: Simd>(&self, simd: S, z: Complex64, skip: f64) -> Magnitude {
        let mut sum = S::f64s::splat(simd, 0.0);
        for start in (0..self.len).step_by(S::f64s::LEN) {
            let (x, y, live) = self.differences(simd, start, z, skip);
            let size = S::f64s::from_slice(simd, &self.size[start..][..S::f64s::LEN]);
            sum += live.select(size / x.abs().max(y.abs()), S::f64s::splat(simd, 0.0));
        }
        Magnitude::from_f64(
            (sum.reduce_sum() + UNDERFLOW) * rounding_factor(self.len + PADDING + 3),
        )
    }
}
