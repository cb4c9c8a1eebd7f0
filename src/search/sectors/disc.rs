//! The roots of a short polynomial in the unit disc, in SIMD lanes: count them by the winding
//! number, run Newton's iteration from eight points, divide out what it finds, and count again.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x4};
use num_complex::{Complex32, Complex64};

use crate::ball::float::pow2;
use crate::search::complex_lanes::{mul_add, quotient, squared_norm};

/// Points on the unit circle; a quarter of them fill one vector.
const SAMPLES: usize = 32;

/// The rough stage runs in `f32` on at most this many terms, down to this share of their sum.
const ROUGH_TERMS: usize = 32;
const ROUGH_NOISE: f64 = pow2(-20);

/// Newton's iteration drops the terms below this share of the least value on the circle.
const ROUGH_SHARE: f32 = 1.0 / 256.0;

/// How far the square of a root may be from what the sums on the circle make of it.
const MOMENT_BLUR: f32 = 1.0 / 512.0;

/// How far such a root may still be off, if another lies close by.
const MOMENT_DOUBT: f64 = 0.07;

/// A term of higher order turns too fast for the samples to follow.
const FASTEST_ORDER: usize = 13;

const ROUGH_ROUNDS: usize = 4;
const ROUGH_STEPS: usize = 5;
const LONGEST_STEP: f32 = 0.35;
const FINE_STEPS: usize = 6;

/// Rough iterates this close are one root. One has converged after a step a third as long.
const ROUGH_RADIUS: f32 = 0.03;

/// After a step this short, the next would be near the last bit.
const FINE_RADIUS: f64 = pow2(-19);

pub(super) enum Verdict {
    /// [`Workspace::roots`] has all roots in the box.
    Complete,
    Unclear,
}

pub(super) struct Workspace {
    corner: Complex64,
    circle: [[f32; SAMPLES]; 2],

    terms: [Complex32; ROUGH_TERMS],
    term_count: usize,
    /// The values on the circle, with the first repeated at the end.
    samples: [[f32; SAMPLES + 1]; 2],
    rough: Vec<Complex32>,
    roots: Vec<Complex64>,
}

impl Workspace {
    pub(super) fn new(corner: Complex64) -> Self {
        let step = Complex64::cis(std::f64::consts::TAU / SAMPLES as f64);
        let mut point = Complex64::ONE / step;
        let circle: [Complex32; SAMPLES] = std::array::from_fn(|_| {
            point *= step;
            Complex32::new(point.re as f32, point.im as f32)
        });
        Self {
            corner,
            circle: [circle.map(|z| z.re), circle.map(|z| z.im)],
            terms: [Complex32::ZERO; ROUGH_TERMS],
            term_count: 0,
            samples: [[0.0; SAMPLES + 1]; 2],
            rough: Vec::new(),
            roots: Vec::new(),
        }
    }

    pub(super) fn roots(&self) -> &[Complex64] {
        &self.roots
    }

    /// `size` is the sum of the coefficients of `p`, whose values are known to within `noise`.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(
        &mut self,
        simd: S,
        p: &[Complex64],
        size: f64,
        noise: f64,
    ) -> Verdict {
        self.roots.clear();
        if !self.load(p, size) {
            return Verdict::Unclear;
        }
        let floor = (2.0 * noise / size).max(ROUGH_NOISE) as f32;
        let least = self.sample(simd).sqrt();
        if least <= floor {
            return Verdict::Unclear;
        }
        self.rough.clear();
        for round in 0..=ROUGH_ROUNDS {
            let left = self.winding();
            if left == 0 || (left == 1 && self.take_last_root(simd)) {
                return if self.polish(simd, p, noise) {
                    Verdict::Complete
                } else {
                    Verdict::Unclear
                };
            } else if left < 0 || round == ROUGH_ROUNDS {
                break;
            }
            let matters = |term: &Complex32| term.l1_norm() > ROUGH_SHARE * least;
            self.term_count =
                self.terms[..self.term_count].iter().rposition(matters).map_or(0, |last| last + 1);
            self.rough_newton(simd, round);
        }
        Verdict::Unclear
    }

    #[inline(always)]
    fn load(&mut self, p: &[Complex64], size: f64) -> bool {
        self.term_count =
            p.iter().rposition(|c| c.l1_norm() > ROUGH_NOISE * size).map_or(0, |last| last + 1);
        if self.term_count > ROUGH_TERMS
            || p.get(FASTEST_ORDER).is_some_and(|c| c.l1_norm() > 0.05 * size)
        {
            return false;
        }
        let scale = size.recip();
        if p.len() < ROUGH_TERMS {
            self.terms = [Complex32::ZERO; ROUGH_TERMS];
        }
        for (term, c) in self.terms.iter_mut().zip(p) {
            *term = Complex32::new((c.re * scale) as f32, (c.im * scale) as f32);
        }
        true
    }

    /// Evaluates on the circle, a quarter at a time from the terms of each order modulo 4, and
    /// returns the least squared modulus.
    #[inline(always)]
    fn sample<S: Simd>(&mut self, simd: S) -> f32 {
        let splat = |z: Complex32| [f32x8::splat(simd, z.re), f32x8::splat(simd, z.im)];
        let [re, im] = &self.circle;
        let s = [f32x8::from_slice(simd, &re[..8]), f32x8::from_slice(simd, &im[..8])];
        let zero = splat(Complex32::ZERO);
        let s2 = mul_add(s, s, zero);
        let s4 = mul_add(s2, s2, zero);
        let mut sums = [zero; 4];
        for terms in
            self.terms[..self.term_count.next_multiple_of(4)].as_chunks::<4>().0.iter().rev()
        {
            for residue in 0..4 {
                sums[residue] = mul_add(sums[residue], s4, splat(terms[residue]));
            }
        }
        let minus_s2 = [-s2[0], -s2[1]];
        let (even, even_turned) =
            (mul_add(sums[2], s2, sums[0]), mul_add(sums[2], minus_s2, sums[0]));
        let (odd, odd_turned) =
            (mul_add(sums[3], s2, sums[1]), mul_add(sums[3], minus_s2, sums[1]));
        let quarters = [
            mul_add(odd, s, even),
            mul_add(odd_turned, [-s[1], s[0]], even_turned),
            mul_add(odd, [-s[0], -s[1]], even),
            mul_add(odd_turned, [s[1], -s[0]], even_turned),
        ];
        let mut least = f32x8::splat(simd, f32::INFINITY);
        for (quarter, [re, im]) in quarters.into_iter().enumerate() {
            re.store_slice(&mut self.samples[0][8 * quarter..][..8]);
            im.store_slice(&mut self.samples[1][8 * quarter..][..8]);
            least = least.min(squared_norm([re, im]));
        }
        least.reduce_min()
    }

    /// How often the polygon through the samples crosses the positive real axis, with sign.
    #[inline(always)]
    fn winding(&mut self) -> i32 {
        let [re, im] = &mut self.samples;
        (re[SAMPLES], im[SAMPLES]) = (re[0], im[0]);
        let mut crossings = 0;
        for k in 0..SAMPLES {
            let (from_below, to_below, leftwards) =
                (im[k] < 0.0, im[k + 1] < 0.0, re[k] * im[k + 1] > im[k] * re[k + 1]);
            crossings += i32::from(from_below & !to_below & leftwards)
                - i32::from(!from_below & to_below & !leftwards);
        }
        crossings
    }

    /// If the samples have one root r left, the sums μ_k of s^(k+1) over them are about r^k μ_0.
    /// Takes that root, unless others near the circle blur the sums.
    #[inline(always)]
    fn take_last_root<S: Simd>(&mut self, simd: S) -> bool {
        let zero = [f32x8::splat(simd, 0.0); 2];
        let mut sums = [zero; 3];
        for start in (0..SAMPLES).step_by(8) {
            let load = |values: &[f32]| f32x8::from_slice(simd, &values[start..][..8]);
            let s = [load(&self.circle[0]), load(&self.circle[1])];
            let first = quotient(s, [load(&self.samples[0]), load(&self.samples[1])]);
            let second = mul_add(first, s, zero);
            sums[0] = [sums[0][0] + first[0], sums[0][1] + first[1]];
            sums[1] = [sums[1][0] + second[0], sums[1][1] + second[1]];
            sums[2] = mul_add(second, s, sums[2]);
        }
        let total = |k: usize| Complex32::new(sums[k][0].reduce_sum(), sums[k][1].reduce_sum());
        let inverse = total(0).inv();
        let root = total(1) * inverse;
        // Only a root in the box is checked afterwards, so one just outside is left to Newton's iteration.
        let beyond = (f64::from(root.re.abs()) - self.corner.re)
            .max(f64::from(root.im.abs()) - self.corner.im);
        let is_sharp = !(0.0..MOMENT_DOUBT).contains(&beyond)
            && (total(2) * inverse - root * root).l1_norm() < MOMENT_BLUR
            && self.rough.iter().all(|known| (known - root).norm_sqr() > ROUGH_RADIUS.powi(2));
        self.rough.extend(is_sharp.then_some(root));
        is_sharp
    }

    /// The τ for which p(s)·e^(−τs) is most level: Newton's iteration on p itself would slide downhill.
    #[inline(always)]
    fn trend<S: Simd>(&self, simd: S) -> Complex32 {
        let (mut along, mut across) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
        for start in (0..SAMPLES).step_by(8) {
            // The bits of a float are nearly its logarithm.
            let logs = f32x8::from_fn(simd, |lane| {
                (self.samples[0][start + lane].powi(2) + self.samples[1][start + lane].powi(2))
                    .to_bits() as i32 as f32
            });
            along = logs.mul_add(f32x8::from_slice(simd, &self.circle[0][start..][..8]), along);
            across = logs.mul_add(f32x8::from_slice(simd, &self.circle[1][start..][..8]), across);
        }
        Complex32::new(along.reduce_sum(), -across.reduce_sum())
            * (std::f32::consts::LN_2 / (SAMPLES << 23) as f32)
    }

    /// The middle and a ring around it at first. Then rings near the circle, turned to where the
    /// samples are least: what is left over is mostly there.
    #[inline(always)]
    fn starts<S: Simd>(&self, simd: S, round: usize) -> [f32x8<S>; 2] {
        let size = |k: usize| (self.samples[0][k].abs() + self.samples[1][k].abs()).to_bits();
        let turn = if round == 0 { 0 } else { (0..SAMPLES).min_by_key(|&k| size(k)).unwrap_or(0) };
        let radii = match round {
            0 => [0.0, 0.65, 0.65, 0.65, 0.65, 0.65, 0.65, 0.65],
            1 => [0.95, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8],
            2 => [0.7, 0.35, 0.95, 0.35, 0.95, 0.35, 0.95, 0.35],
            _ => [0.4, 0.95, 0.5, 0.95, 0.5, 0.95, 0.5, 0.95],
        };
        let place = |lane: usize| {
            (turn + if round == 0 { lane * SAMPLES / 7 } else { lane * SAMPLES / 8 }) % SAMPLES
        };
        let (radii, [re, im]) = (f32x8::load_array(simd, radii), &self.circle);
        let places: [usize; 8] = std::array::from_fn(place);
        [
            radii * f32x8::from_fn(simd, |k| re[places[k]]),
            radii * f32x8::from_fn(simd, |k| im[places[k]]),
        ]
    }

    /// Newton's iteration on p without its trend and its known roots; divides out the new ones.
    #[inline(always)]
    fn rough_newton<S: Simd>(&mut self, simd: S, round: usize) {
        let splat = |z: Complex32| [f32x8::splat(simd, z.re), f32x8::splat(simd, z.im)];
        let (downhill, zero) = (splat(-self.trend(simd)), splat(Complex32::ZERO));
        let mut s = self.starts(simd, round);
        let mut squared_step = zero[0];
        for _ in 0..ROUGH_STEPS {
            let (mut value, mut slope, mut level) = (zero, zero, downhill);
            for &term in self.terms[..self.term_count].iter().rev() {
                slope = mul_add(slope, s, value);
                value = mul_add(value, s, splat(term));
            }
            for root in &self.rough {
                let pull = quotient(splat(Complex32::ONE), [s[0] - root.re, s[1] - root.im]);
                level = [level[0] - pull[0], level[1] - pull[1]];
            }
            let step = quotient(value, mul_add(value, level, slope));
            squared_step = squared_norm(step);
            let damping = (f32x8::splat(simd, LONGEST_STEP.powi(2)) / squared_step).min(1.0).sqrt();
            s = [s[0] - step[0] * damping, s[1] - step[1] * damping];
        }
        let near = |root: Complex32| {
            squared_norm([s[0] - root.re, s[1] - root.im])
                .simd_lt(ROUGH_RADIUS.powi(2))
                .to_bitmask()
        };
        let mut lanes = (squared_step.simd_lt((ROUGH_RADIUS / 3.0).powi(2))
            & squared_norm(s).simd_lt(1.4))
        .to_bitmask();
        for &root in &self.rough {
            lanes &= !near(root);
        }
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            let root = Complex32::new(s[0][lane], s[1][lane]);
            lanes &= !near(root) & !(1 << lane);
            self.rough.push(root);
            for start in (0..SAMPLES).step_by(8) {
                let load = |values: &[f32]| f32x8::from_slice(simd, &values[start..][..8]);
                let distance = [load(&self.circle[0]) - root.re, load(&self.circle[1]) - root.im];
                let [re, im] = quotient([load(&self.samples[0]), load(&self.samples[1])], distance);
                re.store_slice(&mut self.samples[0][start..][..8]);
                im.store_slice(&mut self.samples[1][start..][..8]);
            }
        }
    }

    /// Converges in `f64` on the rough roots in the box. Fails if one strays, or two become one.
    #[inline(always)]
    fn polish<S: Simd>(&mut self, simd: S, p: &[Complex64], noise: f64) -> bool {
        let corner = self.corner;
        let in_box = |s: &Complex64, slack: f64| {
            s.re.abs() <= corner.re + slack && s.im.abs() <= corner.im + slack
        };
        let slack = f64::from(ROUGH_RADIUS) / 2.0;
        self.roots.extend(
            self.rough
                .iter()
                .map(|s| Complex64::new(s.re.into(), s.im.into()))
                .filter(|s| in_box(s, slack)),
        );
        let splat = |z: Complex64| [f64x4::splat(simd, z.re), f64x4::splat(simd, z.im)];
        for roots in self.roots.chunks_mut(4) {
            let start = |lane: usize| roots[lane.min(roots.len() - 1)];
            let mut s = [
                f64x4::from_fn(simd, |lane| start(lane).re),
                f64x4::from_fn(simd, |lane| start(lane).im),
            ];
            let mut converged = false;
            for _ in 0..FINE_STEPS {
                let (mut value, mut slope) = (splat(Complex64::ZERO), splat(Complex64::ZERO));
                for &term in p.iter().rev() {
                    slope = mul_add(slope, s, value);
                    value = mul_add(value, s, splat(term));
                }
                let step = quotient(value, slope);
                s = [s[0] - step[0], s[1] - step[1]];
                let short = (step[0].abs() + step[1].abs()).simd_lt(FINE_RADIUS);
                converged = (short | (value[0].abs() + value[1].abs()).simd_lt(noise)).all_true();
                if converged {
                    break;
                }
            }
            for (lane, root) in roots.iter_mut().enumerate() {
                let polished = Complex64::new(s[0][lane], s[1][lane]);
                converged &= (polished - *root).norm_sqr() < slack * slack;
                *root = polished;
            }
            if !converged {
                return false;
            }
        }
        self.roots.retain(|s| in_box(s, pow2(-12)));
        true
    }
}
