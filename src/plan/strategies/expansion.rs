//! Solves a written form as the list of its coefficients, which may show a symmetry, and is evaluated in lanes.

use crate::certify::Image;
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::image::Substitution;
use crate::plan::planner::{Offer, Origin, Outcome, Problem, Role, Scope, State, Strategy, costs};
use crate::plan::rung::MAX_NEEDLESS_EXPANSION_BYTES;
use crate::runtime::budget::Budget;

/// A written form is evaluated one point at a time, and the list in lanes. They are compared at this precision.
const SAMPLE_BITS: u32 = 256;

/// The list may cancel more bits than the form, but seldom so many that its values cost this many times more.
const SURE_ADVANTAGE: f64 = 2.0;
const LEAST_FAVOUR: f64 = 0.05;

/// How many times cheaper a value of the list is.
fn advantage(problem: &Problem) -> f64 {
    let listed = problem.degree() as f64 * problem.shared().backends.costs(SAMPLE_BITS).horner_step;
    problem.ladder.value_cost(SAMPLE_BITS) / listed
}

#[derive(Default)]
pub(super) struct Expansion(Substitution);

impl Strategy for Expansion {
    fn name(&self) -> &'static str {
        "expansion"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    /// Only the list can tell how hard it is, so the offer is for its first search, and the price then
    /// follows what its own planner asks for.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let (f, bytes) = (problem.f(), problem.expansion_bytes());
        let is_written = f.exactness() == Exactness::Exact && f.prefers_own_form() && bytes > 0.0;
        (is_written && bytes <= MAX_NEEDLESS_EXPANSION_BYTES && state.missing() > 0)
            .then_some(())?;
        let listing = if self.0.has_begun() { 0.0 } else { costs::listing(problem) };
        let open = state.missing() as f64 / problem.degree() as f64;
        let share = if state.evidence.is_hard() { open } else { costs::EXPANSION_CHANCE };
        let offer =
            Offer::new(listing + costs::sectors(problem, problem.lowest_bits(), 1.0), share);
        Some(match state.evidence.is_hard().then(|| advantage(problem)) {
            None => offer,
            Some(SURE_ADVANTAGE..) => offer.with_scope(Scope::EveryGeneral),
            Some(advantage) => offer.favoured(advantage.max(LEAST_FAVOUR)),
        })
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let image = || Image::listed(problem.f());
        let outcome =
            self.0.run((problem, state, budget), Origin::Expansion, costs::listing(problem), image);
        state.evidence.is_listed = self.0.has_begun() && matches!(outcome, Outcome::Needs(_));
        outcome
    }
}
