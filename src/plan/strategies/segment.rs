//! Solves a polynomial whose roots fill a segment by way of the unit circle, where they do not cancel.

use super::image::search;
use crate::ball::Magnitude;
use crate::certify::{Inventory, from_circle};
use crate::plan::Method;
use crate::plan::planner::{Offer, Outcome, Problem, Role, State, Strategy, costs};
use crate::poly;
use crate::runtime::budget::Budget;

/// A root at an end of the segment is double on the circle. It stays a cluster at this many bits,
/// and is left to the other strategies.
const CLUSTER_BITS: i64 = 30;

#[derive(Default)]
pub(super) struct Segment {
    /// The polynomial on the circle, with the roots that an earlier turn proved.
    image: Option<(poly::Segment, Inventory)>,
}

impl Strategy for Segment {
    fn name(&self) -> &'static str {
        "segment"
    }

    fn role(&self, method: Method) -> Role {
        Role::among(&[Method::Auto], method)
    }

    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        (state.missing() > 0 && problem.fills_segment())
            .then(|| Offer::all_for(costs::segment(problem)))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        problem.ladder.rung(0);
        let carry = || {
            let (segment, s) = problem.f().on_circle()?;
            Some((segment, Inventory::new(s, 1)))
        };
        let Some((segment, mut image)) = self.image.take().or_else(carry) else {
            return Outcome::Exhausted;
        };
        let on_circle = problem.on_circle(image.polynomial(), Magnitude::pow2(-CLUSTER_BITS));
        search(problem, &on_circle, &mut image, budget);

        let roots = image.ledger().roots().iter().filter_map(|root| from_circle(root, &segment));
        state.inventory.add(roots.map(|root| root.aligned(problem.real())).collect());
        let share = state.inventory.ledger().count() as f64 / problem.degree() as f64;
        state.tried.get_or_insert((problem.lowest_bits(), share));
        if image.missing() > 0 && budget.is_spent() {
            self.image = Some((segment, image));
            return Outcome::Stalled;
        }
        Outcome::Exhausted
    }
}
