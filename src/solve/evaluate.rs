//! Evaluation to the requested digits. The precision is raised for each point only as far as it needs.

use super::Solver;
use super::answer::{list_of, shortfall};
use super::on_balls::tighten;
use super::shorten::{kept_bits, shortened};
use crate::ball::{BallField, Disc, DyadicBall, F64Ball, Magnitude, Point};
use crate::exact::Gaussian;
use crate::number::{Exactness, Number};
use crate::piecewise::Site;
use crate::plan::Stage;
use crate::plan::backends::Backends;
use crate::plan::ladder::{Ladder, Shared};
use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;
use crate::runtime::error::Error;
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;
use crate::runtime::shortfall::Shortfall;
use crate::search::refine::{ZERO_TEST_BITS, bits_below};

/// Bits that evaluation loses even without cancellation.
const GUARD_BITS: u32 = 12;

/// A value that may still be zero is computed exactly, but only once the precision exceeds the
/// requested accuracy by this many bits.
const SUSPECT_BITS: u32 = 128;

/// An exact value keeps its radius of zero if its binary exponent is at most this in absolute value.
const MAX_EXACT_EXPONENT: i64 = 1 << 12;

/// The working memory for each point, apart from its value.
const POINT_BYTES: f64 = 256.0;

/// The values of a polynomial, in the order of the points. It dereferences to a slice of [`Disc`].
#[derive(Clone, Debug)]
pub struct Values {
    pub(super) values: Vec<Disc>,
    pub(super) derivatives: Option<Vec<Disc>>,
    /// For each point, whether it and the polynomial are real.
    pub(super) is_real: Vec<bool>,
    pub(super) tolerance: Magnitude,
    /// Whether some value is wider than the tolerance.
    pub(super) has_wide: bool,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) highest_rung: (&'static str, u32),
    pub(super) stages: Vec<Stage>,
}

impl Values {
    /// f′ at each point, if it was [asked for](Solver::evaluate_with_derivative).
    pub fn derivatives(&self) -> Option<&[Disc]> {
        self.derivatives.as_deref()
    }

    /// Whether every value has the digits asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why some values are wider than requested, if any are. Their discs are still proven. If the
    /// call was stopped before it reached a point, that disc is the whole plane.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The name of the backend that ran at the highest precision.
    pub fn backend(&self) -> &'static str {
        self.highest_rung.0
    }

    /// The highest working precision used, in bits.
    pub fn bits(&self) -> u32 {
        self.highest_rung.1
    }

    /// The stages of the computation, with their times.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// As [`Roots::shortened`](crate::Roots::shortened).
    #[must_use]
    pub fn shortened(&self, reason: Shortfall) -> Self {
        let bits = kept_bits(2 * self.len());
        let short = |all: &[Disc]| all.iter().map(|value| shortened(value, bits)).collect();
        let (values, derivatives) = (short(self), self.derivatives().map(short));
        let (is_real, stages) = (self.is_real.clone(), self.stages.clone());
        Self { values, derivatives, is_real, shortfall: Some(reason), stages, ..*self }
    }

    pub(crate) fn is_real(&self, index: usize) -> bool {
        self.is_real[index]
    }

    pub(crate) fn is_narrow(&self, value: &Disc) -> bool {
        (self.is_complete() && !self.has_wide) || value.is_narrow(self.tolerance)
    }
}

list_of!(Values, values: Disc);

impl Solver {
    /// The value of `f` at each point, to the requested digits. If the input is exact and a value
    /// is exactly zero, its disc is the single point 0.
    ///
    /// ```
    /// use ballroots::{Number, Polynomial, Solver};
    ///
    /// let f: Polynomial = "x^2 - 0.01".parse()?;
    /// let points: [Number; 2] = ["0.1".parse()?, "0.1 + 1e-100".parse()?];
    /// let values = Solver::new().digits(20).evaluate(&f, &points)?;
    /// assert!(values[0].abs_upper().is_zero());
    /// assert_eq!(values[1].centre.re.to_f64(), 2e-101);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn evaluate(&self, f: &Polynomial, points: &[Number]) -> Result<Values, Error> {
        self.evaluate_on(f, points, self.backends()?, false)
    }

    /// [`Solver::evaluate`], and f′ at each point too, with the same digits.
    ///
    /// On a ball that contains a root, f cannot have any relative accuracy. The radius of such a
    /// value is measured relative to |z·f′(z)| instead.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn evaluate_with_derivative(
        &self,
        f: &Polynomial,
        points: &[Number],
    ) -> Result<Values, Error> {
        self.evaluate_on(f, points, self.backends()?, true)
    }

    /// [`Solver::evaluate`] on the backend `B`, which may be the caller's own.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve_with`].
    pub fn evaluate_with<B: BallField>(
        &self,
        f: &Polynomial,
        points: &[Number],
    ) -> Result<Values, Error> {
        self.evaluate_on(f, points, Backends::only::<B>(), false)
    }

    fn evaluate_on(
        &self,
        f: &Polynomial,
        points: &[Number],
        backends: Backends,
        with_derivative: bool,
    ) -> Result<Values, Error> {
        let digits = -self.tolerance()?.parts().1 as f64 / 8.0;
        let count = points.len() << usize::from(with_derivative);
        self.require_memory(count as f64 * (POINT_BYTES + digits))?;
        self.with_shared(backends, count, |shared, tolerance| {
            shared.journal.begin("eval");
            let needed = -tolerance.parts().1 as u32;
            let hopeless = self.max_bits.unwrap_or(needed + ZERO_TEST_BITS);
            let ladder = Ladder::new(f.clone(), shared);
            let evaluate = |is_slope| {
                let climb = Climb { f: &ladder, is_slope, tolerance, needed, hopeless };
                let mut values = climb.values(points);
                if !f.has_tolerances() {
                    let sample = |points: &[Number], needed: u32| {
                        let tolerance = Magnitude::pow2(-i64::from(needed));
                        Climb { tolerance, needed, ..climb }.values(points)
                    };
                    attempt(|| tighten(&mut values, points, (f.degree(), tolerance), &sample));
                }
                values.iter_mut().for_each(|value| climb.make_printable(value));
                values
            };
            let (values, derivatives) = (evaluate(false), with_derivative.then(|| evaluate(true)));

            let stages = shared.journal.finish();
            let highest_rung = shared.highest_rung(&stages);
            let is_wide = |&index: &usize| {
                let (value, slope) = (&values[index], derivatives.as_ref().map(|all| &all[index]));
                let at_root = |slope| is_at_root(&points[index], value, slope, tolerance);
                !(value.is_narrow(tolerance) || slope.is_some_and(at_root))
                    || slope.is_some_and(|slope| !slope.is_narrow(tolerance))
            };
            let wide = (0..points.len()).find(is_wide);
            let shortfall = wide.map(|index| reason(f, &points[index], shared, highest_rung.1));
            let is_bounded = values
                .iter()
                .chain(derivatives.iter().flatten())
                .all(|value| value.radius.is_finite());
            // The first wide value gives the reason, but each must be wide for its tolerances.
            let is_excused =
                |index| self.settles_for(reason(f, &points[index], shared, highest_rung.1));
            let shortfall = shortfall
                .filter(|_| !(is_bounded && (0..points.len()).filter(is_wide).all(is_excused)));
            let has_wide = wide.is_some();
            let is_real = points.iter().map(|point| f.is_real() && point.is_real()).collect();
            Values {
                values,
                derivatives,
                is_real,
                tolerance,
                has_wide,
                shortfall,
                highest_rung,
                stages,
            }
        })
    }
}

fn reason(f: &Polynomial, point: &Number, shared: Shared, bits: u32) -> Shortfall {
    if let Some(stop) = shared.monitor.stop() {
        return stop;
    }
    match shortfall(f, shared, bits) {
        _ if point.exactness() == Exactness::Uncertain => Shortfall::UncertainPoint,
        Shortfall::NoConvergence => Shortfall::NearZero,
        other => other,
    }
}

/// Whether `point` is a ball on which f may vanish, and the radius of `value` is within `tolerance`
/// relative to |z·f′(z)|.
fn is_at_root(point: &Number, value: &Disc, slope: &Disc, tolerance: Magnitude) -> bool {
    let scale = || point.enclose::<F64Ball>(53).abs_lower().mul_down(slope.abs_lower());
    point.exactness() == Exactness::Uncertain
        && value.abs_lower().is_zero()
        && value.radius <= scale().mul_down(tolerance)
}

struct Climb<'a> {
    f: &'a Ladder<'a>,
    /// Whether f′ is wanted in place of f.
    is_slope: bool,
    tolerance: Magnitude,
    /// The tolerance, in bits.
    needed: u32,
    hopeless: u32,
}

/// A point whose value is still too wide.
#[derive(Clone, Copy)]
struct Climber {
    index: usize,
    /// The precision to try next.
    bits: u32,
    tried_exactly: bool,
}

impl Climb<'_> {
    fn values(&self, points: &[Number]) -> Vec<Disc> {
        let monitor = self.f.shared.monitor;
        let mut values =
            vec![Disc { centre: Point::ZERO, radius: Magnitude::INFINITY }; points.len()];
        let bits = self.f.precision_for(self.needed + GUARD_BITS);
        let mut open: Vec<Climber> =
            (0..points.len()).map(|index| Climber { index, bits, tried_exactly: false }).collect();
        // Each pass is on a higher rung than the one before.
        while let Some(bits) = open.iter().map(|climber| climber.bits).min()
            && !monitor.should_stop()
        {
            let batch: Vec<Climber> = open.extract_if(.., |climber| climber.bits == bits).collect();
            let sites: Vec<Site> =
                batch.iter().map(|climber| Site::Number(&points[climber.index])).collect();
            let evaluate = if self.is_slope { Ladder::slopes_at } else { Ladder::values_at };
            let found = evaluate(self.f, &sites, bits);
            let (mut suspects, waiting) = (Vec::new(), open.len());
            for (&climber, mut value) in batch.iter().zip(found) {
                let (point, kept) = (&points[climber.index], &mut values[climber.index]);
                if self.f.is_real() && point.is_real() {
                    value.centre = value.centre.re.into();
                }
                let gained = value.radius.mul_pow2(4) < kept.radius;
                if value.radius <= kept.radius {
                    *kept = value;
                }
                if kept.is_narrow(self.tolerance) {
                    continue;
                }
                let next = self.next_precision(point, kept, bits, gained);
                if !climber.tried_exactly
                    && self.should_evaluate_exactly(point, kept, next.map(|_| bits))
                {
                    suspects.push((climber.index, next));
                } else {
                    open.extend(next.map(|bits| Climber { bits, ..climber }));
                }
            }
            let exact = parallel::map(&suspects, |&(index, _)| self.exact_value(&points[index]));
            for ((index, next), value) in suspects.into_iter().zip(exact) {
                match value {
                    Some(value) => values[index] = value,
                    None => {
                        open.extend(next.map(|bits| Climber { index, bits, tried_exactly: true }))
                    }
                }
            }
            monitor.advance(batch.len() + waiting - open.len(), bits);
        }
        values
    }

    /// The precision that should make `value` narrow enough. `None` if it is not available, or if
    /// more precision would not help.
    fn next_precision(&self, point: &Number, value: &Disc, bits: u32, gained: bool) -> Option<u32> {
        let (higher, sharpness) =
            (self.f.precision_above(bits)?, bits_below(0, value.radius.div_up(value.abs_lower())));
        match self.f.f.exactness().max(point.exactness()) {
            Exactness::Uncertain if !gained => None,
            Exactness::Refinable if sharpness <= 0 && bits >= self.hopeless => None,
            // The loss is known. Rounding to a coarse grid lets points with similar loss share a
            // precision.
            _ if sharpness > 0 && bits > 1024 => {
                let wanted = (bits + self.needed + GUARD_BITS)
                    .saturating_sub(sharpness as u32)
                    .max(bits + 1);
                Some(self.f.precision_for(wanted.next_multiple_of(wanted.next_power_of_two() / 16)))
            }
            _ => Some(higher),
        }
    }

    /// Whether `value` may be exactly zero, and exact evaluation is now worth its cost. `bits` is
    /// `None` if no higher precision is available.
    fn should_evaluate_exactly(&self, point: &Number, value: &Disc, bits: Option<u32>) -> bool {
        // The exact value has about degree times as many bits as the point. Until the precision
        // comes near that, raising it is cheaper.
        let length = match point.exact() {
            _ if self.f.f.exactness() != Exactness::Exact => return false,
            Some(z) => z.re.size().max(z.im.size()),
            None if point.algebraic().is_some() => 0,
            None => return false,
        };
        let enough = length * (2 + self.f.degree() / 8) + (self.needed + SUSPECT_BITS) as usize;
        value.abs_lower().is_zero() && bits.is_none_or(|bits| bits as usize >= enough)
    }

    /// A radius can be arbitrarily small, as for 1 + x at 10^-1000000, and every digit above it
    /// would be printed. So this widens each value to at most about twice the requested digits.
    fn make_printable(&self, value: &mut Disc) {
        if !value.radius.is_zero() || value.centre.top().abs() > MAX_EXACT_EXPONENT {
            let bits = i64::from(self.needed.max(f64::MANTISSA_DIGITS) + GUARD_BITS);
            value.radius = value.radius.max(value.centre.abs_lower().mul_pow2(-2 * bits));
        }
    }

    fn exact_value(&self, point: &Number) -> Option<Disc> {
        if point.algebraic().is_some() {
            let vanishes = if self.is_slope {
                Polynomial::derivative_vanishes_at
            } else {
                Polynomial::vanishes_at
            };
            return vanishes(&self.f.f, point).then(|| Point::ZERO.into());
        }
        let z = point.exact().filter(|_| !self.f.shared.monitor.should_stop())?;
        let enclose = |value: Gaussian| value.enclose::<DyadicBall>(self.needed + 32).to_disc();
        let exact = if self.is_slope { Polynomial::exact_slope } else { Polynomial::exact_value };
        attempt(|| exact(&self.f.f, &z).map(enclose))?
    }
}
