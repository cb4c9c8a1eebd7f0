//! A series at t = (z + 1/z)/2, which is well conditioned if its roots are near [−1, 1].

use super::{Basis, Series};
use crate::ball::{ComplexBall, DdBall};
use crate::number::Number;
use crate::runtime::monitor::{checkpoint, reserve_list};

type Ball = ComplexBall<DdBall>;

const BITS: u32 = 106;

impl Series {
    pub(in crate::poly) fn belongs_to_a_segment(&self) -> bool {
        matches!(self.basis, Basis::Chebyshev | Basis::Legendre)
    }

    /// The coefficients of z⁰ to zⁿ in a multiple of the series, which are those of z⁰ to z⁻ⁿ too.
    /// `None` for a basis that does not belong to a segment.
    pub(in crate::poly) fn on_circle(&self) -> Option<Vec<Number>> {
        match self.basis {
            // 2Tₖ = zᵏ + z⁻ᵏ.
            Basis::Chebyshev => {
                let mut half = self.coefficients();
                half[0] = Number::sum([&half[0], &half[0]].into_iter()).ok()?;
                Some(half)
            }
            Basis::Legendre => {
                let is_real = self.terms.iter().all(|(_, c)| c.is_real());
                let number = |ball: &Ball| Number::from_disc(ball.to_disc(), is_real);
                Some(self.legendre_on_circle().iter().map(number).collect())
            }
            _ => None,
        }
    }

    /// Pₖ = Σⱼ gⱼ gₖ₋ⱼ zᵏ⁻²ʲ with gⱼ = C(2j, j)/4ʲ. Exact sums would take cubic time, so these are
    /// balls; the roots that they leave open are found from the series itself.
    fn legendre_on_circle(&self) -> Vec<Ball> {
        reserve_list::<Ball>(4 * self.order);
        let mut g = vec![Ball::one()];
        for j in 0..self.order {
            let [top, bottom] = [2 * j + 1, 2 * j + 2].map(|x| Ball::from_f64(x as f64));
            checkpoint(256);
            g.push(g[j].mul(&top, BITS).div(&bottom, BITS));
        }
        let mut half = vec![Ball::zero(); self.order + 1];
        for (k, c) in &self.terms {
            let c = c.enclose(BITS);
            for j in 0..=k / 2 {
                checkpoint(128);
                let sum = &mut half[k - 2 * j];
                *sum = sum.add(&g[j].mul(&g[k - j], BITS).mul(&c, BITS), BITS);
            }
        }
        half
    }
}
