//! The short way of a small polynomial: one search and one proof in floats, with nothing planned.
//! Whatever that does not settle in full goes the general way from the start.

use std::time::{Duration, Instant};

use fearless_simd::Level;

use super::{Count, Roots, Solver};
use crate::ball::simd::dispatch;
use crate::ball::{BallField, F64Ball, Magnitude};
use crate::certify::{FloatRegion, PackedProof};
use crate::plan::Stage;
use crate::poly::Polynomial;
use crate::poly::packed::Packed;
use crate::region::Region;
use crate::runtime::monitor::floats_are_standard;
use crate::runtime::shortfall::Shortfall;
use crate::search::packed::PackedSearch;

const RUNG: (&str, u32) = (F64Ball::NAME, f64::MANTISSA_DIGITS);

/// `ROWS` polynomials, with all the room that solving them takes.
pub(super) struct Block<const ROWS: usize> {
    pub(super) polynomials: Packed<ROWS>,
    search: PackedSearch<ROWS>,
    pub(super) proof: PackedProof<ROWS>,
}

impl<const ROWS: usize> Block<ROWS> {
    /// A constant is written in place, where the result of a function would be copied.
    pub(super) const EMPTY: Self =
        Self { polynomials: Packed::EMPTY, search: PackedSearch::EMPTY, proof: PackedProof::EMPTY };

    #[inline(never)]
    pub(super) fn solve(&mut self) {
        let Self { polynomials, search, proof, .. } = self;
        dispatch!(Level::new(), simd => proof.prove(simd, polynomials, search.run(simd, polynomials)));
    }
}

impl Solver {
    /// The complete answer, if the short way gives it.
    pub(crate) fn solve_small(&self, f: &Polynomial) -> Option<Roots> {
        let (answer, tolerance, stages) = self.short_way(f, |block, tolerance| {
            let region = self.chosen_region().map(FloatRegion::new);
            block.proof.answer(0, region.as_ref(), tolerance)
        })?;
        Some(Roots {
            polynomial: f.clone(),
            coverage: answer.coverage(),
            roots: answer.into_roots(),
            exact: None,
            degree: f.degree(),
            tolerance,
            shortfall: None,
            highest_rung: RUNG,
            stages,
        })
    }

    /// The count with no root undecided, if the short way gives it.
    pub(crate) fn count_small(&self, f: &Polynomial, region: &Region) -> Option<Count> {
        let (tally, _, stages) = self.short_way(f, |block, _| {
            let tally = block.proof.tally(0, &FloatRegion::new(region));
            (tally.counts().iter().sum::<usize>() == f.degree()).then_some(tally)
        })?;
        Some(Count::new(tally, f.degree(), Shortfall::Undecided, stages))
    }

    /// What `conclude` makes of `f` solved in floats, with the tolerance and the record of the work.
    fn short_way<T>(
        &self,
        f: &Polynomial,
        conclude: impl FnOnce(&Block<1>, Magnitude) -> Option<T>,
    ) -> Option<(T, Magnitude, Vec<Stage>)> {
        if !f.can_be_packed() || !self.allows_short_way() || self.is_stopped() {
            return None;
        }
        let start = Instant::now();
        let mut block = Block::EMPTY;
        block.polynomials.set_degree(f.degree());
        block.polynomials.set(0, f);
        // Only now, since a coefficient may be a callback that changes the mode.
        let tolerance = floats_are_standard().then(|| self.tolerance().ok())??;
        block.solve();
        let answer = conclude(&block, tolerance)?;
        self.report_done(f.degree(), RUNG.1);
        Some((answer, tolerance, vec![small_stage(f.degree(), start)]))
    }
}

/// The record of work on the short way that began at `start`. The planner had no part in it.
pub(crate) fn small_stage(settled: usize, start: Instant) -> Stage {
    let (backend, bits) = RUNG;
    Stage {
        backend,
        bits,
        method: "aberth",
        settled,
        time: start.elapsed(),
        modelled: Duration::ZERO,
    }
}
