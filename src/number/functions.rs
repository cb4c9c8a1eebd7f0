//! Logarithms, powers and the circular functions of constants: exact at the usual special values.

use dashu_base::{BitTest, NthRoot, UnsignedAbs};
use dashu_int::UBig;

use super::computed::{ROUGH_BITS, Recipe};
use super::{Number, Repr};
use crate::ball::F64Ball;
use crate::exact::{Fraction, Gaussian};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::checkpoint;

/// An exponent is recognised as a fraction up to this denominator.
const LARGEST_ROOT: usize = 256;

/// A root is tried exactly if that takes integers of at most this many bits.
const EXACT_ROOT_BITS: usize = 1 << 16;

impl Number {
    pub(crate) fn plus(&self, other: &Self) -> Result<Self, Error> {
        Self::sum([self, other].into_iter())
    }

    pub(crate) fn times(&self, other: &Self) -> Result<Self, Error> {
        Self::product([self, other].into_iter())
    }

    pub(crate) fn over(&self, other: &Self) -> Result<Self, Error> {
        self.times(&other.recip()?)
    }

    fn halved(&self) -> Result<Self, Error> {
        self.over(&2.into())
    }

    /// By Niven's theorem, a rational multiple of π has a rational cosine only at the multiples of
    /// π/2 and π/3.
    pub(crate) fn cos(&self) -> Result<Self, Error> {
        let sixths = self.over_pi().and_then(|turn| turn.times(&6.into()).ok());
        let sixths = sixths.and_then(|sixths| sixths.to_saturated_integer());
        match sixths.filter(|sixths| sixths.abs() < i64::MAX).map(|sixths| sixths.abs() % 12) {
            Some(0) => Ok(Self::ONE),
            Some(2 | 10) => Self::ONE.halved(),
            Some(3 | 9) => Ok(Self::ZERO),
            Some(4 | 8) => Self::ONE.neg().halved(),
            Some(6) => Ok(Self::ONE.neg()),
            _ if self.is_real() => {
                Ok(Recipe::RealPart(self.times(&Self::I)?.exp()?).into_number_with(true))
            }
            _ => self.times(&Self::I)?.cosh(),
        }
    }

    pub(crate) fn sin(&self) -> Result<Self, Error> {
        self.plus(&Self::pi().halved()?.neg())?.cos()
    }

    pub(crate) fn tan(&self) -> Result<Self, Error> {
        self.sin()?.over(&self.cos()?)
    }

    pub(crate) fn cosh(&self) -> Result<Self, Error> {
        self.exp()?.plus(&self.neg().exp()?)?.halved()
    }

    pub(crate) fn sinh(&self) -> Result<Self, Error> {
        self.exp()?.plus(&self.neg().exp()?.neg())?.halved()
    }

    pub(crate) fn tanh(&self) -> Result<Self, Error> {
        self.sinh()?.over(&self.cosh()?)
    }

    /// The exact q, if the number is written as q·π.
    pub(crate) fn over_pi(&self) -> Option<Self> {
        let Repr::Computed(computed) = &self.0 else { return self.is_zero().then_some(Self::ZERO) };
        match &computed.recipe {
            Recipe::Pi => Some(Self::ONE),
            Recipe::Neg(x) => Some(x.over_pi()?.neg()),
            Recipe::Sum(all) => {
                all.iter().try_fold(Self::ZERO, |sum, x| sum.plus(&x.over_pi()?).ok())
            }
            Recipe::Product(all) => match &all[..] {
                [x, scale] if scale.exact().is_some() => x.over_pi()?.times(scale).ok(),
                _ => None,
            },
            _ => None,
        }
    }

    /// n! for a whole number n.
    pub(crate) fn factorial(&self) -> Result<Self, Error> {
        let n =
            self.to_saturated_integer().and_then(|n| u64::try_from(n).ok()).ok_or_else(|| {
                Error::Malformed("a factorial takes a whole number, 0 or more".into())
            })?;
        // n! < nⁿ, which has at most n times the digits of n.
        let digits = n.saturating_mul(u64::from(n.max(1).ilog10()) + 1);
        Limit::Digits.require(digits <= Limit::DIGITS as u64)?;
        let mut factors: Vec<UBig> = (1..=n.max(1)).map(UBig::from).collect();
        while factors.len() > 1 {
            let product = |pair: &[UBig]| {
                checkpoint(pair[0].bit_len());
                pair.iter().product()
            };
            factors = factors.chunks(2).map(product).collect();
        }
        Ok(Fraction::decimal(factors.swap_remove(0).into(), 0).into())
    }

    /// The principal natural logarithm.
    pub(crate) fn log(&self) -> Result<Self, Error> {
        if !self.excludes_zero() {
            return Err(Error::Malformed("zero has no logarithm, and this may be zero".into()));
        }
        let exact = self.exact();
        if self.plus(&Self::ONE.neg()).is_ok_and(|difference| difference.is_zero()) {
            return Ok(Self::ZERO);
        }
        // Negating the number moves it away from the branch cut. That requires knowing on which
        // side of the cut it lies.
        let is_left = self.refined(ROUGH_BITS).centre().re.is_negative();
        if exact.as_ref().map_or(is_left && self.is_real(), |z| z.re.is_negative()) {
            let turn =
                if exact.is_some_and(|z| z.im.is_negative()) { Self::I.neg() } else { Self::I };
            return self.neg().log()?.plus(&Self::pi().times(&turn)?);
        }
        let log = Recipe::Log(self.clone()).into_number();
        if log.refined(ROUGH_BITS).radius().is_finite() {
            return Ok(log);
        }
        Err(Error::Malformed("this logarithm is too near to zero or to the negative axis".into()))
    }

    pub(crate) fn log10(&self) -> Result<Self, Error> {
        self.log()?.over(&Self::from(10).log()?)
    }

    pub(crate) fn log2(&self) -> Result<Self, Error> {
        self.log()?.over(&Self::from(2).log()?)
    }

    /// The principal value of a power with a non-integer exponent.
    pub(crate) fn raised_to(&self, exponent: &Self) -> Result<Self, Error> {
        let is_negative = |x: &Self| x.is_real() && x.refined(ROUGH_BITS).centre().re.is_negative();
        if self.is_zero() && exponent.is_real() && exponent.excludes_zero() {
            return if is_negative(exponent) { Err(Error::DivisionByZero) } else { Ok(Self::ZERO) };
        }
        let whole = |q: usize| Some((exponent.times(&q.into()).ok()?.to_saturated_integer()?, q));
        let fraction = exponent.exact().and_then(|_| {
            let rough = exponent.enclose::<F64Ball>(53).to_complex().re;
            let is_far_from_whole = |x: f64| (x - x.round()).abs() > 1e-12 * x.abs();
            (2..=LARGEST_ROOT).filter(|&q| !is_far_from_whole(rough * q as f64)).find_map(whole)
        });
        if is_negative(self) && exponent.exact().is_some_and(|z| has_odd_denominator(&z)) {
            return Err(Error::Ambiguous(
                "this root of a negative number may be the real or the principal one: take the sign out of the power".into(),
            ));
        }
        let root = match fraction {
            Some((_, 2)) => self.sqrt().ok(),
            Some((_, q)) => self.exact_root(q),
            None => None,
        };
        match root.zip(fraction) {
            Some((root, (p, _))) if p < 0 => root.recip()?.pow(p.unsigned_abs()),
            Some((root, (p, _))) => root.pow(p.unsigned_abs()),
            None => self.log()?.times(exponent)?.exp(),
        }
    }

    /// The q-th root of n/d · 10^(qk + r) is that of the integer n · d^(q−1) · 10^r, times 10^k / d.
    fn exact_root(&self, q: usize) -> Option<Self> {
        let z = self.exact().filter(|z| z.im.is_zero() && !z.re.is_negative())?;
        let x = Some(&z.re).filter(|x| x.size() * q <= EXACT_ROOT_BITS)?;
        let (k, r) = (x.exponent().div_euclid(q as i64), x.exponent().rem_euclid(q as i64));
        let power = x.numerator().unsigned_abs()
            * x.denominator().pow(q - 1)
            * UBig::from(10u8).pow(r as usize);
        let root = NthRoot::nth_root(&power, q);
        (root.pow(q) == power)
            .then(|| Fraction::new(root.into(), x.denominator().clone(), k).into())
    }

    /// Appends a key that no live number with a different value shares. Constants that are written
    /// identically get the same key, unless they are long or contain a `root`. Two balls never do.
    pub(crate) fn push_identity(&self, text: &mut String) {
        const LONGEST: usize = 1 << 10;
        self.push_identity_within(text, text.len() + LONGEST);
    }

    fn push_identity_within(&self, text: &mut String, end: usize) {
        let Repr::Computed(computed) = &self.0 else {
            for x in self.exact().iter().flat_map(|z| [z.re.clone(), z.im.clone()]) {
                let x = x.without_trailing_zeros();
                text.push_str(&format!(
                    "{:x}/{:x}:{},",
                    x.numerator(),
                    x.denominator(),
                    x.exponent()
                ));
            }
            return;
        };
        let recipe = &computed.recipe;
        // `None` if the recipe and its operands do not determine the value.
        let power = match recipe {
            Recipe::Ball(_) | Recipe::Caller(_) | Recipe::Algebraic(_) => None,
            Recipe::Power(_, power) => Some(*power),
            Recipe::Pi | Recipe::Sqrt(_) | Recipe::Exp(_) | Recipe::Log(_) => Some(1),
            Recipe::RealPart(_) | Recipe::Recip(_) | Recipe::Neg(_) => Some(1),
            Recipe::Sum(_) | Recipe::Product(_) => Some(1),
        };
        let Some(power) = power.filter(|_| text.len() <= end) else {
            return text.push_str(&format!("@{:p},", *computed));
        };
        text.push_str(&format!("{:?}^{power}(", std::mem::discriminant(recipe)));
        recipe.operands().iter().for_each(|x| x.push_identity_within(text, end));
        text.push(')');
    }
}

fn has_odd_denominator(Gaussian { re, im }: &Gaussian) -> bool {
    let twos = |count: Option<usize>| count.unwrap_or(0) as i64;
    let above = twos(re.numerator().trailing_zeros()) + re.exponent();
    im.is_zero() && above >= twos(re.denominator().trailing_zeros())
}
