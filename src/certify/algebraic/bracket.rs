//! An irrational root of a rational polynomial, between two dyadic numbers.

use std::sync::{Arc, OnceLock};

use dashu_int::{IBig, Word};
use dashu_ratio::RBig;

use crate::ball::{ComplexBall, Disc, Dyadic, DyadicBall, Point};
use crate::exact::{ExactPolynomial, Gaussian, Search, lacks_rational_roots, rational_roots};
use crate::poly::{Polynomial, cleared, real_parts};
use crate::runtime::error::Error;
use crate::runtime::parallel;

type Ball = ComplexBall<DyadicBall>;

/// The bits that the first step of a refinement tries for.
const FIRST_GAIN: i64 = 4;

/// A square-free rational polynomial, in the form that is best for evaluation and by its terms.
#[derive(Debug)]
pub(super) struct Defining {
    pub(super) f: Polynomial,
    terms: Vec<(usize, Gaussian)>,
    /// A multiple with integer coefficients. They can be far longer than the terms, and few calls need them.
    integers: OnceLock<ExactPolynomial>,
    has_long_integers: bool,
}

impl Defining {
    pub(super) fn new(f: Polynomial) -> Result<Self, Error> {
        let terms = f.expanded_terms()?;
        let (.., bits) = ExactPolynomial::measure(terms.iter().map(|(power, c)| (*power, c)))?;
        let own_bits: usize = terms.iter().map(|(_, c)| c.re.size() + Word::BITS as usize).sum();
        Ok(Self {
            f,
            terms,
            has_long_integers: bits > 4.0 * own_bits as f64,
            integers: OnceLock::new(),
        })
    }

    fn integers(&self) -> &ExactPolynomial {
        parallel::once(&self.integers, || cleared(&self.terms).expect("its size was measured"))
    }

    pub(super) fn rational_roots(&self) -> Option<Vec<RBig>> {
        if self.has_long_integers && lacks_rational_roots(&real_parts(&self.terms)) {
            return Some(Vec::new());
        }
        Some(rational_roots(self.integers().clone().into_real_numerators(), Search::Complete)?.0)
    }
}

/// The only root of its polynomial between the `ends`. It is simple, so the sign changes there, and
/// irrational, so at every dyadic number in between enough precision shows the sign.
#[derive(Clone, Debug)]
pub(super) struct Bracket {
    pub(super) defining: Arc<Defining>,
    pub(super) ends: [Dyadic; 2],
}

/// Values of a real polynomial at points where it is not zero.
struct Values<'a> {
    f: &'a Polynomial,
    /// The bits that the last value lost.
    loss: i64,
}

impl<'a> Values<'a> {
    fn of(f: &'a Polynomial) -> Self {
        Self { f, loss: 0 }
    }

    /// f(x), with the right sign and about `sharp` correct bits.
    fn at(&mut self, x: &Dyadic, sharp: i64) -> Dyadic {
        let mut bits = (self.loss + sharp).max(x.bits() as i64) + 64;
        loop {
            let value = value_on(self.f, &Point::from(x.clone()).into(), bits).to_disc();
            if value.centre.re.abs_lower() > value.radius.mul_pow2(sharp) {
                let spare = value.centre.re.top().saturating_sub(value.radius.parts().1);
                self.loss = bits - spare.clamp(sharp, bits);
                return value.centre.re;
            }
            bits *= 2;
        }
    }
}

/// Holds `f` on `disc`.
pub(super) fn value_on(f: &Polynomial, disc: &Disc, bits: i64) -> Ball {
    let bits = u32::try_from(bits).unwrap_or(u32::MAX / 2);
    f.own_form::<DyadicBall>(bits).value_and_slope(&Ball::from_disc(disc, bits)).0
}

/// Whether the real `f`, which is zero at neither of the `ends`, has opposite signs there.
pub(super) fn changes_sign(f: &Polynomial, ends: &[Dyadic; 2]) -> bool {
    let mut values = Values::of(f);
    values.at(&ends[0], 1).is_negative() != values.at(&ends[1], 1).is_negative()
}

fn difference(a: &Dyadic, b: &Dyadic) -> Dyadic {
    a.add_exact(&-b)
}

impl Bracket {
    /// Narrows the bracket to a width below 2^`place`, by quadratic interval refinement (Abbott
    /// 2014): the secant picks one of 2^gain cells, and the gain doubles if the root is in it.
    pub(super) fn narrow(&mut self, place: i64) {
        let missing = |[low, high]: &[Dyadic; 2]| difference(high, low).top() - place;
        if missing(&self.ends) <= 0 {
            return;
        }
        let (mut f, mut gain) = (Values::of(&self.defining.f), FIRST_GAIN);
        let ends = &mut self.ends;
        let mut values = ends.each_ref().map(|x| f.at(x, gain + 2));
        // With a gain of 1 a step is a bisection, which cannot fail.
        while missing(ends) > 0 {
            gain = gain.min(missing(ends));
            let sharp = (2 * gain).min(missing(ends) - gain) + 2;
            let cell = difference(&ends[1], &ends[0]).mul_pow2(-gain);
            let mut x = ends[0].add_exact(&cell.mul_exact(&secant(&values, gain)));
            for _ in 0..2 {
                let value = f.at(&x, sharp);
                let side = usize::from(value.is_negative() != values[0].is_negative());
                let next = if side == 0 { x.add_exact(&cell) } else { difference(&x, &cell) };
                (ends[side], values[side]) = (std::mem::replace(&mut x, next), value);
                if difference(&ends[1], &ends[0]) == cell {
                    break;
                }
            }
            let is_hit = difference(&ends[1], &ends[0]) == cell;
            gain = if is_hit { 2 * gain } else { (gain / 2).max(1) };
        }
    }

    /// Whether the root is one of `g`, which has integer coefficients and is not zero.
    pub(super) fn is_root_of(&self, g: &ExactPolynomial) -> bool {
        self.shares_root(g, &self.ends)
    }

    /// Whether both are the same number. If so, it is the only root of either polynomial in the
    /// intersection of the brackets.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        let low = (&self.ends[0]).max(&other.ends[0]).clone();
        let high = (&self.ends[1]).min(&other.ends[1]).clone();
        low < high && self.shares_root(other.defining.integers(), &[low, high])
    }

    /// Whether `g` vanishes at the root, and the root lies between `ends` within the bracket. A
    /// divisor of the polynomial has at most that simple root there, so its signs at the ends
    /// decide.
    fn shares_root(&self, g: &ExactPolynomial, ends: &[Dyadic; 2]) -> bool {
        let split = self.defining.integers().gcd(g, &|| false);
        let common = split.expect("only a stop ends a gcd early").gcd.into_real_numerators();
        let common = Polynomial::from_integers(common).expect("a divisor is within the limits");
        changes_sign(&common, ends)
    }
}

/// About where the line through the `values` at 0 and 2^`bits` is zero: a whole number in between.
fn secant([left, right]: &[Dyadic; 2], bits: i64) -> Dyadic {
    let precision = bits as u32 + 8;
    let ball = |x: &Dyadic| Ball::from_point(&x.clone().into(), precision);
    let share = ball(left).div(&ball(left).sub(&ball(right), precision), precision).centre().re;
    let last = Dyadic::new((IBig::ONE << bits as usize) - 1, 0);
    share.mul_pow2(bits).rounded_at(0).0.clamp(Dyadic::ONE, last)
}
