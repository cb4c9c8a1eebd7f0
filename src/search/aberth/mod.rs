//! The Ehrlich–Aberth iteration in its secular form (Pan, section 9).
//!
//! Each round evaluates f at the nodes, each at the precision that it needs, and tries to prove
//! them. Proven ("tame") roots are divided out for good. The "wild" rest move to the roots of the
//! secular equation, which the next round regenerates from them.

mod floats;
mod salvage;
mod secular;
mod shrink;
mod starts;

use std::f64::consts::TAU;

pub(crate) use floats::iterate as iterate_in_floats;
pub(crate) use starts::starts;

use crate::ball::{ComplexBall, Disc, F64Ball, Magnitude, Point, Wide};
use crate::certify::{Ledger, Root, Tame, Weierstrass, cover};
use crate::evaluator::Evaluator;
use crate::monitor::Monitor;
use crate::parallel;
use secular::{Move, Secular};
pub(super) use shrink::{Circle, shrink};

type Ball = ComplexBall<F64Ball>;

/// Pairs of nodes that are worth a task of their own.
const TASK_PAIRS: usize = 200_000;

/// A correction is sharp enough for the secular equation with this many bits.
const SHARP_BITS: i64 = 42;

/// A root is divided out while others are still wild only if it is this far inside its clearance.
const TAME_BITS: i64 = 30;

/// Rounds in which some node needed more precision than there is, before giving up.
const MAX_STARVED_ROUNDS: usize = 30;

/// When k roots may stay together in one disc.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Clusters {
    Never,
    /// At this relative radius.
    Within(Magnitude),
    /// At a relative radius so far below this one that they are probably a multiple root.
    FarWithin(Magnitude),
}

impl Clusters {
    pub(crate) fn tolerance(self, count: usize) -> Magnitude {
        match self {
            Self::Never => Magnitude::ZERO,
            Self::Within(tolerance) => tolerance,
            Self::FarWithin(tolerance) => tolerance.mul_pow2(-(4096 / count as i64).max(32)),
        }
    }
}

pub(crate) struct Request<'a> {
    pub(crate) f: &'a dyn Evaluator,
    pub(crate) clusters: Clusters,
    /// Asked after each round that leaves roots open, with its precision and its number.
    pub(crate) give_up: &'a dyn Fn(u32, usize) -> bool,
    pub(crate) monitor: &'a Monitor,
}

/// What is known of f at a node.
#[derive(Clone)]
struct Reading {
    bits: u32,
    value: Option<Ball>,
    /// More precision is not to be had, or did not help.
    starved: bool,
}

/// Finds the roots that `proven` lacks, from one start for each.
pub(crate) fn search(request: &Request, proven: Ledger, starts: &[Wide], bits: u32) -> Vec<Root> {
    let mut exponents: Vec<i64> = starts.iter().map(|start| start.abs().parts().1).collect();
    let middle = exponents.len() / 2;
    let shift = Some(*exponents.select_nth_unstable(middle).1)
        .filter(|shift| shift.abs() > 20)
        .unwrap_or(0);
    let rounded = |start: &Wide| Point::ZERO.moved(&start.to_point(), start.abs().parts().1 - 52);
    let mut search = Search {
        request,
        tame: Tame::new(proven, shift),
        nodes: starts.iter().map(rounded).collect(),
        readings: vec![Reading { bits, value: None, starved: false }; starts.len()],
    };
    let mut starved_rounds = 0;
    let max_rounds = 200 + 4 * starts.len();
    for round in 0..=max_rounds {
        starved_rounds += usize::from(search.readings.iter().any(|reading| reading.starved));
        if let Some(rest) =
            search.round(round, round == max_rounds || starved_rounds > MAX_STARVED_ROUNDS)
        {
            return search.finish(rest);
        }
    }
    search.tame.into_roots()
}

struct Search<'a> {
    request: &'a Request<'a>,
    tame: Tame,
    nodes: Vec<Point>,
    readings: Vec<Reading>,
}

/// How a search ends.
enum Ending {
    /// These roots come on top of the tame ones.
    Add(Vec<Root>),
    /// These roots stand in for the tame ones too.
    Replace(Ledger),
}

/// What a round does with a node.
#[derive(Clone)]
enum Fate {
    Iterate,
    MoveTo(Point, u32),
    Retire,
}

impl Search<'_> {
    fn finish(self, ending: Ending) -> Vec<Root> {
        match ending {
            Ending::Add(roots) if self.tame.is_empty() => roots,
            Ending::Add(roots) => self.tame.into_roots().into_iter().chain(roots).collect(),
            Ending::Replace(ledger) => ledger.into_roots(),
        }
    }

    fn round(&mut self, number: usize, last: bool) -> Option<Ending> {
        let Request { f, give_up, monitor, .. } = *self.request;
        if self.nodes.is_empty() || monitor.should_stop() {
            return Some(Ending::Add(Vec::new()));
        }
        evaluate(f, &self.nodes, &mut self.readings);
        let mut system = Weierstrass::new(
            &self.nodes,
            &self.tame,
            f.degree(),
            &f.leading(self.readings[0].bits),
            &|| monitor.should_stop(),
        );
        record(&mut system, &self.readings);
        let mut isolated = self.isolate(&system);
        // Newton's iteration is sure to converge from this far inside the clearance.
        let refinable =
            |root: &Root| root.radius().times_up(4.0 * f.degree() as f64) <= root.clearance();
        if isolated.iter().all(|root| root.as_ref().is_some_and(refinable)) {
            monitor.advance(isolated.len(), self.readings[0].bits);
            return Some(Ending::Add(isolated.into_iter().flatten().collect()));
        }

        if monitor.should_stop() || give_up(self.highest_precision(), number) {
            return Some(Ending::Add(isolated.into_iter().flatten().collect()));
        }

        let tame =
            |root: &Root| refinable(root) && root.radius().mul_pow2(TAME_BITS) <= root.clearance();
        let mut fates: Vec<Fate> = isolated
            .iter()
            .map(|root| if root.as_ref().is_some_and(tame) { Fate::Retire } else { Fate::Iterate })
            .collect();
        let climbed = sharpen(f, &self.nodes, &mut self.readings, &mut system, &fates, monitor);
        let mut retired: Vec<Root> =
            isolated.iter().flatten().filter(|root| tame(root)).cloned().collect();
        retired.extend(self.tend_clusters(&system, &mut fates));
        self.iterate(&system, &mut fates);

        let progress = climbed || fates.iter().any(|fate| !matches!(fate, Fate::Iterate));
        if monitor.should_stop() {
            return Some(Ending::Add(isolated.into_iter().flatten().collect()));
        }
        if last || !progress {
            if climbed {
                isolated = self.isolate(&system);
            }
            return Some(self.dead_end(&system, isolated));
        }
        monitor.advance(retired.iter().map(Root::multiplicity).sum(), self.highest_precision());
        retired.into_iter().for_each(|root| self.tame.push(root));
        self.apply(fates);
        None
    }

    fn isolate(&self, system: &Weierstrass) -> Vec<Option<Root>> {
        let (real, monitor, count) =
            (self.request.f.is_real(), self.request.monitor, self.nodes.len());
        let isolate = |index| {
            system.isolate(index).map(|root| if real { root.onto_real_axis() } else { root })
        };
        parallel::concat(count, TASK_PAIRS.div_ceil(count), |rows| {
            let stopped = monitor.should_stop();
            rows.map(|index| if stopped { None } else { isolate(index) }).collect()
        })
    }

    fn highest_precision(&self) -> u32 {
        self.readings.iter().map(|reading| reading.bits).max().unwrap_or(0)
    }

    /// Retires each cluster that is narrow enough, and closes in on the others.
    fn tend_clusters(&self, system: &Weierstrass, fates: &mut [Fate]) -> Vec<Root> {
        let Request { f, clusters, give_up, monitor } = *self.request;
        let (inclusion, mut retired) = (system.inclusion(), Vec::new());
        for (component, members) in inclusion.components().iter().enumerate() {
            if members.len() < 2
                || members.iter().any(|&index| matches!(fates[index], Fate::Retire))
            {
                continue;
            }
            let points: Vec<Disc> =
                members.iter().map(|&index| self.nodes[index].clone().into()).collect();
            let (disc, tolerance) = (cover(points.iter()), clusters.tolerance(members.len()));
            let allowed = disc.centre.abs_lower().mul_down(tolerance);
            if disc.radius <= allowed
                && let Some(cluster) = inclusion
                    .cluster(component)
                    .filter(|cluster| cluster.is_narrow(tolerance.mul_pow2(-1)))
            {
                members.iter().for_each(|&index| fates[index] = Fate::Retire);
                retired.push(cluster);
            } else if disc.radius.mul_pow2(4) < disc.centre.abs_lower() || members.len() >= 8 {
                let start = Circle {
                    disc,
                    bits: members.iter().map(|&index| self.readings[index].bits).max().unwrap_or(0),
                };
                let floor = allowed.div_down(Magnitude::from_f64(16.0 * self.nodes.len() as f64));
                if let Some(Circle { disc, bits }) =
                    shrink(f, &start, members.len(), floor, &|bits| give_up(bits, 0), monitor)
                {
                    for (turn, &index) in members.iter().enumerate() {
                        let offset = Wide::polar(
                            disc.radius.log2(),
                            0.4 + TAU * turn as f64 / members.len() as f64,
                        );
                        fates[index] = Fate::MoveTo(
                            disc.centre.moved(&offset.to_point(), disc.radius.parts().1 - 30),
                            bits,
                        );
                    }
                }
            }
        }
        retired
    }

    /// Solves the secular equation for the nodes that are still to be iterated.
    fn iterate(&self, system: &Weierstrass, fates: &mut [Fate]) {
        let Request { f, monitor, .. } = *self.request;
        let longest = i64::from(f.precision_for(u32::MAX));
        let rows: Vec<usize> =
            (0..fates.len()).filter(|&index| matches!(fates[index], Fate::Iterate)).collect();
        let secular = Secular::new(&self.nodes, system.corrections(), self.tame.shift());
        let moves = secular.solve(rows.clone(), &|| monitor.should_stop());
        for index in rows {
            let (node, Move { mut offset, spacing }) = (&self.nodes[index], moves[index]);
            let mut spacing = spacing.min(system.nearest_proven(index));
            if system.nearest(index).is_zero() {
                // On top of another node or a proven root, the correction says nothing.
                spacing = node.abs_upper().mul_pow2(-20 - index as i64 % 8);
                offset = Wide::polar(spacing.log2(), index as f64);
            }
            if offset.abs().is_zero() || !offset.is_finite() {
                continue;
            }
            // Short nodes are cheap to evaluate at, so only crowded ones get more than 53 bits.
            let top = node.add(&offset.to_point(), 53).centre.top();
            let wanted =
                if spacing < Magnitude::pow2(top - 20) { top - spacing.parts().1 + 45 } else { 53 };
            let moved = node.moved(&offset.to_point(), top - wanted.clamp(53, longest.max(53)));
            if moved != *node {
                fates[index] = Fate::MoveTo(moved, self.readings[index].bits);
            }
        }
    }

    fn apply(&mut self, fates: Vec<Fate>) {
        let old =
            std::mem::take(&mut self.nodes).into_iter().zip(std::mem::take(&mut self.readings));
        let next = old.zip(fates).filter_map(|((node, reading), fate)| match fate {
            Fate::Iterate => Some((node, reading)),
            Fate::MoveTo(point, bits) => Some((point, Reading { bits, value: None, ..reading })),
            Fate::Retire => None,
        });
        (self.nodes, self.readings) = next.unzip();
    }

    fn dead_end(&self, system: &Weierstrass, isolated: Vec<Option<Root>>) -> Ending {
        let Request { f, monitor, .. } = *self.request;
        let open = self.nodes.iter().zip(&isolated).filter(|(_, root)| root.is_none());
        let open: Vec<Point> = open.map(|(node, _)| node.clone()).collect();
        let mut roots: Vec<Root> = isolated.into_iter().flatten().collect();
        let clear = |root: &Root| {
            self.tame
                .roots()
                .iter()
                .chain(&roots)
                .all(|other| root.margin_disc().surely_misses(&other.margin_disc()))
        };
        let salvaged: Vec<Root> = salvage::salvage(f, &open, self.highest_precision(), monitor)
            .into_iter()
            .filter(clear)
            .collect();
        roots.extend(salvaged);

        let found = Ledger::new(self.tame.roots().iter().cloned().chain(roots).collect());
        // No precision will part the rest, so wide discs that swallow proven ones are the better answer.
        let all = (f.is_uncertain() && found.count() < f.degree())
            .then(|| system.inclusion().all_roots());
        Ending::Replace(all.filter(|all| all.count() > found.count()).unwrap_or(found))
    }
}

/// Fills in the missing values, all nodes of one precision together.
fn evaluate(f: &dyn Evaluator, nodes: &[Point], readings: &mut [Reading]) {
    while let Some(bits) =
        readings.iter().find(|reading| reading.value.is_none()).map(|reading| reading.bits)
    {
        let batch: Vec<usize> = (0..nodes.len())
            .filter(|&index| readings[index].value.is_none() && readings[index].bits == bits)
            .collect();
        let points: Vec<Point> = batch.iter().map(|&index| nodes[index].clone()).collect();
        for (index, value) in batch.into_iter().zip(f.values(&points, bits)) {
            readings[index].value = Some(value);
        }
    }
}

fn record(system: &mut Weierstrass, readings: &[Reading]) {
    for (index, reading) in readings.iter().enumerate() {
        reading.value.iter().for_each(|value| system.set_value(index, value));
    }
}

/// Raises the precision of each wild node until its correction is sharp. Returns whether any rose.
fn sharpen(
    f: &dyn Evaluator,
    nodes: &[Point],
    readings: &mut [Reading],
    system: &mut Weierstrass,
    fates: &[Fate],
    monitor: &Monitor,
) -> bool {
    let mut climbed = false;
    // Each pass climbs a rung, and the ladder is finite.
    while !monitor.should_stop() {
        let mut climbing = Vec::new();
        for (index, reading) in readings.iter_mut().enumerate() {
            let Some(doubt) = reading.value.as_ref().map(Ball::radius) else { continue };
            let scale = system.corrections()[index]
                .abs_lower()
                .add_up(system.nearest(index).min(nodes[index].abs_upper()));
            let blur = doubt.mul_up(system.sensitivity(index));
            if reading.starved
                || matches!(fates[index], Fate::Retire)
                || !system.sensitivity(index).is_finite()
                || blur <= scale.mul_pow2(-SHARP_BITS)
            {
                continue;
            }
            match f.precision_above(reading.bits) {
                Some(bits) => {
                    *reading = Reading { bits, value: None, starved: false };
                    climbing.push((index, doubt));
                }
                None => reading.starved = true,
            }
        }
        if climbing.is_empty() {
            break;
        }
        climbed = true;
        evaluate(f, nodes, readings);
        record(system, readings);
        for (index, before) in climbing {
            let reading = &mut readings[index];
            reading.starved = f.is_uncertain()
                && reading.value.as_ref().is_some_and(|value| value.radius().mul_pow2(8) >= before);
        }
    }
    climbed
}
