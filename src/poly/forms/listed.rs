//! A polynomial that is given by its coefficients.

use super::{Form, Notation, degree_of};
use crate::number::Number;
use crate::poly::shape::common_stride;
use crate::poly::{Polynomial, Segment, Terms};
use crate::runtime::error::Error;
use crate::runtime::monitor::{checkpoint, reserve_list};

#[derive(Clone, Debug)]
pub(in crate::poly) enum Listed {
    /// All coefficients, ascending.
    Dense(Vec<Number>),
    Sparse(Terms),
}

impl Listed {
    /// The dense or the sparse list, whichever is the smaller.
    pub fn from_terms(terms: Terms) -> Self {
        let length = terms.last().map_or(0, |(power, _)| power + 1);
        if length > 2 * terms.len() {
            return Self::Sparse(terms);
        }
        reserve_list::<Number>(length);
        let mut coefficients = vec![Number::ZERO; length];
        for (power, c) in terms {
            coefficients[power] = c;
        }
        Self::Dense(coefficients)
    }

    /// The terms that are not known to be zero, ascending.
    pub fn terms(&self) -> Box<dyn DoubleEndedIterator<Item = (usize, &Number)> + '_> {
        match self {
            Self::Dense(all) => Box::new(all.iter().enumerate().filter(|(_, c)| !c.is_zero())),
            Self::Sparse(terms) => Box::new(terms.iter().map(|(power, c)| (*power, c))),
        }
    }

    pub fn highest_term(&self) -> Option<(usize, &Number)> {
        match self {
            Self::Dense(all) => all.last().map(|c| (all.len() - 1, c)),
            Self::Sparse(terms) => terms.last().map(|(power, c)| (*power, c)),
        }
    }

    pub fn coefficient(&self, power: usize) -> &Number {
        match self {
            Self::Dense(all) => &all[power],
            Self::Sparse(terms) => (terms.binary_search_by_key(&power, |term| term.0))
                .map_or(const { &Number::ZERO }, |index| &terms[index].1),
        }
    }

    /// The quotient by x^`zeros`, which divides it.
    pub fn lowered(&self, zeros: usize) -> Self {
        match self {
            Self::Dense(all) => Self::Dense(all[zeros..].to_vec()),
            Self::Sparse(terms) => {
                Self::from_terms(terms.iter().map(|(k, c)| (k - zeros, c.clone())).collect())
            }
        }
    }
}

impl Form for Listed {
    fn notation(&self) -> Notation<'_> {
        match self {
            Self::Dense(all) => Notation::Dense(all),
            Self::Sparse(terms) => Notation::Sparse(terms),
        }
    }

    fn for_each_number(&self, visit: &mut dyn FnMut(&Number)) {
        match self {
            Self::Dense(all) => all.iter().for_each(visit),
            Self::Sparse(terms) => terms.iter().for_each(|(_, c)| visit(c)),
        }
    }

    fn steps(&self, _: &Polynomial) -> usize {
        steps_between(self.terms().map(|term| term.0))
    }

    fn degree(&self, _: bool) -> Result<usize, Error> {
        degree_of(self.highest_term().map(|(power, c)| (power, c.excludes_zero())))
    }

    fn zero_roots(&self, _: bool) -> usize {
        self.terms().next().map_or(0, |term| term.0)
    }

    fn expansion_bytes(&self) -> f64 {
        0.0
    }

    fn beats_coefficients(&self, f: &Polynomial) -> bool {
        let has_few_terms = match self {
            Self::Dense(all) => all.iter().filter(|c| !c.is_zero()).nth(f.degree() / 16).is_none(),
            Self::Sparse(_) => true,
        };
        has_few_terms && 8 * self.steps(f) < f.degree()
    }

    fn stride(&self) -> usize {
        let strides = self.terms().scan(0, |stride, (power, _)| {
            (*stride != 1).then(|| {
                *stride = common_stride(*stride, power);
                *stride
            })
        });
        strides.last().unwrap_or(1).max(1)
    }

    fn in_power(&self, stride: usize) -> Option<Polynomial> {
        let thinned = match self {
            Self::Dense(all) => Self::Dense(all.iter().step_by(stride).cloned().collect()),
            Self::Sparse(terms) => {
                Self::from_terms(terms.iter().map(|(k, c)| (k / stride, c.clone())).collect())
            }
        };
        Polynomial::new(thinned).ok()
    }

    fn fills_segment(&self, f: &Polynomial) -> bool {
        f.likely_segment().is_some()
    }

    fn on_circle(&self, f: &Polynomial) -> Option<(Segment, Vec<Number>)> {
        f.on_likely_segment()
    }
}

pub(in crate::poly) fn nonzero_terms(coefficients: &[Number]) -> Terms {
    checkpoint(8 * coefficients.len());
    if coefficients.len() > 1 << 16 {
        let terms = coefficients.iter().filter(|c| !c.is_zero()).count();
        reserve_list::<(usize, Number)>(2 * terms);
    }
    coefficients.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero()).collect()
}

/// The products that evaluating `terms` takes, with a power for each gap between them.
pub(in crate::poly) fn sparse_steps(terms: &Terms) -> usize {
    steps_between(terms.iter().map(|term| term.0))
}

fn steps_between(powers: impl Iterator<Item = usize>) -> usize {
    let gaps = powers.scan(0, |below, power| Some(power - std::mem::replace(below, power)));
    gaps.map(|gap| 1 + gap.max(1).ilog2() as usize).sum()
}
