//! Parts eigenvalues of a Hermitian matrix that doubles cannot tell apart, without exact algebra.

use super::direct::{file, needs_algebra};
use super::{Spectrum, costs};
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, in_one_step};
use crate::runtime::budget::{Budget, Cost};
use crate::runtime::error::Limit;

/// The chance that clusters part. The others are multiple eigenvalues.
const CHANCE: f64 = 0.7;

#[derive(Default)]
pub(super) struct Clusters;

impl Strategy for Clusters {
    fn name(&self) -> &'static str {
        "matrix-clusters"
    }

    fn role(&self, method: Method) -> Role {
        if method == Method::Auto { Role::Chosen } else { Role::Fallback }
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        cost(problem, state.missing()).map(|cost| Offer::new(cost, CHANCE))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        in_one_step(budget, cost(problem, state.missing()).unwrap_or(0.0), || {
            let Some(spectrum) = Spectrum::of(problem) else { return Outcome::Exhausted };
            let mut open = spectrum.roots(problem);
            open.retain(|root| root.is_cluster() && needs_algebra(problem, root));
            file(problem, state, spectrum, spectrum.parted_roots(problem, &open), &|_| false)
        })
    }
}

/// What parting so many `open` eigenvalues would cost; `None` if it does not apply or is too much work.
pub(super) fn cost(problem: &Problem, open: usize) -> Option<Cost> {
    let spectrum = problem.spectrum.get()?.as_ref()?;
    let blocks = spectrum.hermitian_clusters(problem.f().determinant()?);
    let cost = blocks.map(|(block, clustered)| costs::parting(block, clustered.min(open))).sum();
    (cost > 0.0 && cost <= Limit::DETERMINANT_COST).then_some(cost)
}
