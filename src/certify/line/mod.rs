//! Finds the real roots of a real polynomial, and proves that none is missing.
//!
//! Each half of the line is cut into [octaves]. On each, f becomes a [local] polynomial in fixed
//! point, which loses orders and bits as the [descent] halves it. Descartes' rule discards pieces
//! however many complex roots lie beside them, and a [sketch] in floats proves each root.

mod descent;
mod local;
mod octaves;
mod sketch;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::sync::PoisonError;

use super::{Census, Real, Root};
use crate::ball::Magnitude;
use crate::poly::evaluator::Evaluator;
use crate::region::Region;
use crate::runtime::budget::{Cost, Meter};
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;
use descent::{ADDITION_COST, Descent, is_outside};
use local::{Frame, Local};
use octaves::{Octave, Terms};

/// The noise is first kept this many bits further below the values than the digits asked for.
const GUARD_BITS: i64 = 32;

/// What each new try at an octave multiplies the guard by.
const GUARD_GROWTH: i64 = 4;

/// The coefficients are first taken with this many bits for each unit of degree, which nearly always
/// is enough, but with no fewer and no more than these.
const BITS_PER_DEGREE: usize = 4;
const FIRST_BITS: [usize; 2] = [256, 8192];

/// Nanoseconds for each term of an octave, and for each of its words.
const TERM_COST: Cost = 200.0;
const WORD_COST: Cost = 5.0;

/// The parts of an octave that are still to be searched.
struct Task {
    octave: Octave,
    frames: Vec<Frame>,
    guard_bits: i64,
    /// f on the octave, if it was made beside the search of the one before.
    expansion: Option<Local>,
}

impl Task {
    fn new(octave: Octave, frames: Vec<Frame>, guard_bits: i64) -> Self {
        Self { octave, frames, guard_bits, expansion: None }
    }
}

/// How a step of a [`LineSearch`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Advanced,
    /// What is left needs this many bits below the values of f, as a multiple root always would.
    Crowded(i64),
    /// No real root in the region is missing.
    Finished,
    /// The precision ran out, or the call was stopped.
    Failed,
}

/// A search that can be paused between octaves. Every real root in its region is among its roots,
/// or in a frame of one of its tasks.
pub(crate) struct LineSearch {
    real: Real,
    region: Option<Region>,
    tolerance: Magnitude,
    first_guard: i64,
    terms: Terms,
    /// Whether f is even and the whole line is searched, so that one half stands for both.
    is_mirrored: bool,
    tasks: VecDeque<Task>,
    roots: Vec<Root>,
    /// At least how many positive roots, and how many negative ones, are not found yet.
    most_missing: [usize; 2],
    has_failed: bool,
}

fn terms(f: &dyn Evaluator, wanted_bits: u32, meter: &Meter) -> Option<Terms> {
    let bits = f.precision_for(wanted_bits);
    let words = f64::from(bits / 64);
    meter.charge(f.degree() as f64 * (5.0 * TERM_COST + WORD_COST * words * words.sqrt()));
    Terms::new(f.coefficients(bits)?, bits)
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
        let real = Real::of(f)?;
        // Past about this many bits, Newton's iteration on f itself is the faster way to digits.
        let digit_bits = (-tolerance.parts().1).clamp(GUARD_BITS, 64 + f.degree() as i64);
        let tolerance = tolerance.max(Magnitude::pow2(-digit_bits));
        let bits = (BITS_PER_DEGREE * f.degree() + 2 * digit_bits as usize)
            .clamp(FIRST_BITS[0], FIRST_BITS[1]);
        let terms = attempt(|| terms(f, bits as u32, meter))??;

        let is_mirrored = terms.are_even() && region.is_none_or(Region::is_real_line);
        let most_missing = [terms.most_roots(false), terms.most_roots(true)];
        let (mut tasks, guard_bits) = (VecDeque::new(), GUARD_BITS + digit_bits);
        for negative in [false, true].into_iter().take(if is_mirrored { 1 } else { 2 }) {
            let task = |octave: Octave| Task::new(octave, vec![octave.frame()], guard_bits);
            let all = attempt(|| terms.octaves(negative))??.into_iter().map(task);
            tasks.extend(all.filter(|task| !is_outside(&task.frames[0], region)));
        }
        let (region, roots, has_failed) = (region.cloned(), Vec::new(), false);
        Some(Self {
            real,
            region,
            tolerance,
            first_guard: guard_bits,
            terms,
            is_mirrored,
            tasks,
            roots,
            most_missing,
            has_failed,
        })
    }

    /// Searches the next octave.
    pub(crate) fn step(&mut self, f: &dyn Evaluator, meter: &Meter) -> Step {
        if let Some(task) = self.tasks.pop_front() {
            self.has_failed |= self.search(f, task, meter).is_none();
        }
        let most_missing = self.most_missing;
        self.tasks.retain(|task| most_missing[usize::from(task.octave.negative)] > 0);
        match self.tasks.front() {
            _ if self.has_failed => Step::Failed,
            None => Step::Finished,
            Some(task) if task.guard_bits > self.first_guard => Step::Crowded(task.guard_bits),
            Some(_) => Step::Advanced,
        }
    }

    /// `None` if some part of `task` is neither settled nor put back.
    fn search(&mut self, f: &dyn Evaluator, task: Task, meter: &Meter) -> Option<()> {
        let Task { octave, frames, guard_bits, expansion } = task;
        let window = attempt(|| self.terms.window(octave, guard_bits))?;
        let (needed, bits) = (window.bits, i64::from(self.terms.bits));
        meter.charge(f.degree() as f64 * (TERM_COST + WORD_COST * (needed / 64) as f64));
        let highest = i64::from(f.precision_for(u32::MAX));
        if needed > bits && bits < highest {
            let wanted = (2 * needed).min(highest) as u32;
            self.terms = attempt(|| terms(f, wanted, meter))??;
            self.tasks.push_front(Task::new(octave, frames, guard_bits));
            return Some(());
        }

        let (region, tolerance) = (self.region.as_ref(), self.tolerance);
        let descent =
            Descent { region, tolerance, guard_bits, meter, findings: Default::default() };
        let (terms, next) = (&self.terms, self.tasks.front_mut());
        let descend = || {
            let local = expansion.unwrap_or_else(|| terms.expand(octave, window));
            meter.charge(4.0 * ADDITION_COST * local.p.shift_work() as f64);
            descent.search(local, frames);
        };
        // An expansion is one chain of shifts, so the next is made meanwhile. It may prove needless.
        let look_ahead = || {
            let next = next?;
            let window = terms.window(next.octave, next.guard_bits);
            next.expansion = (window.bits <= bits).then(|| terms.expand(next.octave, window));
            Some(())
        };
        let ending = attempt(|| match parallel::is_serial(2) {
            true => descend(),
            false => parallel::join(descend, look_ahead).0,
        });
        let findings = descent.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        let missing = &mut self.most_missing[usize::from(octave.negative)];
        *missing = missing.saturating_sub(findings.roots.len());
        let is_settled = findings.open.is_empty() || *missing == 0;
        if self.is_mirrored {
            self.roots.extend(findings.roots.iter().map(Root::negated));
        }
        self.roots.extend(findings.roots);
        if !is_settled {
            (needed < highest).then_some(())?;
            let guard_bits = GUARD_GROWTH * guard_bits;
            self.tasks.push_back(Task::new(octave, findings.open, guard_bits));
        }
        ending
    }

    /// The precision of the coefficients.
    pub(crate) fn bits(&self) -> u32 {
        self.terms.bits
    }

    /// The roots that are proven so far.
    pub(crate) fn roots(&self) -> &[Root] {
        &self.roots
    }

    /// The census of a finished search in a region of the real line.
    pub(crate) fn census(&self) -> Option<Census> {
        let is_finished = self.tasks.is_empty() && !self.has_failed;
        let region = self.region.as_ref().filter(|region| is_finished && region.is_real())?;
        Census::new(self.roots.clone(), Some(self.real), region)
    }
}
