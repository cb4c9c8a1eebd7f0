//! Expanding a form into its terms: all of them, or only those at one end.

use std::collections::BTreeMap;
use std::convert::Infallible;

use super::algebra::Algebra;
use super::forms::Notation;
use super::scalar::{Effort, Scalar, aligned_size};
use super::shape::{Shapes, common_stride};
use super::{Terms, series};
use crate::exact::{ExactPolynomial, Gaussian, Stop};
use crate::number::CANCELLED_BITS;
use crate::runtime::error::{Error, Limit};
use crate::runtime::sorting::Sorting;

/// Covers the rounding in the sums and products of an expansion in balls.
const GUARD_BITS: u32 = 64;

/// Larger than the difference of any two powers.
const ALL: i64 = 1 << 40;

/// The terms of a polynomial by ascending power, none of them known to be zero.
pub(super) type Expanded = Vec<(usize, Scalar)>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Lowest,
    Highest,
}

impl Notation<'_> {
    /// All terms: exact if possible, and otherwise balls computed to `bits` bits.
    pub(super) fn expand(&self, is_exact: bool, bits: u32) -> Result<Expanded, Error> {
        let effort = self.effort(is_exact, bits)?;
        Ok(Expansion { end: End::Lowest, depth: ALL, effort, stop: &|| false }.run(self))
    }

    /// All terms of an exact form, unless they are too large to be exact or `stop` said so.
    pub(super) fn expand_exactly(&self, stop: Stop) -> Option<Expanded> {
        let effort = self.effort(true, 64).ok()?;
        let terms = Expansion { end: End::Lowest, depth: ALL, effort, stop }.run(self);
        (!stop() && terms.iter().all(|(_, c)| c.exact().is_some())).then_some(terms)
    }

    fn effort(&self, is_exact: bool, bits: u32) -> Result<Effort, Error> {
        let shape = self.evaluate(&Shapes)?;
        Ok(if is_exact && shape.bytes() <= Limit::EXPANSION_BYTES as f64 {
            Effort::exact(bits + GUARD_BITS)
        } else {
            let limit = if is_exact { Limit::Expansion } else { Limit::InexactTerms };
            limit.require(shape.terms <= Limit::INEXACT_TERMS)?;
            Effort::bounded(bits + GUARD_BITS)
        })
    }

    /// The first term from `end` that is not known to be zero, expanding as little of the rest as
    /// possible. `None` for the zero polynomial.
    pub(super) fn end_term(
        &self,
        end: End,
        is_exact: bool,
        bits: u32,
    ) -> Result<Option<(usize, Scalar)>, Error> {
        for depth in [1, 4, 16, 64] {
            let first = |effort| {
                Expansion { end, depth, effort, stop: &|| false }.run(self).into_iter().next()
            };
            let mut term = first(Effort::bounded(bits + GUARD_BITS));
            for effort in
                [Effort::bounded(bits + CANCELLED_BITS), Effort::exact(bits + CANCELLED_BITS)]
            {
                if term.as_ref().is_some_and(|(_, c)| !c.excludes_zero()) {
                    term = first(effort);
                }
            }
            if term.is_some() {
                return Ok(term);
            }
        }
        let mut terms = self.expand(is_exact, bits)?.into_iter();
        Ok(if end == End::Lowest { terms.next() } else { terms.next_back() })
    }
}

/// A polynomial's terms up to some depth from one end.
///
/// A term's place is its power, negated when the end is the highest. No term has a place below
/// `start`, and those from `start + depth` on are left out.
#[derive(Clone)]
struct Series {
    start: i64,
    terms: Vec<(i64, Scalar)>,
}

struct Expansion<'a> {
    end: End,
    depth: i64,
    effort: Effort,
    /// Once this is true, products are left out, and the result is of no use.
    stop: Stop<'a>,
}

impl Expansion<'_> {
    fn run(&self, form: &Notation) -> Expanded {
        let Ok(series) = form.evaluate(self);
        series.terms.into_iter().map(|(place, c)| (place.unsigned_abs() as usize, c)).collect()
    }

    /// Sums terms, which come in any order.
    fn gather(&self, start: i64, terms: impl Iterator<Item = (i64, Scalar)>) -> Series {
        let mut sums = BTreeMap::new();
        for (place, c) in terms.filter(|(place, _)| place - start < self.depth) {
            sums.entry(place).and_modify(|sum| *sum = self.effort.add(sum, &c)).or_insert(c);
        }
        Series { start, terms: sums.into_iter().filter(|(_, c)| !c.is_zero()).collect() }
    }

    /// The product as one of dense polynomials, if the factors are exact and that is the faster way.
    fn long_product(&self, a: &Series, b: &Series) -> Option<Vec<(i64, Scalar)>> {
        let (a_first, b_first) = (a.terms.first()?.0, b.terms.first()?.0);
        let gaps = [a, b]
            .into_iter()
            .flat_map(|factor| factor.terms.windows(2))
            .map(|pair| (pair[1].0 - pair[0].0) as usize);
        let stride = gaps.fold(0, common_stride).max(1) as i64;
        let (x, y) = (a.exact_terms(stride)?, b.exact_terms(stride)?);

        let size = |terms: &[(usize, &Gaussian)]| aligned_size(terms.iter().map(|term| term.1));
        let own_size = |terms: &[(usize, &Gaussian)]| terms.iter().map(|term| size(&[*term])).max();
        let cost = |count: usize, bits: usize| count as f64 * (bits as f64 + 256.0);
        let (slots, slot_bits) = (x.last()?.0 + y.last()?.0 + 1, size(&x) + size(&y));
        if slot_bits > self.effort.exact_bits
            || cost(x.len() * y.len(), own_size(&x)? + own_size(&y)?) < 4.0 * cost(slots, slot_bits)
        {
            return None;
        }
        let (x, x_tens) = ExactPolynomial::from_terms(x.into_iter()).ok()?;
        let (product, tens) = if std::ptr::eq(a, b) {
            (x.mul(&x), 2 * x_tens)
        } else {
            let (y, y_tens) = ExactPolynomial::from_terms(y.into_iter()).ok()?;
            (x.mul(&y), x_tens + y_tens)
        };
        let place = |slot: usize| a_first + b_first + slot as i64 * stride;
        Some(
            product
                .terms()
                .map(|(slot, c)| (place(slot), Scalar::Exact(c.times_power_of_ten(tens))))
                .collect(),
        )
    }
}

impl Series {
    /// The terms by their number of strides from the first, if all are exact.
    fn exact_terms(&self, stride: i64) -> Option<Vec<(usize, &Gaussian)>> {
        self.terms
            .iter()
            .map(|(place, c)| Some((((place - self.terms[0].0) / stride) as usize, c.exact()?)))
            .collect()
    }
}

impl Algebra<Terms> for Expansion<'_> {
    type Value = Series;
    type Error = Infallible;

    fn leaf(&self, terms: &Terms) -> Result<Series, Infallible> {
        let place =
            |power: usize| if self.end == End::Lowest { power as i64 } else { -(power as i64) };
        let start = terms.iter().map(|term| place(term.0)).min().unwrap_or(ALL);
        let kept = terms.iter().filter(|term| place(term.0) - start < self.depth);
        Ok(self.gather(start, kept.map(|(power, c)| (place(*power), self.effort.scalar(c)))))
    }

    fn series(&self, sum: &series::Series, t: &Series) -> Result<Series, Infallible> {
        let is_whole = self.depth == ALL && self.effort.exact_bits == usize::MAX;
        let is_x = matches!(&t.terms[..], [(1, Scalar::Exact(c))] if c.is_one());
        match is_whole.then(|| sum.monomials(self.stop)).flatten() {
            Some(terms) if is_x => self.leaf(&terms),
            Some(terms) => series::power_sum(self, &terms, t),
            None => sum.sum(self, t),
        }
    }

    fn neg(&self, a: Series) -> Series {
        Series {
            start: a.start,
            terms: a.terms.into_iter().map(|(place, c)| (place, c.neg())).collect(),
        }
    }

    fn add(&self, a: Series, b: Series) -> Result<Series, Infallible> {
        let (start, mut terms) = (a.start.min(b.start), a.terms);
        terms.extend(b.terms);
        // A stable sort merges the two runs in one pass.
        terms.order_by_key(|term| term.0);
        terms.dedup_by(|next, sum| {
            (next.0 == sum.0).then(|| sum.1 = self.effort.add(&sum.1, &next.1)).is_some()
        });
        terms.retain(|(place, c)| place - start < self.depth && !c.is_zero());
        Ok(Series { start, terms })
    }

    fn mul(&self, a: &Series, b: &Series) -> Result<Series, Infallible> {
        let start = (a.start + b.start).min(ALL);
        if (self.stop)() {
            return Ok(Series { start, terms: Vec::new() });
        }
        let products = a.terms.iter().flat_map(|(i, x)| {
            let kept = b.terms.iter().take_while(move |(j, _)| i + j - start < self.depth);
            kept.map(move |(j, y)| (i + j, self.effort.mul(x, y)))
        });
        // Multiplying by a single term keeps the powers distinct and in order.
        if a.terms.len().min(b.terms.len()) == 1 {
            return Ok(Series { start, terms: products.filter(|(_, c)| !c.is_zero()).collect() });
        }
        Ok(match self.long_product(a, b) {
            Some(terms) => self.gather(start, terms.into_iter()),
            None => self.gather(start, products),
        })
    }
}
