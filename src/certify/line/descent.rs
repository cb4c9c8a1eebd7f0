//! Halves an octave until each piece has no real root, or a disc with just one root.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::local::{Frame, Local, allowed_noise};
use super::sketch::{Sketch, Zeros};
use crate::ball::{ComplexBall, Disc, Dyadic, Magnitude};
use crate::certify::Root;
use crate::region::{Region, Side};
use crate::runtime::budget::{Cost, Meter};
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// A piece is lost in the noise if no sample is this many bits above it.
const SIGNAL_BITS: i64 = 8;

/// The first of Newton's steps towards a cluster tries for this many bits. Each success doubles them.
const LEAST_ZOOM: usize = 4;

/// A step of this many bits costs about as much as one halving.
const DIRECT_ZOOM: i64 = 12;

/// The most bits that one step with floats is trusted to gain on a simple root.
const FLOAT_ZOOM: i64 = 36;

/// Pieces whose shift takes more additions than this get a task each, down to so many levels.
const TASK_WORK: usize = 20_000;
const TASK_LEVELS: u32 = 8;

/// Nanoseconds for a piece, and for each addition of a shift.
const PIECE_COST: Cost = 1500.0;
pub(super) const ADDITION_COST: Cost = 0.5;

/// Whether all of `frame` is proven to be outside `region`.
pub(super) fn is_outside(frame: &Frame, region: Option<&Region>) -> bool {
    let side = |region: &Region| region.rough_side(&ComplexBall::from_disc(&frame.disc(), 53));
    region.filter(|region| !region.is_real_line()).map(side) == Some(Side::Outside)
}

/// Every real root of the pieces searched is among the `roots`, outside the region, or in an `open` frame.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) roots: Vec<Root>,
    pub(super) open: Vec<Frame>,
}

pub(super) struct Descent<'a> {
    pub(super) region: Option<&'a Region>,
    /// The relative radius that roots are narrowed to, as far as the precision goes.
    pub(super) tolerance: Magnitude,
    /// How far below the values of a piece its noise is kept.
    pub(super) guard_bits: i64,
    pub(super) meter: &'a Meter,
    pub(super) findings: Mutex<Findings>,
}

struct Piece {
    local: Local,
    /// The bits that the next step towards a cluster tries for.
    zoom: usize,
}

impl Descent<'_> {
    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Searches the `frames`, which do not overlap and lie in that of `local`.
    pub(super) fn search(&self, local: Local, frames: Vec<Frame>) {
        let mut halves = [Vec::new(), Vec::new()];
        for frame in frames {
            let (offset, bits) =
                (local.frame.offset_of(&frame), local.frame.exponent - frame.exponent);
            if bits == 0 {
                return self.explore(Piece { local, zoom: LEAST_ZOOM }, TASK_LEVELS);
            } else if bits < DIRECT_ZOOM && offset.abs_lower() >= Magnitude::pow2(-bits) {
                halves[usize::from(offset.is_negative())].push(frame);
            } else if let Some(local) = self.zoomed(&local, &offset, bits as usize) {
                self.explore(Piece { local, zoom: LEAST_ZOOM }, TASK_LEVELS);
            } else {
                self.findings().open.push(frame);
            }
        }
        for (mirrored, frames) in [false, true].into_iter().zip(halves) {
            if !frames.is_empty() {
                self.charge(&local, 1);
                self.search(local.half(mirrored), frames);
            }
        }
    }

    fn charge(&self, local: &Local, shifts: usize) {
        checkpoint(PIECE_COST as usize);
        self.meter.charge(PIECE_COST + ADDITION_COST * (shifts * local.p.shift_work()) as f64);
    }

    fn zoomed(&self, local: &Local, offset: &Dyadic, bits: usize) -> Option<Local> {
        let (length, words) = (local.p.len(), 1 + local.p.height() / 64);
        let orders = length.min(1 + local.p.height() / bits);
        self.meter.charge((length * orders * (32 + words * (1 + offset.bits() / 64))) as f64);
        local.zoomed(offset, bits)
    }

    /// The depth is bounded, since the values shrink with the pieces and the noise does not.
    fn explore(&self, piece: Piece, task_levels: u32) {
        let mut stack = vec![piece];
        while let Some(piece) = stack.pop() {
            let is_large = task_levels > 0 && piece.local.p.shift_work() > TASK_WORK;
            let parts = self.divide(piece, is_large);
            if is_large && parts.len() > 1 {
                parallel::for_each(parts, |part| self.explore(part, task_levels - 1));
            } else {
                stack.extend(parts);
            }
        }
    }

    /// Settles what it can of a piece, and returns smaller pieces with the rest.
    fn divide(&self, Piece { local, zoom }: Piece, is_large: bool) -> Vec<Piece> {
        self.charge(&local, 0);
        let sketch = Sketch::new(&local);
        match sketch.zeros() {
            Zeros::None => return Vec::new(),
            Zeros::One { t, radius } if let Some(root) = self.root(&local, t, radius) => {
                self.findings().roots.push(root);
                return Vec::new();
            }
            _ => {}
        }
        if let Some(count) = sketch.count().filter(|&k| k > 1 && sketch.is_tight(k, LEAST_ZOOM + 1))
            && let Some(piece) = self.close_in(&local, count, zoom)
        {
            return vec![piece];
        }

        let samples = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|t: f64| match sketch.sample(t) {
            Some(sample) => sample,
            None if t == 0.0 => local.p.constant(),
            None => local.p.sample(t < 0.0, t.abs() < 1.0),
        });
        let levels = samples.map(|(_, bits)| bits as i64);
        if levels.into_iter().fold(0, Ord::max) < local.noise() + SIGNAL_BITS {
            self.findings().open.push(local.frame);
            return Vec::new();
        }
        let range = [local.p.height() as i64, levels.into_iter().fold(i64::MAX, Ord::min)];
        let local = local.trimmed(allowed_noise(range, self.guard_bits));

        // Descartes' test costs more than a halving, and is sure to fail where the sign changes.
        let has_one_sign = samples.iter().all(|sample| sample.0 == samples[0].0);
        let half = |mirrored: bool| {
            if is_outside(&local.frame.half(mirrored), self.region) {
                return None;
            }
            self.charge(&local, if has_one_sign { 3 } else { 1 });
            let is_empty = has_one_sign && local.has_no_zero(mirrored);
            (!is_empty).then(|| Piece { local: local.half(mirrored), zoom: LEAST_ZOOM })
        };
        let halves = match is_large {
            true => parallel::join(|| half(false), || half(true)),
            false => (half(false), half(true)),
        };
        halves.0.into_iter().chain(halves.1).collect()
    }

    /// A far smaller piece that Pellet's test proves to hold all `count` roots of this one.
    fn close_in(&self, local: &Local, count: usize, zoom: usize) -> Option<Piece> {
        let most = (local.p.height() as i64 - local.noise()).max(0) as usize / count;
        let tries = std::iter::successors(Some(zoom.min(most)), |bits| Some(bits / 2));
        tries.take_while(|&bits| bits >= LEAST_ZOOM).find_map(|bits| {
            let mean = local.mean_of_cluster(count, bits + count.ilog2() as usize + 4);
            let local = self.zoomed(local, &mean, bits)?;
            (Sketch::new(&local).count() == Some(count)).then_some(Piece { local, zoom: 2 * bits })
        })
    }

    /// The only root in the frame of `local`, which is within `radius` of `t`. Any root in a smaller
    /// frame inside is the same one, so those narrow its disc.
    fn root(&self, local: &Local, mut t: f64, mut radius: f64) -> Option<Root> {
        let disc = |frame: &Frame, t: f64, radius: f64| Disc {
            centre: frame.image(&Dyadic::from_scaled_f64(t, 0)).into(),
            radius: frame.radius().times_up(radius),
        };
        let room = Magnitude::ONE.sub_down(Magnitude::from_f64(t));
        let clearance = local.frame.radius().mul_down(room);
        let mut root = Root::real(disc(&local.frame, t, radius), clearance)?;

        let mut inner: Option<Local> = None;
        // Each pass uses up some of the precision.
        while !root.is_narrow(self.tolerance) {
            let bits = (-Magnitude::from_f64(radius).parts().1 - 3).clamp(1, FLOAT_ZOOM) as usize;
            let outer = inner.as_ref().unwrap_or(local);
            let offset = Dyadic::from_scaled_f64(t, 0).rounded_at(-(bits as i64) - 4).0;
            let Some(zoomed) = self.zoomed(outer, &offset, bits) else { break };
            let Zeros::One { t: next, radius: next_radius } = Sketch::new(&zoomed).zeros() else {
                break;
            };
            let Some(narrower) = root.narrowed(disc(&zoomed.frame, next, next_radius)) else {
                break;
            };
            (root, inner, t, radius) = (narrower, Some(zoomed), next, next_radius);
        }
        Some(root)
    }
}
