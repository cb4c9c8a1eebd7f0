//! The roots of a classical polynomial at a linear argument t, from a run of its nodes in t.

use super::{POSITION_BITS, Run};
use crate::ball::{BallField, Disc, DyadicBall, Magnitude, Point};
use crate::certify::rule::{find_exactly, gap, place_of, real_part};
use crate::certify::{Census, Real, Root};
use crate::exact::{Fraction, Gaussian};
use crate::number::Number;
use crate::poly::{NamedPolynomial, Polynomial};
use crate::region::{Region, Side};
use crate::runtime::monitor::{checkpoint, reserve_list};

/// The way from t back to x.
pub(crate) struct Argument<'a> {
    named: &'a NamedPolynomial,
    shift: DyadicBall,
    per_scale: DyadicBall,
    /// Every root in t lies between these.
    pub range: [f64; 2],
    bits: u32,
}

impl<'a> Argument<'a> {
    pub fn new(named: &'a NamedPolynomial, bits: u32) -> Self {
        let bits = bits + POSITION_BITS;
        let ball = |x: &Number| real_part(&x.enclose(bits));
        let per_scale = DyadicBall::from_f64(1.0).div(&ball(&named.scale), bits);
        let range = named.family.root_range(named.degree);
        Self { named, shift: ball(&named.shift), per_scale, range, bits }
    }

    fn to_x(&self, t: &DyadicBall) -> DyadicBall {
        t.sub(&self.shift, self.bits).mul(&self.per_scale, self.bits)
    }

    /// `true` proves that no t between the `ends` belongs to an x in `region`.
    pub fn misses(&self, ends: [f64; 2], region: &Region) -> bool {
        let [low, high] = ends.map(DyadicBall::from_f64);
        let half = high.sub(&low, self.bits).abs_upper().mul_pow2(-1);
        let x = self.to_x(&low.add(&high, self.bits).mul_pow2(-1).widen(half));
        x.radius().is_finite() && region.side(&disc(&x)) == Side::Outside
    }

    /// The census of a `region` that is away from all roots.
    pub fn empty_census(&self, region: &Region) -> Option<Census> {
        self.misses(self.range, region).then(|| Census::new(Vec::new(), None, region))?
    }

    /// The census of `region`, if it lies between the ends of `run`.
    pub fn census(&self, f: &Polynomial, run: Run, region: &Region) -> Option<Census> {
        let is_clear = |side: usize| {
            run.ends[side].is_none_or(|end| self.misses([self.range[side], end], region))
        };
        (is_clear(0) && is_clear(1)).then_some(())?;
        Census::new(self.roots(f, run)?, Real::of_polynomial(f), region)
    }

    /// A root of `f` for each node of `run`. All roots are real, and the run has all those between
    /// its ends, so no other is nearer than the next node or end.
    pub fn roots(&self, f: &Polynomial, run: Run) -> Option<Vec<Root>> {
        let NamedPolynomial { family, degree, shift, lacks_zero, .. } = self.named;
        (std::ptr::eq(run.course.family, family) && run.course.degree == *degree).then_some(())?;
        let [low, high] = run.ends.map(|end| end.map(DyadicBall::from_f64));
        // A node that meets x = 0 is the root there only if that point cannot be beyond an end.
        let is_between = low.iter().all(|low| !gap(low, &self.shift).is_zero())
            && high.iter().all(|high| !gap(&self.shift, high).is_zero());
        let zero = match lacks_zero {
            true => match place_of(&run.nodes, &self.shift)? {
                Some(_) if !is_between => return None,
                place => place,
            },
            false => shift.exact().filter(|_| is_between).and_then(|point| {
                find_exactly(&run.nodes, &point, self.bits, &|| {
                    f.exact_value(&Gaussian::real(Fraction::ZERO))
                })
            }),
        };
        reserve_list::<Root>(3 * run.nodes.len());
        let stretch = self.per_scale.abs_lower();
        let mut roots = Vec::with_capacity(run.nodes.len());
        let mut before = low.as_ref();
        for (index, node) in run.nodes.iter().enumerate() {
            checkpoint(256);
            let t = node.position();
            let after = run.nodes.get(index + 1).map(|next| next.position()).or(high.as_ref());
            let gaps = [before.map(|before| gap(before, t)), after.map(|after| gap(t, after))];
            let room = gaps.into_iter().flatten().fold(Magnitude::INFINITY, Ord::min);
            before = Some(t);
            let x = if zero == Some(index) { Point::ZERO.into() } else { disc(&self.to_x(t)) };
            // The other roots are at least `room` from this one, which may be a radius off the centre.
            let clearance = room.mul_down(stretch).sub_down(x.radius.mul_pow2(1));
            if !(*lacks_zero && zero == Some(index)) {
                roots.push(Root::real(x, clearance)?);
            }
        }
        Some(roots)
    }
}

fn disc(x: &DyadicBall) -> Disc {
    Disc { centre: x.midpoint().into(), radius: x.radius() }
}
