//! Real algebraic numbers, and the exact questions that they answer.

mod bracket;
mod listing;

use std::cmp::Ordering;
use std::fmt;

use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::ball::{Disc, Dyadic, DyadicBall};
use crate::exact::{ExactPolynomial, Fraction, Gaussian, long};
use crate::number::{Algebraic, Coefficient, Number};
use crate::poly::Polynomial;
use crate::runtime::error::{Error, Limit};
use bracket::{Bracket, value_on};
pub(crate) use listing::exact_roots;

/// Numbers are first compared at this many bits, which is cheaper than a gcd.
const FIRST_BITS: i64 = 64;

/// A real root of a polynomial with rational coefficients, as an exact value. All comparisons are
/// exact, also between roots of different polynomials.
///
/// ```
/// use ballroots::{RealAlgebraic, Solver};
/// use std::cmp::Ordering;
///
/// let (sqrt2, _) = &Solver::new().real_roots(&"x^2 - 2".parse()?)?[1];
/// let (same, multiplicity) = &Solver::new().real_roots(&"(x^4 - 4)^3".parse()?)?[1];
/// assert!(sqrt2 == same && *multiplicity == 3);
/// assert!(*sqrt2 < RealAlgebraic::rational("1.41421356237309504880168872421")?);
/// assert_eq!(sqrt2.sign_of(&"x^6 - 8".parse()?)?, Ordering::Equal);
/// assert_eq!(sqrt2.to_string(), "in [1, 2]");
/// assert_eq!(sqrt2.refined("1e-3")?.to_string(), "in [140/99, 99/70]");
/// # Ok::<(), ballroots::Error>(())
/// ```
///
/// Its methods have no time or memory limits of their own. Run them inside
/// [`Solver::interruptible`](crate::Solver::interruptible) to be able to stop them.
#[derive(Clone, Debug)]
pub struct RealAlgebraic(Value);

#[derive(Clone, Debug)]
enum Value {
    Rational(RBig),
    /// With short rationals between which its polynomial has no other root.
    Irrational(Bracket, [RBig; 2]),
}

impl RealAlgebraic {
    /// The rational `number`.
    ///
    /// # Errors
    ///
    /// If `number` is not real and rational, or has more than 10⁷ digits.
    pub fn rational(number: impl Coefficient) -> Result<Self, Error> {
        ratio_of(&number.to_number()?).map(Value::Rational).map(Self)
    }

    /// Whether it is rational; `false` proves that it is not.
    pub fn is_rational(&self) -> bool {
        matches!(self.0, Value::Rational(_))
    }

    /// The bits of the longest integer that it is printed with.
    pub(crate) fn printed_bits(&self) -> usize {
        let bits = |x: &RBig| x.numerator().bit_len().max(x.denominator().bit_len());
        match &self.0 {
            Value::Rational(x) => bits(x),
            Value::Irrational(_, [low, high]) => bits(low).max(bits(high)),
        }
    }

    /// An isolating interval: two short fractions around this number, between which its polynomial
    /// has no other root. For a rational number, both endpoints equal the number.
    pub fn interval(&self) -> [Self; 2] {
        match &self.0 {
            Value::Rational(_) => [self.clone(), self.clone()],
            Value::Irrational(_, ends) => ends.clone().map(Value::Rational).map(Self),
        }
    }

    /// The same number with an [interval](Self::interval) inside this one, and at most `width` wide.
    ///
    /// # Errors
    ///
    /// Unless `width` is rational and above zero, with at most 10⁷ digits.
    pub fn refined(&self, width: impl Coefficient) -> Result<Self, Error> {
        let width = ratio_of(&width.to_number()?)?;
        if width <= RBig::ZERO {
            return Err(Error::Malformed("a width must be above 0".into()));
        }
        let Value::Irrational(bracket, [low, high]) = &self.0 else { return Ok(self.clone()) };
        let (mut bracket, third) = (bracket.clone(), width / RBig::from(3));
        // Widening the bracket for short ends at most triples it.
        bracket.narrow(enclosure(&third, 64).abs_lower().parts().1 - 2);
        let [new_low, new_high] = listing::short_ends(&bracket.ends, [&third, &third]);
        Ok(Self(Value::Irrational(bracket, [new_low.max(low.clone()), new_high.min(high.clone())])))
    }

    /// A disc that holds it, with a real centre and a radius of at most 2^-`bits` of its modulus.
    pub fn enclose(&self, bits: u32) -> Disc {
        self.clone().narrowed(bits.into())
    }

    /// The nearest `f64`, or one next to it: 0 or infinite outside the range of `f64`.
    pub fn to_f64(&self) -> f64 {
        self.enclose(64).centre.re.to_f64()
    }

    /// The exact sign of `f` at this number.
    ///
    /// # Errors
    ///
    /// Unless the coefficients of `f` are real and rational, or if it is too large to expand.
    pub fn sign_of(&self, f: &Polynomial) -> Result<Ordering, Error> {
        f.require_rational()?;
        let (mut number, mut bits) = (self.clone(), FIRST_BITS);
        // A value that is not zero shows its sign at some precision.
        loop {
            let value = value_on(f, &number.narrowed(bits), bits + 64).to_disc();
            if value.centre.re.abs_lower() > value.radius {
                return Ok(value.centre.re.cmp(&Dyadic::ZERO));
            } else if bits == FIRST_BITS && number.is_root_of(f)? {
                return Ok(Ordering::Equal);
            }
            bits *= 2;
        }
    }

    /// Whether it is a root of the exact `f`, whose coefficients may be complex.
    pub(crate) fn is_root_of(&self, f: &Polynomial) -> Result<bool, Error> {
        match &self.0 {
            Value::Rational(x) => {
                let value = f.exact_value(&Gaussian::real(fraction(x)));
                value.map(|value| value.is_zero()).ok_or(Error::Limit(Limit::Digits))
            }
            Value::Irrational(bracket, _) => {
                let mut parts = f.cleared()?.into_parts().0.into_iter().filter(|p| !p.is_empty());
                Ok(parts
                    .all(|p| bracket.is_root_of(&ExactPolynomial::from_integers(p, Vec::new()))))
            }
        }
    }

    /// Like [`Self::enclose`], but it keeps the refined bracket.
    fn narrowed(&mut self, bits: i64) -> Disc {
        let bracket = match &mut self.0 {
            Value::Rational(x) => return enclosure(x, bits),
            Value::Irrational(bracket, _) => bracket,
        };
        bracket.narrow(bracket.ends[0].top().min(bracket.ends[1].top()) - bits - 1);
        let [low, high] = &bracket.ends;
        let radius = high.add_exact(&-low).abs_upper().mul_pow2(-1);
        Disc { centre: low.add_exact(high).mul_pow2(-1).into(), radius }
    }
}

fn fraction(x: &RBig) -> Fraction {
    Fraction::new(x.numerator().clone(), x.denominator().clone(), 0)
}

fn enclosure(x: &RBig, bits: i64) -> Disc {
    let bits = u32::try_from(bits + 4).unwrap_or(u32::MAX / 2);
    Gaussian::real(fraction(x)).enclose::<DyadicBall>(bits).to_disc()
}

fn ratio_of(number: &Number) -> Result<RBig, Error> {
    let not_rational = || Error::Malformed(format!("expected a rational number, found {number}"));
    let z = number.exact().filter(|z| z.im.is_zero()).ok_or_else(not_rational)?;
    let exponent = z.re.exponent().min(0);
    let top = z.re.numerator_over(z.re.denominator(), exponent)?;
    let bottom = Fraction::decimal(z.re.denominator().clone().into(), -exponent);
    Ok(long::ratio(top, bottom.numerator_over(&UBig::ONE, 0)?))
}

fn ratio_of_dyadic(x: &Dyadic) -> RBig {
    let (mantissa, shift) = (x.mantissa().clone(), x.exponent().unsigned_abs() as usize);
    match x.exponent() {
        0.. => (mantissa << shift).into(),
        _ => long::ratio(mantissa, (UBig::ONE << shift).into()),
    }
}

/// The ends of the real diameter of `disc`, whose centre is real.
fn diameter(disc: &Disc) -> [Dyadic; 2] {
    let radius = Dyadic::from_magnitude(disc.radius);
    [disc.centre.re.add_exact(&-&radius), disc.centre.re.add_exact(&radius)]
}

impl Ord for RealAlgebraic {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Value::Rational(a), Value::Rational(b)) = (&self.0, &other.0) {
            return a.cmp(b);
        }
        let (mut a, mut b, mut bits) = (self.clone(), other.clone(), 0);
        // Different numbers are separated at some precision.
        loop {
            let (ours, theirs) = (a.narrowed(bits), b.narrowed(bits));
            if ours.surely_misses(&theirs) {
                return ours.centre.re.cmp(&theirs.centre.re);
            } else if bits == FIRST_BITS
                && let (Value::Irrational(a, _), Value::Irrational(b, _)) = (&a.0, &b.0)
                && a.is_same(b)
            {
                return Ordering::Equal;
            }
            bits = FIRST_BITS.max(2 * bits);
        }
    }
}

impl PartialOrd for RealAlgebraic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for RealAlgebraic {
    fn eq(&self, other: &Self) -> bool {
        self.is_rational() == other.is_rational() && self.cmp(other).is_eq()
    }
}

impl Eq for RealAlgebraic {}

impl fmt::Display for RealAlgebraic {
    /// A rational as `p/q` or `p`, in full, and any other number as `in [low, high]`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Value::Rational(x) => f.write_str(&long::ratio_text(x)),
            Value::Irrational(_, [low, high]) => {
                write!(f, "in [{}, {}]", long::ratio_text(low), long::ratio_text(high))
            }
        }
    }
}

impl Algebraic for RealAlgebraic {
    fn disc(&self, bits: u32) -> Disc {
        self.enclose(bits)
    }

    fn is_proven_root_of(&self, f: &Polynomial) -> bool {
        self.is_root_of(f) == Ok(true)
    }
}

impl Coefficient for RealAlgebraic {
    fn to_number(&self) -> Result<Number, Error> {
        Ok(match &self.0 {
            Value::Rational(x) => fraction(x).into(),
            Value::Irrational(..) => Number::from_algebraic(self.clone()),
        })
    }
}
