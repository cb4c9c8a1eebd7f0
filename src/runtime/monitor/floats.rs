//! The mode of a thread's floating-point unit, which the host process may have changed.

use std::hint::black_box;

use crate::runtime::error::Error;

/// Whether this thread rounds to nearest and keeps subnormal numbers, as every error bound assumes.
///
/// Every call above the module [`ball`](crate::ball) checks this itself, and then fails with
/// [`Error::FloatMode`] or proves nothing. Single operations on balls are too fast to afford the
/// check, so call this function before you use them.
#[inline]
pub fn floats_are_standard() -> bool {
    // 1 + ¾ε rounds up to 1 + ε unless the mode is downward or towards zero, and 1 + ¼ε rounds to 1
    // unless it is upward. Twice the least subnormal is 0 if operands or results are flushed.
    let [one, least] = black_box([1.0, f64::from_bits(1)]);
    let sums = [one + 0.75 * f64::EPSILON, one + 0.25 * f64::EPSILON, least + least];
    sums.map(f64::to_bits) == [(1.0 + f64::EPSILON).to_bits(), 1f64.to_bits(), 2]
}

/// Fails unless [`floats_are_standard`].
#[inline]
pub(crate) fn require_standard_floats() -> Result<(), Error> {
    if floats_are_standard() { Ok(()) } else { Err(Error::FloatMode) }
}
