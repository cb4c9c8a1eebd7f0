//! The operations on exact input, each finding the working precision that an error target needs.

use super::{ArithmeticError, BallPolynomial, Miss, PrecisionSearch, radius_and_size};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::number::Exactness;
use crate::runtime::monitor::require_standard_floats;
use crate::{Number, Polynomial};

/// The first attempt has this many bits to lose.
const SPARE_BITS: u32 = 64;

/// Input that is not exact may be the cause of a miss, so only this many attempts may bring nothing.
const PATIENCE: usize = 6;

/// How narrow the balls of a result must be.
///
/// Each method repeats an operation of [`BallPolynomial`] until every radius meets the target.
/// After a miss the precision grows by the bits that were missing, so two attempts are the rule.
///
/// ```
/// use ballroots::arith::Target;
/// use ballroots::ball::{AstroBall, Magnitude};
///
/// let (f, g) = ("x^100 - 1/3".parse()?, "7x^2 + pi".parse()?);
/// let (quotient, remainder) = Target::absolute(1000).div_rem::<AstroBall>(&f, &g)?;
/// assert_eq!(quotient.degree(), 98);
/// assert!(remainder.radius() <= Magnitude::pow2(-1000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Each method fails as its operation does, and with [`ArithmeticError::TargetMissed`] when a
/// backend of fixed width, the cap or the radii of the input leave the result too wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    bits: u32,
    is_relative: bool,
    max_bits: u32,
}

impl Target {
    /// Every radius is at most 2^-bits.
    pub fn absolute(bits: u32) -> Self {
        Self { bits, is_relative: false, max_bits: 1 << 26 }
    }

    /// Every radius is at most 2^-bits times the largest number in the result.
    pub fn relative(bits: u32) -> Self {
        Self { is_relative: true, ..Self::absolute(bits) }
    }

    /// Caps the working precision. The default is 2²⁶ bits, or what fits in 1 GiB.
    #[must_use]
    pub fn max_bits(self, max_bits: u32) -> Self {
        Self { max_bits, ..self }
    }

    /// The product f·g.
    pub fn mul<B: BallField>(
        &self,
        f: &Polynomial,
        g: &Polynomial,
    ) -> Result<BallPolynomial<B>, ArithmeticError> {
        self.reach(Input::of(&[f, g], &[]), |bits| {
            Ok(BallPolynomial::enclose(f, bits)?.mul(&BallPolynomial::enclose(g, bits)?, bits))
        })
    }

    /// The quotient and the remainder of f by g.
    pub fn div_rem<B: BallField>(
        &self,
        f: &Polynomial,
        g: &Polynomial,
    ) -> Result<(BallPolynomial<B>, BallPolynomial<B>), ArithmeticError> {
        self.reach(Input::of(&[f, g], &[]), |bits| {
            BallPolynomial::enclose(f, bits)?.div_rem(&BallPolynomial::enclose(g, bits)?, bits)
        })
    }

    /// The values of f at `points`.
    pub fn evaluate_many<B: BallField>(
        &self,
        f: &Polynomial,
        points: &[Number],
    ) -> Result<Vec<ComplexBall<B>>, ArithmeticError> {
        self.reach(Input::of(&[f], &[points]), |bits| {
            Ok(BallPolynomial::enclose(f, bits)?.evaluate_fastest(&enclose(points, bits), bits))
        })
    }

    /// The polynomial of degree below `nodes.len()` that takes `values` at `nodes`.
    pub fn interpolate<B: BallField>(
        &self,
        nodes: &[Number],
        values: &[Number],
    ) -> Result<BallPolynomial<B>, ArithmeticError> {
        self.reach(Input::of(&[], &[nodes, values]), |bits| {
            let result =
                BallPolynomial::interpolate(&enclose(nodes, bits), &enclose(values, bits), bits);
            match result {
                // Nodes that are proven to differ only need more bits.
                Err(ArithmeticError::RepeatedNode { first, second })
                    if Number::sum([&nodes[first], &nodes[second].neg()].into_iter())?
                        .excludes_zero() =>
                {
                    Ok(BallPolynomial::new(vec![ComplexBall::unbounded()]))
                }
                result => result,
            }
        })
    }

    /// The Taylor shift f(x + shift).
    pub fn taylor_shift<B: BallField>(
        &self,
        f: &Polynomial,
        shift: &Number,
    ) -> Result<BallPolynomial<B>, ArithmeticError> {
        self.reach(Input::of(&[f], &[std::slice::from_ref(shift)]), |bits| {
            Ok(BallPolynomial::enclose(f, bits)?.taylor_shift(&shift.enclose(bits), bits))
        })
    }

    /// The monic polynomial with these roots.
    pub fn with_roots<B: BallField>(
        &self,
        roots: &[Number],
    ) -> Result<BallPolynomial<B>, ArithmeticError> {
        self.reach(Input::of(&[], &[roots]), |bits| {
            Ok(BallPolynomial::from_roots(&enclose(roots, bits), bits))
        })
    }

    fn reach<B: BallField, T: Balls<B>>(
        &self,
        input: Input,
        attempt: impl Fn(u32) -> Result<T, ArithmeticError>,
    ) -> Result<T, ArithmeticError> {
        require_standard_floats()?;
        let patience = if input.is_exact { usize::MAX } else { PATIENCE };
        let first = self.bits.saturating_add(SPARE_BITS);
        let mut search = PrecisionSearch::new(first, self.max_bits, input.numbers, patience);
        loop {
            let bits = B::FIXED_BITS.unwrap_or(search.bits());
            let result = attempt(bits)?;
            let (radius, size) = radius_and_size(result.balls());
            let unit = if self.is_relative { size } else { Magnitude::ONE };
            let miss = Miss::of((radius, size), unit.mul_pow2_down(-i64::from(self.bits)));
            if miss.is_none() {
                return Ok(result);
            } else if B::FIXED_BITS.is_some() || !search.raise(miss) {
                return Err(ArithmeticError::TargetMissed { bits });
            }
        }
    }
}

fn enclose<B: BallField>(numbers: &[Number], bits: u32) -> Vec<ComplexBall<B>> {
    numbers.iter().map(|number| number.enclose(bits)).collect()
}

struct Input {
    numbers: usize,
    is_exact: bool,
}

impl Input {
    fn of(polynomials: &[&Polynomial], lists: &[&[Number]]) -> Self {
        let polynomials = polynomials.iter().map(|f| (f.degree() + 1, f.exactness()));
        let numbers = lists.iter().copied().flatten().map(|number| (1, number.exactness()));
        polynomials.chain(numbers).fold(
            Self { numbers: 0, is_exact: true },
            |all, (count, kind)| Self {
                numbers: all.numbers + count,
                is_exact: all.is_exact && kind == Exactness::Exact,
            },
        )
    }
}

/// A result that a target applies to.
trait Balls<B: 'static> {
    fn balls(&self) -> impl Iterator<Item = &ComplexBall<B>>;
}

impl<B: BallField> Balls<B> for Vec<ComplexBall<B>> {
    fn balls(&self) -> impl Iterator<Item = &ComplexBall<B>> {
        self.iter()
    }
}

impl<B: BallField> Balls<B> for BallPolynomial<B> {
    fn balls(&self) -> impl Iterator<Item = &ComplexBall<B>> {
        self.coefficients().iter()
    }
}

impl<B: BallField> Balls<B> for (BallPolynomial<B>, BallPolynomial<B>) {
    fn balls(&self) -> impl Iterator<Item = &ComplexBall<B>> {
        self.0.balls().chain(self.1.balls())
    }
}
