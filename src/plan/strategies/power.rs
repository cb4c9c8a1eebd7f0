//! Substitutes y = x^k in a polynomial in x^k. That divides both the degree and the bits lost to
//! cancellation by k.

use crate::certify::Image;
use crate::plan::Method;
use crate::plan::image::Substitution;
use crate::plan::planner::{Offer, Origin, Outcome, Problem, Role, Scope, State, Strategy, costs};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;

#[derive(Default)]
pub(super) struct Power(Substitution);

impl Strategy for Power {
    fn name(&self) -> &'static str {
        "power"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    /// This does not apply to uncertain coefficients. Their discs cannot be narrowed, and may be
    /// too wide to map back.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let applies = state.missing() > 0 && !problem.ladder.is_uncertain();
        let stride = applies.then(|| problem.stride()).filter(|&stride| stride > 1)?;
        let loss = state.needed_bits(problem);
        let cost = costs::image(problem, stride, state.missing(), loss / stride as f64);
        Some(Offer::all_for(cost).with_scope(Scope::EveryGeneral))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        self.0.run((problem, state, budget), Origin::Power, 0.0, || Image::in_power(problem.f()))
    }
}
