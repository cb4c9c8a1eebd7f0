//! The way through the coefficients of a determinant, which decides multiple and zero eigenvalues.
//!
//! The true cost of the coefficients takes a pass over the entries in exact arithmetic. So an offer
//! names the least that they can cost, and the turn is declined if the true cost is over its budget.

use super::costs;
use super::spectrum::applies;
use crate::matrix::Determinant;
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::narrowing::{newton_cost, newton_turn};
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, in_steps};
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
        // The coefficients of a matrix of balls are far wider than its eigenvalues.
        if is_direct_open && problem.f().exactness() == Exactness::Uncertain {
            return None;
        }
        Some(Offer::all_for(determinant.least_expansion_cost() + solving_cost(problem)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        with_coefficients(problem, solving_cost(problem), budget, || {
            problem.ladder.rung(0);
            budget.charge(problem.f().determinant().map_or(0.0, Determinant::expansion_cost));
            let stop = || problem.shared().monitor.should_stop();
            state.inventory.split_expansion(&stop).map_or(Outcome::Exhausted, Outcome::Split)
        })
    }
}

fn solving_cost(problem: &Problem) -> Cost {
    costs::polynomial(problem.degree(), problem.f().is_real())
}

/// Takes a `turn` if the `budget` covers the coefficients and the `rest` of the work.
fn with_coefficients(
    problem: &Problem,
    rest: Cost,
    budget: Budget,
    turn: impl FnOnce() -> Outcome,
) -> Outcome {
    match problem.f().determinant().filter(|determinant| determinant.has_coefficients()) {
        Some(determinant) => in_steps(budget, determinant.expansion_cost() + rest, turn),
        None => Outcome::Exhausted,
    }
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
        Some(Offer::all_for(determinant.least_expansion_cost() + newton_cost(problem, state)?))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let rest = newton_cost(problem, state).unwrap_or(0.0);
        with_coefficients(problem, rest, budget, || newton_turn(problem, state, budget))
    }
}
