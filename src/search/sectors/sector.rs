//! Settles one sector: guesses from a sketch in floats, Newton's steps in the backend, then proof.

use std::f64::consts::{LN_2, PI};

use num_complex::Complex64;

use super::backend::{AnyRing, Piece};
use super::sketch::{Findings, Sketcher, Square};
use super::{Found, PolarBox, Request};
use crate::ball::Magnitude;
use crate::certify::{Annulus, Root};
use crate::piecewise::RingPlan;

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

/// What one sector may still spend on zooming.
struct Zooms {
    count: u32,
    work: f64,
}

impl Zooms {
    /// Pays for going so much `deeper` into a `part`, if any work is left. A patch at depth d has about 3/d of
    /// the orders of its sector, and a shift costs the orders before it times those after it.
    fn afford(&mut self, part: Square, deeper: u32) -> bool {
        let orders = |depth: u32| (3.0 / f64::from(depth)).min(1.0);
        let has_work = self.work > 0.0;
        self.work -= orders(part.depth) * orders(part.depth + deeper);
        has_work
    }
}

pub(super) struct SectorSearch<'a> {
    ring: &'a dyn AnyRing,
    plan: &'a RingPlan,
    request: &'a Request<'a>,
    bits: u32,
    /// What one sector may spend of [`Request::zoom_work`].
    zoom_work: f64,
    shape: Shape,
    sketcher: Sketcher,
    found: Found,
}

impl<'a> SectorSearch<'a> {
    pub(super) fn new(
        ring: &'a dyn AnyRing,
        plan: &'a RingPlan,
        request: &'a Request<'a>,
        bits: u32,
    ) -> Self {
        let (shape, sketcher) =
            (Shape::new(plan), Sketcher::new(plan.corner() * (1.0 + 2.0 * OVERLAP)));
        Self {
            ring,
            plan,
            request,
            bits,
            zoom_work: f64::INFINITY,
            shape,
            sketcher,
            found: Found::default(),
        }
    }

    /// A search of the whole box from −`corner` to `corner` around each sector.
    pub(super) fn in_box(
        ring: &'a dyn AnyRing,
        plan: &'a RingPlan,
        corner: Complex64,
        request: &'a Request<'a>,
        bits: u32,
    ) -> Self {
        let shape = Shape { reach: 0.0, squared_moduli: 1.0..=1.0, tangent: 0.0 };
        Self { shape, sketcher: Sketcher::new(corner), ..Self::new(ring, plan, request, bits) }
    }

    pub(super) fn zooming_for(self, zoom_work: f64) -> Self {
        Self { zoom_work, ..self }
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
        let (ring, mut zooms_left) =
            (self.ring, Zooms { count: 64 + self.bits, work: self.zoom_work });
        let noise = ring.sketch(sector, self.sketcher.coefficients());
        let Some(findings) = self.find(noise, Square::WHOLE) else { return };
        if !self.settle(&*ring.piece(sector), findings, Square::WHOLE, &mut zooms_left) {
            self.found.open.push(PolarBox::of_sector(self.plan, sector));
        }
    }

    /// Searches the sketcher's polynomial, which covers this `part` of the sector and is known to
    /// within `noise`. Returns `None` if it seems to have no root that belongs to the sector.
    fn find(&mut self, noise: f64, part: Square) -> Option<Findings> {
        let mut findings = self.sketcher.find(noise, part);
        findings.guesses.retain(|&guess| self.shape.holds(part.place(guess)));
        (!findings.guesses.is_empty() || !findings.unclear.is_empty()).then_some(findings)
    }

    /// Proves the guesses of `findings`, and zooms in on the boxes that were unclear. `piece` covers
    /// this `part` of the sector. Returns whether nothing there is left in doubt.
    fn settle(
        &mut self,
        piece: &dyn Piece,
        findings: Findings,
        part: Square,
        zooms_left: &mut Zooms,
    ) -> bool {
        let (request, mut settled) = (self.request, true);
        // The bound on the curvature holds for the whole patch, and is far too high where the patch
        // is small. A guess that fails so gets a second try on a smaller patch around it.
        for guess in piece.prove(&findings.guesses, request, &mut self.found.roots) {
            if !zooms_left.afford(part, RETRY_DEPTH) {
                return false;
            }
            let near = piece.zoom(guess, RETRY_DEPTH);
            settled &= near.prove(&[Complex64::ZERO], request, &mut self.found.roots).is_empty();
        }
        for &square in &findings.unclear {
            if findings.relative_noise >= ZOOM_NOISE
                || zooms_left.count == 0
                || !zooms_left.afford(part, square.depth)
                || request.monitor.should_stop()
            {
                let is_own = |centre: Complex64| self.shape.holds(part.place(centre));
                let clusters = findings.clusters.iter().filter(|cluster| is_own(cluster.0));
                let clustered: usize = clusters.map(|cluster| cluster.1).sum();
                self.found.clustered += clustered * (1 + usize::from(request.real.is_some()));
                return false;
            }
            zooms_left.count -= 1;
            let (zoomed, inner) = (piece.zoom(square.centre, square.depth), part.inner(square));
            let noise = zoomed.sketch(self.sketcher.coefficients());
            if let Some(findings) = self.find(noise, inner) {
                settled &= self.settle(&*zoomed, findings, inner, zooms_left);
            }
        }
        settled
    }
}
