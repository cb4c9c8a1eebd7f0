//! Halves an octave until each piece has no real root, or a disc with just one root.

use std::sync::{Mutex, PoisonError};

use crate::ball::{Dyadic, Magnitude};
use crate::certify::line::{Gap, LineProof, Local, Piece, SoleRoot, Verdict, allowed_noise};
use crate::runtime::budget::{Cost, Meter};
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// A piece is indistinguishable from noise if no sample is this many bits above the noise.
const SIGNAL_BITS: i64 = 8;

/// The first of Newton's steps towards a cluster tries for this many bits. Each success doubles them.
const LEAST_ZOOM: usize = 4;

/// A step of this many bits costs about as much as one halving.
const DIRECT_ZOOM: i64 = 12;

/// The most bits that one step with floats is trusted to gain on a simple root.
const FLOAT_ZOOM: i64 = 36;

/// A piece gets its own task if its shift takes more additions than this, down to this many levels.
const TASK_WORK: usize = 20_000;
const TASK_LEVELS: u32 = 8;

/// Nanoseconds for a piece, and for each addition of a shift.
const PIECE_COST: Cost = 1500.0;
pub(super) const ADDITION_COST: Cost = 0.5;

pub(super) struct Descent<'a> {
    pub(super) proof: &'a LineProof,
    /// The relative radius that roots are narrowed to, as far as the precision goes.
    pub(super) tolerance: Magnitude,
    /// How far below the values of a piece its noise is kept.
    pub(super) guard_bits: i64,
    pub(super) meter: &'a Meter,
    /// The gaps that need more precision.
    pub(super) unresolved: Mutex<Vec<Gap>>,
}

/// A piece, and the bits that the next step towards a cluster in it tries for.
type Step = (Piece, usize);

impl Descent<'_> {
    fn put_off(&self, gap: Gap) {
        self.unresolved.lock().unwrap_or_else(PoisonError::into_inner).push(gap);
    }

    /// Searches the `gaps`, which do not overlap and lie in the span of `local`.
    pub(super) fn search(&self, local: Local, gaps: Vec<Gap>) {
        let mut halves = [Vec::new(), Vec::new()];
        for gap in gaps {
            let (offset, bits) = gap.way_from(&local);
            if bits == 0 {
                return self.explore((gap.with(local), LEAST_ZOOM), TASK_LEVELS);
            } else if bits < DIRECT_ZOOM && offset.abs_lower() >= Magnitude::pow2(-bits) {
                halves[usize::from(offset.is_negative())].push(gap);
                continue;
            }
            self.charge_zoom(&local, &offset, bits as usize);
            match local.zoomed(&offset, bits as usize) {
                Some(local) => self.explore((gap.with(local), LEAST_ZOOM), TASK_LEVELS),
                None => self.put_off(gap),
            }
        }
        for (mirrored, gaps) in [false, true].into_iter().zip(halves) {
            if !gaps.is_empty() {
                self.charge(&local, 1);
                self.search(local.half(mirrored), gaps);
            }
        }
    }

    fn charge(&self, local: &Local, shifts: usize) {
        checkpoint(PIECE_COST as usize);
        let additions = shifts * local.polynomial().shift_work();
        self.meter.charge(PIECE_COST + ADDITION_COST * additions as f64);
    }

    fn charge_zoom(&self, local: &Local, offset: &Dyadic, bits: usize) {
        let (length, height) = (local.polynomial().len(), local.polynomial().height());
        let (orders, words) = (length.min(1 + height / bits), 1 + height / 64);
        self.meter.charge((length * orders * (32 + words * (1 + offset.bits() / 64))) as f64);
    }

    /// The depth is bounded, since the values shrink with the pieces and the noise does not.
    fn explore(&self, first: Step, task_levels: u32) {
        let mut stack = vec![first];
        while let Some((piece, zoom)) = stack.pop() {
            let is_large = task_levels > 0 && piece.local().polynomial().shift_work() > TASK_WORK;
            let parts = self.divide(piece, zoom, is_large);
            if is_large && parts.len() > 1 {
                parallel::for_each(parts, |part| self.explore(part, task_levels - 1));
            } else {
                stack.extend(parts);
            }
        }
    }

    /// Settles what it can of a piece, and returns smaller pieces with the rest.
    fn divide(&self, piece: Piece, zoom: usize, is_large: bool) -> Vec<Step> {
        self.charge(piece.local(), 0);
        let mut piece = match self.proof.examine(piece) {
            Verdict::Unknown(piece) => *piece,
            Verdict::Empty => return Vec::new(),
            Verdict::One(mut sole) => {
                self.narrow(&mut sole);
                self.proof.record(*sole);
                return Vec::new();
            }
        };
        if let Some(bits) = self.close_in(&mut piece, zoom) {
            return vec![(piece, 2 * bits)];
        }

        let p = piece.local().polynomial();
        let samples = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|t: f64| match piece.model().sample(t) {
            Some(sample) => sample,
            None if t == 0.0 => p.constant(),
            None => p.sample(t < 0.0, t.abs() < 1.0),
        });
        let levels = samples.map(|(_, bits)| bits as i64);
        if levels.into_iter().fold(0, Ord::max) < piece.local().noise() + SIGNAL_BITS {
            self.put_off(piece.into_gap());
            return Vec::new();
        }
        let range = [p.height() as i64, levels.into_iter().fold(i64::MAX, Ord::min)];
        let (local, [plain, mirrored]) = self.proof.halve(piece);
        let local = local.trimmed(allowed_noise(range, self.guard_bits));

        // Descartes' test costs more than a halving, and is sure to fail where the sign changes.
        let has_one_sign = samples.iter().all(|sample| sample.0 == samples[0].0);
        let half = |gap: Gap, mirrored: bool| {
            let mut gap = self.proof.unless_outside(gap)?;
            self.charge(&local, if has_one_sign { 3 } else { 1 });
            if has_one_sign {
                gap = self.proof.unless_empty(gap, &local, mirrored)?;
            }
            Some((gap.with(local.half(mirrored)), LEAST_ZOOM))
        };
        let halves = match is_large {
            true => parallel::join(|| half(plain, false), || half(mirrored, true)),
            false => (half(plain, false), half(mirrored, true)),
        };
        halves.0.into_iter().chain(halves.1).collect()
    }

    /// If the roots of `piece` are one tight cluster, shrinks it around them by up to `zoom` bits.
    /// Returns the bits gained.
    fn close_in(&self, piece: &mut Piece, zoom: usize) -> Option<usize> {
        let (model, local) = (piece.model(), piece.local());
        let count = model.count().filter(|&k| k > 1 && model.is_tight(k, LEAST_ZOOM + 1))?;
        let most = (local.polynomial().height() as i64 - local.noise()).max(0) as usize / count;
        let tries = std::iter::successors(Some(zoom.min(most)), |bits| Some(bits / 2));
        tries.take_while(|&bits| bits >= LEAST_ZOOM).find(|&bits| {
            let mean = piece.local().mean_of_cluster(count, bits + count.ilog2() as usize + 4);
            self.charge_zoom(piece.local(), &mean, bits);
            piece.shrink(&mean, bits)
        })
    }

    /// Narrows a root to the tolerance, or until the precision is used up.
    fn narrow(&self, sole: &mut SoleRoot) {
        while !sole.root().is_narrow(self.tolerance) {
            let (t, radius) = sole.place();
            let bits = (-Magnitude::from_f64(radius).parts().1 - 3).clamp(1, FLOAT_ZOOM) as usize;
            let offset = Dyadic::from_scaled_f64(t, 0).rounded_at(-(bits as i64) - 4).0;
            self.charge_zoom(sole.local(), &offset, bits);
            if sole.narrow(&offset, bits).is_none() {
                return;
            }
        }
    }
}
