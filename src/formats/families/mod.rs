//! The polynomials that root finders are measured on.

mod random;
mod resultant;

use std::f64::consts::LN_10;
use std::fmt::Write;
use std::str::FromStr;

use dashu_int::IBig;

use crate::exact::ExactPolynomial;
use crate::runtime::error::{Error, Limit, quoted};
use crate::runtime::monitor::reserve;
use random::{Draws, ln_factorial};

/// A family of test polynomials. Random coefficients are drawn from ±1, …, ±256, and a seed gives
/// the draws that Python's `random.Random(seed)` does.
///
/// ```
/// use ballroots::formats::{Family, Reader};
///
/// let text = Family::Wilkinson.pol_text(3, 1)?;
/// assert_eq!(Reader::new().read(text.as_bytes())?.value.to_string(), "x^3 - 6*x^2 + 11*x - 6");
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Random coefficients; the roots gather at the unit circle.
    Hyperbolic,
    /// Random coefficients times √C(d, k); the roots spread evenly over the Riemann sphere.
    Elliptic,
    /// Random coefficients over √k!; the roots fill a disc of radius √d.
    Flat,
    /// The resultant of two random polynomials in two variables, of degree ⌊√d⌋ each.
    Resultant,
    /// (x − 1)(x − 2)…(x − d).
    Wilkinson,
    /// The Chebyshev polynomial of the first kind.
    Chebyshev,
    /// d! times the Laguerre polynomial.
    Laguerre,
    /// d! times the series of eˣ, cut off.
    Exponential,
    /// p ← x·p² + 1 from p = 1, up to the first degree 2ᵏ − 1 that reaches d.
    Mandelbrot,
    /// xᵈ − 2(2¹⁴x − 1)², with two real roots about 2⁻⁷ᵈ apart; d is at least 3.
    Mignotte,
    /// A random polynomial times the square of a second and the fifth power of a third.
    Multiple,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Hyperbolic,
        Self::Elliptic,
        Self::Flat,
        Self::Resultant,
        Self::Wilkinson,
        Self::Chebyshev,
        Self::Laguerre,
        Self::Exponential,
        Self::Mandelbrot,
        Self::Mignotte,
        Self::Multiple,
    ];

    /// The name in lower case, as [`FromStr`] reads it.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The member of this degree, as a dense `.pol` file.
    ///
    /// # Errors
    /// If the degree is 0, or it or the size of the file is past a limit.
    pub fn pol_text(self, degree: usize, seed: u64) -> Result<String, Error> {
        if degree == 0 {
            return Err(Error::Malformed("the degree must be at least 1".into()));
        }
        Limit::Degree.require(degree <= Limit::DEGREE)?;
        let length = degree as f64 * self.typical_digits(degree as f64);
        Limit::Expansion.require(length <= Limit::EXPANSION_BYTES as f64)?;
        // The numbers, and a text that doubles as it grows.
        reserve(2.5 * length);
        let draws = &mut Draws::new(seed);
        let d = degree;
        let integers = match self {
            Self::Elliptic => {
                return Ok(weighted(d, draws, |k| {
                    (ln_factorial(d) - ln_factorial(k) - ln_factorial(d - k)) / 2.0
                }));
            }
            Self::Flat => return Ok(weighted(d, draws, |k| -ln_factorial(k) / 2.0)),
            Self::Hyperbolic => draws.polynomial(d),
            Self::Resultant => resultant::random_resultant(d.isqrt(), draws),
            Self::Wilkinson => product((1..=d).map(|k| vec![-IBig::from(k), IBig::ONE]).collect()),
            Self::Chebyshev => descending(d, 2, IBig::ONE << (d - 1), |c, k| {
                -c * k * (k - 1) / ((d + k - 2) as u64 * (d - k + 2) as u64)
            }),
            Self::Laguerre => {
                descending(d, 1, IBig::NEG_ONE.pow(d), |c, k| -c * k * k / (d - k + 1))
            }
            Self::Exponential => descending(d, 1, IBig::ONE, |c, k| c * k),
            Self::Mandelbrot => (0..=d.ilog2()).fold(vec![IBig::ONE], |p, _| {
                [vec![IBig::ONE], product(vec![p.clone(), p])].concat()
            }),
            Self::Mignotte => [-2, 1 << 16, -(1 << 29)]
                .into_iter()
                .chain((3..d).map(|_| 0))
                .chain([1])
                .map(IBig::from)
                .collect(),
            Self::Multiple => {
                let parts = [(d - 2 * (d / 8) - 5 * (d / 20), 1), (d / 8, 2), (d / 20, 5)];
                product(
                    parts
                        .into_iter()
                        .flat_map(|(degree, power)| vec![draws.polynomial(degree); power])
                        .collect(),
                )
            }
        };
        Ok(pol("Integer", integers.len() - 1, |text, k| write!(text, "{}", integers[k])))
    }

    /// About the length of a coefficient.
    fn typical_digits(self, degree: f64) -> f64 {
        match self {
            Self::Wilkinson | Self::Laguerre | Self::Exponential => degree * degree.log10() / 2.0,
            Self::Chebyshev | Self::Mandelbrot | Self::Resultant => degree / 2.0,
            _ => 30.0,
        }
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|family| family.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| Error::Malformed(format!("{} is not a family", quoted(name))))
    }
}

fn pol(
    kind: &str,
    degree: usize,
    mut write: impl FnMut(&mut String, usize) -> std::fmt::Result,
) -> String {
    let mut text = format!("Degree={degree};\nMonomial;\nReal;\n{kind};\n\n");
    for power in 0..=degree {
        // Writing to a string cannot fail.
        let _ = write(&mut text, power);
        text.push('\n');
    }
    text
}

/// Draws times weights, which are given by their logarithms because they pass the range of `f64`.
fn weighted(degree: usize, draws: &mut Draws, ln_weight: impl Fn(usize) -> f64) -> String {
    pol("FloatingPoint", degree, |text, power| {
        let log = ln_weight(power) / LN_10;
        write!(
            text,
            "{:.14}e{}",
            f64::from(draws.next()) * 10f64.powf(log - log.floor()),
            log.floor() as i64
        )
    })
}

/// Coefficients from the leading one down, where `lower` takes cₖ to the one `step` below it.
fn descending(
    degree: usize,
    step: usize,
    leading: IBig,
    lower: impl Fn(&IBig, usize) -> IBig,
) -> Vec<IBig> {
    let mut coefficients = vec![IBig::ZERO; degree];
    coefficients.push(leading);
    for k in (step..=degree).rev().step_by(step) {
        coefficients[k - step] = lower(&coefficients[k], k);
    }
    coefficients
}

fn product(mut factors: Vec<Vec<IBig>>) -> Vec<IBig> {
    if factors.len() == 1 {
        return factors.remove(0);
    }
    let upper = factors.split_off(factors.len() / 2);
    let [a, b] =
        [factors, upper].map(|half| ExactPolynomial::from_integers(product(half), Vec::new()));
    a.mul(&b).into_real_numerators()
}
