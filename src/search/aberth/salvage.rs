//! What can still be proven when the nodes stop moving: groups of them, by Pellet's test.

use crate::ball::{Disc, Point, Wide};
use crate::certify::{Root, cover, pellet};
use crate::poly::evaluator::Evaluator;
use crate::runtime::monitor::Monitor;

/// Each test expands f to some 50 orders, at degree times that many products.
const MAX_PRODUCTS: usize = 20_000_000;

const CENTRING_STEPS: usize = 3;

/// Tries each node alone, and joins a group that fails to the nearest other.
pub(super) fn salvage(
    f: &dyn Evaluator,
    nodes: &[Point],
    bits: u32,
    monitor: &Monitor,
) -> Vec<Root> {
    let mut pending: Vec<Vec<usize>> = (0..nodes.len()).map(|index| vec![index]).collect();
    let mut proven: Vec<(Vec<usize>, Root)> = Vec::new();
    let mut failed: Vec<Vec<usize>> = Vec::new();
    let mut products = 0;
    // Every pass lowers the number of groups.
    while !pending.is_empty() {
        for group in pending.drain(..) {
            if products > MAX_PRODUCTS || monitor.should_stop() {
                return proven.into_iter().map(|(_, root)| root).collect();
            }
            products += f.degree() * (4 * group.len() + 50);
            let clear = |root: &Root| {
                proven
                    .iter()
                    .all(|(_, other)| root.margin_disc().surely_misses(&other.margin_disc()))
            };
            match pellet(f, &centre_of(f, nodes, &group, bits), group.len(), bits).filter(clear) {
                Some(root) => proven.push((group, root)),
                None => failed.push(group),
            }
        }
        while let Some(mut group) = failed.pop() {
            let gap = |other: &Vec<usize>| {
                let pairs = group.iter().flat_map(|&a| other.iter().map(move |&b| (a, b)));
                pairs
                    .map(|(a, b)| (Wide::from_point(&nodes[a]) - Wide::from_point(&nodes[b])).abs())
                    .min()
            };
            let nearest = |groups: &[Vec<usize>]| {
                (0..groups.len()).map(|index| (gap(&groups[index]), index)).min()
            };
            match (nearest(&failed), nearest(&pending)) {
                (Some((near, index)), other) if other.is_none_or(|(far, _)| near <= far) => {
                    group.extend(failed.swap_remove(index));
                    pending.push(group);
                }
                (_, Some((_, index))) => pending[index].extend(group),
                _ => {}
            }
        }
    }
    proven.into_iter().map(|(_, root)| root).collect()
}

/// The mean of the group, moved by Newton's steps to the zero of f^(k−1) near it.
fn centre_of(f: &dyn Evaluator, nodes: &[Point], group: &[usize], bits: u32) -> Point {
    let discs: Vec<Disc> = group.iter().map(|&index| nodes[index].clone().into()).collect();
    let (mut centre, count) = (cover(discs.iter()).centre, group.len());
    for _ in 0..CENTRING_STEPS {
        let taylor = f.taylor(&centre, count + 1, bits).unwrap_or_default();
        let [.., below, leader] = &taylor[..] else { break };
        let step = -Wide::from_point(&below.centre)
            / (Wide::from_point(&leader.centre) * Wide::new((count as f64).into(), 0));
        centre = centre.add(&step.to_point(), bits).centre;
    }
    centre
}
