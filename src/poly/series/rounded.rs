//! A series and its derivative on a ball, with radii that do not grow exponentially.

use super::{Basis, Series, growth};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::poly::own_form::{Jet, STEP_WORK, times};
use crate::runtime::monitor::{checkpoint, reserve_list};

/// The recurrence does not divide by a basis polynomial that is this many bits smaller than its
/// neighbours.
const SMALL_BITS: i64 = 8;

/// A ball with a radius above 2 to this power is more than a rounded point.
const WIDE_EXPONENT: i64 = -44;

/// A series with its constants rounded.
pub(in crate::poly) enum RoundedSeries<B> {
    /// The coefficients of the series and of its derivative.
    Chebyshev([Vec<ComplexBall<B>>; 2]),
    /// The cₖ · C(n, k).
    Bernstein(Vec<ComplexBall<B>>),
    /// The coefficients, and the steps between them.
    Recurrence(Vec<ComplexBall<B>>, Vec<[ComplexBall<B>; 3]>),
}

impl<B: BallField> RoundedSeries<B> {
    pub fn new(series: &Series, bits: u32) -> Self {
        reserve_list::<ComplexBall<B>>(4 * series.order);
        let zeros = (0..=series.order).map(|_| ComplexBall::zero());
        let mut rounded: Vec<_> = zeros.inspect(|_| checkpoint(STEP_WORK)).collect();
        for (k, c) in &series.terms {
            checkpoint(STEP_WORK);
            rounded[*k] = c.enclose(bits);
        }
        match &series.basis {
            Basis::Chebyshev => {
                let derivative = chebyshev_derivative(&rounded, bits);
                Self::Chebyshev([rounded, derivative])
            }
            Basis::Bernstein => {
                let mut binomial = ComplexBall::one();
                for (k, c) in rounded.iter_mut().enumerate() {
                    checkpoint(STEP_WORK);
                    *c = c.mul(&binomial, bits);
                    binomial = times(&binomial, (series.order - k) as u64, bits)
                        .div(&ComplexBall::from_f64((k + 1) as f64), bits);
                }
                Self::Bernstein(rounded)
            }
            basis => {
                let step = |k| basis.step(k).map(|number| number.enclose(bits));
                Self::Recurrence(rounded, (0..series.order).map(step).collect())
            }
        }
    }

    /// The value and the derivative in x, given those of the argument t.
    pub fn jet(&self, (t, stretch): &Jet<B>, bits: u32) -> Jet<B> {
        let (mut value, mut slope) = match self {
            Self::Chebyshev(both) => {
                let growth = chebyshev_growth(t, bits);
                both.each_ref().map(|series| clenshaw(series, t, growth, bits)).into()
            }
            Self::Bernstein(weights) => bernstein(weights, t, bits),
            Self::Recurrence(coefficients, steps) => by_ratios(coefficients, steps, t, bits),
        };
        let radius = t.radius();
        let is_vague = value.abs_lower().is_zero() || slope.abs_lower().is_zero();
        if is_vague && radius > t.abs_upper().mul_pow2(WIDE_EXPONENT) {
            // By Cauchy's estimate, a bound on the ball of twice the radius gives one on the slope.
            let bound = self.bound(&t.convert(53).widen(radius));
            for (part, bound) in [(&mut value, bound), (&mut slope, bound.div_up(radius))] {
                if bound < part.radius() {
                    *part = ComplexBall::zero().widen(bound);
                }
            }
        }
        (value, slope.mul(stretch, bits))
    }

    /// At least the modulus of the series on `t`.
    #[cold]
    fn bound(&self, t: &growth::Ball) -> Magnitude {
        let sizes = |all: &[ComplexBall<B>]| all.iter().map(|c| c.abs_upper()).collect::<Vec<_>>();
        match self {
            Self::Chebyshev([series, _]) => {
                let step =
                    |k| [if k == 0 { 1.0 } else { 2.0 }, 0.0, 1.0].map(growth::Ball::from_f64);
                growth::bound(&sizes(series), &step, t)
            }
            Self::Recurrence(series, steps) => {
                growth::bound(&sizes(series), &|k| steps[k].each_ref().map(|x| x.convert(53)), t)
            }
            // Its radii grow no faster than its values do.
            Self::Bernstein(_) => Magnitude::INFINITY,
        }
    }
}

fn product<B: BallField>(x: &Jet<B>, y: &Jet<B>, bits: u32) -> Jet<B> {
    checkpoint(STEP_WORK);
    (x.0.mul(&y.0, bits), x.0.mul(&y.1, bits).add(&x.1.mul(&y.0, bits), bits))
}

/// x + c · y.
fn plus_multiple<B: BallField>(x: Jet<B>, c: &ComplexBall<B>, y: &Jet<B>, bits: u32) -> Jet<B> {
    if c.is_zero() {
        return x;
    }
    (x.0.add(&c.mul(&y.0, bits), bits), x.1.add(&c.mul(&y.1, bits), bits))
}

/// Σ wₖ tᵏ (1 − t)ⁿ⁻ᵏ, by Horner's rule in t.
fn bernstein<B: BallField>(weights: &[ComplexBall<B>], t: &ComplexBall<B>, bits: u32) -> Jet<B> {
    let (zero, one) = (ComplexBall::zero, ComplexBall::one);
    let (complement, t) = ((one().sub(t, bits), one().neg()), (t.clone(), one()));
    let (mut sum, mut power) = ((zero(), zero()), (one(), zero()));
    for weight in weights.iter().rev() {
        sum = plus_multiple(product(&sum, &t, bits), weight, &power, bits);
        power = product(&power, &complement, bits);
    }
    sum
}

/// Runs a three-term recurrence forwards, on pₖ = scale · current and pₖ₋₁ = scale · previous.
///
/// Two balls cannot express that the errors of pₖ and pₖ₋₁ are correlated, so their radii would
/// grow by a constant factor at each step. Moving `current` into `scale` leaves one ratio, which
/// occurs once in each step and so keeps its true error. That move is skipped near a root of pₖ.
/// Either way this is plain ball arithmetic, and the choice affects only how tight the result is.
fn by_ratios<B: BallField>(
    coefficients: &[ComplexBall<B>],
    steps: &[[ComplexBall<B>; 3]],
    t: &ComplexBall<B>,
    bits: u32,
) -> Jet<B> {
    let constant = |c: ComplexBall<B>| (c, ComplexBall::zero());
    let mut sum = constant(coefficients[0].clone());
    let mut scale = constant(ComplexBall::one());
    let mut previous = constant(ComplexBall::zero());
    // `None` stands for 1.
    let mut current: Option<Jet<B>> = None;
    for (k, [a, b, c]) in steps.iter().enumerate() {
        let times_current = |x: Jet<B>| match &current {
            Some(current) => product(&x, current, bits),
            None => x,
        };
        let linear = (a.mul(t, bits).add(b, bits), a.clone());
        let next = plus_multiple(times_current(linear), &c.neg(), &previous, bits);
        let scaled = product(&scale, &next, bits);
        sum = plus_multiple(sum, &coefficients[k + 1], &scaled, bits);

        let Some([_, _, coupling]) = steps.get(k + 1) else { break };
        let size = current.as_ref().map_or(Magnitude::ONE, |current| current.0.abs_upper());
        let small = size.mul_up(coupling.abs_upper().sqrt_up()).mul_pow2(-SMALL_BITS);
        if next.0.abs_lower() > small.max(next.0.radius().mul_pow2(2)) {
            let inverse = next.0.recip(bits);
            let slope = next.1.mul(&inverse, bits).mul(&inverse, bits).neg();
            (previous, scale, current) = (times_current((inverse, slope)), scaled, None);
        } else {
            previous = current.replace(next).unwrap_or_else(|| constant(ComplexBall::one()));
        }
    }
    sum
}

/// The series of the derivative: dₖ₋₁ = dₖ₊₁ + 2k cₖ, with d₀ halved.
fn chebyshev_derivative<B: BallField>(series: &[ComplexBall<B>], bits: u32) -> Vec<ComplexBall<B>> {
    let mut derivative = vec![ComplexBall::zero(); series.len() + 1];
    for (k, c) in series.iter().enumerate().skip(1).rev() {
        checkpoint(STEP_WORK);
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
        checkpoint(STEP_WORK);
        let b = twice.mul(&next, bits).sub(&after, bits).add(c, bits);
        error = error.add_up(b.radius()).mul_up(growth);
        after = std::mem::replace(&mut next, b.without_radius());
    }
    z.mul(&next, bits).sub(&after, bits).add(constant, bits).widen(error)
}
