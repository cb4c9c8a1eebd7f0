//! Where most roots crowd around one circle, a few digits of their moduli need none of them found.

use super::part::{Goal, Part};
use crate::ball::Magnitude;
use crate::certify::Root;
use crate::evaluator::Evaluator;
use crate::region::Region;
use crate::search::sectors::Request;

/// With more than one in this many roots outside the band, it is quicker to find all.
const MAX_STRAY_SHARE: usize = 16;

/// A thin ring, and every root that may be outside it.
pub(super) struct Band {
    pub(super) moduli: [Magnitude; 2],
    /// Distinct roots, with the digits of the goal.
    pub(super) strays: Vec<Root>,
}

impl Band {
    /// A band whose outer radius is at most `ratio` times the inner. Only its two sides are searched.
    pub(super) fn find(part: &Part, goal: Goal, ratio: Magnitude) -> Option<Self> {
        let (rung, degree) =
            (part.suits_sectors(goal).then(|| part.ladder.rung(0))?, part.ladder.degree());
        let (polygon, half) = (rung.polygon()?, ratio.sqrt_down());
        let log_middle = polygon.edges().max_by_key(|edge| edge.count)?.log_radius;
        let far = polygon.edges().filter(|edge| (edge.log_radius - log_middle).abs() > half.log2());
        if MAX_STRAY_SHARE * far.map(|edge| edge.count).sum::<usize>() > degree {
            return None;
        }
        let middle = Magnitude::from_log2(log_middle);
        let moduli = [middle.div_up(half), middle.mul_down(half)];

        part.ladder.shared.journal.begin("sectors");
        let (real, monitor) = (part.ladder.is_real(), part.ladder.shared.monitor);
        let request = Request { areas: None, real, tolerance: goal.tolerance, monitor };
        let [inside, outside] = Region::beside_ring(moduli)?;
        let mut inner = rung.search_region(&inside, &request)?.into_roots();
        let mut outer = rung.search_region(&outside, &request)?.into_roots();
        inner.retain(|root| root.disc().abs_lower() <= moduli[0]);
        outer.retain(|root| root.disc().abs_upper() >= moduli[1]);

        // The middle circle parts the two lists, so no root is in both.
        let are_apart = inner.iter().all(|root| root.disc().abs_upper() < middle)
            && outer.iter().all(|root| root.disc().abs_lower() > middle);
        let strays = [inner, outer].concat();
        (are_apart && strays.iter().all(|root| root.is_narrow(goal.tolerance)))
            .then_some(Self { moduli, strays })
    }
}
