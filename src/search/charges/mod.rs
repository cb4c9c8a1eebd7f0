//! Starting points that are distributed like the roots, computed from a few charges that each
//! represent many roots.
//!
//! log|f| is the potential of a unit charge at each root. A secular round in floats removes about
//! 50 bits of the misfit between that potential and the potential of its nodes. From starts on
//! circles, the misfit is about as many bits as the degree. So a few heavy charges are fitted to f
//! first: the unexplained part of the field f′/f moves them, and the unexplained part of the
//! potential adjusts their weights. Then each is split in two, and the fit is repeated. A step of a
//! charge of weight w removes w times as much misfit, and there are w times fewer charges, so all
//! levels together evaluate f about twice for each root. The remaining misfit is a few bits for
//! each unit of the last weight, whatever the degree.
//!
//! All of it is a proposal: a poor fit costs the secular iteration more rounds, and nothing else.

mod cloud;
mod weights;

use num_complex::Complex64;

use super::aberth::{batches, usual_precision};
use crate::ball::float::pow2;
use crate::ball::{Disc, Jet, Point, Wide};
use crate::poly::evaluator::{Evaluator, Outlook};
use cloud::{Charge, Cloud};

/// The charges of the first level fill the lanes of one vector.
const FIRST_CHARGES: usize = 8;

/// With fewer roots, a charge would not stand for several.
pub(crate) const MIN_ROOTS: usize = 8 * FIRST_CHARGES;

/// The last level has about this many charges, if each then has a weight in this range. A further level
/// saves one secular round, and rounds get cheaper beside it as the degree grows.
const LAST_CHARGES: f64 = 85.0;
const LAST_WEIGHTS: [f64; 2] = [12.0, 48.0];
const MAX_CHARGES: f64 = 2048.0;

/// The sweeps on the last level. A level of half as many charges takes √2 times more.
const SWEEPS: f64 = 5.0;

/// The first level may start far from the roots. So, up to a limit, a sweep is not counted if it
/// makes the cloud smaller or larger by this factor than it has been before.
const TRAVELLING: f64 = 1.1;
const MAX_SWEEPS: usize = 200;

/// The damping of a step, and that in the last sweeps of a level, when the charges are to settle.
const DAMPING: f64 = 0.3;
const SETTLING_DAMPING: f64 = 0.9;
const SETTLING_SWEEPS: usize = 2;

/// The number of accurate bits of f and f′ needed to move a charge.
const STEERING_BITS: f64 = 10.0;

/// The values near a charge that later levels and the secular iteration are expected to want.
const LATER_VALUES: f64 = 15.0;

/// A short point is cheaper to evaluate at.
const PLACE_BITS: i64 = 44;

/// A step changes the bits that f cancels by about this many for each unit of weight.
const DRIFT_BITS: f64 = 2.0;

/// What f shows at a charge, once the known roots are divided out.
#[derive(Clone, Copy)]
struct Reading {
    /// ln|f|, up to a constant.
    potential: f64,
    /// f′/f.
    field: Complex64,
}

/// One point for each root of `f` other than the `known` roots, from the same number of `starts`.
/// `None` if the roots are too far apart for floats, if no precision distinguishes f from zero, or
/// if `stop` returns `true`.
pub(crate) fn spread_like_roots(
    f: &dyn Evaluator,
    known: &[Wide],
    starts: &[Wide],
    stop: &dyn Fn() -> bool,
) -> Option<Vec<Wide>> {
    let shift = starts.get(starts.len() / 2)?.top()?;
    let as_float = |z: &Wide| Some(z.to_complex(-shift)).filter(|&z| is_moderate(z));
    let known: Vec<Complex64> = known.iter().filter_map(as_float).collect();
    let moduli: Vec<f64> =
        starts.iter().map(|z| Some(as_float(z)?.norm())).collect::<Option<_>>()?;

    let mut cloud = Cloud::on_circles(&moduli, FIRST_CHARGES, f.is_real());
    let last_weight = (cloud.total() / LAST_CHARGES).clamp(LAST_WEIGHTS[0], LAST_WEIGHTS[1]);
    let last_weight = last_weight.max(cloud.total() / MAX_CHARGES);
    let first_weight = cloud.total() / FIRST_CHARGES as f64;
    let levels = (first_weight / last_weight).log2().round().max(0.0) as i32;
    for level in 0..=levels {
        let weight = first_weight / 2f64.powi(level);
        cloud = cloud.split(weight);
        let sweeps = (SWEEPS * 2f64.powi(levels - level).sqrt()) as usize;
        let (mut left, mut extents) = (sweeps, [cloud.extent(); 2]);
        for _ in 0..MAX_SWEEPS {
            (!stop()).then_some(())?;
            let readings = read(f, &mut cloud.charges, &known, shift, (weight, left), stop)?;
            if left <= sweeps.div_ceil(2) {
                weights::refit(&mut cloud, &readings, weight);
            }
            let damping = if left <= SETTLING_SWEEPS { SETTLING_DAMPING } else { DAMPING };
            cloud.step(&readings, damping);
            let (extent, [least, most]) = (cloud.extent(), extents);
            if level > 0 || (least / TRAVELLING..most * TRAVELLING).contains(&extent) {
                left -= 1;
            } else {
                (left, extents) = (left.max(sweeps / 2), [least.min(extent), most.max(extent)]);
            }
            if left == 0 {
                break;
            }
        }
    }
    let points = cloud.into_points(starts.len());
    points.into_iter().map(|z| is_moderate(z).then(|| Wide::new(z, shift))).collect()
}

/// Products of four distances between such points neither overflow nor vanish.
fn is_moderate(z: Complex64) -> bool {
    (pow2(-60)..pow2(60)).contains(&z.l1_norm())
}

/// Evaluates at each of the `charges`, and notes how many bits f cancels there.
fn read(
    f: &dyn Evaluator,
    charges: &mut [Charge],
    known: &[Complex64],
    shift: i64,
    (weight, sweeps): (f64, usize),
    stop: &dyn Fn() -> bool,
) -> Option<Vec<Reading>> {
    let mut readings = vec![None; charges.len()];
    let wanted = |charge: &Charge| match charge.loss {
        0.0 => 0.0,
        loss => loss + STEERING_BITS + (DRIFT_BITS * weight).min(loss / 4.0),
    };
    let place = |charge: &mut Charge| {
        let z = Wide::new(charge.place, shift).to_point();
        let z = z.rounded_at(z.top() - PLACE_BITS).centre;
        charge.place = Wide::from_point(&z).to_complex(-shift);
        z
    };
    let places: Vec<Point> = charges.iter_mut().map(place).collect();
    let wanted: Vec<f64> = charges.iter().map(wanted).collect();
    let mut take = |index: usize, jet: &Jet<Disc>, bits: u32| {
        let sharpness = jet.value.abs_lower().log2() - jet.value.radius.log2();
        let is_sharp = sharpness >= STEERING_BITS;
        if is_sharp {
            charges[index].loss = (f64::from(bits) - sharpness).max(0.0);
            readings[index] = Some(reading(jet, charges[index].place, known, shift));
        }
        is_sharp
    };
    let outlook = Outlook { with_slope: true, repeats: sweeps as f64 + LATER_VALUES };
    let wants: Vec<_> = places.iter().zip(&wanted).map(|(z, &bits)| (z, bits as u32)).collect();
    let mut open = Vec::new();
    for (index, found) in f.local_jets(&wants, outlook).into_iter().enumerate() {
        if !found.is_some_and(|(jet, bits)| take(index, &jet, bits)) {
            open.push((usual_precision(f, wanted[index]), index));
        }
    }
    // Each pass climbs a rung, and the ladder is finite.
    while !open.is_empty() {
        for (bits, batch) in batches(f, std::mem::take(&mut open)) {
            let points: Vec<Point> = batch.iter().map(|&index| places[index].clone()).collect();
            for (index, jet) in batch.into_iter().zip(f.jets(&points, bits)) {
                if !take(index, &jet, bits) {
                    let may_help = |_: &u32| !f.is_uncertain() && !stop();
                    open.push((f.precision_above(bits).filter(may_help)?, index));
                }
            }
        }
    }
    readings.into_iter().collect()
}

fn reading(jet: &Jet<Disc>, z: Complex64, known: &[Complex64], shift: i64) -> Reading {
    let [value, slope] = [&jet.value, &jet.slope].map(|disc| Wide::from_point(&disc.centre));
    let mut field = (slope / value).to_complex(shift);
    let mut potential = value.log2() * std::f64::consts::LN_2;
    for roots in known.chunks(4) {
        let norms = roots.iter().map(|root| {
            let (offset, norm) = (z - root, (z - root).norm_sqr());
            field -= offset.conj() * norm.recip();
            norm
        });
        potential -= 0.5 * norms.product::<f64>().ln();
    }
    Reading { potential, field }
}
