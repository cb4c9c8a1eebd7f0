//! Settles one sector: guesses from a sketch in floats, Newton's steps in the backend, then proof.

use std::f64::consts::{LN_2, PI};

use num_complex::Complex64;

use super::sketch::{Sketcher, Square};
use super::{Found, PolarBox, Request};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::certify::{Annulus, Root, kantorovich};
use crate::piecewise::{Frame, Patch, Ring, RingPlan};

/// Sectors overlap by this share of their reach, so that none leaves a root on its edge to another.
const OVERLAP: f64 = 1.0 / 2048.0;

/// A zoom pays only if the patch is more accurate than its sketch in `f64`.
const ZOOM_NOISE: f64 = crate::ball::float::pow2(-56);

/// A disc of radius 2^-4 around any point of a sector lies inside its patch.
const RETRY_DEPTH: u32 = 4;

/// The test for lying in a sector, in terms of s.
struct Shape {
    reach: f64,
    squared_moduli: std::ops::RangeInclusive<f64>,
    tangent: f64,
}

impl Shape {
    fn new(plan: &RingPlan) -> Self {
        let (slack, half_width) = (OVERLAP * plan.reach, plan.half_width * LN_2);
        let squared_moduli =
            (-2.0 * (half_width + slack)).exp()..=(2.0 * (half_width + slack)).exp();
        Self {
            reach: plan.reach,
            squared_moduli,
            tangent: (PI / plan.sectors as f64 + slack).tan(),
        }
    }

    fn holds(&self, s: Complex64) -> bool {
        let z = 1.0 + s * self.reach;
        self.squared_moduli.contains(&z.norm_sqr()) && z.im.abs() <= z.re * self.tangent
    }
}

pub(super) struct SectorSearch<'a, B> {
    ring: &'a Ring<'a, B>,
    plan: &'a RingPlan,
    request: &'a Request<'a>,
    bits: u32,
    shape: Shape,
    sketcher: Sketcher,
    found: Found,
}

impl<'a, B: BallField> SectorSearch<'a, B> {
    pub(super) fn new(
        ring: &'a Ring<'a, B>,
        plan: &'a RingPlan,
        request: &'a Request<'a>,
        bits: u32,
    ) -> Self {
        let (shape, sketcher) =
            (Shape::new(plan), Sketcher::new(plan.corner() * (1.0 + 2.0 * OVERLAP)));
        Self { ring, plan, request, bits, shape, sketcher, found: Found::default() }
    }

    /// A search of the whole box from −`corner` to `corner` around each sector.
    pub(super) fn in_box(
        ring: &'a Ring<'a, B>,
        plan: &'a RingPlan,
        corner: Complex64,
        request: &'a Request<'a>,
        bits: u32,
    ) -> Self {
        let shape = Shape { reach: 0.0, squared_moduli: 1.0..=1.0, tangent: 0.0 };
        Self { shape, sketcher: Sketcher::new(corner), ..Self::new(ring, plan, request, bits) }
    }

    /// Leaves out the roots whose moduli are not in `annulus`.
    pub(super) fn within(mut self, annulus: Annulus) -> Self {
        let radius = Magnitude::from_log2(self.plan.log_radius);
        let [least, greatest] = annulus.map(|modulus| modulus.div_up(radius).to_f64_up().powi(2));
        let (inner, outer) = self.shape.squared_moduli.into_inner();
        self.shape.squared_moduli = inner.max(least)..=outer.min(greatest);
        self
    }

    /// Solves `sector`, and returns the roots proven there.
    pub(super) fn roots_of(&mut self, sector: usize) -> &[Root] {
        let before = self.found.roots.len();
        self.solve(sector);
        &self.found.roots[before..]
    }

    /// Solves `sectors`, or as many as there is time for.
    pub(super) fn run(mut self, sectors: &[usize]) -> Found {
        for &sector in sectors {
            // In hardware precision a sector takes less time than a look at the clock.
            if (self.bits > 106 || sector % 64 == 0) && self.request.monitor.should_stop() {
                break;
            }
            self.solve(sector);
        }
        self.finish()
    }

    pub(super) fn finish(self) -> Found {
        self.request.monitor.advance(
            self.found.roots.len() * (1 + usize::from(self.request.real.is_some())),
            self.bits,
        );
        self.found
    }

    fn solve(&mut self, sector: usize) {
        let ring = self.ring;
        let mut zooms_left = 64 + self.bits;
        if !self.solve_patch(
            &ring.patch(sector),
            &|| ring.frame(sector),
            Square::WHOLE,
            &mut zooms_left,
        ) {
            self.found.open.push(PolarBox::of_sector(self.plan, sector));
        }
    }

    /// Whether all went well on the `part` of the sector that `patch` covers.
    fn solve_patch(
        &mut self,
        patch: &Patch<B>,
        frame: &dyn Fn() -> Frame<B>,
        part: Square,
        zooms_left: &mut u32,
    ) -> bool {
        let noise = patch.sketch(self.sketcher.coefficients());
        let mut findings = self.sketcher.find(noise, part);
        findings.guesses.retain(|&guess| self.shape.holds(part.place(guess)));
        if findings.guesses.is_empty() && findings.unclear.is_empty() {
            return true;
        }
        let is_own = |centre: Complex64| self.shape.holds(part.place(centre));
        let clustered = findings.clusters.iter().filter(|cluster| is_own(cluster.0));
        let clustered: usize = clustered.map(|cluster| cluster.1).sum();
        let frame = frame();
        let mut settled = true;
        // The bound on the curvature is for the whole patch, and far too high where the patch is low.
        for guess in self.prove(patch, &frame, &findings.guesses) {
            let (near, near_frame) = (
                patch.zoom(guess, RETRY_DEPTH, self.bits),
                frame.zoom(guess, RETRY_DEPTH, self.bits),
            );
            settled &= self.prove(&near, &near_frame, &[Complex64::ZERO]).is_empty();
        }
        for square in findings.unclear {
            if findings.relative_noise >= ZOOM_NOISE
                || *zooms_left == 0
                || self.request.monitor.should_stop()
            {
                self.found.clustered += clustered * (1 + usize::from(self.request.real.is_some()));
                return false;
            }
            *zooms_left -= 1;
            let (Square { centre, depth }, bits) = (square, self.bits);
            let zoomed = patch.zoom(centre, depth, bits);
            settled &= self.solve_patch(
                &zoomed,
                &|| frame.zoom(centre, depth, bits),
                part.inner(square),
                zooms_left,
            );
        }
        settled
    }

    /// Takes Newton's steps until each disc is narrow enough or the error of the patch is reached.
    /// Returns the guesses that it could not prove.
    fn prove(
        &mut self,
        patch: &Patch<B>,
        frame: &Frame<B>,
        guesses: &[Complex64],
    ) -> Vec<Complex64> {
        let mut points: Vec<ComplexBall<B>> =
            guesses.iter().map(|&guess| ComplexBall::from_complex(guess)).collect();
        let (curvature, mut failed) = (patch.curvature(), Vec::new());
        for steps_left in (0..self.bits.ilog2()).rev() {
            if points.is_empty() {
                break;
            }
            let jets = patch.jets(&points, self.bits);
            let mut jets = jets.iter();
            points.retain_mut(|s| {
                let Some(jet) = jets.next() else { return false };
                let root = kantorovich(s, jet, patch.error(), curvature, frame, self.bits)
                    .map(|root| root.aligned(self.request.real))
                    .filter(|root| self.request.real.is_none() || root.is_real().is_some());
                let done = root.as_ref().is_some_and(|root| root.is_narrow(self.request.tolerance));
                if done || steps_left == 0 || jet.value.abs_lower() <= patch.error() {
                    failed.extend(root.is_none().then(|| s.to_complex()));
                    self.found.roots.extend(root);
                    return false;
                }
                *s = s.sub(&jet.value.div(&jet.slope, self.bits), self.bits).without_radius();
                true
            });
        }
        failed
    }
}
