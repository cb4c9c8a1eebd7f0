//! What the sector search needs from a backend.
//!
//! The search is compiled once, against the traits here. Only their implementations below, which
//! build a ring and take Newton's steps on it, are compiled for each backend.

use num_complex::Complex64;

use super::{Narrowing, Request};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::certify::{Landing, Root, kantorovich};
use crate::kernels::{Costs, UnitRoots};
use crate::piecewise::{
    NewtonPolygon, Patch, RealCoefficients, Ring, RingInFloats, RingPlan, SectorMap,
};

/// The position of a root in its sector gets this many bits more than the centre of its disc has.
const SPARE_BITS: u32 = 16;

/// A root with the index of its sector.
pub(super) type Placed<'a> = (usize, &'a mut Root);

/// The coefficients of f on some backend.
pub(crate) trait AnyCoefficients: Sync {
    fn degree(&self) -> usize;

    /// A lower and an upper bound for the modulus of each coefficient.
    fn moduli(&self) -> Vec<[Magnitude; 2]>;

    /// The [`BallField::FIXED_BITS`] of the backend.
    fn fixed_bits(&self) -> Option<u32>;

    /// The [`BallField::costs`] of the backend.
    fn costs(&self, bits: u32) -> Costs;

    /// Prepares to build rings of up to `most_sectors` sectors. With `real`, f must be real.
    fn ring_builder(&self, most_sectors: usize, real: bool, bits: u32) -> Box<dyn RingBuilder>;
}

/// What all rings of one search share.
pub(crate) trait RingBuilder: Sync {
    /// See [`Ring::build`].
    fn build(
        &self,
        plan: &RingPlan,
        wanted: Option<&[usize]>,
        polygon: &NewtonPolygon,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Box<dyn AnyRing + '_>;
}

/// A [`Ring`] on some backend.
pub(crate) trait AnyRing: RingInFloats {
    /// [`Patch::sketch`] for a whole sector. Most sectors without a root need nothing else.
    fn sketch(&self, sector: usize, sketch: &mut Vec<Complex64>) -> f64;

    fn piece(&self, sector: usize) -> Box<dyn Piece + '_>;

    /// Takes Newton's steps on all `roots` together, until each is narrow or its steps stop gaining.
    fn narrow(&self, roots: &mut [Placed], request: &Narrowing);
}

/// A [`Patch`] on some backend, with its place in the plane.
pub(crate) trait Piece {
    /// See [`Patch::sketch`].
    fn sketch(&self, sketch: &mut Vec<Complex64>) -> f64;

    /// See [`Patch::zoom`].
    fn zoom(&self, centre: Complex64, depth: u32) -> Box<dyn Piece>;

    /// Takes Newton's steps until each disc is narrow enough or the error of the patch is reached.
    /// Appends the proven roots to `roots`, and returns the guesses that it could not prove.
    fn prove(
        &self,
        guesses: &[Complex64],
        request: &Request,
        roots: &mut Vec<Root>,
    ) -> Vec<Complex64>;
}

impl<B: BallField> AnyCoefficients for Vec<ComplexBall<B>> {
    fn degree(&self) -> usize {
        self.len() - 1
    }

    fn moduli(&self) -> Vec<[Magnitude; 2]> {
        self.iter().map(|c| [c.abs_lower(), c.abs_upper()]).collect()
    }

    fn fixed_bits(&self) -> Option<u32> {
        B::FIXED_BITS
    }

    fn costs(&self, bits: u32) -> Costs {
        B::costs(bits)
    }

    fn ring_builder(&self, most_sectors: usize, real: bool, bits: u32) -> Box<dyn RingBuilder> {
        let unit_roots = UnitRoots::new(most_sectors, bits);
        Box::new(Builder { unit_roots, sources: RealCoefficients::new(self, real), bits })
    }
}

struct Builder<B> {
    unit_roots: UnitRoots<B>,
    sources: RealCoefficients<B>,
    bits: u32,
}

impl<B: BallField> RingBuilder for Builder<B> {
    fn build(
        &self,
        plan: &RingPlan,
        wanted: Option<&[usize]>,
        polygon: &NewtonPolygon,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Box<dyn AnyRing + '_> {
        let Self { unit_roots, sources, bits } = self;
        Box::new(Ring::build(plan, wanted, sources, polygon, unit_roots, stop, *bits))
    }
}

impl<B: BallField> AnyRing for Ring<'_, B> {
    fn sketch(&self, sector: usize, sketch: &mut Vec<Complex64>) -> f64 {
        self.patch(sector).sketch(sketch)
    }

    fn piece(&self, sector: usize) -> Box<dyn Piece + '_> {
        Box::new(PlacedPatch {
            patch: self.patch(sector),
            map: self.sector_map(sector),
            bits: self.bits(),
        })
    }

    fn narrow(&self, roots: &mut [Placed], request: &Narrowing) {
        let (bits, error) = (self.bits(), self.error());
        let (mut maps, mut points) = (Vec::new(), Vec::new());
        for (sector, root) in roots.iter() {
            let (map, bits) =
                (self.sector_map(*sector), bits.min(root.centre().bits() as u32 + SPARE_BITS));
            let offset = ComplexBall::from_point(root.centre(), bits).sub(&map.centre, bits);
            points.push(offset.div(&map.step, bits).without_radius());
            maps.push(map);
        }
        let mut open: Vec<usize> = (0..roots.len()).collect();
        // |z| is about |step|/ρ, so this radius in a sector is within the tolerance.
        let goal = request.tolerance.div_down(self.reach()).mul_pow2(-1);
        for steps_left in (0..bits.ilog2()).rev() {
            let jets = self.jets(&sectors_of(roots, &open), &points);
            let (indices, starts) = (std::mem::take(&mut open), std::mem::take(&mut points));
            for (k, &index) in indices.iter().enumerate() {
                let landing = Landing::new(&starts[k], &jets[k], error, self.curvature(), bits);
                if landing.radius() <= goal || steps_left == 0 || jets[k].value.abs_lower() <= error
                {
                    if let Some(root) = landing.narrow(roots[index].1, &maps[index], bits) {
                        *roots[index].1 = root;
                    }
                } else if let Some(next) = landing.next_point() {
                    open.push(index);
                    points.push(next);
                }
            }
            if open.is_empty() {
                return;
            }
        }
    }
}

fn sectors_of(roots: &[Placed], indices: &[usize]) -> Vec<usize> {
    indices.iter().map(|&index| roots[index].0).collect()
}

struct PlacedPatch<'a, B> {
    patch: Patch<'a, B>,
    map: SectorMap<B>,
    bits: u32,
}

impl<B: BallField> Piece for PlacedPatch<'_, B> {
    fn sketch(&self, sketch: &mut Vec<Complex64>) -> f64 {
        self.patch.sketch(sketch)
    }

    fn zoom(&self, centre: Complex64, depth: u32) -> Box<dyn Piece> {
        let Self { patch, map, bits } = self;
        let (patch, map) = (patch.zoom(centre, depth, *bits), map.zoom(centre, depth, *bits));
        Box::new(PlacedPatch { patch, map, bits: *bits })
    }

    fn prove(
        &self,
        guesses: &[Complex64],
        request: &Request,
        roots: &mut Vec<Root>,
    ) -> Vec<Complex64> {
        let (Self { patch, map, .. }, bits) = (self, self.bits);
        let mut points = Vec::with_capacity(guesses.len());
        for &guess in guesses {
            points.push(ComplexBall::from_complex(guess));
        }
        let (curvature, mut failed) = (patch.curvature(), Vec::new());
        for steps_left in (0..bits.ilog2()).rev() {
            if points.is_empty() {
                break;
            }
            let (jets, mut next_points) = (patch.jets(&points, bits), Vec::new());
            for (s, jet) in points.iter().zip(&jets) {
                let root = kantorovich(s, jet, patch.error(), curvature, map, bits);
                let is_last = steps_left == 0 || jet.value.abs_lower() <= patch.error();
                match judge(root, is_last, request, roots) {
                    Outcome::Kept => {}
                    Outcome::Failed => failed.push(s.to_complex()),
                    Outcome::Continue => {
                        let step = jet.value.div(&jet.slope, bits);
                        next_points.push(s.sub(&step, bits).without_radius());
                    }
                }
            }
            points = next_points;
        }
        failed
    }
}

/// What becomes of a point after Kantorovich's test.
enum Outcome {
    Kept,
    Failed,
    Continue,
}

/// Appends `root` to `roots` if it is narrow enough, or if no further step would help.
fn judge(root: Option<Root>, is_last: bool, request: &Request, roots: &mut Vec<Root>) -> Outcome {
    let root = root
        .map(|root| root.aligned(request.real))
        .filter(|root| request.real.is_none() || root.is_real().is_some());
    match root {
        Some(root) if is_last || root.is_narrow(request.tolerance) => {
            roots.push(root);
            Outcome::Kept
        }
        None if is_last => Outcome::Failed,
        _ => Outcome::Continue,
    }
}
