//! A computed rule.

use crate::ball::{Disc, Magnitude};
use crate::plan::Stage;
use crate::runtime::shortfall::Shortfall;
use crate::solve::shorten::{kept_bits, shortened};

/// The nodes of a rule in ascending order, and their weights. Each is real, and lies in its disc.
///
/// A partial answer has discs that are wider than asked, or else no nodes at all: a weight is known
/// only once all nodes are.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(super) nodes: Vec<Disc>,
    pub(super) weights: Vec<Disc>,
    pub(super) tolerance: Magnitude,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) highest_rung: (&'static str, u32),
    pub(super) stages: Vec<Stage>,
}

impl Rule {
    /// The nodes.
    pub fn nodes(&self) -> &[Disc] {
        &self.nodes
    }

    /// The weight of each node.
    pub fn weights(&self) -> &[Disc] {
        &self.weights
    }

    /// The nodes and the weights.
    pub fn into_discs(self) -> [Vec<Disc>; 2] {
        [self.nodes, self.weights]
    }

    /// The centres of the nodes and of the weights, rounded: 0 or infinite outside the range of
    /// `f64`. After [`Solver::bits`](crate::Solver::bits) of 56, each is within a unit of its last place.
    pub fn to_doubles(&self) -> [Vec<f64>; 2] {
        [&self.nodes, &self.weights].map(|all| all.iter().map(|x| x.centre.re.to_f64()).collect())
    }

    /// Whether every node and weight is here, with the digits asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the answer is partial, if it is. Its discs are proven all the same.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The name of the highest rung used.
    pub fn backend(&self) -> &'static str {
        self.highest_rung.0
    }

    /// The precision of the highest rung used.
    pub fn bits(&self) -> u32 {
        self.highest_rung.1
    }

    /// Where the time went.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// As [`Roots::shortened`](crate::Roots::shortened).
    #[must_use]
    pub fn shortened(&self, reason: Shortfall) -> Self {
        let bits = kept_bits(2 * self.nodes.len());
        let short = |all: &[Disc]| all.iter().map(|x| shortened(x, bits)).collect();
        let (nodes, weights) = (short(&self.nodes), short(&self.weights));
        Self { nodes, weights, shortfall: Some(reason), stages: self.stages.clone(), ..*self }
    }

    pub(crate) fn is_narrow(&self, disc: &Disc) -> bool {
        self.is_complete() || disc.is_narrow(self.tolerance)
    }
}
