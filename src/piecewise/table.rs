//! The expansions of one ring, as evaluation keeps them.

use std::any::Any;

use super::ring::Expansions;
use crate::ball::kernels::rough_value;
use crate::ball::{BallField, ComplexBall, DdBall, Magnitude};

pub(super) enum Table<B, Fine> {
    Plain(Expansions<B>),
    /// For `f64` on a ring so large that the rounding of its FFT would take too many of the digits.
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
                let value = rough_value(&floats, recast(&s, bits)).widen(doubt);
                recast(&value, bits).widen(ring.error)
            }
        }
    }
}

/// [`ComplexBall::convert`], without the detour through exact numbers where both are hardware floats.
pub(super) fn recast<From: BallField, To: BallField>(
    ball: &ComplexBall<From>,
    bits: u32,
) -> ComplexBall<To> {
    if To::FIXED_BITS.is_none() {
        return ball.convert(bits);
    }
    let any: &dyn Any = ball;
    if let Some(same) = any.downcast_ref::<ComplexBall<To>>() {
        return same.clone();
    }
    let Some((re, im, scale)) = any.downcast_ref::<ComplexBall<DdBall>>().map(ComplexBall::parts)
    else {
        return ball.convert(bits);
    };
    let [re, im] = [re.parts(), im.parts()]
        .map(|(high, low)| To::from_f64(high).add(&To::from_f64(low), bits));
    ComplexBall::scaled(re, im, scale, ball.radius())
}
