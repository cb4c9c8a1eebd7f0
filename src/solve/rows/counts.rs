//! How many roots of each row lie in a region.

use super::groups::{Group, Shape, Waiting};
use super::lanes::Lanes;
use super::{RowFault, Rows, Unfinished, joined, side_of_zero};
use crate::certify::FloatRegion;
use crate::poly::packed::LANES;
use crate::region::{Region, Side};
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
        let all = joined(parallel::map(tasks, |(task, counts)| job.run(task * share, counts)));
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
        let (region, side_of_zero) = (FloatRegion::new(self.region), side_of_zero(self.region));
        let (mut block, mut waiting, mut stop) = (Block::<LANES>::EMPTY, Waiting::default(), None);
        counts.fill([0, 0, 0, degree]);
        let mut count = |group: Group| {
            let Shape { zeros, degree } = group.shape;
            let open = self.lanes.solve(&mut block, &group, |proof, lane| {
                let [inside, boundary, outside] = proof.tally(lane, &region).counts();
                let at_zero = |side: Side| if side == side_of_zero { zeros } else { 0 };
                let (inside, boundary, outside) = (
                    inside + at_zero(Side::Inside),
                    boundary + at_zero(Side::Boundary),
                    outside + at_zero(Side::Outside),
                );
                (inside + boundary + outside == zeros + degree)
                    .then(|| counts[group.rows()[lane] - start] = [inside, boundary, outside, 0])
            });
            for row in open {
                let fault = self.count_alone(row, &mut counts[row - start]);
                unfinished.extend(fault.map(|cause| Unfinished { rows: row..row + 1, cause }));
            }
        };
        for first in (start..end).step_by(LANES) {
            if let Some(cause) = self.monitor.stop().map(RowFault::Partial) {
                stop = Some(Unfinished { rows: first..end, cause });
                break;
            }
            let rows = first..end.min(first + LANES);
            rows.filter_map(|row| waiting.add(row, self.lanes.shape(row))).for_each(&mut count);
        }
        waiting.into_rest().for_each(count);
        unfinished.extend(stop);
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
