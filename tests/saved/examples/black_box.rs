//! A polynomial without coefficients: the characteristic polynomial of a tridiagonal matrix, by
//! its three-term recurrence. Its roots are the eigenvalues.

use ballroots::ball::{BallField, ComplexBall, Jet};
use ballroots::{BlackBox, Error, Polynomial};

/// A symmetric matrix with this diagonal, and ones beside it.
struct Tridiagonal(Vec<f64>);

impl BlackBox for Tridiagonal {
    fn degree(&self) -> usize {
        self.0.len()
    }

    fn is_real(&self) -> bool {
        true
    }

    /// p_k = (z − d_k) p_(k−1) − p_(k−2), and its derivative by the product rule.
    fn evaluate<B: BallField>(&self, z: &ComplexBall<B>, bits: u32) -> Jet<ComplexBall<B>> {
        let constant = |value| Jet { value, slope: ComplexBall::zero() };
        let (mut before, mut last) = (constant(ComplexBall::zero()), constant(ComplexBall::one()));
        for &entry in &self.0 {
            let factor = z.sub(&ComplexBall::from_f64(entry), bits);
            let next = Jet {
                value: factor.mul(&last.value, bits).sub(&before.value, bits),
                slope: factor
                    .mul(&last.slope, bits)
                    .add(&last.value, bits)
                    .sub(&before.slope, bits),
            };
            (before, last) = (last, next);
        }
        last
    }
}

fn main() -> Result<(), Error> {
    // Wilkinson's matrix W21+, whose two largest eigenvalues agree to 14 digits.
    let diagonal = (-10..=10).map(|k: i32| f64::from(k.abs())).collect();
    let eigenvalues = Polynomial::from_black_box(Tridiagonal(diagonal))?.roots()?;
    assert!(eigenvalues.is_complete() && eigenvalues.len() == 21);
    for eigenvalue in &eigenvalues[19..] {
        println!("{eigenvalue}");
    }
    Ok(())
}
