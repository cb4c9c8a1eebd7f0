//! How many roots lie in a region.

use crate::ball::Disc;
use crate::certify::Tally;
use crate::certify::zeros::ZeroList;
use crate::plan::Stage;
use crate::runtime::shortfall::Shortfall;

/// The numbers of roots on each side of a [`Region`](crate::Region), with multiplicity. They add
/// up to the degree.
#[derive(Clone, Debug)]
pub struct Count {
    /// Proven to be in the region, and off its boundary.
    pub inside: usize,
    /// Proven to be exactly on the boundary.
    pub boundary: usize,
    /// Proven not to be in the region.
    pub outside: usize,
    /// The rest.
    pub undecided: usize,
    /// `None` if the numbers come from a search for zeros.
    tally: Option<Tally>,
    /// `None` for a polynomial.
    unresolved: Option<Vec<Disc>>,
    pub(super) infinite: Option<usize>,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) stages: Vec<Stage>,
}

impl Count {
    /// The count for a polynomial of this `degree`. `reason` explains any roots that `tally` leaves
    /// undecided.
    pub(super) fn new(tally: Tally, degree: usize, reason: Shortfall, stages: Vec<Stage>) -> Self {
        let [inside, boundary, outside] = tally.counts();
        let undecided = degree - inside - boundary - outside;
        Self {
            inside,
            boundary,
            outside,
            undecided,
            tally: Some(tally),
            unresolved: None,
            infinite: None,
            shortfall: Some(reason),
            stages,
        }
    }

    /// For a pencil or a matrix polynomial, how many eigenvalues are infinite. They are on no side.
    pub fn infinite(&self) -> Option<usize> {
        self.infinite
    }

    /// The count of `zeros`, which are roots of a polynomial if there is a `degree`.
    pub(super) fn of_zeros(
        zeros: &ZeroList,
        (shortfall, unresolved): (Option<Shortfall>, Vec<Disc>),
        stages: Vec<Stage>,
    ) -> Self {
        let [inside, boundary, undecided] = zeros.counts();
        Self {
            inside,
            boundary,
            outside: 0,
            undecided,
            tally: None,
            unresolved: Some(unresolved),
            infinite: None,
            shortfall,
            stages,
        }
    }

    /// Whether this counts the zeros of a [`Function`](crate::Function). Then `outside` is 0, since those are not
    /// counted, and a partial count may lack zeros that are not among the undecided ones.
    pub fn is_of_function(&self) -> bool {
        self.unresolved.is_some()
    }

    /// As [`Roots::unresolved`](crate::Roots::unresolved).
    pub fn unresolved(&self) -> &[Disc] {
        self.unresolved.as_deref().unwrap_or_default()
    }

    /// Whether no root is undecided.
    pub fn is_complete(&self) -> bool {
        self.undecided == 0 && !(self.is_of_function() && self.shortfall.is_some())
    }

    /// The proof behind the numbers, if no root is undecided.
    pub(crate) fn complete_tally(&self) -> Option<Tally> {
        self.tally.filter(|_| self.is_complete())
    }

    /// Why some roots are undecided, if any are.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall.filter(|_| !self.is_complete())
    }

    /// The stages of the computation, with their times.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}
