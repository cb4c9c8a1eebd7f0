//! How many roots lie in a region.

use crate::certify::Tally;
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
    tally: Tally,
    pub(super) infinite: Option<usize>,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) stages: Vec<Stage>,
}

impl Count {
    /// The count of a polynomial of `degree`, with the `reason` for whatever the `tally` lacks.
    pub(super) fn new(tally: Tally, degree: usize, reason: Shortfall, stages: Vec<Stage>) -> Self {
        let [inside, boundary, outside] = tally.counts();
        let undecided = degree - inside - boundary - outside;
        Self {
            inside,
            boundary,
            outside,
            undecided,
            tally,
            infinite: None,
            shortfall: Some(reason),
            stages,
        }
    }

    /// For a pencil or a matrix polynomial, how many eigenvalues are infinite. They are on no side.
    pub fn infinite(&self) -> Option<usize> {
        self.infinite
    }

    /// Whether no root is undecided.
    pub fn is_complete(&self) -> bool {
        self.undecided == 0
    }

    /// The proof behind the numbers, if no root is undecided.
    pub(crate) fn complete_tally(&self) -> Option<Tally> {
        self.is_complete().then_some(self.tally)
    }

    /// Why some roots are undecided, if any are.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall.filter(|_| !self.is_complete())
    }

    /// Where the time went.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}
