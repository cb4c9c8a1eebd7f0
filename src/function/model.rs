//! A short polynomial that stands in for a function on a disc, with a bound on the difference.

use num_complex::Complex64;

use super::series::Truncated;
use super::{Node, Program, Sheet};
use crate::ball::disc_lanes::{DiscLanes, LANES, LEAST_RADIUS, Lane};
use crate::ball::elementary::Arithmetic;
use crate::ball::float::{pow2, round_up, rounding_factor, split_exponent};
use crate::ball::{BallField, ComplexBall, Disc, F64Ball, Magnitude, Point};
use crate::runtime::monitor::Scope;

/// The number of coefficients of a model.
pub(crate) const ORDER: usize = 24;

/// Lanes have no exponent of their own, and serve only sizes within 2 to ± this.
const LANE_RANGE_BITS: i64 = 400;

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
    /// Whether this is the `f64` backend, for which [`Model::in_lanes`] may stand in.
    pub(crate) has_lanes: bool,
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
/// those from the n-th on add up to at most 2M/Rⁿ.
#[derive(Clone)]
pub(crate) struct Model {
    pub(crate) coefficients: [Complex64; ORDER],
    /// At least the sum of the moduli of the coefficients.
    pub(crate) size: f64,
    /// At least the sum of their errors.
    pub(crate) noise: f64,
    pub(crate) tail: f64,
}

impl Model {
    /// From the coefficients and the tail, all still to be multiplied by the power of two `factor`.
    fn new(lane: impl Fn(usize) -> Lane, tail: f64, factor: f64) -> Self {
        let (mut coefficients, mut size, mut noise) = ([Complex64::ZERO; ORDER], 0.0, 0.0);
        for (k, coefficient) in coefficients.iter_mut().enumerate() {
            let lane = lane(k);
            *coefficient = lane.centre * factor;
            (size, noise) = (size + lane.size() * factor, noise + lane.radius * factor);
        }
        let bounded = |x: f64| if x.is_nan() { f64::INFINITY } else { x + LEAST_RADIUS };
        let [size, noise] = [size, noise].map(|sum| bounded(sum) * rounding_factor(ORDER + 4));
        Self { coefficients, size, noise, tail: round_up(bounded(tail * factor)) }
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
        let lanes: Vec<Lane> = (series.iter())
            .map(|term| Lane::around(&ComplexBall::from_disc(term, 53).mul_pow2(shift)))
            .collect();
        let tail_from = |log_radius: i64| {
            let wide = Disc { centre: centre.clone(), radius: Magnitude::pow2(scale + log_radius) };
            let bound = rung.value(g, &wide).map_or(Magnitude::INFINITY, |value| value.abs_upper());
            bound.mul_pow2(shift + 1 - log_radius * ORDER as i64).to_f64_up()
        };
        let mut tail = tail_from(2);
        for log_radius in [3, 8, 32, 256, 4096] {
            match (pow2(-56)..f64::INFINITY).contains(&tail).then(|| tail_from(log_radius)) {
                Some(smaller) if smaller < tail => tail = smaller,
                _ => break,
            }
        }
        Ok(Self::new(|k| lanes[k], tail, 1.0))
    }

    /// The models on up to [`LANES`] discs, each a centre and a scale. `None` where lanes will not do.
    pub(crate) fn in_lanes(program: &Program, discs: &[(&Point, i64)]) -> Vec<Option<Self>> {
        let place = |&(centre, scale): &(&Point, i64)| {
            let centre = Lane::around(&ComplexBall::from_point(centre, 53));
            (centre, if scale.abs() < LANE_RANGE_BITS { pow2(scale) } else { f64::NAN })
        };
        let places: Vec<(Lane, f64)> = discs.iter().map(place).collect();
        let place = |index: usize| places[index.min(places.len() - 1)];
        let constants: Vec<Lane> =
            program.constants.iter().map(|c| Lane::around(&c.enclose::<F64Ball>(53))).collect();
        let run = |order: usize, widening: f64| {
            let variable = [
                DiscLanes::from_fn(|index| {
                    let (centre, step) = place(index);
                    Lane { radius: round_up(centre.radius + widening * step), ..centre }
                }),
                DiscLanes::from_fn(|index| Lane::new(place(index).1, 0.0, 0.0)),
            ];
            let constant = |index: usize| DiscLanes::from_fn(|_| constants[index]);
            let g = (program, program.result(), &Sheet::default());
            Truncated { order, bits: 53 }.run(g, &constant, &variable).ok()
        };
        let (Some(mut series), Some(near), Some(far)) = (run(ORDER, 0.0), run(1, 4.0), run(1, 8.0))
        else {
            return vec![None; discs.len()];
        };
        series.resize(ORDER, DiscLanes::real(0.0));
        let model = |index: usize| {
            let tail_from = |wide: &[DiscLanes], log_radius: i64| {
                let bound = wide[0].lane(index);
                (bound.size() + bound.radius) * pow2(1 - log_radius * ORDER as i64)
            };
            let total: f64 = (series.iter().map(|term| term.lane(index)))
                .map(|lane| lane.size() + lane.radius)
                .sum();
            (pow2(-LANE_RANGE_BITS)..pow2(LANE_RANGE_BITS)).contains(&total).then(|| {
                // `min` passes over a NaN, which is no bound.
                let tail = tail_from(&near, 2).min(tail_from(&far, 3));
                Self::new(|k| series[k].lane(index), tail, pow2(-split_exponent(total).1))
            })
        };
        (0..discs.len().min(LANES)).map(model).collect()
    }
}
