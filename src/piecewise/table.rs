//! The expansions of one ring, as evaluation keeps them.

use fearless_simd::Level;

use super::ring::Expansions;
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::kernels::values_across;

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
                let (floats, errors): (Vec<_>, Vec<_>) =
                    sectors.iter().map(|&sector| ring.table.floats(sector)).unzip();
                let places: Vec<_> = places.iter().map(|s| s.convert(bits)).collect();
                let values = values_across(Level::new(), &floats, &places).into_iter().zip(errors);
                values
                    .map(|(value, error)| value.convert(bits).widen(error).widen(ring.error))
                    .collect()
            }
        }
    }
}
