//! Makes the value on a ball about as narrow as the derivative allows.

use crate::ball::{Disc, Dyadic, DyadicBall, Magnitude, Point};
use crate::certify::{Surroundings, enclosure};
use crate::number::{Coefficient, Number};

/// The most points that stand in for one ball. It is enough for any series that is kept expanded.
const MAX_POINTS: usize = 129;

/// The wider disc is at least 2 to this power times as wide, which leaves room for those points.
const LEAST_RATIO_BITS: i64 = 8;

/// A value is left alone unless it seems to be too wide by more than 2 to this power.
const SLACK_BITS: i64 = 1;

/// Gives the values at some points, to so many bits of each if they are exact.
pub(super) type Evaluate<'a> = &'a dyn Fn(&[Number], u32) -> Vec<Disc>;

/// A point that is a ball, and the place of its value.
struct Wide {
    index: usize,
    disc: Disc,
    /// The bits by which the radius lies below the centre, or below 1.
    depth: i64,
}

impl Wide {
    /// The centre, and the next points at steps of one radius.
    fn samples(&self, count: usize) -> impl Iterator<Item = Number> {
        let (Point { re, im }, step) =
            (&self.disc.centre, Dyadic::from_magnitude(self.disc.radius));
        (0..count as i64).map(move |j| {
            let point = Point { re: re.add_exact(&step.mul_exact(&j.into())), im: im.clone() };
            point.to_number().unwrap_or_else(|_| Number::from_disc(point.into(), false))
        })
    }

    fn widened(&self, ratio_bits: i64) -> Number {
        let radius = self.disc.radius.mul_pow2(ratio_bits);
        Number::from_disc(Disc { centre: self.disc.centre.clone(), radius }, false)
    }
}

/// Narrows those `values` of a polynomial of at most this `degree` that are not narrow yet, and whose
/// points are balls. The polynomial must be a single one, without tolerances.
pub(super) fn tighten(
    values: &mut [Disc],
    points: &[Number],
    (degree, tolerance): (usize, Magnitude),
    evaluate: Evaluate,
) {
    let wide = |(index, point): (usize, &Number)| {
        (point.is_uncertain() && !values[index].is_narrow(tolerance)).then_some(())?;
        let rough = point.enclose::<DyadicBall>((64 - tolerance.parts().1) as u32).to_disc();
        let depth = rough.abs_upper().max(Magnitude::ONE).div_up(rough.radius).parts().1;
        // A radius far below the digits asked for is of no account, and would make the points long.
        let is_usable = rough.radius.is_finite() && !rough.radius.is_zero();
        let disc = rough.centre.rounded_at(rough.radius.parts().1 - 16);
        let disc = Disc { radius: disc.radius.add_up(rough.radius), ..disc };
        (is_usable && depth < 4 * (256 - tolerance.parts().1)).then_some(Wide {
            index,
            disc,
            depth,
        })
    };
    let mut balls: Vec<Wide> = points.iter().enumerate().filter_map(wide).collect();
    let Some(depth) = balls.iter().map(|ball| ball.depth).max() else { return };
    // Where the derivative vanishes, the differences are as small as the square of the radius.
    let bits = |points: usize| 2 * depth as u32 + points as u32 + 16;

    let samples: Vec<Number> = balls.iter().flat_map(|ball| ball.samples(2)).collect();
    let pairs = evaluate(&samples, bits(2));
    let mut moves: Vec<Magnitude> =
        pairs.chunks(2).map(|pair| pair[0].centre.distance_upper(&pair[1].centre)).collect();
    let is_loose =
        |(ball, moved): &(Wide, Magnitude)| values[ball.index].radius > moved.mul_pow2(SLACK_BITS);
    (balls, moves) = balls.into_iter().zip(moves).filter(is_loose).unzip();

    // A far circle makes the remainder fall fast, but a recurrence may blow up on it.
    let ratios = |ball: &Wide| [LEAST_RATIO_BITS, LEAST_RATIO_BITS.max(ball.depth / 2)];
    let widened = balls.iter().flat_map(|ball| ratios(ball).map(|ratio| ball.widened(ratio)));
    let crude = evaluate(&widened.collect::<Vec<_>>(), 0);
    let plan = |((ball, moved), crude): ((&Wide, Magnitude), &[Disc])| {
        let options = [0, 1].map(|k| {
            let ratio = Magnitude::pow2(ratios(ball)[k]);
            let around = Surroundings { ratio, variation: crude[k].radius };
            let suffices =
                |&count: &usize| count > degree || around.remainder(count) <= moved.mul_pow2(-3);
            ((2..MAX_POINTS).find(suffices).unwrap_or(MAX_POINTS), around)
        });
        if options[0].0 <= options[1].0 { options[0] } else { options[1] }
    };
    let plans: Vec<_> = balls.iter().zip(moves).zip(crude.chunks(2)).map(plan).collect();
    let helps = |(ball, (count, around)): &(&Wide, (usize, Surroundings))| {
        *count > degree || around.remainder(*count) < values[ball.index].radius
    };
    let plans: Vec<_> = balls.iter().zip(plans).filter(helps).collect();
    let bits = bits(plans.iter().map(|(_, (count, _))| *count).max().unwrap_or(0));
    let samples = plans.iter().flat_map(|(ball, (count, _))| ball.samples(*count));
    let sampled = evaluate(&samples.collect::<Vec<_>>(), bits);
    let mut rest = &sampled[..];
    for (ball, (count, around)) in plans {
        let own = rest.split_off(..count).unwrap_or_default();
        let mut narrower = enclosure(own, degree, around, bits + 16);
        let rounded = narrower.centre.rounded_at(narrower.radius.parts().1 - 32);
        if narrower.radius.is_finite() && !narrower.radius.is_zero() {
            narrower = Disc { radius: rounded.radius.add_up(narrower.radius), ..rounded };
        }
        if narrower.radius < values[ball.index].radius {
            values[ball.index] = narrower;
        }
    }
}
