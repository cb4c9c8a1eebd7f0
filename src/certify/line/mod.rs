//! Proofs about the real roots of a real polynomial, and that none of them is missing.
//!
//! Each half of the line is cut into [octaves]. On each, f becomes a [local] polynomial in fixed
//! point. Descartes' rule discards pieces however many complex roots lie beside them, and a
//! [model in floats](float_model) proves each root.
//!
//! A search holds a [`Gap`] for each part of the line that is not accounted for. Gaps cannot be
//! copied, and only a successful test closes one, so a search that loses a gap gets no proof.

mod float_model;
mod local;
mod octaves;
mod piece;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use local::{Local, allowed_noise};
pub(crate) use octaves::{Octave, Window};
pub(crate) use piece::{Gap, Piece, SoleRoot, Verdict};

use super::{Census, Real, Root};
use crate::ball::ComplexBall;
use crate::poly::evaluator::{Evaluator, Subject};
use crate::region::{Region, Side};
use octaves::Terms;

/// What is proven about one half of the line.
#[derive(Clone, Copy, Default)]
struct Half {
    open_gaps: usize,
    /// An upper bound on the number of its roots that are not found yet, by Descartes' rule of signs.
    most_missing: usize,
}

impl Half {
    fn is_complete(self) -> bool {
        self.open_gaps == 0 || self.most_missing == 0
    }
}

#[derive(Default)]
struct Findings {
    roots: Vec<Root>,
    /// The positive half, and the negative one.
    halves: [Half; 2],
}

/// Every real root in the region is among its roots, or in a gap that it has handed out.
pub(crate) struct LineProof {
    subject: Option<Subject>,
    real: Real,
    region: Option<Region>,
    terms: Terms,
    /// Whether f is even and the whole line is wanted, so that one half stands for both.
    is_mirrored: bool,
    findings: Mutex<Findings>,
}

impl LineProof {
    /// A proof for the real roots in `region`, or for all, and its gaps: one for each octave that
    /// may hold such a root.
    ///
    /// `None` unless f is real and has coefficients, of which the first and the last are not zero.
    pub(crate) fn new(
        f: &dyn Evaluator,
        region: Option<&Region>,
        bits: u32,
    ) -> Option<(Self, Vec<Gap>)> {
        let (real, terms) = (Real::of(f)?, Terms::new(f.coefficients(bits)?, bits)?);
        let is_mirrored = terms.are_even() && region.is_none_or(Region::is_real_line);
        let (mut findings, mut gaps) = (Findings::default(), Vec::new());
        for negative in [false, true].into_iter().take(if is_mirrored { 1 } else { 2 }) {
            let octaves = terms.octaves(negative)?;
            findings.halves[usize::from(negative)] =
                Half { open_gaps: octaves.len(), most_missing: terms.most_roots(negative) };
            gaps.extend(octaves.into_iter().map(Gap::whole));
        }
        let (region, findings) = (region.cloned(), Mutex::new(findings));
        let proof = Self { subject: f.subject(), real, region, terms, is_mirrored, findings };
        let gaps = gaps.into_iter().filter_map(|gap| proof.unless_outside(gap)).collect();
        Some((proof, gaps))
    }

    /// Takes the coefficients of the same `f` again, with `bits` bits.
    pub(crate) fn set_precision(&mut self, f: &dyn Evaluator, bits: u32) -> Option<()> {
        (f.subject() == self.subject).then_some(())?;
        self.terms = Terms::new(f.coefficients(bits)?, bits)?;
        Some(())
    }

    /// The precision of the coefficients.
    pub(crate) fn bits(&self) -> u32 {
        self.terms.bits
    }

    /// How to expand f on `octave` so that the noise is `guard_bits` below its values.
    pub(crate) fn window(&self, octave: Octave, guard_bits: i64) -> Window {
        self.terms.window(octave, guard_bits)
    }

    /// f on `octave`.
    pub(crate) fn expand(&self, octave: Octave, window: Window) -> Local {
        self.terms.expand(octave, window)
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The caller must have proven that the gap contains no wanted root other than `root`.
    fn close(&self, gap: Gap, root: Option<Root>) {
        let root = root.map(|root| root.about(self.subject));
        let findings = &mut *self.findings();
        let half = &mut findings.halves[usize::from(gap.octave().negative)];
        half.open_gaps -= 1;
        half.most_missing = half.most_missing.saturating_sub(usize::from(root.is_some()));
        findings.roots.extend(root.as_ref().filter(|_| self.is_mirrored).map(Root::negated));
        findings.roots.extend(root);
    }

    /// Closes `gap` if all of it is outside the region.
    pub(crate) fn unless_outside(&self, gap: Gap) -> Option<Gap> {
        let side = |region: &Region| region.rough_side(&ComplexBall::from_disc(&gap.disc(), 53));
        let region = self.region.as_ref().filter(|region| !region.is_real_line());
        if region.map(side) != Some(Side::Outside) {
            return Some(gap);
        }
        self.close(gap, None);
        None
    }

    /// Whether the half of the line that `octave` lies in may have further roots.
    pub(crate) fn may_lack_roots_in(&self, octave: Octave) -> bool {
        !self.findings().halves[usize::from(octave.negative)].is_complete()
    }

    pub(crate) fn root_count(&self) -> usize {
        self.findings().roots.len()
    }

    /// The roots that are proven so far.
    pub(crate) fn roots(&self) -> Vec<Root> {
        self.findings().roots.clone()
    }

    /// The proof that no root is missing, if the region is on the real line and no gap matters.
    pub(crate) fn census(&self) -> Option<Census> {
        let is_complete = self.findings().halves.into_iter().all(Half::is_complete);
        let region = self.region.as_ref().filter(|region| is_complete && region.is_real())?;
        Census::new(self.roots(), Some(self.real), region)
    }
}
