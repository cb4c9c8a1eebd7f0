//! The argument principle on a patch, in floats with bounded error.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, pow2, round_up, rounding_factor};
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, F64Ball, Magnitude};

/// Corners are multiples of this. The first points of the outline are then exact.
const GRID: f64 = pow2(-12);
const MAX_HALVINGS: usize = 30;
const PIECES_PER_SIDE: usize = 8;
const MAX_OPEN_PIECES: usize = 4096;

/// The box |Re s| ≤ x, |Im s| ≤ y, inside the unit disc.
#[derive(Clone, Copy)]
pub(crate) struct CentredBox(Complex64);

impl CentredBox {
    /// A box that reaches to about `corner`, unless that leaves the unit disc.
    pub(crate) fn new(corner: Complex64) -> Option<Self> {
        let [x, y] = [corner.re, corner.im].map(|x| (x / GRID).ceil() * GRID);
        (x > 0.0 && y > 0.0 && x * x + y * y <= 1.0).then_some(Self(Complex64::new(x, y)))
    }

    pub(crate) fn corner(self) -> Complex64 {
        self.0
    }

    pub(super) fn surely_contains(self, s: &ComplexBall<F64Ball>) -> bool {
        s.real_part().abs_upper() < Magnitude::from_f64(self.0.re)
            && s.mul_i().real_part().abs_upper() < Magnitude::from_f64(self.0.im)
    }

    /// Points along the outline, anticlockwise and back to the first.
    fn outline(self) -> Vec<Complex64> {
        let corners = [self.0, -self.0.conj(), -self.0, self.0.conj(), self.0];
        let point = |index: usize| {
            let (side, step) = (index / PIECES_PER_SIDE, index % PIECES_PER_SIDE);
            let along = (corners[side + 1] - corners[side]) / PIECES_PER_SIDE as f64;
            corners[side] + along * step as f64
        };
        (0..4 * PIECES_PER_SIDE).map(point).chain([self.0]).collect()
    }
}

/// A point of the outline, with P and |P″| as computed there.
#[derive(Clone, Copy)]
struct Sample {
    s: Complex64,
    value: Complex64,
    curvature: f64,
}

/// The number of zeros in `area` of every analytic F that is within `error` of `p` on the unit disc.
/// None lies on the outline.
pub(super) fn zeros_in_box(p: &[Complex64], error: Magnitude, area: CentredBox) -> Option<usize> {
    trace(p, error, &area.outline())?.crossings.try_into().ok()
}

/// A chain of chords to which F can be deformed without passing through zero.
#[derive(Clone, Copy)]
pub(super) struct Chords {
    /// Its upward crossings of the positive real axis, minus its downward crossings.
    pub(super) crossings: i64,
    pub(super) ends: [Complex64; 2],
}

impl Chords {
    /// The conjugate chain, reversed. `None` if an end is real, since a crossing there could be
    /// counted in either chain.
    pub(super) fn mirrored(&self) -> Option<Self> {
        let [first, last] = self.ends;
        (first.im != 0.0 && last.im != 0.0)
            .then(|| Self { ends: [last.conj(), first.conj()], ..*self })
    }
}

pub(super) fn is_acute(a: Complex64, b: Complex64) -> bool {
    a.re * b.re + a.im * b.im > 0.0
}

/// For a chord with an acute angle: if it crosses the real axis, its ends have real parts of one sign.
pub(super) fn crossing(a: Complex64, b: Complex64) -> i64 {
    if a.re > 0.0 { i64::from(a.im < 0.0) - i64::from(b.im < 0.0) } else { 0 }
}

/// Follows every F that is within `error` of `p` along `path`, whose pieces lie in the unit disc and
/// are parallel to an axis.
///
/// Let P have the N coefficients `p`. Horner's rule errs there by at most 8Nu times the sum of the
/// coefficients. On a straight piece of length L, a function is within L²/8 times its largest second
/// derivative of its chord. So with computed values a and b at the ends, F stays within
///
/// ```text
/// δ = error + 8Nu·Σ|P_n| + L²/8 · (max |P″| at the ends + L²/8 · max|P⁗|)
/// ```
///
/// of the chord from a to b. If a and b are less than 109° apart, the chord keeps min(|a|, |b|)/√3
/// from zero. Where that exceeds δ on all pieces, F winds around zero as often as the chords do.
pub(super) fn trace(p: &[Complex64], error: Magnitude, path: &[Complex64]) -> Option<Chords> {
    let second = second_derivative(p);
    let size = |p: &[Complex64]| {
        (p.iter().map(Complex64::l1_norm).sum::<f64>() + UNDERFLOW) * rounding_factor(p.len() + 3)
    };
    // Horner's rule itself takes less than half of this, which leaves room for forming P″.
    let rounding = 8.0 * UNIT_ROUNDOFF * p.len() as f64;
    let whole = size(p);
    let value_error = round_up(error.to_f64_up() + rounding * whole + UNDERFLOW);
    let second_error = round_up(rounding * size(&second) + UNDERFLOW);
    let fourth = size(&second_derivative(&second));
    if !(pow2(-200)..pow2(200)).contains(&whole) {
        return None;
    }

    let level = Level::new();
    let sample = |points: &[Complex64]| dispatch!(level, simd => samples(simd, p, &second, points));
    let first = sample(path);
    let mut pieces: Vec<[Sample; 2]> = first.array_windows().copied().collect();
    let mut crossings = 0;
    for _ in 0..MAX_HALVINGS {
        pieces.retain(|[from, to]| {
            let (a, b, sag) = (from.value, to.value, (to.s - from.s).norm_sqr() / 8.0);
            let deviation = round_up(
                value_error
                    + sag * (from.curvature.max(to.curvature) + second_error + sag * fourth),
            );
            let is_safe = is_acute(a, b)
                && a.norm_sqr().min(b.norm_sqr()) > round_up(3.0 * deviation * deviation);
            if is_safe {
                crossings += crossing(a, b);
            }
            !is_safe
        });
        if pieces.is_empty() || pieces.len() > MAX_OPEN_PIECES {
            break;
        }
        let middles: Vec<Complex64> = pieces.iter().map(|[a, b]| (a.s + b.s) * 0.5).collect();
        let mut halves = Vec::with_capacity(2 * pieces.len());
        for (&[a, b], middle) in pieces.iter().zip(sample(&middles)) {
            halves.extend([[a, middle], [middle, b]]);
        }
        pieces = halves;
    }
    let ends = [first.first()?.value, first.last()?.value];
    pieces.is_empty().then_some(Chords { crossings, ends })
}

fn second_derivative(p: &[Complex64]) -> Vec<Complex64> {
    let higher = p.get(2..).unwrap_or_default();
    higher.iter().enumerate().map(|(k, c)| c * ((k + 1) * (k + 2)) as i32 as f64).collect()
}

/// Horner's rule on P and on its `second` derivative, side by side.
#[inline(always)]
fn samples<S: Simd>(
    simd: S,
    p: &[Complex64],
    second: &[Complex64],
    points: &[Complex64],
) -> Vec<Sample> {
    let mut samples = Vec::with_capacity(points.len());
    for points in points.chunks(S::f64s::LEN) {
        let point = |lane: usize| points[lane.min(points.len() - 1)];
        let x = S::f64s::from_fn(simd, |lane| point(lane).re);
        let y = S::f64s::from_fn(simd, |lane| point(lane).im);
        let [mut value, mut curvature] = [[S::f64s::splat(simd, 0.0); 2]; 2];
        for &c in p[second.len()..].iter().rev() {
            value = step::<S>(value, [x, y], c);
        }
        for (&c, &d) in p.iter().zip(second).rev() {
            (value, curvature) = (step::<S>(value, [x, y], c), step::<S>(curvature, [x, y], d));
        }
        let curvature = curvature[0].abs() + curvature[1].abs();
        samples.extend(points.iter().enumerate().map(|(lane, &s)| Sample {
            s,
            value: Complex64::new(value[0][lane], value[1][lane]),
            curvature: curvature[lane],
        }));
    }
    samples
}

#[inline(always)]
fn step<S: Simd>([re, im]: [S::f64s; 2], [x, y]: [S::f64s; 2], c: Complex64) -> [S::f64s; 2] {
    [re.mul_add(x, im.mul_add(-y, c.re)), re.mul_add(y, im.mul_add(x, c.im))]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::BallPolynomial;

    fn count(roots: &[(f64, f64)], error: f64) -> Option<usize> {
        let linear = |&(re, im): &(f64, f64)| {
            BallPolynomial::<F64Ball>::linear(&Complex64::new(re, im).into())
        };
        let p = roots.iter().map(linear).fold(BallPolynomial::one(), |p, q| p.mul(&q, 53));
        let area = CentredBox::new(Complex64::new(0.5, 0.75))?;
        let (p, value_error) = crate::kernels::floats_of(p.coefficients());
        zeros_in_box(&p, value_error.add_up(Magnitude::from_f64(error)), area)
    }

    #[test]
    fn counts_zeros_next_to_the_outline() {
        let inside = [(0.499_999, 0.1), (0.0, 0.0), (0.0, 0.0), (-0.3, -0.749_99)];
        let outside = [(0.500_001, -0.2), (0.1, 0.750_01), (3.0, 0.0)];
        assert_eq!(count(&[&inside[..], &outside].concat(), 1e-14), Some(4));
        assert_eq!(count(&outside, 1e-14), Some(0));
        assert_eq!(count(&[(0.4999, 0.05), (0.4999, 0.13)], 0.0), Some(2));
    }

    /// Along one piece, 0.1 − t(1 − t)(1 + t − t²) dips through zero, and P″ vanishes at both ends.
    #[test]
    fn follows_a_dip_that_the_ends_of_a_piece_do_not_show() {
        let zeros = [-0.650_93, 0.101_98, 0.898_02, 1.650_93].map(|t| (0.4999, 0.1875 * t));
        assert_eq!(count(&zeros, 0.0), Some(4));
    }

    #[test]
    fn refuses_a_zero_that_may_be_on_the_outline() {
        assert_eq!(count(&[(0.5, 0.1)], 0.0), None);
        assert_eq!(count(&[(0.49, 0.1)], 0.02), None);
        assert_eq!(count(&[(0.5 - pow2(-50), 0.0)], 0.0), None);
    }
}
