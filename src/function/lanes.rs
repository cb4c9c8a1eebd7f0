//! Models and Newton's steps on many discs at once, in SIMD lanes.

use super::series::Truncated;
use super::{Model, ORDER, Program, Sheet};
use crate::ball::disc_lanes::{DiscLanes, LANES, Lane};
use crate::ball::elementary::Arithmetic;
use crate::ball::float::{pow2, round_up, split_exponent};
use crate::ball::{Disc, Point};

/// Lanes have no exponent of their own, and serve only sizes within 2 to ± this.
const RANGE_BITS: i64 = 400;

/// The terms of a series in one part and in two. On a circle of radius 8, Cauchy's estimate of the others is
/// then below the rounding errors.
const TERMS: [usize; 2] = [ORDER, 38];

/// The centre of a disc, and the exponent of its radius.
type Place<'a> = (&'a Point, i64);

/// The functions of this file for one backend. Each takes up to [`LANES`] discs, is about the principal sheet,
/// and gives `None` where lanes will not do.
#[derive(Clone, Copy)]
pub(crate) struct InLanes {
    pub(crate) models: fn(&Program, &[Place]) -> Vec<Option<Model>>,
    pub(crate) newton_steps: fn(&Program, &[&Disc]) -> Vec<Option<Disc>>,
}

impl InLanes {
    /// For centres of so many floats.
    pub(crate) const fn of<const PARTS: usize>() -> Self {
        Self { models: models::<PARTS>, newton_steps: newton_steps::<PARTS> }
    }
}

/// A program with its constants in lanes.
struct Loaded<'a, const PARTS: usize>(&'a Program, Vec<Lane<PARTS>>);

impl<'a, const PARTS: usize> Loaded<'a, PARTS> {
    fn new(program: &'a Program) -> Self {
        let constants = program.constants.iter();
        Self(
            program,
            constants.map(|c| Lane::around(|| c.enclose(53), || c.enclose(106))).collect(),
        )
    }

    /// Exactly `order` coefficients of s, where the variable is `z + step·s`.
    fn series(
        &self,
        z: DiscLanes<PARTS>,
        step: DiscLanes<PARTS>,
        order: usize,
    ) -> Option<Vec<DiscLanes<PARTS>>> {
        let constant = |index: usize| DiscLanes::from_fn(|_| self.1[index]);
        let g = (self.0, self.0.result(), &Sheet::default());
        let mut series = Truncated { order, bits: 53 }.run(g, &constant, &[z, step]).ok()?;
        series.resize(order, DiscLanes::real(0.0));
        Some(series)
    }
}

/// The last of `lanes` fills those that are left.
fn packed<const PARTS: usize>(lanes: impl Iterator<Item = Lane<PARTS>>) -> DiscLanes<PARTS> {
    let lanes: Vec<_> = lanes.collect();
    DiscLanes::from_fn(|index| lanes[index.min(lanes.len() - 1)])
}

fn models<const PARTS: usize>(program: &Program, places: &[Place]) -> Vec<Option<Model>> {
    let (program, terms) = (Loaded::<PARTS>::new(program), TERMS[PARTS - 1]);
    let centres = packed(places.iter().map(|place| Lane::of_disc(&place.0.clone().into())));
    let step = |scale: i64| if scale.abs() < RANGE_BITS { pow2(scale) } else { f64::NAN };
    let steps = packed(places.iter().map(|place| Lane::new(step(place.1), 0.0, 0.0)));
    let run = |order: usize, widening: f64| {
        let discs = DiscLanes::from_fn(|index| {
            let centre = centres.lane(index);
            centre.with_radius(round_up(centre.radius + widening * steps.lane(index).centre.re))
        });
        program.series(discs, steps.clone(), order)
    };
    let (Some(series), Some(near), Some(far)) = (run(terms, 0.0), run(1, 4.0), run(1, 8.0)) else {
        return vec![None; places.len()];
    };
    let model = |index: usize| {
        let largest = |term: &DiscLanes<PARTS>| term.lane(index).size() + term.lane(index).radius;
        let rest_from = |wide, log_radius: i64| largest(wide) * pow2(1 - log_radius * terms as i64);
        let total: f64 = series[..ORDER].iter().map(largest).sum();
        let model = (pow2(-RANGE_BITS)..pow2(RANGE_BITS)).contains(&total).then(|| {
            // `min` passes over a NaN, which is no bound.
            let rest = rest_from(&near[0], 2).min(rest_from(&far[0], 3));
            Model::new(|k| series[k].lane(index), terms, rest, pow2(-split_exponent(total).1))
        });
        // Where a steep power underflows, its binomial coefficients blow that up to noise.
        model.filter(|model| !(model.is_noisy() && program.0.has_steep_power()))
    };
    (0..places.len().min(LANES)).map(model).collect()
}

/// For each disc D, a disc that holds c − g(c)/g′(D), where c is the centre of a disc around D. It also
/// proves that g is analytic there.
fn newton_steps<const PARTS: usize>(program: &Program, discs: &[&Disc]) -> Vec<Option<Disc>> {
    let (program, one) = (Loaded::<PARTS>::new(program), DiscLanes::real(1.0));
    let wide = packed(discs.iter().map(|disc| Lane::of_disc(disc)));
    let centres = wide.centres();
    let value = program.series(centres.clone(), one.clone(), 1);
    let landings = value.zip(program.series(wide, one, 2)).map(|(value, series)| {
        (centres.minus(&value[0].times(&series[1].inverse(0), 0), 0), series)
    });
    let landing = |index: usize| {
        let (landings, series) = landings.as_ref()?;
        landings.lane(index).to_disc().filter(|_| series[0].lane(index).radius.is_finite())
    };
    (0..discs.len().min(LANES)).map(landing).collect()
}
