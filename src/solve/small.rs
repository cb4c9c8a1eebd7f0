//! The short way of a small polynomial: a search and a proof in floats, with nothing planned, and in
//! double-doubles if floats do not suffice. Whatever that does not settle in full goes the general way from the start.

use std::time::{Duration, Instant};

use fearless_simd::Level;
use num_complex::Complex64;

use super::{Count, Doubles, Roots, Solver};
use crate::ball::float::pow2;
use crate::ball::simd::dispatch;
use crate::ball::{BallField, DdBall, F64Ball, Magnitude};
use crate::certify::{FloatRegion, LoneRoots, PackedProof, SignRule};
use crate::matrix::small_characteristic;
use crate::plan::Stage;
use crate::poly::Polynomial;
use crate::poly::packed::{ChangeOfBasis, LANES, Packed};
use crate::region::Region;
use crate::runtime::monitor::floats_are_standard;
use crate::runtime::shortfall::Shortfall;
use crate::search::packed::{PackedSearch, lone_root};

/// No disc in double-doubles is narrower than this, relative to its centre.
const SHARPEST: f64 = pow2(-104);

/// The attempts on a block. Each follows the one before, for the rows which that has left open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Attempt {
    /// The search and the proof in `f64`.
    Floats,
    /// A Newton step in double-doubles from the same points.
    OneStep,
    /// More sweeps of the search before that step, for roots that are close or badly conditioned.
    MoreSweeps,
}

impl Attempt {
    /// The name and the precision of its arithmetic.
    fn rung(self) -> (&'static str, u32) {
        match self {
            Self::Floats => (F64Ball::NAME, f64::MANTISSA_DIGITS),
            Self::OneStep | Self::MoreSweeps => (DdBall::NAME, 2 * f64::MANTISSA_DIGITS),
        }
    }
}

/// `ROWS` polynomials, with all the working memory needed to solve them.
pub(super) struct Block<const ROWS: usize> {
    pub(super) polynomials: Packed<ROWS>,
    search: PackedSearch<ROWS>,
    pub(super) proof: PackedProof<ROWS>,
}

impl<const ROWS: usize> Block<ROWS> {
    /// A constant is initialised in place, whereas the result of a function would be copied.
    pub(super) const EMPTY: Self =
        Self { polynomials: Packed::EMPTY, search: PackedSearch::EMPTY, proof: PackedProof::EMPTY };

    /// Makes the `attempt` for the rows whose bit is set in `open`.
    #[inline(always)]
    pub(super) fn solve(&mut self, attempt: Attempt, open: u64) {
        if attempt == Attempt::MoreSweeps {
            self.sharpen(open);
        }
        if attempt == Attempt::Floats { self.solve_in_floats() } else { self.prove_sharply() }
    }

    #[inline(never)]
    fn solve_in_floats(&mut self) {
        let Self { polynomials, search, proof } = self;
        dispatch!(Level::new(), simd => proof.prove(simd, polynomials, search.run(simd, polynomials)));
    }

    #[inline(never)]
    fn sharpen(&mut self, open: u64) {
        dispatch!(Level::new(), simd => self.search.sharpen(simd, &self.polynomials, open));
    }

    #[inline(never)]
    fn prove_sharply(&mut self) {
        let Self { polynomials, search, proof } = self;
        dispatch!(Level::new(), simd => proof.prove_sharply(simd, polynomials, search.latest()));
    }
}

impl Block<LANES> {
    /// The roots of the rows that the `rule` of signs settles.
    #[inline(never)]
    pub(super) fn solve_by_signs(&self, rule: &SignRule) -> LoneRoots {
        let f = &self.polynomials;
        dispatch!(Level::new(), simd => {
            let count = rule.count(simd, f);
            let guess = lone_root(simd, f, rule.ends(), count.end_values, count.has_one);
            rule.prove(simd, f, &count, guess)
        })
    }

    /// Makes the rows the characteristic polynomials of the matrices with these `entries`.
    #[inline(never)]
    pub(super) fn expand_matrices(&mut self, entries: &[[Complex64; LANES]]) {
        dispatch!(Level::new(), simd => small_characteristic(simd, entries, &mut self.polynomials));
    }

    #[inline(never)]
    pub(super) fn change_basis(&mut self, change: &ChangeOfBasis) {
        dispatch!(Level::new(), simd => change.apply(simd, &mut self.polynomials));
    }
}

impl Solver {
    /// The complete answer, if the fast path finds it.
    pub(crate) fn solve_small(&self, f: &Polynomial) -> Option<Roots> {
        let tolerance = || self.tolerance().ok();
        let ((answer, tolerance), stage) = self.short_way(f, tolerance, |block, tolerance| {
            let region = self.chosen_region().map(FloatRegion::new);
            Some((block.proof.answer(0, region.as_ref(), tolerance)?, tolerance))
        })?;
        Some(Roots {
            subject: super::answer::Subject::Polynomial(f.clone()),
            coverage: answer.coverage(),
            roots: answer.into_roots(),
            exact: None,
            degree: f.degree(),
            tolerance,
            shortfall: None,
            highest_rung: (stage.backend, stage.bits),
            stages: vec![stage],
        })
    }

    /// The count, if the fast path decides every root.
    pub(crate) fn count_small(&self, f: &Polynomial, region: &Region) -> Option<Count> {
        let region = self.within_region(region);
        let tolerance = || self.tolerance().ok().and(Some(Magnitude::ONE));
        let (tally, stage) = self.short_way(f, tolerance, |block, _| {
            let tally = block.proof.tally(0, &FloatRegion::new(&region));
            (tally.counts().iter().sum::<usize>() == f.degree()).then_some(tally)
        })?;
        Some(Count::new(tally, f.degree(), Shortfall::Undecided, vec![stage]))
    }

    /// [`Solver::solve_to_doubles`], if the short way gives it.
    pub(super) fn doubles_small(&self, f: &Polynomial) -> Option<Doubles> {
        let tolerance = || Some(Magnitude::pow2(-55));
        let found = self.short_way(f, tolerance, |block, tolerance| {
            let region = self.chosen_region().map(FloatRegion::new);
            let mut doubles = Doubles::with_capacity(f.degree());
            block.proof.each_root(0, region.as_ref(), tolerance.to_f64_down(), |root| {
                root.full_double(f).map(|double| doubles.push(double))
            })?;
            Some(doubles)
        });
        Some(found?.0)
    }

    /// The attempts that the options allow, and that may reach the `tolerance`.
    pub(super) fn attempts(&self, tolerance: f64) -> &'static [Attempt] {
        match () {
            () if !self.allows_fast_path() || tolerance < SHARPEST => &[],
            () if !self.allows_double_doubles() => &[Attempt::Floats],
            () => &[Attempt::Floats, Attempt::OneStep, Attempt::MoreSweeps],
        }
    }

    /// What `conclude` makes of the first attempt on `f` that serves it, with the record of the work.
    fn short_way<T>(
        &self,
        f: &Polynomial,
        tolerance: impl FnOnce() -> Option<Magnitude>,
        conclude: impl Fn(&Block<1>, Magnitude) -> Option<T>,
    ) -> Option<(T, Stage)> {
        if !f.can_be_packed() || !self.allows_fast_path() || self.is_stopped() {
            return None;
        }
        let start = Instant::now();
        let mut block = Block::EMPTY;
        block.polynomials.set_degree(f.degree());
        block.polynomials.set(0, f);
        // Check the floating-point mode only now, since a coefficient may be a callback that
        // changes it.
        let tolerance = floats_are_standard().then(tolerance)??;
        for &attempt in self.attempts(tolerance.to_f64_down()) {
            if attempt == Attempt::OneStep {
                block.polynomials.set_tails(0, f);
                floats_are_standard().then_some(())?;
            }
            block.solve(attempt, 1);
            if let Some(answer) = conclude(&block, tolerance) {
                let (backend, bits) = attempt.rung();
                self.report_done(f.degree(), bits);
                return Some((answer, Stage { backend, bits, ..small_stage(f.degree(), start) }));
            }
        }
        None
    }
}

/// The statistics of fast-path work that began at `start`. The planner was not involved.
pub(crate) fn small_stage(settled: usize, start: Instant) -> Stage {
    let (backend, bits) = Attempt::Floats.rung();
    Stage {
        backend,
        bits,
        method: "aberth",
        settled,
        time: start.elapsed(),
        modelled: Duration::ZERO,
    }
}
