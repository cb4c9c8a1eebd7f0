//! Polynomials in the form that the user gives them.

pub(crate) mod algebra;
mod classical;
mod construct;
mod display;
pub(crate) mod evaluator;
mod expansion;
mod family;
pub(crate) mod forms;
mod order;
mod own_form;
pub(crate) mod packed;
mod rational;
mod reflection;
mod scalar;
mod segment;
mod series;
mod shape;
mod slope;
mod spline;
mod square_free;
mod substitution;
#[cfg(test)]
mod tests;
mod tree;
mod value;

use std::any::Any;
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub(crate) use classical::{Classical, Equation, NamedPolynomial};
pub(crate) use family::{BallTerms, Family};
pub use forms::{BlackBox, DynBlackBox};
pub use order::Order;
pub(crate) use own_form::OwnForm;
pub(crate) use rational::{cleared, real_parts};
pub(crate) use segment::Segment;
pub(crate) use series::Series;
pub use series::{Basis, Recurrence};
pub(crate) use spline::Field;
pub use spline::Spline;
pub(crate) use substitution::Centre;
pub(crate) use tree::Tree;
pub(crate) use value::Value;

use crate::ball::{BallField, ComplexBall, F64Ball};
use crate::exact::Gaussian;
use crate::number::{Exactness, Number};
use crate::runtime::error::Error;
use crate::runtime::monitor::{attempt, checkpoint, reserve_list};
use crate::runtime::parallel;
use expansion::{End, Expanded};
use forms::{Form, Listed, Notation};
use scalar::{AtPoint, Effort, Scalar};

/// Terms c · xᵏ as (k, c), by ascending power, none of them known to be zero.
pub(crate) type Terms = Vec<(usize, Number)>;

/// Coefficients that are worth a task of their own: short ones in floats, and any other.
const TASK_FLOATS: usize = 1 << 12;
const TASK_LONG_NUMBERS: usize = 1 << 7;

/// A polynomial in one variable. Only [arithmetic](Polynomial::checked_add) gives the zero polynomial.
///
/// It keeps the form it was given in (dense, sparse, a series, secular or an expression), and is
/// expanded only when that is needed. Cloning is cheap.
///
/// ```
/// use ballroots::Polynomial;
///
/// let f: Polynomial = "(x + 1)^3 - x^3".parse()?;
/// assert_eq!(f.degree(), 2);
/// assert_eq!(Polynomial::from_descending([3.0, 3.0, 1.0])?.degree(), 2);
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polynomial {
    given: Arc<Given<dyn Form>>,
    /// The polynomial is the given form divided by this power of x. The power is 0 for dense and
    /// sparse forms.
    removed_zeros: usize,
}

#[derive(Debug)]
struct Given<F: ?Sized> {
    degree: usize,
    is_real: bool,
    exactness: Exactness,
    /// The expansion, once it has been made and has come out exact.
    expansion: OnceLock<Expanded>,
    form: F,
}

impl Polynomial {
    /// The true degree, also where leading terms cancel.
    pub fn degree(&self) -> usize {
        self.given.degree - self.removed_zeros
    }

    /// Whether all coefficients are known to be real. A ball around a real number counts as real.
    pub fn is_real(&self) -> bool {
        self.given.is_real
    }

    pub(crate) fn exactness(&self) -> Exactness {
        self.given.exactness
    }

    /// Whether some coefficient is a ball, so that this represents a set of polynomials.
    pub fn has_tolerances(&self) -> bool {
        self.exactness() == Exactness::Uncertain
    }

    fn is_exact(&self) -> bool {
        self.exactness() == Exactness::Exact
    }

    /// What the form that it was given in can do.
    pub(crate) fn form(&self) -> &dyn Form {
        &self.given.form
    }

    /// The form, if it is an `F`. That is for a strategy that serves one form alone.
    pub(crate) fn form_as<F: Form>(&self) -> Option<&F> {
        (self.form() as &dyn Any).downcast_ref()
    }

    fn notation(&self) -> Notation<'_> {
        self.form().notation()
    }

    /// The coefficients, if it was given by them.
    fn listed(&self) -> Option<&Listed> {
        self.form_as()
    }

    /// The highest power of x that is known to divide the polynomial, and the quotient.
    pub(crate) fn without_zero_roots(&self) -> (usize, Self) {
        let known = || self.as_classical().and_then(|named| named.zero_roots());
        self.lowered(attempt(|| known().unwrap_or_else(|| self.zero_roots())).unwrap_or(0))
    }

    /// The same, and a classical polynomial of high degree is probed too, however long that takes.
    fn without_any_zero_root(&self) -> (usize, Self) {
        self.lowered(attempt(|| self.zero_roots()).unwrap_or(0))
    }

    fn lowered(&self, zeros: usize) -> (usize, Self) {
        let Some(listed) = self.listed().filter(|_| zeros > 0) else {
            return (zeros, Self { removed_zeros: self.removed_zeros + zeros, ..self.clone() });
        };
        let given = Given {
            form: listed.lowered(zeros),
            degree: self.degree() - zeros,
            is_real: self.is_real(),
            exactness: self.exactness(),
            expansion: OnceLock::new(),
        };
        (zeros, Self { given: Arc::new(given), removed_zeros: 0 })
    }

    /// Whether it is a series or holds one, whose expansion would overestimate its range on a ball.
    pub(crate) fn has_series(&self) -> bool {
        let mut has_series = matches!(self.notation(), Notation::Series(..));
        if let Notation::Tree(tree) = self.notation() {
            tree.for_each_series(&mut |_| has_series = true);
        }
        has_series
    }

    fn zero_roots(&self) -> usize {
        let at_zero = || self.own_form::<F64Ball>(53).value_and_slope(&ComplexBall::zero()).0;
        let may_vanish = self.removed_zeros == 0
            && self.form().has_cheap_values()
            && (self.listed().is_some() || at_zero().abs_lower().is_zero());
        if may_vanish { self.form().zero_roots(self.is_exact()) } else { 0 }
    }

    /// Balls that hold the coefficients, constant term first. Exact zeros stay exact.
    ///
    /// Fails if the form has to be expanded and is too large for that.
    pub(crate) fn coefficients<B: BallField>(
        &self,
        bits: u32,
    ) -> Result<Vec<ComplexBall<B>>, Error> {
        // The caller will make a few more lists of this length. The memory for digits is measured
        // as it is allocated.
        reserve_list::<ComplexBall<B>>(4 * self.degree());
        let scatter = |terms: Vec<(usize, ComplexBall<B>)>| {
            let zeros = (0..=self.degree()).map(|_| ComplexBall::zero());
            let mut all: Vec<_> = zeros.inspect(|_| checkpoint(32)).collect();
            for (power, c) in terms {
                // Outside these powers, a ball can only stand for a term that is proven to be zero.
                if let Some(place) =
                    power.checked_sub(self.removed_zeros).and_then(|power| all.get_mut(power))
                {
                    *place = if self.is_real() { c.real_part() } else { c };
                }
            }
            all
        };
        let is_short = B::FIXED_BITS.is_some() && self.has_short_terms();
        let task = if is_short { TASK_FLOATS } else { TASK_LONG_NUMBERS };
        Ok(match self.listed() {
            Some(Listed::Dense(all)) => map_in_tasks(all, task, |c| c.enclose(bits)),
            Some(Listed::Sparse(terms)) => {
                scatter(map_in_tasks(terms, task, |(k, c)| (*k, c.enclose(bits))))
            }
            _ => {
                let terms = self.expanded(B::FIXED_BITS.unwrap_or(bits))?;
                scatter(map_in_tasks(&terms, task, |(k, c)| (*k, c.enclose(bits))))
            }
        })
    }

    /// The terms, if few of the coefficients are not 0 and those are listed.
    pub(crate) fn sparse_terms(&self) -> Option<&[(usize, Number)]> {
        match self.listed() {
            Some(Listed::Sparse(terms)) => Some(terms),
            _ => None,
        }
    }

    /// The expression for xᵏ·f and that k, if f was given as one.
    pub(crate) fn expression(&self) -> Option<(&Tree<Terms>, usize)> {
        match self.notation() {
            Notation::Tree(tree) => Some((tree, self.removed_zeros)),
            _ => None,
        }
    }

    /// Whether the coefficients seem to fit in a word each.
    fn has_short_terms(&self) -> bool {
        matches!(self.listed(), Some(Listed::Dense(all)) if all[all.len() / 2].is_short())
    }

    /// About the memory in bytes that [`Self::coefficients`] needs for expanding; 0 if it need not.
    pub(crate) fn expansion_bytes(&self) -> f64 {
        self.form().expansion_bytes()
    }

    fn expanded(&self, bits: u32) -> Result<Cow<'_, [(usize, Scalar)]>, Error> {
        if let Some(terms) = self.given.expansion.get() {
            return Ok(terms.into());
        }
        let terms = self.notation().expand(self.is_exact(), bits)?;
        let all_exact = terms.iter().all(|(_, c)| c.exact().is_some());
        Ok(if all_exact { self.given.expansion.get_or_init(|| terms).into() } else { terms.into() })
    }

    /// Works out the exact terms for later calls. Returns whether it has them.
    pub(crate) fn prepare_exact_terms(&self, stop: &dyn Fn() -> bool) -> bool {
        let is_listed = self.listed().is_some();
        let expand = || {
            attempt(|| self.notation().expand_exactly(stop))?
                .map(|terms| self.given.expansion.set(terms))
        };
        self.is_exact() && (is_listed || self.given.expansion.get().is_some() || expand().is_some())
    }

    /// The terms that are not zero, ascending; `None` if they are not exact or are too large.
    pub(crate) fn exact_terms(&self) -> Option<Vec<(usize, Gaussian)>> {
        match self.listed() {
            _ if !self.is_exact() => None,
            Some(listed) => {
                let exact = |(power, c): (usize, &Number)| {
                    checkpoint(8);
                    Some((power, c.exact()?.into_owned()))
                };
                reserve_list::<(usize, Gaussian)>(listed.terms().count());
                listed.terms().map(exact).collect()
            }
            None => attempt(|| self.expanded(64))?
                .ok()?
                .iter()
                .map(|(power, c)| {
                    Some((power.checked_sub(self.removed_zeros)?, c.exact()?.clone()))
                })
                .collect(),
        }
    }

    /// The exact value at `z`; `None` if the polynomial is not exact or the value is too long.
    pub(crate) fn exact_value(&self, z: &Gaussian) -> Option<Gaussian> {
        attempt(|| self.value_at(z))?
    }

    fn value_at(&self, z: &Gaussian) -> Option<Gaussian> {
        if !self.has_coefficients() {
            return None;
        } else if z.is_zero() && self.removed_zeros > 0 {
            return self
                .notation()
                .end_term(End::Lowest, self.is_exact(), 64)
                .ok()??
                .1
                .exact()
                .cloned();
        }
        let Ok(value) = self
            .notation()
            .evaluate(&AtPoint { point: Scalar::Exact(z.clone()), effort: Effort::exact(64) });
        value.exact()?.mul(&z.pow(self.removed_zeros as u64).ok()?.recip().ok()?).ok()
    }

    /// A ball that holds the leading coefficient, found without expanding.
    pub(crate) fn leading<B: BallField>(&self, bits: u32) -> ComplexBall<B> {
        let bits = B::FIXED_BITS.unwrap_or(bits);
        match self.listed().and_then(Listed::highest_term) {
            Some((_, c)) => c.enclose(bits),
            None => (self.form().leading(self, bits))
                .map_or_else(ComplexBall::unbounded, |disc| ComplexBall::from_disc(&disc, bits)),
        }
    }

    /// See [`Form::has_coefficients`].
    pub(crate) fn has_coefficients(&self) -> bool {
        self.form().has_coefficients()
    }

    /// Whether evaluating the form as given is much cheaper or better conditioned than evaluating
    /// its coefficients.
    pub(crate) fn prefers_own_form(&self) -> bool {
        self.form().beats_coefficients(self)
    }

    /// [`Self::prefers_own_form`], for one batch of so many points.
    pub(crate) fn prefers_own_form_for(&self, points: usize, bits: u32) -> bool {
        self.form().beats_coefficients_at(self, points, bits)
    }

    /// About how many products one value takes, in the form that it prefers.
    pub(crate) fn evaluation_steps(&self) -> usize {
        if self.prefers_own_form() { self.form().steps(self) } else { self.degree() }
    }

    /// The same recurrence stopped earlier, at a degree from 1 to two thirds of this one's.
    pub(crate) fn coarser(&self) -> Option<Self> {
        self.form().earlier_term(&|f| (1..=2 * self.degree() / 3).contains(&f.degree()))
    }

    /// Whether it is a recurrence whose few steps each multiply the degree, and so is never expanded.
    pub(crate) fn is_short_recurrence(&self) -> bool {
        self.form().multiplies_degree(self) && self.coarser().is_some()
    }

    /// Whether one is a clone of the other.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.given, &other.given) && self.removed_zeros == other.removed_zeros
    }

    /// The form as given, with its constants rounded to `bits` bits.
    pub(crate) fn own_form<B: BallField>(&self, bits: u32) -> OwnForm<B> {
        OwnForm::new(self, bits)
    }
}

fn map_in_tasks<T: Sync, U: Send>(
    items: &[T],
    task: usize,
    convert: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    parallel::tabulate(items.len(), task, |index| {
        checkpoint(64);
        convert(&items[index])
    })
}
