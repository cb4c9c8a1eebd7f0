//! An expression as a flat list of operations, in which equal parts are computed once.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Analytic, Sheet};
use crate::ball::{ComplexBall, DyadicBall};
use crate::number::{Exactness, Number};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::before_push;

/// From this exponent on, a power varies too fast for its size to be bounded term by term.
const STEEP_POWER: u64 = 64;

/// The place of an operation in its list. Operands come before the operation.
pub(crate) type Node = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Variable,
    /// An index into the constants.
    Constant(usize),
    Add(Node, Node),
    Mul(Node, Node),
    Recip(Node),
    /// A whole power of at least 2.
    Pow(Node, u64),
    Exp(Node),
    Log(Node),
    Sin(Node),
    Cos(Node),
    Atan(Node),
    /// exp(exponent · log), which is 0 where the base is 0 and the exponent is positive.
    Raise {
        base: Node,
        log: Node,
        exponent: Node,
    },
    /// The caller's function of the variable.
    Own,
}

impl Op {
    pub(super) fn operands(self) -> impl Iterator<Item = Node> {
        let (mut operands, mut count) = ([0; 3], 0);
        self.map(&mut |node| {
            operands[count] = node;
            count += 1;
            node
        });
        operands.into_iter().take(count)
    }

    /// Whether it is analytic wherever its operands are.
    fn is_entire(self) -> bool {
        !matches!(self, Self::Recip(_) | Self::Log(_) | Self::Atan(_) | Self::Own)
    }

    pub(super) fn map(self, new: &mut dyn FnMut(Node) -> Node) -> Self {
        match self {
            Self::Variable | Self::Constant(_) | Self::Own => self,
            Self::Add(a, b) => Self::Add(new(a), new(b)),
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Recip(a) => Self::Recip(new(a)),
            Self::Pow(a, power) => Self::Pow(new(a), power),
            Self::Exp(a) => Self::Exp(new(a)),
            Self::Log(a) => Self::Log(new(a)),
            Self::Sin(a) => Self::Sin(new(a)),
            Self::Cos(a) => Self::Cos(new(a)),
            Self::Atan(a) => Self::Atan(new(a)),
            Self::Raise { base, log, exponent } => {
                Self::Raise { base: new(base), log: new(log), exponent: new(exponent) }
            }
        }
    }
}

/// The functions that an expression may call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elementary {
    Sqrt,
    Exp,
    Log,
    Log10,
    Log2,
    Sin,
    Cos,
    Tan,
    Cot,
    Sec,
    Csc,
    Sinh,
    Cosh,
    Tanh,
    Coth,
    Sech,
    Csch,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
}

impl Elementary {
    /// The principal value at a constant.
    pub(crate) fn of_constant(self, x: &Number) -> Result<Number, Error> {
        match self {
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Log => x.log(),
            Self::Log10 => x.log10(),
            Self::Log2 => x.log2(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Atan => x.atan(),
            _ => {
                let mut builder = Builder::default();
                let value = builder.constant(x.clone()).and_then(|x| builder.call(self, x))?;
                Ok(builder.as_constant(value).expect("operations on constants are folded"))
            }
        }
    }
}

/// The operations that one result needs, with that result last.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) ops: Vec<Op>,
    pub(crate) constants: Vec<Number>,
    pub(super) own: Option<Arc<dyn Analytic>>,
    /// For each node, the last one that reads it.
    pub(super) last_use: Vec<Node>,
}

impl Program {
    pub(super) fn own(f: Arc<dyn Analytic>) -> Self {
        Self { ops: vec![Op::Own], constants: Vec::new(), own: Some(f), last_use: vec![0] }
    }

    pub(crate) fn result(&self) -> Node {
        self.ops.len() - 1
    }

    pub(crate) fn exactness(&self) -> Exactness {
        let own = self.own.iter().map(|_| Exactness::Refinable);
        self.constants.iter().map(Number::exactness).chain(own).max().unwrap_or(Exactness::Exact)
    }

    /// Whether `node` is real at each real point where it is analytic on `sheet`. A principal logarithm is,
    /// since its real argument then misses the negative axis.
    pub(crate) fn is_real(&self, node: Node, sheet: &Sheet) -> bool {
        if sheet.is_principal() && self.own.is_none() && self.constants.iter().all(Number::is_real)
        {
            return true;
        }
        let mut real: Vec<bool> = Vec::with_capacity(node + 1);
        for (index, op) in self.ops[..=node].iter().enumerate() {
            real.push(match op {
                Op::Constant(constant) => self.constants[*constant].is_real(),
                Op::Own => self.own.as_ref().is_some_and(|f| f.is_real()),
                _ => sheet.side(index).is_none() && op.operands().all(|operand| real[operand]),
            });
        }
        real[node]
    }

    /// Whether f is entire, with f(conj z) = conj f(z).
    pub(crate) fn is_symmetric(&self) -> bool {
        self.is_entire() && self.constants.iter().all(Number::is_real)
    }

    pub(crate) fn is_entire(&self) -> bool {
        self.ops.iter().all(|op| op.is_entire())
    }

    /// Whether it is a rational function that is written with too high a degree for a polynomial.
    pub(crate) fn is_of_high_degree(&self) -> bool {
        let mut degrees: Vec<f64> = Vec::with_capacity(self.ops.len());
        for op in &self.ops {
            degrees.push(match *op {
                Op::Variable => 1.0,
                Op::Constant(_) => 0.0,
                Op::Add(a, b) => degrees[a].max(degrees[b]),
                Op::Mul(a, b) => degrees[a] + degrees[b],
                Op::Recip(a) => degrees[a],
                Op::Pow(a, power) => degrees[a] * power as f64,
                _ => return false,
            });
        }
        degrees[self.result()] > Limit::DEGREE as f64
    }

    pub(crate) fn has_steep_power(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Pow(_, STEEP_POWER..)))
    }

    /// For each node, whether the result is undefined where that node is. It need not be for the
    /// logarithm within a power.
    pub(super) fn essential_nodes(&self) -> Vec<bool> {
        let mut essential = vec![false; self.ops.len()];
        essential[self.result()] = true;
        for op in &self.ops {
            match *op {
                Op::Raise { base, exponent, .. } => {
                    (essential[base], essential[exponent]) = (true, true)
                }
                _ => op.operands().for_each(|operand| essential[operand] = true),
            }
        }
        essential
    }
}

/// Collects the operations of an expression, and folds those on constants.
#[derive(Default)]
pub(crate) struct Builder {
    pub(super) ops: Vec<Op>,
    /// For each node, whether it is entire. Any other has a domain, which must not be folded away.
    is_entire: Vec<bool>,
    constants: Vec<Number>,
    nodes: HashMap<Op, Node>,
    constant_indices: HashMap<String, usize>,
}

type Built = Result<Node, Error>;

impl Builder {
    fn push(&mut self, op: Op) -> Built {
        if let Some(&node) = self.nodes.get(&op) {
            return Ok(node);
        }
        Limit::Steps.require(self.ops.len() < Limit::STEPS)?;
        before_push(&self.ops);
        self.nodes.insert(op, self.ops.len());
        self.is_entire.push(op.is_entire() && op.operands().all(|node| self.is_entire[node]));
        self.ops.push(op);
        Ok(self.ops.len() - 1)
    }

    pub(crate) fn variable(&mut self) -> Built {
        self.push(Op::Variable)
    }

    pub(crate) fn constant(&mut self, value: Number) -> Built {
        let mut identity = String::new();
        value.push_identity(&mut identity);
        let index = *self.constant_indices.entry(identity).or_insert(self.constants.len());
        self.constants.extend((index == self.constants.len()).then_some(value));
        self.push(Op::Constant(index))
    }

    pub(crate) fn as_constant(&self, node: Node) -> Option<Number> {
        match self.ops[node] {
            Op::Constant(index) => Some(self.constants[index].clone()),
            _ => None,
        }
    }

    pub(super) fn is_integer(&self, node: Node, value: i64) -> bool {
        self.as_constant(node).and_then(|constant| constant.to_saturated_integer()) == Some(value)
    }

    pub(crate) fn add(&mut self, a: Node, b: Node) -> Built {
        match self.as_constant(a).zip(self.as_constant(b)) {
            Some((a, b)) => self.constant(a.plus(&b)?),
            None if self.is_integer(a, 0) => Ok(b),
            None if self.is_integer(b, 0) => Ok(a),
            None => self.push(Op::Add(a.min(b), a.max(b))),
        }
    }

    pub(crate) fn mul(&mut self, a: Node, b: Node) -> Built {
        match self.as_constant(a).zip(self.as_constant(b)) {
            Some((a, b)) => self.constant(a.times(&b)?),
            None if self.is_integer(a, 1) || (self.is_integer(b, 0) && self.is_entire[a]) => Ok(b),
            None if self.is_integer(b, 1) || (self.is_integer(a, 0) && self.is_entire[b]) => Ok(a),
            None if a == b => self.pow(a, 2),
            None => self.push(Op::Mul(a.min(b), a.max(b))),
        }
    }

    pub(crate) fn scaled(&mut self, a: Node, factor: Number) -> Built {
        let factor = self.constant(factor)?;
        self.mul(a, factor)
    }

    fn shifted(&mut self, a: Node, term: Number) -> Built {
        let term = self.constant(term)?;
        self.add(a, term)
    }

    pub(crate) fn neg(&mut self, a: Node) -> Built {
        self.scaled(a, Number::ONE.neg())
    }

    /// Exponentials and powers take the opposite exponent, so that a sum of them needs no common denominator.
    /// That keeps the domain, unless 0 to a negative power is inverted.
    pub(crate) fn recip(&mut self, a: Node) -> Built {
        let keeps_domain = |base, exponent| {
            self.as_constant(base).is_some()
                || self.as_constant(exponent).is_some_and(|exponent| exponent.is_positive())
        };
        match (self.as_constant(a), self.ops[a]) {
            (Some(a), _) => self.constant(a.recip()?),
            (_, Op::Exp(u)) => self.neg(u).and_then(|u| self.push(Op::Exp(u))),
            (_, Op::Raise { base, log, exponent }) if keeps_domain(base, exponent) => {
                self.neg(exponent).and_then(|exponent| self.push(Op::Raise { base, log, exponent }))
            }
            _ => self.push(Op::Recip(a)),
        }
    }

    fn div(&mut self, a: Node, b: Node) -> Built {
        let inverse = self.recip(b)?;
        self.mul(a, inverse)
    }

    pub(crate) fn pow(&mut self, a: Node, power: u64) -> Built {
        match (self.as_constant(a), power) {
            (Some(a), _) => self.constant(a.pow(power)?),
            (_, 0) => {
                self.scaled(a, Number::ZERO).and_then(|zero| self.call(Elementary::Exp, zero))
            }
            (_, 1) => Ok(a),
            _ => Limit::Power
                .require(power <= Limit::POWER)
                .and_then(|()| self.push(Op::Pow(a, power))),
        }
    }

    /// The sum of the `terms` c · uᵏ.
    pub(crate) fn polynomial(&mut self, terms: &[(usize, Number)], u: Node) -> Built {
        terms.iter().try_fold(self.constant(Number::ZERO)?, |sum, (power, coefficient)| {
            let power = self.pow(u, *power as u64)?;
            self.scaled(power, coefficient.clone()).and_then(|term| self.add(sum, term))
        })
    }

    /// The principal power.
    pub(crate) fn raise(&mut self, base: Node, exponent: Node) -> Built {
        match self.as_constant(exponent).and_then(|exponent| exponent.to_saturated_integer()) {
            Some(whole @ 0..) => self.pow(base, whole.unsigned_abs()),
            Some(whole) => self.recip(base).and_then(|base| self.pow(base, whole.unsigned_abs())),
            None if let Some((base, exponent)) =
                self.as_constant(base).zip(self.as_constant(exponent)) =>
            {
                self.constant(base.raised_to(&exponent)?)
            }
            None if self.as_constant(exponent).is_some_and(|x| may_be_whole_above_one(&x)) => {
                Err(Error::Ambiguous(
                    "an exponent cannot be told from a whole number, which decides the multiplicity of a zero: write that number".into(),
                ))
            }
            None => {
                let log = match self.as_constant(base) {
                    Some(base) => self.constant(base.log()?)?,
                    None => self.push(Op::Log(base))?,
                };
                self.push(Op::Raise { base, log, exponent })
            }
        }
    }

    pub(crate) fn call(&mut self, function: Elementary, u: Node) -> Built {
        use Elementary::*;
        let half = || Number::from(2).recip();
        match function {
            Sqrt | Exp | Log | Sin | Cos | Atan if let Some(x) = self.as_constant(u) => {
                self.constant(function.of_constant(&x)?)
            }
            Exp => self.push(Op::Exp(u)),
            Log => self.push(Op::Log(u)),
            Sin => self.push(Op::Sin(u)),
            Cos => self.push(Op::Cos(u)),
            Atan => self.push(Op::Atan(u)),
            Sqrt => self.constant(half()?).and_then(|half| self.raise(u, half)),
            Log10 | Log2 => {
                let (log, base) = (self.call(Log, u)?, if function == Log2 { 2 } else { 10 });
                self.scaled(log, Number::from(base).log()?.recip()?)
            }
            Sinh | Cosh => {
                let (rising, opposite) = (self.call(Exp, u)?, self.neg(u)?);
                let falling = self.call(Exp, opposite)?;
                let falling = if function == Sinh { self.neg(falling)? } else { falling };
                self.add(rising, falling).and_then(|sum| self.scaled(sum, half()?))
            }
            Tan => self.quotient([Sin, Cos], u),
            Cot => self.quotient([Cos, Sin], u),
            Tanh => self.quotient([Sinh, Cosh], u),
            Coth => self.quotient([Cosh, Sinh], u),
            Sec => self.call(Cos, u).and_then(|value| self.recip(value)),
            Csc => self.call(Sin, u).and_then(|value| self.recip(value)),
            Sech => self.call(Cosh, u).and_then(|value| self.recip(value)),
            Csch => self.call(Sinh, u).and_then(|value| self.recip(value)),
            // 2 atan(u / (1 + √(1 − u²))), whose arctangent stays in the unit disc.
            Asin => {
                let square = self.pow(u, 2).and_then(|square| self.neg(square))?;
                let root = self.shifted(square, Number::ONE).and_then(|x| self.call(Sqrt, x))?;
                let tangent = self.shifted(root, Number::ONE).and_then(|x| self.div(u, x))?;
                self.call(Atan, tangent).and_then(|half| self.scaled(half, 2.into()))
            }
            Acos => {
                let angle = self.call(Asin, u).and_then(|angle| self.neg(angle))?;
                self.shifted(angle, Number::pi().times(&half()?)?)
            }
            // log(u + √(u² + 1)) and log(u + √(u + 1)·√(u − 1)).
            Asinh | Acosh => {
                let mut root_of = |x, term| self.shifted(x, term).and_then(|x| self.call(Sqrt, x));
                let root = if function == Acosh {
                    let [above, below] = [root_of(u, Number::ONE)?, root_of(u, Number::ONE.neg())?];
                    self.mul(above, below)?
                } else {
                    let square = self.pow(u, 2)?;
                    self.shifted(square, Number::ONE).and_then(|x| self.call(Sqrt, x))?
                };
                self.add(u, root).and_then(|sum| self.call(Log, sum))
            }
            // (log(1 + u) − log(1 − u)) / 2.
            Atanh => {
                let above = self.shifted(u, Number::ONE).and_then(|x| self.call(Log, x))?;
                let below = self.neg(u).and_then(|x| self.shifted(x, Number::ONE))?;
                let below = self.call(Log, below).and_then(|log| self.neg(log))?;
                self.add(above, below).and_then(|sum| self.scaled(sum, half()?))
            }
        }
    }

    fn quotient(&mut self, [top, bottom]: [Elementary; 2], u: Node) -> Built {
        let (top, bottom) = (self.call(top, u)?, self.call(bottom, u)?);
        self.div(top, bottom)
    }

    /// The operations that `result` needs.
    pub(crate) fn program(&self, result: Node) -> Program {
        let (mut needed, mut open) = (std::collections::BTreeSet::from([result]), vec![result]);
        while let Some(node) = open.pop() {
            open.extend(self.ops[node].operands().filter(|&operand| needed.insert(operand)));
        }
        let needed: Vec<Node> = needed.into_iter().collect();
        let (mut ops, mut constants) = (Vec::new(), Vec::new());
        let mut last_use: Vec<Node> = (0..needed.len()).collect();
        for &node in &needed {
            let op = match self.ops[node] {
                Op::Constant(index) => {
                    constants.push(self.constants[index].clone());
                    Op::Constant(constants.len() - 1)
                }
                op => op.map(&mut |operand| needed.partition_point(|&other| other < operand)),
            };
            op.operands().for_each(|operand| last_use[operand] = ops.len());
            ops.push(op);
        }
        Program { ops, constants, own: None, last_use }
    }
}

/// Whether `exponent` is not exact, and may be one of 2, 3, 4, ….
fn may_be_whole_above_one(exponent: &Number) -> bool {
    const BITS: u32 = 256;
    let ball = exponent.enclose::<DyadicBall>(BITS);
    let nearest = ComplexBall::from_f64(ball.to_complex().re.round().max(2.0));
    exponent.exact().is_none() && ball.sub(&nearest, BITS).abs_lower().is_zero()
}
