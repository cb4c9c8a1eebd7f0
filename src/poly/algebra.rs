//! One walk through a polynomial's form serves for expanding, evaluating and measuring it.

mod number_operators;
mod polynomial_operators;

use super::series::Series;

/// A ring to compute in, with a conversion into it from a `Leaf`, which is a sum of terms c · xᵏ.
pub(crate) trait Algebra<Leaf> {
    type Value: Clone;
    type Error;

    fn leaf(&self, leaf: &Leaf) -> Result<Self::Value, Self::Error>;
    fn neg(&self, a: Self::Value) -> Self::Value;
    fn add(&self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Self::Error>;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value, Self::Error>;
    /// The sum of `series` at the argument `t`.
    fn series(&self, series: &Series, t: &Self::Value) -> Result<Self::Value, Self::Error>;

    fn sub(&self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Self::Error> {
        self.add(a, self.neg(b))
    }

    /// A power of at least 1, by repeated squaring.
    fn pow(&self, base: &Self::Value, power: u64) -> Result<Self::Value, Self::Error> {
        (0..power.ilog2()).rev().try_fold(base.clone(), |result, bit| {
            let square = self.mul(&result, &result)?;
            if power >> bit & 1 == 1 { self.mul(&square, base) } else { Ok(square) }
        })
    }
}
