//! Checks answers as they are printed, in exact rational arithmetic.

use ballroots::formats::OutputFormat;
use ballroots::{Number, Polynomial, Roots};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde_json::Value;

use crate::support::rationals::Gaussian;

pub fn pow10(exponent: i64) -> RBig {
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs() as usize));
    if exponent < 0 { RBig::ONE / power } else { power }
}

pub fn decimal(text: &str) -> RBig {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: IBig = format!("{whole}{fraction}").parse().unwrap();
    RBig::from(digits) * pow10(exponent.parse::<i64>().unwrap() - fraction.len() as i64)
}

pub fn number(Gaussian(re, im): &Gaussian) -> Number {
    let text = if im.is_zero() { re.to_string() } else { format!("({re}) + ({im})*i") };
    text.parse().unwrap()
}

pub fn polynomial(coefficients: &[Gaussian]) -> Polynomial {
    Polynomial::from_ascending(coefficients.iter().map(number)).unwrap()
}

/// A root as the JSON claims it.
#[derive(Debug)]
pub struct Claim {
    pub centre: Gaussian,
    pub radius: RBig,
    pub multiplicity: usize,
    pub cluster: bool,
    pub real: Option<bool>,
}

impl Claim {
    pub fn holds(&self, z: &Gaussian) -> bool {
        (z - &self.centre).norm() <= self.radius.sqr()
    }

    pub fn has_digits(&self, digits: u32) -> bool {
        (&self.radius * pow10(digits.into())).sqr() <= self.centre.norm()
    }
}

pub fn claims_in(json: &str) -> Vec<Claim> {
    let answer: Value = serde_json::from_str(json).unwrap();
    let claim = |root: &Value| {
        let number = |key: &str| decimal(root[key].as_str().unwrap());
        Claim {
            centre: Gaussian(number("re"), number("im")),
            radius: number("radius"),
            multiplicity: root["multiplicity"].as_u64().unwrap() as usize,
            cluster: root["cluster"].as_bool().unwrap(),
            real: root["real"].as_bool(),
        }
    };
    answer["roots"].as_array().unwrap().iter().map(claim).collect()
}

pub fn printed(roots: &Roots, format: OutputFormat) -> String {
    let mut text = Vec::new();
    roots.write(format, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

pub fn claims(roots: &Roots) -> Vec<Claim> {
    claims_in(&printed(roots, OutputFormat::Json))
}

/// Every claim is true of a polynomial with the roots `known`, and the discs are disjoint and in order.
#[track_caller]
pub fn assert_sound(claims: &[Claim], known: &[Gaussian]) {
    for (index, claim) in claims.iter().enumerate() {
        let inside: Vec<_> = known.iter().filter(|root| claim.holds(root)).collect();
        assert_eq!(inside.len(), claim.multiplicity, "disc {index}");
        assert!(
            claim.cluster || inside.iter().all(|root| root == &inside[0]),
            "disc {index} is a cluster"
        );
        assert!(
            inside.iter().all(|root| claim.real.is_none_or(|real| real == root.1.is_zero())),
            "disc {index}: real?"
        );
        for earlier in &claims[..index] {
            assert!(
                (&claim.centre - &earlier.centre).norm() > (&claim.radius + &earlier.radius).sqr(),
                "disc {index} overlaps"
            );
        }
    }
    for pair in claims.windows(2) {
        assert!(
            &pair[0].centre.0 - &pair[0].radius <= &pair[1].centre.0 + &pair[1].radius
                || pair[0].centre.1 <= pair[1].centre.1
        );
    }
}

/// The answer is complete and true, with `digits` digits.
#[track_caller]
pub fn assert_complete(roots: &Roots, known: &[Gaussian], digits: u32) -> Vec<Claim> {
    assert_eq!(roots.shortfall(), None);
    let claims = claims(roots);
    assert_sound(&claims, known);
    assert_eq!(claims.iter().map(|claim| claim.multiplicity).sum::<usize>(), known.len());
    assert!(claims.iter().all(|claim| claim.has_digits(digits)));
    claims
}

/// Some root is within `digits` digits of the decimal `re + im·i`; returns its claim.
#[track_caller]
pub fn near<'a>(claims: &'a [Claim], re: &str, im: &str, digits: i64) -> &'a Claim {
    let z = Gaussian(decimal(re), decimal(im));
    let close = |claim: &&Claim| (&claim.centre - &z).norm() <= z.norm() * pow10(-2 * digits);
    claims.iter().find(close).unwrap_or_else(|| panic!("no root near {re} + {im}i"))
}

/// The `k`-th root of `radicand` that is real and positive lies in the disc, by exact powers.
pub fn holds_real_root(claim: &Claim, radicand: &RBig, k: usize) -> bool {
    let Gaussian(re, im) = &claim.centre;
    let power = |x: RBig| (0..k).fold(RBig::ONE, |power, _| power * &x);
    im.is_zero() && &power(re - &claim.radius) <= radicand && radicand <= &power(re + &claim.radius)
}

fn unit(part: &str) -> RBig {
    let (digits, exponent) = part.split_once('e').unwrap_or((part, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    pow10(exponent.parse::<i64>().unwrap() - decimals as i64)
}

/// Whether a line such as `1.5 - 2.0i` or `1.5  (radius 2.0e-1)` is true of `z`.
pub fn is_true_of(line: &str, z: &Gaussian) -> bool {
    let (centre, notes) = line.split_once("  (").unwrap_or((line, ""));
    let centre = centre.replace(" + ", " ").replace(" - ", " -");
    let (re, im) = match centre.strip_suffix('i') {
        Some(both) => both.split_once(' ').unwrap_or(("", both)),
        None => (&centre[..], ""),
    };
    let value = |part: &str| if part.is_empty() { RBig::ZERO } else { decimal(part) };
    let error = z - &Gaussian(value(re), value(im));
    // A part that is left out has the last place of the other.
    let (re, im) = (if re.is_empty() { im } else { re }, if im.is_empty() { re } else { im });
    match notes.split_once("radius ").and_then(|(_, rest)| rest.split([',', ')']).next()) {
        Some(radius) => error.norm() <= decimal(radius).sqr(),
        None => error.0.sqr() <= unit(re).sqr() && error.1.sqr() <= unit(im).sqr(),
    }
}
