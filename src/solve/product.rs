//! A whole call: splits off zero and repeated roots, solves each factor, and joins the answers.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::ladder::Shared;
use super::part::{Goal, Part};
use super::{Roots, Shortfall, Solver};
use crate::ball::{ComplexBall, Disc, DyadicBall, Magnitude, Point};
use crate::certify::{Ledger, Root, Union};
use crate::number::Exactness;
use crate::poly::Polynomial;

/// Each attempt doubles the digits of discs that still overlap.
const MAX_SEPARATIONS: usize = 24;

pub(super) fn solve(
    f: &Polynomial,
    options: &Solver,
    shared: Shared,
    tolerance: Magnitude,
) -> Roots {
    let goal = Goal { method: options.method, tolerance, clusters: options.clusters };
    let (zeros, rest) = f.without_zero_roots();
    let mut parts = if rest.degree() == 0 { Vec::new() } else { isolate(rest, goal, shared) };
    narrow_apart(&mut parts, zeros, goal, &|_| true);
    let ledger = gather(parts, zeros);
    let complete = ledger.count() == f.degree()
        && ledger.wide(tolerance).next().is_none()
        && (goal.clusters || f.exactness() != Exactness::Exact || !ledger.has_cluster());
    conclude(f, ledger.into_roots(), complete, tolerance, shared)
}

/// The answer, with the reason why it is not `complete`.
pub(super) fn conclude(
    f: &Polynomial,
    roots: Vec<Root>,
    complete: bool,
    tolerance: Magnitude,
    shared: Shared,
) -> Roots {
    let stages = shared.journal.finish();
    let highest_rung = shared.highest_rung(&stages);
    let holds_zero = |root: &Root| root.disc().abs_lower().is_zero() && !root.radius().is_zero();
    let shortfall = (!complete).then(|| match shortfall(f, shared, highest_rung.1) {
        Shortfall::NoConvergence
            if f.exactness() == Exactness::Refinable && roots.iter().any(holds_zero) =>
        {
            Shortfall::NearZero
        }
        reason => reason,
    });
    Roots {
        polynomial: f.clone(),
        roots,
        degree: f.degree(),
        tolerance,
        shortfall,
        has_undecided: false,
        highest_rung,
        stages,
    }
}

/// Why a call on `f` that went up to `bits` bits fell short.
pub(super) fn shortfall(f: &Polynomial, shared: Shared, bits: u32) -> Shortfall {
    let Shared { backends, monitor, .. } = shared;
    match () {
        () if let Some(stop) = monitor.stop() => stop,
        () if f.exactness() == Exactness::Uncertain
            && (backends.are_fixed() || bits < backends.highest_bits()) =>
        {
            Shortfall::UncertainCoefficients
        }
        () if backends.are_fixed() => Shortfall::FixedPrecision,
        () if bits >= backends.highest_bits() => Shortfall::MaxBits,
        () => Shortfall::NoConvergence,
    }
}

/// Repeated factors are looked for only when the search gets stuck, or `f` is written as a product.
pub(super) fn isolate<'a>(f: Polynomial, goal: Goal, shared: Shared<'a>) -> Vec<Part<'a>> {
    let factors = OnceCell::new();
    let splits = || {
        let find = || {
            f.square_free(&|| shared.monitor.should_stop())
                .filter(|factors| !matches!(factors[..], [(_, 1)]))
        };
        factors.get_or_init(find).is_some()
    };
    let mut whole = Part::new(f.clone(), 1, shared);
    if !(f.is_written_as_product() && splits()) {
        whole.isolate(goal, &splits);
    }
    if whole.missing() == 0 && !whole.ledger.has_cluster() || !splits() {
        return vec![whole];
    }
    let solve_factor = |(factor, power)| {
        let mut part = Part::new(factor, power, shared);
        part.isolate(goal, &|| false);
        part
    };
    let parts: Vec<Part> =
        factors.into_inner().into_iter().flatten().flatten().map(solve_factor).collect();
    // A stop in between must not lose what was proven before.
    let found: usize = parts.iter().map(|part| part.ledger.count() * part.power).sum();
    if found < whole.ledger.count() { vec![whole] } else { parts }
}

/// Narrows the `wanted` roots, and those whose discs overlap one of another factor.
pub(super) fn narrow_apart(
    parts: &mut [Part],
    zeros: usize,
    goal: Goal,
    wanted: &dyn Fn(&Root) -> bool,
) {
    // Discs of different factors that merge into a cluster must still have the digits together.
    let share = if goal.clusters && parts.len() > 1 { 16.0 * parts.len() as f64 } else { 1.0 };
    let tolerance = goal.tolerance.div_down(Magnitude::from_f64(share));
    parts.iter_mut().for_each(|part| part.narrow(tolerance, wanted));
    if goal.clusters || parts.len() + usize::from(zeros > 0) < 2 {
        return;
    }
    for _ in 0..MAX_SEPARATIONS {
        let union = union_of(parts, zeros);
        if !separate(parts, &union) {
            break;
        }
    }
}

pub(super) fn gather(mut parts: Vec<Part>, zeros: usize) -> Ledger {
    if let ([only], 0) = (&mut parts[..], zeros)
        && only.power == 1
    {
        return std::mem::take(&mut only.ledger);
    }
    union_of(&parts, zeros).into_ledger(|factor, disc| value_on(&parts[factor].ladder.f, disc))
}

fn union_of(parts: &[Part], zeros: usize) -> Union {
    let mut union = Union::default();
    parts.iter().for_each(|part| union.add(&part.ledger, part.ladder.f.degree(), part.power));
    if zeros > 0 {
        union.add(&Ledger::new(vec![Root::zero()]), 1, zeros);
    }
    union
}

/// Narrows the discs that overlap one of another factor. Returns whether any got narrower.
fn separate(parts: &mut [Part], union: &Union) -> bool {
    let mut crowded: Vec<(HashSet<&Point>, Magnitude)> =
        vec![(HashSet::new(), Magnitude::ZERO); parts.len()];
    let relative_radius = |root: &Root| root.radius().div_up(root.centre().abs_lower());
    for (factor, root) in union.conflicts().into_iter().flatten() {
        if let Some((centres, widest)) = crowded.get_mut(factor) {
            centres.insert(root.centre());
            *widest = relative_radius(root).max(*widest);
        }
    }
    let mut progress = false;
    for (part, (centres, widest)) in
        parts.iter_mut().zip(crowded).filter(|(_, crowded)| !crowded.0.is_empty())
    {
        let widest = widest.min(Magnitude::pow2(-8));
        let is_crowded = |root: &Root| centres.contains(root.centre());
        let total_bits = |part: &Part| {
            part.ledger.roots().iter().map(|root| i128::from(root.radius().parts().1)).sum::<i128>()
        };
        let before = total_bits(part);
        part.narrow(widest.mul_down(widest), is_crowded);
        progress |= total_bits(part) < before;
    }
    progress
}

pub(super) fn value_on(f: &Polynomial, disc: &Disc) -> Disc {
    let bits = disc.centre.bits() as u32 + 64;
    f.own_form::<DyadicBall>(bits).value_and_slope(&ComplexBall::from_disc(disc, bits)).0.to_disc()
}
