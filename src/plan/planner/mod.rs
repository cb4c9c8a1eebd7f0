//! The choice of method. Each strategy says what it would cost on the work that is still open, and
//! the one with the lowest price gets a turn.
//!
//! A turn ends when the strategy has spent what the runner-up would take for as much of the work.
//! Its price is then twice that, unless it has settled most of what was open. So budgets double or
//! the work shrinks, and a bad estimate costs a constant factor.

pub(crate) mod costs;
mod problem;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use problem::{Problem, Question, Wanted};
pub(crate) use state::{Starts, State};

use super::Method;
use crate::certify::Inventory;
use crate::runtime::budget::{Budget, Cost};
use crate::runtime::sorting::Sorting;

/// One way to get on with a [`Problem`]. Strategies hand each other work through the [`State`].
pub(crate) trait Strategy {
    /// The name under which [`Stage`](super::Stage) reports its work.
    fn name(&self) -> &'static str;

    /// How it stands to the method that the caller chose.
    fn role(&self, method: Method) -> Role;

    /// What it expects of its next turn; `None` if it does not apply.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer>;

    /// Takes a turn. One that is a single step may ignore the `budget`.
    fn run(&mut self, problem: &Problem, state: &mut State, budget: Budget) -> Outcome;
}

/// Makes a strategy for one problem.
pub(crate) type Maker = fn() -> Box<dyn Strategy>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is the chosen method, or one of them.
    Chosen,
    /// It waits until the chosen ones have nothing to offer.
    Fallback,
    /// It serves every method, and competes with whichever are in play.
    Helper,
    Unused,
}

impl Role {
    /// The role of a strategy that belongs to the `methods`.
    pub(crate) fn among(methods: &[Method], method: Method) -> Self {
        if methods.contains(&method) { Self::Chosen } else { Self::Unused }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    pub(crate) cost: Cost,
    /// The part of the open work that it expects to settle, from 0 to 1.
    pub(crate) share: f64,
}

impl Offer {
    /// An offer to settle all that is open.
    pub(crate) fn all_for(cost: Cost) -> Self {
        Self { cost, share: 1.0 }
    }

    /// What all of the open work would cost at this rate.
    pub(crate) fn price(self) -> Cost {
        self.cost / self.share.max(f64::MIN_POSITIVE.sqrt())
    }
}

/// How a turn ended.
pub(crate) enum Outcome {
    /// It took a step, and may offer another.
    Progress,
    /// The budget ran out. It can go on from where it is.
    Stalled,
    /// It has no more to offer.
    Exhausted,
    /// It has gone as far as the input and the caps allow, so no other would get further.
    Final,
    /// The problem is now these factors.
    Split(Vec<Inventory>),
}

/// The next turn, as plain data.
#[derive(Clone, Copy, Debug)]
struct Turn {
    /// The index of the contender.
    index: usize,
    estimate: Cost,
    budget: Cost,
}

struct Contender {
    strategy: Box<dyn Strategy>,
    role: Role,
    /// The least that its next turn is taken to cost, since an earlier one stalled.
    floor: Cost,
}

pub(crate) struct Planner {
    contenders: Vec<Contender>,
}

impl Planner {
    pub(crate) fn new(makers: &[Maker], method: Method) -> Self {
        let contender = |make: &Maker| {
            let strategy = make();
            Contender { role: strategy.role(method), strategy, floor: 0.0 }
        };
        let all = makers.iter().map(contender);
        Self { contenders: all.filter(|contender| contender.role != Role::Unused).collect() }
    }

    /// Gives turns until the work `is_done`, no strategy has an offer, or the `budget` is spent.
    /// Returns the factors if the problem was split.
    pub(crate) fn run<'s>(
        &mut self,
        problem: &Problem,
        state: &mut State<'s>,
        is_done: fn(&State<'s>, &Problem) -> bool,
        budget: Budget,
    ) -> Option<Vec<Inventory>> {
        let (monitor, journal) = (problem.shared().monitor, problem.shared().journal);
        // Each strategy has finitely many steps, and each stall settles roots or doubles its budget.
        while !(is_done(state, problem) || budget.is_spent() || monitor.should_stop()) {
            let turn = self.next_turn(problem, state)?;
            let contender = &mut self.contenders[turn.index];
            journal.begin(contender.strategy.name());
            let (before, missing) = (journal.meter.spent(), state.missing());
            let outcome = contender.strategy.run(problem, state, budget.at_most(turn.budget));
            if journal.meter.spent() == before {
                budget.charge(turn.estimate);
            }
            match outcome {
                Outcome::Progress => contender.floor = 0.0,
                Outcome::Stalled => {
                    let settled = missing.saturating_sub(state.missing());
                    let turns_left = state.missing().max(1) as f64 / settled as f64;
                    contender.floor = turns_left.min(2.0) * turn.budget;
                }
                Outcome::Exhausted => drop(self.contenders.remove(turn.index)),
                Outcome::Final => return None,
                Outcome::Split(factors) => return Some(factors),
            }
        }
        None
    }

    fn next_turn(&self, problem: &Problem, state: &State) -> Option<Turn> {
        let offers_of = |role: Role| {
            let contenders = self.contenders.iter().enumerate();
            contenders.filter(move |(_, contender)| contender.role == role).filter_map(
                |(index, Contender { strategy, floor, .. })| {
                    let offer = strategy.offer(problem, state)?;
                    Some((index, Offer { cost: offer.cost.max(*floor), ..offer }))
                },
            )
        };
        let mut offers: Vec<(usize, Offer)> = offers_of(Role::Chosen).collect();
        if offers.is_empty() {
            offers.extend(offers_of(Role::Fallback));
        }
        offers.extend(offers_of(Role::Helper));
        offers.order_by(|a, b| a.1.price().total_cmp(&b.1.price()));

        let (index, best) = *offers.first()?;
        let rival = offers.get(1).map_or(Cost::INFINITY, |(_, offer)| offer.price() * best.share);
        Some(Turn { index, estimate: best.cost, budget: rival.max(2.0 * best.cost) })
    }
}
