//! How many roots of each row lie in a region.

use super::{RowFault, Rows, Unfinished, record};
use crate::certify::FloatRegion;
use crate::poly::packed::LANES;
use crate::region::Region;
use crate::runtime::error::Error;
use crate::runtime::monitor::{Monitor, require_standard_floats};
use crate::runtime::parallel;
use crate::solve::Solver;
use crate::solve::small::Block;

/// The roots inside, on the boundary, outside and undecided.
type Counts = [usize; 4];

impl Solver {
    /// [`Solver::count`] for many polynomials at once, with the speed of [`Solver::solve_rows`].
    ///
    /// Each row gets one entry of `counts`: its roots inside, on the boundary, outside and
    /// undecided. If a row fails or is not reached, all that it may have are undecided. The result
    /// lists the rows whose count is not complete.
    ///
    /// ```
    /// use ballroots::formats::Order;
    /// use ballroots::{Rows, Solver};
    ///
    /// let rows = Rows::real(&[2.0, -5.0, 2.0, 1.0, 0.0, 1.0], 2, Order::Descending);
    /// let mut counts = [[0; 4]; 2];
    /// Solver::new().count_rows(rows, &"unit".parse()?, &mut counts)?;
    /// assert_eq!(counts, [[1, 0, 1, 0], [0, 2, 0, 0]]);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is not one entry for each row, and as for [`Solver::count`].
    pub fn count_rows(
        &self,
        rows: Rows,
        region: &Region,
        counts: &mut [Counts],
    ) -> Result<Vec<Unfinished>, Error> {
        let (count, places) = (rows.len()?, counts.len());
        if count != places {
            return Err(Error::Malformed(format!(
                "{count} rows need as many counts, not {places}"
            )));
        }
        drop(self.backends()?);
        require_standard_floats()?;
        let monitor = self.monitor_of_rows(count * rows.degree);
        let job = Job { solver: self, rows, region, monitor };
        let share = self.rows_in_a_task(rows.degree);
        let tasks = counts.chunks_mut(share).enumerate();
        let mut all = Vec::new();
        for part in parallel::map(tasks, |(task, counts)| job.run(task * share, counts)) {
            part.into_iter().for_each(|unfinished| record(&mut all, unfinished));
        }
        // A callback may have changed the mode.
        require_standard_floats().map(|()| all)
    }
}

/// What the tasks of one call share.
struct Job<'a> {
    solver: &'a Solver,
    rows: Rows<'a>,
    region: &'a Region,
    monitor: Monitor,
}

impl Job<'_> {
    /// Counts the rows from `start` on, as many as there are `counts`.
    fn run(&self, start: usize, counts: &mut [Counts]) -> Vec<Unfinished> {
        let (degree, end, mut unfinished) = (self.rows.degree, start + counts.len(), Vec::new());
        let float_region = FloatRegion::new(self.region);
        let mut block = Block::<LANES>::EMPTY;
        block.polynomials.set_degree(degree);
        let mut block = self.solver.uses_lanes(degree).then_some(&mut block);
        counts.fill([0, 0, 0, degree]);
        for (first, lanes) in (start..).step_by(LANES).zip(counts.chunks_mut(LANES)) {
            if let Some(cause) = self.monitor.stop().map(RowFault::Partial) {
                record(&mut unfinished, Unfinished { rows: first..end, cause });
                break;
            }
            if let Some(block) = &mut block {
                self.rows.solve_in_lanes(first, lanes.len(), block);
            }
            for (lane, counts) in lanes.iter_mut().enumerate() {
                let tally = block.as_ref().map(|block| block.proof.tally(lane, &float_region));
                if let Some(tally) = tally.filter(|tally| tally.total() == degree) {
                    let [inside, boundary, outside] = tally.counts();
                    *counts = [inside, boundary, outside, 0];
                } else if let Some(cause) = self.count_alone(first + lane, counts) {
                    let rows = first + lane..first + lane + 1;
                    record(&mut unfinished, Unfinished { rows, cause });
                }
            }
        }
        self.monitor.advance(counts.len() * degree, f64::MANTISSA_DIGITS);
        unfinished
    }

    #[cold]
    fn count_alone(&self, row: usize, counts: &mut Counts) -> Option<RowFault> {
        let solver = self.solver.for_row(self.monitor.time_left());
        match self.rows.polynomial(row).and_then(|f| solver.count(&f, self.region)) {
            Ok(count) => {
                *counts = [count.inside, count.boundary, count.outside, count.undecided];
                count.shortfall().map(RowFault::Partial)
            }
            Err(error) => Some(RowFault::Failed(error)),
        }
    }
}
