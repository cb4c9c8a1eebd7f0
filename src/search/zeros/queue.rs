//! The order in which open cells are examined, and the limits on that work. Work is counted in cells on the
//! lowest rung.

use std::collections::BTreeMap;

use super::cells::Task;
use crate::ball::Disc;

/// A round ends once it has this much work, and at least so many cells.
const ROUND_WORK: f64 = 8192.0;
const ROUND_CELLS: usize = 8;

/// Cells around singular points that are followed down at once.
const URGENT_CELLS: usize = 16;

/// Once the answer is bound to be partial, this much more work is done.
const WORK_AFTER_FAILURE: f64 = 1e5;

/// The search gives up after this much work without a zero. A cell with one earns back that many times its own.
const PATIENCE: f64 = 6e6;
const REWARD: f64 = 1024.0;

/// With more cells than this of one size that each need many splits, the region has too many zeros.
const MAX_VAST_CELLS: usize = 1 << 19;

/// So it has with this many, if their rates add up to that. The sum is about 12 times the zeros.
const TELLING_CELLS: usize = 1 << 11;
const MAX_TOTAL_RATE: f64 = 2e8;

/// Cells around a singular point are followed down before all others: if that fails, there may be no end to the
/// zeros, and the work has to be limited. Vast cells come next, the largest first, which shows early if there
/// are too many. Of the others the smallest go first, so that zeros come steadily and few cells are open.
/// After a failure, the largest cells promise most for the work that is left.
#[derive(Default)]
pub(super) struct Queue {
    urgent: Vec<Task>,
    by_priority: BTreeMap<(bool, i64), Vec<Task>>,
    /// How many vast cells of each level there have been, and the sum of their rates.
    vast: BTreeMap<i64, (usize, f64)>,
    has_failed: bool,
    work_left: f64,
    idle_work: f64,
}

impl Queue {
    pub(super) fn new(max_work: f64) -> Self {
        Self { work_left: max_work, ..Self::default() }
    }

    pub(super) fn push(&mut self, task: Task) {
        if let Some(rate) = task.vast_rate {
            let (count, total) = self.vast.entry(task.cell.level()).or_default();
            (*count, *total) = (*count + 1, *total + rate.max(0.0));
        }
        self.file(task);
    }

    fn file(&mut self, task: Task) {
        if task.is_urgent && !self.has_failed {
            return self.urgent.push(task);
        }
        let (level, by_size) = (task.cell.level(), task.vast_rate.is_some() || self.has_failed);
        self.by_priority
            .entry((by_size, if by_size { level } else { -level }))
            .or_default()
            .push(task);
    }

    pub(super) fn charge(&mut self, work: f64, fruitful_work: f64) {
        self.work_left -= work;
        self.idle_work = (self.idle_work + work - REWARD * fruitful_work).max(0.0);
    }

    pub(super) fn fail(&mut self) {
        if !std::mem::replace(&mut self.has_failed, true) {
            self.work_left = self.work_left.min(WORK_AFTER_FAILURE);
            let others = std::mem::take(&mut self.by_priority).into_values().flatten();
            others.chain(std::mem::take(&mut self.urgent)).for_each(|task| self.file(task));
        }
    }

    pub(super) fn is_overrun(&self) -> bool {
        !self.has_failed
            && self.vast.values().any(|&(count, total)| {
                count > MAX_VAST_CELLS || (count > TELLING_CELLS && total > MAX_TOTAL_RATE)
            })
    }

    /// Fails if the patience has run out, and then tells where.
    pub(super) fn give_up_if_idle(&mut self) -> Option<Disc> {
        let next = self.urgent.last().or_else(|| self.by_priority.last_key_value()?.1.last());
        let place = next.filter(|_| self.idle_work > PATIENCE && !self.has_failed)?.cell.disc();
        self.fail();
        Some(place)
    }

    /// No cells, if there is none left or no work.
    pub(super) fn next_round(&mut self) -> Vec<Task> {
        if !self.urgent.is_empty() && self.work_left > 0.0 {
            return self.urgent.split_off(self.urgent.len().saturating_sub(URGENT_CELLS));
        }
        let (mut round, mut work) = (Vec::new(), 0.0);
        while work < self.work_left
            && (work < ROUND_WORK || round.len() < ROUND_CELLS)
            && let Some(mut first) = self.by_priority.last_entry()
        {
            let task = first.get_mut().pop();
            if first.get().is_empty() {
                first.remove();
            }
            work += task.as_ref().map_or(0.0, Task::cost);
            round.extend(task);
        }
        round
    }
}
