//! Taylor models: functions of a real t in [−1, 1], as a few terms and a bound on the rest.

use crate::ball::{BallField, ComplexBall, Magnitude};

/// For each t, the function is within `rest` of Σ aₘ tᵐ, for some aₘ in the balls.
#[derive(Clone)]
pub(super) struct Model<B> {
    terms: Vec<ComplexBall<B>>,
    rest: Magnitude,
}

impl<B: BallField> Model<B> {
    pub fn new(terms: impl Into<Vec<ComplexBall<B>>>) -> Self {
        Self { terms: terms.into(), rest: Magnitude::ZERO }
    }

    /// The value at t = 0. The rest is of the higher terms, and vanishes there.
    pub fn middle(&self) -> ComplexBall<B> {
        self.terms.first().cloned().unwrap_or_else(ComplexBall::zero)
    }

    /// The conjugate, as t is real.
    pub fn conj(&self) -> Self {
        Self { terms: self.terms.iter().map(ComplexBall::conj).collect(), rest: self.rest }
    }

    pub fn mul_i(&self) -> Self {
        Self { terms: self.terms.iter().map(ComplexBall::mul_i).collect(), rest: self.rest }
    }

    /// Adds `factor` · `other`.
    pub fn add_multiple(&mut self, factor: &ComplexBall<B>, other: &Self, bits: u32) {
        self.terms.resize(self.terms.len().max(other.terms.len()), ComplexBall::zero());
        for (sum, term) in self.terms.iter_mut().zip(&other.terms) {
            *sum = sum.add(&term.mul(factor, bits), bits);
        }
        self.rest = self.rest.add_up(other.rest.mul_up(factor.abs_upper()));
    }

    /// The product, with at most `length` terms. As |t| ≤ 1, each further one adds its modulus to
    /// the rest, and so do (A + α)(B + β) − AB = Aβ + α(B + β) for the rests α and β.
    pub fn mul(&self, other: &Self, length: usize, bits: u32) -> Self {
        let sizes =
            |model: &Self| model.terms.iter().map(ComplexBall::abs_upper).collect::<Vec<_>>();
        let (ours, theirs) = (sizes(self), sizes(other));
        let [our_size, their_size] =
            [&ours, &theirs].map(|all| Magnitude::sum_up(all.iter().copied()));
        let mut rest = our_size.mul_up(other.rest);
        rest = rest.add_up(self.rest.mul_up(their_size.add_up(other.rest)));
        let mut terms: Vec<ComplexBall<B>> = Vec::with_capacity(length);
        for (i, x) in self.terms.iter().enumerate() {
            for (j, y) in other.terms.iter().enumerate() {
                match terms.get_mut(i + j) {
                    Some(sum) => *sum = sum.add(&x.mul(y, bits), bits),
                    None if i + j < length => terms.push(x.mul(y, bits)),
                    None => rest = rest.add_up(ours[i].mul_up(theirs[j])),
                }
            }
        }
        Self { terms, rest }
    }

    /// An upper bound on the modulus of the function, or of its real part only.
    pub fn upper(&self, real_part: bool) -> Magnitude {
        size(&self.middle(), real_part).add_up(self.variation(real_part))
    }

    /// A lower bound on the modulus of its real part.
    pub fn real_lower(&self) -> Magnitude {
        self.middle().real_part().abs_lower().sub_down(self.variation(true))
    }

    fn variation(&self, real_part: bool) -> Magnitude {
        let higher = self.terms.iter().skip(1).map(|term| size(term, real_part));
        Magnitude::sum_up(higher).add_up(self.rest)
    }

    /// The constant function with the value at t = 0.
    pub fn frozen(&self) -> Self {
        Self::new([self.middle()])
    }
}

fn size<B: BallField>(ball: &ComplexBall<B>, real_part: bool) -> Magnitude {
    if real_part { ball.real_part().abs_upper() } else { ball.abs_upper() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::F64Ball;

    /// With positive terms and rests, every bound is attained at t = 1.
    #[test]
    fn bounds_reach_the_largest_function_of_a_model() {
        let model = |terms: [f64; 2], rest: f64| Model::<F64Ball> {
            terms: terms.map(ComplexBall::from_f64).into(),
            rest: Magnitude::from_f64(rest),
        };
        let (a, b) = (model([8.0, 2.0], 1.0), model([3.0, 1.0], 0.5));
        let is_just_above = |bound: Magnitude, value: f64| {
            (Magnitude::from_f64(value)..Magnitude::from_f64(value + 1e-9)).contains(&bound)
        };
        assert!(is_just_above(a.mul(&b, 2, 53).upper(false), 11.0 * 4.5));
        let mut sum = a.clone();
        sum.add_multiple(&ComplexBall::from_f64(2.0), &b, 53);
        assert!(is_just_above(sum.upper(true), 11.0 + 2.0 * 4.5));
        assert!(a.real_lower() <= Magnitude::from_f64(5.0));
    }
}
