//! Collects the like terms of a sum, so that what cancels exactly need not cancel in balls.

use std::collections::BTreeMap;

use super::{Builder, Node, Op};
use crate::number::Number;

/// The same function as `sum`, on the same domain, if some term occurs in it twice with exact factors.
pub(super) fn collected(builder: &mut Builder, sum: Node) -> Option<Node> {
    let (mut open, mut terms) = (BTreeMap::from([(sum, Number::ONE)]), Vec::new());
    let mut has_like_terms = false;
    let exact = |node: Node| builder.as_constant(node).filter(|c| c.exact().is_some());
    // Operands come before their operation, so the last node has its whole weight.
    while let Some((node, weight)) = open.pop_last() {
        let parts = match builder.ops[node] {
            Op::Add(a, b) => vec![(a, weight.clone()), (b, weight)],
            Op::Mul(a, b) if let Some(c) = exact(a) => vec![(b, weight.times(&c).ok()?)],
            Op::Mul(a, b) if let Some(c) = exact(b) => vec![(a, weight.times(&c).ok()?)],
            _ => {
                terms.push((node, weight));
                continue;
            }
        };
        for (part, weight) in parts {
            has_like_terms |= open.contains_key(&part);
            let total = open.entry(part).or_insert(Number::ZERO);
            *total = total.plus(&weight).ok()?;
        }
    }
    let zero = builder.constant(Number::ZERO).ok().filter(|_| has_like_terms)?;
    let add = |sum, (node, weight)| builder.scaled(node, weight).and_then(|x| builder.add(sum, x));
    terms.into_iter().rev().try_fold(zero, add).ok()
}
