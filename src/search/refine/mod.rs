//! More digits for roots that are already isolated. `docs/bounds.md` derives the bounds.

mod intervals;
mod leap;
mod newton;
mod precision;

use crate::ball::Magnitude;
use crate::certify::Root;
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;

pub(crate) use leap::leap;
pub(crate) use precision::{Loss, bits_below};

/// Enough for 10⁷ digits from one bit, with as many precision increases and restarts.
const MAX_STEPS: usize = 200;

/// With constants such as π, a zero cannot be proven, and it has no relative accuracy. For a number
/// that may still be zero, the precision stops rising at this many bits above the requested digits.
pub(crate) const ZERO_TEST_BITS: u32 = 1 << 15;

/// How isolated roots are refined. The answer is proven whichever you choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Refinement {
    /// Robust Newton iteration, with the precision doubling at each step (Sharma, Du and Yap 2007).
    /// If it fails on a real root, [`Refinement::Intervals`] takes over for that root.
    #[default]
    Newton,
    /// Every step at the final precision (their Algorithm A′). It is slower, and exists for comparison.
    FixedNewton,
    /// Quadratic interval refinement for real roots, from signs of f alone (Kobel and Sagraloff,
    /// appendix A.2), and Newton's iteration for the others.
    Intervals,
}

/// What to refine on, and how far.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) f: &'a dyn Evaluator,
    /// The roots are those of a polynomial that this power of `f` divides.
    pub(crate) power: usize,
    /// Whether `f` is exact, so that none of its roots is zero.
    pub(crate) exact: bool,
    pub(crate) tolerance: Magnitude,
    pub(crate) refinement: Refinement,
    pub(crate) monitor: &'a Monitor,
    /// Once this is spent, no further step is begun.
    pub(crate) budget: Option<Budget<'a>>,
}

/// Refines each simple root of `f` to the tolerance, or as far as the available precision allows.
pub(crate) fn refine<'a>(request: &Request, roots: impl Iterator<Item = &'a mut Root>) {
    let is_wide = |root: &Root| !root.is_narrow(request.tolerance);
    let is_real = |root: &Root| request.f.is_real() && root.is_real() == Some(true);
    let mut roots: Vec<&mut Root> = roots
        .filter(|root| root.multiplicity() == request.power && !root.is_cluster() && is_wide(root))
        .collect();
    let skips_newton = |root: &Root| {
        request.refinement == Refinement::Intervals
            && is_real(root)
            && !root.disc().abs_lower().is_zero()
    };
    newton::iterate(request, roots.iter_mut().map(|r| &mut **r).filter(|r| !skips_newton(r)));
    let is_hopeless = |root: &Root| !request.exact && root.disc().abs_lower().is_zero();
    let is_open = |root: &Root| is_real(root) && is_wide(root) && !is_hopeless(root);
    intervals::iterate(request, roots.into_iter().filter(|root| is_open(root)));
}

impl Request<'_> {
    fn has_to_end(&self) -> bool {
        self.budget.is_some_and(Budget::is_spent) || self.monitor.should_stop()
    }

    /// The accuracy to aim at, in bits relative to `root`. It is well past the present one, so that
    /// the new disc and its margin fit inside the old margin.
    fn target(&self, root: &Root) -> i64 {
        (3 - self.tolerance.parts().1).max(bits_below(root.centre().top(), root.radius()) + 8)
    }

    /// Reports the roots that were finished with `bits` bits, each with its conjugate.
    fn report<'r>(&self, finished: impl Iterator<Item = &'r Root>, bits: u32) {
        let count =
            |root: &Root| 1 + usize::from(self.f.is_real() && root.is_real() == Some(false));
        self.monitor.advance(finished.map(count).sum(), bits);
    }
}

/// Runs `step` on each item with its input, on all threads if `bits` makes that worthwhile.
/// A stop may cut a step short, which leaves its root as it was and ends the iteration.
fn step_all<T: Send, U: Sync>(
    items: &mut [T],
    inputs: &[U],
    bits: u32,
    step: impl Fn(&mut T, &U) + Sync,
) {
    let chunk = 1 + (1 << 15) / bits.max(1) as usize;
    parallel::for_each(items.chunks_mut(chunk).zip(inputs.chunks(chunk)), |(items, inputs)| {
        items.iter_mut().zip(inputs).for_each(|(item, input)| _ = attempt(|| step(item, input)));
    });
}

impl Refinement {
    /// Each refinement with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("newton", Self::Newton),
        ("fixed-newton", Self::FixedNewton),
        ("intervals", Self::Intervals),
    ];
}
