//! The part of the march that runs on a backend: one solution in full precision, and its zeros.

use super::errors::image;
use super::lanes::Matrix;
use super::taylor::{Step, Taylor, converted};
use crate::ball::{BallField, DdBall, DyadicBall, F64Ball, Magnitude};
use crate::number::Number;
use crate::poly::Equation;
use crate::runtime::monitor::checkpoint;

/// Halley's steps triple the bits, so this many reach any precision.
const MAX_CORRECTIONS: usize = 24;

/// Up to this precision, a backend of fixed width takes its steps by their matrices.
pub(crate) const HARDWARE_BITS: u32 = 106;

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
                Box::new(Carried {
                    taylor: Taylor::new(equation, bits, accuracy),
                    rough: Taylor::new(equation, 53, accuracy),
                    state: [B::zero(), B::zero()],
                    marks: Vec::new(),
                })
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

/// A pair [y, y′ + s·y] at the point that the march has reached, and at the places that it has marked.
pub(super) trait Solution: Sync {
    fn set(&mut self, state: &[DyadicBall; 2]);

    /// About the pair.
    fn floats(&self) -> [f64; 2];

    /// Takes the step with this `matrix`, and replaces the pair by its midpoint. Returns the radii that this
    /// drops.
    fn advance(&mut self, step: Step, matrix: &Matrix<DdBall>) -> [Magnitude; 2];

    fn scale(&mut self, exponent: i64);

    /// Keeps the pair as the mark with this `index`, which is the last. It is off by at most `errors`.
    fn mark(&mut self, index: usize, place: Place, errors: [Magnitude; 2]);

    /// A zero of y near a mark, and 1 / (σ y′²) at that zero.
    fn zero(&self, index: usize) -> Option<[DyadicBall; 2]>;
}

/// A point near a root.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub z: f64,
    pub shear: f64,
    /// σ and y′ change by about their own size over a distance of 1 / `rate`.
    pub rate: f64,
    /// The pair is 2^−`exponent` times that of the true solution.
    pub exponent: i64,
}

struct Carried<B> {
    taylor: Taylor<B>,
    rough: Taylor<F64Ball>,
    state: [B; 2],
    marks: Vec<(Place, [B; 2])>,
}

impl<B: BallField> Carried<B> {
    const IS_SHORT: bool = matches!(B::FIXED_BITS, Some(..=HARDWARE_BITS));

    /// [z, y, y′] so near to a zero that the error of [`last_step`], of the third order, is within the tolerance.
    fn approach(&self, [mut z, mut y, mut slope]: [B; 3], rate: f64) -> [B; 3] {
        let bits = self.taylor.bits;
        for _ in 0..MAX_CORRECTIONS {
            let distance = y.abs_upper().times_up(rate).div_up(slope.abs_lower());
            if distance.pow_up(3) <= self.taylor.tolerance || y.abs_lower() <= y.radius() {
                break;
            }
            // Halley's step, with y″ = −τ y′/σ.
            let local = self.taylor.at(&z);
            let [sigma, _, tau] = &local;
            let bent = sigma.mul(&slope, bits).add(&tau.mul(&y, bits).mul_pow2(-1), bits);
            let short = (-3.0 * distance.log2()).clamp(32.0, bits.into()) as u32;
            let h = sigma.mul(&y, short).neg().split().0.div(&bent.split().0, short).split().0;
            let [value, scaled] = self.taylor.sums(&local, &h, [&y, &slope.mul(&h, bits)]);
            (y, slope, z) = (value, scaled.div(&h, bits), z.add(&h, bits));
        }
        [z, y, slope]
    }
}

impl<B: BallField> Solution for Carried<B> {
    fn set(&mut self, state: &[DyadicBall; 2]) {
        self.state = state.each_ref().map(|x| converted(x, self.taylor.bits));
    }

    fn floats(&self) -> [f64; 2] {
        self.state.each_ref().map(B::to_f64)
    }

    fn advance(&mut self, step: Step, matrix: &Matrix<DdBall>) -> [Magnitude; 2] {
        let bits = self.taylor.bits;
        let [value, sheared] = if const { Self::IS_SHORT } {
            image(&matrix.map(|column| column.map(|x| converted(&x, bits))), &self.state, bits)
        } else {
            self.taylor.carry(step, &self.state)
        };
        let ((value, value_error), (sheared, sheared_error)) = (value.split(), sheared.split());
        self.state = [value, sheared];
        [value_error, sheared_error]
    }

    fn scale(&mut self, exponent: i64) {
        self.state = self.state.each_ref().map(|x| x.mul_pow2(exponent));
    }

    fn mark(&mut self, index: usize, place: Place, errors: [Magnitude; 2]) {
        self.marks.truncate(index);
        self.marks
            .push((place, [0, 1].map(|index| self.state[index].clone().widen(errors[index]))));
    }

    fn zero(&self, index: usize) -> Option<[DyadicBall; 2]> {
        let (bits, (place, [y, sheared])) = (self.taylor.bits, self.marks.get(index)?);
        let slope = sheared.sub(&B::from_f64(place.shear).mul(y, bits), bits);
        let point = [B::from_f64(place.z), y.clone(), slope];
        // A mark is off by the last place of a double, so doubles have the digits that are left to find.
        let ([offset, turn], [z, _, slope]) = if const { Self::IS_SHORT } {
            let step = last_step(&self.rough, &point.each_ref().map(|x| converted(x, 53)))?;
            (step.map(|x| converted(&x, bits)), point)
        } else {
            let point = self.approach(point, place.rate);
            (last_step(&self.taylor, &point)?, point)
        };
        let (z, slope) = (z.add(&offset, bits), slope.add(&turn, bits));
        let size = self.taylor.at(&z)[0].mul(&slope, bits).mul(&slope, bits);
        let weight: DyadicBall = converted(&B::from_f64(1.0).div(&size, bits), bits);
        Some([converted(&z, bits), weight.mul_pow2(-2 * place.exponent)])
    }
}

/// The δ for which y(z + δ) = 0, and y′(z + δ) − y′(z), given y and y′ at z.
///
/// [`drift`] encloses y′ around z, which proves the zero and gives a first ball for δ. On the way there |y| only
/// falls, so the equation encloses y″, and its derivative encloses y‴. By Taylor's theorem, for values of y‴ on
/// that way and all others at z,
///
/// ```text
/// δ = −6y / (6y′ + δ (3y″ + δ y‴)),     y′(z + δ) − y′ = δ (y″ + δ y‴ / 2).
/// ```
fn last_step<B: BallField>(taylor: &Taylor<B>, [z, y, slope]: &[B; 3]) -> Option<[B; 2]> {
    let bits = taylor.bits;
    let (plus, times) = (|a: &B, b: &B| a.add(b, bits), |a: &B, b: &B| a.mul(b, bits));
    let combined = |[a, b, c, d]: [&B; 4]| plus(&times(a, b), &times(c, d));
    let height = y.abs_upper();
    let reach = height.div_up(slope.abs_lower()).mul_pow2(1);
    let [sigma, sigma_slope, tau] = taylor.at(&z.clone().widen(reach));
    let factor = B::from_f64(-1.0).div(&sigma, bits);
    let [p, q] = [&tau, &taylor.lambda].map(|x| x.abs_upper().mul_up(factor.abs_upper()));
    let slopes = slope.clone().widen(drift([height, slope.abs_upper()], [p, q], reach));
    (height.div_up(slopes.abs_lower()) <= reach && reach.is_finite()).then_some(())?;

    let values = B::zero().widen(height);
    let bends = times(&factor, &combined([&tau, &slopes, &taylor.lambda, &values]));
    let (damping, eigenvalue) = (plus(&tau, &sigma_slope), plus(&taylor.lambda, &taylor.tau[1]));
    let third = times(&factor, &combined([&damping, &bends, &eigenvalue, &slopes]));
    let [sigma, _, tau] = taylor.at(z);
    let bend = combined([&tau, slope, &taylor.lambda, y]).neg().div(&sigma, bits);

    let (first, [three, six]) = (y.neg().div(&slopes, bits), [3.0, 6.0].map(B::from_f64));
    let curve = combined([&three, &bend, &first, &third]);
    let offset = times(&six, y).neg().div(&combined([&six, slope, &first, &curve]), bits);
    let turn = times(&offset, &plus(&bend, &times(&offset, &third).mul_pow2(-1)));
    Some([offset, turn])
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
