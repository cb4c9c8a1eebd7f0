//! The eigenvalues of a tridiagonal block by bisection, and more digits by Newton's steps.

use crate::ball::float::UNIT_ROUNDOFF;
use crate::ball::{Dyadic, Magnitude};
use crate::certify::eigen::{
    Bracket, Eigenvalue, LongSturm, Share, Sturm, Tight, without_added_zeros,
};
use crate::matrix::Block;
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;

/// The brackets of one task.
const TASK_BRACKETS: usize = 256;

/// The width falls from 8 to below the last place of the largest entry.
const HALVINGS: usize = 58;

/// Newton's steps take a few passes. The rest are for halving, where they leave the bracket.
const MOST_PASSES: usize = 100;

/// A tridiagonal block with brackets for all its eigenvalues.
pub(crate) struct Bisected {
    sturm: Sturm,
    /// In ascending order, each with the index of its first eigenvalue.
    brackets: Vec<(usize, Bracket)>,
    shares: Vec<Share>,
}

impl Bisected {
    /// `None` unless the block is similar to a symmetric tridiagonal matrix.
    pub(crate) fn new(block: &Block) -> Option<Self> {
        let sturm = Sturm::new(block)?;
        let mut brackets = vec![sturm.whole()];
        let enough = (sturm.error() / 2.0).max(UNIT_ROUNDOFF / 4.0);
        for _ in 0..HALVINGS {
            if brackets.iter().all(|bracket| bracket.width() <= enough) {
                break;
            }
            let halves = |range: std::ops::Range<usize>| sturm.halves(&brackets[range]);
            brackets = parallel::concat(brackets.len(), TASK_BRACKETS, halves);
        }
        let shares = brackets.iter().map(|bracket| sturm.share(bracket)).collect();
        let numbered = brackets.into_iter().scan(0, |first, bracket| {
            Some((std::mem::replace(first, *first + bracket.count()), bracket))
        });
        Some(Self {
            sturm,
            brackets: numbered.collect(),
            shares: without_added_zeros(block, shares),
        })
    }

    pub(crate) fn shares(&self) -> &[Share] {
        &self.shares
    }

    fn tight(&self, index: usize) -> Tight {
        let place = self.brackets.partition_point(|bracket| bracket.0 < index);
        self.sturm.tight(&self.brackets[place].1)
    }

    /// Whether the entries are known well enough for more precision to help.
    pub(crate) fn can_refine(&self) -> bool {
        self.sturm.error() <= 32.0 * UNIT_ROUNDOFF
    }

    /// The bits of the largest entry that lie above an eigenvalue of this `size`.
    pub(crate) fn lost_bits(&self, size: Magnitude) -> i64 {
        (self.sturm.shift() - size.parts().1).max(0)
    }

    /// For each of the `indices`, the narrowest disc that steps with `bits` bits towards the relative
    /// `tolerance` prove.
    pub(crate) fn refine(
        &self,
        block: &Block,
        indices: &[usize],
        tolerance: Magnitude,
        bits: u32,
    ) -> Vec<Option<Eigenvalue>> {
        let long = attempt(|| self.sturm.long(block, bits)).flatten();
        parallel::map(indices, |&index| {
            let (long, mut tight) = (long.as_ref()?, self.tight(index));
            attempt(|| iterate(long, &mut tight, tolerance, bits));
            Some(tight.eigenvalue())
        })
    }
}

fn iterate(long: &LongSturm, tight: &mut Tight, tolerance: Magnitude, bits: u32) {
    let last = -i64::from(bits);
    let mut x = tight.scaled_disc().centre.re;
    for _ in 0..MOST_PASSES {
        let step = long.tighten(tight, &x);
        let (disc, next) = (tight.scaled_disc(), x.add_rounded(&-&step, bits).0);
        let reach =
            next.abs_lower().mul_down(tolerance).mul_pow2(-3).max(Magnitude::pow2(last + 2));
        // The error after a step is about its square, over a gap that is at least the first bracket.
        if step.abs_upper().pow_up(2).mul_pow2(56).min(step.abs_upper()) <= reach {
            let reach = Dyadic::from_magnitude(reach);
            long.tighten(tight, &next.add_rounded(&reach, bits).0);
            long.tighten(tight, &next.add_rounded(&-&reach, bits).0);
            let narrowed = tight.scaled_disc();
            if narrowed.is_narrow(tolerance) || step.abs_upper() <= reach.abs_upper() {
                return;
            }
        }
        let is_inside = disc.centre.distance_upper(&next.clone().into()) <= disc.radius;
        x = if is_inside { next } else { disc.centre.re.rounded(bits).0 };
    }
}
