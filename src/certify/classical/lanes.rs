//! The matrices of many steps at once, in SIMD lanes of double-doubles. They depend on the points alone, and
//! not on the solution that is carried. The series is that of [`Taylor::sums`].

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::taylor::{Step, Taylor, tails};
use crate::ball::disc_lanes::LEAST_RADIUS;
use crate::ball::float::{PAIR_ROUNDOFF, round_up, two_sum};
use crate::ball::simd::dispatch;
use crate::ball::{BallField, DdBall};
use crate::kernels::lanes::{Double, Lanes};
use crate::number::Number;
use crate::poly::Equation;

/// More than any step of the search needs.
const MAX_TERMS: usize = 128;

/// The two columns of a matrix.
pub(super) type Matrix<B> = [[B; 2]; 2];

pub(super) struct Transitions {
    taylor: Taylor<DdBall>,
    /// For each k, 1 / (k + 2) and λₖ / ((k + 1)(k + 2)).
    table: Vec<[DdBall; 2]>,
}

impl Transitions {
    pub fn new(equation: &Equation<Number>, accuracy: u32) -> Self {
        let taylor = Taylor::<DdBall>::new(equation, 106, accuracy);
        let inverse = |n: usize| DdBall::from_f64(1.0) / DdBall::from_f64(n as f64);
        let mut last = inverse(1);
        let entry = |k: usize| {
            let first = std::mem::replace(&mut last, inverse(k + 2));
            [last, taylor.eigenvalue(k) * first * last]
        };
        Self { table: (0..MAX_TERMS).map(entry).collect(), taylor }
    }

    /// For each step, the matrix that takes the pair [y, y′ + s·y] at its start to that at its end.
    pub fn of(&self, steps: &[Step]) -> Vec<Matrix<DdBall>> {
        let mut matrices = Vec::with_capacity(steps.len());
        dispatch!(Level::new(), simd => self.append(simd, steps, &mut matrices));
        matrices
    }

    #[inline(always)]
    fn append<S: Simd>(&self, simd: S, steps: &[Step], matrices: &mut Vec<Matrix<DdBall>>) {
        for steps in steps.chunks(S::f64s::LEN) {
            let step = |lane: usize| &steps[lane.min(steps.len() - 1)];
            let z = Balls::exactly(simd, |lane| (step(lane).from, 0.0));
            let h = Balls::exactly(simd, |lane| two_sum(step(lane).to, -step(lane).from));
            let old_shear = Balls::exactly(simd, |lane| (step(lane).shears[0], 0.0));
            let new_shear = Balls::exactly(simd, |lane| (step(lane).shears[1], 0.0));
            let [[even, even_slope], [odd, odd_slope]] = self.sums(simd, z, h);
            // The first column starts with y = 1 and y′ = −s, and the second with y = 0 and y′ = 1.
            let second = odd.mul(h);
            let first = even.sub(old_shear.mul(second));
            let first_slope = even_slope.mul(h.recip(simd)).sub(old_shear.mul(odd_slope));
            let columns = [
                [first, first_slope.add(new_shear.mul(first))],
                [second, odd_slope.add(new_shear.mul(second))],
            ];
            for lane in 0..steps.len() {
                let [[a, b], [c, d]] = &columns;
                matrices.push([[a.lane(lane), b.lane(lane)], [c.lane(lane), d.lane(lane)]]);
            }
        }
    }

    /// [y, h·y′] at z + h for the solutions that have [1, 0] and [0, 1] at z.
    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, z: Balls<S>, h: Balls<S>) -> Matrix<Balls<S>> {
        let Taylor { sigma, tau, tolerance, .. } = &self.taylor;
        let bend = Balls::splat(simd, &sigma[2]).mul(z);
        let inner = Balls::splat(simd, &sigma[1]).add(bend);
        let (sigma, sigma_slope) =
            (Balls::splat(simd, &sigma[0]).add(z.mul(inner)), inner.add(bend));
        let tau = Balls::splat(simd, &tau[0]).add(Balls::splat(simd, &tau[1]).mul(z));
        let unit = h.neg().mul(sigma.recip(simd));
        let (steady, square) = (unit.mul(sigma_slope), unit.mul(h));
        let fading = unit.mul(tau.sub(sigma_slope).sub(sigma_slope));
        let bounds = self.taylor.bounds([steady.largest(), fading.largest(), square.largest()]);

        let [zero, one] =
            [Balls::exactly(simd, |_| (0.0, 0.0)), Balls::exactly(simd, |_| (1.0, 0.0))];
        let mut terms = [[one, zero], [zero, one]];
        let mut sums = [[one, zero], [one, one]];
        for (k, [inverse, weight]) in self.table.iter().enumerate() {
            let [[a, b], [c, d]] = terms;
            let last = [a.upper() + b.upper(), c.upper() + d.upper()];
            if k % 2 == 0
                && (last[0] + last[1]).reduce_max() <= tolerance.to_f64_up()
                && bounds.shrinks_from(k)
            {
                let [value_tail, slope_tail] = tails(k);
                for (sums, last) in sums.iter_mut().zip(last) {
                    *sums =
                        [sums[0].widened(last * value_tail), sums[1].widened(last * slope_tail)];
                }
                return sums;
            }
            let a = steady.add(fading.mul(Balls::splat(simd, inverse)));
            let b = square.mul(Balls::splat(simd, weight));
            let order = Balls::exactly(simd, |_| ((k + 2) as f64, 0.0));
            for (terms, sums) in terms.iter_mut().zip(&mut sums) {
                let next = a.mul(terms[1]).add(b.mul(terms[0]));
                *terms = [terms[1], next];
                *sums = [sums[0].add(next), sums[1].add(next.mul(order))];
            }
        }
        [[zero.widened(S::f64s::splat(simd, f64::INFINITY)); 2]; 2]
    }
}

/// Real balls. An overflow leaves an infinity or a NaN in every result that depends on it. The size of a
/// midpoint is read from its first float, which counts as a rounding.
#[derive(Clone, Copy)]
struct Balls<S: Simd> {
    midpoint: Double<S>,
    radius: S::f64s,
}

impl<S: Simd> Balls<S> {
    #[inline(always)]
    fn new(midpoint: Double<S>, radius: S::f64s) -> Self {
        Self { midpoint, radius: radius * round_up(1.0) }
    }

    /// From the two floats of each lane.
    #[inline(always)]
    fn exactly(simd: S, pair: impl Fn(usize) -> (f64, f64)) -> Self {
        let parts = [
            S::f64s::from_fn(simd, |lane| pair(lane).0),
            S::f64s::from_fn(simd, |lane| pair(lane).1),
        ];
        Self {
            midpoint: Double::from_parts(|index| parts[index]),
            radius: S::f64s::splat(simd, 0.0),
        }
    }

    #[inline(always)]
    fn splat(simd: S, x: &DdBall) -> Self {
        let radius = S::f64s::splat(simd, x.float_radius());
        Self { midpoint: Double::splat(simd, x.parts().into()), radius }
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> DdBall {
        DdBall::around_sum(
            self.midpoint.part(0)[lane],
            self.midpoint.part(1)[lane],
            self.radius[lane],
        )
    }

    #[inline(always)]
    fn size(self) -> S::f64s {
        self.midpoint.part(0).abs()
    }

    /// At least the size of every point, but for two roundings.
    #[inline(always)]
    fn upper(self) -> S::f64s {
        self.size() + self.radius
    }

    /// At least the size of every point in every lane.
    #[inline(always)]
    fn largest(self) -> f64 {
        let upper = self.upper();
        let size = |lane: usize| if upper[lane].is_nan() { f64::INFINITY } else { upper[lane] };
        round_up((0..S::f64s::LEN).map(size).fold(0.0, f64::max))
    }

    #[inline(always)]
    fn widened(self, extra: S::f64s) -> Self {
        Self::new(self.midpoint, self.radius + extra)
    }

    #[inline(always)]
    fn neg(self) -> Self {
        Self { midpoint: self.midpoint.neg(), ..self }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let rounding = (self.size() + other.size()) * PAIR_ROUNDOFF + LEAST_RADIUS;
        Self::new(self.midpoint.add(other.midpoint), self.radius + other.radius + rounding)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }

    /// |xy − ab| ≤ |a|s + r(|b| + s), and rounding adds U|ab|.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let rounding = (self.size() * other.size()).mul_add(PAIR_ROUNDOFF, LEAST_RADIUS);
        let radius =
            self.size().mul_add(other.radius, self.radius.mul_add(other.upper(), rounding));
        Self::new(self.midpoint.mul(other.midpoint), radius)
    }

    /// For any g and e = 1 − xg with |e| ≤ 1/2, 1/x = g/(1 − e) is g times a number within 2e² of 1 + e.
    #[inline(always)]
    fn recip(self, simd: S) -> Self {
        let inverse = S::f64s::splat(simd, 1.0) / self.midpoint.part(0);
        let guess = Self::exactly(simd, |lane| (inverse[lane], 0.0));
        let error = Self::exactly(simd, |_| (1.0, 0.0)).sub(self.mul(guess));
        let size = error.upper() * round_up(1.0);
        let tail = S::f64s::from_fn(simd, |lane| match size[lane] {
            size @ ..=0.5 => 2.0 * size * size,
            _ => f64::INFINITY,
        });
        guess.add(guess.mul(error.widened(tail)))
    }
}

#[cfg(test)]
mod tests {
    use rand_mt::Mt64;

    use super::*;
    use crate::ball::float::pow2;
    use crate::ball::oracle::{Exact, full_float};

    #[test]
    fn balls_in_lanes_hold_the_exact_results() {
        let mut rng = Mt64::new(1);
        for radius in [0.0, 0.0625].repeat(50) {
            let [x, y] = [1.0, 0.7].map(|scale| {
                let parts = full_float(&mut rng, true) * scale;
                let (high, low) = (parts.re, parts.im * pow2(-56));
                let left_end = Exact::of(high) + Exact::of(low) - Exact::of(radius);
                (DdBall::around_sum(high, low, radius), left_end)
            });
            let [sum, product, inverse] = dispatch!(Level::new(), simd => {
                let (x, y) = (Balls::splat(simd, &x.0), Balls::splat(simd, &y.0));
                [x.add(y), x.mul(y), x.recip(simd)].map(|balls| balls.lane(0))
            });
            assert!((x.1.clone() + y.1.clone()).is_in_real(&sum));
            assert!((x.1.clone() * y.1).is_in_real(&product));
            assert!(x.1.recip().is_in_real(&inverse));
        }
    }
}
