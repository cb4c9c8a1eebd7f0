//! The way through the coefficients of a determinant, which decides multiple and zero eigenvalues.

use super::spectrum::applies;
use super::{costs, digits};
use crate::matrix::Determinant;
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::narrowing::{newton_cost, newton_turn};
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, in_one_step};
use crate::poly::forms::Form;
use crate::runtime::budget::{Budget, Cost};

/// Makes the problem that of the factors of the characteristic polynomial.
#[derive(Default)]
pub(super) struct Characteristic;

impl Strategy for Characteristic {
    fn name(&self) -> &'static str {
        "charpoly"
    }

    fn role(&self, _: Method) -> Role {
        Role::Chosen
    }

    fn offer(&self, problem: &Problem, _: &State) -> Option<Offer> {
        let determinant = problem.f().determinant()?;
        let is_direct_open = problem.question.method == Method::Auto
            && problem.spectrum.get().is_none()
            && applies(determinant);
        let rival = || determinant.blocks().map(costs::discs).sum();
        // The coefficients of a matrix of balls are far wider than its eigenvalues.
        if is_direct_open && problem.f().exactness() == Exactness::Uncertain {
            return None;
        }
        let rest = costs::polynomial(problem.degree(), problem.f().is_real());
        cost_below(determinant, if is_direct_open { rival() } else { Cost::INFINITY }, rest)
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let cost = problem.f().determinant().map_or(0.0, Determinant::expansion_cost);
        in_one_step(budget, cost, || {
            problem.ladder.rung(0);
            let stop = || problem.shared().monitor.should_stop();
            state.inventory.split_expansion(&stop).map_or(Outcome::Exhausted, Outcome::Split)
        })
    }
}

/// An offer for the coefficients and the `rest` of the work. Their true cost takes a pass over the
/// entries in exact arithmetic, which is saved if they are sure to cost more than a `rival`.
fn cost_below(determinant: &Determinant, rival: Cost, rest: Cost) -> Option<Offer> {
    (determinant.least_expansion_cost() + rest < rival && determinant.has_coefficients())
        .then(|| Offer::all_for(determinant.expansion_cost() + rest))
}

/// More digits by Newton's iteration on the characteristic polynomial.
#[derive(Default)]
pub(super) struct OnCoefficients;

impl Strategy for OnCoefficients {
    fn name(&self) -> &'static str {
        "charpoly-newton"
    }

    fn role(&self, _: Method) -> Role {
        Role::Chosen
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let determinant = problem.f().determinant().filter(|_| !problem.f().has_tolerances())?;
        let rival = digits::cost(problem, state).filter(|_| !state.evidence.matrix_is_spent);
        cost_below(determinant, rival.unwrap_or(Cost::INFINITY), newton_cost(problem, state)?)
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        newton_turn(problem, state, budget)
    }
}
