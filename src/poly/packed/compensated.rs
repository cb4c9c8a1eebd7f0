//! Horner's rule at points that are doubles, with the accuracy of double-doubles (Graillat and
//! Ménissier-Morain 2008). Each rounding error is recovered exactly, and summed beside the value.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, rounding_factor};
use crate::ball::simd::fused;
use crate::ball::{ComplexBall, DdBall};

/// The errors of Horner's rule are counted in this unit.
pub(crate) const ERROR_UNIT: f64 = 4.0 * UNIT_ROUNDOFF;

/// The real and the imaginary part of a number in each lane.
pub(crate) type ComplexLanes<S> = [f64x8<S>; 2];

/// The numbers within `radius` of the exact sum of `centre` and `tail`.
#[derive(Clone, Copy)]
pub(crate) struct SplitBall<C = Complex64, R = f64> {
    pub(crate) centre: C,
    pub(crate) tail: C,
    pub(crate) radius: R,
}

/// A [`SplitBall`] in each lane.
pub(crate) type SplitLanes<S> = SplitBall<ComplexLanes<S>, f64x8<S>>;

impl<S: Simd> SplitLanes<S> {
    #[inline(always)]
    pub(crate) fn exact(centre: ComplexLanes<S>) -> Self {
        let zero = f64x8::splat(centre[0].simd, 0.0);
        Self { centre, tail: [zero; 2], radius: zero }
    }

    #[inline(always)]
    pub(crate) fn negated(self) -> Self {
        let Self { centre, tail, radius } = self;
        Self { centre: [-centre[0], -centre[1]], tail: [-tail[0], -tail[1]], radius }
    }
}

impl From<&ComplexBall<DdBall>> for SplitBall {
    /// Far from 1 in size, the radius is infinite.
    fn from(ball: &ComplexBall<DdBall>) -> Self {
        let (re, im, exponent) = ball.parts();
        let (re, im) = (re.parts(), im.parts());
        let radius = if exponent == 0 { ball.radius().to_f64_up() } else { f64::INFINITY };
        Self { centre: Complex64::new(re.0, im.0), tail: Complex64::new(re.1, im.1), radius }
    }
}

/// A polynomial in each lane.
pub(crate) trait SplitTerms {
    fn degree(&self) -> usize;
    fn term<S: Simd>(&self, simd: S, power: usize) -> SplitLanes<S>;
}

/// The same polynomial in all lanes, constant term first.
impl SplitTerms for [SplitBall] {
    #[inline(always)]
    fn degree(&self) -> usize {
        self.len() - 1
    }

    #[inline(always)]
    fn term<S: Simd>(&self, simd: S, power: usize) -> SplitLanes<S> {
        let SplitBall { centre, tail, radius } = self[power];
        SplitBall {
            centre: [f64x8::splat(simd, centre.re), f64x8::splat(simd, centre.im)],
            tail: [f64x8::splat(simd, tail.re), f64x8::splat(simd, tail.im)],
            radius: f64x8::splat(simd, radius),
        }
    }
}

/// A value that is rounded to doubles. The true one is within `error` of it, beside that rounding.
pub(crate) struct Compensated<S: Simd> {
    pub(crate) value: ComplexLanes<S>,
    pub(crate) error: f64x8<S>,
}

/// f(z) and f′(z), given a `modulus` ρ ≥ |z|. An overflow leaves an infinity or a NaN in the error.
///
/// The slope follows the same rule as the value, with the partial sums of that for coefficients. A
/// step rounds either bound at most eight times.
#[inline(always)]
pub(crate) fn compensated_jet<S: Simd>(
    simd: S,
    f: &(impl SplitTerms + ?Sized),
    z: ComplexLanes<S>,
    modulus: f64x8<S>,
) -> [Compensated<S>; 2] {
    let zero = f64x8::splat(simd, 0.0);
    let mut slope = SplitBall { centre: [zero; 2], tail: [zero; 2], radius: zero };
    let mut value = slope;
    for power in (0..f.degree() + 1).rev() {
        let mut term = f.term(simd, power);
        term.radius = term.radius.mul_add(1.0 / ERROR_UNIT, UNDERFLOW / ERROR_UNIT);
        slope = step(slope, z, modulus, value);
        value = step(value, z, modulus, term);
    }
    let unit = ERROR_UNIT * rounding_factor(8 * (f.degree() + 2));
    [rounded(value, unit), rounded(slope, unit)]
}

#[inline(always)]
fn rounded<S: Simd>(
    SplitBall { centre, tail, radius }: SplitLanes<S>,
    unit: f64,
) -> Compensated<S> {
    Compensated { value: [centre[0] + tail[0], centre[1] + tail[1]], error: radius * unit }
}

/// `sum`·z + `term`, with the radii of all three in the [`ERROR_UNIT`] 4u.
///
/// Let v + e be the sum, c + t the term, and ‖·‖ the [`size`]. Exactly, vz + c is the new centre v′
/// plus eight rounding errors, whose moduli add up to at most u(2√2‖v‖ρ + ‖v′‖). Adding them to t
/// takes four roundings, so that costs 4u times their sum and 4u‖t‖. The new tail e′ is ez plus that,
/// and errs by 3u‖e‖ρ + u‖e′‖. Later steps multiply an error by ρ each, so the shares of v and e can be
/// charged one step early: each partial sum costs 4u((2√2 + 1)u‖v‖ + ‖e‖), and 2√2 + 1 < 4.
#[inline(always)]
fn step<S: Simd>(
    sum: SplitLanes<S>,
    z: ComplexLanes<S>,
    modulus: f64x8<S>,
    term: SplitLanes<S>,
) -> SplitLanes<S> {
    let v = sum.centre;
    let [re, re_lost] = dot_plus([v[0], -v[1]], z, term.centre[0]);
    let [im, im_lost] = dot_plus([v[1], v[0]], z, term.centre[1]);
    let tail = horner_step(sum.tail, z, [re_lost + term.tail[0], im_lost + term.tail[1]]);
    let charged = size([re, im]).mul_add(ERROR_UNIT, size(tail) + size(term.tail));
    SplitBall { centre: [re, im], tail, radius: sum.radius.mul_add(modulus, charged + term.radius) }
}

/// Σ aₖbₖ over the m terms of `left`. In the factors and in the result, each part of a tail is at most u
/// times that of its centre. An overflow leaves an infinity or a NaN in the radius or the centre.
///
/// Let A be the sum of the products of the centres' [`size`]s. The exact errors of the products add up
/// to at most uA, and so do those of the sums within a term, and those of each of the m further sums.
/// With the products of a centre and a tail, the low terms add up to (m + 4)uA, and each is rounded at
/// most m + 5 times. Leaving out the products of two tails costs u²A. So the sum errs by less than
/// (m + 6)²u²A. A term of the bound is rounded, or lacks the factor 1 + u of a tail, at most 2m + 8 times.
#[inline(always)]
pub(crate) fn inner_product<S: Simd>(
    simd: S,
    left: &[SplitLanes<S>],
    right: &[SplitLanes<S>],
) -> SplitLanes<S> {
    let zero = f64x8::splat(simd, 0.0);
    let (mut sum, mut low, mut sizes, mut spread) = ([zero; 2], [zero; 2], zero, zero);
    for (a, b) in left.iter().zip(right) {
        let [re, re_lost] = dot_plus([a.centre[0], -a.centre[1]], b.centre, sum[0]);
        let [im, im_lost] = dot_plus([a.centre[1], a.centre[0]], b.centre, sum[1]);
        let rest = horner_step(a.tail, b.centre, horner_step(a.centre, b.tail, [re_lost, im_lost]));
        (sum, low) = ([re, im], [low[0] + rest[0], low[1] + rest[1]]);
        let (a_size, b_size) = (size(a.centre), size(b.centre));
        sizes = a_size.mul_add(b_size, sizes);
        spread += a_size.mul_add(b.radius, a.radius * (b_size + b.radius));
    }
    let terms = left.len();
    let rounding = ((terms + 6) * (terms + 6)) as f64 * UNIT_ROUNDOFF * UNIT_ROUNDOFF;
    let radius = sizes.mul_add(rounding, spread + UNDERFLOW) * rounding_factor(2 * terms + 8);
    let (re, im) = (two_sum(sum[0], low[0]), two_sum(sum[1], low[1]));
    SplitBall { centre: [re[0], im[0]], tail: [re[1], im[1]], radius }
}

/// a₀b₀ + a₁b₁ + c in floats, and the sum of its four rounding errors.
#[inline(always)]
fn dot_plus<S: Simd>(a: [f64x8<S>; 2], b: [f64x8<S>; 2], c: f64x8<S>) -> [f64x8<S>; 2] {
    let (first, second) = (two_product(a[0], b[0]), two_product(a[1], b[1]));
    let dot = two_sum(first[0], second[0]);
    let total = two_sum(dot[0], c);
    [total[0], (first[1] + second[1]) + (dot[1] + total[1])]
}

/// The rounded sum, and exactly what it lacks.
#[inline(always)]
pub(crate) fn two_sum<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> [f64x8<S>; 2] {
    let sum = a + b;
    let b_part = sum - a;
    [sum, (a - (sum - b_part)) + (b - b_part)]
}

/// The rounded product, and exactly what it lacks unless that underflows.
#[inline(always)]
pub(super) fn two_product<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> [f64x8<S>; 2] {
    let product = a * b;
    [product, fused(a, b, -product)]
}

/// v·z + c, with the product rounded before the sum. It errs by at most 3u|v||z| + u|vz + c|.
#[inline(always)]
pub(crate) fn horner_step<S: Simd>(
    v: ComplexLanes<S>,
    z: ComplexLanes<S>,
    c: ComplexLanes<S>,
) -> ComplexLanes<S> {
    [v[0].mul_sub(z[0], v[1] * z[1]) + c[0], v[0].mul_add(z[1], v[1] * z[0]) + c[1]]
}

/// At least the modulus, but for one rounding.
#[inline(always)]
pub(crate) fn size<S: Simd>([re, im]: ComplexLanes<S>) -> f64x8<S> {
    re.abs() + im.abs()
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use rand_mt::Mt64;

    use super::*;
    use crate::ball::float::pow2;
    use crate::ball::oracle::{Exact, full_float};
    use crate::ball::simd::dispatch;

    fn first<S: Simd>([re, im]: ComplexLanes<S>) -> Complex64 {
        Complex64::new(re[0], im[0])
    }

    fn right_end(ball: &SplitBall) -> Exact {
        Exact::of(ball.centre) + Exact::of(ball.tail) + Exact::of(ball.radius)
    }

    /// The scales of the centres, and the radii: plain, uncertain, and so small that products underflow.
    const KINDS: [(f64, f64); 3] = [(1.0, 0.0), (1.0, 1e-20), (pow2(-530), 0.0)];

    #[test]
    fn an_inner_product_holds_the_exact_one() {
        let mut rng = Mt64::new(1);
        for (length, (scale, radius)) in (1..20).flat_map(|n| KINDS.map(|kind| (n, kind))) {
            let mut ball = |_| {
                let [centre, tail] =
                    [scale, scale * pow2(-54)].map(|s| full_float(&mut rng, true) * s);
                SplitBall { centre, tail, radius }
            };
            let [a, b]: [Vec<_>; 2] = [(); 2].map(|()| (0..length).map(&mut ball).collect());
            let exact: Exact = a.iter().zip(&b).map(|(a, b)| right_end(a) * right_end(b)).sum();
            let (centre, tail, radius) = dispatch!(Level::new(), simd => {
                let lanes = |x: &[SplitBall]| Vec::from_iter((0..length).map(|k| x.term(simd, k)));
                let sum = inner_product(simd, &lanes(&a), &lanes(&b));
                (first(sum.centre), first(sum.tail), sum.radius[0])
            });
            assert!(exact.is_within(radius, Exact::of(centre) + Exact::of(tail)));
        }
    }

    #[test]
    fn values_beside_a_multiple_root_hold_the_exact_ones() {
        let mut rng = Mt64::new(2);
        for (degree, (scale, radius)) in (1..20).flat_map(|n| KINDS.map(|kind| (n, kind))) {
            let (mut terms, mut binomial) = (Vec::new(), scale * scale);
            for k in 0..=degree {
                terms.push(SplitBall { centre: binomial.into(), tail: Complex64::ZERO, radius });
                binomial = -binomial * f64::from(degree - k) / f64::from(k + 1);
            }
            let z = 1.0 + full_float(&mut rng, true) / 1024.0;
            let (mut value, mut slope) = (Exact::default(), Exact::default());
            for term in terms.iter().rev() {
                slope = slope * Exact::of(z) + value.clone();
                value = value * Exact::of(z) + right_end(term);
            }
            let jet = dispatch!(Level::new(), simd => {
                let [re, im, modulus] = [z.re, z.im, z.l1_norm()].map(|x| f64x8::splat(simd, x));
                compensated_jet(simd, &terms[..], [re, im], modulus).map(|x| (first(x.value), x.error[0]))
            });
            for (exact, (found, error)) in [value, slope].into_iter().zip(jet) {
                assert!(exact.is_within(error + UNIT_ROUNDOFF * found.l1_norm(), Exact::of(found)));
            }
        }
    }
}
