//! A short polynomial that stands in for a function on a disc, with a bound on the difference.

use num_complex::Complex64;

use super::series::Truncated;
use super::{InLanes, Node, Program, Sheet};
use crate::ball::disc_lanes::{LEAST_RADIUS, Lane};
use crate::ball::float::{pow2, round_up, rounding_factor};
use crate::ball::{BallField, ComplexBall, Disc, Magnitude, Point};
use crate::runtime::monitor::Scope;

/// The number of coefficients of a model.
pub(crate) const ORDER: usize = 24;

/// A model is of use once its tail and its noise are below these shares of its size.
const MAX_TAIL: f64 = pow2(-26);
const MAX_NOISE: f64 = pow2(-24);

/// The most coefficients that are computed to bound the tail of a model.
const MAX_TERMS: usize = 1 << 10;

/// [`series_on`] for one backend.
pub(crate) type SeriesOn =
    fn((&Program, Node, &Sheet), &Disc, i64, usize, u32) -> Result<Vec<Disc>, Node>;

/// The first `order` coefficients of s in g(w + 2^`scale`·s), for all w in `z`, where g is a node of a
/// program on a sheet. Success proves that g is analytic on `z`. Failure names the node that may not be,
/// or that is out of range.
pub(crate) fn series_on<B: BallField>(
    g: (&Program, Node, &Sheet),
    z: &Disc,
    scale: i64,
    order: usize,
    bits: u32,
) -> Result<Vec<Disc>, Node> {
    let variable = [ComplexBall::<B>::from_disc(z, bits), ComplexBall::one().mul_pow2(scale)];
    let constant = |index: usize| g.0.constants[index].enclose(bits);
    let series = Truncated { order, bits }.run(g, &constant, &variable)?;
    Ok(series.iter().map(ComplexBall::to_disc).collect())
}

/// One backend at one precision.
#[derive(Clone, Copy)]
pub(crate) struct Rung {
    pub(crate) bits: u32,
    pub(crate) series_on: SeriesOn,
    /// What may stand in for a backend in hardware floats.
    pub(crate) lanes: Option<InLanes>,
}

impl Rung {
    /// As [`series_on`], with exactly `order` coefficients.
    pub(crate) fn series(
        self,
        g: (&Program, Node, &Sheet),
        z: &Disc,
        scale: i64,
        order: usize,
    ) -> Result<Vec<Disc>, Node> {
        let mut series = match &g.0.own {
            None => (self.series_on)(g, z, scale, order, self.bits)?,
            Some(own) => {
                let given = Scope::NONE.enter(|| own.taylor(z, order, self.bits));
                let is_whole = |all: &Vec<Disc>| all.len() >= order && all[0].radius.is_finite();
                let scaled = |(term, k): (Disc, i64)| Disc {
                    centre: term.centre.mul_pow2(k * scale),
                    radius: term.radius.mul_pow2(k * scale),
                };
                given.filter(is_whole).ok_or(g.1)?.into_iter().zip(0..).map(scaled).collect()
            }
        };
        series.resize(order, Point::ZERO.into());
        Ok(series)
    }

    /// The values of g on `z`, if it is analytic there.
    pub(crate) fn value(self, g: (&Program, Node, &Sheet), z: &Disc) -> Result<Disc, Node> {
        Ok(self.series(g, z, 0, 1)?.swap_remove(0))
    }
}

/// For F(s) = g(centre + 2^scale·s), times a power of two that brings the largest coefficient near 1: if
/// `tail` is finite, F is analytic on the closed unit disc, and within `noise + tail` of the polynomial.
///
/// The tail is Cauchy's estimate. If |F| ≤ M on |s| ≤ R with R ≥ 2, coefficient k is at most M/Rᵏ, and
/// those from the n-th on add up to at most 2M/Rⁿ. A bound M in balls does not see the terms of g cancel, so n
/// may be far above [`ORDER`]. The coefficients between the two are then computed, and join the tail.
#[derive(Clone)]
pub(crate) struct Model {
    pub(crate) coefficients: [Complex64; ORDER],
    /// At least the sum of the moduli of the coefficients.
    pub(crate) size: f64,
    /// At least the sum of their errors.
    pub(crate) noise: f64,
    pub(crate) tail: f64,
    /// That n.
    pub(crate) terms: usize,
}

impl Model {
    /// From the first `terms` ≥ [`ORDER`] coefficients and a bound on the rest, all still to be multiplied by
    /// the power of two `factor`.
    pub(super) fn new<const PARTS: usize>(
        term: impl Fn(usize) -> Lane<PARTS>,
        terms: usize,
        rest: f64,
        factor: f64,
    ) -> Self {
        let (mut coefficients, mut size, mut noise) = ([Complex64::ZERO; ORDER], 0.0, 0.0);
        for (k, coefficient) in coefficients.iter_mut().enumerate() {
            let lane = term(k);
            *coefficient = lane.centre * factor;
            (size, noise) = (size + lane.size() * factor, noise + lane.reach() * factor);
        }
        let later: f64 = (ORDER..terms).map(term).map(|lane| lane.size() + lane.radius).sum();
        let bounded = |x: f64| if x.is_nan() { f64::INFINITY } else { x + LEAST_RADIUS };
        let [size, noise, tail] = [size, noise, round_up(later + rest) * factor]
            .map(|sum| bounded(sum) * rounding_factor(terms + 6));
        Self { coefficients, size, noise, tail, terms }
    }

    /// Whether its coefficients are all noise.
    pub(crate) fn is_blank(&self) -> bool {
        self.size <= 4.0 * self.noise
    }

    /// Whether a higher precision should give it anew.
    pub(crate) fn is_noisy(&self) -> bool {
        self.noise > self.size * MAX_NOISE
    }

    /// About the rate at which the function grows or turns, if its terms are still rising at the last.
    pub(crate) fn rate(&self) -> f64 {
        let pair = |k: usize| self.coefficients[k].l1_norm() + self.coefficients[k + 1].l1_norm();
        (ORDER - 2) as f64 * (pair(ORDER - 2) / pair(ORDER - 4)).sqrt()
    }

    /// The tail below which neither a smaller cell nor more terms would gain anything.
    pub(crate) fn useful_tail(&self) -> f64 {
        self.noise.max(self.size * MAX_TAIL)
    }

    /// The model of the result of `program`, unless that fails at the centre.
    pub(crate) fn on_rung(
        (program, sheet): (&Program, &Sheet),
        centre: &Point,
        scale: i64,
        rung: Rung,
    ) -> Result<Self, Node> {
        let g = (program, program.result(), sheet);
        let series = rung.series(g, &centre.clone().into(), scale, ORDER)?;
        let largest = series.iter().map(Disc::abs_upper).fold(Magnitude::ZERO, Ord::max);
        let shift = -largest.parts().1;
        // Each circle is the logarithm of R, and M.
        let circle = |log_radius: i64| {
            let wide = Disc { centre: centre.clone(), radius: Magnitude::pow2(scale + log_radius) };
            let bound = rung.value(g, &wide).map_or(Magnitude::INFINITY, |value| value.abs_upper());
            (log_radius, bound.mul_pow2(shift))
        };
        let rest = |(log_radius, bound): (i64, Magnitude), terms: usize| {
            bound.mul_pow2(1 - log_radius * terms as i64)
        };
        let mut best = circle(2);
        for log_radius in [3, 5, 8, 32, 256, 4096] {
            let tail = rest(best, ORDER);
            match (tail.is_finite() && tail > Magnitude::pow2(-56)).then(|| circle(log_radius)) {
                Some(wider) if rest(wider, ORDER) < tail => best = wider,
                _ => break,
            }
        }
        let model = |series: Vec<Disc>| {
            let lane = |k: usize| {
                let Disc { centre, radius } = series[k].clone();
                let (centre, radius) = (centre.mul_pow2(shift), radius.mul_pow2(shift));
                Lane::<1>::of_disc(&Disc { centre, radius })
            };
            Self::new(lane, series.len(), rest(best, series.len()).to_f64_up(), 1.0)
        };
        let short = model(series);
        // Only cancellation makes the estimate far too large, and no more can have cancelled than the rung has.
        let excess = rest(best, ORDER).log2() - short.useful_tail().log2();
        let has_decayed = short.coefficients[ORDER - 4..]
            .iter()
            .all(|c| c.l1_norm() <= short.useful_tail() / 2.0);
        if !(0.0..f64::from(rung.bits)).contains(&excess) || !has_decayed || short.is_blank() {
            return Ok(short);
        }
        let terms = (ORDER + 2 + excess as usize / best.0 as usize).min(MAX_TERMS);
        Ok(model(rung.series(g, &centre.clone().into(), scale, terms)?))
    }
}
