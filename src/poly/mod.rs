//! Polynomials in the form that the user gives them.

pub(crate) mod algebra;
mod black_box;
mod construct;
mod display;
pub(crate) mod evaluator;
mod expansion;
mod family;
mod form;
mod order;
mod own_form;
pub(crate) mod packed;
mod rational;
mod recurrence;
mod reflection;
mod scalar;
mod segment;
mod series;
mod shape;
mod slope;
mod square_free;
mod substitution;
#[cfg(test)]
mod tests;
mod tree;
mod value;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub use black_box::{BlackBox, DynBlackBox};
pub(crate) use family::{BallTerms, Family};
pub use order::Order;
pub(crate) use own_form::OwnForm;
pub(crate) use segment::Segment;
pub(crate) use series::Series;
pub use series::{Basis, Recurrence};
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
use form::{Form, nonzero_terms};
use scalar::{AtPoint, Effort, Scalar};
use shape::Shapes;

/// Terms c · xᵏ as (k, c), by ascending power, none of them known to be zero.
pub(crate) type Terms = Vec<(usize, Number)>;

/// Coefficients that are worth a task of their own: short ones in floats, and any other.
const TASK_FLOATS: usize = 1 << 12;
const TASK_LONG_NUMBERS: usize = 1 << 7;

/// A polynomial in one variable that is not zero.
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
    given: Arc<Given>,
    /// The polynomial is the given one over this power of x. It is 0 for dense and sparse forms.
    removed_zeros: usize,
}

#[derive(Debug)]
struct Given {
    form: Form,
    degree: usize,
    is_real: bool,
    exactness: Exactness,
    /// The expansion, once it has been made and has come out exact.
    expansion: OnceLock<Expanded>,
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

    /// Whether some coefficient is a ball, so that this stands for many polynomials.
    pub fn has_tolerances(&self) -> bool {
        self.exactness() == Exactness::Uncertain
    }

    fn is_exact(&self) -> bool {
        self.exactness() == Exactness::Exact
    }

    fn form(&self) -> &Form {
        &self.given.form
    }

    /// The highest power of x that is known to divide the polynomial, and the quotient.
    pub(crate) fn without_zero_roots(&self) -> (usize, Self) {
        let zeros = attempt(|| self.lowest_power() - self.removed_zeros).unwrap_or(0);
        let form = match self.form() {
            _ if zeros == 0 => return (0, self.clone()),
            Form::Dense(coefficients) => Form::Dense(coefficients[zeros..].to_vec()),
            Form::Sparse(terms) => Form::from_terms(
                terms.iter().map(|(power, c)| (power - zeros, c.clone())).collect(),
            ),
            _ => {
                return (
                    zeros,
                    Self { given: self.given.clone(), removed_zeros: self.removed_zeros + zeros },
                );
            }
        };
        let given = Given {
            form,
            degree: self.degree() - zeros,
            expansion: OnceLock::new(),
            ..*self.given
        };
        (zeros, Self { given: Arc::new(given), removed_zeros: 0 })
    }

    fn lowest_power(&self) -> usize {
        let constant_term =
            |form| OwnForm::<F64Ball>::new(form, 0, 53).value_and_slope(&ComplexBall::zero()).0;
        match self.form() {
            Form::Dense(coefficients) => coefficients.iter().take_while(|c| c.is_zero()).count(),
            Form::Sparse(terms) => terms[0].0,
            _ if self.removed_zeros > 0 => self.removed_zeros,
            form if !constant_term(form).abs_lower().is_zero() => 0,
            Form::BlackBox(opaque) => {
                let jet = opaque.jet(&ComplexBall::<F64Ball>::zero(), 53);
                [jet.value, jet.slope].iter().take_while(|ball| ball.is_zero()).count()
            }
            form => form
                .end_term(End::Lowest, self.is_exact(), 64)
                .ok()
                .flatten()
                .map_or(0, |term| term.0),
        }
    }

    /// Balls that hold the coefficients, constant term first. Exact zeros stay exact.
    ///
    /// Fails if the form has to be expanded and is too large for that.
    pub(crate) fn coefficients<B: BallField>(
        &self,
        bits: u32,
    ) -> Result<Vec<ComplexBall<B>>, Error> {
        // Whoever asks for the balls makes a few more lists as long. Digits are measured as they come.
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
        Ok(match self.form() {
            Form::Dense(all) => map_in_tasks(all, task, |c| c.enclose(bits)),
            Form::Sparse(terms) => {
                scatter(map_in_tasks(terms, task, |(k, c)| (*k, c.enclose(bits))))
            }
            _ => {
                let terms = self.expanded(B::FIXED_BITS.unwrap_or(bits))?;
                scatter(map_in_tasks(&terms, task, |(k, c)| (*k, c.enclose(bits))))
            }
        })
    }

    /// Whether the coefficients seem to fit in a word each.
    fn has_short_terms(&self) -> bool {
        matches!(self.form(), Form::Dense(all) if all[all.len() / 2].is_short())
    }

    /// About the memory in bytes that [`Self::coefficients`] needs for expanding; 0 if it need not.
    pub(crate) fn expansion_bytes(&self) -> f64 {
        match self.form() {
            Form::Dense(_) | Form::Sparse(_) => 0.0,
            Form::BlackBox(_) => f64::INFINITY,
            form => form.evaluate(&Shapes).map_or(f64::INFINITY, |shape| shape.bytes()),
        }
    }

    fn expanded(&self, bits: u32) -> Result<Cow<'_, [(usize, Scalar)]>, Error> {
        if let Some(terms) = self.given.expansion.get() {
            return Ok(terms.into());
        }
        let terms = self.form().expand(self.is_exact(), bits)?;
        let all_exact = terms.iter().all(|(_, c)| c.exact().is_some());
        Ok(if all_exact { self.given.expansion.get_or_init(|| terms).into() } else { terms.into() })
    }

    /// Works out the exact terms for later calls. Returns whether it has them.
    pub(crate) fn prepare_exact_terms(&self, stop: &dyn Fn() -> bool) -> bool {
        let is_listed = matches!(self.form(), Form::Dense(_) | Form::Sparse(_));
        let expand = || {
            attempt(|| self.form().expand_exactly(stop))?
                .map(|terms| self.given.expansion.set(terms))
        };
        self.is_exact() && (is_listed || self.given.expansion.get().is_some() || expand().is_some())
    }

    /// The terms that are not zero, ascending; `None` if they are not exact or are too large.
    pub(crate) fn exact_terms(&self) -> Option<Vec<(usize, Gaussian)>> {
        let exact = |terms: &Terms| {
            terms.iter().map(|(power, c)| Some((*power, c.exact()?.into_owned()))).collect()
        };
        match self.form() {
            _ if !self.is_exact() => None,
            Form::Dense(coefficients) => exact(&nonzero_terms(coefficients)),
            Form::Sparse(terms) => exact(terms),
            _ => attempt(|| self.expanded(64))?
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
        if self.is_black_box() {
            return None;
        } else if z.is_zero() && self.removed_zeros > 0 {
            return self
                .form()
                .end_term(End::Lowest, self.is_exact(), 64)
                .ok()??
                .1
                .exact()
                .cloned();
        }
        let Ok(value) = self
            .form()
            .evaluate(&AtPoint { point: Scalar::Exact(z.clone()), effort: Effort::exact(64) });
        value.exact()?.mul(&z.pow(self.removed_zeros as u64).ok()?.recip().ok()?).ok()
    }

    /// A ball that holds the leading coefficient, found without expanding.
    pub(crate) fn leading<B: BallField>(&self, bits: u32) -> ComplexBall<B> {
        let degree = self.given.degree;
        match self.form() {
            Form::Dense(coefficients) => coefficients[degree].enclose(bits),
            Form::Sparse(terms) => terms[terms.len() - 1].1.enclose(bits),
            Form::Series(series, argument) if let Some(leading) = series.leading(bits) => {
                let stretch = argument[argument.len() - 1].1.enclose(bits);
                leading.mul(&stretch.pow(degree as u64, bits), bits)
            }
            Form::Secular(_) => ComplexBall::one(),
            Form::BlackBox(opaque) => ComplexBall::from_disc(&opaque.leading(bits), bits),
            form => match form.end_term(End::Highest, self.is_exact(), bits.max(128)) {
                Ok(Some((power, c))) if power == degree => c.enclose(bits),
                _ => ComplexBall::zero().widen(crate::ball::Magnitude::INFINITY),
            },
        }
    }

    /// Whether evaluating the form as given is much cheaper or better conditioned than evaluating
    /// its coefficients.
    pub(crate) fn prefers_own_form(&self) -> bool {
        match self.form() {
            Form::Dense(coefficients) => {
                let few = self.degree() / 16;
                coefficients.iter().filter(|c| !c.is_zero()).nth(few).is_none()
                    && 8 * sparse_steps(&nonzero_terms(coefficients)) < self.degree()
            }
            Form::Sparse(terms) => 8 * sparse_steps(terms) < self.degree(),
            _ if self.expands_its_series() => false,
            Form::Series(..) | Form::Secular(_) | Form::BlackBox(_) => true,
            Form::Expression(tree) => tree.steps(&sparse_steps) <= 16 * (self.degree() + 1),
        }
    }

    /// About how many products one value takes, in the form that it prefers.
    pub(crate) fn evaluation_steps(&self) -> usize {
        match self.form() {
            _ if !self.prefers_own_form() => self.degree(),
            Form::Dense(coefficients) => sparse_steps(&nonzero_terms(coefficients)),
            Form::Sparse(terms) => sparse_steps(terms),
            Form::Expression(tree) => tree.steps(&sparse_steps),
            Form::Series(..) | Form::Secular(_) => 2 * self.degree(),
            // The usual reason for a black box is a recurrence that doubles the degree.
            Form::BlackBox(_) => 4 * (self.degree() + 1).ilog2() as usize,
        }
    }

    /// Whether one is a clone of the other.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.given, &other.given) && self.removed_zeros == other.removed_zeros
    }

    /// The form as given, with its constants rounded to `bits` bits.
    pub(crate) fn own_form<B: BallField>(&self, bits: u32) -> OwnForm<B> {
        OwnForm::new(self.form(), self.removed_zeros, bits)
    }
}

/// The products that evaluating `terms` takes, with a power for each gap between them.
fn sparse_steps(terms: &Terms) -> usize {
    let gaps = terms.iter().scan(0, |below, term| Some(term.0 - std::mem::replace(below, term.0)));
    gaps.map(|gap| 1 + gap.max(1).ilog2() as usize).sum()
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
