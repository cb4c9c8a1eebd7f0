//! Finds the zeros of a function in a region: subdivides it until a short polynomial stands in for the
//! function on each cell. Only the cells that stay unresolved climb the ladder of precisions.

mod cells;
mod guesses;
mod landmarks;
mod queue;
mod settle;
mod stretches;

use cells::Step;
use queue::Queue;

use crate::ball::{Disc, Magnitude};
use crate::certify::zeros::{Cover, Ladder, Listed, Whole, Zero, ZeroList};
use crate::function::{Exact, Function};
use crate::region::Region;
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;
use crate::runtime::shortfall::Shortfall;

/// The cells of one task.
const TASK_CELLS: usize = 64;

const MAX_ZEROS: usize = 1 << 24;

/// At most this many places are reported where the search gave up.
const MAX_PLACES: usize = 16;

/// What is asked of the zeros.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// The relative radius of their discs, or `None` for a count.
    pub(crate) tolerance: Option<Magnitude>,
    /// Whether zeros that agree to that tolerance need not be parted.
    pub(crate) clusters: bool,
    /// The work after which the search gives up, in cells on the lowest rung.
    pub(crate) max_work: f64,
    pub(crate) monitor: &'a Monitor,
}

/// Why a part of the region stays undecided, and where that is unless it is far out.
pub(crate) type Failure = (Shortfall, Option<Disc>);

/// The zeros of `f` in `region`, and the first places that stay undecided.
pub(crate) fn search(
    f: &Function,
    region: &Region,
    request: Request,
    ladder: Ladder,
) -> (ZeroList, Vec<Failure>) {
    let (cover, wholes) = Cover::new(f, region, ladder);
    let (mut listed, mut failures) = (Vec::new(), Vec::new());
    let landmarks = landmarks::of(f, region);
    for whole in wholes {
        let (factor, is_uncertain) = (whole.factor(), f.has_tolerances());
        let search =
            Search { cover: &cover, region, factor, is_uncertain, landmarks: &landmarks, request };
        search.whole(whole, &mut listed, &mut failures);
    }
    (cover.conclude(listed), failures)
}

/// The search for the zeros of one factor.
#[derive(Clone, Copy)]
struct Search<'a> {
    cover: &'a Cover<'a>,
    region: &'a Region,
    factor: usize,
    is_uncertain: bool,
    /// Exact points that the input names.
    landmarks: &'a [Exact],
    request: Request<'a>,
}

impl Search<'_> {
    fn whole(&self, whole: Whole, listed: &mut Vec<Listed>, failures: &mut Vec<Failure>) {
        let Some(start) = attempt(|| self.start(whole)) else { return };
        let mut settle = |zeros: Vec<Zero>| {
            let mut failed = Vec::new();
            for (found, failure) in self.settle_all(zeros) {
                listed.extend(found);
                failed.extend(failure);
            }
            failed.extend((listed.len() > MAX_ZEROS).then_some((Shortfall::TooManyZeros, None)));
            failed
        };
        let failed = self.run(start, &mut settle);
        failures.extend(failed.into_iter().take(MAX_PLACES - failures.len()));
    }

    /// Works until no cell is open or a limit is reached, and hands the zeros to `settle` as they come.
    fn run(&self, start: Step, settle: &mut dyn FnMut(Vec<Zero>) -> Vec<Failure>) -> Vec<Failure> {
        let mut queue = Queue::new(self.request.max_work);
        let (mut steps, mut failures) = (vec![start], Vec::new());
        let operations = 1.0 + self.cover.program(self.factor).ops.len() as f64 / 16.0;
        loop {
            let mut zeros = Vec::new();
            for step in steps {
                if step.failures.iter().any(|failure| failure.0 != Shortfall::Unbounded) {
                    queue.fail();
                }
                queue.charge(step.work * operations, step.fruitful_work * operations);
                step.tasks.into_iter().for_each(|task| queue.push(task));
                zeros.extend(step.zeros);
                failures.extend(step.failures);
            }
            failures.extend(settle(zeros));
            failures.extend(queue.is_overrun().then_some((Shortfall::TooManyZeros, None)));
            failures
                .extend(queue.give_up_if_idle().map(|place| (Shortfall::NoProgress, Some(place))));
            if let Some(place) =
                failures.iter().position(|failure| failure.0 == Shortfall::TooManyZeros)
            {
                return vec![failures.swap_remove(place)];
            }
            failures.truncate(MAX_PLACES);
            let round = queue.next_round();
            if round.is_empty() || self.request.monitor.should_stop() {
                return failures;
            }
            let size = if round.iter().any(|task| task.cost() > 100.0) { 2 } else { TASK_CELLS };
            steps = parallel::map(in_groups(round, size), |tasks| {
                attempt(|| self.examine(tasks)).unwrap_or_default()
            });
        }
    }
}

fn in_groups<T>(items: Vec<T>, size: usize) -> impl Iterator<Item = Vec<T>> {
    let mut items = items.into_iter();
    std::iter::from_fn(move || {
        Some(items.by_ref().take(size).collect::<Vec<_>>()).filter(|group| !group.is_empty())
    })
}
