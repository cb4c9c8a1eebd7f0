//! An expression as a program that any [`Algebra`] can run.

use std::sync::Arc;

use crate::poly::algebra::Algebra;
use crate::poly::series::Series;

/// Operations on leaves, each of which is a sum of terms c · xᵏ.
#[derive(Clone, Debug)]
pub(crate) enum Tree<Leaf> {
    Leaf(Leaf),
    /// The `p` of the innermost [`Tree::Iterate`] in whose step this stands.
    Previous,
    Negation(Box<Self>),
    Sum(Box<Self>, Vec<Self>),
    Product(Box<Self>, Vec<Self>),
    /// A power of at least 1.
    Power(Box<Self>, u64),
    /// One polynomial of a classical basis, and its argument.
    Series(Arc<Series>, Box<Self>),
    Iterate {
        step: Box<Self>,
        start: Box<Self>,
        count: usize,
    },
}

impl<Leaf> Tree<Leaf> {
    pub fn evaluate<A: Algebra<Leaf>>(&self, algebra: &A) -> Result<A::Value, A::Error> {
        self.evaluate_after(algebra, None)
    }

    fn evaluate_after<A: Algebra<Leaf>>(
        &self,
        algebra: &A,
        previous: Option<&A::Value>,
    ) -> Result<A::Value, A::Error> {
        let value = |tree: &Self| tree.evaluate_after(algebra, previous);
        match self {
            Self::Leaf(leaf) => algebra.leaf(leaf),
            Self::Previous => {
                Ok(previous.expect("the parser allows `p` only inside a step").clone())
            }
            Self::Negation(tree) => Ok(algebra.neg(value(tree)?)),
            Self::Sum(first, rest) => balanced(&**first, rest, &value, &|a, b| algebra.add(a, b)),
            Self::Product(first, rest) => {
                balanced(&**first, rest, &value, &|a, b| algebra.mul(&a, &b))
            }
            Self::Power(base, power) => algebra.pow(&value(base)?, *power),
            Self::Series(series, argument) => algebra.series(series, &value(argument)?),
            Self::Iterate { step, start, count } => {
                (0..*count).try_fold(value(start)?, |p, _| step.evaluate_after(algebra, Some(&p)))
            }
        }
    }

    pub fn map<New>(&self, convert: &impl Fn(&Leaf) -> New) -> Tree<New> {
        let one = |tree: &Self| Box::new(tree.map(convert));
        let all = |trees: &[Self]| trees.iter().map(|tree| tree.map(convert)).collect();
        match self {
            Self::Leaf(leaf) => Tree::Leaf(convert(leaf)),
            Self::Previous => Tree::Previous,
            Self::Negation(tree) => Tree::Negation(one(tree)),
            Self::Sum(first, rest) => Tree::Sum(one(first), all(rest)),
            Self::Product(first, rest) => Tree::Product(one(first), all(rest)),
            Self::Power(base, power) => Tree::Power(one(base), *power),
            Self::Series(series, argument) => Tree::Series(series.clone(), one(argument)),
            Self::Iterate { step, start, count } => {
                Tree::Iterate { step: one(step), start: one(start), count: *count }
            }
        }
    }

    pub fn for_each_leaf(&self, visit: &mut impl FnMut(&Leaf)) {
        match self {
            Self::Leaf(leaf) => visit(leaf),
            Self::Previous => {}
            Self::Negation(tree) | Self::Power(tree, _) | Self::Series(_, tree) => {
                tree.for_each_leaf(visit)
            }
            Self::Sum(first, rest) | Self::Product(first, rest) => {
                first.for_each_leaf(visit);
                rest.iter().for_each(|tree| tree.for_each_leaf(visit));
            }
            Self::Iterate { step, start, .. } => {
                [step, start].iter().for_each(|tree| tree.for_each_leaf(visit))
            }
        }
    }

    /// About how many operations one evaluation takes, given that number for a leaf.
    pub fn steps(&self, of_leaf: &impl Fn(&Leaf) -> usize) -> usize {
        let steps = |tree: &Self| tree.steps(of_leaf);
        match self {
            Self::Leaf(leaf) => of_leaf(leaf),
            Self::Previous => 1,
            Self::Negation(tree) => steps(tree),
            Self::Sum(first, rest) | Self::Product(first, rest) => {
                rest.iter().map(steps).fold(steps(first), usize::saturating_add)
            }
            Self::Power(base, power) => steps(base).saturating_add(power.ilog2() as usize),
            Self::Series(series, argument) => steps(argument).saturating_add(series.order),
            Self::Iterate { step, start, count } => {
                steps(step).saturating_mul(*count).saturating_add(steps(start))
            }
        }
    }

    /// Lists the factors that the expression is written as, each with its power; signs are dropped.
    pub fn collect_factors<'a>(&'a self, power: u64, factors: &mut Vec<(&'a Self, u64)>) {
        match self {
            Self::Negation(tree) => tree.collect_factors(power, factors),
            Self::Product(first, rest) => {
                first.collect_factors(power, factors);
                rest.iter().for_each(|tree| tree.collect_factors(power, factors));
            }
            Self::Power(base, inner) => base.collect_factors(power.saturating_mul(*inner), factors),
            _ => factors.push((self, power)),
        }
    }
}

/// Joins the values of `first` and `rest` by halves, which keeps the operands of like size.
fn balanced<T, V, E>(
    first: &T,
    rest: &[T],
    value: &dyn Fn(&T) -> Result<V, E>,
    join: &dyn Fn(V, V) -> Result<V, E>,
) -> Result<V, E> {
    match rest.split_at(rest.len() / 2) {
        (left, [middle, right @ ..]) => {
            join(balanced(first, left, value, join)?, balanced(middle, right, value, join)?)
        }
        _ => value(first),
    }
}
