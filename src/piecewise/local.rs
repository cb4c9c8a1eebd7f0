//! Local expansions: the Taylor series of f on a disc, to one absolute accuracy.
//!
//! Where f cancels many bits, its series on a small disc has far fewer terms and bits than f, since
//! the cancellation has already happened. The series on a disc of half the radius that touches the
//! rim from within takes only additions.

use dashu_int::IBig;
use fearless_simd::Level;

use crate::ball::{Disc, Dyadic, Jet, Magnitude, Point};
use crate::kernels::fixed::{FixedPolynomial, LIMB_BITS};

/// A point with more limbs than this is not evaluated.
const MAX_POINT_LIMBS: usize = 1 << 10;

/// One of the directions 1, i, −1 and −i, as a power of i.
pub(crate) type Direction = usize;

/// f(centre + 2^`scale`·u) is 2^`place` times the polynomial with these `terms` in u, plus one of at most
/// the degree of f whose coefficients have moduli that add up to at most `error`.
pub(crate) struct LocalExpansion {
    centre: Point,
    scale: i64,
    terms: FixedPolynomial,
    place: i64,
    error: Magnitude,
    degree: usize,
}

/// The integer x/2^`place`, for a multiple x of 2^`place`.
fn in_units(x: &Dyadic, place: i64) -> IBig {
    if x.is_zero() { IBig::ZERO } else { x.mantissa() << (x.exponent() - place) as usize }
}

impl LocalExpansion {
    /// On the disc of radius 2^`scale` around 0, in multiples of 2^`place`, from the `coefficients` of f.
    pub(crate) fn around_zero(coefficients: Vec<Disc>, scale: i64, place: i64) -> Self {
        let (degree, mut terms) = (coefficients.len() - 1, FixedPolynomial::default());
        let mut error = Magnitude::pow2(place);
        for (c, power) in coefficients.into_iter().zip(0..) {
            let Disc { centre, radius } = c.centre.mul_pow2(power * scale).rounded_at(place);
            error = error.add_up(c.radius.mul_pow2(power * scale)).add_up(radius);
            terms.push(&[&centre.re, &centre.im].map(|x| in_units(x, place)));
        }
        Self { centre: Point::ZERO, scale, terms, place, error, degree }
    }

    /// On the disc u = (ω + v)/2 with |v| ≤ 1, for the `direction` ω. Its unit is as near to 2^`place` as it
    /// can be from below.
    ///
    /// The substitution maps each power of u to a polynomial whose coefficients have moduli that add up
    /// to 1. So the error so far does not grow.
    pub(crate) fn half(&self, direction: Direction, place: i64) -> Self {
        let dropped = (place - self.place).max(0) as usize / LIMB_BITS;
        let (terms, units) = self.terms.half(direction, dropped);
        let (place, scale) = (self.place + (dropped * LIMB_BITS) as i64, self.scale - 1);
        let [re, im] =
            [[1, 0], [0, 1], [-1, 0], [0, -1]][direction].map(|x| Dyadic::from_i64(x, scale));
        let centre = Point { re: self.centre.re.add_exact(&re), im: self.centre.im.add_exact(&im) };
        let error = self.error.add_up(Dyadic::new(units.into(), place).abs_upper());
        Self { centre, scale, terms, place, error, degree: self.degree }
    }

    pub(crate) fn error(&self) -> Magnitude {
        self.error
    }

    pub(crate) fn terms(&self) -> &FixedPolynomial {
        &self.terms
    }

    /// About log₂ of the largest term.
    pub(crate) fn height(&self) -> i64 {
        self.place + self.terms.height() as i64
    }

    /// The limbs that u has at `z`, on a disc of radius 2^`scale`.
    pub(crate) fn limbs_of_point(z: &Point, scale: i64) -> usize {
        let parts = [&z.re, &z.im].into_iter().filter(|x| !x.is_zero());
        let lowest = parts.map(Dyadic::exponent).fold(scale - 1, Ord::min);
        ((scale - lowest) as usize).div_ceil(LIMB_BITS)
    }

    /// f and, if wanted, f′ at `z`. `None` unless that is proven to lie inside the disc.
    ///
    /// For |u| ≤ 1, the polynomial that was left out is at most `error`, and its derivative at most the
    /// degree times that.
    pub(crate) fn jet(&self, z: &Point, with_slope: bool) -> Option<Jet<Disc>> {
        let length = Self::limbs_of_point(z, self.scale);
        let is_inside = z.distance_upper(&self.centre) < Magnitude::pow2(self.scale);
        (is_inside && length <= MAX_POINT_LIMBS).then_some(())?;
        // The centre is a multiple of 2^scale.
        let place = self.scale - (length * LIMB_BITS) as i64;
        let offset = |x: &Dyadic, centre: &Dyadic| in_units(x, place) - in_units(centre, place);
        let u = [offset(&z.re, &self.centre.re), offset(&z.im, &self.centre.im)];
        let Jet { value, slope } = self.terms.jet(Level::new(), &u, length, with_slope);
        let disc = |([re, im], units): ([IBig; 2], f64), rest: Magnitude, scale: i64| Disc {
            centre: Point {
                re: Dyadic::new(re, self.place - scale),
                im: Dyadic::new(im, self.place - scale),
            },
            radius: Magnitude::from_f64(units).mul_pow2(self.place).add_up(rest).mul_pow2(-scale),
        };
        Some(Jet {
            value: disc(value, self.error, 0),
            slope: disc(slope, self.error.times_up(self.degree as f64), self.scale),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ball::oracle::Exact;

    #[test]
    fn a_halving_accounts_for_the_limbs_that_it_drops() {
        let point = |x: f64| Point::from_complex(x.into()).unwrap();
        let (terms, z) = (Vec::from_iter((1..200).map(|k| 1.0 / f64::from(k))), 0.998_046_875);
        let coefficients = terms.iter().map(|&c| point(c).into()).collect();
        let half = LocalExpansion::around_zero(coefficients, 0, -240).half(0, -48);
        let exact =
            terms.iter().rfold(Exact::default(), |sum, &c| sum * Exact::of(z) + Exact::of(c));
        assert!(exact.is_in(&half.jet(&point(z), false).unwrap().value));
    }
}
