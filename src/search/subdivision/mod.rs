//! Subdivision with Newton steps towards clusters (Pan, sections 2 and 4; Imbach and Pan 2020).
//!
//! Each square is divided into four, and those without roots are dropped. Once a connected
//! component of squares is well separated, Cauchy sums count its roots, and Schröder's steps try to
//! approach all of them at once.

mod component;

use super::aberth::{Circle, Clusters, Request, shrink};
use super::cauchy::{Cauchy, PowerSums};
use crate::ball::{ComplexBall, Disc, Magnitude, Point};
use crate::certify::{NATURAL, Real, RimCounter, Root, components};
use crate::poly::evaluator::Evaluator;
use crate::region::{Region, Side};
use crate::runtime::budget::Budget;
use crate::runtime::monitor::Monitor;
use crate::runtime::parallel;
use component::Component;

/// A component is well separated if its disc and those of the others stay disjoint when enlarged by
/// this factor.
const ELBOW_ROOM: f64 = 3.0;

/// Squares that are tested together.
const BATCH: usize = 512;

/// Each root keeps no more than nine squares alive, unless values cannot be trusted.
const MAX_SQUARES_PER_ROOT: usize = 400;

/// Which squares may be dropped.
#[derive(Clone, Copy)]
pub(crate) enum Exclusion {
    /// Those that seem to hold no root. Only a count shows whether that was right.
    Heuristic,
    /// Those proven to hold none.
    Rigorous,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Every square was dropped or ended in a root.
    Finished,
    /// Some squares need more precision than there is.
    Stuck,
    /// The budget for clusters ran out.
    AtCluster,
    OutOfBudget,
}

/// A radius at which the leading term outweighs the others, if all roots are within `radius`.
pub(crate) fn outer_radius(radius: Magnitude, degree: usize) -> Magnitude {
    radius.times_up(4.0 * degree as f64)
}

/// The roots in `region`, or all, as natural clusters. They are thought to be within `radius`.
pub(crate) fn search(
    request: &Request,
    radius: Magnitude,
    region: Option<&Region>,
    exclusion: Exclusion,
    budget: Budget,
) -> (Vec<Root>, Ending) {
    let Request { f, monitor, cluster_budget, .. } = *request;
    let search = Search {
        f,
        clusters: request.clusters,
        monitor,
        region,
        exclusion,
        cauchy: Cauchy::new(f, monitor),
        counter: RimCounter::new(f),
    };
    let all = Disc { centre: Point::ZERO, radius: outer_radius(radius, f.degree()) };
    let mut bits = f.precision_for(0);
    let mut finished = search.counter.count(&all, &mut bits) == Some(f.degree());
    let (mut roots, mut live) = (Vec::new(), vec![Component::around(&all, bits)]);
    // Between two roots lie a few halvings and one run of Newton's steps.
    for _ in 0..1000 + 50 * f.degree() {
        if live.is_empty() || monitor.should_stop() {
            break;
        } else if budget.is_spent() {
            return (roots, Ending::OutOfBudget);
        }
        let apart = stand_apart(&live, &roots);
        let counted = parallel::map(live.drain(..).zip(apart), |(mut component, apart)| {
            (apart.then(|| search.count(&mut component)).flatten(), component)
        });
        // Closing in on a multiple root would never end, so the caller may split it off first.
        if counted.iter().any(|(count, _)| *count > Some(1)) && cluster_budget.is_spent() {
            return (roots, Ending::AtCluster);
        }
        for step in parallel::map(counted, |(count, component)| search.step(component, count)) {
            match step {
                Step::Proven(root) => roots.push(root),
                Step::Continue(components) => live.extend(components),
                Step::Stuck => finished = false,
            }
        }
    }
    (roots, if finished && live.is_empty() { Ending::Finished } else { Ending::Stuck })
}

fn stand_apart(live: &[Component], proven: &[Root]) -> Vec<bool> {
    let padded = live.iter().map(|component| widened(&component.disc(), ELBOW_ROOM));
    let discs: Vec<Disc> = padded.chain(proven.iter().map(Root::margin_disc)).collect();
    let mut apart = vec![false; discs.len()];
    for group in components(&discs) {
        if let [only] = group[..] {
            apart[only] = true;
        }
    }
    apart
}

fn widened(disc: &Disc, factor: f64) -> Disc {
    Disc { centre: disc.centre.clone(), radius: disc.radius.times_up(factor) }
}

enum Step {
    Proven(Root),
    Continue(Vec<Component>),
    /// There is not enough precision to go on.
    Stuck,
}

struct Search<'a> {
    f: &'a dyn Evaluator,
    clusters: Clusters,
    monitor: &'a Monitor,
    region: Option<&'a Region>,
    exclusion: Exclusion,
    cauchy: Cauchy<'a>,
    counter: RimCounter<'a>,
}

impl Search<'_> {
    /// An estimate of the number of roots in a well-separated component.
    fn count(&self, component: &mut Component) -> Option<usize> {
        self.guess_count(&component.disc(), &mut component.bits)
    }

    fn guess_count(&self, disc: &Disc, bits: &mut u32) -> Option<usize> {
        let count = self.cauchy.power_sums(&[widened(disc, 2.0)], bits)[0]?.count()?;
        (1..=self.f.degree()).contains(&count).then_some(count)
    }

    fn step(&self, mut component: Component, count: Option<usize>) -> Step {
        count
            .and_then(|count| self.close_in(&mut component, count))
            .unwrap_or_else(|| self.quarter(component))
    }

    /// Proves the `count` roots of a component, or finds a far smaller square for them.
    fn close_in(&self, component: &mut Component, count: usize) -> Option<Step> {
        let (disc, bits) = (component.disc(), &mut component.bits);
        let tolerance = self.clusters.tolerance(count);
        // A simple root is left where Newton's iteration is sure to converge.
        let goal = |inner: &Disc| match count {
            1 => disc.radius.div_down(Magnitude::from_f64(8.0 * self.f.degree() as f64)),
            _ => inner.abs_lower().mul_down(tolerance).mul_pow2(-2),
        };
        let floor = goal(&disc).mul_pow2(-4).max(disc.radius.mul_pow2(-64 - i64::from(*bits)));
        let start = Circle { disc: widened(&disc, 0.5), bits: *bits };
        let closer = (disc.radius.mul_pow2(1) > goal(&disc))
            .then(|| shrink(self.f, start, count, floor, self.monitor))
            .flatten();
        *bits = closer.as_ref().map_or(*bits, |circle| circle.bits);
        let inner = widened(closer.as_ref().map_or(&disc, |circle| &circle.disc), 2.0);
        let outer = widened(&disc, if closer.is_some() { 2.0 } else { 2.1 * NATURAL });

        if inner.radius <= goal(&inner) {
            let root = self.counter.cluster(&inner, &outer, bits)?;
            let root = Some(root).filter(|root| root.multiplicity() == count)?;
            self.monitor.advance(count, *bits);
            return Some(Step::Proven(root.aligned(Real::of(self.f))));
        }
        let holds_all = |bits: &mut u32| match self.exclusion {
            Exclusion::Heuristic => self.guess_count(&inner, bits) == Some(count),
            Exclusion::Rigorous => {
                outer.surely_contains(&inner)
                    && [&outer, &inner]
                        .iter()
                        .all(|disc| self.counter.count(disc, bits) == Some(count))
            }
        };
        (inner.radius.mul_pow2(3) < disc.radius && holds_all(bits))
            .then(|| Step::Continue(vec![Component::around(&inner, *bits)]))
    }

    fn quarter(&self, component: Component) -> Step {
        let mut component = component.quartered();
        if let Some(region) = self.region {
            let meets =
                |disc: &Disc| region.rough_side(&ComplexBall::from_disc(disc, 53)) != Side::Outside;
            component.retain(component.discs().iter().map(meets).collect::<Vec<_>>());
        }
        let discs = component.discs();
        if discs.len() > MAX_SQUARES_PER_ROOT * self.f.degree() {
            return Step::Stuck;
        }
        let mut kept = Vec::with_capacity(discs.len());
        for discs in discs.chunks(BATCH) {
            let sums = self.cauchy.power_sums(discs, &mut component.bits);
            let blurred = sums.iter().filter(|sums| sums.is_none()).count();
            if 2 * blurred > sums.len() || self.monitor.should_stop() {
                return Step::Stuck;
            }
            let is_empty = |disc: &Disc| match self.exclusion {
                Exclusion::Heuristic => true,
                Exclusion::Rigorous if self.monitor.should_stop() => false,
                Exclusion::Rigorous => self.counter.count(disc, &mut { component.bits }) == Some(0),
            };
            kept.extend(parallel::tabulate(discs.len(), 16, |index| {
                !(sums[index].is_some_and(PowerSums::seem_empty) && is_empty(&discs[index]))
            }));
        }
        component.retain(kept);
        Step::Continue(component.pieces())
    }
}
