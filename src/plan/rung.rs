//! Evaluates one polynomial on one backend at one precision, behind an interface that names no backend.

use std::sync::{Arc, OnceLock};

use num_complex::Complex64;

use super::expanded::{Coefficients, Expanded};
use super::multipoint;
use crate::ball::{BallField, ComplexBall, Disc, F64Ball, Jet, Magnitude, Point, Wide};
use crate::certify::Census;
use crate::kernels::digits;
use crate::number::Exactness;
use crate::piecewise::{NewtonPolygon, Piecewise, Site, piecewise};
use crate::poly::{OwnForm, Polynomial};
use crate::region::Region;
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;
use crate::search::sectors::{self, Found};

/// A form that can be evaluated as it stands is not expanded past this size.
pub(crate) const MAX_NEEDLESS_EXPANSION_BYTES: f64 = 16e6;

/// A radius within this many bits of the working precision may be mere rounding.
const ROUNDING_BITS: i64 = 20;

/// About the nanoseconds of one task.
const TASK_TIME: f64 = 2e6;

/// A kernel converts the coefficients again for each task. To keep that overhead small, the points
/// of a task should take this many nanoseconds for each word of a coefficient.
const TIME_PER_WORD: f64 = 2000.0;

pub(crate) trait Rung: Send + Sync {
    fn values(&self, points: &[Point], monitor: &Monitor) -> Vec<ComplexBall<F64Ball>>;
    fn long_values(&self, sites: &[Site], monitor: &Monitor) -> Vec<Disc>;
    fn long_slopes(&self, sites: &[Site], monitor: &Monitor) -> Vec<Disc>;
    fn jets(&self, points: &[Point], monitor: &Monitor) -> Vec<Jet<Disc>>;
    fn newton_steps(&self, points: &[Complex64], shift: i64, monitor: &Monitor) -> Vec<Magnitude>;
    /// The piecewise approximation of f if `order` is 0, and of f′ if it is 1.
    fn pieces(&self, order: usize) -> Option<&dyn Piecewise>;
    fn rings_kept(&self) -> usize;
    fn leading(&self) -> Disc;
    fn taylor(&self, centre: &Point, count: usize) -> Option<Vec<Disc>>;
    fn taylor_bound(&self, modulus: Magnitude, order: usize) -> Magnitude;
    /// Taylor coefficients at falling precisions, unless f is better evaluated in its own form.
    fn cluster_terms(&self, centre: &Point, precisions: &[u32]) -> Option<Vec<Disc>>;
    /// The coefficients, unless f has none or they would take too much memory.
    fn expanded(&self) -> Option<&dyn Expanded>;
}

/// Shorthands for the methods of [`Rung::expanded`].
impl dyn Rung {
    pub(crate) fn polygon(&self) -> Option<&NewtonPolygon> {
        self.expanded().map(Expanded::polygon)
    }

    pub(crate) fn sketch(&self) -> Option<Vec<Wide>> {
        self.expanded().map(Expanded::sketch)
    }

    pub(crate) fn search_sectors(&self, request: &sectors::Request) -> Option<Found> {
        Some(self.expanded()?.search_sectors(request))
    }

    pub(crate) fn search_region(
        &self,
        region: &Region,
        request: &sectors::Request,
    ) -> Option<Census> {
        self.expanded()?.search_region(region, request)
    }
}

pub(crate) fn rung<B: BallField>(f: &Polynomial, bits: u32) -> Arc<dyn Rung> {
    Arc::new(Rounded::<B> {
        f: f.clone(),
        bits,
        expanded: OnceLock::new(),
        own_form: OnceLock::new(),
        pieces: Default::default(),
    })
}

struct Rounded<B> {
    f: Polynomial,
    bits: u32,
    expanded: OnceLock<Option<Coefficients<B>>>,
    own_form: OnceLock<OwnForm<B>>,
    pieces: [OnceLock<Option<Box<dyn Piecewise>>>; 2],
}

impl<B: BallField> Rounded<B> {
    fn expansion(&self) -> Option<&Coefficients<B>> {
        let expand = || {
            let needless = self.f.prefers_own_form()
                && self.f.expansion_bytes() > MAX_NEEDLESS_EXPANSION_BYTES;
            let coefficients =
                (!needless).then(|| self.f.coefficients(self.bits).ok()).flatten()?;
            Coefficients::new(coefficients, self.bits)
        };
        attempt(|| parallel::once(&self.expanded, expand))?.as_ref()
    }

    fn coefficients(&self) -> Option<&[ComplexBall<B>]> {
        self.expansion().map(|coefficients| &coefficients.balls[..])
    }

    fn balls(&self, points: &[Point]) -> Vec<ComplexBall<B>> {
        points.iter().map(|point| ComplexBall::from_point(point, self.bits)).collect()
    }

    /// Applies `convert` to f and f′ at each point, in parallel.
    fn evaluate<T: Send>(
        &self,
        points: &[ComplexBall<B>],
        with_slope: bool,
        monitor: &Monitor,
        convert: fn(&Jet<ComplexBall<B>>) -> T,
    ) -> Vec<T> {
        let evaluation = self.evaluation(points, with_slope, monitor);
        parallel::concat(points.len(), evaluation.points_per_task, |range| {
            evaluation.jets(&points[range]).iter().map(convert).collect()
        })
    }

    /// Chooses between the coefficients and the form that f was given in, for these `points`.
    fn evaluation<'a>(
        &'a self,
        points: &[ComplexBall<B>],
        with_slope: bool,
        monitor: &'a Monitor,
    ) -> Evaluation<'a, B> {
        let bits = self.bits;
        let rounding = ROUNDING_BITS - i64::from(bits);
        let is_wide = |z: &ComplexBall<B>| z.radius() > z.abs_upper().mul_pow2(rounding);
        let is_plain = !(self.f.prefers_own_form_for(points.len(), bits)
            || (self.f.has_series() && points.iter().any(is_wide)));
        let coefficients = is_plain.then(|| self.coefficients()).flatten();
        let own_form = coefficients
            .is_none()
            .then(|| attempt(|| self.own_form.get_or_init(|| self.f.own_form(bits))))
            .flatten();
        let least = TIME_PER_WORD * f64::from(bits.div_ceil(64));
        let per_term = (TASK_TIME / (self.f.degree() + 1) as f64).max(least);
        let costs = B::costs(bits);
        let batch = if coefficients.is_some() { costs.horner_batch.max(1) } else { 1 };
        let points_per_task = ((per_term / costs.horner_step) as usize).min(64).max(batch);
        Evaluation { coefficients, own_form, with_slope, bits, points_per_task, monitor }
    }
}

/// How one call evaluates f: from its coefficients if they are given, and otherwise in its own form.
struct Evaluation<'a, B> {
    coefficients: Option<&'a [ComplexBall<B>]>,
    own_form: Option<&'a OwnForm<B>>,
    with_slope: bool,
    bits: u32,
    points_per_task: usize,
    monitor: &'a Monitor,
}

impl<B: BallField> Evaluation<'_, B> {
    /// f and f′ at each point. They are unbounded once the call is stopped.
    #[inline(never)]
    fn jets(&self, points: &[ComplexBall<B>]) -> Vec<Jet<ComplexBall<B>>> {
        if let Some(terms) = self.coefficients.filter(|_| !self.monitor.should_stop())
            && let Some(jets) = attempt(|| B::horner(terms, points, self.with_slope, self.bits))
        {
            return jets;
        }
        let unknown = || Jet { value: ComplexBall::unbounded(), slope: ComplexBall::unbounded() };
        let in_own_form = |z| {
            let form = self.own_form.filter(|_| !self.monitor.should_stop());
            let jet = form.and_then(|form| attempt(|| form.value_and_slope(z)));
            jet.map_or_else(unknown, Jet::from)
        };
        points.iter().map(in_own_form).collect()
    }
}

impl<B: BallField> Rung for Rounded<B> {
    fn values(&self, points: &[Point], monitor: &Monitor) -> Vec<ComplexBall<F64Ball>> {
        self.evaluate(&self.balls(points), false, monitor, |jet| jet.value.convert(53))
    }

    fn long_values(&self, sites: &[Site], monitor: &Monitor) -> Vec<Disc> {
        let enclose = || sites.iter().map(|site| site.enclose(self.bits)).collect::<Vec<_>>();
        let Some(points) = attempt(enclose) else {
            return vec![ComplexBall::<F64Ball>::unbounded().to_disc(); sites.len()];
        };
        let plain = !self.f.prefers_own_form() && self.f.exactness() != Exactness::Uncertain;
        let by_tree = || multipoint::by_tree(self.coefficients()?, &points, self.bits);
        let values = (plain && !monitor.should_stop()).then(|| attempt(by_tree)?).flatten();
        values.unwrap_or_else(|| self.evaluate(&points, false, monitor, |jet| jet.value.to_disc()))
    }

    fn long_slopes(&self, sites: &[Site], monitor: &Monitor) -> Vec<Disc> {
        let enclose = |site: &Site| attempt(|| site.enclose(self.bits));
        let points: Vec<_> =
            sites.iter().map(|site| enclose(site).unwrap_or_else(ComplexBall::unbounded)).collect();
        self.evaluate(&points, true, monitor, |jet| jet.slope.to_disc())
    }

    fn jets(&self, points: &[Point], monitor: &Monitor) -> Vec<Jet<Disc>> {
        self.evaluate(&self.balls(points), true, monitor, |jet| jet.map(ComplexBall::to_disc))
    }

    fn newton_steps(&self, points: &[Complex64], shift: i64, monitor: &Monitor) -> Vec<Magnitude> {
        let ball = |z: &Complex64| {
            ComplexBall::scaled(B::from_f64(z.re), B::from_f64(z.im), shift, Magnitude::ZERO)
        };
        let points: Vec<_> = points.iter().map(ball).collect();
        self.evaluate(&points, true, monitor, |jet| {
            jet.value.abs_upper().div_up(jet.slope.abs_lower())
        })
    }

    fn pieces(&self, order: usize) -> Option<&dyn Piecewise> {
        let coefficients = self.coefficients()?;
        let build = || piecewise(coefficients.to_vec(), self.f.is_real(), self.bits);
        let f = attempt(|| parallel::once(&self.pieces[0], build))?;
        match order {
            0 => f.as_deref(),
            _ => {
                attempt(|| parallel::once(&self.pieces[1], || f.as_ref()?.derivative()))?.as_deref()
            }
        }
    }

    fn rings_kept(&self) -> usize {
        self.pieces.iter().filter_map(|pieces| Some(pieces.get()?.as_ref()?.rings_kept())).sum()
    }

    fn leading(&self) -> Disc {
        attempt(|| self.f.leading::<B>(self.bits)).unwrap_or_else(ComplexBall::unbounded).to_disc()
    }

    fn taylor(&self, centre: &Point, count: usize) -> Option<Vec<Disc>> {
        let centre = ComplexBall::from_point(centre, self.bits);
        let coefficients = self.coefficients()?;
        let series = attempt(|| B::taylor(coefficients, &[centre], count, self.bits))?;
        Some(series[0].iter().map(ComplexBall::to_disc).collect())
    }

    /// Σ |f_j| C(j, order) modulus^(j − order).
    fn taylor_bound(&self, modulus: Magnitude, order: usize) -> Magnitude {
        let Some(coefficients) = self.coefficients() else { return Magnitude::INFINITY };
        let mut weight = Magnitude::ONE;
        Magnitude::sum_up(coefficients.iter().enumerate().skip(order).map(|(j, coefficient)| {
            let term = coefficient.abs_upper().mul_up(weight);
            weight = weight
                .mul_up(modulus)
                .times_up((j + 1) as f64)
                .div_up(Magnitude::from_f64((j + 1 - order) as f64));
            term
        }))
    }

    fn cluster_terms(&self, centre: &Point, precisions: &[u32]) -> Option<Vec<Disc>> {
        let coefficients = (!self.f.prefers_own_form()).then(|| self.coefficients())??;
        attempt(|| digits::taylor(coefficients, centre, precisions))?
    }

    fn expanded(&self) -> Option<&dyn Expanded> {
        Some(self.expansion()?)
    }
}
