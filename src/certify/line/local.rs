//! A polynomial that approximates f on one disc around a piece of the real line.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::octaves::SCALE;
use crate::ball::{Disc, Dyadic, Magnitude};
use crate::exact::long;
use crate::kernels::shift::{LIMB_BITS, LimbPolynomial};

/// The last place lies this far below the noise, which leaves room for the roundings of a shift.
pub(super) const ROUNDING_BITS: i64 = 16;

/// The noise to allow where a polynomial with terms up to 2^`height` takes values down to 2^`level`.
/// The more it cancels, the deeper it may dip between the samples.
pub(crate) fn allowed_noise([height, level]: [i64; 2], guard_bits: i64) -> i64 {
    level - guard_bits - (height - level).max(0) / 8
}

/// The map x = SCALE·(centre ± 2^`exponent`·t) from the unit disc, with − if it is `flipped`.
#[derive(Clone, Debug)]
pub(super) struct Span {
    centre: Dyadic,
    exponent: i64,
    flipped: bool,
}

impl Span {
    pub(super) fn at_origin(exponent: i64, flipped: bool) -> Self {
        Self { centre: Dyadic::ZERO, exponent, flipped }
    }

    /// The span in which t stands for `offset` + 2^-`bits`·t of this one.
    fn zoomed(&self, offset: &Dyadic, bits: i64) -> Self {
        let offset = if self.flipped { -offset } else { offset.clone() };
        let centre = self.centre.add_exact(&offset.mul_pow2(self.exponent));
        Self { centre, exponent: self.exponent - bits, flipped: self.flipped }
    }

    /// The span in which t stands for ±(1 + t)/2 of this one, with − if `mirrored`.
    pub(super) fn half(&self, mirrored: bool) -> Self {
        let turned = Self { flipped: self.flipped != mirrored, ..self.clone() };
        turned.zoomed(&Dyadic::from_i64(1, -1), 1)
    }

    /// The offset and the bits by which to zoom in from this span to `other`.
    pub(super) fn way_to(&self, other: &Self) -> (Dyadic, i64) {
        let offset = other.centre.add_exact(&-&self.centre).mul_pow2(-self.exponent);
        (if self.flipped { -&offset } else { offset }, self.exponent - other.exponent)
    }

    /// Whether both cover the same numbers, in either direction.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.exponent == other.exponent && self.centre == other.centre
    }

    /// The exact image of `t`.
    pub(super) fn image(&self, t: &Dyadic) -> Dyadic {
        self.zoomed(t, 0).centre.mul_exact(&Dyadic::from_scaled_f64(SCALE, 0))
    }

    /// The exact radius of the image of the unit disc.
    pub(super) fn radius(&self) -> Magnitude {
        Magnitude::from_f64(SCALE).mul_pow2(self.exponent)
    }

    pub(super) fn disc(&self) -> Disc {
        Disc { centre: self.image(&Dyadic::ZERO).into(), radius: self.radius() }
    }
}

/// On the closed unit disc, `p` is within `error` of a function F that is analytic, is real on the
/// real line, and has the same zeros as f has in the `span`.
///
/// Each operation maps the unit disc into itself, so an error is never amplified.
#[derive(Clone)]
pub(crate) struct Local {
    pub(super) p: LimbPolynomial,
    pub(super) error: Magnitude,
    pub(super) span: Span,
}

/// An upper bound on `n`.
fn magnitude(n: u128) -> Magnitude {
    Magnitude::from_f64((n as f64).next_up())
}

impl Local {
    pub(crate) fn polynomial(&self) -> &LimbPolynomial {
        &self.p
    }

    /// About log₂ of the error.
    pub(crate) fn noise(&self) -> i64 {
        self.error.parts().1
    }

    /// On the disc over the half from 0 to ±1, with − if `mirrored`.
    pub(crate) fn half(&self, mirrored: bool) -> Self {
        let share = self.noise() - self.p.len().bit_len() as i64;
        let (p, rounding) = self.p.half(mirrored, 1 << share.clamp(0, LIMB_BITS as i64));
        Self { p, error: self.error.add_up(magnitude(rounding)), span: self.span.half(mirrored) }
    }

    /// On the disc of radius 2^-`bits` around `offset`; `None` unless that lies in the unit disc.
    ///
    /// It is Horner's rule at offset + 2^-bits·t, which has two roundings for each coefficient of
    /// each partial sum. Multiplying by it does not raise the sum of the moduli of the errors.
    pub(crate) fn zoomed(&self, offset: &Dyadic, bits: usize) -> Option<Self> {
        let size = if offset.is_negative() { -offset } else { offset.clone() };
        if bits == 0 || size.add_exact(&Dyadic::from_i64(1, -(bits as i64))) > Dyadic::ONE {
            return None;
        }
        let (factor, places) = (offset.mantissa(), offset.exponent().unsigned_abs() as usize);
        let (mut sum, mut rounding) = (Vec::<IBig>::new(), 0);
        for term in self.p.to_integers().into_iter().rev() {
            let mut from_below = term;
            for c in &mut sum {
                let own = long::product(c, factor) >> places;
                from_below = std::mem::replace(c, own + from_below) >> bits;
            }
            rounding += 2 * sum.len() as u128;
            sum.push(from_below);
            while sum.len() > 1 && sum.pop_if(|c| c.bit_len() <= 1).is_some() {
                rounding += 1;
            }
        }
        let (p, span) = (LimbPolynomial::new(&sum), self.span.zoomed(offset, bits as i64));
        Some(Self { p, error: self.error.add_up(magnitude(rounding)), span })
    }

    /// Without the orders and the limbs that lie below 2^`noise`.
    pub(crate) fn trimmed(self, noise: i64) -> Self {
        let (noise, bits) = (noise.max(self.noise() - 2), self.p.bits());
        let length = 1 + bits.iter().rposition(|&bits| bits as i64 > noise - 4).unwrap_or(0);
        let tail = Magnitude::sum_up(bits[length..].iter().map(|&b| Magnitude::pow2(b as i64)));
        let dropped = (noise - ROUNDING_BITS).max(0) as usize / LIMB_BITS;
        let rounding = if dropped > 0 { length as u128 } else { 0 };
        let error = self.error.add_up(tail).mul_pow2(-((dropped * LIMB_BITS) as i64));
        Self { p: self.p.cut(length, dropped), error: error.add_up(magnitude(rounding)), ..self }
    }

    /// Whether F is proven to have no zero from 0 to ±1, with − if `mirrored`.
    pub(super) fn has_no_zero(&self, mirrored: bool) -> bool {
        let above_error = UBig::ONE << (self.noise() + 1).max(0).unsigned_abs() as usize;
        self.noise() < self.p.height() as i64 && self.p.keeps_away(mirrored, &above_error)
    }

    /// About the mean of `count` roots that are far nearer to 0 than the others, to `bits` bits: it
    /// is one step of Newton's iteration on the derivative of order `count` − 1.
    pub(crate) fn mean_of_cluster(&self, count: usize, bits: usize) -> Dyadic {
        let all = self.p.to_integers();
        let (mean, _) = long::div_rem(-&all[count - 1] << bits, &(&all[count] * count));
        Dyadic::new(mean, -(bits as i64))
    }
}
