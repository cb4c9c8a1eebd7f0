//! Polynomials over balls: product, division with remainder, evaluation at many points,
//! interpolation, Taylor shift, and a polynomial from its roots.
//!
//! [`BallPolynomial`] works at a precision that you give. [`Target`] takes exact input and an
//! error target, and finds the precision itself.

mod division;
mod graeffe;
mod polynomial;
mod product;
mod search;
mod target;
mod tree;

pub(crate) use division::series_quotient;
pub(crate) use graeffe::graeffe;
pub use polynomial::BallPolynomial;
pub(crate) use product::product;
pub(crate) use search::{Miss, PrecisionSearch};
pub use target::Target;
pub(crate) use tree::ProductTree;

use crate::ball::{BallField, ComplexBall, Magnitude};

/// Why an operation on polynomials gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ArithmeticError {
    /// The divisor is zero, or its degree is in doubt.
    #[error("the leading coefficient of the divisor, that of x^{power}, cannot be told from zero")]
    LeadingBallHoldsZero {
        /// The power that it belongs to.
        power: usize,
    },
    /// Two interpolation nodes are equal, or their balls overlap.
    #[error("the nodes at indices {first} and {second} are equal, or cannot be told apart")]
    RepeatedNode {
        /// The lower index, counted from 0.
        first: usize,
        /// The higher index.
        second: usize,
    },
    /// Interpolation needs one value for each node.
    #[error("there are {nodes} nodes but {values} values")]
    LengthMismatch {
        /// The number of nodes.
        nodes: usize,
        /// The number of values.
        values: usize,
    },
    /// The result is wider than its [`Target`] allows.
    #[error(
        "the error target is missed at {bits} bits: the precision is capped, or the input is too wide"
    )]
    TargetMissed {
        /// The highest working precision tried.
        bits: u32,
    },
    /// The input could not be expanded.
    #[error(transparent)]
    Input(#[from] crate::Error),
}

/// `balls`, made unbounded if they were worked out in a mode of the floats that voids their radii.
pub(crate) fn trusted<B: BallField>(mut balls: Vec<ComplexBall<B>>) -> Vec<ComplexBall<B>> {
    if !crate::runtime::monitor::floats_are_standard() {
        balls.fill(ComplexBall::unbounded());
    }
    balls
}

/// The bits that `B` works with when asked for `bits`.
pub(crate) fn precision<B: BallField>(bits: u32) -> u32 {
    B::FIXED_BITS.unwrap_or(bits.max(32))
}

/// The largest radius, and at most the largest modulus.
pub(crate) fn radius_and_size<'a, B: BallField>(
    balls: impl IntoIterator<Item = &'a ComplexBall<B>>,
) -> (Magnitude, Magnitude) {
    balls.into_iter().fold((Magnitude::ZERO, Magnitude::ZERO), |(radius, size), ball| {
        (radius.max(ball.radius()), size.max(ball.abs_lower()))
    })
}

/// 1, z, z², …
pub(crate) fn powers<B: BallField>(
    z: &ComplexBall<B>,
    bits: u32,
) -> impl Iterator<Item = ComplexBall<B>> {
    std::iter::successors(Some(ComplexBall::one()), move |power| Some(power.mul(z, bits)))
}

/// n! and 1/n! for n below `count`, with a single division.
fn factorials<B: BallField>(count: usize, bits: u32) -> (Vec<ComplexBall<B>>, Vec<ComplexBall<B>>) {
    let running = |start: ComplexBall<B>, factors: &mut dyn Iterator<Item = usize>| {
        let mut products = vec![start];
        for n in factors {
            products.push(products[products.len() - 1].mul(&ComplexBall::from_f64(n as f64), bits));
        }
        products
    };
    let factorials = running(ComplexBall::one(), &mut (1..count));
    let mut inverses = running(factorials[factorials.len() - 1].recip(bits), &mut (1..count).rev());
    inverses.reverse();
    (factorials, inverses)
}
