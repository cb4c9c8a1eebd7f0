//! One Newton step from a short number that a root is extremely near to.
//!
//! A tiny change to a written product moves its roots by next to nothing. At the old root the product is
//! exactly zero, so a few bits there tell what doubling the digits would take many steps to find.

use super::newton::quotient;
use crate::ball::{Jet, Point};
use crate::certify::{Root, contract};
use crate::poly::evaluator::Evaluator;

/// A number is short if it has this many bits fewer than the disc around it could tell.
const SHORT_BITS: i64 = 16;

/// This is past the hardware floats, whose products are never known to be exact.
const STEP_BITS: u32 = 128;

/// A longer centre would be a burden wherever a few more digits are enough.
const MAX_BITS: u32 = 1 << 14;

/// Narrows those of the `roots` whose discs are around a short number.
pub(crate) fn leap<'a>(f: &dyn Evaluator, roots: impl Iterator<Item = &'a mut Root>) {
    let with_short = |root: &'a mut Root| {
        let short = root.centre().rounded_at(root.radius().parts().1 + SHORT_BITS).centre;
        (short.distance_lower(root.centre()) <= root.radius()).then_some((root, short))
    };
    let (roots, points): (Vec<_>, Vec<Point>) = roots.filter_map(with_short).unzip();
    if points.is_empty() {
        return;
    }
    let jets = f.jets(&points, f.precision_for(STEP_BITS));
    for ((root, z), Jet { value, slope }) in roots.into_iter().zip(points).zip(jets) {
        let step = quotient(&value, &slope, STEP_BITS);
        let bits = (z.top() - step.abs_lower().parts().1).max(0) + i64::from(STEP_BITS);
        if !step.abs_lower().is_zero()
            && bits <= i64::from(f.precision_for(MAX_BITS))
            && let Some(narrow) = contract(root, f.degree(), &z, &step, bits as u32)
        {
            *root = narrow;
        }
    }
}
