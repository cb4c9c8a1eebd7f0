//! Zero exclusion: all polynomials of a family have the same number of roots in a region.
//!
//! The family is convex, and roots move continuously with the coefficients. So if no member
//! vanishes anywhere on the boundary, no root crosses it. A line is followed through infinity,
//! where the condition means that no member loses its degree. In an interval of the real axis,
//! roots can also enter and leave as conjugate pairs, so there no member may have a multiple root
//! either.
//!
//! A curve is z = N/D with N and D linear in a real s. Over a piece of it, the values
//! Σ cₖ Nᵏ Dⁿ⁻ᵏ of all members are enclosed in Taylor models. A piece is halved until a line
//! separates those from zero.

mod model;
mod value_set;

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::Tally;
use crate::ball::{BallField, ComplexBall, DdBall, Disc, Dyadic, DyadicBall, F64Ball, Magnitude};
use crate::number::{Exactness, Number};
use crate::poly::{BallTerms, Family, Polynomial};
use crate::region::{Curve, Edge, Region, Side};
use crate::runtime::parallel;
use model::Model;
use value_set::{Exclusion, ValueSet};

/// The search gives up after about this many products of hardware balls.
const MOST_WORK: f64 = 2e9;

/// Roughly the minimum work for each pair of a coefficient and a root. It rejects too high a degree
/// early.
const WORK_PER_SQUARE: f64 = 400.0;

/// A piece that is this many bits narrower than the finest tolerance is taken to hold a root.
const NARROW_BITS: i64 = 44;

/// A piece next to s = 0 never becomes narrow relative to its position, so halving ends at this depth.
const DEEPEST: i64 = 1 << 12;

impl Tally {
    /// The count for every polynomial within the tolerances of `f`, given a function to `count` the
    /// roots of an exact one. Factors are counted separately, so that the range of a product of
    /// tolerances is not overestimated.
    pub(crate) fn by_exclusion(
        f: &Polynomial,
        region: &Region,
        count: &dyn Fn(&Polynomial) -> Self,
    ) -> Option<Self> {
        let mut tally = Self::default();
        for (factor, power) in f.written_factors()? {
            let (zeros, rest) = factor.without_zero_roots();
            if zeros > 0 {
                tally =
                    tally.times(count(&Polynomial::from_ascending([0, 1]).ok()?), power * zeros);
            }
            let member = match rest.exactness() {
                _ if rest.degree() == 0 => continue,
                Exactness::Uncertain => representative(&rest, region)?,
                Exactness::Exact | Exactness::Refinable => rest,
            };
            tally = tally.times(count(&member), power);
        }
        (tally.total() == f.degree()).then_some(tally)
    }
}

/// An exact polynomial with as many roots in `region` as each polynomial that `f` stands for, none
/// of which has a root on its boundary. `None` if that is not proven.
fn representative(f: &Polynomial, region: &Region) -> Option<Polynomial> {
    let is_on_axis = region.edges().iter().any(|edge| edge.inside == Ordering::Equal);
    if (f.degree() as f64).powi(2) * WORK_PER_SQUARE > MOST_WORK || (is_on_axis && !f.is_real()) {
        return None;
    }
    let (family, bits) = f.family()?;
    let member = family.member().filter(|member| member.degree() == f.degree())?;
    let charts = charts(region, is_on_axis)?;
    let rungs: [&dyn Judge; 3] = [
        &Rounded::<F64Ball>::new(&family, f.degree(), (53, 4, 1.0)),
        &Rounded::<DdBall>::new(&family, f.degree(), (106, 8, 3.0)),
        &Rounded::<DyadicBall>::new(&family, f.degree(), (bits, 12, 20.0 + f64::from(bits) / 32.0)),
    ];
    let narrowest = NARROW_BITS + i64::from(f.tolerance_bits());

    let mut open: Vec<Piece> = charts.iter().flat_map(Chart::first_pieces).collect();
    let mut work = 0.0;
    while !open.is_empty() {
        work += open.iter().map(|piece| rungs[piece.rung].cost()).sum::<f64>();
        (work <= MOST_WORK).then_some(())?;
        let verdicts = parallel::map(&open, |piece| rungs[piece.rung].judge(piece, region));
        for (piece, verdict) in std::mem::take(&mut open).into_iter().zip(verdicts) {
            match verdict {
                Exclusion::Everywhere => {}
                Exclusion::AtMiddle => open.extend(piece.halves(narrowest)?),
                Exclusion::Nowhere if piece.rung + 1 == rungs.len() => return None,
                Exclusion::Nowhere => open.push(Piece { rung: piece.rung + 1, ..piece }),
            }
        }
    }
    Some(member)
}

/// The points z = (a + b s)/(c + d s) for −1 ≤ s ≤ 1.
struct Chart {
    /// [a, b] and [c, d].
    map: [[Number; 2]; 2],
    /// Whether only multiple roots are to be excluded. Everything is real in that case.
    allows_simple_roots: bool,
}

impl Chart {
    fn point(top: Number, bottom: Number) -> Self {
        Self { map: [[top, Number::ZERO], [bottom, Number::ZERO]], allows_simple_roots: false }
    }

    /// The whole of `edge`: in its coordinate, s and 1/s for a line, and the values of
    /// (1 + is)/(1 − is) at those for a circle.
    fn both(edge: &Edge, allows_simple_roots: bool) -> Option<[Self; 2]> {
        let (anchor, unit) = (&edge.anchor, &edge.unit);
        let map = match edge.curve {
            Curve::Line => [[anchor.clone(), unit.clone()], [Number::ONE, Number::ZERO]],
            Curve::Circle => {
                let sum = |a: &Number, b: &Number| Number::sum([a, b].into_iter()).ok();
                let turned = Number::from_parts(Number::ZERO, sum(unit, &anchor.neg())?).ok()?;
                [[sum(anchor, unit)?, turned], [Number::ONE, Number::I.neg()]]
            }
        };
        let beyond = map.clone().map(|[constant, slope]| [slope, constant]);
        Some([map, beyond].map(|map| Self { map, allows_simple_roots }))
    }

    /// The point s = 0 is also a piece of its own. It is often 0 or infinity, where many families fail.
    fn first_pieces(&self) -> Vec<Piece<'_>> {
        let piece = |depth| Piece { chart: self, middle: Dyadic::ZERO, depth, rung: 0 };
        let is_point = self.map.iter().all(|[_, slope]| slope.is_zero());
        if is_point { vec![piece(None)] } else { vec![piece(None), piece(Some(0))] }
    }
}

/// Charts that cover the boundary; on the axis, the interval and its ends.
fn charts(region: &Region, is_on_axis: bool) -> Option<Vec<Chart>> {
    let mut charts = Vec::new();
    for edge in region.edges() {
        match edge.curve {
            _ if !is_on_axis => charts.extend(Chart::both(edge, false)?),
            _ if edge.is_real_axis() && edge.inside == Ordering::Equal => {
                charts.extend(Chart::both(edge, true)?);
                charts.push(Chart::point(Number::ONE, Number::ZERO));
            }
            Curve::Line if !edge.unit.is_real() => {
                charts.push(Chart::point(edge.anchor.clone(), Number::ONE))
            }
            _ => return None,
        }
    }
    Some(charts)
}

/// The s of a chart within 2^-`depth` of `middle`; without a depth, that one s.
struct Piece<'a> {
    chart: &'a Chart,
    middle: Dyadic,
    depth: Option<i64>,
    rung: usize,
}

impl Piece<'_> {
    fn halves(&self, narrowest: i64) -> Option<[Self; 2]> {
        let depth = self.depth? + 1;
        let is_narrow = self.middle.abs_lower() > Magnitude::pow2(narrowest - depth);
        let half = |sign| {
            let middle = self.middle.add_exact(&Dyadic::from_i64(sign, -depth));
            Self { middle, depth: Some(depth), ..*self }
        };
        (!is_narrow && depth <= DEEPEST).then(|| [-1, 1].map(half))
    }
}

/// A family at one precision.
trait Judge: Sync {
    fn judge(&self, piece: &Piece, region: &Region) -> Exclusion;
    /// The work for one piece.
    fn cost(&self) -> f64;
}

type RoundedTerms<B> = Vec<(usize, ComplexBall<B>)>;

struct Rounded<B> {
    centre: RoundedTerms<B>,
    generators: Vec<(RoundedTerms<B>, bool)>,
    spreads: BTreeMap<usize, Magnitude>,
    degree: usize,
    bits: u32,
    /// How many terms a model has.
    length: usize,
    /// How many times as long a product takes as in hardware balls.
    slowness: f64,
}

impl<B: BallField> Rounded<B> {
    fn new(family: &Family, degree: usize, (bits, length, slowness): (u32, usize, f64)) -> Self {
        let round = |terms: &BallTerms| terms.iter().map(|(k, c)| (*k, c.convert(bits))).collect();
        let generators =
            family.generators.values().map(|g| (round(&g.terms), g.is_interval)).collect();
        let (centre, spreads) = (round(&family.centre), family.spreads());
        Self { centre, generators, spreads, degree, bits, length, slowness }
    }

    /// Nᵏ Dⁿ⁻ᵏ for k = 0, …, n.
    fn monomials(&self, lines: &[Model<B>; 2], degree: usize) -> Vec<Model<B>> {
        let [tops, bottoms] = lines.each_ref().map(|line| {
            let next = |power: &Model<B>| Some(power.mul(line, self.length, self.bits));
            let powers = std::iter::successors(Some(Model::new([ComplexBall::one()])), next);
            powers.take(degree + 1).collect::<Vec<_>>()
        });
        let pairs = tops.iter().zip(bottoms.iter().rev());
        pairs.map(|(top, bottom)| top.mul(bottom, self.length, self.bits)).collect()
    }

    /// Adds iλ times their derivatives in s to the real `monomials`. For any λ > 0, a real member
    /// has a multiple root exactly where its sum over these vanishes. The λ used gives the real and
    /// imaginary parts similar sizes.
    fn add_slopes(
        &self,
        monomials: &mut [Model<B>],
        lines: &[Model<B>; 2],
        slopes: [ComplexBall<B>; 2],
    ) {
        let (n, bits) = (self.degree, self.bits);
        let mut derivatives = vec![Model::new([]); n + 1];
        for (k, lower) in self.monomials(lines, n - 1).iter().enumerate() {
            for (place, count, slope) in [(k + 1, k + 1, &slopes[0]), (k, n - k, &slopes[1])] {
                let factor = slope.mul(&ComplexBall::from_f64(count as f64), bits);
                derivatives[place].add_multiple(&factor, lower, bits);
            }
        }
        let size = |models: &[Model<B>]| {
            let weights = self.centre.iter().map(|(k, c)| (k, c.abs_upper()));
            let weights = weights.chain(self.spreads.iter().map(|(k, spread)| (k, *spread)));
            Magnitude::sum_up(
                weights.map(|(k, weight)| weight.mul_up(models[*k].middle().abs_upper())),
            )
        };
        let balance = size(monomials).div_up(size(&derivatives));
        let exponent =
            if balance.is_finite() && !balance.is_zero() { balance.parts().1 } else { 0 };
        let factor = ComplexBall::one().mul_i().mul_pow2(exponent);
        for (monomial, derivative) in monomials.iter_mut().zip(&derivatives) {
            monomial.add_multiple(&factor, derivative, bits);
        }
    }
}

impl<B: BallField> Judge for Rounded<B> {
    fn judge(&self, piece: &Piece, region: &Region) -> Exclusion {
        let bits = self.bits;
        let map =
            piece.chart.map.each_ref().map(|line| line.each_ref().map(|c| c.enclose::<B>(bits)));
        let middle = ComplexBall::from_point(&piece.middle.clone().into(), bits);
        // N and D in t, where s = middle + t · 2^-depth.
        let lines = map.each_ref().map(|[constant, slope]| {
            let step =
                piece.depth.map_or_else(ComplexBall::zero, |depth| slope.clone().mul_pow2(-depth));
            [constant.add(&slope.mul(&middle, bits), bits), step]
        });
        // Where another edge has cut this one off, it is no part of the boundary.
        let is_cut_off = |with_steps: bool| {
            let [top, bottom] = lines.each_ref().map(|[middle, step]| {
                middle.clone().widen(if with_steps { step.abs_upper() } else { Magnitude::ZERO })
            });
            let disc: Disc = top.div(&bottom, bits).to_disc();
            region.edges().len() > 1
                && disc.radius.is_finite()
                && region.side(&disc) == Side::Outside
        };
        if is_cut_off(true) {
            return Exclusion::Everywhere;
        }

        let models = lines.clone().map(|[middle, step]| match step.is_zero() {
            true => Model::new([middle]),
            false => Model::new([middle, step]),
        });
        let mut monomials = self.monomials(&models, self.degree);
        if piece.chart.allows_simple_roots {
            self.add_slopes(&mut monomials, &models, map.map(|[_, slope]| slope));
        }
        let sum = |terms: &RoundedTerms<B>| {
            let mut sum = Model::new([]);
            terms.iter().for_each(|(k, c)| sum.add_multiple(c, &monomials[*k], bits));
            sum
        };
        let generators =
            self.generators.iter().map(|(terms, is_real)| (sum(terms), *is_real)).collect();
        let values = ValueSet { centre: sum(&self.centre), generators, length: self.length, bits };
        match values.exclusion() {
            Exclusion::Nowhere if is_cut_off(false) => Exclusion::AtMiddle,
            verdict => verdict,
        }
    }

    fn cost(&self) -> f64 {
        let terms: usize = self.generators.iter().map(|generator| generator.0.len()).sum();
        let products = (self.degree + self.generators.len() + 16) * self.length + terms;
        (products * self.length) as f64 * self.slowness
    }
}
