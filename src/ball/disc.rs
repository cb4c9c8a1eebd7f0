//! Exact points and discs of the complex plane, independent of any backend.

use num_complex::Complex64;

use super::{Dyadic, Magnitude};

/// An exact complex number.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Point {
    /// The real part.
    pub re: Dyadic,
    /// The imaginary part.
    pub im: Dyadic,
}

impl Point {
    /// The origin.
    pub const ZERO: Self = Self { re: Dyadic::ZERO, im: Dyadic::ZERO };

    /// Exactly `z`, or `None` if a part is NaN or infinite.
    #[inline]
    pub fn from_complex(z: Complex64) -> Option<Self> {
        Some(Self { re: Dyadic::from_f64(z.re)?, im: Dyadic::from_f64(z.im)? })
    }

    /// Each part as in [`Dyadic::to_f64`].
    pub fn to_complex(&self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    /// Whether this is the origin.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// The mirror image in the real axis.
    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    /// At least the modulus.
    pub fn abs_upper(&self) -> Magnitude {
        self.re.abs_upper().hypot_up(self.im.abs_upper())
    }

    /// At most the modulus.
    pub fn abs_lower(&self) -> Magnitude {
        self.re.abs_lower().hypot_down(self.im.abs_lower())
    }

    /// The [`Dyadic::top`] of the larger part.
    #[inline]
    pub(crate) fn top(&self) -> i64 {
        match (self.re.is_zero(), self.im.is_zero()) {
            (true, _) => self.im.top(),
            (_, true) => self.re.top(),
            _ => self.re.top().max(self.im.top()),
        }
    }

    /// The precision of the longer part.
    pub(crate) fn bits(&self) -> usize {
        self.re.bits().max(self.im.bits())
    }

    pub(crate) fn mul_pow2(self, exponent: i64) -> Self {
        Self { re: self.re.mul_pow2(exponent), im: self.im.mul_pow2(exponent) }
    }

    /// A disc that holds this point, centred on multiples of 2^place.
    pub(crate) fn rounded_at(&self, place: i64) -> Disc {
        Disc::from_rounded(self.re.rounded_at(place), self.im.rounded_at(place))
    }

    /// A disc that holds self + other, with `bits` bits in each part of its centre.
    pub(crate) fn add(&self, other: &Self, bits: u32) -> Disc {
        Disc::from_rounded(
            self.re.add_rounded(&other.re, bits),
            self.im.add_rounded(&other.im, bits),
        )
    }

    /// About self + offset, on multiples of 2^place.
    pub(crate) fn moved(&self, offset: &Self, place: i64) -> Self {
        let part = |x: &Dyadic, y: &Dyadic| {
            x.rounded_at(place - 2).0.add_exact(&y.rounded_at(place - 2).0).rounded_at(place).0
        };
        Self { re: part(&self.re, &offset.re), im: part(&self.im, &offset.im) }
    }

    /// A disc that holds self − other, with `bits` bits in each part of its centre.
    pub(crate) fn sub(&self, other: &Self, bits: u32) -> Disc {
        self.add(&Self { re: -&other.re, im: -&other.im }, bits)
    }

    /// At least |self − other|.
    pub(crate) fn distance_upper(&self, other: &Self) -> Magnitude {
        self.sub(other, 53).abs_upper()
    }

    /// At most |self − other|.
    pub(crate) fn distance_lower(&self, other: &Self) -> Magnitude {
        self.sub(other, 53).abs_lower()
    }
}

impl From<Dyadic> for Point {
    fn from(re: Dyadic) -> Self {
        Self { re, im: Dyadic::ZERO }
    }
}

/// The points at distance at most `radius` from `centre`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Disc {
    /// The exact centre.
    pub centre: Point,
    /// The radius: zero for a single point, infinite for the whole plane.
    pub radius: Magnitude,
}

impl Disc {
    fn from_rounded(
        (re, re_error): (Dyadic, Magnitude),
        (im, im_error): (Dyadic, Magnitude),
    ) -> Self {
        Self { centre: Point { re, im }, radius: re_error.add_up(im_error) }
    }

    /// At least the modulus of every point.
    pub fn abs_upper(&self) -> Magnitude {
        self.centre.abs_upper().add_up(self.radius)
    }

    /// At most the modulus of every point.
    pub fn abs_lower(&self) -> Magnitude {
        self.centre.abs_lower().sub_down(self.radius)
    }

    /// Whether the radius is at most `tolerance` ≤ 1 times the modulus of the centre, even after
    /// printing has widened it by a quarter and moved the centre by a quarter of it.
    pub(crate) fn is_narrow(&self, tolerance: Magnitude) -> bool {
        self.sure_tolerance() <= tolerance
            || self.radius.times_up(1.5) <= self.centre.abs_lower().mul_down(tolerance)
    }

    /// A tolerance at which the disc is narrow, from the exponent of the centre alone.
    #[inline]
    pub(crate) fn sure_tolerance(&self) -> Magnitude {
        match self.centre.is_zero() {
            true => Magnitude::INFINITY,
            false => self.radius.times_up(1.5).mul_pow2(1 - self.centre.top()),
        }
    }

    /// The image in the real axis.
    #[inline]
    pub(crate) fn mirrored(&self) -> Self {
        Self { centre: self.centre.conj(), radius: self.radius }
    }

    /// `true` proves that `inner` lies inside this disc; `false` proves nothing.
    pub fn surely_contains(&self, inner: &Self) -> bool {
        self.centre.distance_upper(&inner.centre).add_up(inner.radius) <= self.radius
    }

    /// `true` proves that the discs share no point; `false` proves nothing.
    pub fn surely_misses(&self, other: &Self) -> bool {
        self.centre.distance_lower(&other.centre) > self.radius.add_up(other.radius)
    }
}

impl From<Point> for Disc {
    fn from(centre: Point) -> Self {
        Self { centre, radius: Magnitude::ZERO }
    }
}
