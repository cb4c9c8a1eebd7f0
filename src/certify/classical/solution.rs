//! The part of the march that runs on a backend: one solution in full precision, and its zeros.

use super::taylor::{Step, Taylor, converted};
use crate::ball::{BallField, DyadicBall, Magnitude};
use crate::number::Number;
use crate::poly::Equation;
use crate::runtime::monitor::checkpoint;

/// Halley's steps triple the bits, so this many reach any precision.
const MAX_CORRECTIONS: usize = 24;

/// The working precision, and the bits that each series is summed to.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub bits: u32,
    pub accuracy: u32,
}

type Descend = fn(&Equation<Number>, usize, f64, u32) -> Option<(usize, [DyadicBall; 2])>;

/// The functions of this file for one backend.
#[derive(Clone, Copy)]
pub(crate) struct Arithmetic {
    pub(super) descend: Descend,
    pub(super) solution: fn(&Equation<Number>, Precision) -> Box<dyn Solution>,
}

impl Arithmetic {
    pub const fn of<B: BallField>() -> Self {
        Self {
            descend: descend::<B>,
            solution: |equation, Precision { bits, accuracy }| {
                let state = [B::zero(), B::zero()];
                Box::new(Carried { taylor: Taylor::new(equation, bits, accuracy), state })
            },
        }
    }
}

/// The number of roots above `z`, and a multiple of [y, y′] there, in `degree` steps.
///
/// The derivatives of y obey σ y⁽ᵏ⁺²⁾ + (τ + kσ′) y⁽ᵏ⁺¹⁾ + λₖ y⁽ᵏ⁾ = 0, and y⁽ⁿ⁺¹⁾ = 0. So the ratios
/// tₖ = σ y⁽ᵏ⁺¹⁾ / y⁽ᵏ⁾ follow from tₙ = 0 by tₖ = −σλₖ / (τ + kσ′ + tₖ₊₁). Each occurs once in a step,
/// so the radii grow only as the true errors do. All roots of y are real, and so Descartes' rule
/// is exact: there are as many above z as there are negative ratios.
fn descend<B: BallField>(
    equation: &Equation<Number>,
    degree: usize,
    z: f64,
    bits: u32,
) -> Option<(usize, [DyadicBall; 2])> {
    let taylor = Taylor::<B>::new(equation, bits, bits);
    let [sigma, sigma_slope, tau] = taylor.at(&B::from_f64(z));
    sign(&sigma).filter(|is_negative| !is_negative)?;
    let (mut ratio, mut above) = (B::zero(), 0);
    for k in (0..degree).rev() {
        checkpoint(2 * bits as usize);
        let damping = tau.add(&sigma_slope.mul(&B::from_f64(k as f64), bits), bits);
        ratio = sigma.mul(&taylor.eigenvalue(k), bits).neg().div(&damping.add(&ratio, bits), bits);
        above += usize::from(sign(&ratio)?);
    }
    Some((above, [sigma, ratio].map(|x| converted(&x, bits))))
}

/// Whether `x` is negative, if its sign is known.
fn sign<B: BallField>(x: &B) -> Option<bool> {
    let midpoint = x.to_f64();
    (!x.abs_lower().is_zero() && midpoint != 0.0).then_some(midpoint < 0.0)
}

/// A pair [y, y′ + s·y] at the point that the march has reached.
pub(super) trait Solution {
    fn set(&mut self, state: &[DyadicBall; 2]);

    /// About the pair.
    fn floats(&self) -> [f64; 2];

    /// Takes the step, and replaces the pair by its midpoint. Returns the radii that this drops.
    fn advance(&mut self, step: Step) -> [Magnitude; 2];

    fn scale(&mut self, exponent: i64);

    /// A zero of y near `place`, and 1 / (σ y′²) at that zero, if the pair is off by at most `errors`.
    fn zero(&mut self, place: Place, errors: [Magnitude; 2]) -> Option<[DyadicBall; 2]>;
}

/// The point that the march has reached.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub z: f64,
    pub shear: f64,
    /// σ and y′ change by about their own size over a distance of 1 / `rate`.
    pub rate: f64,
}

struct Carried<B> {
    taylor: Taylor<B>,
    state: [B; 2],
}

impl<B: BallField> Solution for Carried<B> {
    fn set(&mut self, state: &[DyadicBall; 2]) {
        self.state = state.each_ref().map(|x| converted(x, self.taylor.bits));
    }

    fn floats(&self) -> [f64; 2] {
        self.state.each_ref().map(B::to_f64)
    }

    fn advance(&mut self, step: Step) -> [Magnitude; 2] {
        let [[value, sheared]] = self.taylor.carry(step, [self.state.clone()]);
        let ((value, value_error), (sheared, sheared_error)) = (value.split(), sheared.split());
        self.state = [value, sheared];
        [value_error, sheared_error]
    }

    fn scale(&mut self, exponent: i64) {
        self.state = self.state.each_ref().map(|x| x.mul_pow2(exponent));
    }

    fn zero(&mut self, place: Place, errors: [Magnitude; 2]) -> Option<[DyadicBall; 2]> {
        let bits = self.taylor.bits;
        let [mut y, sheared] = [0, 1].map(|index| self.state[index].clone().widen(errors[index]));
        let mut slope = sheared.sub(&B::from_f64(place.shear).mul(&y, bits), bits);
        let mut z = B::from_f64(place.z);
        for _ in 0..MAX_CORRECTIONS {
            let is_near = y.abs_upper().times_up(place.rate)
                <= slope.abs_lower().mul_down(self.taylor.tolerance);
            if is_near || y.abs_lower() <= y.radius() {
                break;
            }
            // Halley's step, with y″ = −τ y′/σ.
            let local = self.taylor.at(&z);
            let [sigma, _, tau] = &local;
            let bent = sigma.mul(&slope, bits).add(&tau.mul(&y, bits).mul_pow2(-1), bits);
            let h = sigma.mul(&y, bits).neg().split().0.div(&bent.split().0, bits).split().0;
            let [[value, scaled]] = self.taylor.sums(&local, &h, [[y, slope.mul(&h, bits)]]);
            (y, slope, z) = (value, scaled.div(&h, bits), z.add(&h, bits));
        }
        let reach = y.abs_upper().div_up(slope.abs_lower()).mul_pow2(1);
        let [sigma, _, tau] = self.taylor.at(&z.clone().widen(reach));
        let [p, q] = [&tau, &self.taylor.lambda].map(|x| x.abs_upper().div_up(sigma.abs_lower()));
        let drift = drift([y.abs_upper(), slope.abs_upper()], [p, q], reach);
        let slope = slope.widen(drift);
        let distance = y.abs_upper().div_up(slope.abs_lower());
        let size = sigma.mul(&slope, bits).mul(&slope, bits);
        let weight = B::from_f64(1.0).div(&size, bits);
        (distance <= reach && reach.is_finite())
            .then(|| [z.widen(distance), weight].map(|x| converted(&x, bits)))
    }
}

/// A bound M on how far y′ moves within `reach` of a point, given bounds on y and y′ at that point,
/// and on P = τ/σ and Q = λ/σ within that distance r.
///
/// There |y′| ≤ |y′₀| + M and |y| ≤ |y₀| + r (|y′₀| + M), and y″ = −P y′ − Q y. With κ = rP + r²Q, the
/// largest move therefore obeys M ≤ κ (|y′₀| + M) + rQ |y₀|. If y′ then stays above |y₀| / r in size,
/// y has a zero within |y₀| / min |y′|.
fn drift([value, slope]: [Magnitude; 2], [p, q]: [Magnitude; 2], reach: Magnitude) -> Magnitude {
    let bend = reach.mul_up(q);
    let kappa = reach.mul_up(p.add_up(bend));
    kappa.mul_up(slope).add_up(bend.mul_up(value)).div_up(Magnitude::ONE.sub_down(kappa))
}
