//! The Taylor series of a program, in any [`Arithmetic`].
//!
//! A series is the list of its first coefficients, and those past its end are 0. With θ = s·d/ds, each
//! function solves a linear equation such as θ(eᵘ) = θu · eᵘ, which gives one coefficient from those before.

use num_complex::Complex64;

use super::{Node, Op, Program};
use crate::ball::elementary::Arithmetic;
use crate::runtime::monitor::checkpoint;

/// Logarithms and arctangents that are continued across their cut, each with a sign (`true` for +). There
/// log u stands for log(−u) ± iπ, and atan u for ±π/2 − atan(1/u). All others are the principal ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sheet(Vec<(Node, bool)>);

impl Sheet {
    pub(crate) fn is_principal(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn side(&self, log: Node) -> Option<bool> {
        self.0.iter().find(|entry| entry.0 == log).map(|entry| entry.1)
    }

    pub(crate) fn with(&self, log: Node, from_above: bool) -> Self {
        Self([&self.0[..], &[(log, from_above)]].concat())
    }

    pub(crate) fn continued(&self) -> &[(Node, bool)] {
        &self.0
    }
}

/// Arithmetic on series of at most `order` coefficients.
#[derive(Clone, Copy)]
pub(super) struct Truncated {
    pub(super) order: usize,
    pub(super) bits: u32,
}

impl Truncated {
    /// The series of `node` in s, where the variable is `variable[0] + variable[1]·s`. It fails with the
    /// first node whose value is lost.
    pub(super) fn run<T: Arithmetic>(
        self,
        (program, node, sheet): (&Program, Node, &Sheet),
        constant: &dyn Fn(usize) -> T,
        variable: &[T; 2],
    ) -> Result<Vec<T>, Node> {
        let mut all: Vec<Vec<T>> = Vec::with_capacity(node + 1);
        for (index, &op) in program.ops[..=node].iter().enumerate() {
            checkpoint(self.order * self.bits as usize);
            let series = match op {
                Op::Variable => variable[..self.order.min(2)].to_vec(),
                Op::Constant(index) => vec![constant(index)],
                Op::Own => return Err(index),
                _ => self.step(op, index, sheet, &all),
            };
            if series[0].is_lost() {
                return Err(index);
            }
            for operand in op.operands().filter(|&operand| program.last_use[operand] == index) {
                all[operand] = Vec::new();
            }
            all.push(series);
        }
        Ok(all.swap_remove(node))
    }

    /// The result of `op`, which is no leaf and stands at `index`.
    pub(super) fn step<T: Arithmetic>(
        self,
        op: Op,
        index: Node,
        sheet: &Sheet,
        all: &[Vec<T>],
    ) -> Vec<T> {
        let bits = self.bits;
        let half_turn = |from_above: bool| {
            let sign = if from_above { 2.0 } else { -2.0 };
            T::exactly(Complex64::I).logarithm(bits).times(&T::real(sign), bits)
        };
        match op {
            Op::Add(a, b) => self.sum(&all[a], &all[b]),
            Op::Mul(a, b) => self.product(&all[a], &all[b]),
            Op::Recip(a) => self.inverse(&all[a]),
            Op::Pow(a, power) => self.power(&all[a], power),
            Op::Exp(a) => self.exponential(all[a][0].exponential(bits), &all[a]),
            Op::Sin(a) => self.sine_and_cosine(&all[a]).0,
            Op::Cos(a) => self.sine_and_cosine(&all[a]).1,
            Op::Log(a) => {
                let value = match sheet.side(index) {
                    None => all[a][0].logarithm(bits),
                    Some(side) => all[a][0].negated().logarithm(bits).plus(&half_turn(side), bits),
                };
                self.integral(value, &all[a], &all[a])
            }
            Op::Atan(a) => {
                let divisor = self.sum(&self.product(&all[a], &all[a]), &[T::real(1.0)]);
                let value = match sheet.side(index) {
                    None => all[a][0].arctangent(bits),
                    Some(side) => (half_turn(side)
                        .times(&T::exactly(Complex64::new(0.0, -0.5)), bits))
                    .minus(&all[a][0].inverse(bits).arctangent(bits), bits),
                };
                self.integral(value, &all[a], &divisor)
            }
            Op::Raise { base, log, exponent } => {
                let (u, log_u, a) = (&all[base][0], &all[log][0], &all[exponent][0]);
                let value = match sheet.side(log).map(half_turn) {
                    None => u.raised(log_u, a, bits),
                    Some(turn) => (u.negated().raised(&log_u.minus(&turn, bits), a, bits))
                        .times(&a.times(&turn, bits).exponential(bits), bits),
                };
                match (all[base].len(), &all[log][..], &all[exponent][..]) {
                    (2, [_, ratio, ..], [a]) => self.binomial(value, ratio, a),
                    (_, log, exponent) => self.exponential(value, &self.product(exponent, log)),
                }
            }
            Op::Variable | Op::Constant(_) | Op::Own => unreachable!("the caller knows the leaves"),
        }
    }

    fn sum<T: Arithmetic>(self, a: &[T], b: &[T]) -> Vec<T> {
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let mut sum = long.to_vec();
        for (total, term) in sum.iter_mut().zip(short) {
            *total = total.plus(term, self.bits);
        }
        sum
    }

    /// Coefficient `k` of the product, which must have one.
    #[inline(never)]
    fn convolution<T: Arithmetic>(self, a: &[T], b: &[T], k: usize) -> T {
        let first = (k + 1).saturating_sub(b.len());
        let last = k.min(a.len() - 1);
        T::convolution(&a[first..=last], &b[k - last..=k - first], self.bits)
    }

    fn product<T: Arithmetic>(self, a: &[T], b: &[T]) -> Vec<T> {
        let mut product = Vec::with_capacity(self.order);
        for k in 0..self.order.min(a.len() + b.len() - 1) {
            product.push(self.convolution(a, b, k));
        }
        product
    }

    /// The number of coefficients of a function of `u`.
    fn length<T>(self, u: &[T]) -> usize {
        if u.len() > 1 { self.order } else { 1 }
    }

    fn derivative<T: Arithmetic>(self, u: &[T]) -> Vec<T> {
        let mut slope = u[1..].to_vec();
        for (k, term) in slope.iter_mut().enumerate().skip(1) {
            *term = term.times(&T::real((k + 1) as f64), self.bits);
        }
        slope
    }

    fn inverse<T: Arithmetic>(self, u: &[T]) -> Vec<T> {
        let mut series = vec![u[0].inverse(self.bits)];
        let factor = series[0].negated();
        for k in 1..self.length(u) {
            series.push(self.convolution(&u[1..], &series, k - 1).times(&factor, self.bits));
        }
        series
    }

    /// The series that starts with `value` and has the derivative u′ / `divisor`.
    fn integral<T: Arithmetic>(self, value: T, u: &[T], divisor: &[T]) -> Vec<T> {
        let mut series = vec![value];
        if u.len() > 1 {
            let (slope, inverse) = (self.derivative(u), self.inverse(divisor));
            for k in 1..self.order {
                series.push(self.convolution(&slope, &inverse, k - 1).over(k as u32, self.bits));
            }
        }
        series
    }

    /// eᵘ, whose first coefficient is `value`.
    fn exponential<T: Arithmetic>(self, value: T, u: &[T]) -> Vec<T> {
        let (mut series, slope) = (Vec::with_capacity(self.order), self.derivative(u));
        series.push(value);
        for k in 1..self.length(u) {
            series.push(self.convolution(&slope, &series, k - 1).over(k as u32, self.bits));
        }
        series
    }

    /// `value` · (1 + `ratio`·s)^`exponent`.
    fn binomial<T: Arithmetic>(self, value: T, ratio: &T, exponent: &T) -> Vec<T> {
        let (mut series, bits) = (Vec::with_capacity(self.order), self.bits);
        series.push(value);
        for k in 1..self.order {
            let factor = exponent.plus(&T::real(1.0 - k as f64), bits).times(ratio, bits);
            series.push(series[k - 1].times(&factor, bits).over(k as u32, bits));
        }
        series
    }

    fn sine_and_cosine<T: Arithmetic>(self, u: &[T]) -> (Vec<T>, Vec<T>) {
        let [mut sine, mut cosine] = u[0].sine_and_cosine(self.bits).map(|value| {
            let mut series = Vec::with_capacity(self.order);
            series.push(value);
            series
        });
        let slope = self.derivative(u);
        for k in 1..self.length(u) {
            let next =
                |other: &[T]| self.convolution(&slope, other, k - 1).over(k as u32, self.bits);
            let (rise, fall) = (next(&cosine), next(&sine));
            sine.push(rise);
            cosine.push(fall.negated());
        }
        (sine, cosine)
    }

    fn power<T: Arithmetic>(self, u: &[T], power: u64) -> Vec<T> {
        let bits = self.bits;
        match u {
            [value] => vec![value.power(power, bits)],
            // The binomial theorem, with the powers of the value from the lowest up.
            [value, slope] if power > 4 => {
                let last = power.min(self.order as u64 - 1);
                let mut series = vec![T::real(1.0)];
                for k in 1..=last {
                    let count = power - k + 1;
                    let [high, low] =
                        [count >> 32 << 32, count & 0xffff_ffff].map(|x| T::real(x as f64));
                    let step = slope.times(&high.plus(&low, bits), bits).over(k as u32, bits);
                    series.push(series[k as usize - 1].times(&step, bits));
                }
                let mut of_value = value.power(power - last, bits);
                for term in series.iter_mut().rev() {
                    *term = term.times(&of_value, bits);
                    of_value = of_value.times(value, bits);
                }
                series
            }
            _ => {
                let mut series = u.to_vec();
                for bit in (0..power.ilog2()).rev() {
                    series = self.product(&series, &series);
                    if power >> bit & 1 == 1 {
                        series = self.product(&series, u);
                    }
                }
                series
            }
        }
    }
}

impl Program {
    /// The value of every node, on the principal sheet. The caller's function is `unknown`.
    pub(super) fn values<T: Arithmetic>(
        &self,
        constant: &dyn Fn(usize) -> T,
        variable: &T,
        unknown: &T,
    ) -> Vec<T> {
        let (arithmetic, sheet) = (Truncated { order: 1, bits: 53 }, Sheet::default());
        let mut all: Vec<Vec<T>> = Vec::with_capacity(self.ops.len());
        for (index, &op) in self.ops.iter().enumerate() {
            checkpoint(1 << 10);
            all.push(match op {
                Op::Variable => vec![variable.clone()],
                Op::Constant(index) => vec![constant(index)],
                Op::Own => vec![unknown.clone()],
                _ => arithmetic.step(op, index, &sheet, &all),
            });
        }
        all.into_iter().flatten().collect()
    }
}
