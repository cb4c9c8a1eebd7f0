//! What the searches have learnt about a problem without proving it. It only steers the planner.

use crate::ball::Wide;
use crate::search::sectors::PolarBox;

/// A point for each root, or for each missing one, from a search that proves nothing.
pub(crate) struct Starts {
    pub(crate) points: Vec<Wide>,
    /// Whether they are distributed like the roots, even where the roots are badly conditioned.
    pub(crate) fit_the_roots: bool,
}

/// A search of the whole plane with the coefficients at one precision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub(crate) bits: u32,
    /// The share of all roots that it resolved.
    pub(crate) share: f64,
}

#[derive(Default)]
pub(crate) struct Evidence {
    /// The latest search that measured what its precision resolves.
    pub(crate) resolution: Option<Resolution>,
    /// Whether a search that picks its own precisions has run, and left roots open.
    pub(crate) has_open_search: bool,
    /// Whether a search has found roots so close together that they may be one multiple root.
    pub(crate) suspects_multiple_root: bool,
    /// Whether the list of the coefficients is being solved as a problem of its own.
    pub(crate) is_listed: bool,
    /// Whether a gcd has found that there are no repeated factors, or cannot find them.
    pub(crate) is_square_free: bool,
    /// A precision that every missing root has been seen to need.
    pub(crate) least_bits: u32,
    /// The bits that values of f have been seen to cancel near most roots.
    pub(crate) cancelled_bits: f64,
    /// Where the missing roots seem to be; `None` if they could be anywhere.
    pub(crate) open_areas: Option<Vec<PolarBox>>,
    pub(crate) starts: Option<Starts>,
}

impl Evidence {
    /// Whether the lowest precision has been seen not to be enough.
    pub(crate) fn is_hard(&self) -> bool {
        self.resolution.is_some() || self.has_open_search || self.suspects_multiple_root
    }

    /// Notes what a search with `bits` bits resolved.
    pub(crate) fn measured(&mut self, bits: u32, share: f64) {
        self.resolution = Some(Resolution { bits, share });
    }
}
