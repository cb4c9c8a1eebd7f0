//! The rounds of the secular iteration (Pan, section 9).
//!
//! Each round evaluates f at the nodes, each at the precision that it needs, and tries to prove a
//! root at each. Proven roots are divided out permanently. The other nodes move to the roots of the
//! secular equation, and the next round builds a new equation from them.

use std::f64::consts::TAU;

use super::salvage::salvage;
use super::samples::{Nodes, Sample};
use super::secular::{Move, Secular};
use super::shrink::{Circle, Descent, descend};
use crate::ball::{Disc, Magnitude, Point, Wide};
use crate::certify::{Deflated, Ledger, Real, Root, Weierstrass, cover};
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Budget;
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::sorting::Sorting;

/// For a real polynomial, an iterate is moved onto the axis if it is this many bits closer to the
/// axis than to any other iterate. Evaluation is cheaper there.
const REAL_BITS: i64 = 20;

/// With this many accurate bits, the leading coefficient is good enough for a product in floats.
const LEADING_BITS: i64 = 50;

/// While other roots are still missing, a root is divided out only if its radius is this many bits
/// below its clearance.
const DEFLATION_BITS: i64 = 30;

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
    /// Once this is spent, closing in on a cluster pauses wherever it needs more precision.
    pub(crate) cluster_budget: Budget<'a>,
    pub(crate) monitor: &'a Monitor,
}

/// A search for the roots that are not proven yet, which can pause between its rounds.
pub(crate) struct Search {
    deflated: Deflated,
    nodes: Vec<Point>,
    samples: Vec<Sample>,
    /// The roots that the last round proved, but not accurately enough to divide them out.
    isolated: Vec<Root>,
    /// Replaces all the fields above once the search cannot make progress.
    salvaged: Option<Ledger>,
    /// The leading coefficient.
    leading: Option<Disc>,
    reached: u32,
    rounds: usize,
    starved_rounds: usize,
    /// The rounds after which it is over, without an attempt to salvage the rest.
    limit: Option<usize>,
    max_rounds: usize,
}

/// What a search is doing after a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Round {
    Open,
    /// It is raising the precision to resolve a cluster.
    ClosingIn,
    Over,
}

/// What a round does with a node.
#[derive(Clone)]
enum Action {
    Iterate,
    MoveTo(Point, u32),
    /// A move onto a circle that fits the cluster of the node.
    Surround(Point, u32),
    Retire,
}

impl Search {
    /// From one of the `starts` for each root that `proven` lacks, and at first with `bits` bits.
    pub(crate) fn new(proven: Ledger, starts: &[Wide], bits: u32) -> Self {
        let mut exponents: Vec<i64> = starts.iter().map(|start| start.abs().parts().1).collect();
        exponents.order_by(Ord::cmp);
        let shift = exponents.get(starts.len() / 2).filter(|shift| shift.abs() > 20);
        let rounded =
            |start: &Wide| moved(&Point::ZERO, &start.to_point(), start.abs().parts().1 - 52);
        Self {
            deflated: Deflated::new(proven, shift.copied().unwrap_or(0)),
            nodes: starts.iter().map(rounded).collect(),
            samples: vec![Sample::new(bits); starts.len()],
            isolated: Vec::new(),
            salvaged: None,
            leading: None,
            reached: bits,
            rounds: 0,
            starved_rounds: 0,
            limit: None,
            max_rounds: 200 + 4 * starts.len(),
        }
    }

    pub(crate) fn limited_to(self, rounds: usize) -> Self {
        Self { limit: Some(rounds), ..self }
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.limit.is_some()
    }

    /// The nodes that are still open.
    pub(crate) fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    /// The highest precision that a node has had.
    pub(crate) fn reached(&self) -> u32 {
        self.reached
    }

    /// The lowest precision among the open nodes.
    pub(crate) fn lowest_precision(&self) -> u32 {
        self.samples.iter().map(|sample| sample.needed).min().unwrap_or(0)
    }

    /// All roots that are proven so far.
    pub(crate) fn proven(&self) -> Vec<Root> {
        match &self.salvaged {
            Some(ledger) => ledger.roots().to_vec(),
            None => [self.deflated.roots(), &self.isolated].concat(),
        }
    }

    pub(crate) fn round(&mut self, request: &Request) -> Round {
        attempt(|| self.take_round(request)).unwrap_or(Round::Over)
    }

    /// The set of proven roots changes only in steps that cannot be interrupted.
    fn take_round(&mut self, request: &Request) -> Round {
        let Request { f, monitor, .. } = *request;
        if self.nodes.is_empty() || monitor.should_stop() {
            return Round::Over;
        }
        self.rounds += 1;
        self.starved_rounds += usize::from(self.samples.iter().any(|sample| sample.starved));
        let is_sharp = |leading: &Disc| leading.is_narrow(Magnitude::pow2(-LEADING_BITS));
        let leading = self.leading.take().filter(is_sharp);
        let leading =
            self.leading.insert(leading.unwrap_or_else(|| f.leading(self.reached))).clone();
        let nodes = Nodes::new(f, &self.nodes);
        let mut system =
            Weierstrass::new(&self.nodes, &self.deflated, f.degree(), &leading, &|| {
                monitor.should_stop()
            });
        nodes.evaluate(&mut self.samples, &mut system);
        nodes.sharpen(&mut self.samples, &mut system, &|_, sample| sample.is_hard, monitor);
        let mut isolated = self.isolate(request, &system);
        // Newton's iteration is sure to converge from this far inside the clearance.
        let refinable =
            |root: &Root| root.radius().times_up(4.0 * f.degree() as f64) <= root.clearance();
        let is_done = isolated.iter().all(|root| root.as_ref().is_some_and(refinable));
        if is_done {
            monitor.advance(isolated.len(), self.highest_precision());
        } else if monitor.should_stop() {
            return Round::Over;
        }
        self.isolated = isolated.iter().flatten().cloned().collect();
        if is_done || self.limit.is_some_and(|limit| self.rounds > limit) {
            return Round::Over;
        }

        let is_sharp = |root: &Root| {
            refinable(root) && root.radius().mul_pow2(DEFLATION_BITS) <= root.clearance()
        };
        let action = |root: &Option<Root>| match root {
            Some(root) if is_sharp(root) => Action::Retire,
            _ => Action::Iterate,
        };
        let mut actions: Vec<Action> = isolated.iter().map(action).collect();
        let is_open = |index: usize, _: &Sample| !matches!(actions[index], Action::Retire);
        let climbed = nodes.sharpen(&mut self.samples, &mut system, &is_open, monitor);
        let (mut retired, round) = self.tend_clusters(request, &system, &mut actions);
        self.iterate(request, &system, &nodes.mirrors, &mut actions);
        if monitor.should_stop() {
            return Round::Over;
        }

        let progress = climbed || actions.iter().any(|action| !matches!(action, Action::Iterate));
        if !progress || self.rounds > self.max_rounds || self.starved_rounds > MAX_STARVED_ROUNDS {
            if self.is_limited() {
                return Round::Over;
            } else if climbed {
                isolated = self.isolate(request, &system);
            }
            self.salvaged = Some(self.dead_end(request, &system, isolated));
            return Round::Over;
        }
        retired.extend(self.isolated.extract_if(.., |root| is_sharp(root)));
        monitor.advance(retired.iter().map(Root::multiplicity).sum(), self.highest_precision());
        retired.into_iter().for_each(|root| self.deflated.push(root));
        self.reached = self.reached.max(self.highest_precision());
        self.apply(f, actions);
        round
    }

    fn isolate(&self, request: &Request, system: &Weierstrass) -> Vec<Option<Root>> {
        let (real, monitor) = (Real::of(request.f), request.monitor);
        let roots = system.isolate(&|| monitor.should_stop());
        roots.into_iter().map(|root| Some(root?.about(request.f.subject()).aligned(real))).collect()
    }

    fn highest_precision(&self) -> u32 {
        self.samples.iter().map(|sample| sample.bits).max().unwrap_or(0)
    }

    /// Retires each cluster that is narrow enough, and closes in on the others.
    fn tend_clusters(
        &self,
        request: &Request,
        system: &Weierstrass,
        actions: &mut [Action],
    ) -> (Vec<Root>, Round) {
        let Request { f, clusters, cluster_budget, monitor } = *request;
        let (inclusion, mut retired, mut round) = (system.inclusion(), Vec::new(), Round::Open);
        let (mut descents, mut owners) = (Vec::new(), Vec::new());
        for (component, members) in inclusion.components().iter().enumerate() {
            if members.len() < 2
                || members.iter().any(|&index| matches!(actions[index], Action::Retire))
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
                members.iter().for_each(|&index| actions[index] = Action::Retire);
                retired.push(cluster.about(f.subject()));
            } else if members.iter().all(|&index| self.samples[index].surrounds_cluster) {
                continue;
            } else if disc.radius.mul_pow2(4) < disc.centre.abs_lower() || members.len() >= 8 {
                let start = Circle {
                    disc,
                    bits: members.iter().map(|&index| self.samples[index].bits).max().unwrap_or(0),
                };
                let floor = allowed.div_down(Magnitude::from_f64(16.0 * self.nodes.len() as f64));
                descents.push(Descent::new(start, members.len(), floor));
                owners.push(members);
            }
        }
        descend(f, &mut descents, &|| cluster_budget.is_spent(), monitor);
        for (descent, members) in descents.into_iter().zip(owners) {
            let action = if descent.has_arrived() { Action::Surround } else { Action::MoveTo };
            let Some((Circle { disc, bits }, has_climbed)) = descent.outcome() else { continue };
            if has_climbed {
                round = Round::ClosingIn;
            }
            for (turn, &index) in members.iter().enumerate() {
                let angle = 0.4 + TAU * turn as f64 / members.len() as f64;
                let offset = Wide::polar(disc.radius.log2(), angle).to_point();
                // Mirror images get mirrored nodes, which share their values.
                let offset = if disc.centre.im.is_negative() { offset.conj() } else { offset };
                let node = moved(&disc.centre, &offset, disc.radius.parts().1 - 30);
                actions[index] = action(node, bits);
            }
        }
        (retired, round)
    }

    /// Solves the secular equation for the nodes that are still to be iterated.
    fn iterate(
        &self,
        request: &Request,
        system: &Weierstrass,
        mirrors: &[Option<usize>],
        actions: &mut [Action],
    ) {
        let f = request.f;
        let longest = i64::from(f.precision_for(u32::MAX));
        let rows: Vec<usize> =
            (0..actions.len()).filter(|&index| matches!(actions[index], Action::Iterate)).collect();
        let secular =
            Secular::new(&self.nodes, system.corrections(), self.deflated.shift(), f.is_real());
        let moves = secular.solve(&rows, mirrors);
        for index in rows {
            let (node, Move { mut offset, spacing }) = (&self.nodes[index], moves[index]);
            let mut spacing = spacing.min(system.nearest_proven(index));
            if system.nearest(index).is_zero() {
                // If a node coincides with another node or a proven root, its correction is
                // meaningless.
                spacing = node.abs_upper().mul_pow2(-20 - index as i64 % 8);
                offset = Wide::polar(spacing.log2(), index as f64);
            }
            if offset.abs().is_zero() || !offset.is_finite() {
                continue;
            }
            // Evaluation is cheap at low-precision nodes, so only nodes that are very close to
            // others get more than 53 bits.
            let top = node.add(&offset.to_point(), 53).centre.top();
            let wanted =
                if spacing < Magnitude::pow2(top - 20) { top - spacing.parts().1 + 45 } else { 53 };
            let mut moved =
                moved(node, &offset.to_point(), top - wanted.clamp(53, longest.max(53)));
            if f.is_real()
                && moved.im.abs_upper().mul_pow2(REAL_BITS) < spacing.min(moved.abs_lower())
            {
                moved = moved.re.into();
            }
            if moved != *node {
                actions[index] = Action::MoveTo(moved, self.samples[index].bits);
            }
        }
    }

    fn apply(&mut self, f: &dyn Evaluator, actions: Vec<Action>) {
        let old =
            std::mem::take(&mut self.nodes).into_iter().zip(std::mem::take(&mut self.samples));
        let next = old.zip(actions).filter_map(|((node, sample), action)| match action {
            Action::Iterate => Some((node, sample)),
            Action::MoveTo(point, bits) => Some((point, sample.moved(f, bits))),
            Action::Surround(point, bits) => {
                let mut sample = sample.moved(f, bits);
                sample.surrounds_cluster = true;
                Some((point, sample))
            }
            Action::Retire => None,
        });
        (self.nodes, self.samples) = next.unzip();
    }

    /// All that can be proven when the nodes have stopped moving.
    fn dead_end(
        &self,
        request: &Request,
        system: &Weierstrass,
        isolated: Vec<Option<Root>>,
    ) -> Ledger {
        let Request { f, monitor, .. } = *request;
        let open = self.nodes.iter().zip(&isolated).filter(|(_, root)| root.is_none());
        let open: Vec<Point> = open.map(|(node, _)| node.clone()).collect();
        let mut roots: Vec<Root> = isolated.into_iter().flatten().collect();
        let clear = |root: &Root| {
            self.deflated
                .roots()
                .iter()
                .chain(&roots)
                .all(|other| root.margin_disc().surely_misses(&other.margin_disc()))
        };
        let salvaged: Vec<Root> = salvage(f, &open, self.highest_precision(), monitor)
            .into_iter()
            .filter(clear)
            .collect();
        roots.extend(salvaged);

        let found = Ledger::new(self.deflated.roots().iter().cloned().chain(roots).collect());
        // No precision will separate the remaining roots, so wide discs that also contain proven
        // roots are the better answer.
        let all = (f.is_uncertain() && found.count() < f.degree())
            .then(|| system.inclusion().all_roots());
        all.filter(|all| all.count() > found.count()).unwrap_or(found)
    }
}

/// [`Point::moved`], rounded alike on both sides of the real axis.
fn moved(node: &Point, offset: &Point, place: i64) -> Point {
    if node.add(offset, 53).centre.im.is_negative() {
        node.conj().moved(&offset.conj(), place).conj()
    } else {
        node.moved(offset, place)
    }
}
