//! Writes an expression as a product of powers, so that its poles are kept apart from its zeros.
//!
//! Sums are put over the least common denominator that shows in the way they are written, and factors
//! that all their terms share are taken out.

use std::collections::BTreeMap;

use super::{Builder, Node, Op, Program, terms};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::checkpoint;

/// A product of more factors than this is kept whole.
const MAX_FACTORS: usize = 512;

/// What a factor does to the function where it vanishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It gives a zero, with this many times its own multiplicity.
    Power(u32),
    /// It stands under a positive power that is not whole, and gives a zero that is counted once.
    Radicand,
    /// The function is not defined there.
    Divisor,
    /// It is an exponential, and does not vanish.
    Unit,
}

#[derive(Debug)]
pub(crate) struct Factor {
    pub(crate) program: Program,
    pub(crate) role: Role,
}

impl Factor {
    pub(crate) fn gives_zeros(&self) -> bool {
        matches!(self.role, Role::Power(_) | Role::Radicand)
    }
}

/// Bases with exponents that are not 0.
type Powers = BTreeMap<Node, i64>;

/// The factors of `result`, without the constants that are not zero.
pub(super) fn of(builder: &mut Builder, result: Node) -> Result<Vec<Factor>, Error> {
    let products = products(builder, result)?;
    let mut roles: BTreeMap<Node, Role> = BTreeMap::new();
    // Each entry is a base, its exponent, and whether it is taken from under a power that is not whole.
    let mut open: Vec<(Node, i64, bool)> =
        products[result].iter().map(|(&base, &power)| (base, power, false)).collect();
    let mut opened = std::collections::BTreeSet::new();
    while let Some((base, power, is_radicand)) = open.pop() {
        let base = terms::collected(builder, base).unwrap_or(base);
        let role = match builder.ops[base] {
            Op::Constant(_) => match builder.as_constant(base) {
                Some(constant) if constant.excludes_zero() => continue,
                Some(constant) if constant.is_zero() && power > 0 => {
                    return Err(Error::Malformed(
                        "this is 0 everywhere: every number is a zero".into(),
                    ));
                }
                _ if power < 0 => return Err(Error::DivisionByZero),
                _ => Role::Power(1),
            },
            Op::Raise { base: inner, exponent, .. }
                if let Some(sign) = sign(builder, exponent)
                    && let Some(inner) = products.get(inner) =>
            {
                let sign = sign * power.signum();
                let new = inner.iter().map(|(&base, power)| (base, sign * power.signum(), true));
                open.extend(new.filter(|entry| opened.insert(*entry)));
                continue;
            }
            Op::Raise { base, .. } if builder.as_constant(base).is_some() => Role::Unit,
            Op::Exp(_) => Role::Unit,
            _ if power < 0 => Role::Divisor,
            _ if is_radicand => Role::Radicand,
            _ => Role::Power(u32::try_from(power).map_err(|_| Error::Limit(Limit::Multiplicity))?),
        };
        // Two bases may be one, once their terms are collected.
        let is_new = !roles.contains_key(&base);
        let known = roles.entry(base).or_insert(role);
        *known = match (*known, role) {
            (Role::Divisor, _) | (_, Role::Divisor) => Role::Divisor,
            (Role::Radicand, _) | (_, Role::Radicand) => Role::Radicand,
            (Role::Power(a), Role::Power(b)) if !is_new => {
                Role::Power(a.checked_add(b).ok_or(Error::Limit(Limit::Multiplicity))?)
            }
            _ => role,
        };
    }
    let factors =
        roles.into_iter().map(|(base, role)| Factor { program: builder.program(base), role });
    Ok(factors.filter(|factor| factor.role != Role::Unit || !factor.program.is_entire()).collect())
}

/// The sign of `node`, if it is a real constant that is not zero.
fn sign(builder: &Builder, node: Node) -> Option<i64> {
    let constant = builder.as_constant(node).filter(|x| x.is_real() && x.excludes_zero())?;
    Some(if constant.is_positive() { 1 } else { -1 })
}

/// Each node up to `result` as a product.
fn products(builder: &mut Builder, result: Node) -> Result<Vec<Powers>, Error> {
    let mut products: Vec<Powers> = Vec::with_capacity(result + 1);
    let too_high = || Error::Limit(Limit::Power);
    for node in 0..=result {
        let whole = || Powers::from([(node, 1)]);
        let scaled = |powers: &Powers, factor: i64| {
            let power = |(&base, power): (&Node, &i64)| Some((base, power.checked_mul(factor)?));
            powers.iter().map(power).collect::<Option<Powers>>().ok_or_else(too_high)
        };
        let product = match builder.ops[node] {
            // A product with 0 keeps the poles of the other factor, but has nothing that could cancel them.
            Op::Mul(a, b)
                if let Some(zero) = [a, b].into_iter().find(|&x| builder.is_integer(x, 0)) =>
            {
                Powers::from([(zero, 1), (node, 1)])
            }
            Op::Mul(a, b) => joined(&products[a], &products[b], i64::checked_add)?,
            Op::Recip(a) => scaled(&products[a], -1)?,
            Op::Pow(a, power) => scaled(&products[a], power as i64)?,
            Op::Add(a, b) => {
                let mut common = joined(&products[a], &products[b], |a, b| Some(a.min(b)))?;
                common.retain(|&base, _| !matches!(builder.ops[base], Op::Constant(_)));
                if common.is_empty() {
                    whole()
                } else {
                    let [a, b] = [a, b].map(|term| {
                        multiplied(builder, &joined(&products[term], &common, i64::checked_sub)?)
                    });
                    joined(&common, &Powers::from([(builder.add(a?, b?)?, 1)]), i64::checked_add)?
                }
            }
            _ => whole(),
        };
        checkpoint(64 * product.len());
        products.push(if product.len() > MAX_FACTORS { whole() } else { product });
    }
    Ok(products)
}

/// `join` of the two exponents of each base.
fn joined(a: &Powers, b: &Powers, join: fn(i64, i64) -> Option<i64>) -> Result<Powers, Error> {
    let mut powers = Powers::new();
    for base in a.keys().chain(b.keys()) {
        let [a, b] = [a, b].map(|powers| powers.get(base).copied().unwrap_or(0));
        match join(a, b).ok_or(Error::Limit(Limit::Power))? {
            0 => {}
            power => _ = powers.insert(*base, power),
        }
    }
    Ok(powers)
}

/// The product of `powers`, whose exponents are positive unless the base is a constant.
fn multiplied(builder: &mut Builder, powers: &Powers) -> Result<Node, Error> {
    let one = builder.constant(1.into())?;
    powers.iter().try_fold(one, |product, (&base, &power)| {
        let base = if power < 0 { builder.recip(base)? } else { base };
        builder.pow(base, power.unsigned_abs()).and_then(|power| builder.mul(product, power))
    })
}
