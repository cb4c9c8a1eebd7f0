//! Zhukovsky's map J(z) = (z + 1/z)/2, which wraps the unit circle twice around a segment.
//!
//! If the roots are concentrated along a segment, evaluating the coefficients suffers heavy
//! cancellation. After mapping to the circle it does not.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::Polynomial;
use crate::ball::F64Ball;
use crate::exact::{ExactPolynomial, Fraction};
use crate::number::Number;
use crate::runtime::monitor::{attempt, checkpoint};

/// Below this degree the map saves nothing.
pub(super) const MIN_DEGREE: usize = 48;

/// Roots spread like those of a Chebyshev polynomial have a kurtosis of 3/2.
const KURTOSIS: std::ops::Range<f64> = 1.45..1.55;

/// The real numbers within `half_length` of `centre`.
pub(crate) struct Segment {
    pub(crate) centre: Number,
    pub(crate) half_length: Number,
    /// Whether the polynomial on the circle still has the roots at x = 0 that were divided out of f.
    pub(crate) without_origin: bool,
}

impl Polynomial {
    /// Whether [`Self::on_circle`] has a segment to offer. This takes no time.
    pub(crate) fn seems_to_fill_a_segment(&self) -> bool {
        self.degree() >= MIN_DEGREE && self.form().fills_segment(self)
    }

    /// If the roots seem to fill a segment: that segment, and a multiple of
    /// zⁿ·f(centre + half_length·J(z)), for the degree n.
    pub(crate) fn on_circle(&self) -> Option<(Segment, Self)> {
        attempt(|| self.mapped_to_circle())?
    }

    fn mapped_to_circle(&self) -> Option<(Segment, Self)> {
        let (segment, mut half) =
            (self.degree() >= MIN_DEGREE).then(|| self.form().on_circle(self))??;
        let mut all: Vec<Number> = half[1..].iter().rev().cloned().collect();
        all.append(&mut half);
        Some((segment, Self::from_numbers(all).ok()?))
    }

    /// The segment, and the coefficients of z⁰ to zⁿ in a multiple of f(centre + half_length·J(z)).
    pub(super) fn on_likely_segment(&self) -> Option<(Segment, Vec<Number>)> {
        let ([centre, half_length], exponent) = self.likely_segment()?;
        let terms = self.exact_terms()?;
        let (f, _) = ExactPolynomial::from_terms(terms.iter().map(|(k, c)| (*k, c))).ok()?;
        // x = (2·centre + half_length·(z + 1/z))·2^(exponent − 1), and Horner's rule in integers.
        let (up, down) = ((exponent - 1).max(0) as usize, (1 - exponent).max(0) as usize);
        let (middle, arm) = (IBig::from(2 * centre) << up, IBig::from(half_length) << up);
        let mut half: Vec<IBig> = Vec::new();
        for (done, c) in f.into_real_numerators().into_iter().rev().enumerate() {
            checkpoint(done * (64 + half.first().map_or(0, BitTest::bit_len) / 16));
            let at = |k: usize| half.get(k).unwrap_or(const { &IBig::ZERO });
            let times_x = |k: usize| (at(k.abs_diff(1)) + at(k + 1)) * &arm + at(k) * &middle;
            half = (0..=done).map(times_x).collect();
            half[0] += c << (done * down);
        }
        let [centre, half_length] =
            [centre, half_length].map(|x| Fraction::binary(x.into(), exponent).into());
        let half = half.into_iter().map(|c| Fraction::decimal(c, 0).into());
        Some((Segment { centre, half_length, without_origin: false }, half.collect()))
    }

    /// A centre and a half-length, both times 2^-exponent, from the first moments of the roots.
    pub(super) fn likely_segment(&self) -> Option<([i64; 2], i64)> {
        let degree = self.degree();
        let listed = self.listed().filter(|_| self.is_real() && self.is_exact())?;
        let coefficient = |power: usize| listed.coefficient(power).enclose::<F64Ball>(53);
        let leading = coefficient(degree);
        let [a, b, c, d] =
            [1, 2, 3, 4].map(|k| coefficient(degree - k).div(&leading, 53).to_complex().re);
        // Newton's identities.
        let s2 = a * a - 2.0 * b;
        let s3 = a * b - a * s2 - 3.0 * c;
        let s4 = a * c - a * s3 - b * s2 - 4.0 * d;
        let [mean, m2, m3, m4] = [-a, s2, s3, s4].map(|sum| sum / degree as f64);
        let variance = m2 - mean * mean;
        let fourth = m4 - 4.0 * mean * m3 + 6.0 * mean * mean * m2 - 3.0 * mean.powi(4);
        if !(variance > 0.0 && KURTOSIS.contains(&(fourth / variance / variance))) {
            return None;
        }
        // An end that is off by 1/n² of the length costs no digits.
        let half_length = (2.0 * variance).sqrt();
        let exponent = half_length.log2() as i64 - 2 * i64::from(degree.ilog2());
        let ends = [mean, half_length].map(|x| (x / 2f64.powi(exponent as i32)).round() as i64);
        let zeros = (ends[0] | ends[1]).trailing_zeros();
        (ends[0].unsigned_abs() < 1 << 60 && ends[1] > 0)
            .then(|| (ends.map(|x| x >> zeros), exponent + i64::from(zeros)))
    }
}
