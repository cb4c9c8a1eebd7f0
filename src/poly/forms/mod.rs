//! The forms that a polynomial can be given in. Each states what it can do by implementing [`Form`],
//! and nothing else in the crate asks which form it has.
//!
//! To add one, implement [`Form`] and pass a value of it to `Polynomial::new`. A form that is not
//! built from sums and products, such as a determinant, also implements [`Procedure`].

mod black_box;
mod expression;
mod in_basis;
mod listed;
mod notation;
mod secular;

use std::any::Any;
use std::fmt::Debug;

pub use black_box::{BlackBox, DynBlackBox};
pub(super) use expression::Expression;
pub(super) use in_basis::InBasis;
pub(super) use listed::{Listed, nonzero_terms, sparse_steps};
pub(super) use notation::constant;
pub(crate) use notation::{Notation, Procedure};
pub(super) use secular::Secular;

use super::expansion::End;
use super::shape::Shapes;
use super::{Polynomial, Segment, Terms, Tree};
use crate::ball::{Disc, DyadicBall};
use crate::number::{Exactness, Number};
use crate::runtime::error::Error;

/// One way to give a polynomial. Only the first three methods are required. The others have a default
/// that works from the [`Notation`], or that offers no shortcut.
///
/// A method that takes `f` gets the polynomial that has this form, which may be the form divided by
/// a power of x.
pub(crate) trait Form: Any + Debug + Send + Sync {
    /// How to compute with it.
    fn notation(&self) -> Notation<'_>;

    /// Visits each number that it is made of.
    fn for_each_number(&self, visit: &mut dyn FnMut(&Number));

    /// About how many products one value takes in this form.
    fn steps(&self, f: &Polynomial) -> usize;

    // What it is. The proofs rely on these.

    /// How well its numbers are known, and whether its coefficients are known to be real.
    fn exactness_and_realness(&self) -> (Exactness, bool) {
        let (mut exactness, mut is_real) = (Exactness::Exact, true);
        self.for_each_number(&mut |number| {
            exactness = exactness.max(number.exactness());
            is_real &= number.is_real();
        });
        (exactness, is_real)
    }

    /// Whether the imaginary parts of exact numbers in it may cancel, as in (x − i)(x + i).
    fn may_be_real_in_disguise(&self) -> bool {
        false
    }

    /// The true degree.
    ///
    /// # Errors
    /// For the zero polynomial, a leading coefficient that may be zero, and a form past a limit.
    fn degree(&self, is_exact: bool) -> Result<usize, Error> {
        degree_by_expanding(self.notation(), is_exact)
    }

    /// A disc that holds the leading coefficient.
    fn leading(&self, f: &Polynomial, bits: u32) -> Option<Disc> {
        leading_by_expanding(self.notation(), f, bits)
    }

    /// A power of x that is proven to divide it. It is asked only if the value at 0 may be zero.
    fn zero_roots(&self, is_exact: bool) -> usize {
        let lowest = self.notation().end_term(End::Lowest, is_exact, 64);
        lowest.ok().flatten().map_or(0, |term| term.0)
    }

    // How it is best evaluated.

    /// Whether one value costs little beside finding the roots. If not, roots at zero are not split off.
    fn has_cheap_values(&self) -> bool {
        true
    }

    /// About the memory in bytes that any call on it takes, beside that for its roots.
    fn working_bytes(&self) -> f64 {
        0.0
    }

    /// Whether its coefficients can be computed cheaply enough for searches and exact algebra to
    /// use them.
    fn has_coefficients(&self) -> bool {
        true
    }

    /// About the memory in bytes that expanding it takes.
    fn expansion_bytes(&self) -> f64 {
        match self.has_coefficients() {
            true => self.notation().evaluate(&Shapes).map_or(f64::INFINITY, |shape| shape.bytes()),
            false => f64::INFINITY,
        }
    }

    /// About the nanoseconds for expanding it, if those are many for the size of the result.
    fn expansion_cost(&self) -> f64 {
        0.0
    }

    /// Whether it is much cheaper or better conditioned to evaluate than its coefficients.
    fn beats_coefficients(&self, _f: &Polynomial) -> bool {
        true
    }

    /// [`Form::beats_coefficients`] for one batch of so many points.
    fn beats_coefficients_at(&self, f: &Polynomial, _points: usize, _bits: u32) -> bool {
        self.beats_coefficients(f)
    }

    // Shortcuts that strategies can take.

    /// The factors that it is written as, with their powers; `None` if it is not a product.
    fn factors(&self) -> Option<Vec<(&Tree<Terms>, u64)>> {
        None
    }

    /// The largest k for which it is seen to be a polynomial in xᵏ.
    fn stride(&self) -> usize {
        1
    }

    /// The g for which it is g(xᵏ), given its [`Form::stride`] k.
    fn in_power(&self, _stride: usize) -> Option<Polynomial> {
        None
    }

    /// The c and g for which it is written as g(x − c).
    fn in_difference(&self) -> Option<(Number, Polynomial)> {
        None
    }

    /// An earlier term of the recurrence that it is, with a degree that `fits`.
    fn earlier_term(&self, _fits: &dyn Fn(&Polynomial) -> bool) -> Option<Polynomial> {
        None
    }

    /// Whether it is a recurrence whose few steps each multiply the degree.
    fn multiplies_degree(&self, _f: &Polynomial) -> bool {
        false
    }

    /// Whether its roots seem to fill a segment. This must take no time.
    fn fills_segment(&self, _f: &Polynomial) -> bool {
        false
    }

    /// That segment, and the coefficients of z⁰ to zⁿ in a multiple of f(centre + half_length·J(z)).
    fn on_circle(&self, _f: &Polynomial) -> Option<(Segment, Vec<Number>)> {
        None
    }
}

/// The degree, given the highest term that is not known to be zero, and whether it is known not to be.
fn degree_of(highest: Option<(usize, bool)>) -> Result<usize, Error> {
    match highest {
        None => Err(Error::ZeroPolynomial),
        Some((_, false)) => Err(Error::UnknownDegree),
        Some((degree, true)) => Ok(degree),
    }
}

fn degree_by_expanding(notation: Notation, is_exact: bool) -> Result<usize, Error> {
    let term = notation.end_term(End::Highest, is_exact, 64)?;
    degree_of(term.map(|(power, c)| (power, c.excludes_zero())))
}

fn leading_by_expanding(notation: Notation, f: &Polynomial, bits: u32) -> Option<Disc> {
    let bits = bits.max(128);
    let (power, c) = notation.end_term(End::Highest, f.is_exact(), bits).ok()??;
    (power == f.given.degree).then(|| c.enclose::<DyadicBall>(bits).to_disc())
}
