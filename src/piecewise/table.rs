//! The expansions of one ring, as evaluation keeps them.

use super::ring::Expansions;
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::kernels::rough_value;

pub(super) enum Table<B, Fine> {
    Plain(Expansions<B>),
    /// For a short backend, on a ring so large that its FFT would lose too many of the digits.
    Fine(Expansions<Fine>),
}

impl<B: BallField, Fine: BallField> Table<B, Fine> {
    /// r and e of [`Ring`](super::Ring).
    pub(super) fn scale(&self) -> (Magnitude, i64) {
        match self {
            Self::Plain(ring) => ring.scale,
            Self::Fine(ring) => ring.scale,
        }
    }

    /// Encloses the F(s) of [`Ring`](super::Ring), for |s| ≤ 1.
    pub(super) fn value(&self, sector: usize, s: ComplexBall<B>, bits: u32) -> ComplexBall<B> {
        match self {
            Self::Plain(ring) => {
                ring.table.jets(sector, &[s], bits).swap_remove(0).value.widen(ring.error)
            }
            Self::Fine(ring) => {
                let (floats, doubt) = ring.table.floats(sector);
                let value = rough_value(&floats, s.convert(bits)).widen(doubt);
                value.convert(bits).widen(ring.error)
            }
        }
    }
}
