//! Numbers and polynomials as short text, for people to check what was read.

use std::fmt;

use dashu_base::UnsignedAbs;

use super::Polynomial;
use super::scalar::Scalar;
use crate::ball::{ComplexBall, F64Ball, Magnitude};
use crate::exact::{Fraction, Gaussian};
use crate::number::{Exactness, Number};

/// Exact numbers longer than this are shown rounded.
const LONGEST_EXACT_BITS: usize = 72;

/// Other forms are shown term by term up to this degree and size.
const LARGEST_EXPANDED_DEGREE: usize = 64;
const LARGEST_EXPANSION_BYTES: f64 = 16384.0;

const SHOWN_TERMS: usize = 4;

impl fmt::Display for Number {
    /// A short exact number in full; any other to six digits, after a `~` or with its radius.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(
            self.exact().as_deref(),
            &self.enclose(53),
            self.exactness() == Exactness::Uncertain,
        ))
    }
}

impl fmt::Display for Polynomial {
    /// The terms at both ends, highest power first; only the leading one if expanding is costly.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(determinant) = self.determinant() {
            return determinant.fmt(f);
        }
        let uncertain = self.exactness() == Exactness::Uncertain;
        let scalar = |c: &Scalar| text(c.exact(), &c.enclose(53), uncertain);
        let terms = match self.listed() {
            Some(listed) => ends(listed.terms(), Number::to_string),
            _ if self.degree() <= LARGEST_EXPANDED_DEGREE
                && self.expansion_bytes() <= LARGEST_EXPANSION_BYTES
                && let Ok(terms) = self.expanded(64) =>
            {
                ends(
                    terms.iter().map(|(power, c)| (power.saturating_sub(self.removed_zeros), c)),
                    scalar,
                )
            }
            _ => vec![term(self.degree(), &text(None, &self.leading(53), uncertain)), "...".into()],
        };
        f.write_str(&terms.join(" + ").replace(" + -", " - "))
    }
}

/// The terms from the highest down, with `...` for those in the middle.
fn ends<'a, T: 'a>(
    mut terms: impl DoubleEndedIterator<Item = (usize, &'a T)>,
    show: impl Fn(&T) -> String,
) -> Vec<String> {
    let shown = |(power, c)| term(power, &show(c));
    let mut high: Vec<_> = terms.by_ref().rev().take(SHOWN_TERMS).map(shown).collect();
    let low: Vec<_> = terms.by_ref().take(SHOWN_TERMS).map(shown).collect();
    high.extend(terms.next().map(|_| "...".to_owned()));
    high.extend(low.into_iter().rev());
    high
}

fn term(power: usize, coefficient: &str) -> String {
    let is_sum = coefficient.replace("e-", "e").trim_start_matches(['-', '~']).contains(['+', '-']);
    let coefficient = if is_sum { format!("({coefficient})") } else { coefficient.to_owned() };
    let monomial = if power == 1 { "x".to_owned() } else { format!("x^{power}") };
    match (power, coefficient.as_str()) {
        (0, _) => coefficient,
        (_, "1") => monomial,
        (_, "-1") => format!("-{monomial}"),
        _ => format!("{coefficient}*{monomial}"),
    }
}

fn text(exact: Option<&Gaussian>, ball: &ComplexBall<F64Ball>, uncertain: bool) -> String {
    let join = |re: String, im: String| match (re.as_str(), im.as_str()) {
        (_, "0") => re,
        ("0", _) => format!("{im}i"),
        _ => format!("{re}+{im}i").replace("+-", "-"),
    };
    if let Some(z) = exact.filter(|z| z.re.size().max(z.im.size()) <= LONGEST_EXACT_BITS) {
        return join(exact_text(&z.re), exact_text(&z.im));
    }
    let centre = ball.centre();
    if ball.radius().is_zero()
        && centre.im.is_zero()
        && centre.re.exponent() >= 0
        && centre.top() < 50
    {
        return centre.re.to_f64().to_string();
    }
    let [re, im] = [centre.re, centre.im].map(|x| rounded_text(x.is_negative(), x.abs_upper()));
    let (shown, radius) = (join(re, im), rounded_text(false, ball.radius()));
    let roughly =
        || shown.strip_prefix('-').map_or_else(|| format!("~{shown}"), |size| format!("-~{size}"));
    // Six digits of a centre may lie outside its ball, and are noise if all of it has cancelled.
    let misses =
        |shown: Number| shown.enclose::<F64Ball>(53).sub(ball, 53).abs_lower() > Magnitude::ZERO;
    match uncertain {
        true if shown.parse().map_or(true, misses) => format!("{}+/-{radius}", roughly()),
        true => format!("{shown}+/-{radius}"),
        false if ball.abs_lower().is_zero() => {
            format!("0+/-{}", rounded_text(false, ball.abs_upper()))
        }
        false => roughly(),
    }
}

/// A decimal if one with few more places will do, and otherwise a fraction.
fn exact_text(x: &Fraction) -> String {
    const PLACES: u32 = 12;
    let decimal = Fraction::new(
        x.numerator() * 10u64.pow(PLACES),
        x.denominator().clone(),
        x.exponent() - i64::from(PLACES),
    );
    let x = if decimal.denominator().is_one() { &decimal } else { x };
    let top =
        decimal_text(x.is_negative(), &x.numerator().unsigned_abs().to_string(), x.exponent());
    if x.denominator().is_one() { top } else { format!("{top}/{}", x.denominator()) }
}

fn rounded_text(negative: bool, size: Magnitude) -> String {
    if size.is_zero() || !size.is_finite() {
        return size.to_f64_up().to_string();
    }
    let log = size.log2() * std::f64::consts::LOG10_2;
    let exponent = log.floor() - 5.0;
    decimal_text(negative, &format!("{:.0}", 10f64.powf(log - exponent)), exponent as i64)
}

/// ±digits · 10^exponent, with an exponent only if many zeros would be needed.
fn decimal_text(negative: bool, digits: &str, exponent: i64) -> String {
    let point = digits.len() as i64 + exponent;
    let digits = digits.trim_end_matches('0');
    let length = digits.len() as i64;
    let zeros = |count: i64| "0".repeat(count as usize);
    let size = match point {
        _ if digits.is_empty() => return "0".into(),
        -4..=0 => format!("0.{}{digits}", zeros(-point)),
        1.. if point < length => {
            format!("{}.{}", &digits[..point as usize], &digits[point as usize..])
        }
        1.. if point <= length + 6 => format!("{digits}{}", zeros(point - length)),
        _ if length == 1 => format!("{digits}e{}", point - 1),
        _ => format!("{}.{}e{}", &digits[..1], &digits[1..], point - 1),
    };
    if negative { format!("-{size}") } else { size }
}
