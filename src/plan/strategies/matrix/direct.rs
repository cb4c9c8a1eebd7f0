//! Discs for all eigenvalues straight from the matrix, by eigenvectors or by Sturm sequences.

use super::spectrum::applies;
use super::{Spectrum, clusters, costs};
use crate::ball::Magnitude;
use crate::certify::{Root, side_by_disc};
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, Wanted, in_one_step};
use crate::region::Side;
use crate::runtime::budget::Budget;

#[derive(Default)]
pub(super) struct Direct;

impl Strategy for Direct {
    fn name(&self) -> &'static str {
        "eigenvectors"
    }

    fn role(&self, method: Method) -> Role {
        if method == Method::Auto { Role::Chosen } else { Role::Fallback }
    }

    fn offer(&self, problem: &Problem, _: &State) -> Option<Offer> {
        let determinant = problem.f().determinant().filter(|x| applies(x))?;
        Some(Offer::all_for(determinant.blocks().map(costs::discs).sum()))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let cost = problem.f().determinant().map_or(0.0, |x| x.blocks().map(costs::discs).sum());
        in_one_step(budget, cost, || prove_discs(problem, state))
    }
}

fn prove_discs(problem: &Problem, state: &mut State) -> Outcome {
    let Some(spectrum) = Spectrum::of(problem) else { return Outcome::Exhausted };
    let can_part = |open: usize| clusters::cost(problem, open).is_some();
    file(problem, state, spectrum, spectrum.roots(problem), &can_part)
}

/// Files the `roots` of the `spectrum`. Those that do not answer the question stay open, if there are
/// coefficients or a later turn `can_part` so many eigenvalues.
pub(super) fn file(
    problem: &Problem,
    state: &mut State,
    spectrum: &Spectrum,
    mut roots: Vec<Root>,
    can_part: &dyn Fn(usize) -> bool,
) -> Outcome {
    // A tiny eigenvalue mostly leaves zero after a step or two, which costs far less than algebra.
    let is_doubtful = |root: &&mut Root| !root.is_cluster() && needs_algebra(problem, root);
    let doubtful: Vec<_> = roots.iter_mut().filter(is_doubtful).collect();
    if !doubtful.is_empty() {
        spectrum.narrow(problem, doubtful, Magnitude::pow2(-4));
    }
    let settled = roots.iter().filter(|root| !needs_algebra(problem, root));
    let open = problem.degree() - settled.map(Root::multiplicity).sum::<usize>();
    let goes_on = open > 0 && (can_part(open) || problem.f().has_coefficients());
    roots.retain(|root| !(goes_on && needs_algebra(problem, root)));
    state.inventory.replace(roots);
    problem.shared().monitor.set_settled(state.inventory.ledger().count());
    if goes_on { Outcome::Exhausted } else { Outcome::Final }
}

/// Whether the question cannot be answered with this disc, however far it is narrowed.
pub(super) fn needs_algebra(problem: &Problem, root: &Root) -> bool {
    let question = problem.question;
    let side = question.region.map(|region| side_by_disc(root, region));
    let may_be_zero = root.disc().abs_lower().is_zero() && !root.radius().is_zero();
    match question.wanted {
        _ if problem.f().exactness() == Exactness::Uncertain || side == Some(Side::Outside) => {
            false
        }
        Wanted::Count => root.is_cluster() && !question.clusters && side == Some(Side::Unknown),
        _ if root.is_cluster() => !(question.clusters && root.is_narrow(question.tolerance)),
        _ => may_be_zero,
    }
}
