//! Finds the roots of a short polynomial in a box, in plain floats, by quartering where in doubt.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x4};
use num_complex::Complex64;

use super::cluster::{Cluster, lone_cluster};
use super::disc::{Verdict, Workspace};
use crate::ball::float::pow2;
use crate::ball::simd::dispatch;
use crate::search::complex_lanes::mul_add;

/// What `f64` can tell from zero, relative to the sum of the coefficients.
const FLOAT_NOISE: f64 = pow2(-49);

/// A box whose polynomial is less than this far above the noise is left to a higher precision.
const MIN_SIGNAL: f64 = pow2(11);

/// From this depth on, the rest of the polynomial varies little enough over a box to show a cluster.
const CLUSTER_DEPTH: u32 = 2;

/// The unit of the box around a cluster is this many times its radius.
const CLUSTER_ROOM: f64 = 16.0;

const MAX_DEPTH: u32 = 20;
const MAX_BOXES: usize = 4000;

/// The box of a sector, scaled by 2^-depth and moved to `centre`.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Square {
    pub(in crate::search) centre: Complex64,
    pub(in crate::search) depth: u32,
}

impl Square {
    pub(in crate::search) const WHOLE: Self = Self { centre: Complex64::ZERO, depth: 0 };

    pub(in crate::search) fn place(self, s: Complex64) -> Complex64 {
        self.centre + s * pow2(-i64::from(self.depth.min(1000)))
    }

    pub(in crate::search) fn inner(self, square: Self) -> Self {
        Self { centre: self.place(square.centre), depth: self.depth + square.depth }
    }
}

#[derive(Default)]
pub(in crate::search) struct Findings {
    pub(in crate::search) guesses: Vec<Complex64>,
    /// Boxes that may hold more roots.
    pub(in crate::search) unclear: Vec<Square>,
    /// The centres of those that are tight clusters, with their numbers of roots.
    pub(in crate::search) clusters: Vec<(Complex64, usize)>,
    /// The given noise over the size of the polynomial.
    pub(in crate::search) relative_noise: f64,
}

pub(in crate::search) struct Sketcher {
    level: Level,
    corner: Complex64,
    coefficients: Vec<Complex64>,
    workspace: Workspace,
    /// The depth of the current polynomial's own box in its sector.
    zoomed: u32,
}

impl Sketcher {
    /// For the box from −`corner` to `corner`, which lies well inside the unit disc.
    pub(in crate::search) fn new(corner: Complex64) -> Self {
        Self {
            level: Level::new(),
            corner,
            coefficients: Vec::new(),
            workspace: Workspace::new(corner),
            zoomed: 0,
        }
    }

    /// Where the caller puts the polynomial.
    pub(in crate::search) fn coefficients(&mut self) -> &mut Vec<Complex64> {
        &mut self.coefficients
    }

    /// The polynomial is known to within `noise` on the unit disc, and covers this `part` of a sector.
    pub(in crate::search) fn find(&mut self, noise: f64, part: Square) -> Findings {
        self.zoomed = part.depth;
        let coefficients = std::mem::take(&mut self.coefficients);
        let size = size_of(&coefficients);
        let mut findings = Findings { relative_noise: noise / size, ..Findings::default() };
        let mut boxes_left = MAX_BOXES;
        self.explore(
            &coefficients,
            size,
            Square::WHOLE,
            noise.max(FLOAT_NOISE * size),
            &mut boxes_left,
            &mut findings,
        );
        self.coefficients = coefficients;
        findings
    }

    /// Goes on in one box around the `cluster`, unless that belongs to a neighbour of `square`.
    fn enter(
        &mut self,
        Cluster { centre, count, radius, is_blurred, mut taylor }: Cluster,
        square: Square,
        noise: f64,
        boxes_left: &mut usize,
        findings: &mut Findings,
    ) {
        let beyond = (centre.re.abs() - self.corner.re).max(centre.im.abs() - self.corner.im);
        if beyond > 2.0 * radius {
            return;
        }
        let depth = -(CLUSTER_ROOM * radius).log2() as u32;
        let inner = square.inner(Square { centre, depth });
        if is_blurred {
            findings.clusters.push((inner.centre, count));
            return findings.unclear.push(inner);
        }
        taylor
            .iter_mut()
            .zip(0..)
            .for_each(|(c, order)| *c *= pow2((-i64::from(depth) * order).max(-1000)));
        while taylor.pop_if(|last| last.l1_norm() < noise / 64.0).is_some() {}
        self.explore(&taylor, size_of(&taylor), inner, noise, boxes_left, findings);
    }

    fn explore(
        &mut self,
        p: &[Complex64],
        size: f64,
        square: Square,
        noise: f64,
        boxes_left: &mut usize,
        findings: &mut Findings,
    ) {
        if size > 8.0 * noise && size.is_finite() {
            let workspace = &mut self.workspace;
            if let Verdict::Complete =
                dispatch!(self.level, simd => workspace.solve(simd, p, size, noise))
            {
                return findings
                    .guesses
                    .extend(workspace.roots().iter().map(|&root| square.place(root)));
            }
        }
        let worthwhile = size > MIN_SIGNAL * noise && size.is_finite();
        if !worthwhile || square.depth >= MAX_DEPTH || *boxes_left < 4 {
            return findings.unclear.push(square);
        }
        *boxes_left -= 4;
        // A zoom has its cluster in the middle, where all four quarters would find it.
        if self.zoomed + square.depth >= CLUSTER_DEPTH
            && let Some(cluster) = lone_cluster(p, self.corner.norm(), noise)
        {
            return self.enter(cluster, square, noise, boxes_left, findings);
        }
        let centres = [self.corner, -self.corner, self.corner.conj(), -self.corner.conj()]
            .map(|corner| corner / 2.0);
        for (centre, mut quarter) in
            centres.into_iter().zip(dispatch!(self.level, simd => halved_around(simd, p, centres)))
        {
            while quarter.pop_if(|last| last.l1_norm() < noise / 64.0).is_some() {}
            self.explore(
                &quarter,
                size_of(&quarter),
                square.inner(Square { centre, depth: 1 }),
                noise,
                boxes_left,
                findings,
            );
        }
    }
}

fn size_of(p: &[Complex64]) -> f64 {
    // Four sums side by side do not wait for each other.
    let (pairs, rest) = p.as_chunks::<2>();
    let sums = pairs.iter().fold([0.0; 4], |sums, [a, b]| {
        [sums[0] + a.re.abs(), sums[1] + a.im.abs(), sums[2] + b.re.abs(), sums[3] + b.im.abs()]
    });
    sums.iter().sum::<f64>() + rest.first().map_or(0.0, Complex64::l1_norm)
}

/// p(centre + s/2) for each centre.
#[inline(always)]
fn halved_around<S: Simd>(
    simd: S,
    p: &[Complex64],
    centres: [Complex64; 4],
) -> [Vec<Complex64>; 4] {
    let splat = |z: Complex64| [f64x4::splat(simd, z.re), f64x4::splat(simd, z.im)];
    let centre =
        [centres.map(|c| c.re), centres.map(|c| c.im)].map(|side| f64x4::simd_from(simd, side));
    let mut q = vec![splat(Complex64::ZERO); p.len()];
    for (done, &coefficient) in p.iter().rev().enumerate() {
        for order in (1..=done).rev() {
            q[order] = mul_add(q[order], centre, [q[order - 1][0] * 0.5, q[order - 1][1] * 0.5]);
        }
        q[0] = mul_add(q[0], centre, splat(coefficient));
    }
    std::array::from_fn(|lane| {
        q.iter().map(|[re, im]| Complex64::new(re[lane], im[lane])).collect()
    })
}
