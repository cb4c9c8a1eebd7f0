//! What to do with one cell: account for its zeros, split it, raise its precision, or give it up.

use super::guesses::{self, Guesser};
use super::{Failure, Search};
use crate::ball::float::pow2;
use crate::certify::zeros::{Account, Cell, Modelled, Zero};
use crate::function::{Model, Node, ORDER, Op};
use crate::runtime::shortfall::Shortfall;

/// A model without lanes takes this many times as long.
const SCALAR_COST: f64 = 16.0;

/// The work of an account that fails, beside that of its model.
const FAILED_ACCOUNT_WORK: f64 = 100.0;

/// Past these multiples of its size, the tail makes plain ranges worth a try, and calls for many splits.
const WIDE_TAIL: f64 = pow2(16);
const VAST_TAIL: f64 = pow2(100);

/// The bits of a rung that are to be left after those that tell a cell from its neighbours.
const SPARE_BITS: i64 = 26;

/// A cell on which the function looks like 0 climbs this far, or to 8 times the bits that it started with.
const ZERO_TEST_BITS: u32 = 1 << 11;

/// A cell is split at most this many times below 1, or below the size at which its search began.
const MAX_DEPTH: i64 = 256;

/// The same for a cell around a singular point, unless the region comes still nearer to 0.
const SINGULAR_DEPTH: i64 = 64;

pub(super) struct Task {
    pub(super) cell: Cell,
    plan: Plan,
    pub(super) is_urgent: bool,
    /// For a cell that needs many splits, the [rate](crate::function::Model::rate) of the one that it came from.
    pub(super) vast_rate: Option<f64>,
}

/// What the parts of a cell inherit.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    bits: u32,
    max_bits: u32,
    lowest_level: i64,
    /// Whether the function has been seen to be analytic on a cell around this one, and not to be 0 there.
    has_signal: bool,
    /// Cells around one singular point may reach another. Only smaller ones are punctured again, so that this ends.
    pub(super) puncture_below: i64,
}

impl Task {
    /// The first task of a search that starts with `bits` bits.
    pub(super) fn new(cell: Cell, bits: u32, puncture_below: i64) -> Self {
        let bits = bits.max(placing_bits(&cell));
        let max_bits = ZERO_TEST_BITS.max(bits.saturating_mul(8));
        let lowest_level = cell.level().min(0) - MAX_DEPTH;
        let plan = Plan { bits, max_bits, lowest_level, has_signal: false, puncture_below };
        Self::with(cell, plan)
    }

    fn with(cell: Cell, plan: Plan) -> Self {
        let plan = Plan { bits: plan.bits.max(placing_bits(&cell)), ..plan };
        Self { cell, plan, is_urgent: false, vast_rate: None }
    }

    /// About the time of its model, in units of that on the lowest rung.
    pub(super) fn cost(&self) -> f64 {
        match self.plan.bits {
            ..=53 => 1.0,
            54..=106 => 5.0,
            bits => 200.0 * (1.0 + f64::from(bits) / 512.0).powi(2),
        }
    }
}

fn placing_bits(cell: &Cell) -> u32 {
    let top = if cell.centre().is_zero() { cell.level() } else { cell.centre().top() };
    (top - cell.level() + SPARE_BITS).clamp(0, 1 << 27) as u32
}

/// What has become of some cells.
#[derive(Default)]
pub(super) struct Step {
    pub(super) tasks: Vec<Task>,
    pub(super) zeros: Vec<Zero>,
    pub(super) failures: Vec<Failure>,
    pub(super) work: f64,
    /// The part of it that went into the models of cells with zeros.
    pub(super) fruitful_work: f64,
}

impl Search<'_> {
    pub(super) fn examine(&self, tasks: Vec<Task>) -> Step {
        let (mut step, mut guesser) = (Step::default(), Guesser::default());
        let with_cost = |task: Task| {
            let cost = task.cost();
            ((task.cell, task.plan.bits), (task.plan, cost))
        };
        let (cells, plans): (Vec<_>, Vec<_>) = tasks.into_iter().map(with_cost).unzip();
        for (modelled, (plan, cost)) in self.cover.models(cells).into_iter().zip(plans) {
            let length = modelled.model().map_or(1.0, |model| (model.terms / ORDER) as f64);
            let cost = if modelled.missed_lanes { cost * SCALAR_COST } else { cost };
            let (known, work) = (step.zeros.len(), cost * length * length.sqrt());
            self.examine_one(modelled, plan, &mut guesser, &mut step);
            step.work += work;
            step.fruitful_work += if step.zeros.len() > known { work } else { 0.0 };
        }
        step
    }

    fn examine_one(&self, modelled: Modelled, plan: Plan, guesser: &mut Guesser, step: &mut Step) {
        let Some(model) = modelled.model() else {
            return self.coarse(modelled, plan, step);
        };
        let (size, noise, tail) = (model.size, model.noise, model.tail);
        let (is_local, is_blank) = (tail <= model.useful_tail(), model.is_blank());
        let is_flat = size - model.coefficients[0].norm() <= noise / 4.0;
        let is_analytic = || tail.is_finite() || self.cover.program(self.factor).is_entire();
        let plan = Plan { has_signal: plan.has_signal || (!is_blank && is_analytic()), ..plan };
        if !is_local && (!is_blank || self.is_uncertain) {
            return self.coarse(modelled, plan, step);
        }
        let higher = self.higher(plan).filter(|_| model.is_noisy() && !self.is_uncertain);
        let mut search =
            |account: &mut Account| match higher.is_some() || (is_blank && !self.is_uncertain) {
                true => guesses::only_exclude(account),
                false => guesser.find_all(account, self.is_uncertain),
            };
        let Some(cell) = self.cover.account(modelled, &mut search, &mut step.zeros) else { return };
        let Some(cell) = (if is_blank { self.cover.exclude_by_range(cell) } else { Some(cell) })
        else {
            return;
        };
        match higher {
            // A blank cell may be around a singular point, which only shows on a higher rung.
            Some(bits) => step
                .tasks
                .push(Task { is_urgent: is_blank, ..Task::with(cell, Plan { bits, ..plan }) }),
            // At a zero of high order, all coefficients of a model vanish.
            None if is_blank
                && !self.is_uncertain
                && self.cover.shows_a_value(&cell, plan.bits) =>
            {
                let plan = Plan { bits: 0, has_signal: true, ..plan };
                self.split(cell, plan, (false, None), Shortfall::TooFlat, step);
            }
            None if is_blank && (is_flat || !self.is_uncertain) => {
                step.failures.push((self.lack_of_precision(plan), Some(cell.disc())));
            }
            None => {
                step.work += FAILED_ACCOUNT_WORK;
                self.split(cell, plan, (false, None), Shortfall::TooFlat, step);
            }
        }
    }

    fn higher(&self, plan: Plan) -> Option<u32> {
        let bits = self.cover.precision_for(plan.bits);
        Some(self.cover.precision_for(2 * bits))
            .filter(|&higher| higher > bits && bits < plan.max_bits)
    }

    /// Why a cell on which the function looks like 0 climbs no further.
    fn lack_of_precision(&self, plan: Plan) -> Shortfall {
        match () {
            () if self.is_uncertain => Shortfall::UncertainCoefficients,
            () if self.cover.precision_for(plan.bits) < plan.max_bits => Shortfall::MaxBits,
            () if plan.has_signal => Shortfall::TooFlat,
            () => Shortfall::Vanishing,
        }
    }

    /// For a cell whose model has too long a tail, or that has none.
    fn coarse(&self, modelled: Modelled, plan: Plan, step: &mut Step) {
        let tail = modelled.model().map(|model| model.tail / model.size);
        let (rate, cell) = (modelled.model().map_or(0.0, Model::rate), modelled.into_cell());
        let (program, size) = (self.cover.program(self.factor), tail.unwrap_or(f64::INFINITY));
        let (mut open, is_vast) = (Some(cell), size > VAST_TAIL);
        if size > WIDE_TAIL {
            open = open.and_then(|cell| self.cover.exclude_by_range(cell));
            step.work += 3.0;
        }
        if is_vast && program.has_steep_power() {
            open = open.and_then(|cell| self.cover.exclude_by_dominance(cell));
            step.work += 20.0;
        }
        let Some(cell) = open else { return };
        let may_be_singular = size.is_infinite() && (tail.is_none() || !program.is_entire());
        match may_be_singular.then(|| self.cover.obstacle(&cell, plan.bits)).flatten() {
            Some(node)
                if tail.is_none()
                    || !matches!(program.ops[node], Op::Exp(_) | Op::Sin(_) | Op::Cos(_)) =>
            {
                self.singular(cell, node, tail.is_some(), plan, step);
            }
            _ if size.is_finite() => {
                self.split(cell, plan, (false, is_vast.then_some(rate)), Shortfall::TooFlat, step);
            }
            _ => self.split(
                cell,
                plan,
                (false, is_vast.then_some(rate)),
                Shortfall::NoConvergence,
                step,
            ),
        }
    }

    /// For a cell on which `node` may not be analytic.
    fn singular(&self, cell: Cell, node: Node, has_model: bool, plan: Plan, step: &mut Step) {
        let program = self.cover.program(self.factor);
        step.work += 10.0;
        // A real arctangent has no cut on the line, and keeps its zeros real only on the principal sheet.
        let may_cross = !cell.is_line() || matches!(program.ops[node], Op::Log(_));
        let mut cell =
            match if may_cross { self.cover.cross_cut(cell, node, plan.bits) } else { Err(cell) } {
                Ok(sides) => {
                    return step.tasks.extend(sides.into_iter().map(|cell| Task::with(cell, plan)));
                }
                Err(cell) => cell,
            };
        // The disc around a long interval may hold singular points that the interval does not.
        if has_model && cell.is_line() && program.is_regular_on(&cell.range()) {
            return self.split(cell, plan, (false, None), Shortfall::NoConvergence, step);
        }
        if cell.level() < plan.puncture_below && cell.level() % 3 == 0 {
            let Some(open) = self.puncture(cell, step) else { return };
            cell = open;
        }
        let reason = match program.ops[node] {
            Op::Log(_) | Op::Atan(_) => Shortfall::BranchCut,
            Op::Recip(_) | Op::Own => Shortfall::Singularity,
            _ if program.is_entire() => Shortfall::OutOfRange,
            _ => Shortfall::Singularity,
        };
        // The sine of a huge number is lost until that is known to a unit.
        let bits = plan.bits.max(128).saturating_mul(2);
        step.work += if reason == Shortfall::OutOfRange { 50.0 } else { 0.0 };
        if reason == Shortfall::OutOfRange
            && self.cover.precision_for(plan.bits)
                < self.cover.precision_for(bits).min(plan.max_bits)
            && self.cover.shows_a_value(&cell, bits)
            && !self.cover.shows_a_value(&cell, plan.bits)
        {
            return step.tasks.push(Task::with(cell, Plan { bits, ..plan }));
        }
        let gap = self.region.moduli()[0].parts().1;
        if cell.level() <= (plan.lowest_level + MAX_DEPTH - SINGULAR_DEPTH).min(gap - 8) {
            return step.failures.push((reason, Some(cell.disc())));
        }
        self.split(cell, plan, (true, None), reason, step);
    }

    /// Splits `cell`, or gives it up for `reason` if it is as small as it may be.
    fn split(
        &self,
        cell: Cell,
        plan: Plan,
        (is_urgent, vast_rate): (bool, Option<f64>),
        reason: Shortfall,
        step: &mut Step,
    ) {
        if cell.level() <= plan.lowest_level {
            return step.failures.push((reason, Some(cell.disc())));
        }
        self.cover.split(cell, &mut |part| {
            step.tasks.push(Task { is_urgent, vast_rate, ..Task::with(part, plan) })
        });
    }
}
