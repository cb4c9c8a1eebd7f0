//! The parts of the line that a search holds, and the tests that account for them.

use super::LineProof;
use super::float_model::{FloatModel, Zeros};
use super::local::{Local, Span};
use super::octaves::Octave;
use crate::ball::{Disc, Dyadic, Magnitude};
use crate::certify::Root;

/// A part of an octave that is not accounted for.
pub(crate) struct Gap {
    octave: Octave,
    span: Span,
}

/// A gap, with f on it.
pub(crate) struct Piece {
    gap: Gap,
    local: Local,
    model: FloatModel,
}

/// The only root in a gap. Any root in a smaller span inside is the same one, so those narrow its disc.
pub(crate) struct SoleRoot {
    gap: Gap,
    root: Root,
    /// f on the smallest span so far, in which the root is within `radius` of `t`.
    local: Local,
    t: f64,
    radius: f64,
}

/// The result of the floating-point tests on a piece.
pub(crate) enum Verdict {
    /// It has no real root, and is accounted for.
    Empty,
    One(Box<SoleRoot>),
    Unknown(Box<Piece>),
}

fn disc_in(span: &Span, t: f64, radius: f64) -> Disc {
    Disc {
        centre: span.image(&Dyadic::from_scaled_f64(t, 0)).into(),
        radius: span.radius().times_up(radius),
    }
}

impl Gap {
    pub(super) fn whole(octave: Octave) -> Self {
        Self { octave, span: octave.span() }
    }

    pub(crate) fn octave(&self) -> Octave {
        self.octave
    }

    pub(super) fn disc(&self) -> Disc {
        self.span.disc()
    }

    /// The offset and the bits by which to zoom in from `outer` to this gap.
    pub(crate) fn way_from(&self, outer: &Local) -> (Dyadic, i64) {
        outer.span.way_to(&self.span)
    }

    /// # Panics
    /// Unless `local` is f on this very gap.
    pub(crate) fn with(self, local: Local) -> Piece {
        assert!(self.span.is_same(&local.span), "a local polynomial belongs to one span");
        Piece { gap: self, model: FloatModel::new(&local), local }
    }
}

impl Piece {
    pub(crate) fn local(&self) -> &Local {
        &self.local
    }

    pub(crate) fn model(&self) -> &FloatModel {
        &self.model
    }

    pub(crate) fn into_gap(self) -> Gap {
        self.gap
    }

    /// Shrinks it to the span of [`Local::zoomed`], if Pellet's test counts as many roots there as
    /// in all of it. Returns whether it did.
    pub(crate) fn shrink(&mut self, offset: &Dyadic, bits: usize) -> bool {
        let Some(local) = self.local.zoomed(offset, bits) else { return false };
        let model = FloatModel::new(&local);
        let holds_all = model.count().is_some() && model.count() == self.model.count();
        if holds_all {
            (self.gap.span, self.local, self.model) = (local.span.clone(), local, model);
        }
        holds_all
    }
}

impl SoleRoot {
    pub(crate) fn root(&self) -> &Root {
        &self.root
    }

    pub(crate) fn local(&self) -> &Local {
        &self.local
    }

    /// The centre and the radius of its disc, in the unit disc of [`SoleRoot::local`].
    pub(crate) fn place(&self) -> (f64, f64) {
        (self.t, self.radius)
    }

    /// Proves the root again on the span of [`Local::zoomed`]; `None` if that gives no narrower disc.
    pub(crate) fn narrow(&mut self, offset: &Dyadic, bits: usize) -> Option<()> {
        let local = self.local.zoomed(offset, bits)?;
        let Zeros::One { t, radius } = FloatModel::new(&local).zeros() else { return None };
        self.root = self.root.narrowed(disc_in(&local.span, t, radius))?;
        (self.local, self.t, self.radius) = (local, t, radius);
        Some(())
    }
}

impl LineProof {
    pub(crate) fn examine(&self, piece: Piece) -> Verdict {
        let root_at = |t: f64, radius: f64| {
            let (span, room) = (&piece.local.span, Magnitude::ONE.sub_down(Magnitude::from_f64(t)));
            Root::real(disc_in(span, t, radius), span.radius().mul_down(room))
        };
        match piece.model.zeros() {
            Zeros::None => {
                self.close(piece.gap, None);
                Verdict::Empty
            }
            Zeros::One { t, radius } if let Some(root) = root_at(t, radius) => {
                let Piece { gap, local, .. } = piece;
                Verdict::One(Box::new(SoleRoot { gap, root, local, t, radius }))
            }
            _ => Verdict::Unknown(Box::new(piece)),
        }
    }

    pub(crate) fn record(&self, sole: SoleRoot) {
        self.close(sole.gap, Some(sole.root));
    }

    /// f on `piece`, and the gaps on its plain and its mirrored [half](Local::half).
    pub(crate) fn halve(&self, Piece { gap, local, .. }: Piece) -> (Local, [Gap; 2]) {
        self.findings().halves[usize::from(gap.octave.negative)].open_gaps += 1;
        let half = |mirrored| Gap { octave: gap.octave, span: local.span.half(mirrored) };
        let halves = [half(false), half(true)];
        (local, halves)
    }

    /// Closes `gap` if it is that half of `whole`, and Descartes' rule finds no root in it.
    pub(crate) fn unless_empty(&self, gap: Gap, whole: &Local, mirrored: bool) -> Option<Gap> {
        if !(gap.span.is_same(&whole.span.half(mirrored)) && whole.has_no_zero(mirrored)) {
            return Some(gap);
        }
        self.close(gap, None);
        None
    }
}
