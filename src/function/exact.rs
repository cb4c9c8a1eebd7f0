//! Exact values at exact points, as far as they have the form a + bπ with complex rationals a and b.

use num_complex::Complex64;

use super::series::Truncated;
use super::{Op, Program, Range, Sheet};
use crate::ball::elementary::Arithmetic;
use crate::ball::{BallField, ComplexBall};
use crate::exact::{Fraction, Gaussian};
use crate::number::Number;

/// A number of more bits than this, its power of ten included, counts as unknown.
const MAX_BITS: u64 = 1 << 14;

/// A number a + bπ, or one that is finite and unknown.
#[derive(Clone, Debug)]
pub(crate) struct Exact(Option<[Gaussian; 2]>);

const ZERO: Gaussian = Gaussian::real(Fraction::ZERO);

fn length(z: &Gaussian) -> u64 {
    z.nonzero_parts().map(|x| x.size() as u64 + 3 * x.exponent().unsigned_abs()).sum()
}

impl Exact {
    const UNKNOWN: Self = Self(None);

    fn new(parts: impl FnOnce() -> Option<[Gaussian; 2]>) -> Self {
        Self(parts().filter(|parts| parts.iter().all(|part| length(part) <= MAX_BITS)))
    }

    pub(crate) fn of(number: &Number) -> Self {
        Self::new(|| match number.exact() {
            Some(rational) => Some([rational.into_owned(), ZERO]),
            None => Some([ZERO, number.over_pi()?.exact()?.into_owned()]),
        })
    }

    pub(crate) fn pi() -> Self {
        Self(Some([ZERO, Gaussian::ONE]))
    }

    pub(crate) fn is_known(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.as_ref().is_some_and(|parts| parts.iter().all(Gaussian::is_zero))
    }

    pub(crate) fn is_real(&self) -> bool {
        self.0.as_ref().is_some_and(|parts| parts.iter().all(|part| part.im.is_zero()))
    }

    pub(crate) fn conj(&self) -> Self {
        Self(self.0.clone().map(|parts| parts.map(|z| Gaussian { im: z.im.neg(), ..z })))
    }

    pub(crate) fn enclose<B: BallField>(&self, bits: u32) -> ComplexBall<B> {
        match &self.0 {
            None => ComplexBall::unbounded(),
            Some([a, b]) if b.is_zero() => Number::from(a.clone()).enclose(bits),
            Some([a, b]) => {
                b.enclose(bits).mul(&Number::pi().enclose(bits), bits).add(&a.enclose(bits), bits)
            }
        }
    }

    fn rational(&self) -> Option<&Gaussian> {
        self.0.as_ref().filter(|parts| parts[1].is_zero()).map(|parts| &parts[0])
    }

    fn equals(&self, z: Complex64) -> bool {
        self.minus(&Self::exactly(z), 0).is_zero()
    }

    /// n modulo `period`, if the number is nπ/`parts` for an integer n.
    fn share_of_pi(&self, parts: i32, period: i64) -> Option<usize> {
        let [_, b] = self.0.as_ref().filter(|all| all[0].is_zero())?;
        let count = Number::from(b.clone()).times(&parts.into()).ok()?.to_saturated_integer()?;
        (count.abs() < i64::MAX).then_some(count.rem_euclid(period) as usize)
    }

    /// The value that a `table` of arguments and results gives, as a multiple of π.
    fn look_up(&self, table: &[(Complex64, Complex64)]) -> Self {
        let found = table.iter().find(|entry| self.equals(entry.0));
        found.map_or(Self::UNKNOWN, |entry| Self::exactly(entry.1).times(&Self::pi(), 0))
    }
}

const QUARTER_TURNS: [Complex64; 4] =
    [Complex64::ONE, Complex64::I, Complex64::new(-1.0, 0.0), Complex64::new(0.0, -1.0)];

impl Arithmetic for Exact {
    fn exactly(z: Complex64) -> Self {
        Number::try_from(z).map_or(Self::UNKNOWN, |number| Self::of(&number))
    }

    fn plus(&self, other: &Self, _: u32) -> Self {
        Self::new(|| {
            let ([a, b], [c, d]) = (self.0.as_ref()?, other.0.as_ref()?);
            Some([a.add(c).ok()?, b.add(d).ok()?])
        })
    }

    fn times(&self, other: &Self, _: u32) -> Self {
        Self::new(|| {
            if self.is_zero() || other.is_zero() {
                return Some([ZERO; 2]);
            }
            let (factor, [a, b]) = (self.rational().zip(other.0.as_ref()))
                .or_else(|| other.rational().zip(self.0.as_ref()))?;
            Some([a.mul(factor).ok()?, b.mul(factor).ok()?])
        })
    }

    fn negated(&self) -> Self {
        Self(self.0.as_ref().map(|[a, b]| [a.neg(), b.neg()]))
    }

    fn inverse(&self, _: u32) -> Self {
        Self::new(|| Some([self.rational()?.recip().ok()?, ZERO]))
    }

    fn exponential(&self, _: u32) -> Self {
        let turns = self.times(&Self::exactly(-Complex64::I), 0).share_of_pi(2, 4);
        turns.map_or(Self::UNKNOWN, |turns| Self::exactly(QUARTER_TURNS[turns]))
    }

    fn logarithm(&self, _: u32) -> Self {
        let angles = [0.0, 0.5, 1.0, -0.5];
        self.look_up(&[0, 1, 2, 3].map(|k| (QUARTER_TURNS[k], Complex64::new(0.0, angles[k]))))
    }

    fn raised(&self, log: &Self, exponent: &Self, _: u32) -> Self {
        if self.equals(Complex64::ONE) {
            return self.clone();
        }
        let by_roots = || {
            let [base, exponent] = [self.rational()?, exponent.rational()?].map(Gaussian::clone);
            let size = exponent.re.rough_log2().exp2() * length(&base) as f64;
            let [base, exponent] = [base, exponent].map(Number::from);
            let power = match exponent.to_saturated_integer() {
                _ if size > MAX_BITS as f64 || (base.is_zero() && exponent.is_zero()) => {
                    return None;
                }
                Some(whole @ 0..) => base.pow(whole.unsigned_abs()),
                Some(whole) => base.recip().and_then(|base| base.pow(whole.unsigned_abs())),
                None => base.raised_to(&exponent),
            };
            Some(Self::of(&power.ok()?)).filter(Self::is_known)
        };
        match by_roots() {
            Some(power) => power,
            None if self.is_zero() => Self::UNKNOWN,
            None => exponent.times(log, 0).exponential(0),
        }
    }

    /// By Niven's theorem, no other rational multiple of π has a rational cosine.
    fn sine_and_cosine(&self, _: u32) -> [Self; 2] {
        const COSINES: [f64; 7] = [1.0, f64::NAN, 0.5, 0.0, -0.5, f64::NAN, -1.0];
        let sixths = self.share_of_pi(6, 12);
        let cosine = |sixths: usize| Self::real(COSINES[sixths.min(12 - sixths)]);
        [9, 0].map(|shift| sixths.map_or(Self::UNKNOWN, |sixths| cosine((sixths + shift) % 12)))
    }

    fn arctangent(&self, _: u32) -> Self {
        self.look_up(&[0.0, 1.0, -1.0].map(|x: f64| (x.into(), (x / 4.0).into())))
    }
}

/// A number with its exact value where that is known, and a range that holds it in any case.
#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) exact: Exact,
    pub(super) range: Range,
}

impl Value {
    fn new(exact: Exact, range: impl FnOnce() -> Range) -> Self {
        match exact.is_known() {
            true => Self { range: Range::of(exact.enclose(53), exact.is_real()), exact },
            false => Self { range: range(), exact },
        }
    }

    pub(super) fn of_exact(exact: &Exact) -> Self {
        Self::new(exact.clone(), Range::any)
    }

    pub(super) fn of_number(number: &Number) -> Self {
        Self::new(Exact::of(number), || Range::of_number(number))
    }
}

impl From<Range> for Value {
    fn from(range: Range) -> Self {
        Self { exact: Exact::UNKNOWN, range }
    }
}

impl Arithmetic for Value {
    fn exactly(z: Complex64) -> Self {
        Self { exact: Exact::exactly(z), range: Range::exactly(z) }
    }

    fn plus(&self, other: &Self, _: u32) -> Self {
        Self::new(self.exact.plus(&other.exact, 0), || self.range.plus(&other.range, 0))
    }

    fn times(&self, other: &Self, _: u32) -> Self {
        Self::new(self.exact.times(&other.exact, 0), || self.range.times(&other.range, 0))
    }

    fn negated(&self) -> Self {
        Self { exact: self.exact.negated(), range: self.range.negated() }
    }

    fn inverse(&self, _: u32) -> Self {
        Self::new(self.exact.inverse(0), || self.range.inverse(0))
    }

    fn power(&self, exponent: u64, _: u32) -> Self {
        Self::new(self.exact.power(exponent, 0), || self.range.power(exponent, 0))
    }

    fn exponential(&self, _: u32) -> Self {
        Self::new(self.exact.exponential(0), || self.range.exponential(0))
    }

    fn logarithm(&self, _: u32) -> Self {
        Self::new(self.exact.logarithm(0), || self.range.logarithm(0))
    }

    fn raised(&self, log: &Self, exponent: &Self, _: u32) -> Self {
        let exact = match self.exact.is_zero() && exponent.range.real_bounds()[0] > 0.0 {
            true => self.exact.clone(),
            false => self.exact.raised(&log.exact, &exponent.exact, 0),
        };
        Self::new(exact, || self.range.raised(&log.range, &exponent.range, 0))
    }

    fn sine_and_cosine(&self, _: u32) -> [Self; 2] {
        let ([a, b], [c, d]) = (self.exact.sine_and_cosine(0), self.range.sine_and_cosine(0));
        [Self::new(a, || c), Self::new(b, || d)]
    }

    fn arctangent(&self, _: u32) -> Self {
        Self::new(self.exact.arctangent(0), || self.range.arctangent(0))
    }
}

/// What is proven of a function at an exact point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PointValue {
    Zero,
    NotZero,
    Undefined,
    Unknown,
}

impl Program {
    fn exact_values(&self, point: &Exact) -> Vec<Value> {
        let constant = |index: usize| Value::of_number(&self.constants[index]);
        self.values(&constant, &Value::of_exact(point), &Range::any().into())
    }

    pub(crate) fn value_at(&self, point: &Exact) -> PointValue {
        let values = self.exact_values(point);
        let is_undefined = |(op, matters): (&Op, bool)| match *op {
            Op::Recip(u) | Op::Log(u) => matters && values[u].exact.is_zero(),
            Op::Atan(u) => values[u].exact.power(2, 0).equals(-Complex64::ONE),
            Op::Raise { base, exponent, .. } => {
                values[base].exact.is_zero() && values[exponent].range.real_bounds()[1] <= 0.0
            }
            _ => false,
        };
        match &values[self.result()] {
            _ if self.ops.iter().zip(self.essential_nodes()).any(is_undefined) => {
                PointValue::Undefined
            }
            _ if !self.is_defined(&|node| &values[node].range) => PointValue::Unknown,
            value if value.exact.is_zero() => PointValue::Zero,
            value if value.range.excludes_zero() => PointValue::NotZero,
            _ => PointValue::Unknown,
        }
    }

    /// The value at `point`, if it is proven to have one and that is known.
    pub(super) fn exact_value(&self, point: &Exact) -> Option<Exact> {
        let mut values = self.exact_values(point);
        let is_defined = self.is_defined(&|node| &values[node].range);
        Some(values.swap_remove(self.result()).exact).filter(|value| is_defined && value.is_known())
    }

    /// Whether `point` is exactly a pole or a branch point of some operation.
    pub(crate) fn is_singular_at(&self, point: &Exact) -> bool {
        let values = self.exact_values(point);
        self.ops.iter().any(|op| match *op {
            Op::Recip(u) | Op::Log(u) => values[u].exact.is_zero(),
            Op::Atan(u) => values[u].exact.power(2, 0).equals(-Complex64::ONE),
            _ => false,
        })
    }

    /// For each of the first `order` Taylor coefficients at `point`, whether it is proven to be 0. The caller
    /// has proven that the program is analytic there on `sheet`, so that unknown numbers are finite.
    pub(crate) fn zero_coefficients(
        &self,
        sheet: &Sheet,
        point: &Exact,
        order: usize,
    ) -> Vec<bool> {
        let constant = |index: usize| Exact::of(&self.constants[index]);
        let variable = [point.clone(), Exact::real(1.0)];
        let series = Truncated { order, bits: 1 << 10 }.run(
            (self, self.result(), sheet),
            &constant,
            &variable,
        );
        let is_zero =
            |k: usize| series.as_ref().is_ok_and(|all| all.get(k).is_none_or(Exact::is_zero));
        (0..order).map(is_zero).collect()
    }
}
