//! Answers with fewer digits, for when a stop leaves no time to print them all.

use super::Roots;
use crate::ball::{Disc, Magnitude};
use crate::certify::Root;
use crate::runtime::shortfall::Shortfall;

/// The total number of bits that a shortened answer keeps. They print in about a tenth of a second.
const TOTAL_BITS: usize = 1 << 21;

/// Up to this length, a number prints far faster than it is found.
const LEAST_BITS: usize = 1 << 11;

/// The bits that each of `count` numbers keeps.
pub(crate) fn kept_bits(count: usize) -> i64 {
    (TOTAL_BITS / count.max(1)).max(LEAST_BITS) as i64
}

/// A disc that holds `disc`, and has at most about `bits` correct bits.
pub(crate) fn shortened(disc: &Disc, bits: i64) -> Disc {
    let floor = disc.centre.abs_lower().mul_pow2(-bits);
    let is_short_and_exact = disc.radius.is_zero() && disc.centre.bits() as i64 <= bits;
    if disc.radius >= floor || is_short_and_exact {
        return disc.clone();
    }
    let rounded = disc.centre.rounded_at(disc.centre.top() - bits - 8);
    Disc { radius: rounded.radius.add_up(disc.radius).max(floor), ..rounded }
}

/// The bits that a cluster keeps beyond those asked for.
const SPARE_CLUSTER_BITS: i64 = 16;

/// The `roots` of a polynomial of this `degree`. A search that fails to separate a cluster leaves it
/// with hundreds of digits, so it is widened to near the `tolerance`, if there is room.
pub(super) fn with_short_clusters(
    roots: Vec<Root>,
    degree: usize,
    tolerance: Magnitude,
) -> Vec<Root> {
    let clusters: Vec<&Disc> =
        roots.iter().filter(|root| root.is_cluster()).map(Root::disc).collect();
    if clusters.is_empty() {
        return roots;
    }
    let bits = SPARE_CLUSTER_BITS - tolerance.parts().1;
    let widen =
        |disc: &Disc| if clusters.contains(&disc) { shortened(disc, bits) } else { disc.clone() };
    let short = Root::widened(&roots, degree, widen);
    if short.len() == roots.len() { short } else { roots }
}

impl Roots {
    /// A partial answer, for the `reason` given, whose discs are wide enough to print quickly:
    /// millions of digits take seconds. Roots that only more digits can tell apart are left out,
    /// and so are long exact values.
    #[must_use]
    pub fn shortened(&self, reason: Shortfall) -> Self {
        let bits = kept_bits(2 * self.len());
        let degree = if self.is_of_function() { usize::MAX } else { self.degree };
        let mut short = self.clone();
        short.roots = Root::widened(&self.roots, degree, |disc| shortened(disc, bits));
        if short.len() < self.len() {
            short.exact.iter_mut().for_each(Vec::clear);
        }
        for value in short.exact.iter_mut().flatten() {
            value.take_if(|value| value.printed_bits() as i64 > bits);
        }
        short.shortfall = Some(reason);
        short
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;

    #[test]
    fn a_widened_disc_never_takes_in_another_root() {
        let f = "(3x - 1)(3x - 1 - 1e-30)(x^2 - 2)".parse().unwrap();
        let roots = Solver::new().digits(60).solve(&f).unwrap();
        let widened = |roots| Root::widened(roots, 4, |disc| shortened(disc, 20));
        let apart = widened(&roots);
        assert_eq!(apart.len(), 2);
        for (wide, narrow) in apart.iter().zip([&roots[0], &roots[3]]) {
            assert!(wide.disc().surely_contains(narrow.disc()) && wide.radius() > narrow.radius());
        }
        // Here the neighbour is not in the list, and only the clearance tells of it.
        assert!(widened(&roots[1..2]).is_empty());
    }
}
