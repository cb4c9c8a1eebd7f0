//! Series Σ cₖ pₖ(t) in a basis other than the powers of x.

mod basis;
mod circle;
mod costs;
mod folding;
mod growth;
mod monomials;
mod parameters;
mod rounded;
mod sums;

pub use basis::{Basis, Recurrence};
pub(super) use folding::folded;
pub(super) use rounded::RoundedSeries;
pub(super) use sums::power_sum;

use super::Terms;
use super::algebra::Algebra;
use super::forms::{Form, InBasis, nonzero_terms};
use super::scalar::{AtPoint, Effort, aligned_size};
use super::segment::MIN_DEGREE;
use crate::ball::{BallField, ComplexBall};
use crate::exact::Gaussian;
use crate::number::Number;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::reserve_list;

/// Below this degree, expanding a series takes a few milliseconds at most.
const EXPANDED_AT_ONCE: usize = 128;

/// Below this degree, a classical polynomial is solved faster from its coefficients than by the march.
const FIRST_MARCHED: usize = 17;

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(super) basis: Basis,
    /// The pairs (k, cₖ).
    terms: Terms,
    /// The highest k. Only in Bernstein's basis may the degree be lower, or that cₖ be zero.
    pub(super) order: usize,
}

impl Series {
    /// The series with these coefficients, c₀ first.
    pub(crate) fn new(basis: Basis, coefficients: &[Number]) -> Result<Self, Error> {
        let terms = nonzero_terms(coefficients);
        let highest = terms.last().ok_or(Error::ZeroPolynomial)?.0;
        let order = match &basis {
            Basis::Bernstein => coefficients.len() - 1,
            Basis::Recurrence(own) if own.steps().len() < highest => {
                return Err(Error::Malformed(format!(
                    "a series of degree {highest} needs as many steps, but the recurrence has {}",
                    own.steps().len()
                )));
            }
            _ if !basis.is_graded_to(highest) => {
                return Err(Error::Malformed(format!(
                    "with these parameters the {} polynomials are no basis up to degree {highest}",
                    basis.title()
                )));
            }
            _ => highest,
        };
        Ok(Self { basis, terms, order })
    }

    /// The one polynomial of this degree in a basis that is graded up to it.
    pub(crate) fn single(basis: Basis, degree: usize) -> Result<Self, Error> {
        Limit::Degree.require(degree <= Limit::DEGREE)?;
        Ok(Self { basis, terms: vec![(degree, Number::ONE)], order: degree })
    }

    /// Whether it is a multiple of one polynomial of its basis.
    pub(super) fn is_single(&self) -> bool {
        self.terms.len() == 1
    }

    /// The value at an exact point, if it is short enough to work out while reading.
    pub(crate) fn exact_value(&self, point: &Number) -> Option<Number> {
        let effort = Effort::bounded(1 << 12);
        let at = AtPoint { point: effort.scalar(point), effort };
        let Ok(value) = at.series(self, at.point.exact().and(Some(&at.point))?);
        Some(value.exact()?.clone().into())
    }

    pub(super) fn for_each_number(&self, mut visit: impl FnMut(&Number)) {
        self.terms.iter().for_each(|(_, c)| visit(c));
        self.basis.parameters().for_each(&mut visit);
        if let Basis::Recurrence(own) = &self.basis {
            own.steps()[..self.order].iter().flatten().for_each(visit);
        }
    }

    /// The coefficient of the highest basis polynomial, unless the basis is not graded by degree.
    pub(super) fn highest(&self) -> Option<&Number> {
        self.terms.last().map(|(_, c)| c).filter(|_| !matches!(self.basis, Basis::Bernstein))
    }

    /// The leading coefficient in t, if it follows from [`Self::highest`].
    pub(super) fn leading<B: BallField>(&self, bits: u32) -> Option<ComplexBall<B>> {
        let highest = self.highest()?.enclose(bits);
        Some(match &self.basis {
            Basis::Chebyshev => highest.mul_pow2(self.order.saturating_sub(1) as i64),
            Basis::Recurrence(own) => (own.steps()[..self.order].iter())
                .fold(highest, |product, step| product.mul(&step[0].enclose(bits), bits)),
            basis => highest.mul(&basis.leading(self.order, bits), bits),
        })
    }

    /// All cₖ, with the zeros.
    fn coefficients(&self) -> Vec<Number> {
        // The caller will make a second list from this one.
        reserve_list::<Number>(3 * self.order);
        let mut all = vec![Number::ZERO; self.order + 1];
        self.terms.iter().for_each(|(k, c)| all[*k] = c.clone());
        all
    }
}

impl InBasis {
    /// The terms of an exact series that is too short to gain from its basis.
    pub(super) fn short_expansion(&self) -> Option<Terms> {
        let Self { series, argument } = self;
        let longest = match series.suits_circle() {
            _ if self.as_classical().is_some() => FIRST_MARCHED,
            true => MIN_DEGREE,
            false => EXPANDED_AT_ONCE,
        };
        let mut is_short = series.order < longest;
        self.for_each_number(&mut |c| is_short = is_short && is_short_and_exact(c));
        if !is_short {
            return None;
        }
        let is_x = matches!(&argument[..], [(_, c)] if c.exact().is_some_and(|c| c.is_one()));
        is_x.then(|| series.monomials(&|| false)).flatten().or_else(|| {
            let terms = self.notation().expand_exactly(&|| false)?.into_iter();
            terms.map(|(power, c)| Some((power, c.exact()?.clone().into()))).collect()
        })
    }
}

/// The t = shift + scale · x that maps `domain` onto [−1, 1], or onto [0, 1] for Bernstein's basis.
pub(super) fn argument(basis: &Basis, [start, end]: &[Number; 2]) -> Result<[Number; 2], Error> {
    let per_length = Number::sum([end, &start.neg()].into_iter())?
        .recip()
        .map_err(|_| Error::Malformed("the two ends of the domain must differ".into()))?;
    let (origin, stretch) = match basis {
        Basis::Bernstein => (start.clone(), Number::ONE),
        _ => (Number::sum([start, end].into_iter())?, Number::from(2)),
    };
    let per_length = |x: &Number| Number::product([x, &per_length].into_iter());
    Ok([per_length(&origin.neg())?, per_length(&stretch)?])
}

fn is_short_and_exact(number: &Number) -> bool {
    const LONGEST_BITS: usize = 1 << 12;
    number.exact().is_some_and(|z| aligned_size([&*z, &Gaussian::ONE].into_iter()) <= LONGEST_BITS)
}
