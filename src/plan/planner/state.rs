//! What strategies know so far, and hand to each other.

use super::{Problem, Wanted};
use crate::ball::{Magnitude, Wide};
use crate::certify::{Inventory, Moduli, Root};
use crate::search::sectors::PolarBox;

/// If b bits resolve a share s of the roots, all take about b/s^LOSS_EXPONENT.
const LOSS_EXPONENT: f64 = 0.7;

/// A point for each root, or for each missing one, from a search that proves nothing.
pub(crate) struct Starts {
    pub(crate) points: Vec<Wide>,
    /// Whether they are spread as the roots are, even where those are badly conditioned.
    pub(crate) fit_the_roots: bool,
}

pub(crate) struct State<'a> {
    /// What is proven.
    pub(crate) inventory: &'a mut Inventory,
    /// Proven bounds on all moduli, if only those are asked for and came without the roots.
    pub(crate) moduli: Option<Moduli>,
    /// Where the missing roots seem to be; `None` if they could be anywhere.
    pub(crate) open: Option<Vec<PolarBox>>,
    pub(crate) starts: Option<Starts>,
    /// The highest precision at which all roots were searched for, and the share that it resolved.
    pub(crate) tried: Option<(u32, f64)>,
    /// A precision that every missing root has been seen to need.
    pub(crate) least_bits: u32,
    /// The relative radius that the `chosen` roots are to be narrowed to.
    pub(crate) tolerance: Magnitude,
    chosen: &'a dyn Fn(&Root) -> bool,
}

impl<'a> State<'a> {
    pub(crate) fn new(inventory: &'a mut Inventory, tolerance: Magnitude) -> Self {
        Self {
            inventory,
            moduli: None,
            open: None,
            starts: None,
            tried: None,
            least_bits: 0,
            tolerance,
            chosen: &|_| true,
        }
    }

    pub(crate) fn choosing(self, chosen: &'a dyn Fn(&Root) -> bool) -> Self {
        Self { chosen, ..self }
    }

    /// Whether every root that is asked for has a disc. A cluster that may be one multiple root is
    /// not settled yet, unless only its side or its modulus matters.
    pub(crate) fn is_isolated(&self, problem: &Problem) -> bool {
        let question = problem.question;
        let minds_clusters = question.wanted == Wanted::Roots || !question.clusters;
        self.moduli.is_some()
            || (self.inventory.has_all(question.region)
                && !(minds_clusters
                    && problem.may_split()
                    && self.inventory.ledger().has_cluster()))
    }

    pub(crate) fn is_narrow(&self, problem: &Problem) -> bool {
        self.wide(problem).next().is_none()
    }

    /// Whether a root is to be narrowed. Conjugates are narrowed together, so either may ask.
    pub(crate) fn chooses(&self, problem: &Problem) -> impl Fn(&Root) -> bool + use<'a> {
        let (chosen, real) = (self.chosen, problem.real());
        move |root| chosen(root) || real.is_some_and(|real| chosen(&root.conj(real)))
    }

    /// The simple roots that are still to be narrowed.
    pub(crate) fn wide(&self, problem: &Problem) -> impl Iterator<Item = &Root> {
        let chooses = self.chooses(problem);
        let wide = self.inventory.ledger().wide(self.tolerance);
        wide.filter(move |root| !root.is_cluster() && chooses(root))
    }

    /// Lets the progress go on from the roots that have their digits.
    pub(crate) fn report_narrow(&self, problem: &Problem) {
        let narrow = self.inventory.ledger().count() - self.wide(problem).count();
        problem.shared().monitor.set_settled(narrow);
    }

    /// How many roots have no disc.
    pub(crate) fn missing(&self) -> usize {
        self.inventory.missing()
    }

    /// About the precision at which the coefficients resolve all roots.
    pub(crate) fn needed_bits(&self, problem: &Problem) -> f64 {
        let degree = problem.degree() as f64;
        let seen = self.tried.map_or(0.0, |(bits, share)| {
            f64::from(bits + 1) / share.max(1.0 / degree).powf(LOSS_EXPONENT)
        });
        seen.max(problem.evident_loss())
    }

    /// About the bits that a value of f cancels, in the form that it prefers.
    pub(crate) fn loss(&self, problem: &Problem) -> f64 {
        if problem.f().prefers_own_form() { 0.0 } else { self.needed_bits(problem) }
    }

    /// About the share of the missing roots that the coefficients resolve with `bits` bits.
    pub(crate) fn share_at(&self, problem: &Problem, bits: u32) -> f64 {
        let resolved = (f64::from(bits) / self.needed_bits(problem)).min(1.0);
        let (degree, missing) = (problem.degree() as f64, self.missing() as f64);
        (1.0 - degree * (1.0 - resolved.powf(LOSS_EXPONENT.recip())) / missing).max(0.0)
    }
}
