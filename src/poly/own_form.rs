//! Evaluating a polynomial and its derivative on a ball, in the form that it was given in.

use std::convert::Infallible;
use std::sync::Arc;

use super::Terms;
use super::algebra::Algebra;
use super::black_box::Opaque;
use super::form::{Form, nonzero_terms};
use super::tree::Tree;
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::number::Number;

/// A value and the slope there.
type Jet<B> = (ComplexBall<B>, ComplexBall<B>);

type RoundedTerms<B> = Vec<(usize, ComplexBall<B>)>;

/// A polynomial with its constants rounded, ready to be evaluated many times.
pub(crate) struct OwnForm<B> {
    form: Rounded<B>,
    /// The power of x that the form is divided by.
    removed_zeros: usize,
    bits: u32,
}

enum Rounded<B> {
    Tree(Tree<RoundedTerms<B>>),
    /// The series of the polynomial and of its derivative.
    Chebyshev([Vec<ComplexBall<B>>; 2]),
    Secular(Vec<(ComplexBall<B>, ComplexBall<B>)>),
    BlackBox(Arc<Opaque>),
}

impl<B: BallField> OwnForm<B> {
    pub(super) fn new(form: &Form, removed_zeros: usize, bits: u32) -> Self {
        let round = |c: &Number| c.enclose::<B>(bits);
        let round_terms =
            |terms: &Terms| terms.iter().map(|(power, c)| (*power, round(c))).collect();
        let form = match form {
            Form::Dense(coefficients) => {
                Rounded::Tree(Tree::Leaf(round_terms(&nonzero_terms(coefficients))))
            }
            Form::Sparse(terms) => Rounded::Tree(Tree::Leaf(round_terms(terms))),
            Form::Expression(tree) => Rounded::Tree(tree.map(&round_terms)),
            Form::BlackBox(opaque) => Rounded::BlackBox(opaque.clone()),
            Form::Secular(pairs) => {
                Rounded::Secular(pairs.iter().map(|(a, b)| (round(a), round(b))).collect())
            }
            Form::Chebyshev(coefficients) => {
                let series: Vec<_> = coefficients.iter().map(round).collect();
                let derivative = chebyshev_derivative(&series, bits);
                Rounded::Chebyshev([series, derivative])
            }
        };
        Self { form, removed_zeros, bits }
    }

    /// Balls that hold f and f′ at every point of `z`.
    ///
    /// If zero roots were removed from a form that is not dense or sparse, this divides by a power
    /// of `z`, so both balls are unbounded when `z` holds zero.
    pub fn value_and_slope(&self, z: &ComplexBall<B>) -> Jet<B> {
        let bits = self.bits;
        let (value, slope) = match &self.form {
            Rounded::Tree(tree) => {
                let Ok(jet) = tree.evaluate(&Jets { z, bits });
                jet
            }
            Rounded::Secular(pairs) => secular(pairs, z, bits),
            Rounded::BlackBox(opaque) => {
                let jet = opaque.jet(z, bits);
                (jet.value, jet.slope)
            }
            Rounded::Chebyshev(both) => {
                let growth = chebyshev_growth(z, bits);
                both.each_ref().map(|series| clenshaw(series, z, growth, bits)).into()
            }
        };
        if self.removed_zeros == 0 {
            return (value, slope);
        }
        let inverse = z.recip(bits);
        if !inverse.radius().is_finite() {
            return (inverse.clone(), inverse);
        }
        // (f / zᵏ)′ = (f′ − k f / z) / zᵏ.
        let scale = inverse.pow(self.removed_zeros as u64, bits);
        let shed = times(&value.mul(&inverse, bits), self.removed_zeros as u64, bits);
        (value.mul(&scale, bits), slope.sub(&shed, bits).mul(&scale, bits))
    }
}

fn times<B: BallField>(x: &ComplexBall<B>, factor: u64, bits: u32) -> ComplexBall<B> {
    x.mul(&ComplexBall::from_f64(factor as f64), bits)
}

/// Forward differentiation at `z`.
struct Jets<'a, B> {
    z: &'a ComplexBall<B>,
    bits: u32,
}

impl<B: BallField> Jets<'_, B> {
    /// The product with x^power.
    fn shifted(&self, (value, slope): Jet<B>, power: usize) -> Jet<B> {
        let bits = self.bits;
        if power == 0 {
            return (value, slope);
        }
        let slope = slope.mul(self.z, bits);
        if power == 1 {
            return (value.mul(self.z, bits), slope.add(&value, bits));
        }
        let rest = self.z.pow(power as u64 - 1, bits);
        let slope = slope.add(&times(&value, power as u64, bits), bits);
        (value.mul(self.z, bits).mul(&rest, bits), slope.mul(&rest, bits))
    }
}

impl<B: BallField> Algebra<RoundedTerms<B>> for Jets<'_, B> {
    type Value = Jet<B>;
    type Error = Infallible;

    /// Horner's rule, with a power for each gap.
    fn leaf(&self, terms: &RoundedTerms<B>) -> Result<Jet<B>, Infallible> {
        let Some(((top, leading), rest)) = terms.split_last() else {
            return Ok((ComplexBall::zero(), ComplexBall::zero()));
        };
        let (mut jet, mut above) = ((leading.clone(), ComplexBall::zero()), *top);
        for (power, c) in rest.iter().rev() {
            jet = self.shifted(jet, above - power);
            jet.0 = jet.0.add(c, self.bits);
            above = *power;
        }
        Ok(self.shifted(jet, above))
    }

    fn neg(&self, a: Jet<B>) -> Jet<B> {
        (a.0.neg(), a.1.neg())
    }

    fn add(&self, a: Jet<B>, b: Jet<B>) -> Result<Jet<B>, Infallible> {
        Ok((a.0.add(&b.0, self.bits), if b.1.is_zero() { a.1 } else { a.1.add(&b.1, self.bits) }))
    }

    fn mul(&self, a: &Jet<B>, b: &Jet<B>) -> Result<Jet<B>, Infallible> {
        let bits = self.bits;
        Ok((a.0.mul(&b.0, bits), a.0.mul(&b.1, bits).add(&a.1.mul(&b.0, bits), bits)))
    }

    fn pow(&self, (value, slope): &Jet<B>, power: u64) -> Result<Jet<B>, Infallible> {
        let lower = value.pow(power - 1, self.bits);
        Ok((lower.mul(value, self.bits), times(&lower.mul(slope, self.bits), power, self.bits)))
    }
}

/// Takes in one pair at a time: with P = Π(x − bⱼ) so far, f ← f · (x − b) − a · P. Nothing is
/// divided, so `z` may lie on a node.
fn secular<B: BallField>(
    pairs: &[(ComplexBall<B>, ComplexBall<B>)],
    z: &ComplexBall<B>,
    bits: u32,
) -> Jet<B> {
    let mut product = (ComplexBall::one(), ComplexBall::zero());
    let mut f = product.clone();
    for (a, b) in pairs {
        let factor = z.sub(b, bits);
        let extend = |(value, slope): &Jet<B>| {
            (value.mul(&factor, bits), slope.mul(&factor, bits).add(value, bits))
        };
        let (value, slope) = extend(&f);
        f = (value.sub(&a.mul(&product.0, bits), bits), slope.sub(&a.mul(&product.1, bits), bits));
        product = extend(&product);
    }
    f
}

/// The series of the derivative: dₖ₋₁ = dₖ₊₁ + 2k cₖ, with d₀ halved.
fn chebyshev_derivative<B: BallField>(series: &[ComplexBall<B>], bits: u32) -> Vec<ComplexBall<B>> {
    let mut derivative = vec![ComplexBall::zero(); series.len() + 1];
    for (k, c) in series.iter().enumerate().skip(1).rev() {
        derivative[k - 1] = derivative[k + 1].add(&times(c, 2 * k as u64, bits), bits);
    }
    derivative[0] = derivative[0].clone().mul_pow2(-1);
    derivative.truncate(series.len() - 1);
    derivative
}

/// A ρ with |Tₖ| ≤ ρᵏ on `z`.
///
/// With z = (w + 1/w) / 2 and |w| ≥ 1, Tₖ(z) = (wᵏ + w⁻ᵏ) / 2. And z lies on the ellipse with foci
/// ±1 and semi-major axis a = (|z − 1| + |z + 1|) / 2, so |w| = a + √(a² − 1).
fn chebyshev_growth<B: BallField>(z: &ComplexBall<B>, bits: u32) -> Magnitude {
    let one = ComplexBall::one();
    let axis = z.sub(&one, bits).abs_upper().add_up(z.add(&one, bits).abs_upper()).mul_pow2(-1);
    let square = axis.mul_up(axis);
    let excess = match square.to_f64_up() {
        square @ ..1e300 => Magnitude::from_f64((square - 1.0).next_up()),
        _ => square,
    };
    axis.add_up(excess.sqrt_up())
}

/// Clenshaw's recurrence bₖ = cₖ + 2z bₖ₊₁ − bₖ₊₂, in which radii would grow like (1 + √2)ᵏ even on
/// [−1, 1]. So each bₖ is replaced by its centre. For any point of `z`, that is the exact
/// recurrence for a cₖ that is off by at most the radius rₖ dropped, which changes the sum by at
/// most Σ rₖ |Tₖ| ≤ Σ rₖ ρᵏ.
fn clenshaw<B: BallField>(
    series: &[ComplexBall<B>],
    z: &ComplexBall<B>,
    growth: Magnitude,
    bits: u32,
) -> ComplexBall<B> {
    let Some((constant, rest)) = series.split_first() else { return ComplexBall::zero() };
    let twice = z.clone().mul_pow2(1);
    let (mut next, mut after) = (ComplexBall::zero(), ComplexBall::zero());
    let mut error = Magnitude::ZERO;
    for c in rest.iter().rev() {
        let b = twice.mul(&next, bits).sub(&after, bits).add(c, bits);
        error = error.add_up(b.radius()).mul_up(growth);
        after = std::mem::replace(&mut next, b.without_radius());
    }
    z.mul(&next, bits).sub(&after, bits).add(constant, bits).widen(error)
}
