//! More digits for an earlier answer, or for a single guess.

use std::collections::HashMap;

use super::{Roots, Solver};
use crate::ball::{BallField, Magnitude, Point};
use crate::certify::{Answer, Coverage, PointEstimate, Real, Root, may_vanish};
use crate::number::Exactness;
use crate::plan::backends::Backends;
use crate::plan::ladder::{Ladder, Shared};
use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;
use crate::runtime::error::Error;
use crate::search::refine::{Loss, Request, bits_below, refine};

/// A root may lie near the boundary of its old disc, and the new disc then fits inside only if it
/// is much smaller. Every radius is rounded up, so these numbers of bits below the old radius are
/// enough.
const NESTING_BITS: [i64; 2] = [24, 96];

/// β and γ are computed to about this many bits.
const ESTIMATE_BITS: i64 = 30;

impl Solver {
    /// Refines the roots of an earlier answer to the digits of this solver. Each new disc lies
    /// inside the old one. The search is repeated only if a cluster is too wide.
    ///
    /// ```
    /// use ballroots::{Polynomial, Solver};
    ///
    /// let rough = "(x^2 - 2)^3 (x - 5)".parse::<Polynomial>()?.roots()?;
    /// let sharp = Solver::new().digits(1000).refine(&rough)?;
    /// assert!(sharp.is_complete());
    /// assert!(rough[1].disc().surely_contains(sharp[1].disc()));
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn refine(&self, answer: &Roots) -> Result<Roots, Error> {
        self.refine_on(answer, self.backends()?)
    }

    /// [`Solver::refine`] on the backend `B`, which may be the caller's own.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve_with`].
    pub fn refine_with<B: BallField>(&self, answer: &Roots) -> Result<Roots, Error> {
        self.refine_on(answer, Backends::only::<B>())
    }

    /// [`Solver::refine`] for `answer[index]` alone.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`], and if there is no such root.
    pub fn refine_root(&self, answer: &Roots, index: usize) -> Result<Roots, Error> {
        let root = answer.get(index).ok_or_else(|| {
            Error::Malformed(format!("no root has index {index} in an answer of {}", answer.len()))
        })?;
        self.narrow_one(answer.polynomial()?, root.clone(), answer.is_complete())
    }

    /// The root that Newton's iteration reaches from a robust approximate zero, without a search
    /// for the others; `None` if `guess` fails [`PointEstimate::is_robust_approximate_zero`].
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn refine_guess(&self, f: &Polynomial, guess: &Point) -> Result<Option<Roots>, Error> {
        let root = self.point_estimate(f, guess)?.root();
        root.map(|root| self.narrow_one(f, root, false)).transpose()
    }

    /// Smale's α, β and γ for `f` at `z`, computed at a precision that makes their bounds tight.
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn point_estimate(&self, f: &Polynomial, z: &Point) -> Result<PointEstimate, Error> {
        f.require_nonzero()?;
        self.with_shared(self.backends()?, 1, |shared, _| {
            let f = Ladder::new(f.clone(), shared);
            PointEstimate::new(&f, z, sharp_precision(&f, z))
        })
    }

    fn refine_on(&self, answer: &Roots, backends: Backends) -> Result<Roots, Error> {
        let earlier = (answer.coverage, answer.is_complete());
        let mut refined = self.narrow(answer.polynomial()?, answer, earlier, backends)?;
        refined.keep_exact_values(answer);
        // If the earlier answer lacked roots, this one lacks them for the same reason.
        if !answer.coverage.lacks_none() {
            refined.shortfall = answer.shortfall.or(refined.shortfall);
        }
        Ok(refined)
    }

    fn narrow_one(&self, f: &Polynomial, root: Root, clusters: bool) -> Result<Roots, Error> {
        let answer = Answer::just(root);
        self.narrow(f, answer.roots(), (answer.coverage(), clusters), self.backends()?)
    }

    /// Refines the `old` roots. `clusters` says whether the call that found them accepted the
    /// clusters among them.
    fn narrow(
        &self,
        f: &Polynomial,
        old: &[Root],
        (coverage, clusters): (Coverage, bool),
        backends: Backends,
    ) -> Result<Roots, Error> {
        let old = self.reopen_clusters(f, old, backends.clone())?;
        self.with_shared(backends, old.len(), |shared, tolerance| {
            shared.journal.begin("newton");
            let answer = Answer::refined(coverage, narrow_all(f, &old, shared, tolerance));
            self.judged(Roots::conclude(f, answer, (tolerance, clusters || self.clusters), shared))
        })
    }

    /// Replaces each cluster that is too wide by the roots that a new search finds in its place. So it
    /// does with eigenvalues, whose digits come from the matrix and not from values of f.
    fn reopen_clusters(
        &self,
        f: &Polynomial,
        old: &[Root],
        backends: Backends,
    ) -> Result<Vec<Root>, Error> {
        let tolerance = self.tolerance()?;
        let is_open =
            |root: &Root| (root.is_cluster() || f.is_determinant()) && !root.is_narrow(tolerance);
        if !old.iter().any(is_open) {
            return Ok(old.to_vec());
        }
        let fresh = self.solve_on(f, backends)?;
        let replace = |cluster: &Root| {
            let place = cluster.margin_disc();
            let inside = fresh.iter().filter(|root| place.surely_contains(&root.margin_disc()));
            let count: usize = inside.clone().map(Root::multiplicity).sum();
            (count == cluster.multiplicity()).then(|| inside.cloned().collect())
        };
        let renew = |root: &Root| {
            is_open(root).then(|| replace(root)).flatten().unwrap_or_else(|| vec![root.clone()])
        };
        Ok(old.iter().flat_map(renew).collect())
    }
}

/// Of a conjugate pair only one root is refined, and the other is its mirror image.
fn narrow_all(f: &Polynomial, old: &[Root], shared: Shared, tolerance: Magnitude) -> Vec<Root> {
    let real = Real::of_polynomial(f);
    let mirrored_as = |model: &Root, root: &Root| match real {
        Some(real) if model.is_real() == Some(false) && model.centre().im.is_negative() => {
            root.conj(real)
        }
        _ => root.clone(),
    };
    let (mut upper, mut places) = (Vec::new(), HashMap::new());
    let mut place_of = |root: &Root| {
        let root = mirrored_as(root, root);
        *places.entry((root.centre().clone(), root.multiplicity())).or_insert_with(|| {
            upper.push(root);
            upper.len() - 1
        })
    };
    let places: Vec<usize> = old.iter().map(&mut place_of).collect();

    let (_, rest) = f.without_zero_roots();
    let is_multiple = |root: &Root| root.multiplicity() > 1 && !root.is_narrow(tolerance);
    let factors = upper
        .iter()
        .any(is_multiple)
        .then(|| rest.repeated_factors(&|| shared.monitor.should_stop()));
    let repeated = factors.into_iter().flatten().flatten().filter(|factor| factor.1 > 1);
    let mut new = upper.clone();
    for (factor, power) in std::iter::once((rest, 1)).chain(repeated) {
        // Several factors may have the same multiplicity. This test saves refining most roots on
        // the wrong one.
        let may_be_own = |root: &Root| power == 1 || may_vanish(&factor, root.disc());
        let (old, new) = (upper.iter().zip(&mut new))
            .filter(|(_, root)| root.multiplicity() == power && may_be_own(root))
            .unzip();
        narrow_inside(&Ladder::new(factor, shared), power, old, new, tolerance);
    }
    let restore = |(root, place): (&Root, usize)| mirrored_as(root, &new[place]);
    old.iter().zip(places).map(restore).collect()
}

fn narrow_inside(
    f: &Ladder,
    power: usize,
    old: Vec<&Root>,
    mut new: Vec<&mut Root>,
    tolerance: Magnitude,
) {
    let Shared { monitor, refinement, .. } = f.shared;
    let exact = f.f.exactness() == Exactness::Exact;
    let mut request = Request { exact, f, power, tolerance, refinement, monitor, budget: None };
    refine(&request, new.iter_mut().map(|root| &mut **root));
    for bits in NESTING_BITS {
        let sticks_out = |(old, new): &(&&Root, &mut &mut Root)| !is_nested(old, new);
        let outside: Vec<_> = old.iter().zip(&mut new).filter(sticks_out).collect();
        let widths =
            outside.iter().map(|(old, new)| old.radius().div_down(new.centre().abs_upper()));
        let Some(narrowest) = widths.min() else { return };
        request.tolerance = narrowest.mul_pow2(-bits);
        refine(&request, outside.into_iter().map(|(_, root)| &mut **root));
    }
    for (old, new) in old.into_iter().zip(new).filter(|(old, new)| !is_nested(old, new)) {
        *new = old.clone();
    }
}

fn is_nested(old: &Root, new: &Root) -> bool {
    old.disc() == new.disc() || old.disc().surely_contains(new.disc())
}

/// A precision at which f and f′ at `z` are accurate, or the Newton step is far below the last bit
/// of `z` (Sharma, Du and Yap 2007, Algorithm D, with the precision doubling).
fn sharp_precision(f: &Ladder, z: &Point) -> u32 {
    let (mut bits, mut loss) = (f.precision_for(z.bits() as u32), Loss::default());
    // At a multiple root no precision gives any relative accuracy, so the loop needs a limit.
    let cap = bits.saturating_mul(4).max(1 << 14);
    loop {
        let Some([value, slope]) =
            (f.taylor(z, 2, bits)).and_then(|taylor| <[_; 2]>::try_from(taylor).ok())
        else {
            return bits;
        };
        let last_bit = slope.abs_lower().mul_pow2(z.top() - z.bits().max(53) as i64);
        let blur = value.radius.div_up(value.abs_lower().max(last_bit));
        let sharpness = bits_below(0, blur.max(slope.radius.div_up(slope.abs_lower())));
        loss.observe(f, bits, value.radius, sharpness);
        match f.precision_above(bits).filter(|&higher| higher <= cap) {
            Some(higher)
                if sharpness < ESTIMATE_BITS
                    && !loss.is_futile()
                    && !f.shared.monitor.should_stop() =>
            {
                bits = higher
            }
            _ => return bits,
        }
    }
}
