//! What the changes of variable share: the polynomial in the new variable gets a planner of its own.

use super::SEARCHES;
use crate::certify::{Inventory, Root};
use crate::plan::parts::narrow;
use crate::plan::planner::{Outcome, Planner, Problem, State, Wanted};
use crate::poly::Polynomial;
use crate::runtime::budget::Budget;

/// The way back widens a disc by less than this many bits, but for roots near zero.
const RETURN_BITS: i64 = 2;

/// Searches the `image` of a `problem` within the `budget`, and narrows its roots if all are asked
/// for. Returns `false` if it has repeated factors.
pub(super) fn search(
    problem: &Problem,
    image: &Problem,
    inventory: &mut Inventory,
    budget: Budget,
) -> bool {
    let journal = problem.shared().journal;
    let method = journal.method();
    let mut state = State::new(inventory, image.question.tolerance);
    let mut planner = Planner::new(SEARCHES, image.question.method);
    let is_square_free = planner.run(image, &mut state, State::is_isolated, budget).is_none();
    if is_square_free
        && problem.question.wanted == Wanted::Roots
        && problem.question.region.is_none()
    {
        narrow(image, inventory, problem.question.tolerance.mul_pow2(-RETURN_BITS), &|_| true);
    }
    journal.begin(method);
    problem.ladder.rung(0);
    is_square_free
}

/// Solves `problem` by way of `g`, each of whose roots `carry` takes back to so many `copies`.
/// Whatever would be tried on f costs no less than on g, so there is no budget.
pub(super) fn solve_through(
    problem: &Problem,
    state: &mut State,
    (g, copies): (&Polynomial, usize),
    carry: &dyn Fn(&[Root]) -> Vec<Root>,
) -> Outcome {
    let (image, mut inventory) = (problem.image(g), Inventory::new(g.clone(), 1));
    let shared = problem.shared();
    if !search(problem, &image, &mut inventory, shared.journal.meter.unlimited()) {
        problem.rule_out_splitting();
        let factors = state.inventory.split(&|| shared.monitor.should_stop());
        return factors.map_or(Outcome::Exhausted, Outcome::Split);
    }
    // A shift leaves out the root at its centre, which may be multiple.
    let is_whole = problem.degree() <= g.degree() * copies + 1;
    if is_whole && !image.may_split() {
        problem.rule_out_splitting();
    }
    state.inventory.add(carry(inventory.ledger().roots()));
    let count = state.inventory.ledger().count();
    shared.monitor.set_settled(count);
    state.tried.get_or_insert((problem.lowest_bits(), count as f64 / problem.degree() as f64));
    Outcome::Exhausted
}
