//! Properties of a problem that follow from its form and coefficients before any search. Offers ask
//! for them repeatedly, so each is cached.

use std::cell::OnceCell;
use std::iter::repeat_n;

use super::{Origin, Problem, costs};
use crate::ball::{Dyadic, Magnitude, Point};
use crate::poly::evaluator::Evaluator;
use crate::region::Side;

/// About how many points on each half of the real line are tried for cancellation.
const PROBES: usize = 4;

#[derive(Default)]
pub(super) struct Profile {
    expansion_bytes: OnceCell<f64>,
    stride: OnceCell<usize>,
    is_in_difference: OnceCell<bool>,
    is_procedure: OnceCell<bool>,
    fills_segment: OnceCell<bool>,
    may_be_real_rooted: OnceCell<bool>,
    cancels_on_line: OnceCell<bool>,
}

impl Problem<'_> {
    pub(crate) fn expansion_bytes(&self) -> f64 {
        *self.profile.expansion_bytes.get_or_init(|| self.f().expansion_bytes())
    }

    pub(crate) fn stride(&self) -> usize {
        *self.profile.stride.get_or_init(|| self.f().stride())
    }

    /// Whether f is written in one difference x − c, with coefficients that are not balls.
    pub(crate) fn is_in_difference(&self) -> bool {
        let decide = || !self.ladder.is_uncertain() && self.f().in_difference().is_some();
        *self.profile.is_in_difference.get_or_init(decide)
    }

    /// Whether f is a black box, or a recurrence that is best evaluated as it is written.
    pub(crate) fn is_procedure(&self) -> bool {
        let f = self.f();
        let decide = || !f.has_coefficients() || (f.coarser().is_some() && f.prefers_own_form());
        *self.profile.is_procedure.get_or_init(decide)
    }

    pub(crate) fn fills_segment(&self) -> bool {
        *self
            .profile
            .fills_segment
            .get_or_init(|| self.origin != Origin::Circle && self.f().seems_to_fill_a_segment())
    }

    /// Whether f is given by real coefficients, which do not rule out that all its roots are real.
    pub(crate) fn may_be_real_rooted(&self) -> bool {
        let obeys =
            || self.ladder.rung_unlogged(0).expanded().is_some_and(|f| f.may_be_real_rooted());
        let decide = || self.f().is_real() && !self.f().prefers_own_form() && obeys();
        *self.profile.may_be_real_rooted.get_or_init(decide)
    }

    pub(crate) fn may_fill_line(&self) -> bool {
        self.may_be_real_rooted() || self.fills_segment()
    }

    /// Whether cancellation destroys all bits of a real f at the lowest precision, at any of a few
    /// real sample points. The samples lie in the requested range and are distributed like the
    /// moduli of the roots.
    pub(crate) fn cancels_on_line(&self) -> bool {
        let probe = || {
            let rung = self.ladder.rung_unlogged(0);
            let radii =
                rung.polygon()?.edges().flat_map(|edge| repeat_n(edge.log_radius, edge.count));
            let radii = radii.step_by(self.degree() / PROBES).map(Magnitude::from_log2);
            // This factor keeps the points off round numbers, which may be roots.
            let radii = radii.map(|radius| Dyadic::from_magnitude(radius.times_up(1.013)));
            let mut points: Vec<Point> = radii.flat_map(|x| [(-&x).into(), x.into()]).collect();
            if let Some(region) = self.region_to_search_alone() {
                points.retain(|x| region.side(&x.clone().into()) != Side::Outside);
            }
            let values = rung.values(&points, self.shared().monitor);
            Some(values.iter().any(|value| value.abs_lower().is_zero()))
        };
        // Roots that are spread out cancel a few bits each at most.
        let may_cancel = 2 * self.degree() > self.lowest_bits() as usize && self.degree() >= PROBES;
        let applies = || may_cancel && self.f().is_real() && !self.f().prefers_own_form();
        *self.profile.cancels_on_line.get_or_init(|| applies() && probe() == Some(true))
    }

    /// Roughly how many bits cancel when the coefficients are evaluated at the roots, as far as the
    /// form of f shows.
    pub(crate) fn evident_loss(&self) -> f64 {
        // A short recurrence takes powers of sums, whose coefficients grow like binomials.
        let takes_powers = || self.is_procedure() && self.f().form().multiplies_degree(self.f());
        match () {
            () if self.fills_segment() => costs::SEGMENT_LOSS * self.degree() as f64,
            () if self.may_be_real_rooted() && self.cancels_on_line() => {
                costs::SEGMENT_LOSS * self.degree() as f64
            }
            () if takes_powers() || self.is_in_difference() => self.degree() as f64,
            () => 0.0,
        }
    }
}
