//! Graeffe's root squaring.

use super::product;
use crate::ball::{BallField, ComplexBall};

/// Up to this length a backend of fixed width squares faster term by term.
const SCHOOLBOOK_LENGTH: usize = 128;

/// The q with q(x²) = p(x)·p(−x), whose roots are the squares of those of `p`. It has the same length.
pub(crate) fn graeffe<B: BallField>(p: &[ComplexBall<B>], bits: u32) -> Vec<ComplexBall<B>> {
    if B::FIXED_BITS.is_some() && p.len() <= SCHOOLBOOK_LENGTH {
        return (0..p.len()).map(|power| coefficient(p, power, bits)).collect();
    }
    // For p = e(x²) + x·o(x²), q = e² − x·o².
    let [mut even, odd] = [0, 1].map(|parity| {
        let half: Vec<_> = p.iter().skip(parity).step_by(2).cloned().collect();
        product(&half, &half, usize::MAX, bits)
    });
    even.resize(p.len(), ComplexBall::zero());
    for (sum, term) in even.iter_mut().skip(1).zip(&odd) {
        *sum = sum.sub(term, bits);
    }
    even
}

/// q_k = (−1)^k p_k² + 2 Σ (−1)^(k−j) p_(k−j) p_(k+j), over j from 1.
fn coefficient<B: BallField>(p: &[ComplexBall<B>], k: usize, bits: u32) -> ComplexBall<B> {
    let term = |j: usize| match p[k - j].mul(&p[k + j], bits) {
        product if (k - j).is_multiple_of(2) => product,
        product => product.neg(),
    };
    (1..=k.min(p.len() - 1 - k)).fold(term(0), |sum, j| sum.add(&term(j).mul_pow2(1), bits))
}
