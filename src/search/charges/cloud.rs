//! Weighted points in the plane: how they move in a field, and how they split.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::Reading;
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// Σ 1/k² over all nonzero integers k. For points on a line, Σ 1/distance² is this divided by the
/// squared spacing.
const LINE_SUM: f64 = PI * PI / 3.0;

/// Turns by the golden angle never line up.
const GOLDEN_TURN: f64 = 0.618_033_988_749_895;

/// Pairs of charges that are worth a task of their own.
const TASK_PAIRS: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Charge {
    pub(super) place: Complex64,
    /// How many roots it represents.
    pub(super) weight: f64,
    /// How many bits f cancelled where it was last evaluated.
    pub(super) loss: f64,
}

pub(super) struct Cloud {
    pub(super) charges: Vec<Charge>,
    /// Whether the charges lie above the real axis, and each has a mirror image below.
    pub(super) is_mirrored: bool,
}

/// The influence of the other charges and the mirror images on one charge.
pub(super) struct Surroundings {
    /// Σ w/(z − x), and Σ w/|z − x|².
    field: Complex64,
    stiffness: f64,
    /// Roughly the length or width of the set of roots that the charge represents.
    pub(super) spacing: f64,
    /// Its argument is twice that of the line that the neighbours lie on. Its modulus is 1 if they
    /// do, and 0 if they lie all around.
    alignment: Complex64,
}

impl Cloud {
    /// `count` equal charges for roots with the rising `moduli`.
    pub(super) fn on_circles(moduli: &[f64], count: usize, is_mirrored: bool) -> Self {
        let (angle, copies) = if is_mirrored { (PI, 2.0) } else { (TAU, 1.0) };
        let charge = |k: usize| Charge {
            place: Complex64::from_polar(
                moduli[(2 * k + 1) * moduli.len() / (2 * count)],
                angle * (0.3 + GOLDEN_TURN * k as f64).fract(),
            ),
            weight: moduli.len() as f64 / (copies * count as f64),
            loss: 0.0,
        };
        Self { charges: (0..count).map(charge).collect(), is_mirrored }
    }

    /// The weight of the charges, without their mirror images.
    pub(super) fn total(&self) -> f64 {
        self.charges.iter().map(|charge| charge.weight).sum()
    }

    pub(super) fn set_total(&mut self, total: f64) {
        let factor = total / self.total();
        self.charges.iter_mut().for_each(|charge| charge.weight *= factor);
    }

    pub(super) fn surroundings(&self) -> Vec<Surroundings> {
        let count = self.charges.len();
        parallel::tabulate(count, TASK_PAIRS.div_ceil(count), |index| self.around(index))
    }

    fn around(&self, index: usize) -> Surroundings {
        let z = self.charges[index].place;
        let (mut field, mut stiffness) = (Complex64::ZERO, 0.0);
        let (mut closeness, mut alignment) = (0.0, Complex64::ZERO);
        for (other, &Charge { place, weight, .. }) in self.charges.iter().enumerate() {
            for place in [place, place.conj()].into_iter().take(1 + usize::from(self.is_mirrored)) {
                let norm = (z - place).norm_sqr();
                if norm > 0.0 {
                    let near = norm.recip();
                    let inverse = (z - place).conj() * near;
                    (field, stiffness) = (field + inverse * weight, stiffness + near * weight);
                    if other != index {
                        (closeness, alignment) = (closeness + near, alignment + inverse * inverse);
                    }
                }
            }
        }
        let spacing = (LINE_SUM / closeness).sqrt().min(2.0 * z.norm());
        Surroundings { field, stiffness, spacing, alignment: alignment.conj() / closeness }
    }

    /// Moves each charge by Aberth's step −w/r, for the part r of the field that the others leave
    /// unexplained. Among the roots r may vanish, so the step is damped, as by Levenberg and
    /// Marquardt.
    pub(super) fn step(&mut self, readings: &[Reading], damping: f64) {
        let surroundings = self.surroundings();
        for ((charge, reading), around) in self.charges.iter_mut().zip(readings).zip(surroundings) {
            let rest = reading.field - around.field;
            let step = rest.conj() / (rest.norm_sqr() / charge.weight + damping * around.stiffness);
            if step.is_finite() {
                charge.place = folded(charge.place - step, self.is_mirrored);
            }
        }
    }

    /// The geometric mean of the distances from the mean.
    pub(super) fn extent(&self) -> f64 {
        let (places, count) = (self.charges.iter().map(|c| c.place), self.charges.len() as f64);
        let mean = places.clone().sum::<Complex64>() / count;
        (places.map(|z| (z - mean).norm().ln()).sum::<f64>() / count).exp()
    }

    /// Replaces the charges by charges of about this `weight`. Very light ones are dropped.
    pub(super) fn split(&self, weight: f64) -> Self {
        let counts = self.charges.iter().map(|charge| (charge.weight / weight).round() as usize);
        let mut finer = self.split_into(&counts.collect::<Vec<_>>());
        finer.set_total(self.total());
        finer
    }

    /// Spreads each charge over its share of the line or of the area that it lies in.
    fn split_into(&self, counts: &[usize]) -> Self {
        let mut charges = Vec::with_capacity(counts.iter().sum());
        for ((charge, around), &count) in self.charges.iter().zip(self.surroundings()).zip(counts) {
            let along = Complex64::from_polar(around.spacing, around.alignment.arg() / 2.0);
            let breadth = if count > 2 { (1.0 - around.alignment.norm()).powi(2) } else { 0.0 };
            charges.extend((0..count).map(|k| {
                let across = (GOLDEN_TURN * k as f64).fract() - 0.5;
                let offset =
                    Complex64::new((k as f64 + 0.5) / count as f64 - 0.5, breadth * across);
                let place = folded(charge.place + along * offset, self.is_mirrored);
                Charge { place, weight: charge.weight / count as f64, ..*charge }
            }));
        }
        Self { charges, is_mirrored: self.is_mirrored }
    }

    /// `count` points of unit weight, mirror images included.
    pub(super) fn into_points(mut self, count: usize) -> Vec<Complex64> {
        let own = if self.is_mirrored { count / 2 } else { count };
        self.set_total(own as f64);
        // Sort from left to right, so that the rounding error of each weight carries over to the
        // next charge.
        self.charges.order_by(|a, b| a.place.re.total_cmp(&b.place.re));
        let (mut sum, mut given) = (0.0, 0);
        let share = |charge: &Charge| {
            sum += charge.weight;
            let upto = (sum.round() as usize).min(own);
            upto - std::mem::replace(&mut given, upto)
        };
        let counts: Vec<usize> = self.charges.iter().map(share).collect();
        let mut points: Vec<_> = self.split_into(&counts).charges.iter().map(|c| c.place).collect();
        if self.is_mirrored {
            let slope = |z: &Complex64| z.im / z.re.abs();
            let lowest = points.iter().copied().min_by(|a, b| slope(a).total_cmp(&slope(b)));
            points.extend_from_within(..);
            points[given..].iter_mut().for_each(|z| *z = z.conj());
            points.extend(lowest.filter(|_| count % 2 == 1).map(|z| Complex64::from(z.re)));
        }
        points
    }
}

fn folded(z: Complex64, is_mirrored: bool) -> Complex64 {
    if is_mirrored && z.im < 0.0 { z.conj() } else { z }
}
