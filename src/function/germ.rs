//! The leading terms of a function near a point or far out, where one of them may dominate.
//!
//! On a [`Zone`] around p, let τ = |z − p|, L = |log τ| and ω = (z − p)/τ. A germ is a short sum of terms
//!
//! ```text
//! c · e^(γ Re z) · τ^α · L^β · ω^n.
//! ```
//!
//! The claim is made point by point: at each z of the zone where the function is defined, it equals that
//! sum for some c, γ and α in their ranges. So a term may absorb another, once their ratio is bounded.

use std::cmp::Ordering;

use super::exact::Value;
use super::range::{log_bounds, product_bounds};
use super::series::Truncated;
use super::{Exact, Op, Program, Range, Sheet};
use crate::ball::Magnitude;
use crate::ball::elementary::{Arithmetic, exp_bounds};
use crate::runtime::monitor::checkpoint;
use crate::runtime::sorting::Sorting;

const MAX_TERMS: usize = 6;

/// A function of a constant plus something small is expanded to this many terms, and a remainder.
const TAYLOR_TERMS: usize = 4;

/// A sum is multiplied out up to this power.
const MAX_EXPANDED_POWER: u64 = 4;

/// The points other than `origin` whose distance from it lies in a range.
pub(crate) struct Zone {
    origin: Exact,
    /// 1 or −1 for one side of the origin on the real line, and 0 for the plane.
    direction: f64,
    /// Bounds on log τ, on τ for every logarithm from the lower bound on, and on Re z.
    logs: [f64; 2],
    distances: [f64; 2],
    real_part: [f64; 2],
}

#[derive(Clone)]
struct Scale {
    /// γ and α, which are real.
    rate: Value,
    power: Value,
    /// β and n.
    logs: i64,
    turns: i64,
}

#[derive(Clone)]
struct Term {
    coefficient: Value,
    scale: Scale,
}

type Germ = Vec<Term>;

impl Scale {
    fn one() -> Self {
        Self { rate: Value::real(0.0), power: Value::real(0.0), logs: 0, turns: 0 }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            rate: self.rate.plus(&other.rate, 0),
            power: self.power.plus(&other.power, 0),
            logs: self.logs + other.logs,
            turns: self.turns + other.turns,
        }
    }

    fn inverse(&self) -> Self {
        let Self { rate, power, logs, turns } = self;
        Self { rate: rate.negated(), power: power.negated(), logs: -logs, turns: -turns }
    }

    /// Whether this is exactly τ^`power` · L^`logs` · ω^`turns`.
    fn is(&self, power: f64, logs: i64, turns: i64) -> bool {
        (self.logs, self.turns) == (logs, turns)
            && self.rate.exact.is_zero()
            && self.power.exact.minus(&Exact::real(power), 0).is_zero()
    }

    fn equals(&self, other: &Self) -> bool {
        let is_same = |a: &Value, b: &Value| {
            a.range.middle() == b.range.middle() && a.exact.minus(&b.exact, 0).is_zero()
        };
        (self.logs, self.turns) == (other.logs, other.turns)
            && is_same(&self.power, &other.power)
            && is_same(&self.rate, &other.rate)
    }
}

impl From<Value> for Term {
    fn from(coefficient: Value) -> Self {
        Self { coefficient, scale: Scale::one() }
    }
}

fn sum_up(a: f64, b: f64) -> f64 {
    match a + b {
        sum if sum.is_nan() => f64::INFINITY,
        sum if a == 0.0 || b == 0.0 => sum,
        sum => sum.next_up(),
    }
}

impl Zone {
    /// In the plane, the zone has only the points whose real part lies within `real_part`.
    pub(crate) fn new(
        origin: &Exact,
        direction: f64,
        [near, far]: [Magnitude; 2],
        real_part: [f64; 2],
    ) -> Self {
        let logs = log_bounds([near, far]);
        let distances = [exp_bounds(logs[0])[0].to_f64_down(), far.to_f64_up()];
        let real_part = match direction {
            1.0 => distances,
            -1.0 => [-distances[1], -distances[0]],
            _ => [real_part[0].max(-distances[1]), real_part[1].min(distances[1])],
        };
        Self { origin: origin.clone(), direction, logs, distances, real_part }
    }

    /// `true` proves that `program` has no zero in the zone.
    pub(crate) fn excludes_zeros(&self, program: &Program) -> bool {
        let mut all: Vec<Germ> = Vec::with_capacity(program.ops.len());
        for (index, &op) in program.ops.iter().enumerate() {
            checkpoint(1 << 14);
            all.push(match op {
                Op::Variable => self.variable(),
                Op::Constant(index) => {
                    self.tidy(vec![Value::of_number(&program.constants[index]).into()])
                }
                Op::Own => return false,
                Op::Add(a, b) => self.tidy([&all[a][..], &all[b]].concat()),
                Op::Mul(a, b) => self.product(&all[a], &all[b]),
                Op::Pow(a, power) => self.power(&all[a], power),
                Op::Raise { base, log, exponent } => {
                    self.raised(&all[base], &all[log], &all[exponent])
                }
                Op::Recip(a) | Op::Exp(a) | Op::Log(a) | Op::Sin(a) | Op::Cos(a) | Op::Atan(a) => {
                    self.function(op, &all[a])
                }
            });
            for operand in op.operands().filter(|&operand| program.last_use[operand] == index) {
                all[operand] = Vec::new();
            }
        }
        self.collapsed(&all[program.result()]).coefficient.range.excludes_zero()
    }

    fn variable(&self) -> Germ {
        let turns = i64::from(self.direction == 0.0);
        let coefficient = Value::real(if turns == 1 { 1.0 } else { self.direction });
        let step =
            Term { coefficient, scale: Scale { power: Value::real(1.0), turns, ..Scale::one() } };
        self.tidy(vec![Value::of_exact(&self.origin).into(), step])
    }

    /// The sign of log τ, if it has just one. Only then do terms have a power of L.
    fn sign_of_log(&self) -> Option<f64> {
        (self.logs[0] > 0.0).then_some(1.0).or((self.logs[1] < 0.0).then_some(-1.0))
    }

    /// Whether terms may have a rate. Only then is `real_part` used.
    fn is_far(&self) -> bool {
        self.origin.is_zero() && self.logs[0] > 0.0
    }

    /// At least the logarithm of the modulus of `scale`.
    ///
    /// Let d be the distance of log τ from its end l nearer to 0, where τ = t and L = L₀. Then α log τ is
    /// linear in d. Since log L is concave and grows, β log L ≤ β log L₀ + max(β, 0)·d/L₀. On a line along
    /// which e^(γ Re z) falls, τ ≥ t(1 + d) gives γ Re z ≤ −|γ|t − |γ|t·d.
    fn log_upper(&self, scale: &Scale) -> f64 {
        let sign = self.sign_of_log().unwrap_or(1.0);
        let near = self.logs[usize::from(sign < 0.0)];
        let (power, rate) = (scale.power.range.real_bounds(), scale.rate.range.real_bounds());
        let mut start = product_bounds(power, [near; 2])[1];
        let mut slope = if sign < 0.0 { -power[0] } else { power[1] };
        if scale.logs != 0 {
            let (logs, log) = (scale.logs as f64, log_bounds([Magnitude::from_f64(near); 2]));
            start = sum_up(start, product_bounds([logs; 2], log)[1]);
            slope = sum_up(slope, if logs > 0.0 { (logs / near.abs()).next_up() } else { 0.0 });
        }
        start = sum_up(start, product_bounds(rate, self.real_part)[1]);
        let along = product_bounds(rate, [self.direction; 2])[1];
        if along < 0.0 {
            slope = sum_up(slope, product_bounds([along; 2], [self.distances[0]; 2])[1]);
        }
        let width = sum_up(self.logs[1], -self.logs[0]);
        sum_up(start, product_bounds([slope.max(0.0); 2], [width; 2])[1])
    }

    fn range_of_scale(&self, scale: &Scale) -> Range {
        let [low, high] = [-self.log_upper(&scale.inverse()), self.log_upper(scale)];
        let size = Range::positive([exp_bounds(low)[0], exp_bounds(high)[1]]);
        if scale.turns == 0 { size } else { size.times(&Range::unit_circle(), 0) }
    }

    /// Larger for a term that is likely to dominate. No proof depends on it.
    fn rank(&self, term: &Term) -> [f64; 4] {
        let (Scale { rate, power, logs, .. }, size) =
            (&term.scale, term.coefficient.range.high.log2());
        let (rate, power, logs) = (rate.range.middle(), power.range.middle(), *logs as f64);
        let [left, right] = self.real_part.map(|x| f64::from(x.is_infinite()));
        if self.logs.iter().any(|log| log.is_infinite()) {
            let sign = if self.logs[0].is_infinite() { -1.0 } else { 1.0 };
            return [rate * (right - left), power * sign, logs, size].map(|x| x + 0.0);
        }
        let log = self.logs[0].midpoint(self.logs[1]);
        let growth = rate * self.real_part[0].midpoint(self.real_part[1]).clamp(-1e300, 1e300);
        let of_logs = if logs == 0.0 { 0.0 } else { logs * log.abs().ln() };
        let growth = if rate == 0.0 { 0.0 } else { growth };
        [growth + power * log + of_logs + size * std::f64::consts::LN_2, size, 0.0, 0.0]
    }

    /// Joins like terms, puts the largest first, and lets the last one kept absorb the others.
    fn tidy(&self, terms: Germ) -> Germ {
        let mut germ: Germ = Vec::new();
        for term in terms {
            match germ.iter_mut().find(|known| known.scale.equals(&term.scale)) {
                Some(known) => known.coefficient = known.coefficient.plus(&term.coefficient, 0),
                None => germ.push(term),
            }
        }
        germ.retain(|term| !term.coefficient.exact.is_zero());
        germ.order_by(|a, b| {
            let pairs = self.rank(b).into_iter().zip(self.rank(a));
            pairs.fold(Ordering::Equal, |order, (b, a)| order.then(b.total_cmp(&a)))
        });
        if germ.len() > MAX_TERMS {
            let rest = germ.split_off(MAX_TERMS - 1);
            germ.push(self.collapsed(&rest));
        }
        germ
    }

    /// The first term, once it has absorbed all others.
    fn collapsed(&self, germ: &[Term]) -> Term {
        let Some((first, rest)) = germ.split_first() else { return Value::real(0.0).into() };
        let inverse = first.scale.inverse();
        let coefficient = rest.iter().fold(first.coefficient.clone(), |sum, term| {
            let ratio = self.range_of_scale(&term.scale.times(&inverse));
            sum.plus(&term.coefficient.range.times(&ratio, 0).into(), 0)
        });
        Term { coefficient, scale: first.scale.clone() }
    }

    fn range(&self, germ: &[Term]) -> Range {
        let Term { coefficient, scale } = self.collapsed(germ);
        coefficient.range.times(&self.range_of_scale(&scale), 0)
    }

    /// The one term of `germ` without its powers of L and ω, which go into its coefficient.
    fn plain(&self, germ: &[Term]) -> Term {
        let Term { coefficient, scale } = self.collapsed(germ);
        if scale.logs == 0 && scale.turns == 0 {
            return Term { coefficient, scale };
        }
        let rest =
            self.range_of_scale(&Scale { logs: scale.logs, turns: scale.turns, ..Scale::one() });
        let coefficient = coefficient.range.times(&rest, 0).into();
        Term { coefficient, scale: Scale { logs: 0, turns: 0, ..scale } }
    }

    fn product(&self, a: &[Term], b: &[Term]) -> Germ {
        let product = |a: &Term, b: &Term| {
            let term = Term {
                coefficient: a.coefficient.times(&b.coefficient, 0),
                scale: a.scale.times(&b.scale),
            };
            let is_short = term.scale.logs.abs().max(term.scale.turns.abs()) < 1 << 52;
            if is_short { term } else { self.plain(&[term]) }
        };
        self.tidy(a.iter().flat_map(|a| b.iter().map(move |b| product(a, b))).collect())
    }

    fn power(&self, base: &[Term], power: u64) -> Germ {
        let base = if power > MAX_EXPANDED_POWER { &[self.collapsed(base)][..] } else { base };
        (0..power.ilog2()).rev().fold(base.to_vec(), |result, bit| {
            let square = self.product(&result, &result);
            if power >> bit & 1 == 1 { self.product(&square, base) } else { square }
        })
    }

    /// For a positive S and a real a, (cS)ᵃ = cᵃSᵃ.
    fn raised(&self, base: &[Term], log: &[Term], exponent: &[Term]) -> Germ {
        let real = match exponent {
            [Term { coefficient, scale }] if scale.is(0.0, 0, 0) && coefficient.range.is_real() => {
                coefficient
            }
            _ if self.collapsed(base).coefficient.range.excludes_zero() => {
                return self.function(Op::Exp(0), &self.product(exponent, log));
            }
            _ => return vec![Value::from(Range::any()).into()],
        };
        let raise = |u: &[Value]| {
            let arithmetic = Truncated { order: TAYLOR_TERMS + 1, bits: 0 };
            let log = arithmetic.step(Op::Log(0), 1, &Sheet::default(), &[u.to_vec()]);
            let op = Op::Raise { base: 0, log: 1, exponent: 2 };
            arithmetic.step(op, 3, &Sheet::default(), &[u.to_vec(), log, vec![real.clone()]])
        };
        self.expanded(base, &Range::misses_cut, &raise).unwrap_or_else(|| {
            let Term { coefficient, scale: Scale { rate, power, .. } } = self.plain(base);
            let scale =
                Scale { rate: rate.times(real, 0), power: power.times(real, 0), ..Scale::one() };
            vec![Term { coefficient: raise(&[coefficient]).swap_remove(0), scale }]
        })
    }

    /// The function that `op` applies, of the argument `u`.
    fn function(&self, op: Op, u: &[Term]) -> Germ {
        let series = |u: &[Value]| {
            let arithmetic = Truncated { order: TAYLOR_TERMS + 1, bits: 0 };
            arithmetic.step(op.map(&mut |_| 0), 1, &Sheet::default(), &[u.to_vec()])
        };
        let is_analytic = |around: &Range| match op {
            Op::Log(_) => around.misses_cut(),
            Op::Recip(_) => around.excludes_zero(),
            Op::Atan(_) => around.is_real() || around.high < Magnitude::ONE,
            _ => true,
        };
        self.expanded(u, &is_analytic, &series).unwrap_or_else(|| match op {
            Op::Exp(_) => vec![self.exponential(u)],
            Op::Log(_) => self.logarithm(u),
            Op::Recip(_) => {
                let Term { coefficient, scale } = self.collapsed(u);
                vec![Term { coefficient: coefficient.inverse(0), scale: scale.inverse() }]
            }
            _ => vec![series(&[self.range(u).into()]).swap_remove(0).into()],
        })
    }

    /// g(c + v) for a constant term c and a small rest v, by Taylor's theorem. The remainder is vⁿ times a
    /// mean of g⁽ⁿ⁾/n! on the segment from c to c + v, along which g must be analytic.
    fn expanded(
        &self,
        u: &[Term],
        is_analytic: &dyn Fn(&Range) -> bool,
        series: &dyn Fn(&[Value]) -> Vec<Value>,
    ) -> Option<Germ> {
        let (constant, rest): (Germ, Germ) =
            u.iter().cloned().partition(|term| term.scale.is(0.0, 0, 0));
        let centre =
            constant.iter().fold(Value::real(0.0), |sum, term| sum.plus(&term.coefficient, 0));
        let small = self.range(&rest);
        let around = centre.range.widened(small.high, small.is_real());
        // Only an exact centre can cancel later, and only that makes the terms worth their cost.
        if !centre.exact.is_known() || small.high > Magnitude::pow2(-2) || !is_analytic(&around) {
            return None;
        }
        let remainder = series(&[around.into(), Value::real(1.0)])[TAYLOR_TERMS].range.convex();
        let coefficients = series(&[centre, Value::real(1.0)]).into_iter().take(TAYLOR_TERMS);
        Some(coefficients.rev().fold(vec![Value::from(remainder).into()], |sum, coefficient| {
            self.tidy([self.product(&sum, &rest), vec![coefficient.into()]].concat())
        }))
    }

    /// A real multiple of log τ in the exponent gives a power, and far out one of z gives a rate.
    fn exponential(&self, u: &[Term]) -> Term {
        let (mut result, mut rest) = (Term::from(Value::real(1.0)), Germ::new());
        let is_plane = self.direction == 0.0;
        for term in u {
            let (factor, is_real) = (&term.coefficient, term.coefficient.range.is_real());
            if let Some(sign) = self.sign_of_log().filter(|_| is_real && term.scale.is(0.0, 1, 0)) {
                result.scale.power =
                    result.scale.power.plus(&factor.times(&Value::real(sign), 0), 0);
            } else if is_real && self.is_far() && term.scale.is(1.0, 0, is_plane.into()) {
                let rate = if self.direction < 0.0 { factor.negated() } else { factor.clone() };
                result.scale.rate = result.scale.rate.plus(&rate, 0);
                if is_plane {
                    result.coefficient = Range::unit_circle().into();
                }
            } else {
                rest.push(term.clone());
            }
        }
        // A rate that is bounded on a half-plane would still hide a higher power of z, so it is absorbed.
        let growth = product_bounds(result.scale.rate.range.real_bounds(), self.real_part);
        if is_plane && growth[1].is_finite() {
            let size = Range::positive([exp_bounds(growth[0])[0], exp_bounds(growth[1])[1]]);
            result.coefficient = result.coefficient.times(&size.into(), 0);
            result.scale.rate = Value::real(0.0);
        }
        if !rest.is_empty() {
            result.coefficient =
                result.coefficient.times(&self.range(&rest).exponential(0).into(), 0);
        }
        result
    }

    /// For a positive S, log(cS) = log c + log S.
    fn logarithm(&self, u: &[Term]) -> Germ {
        let Term { coefficient, scale } = self.plain(u);
        let Some(sign) = self.sign_of_log().filter(|_| scale.rate.exact.is_zero()) else {
            return vec![Value::from(self.range(u).logarithm(0)).into()];
        };
        let of_power = scale.power.times(&Value::real(sign), 0);
        let of_power = Term { coefficient: of_power, scale: Scale { logs: 1, ..Scale::one() } };
        self.tidy(vec![coefficient.logarithm(0).into(), of_power])
    }
}
