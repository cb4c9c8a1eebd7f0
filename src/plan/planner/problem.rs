//! What a strategy is asked to do.

use std::cell::OnceCell;

use super::Planner;
use super::profile::Profile;
use crate::ball::Magnitude;
use crate::certify::Real;
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::ladder::{Ladder, Shared};
use crate::plan::strategies::{SEARCHES, matrix};
use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;
use crate::region::Region;
use crate::search::sectors::{self, PolarBox};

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

/// How the polynomial of a problem came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It is the caller's, without its roots at zero.
    Given,
    /// It is one of several factors. Exact ones are square-free and coprime.
    Factor { is_coprime: bool },
    /// It is the g of f(x) = g(xᵏ).
    Power,
    /// It is the list of the coefficients of f.
    Expansion,
    /// It is f around another centre.
    Shift,
    /// It comes from a polynomial on a segment, by way of the circle.
    Circle,
}

/// A question about one polynomial. What is learnt on the way is in the [`State`](super::State).
pub(crate) struct Problem<'a> {
    pub(crate) ladder: Ladder<'a>,
    pub(crate) question: Question<'a>,
    pub(crate) origin: Origin,
    /// The bits that the search for its roots saw f cancel, once that search is over.
    pub(crate) cancelled_bits: f64,
    /// Makes a planner for its search, and for that of each of its images.
    pub(super) make_planner: fn(Method) -> Planner,
    pub(super) profile: Profile,
    /// For a determinant, what the work on its matrix has found.
    pub(in crate::plan) spectrum: OnceCell<Option<matrix::Spectrum>>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(f: &Polynomial, question: Question<'a>, shared: Shared<'a>) -> Self {
        Self {
            ladder: Ladder::new(f.clone(), shared),
            question,
            origin: Origin::Given,
            cancelled_bits: 0.0,
            make_planner: |method| Planner::new(SEARCHES, method),
            profile: Profile::default(),
            spectrum: OnceCell::new(),
        }
    }

    /// The same question about `g`, which is one of the factors of f.
    pub(crate) fn factor(&self, g: &Polynomial) -> Self {
        let is_coprime = self.origin != (Origin::Factor { is_coprime: false })
            && self.f().exactness() == Exactness::Exact;
        let (origin, make_planner) = (Origin::Factor { is_coprime }, self.make_planner);
        Self { origin, make_planner, ..Self::new(g, self.question, self.shared()) }
    }

    /// The problem of finding all roots of `g`, which is f after a change of variable.
    pub(crate) fn image(&self, g: &Polynomial, origin: Origin) -> Self {
        let question = Question { wanted: Wanted::Roots, region: None, ..self.question };
        // An image on the circle keeps that origin through further changes of variable, so that it
        // is never mapped from a segment again.
        let origin = if self.origin == Origin::Circle { Origin::Circle } else { origin };
        let problem = Self::new(g, question, Shared { guesses: &[], ..self.shared() });
        Self { origin, make_planner: self.make_planner, ..problem }
    }

    pub(crate) fn planner(&self) -> Planner {
        match self.f().is_determinant() {
            true => Planner::new(matrix::SEARCHES, self.question.method),
            false => (self.make_planner)(self.question.method),
        }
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

    pub(crate) fn may_have_repeated_factors(&self) -> bool {
        !matches!(self.origin, Origin::Factor { .. } | Origin::Circle)
            && self.f().may_have_factors()
    }

    /// Whether it is another polynomial in a new variable, whose factors would be of no use.
    pub(crate) fn is_image(&self) -> bool {
        !matches!(self.origin, Origin::Given | Origin::Factor { .. })
    }

    /// The region, if the roots outside it need not be found. For a product, each disc must exclude
    /// the roots of every other factor, unless roots are only counted. On the real line few discs
    /// are wanted, so refining them until they exclude those roots is cheaper than finding the
    /// roots.
    pub(crate) fn region_to_search_alone(&self) -> Option<&'a Region> {
        let Question { wanted, clusters, region, .. } = self.question;
        let may_narrow = |region: &Region| {
            region.is_real() && !clusters && self.shared().backends.fixed_width().is_none()
        };
        region.filter(|region| match self.origin {
            Origin::Factor { is_coprime } => {
                wanted == Wanted::Count || (is_coprime && may_narrow(region))
            }
            _ => true,
        })
    }

    /// What a search of the sectors that meet `areas`, or of all, needs to know.
    pub(crate) fn by_sectors<'b>(
        &'b self,
        areas: Option<&'b [PolarBox]>,
        tolerance: Magnitude,
    ) -> sectors::Request<'b> {
        let (real, monitor) = (self.real(), self.shared().monitor);
        sectors::Request { areas, real, tolerance, zoom_work: f64::INFINITY, monitor }
    }
}
