//! The elementary functions on complex balls. All come from the exponential and the logarithm, and
//! those from the four operations, so each obeys the law of [`BallField`] on every backend.

use std::f64::consts::LN_2;

use num_complex::Complex64;

use super::{BallField, ComplexBall, F64Ball, Magnitude};

/// The exponential of a real part beyond ± this is outside the range of a ball.
const MAX_GROWTH: f64 = (1u64 << 55) as f64;

/// An argument above 2 to this power is not reduced, and only the size of its exponential is given.
const MAX_REDUCED_BITS: i64 = 1 << 16;

/// Bits that are carried beyond those that the result can have.
const GUARD_BITS: u32 = 32;

/// Sets of complex numbers. For all points of the operands at which an operation is defined, its exact
/// result lies in the set that it returns. Logarithms and arctangents are the principal ones.
pub(crate) trait Arithmetic: Clone {
    /// Exactly `z`.
    fn exactly(z: Complex64) -> Self;
    fn plus(&self, other: &Self, bits: u32) -> Self;
    fn times(&self, other: &Self, bits: u32) -> Self;
    fn negated(&self) -> Self;
    fn inverse(&self, bits: u32) -> Self;
    fn exponential(&self, bits: u32) -> Self;
    fn logarithm(&self, bits: u32) -> Self;
    fn sine_and_cosine(&self, bits: u32) -> [Self; 2];
    fn arctangent(&self, bits: u32) -> Self;

    fn real(x: f64) -> Self {
        Self::exactly(x.into())
    }

    fn minus(&self, other: &Self, bits: u32) -> Self {
        self.plus(&other.negated(), bits)
    }

    /// The sum of the products of two lists that are as long and not empty, the second read backwards.
    fn convolution(rising: &[Self], falling: &[Self], bits: u32) -> Self {
        let products = rising.iter().zip(falling.iter().rev()).map(|(x, y)| x.times(y, bits));
        products.reduce(|sum, product| sum.plus(&product, bits)).expect("a list is not empty")
    }

    /// The quotient by a positive integer.
    fn over(&self, divisor: u32, bits: u32) -> Self {
        self.times(&Self::real(divisor.into()).inverse(bits), bits)
    }

    fn power(&self, exponent: u64, bits: u32) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return Self::real(1.0) };
        (0..top).rev().fold(self.clone(), |power, bit| {
            let square = power.times(&power, bits);
            if exponent >> bit & 1 == 1 { square.times(self, bits) } else { square }
        })
    }

    /// The power for any `exponent`, given the logarithm.
    fn raised(&self, log: &Self, exponent: &Self, bits: u32) -> Self {
        exponent.times(log, bits).exponential(bits)
    }

    /// Whether further work on this set is wasted.
    fn is_lost(&self) -> bool {
        false
    }
}

/// An [`Arithmetic`] of discs. A bounded result also proves that the operation is analytic on them.
pub(super) trait Discs: Arithmetic {
    fn times_i(&self) -> Self;

    /// The mirror image of `other`, if this disc is its own.
    fn mirror_if_symmetric(&self, other: &Self) -> Option<Self>;
}

/// Σ wᵏ/k! over the k below `terms`, with about 2√terms products of two balls (Smith 1989).
pub(super) fn exp_polynomial<T: Arithmetic>(w: &T, terms: u32, bits: u32) -> T {
    let block = terms.isqrt().max(1);
    let mut powers = vec![T::real(1.0), w.clone()];
    for index in 1..block as usize {
        powers.push(powers[index].times(w, bits));
    }
    let mut sum = powers[((terms - 1) % block) as usize].clone();
    for k in (1..terms).rev() {
        if k % block == 0 {
            sum = sum.times(&powers[block as usize], bits);
        }
        sum = sum.over(k, bits).plus(&powers[((k - 1) % block) as usize], bits);
    }
    sum
}

/// sin z = (e^(iz) − e^(−iz)) / 2i and cos z = (e^(iz) + e^(−iz)) / 2.
pub(super) fn sine_and_cosine<T: Discs>(z: &T, bits: u32) -> [T; 2] {
    let forward = z.times_i().exponential(bits);
    let backward =
        z.mirror_if_symmetric(&forward).unwrap_or_else(|| z.times_i().negated().exponential(bits));
    let sine = backward.minus(&forward, bits).times_i();
    [sine.over(2, bits), forward.plus(&backward, bits).over(2, bits)]
}

/// atan z = i (log(1 − iz) − log(1 + iz)) / 2.
pub(super) fn arctangent<T: Discs>(z: &T, bits: u32) -> T {
    let (one, turned) = (T::real(1.0), z.times_i());
    let above = one.plus(&turned, bits).logarithm(bits);
    let below =
        z.mirror_if_symmetric(&above).unwrap_or_else(|| one.minus(&turned, bits).logarithm(bits));
    below.minus(&above, bits).times_i().over(2, bits)
}

impl<B: BallField> ComplexBall<B> {
    /// The exponential.
    ///
    /// Within r ≤ 1 of the centre c, |eᶻ − eᶜ| ≤ |eᶜ|(eʳ − 1) ≤ |eᶜ|(r + 3r²/4), as e − 2 < 3/4. On a
    /// wider ball, only |eᶻ| ≤ e^(Re c + r) is used.
    pub fn exp(&self, bits: u32) -> Self {
        let (radius, size) = (self.radius(), self.larger_part().parts().1);
        let reducible = B::FIXED_BITS.map_or(MAX_REDUCED_BITS, |bits| i64::from(bits) - 8);
        if radius > Magnitude::ONE || size > reducible || self.to_complex().re.abs() > MAX_GROWTH {
            return Self::zero().widen(exp_bounds(self.real_bounds()[1])[1]);
        }
        let useful = if radius.is_zero() { bits } else { bits.min(bits_of(radius) + GUARD_BITS) };
        let at_centre = self.clone().without_radius().exp_of_point(useful);
        let growth = radius.add_up(radius.mul_up(radius).times_up(0.75));
        let spread = at_centre.abs_upper().mul_up(growth);
        at_centre.widen(spread)
    }

    /// eᶻ = (eʷ)^(2ᵏ) with w = z / 2ᵏ. For |w| ≤ 1/2 each term of the series is at most half the one
    /// before, so those from the n-th on add up to at most 2|w|ⁿ/n!.
    fn exp_of_point(self, bits: u32) -> Self {
        let size = self.abs_upper();
        if size.is_zero() {
            return Self::one();
        }
        // More halvings save terms, but each costs a bit, which a fixed width cannot make up for.
        let spare = if B::FIXED_BITS.is_some() { 0 } else { i64::from(bits.isqrt() / 2) };
        let halvings = (size.parts().1 + 2 + spare).max(0);
        let bits = B::FIXED_BITS.unwrap_or(bits + halvings as u32 + GUARD_BITS / 2);
        let w = self.mul_pow2(-halvings);
        let (step, least) = (w.abs_upper(), Magnitude::pow2(-i64::from(bits)));
        let (mut terms, mut omitted) = (1, step);
        while omitted > least {
            terms += 1;
            omitted = omitted.mul_up(step).div_up(Magnitude::from_f64(terms.into()));
        }
        let sum = exp_polynomial(&w, terms, bits).widen(omitted.mul_pow2(1));
        (0..halvings).fold(sum, |power, _| power.mul(&power, bits))
    }

    /// The principal logarithm; unbounded if the ball meets 0 or the negative axis.
    ///
    /// For the centre c and any y, let u = c·e⁻ʸ − 1. If |u| < 1, then y + log(1 + u) is a logarithm
    /// of c, and |log(1 + u) − u| ≤ |u|² / (2 (1 − |u|)). Replacing y by y + u is Newton's iteration,
    /// which makes u small. With s the sign of Im c, no logarithm but the principal one has an imaginary
    /// part within 4 of 3s/2. Within r of c, the derivative 1/z is at most 1 / (|c| − r).
    pub fn log(&self, bits: u32) -> Self {
        if !self.misses_cut() {
            return Self::unbounded();
        }
        let (radius, (_, im, _)) = (self.radius(), self.parts());
        let spread = radius.div_up(self.abs_lower());
        let sign =
            if im.is_zero() { 0.0 } else { 1.0 - 2.0 * f64::from(im.midpoint().is_negative()) };
        let bits = if spread.is_zero() { bits } else { bits.min(bits_of(spread) + GUARD_BITS) };
        let centre = self.clone().without_radius();
        if centre.sub(&Self::one(), bits).is_zero() {
            return Self::zero().widen(spread);
        }
        let residual =
            |y: &Self, bits| centre.mul(&y.neg().exp(bits), bits).sub(&Self::one(), bits);
        let top = self.larger_part().parts().1;
        let top = if top.abs() > 200 { top } else { 0 };
        let rough = self.to_scaled_complex(-top).ln();
        let mut y =
            Self::from_complex(Complex64::new(rough.re + top as f64 * LN_2, rough.im.abs() * sign));
        // The whole part of y has at most 60 bits.
        let guard = 2 * GUARD_BITS;
        let steps = B::FIXED_BITS.map_or(bits.max(32).ilog2() - 4, |bits| bits / 64);
        for halvings in (1..=steps).rev() {
            let bits = (bits >> halvings) + guard;
            y = y.add(&residual(&y, bits), bits).without_radius();
        }
        let u = residual(&y, bits + guard);
        let size = u.abs_upper();
        let tail = size.mul_up(size).div_up(Magnitude::ONE.sub_down(size)).mul_pow2(-1);
        let log = y.add(&u, bits + guard).widen(tail);
        let turn = log.mul_i().add(&Self::from_f64(1.5 * sign), bits).real_part().abs_upper();
        if turn <= Magnitude::from_f64(4.0) { log.widen(spread) } else { Self::unbounded() }
    }

    /// The principal power; unbounded where [`log`](Self::log) is.
    pub fn powc(&self, exponent: &Self, bits: u32) -> Self {
        match self.log(bits) {
            log if log.is_lost() => log,
            log => self.raised(&log, exponent, bits),
        }
    }

    /// The principal square root; unbounded where [`log`](Self::log) is.
    pub fn sqrt(&self, bits: u32) -> Self {
        self.powc(&Self::from_f64(0.5), bits)
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self, bits: u32) -> [Self; 2] {
        sine_and_cosine(self, bits)
    }

    /// The hyperbolic sine and cosine.
    pub fn sinh_cosh(&self, bits: u32) -> [Self; 2] {
        let [sine, cosine] = self.mul_i().sin_cos(bits);
        [sine.mul_i().neg(), cosine]
    }

    /// The tangent; unbounded near its poles.
    pub fn tan(&self, bits: u32) -> Self {
        let [sine, cosine] = self.sin_cos(bits);
        sine.div(&cosine, bits)
    }

    /// The hyperbolic tangent; unbounded near its poles.
    pub fn tanh(&self, bits: u32) -> Self {
        self.mul_i().tan(bits).mul_i().neg()
    }

    /// The principal arctangent; unbounded if the ball meets the imaginary axis at or beyond ±i.
    pub fn atan(&self, bits: u32) -> Self {
        arctangent(self, bits)
    }

    /// The principal arcsine, 2 atan(z / (1 + √(1 − z²))); unbounded near the real axis beyond ±1.
    pub fn asin(&self, bits: u32) -> Self {
        let root = Self::one().sub(&self.mul(self, bits), bits).sqrt(bits);
        self.div(&root.add(&Self::one(), bits), bits).atan(bits).mul_pow2(1)
    }

    /// The principal arccosine, π/2 − asin z.
    pub fn acos(&self, bits: u32) -> Self {
        Self::one().atan(bits).mul_pow2(1).sub(&self.asin(bits), bits)
    }

    /// Whether no point is 0 or on the negative axis.
    pub(crate) fn misses_cut(&self) -> bool {
        let (re, im, scale) = self.parts();
        match re.midpoint().is_negative() {
            true => im.abs_lower().mul_pow2_down(scale) > self.radius(),
            false => !self.abs_lower().is_zero(),
        }
    }

    /// At most and at least the real part of every point. They may be infinite.
    pub(crate) fn real_bounds(&self) -> [f64; 2] {
        let (re, _, scale) = self.parts();
        let least = re.abs_lower().mul_pow2_down(scale).to_f64_down();
        let most = re.abs_upper().mul_pow2(scale).to_f64_up();
        let [low, high] = if re.midpoint().is_negative() { [-most, -least] } else { [least, most] };
        match self.radius().to_f64_up() {
            0.0 => [low, high],
            radius => [(low - radius).next_down(), (high + radius).next_up()],
        }
    }
}

/// The binary places to which a number of this `radius` is known.
fn bits_of(radius: Magnitude) -> u32 {
    (-radius.parts().1).clamp(0, 1 << 30) as u32
}

/// At most and at least eˣ, for any `x` but NaN. Far out, eˣ is compared with 2ˣ.
pub(crate) fn exp_bounds(x: f64) -> [Magnitude; 2] {
    const FAR: f64 = (1u64 << 40) as f64;
    match x {
        FAR.. => [Magnitude::pow2(x.min(MAX_GROWTH) as i64), Magnitude::INFINITY],
        _ if x <= -FAR => [Magnitude::ZERO, Magnitude::pow2(x.max(-MAX_GROWTH) as i64)],
        0.0 => [Magnitude::ONE; 2],
        // eˣ = 2ᵏeʷ with |w| < 1/2, where the terms from the 16th on add up to less than 2⁻⁵⁹.
        _ => {
            let (k, ball) = ((x / LN_2).round(), F64Ball::from_f64);
            let w = ball(x) - ball(k) * ball(LN_2).widen(Magnitude::pow2(-54));
            let step = |sum: F64Ball, n: u8| {
                let inverse = ball(f64::from(n).recip()).widen(Magnitude::pow2(-53));
                ball(1.0) + sum * (w * inverse)
            };
            let value = (1..16).rfold(ball(1.0), step).widen(Magnitude::pow2(-59));
            [value.abs_lower().mul_pow2_down(k as i64), value.abs_upper().mul_pow2(k as i64)]
        }
    }
}

impl<B: BallField> Arithmetic for ComplexBall<B> {
    fn exactly(z: Complex64) -> Self {
        Self::from_complex(z)
    }

    fn plus(&self, other: &Self, bits: u32) -> Self {
        self.add(other, bits)
    }

    fn times(&self, other: &Self, bits: u32) -> Self {
        self.mul(other, bits)
    }

    fn negated(&self) -> Self {
        self.neg()
    }

    fn inverse(&self, bits: u32) -> Self {
        self.recip(bits)
    }

    fn over(&self, divisor: u32, bits: u32) -> Self {
        if divisor.is_power_of_two() {
            return self.clone().mul_pow2(-i64::from(divisor.ilog2()));
        }
        let ((re, im, scale), by) = (self.parts(), B::from_f64(divisor.into()));
        let part = |x: &B| if x.is_zero() { B::zero() } else { x.div(&by, bits) };
        let radius = self.radius().div_up(Magnitude::from_f64(divisor.into()));
        Self::scaled(part(re), part(im), scale, radius)
    }

    fn exponential(&self, bits: u32) -> Self {
        self.exp(bits)
    }

    fn logarithm(&self, bits: u32) -> Self {
        self.log(bits)
    }

    fn sine_and_cosine(&self, bits: u32) -> [Self; 2] {
        self.sin_cos(bits)
    }

    fn arctangent(&self, bits: u32) -> Self {
        self.atan(bits)
    }

    fn is_lost(&self) -> bool {
        self.radius() > Magnitude::pow2(2 * MAX_GROWTH as i64)
    }
}

impl<B: BallField> Discs for ComplexBall<B> {
    fn times_i(&self) -> Self {
        self.mul_i()
    }

    fn mirror_if_symmetric(&self, other: &Self) -> Option<Self> {
        self.parts().1.is_zero().then(|| other.conj())
    }
}
