//! More digits for eigenvalues, from the matrix.

use super::spectrum::{applies, bits_for};
use super::{Spectrum, costs};
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, in_one_step};
use crate::runtime::budget::{Budget, Cost};

/// Digits that nobody asked for, in the hope that a disc leaves a boundary, may cost this much.
const MOST_FOR_A_SIDE: Cost = 1e10;

#[derive(Default)]
pub(super) struct Digits;

impl Strategy for Digits {
    fn name(&self) -> &'static str {
        "matrix-digits"
    }

    fn role(&self, _: Method) -> Role {
        Role::Chosen
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        cost(problem, state).map(Offer::all_for)
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let cost = cost(problem, state).unwrap_or(0.0);
        in_one_step(budget, cost, || narrow(problem, state))
    }
}

fn narrow(problem: &Problem, state: &mut State) -> Outcome {
    let Some(spectrum) = Spectrum::of(problem) else { return Outcome::Exhausted };
    let (chosen, tolerance, shared) = (state.chooses(problem), state.tolerance, problem.shared());
    let wide = state.wide(problem).count();
    state.report_narrow(problem);
    shared.journal.begin(Digits.name());
    state.inventory.narrow(|roots| {
        let open = roots.iter_mut().filter(|root| !root.is_cluster() && !root.is_narrow(tolerance));
        spectrum.narrow(problem, open.filter(|root| chosen(root)).collect(), tolerance);
    });
    let narrowed = wide.saturating_sub(state.wide(problem).count());
    shared.monitor.advance(narrowed, bits_for(problem, tolerance, 0));
    Outcome::Exhausted
}

/// What narrowing the wide roots would cost; `None` if it does not apply or is not worth it.
fn cost(problem: &Problem, state: &State) -> Option<Cost> {
    let determinant = problem.f().determinant().filter(|x| applies(x))?;
    let bits = Some(bits_for(problem, state.tolerance, 0)).filter(|&bits| bits > 53)?;
    let all = determinant.blocks().map(|block| block.degree() as f64 * costs::digits(block, bits));
    let mut cost = all.sum::<Cost>() * state.wide(problem).count() as f64 / problem.degree() as f64;
    if problem.spectrum.get().is_none() {
        cost += determinant.blocks().map(costs::discs).sum::<Cost>();
    }
    let is_asked_for = state.tolerance >= problem.question.tolerance;
    (is_asked_for || cost <= MOST_FOR_A_SIDE).then_some(cost)
}
