//! Searches the real line one octave at a time, and raises the precision where gaps remain.

mod descent;

use std::collections::VecDeque;
use std::sync::PoisonError;

use crate::ball::Magnitude;
use crate::certify::line::{Gap, LineProof, Local, Octave};
use crate::poly::evaluator::Evaluator;
use crate::region::Region;
use crate::runtime::budget::{Cost, Meter};
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;
use descent::{ADDITION_COST, Descent};

/// The noise is first kept this many bits further below the values than the digits asked for.
const GUARD_BITS: i64 = 32;

/// What each new try at an octave multiplies the guard by.
const GUARD_GROWTH: i64 = 4;

/// The initial precision of the coefficients for each unit of degree, which is nearly always
/// enough, and its lower and upper limits.
const BITS_PER_DEGREE: usize = 4;
const FIRST_BITS: [usize; 2] = [256, 8192];

/// Nanoseconds for each term of an octave, and for each of its words.
const TERM_COST: Cost = 200.0;
const WORD_COST: Cost = 5.0;

/// The parts of an octave that are still to be searched.
struct Task {
    octave: Octave,
    gaps: Vec<Gap>,
    guard_bits: i64,
    /// The expansion of f on the octave, if it was computed during the search of the previous octave.
    expansion: Option<Local>,
}

impl Task {
    fn new(octave: Octave, gaps: Vec<Gap>, guard_bits: i64) -> Self {
        Self { octave, gaps, guard_bits, expansion: None }
    }
}

/// How a step of a [`LineSearch`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Advanced,
    /// The remaining gaps need this many bits below the values of f. A multiple root always leads here.
    Crowded(i64),
    /// No real root in the region is missing.
    Finished,
    /// The precision ran out, or the call was stopped.
    Failed,
}

/// A search that can be paused between octaves.
pub(crate) struct LineSearch {
    proof: LineProof,
    tolerance: Magnitude,
    first_guard: i64,
    tasks: VecDeque<Task>,
    has_failed: bool,
}

/// The available precision for `wanted_bits`. Rounding the coefficients to it is charged to `meter`.
fn paid_precision(f: &dyn Evaluator, wanted_bits: u32, meter: &Meter) -> u32 {
    let bits = f.precision_for(wanted_bits);
    let words = f64::from(bits / 64);
    meter.charge(f.degree() as f64 * (5.0 * TERM_COST + WORD_COST * words * words.sqrt()));
    bits
}

impl LineSearch {
    /// A search for the real roots in `region`, or for all. Each later call takes the same `f`.
    ///
    /// `None` unless f is real and has coefficients, of which the first and the last are not zero.
    pub(crate) fn new(
        f: &dyn Evaluator,
        region: Option<&Region>,
        tolerance: Magnitude,
        meter: &Meter,
    ) -> Option<Self> {
        // Past about this many bits, Newton's iteration on f itself is the faster way to digits.
        let digit_bits = (-tolerance.parts().1).clamp(GUARD_BITS, 64 + f.degree() as i64);
        let tolerance = tolerance.max(Magnitude::pow2(-digit_bits));
        let bits = (BITS_PER_DEGREE * f.degree() + 2 * digit_bits as usize)
            .clamp(FIRST_BITS[0], FIRST_BITS[1]);
        let bits = paid_precision(f, bits as u32, meter);
        let (proof, gaps) = attempt(|| LineProof::new(f, region, bits))??;
        let first_guard = GUARD_BITS + digit_bits;
        let tasks = gaps.into_iter().map(|gap| Task::new(gap.octave(), vec![gap], first_guard));
        Some(Self { proof, tolerance, first_guard, tasks: tasks.collect(), has_failed: false })
    }

    /// Searches the next octave.
    pub(crate) fn step(&mut self, f: &dyn Evaluator, meter: &Meter) -> Step {
        if let Some(task) = self.tasks.pop_front() {
            self.has_failed |= self.search(f, task, meter).is_none();
        }
        self.tasks.retain(|task| self.proof.may_lack_roots_in(task.octave));
        match self.tasks.front() {
            _ if self.has_failed => Step::Failed,
            None => Step::Finished,
            Some(task) if task.guard_bits > self.first_guard => Step::Crowded(task.guard_bits),
            Some(_) => Step::Advanced,
        }
    }

    /// `None` if some part of `task` is neither settled nor put back.
    fn search(&mut self, f: &dyn Evaluator, task: Task, meter: &Meter) -> Option<()> {
        let Task { octave, gaps, guard_bits, expansion } = task;
        let window = attempt(|| self.proof.window(octave, guard_bits))?;
        let (needed, bits) = (window.bits, i64::from(self.proof.bits()));
        meter.charge(f.degree() as f64 * (TERM_COST + WORD_COST * (needed / 64) as f64));
        let highest = i64::from(f.precision_for(u32::MAX));
        if needed > bits && bits < highest {
            let bits = paid_precision(f, (2 * needed).min(highest) as u32, meter);
            attempt(|| self.proof.set_precision(f, bits))??;
            self.tasks.push_front(Task::new(octave, gaps, guard_bits));
            return Some(());
        }

        let (proof, tolerance, next) = (&self.proof, self.tolerance, self.tasks.front_mut());
        let descent =
            Descent { proof, tolerance, guard_bits, meter, unresolved: Default::default() };
        let descend = || {
            let local = expansion.unwrap_or_else(|| proof.expand(octave, window));
            meter.charge(4.0 * ADDITION_COST * local.polynomial().shift_work() as f64);
            descent.search(local, gaps);
        };
        // An expansion is a sequential chain of shifts, so the next one is computed in parallel. It
        // may turn out not to be needed.
        let look_ahead = || {
            let next = next?;
            let window = proof.window(next.octave, next.guard_bits);
            next.expansion = (window.bits <= bits).then(|| proof.expand(next.octave, window));
            Some(())
        };
        let ending = attempt(|| match parallel::is_serial(2) {
            true => descend(),
            false => parallel::join(descend, look_ahead).0,
        });
        let unresolved = descent.unresolved.into_inner().unwrap_or_else(PoisonError::into_inner);
        if !unresolved.is_empty() && proof.may_lack_roots_in(octave) {
            (needed < highest).then_some(())?;
            self.tasks.push_back(Task::new(octave, unresolved, GUARD_GROWTH * guard_bits));
        }
        ending
    }

    /// How many gaps are left and the guard of the next, if only those are left that have needed more bits.
    pub(crate) fn crowded_gaps(&self) -> Option<(usize, i64)> {
        let guard =
            Some(self.tasks.front()?.guard_bits).filter(|&guard| guard > self.first_guard)?;
        Some((self.tasks.iter().map(|task| task.gaps.len()).sum(), guard))
    }

    pub(crate) fn proof(&self) -> &LineProof {
        &self.proof
    }
}
