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

    /// Encloses the F(s) of [`Ring`](super::Ring) on each sector, at its place with |s| ≤ 1.
    pub(super) fn values(
        &self,
        sectors: &[usize],
        places: &[ComplexBall<B>],
        bits: u32,
    ) -> Vec<ComplexBall<B>> {
        match self {
            Self::Plain(ring) => {
                let values = ring.table.values(sectors, places, bits);
                values.into_iter().map(|value| value.widen(ring.error)).collect()
            }
            Self::Fine(ring) => {
                let value = |(&sector, s): (&usize, &ComplexBall<B>)| {
                    let (floats, error) = ring.table.floats(sector);
                    rough_value(&floats, s.convert(bits))
                        .widen(error)
                        .convert(bits)
                        .widen(ring.error)
                };
                sectors.iter().zip(places).map(value).collect()
            }
        }
    }
}
