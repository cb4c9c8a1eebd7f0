//! The proof of [`newton_discs`](super::newton_discs) for packed polynomials, in SIMD lanes.
//!
//! An overflow leaves an infinity or a NaN in a bound, and then a comparison fails. A leading
//! coefficient that may be zero needs no test: n disjoint discs with a root each prove the degree.

mod interval;
mod last_place;
mod newton_step;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use num_complex::Complex64;

pub(crate) use interval::{LoneRoots, SignRule};
use newton_step::{KEPT_CLEARANCE, newton_disc};

use super::{Answer, Root, Tally};
use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, pow2, round_up, rounding_factor};
use crate::ball::{Disc, Magnitude, Point};
use crate::poly::packed::{
    Column, Complexes, ERROR_UNIT, LANES, MAX_PACKED_DEGREE, Packed, SplitBall, horner_step,
    items_in, size, vectors,
};
use crate::region::{Curve, Edge, Region, Side};

/// From here up, a square that underflows is lost in the rounding of a sum of squares.
const LEAST_SQUARE: f64 = pow2(-900);

/// Adding 2⁵² puts an integer in the low bits of the mantissa.
const COUNT_OFFSET: f64 = pow2(52);

/// A disc in floats that is proven to hold exactly one root.
#[derive(Clone, Copy)]
pub(crate) struct FloatRoot {
    /// The tail of its centre is zero unless the proof was in double-doubles.
    ball: SplitBall,
    /// No other root is this near to the middle of the ball.
    clearance: f64,
    is_real: bool,
}

/// What is proven of the points of packed polynomials.
pub(crate) struct PackedProof<const ROWS: usize> {
    centres: Complexes<ROWS>,
    /// Whether the centres are double-doubles, and their tails if so.
    is_sharp: bool,
    tails: Complexes<ROWS>,
    radii: Column<ROWS>,
    clearances: Column<ROWS>,
    /// For each disc, [`COUNT_OFFSET`] plus the number of those that come before it in the output.
    ranks: Column<ROWS>,
    degree: usize,
    /// A bit for each row whose discs hold all its roots, and one for each row that is real.
    proven: u64,
    real: u64,
}

impl<const ROWS: usize> PackedProof<ROWS> {
    pub(crate) const EMPTY: Self = Self {
        centres: Complexes::ZERO,
        is_sharp: false,
        tails: Complexes::ZERO,
        radii: Column::ZERO,
        clearances: Column::ZERO,
        ranks: Column::ZERO,
        degree: 0,
        proven: 0,
        real: 0,
    };

    /// Tries to prove one root of `f` near each of the `points`.
    ///
    /// Let s ≥ |f(z)/f′(z)|, and let 2g be at most the distance from z to the other points. If the
    /// pull p = ns/g is at most 1/4 at all n points, each has its own root within s/(1 − p), which
    /// is at most s(1 + 2p), and no other within g.
    #[inline(always)]
    pub(crate) fn prove<S: Simd>(&mut self, simd: S, f: &Packed<ROWS>, points: &Complexes<ROWS>) {
        let (degree, mut holds) = (f.degree(), mask64x8::splat(simd, true));
        for vector in 0..vectors::<ROWS>(degree) {
            let (z, items) = (points.vector(simd, vector), items_in::<S, ROWS>(simd, vector));
            let square = z[0].mul_add(z[0], z[1] * z[1]);
            let modulus = lanes_up(square.sqrt());
            let [value, slope] = value_and_slope(simd, f, z, modulus);
            // A radius of zero would not survive printing, so none goes below the last bit. That
            // also covers an underflow of the quotient.
            let step = lanes_up(modulus.mul_add(pow2(-55), value / slope));
            let clearance = gap(simd, points, degree, z, items) * 0.5;
            let pull = lanes_up(step * degree as f64 / clearance);
            let is_isolated =
                square.simd_ge(LEAST_SQUARE) & slope.simd_gt(0.0) & pull.simd_le(0.25);
            holds &= is_isolated | items.simd_ge(degree as f64);
            self.centres.set_vector(vector, z);
            self.radii.set_vector(vector, lanes_up(step * pull.mul_add(2.0, 1.0)));
            self.clearances.set_vector(vector, clearance);
        }
        self.conclude::<S, false>(simd, f, holds);
    }

    /// [`Self::prove`] with a Newton step from each point, in double-doubles. The smaller pull of
    /// [`newton_disc`] proves the clearances g in the same way.
    #[inline(always)]
    pub(crate) fn prove_sharply<S: Simd>(
        &mut self,
        simd: S,
        f: &Packed<ROWS>,
        points: &Complexes<ROWS>,
    ) {
        let (degree, mut holds) = (f.degree(), mask64x8::splat(simd, true));
        for vector in 0..vectors::<ROWS>(degree) {
            let (z, items) = (points.vector(simd, vector), items_in::<S, ROWS>(simd, vector));
            let half_gap = gap(simd, points, degree, z, items) / 2.0;
            let (disc, is_isolated) = newton_disc(simd, f, z, half_gap);
            holds &= is_isolated | items.simd_ge(degree as f64);
            self.centres.set_vector(vector, disc.centre);
            self.tails.set_vector(vector, disc.tail);
            self.radii.set_vector(vector, disc.radius);
            self.clearances.set_vector(vector, half_gap * KEPT_CLEARANCE);
        }
        self.conclude::<S, true>(simd, f, holds);
    }

    /// Orders the discs, and records the rows in which each of them `holds`.
    #[inline(always)]
    fn conclude<S: Simd, const SHARP: bool>(
        &mut self,
        simd: S,
        f: &Packed<ROWS>,
        mut holds: mask64x8<S>,
    ) {
        let (degree, is_real) = (f.degree(), f.are_real(simd));
        for vector in 0..vectors::<ROWS>(degree) {
            let is_paired = self.arrange::<S, SHARP>(simd, vector, degree);
            holds &=
                is_paired | !is_real | items_in::<S, ROWS>(simd, vector).simd_ge(degree as f64);
        }
        (self.degree, self.is_sharp) = (degree, SHARP);
        self.proven = if ROWS == LANES { holds.to_bitmask() } else { holds.all_true().into() };
        self.real = is_real.to_bitmask();
    }

    /// Ranks the discs of a `vector` among the `count` of their row: by real part, and by imaginary part
    /// where the radii cannot tell those apart.
    ///
    /// Returns which centres have their mirror image among the centres. Such a centre is either at
    /// least its clearance away from the axis, or on the axis. In that case, for a real row, the
    /// only root in its disc is its own conjugate.
    #[inline(always)]
    fn arrange<S: Simd, const SHARP: bool>(
        &mut self,
        simd: S,
        vector: usize,
        count: usize,
    ) -> mask64x8<S> {
        let ([re, im], radius) =
            (self.centres.vector(simd, vector), self.radii.vector(simd, vector));
        let (mut rank, mut has_mirror) =
            (f64x8::splat(simd, COUNT_OFFSET), mask64x8::splat(simd, false));
        for item in 0..count {
            let other = self.centres.item(simd, item);
            let (mut lead, reach) = (re - other[0], radius + self.radii.item(simd, item));
            if SHARP {
                lead += self.tails.re.vector(simd, vector) - self.tails.re.item(simd, item);
            }
            let is_after = lead.simd_gt(reach) | (lead.simd_ge(-reach) & im.simd_gt(other[1]));
            rank += is_after.select(f64x8::splat(simd, 1.0), f64x8::splat(simd, 0.0));
            has_mirror |= re.simd_eq(other[0]) & (-im).simd_eq(other[1]);
        }
        self.ranks.set_vector(vector, rank);
        has_mirror
    }

    /// Passes the roots of a row that lie in `region` to `take`, in order. Only a result of `Some`
    /// guarantees that none is missing and that each meets `tolerance`.
    #[inline(always)]
    pub(crate) fn each_root(
        &self,
        row: usize,
        region: Option<&FloatRegion>,
        tolerance: f64,
        mut take: impl FnMut(&FloatRoot) -> Option<()>,
    ) -> Option<()> {
        for root in self.roots(row)? {
            match region.map_or(Side::Inside, |region| region.side(&root)) {
                Side::Outside => {}
                Side::Inside | Side::Boundary if root.is_narrow(tolerance) => take(&root)?,
                _ => return None,
            }
        }
        Some(())
    }

    /// The complete answer of a row, if [`Self::each_root`] gives it.
    pub(crate) fn answer(
        &self,
        row: usize,
        region: Option<&FloatRegion>,
        tolerance: Magnitude,
    ) -> Option<Answer> {
        let mut roots = Vec::with_capacity(self.degree);
        self.each_root(row, region, tolerance.to_f64_down(), |root| {
            root.to_root().filter(|root| root.is_narrow(tolerance)).map(|root| roots.push(root))
        })?;
        Some(Answer::whole(roots))
    }

    /// How many roots of a row are proven to be on each side of `region`.
    pub(crate) fn tally(&self, row: usize, region: &FloatRegion) -> Tally {
        let mut tally = Tally::default();
        for root in self.roots(row).into_iter().flatten() {
            tally.add(region.side(&root), 1);
        }
        tally
    }

    /// All roots of a row in the order of the output, if they are proven and no two share a rank.
    #[inline(always)]
    fn roots(&self, row: usize) -> Option<impl Iterator<Item = FloatRoot>> {
        let (mut items, mut taken) = ([0u8; MAX_PACKED_DEGREE], 0u64);
        for (item, ranks) in (0..).zip(&self.ranks.0[..self.degree]) {
            let rank = ranks[row].to_bits() as usize % MAX_PACKED_DEGREE;
            (items[rank], taken) = (item, taken | 1 << rank);
        }
        let root = move |rank: usize| {
            let item = usize::from(items[rank]);
            let centre = self.centres.get(item, row);
            let (radius, clearance) = (self.radii.0[item][row], self.clearances.0[item][row]);
            let is_real = (self.real >> row & 1 == 1) & (centre.im == 0.0);
            let tail = if self.is_sharp { self.tails.get(item, row) } else { Complex64::ZERO };
            FloatRoot { ball: SplitBall { centre, tail, radius }, clearance, is_real }
        };
        let is_proven = self.proven >> row & 1 == 1 && taken + 1 == 1 << self.degree;
        is_proven.then(|| (0..self.degree).map(root))
    }
}

/// An upper bound on |f(z)|, and a lower bound on |f′(z)| apart from one rounding, given a
/// `modulus` ρ ≥ |z|.
///
/// A step of Horner's rule, v′ = vz + c, rounds the product by at most √2(2u + u²)|v|ρ < 3u|v|ρ,
/// fused or not, and the sum by u|v′|. It also takes on the radius r of c, and the later steps
/// multiply all that by ρ each. So each partial sum v_k costs at most 4u|v_k|ρᵏ, and the value errs
/// by at most 4u·M₀, where M_k = ρM_(k+1) + |v_k| + (r_k + UNDERFLOW)/4u. The slope is the same
/// rule with v_(k+1) for c and 4u·M_(k+1) for r. A step rounds either bound at most five times.
#[inline(always)]
fn value_and_slope<S: Simd, const ROWS: usize>(
    simd: S,
    f: &Packed<ROWS>,
    z: [f64x8<S>; 2],
    modulus: f64x8<S>,
) -> [f64x8<S>; 2] {
    let zero = f64x8::splat(simd, 0.0);
    let (mut value, mut slope, mut value_error, mut slope_error) =
        ([zero; 2], [zero; 2], zero, zero);
    for power in (0..f.degree() + 1).rev() {
        slope = horner_step(slope, z, value);
        slope_error = slope_error.mul_add(modulus, size(slope) + value_error);
        value = horner_step(value, z, f.centres().item(simd, power));
        let given = f.radii().item(simd, power).mul_add(1.0 / ERROR_UNIT, UNDERFLOW / ERROR_UNIT);
        value_error = value_error.mul_add(modulus, size(value) + given);
    }
    let unit = ERROR_UNIT * rounding_factor(5 * (f.degree() + 1));
    [
        value_error.mul_add(unit, size(value)),
        slope[0].abs().max(slope[1].abs()) - slope_error * unit,
    ]
}

/// A lower bound on the distance from `z`, which are the points at `items`, to every other point.
/// The larger of the two coordinate differences is no more than the distance, and is rounded once.
#[inline(always)]
fn gap<S: Simd, const ROWS: usize>(
    simd: S,
    points: &Complexes<ROWS>,
    count: usize,
    z: [f64x8<S>; 2],
    items: f64x8<S>,
) -> f64x8<S> {
    let (mut gap, mut others) = (f64x8::splat(simd, f64::MAX), f64x8::splat(simd, 0.0));
    for item in 0..count {
        let other = points.item(simd, item);
        let distance = (other[0] - z[0]).abs().max((other[1] - z[1]).abs());
        gap = items.simd_eq(others).select(gap, gap.min(distance));
        others += 1.0;
    }
    gap * (1.0 - 4.0 * UNIT_ROUNDOFF)
}

/// [`round_up`] in each lane.
#[inline(always)]
fn lanes_up<S: Simd>(computed: f64x8<S>) -> f64x8<S> {
    computed * round_up(1.0)
}

impl FloatRoot {
    pub(crate) fn centre(&self) -> Complex64 {
        self.ball.centre
    }

    /// A radius around [`Self::centre`] that holds the ball. The modulus of the tail is at most its
    /// larger part plus half the smaller.
    #[inline(always)]
    pub(crate) fn radius(&self) -> f64 {
        let SplitBall { tail, radius, .. } = self.ball;
        if tail == Complex64::ZERO {
            return radius;
        }
        let [re, im] = [tail.re.abs(), tail.im.abs()];
        round_up(radius + re.max(im) + 0.5 * re.min(im))
    }

    /// As [`Disc::is_narrow`].
    #[inline(always)]
    fn is_narrow(&self, tolerance: f64) -> bool {
        let SplitBall { centre, radius, .. } = self.ball;
        round_up(1.5 * radius) <= tolerance * centre.re.abs().max(centre.im.abs())
    }

    #[inline]
    fn to_root(self) -> Option<Root> {
        let (mut centre, radius) =
            (Point::from_complex(self.ball.centre)?, Magnitude::from_f64(self.ball.radius));
        if self.ball.tail != Complex64::ZERO {
            let tail = Point::from_complex(self.ball.tail)?;
            centre = Point { re: centre.re.add_exact(&tail.re), im: centre.im.add_exact(&tail.im) };
        }
        let (disc, clearance) = (Disc { centre, radius }, Magnitude::from_f64(self.clearance));
        if self.is_real { Root::real(disc, clearance) } else { Root::new(disc, clearance, 1) }
    }
}

/// A region with the anchor and the unit of each edge as balls of floats.
pub(crate) struct FloatRegion<'a> {
    region: &'a Region,
    edges: Vec<[(Complex64, f64); 2]>,
    rule: Option<SignRule>,
}

impl<'a> FloatRegion<'a> {
    pub(crate) fn new(region: &'a Region) -> Self {
        let floats = |edge: &Edge| [edge.anchor.to_float_ball(), edge.unit.to_float_ball()];
        Self { region, edges: region.edges().iter().map(floats).collect(), rule: None }
    }

    /// Adds the rule of signs for rows of this `degree`, if the region is a bounded interval.
    pub(crate) fn with_sign_rule(self, degree: usize) -> Self {
        Self { rule: SignRule::new(&self, degree), ..self }
    }

    pub(crate) fn sign_rule(&self) -> Option<&SignRule> {
        self.rule.as_ref()
    }

    /// If the region lies on the real line, an interval that holds it. Its ends may be infinite.
    fn real_ends(&self) -> Option<[f64; 2]> {
        let mut ends = [f64::NEG_INFINITY, f64::INFINITY];
        let edges = self.region.edges().iter().zip(&self.edges);
        for (edge, &[(anchor, radius), _]) in edges.filter(|(edge, _)| edge.is_line(true)) {
            let reach =
                if radius == 0.0 { 0.0 } else { round_up(radius + anchor.re.abs() * pow2(-52)) };
            match edge.inside {
                Ordering::Greater => ends[0] = ends[0].max(anchor.re - reach),
                _ => ends[1] = ends[1].min(anchor.re + reach),
            }
        }
        self.region.is_real().then_some(ends)
    }

    /// The side of `root`, as far as its disc shows it.
    #[inline]
    fn side(&self, root: &FloatRoot) -> Side {
        self.region.side_from(&mut |index, edge| {
            let [(anchor, anchor_radius), (unit, unit_radius)] = self.edges[index];
            let (offset, reach) = (root.centre() - anchor, root.radius() + anchor_radius);
            match edge.curve {
                Curve::Line if root.is_real && edge.is_real_axis() => Some(Ordering::Equal),
                Curve::Line => {
                    let level = if edge.unit.is_real() { offset.im } else { offset.re };
                    (level.abs() > round_up(reach)).then(|| level.total_cmp(&0.0))
                }
                Curve::Circle => {
                    // Within five roundings of the distance to the anchor, unless it is out of range.
                    let (square, reach) = (offset.norm_sqr(), reach + unit_radius);
                    let distance = square.sqrt();
                    if round_up((square + LEAST_SQUARE).sqrt() + reach) < unit.re {
                        Some(Ordering::Less)
                    } else {
                        let is_in_range = (LEAST_SQUARE..=f64::MAX).contains(&square);
                        (is_in_range && distance > round_up(unit.re + reach))
                            .then_some(Ordering::Greater)
                    }
                }
            }
        })
    }
}

impl Root {
    /// The centre rounded to doubles, and a radius around that which holds the whole disc. Above the
    /// range of doubles the radius is infinite. A root that is proven not to be real stays off the axis.
    pub fn to_doubles(&self) -> (Complex64, f64) {
        let (exact, mut centre) = (self.centre(), self.to_complex());
        if centre.im == 0.0 && self.is_real() == Some(false) {
            centre.im = if exact.im.is_negative() { 0f64.next_down() } else { 0f64.next_up() };
        }
        (centre, self.disc().radius_around(centre))
    }
}

impl Disc {
    /// The centre rounded to doubles, and a radius around that which holds the whole disc. Above the
    /// range of doubles the radius is infinite.
    pub fn to_doubles(&self) -> (Complex64, f64) {
        let centre = self.centre.to_complex();
        (centre, self.radius_around(centre))
    }

    fn radius_around(&self, centre: Complex64) -> f64 {
        let exact = &self.centre;
        let radius = match Point::from_complex(centre) {
            Some(rounded) if rounded == *exact => self.radius,
            Some(rounded) => self.radius.add_up(rounded.distance_upper(exact)),
            None => Magnitude::INFINITY,
        };
        radius.to_f64_up()
    }
}
