//! Exact values for the real roots of an answer.

use super::answer::shortfall;
use super::{Roots, Solver, regional};
use crate::ball::Disc;
use crate::certify::{Answer, RealAlgebraic, Root, exact_roots};
use crate::number::{Coefficient, Number};
use crate::plan::ladder::Shared;
use crate::plan::planner::Question;
use crate::poly::Polynomial;
use crate::region::Region;
use crate::runtime::error::Error;
use crate::runtime::monitor::{attempt, checkpoint};

/// For each root of an answer, its value if it is real.
pub(super) type ExactValues = Vec<Option<RealAlgebraic>>;

impl Solver {
    /// The distinct real roots of `f` as exact values, from the smallest, each with its multiplicity.
    /// With a [region](Solver::region), only those in it.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`] with [`Solver::exact`], and [`Error::Stopped`] in place of a partial
    /// answer.
    pub fn real_roots(&self, f: &Polynomial) -> Result<Vec<(RealAlgebraic, usize)>, Error> {
        let region =
            self.chosen_region().into_iter().fold(Region::real_line(), Region::intersection);
        let roots = self.clone().region(region).exact(true).solve(f)?;
        if let Some(reason) = roots.shortfall() {
            return Err(Error::Stopped(reason));
        }
        let value = |(index, root): (usize, &Root)| {
            Some((roots.exact(index)?.clone(), root.multiplicity()))
        };
        Ok(roots.iter().enumerate().filter_map(value).collect())
    }
}

impl Polynomial {
    /// The distinct real root at position `index` in increasing order, counting from 1. The search
    /// obeys the limits of the running call.
    pub(crate) fn real_root(&self, index: i64) -> Result<Number, Error> {
        let roots = Solver::within_running_call().real_roots(self);
        // If the call was stopped, unwind here, so that the stop is not reported as an error in the
        // input.
        checkpoint(usize::MAX);
        let roots = roots?;
        let root = usize::try_from(index).ok().and_then(|index| roots.get(index.checked_sub(1)?));
        let count = match roots.len() {
            0 => "no real roots".into(),
            1 => "1 real root".into(),
            count => format!("{count} distinct real roots"),
        };
        let hint = if index < 1 { ", counted from 1" } else { "" };
        let message = format!("there is no root {index}: the polynomial has {count}{hint}");
        root.ok_or(Error::Malformed(message))?.0.to_number()
    }
}

impl Roots {
    /// The exact value of the root at `index`, if it is real and [`Solver::exact`] was set. A partial
    /// answer may have none.
    pub fn exact(&self, index: usize) -> Option<&RealAlgebraic> {
        self.exact.as_ref()?.get(index)?.as_ref()
    }

    /// Copies the exact values from the `rough` answer that this one refines. That is valid because
    /// real roots keep their order, and each new disc lies in its old one.
    pub(super) fn keep_exact_values(&mut self, rough: &Self) {
        let Some(values) = &rough.exact else { return };
        let known = rough.iter().zip(values).filter(|(_, value)| value.is_some());
        let mut known = known.peekable();
        let value = |root: &Root| {
            let is_same = |(old, _): &(&Root, _)| old.margin_disc().surely_contains(root.disc());
            known.next_if(is_same)?.1.clone()
        };
        self.exact = Some(self.iter().map(value).collect());
    }

    /// Whether [`Solver::exact`] was set.
    pub(crate) fn shows_exact(&self) -> bool {
        self.exact.is_some()
    }
}

/// The real roots of an `answer` that has all of them, each proven to be real and a single point.
fn real_roots(answer: &Answer) -> Option<Vec<&Root>> {
    let is_known = |root: &Root| root.is_real().is_some() && !root.is_cluster();
    let is_whole = answer.coverage().lacks_none() && answer.roots().iter().all(is_known);
    is_whole.then(|| answer.roots().iter().filter(|root| root.is_real() == Some(true)).collect())
}

/// [`Roots::conclude`] with exact values. Without them, the answer is partial.
pub(super) fn conclude(
    f: &Polynomial,
    answer: Answer,
    question: Question,
    shared: Shared,
) -> Result<Roots, Error> {
    let values = values(f, &answer, question, shared)?;
    let mut roots = Roots::conclude(f, answer, (question.tolerance, false), shared);
    let lacks_one = |values: &ExactValues| {
        let is_owed = |root: &Root| root.is_real() == Some(true) && !root.is_cluster();
        roots.iter().zip(values).any(|(root, value)| is_owed(root) && value.is_none())
    };
    if values.as_ref().is_none_or(lacks_one) {
        roots.shortfall.get_or_insert_with(|| shortfall(f, shared, roots.highest_rung.1));
    }
    Ok(Roots { exact: Some(values.unwrap_or_default()), ..roots })
}

/// The exact values for an `answer` to `question`, or `None` if not all real roots can be isolated.
/// An interval must exclude every other real root, so the real roots outside a region are found
/// too.
fn values(
    f: &Polynomial,
    answer: &Answer,
    question: Question,
    shared: Shared,
) -> Result<Option<ExactValues>, Error> {
    let (line, second) = (Region::real_line(), std::cell::OnceCell::new());
    let search_line = || {
        let solve =
            || regional::solve(f, &line, Question { region: Some(&line), ..question }, shared);
        real_roots(second.get_or_init(solve))
    };
    let own =
        question.region.is_none_or(Region::is_real_line).then(|| real_roots(answer)).flatten();
    let Some(all) = own.or_else(search_line) else { return Ok(None) };
    let value_of = |values: &[RealAlgebraic], root: &Root| {
        // Any root within the margin is this one, and a narrow enough disc around it shows that.
        let clear = Disc { centre: root.centre().clone(), radius: root.margin() };
        let bits = (root.centre().top() - root.radius().parts().1).clamp(0, i32::MAX.into());
        let misses = |index: usize| {
            all.get(index).is_none_or(|other| other.disc().surely_misses(root.disc()))
        };
        // A real root is in one of the discs, which are in order.
        let is_only = |index: usize| {
            root.is_real() == Some(true) && misses(index.wrapping_sub(1)) && misses(index + 1)
        };
        let is_it = |&index: &usize| {
            all[index].disc() == root.disc()
                || (!misses(index)
                    && (is_only(index)
                        || clear.surely_contains(&values[index].enclose(bits as u32 + 8))))
        };
        let after = all.partition_point(|other| other.centre().re < root.centre().re);
        (after.saturating_sub(1)..all.len().min(after + 1)).find(is_it).map(|i| values[i].clone())
    };
    let list = || {
        let values = exact_roots(f, &all)?;
        let is_candidate = |root: &Root| root.is_real() != Some(false) && !root.is_cluster();
        let value = |root| is_candidate(root).then(|| value_of(&values, root)).flatten();
        Ok(answer.roots().iter().map(value).collect())
    };
    match attempt(list) {
        _ if shared.monitor.should_stop() => Ok(None),
        listed => listed.transpose(),
    }
}
