//! The rung on which to march along the differential equation of a classical polynomial.

use super::ladder::Shared;
use crate::certify::{Course, HARDWARE_BITS, Precision};
use crate::poly::Classical;
use crate::runtime::budget::Cost;

/// The bits that one step loses to rounding and to the tail of its series.
const STEP_LOSS_BITS: u32 = 14;

/// The march takes a number of terms for each root that grows with the bits, and an evaluation takes
/// as many as the degree. They cost the same at about this many bits for each unit of degree.
const BITS_PER_DEGREE: usize = 32;

/// What a root costs in hardware floats, and in long integers for each bit and for the square of the bits. The
/// last is half way between short and long parameters.
const HARDWARE_ROOT: Cost = 3500.0;
const LONG_ROOT: [Cost; 2] = [150.0, 0.2];

/// The share of the cost that is left if half the roots are mirror images.
const SYMMETRIC_SHARE: f64 = 0.6;

/// The cost of all roots.
pub(crate) fn cost(family: &Classical, degree: usize, accuracy: u32) -> Cost {
    let bits = f64::from(accuracy);
    let root = match accuracy {
        ..=HARDWARE_BITS => HARDWARE_ROOT,
        _ => bits * (LONG_ROOT[0] + LONG_ROOT[1] * bits),
    };
    degree as f64 * root * if family.is_symmetric() { SYMMETRIC_SHARE } else { 1.0 }
}

/// Whether to march at this `accuracy`, and not to refine the roots of a rougher march.
pub(crate) fn pays(accuracy: u32, degree: usize, shared: Shared) -> bool {
    accuracy.min(shared.backends.highest_bits()) <= HARDWARE_BITS
        || accuracy as usize <= BITS_PER_DEGREE * degree
}

/// About the bits of accuracy that give `bits` correct bits at every root of this `degree`.
pub(crate) fn accuracy_for(bits: u32, degree: usize) -> u32 {
    bits + degree.max(1).ilog2() + STEP_LOSS_BITS
}

/// Enters the rung for this `accuracy`, or the highest there is.
pub(crate) fn course<'a>(
    family: &'a Classical,
    degree: usize,
    accuracy: u32,
    shared: Shared,
) -> Course<'a> {
    let (backend, bits) = shared.backends.choose(accuracy);
    shared.journal.enter(backend.name, bits);
    // The tail of a series is bounded by some hundred times its last term.
    let accuracy = if accuracy < bits { accuracy } else { bits + 6 };
    Course { family, degree, arithmetic: backend.march, precision: Precision { bits, accuracy } }
}
