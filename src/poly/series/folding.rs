//! Recognising that an expression such as `legendre(9, x) - 2 legendre(7, x)` is one series.

use super::Series;
use crate::number::Number;
use crate::poly::forms::nonzero_terms;
use crate::poly::{Terms, Tree};
use crate::runtime::sorting::Sorting;

/// The series that `tree` represents, and its argument, if all calls share a basis and an exact
/// linear argument, and are combined only with constant weights.
pub(in crate::poly) fn folded(tree: &Tree<Terms>) -> Option<(Series, Terms)> {
    let mut sum = Combination::default();
    let mut ahead = vec![(tree, Number::ONE)];
    while let Some((tree, weight)) = ahead.pop() {
        sum.include(tree, &weight, &mut ahead)?;
    }
    let (first, argument) = sum.first?;
    sum.terms.order_by_key(|term| term.0);
    let mut terms = Terms::new();
    for alike in sum.terms.chunk_by(|a, b| a.0 == b.0) {
        let c = Number::sum(alike.iter().map(|term| &term.1)).ok()?;
        terms.extend(nonzero_terms(&[c]).into_iter().map(|(_, c)| (alike[0].0, c)));
    }
    let order = terms.last()?.0;
    Some((Series { basis: first.basis.clone(), terms, order }, argument.clone()))
}

#[derive(Default)]
struct Combination<'a> {
    first: Option<(&'a Series, &'a Terms)>,
    terms: Terms,
}

impl<'a> Combination<'a> {
    /// Adds `weight` · `tree`, or leaves its parts with their weights for `later`.
    fn include(
        &mut self,
        tree: &'a Tree<Terms>,
        weight: &Number,
        later: &mut Vec<(&'a Tree<Terms>, Number)>,
    ) -> Option<()> {
        let weighted = |c: &Number| Number::product([c, weight].into_iter()).ok();
        match tree {
            Tree::Leaf(_) => self.terms.push((0, weighted(as_constant(tree)?)?)),
            Tree::Negation(tree) => later.push((tree, weight.neg())),
            Tree::Sum(first, rest) => {
                later
                    .extend(rest.iter().rev().chain([&**first]).map(|tree| (tree, weight.clone())));
            }
            Tree::Product(first, rest) if rest.len() == 1 => {
                later.push((first, weighted(as_constant(&rest[0])?)?));
            }
            Tree::Series(series, argument) => {
                let Tree::Leaf(argument) = &**argument else { return None };
                let is_first = self.first.is_none();
                let (first, shared) = *self.first.get_or_insert((series, argument));
                let matches =
                    is_first || (first.basis.is_same(&series.basis) && are_equal(shared, argument));
                (matches && argument.last()?.0 == 1).then_some(())?;
                for (k, c) in &series.terms {
                    let is_one = c.exact().is_some_and(|c| c.is_one());
                    self.terms.push((*k, if is_one { weight.clone() } else { weighted(c)? }));
                }
            }
            _ => return None,
        }
        Some(())
    }
}

fn as_constant(tree: &Tree<Terms>) -> Option<&Number> {
    match tree {
        Tree::Leaf(terms) if matches!(terms[..], [(0, _)]) => Some(&terms[0].1),
        _ => None,
    }
}

fn are_equal(a: &Terms, b: &Terms) -> bool {
    let cancel = |x: &Number, y: &Number| {
        Number::sum([x, &y.neg()].into_iter()).is_ok_and(|difference| difference.is_zero())
    };
    a.len() == b.len() && a.iter().zip(b).all(|(x, y)| x.0 == y.0 && cancel(&x.1, &y.1))
}
