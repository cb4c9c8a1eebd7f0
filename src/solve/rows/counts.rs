//! How many roots of each row lie in a region.

use super::lanes::Lanes;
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
        let (lanes, region) = (Lanes::new(self, rows, 1.0), &*self.within_region(region));
        let share = lanes.rows_in_a_task();
        let job = Job { solver: self, rows, lanes, region, monitor };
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
    lanes: Lanes<'a>,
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
        counts.fill([0, 0, 0, degree]);
        for (first, lanes) in (start..).step_by(LANES).zip(counts.chunks_mut(LANES)) {
            if let Some(cause) = self.monitor.stop().map(RowFault::Partial) {
                record(&mut unfinished, Unfinished { rows: first..end, cause });
                break;
            }
            let rows: [usize; LANES] = std::array::from_fn(|lane| first + lane);
            let open = self.lanes.solve(&mut block, &rows[..lanes.len()], |proof, lane| {
                let [inside, boundary, outside] = proof.tally(lane, &float_region).counts();
                (inside + boundary + outside == degree)
                    .then(|| lanes[lane] = [inside, boundary, outside, 0])
            });
            for row in open {
                if let Some(cause) = self.count_alone(row, &mut lanes[row - first]) {
                    record(&mut unfinished, Unfinished { rows: row..row + 1, cause });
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
