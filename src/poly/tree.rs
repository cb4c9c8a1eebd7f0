//! An expression as a program that any [`Algebra`] can run.
//!
//! A tree is as deep as its text is nested, which may be too deep for the caller's stack. So nothing
//! here recurses, not even cloning or dropping. Build other walks on [`Tree::nodes`] and [`Tree::fold`].

use std::fmt;
use std::sync::Arc;

use crate::poly::algebra::Algebra;
use crate::poly::series::Series;

/// Operations on leaves, each of which is a sum of terms c · xᵏ.
pub(crate) enum Tree<Leaf> {
    Leaf(Leaf),
    /// The `p` of the innermost [`Tree::Iterate`] whose step contains this node.
    Previous,
    Negation(Box<Self>),
    Sum(Box<Self>, Vec<Self>),
    Product(Box<Self>, Vec<Self>),
    /// A power of at least 1.
    Power(Box<Self>, u64),
    /// A series, most often one polynomial of a classical basis, and its argument.
    Series(Arc<Series>, Box<Self>),
    Iterate {
        step: Box<Self>,
        start: Box<Self>,
        count: usize,
    },
}

/// What is left to do in an evaluation. Each leaves its result on top of the values.
enum Task<'a, Leaf> {
    Evaluate(&'a Tree<Leaf>),
    /// Some operands of a sum or product, which are joined by halves to keep them of like size.
    Operands {
        of: &'a Tree<Leaf>,
        first: &'a Tree<Leaf>,
        rest: &'a [Tree<Leaf>],
    },
    /// The operation of this node, on the values at the top.
    Apply(&'a Tree<Leaf>),
    /// So many more steps of an `iterate`, from the value at the top.
    Repeat {
        step: &'a Tree<Leaf>,
        count: usize,
    },
    /// Drops the `p` of a step that is over.
    EndStep,
}

impl<Leaf> Tree<Leaf> {
    pub fn evaluate<A: Algebra<Leaf>>(&self, algebra: &A) -> Result<A::Value, A::Error> {
        if let Self::Leaf(leaf) = self {
            return algebra.leaf(leaf);
        }
        let (mut tasks, mut values) = (Vec::with_capacity(16), Vec::with_capacity(4));
        let mut previous: Vec<A::Value> = Vec::new();
        let pop = |values: &mut Vec<A::Value>| {
            values.pop().expect("an operand comes before its operation")
        };
        tasks.push(Task::Evaluate(self));
        while let Some(task) = tasks.pop() {
            let value = match task.descend(&mut tasks) {
                Task::Evaluate(Self::Leaf(leaf)) => algebra.leaf(leaf)?,
                Task::Evaluate(_) => {
                    previous.last().expect("the parser allows `p` only inside a step").clone()
                }
                Task::Apply(node) => {
                    let last = pop(&mut values);
                    match node {
                        Self::Sum(..) => algebra.add(pop(&mut values), last)?,
                        Self::Product(..) => algebra.mul(&pop(&mut values), &last)?,
                        Self::Power(_, power) => algebra.pow(&last, *power)?,
                        Self::Series(series, _) => algebra.series(series, &last)?,
                        _ => algebra.neg(last),
                    }
                }
                Task::Repeat { step, count: count @ 1.. } => {
                    previous.push(pop(&mut values));
                    tasks.extend([
                        Task::Repeat { step, count: count - 1 },
                        Task::EndStep,
                        Task::Evaluate(step),
                    ]);
                    continue;
                }
                Task::EndStep => {
                    previous.pop();
                    continue;
                }
                Task::Repeat { .. } | Task::Operands { .. } => continue,
            };
            values.push(value);
        }
        Ok(pop(&mut values))
    }

    /// The operands, in their order.
    fn children(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let (first, rest): (Option<&Self>, &[Self]) = match self {
            Self::Leaf(_) | Self::Previous => (None, &[]),
            Self::Negation(tree) | Self::Power(tree, _) | Self::Series(_, tree) => {
                (Some(tree), &[])
            }
            Self::Sum(first, rest) | Self::Product(first, rest) => (Some(first), rest),
            Self::Iterate { step, start, .. } => (Some(step), std::slice::from_ref(start)),
        };
        first.into_iter().chain(rest)
    }

    /// All nodes, each before its operands, but for those below a node that is not to be `entered`.
    pub fn nodes(&self, entered: fn(&Self) -> bool) -> impl Iterator<Item = &Self> {
        let mut ahead = vec![self];
        std::iter::from_fn(move || {
            let node = ahead.pop()?;
            if entered(node) {
                ahead.extend(node.children().rev());
            }
            Some(node)
        })
    }

    /// What `join` makes of this node and of the results for its operands, from the leaves up.
    pub fn fold<T>(&self, join: &mut dyn FnMut(&Self, Vec<T>) -> T) -> T {
        let (mut waiting, mut current) = (Vec::new(), (self, self.children(), Vec::new()));
        loop {
            if let Some(child) = current.1.next() {
                waiting
                    .push(std::mem::replace(&mut current, (child, child.children(), Vec::new())));
                continue;
            }
            let result = join(current.0, current.2);
            let Some(parent) = waiting.pop() else { return result };
            current = parent;
            current.2.push(result);
        }
    }

    /// This node with other `operands`, or with its leaf converted.
    pub fn rebuilt<New>(
        &self,
        mut operands: Vec<Tree<New>>,
        convert: &dyn Fn(&Leaf) -> New,
    ) -> Tree<New> {
        let mut next = || Box::new(operands.remove(0));
        match self {
            Self::Leaf(leaf) => Tree::Leaf(convert(leaf)),
            Self::Previous => Tree::Previous,
            Self::Negation(_) => Tree::Negation(next()),
            Self::Sum(..) => Tree::Sum(next(), operands),
            Self::Product(..) => Tree::Product(next(), operands),
            Self::Power(_, power) => Tree::Power(next(), *power),
            Self::Series(series, _) => Tree::Series(series.clone(), next()),
            Self::Iterate { count, .. } => {
                Tree::Iterate { step: next(), start: next(), count: *count }
            }
        }
    }

    pub fn map<New>(&self, convert: &dyn Fn(&Leaf) -> New) -> Tree<New> {
        self.fold(&mut |node, operands| node.rebuilt(operands, convert))
    }

    pub fn for_each_leaf(&self, visit: &mut impl FnMut(&Leaf)) {
        for node in self.nodes(|_| true) {
            if let Self::Leaf(leaf) = node {
                visit(leaf);
            }
        }
    }

    pub fn for_each_series(&self, visit: &mut dyn FnMut(&Series)) {
        for node in self.nodes(|_| true) {
            if let Self::Series(series, _) = node {
                visit(series);
            }
        }
    }

    /// About how many operations one evaluation takes, given that number for a leaf.
    pub fn steps(&self, of_leaf: &dyn Fn(&Leaf) -> usize) -> usize {
        self.fold(&mut |node, steps: Vec<usize>| match node {
            Self::Leaf(leaf) => of_leaf(leaf),
            Self::Previous => 1,
            Self::Negation(_) | Self::Sum(..) | Self::Product(..) => {
                steps.into_iter().fold(0, usize::saturating_add)
            }
            Self::Power(_, power) => steps[0].saturating_add(power.ilog2() as usize),
            Self::Series(series, _) => steps[0].saturating_add(series.order),
            Self::Iterate { count, .. } => steps[0].saturating_mul(*count).saturating_add(steps[1]),
        })
    }

    /// Lists the factors that the expression is written as, each with its power; signs are dropped.
    pub fn collect_factors<'a>(&'a self, power: u64, factors: &mut Vec<(&'a Self, u64)>) {
        let mut ahead = vec![(self, power)];
        while let Some((node, power)) = ahead.pop() {
            match node {
                Self::Negation(_) | Self::Product(..) => {
                    ahead.extend(node.children().rev().map(|child| (child, power)))
                }
                Self::Power(base, inner) => ahead.push((base, power.saturating_mul(*inner))),
                _ => factors.push((node, power)),
            }
        }
    }

    /// Moves the node out. What stays behind is only fit to be dropped.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::Previous)
    }

    fn move_children(&mut self, all: &mut Vec<Self>) {
        match self {
            Self::Leaf(_) | Self::Previous => {}
            Self::Negation(tree) | Self::Power(tree, _) | Self::Series(_, tree) => {
                all.push(tree.take())
            }
            Self::Sum(first, rest) | Self::Product(first, rest) => {
                all.push(first.take());
                all.append(rest);
            }
            Self::Iterate { step, start, .. } => all.extend([step.take(), start.take()]),
        }
    }
}

impl<Leaf> Task<'_, Leaf> {
    /// Goes down to the first thing that can be done at once, and leaves the rest in `later`.
    fn descend(mut self, later: &mut Vec<Self>) -> Self {
        loop {
            self = match self {
                Self::Evaluate(node) => match node {
                    Tree::Leaf(_) | Tree::Previous => return self,
                    Tree::Negation(operand)
                    | Tree::Power(operand, _)
                    | Tree::Series(_, operand) => {
                        later.push(Self::Apply(node));
                        Self::Evaluate(operand)
                    }
                    Tree::Sum(first, rest) | Tree::Product(first, rest) => {
                        Self::Operands { of: node, first, rest }
                    }
                    Tree::Iterate { step, start, count } => {
                        later.push(Self::Repeat { step, count: *count });
                        Self::Evaluate(start)
                    }
                },
                Self::Operands { of, first, rest } => match rest.split_at(rest.len() / 2) {
                    (left, [middle, right @ ..]) => {
                        later.extend([
                            Self::Apply(of),
                            Self::Operands { of, first: middle, rest: right },
                        ]);
                        Self::Operands { of, first, rest: left }
                    }
                    _ => Self::Evaluate(first),
                },
                Self::Apply(_) | Self::Repeat { .. } | Self::EndStep => return self,
            };
        }
    }
}

impl<Leaf: Clone> Clone for Tree<Leaf> {
    fn clone(&self) -> Self {
        self.map(&Leaf::clone)
    }
}

impl<Leaf> Drop for Tree<Leaf> {
    fn drop(&mut self) {
        if self.children().all(|child| child.children().next().is_none()) {
            return;
        }
        let mut rest = Vec::new();
        self.move_children(&mut rest);
        while let Some(mut node) = rest.pop() {
            node.move_children(&mut rest);
        }
    }
}

impl<Leaf: fmt::Debug> fmt::Debug for Tree<Leaf> {
    /// The nodes in prefix order.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.nodes(|_| true).try_for_each(|node| match node {
            Self::Leaf(leaf) => write!(f, "{leaf:?} "),
            Self::Previous => f.write_str("p "),
            Self::Negation(_) => f.write_str("negation "),
            Self::Sum(_, rest) => write!(f, "sum({}) ", rest.len() + 1),
            Self::Product(_, rest) => write!(f, "product({}) ", rest.len() + 1),
            Self::Power(_, power) => write!(f, "power({power}) "),
            Self::Series(series, _) => write!(f, "{series:?} "),
            Self::Iterate { count, .. } => write!(f, "iterate({count}) "),
        })
    }
}
