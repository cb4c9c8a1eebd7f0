//! The costs of the methods for matrices, in nanoseconds on one core.

use crate::matrix::Block;
use crate::runtime::budget::Cost;

/// What any block and any eigenvalue cost.
const BLOCK: Cost = 10_000.0;
const EIGENVALUE: Cost = 2000.0;

/// Eigenvectors and their proof, for each entry and for each n³ of a real matrix.
const VECTORS_ENTRY: Cost = 500.0;
const VECTORS_CUBE: Cost = 2.0;

/// A pivot of a Sturm sequence in doubles, and the sequences that an eigenvalue takes.
const PIVOT: Cost = 0.8;
const SEQUENCES: f64 = 45.0;

/// A pivot with its derivative in double-doubles, and in long numbers of a few words.
const DOUBLE_PIVOT: Cost = 150.0;
const LONG_PIVOT: Cost = 2500.0;

/// A step on an eigenvector: the bits that it gains, the work for each entry of the vector, and that
/// for each entry of the matrix and each pair of digits.
const STEP_BITS: f64 = 35.0;
const STEP_ENTRY: Cost = 2000.0;
const STEP_DIGITS: Cost = 0.15;
const DIGIT_BITS: f64 = 22.0;

/// Parting clusters, over all steps: the work for each entry of the matrix, for each entry of a
/// vector, and for each pair of those.
const PARTING_MATRIX: Cost = 500.0;
const PARTING_VECTOR: Cost = 8000.0;
const PARTING_PRODUCT: Cost = 8.0;

/// Solving a characteristic polynomial: the fixed work, and that for each pair of roots.
const POLYNOMIAL: Cost = 100_000.0;
const POLYNOMIAL_PAIR: Cost = 500.0;

/// Discs for all eigenvalues of a `block`.
pub(super) fn discs(block: &Block) -> Cost {
    let n = block.order() as f64;
    let parts = parts(block.has_real_entries());
    n * EIGENVALUE
        + match block.couplings() {
            Some([]) => 0.0,
            Some(_) => BLOCK + SEQUENCES * PIVOT * n * n,
            None => BLOCK + parts * n * n * (VECTORS_ENTRY + VECTORS_CUBE * n),
        }
}

/// Narrowing one eigenvalue of a `block` with so many `bits`.
pub(super) fn digits(block: &Block, bits: u32) -> Cost {
    let (n, bits) = (block.order() as f64, f64::from(bits));
    let words = (bits / 512.0).max(1.0);
    match block.couplings() {
        Some([]) => EIGENVALUE,
        Some(_) if bits <= 106.0 => 4.0 * n * DOUBLE_PIVOT,
        Some(_) => (bits / 4.0).log2() * n * LONG_PIVOT * words.powf(1.6),
        None => {
            let pairs = 4.0 * bits / DIGIT_BITS / 2.0;
            // Of two conjugate eigenvalues only one is narrowed, and a real one has a real vector.
            let share = if block.has_real_entries() { 0.5 } else { 1.0 };
            share * bits / STEP_BITS * n * (STEP_ENTRY * words.powf(1.6) + STEP_DIGITS * pairs * n)
        }
    }
}

/// Parting clusters of a Hermitian `block` that hold `count` eigenvalues in all.
pub(super) fn parting(block: &Block, count: usize) -> Cost {
    let (n, count) = (block.order() as f64, count as f64);
    let vectors = count * (PARTING_VECTOR + PARTING_PRODUCT * n);
    parts(block.has_real_entries()) * n * (PARTING_MATRIX * n + vectors)
}

/// The roots of a characteristic polynomial of this `degree`, once it is known.
pub(super) fn polynomial(degree: usize, is_real: bool) -> Cost {
    POLYNOMIAL + parts(is_real) * POLYNOMIAL_PAIR * (degree as f64).powi(2)
}

/// The work on complex numbers, in units of that on real ones.
fn parts(is_real: bool) -> f64 {
    if is_real { 1.0 } else { 2.5 }
}
