//! The options of a call.

use std::borrow::Cow;
use std::f64::consts::LOG2_10;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::{Count, Roots, exact, regional};
use crate::ball::{BallField, Magnitude};
use crate::number::Number;
use crate::plan::journal::Journal;
use crate::plan::ladder::Shared;
use crate::plan::planner::{Question, Wanted};
use crate::plan::{Backend, Backends, Method, parts};
use crate::poly::Polynomial;
use crate::region::Region;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::{
    Cancellation, Monitor, Progress, Reporter, Scope, attempt, require_standard_floats,
};
use crate::runtime::shortfall::Shortfall;
use crate::search::refine::Refinement;

const DEFAULT_DIGITS: u32 = 10;

/// If the caller sets no limit, the precision is limited to this or to four times the requested
/// bits, whichever is larger.
const DEFAULT_MAX_BITS: u32 = 1 << 22;

/// Above this degree the general way to all roots is by sectors, and they need the coefficients.
const MAX_UNEXPANDED_DEGREE: usize = 1 << 19;

/// The highest precision that the big-float backends support.
const MAX_BITS: u32 = 1 << 27;

/// The peak memory for each root, including its coefficient and its sector.
const ROOT_BYTES: f64 = 400.0;

#[derive(Clone, Copy, Debug)]
enum Accuracy {
    /// [`DEFAULT_DIGITS`], or as many as the tolerances of the input allow.
    Default,
    Digits(u32),
    Bits(u32),
}

/// Finds roots with the options given to it.
///
/// ```
/// use ballroots::{Backend, Polynomial, Solver};
///
/// let f: Polynomial = "x^5 - x - 1".parse()?;
/// let roots = Solver::new().digits(100).backend(Backend::Astro).solve(&f)?;
/// assert!(roots.is_complete());
/// assert_eq!(roots.iter().filter(|root| root.is_real() == Some(true)).count(), 1);
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver {
    accuracy: Accuracy,
    backend: Backend,
    /// If set, it is used instead of `backend`.
    ladder: Option<Backends>,
    pub(super) method: Method,
    pub(super) clusters: bool,
    exact: bool,
    region: Option<Region>,
    refinement: Refinement,
    guesses: Arc<[Number]>,
    deflation: bool,
    pub(super) max_bits: Option<u32>,
    timeout: Option<Duration>,
    max_memory: Option<u64>,
    cancellation: Option<Cancellation>,
    reporter: Option<Reporter>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// All roots to ten digits, with the backend and the method chosen for you. Input with tolerances
    /// gets the digits that it allows, as a complete answer, unless [`Solver::digits`] asks for a number.
    pub fn new() -> Self {
        Self {
            accuracy: Accuracy::Default,
            backend: Backend::Auto,
            ladder: None,
            method: Method::Auto,
            clusters: false,
            exact: false,
            region: None,
            refinement: Refinement::Newton,
            guesses: Arc::default(),
            deflation: true,
            max_bits: None,
            timeout: None,
            max_memory: None,
            cancellation: None,
            reporter: None,
        }
    }

    /// Asks for every radius to be at most 10^-digits times the modulus of its centre.
    pub fn digits(self, digits: u32) -> Self {
        Self { accuracy: Accuracy::Digits(digits), ..self }
    }

    /// Asks for every radius to be at most 2^-bits times the modulus of its centre.
    pub fn bits(self, bits: u32) -> Self {
        Self { accuracy: Accuracy::Bits(bits), ..self }
    }

    /// Chooses the arithmetic for [`Solver::solve`].
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ladder: None, ..self }
    }

    /// Chooses the arithmetic as a list of backends in order of increasing precision, which may
    /// include your own. It overrides [`Solver::backend`].
    pub fn ladder(self, ladder: Backends) -> Self {
        Self { ladder: Some(ladder), ..self }
    }

    /// Chooses the search method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Chooses how isolated roots are refined to the requested digits.
    pub fn refinement(self, refinement: Refinement) -> Self {
        Self { refinement, ..self }
    }

    /// Starts the search from `guesses`, such as the roots of a nearby polynomial, in any number and
    /// order. They are only hints: bad ones cost time, and the answer is proven as always.
    pub fn start(self, guesses: impl IntoIterator<Item = Number>) -> Self {
        Self { guesses: guesses.into_iter().collect(), ..self }
    }

    /// Lets roots that agree to the digits asked for share a disc. By default they are separated.
    pub fn clusters(self, clusters: bool) -> Self {
        Self { clusters, ..self }
    }

    /// Asks also for the [exact value](Roots::exact) of each real root, which is written with the
    /// answer. The coefficients must be real and rational, and no roots share a disc.
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Asks only for the roots in `region`, its boundary included. A partial answer also lists the
    /// discs that lie across the boundary.
    pub fn region(self, region: Region) -> Self {
        Self { region: Some(region), ..self }
    }

    /// Whether the roots of a tight cluster share one short Taylor series where that is faster, as
    /// they do by default. They are certified against the whole polynomial either way.
    pub fn deflation(self, deflation: bool) -> Self {
        Self { deflation, ..self }
    }

    /// Limits the working precision. The lowest precision of the backend is tried even if it is
    /// above the limit.
    pub fn max_bits(self, max_bits: u32) -> Self {
        Self { max_bits: Some(max_bits), ..self }
    }

    /// Stops each call after about this long. The call returns what it has proven.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Limits each call to about this many bytes. A call that reaches the limit stops and returns
    /// what it has proven.
    ///
    /// A job whose answer alone would not fit is refused with [`Error::Memory`], and each large
    /// step is estimated before it starts. On Linux the growth of the process is measured
    /// too, so what other threads allocate during the call counts against it.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Stops a call once `token` is cancelled. The call returns what it has proven.
    pub fn cancellation(self, token: Cancellation) -> Self {
        Self { cancellation: Some(token), ..self }
    }

    /// Calls `report` as the work goes on, often and from any thread.
    pub fn progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        let report = Arc::new(move |progress| {
            report(progress);
            ControlFlow::Continue(())
        });
        Self { reporter: Some(Reporter { report, needs_token: false }), ..self }
    }

    /// Like [`Solver::progress`], but `report` can stop the call. That cancels only this call, and
    /// not others that share its token.
    pub fn progress_until(
        self,
        report: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { reporter: Some(Reporter { report: Arc::new(report), needs_token: true }), ..self }
    }

    /// Finds the roots of `f`. If it reaches a limit before everything is proven, it returns a
    /// partial answer and not an error.
    ///
    /// # Errors
    ///
    /// If the backend is not in this build, more than 10⁷ digits are asked for, the answer would not
    /// fit in [`Solver::max_memory`], [floats are not standard](crate::floats_are_standard), or
    /// [`Solver::exact`] is set and the coefficients are not rational.
    pub fn solve(&self, f: &Polynomial) -> Result<Roots, Error> {
        self.solve_small(f).map_or_else(|| self.solve_on(f, self.backends()?), Ok)
    }

    /// The roots of `f` on the backend `B`, which may be the caller's own.
    ///
    /// # Errors
    ///
    /// If more than 10⁷ digits are asked for.
    pub fn solve_with<B: BallField>(&self, f: &Polynomial) -> Result<Roots, Error> {
        self.solve_on(f, Backends::only::<B>())
    }

    /// How many roots of `f` lie inside `region`, on its boundary and outside it. If the solver has a
    /// [region](Solver::region) too, the count is for the intersection of the two.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn count(&self, f: &Polynomial, region: &Region) -> Result<Count, Error> {
        if let Some(count) = self.count_small(f, region) {
            return Ok(count);
        }
        f.require_nonzero()?;
        let region = &*self.within_region(region);
        self.require_memory(f.form().working_bytes())?;
        self.with_shared(self.backends()?, f.degree(), |shared, _| {
            regional::count(f, region, self.method, shared)
        })
    }

    /// Runs other work of this crate under the timeout, the cancellation and the memory limit of
    /// this solver: reading, [`arith`](crate::arith), or an [`Approximation`](crate::Approximation).
    ///
    /// A stop unwinds through `work`, as a panic does but silently. Calls of a solver within it
    /// obey their own limits.
    ///
    /// ```
    /// use ballroots::{Error, Polynomial, Solver};
    /// use std::time::Duration;
    ///
    /// let hasty = Solver::new().timeout(Duration::from_millis(10));
    /// let read = hasty.interruptible(|| "(x+1)^30000 - (x+1)^30000 + x".parse::<Polynomial>());
    /// assert!(matches!(read, Err(Error::Stopped(_))));
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Stopped`] or [`Error::Memory`] if `work` was cut short, and [`Error::FloatMode`].
    pub fn interruptible<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        let (_, _, monitor) = self.budget(0)?;
        monitor.watch(|| attempt(work)).ok_or_else(|| monitor.error())
    }

    /// Refuses a job that needs about `bytes`, if that is more than allowed.
    pub(crate) fn require_memory(&self, bytes: f64) -> Result<(), Error> {
        match self.max_memory {
            Some(allowed) if bytes > allowed as f64 => {
                Err(Error::Memory { needed: bytes as u64, allowed })
            }
            _ => Ok(()),
        }
    }

    /// A rough lower bound on the memory needed to find all roots of `f`.
    pub(super) fn bytes_for_roots(&self, f: &Polynomial) -> Result<f64, Error> {
        let digits = -self.tolerance()?.parts().1 as f64 / 8.0;
        let roots = if self.max_memory.is_some() { f.listed_roots() } else { 0 };
        Ok(roots as f64 * (ROOT_BYTES + digits))
    }

    pub(super) fn solve_on(&self, f: &Polynomial, backends: Backends) -> Result<Roots, Error> {
        f.require_nonzero()?;
        if self.exact {
            f.require_rational()?;
        }
        self.require_memory(f.form().working_bytes())?;
        if self.region.is_none() {
            self.require_memory(self.bytes_for_roots(f)?)?;
        }
        if self.region.is_none()
            && f.degree() > MAX_UNEXPANDED_DEGREE
            && !f.is_written_as_product()
            && f.has_coefficients()
            && !(self.method == Method::Auto && f.is_short_recurrence())
            && !(self.method == Method::Auto && f.as_classical().is_some())
        {
            Limit::Expansion.require(f.expansion_bytes() <= Limit::EXPANSION_BYTES as f64)?;
        }
        self.with_shared(backends, f.degree(), |shared, tolerance| {
            let (region, clusters, method) =
                (self.region.as_ref(), self.clusters && !self.exact, self.method);
            let question = Question { wanted: Wanted::Roots, region, tolerance, clusters, method };
            let answer = match region {
                Some(region) => regional::solve(f, region, question, shared),
                None => parts::solve(f, question, shared),
            };
            if self.exact {
                return exact::conclude(f, answer, question, shared);
            }
            Ok(Roots::conclude(f, answer, (tolerance, clusters), shared))
        })?
        .map(|roots| self.judged(roots))
        .inspect(|roots| {
            if roots.is_complete() && !roots.is_empty() {
                self.report_done(f.degree(), roots.bits());
            }
        })
    }

    /// The part of `region` that lies in the solver's own, if that has one.
    pub(crate) fn within_region<'a>(&self, region: &'a Region) -> Cow<'a, Region> {
        match &self.region {
            Some(own) if !own.is_same(region) => Cow::Owned(own.clone().intersection(region)),
            _ => Cow::Borrowed(region),
        }
    }

    /// Whether an answer that lacks only digits, and for this `reason`, counts as complete. On a
    /// backend of fixed width, the precision may be the true reason.
    pub(crate) fn settles_for(&self, reason: Shortfall) -> bool {
        matches!(self.accuracy, Accuracy::Default)
            && matches!(reason, Shortfall::UncertainCoefficients | Shortfall::UncertainPoint)
            && self.fixed_width().is_none()
    }

    pub(crate) fn backends(&self) -> Result<Backends, Error> {
        self.ladder.clone().map_or_else(|| Backends::named(self.backend), Ok)
    }

    /// Runs `work` with the state of one call, which has `total` things to settle, and the tolerance.
    pub(crate) fn with_shared<T>(
        &self,
        backends: Backends,
        total: usize,
        work: impl FnOnce(Shared, Magnitude) -> T,
    ) -> Result<T, Error> {
        let (tolerance, max_bits, monitor) = self.budget(total)?;
        let backends = backends.capped(max_bits);
        let journal = Journal::new(&monitor);
        let shared = Shared {
            backends: &backends,
            monitor: &monitor,
            journal: &journal,
            refinement: self.refinement,
            guesses: &self.guesses,
            deflation: self.deflation,
            is_auto: self.chosen_backend() == Some(Backend::Auto),
        };
        let answer = monitor.watch(|| work(shared, tolerance));
        // A callback may have changed the floating-point mode.
        require_standard_floats().map(|()| answer)
    }

    /// The tolerance, the cap on the precision and the monitor of one call.
    pub(crate) fn budget(&self, total: usize) -> Result<(Magnitude, u32, Monitor), Error> {
        require_standard_floats()?;
        let tolerance = self.tolerance()?;
        let (cancellation, reporter) = (self.cancellation.clone(), self.reporter.clone());
        let monitor = Monitor::new(cancellation, self.timeout, self.max_memory, reporter, total);
        let max_bits =
            self.max_bits.unwrap_or(DEFAULT_MAX_BITS.max(4 * -tolerance.parts().1 as u32));
        Ok((tolerance, max_bits.min(MAX_BITS), monitor))
    }

    /// A solver for a step within the running call: it is cancelled with that call, and has the time
    /// that is left of it.
    pub(crate) fn within_running_call() -> Self {
        let scope = Scope::current();
        Self { timeout: scope.time_left(), cancellation: scope.cancellation(), ..Self::new() }
    }

    /// These options for one step of a longer call, with the time that `monitor` has left.
    pub(crate) fn for_step(&self, bits: u32, region: Option<&Region>, monitor: &Monitor) -> Self {
        let accuracy = Accuracy::Bits(bits.min((Limit::DIGITS as f64 * LOG2_10) as u32));
        Self {
            accuracy,
            exact: false,
            region: region.cloned(),
            timeout: monitor.time_left(),
            max_memory: monitor.memory_left(),
            cancellation: monitor.cancellation().cloned(),
            reporter: self.reporter.clone().map(|all| Reporter { needs_token: false, ..all }),
            ..self.clone()
        }
    }

    /// The monitor of a call on many polynomials. Each row checks its own memory, so that one row
    /// cannot stop all the others.
    pub(crate) fn monitor_of_rows(&self, total: usize) -> Monitor {
        Monitor::new(self.cancellation.clone(), self.timeout, None, self.reporter.clone(), total)
    }

    /// These options for one of many polynomials, which has this `timeout` and reports nothing.
    pub(crate) fn for_row(&self, timeout: Option<Duration>) -> Self {
        Self { timeout, reporter: None, ..self.clone() }
    }

    pub(crate) fn memory_allowed(&self) -> Option<u64> {
        self.max_memory
    }

    /// About the bits that each root is asked to have.
    pub(crate) fn bits_asked(&self) -> usize {
        self.tolerance().map_or(0, |tolerance| tolerance.parts().1.unsigned_abs() as usize)
    }

    /// Whether the options allow the fast path, which tries Aberth's iteration in `f64` first.
    pub(super) fn allows_fast_path(&self) -> bool {
        matches!(self.chosen_backend(), Some(Backend::Auto | Backend::F64))
            && matches!(self.method, Method::Auto | Method::Aberth)
            && self.guesses.is_empty()
            && !self.exact
    }

    /// Whether the options leave it to us to go on from `f64` to double-doubles.
    pub(super) fn allows_double_doubles(&self) -> bool {
        self.chosen_backend() == Some(Backend::Auto) && self.max_bits.is_none_or(|bits| bits >= 106)
    }

    /// Whether a call would stop before it has begun.
    pub(super) fn is_stopped(&self) -> bool {
        self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled)
            || self.timeout == Some(Duration::ZERO)
    }

    /// Tells the caller that all of `total` roots are settled.
    pub(super) fn report_done(&self, total: usize, bits: u32) {
        if self.reporter.is_some() {
            self.monitor_of_rows(total).advance(total, bits);
        }
    }

    /// `None` if the caller gave a custom ladder.
    pub(crate) fn chosen_backend(&self) -> Option<Backend> {
        self.ladder.is_none().then_some(self.backend)
    }

    /// The highest precision of the chosen backends, if all of them have a fixed precision.
    pub(crate) fn fixed_width(&self) -> Option<u32> {
        self.backends().ok()?.fixed_width()
    }

    pub(crate) fn wants_exact(&self) -> bool {
        self.exact
    }

    pub(crate) fn chosen_region(&self) -> Option<&Region> {
        self.region.as_ref()
    }

    /// A lower bound on the relative radius that was requested.
    pub(super) fn tolerance(&self) -> Result<Magnitude, Error> {
        match self.accuracy {
            Accuracy::Default => Ok(digits_as_radius(DEFAULT_DIGITS)),
            Accuracy::Digits(digits) => {
                Limit::Digits.require(digits as usize <= Limit::DIGITS)?;
                Ok(digits_as_radius(digits))
            }
            Accuracy::Bits(bits) => {
                Limit::Digits
                    .require(f64::from(bits) <= (Limit::DIGITS as f64 * LOG2_10).ceil())?;
                Ok(Magnitude::pow2(-i64::from(bits)))
            }
        }
    }
}

/// At most 10^-digits.
pub(super) fn digits_as_radius(digits: u32) -> Magnitude {
    // A power of ten that fits in a `u64` is also exact as a double.
    let power = match 10u64.checked_pow(digits) {
        Some(power) => Magnitude::from_f64(power as f64),
        None => Magnitude::from_f64(10.0).pow_up(digits.into()),
    };
    Magnitude::ONE.div_down(power)
}

impl Polynomial {
    /// All roots, to ten digits. [`Solver`] has the options.
    ///
    /// # Errors
    ///
    /// None at present; check [`Roots::is_complete`].
    pub fn roots(&self) -> Result<Roots, Error> {
        Solver::new().solve(self)
    }
}
