//! Exact complex arithmetic whose cost ignores the exponents: the reference of the suite.

use std::cmp::{Ordering, Reverse};

use crate::ball::{Disc, Dyadic, Magnitude, Point};
use crate::runtime::sorting::Sorting;

/// A real number as an unevaluated sum, so that 2^(2^40) + 1 takes two terms.
#[derive(Clone, Debug)]
pub(super) struct Sum(Vec<Dyadic>);

impl Sum {
    pub(super) fn of(x: &Dyadic) -> Self {
        Self(Some(x.clone()).into_iter().filter(|x| !x.is_zero()).collect())
    }

    pub(super) fn of_magnitude(finite: Magnitude) -> Self {
        Self::of(&Dyadic::from_magnitude(finite))
    }

    pub(super) fn neg(&self) -> Self {
        Self(self.0.iter().map(|term| -term).collect())
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat()).merged()
    }

    pub(super) fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub(super) fn mul(&self, other: &Self) -> Self {
        let products = self.0.iter().flat_map(|x| other.0.iter().map(|y| x.mul_exact(y)));
        Self(products.collect()).merged()
    }

    /// Adds up terms until each starts at least 64 places below the last bit of the one before.
    /// A term then outweighs all that follow it, as there are fewer than 2^64 of them.
    fn merged(mut self) -> Self {
        self.0.order_by_key(|term| Reverse(term.top()));
        let mut merged: Vec<Dyadic> = Vec::new();
        for mut term in self.0 {
            while let Some(near) =
                merged.pop_if(|last| !term.is_zero() && term.top() + 64 > last.exponent())
            {
                term = term.add_exact(&near);
            }
            merged.extend(Some(term).filter(|term| !term.is_zero()));
        }
        Self(merged)
    }

    pub(super) fn sign(&self) -> Ordering {
        self.0.first().map_or(Ordering::Equal, |leading| leading.cmp(&Dyadic::ZERO))
    }

    pub(super) fn at_most(&self, other: &Self) -> bool {
        self.sub(other).sign().is_le()
    }
}

/// An exact complex number.
#[derive(Clone, Debug)]
pub(super) struct Exact {
    pub(super) re: Sum,
    pub(super) im: Sum,
}

impl Exact {
    pub(super) fn of(point: &Point) -> Self {
        Self { re: Sum::of(&point.re), im: Sum::of(&point.im) }
    }

    pub(super) fn pow2(exponent: i64) -> Self {
        Self::of(&Dyadic::ONE.mul_pow2(exponent).into())
    }

    pub(super) fn neg(&self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg() }
    }

    pub(super) fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.neg() }
    }

    pub(super) fn mul_i(&self) -> Self {
        Self { re: self.im.neg(), im: self.re.clone() }
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        Self { re: self.re.add(&other.re), im: self.im.add(&other.im) }
    }

    pub(super) fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub(super) fn mul(&self, other: &Self) -> Self {
        Self {
            re: self.re.mul(&other.re).sub(&self.im.mul(&other.im)),
            im: self.re.mul(&other.im).add(&self.im.mul(&other.re)),
        }
    }

    fn norm(&self) -> Sum {
        self.re.mul(&self.re).add(&self.im.mul(&self.im))
    }

    /// Whether lower ≤ |self| ≤ upper.
    pub(super) fn has_modulus_between(&self, lower: Magnitude, upper: Magnitude) -> bool {
        let norm = self.norm();
        lower.is_finite()
            && square(lower).at_most(&norm)
            && (!upper.is_finite() || norm.at_most(&square(upper)))
    }

    /// Whether self / divisor lies in `disc`. Only the whole plane holds a quotient by zero.
    pub(super) fn quotient_is_in(&self, divisor: &Self, disc: &Disc) -> bool {
        if !disc.radius.is_finite() {
            return true;
        }
        let (miss, size) = (self.sub(&Self::of(&disc.centre).mul(divisor)), divisor.norm());
        size.sign().is_gt() && miss.norm().at_most(&square(disc.radius).mul(&size))
    }

    pub(super) fn is_in(&self, disc: &Disc) -> bool {
        self.quotient_is_in(&Self::pow2(0), disc)
    }

    /// Whether the square root of the real part lies in the real `disc`. Only the whole line
    /// holds the root of a negative number.
    pub(super) fn root_is_in(&self, disc: &Disc) -> bool {
        if !disc.radius.is_finite() {
            return true;
        }
        let (midpoint, radius) = (Sum::of(&disc.centre.re), Sum::of_magnitude(disc.radius));
        let (low, high) = (midpoint.sub(&radius), midpoint.add(&radius));
        self.re.sign().is_ge()
            && high.sign().is_ge()
            && self.re.at_most(&high.mul(&high))
            && (low.sign().is_le() || low.mul(&low).at_most(&self.re))
    }
}

fn square(finite: Magnitude) -> Sum {
    let sum = Sum::of_magnitude(finite);
    sum.mul(&sum)
}
