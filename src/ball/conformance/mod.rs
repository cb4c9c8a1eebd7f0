//! Holds a backend to the law of [`BallField`]. Run it on a backend of your own before you trust
//! a certificate that rests on it.
//!
//! ```
//! use ballroots::ball::{F64Ball, conformance};
//!
//! conformance::check_backend::<F64Ball>(53)?;
//! # Ok::<(), conformance::Violation>(())
//! ```
//!
//! Every operation of the backend, and of [`ComplexBall`](super::ComplexBall) over it, is checked twice.
//!
//! - **Containment.** The exact result at the centres and on the rims of the operands lies in the
//!   result. The reference arithmetic is exact, and there is no tolerance.
//! - **Radius.** An unbounded ball contains everything, so the radius may be at most four times
//!   what the radii of the operands explain, plus 64 units in the last place. Real operations are
//!   excused outside 2^±450, where a backend may underflow or overflow; complex ones never are.
//!
//! Each kernel is compared with the generic one on numbers of more than twice the length.
//! [`check_elementary`] holds exp, log and their like to a library of the caller's choice.

mod elementary;
mod exact;
mod judge;
mod kernels;
mod operands;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use elementary::{Oracle, RealFunction, check_elementary};

use super::{BallField, Disc};

/// Operands past 2^±MAX_EXPONENT could leave the range of a complex ball in one operation.
const MAX_EXPONENT: i64 = 1 << 54;

/// An operation that broke the law, or gave a needlessly wide ball.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{operation} {fault} at {bits} bits, for x = {:?} and y = {:?}", operands.0, operands.1)]
#[non_exhaustive]
pub struct Violation {
    /// The name of the method, such as `mul` or `complex recip`.
    pub operation: &'static str,
    /// What was wrong.
    pub fault: Fault,
    /// The working precision.
    pub bits: u32,
    /// The discs that [`check_operands`] fails on; for a kernel, its first coefficient and point.
    pub operands: Box<(Disc, Disc)>,
}

/// The kind of a [`Violation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The result excludes the exact one: certificates on this backend can be false.
    #[error("misses the exact result")]
    Unsound,
    /// The result is wider than the precision explains: certificates may not be found.
    #[error("is needlessly wide")]
    TooWide,
    /// The backend panicked.
    #[error("panics")]
    Panic,
}

/// Checks `B` on a fixed set of hard operands: zero, subnormals, overflow, cancellation, wide and
/// unbounded balls, and huge gaps between exponents. Then checks its [kernels](crate::kernels).
///
/// # Errors
///
/// The first violation found.
pub fn check_backend<B: BallField>(bits: u32) -> Result<(), Violation> {
    let precision = B::FIXED_BITS.unwrap_or(bits);
    operands::hard_pairs(precision)
        .iter()
        .try_for_each(|(x, y)| check_operands::<B>(x, y, bits))?;
    kernels::every_kernel::<B>(bits.max(32))
}

/// Checks the complex operations on two discs, and the real ones on their real parts. Drive it
/// from a property test or a fuzzer. Numbers beyond 2^±(2^54) are outside the law, and pass.
///
/// # Errors
///
/// The first violation found.
pub fn check_operands<B: BallField>(x: &Disc, y: &Disc, bits: u32) -> Result<(), Violation> {
    let exponents = [x, y]
        .map(|disc| [disc.centre.re.exponent(), disc.centre.im.exponent(), disc.radius.parts().1]);
    if exponents.as_flattened().iter().any(|e| !(-MAX_EXPONENT..MAX_EXPONENT).contains(e)) {
        return Ok(());
    }
    let check = || judge::every_operation::<B>(x, y, bits);
    let outcome = catch_unwind(AssertUnwindSafe(check)).unwrap_or(Err(("a method", Fault::Panic)));
    outcome.map_err(|(operation, fault)| Violation {
        operation,
        fault,
        bits,
        operands: Box::new((x.clone(), y.clone())),
    })
}
