//! What the parser has read so far, if it may divide by the variable: a polynomial over a product of
//! powers. Sums are put over the least common denominator that shows in the way they are written.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::formula::Formula;
use crate::function::Builder;
use crate::number::Number;
use crate::poly::{Polynomial, Tree, Value};
use crate::runtime::error::{Error, Limit};

/// A nested divisor up to this size is expanded: a continued fraction would else double with each level.
const EXPANDED_BYTES: f64 = 1e6;

/// The key of the variable among the bases.
const VARIABLE: &str = "x";

/// Bases with their exponents. Bases of one key are equal.
#[derive(Clone, Default)]
struct Powers(BTreeMap<String, (Rc<Value>, u64)>);

pub(super) struct Quotient {
    pub top: Value,
    bottom: Powers,
    /// If there is one, it stands in for the quotient.
    formula: Option<Formula>,
}

impl From<Formula> for Quotient {
    fn from(formula: Formula) -> Self {
        Self { formula: Some(formula), ..Self::constant(Number::ZERO) }
    }
}

impl From<Value> for Quotient {
    fn from(top: Value) -> Self {
        Self { top, bottom: Powers::default(), formula: None }
    }
}

impl Quotient {
    pub fn constant(value: Number) -> Self {
        Value::monomial(0, value).into()
    }

    fn is_polynomial(&self) -> bool {
        self.bottom.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<Number> {
        match &self.formula {
            Some(formula) => formula.as_constant(),
            None => self.top.as_constant().filter(|_| self.is_polynomial()),
        }
    }

    pub fn formula(&self) -> Option<&Formula> {
        self.formula.as_ref()
    }

    pub fn neg(self) -> Self {
        Self { top: self.top.neg(), formula: self.formula.map(|x| x.map(Builder::neg)), ..self }
    }

    pub fn sum(mut terms: Vec<Self>) -> Result<Self, Error> {
        if let Some(sum) = Formula::join(&terms, Builder::add) {
            return sum;
        }
        if terms.iter().all(Self::is_polynomial) {
            return Value::sum(terms.into_iter().map(|term| term.top).collect()).map(Self::from);
        }
        // Adding by halves keeps each base from being copied into every term.
        let is_laurent =
            terms.iter().flat_map(|term| term.bottom.0.keys()).all(|key| key == VARIABLE);
        if terms.len() > 2 && !is_laurent {
            let later = terms.split_off(terms.len() / 2);
            terms = vec![Self::sum(terms)?, Self::sum(later)?];
        }
        let mut bottom = Powers::default();
        terms.iter().for_each(|term| bottom.merge(term.bottom.clone(), u64::max));
        let widened = |term: Self| bottom.without(&term.bottom).times(term.top);
        let top = Value::sum(terms.into_iter().map(widened).collect::<Result<_, _>>()?)?;
        if let Value::Tree(tree) = &top {
            Limit::Steps.require(tree.steps(&|_| 1) <= Limit::STEPS)?;
        }
        Ok(Self { top, bottom, formula: None })
    }

    pub fn product(factors: Vec<Self>) -> Result<Self, Error> {
        if let Some(product) = Formula::join(&factors, Builder::mul) {
            return product;
        }
        let mut bottom = Powers::default();
        let tops = factors.into_iter().map(|factor| {
            bottom.merge(factor.bottom, u64::saturating_add);
            factor.top
        });
        Ok(Self { top: Value::product(tops.collect())?, bottom, formula: None })
    }

    pub fn pow(mut self, exponent: u64) -> Result<Self, Error> {
        if let Some(formula) = &self.formula {
            return formula.apply(|builder, base| builder.pow(base, exponent));
        }
        self.bottom.0.retain(|_, (_, power)| {
            *power = power.saturating_mul(exponent);
            exponent > 0
        });
        Ok(Self { top: self.top.pow(exponent)?, ..self })
    }

    pub fn recip(self) -> Result<Self, Error> {
        if let Some(formula) = &self.formula {
            return formula.apply(Builder::recip);
        }
        if let Some(divisor) = self.as_constant() {
            return divisor.recip().map(Self::constant);
        }
        let (mut scale, mut bottom) = (Number::ONE, Powers::default());
        bottom.collect(self.top.into_tree(), 1, &mut scale, expanded_if_short)?;
        Ok(Self {
            top: self.bottom.times(Value::monomial(0, scale.recip()?))?,
            bottom,
            formula: None,
        })
    }

    /// The numerator and the denominator, without the factors that are written in both.
    pub fn into_parts(self) -> Result<(Value, Value), Error> {
        let (mut scale, mut above) = (Number::ONE, Powers::default());
        if !self.is_polynomial() {
            above.collect(self.top.clone().into_tree(), 1, &mut scale, Ok)?;
        }
        let one = Value::monomial(0, Number::ONE);
        if !above.0.keys().any(|key| self.bottom.0.contains_key(key)) {
            return Ok((self.top, self.bottom.times(one)?));
        }
        let top = above.without(&self.bottom).times(Value::monomial(0, scale))?;
        Ok((top, self.bottom.without(&above).times(one)?))
    }
}

impl Powers {
    fn merge(&mut self, other: Self, join: fn(u64, u64) -> u64) {
        for (key, (base, power)) in other.0 {
            let known = &mut self.0.entry(key).or_insert((base, 0)).1;
            *known = join(*known, power);
        }
    }

    /// What is left when as much of `other` as there is has been divided out.
    fn without(&self, other: &Self) -> Self {
        let left = self.0.iter().filter_map(|(key, (base, power))| {
            let power = power.saturating_sub(other.0.get(key).map_or(0, |found| found.1));
            (power > 0).then(|| (key.clone(), (base.clone(), power)))
        });
        Self(left.collect())
    }

    fn times(self, factor: Value) -> Result<Value, Error> {
        if self.0.is_empty() {
            return Ok(factor);
        }
        let powers = self.0.into_values().map(|(base, power)| Rc::unwrap_or_clone(base).pow(power));
        Value::product(powers.chain([Ok(factor)]).collect::<Result<_, _>>()?)
    }

    /// Multiplies by tree^power: constants go into `scale`, and sums of products through `simplify`.
    fn collect(
        &mut self,
        mut tree: Tree<crate::poly::Terms>,
        power: u64,
        scale: &mut Number,
        simplify: fn(Value) -> Result<Value, Error>,
    ) -> Result<(), Error> {
        match &mut tree {
            Tree::Negation(inner) => {
                *scale = if power % 2 == 1 { scale.neg() } else { scale.clone() };
                self.collect(inner.take(), power, scale, simplify)
            }
            Tree::Product(first, rest) => (rest.drain(..).chain([first.take()]))
                .try_for_each(|factor| self.collect(factor, power, scale, simplify)),
            Tree::Power(base, inner) => {
                Limit::Degree.require(power.saturating_mul(*inner) <= Limit::DEGREE as u64)?;
                self.collect(base.take(), power * *inner, scale, simplify)
            }
            Tree::Leaf(terms) => {
                let mut terms = std::mem::take(terms);
                let lowest = terms.first().map_or(0, |term| term.0);
                terms.iter_mut().for_each(|term| term.0 -= lowest);
                let variable = Rc::new(Value::monomial(1, Number::ONE));
                self.insert(VARIABLE.into(), variable, power * lowest as u64);
                let mut key = String::new();
                for (power, c) in &terms {
                    key.push_str(&format!(" {power}:"));
                    c.push_identity(&mut key);
                }
                let base = Value::Terms(terms);
                match base.as_constant() {
                    Some(constant) => *scale = scale.times(&constant.pow(power)?)?,
                    None => self.insert(key, base.into(), power),
                }
                Ok(())
            }
            other => match simplify(Value::Tree(other.take()))? {
                Value::Terms(terms) => self.collect(Tree::Leaf(terms), power, scale, simplify),
                base => {
                    let base = Rc::new(base);
                    self.insert(format!("{base:p}"), base, power);
                    Ok(())
                }
            },
        }
    }

    fn insert(&mut self, key: String, base: Rc<Value>, power: u64) {
        if power > 0 {
            self.merge(Self([(key, (base, power))].into()), u64::saturating_add);
        }
    }
}

fn expanded_if_short(divisor: Value) -> Result<Value, Error> {
    let f = Polynomial::from_value(divisor.clone()).map_err(as_divisor)?;
    let terms = (f.expansion_bytes() <= EXPANDED_BYTES).then(|| f.exact_terms()).flatten();
    Ok(terms.map_or(divisor, |terms| {
        Value::Terms(terms.into_iter().map(|(power, c)| (power, c.into())).collect())
    }))
}

/// The error of a polynomial, if that is a divisor.
pub(super) fn as_divisor(error: Error) -> Error {
    if error == Error::ZeroPolynomial { Error::DivisionByZero } else { error }
}
