//! Finds the roots in a region at a cost that follows the region, where that can be proven.

use super::Method;
use super::ladder::Shared;
use super::part::{Goal, Part};
use crate::evaluator::Evaluator;
use crate::poly::Polynomial;
use crate::region::Region;
use crate::search::sectors;

/// A part whose ledger has every root of `f` in `region`, though perhaps no other.
pub(super) fn isolate<'a>(
    f: &Polynomial,
    region: &Region,
    goal: Goal,
    shared: Shared<'a>,
) -> Option<Part<'a>> {
    let mut part = Part::new(f.clone(), 1, shared);
    part.ledger = if goal.method == Method::Subdivision {
        let repeats = std::cell::LazyCell::new(|| {
            let factors = f.square_free(&|| shared.monitor.should_stop());
            factors.is_some_and(|factors| factors.iter().any(|factor| factor.1 > 1))
        });
        part.subdivide_region(region, goal, &|_, _| *repeats)?
    } else if part.suits_sectors(goal) && !f.is_written_as_product() {
        shared.journal.begin("sectors");
        let (real, monitor) = (part.ladder.is_real(), shared.monitor);
        let request = sectors::Request { areas: None, real, tolerance: goal.tolerance, monitor };
        part.ladder.rung(0).search_region(region, &request)?
    } else {
        return None;
    };
    Some(part)
}
