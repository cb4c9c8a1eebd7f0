//! The sum of a series in any [`Algebra`].

use super::basis::ratio;
use super::{Basis, Series};
use crate::number::Number;
use crate::poly::Terms;
use crate::poly::algebra::Algebra;
use crate::poly::forms::constant;
use crate::runtime::monitor::{checkpoint, reserve_list};

type Sum<A> = Result<<A as Algebra<Terms>>::Value, <A as Algebra<Terms>>::Error>;

impl Series {
    /// Σ cₖ pₖ(t). In balls its radius grows exponentially; `RoundedSeries` is for those.
    pub(crate) fn sum<A: Algebra<Terms>>(&self, algebra: &A, t: &A::Value) -> Sum<A> {
        let constants = || self.coefficients().into_iter().map(|c| constant(algebra, &c));
        match self.basis {
            Basis::Monomial => power_sum(algebra, &self.terms, t),
            Basis::Chebyshev => {
                reserve_list::<A::Value>(2 * self.order);
                let doubled = doubled_chebyshev(algebra, t, self.order)?;
                chebyshev_sum(algebra, constants().collect::<Result<_, _>>()?, &doubled)
            }
            Basis::Bernstein => self.bernstein_sum(algebra, t),
            _ => self.clenshaw(algebra, t),
        }
    }

    /// With yₖ = coefficient k + (aₖ t + bₖ) yₖ₊₁ − cₖ₊₁ yₖ₊₂, the sum is y₀.
    fn clenshaw<A: Algebra<Terms>>(&self, algebra: &A, t: &A::Value) -> Sum<A> {
        let times = |c: &Number, y: &A::Value| algebra.mul(&constant(algebra, c)?, y);
        let coefficients = self.coefficients();
        let mut next = constant(algebra, &coefficients[self.order])?;
        let mut carried = constant(algebra, &Number::ZERO)?;
        for (k, coefficient) in coefficients[..self.order].iter().enumerate().rev() {
            let [a, b, c] = self.basis.step(k);
            let linear = algebra.add(times(&a, t)?, constant(algebra, &b)?)?;
            let rest = algebra.sub(constant(algebra, coefficient)?, carried)?;
            carried = times(&c, &next)?;
            next = algebra.add(algebra.mul(&linear, &next)?, rest)?;
        }
        Ok(next)
    }

    /// Horner's rule in t, with the binomials taken in by their ratios (n − k)/(k + 1).
    fn bernstein_sum<A: Algebra<Terms>>(&self, algebra: &A, t: &A::Value) -> Sum<A> {
        let coefficients = self.coefficients();
        let mut power = constant(algebra, &Number::ONE)?;
        let complement = algebra.sub(power.clone(), t.clone())?;
        let mut sum = constant(algebra, &coefficients[self.order])?;
        for (k, c) in coefficients[..self.order].iter().enumerate().rev() {
            let factor = algebra.mul(&constant(algebra, &ratio(self.order - k, k + 1))?, t)?;
            power = algebra.mul(&power, &complement)?;
            let term = algebra.mul(&constant(algebra, c)?, &power)?;
            sum = algebra.add(algebra.mul(&factor, &sum)?, term)?;
        }
        Ok(sum)
    }
}

/// Σ c · tᵏ over the terms (k, c), by halves, which keeps the operands of like size.
pub(in crate::poly) fn power_sum<A: Algebra<Terms>>(
    algebra: &A,
    terms: &[(usize, Number)],
    t: &A::Value,
) -> Sum<A> {
    /// The terms share all bits of their powers but those that `squares` has a t^(2ʲ) for.
    fn halves<A: Algebra<Terms>>(
        algebra: &A,
        terms: &[(usize, Number)],
        squares: &[A::Value],
    ) -> Sum<A> {
        let (Some((square, lower)), [_, ..]) = (squares.split_last(), terms) else {
            return constant(algebra, terms.first().map_or(&Number::ZERO, |term| &term.1));
        };
        let (low, high) = terms.split_at(terms.partition_point(|t| t.0 >> lower.len() & 1 == 0));
        let high = algebra.mul(square, &halves(algebra, high, lower)?)?;
        algebra.add(halves(algebra, low, lower)?, high)
    }
    let mut squares = vec![t.clone()];
    while terms.last().is_some_and(|term| 1 << squares.len() <= term.0) {
        squares.push(algebra.pow(&squares[squares.len() - 1], 2)?);
    }
    halves(algebra, terms, &squares)
}

/// T₁, T₂, T₄, … up to T_degree, by T₂ₘ = 2Tₘ² − 1.
fn doubled_chebyshev<A: Algebra<Terms>>(
    algebra: &A,
    t: &A::Value,
    degree: usize,
) -> Result<Vec<A::Value>, A::Error> {
    let mut doubled = vec![t.clone()];
    while 1 << doubled.len() <= degree {
        let square = algebra.pow(&doubled[doubled.len() - 1], 2)?;
        doubled.push(
            algebra.sub(algebra.add(square.clone(), square)?, constant(algebra, &Number::ONE)?)?,
        );
    }
    Ok(doubled)
}

/// Σ cₖ Tₖ = A + Tₘ · B, where Tₘ₊ⱼ = 2 Tₘ Tⱼ − Tₘ₋ⱼ gives the shorter series A and B.
fn chebyshev_sum<A: Algebra<Terms>>(
    algebra: &A,
    mut low: Vec<A::Value>,
    doubled: &[A::Value],
) -> Sum<A> {
    let Some(level) = (low.len() - 1).checked_ilog2() else { return Ok(low.swap_remove(0)) };
    let middle = 1 << level;
    let mut high = low.split_off(middle);
    for (j, c) in high.iter_mut().enumerate().skip(1) {
        checkpoint(64);
        low[middle - j] = algebra.sub(low[middle - j].clone(), c.clone())?;
        *c = algebra.add(c.clone(), c.clone())?;
    }
    let high = algebra.mul(&doubled[level as usize], &chebyshev_sum(algebra, high, doubled)?)?;
    algebra.add(chebyshev_sum(algebra, low, doubled)?, high)
}
