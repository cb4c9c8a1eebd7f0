//! What is proven about a problem so far, and what is only suspected.

use super::{Evidence, Problem, Wanted, costs};
use crate::ball::Magnitude;
use crate::certify::{Inventory, Moduli, Root};
use crate::number::Exactness;
use crate::runtime::budget::Budget;
use crate::search::aberth::{self, Clusters};

pub(crate) struct State<'a> {
    /// What is proven.
    pub(crate) inventory: &'a mut Inventory,
    /// Proven bounds on all moduli, if only those are asked for and came without the roots.
    pub(crate) moduli: Option<Moduli>,
    pub(crate) evidence: Evidence,
    /// The relative radius that the `chosen` roots are to be narrowed to.
    pub(crate) tolerance: Magnitude,
    /// `None` while the roots are searched for.
    chosen: Option<&'a dyn Fn(&Root) -> bool>,
}

impl<'a> State<'a> {
    pub(crate) fn new(inventory: &'a mut Inventory, tolerance: Magnitude) -> Self {
        Self { inventory, moduli: None, evidence: Evidence::default(), tolerance, chosen: None }
    }

    pub(crate) fn choosing(self, chosen: &'a dyn Fn(&Root) -> bool) -> Self {
        Self { chosen: Some(chosen), ..self }
    }

    /// Whether every root that is asked for has a disc. A cluster that may be one multiple root is
    /// not settled yet, unless only its side or its modulus matters.
    pub(crate) fn is_isolated(&self, problem: &Problem) -> bool {
        let question = problem.question;
        let minds_clusters = question.wanted == Wanted::Roots || !question.clusters;
        self.moduli.is_some()
            || (self.inventory.has_all(question.region)
                && !(minds_clusters
                    && self.may_split(problem)
                    && self.inventory.ledger().has_cluster()))
    }

    pub(crate) fn is_narrow(&self, problem: &Problem) -> bool {
        self.wide(problem).next().is_none()
    }

    /// Whether a root is to be narrowed. Conjugates are narrowed together, so either may ask.
    pub(crate) fn chooses(&self, problem: &Problem) -> impl Fn(&Root) -> bool + use<'a> {
        let (chosen, real) = (self.chosen.unwrap_or(&|_| true), problem.real());
        move |root| chosen(root) || real.is_some_and(|real| chosen(&root.conj(real)))
    }

    /// The simple roots that are still to be narrowed.
    pub(crate) fn wide(&self, problem: &Problem) -> impl Iterator<Item = &Root> {
        let chooses = self.chooses(problem);
        let wide = self.inventory.ledger().wide(self.tolerance);
        wide.filter(move |root| !root.is_cluster() && chooses(root))
    }

    /// Restarts the count of progress from the roots that have their digits.
    pub(crate) fn report_narrow(&self, problem: &Problem) {
        let narrow = self.inventory.ledger().count() - self.wide(problem).count();
        problem.shared().monitor.set_settled(narrow);
    }

    /// How many roots are still to be found, or to be narrowed if that is the job.
    pub(crate) fn open_roots(&self, problem: &Problem) -> usize {
        if self.chosen.is_some() { self.wide(problem).count() } else { self.missing() }
    }

    /// How many roots have no disc.
    pub(crate) fn missing(&self) -> usize {
        self.inventory.missing()
    }

    /// About the precision at which the coefficients resolve all roots.
    pub(crate) fn needed_bits(&self, problem: &Problem) -> f64 {
        let degree = problem.degree() as f64;
        let share = self.evidence.resolution.map_or(1.0, |found| found.share.max(1.0 / degree));
        let seen = (self.insufficient_bits(problem))
            .map_or(0.0, |bits| f64::from(bits + 1) / share.powf(costs::LOSS_EXPONENT));
        seen.max(problem.evident_loss())
    }

    /// The highest precision that has been seen not to resolve all roots.
    pub(crate) fn insufficient_bits(&self, problem: &Problem) -> Option<u32> {
        let measured = self.evidence.resolution.map(|found| found.bits);
        measured.or_else(|| self.evidence.is_hard().then(|| problem.lowest_bits()))
    }

    /// Whether a gcd could still find repeated factors.
    pub(crate) fn may_split(&self, problem: &Problem) -> bool {
        !self.evidence.is_square_free && problem.may_have_repeated_factors()
    }

    /// Looks for repeated factors, once.
    pub(crate) fn split(&mut self, problem: &Problem) -> Option<Vec<Inventory>> {
        let stop = || problem.shared().monitor.should_stop();
        let factors = self.may_split(problem).then(|| self.inventory.split(&stop)).flatten();
        self.evidence.is_square_free = true;
        factors
    }

    /// The request for a search that needs only values of f. Approaching a multiple root would
    /// never end, so as long as one is possible, a cluster gets only a small part of the `budget`.
    pub(crate) fn by_values<'b>(
        &self,
        problem: &'b Problem,
        budget: Budget<'b>,
    ) -> aberth::Request<'b> {
        let (tolerance, allows_clusters) = (problem.question.tolerance, problem.question.clusters);
        let clusters = match problem.f().exactness() {
            Exactness::Exact if !allows_clusters => Clusters::Never,
            Exactness::Refinable if !allows_clusters => Clusters::FarWithin(tolerance),
            _ => Clusters::Within(tolerance),
        };
        let share = if self.may_split(problem) { costs::CLUSTER_SHARE } else { 1.0 };
        let cluster_budget = budget.at_most(share * budget.left());
        let monitor = problem.shared().monitor;
        aberth::Request { f: &problem.ladder, clusters, cluster_budget, monitor }
    }

    /// About the bits that a value of f cancels, in the form that it prefers.
    pub(crate) fn loss(&self, problem: &Problem) -> f64 {
        if problem.f().prefers_own_form() { 0.0 } else { self.needed_bits(problem) }
    }

    /// About the share of the missing roots that the coefficients resolve with `bits` bits.
    pub(crate) fn share_at(&self, problem: &Problem, bits: u32) -> f64 {
        let resolved = (f64::from(bits) / self.needed_bits(problem)).min(1.0);
        let (degree, missing) = (problem.degree() as f64, self.missing() as f64);
        (1.0 - degree * (1.0 - resolved.powf(costs::LOSS_EXPONENT.recip())) / missing).max(0.0)
    }
}
