//! The searches that need only values of f: subdivision, and Aberth's iteration on a black box.

use num_complex::Complex64;

use super::ladder::{Ladder, Shared};
use super::part::{Goal, Part};
use super::rung::MAX_NEEDLESS_EXPANSION_BYTES;
use crate::ball::{Disc, Magnitude, Wide};
use crate::certify::{Ledger, census, newton_discs};
use crate::evaluator::Evaluator;
use crate::number::Exactness;
use crate::region::{Region, Side};
use crate::search::cauchy::{Cauchy, points_on};
use crate::search::subdivision::{self, Exclusion, Outcome};
use crate::search::unexpanded;

/// Up to this degree, starts on circles are good enough for a recurrence.
const COARSEST_DEGREE: usize = 24;

/// Expanding a recurrence one power at a time is quadratic, and takes several seconds at this degree.
const MAX_STEPWISE_DEGREE: usize = 8000;

/// Sure tests cost several times as much as unsure ones, so they pay only in a region with less
/// than one in this many roots.
const SMALL_REGION: usize = 8;

/// Asked before anything costly, with the precision and the round: whether to give up.
type InDoubt<'a> = &'a dyn Fn(u32, usize) -> bool;

impl Part<'_> {
    /// Whether f is a black box or a recurrence, whose coefficients would be of no use.
    pub(super) fn is_procedure(&self) -> bool {
        let f = &self.ladder.f;
        f.is_black_box()
            || (f.degree() > COARSEST_DEGREE && f.prefers_own_form() && f.coarser().is_some())
    }

    /// Whether f is a procedure that costs no less than its coefficients, and they come in time.
    pub(super) fn is_worth_expanding(&self) -> bool {
        let (f, monitor) = (&self.ladder.f, self.ladder.shared.monitor);
        f.is_long_expression()
            && f.degree() <= MAX_STEPWISE_DEGREE
            && f.expansion_bytes() <= MAX_NEEDLESS_EXPANSION_BYTES
            && (f.exactness() != Exactness::Exact
                || f.prepare_exact_terms(&|| monitor.should_stop()))
    }

    pub(super) fn search_unexpanded(&mut self, goal: Goal, in_doubt: InDoubt) {
        let Shared { monitor, journal, .. } = self.ladder.shared;
        journal.begin("aberth");
        let (f, bits) = (&self.ladder, self.ladder.precision_for(0));
        let starts = match approximate(f, unexpanded::FINE_STEP) {
            Ok(points) => {
                if let Some(roots) = newton_discs(f, &points, 0, bits) {
                    monitor.advance(roots.len(), bits);

                    return self.adopt(roots);
                }
                points.into_iter().map(|z| Wide::new(z, 0)).collect()
            }
            Err(starts) => starts,
        };
        self.iterate_aberth(goal, in_doubt, Ledger::default(), &starts);
    }

    /// All roots: steered by the unsure test, and once more by sure ones if some were lost.
    pub(super) fn search_subdivision(&mut self, goal: Goal, in_doubt: InDoubt) {
        let circles = self.begin_subdivision();
        for exclusion in [Exclusion::Unsure, Exclusion::Sure(None)] {
            self.ladder.shared.monitor.set_settled(0);
            let Outcome { mut roots, finished } =
                subdivision::search(&self.request(goal, in_doubt), bound(&circles), exclusion);
            roots.extend(std::mem::take(&mut self.ledger).into_roots());
            self.adopt(roots);
            if self.missing() == 0 || !finished {
                return;
            }
        }
    }

    /// Every root in `region`, if that is small and subdivision can prove them.
    pub(super) fn subdivide_region(
        &self,
        region: &Region,
        goal: Goal,
        in_doubt: InDoubt,
    ) -> Option<Ledger> {
        let circles = self.begin_subdivision();
        let is_in = |z: &&Wide| region.side(&Disc::from(z.to_point())) != Side::Outside;
        if SMALL_REGION * points_on(&circles).iter().filter(is_in).count() > self.ladder.degree() {
            return None;
        }
        let exclusion = Exclusion::Sure(Some(region));
        let outcome =
            subdivision::search(&self.request(goal, in_doubt), bound(&circles), exclusion);
        census::without_repeats(outcome.roots, self.ladder.is_real()).filter(|_| outcome.finished)
    }

    fn begin_subdivision(&self) -> Vec<(f64, usize)> {
        self.ladder.shared.journal.begin("subdivision");
        Cauchy::new(&self.ladder, self.ladder.shared.monitor).circles()
    }
}

/// Probably more than the modulus of every root.
fn bound(circles: &[(f64, usize)]) -> Magnitude {
    Magnitude::from_log2(circles.last().map_or(0.0, |circle| circle.0) + 1.0)
}

/// Floats near the roots of `f`; or else mere starts, if they leave the range of `f64`.
fn approximate(f: &Ladder, last_step: f64) -> Result<Vec<Complex64>, Vec<Wide>> {
    let monitor = f.shared.monitor;
    // The degree falls by a third or more at each level.
    let coarser = (f.degree() > COARSEST_DEGREE).then(|| f.f.coarser()).flatten();
    let coarse = coarser.and_then(|g| {
        let g = Some(g.without_zero_roots().1).filter(|g| g.degree() > 1)?;
        approximate(&Ladder::new(g, f.shared), unexpanded::ROUGH_STEP).ok()
    });
    let mut points = match coarse {
        Some(coarse) => unexpanded::multiply(&coarse, f.degree()),
        None => {
            let starts = points_on(&Cauchy::new(f, monitor).circles());
            unexpanded::as_floats(&starts).ok_or(starts)?
        }
    };
    unexpanded::iterate(f, &mut points, last_step, monitor);
    Ok(points)
}
