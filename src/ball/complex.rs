//! Complex balls: discs, because rectangles grow by up to √2 with every product.
//!
//! The longer operations are never inlined. They have hundreds of callers on each backend, and a
//! call costs little beside their work.

use num_complex::Complex64;

use super::float::{UNIT_ROUNDOFF, pow2, times_pow2};
use super::{BallField, Disc, Dyadic, Magnitude, Point};

/// Past this scale a centre is given up, and only its size is kept.
const MAX_SCALE: i64 = 1 << 57;

/// A modulus in floats errs by u from its parts, by u from the squares and their sum, and by u from the
/// root. The factor that covers this is rounded too. Underflow in one square is far below all that.
const FLOAT_MODULUS_ERROR: f64 = 6.0 * UNIT_ROUNDOFF;

/// A disc of complex numbers, with its centre in the backend `B`.
///
/// It obeys the law of [`BallField`], and carries an exponent of its own, so that it neither
/// overflows nor underflows on any backend.
#[derive(Clone, Debug)]
pub struct ComplexBall<B> {
    // The centre is (re + i·im) · 2^scale. Both parts have radius zero, and the larger is zero
    // or lies within 2^±256. The scale stays 0 until that forces it to change.
    re: B,
    im: B,
    scale: i64,
    radius: Magnitude,
}

impl<B: BallField> ComplexBall<B> {
    /// A disc that holds re + i·im for all points of the two balls.
    #[inline]
    pub fn new(re: B, im: B) -> Self {
        Self::scaled(re, im, 0, Magnitude::ZERO)
    }

    /// A disc that holds every point within `extra` of (re + i·im) · 2^scale.
    #[inline(never)]
    pub(crate) fn scaled(re: B, im: B, scale: i64, extra: Magnitude) -> Self {
        let ((re, re_radius), (im, im_radius)) = (re.split(), im.split());
        let radius =
            re_radius.add_up_inlined(im_radius).mul_pow2_inlined(scale).add_up_inlined(extra);
        let moderate = (pow2(-256)..pow2(256)).contains(&re.to_f64().abs().max(im.to_f64().abs()));
        let ball = Self { re, im, scale, radius };
        if moderate && scale.abs() <= MAX_SCALE { ball } else { ball.rescaled() }
    }

    #[cold]
    #[inline(never)]
    fn rescaled(self) -> Self {
        let size = self.re.abs_upper().max(self.im.abs_upper());
        let shift = size.parts().1;
        let scale = self.scale.saturating_add(shift);
        if size.is_zero() || !size.is_finite() || scale.unsigned_abs() > MAX_SCALE as u64 {
            let radius = size.mul_pow2(1).mul_pow2(self.scale).add_up(self.radius);
            return Self { radius, ..Self::zero() };
        }
        let [(re, re_loss), (im, im_loss)] = [self.re, self.im].map(|x| x.mul_pow2(-shift).split());
        Self { re, im, scale, radius: re_loss.add_up(im_loss).mul_pow2(scale).add_up(self.radius) }
    }

    /// Exactly 0.
    #[inline]
    pub fn zero() -> Self {
        Self { re: B::zero(), im: B::zero(), scale: 0, radius: Magnitude::ZERO }
    }

    /// The whole plane.
    #[inline(never)]
    pub fn unbounded() -> Self {
        Self { radius: Magnitude::INFINITY, ..Self::zero() }
    }

    /// Exactly 1.
    #[inline(never)]
    pub fn one() -> Self {
        Self::from_f64(1.0)
    }

    /// Exactly `x`; unbounded for NaN and infinity.
    #[inline]
    pub fn from_f64(x: f64) -> Self {
        Self::new(B::from_f64(x), B::zero())
    }

    /// Exactly `z`; unbounded for NaN and infinity.
    #[inline]
    pub fn from_complex(z: Complex64) -> Self {
        Self::new(B::from_f64(z.re), B::from_f64(z.im))
    }

    /// A ball that holds `point`.
    #[inline(never)]
    pub fn from_point(point: &Point, bits: u32) -> Self {
        let scale = Some(point.top()).filter(|top| top.abs() > 200).unwrap_or(0);
        let part = |x: &Dyadic| match scale {
            0 => B::enclose(x, bits),
            _ => B::enclose(&x.clone().mul_pow2(-scale), bits),
        };
        Self::scaled(part(&point.re), part(&point.im), scale, Magnitude::ZERO)
    }

    /// A ball that holds `disc`.
    pub fn from_disc(disc: &Disc, bits: u32) -> Self {
        Self::from_point(&disc.centre, bits).widen(disc.radius)
    }

    /// Exactly this disc, free of the backend.
    pub fn to_disc(&self) -> Disc {
        Disc { centre: self.centre(), radius: self.radius }
    }

    /// A ball of another backend or precision that holds this one.
    #[inline(never)]
    pub fn convert<C: BallField>(&self, bits: u32) -> ComplexBall<C> {
        let part = |x: &B| match x.midpoint_floats().filter(|_| C::FIXED_BITS.is_some()) {
            Some([high, 0.0]) => C::from_f64(high),
            Some([high, low]) => C::from_f64(high).add(&C::from_f64(low), bits),
            None => C::enclose(&x.midpoint(), bits),
        };
        ComplexBall::scaled(part(&self.re), part(&self.im), self.scale, self.radius)
    }

    /// The exact centre.
    #[inline(never)]
    pub fn centre(&self) -> Point {
        Point { re: self.re.midpoint(), im: self.im.midpoint() }.mul_pow2(self.scale)
    }

    /// The radius.
    #[inline]
    pub fn radius(&self) -> Magnitude {
        self.radius
    }

    /// (re, im, e) with the centre at exactly (re + i·im) · 2^e.
    #[inline]
    pub(crate) fn parts(&self) -> (&B, &B, i64) {
        (&self.re, &self.im, self.scale)
    }

    /// About the centre: 0 or infinite outside the range of `f64`.
    #[inline]
    pub fn to_complex(&self) -> Complex64 {
        self.to_scaled_complex(0)
    }

    /// About the centre times 2^exponent.
    #[inline]
    pub(crate) fn to_scaled_complex(&self, exponent: i64) -> Complex64 {
        let part = |x: &B| times_pow2(x.to_f64(), self.scale + exponent);
        Complex64::new(part(&self.re), part(&self.im))
    }

    /// The centre alone, as a ball of radius zero.
    #[inline]
    pub(crate) fn without_radius(self) -> Self {
        Self { radius: Magnitude::ZERO, ..self }
    }

    /// A ball that holds every point within `extra` of this one.
    #[inline]
    pub fn widen(self, extra: Magnitude) -> Self {
        Self { radius: self.radius.add_up(extra), ..self }
    }

    /// A ball on the real axis that holds the real part of every point.
    #[inline(never)]
    pub fn real_part(&self) -> Self {
        Self::scaled(self.re.clone(), B::zero(), self.scale, self.radius)
    }

    #[inline]
    fn centre_is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// Whether this is the single point 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.radius.is_zero() && self.centre_is_zero()
    }

    /// The size of the larger part of the centre.
    #[inline(never)]
    pub(crate) fn larger_part(&self) -> Magnitude {
        self.re.abs_upper().max(self.im.abs_upper()).mul_pow2_inlined(self.scale)
    }

    pub(crate) fn centre_abs_upper(&self) -> Magnitude {
        let size = match self.float_modulus(1.0) {
            Some(size) => Magnitude::from_f64(size * (1.0 + FLOAT_MODULUS_ERROR)),
            None => self.re.abs_upper().hypot_up(self.im.abs_upper()),
        };
        size.mul_pow2_inlined(self.scale)
    }

    pub(crate) fn centre_abs_lower(&self) -> Magnitude {
        let size = match self.float_modulus(-1.0) {
            Some(size) => Magnitude::from_f64(size * (1.0 - FLOAT_MODULUS_ERROR)),
            None => self.re.abs_lower().hypot_down(self.im.abs_lower()),
        };
        size.mul_pow2_inlined(self.scale)
    }

    /// For a centre off the axes whose parts are sums of two floats: its modulus without the scale, if
    /// each second float adds to the size of its part (for a `sign` of 1) or takes from it (for −1).
    #[inline(always)]
    fn float_modulus(&self, sign: f64) -> Option<f64> {
        let ([a, b], [c, d]) = (self.re.midpoint_floats()?, self.im.midpoint_floats()?);
        let (re, im) = (a.abs() + sign * b.abs(), c.abs() + sign * d.abs());
        let square = re * re + im * im;
        (re.min(im) > 0.0 && (pow2(-900)..f64::INFINITY).contains(&square)).then(|| square.sqrt())
    }

    /// At least the modulus of every point.
    #[inline(never)]
    pub fn abs_upper(&self) -> Magnitude {
        self.centre_abs_upper().add_up_inlined(self.radius)
    }

    /// At most the modulus of every point.
    #[inline(never)]
    pub fn abs_lower(&self) -> Magnitude {
        self.centre_abs_lower().sub_down(self.radius)
    }

    /// The negative.
    #[inline]
    pub fn neg(&self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg(), ..*self }
    }

    /// The complex conjugate.
    #[inline]
    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.neg(), ..*self }
    }

    /// The product with i.
    #[inline]
    pub fn mul_i(&self) -> Self {
        Self { re: self.im.neg(), im: self.re.clone(), ..*self }
    }

    /// The product with 2^exponent.
    #[inline(never)]
    pub fn mul_pow2(self, exponent: i64) -> Self {
        let scale = self.scale.saturating_add(exponent).clamp(-4 * MAX_SCALE, 8 * MAX_SCALE);
        Self::scaled(self.re, self.im, scale, self.radius.mul_pow2(exponent))
    }

    /// The sum.
    #[inline(never)]
    pub fn add(&self, other: &Self, bits: u32) -> Self {
        self.combine(other, |x, y| x.add(y, bits))
    }

    /// The difference.
    #[inline(never)]
    pub fn sub(&self, other: &Self, bits: u32) -> Self {
        self.combine(other, |x, y| x.sub(y, bits))
    }

    /// Applies a sum or a difference to both parts, at the larger of the two scales.
    #[inline]
    fn combine(&self, other: &Self, operation: impl Fn(&B, &B) -> B) -> Self {
        let shift = other.scale - self.scale;
        let keep_own_scale = other.centre_is_zero() || (shift < 0 && !self.centre_is_zero());
        let part = |x: &B, y: &B| match (shift, keep_own_scale) {
            (0, _) => operation(x, y),
            (_, true) => operation(x, &y.mul_pow2(shift)),
            (_, false) => operation(&x.mul_pow2(-shift), y),
        };
        let scale = if keep_own_scale { self.scale } else { other.scale };
        Self::scaled(
            part(&self.re, &other.re),
            part(&self.im, &other.im),
            scale,
            self.radius.add_up_inlined(other.radius),
        )
    }

    /// The product: |xy − ab| ≤ |a|s + r(|b| + s) for |x − a| ≤ r and |y − b| ≤ s.
    #[inline(never)]
    pub fn mul(&self, other: &Self, bits: u32) -> Self {
        let (a, b, c, d) = (&self.re, &self.im, &other.re, &other.im);
        let (re, im) = if d.is_zero() {
            (a.mul(c, bits), b.mul(c, bits))
        } else if b.is_zero() {
            (a.mul(c, bits), a.mul(d, bits))
        } else {
            (a.mul(c, bits).sub(&b.mul(d, bits), bits), a.mul(d, bits).add(&b.mul(c, bits), bits))
        };
        let mut spread = Magnitude::ZERO;
        if !other.radius.is_zero() {
            spread = self.centre_abs_upper().mul_up_inlined(other.radius);
        }
        if !self.radius.is_zero() {
            spread = spread.add_up_inlined(self.radius.mul_up_inlined(other.abs_upper()));
        }
        Self::scaled(re, im, self.scale + other.scale, spread)
    }

    /// The reciprocal: |1/x − 1/a| ≤ r / (|a|(|a| − r)) for |x − a| ≤ r < |a|.
    #[inline(never)]
    pub fn recip(&self, bits: u32) -> Self {
        let spread = self.radius.div_up(self.centre_abs_lower().mul_down(self.abs_lower()));
        let (re, im) = if self.im.is_zero() {
            (B::from_f64(1.0).div(&self.re, bits), B::zero())
        } else {
            let norm = self.re.mul(&self.re, bits).add(&self.im.mul(&self.im, bits), bits);
            (self.re.div(&norm, bits), self.im.neg().div(&norm, bits))
        };
        Self::scaled(re, im, -self.scale, spread)
    }

    /// The quotient; unbounded if `other` may be zero.
    #[inline(never)]
    pub fn div(&self, other: &Self, bits: u32) -> Self {
        match other.recip(bits) {
            inverse if inverse.radius.is_finite() => self.mul(&inverse, bits),
            unbounded => unbounded,
        }
    }

    /// The power, by repeated squaring.
    #[inline(never)]
    pub fn pow(&self, exponent: u64, bits: u32) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return Self::one() };
        (0..top).rev().fold(self.clone(), |power, bit| {
            let square = power.mul(&power, bits);
            if exponent >> bit & 1 == 1 { square.mul(self, bits) } else { square }
        })
    }
}

#[cfg(test)]
mod tests {
    use rand_mt::Mt64;

    use super::*;
    use crate::ball::{DdBall, F64Ball};

    fn assert_brackets<B: BallField>(point: &Point) {
        let ball = ComplexBall::<B>::from_point(point, 106);
        let (Point { re, im }, square) = (ball.centre(), |x: &Dyadic| x.mul_exact(x));
        let bounds = [ball.centre_abs_lower(), ball.centre_abs_upper()];
        let [lower, upper] = bounds.map(|bound| square(&Dyadic::from_magnitude(bound)));
        assert!((lower..=upper).contains(&square(&re).add_exact(&square(&im))), "{point:?}");
    }

    #[test]
    fn a_modulus_in_floats_brackets_the_exact_one() {
        let mut random = Mt64::new(2);
        for round in 0..3000 {
            let mut word = |exponent| Dyadic::from_i64(random.next_u64() as i64, exponent);
            let [re, im] = [0, round % 3 * 400]
                .map(|gap| word(round - gap).add_exact(&word(round - gap - 64)));
            let point = Point { re, im };
            assert_brackets::<F64Ball>(&point);
            assert_brackets::<DdBall>(&point);
        }
    }
}
