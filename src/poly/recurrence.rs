//! Earlier terms of a recurrence, whose roots show where those of the last term lie.

use super::Polynomial;
use super::form::Form;
use super::tree::Tree;

impl Polynomial {
    pub(crate) fn is_black_box(&self) -> bool {
        matches!(self.form(), Form::BlackBox(_))
    }

    /// Whether this is an expression with at least a step for each power, as Horner's rule has.
    pub(crate) fn is_long_expression(&self) -> bool {
        matches!(self.form(), Form::Expression(tree) if tree.steps(&|_| 1) >= self.degree())
    }

    /// The same recurrence stopped earlier, at a degree from 1 to two thirds of this one's.
    pub(crate) fn coarser(&self) -> Option<Self> {
        let is_coarser = |f: &Self| (1..=2 * self.degree() / 3).contains(&f.degree());
        let stops: [fn(usize) -> usize; 2] = [|count| count.saturating_sub(1), |count| count / 2];
        match self.form() {
            Form::BlackBox(opaque) => opaque.coarser().filter(is_coarser),
            Form::Expression(tree) if iterates(tree) => stops.iter().find_map(|&stop| {
                Self::new(Form::Expression(stopped(tree, stop))).ok().filter(is_coarser)
            }),
            _ => None,
        }
    }
}

fn iterates<Leaf>(tree: &Tree<Leaf>) -> bool {
    match tree {
        Tree::Leaf(_) | Tree::Previous => false,
        Tree::Negation(tree) | Tree::Power(tree, _) | Tree::Series(_, tree) => iterates(tree),
        Tree::Sum(first, rest) | Tree::Product(first, rest) => {
            iterates(first) || rest.iter().any(iterates)
        }
        Tree::Iterate { .. } => true,
    }
}

/// `tree` with the count of each outermost `iterate` changed by `stop`.
fn stopped<Leaf: Clone>(tree: &Tree<Leaf>, stop: fn(usize) -> usize) -> Tree<Leaf> {
    let one = |tree: &Tree<Leaf>| Box::new(stopped(tree, stop));
    let all = |trees: &[Tree<Leaf>]| trees.iter().map(|tree| stopped(tree, stop)).collect();
    match tree {
        Tree::Leaf(_) | Tree::Previous => tree.clone(),
        Tree::Negation(tree) => Tree::Negation(one(tree)),
        Tree::Power(base, power) => Tree::Power(one(base), *power),
        Tree::Series(series, argument) => Tree::Series(series.clone(), one(argument)),
        Tree::Sum(first, rest) => Tree::Sum(one(first), all(rest)),
        Tree::Product(first, rest) => Tree::Product(one(first), all(rest)),
        Tree::Iterate { step, start, count } => {
            Tree::Iterate { step: step.clone(), start: start.clone(), count: stop(*count) }
        }
    }
}
