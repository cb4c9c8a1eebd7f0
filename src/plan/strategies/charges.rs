//! Computes starting points that are distributed like the missing roots. That saves the secular
//! iteration all but its last few rounds.

use crate::ball::Wide;
use crate::certify::Root;
use crate::plan::Method;
use crate::plan::planner::{
    Offer, Outcome, Problem, Role, Starts, State, Strategy, costs, in_steps,
};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::search::aberth;
use crate::search::cauchy::{Cauchy, points_on};
use crate::search::charges::{MIN_ROOTS, spread_like_roots};

#[derive(Default)]
pub(super) struct Charges;

impl Strategy for Charges {
    fn name(&self) -> &'static str {
        "charges"
    }

    fn role(&self, method: Method) -> Role {
        if [Method::Auto, Method::Aberth].contains(&method) { Role::Chosen } else { Role::Fallback }
    }

    /// The offer includes the secular rounds that are to follow.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer> {
        let applies = state.missing() >= MIN_ROOTS && !problem.ladder.is_uncertain();
        applies
            .then(|| Offer::all_for(costs::charges(problem, state.missing(), state.loss(problem))))
    }

    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
        let first = if problem.is_procedure() { costs::circles(problem) } else { 0.0 };
        in_steps(budget, first, || fit_charges(problem, state, budget))
    }
}

fn fit_charges(problem: &Problem, state: &mut State, budget: Budget) -> Outcome {
    let (f, monitor) = (&problem.ladder, problem.shared().monitor);
    let copies =
        |root: &Root| std::iter::repeat_n(Wide::from_point(root.centre()), root.multiplicity());
    let mut known: Vec<Wide> = state.inventory.ledger().roots().iter().flat_map(copies).collect();
    let circles = if problem.is_procedure() {
        known.clear();
        points_on(&Cauchy::new(f, monitor).circles())
    } else {
        aberth::starts(f.rung(0).polygon(), f.degree(), known.iter().map(|z| z.log2()).collect())
    };
    let stop = || budget.is_spent() || monitor.should_stop();
    match spread_like_roots(f, &known, &circles, &stop) {
        Some(points) => state.evidence.starts = Some(Starts { points, fit_the_roots: true }),
        // Each level costs more than all before it, so starting again loses little.
        None if budget.is_spent() => return Outcome::Stalled,
        None => {}
    }
    Outcome::Exhausted
}
