//! The choice of method. Each strategy estimates what the open work would cost it, and the one with
//! the lowest price gets a turn.
//!
//! The budget of a turn is what the runner-up would charge for the same share of the work. A strategy
//! that iterates stops when that is spent, and its price then doubles, unless it has settled most of
//! what was open. A strategy whose turn cannot be divided works out its cost from its size, and
//! declines if that is over the budget. So an estimate that is too low costs a constant factor,
//! however wrong it is, and one that is k times too high costs at most a multiple of k.

pub(crate) mod costs;
mod evidence;
mod problem;
mod profile;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use evidence::{Evidence, Starts};
pub(crate) use problem::{Origin, Problem, Question, Wanted};
pub(crate) use state::State;

use super::Method;
use crate::certify::Inventory;
use crate::runtime::budget::{Budget, Cost};
use crate::runtime::sorting::Sorting;

/// One method for making progress on a [`Problem`]. Strategies never call each other: what one
/// learns, the others read in the [`State`].
pub(crate) trait Strategy {
    /// The name under which [`Stage`](super::Stage) reports its work. No two have the same.
    fn name(&self) -> &'static str;

    /// Its role, given the method that the caller chose.
    fn role(&self, method: Method) -> Role;

    /// What it expects of its next turn; `None` if it does not apply.
    fn offer(&self, problem: &Problem, state: &State) -> Option<Offer>;

    /// Takes a turn, and charges its work to the `budget`. Values of f are charged by the ladder.
    /// A turn that cannot be divided goes through [`in_one_step`], and one whose first step may
    /// be long through [`in_steps`].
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

/// How a strategy stands to those that solve another form of the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// It takes a shortcut that another form would lose, such as a region or the way that f is written.
    Special,
    /// It finds all roots of any form.
    General,
    /// It runs every general method on a cheaper form. So once it is in play, only special ones are its rivals.
    EveryGeneral,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    pub(crate) cost: Cost,
    /// The part of the open work that it expects to settle, times its [favour](Offer::favoured).
    pub(crate) share: f64,
    /// The later work that it expects to save, beyond what its rivals would.
    saving: Cost,
    scope: Scope,
    /// The budget of its turn is at least this many times its cost.
    allowance: f64,
}

impl Offer {
    /// An offer to settle this `share` of the remaining work.
    pub(crate) fn new(cost: Cost, share: f64) -> Self {
        Self { cost, share, saving: 0.0, scope: Scope::General, allowance: costs::ALLOWANCE }
    }

    /// An offer to settle all the remaining work.
    pub(crate) fn all_for(cost: Cost) -> Self {
        Self::new(cost, 1.0)
    }

    pub(crate) fn saving(self, saving: Cost) -> Self {
        Self { saving, ..self }
    }

    pub(crate) fn allowing(self, allowance: f64) -> Self {
        Self { allowance, ..self }
    }

    pub(crate) fn with_scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    /// In a race that neither side is sure to win, it gets this many times the work of a rival.
    pub(crate) fn favoured(self, factor: f64) -> Self {
        Self { share: self.share * factor, ..self }
    }

    /// What all of the open work would cost at this rate.
    pub(crate) fn price(self) -> Cost {
        (self.cost - self.saving) / self.share.max(f64::MIN_POSITIVE.sqrt())
    }
}

/// How a turn ended.
pub(crate) enum Outcome {
    /// It took a step, and may offer another.
    Progress,
    /// The budget ran out. It can go on from where it is.
    Stalled,
    /// Its next step costs this much, which is more than the budget has left.
    Needs(Cost),
    /// It has no more to offer.
    Exhausted,
    /// It has gone as far as the input and the caps allow, so no other would get further.
    Final,
    /// The problem is now these factors.
    Split(Vec<Inventory>),
}

/// Takes a `step` that cannot be divided, if the `budget` covers its `cost`.
pub(crate) fn in_one_step(budget: Budget, cost: Cost, step: impl FnOnce() -> Outcome) -> Outcome {
    budget.spend(cost, step).unwrap_or(Outcome::Needs(cost))
}

/// Takes a `turn` that watches its `budget`, if that covers the cost of its first step.
pub(crate) fn in_steps(budget: Budget, first: Cost, turn: impl FnOnce() -> Outcome) -> Outcome {
    if first <= budget.left() { turn() } else { Outcome::Needs(first) }
}

/// Why a planner gave no more turns.
pub(crate) enum Ending {
    /// The work is done, no strategy can get further, or the call was stopped.
    Finished,
    /// The budget ran out. The next turn is expected to cost this much.
    OutOfBudget(Cost),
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
    /// The least that its next turn is taken to cost, since an earlier one ran out of budget.
    floor: Cost,
    /// What it has spent of a turn that was cut short from outside.
    begun: Cost,
}

pub(crate) struct Planner {
    contenders: Vec<Contender>,
}

impl Planner {
    pub(crate) fn new(makers: &[Maker], method: Method) -> Self {
        Self::of(&mut makers.iter().map(|make| make()), method)
    }

    fn of(strategies: &mut dyn Iterator<Item = Box<dyn Strategy>>, method: Method) -> Self {
        let all = strategies.map(|strategy| Contender {
            role: strategy.role(method),
            strategy,
            floor: 0.0,
            begun: 0.0,
        });
        Self { contenders: all.filter(|contender| contender.role != Role::Unused).collect() }
    }

    /// Gives turns until the work `is_done`, no strategy has an offer, or the `budget` is spent.
    /// Another call goes on from there.
    pub(crate) fn run<'s>(
        &mut self,
        problem: &Problem,
        state: &mut State<'s>,
        is_done: fn(&State<'s>, &Problem) -> bool,
        budget: Budget,
    ) -> Ending {
        let (monitor, journal) = (problem.shared().monitor, problem.shared().journal);
        // Each strategy has finitely many steps, and each stall settles roots or doubles its budget.
        while !(is_done(state, problem) || monitor.should_stop()) {
            let Some(turn) = self.next_turn(problem, state) else { break };
            if budget.is_spent() {
                return Ending::OutOfBudget(turn.estimate);
            }
            let contender = &mut self.contenders[turn.index];
            journal.begin(contender.strategy.name());
            let begun = std::mem::take(&mut contender.begun);
            let due = (turn.budget - begun).max(turn.estimate);
            let (granted, open) = (due.min(budget.left()), state.open_roots(problem));
            match contender.strategy.run(problem, state, budget.at_most(granted)) {
                Outcome::Progress => contender.floor = 0.0,
                // A cut from outside says nothing about the strategy, which keeps the rest of its turn.
                Outcome::Stalled if granted < due && budget.is_spent() => {
                    contender.begun = begun + granted
                }
                Outcome::Stalled => {
                    let left = state.open_roots(problem);
                    let turns_left = left.max(1) as f64 / open.saturating_sub(left) as f64;
                    contender.floor = turns_left.min(2.0) * (begun + granted).max(turn.estimate);
                }
                Outcome::Needs(cost) if granted < due => return Ending::OutOfBudget(cost),
                Outcome::Needs(cost) => contender.floor = cost.max(granted),
                Outcome::Exhausted => drop(self.contenders.remove(turn.index)),
                Outcome::Final => break,
                Outcome::Split(factors) => return Ending::Split(factors),
            }
        }
        Ending::Finished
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

        let is_in_play = |(rank, (index, offer)): (usize, &(usize, Offer))| {
            offer.scope == Scope::EveryGeneral && (rank == 0 || self.contenders[*index].floor > 0.0)
        };
        if offers.iter().enumerate().any(is_in_play) {
            offers.retain(|(_, offer)| offer.scope != Scope::General);
        }

        let (index, best) = *offers.first()?;
        let rival = offers.get(1).map_or(Cost::INFINITY, |(_, offer)| offer.price() * best.share);
        Some(Turn { index, estimate: best.cost, budget: rival.max(best.allowance * best.cost) })
    }
}
