//! What a strategy is asked to do.

use std::cell::{Cell, OnceCell};
use std::iter::repeat_n;

use crate::ball::{Dyadic, Magnitude, Point};
use crate::certify::Real;
use crate::number::{Exactness, Number};
use crate::plan::Method;
use crate::plan::ladder::{Ladder, Shared};
use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;
use crate::region::{Region, Side};
use crate::runtime::budget::Budget;
use crate::search::aberth::{self, Clusters};
use crate::search::sectors::{self, PolarBox};

/// Roots that fill a segment cancel log₂(1 + √2) bits for each unit of degree.
const SEGMENT_LOSS: f64 = 1.27;

/// About how many points on each half of the real line are tried for cancellation.
const PROBES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Roots,
    /// Only how many roots lie on each side of the region.
    Count,
    /// Only the moduli of the roots.
    Moduli,
}

/// What a call asks about its polynomial.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub(crate) wanted: Wanted,
    pub(crate) region: Option<&'a Region>,
    /// The relative radius that is good enough.
    pub(crate) tolerance: Magnitude,
    /// Whether roots that agree within the tolerance may share a disc.
    pub(crate) clusters: bool,
    pub(crate) method: Method,
}

/// A question about one factor.
pub(crate) struct Problem<'a> {
    pub(crate) ladder: Ladder<'a>,
    pub(crate) question: Question<'a>,
    /// Whether it is one of several factors that a gcd has found.
    is_factor: bool,
    /// Whether such a factor is known to share no root with the others.
    is_coprime: bool,
    is_image: bool,
    may_split: Cell<bool>,
    is_procedure: OnceCell<bool>,
    fills_segment: OnceCell<bool>,
    may_be_real_rooted: OnceCell<bool>,
    cancels_on_line: OnceCell<bool>,
    /// The bits that a search has seen the coefficients cancel at most roots.
    seen_loss: Cell<f64>,
    stride: OnceCell<usize>,
    in_difference: OnceCell<Option<(Number, Polynomial)>>,
    expansion_bytes: OnceCell<f64>,
    /// Whether it comes from a polynomial on a segment, by way of the circle.
    is_on_circle: bool,
    /// Whether it comes from a polynomial of no higher degree, by a shift or the map to the circle.
    is_centred: bool,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(f: &Polynomial, question: Question<'a>, shared: Shared<'a>) -> Self {
        Self {
            ladder: Ladder::new(f.clone(), shared),
            question,
            is_factor: false,
            is_coprime: true,
            is_image: false,
            may_split: Cell::new(f.may_have_factors()),
            is_procedure: OnceCell::new(),
            fills_segment: OnceCell::new(),
            may_be_real_rooted: OnceCell::new(),
            cancels_on_line: OnceCell::new(),
            seen_loss: Cell::new(0.0),
            stride: OnceCell::new(),
            in_difference: OnceCell::new(),
            expansion_bytes: OnceCell::new(),
            is_on_circle: false,
            is_centred: false,
        }
    }

    /// For a factor of `whole`, which is square-free if it is exact.
    pub(crate) fn of_factor(self, whole: &Self) -> Self {
        let is_coprime = whole.is_coprime && whole.f().exactness() == Exactness::Exact;
        Self { is_factor: true, is_coprime, may_split: false.into(), ..self }
    }

    /// All roots of `g`, which is f in another variable.
    pub(crate) fn image(&self, g: &Polynomial) -> Self {
        let question = Question { wanted: Wanted::Roots, region: None, ..self.question };
        Self {
            is_image: true,
            may_split: self.may_split.clone(),
            is_on_circle: self.is_on_circle,
            is_centred: 2 * g.degree() > self.degree(),
            ..Self::new(g, question, Shared { guesses: &[], ..self.shared() })
        }
    }

    /// [`Problem::image`] on the circle, where roots that agree within `tolerance` stay a cluster.
    pub(crate) fn on_circle(&self, g: &Polynomial, tolerance: Magnitude) -> Self {
        let image = self.image(g);
        let question = Question { tolerance, clusters: true, ..image.question };
        Self { question, may_split: false.into(), is_on_circle: true, ..image }
    }

    pub(crate) fn is_centred(&self) -> bool {
        self.is_centred
    }

    pub(crate) fn expansion_bytes(&self) -> f64 {
        *self.expansion_bytes.get_or_init(|| self.f().expansion_bytes())
    }

    /// [`Polynomial::in_difference`], unless coefficients are balls.
    pub(crate) fn in_difference(&self) -> Option<&(Number, Polynomial)> {
        let find = || (!self.ladder.is_uncertain()).then(|| self.f().in_difference())?;
        self.in_difference.get_or_init(find).as_ref()
    }

    pub(crate) fn seen_loss(&self) -> f64 {
        self.seen_loss.get()
    }

    pub(crate) fn note_loss(&self, bits: f64) {
        self.seen_loss.set(bits);
    }

    pub(crate) fn stride(&self) -> usize {
        *self.stride.get_or_init(|| self.f().stride())
    }

    pub(crate) fn f(&self) -> &Polynomial {
        &self.ladder.f
    }

    pub(crate) fn shared(&self) -> Shared<'a> {
        self.ladder.shared
    }

    pub(crate) fn degree(&self) -> usize {
        self.f().degree()
    }

    pub(crate) fn real(&self) -> Option<Real> {
        Real::of_polynomial(self.f())
    }

    pub(crate) fn lowest_bits(&self) -> u32 {
        self.ladder.precision_for(0)
    }

    /// Whether a gcd could still find repeated factors.
    pub(crate) fn may_split(&self) -> bool {
        self.may_split.get()
    }

    /// Whether factors of it would be taken up.
    pub(crate) fn may_be_factored(&self) -> bool {
        !self.is_image
    }

    pub(crate) fn rule_out_splitting(&self) {
        self.may_split.set(false);
    }

    /// The region, if the roots outside it need not be found. A disc of a product has to keep clear
    /// of the roots of every factor, unless they are only counted. On the real line, where few discs
    /// are wanted, narrowing them until they do costs less than finding those roots.
    pub(crate) fn lone_region(&self) -> Option<&'a Region> {
        let Question { wanted, clusters, region, .. } = self.question;
        let may_narrow = |region: &Region| {
            region.is_real() && !clusters && self.shared().backends.fixed_width().is_none()
        };
        region.filter(|region| {
            !self.is_factor || wanted == Wanted::Count || (self.is_coprime && may_narrow(region))
        })
    }

    /// Whether f is a black box, or a recurrence that is best evaluated as it is written.
    pub(crate) fn is_procedure(&self) -> bool {
        let f = self.f();
        let decide = || !f.has_coefficients() || (f.coarser().is_some() && f.prefers_own_form());
        *self.is_procedure.get_or_init(decide)
    }

    pub(crate) fn fills_segment(&self) -> bool {
        *self.fills_segment.get_or_init(|| !self.is_on_circle && self.f().seems_to_fill_a_segment())
    }

    /// Whether f is given by real coefficients, which do not rule out that all its roots are real.
    pub(crate) fn may_be_real_rooted(&self) -> bool {
        let obeys = || self.ladder.rung_aside(0).expanded().is_some_and(|f| f.may_be_real_rooted());
        let decide = || self.f().is_real() && !self.f().prefers_own_form() && obeys();
        *self.may_be_real_rooted.get_or_init(decide)
    }

    /// Whether the lowest rung loses every bit of a real f at some real point that is asked about,
    /// out of a few that are spread like the moduli of the roots.
    pub(crate) fn cancels_on_line(&self) -> bool {
        let probe = || {
            let rung = self.ladder.rung_aside(0);
            let radii =
                rung.polygon()?.edges().flat_map(|edge| repeat_n(edge.log_radius, edge.count));
            let radii = radii.step_by(self.degree() / PROBES).map(Magnitude::from_log2);
            // This factor keeps the points off round numbers, which may be roots.
            let radii = radii.map(|radius| Dyadic::from_magnitude(radius.times_up(1.013)));
            let mut points: Vec<Point> = radii.flat_map(|x| [(-&x).into(), x.into()]).collect();
            if let Some(region) = self.lone_region() {
                points.retain(|x| region.side(&x.clone().into()) != Side::Outside);
            }
            let values = rung.values(&points, self.shared().monitor);
            Some(values.iter().any(|value| value.abs_lower().is_zero()))
        };
        // Roots that are spread out cancel a few bits each at most.
        let may_cancel = 2 * self.degree() > self.lowest_bits() as usize && self.degree() >= PROBES;
        let applies = || may_cancel && self.f().is_real() && !self.f().prefers_own_form();
        *self.cancels_on_line.get_or_init(|| applies() && probe() == Some(true))
    }

    /// About how many bits the coefficients cancel at the roots, as far as the form shows it.
    pub(crate) fn evident_loss(&self) -> f64 {
        // A short recurrence takes powers of sums, whose coefficients grow like binomials.
        let takes_powers = || self.is_procedure() && self.f().form().multiplies_degree(self.f());
        match () {
            () if self.fills_segment() => SEGMENT_LOSS * self.degree() as f64,
            () if self.may_be_real_rooted() && self.cancels_on_line() => {
                SEGMENT_LOSS * self.degree() as f64
            }
            () if takes_powers() || self.in_difference().is_some() => self.degree() as f64,
            () => 0.0,
        }
    }

    /// What the searches by values need to know. They stop closing in on a cluster once a small part
    /// of the `budget` is spent if it may be a multiple root, on which that would never end.
    pub(crate) fn by_values<'b>(&'b self, budget: Budget<'b>) -> aberth::Request<'b> {
        let Question { tolerance, clusters, .. } = self.question;
        let clusters = match self.f().exactness() {
            Exactness::Exact if !clusters => Clusters::Never,
            Exactness::Refinable if !clusters => Clusters::FarWithin(tolerance),
            _ => Clusters::Within(tolerance),
        };
        let share = if self.may_split() { super::costs::CLUSTER_SHARE } else { 1.0 };
        let cluster_budget = budget.at_most(share * budget.left());
        aberth::Request {
            f: &self.ladder,
            clusters,
            cluster_budget,
            monitor: self.shared().monitor,
        }
    }

    /// What a search of the sectors that meet `areas`, or of all, needs to know.
    pub(crate) fn by_sectors<'b>(
        &'b self,
        areas: Option<&'b [PolarBox]>,
        tolerance: Magnitude,
    ) -> sectors::Request<'b> {
        sectors::Request { areas, real: self.real(), tolerance, monitor: self.shared().monitor }
    }
}
