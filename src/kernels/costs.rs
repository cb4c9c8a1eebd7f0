//! What a backend says about its own speed.

/// Rough times of a backend's kernels, in nanoseconds on one core. The solver chooses its methods
/// by them, so a wrong figure costs time but never a proof.
///
/// They must not depend on a clock or on the number of threads, or answers would too.
///
/// ```
/// use ballroots::kernels::Costs;
///
/// // A backend of fixed width that overrides only Horner's rule.
/// let mut costs = Costs::generic(Some(53), 53);
/// costs.horner_step = 5.0;
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// One step of Horner's rule at one complex point of many, without the slope.
    pub horner_step: f64,
    /// The fewest points that a call of Horner's rule should get, if there are so many. A kernel
    /// that asks for many prepares the coefficients once, and spreads the points over the threads.
    pub horner_batch: usize,
    /// One order of one term in the fold, or of one sector on one level of the FFT.
    pub table_entry: f64,
    /// The value at one point from a finished table: finding its sector, a power of the point, and
    /// the short polynomial there.
    pub table_lookup: f64,
}

impl Costs {
    /// The times of the generic kernels at `bits`, for a backend with these
    /// [`FIXED_BITS`](crate::ball::BallField::FIXED_BITS).
    pub fn generic(fixed_bits: Option<u32>, bits: u32) -> Self {
        if fixed_bits.is_some() {
            return Self {
                horner_step: 60.0,
                horner_batch: 1,
                table_entry: 80.0,
                table_lookup: 5000.0,
            };
        }
        let product = 1200.0 + 10.0 * f64::from(bits.div_ceil(64)).powi(2);
        let table_lookup = f64::from(bits) * product / 3.0;
        Self { horner_step: product, horner_batch: 1, table_entry: product, table_lookup }
    }
}
