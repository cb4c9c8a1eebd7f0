//! From the power sums of some roots to the factor that has them (Pan, section 6).

use super::disc_map::DiscMap;
use crate::arith::{BallPolynomial, powers, product, series_quotient};
use crate::ball::{BallField, ComplexBall};
use crate::runtime::monitor::floats_are_standard;

/// From this many roots on, Newton's iteration is faster than Newton's identities on big floats.
const ITERATION_ROOTS: usize = 96;

/// The sums s_h = Σ y^h for h = 1, …, w, over w roots.
///
/// For the roots in a disc, y = (x − centre)/radius; otherwise y = x.
#[derive(Clone, Debug)]
pub struct PowerSums<B> {
    pub(super) sums: Vec<ComplexBall<B>>,
    pub(super) map: DiscMap<B>,
}

impl<B: BallField> PowerSums<B> {
    /// The power sums of the roots of f other than the `known` ones (Pan, Algorithm 25). Each known
    /// ball must contain a different root, counted with multiplicity.
    ///
    /// The sums over all roots need only the leading coefficients: with F for f written
    /// backwards, −F′/F = Σ s_h x^(h−1). Known roots that are much larger than the others cancel,
    /// and cost bits. `None` if there are more known roots than the degree.
    pub fn of_remaining_roots(
        f: &BallPolynomial<B>,
        known: &[ComplexBall<B>],
        bits: u32,
    ) -> Option<Self> {
        floats_are_standard().then_some(())?;
        let count = f.degree().checked_sub(known.len())?;
        let backwards = BallPolynomial::new(f.reversed(count + 1));
        let mut sums: Vec<_> =
            log_derivative(&backwards, count, bits).iter().map(ComplexBall::neg).collect();
        for root in known {
            for (sum, power) in sums.iter_mut().zip(powers(root, bits).skip(1)) {
                *sum = sum.sub(&power, bits);
            }
        }
        Some(Self { sums, map: DiscMap::unit() })
    }

    /// s_1, …, s_w.
    pub fn sums(&self) -> &[ComplexBall<B>] {
        &self.sums
    }

    /// The monic polynomial in x that has these roots, by the faster of the two ways below.
    pub fn factor(&self, bits: u32) -> BallPolynomial<B> {
        if B::FIXED_BITS.is_none() && self.sums.len() >= ITERATION_ROOTS {
            self.factor_by_iteration(bits)
        } else {
            self.factor_by_identities(bits)
        }
    }

    /// By Newton's identities, in quadratic time: Π (1 − y·t) = Σ e_k t^k has
    /// k·e_k = −(s_1·e_(k−1) + … + s_k·e_0).
    pub fn factor_by_identities(&self, bits: u32) -> BallPolynomial<B> {
        let mut backwards = vec![ComplexBall::one()];
        for k in 1..=self.sums.len() {
            let terms = self.sums.iter().zip(backwards.iter().rev());
            let sum = terms.fold(ComplexBall::zero(), |sum, (s, e)| sum.add(&s.mul(e, bits), bits));
            backwards.push(sum.div(&ComplexBall::from_f64(-(k as f64)), bits));
        }
        self.factor_from(backwards, bits)
    }

    /// By Newton's iteration for Π (1 − y·t) = exp(−Σ s_h t^h/h), in quasi-linear time (Pan,
    /// Algorithm 18). If E is right to n terms, then E·(1 + log exp − log E) is right to 2n.
    pub fn factor_by_iteration(&self, bits: u32) -> BallPolynomial<B> {
        let mut backwards = vec![ComplexBall::one()];
        while backwards.len() <= self.sums.len() {
            let (known, length) = (backwards.len(), (2 * backwards.len()).min(self.sums.len() + 1));
            let slope = log_derivative(&BallPolynomial::new(backwards.clone()), length - 1, bits);
            let missing = |h: usize| {
                self.sums[h - 1]
                    .add(&slope[h - 1], bits)
                    .div(&ComplexBall::from_f64(-(h as f64)), bits)
            };
            let missing: Vec<_> = (known..length).map(missing).collect();
            backwards.extend(product(&backwards, &missing, length - known, bits));
        }
        self.factor_from(backwards, bits)
    }

    fn factor_from(&self, mut backwards: Vec<ComplexBall<B>>, bits: u32) -> BallPolynomial<B> {
        backwards.reverse();
        self.map.leave(&BallPolynomial::new(backwards), bits)
    }
}

/// `length` terms of the series f′/f.
fn log_derivative<B: BallField>(
    f: &BallPolynomial<B>,
    length: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    series_quotient(f.derivative(bits).coefficients(), f.coefficients(), length, bits)
}
