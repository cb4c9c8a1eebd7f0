//! Values of a function to the digits asked for: each point climbs the ladder as far as it has to.

use super::zeros::named;
use super::{Solver, Values};
use crate::ball::{Disc, Magnitude, Point};
use crate::function::Function;
use crate::number::{Exactness, Number};
use crate::runtime::error::Error;
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;
use crate::runtime::shortfall::Shortfall;

/// Bits that evaluation loses even without cancellation.
const GUARD_BITS: u32 = 12;

/// A value that still looks like 0, or is unknown, is given up this many bits above the digits asked for.
const ZERO_TEST_BITS: u32 = 1 << 13;

const TASK_POINTS: usize = 16;

/// The value at one point, and the derivative if it was asked for.
struct Outcome {
    series: Vec<Disc>,
    is_real: bool,
    bits: u32,
    shortfall: Option<Shortfall>,
}

impl Solver {
    /// The value of `f` at each point, and with `derivative` that of f′, to the digits asked for. At a
    /// pole the disc is the whole plane, and the answer is partial.
    ///
    /// ```
    /// use ballroots::{Function, Solver};
    ///
    /// let f: Function = "x exp(x) - sqrt(x)".parse()?;
    /// let values = Solver::new().evaluate_function(&f, &[0.into(), 1.into()], false)?;
    /// assert!(values[0].abs_upper().is_zero());
    /// assert!((values[1].centre.re.to_f64() - 1.718281828459).abs() < 1e-11);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn evaluate_function(
        &self,
        f: &Function,
        points: &[Number],
        derivative: bool,
    ) -> Result<Values, Error> {
        self.with_shared(self.backends()?, points.len(), |shared, tolerance| {
            let (backends, order) = (shared.backends, 1 + usize::from(derivative));
            let needed = -tolerance.parts().1 as u32 + GUARD_BITS;
            let unknown = Disc { centre: Point::ZERO, radius: Magnitude::INFINITY };
            let climb = |point: &Number| {
                let mut best = Outcome {
                    series: vec![unknown.clone(); order],
                    is_real: false,
                    bits: 0,
                    shortfall: None,
                };
                let mut rung = backends.function_rung(needed);
                best.shortfall = loop {
                    let Some(found) = attempt(|| f.whole().evaluate(point, order, rung)) else {
                        break shared.monitor.stop();
                    };
                    let series: Vec<Disc> = found
                        .series
                        .into_iter()
                        .map(|term| term.unwrap_or(unknown.clone()))
                        .collect();
                    let has_gained = series
                        .iter()
                        .zip(&best.series)
                        .any(|(new, old)| new.radius.mul_pow2(4) < old.radius);
                    best = Outcome {
                        series,
                        is_real: found.is_real,
                        bits: rung.bits,
                        shortfall: None,
                    };
                    let Some(wide) = best.series.iter().find(|term| !term.is_narrow(tolerance))
                    else {
                        break None;
                    };
                    let is_hopeless =
                        rung.bits >= needed + ZERO_TEST_BITS && wide.abs_lower().is_zero();
                    let higher = backends.function_rung(2 * rung.bits);
                    match () {
                        () if !wide.radius.is_finite()
                            && (is_hopeless || f.whole().is_undefined_at(point)) =>
                        {
                            break Some(Shortfall::Undefined);
                        }
                        () if !has_gained && point.exactness() == Exactness::Uncertain => {
                            break Some(Shortfall::UncertainPoint);
                        }
                        () if !has_gained && f.has_tolerances() => {
                            break Some(Shortfall::UncertainCoefficients);
                        }
                        () if is_hopeless => break Some(Shortfall::Vanishing),
                        () if !has_gained && rung.bits >= needed + ZERO_TEST_BITS => {
                            break Some(Shortfall::NoConvergence);
                        }
                        () if higher.bits <= rung.bits => {
                            break Some(named(Shortfall::MaxBits, backends));
                        }
                        () => rung = higher,
                    }
                };
                // Every digit above the radius would be printed.
                for term in best
                    .series
                    .iter_mut()
                    .filter(|term| !term.radius.is_zero() || term.centre.top().abs() > 1 << 12)
                {
                    term.radius = term
                        .radius
                        .max(term.centre.abs_lower().mul_pow2(-2 * i64::from(needed.max(53))));
                }
                shared.monitor.advance(1, best.bits);
                best
            };
            let (backend, bits) = backends.choose(needed);
            shared.journal.begin("eval");
            shared.journal.enter(backend.name, bits);
            let outcomes =
                parallel::tabulate(points.len(), TASK_POINTS, |index| climb(&points[index]));
            let (backend, bits) =
                backends.choose(outcomes.iter().map(|outcome| outcome.bits).fold(bits, u32::max));
            let column = |order: usize| {
                outcomes.iter().map(|outcome| outcome.series[order].clone()).collect()
            };
            Values {
                values: column(0),
                derivatives: derivative.then(|| column(1)),
                is_real: outcomes.iter().map(|outcome| outcome.is_real).collect(),
                tolerance,
                has_wide: outcomes.iter().any(|outcome| outcome.shortfall.is_some()),
                shortfall: outcomes.iter().find_map(|outcome| outcome.shortfall),
                highest_rung: (backend.name, bits),
                stages: shared.journal.finish(),
            }
        })
    }
}
