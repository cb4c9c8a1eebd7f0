//! A line or a circle, and on which side of it a disc lies.

use std::cmp::Ordering;

use crate::ball::{BallField, ComplexBall, Disc, DyadicBall, F64Ball, Magnitude};
use crate::number::Number;
use crate::runtime::error::Error;
use crate::runtime::monitor::attempt;

type Rough = ComplexBall<F64Ball>;

/// Deciding the side of a disc uses at most this many bits more than its centre has.
const MAX_EXTRA_BITS: i64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Curve {
    /// Im t = 0. The level of a point is Im t, and its mirror image is conj t.
    Line,
    /// |t| = 1. The level of a point is |t|² − 1, and its mirror image is 1 / conj t.
    Circle,
}

/// A curve in the coordinate t, where z = anchor + unit·t.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub(crate) curve: Curve,
    pub(crate) anchor: Number,
    pub(crate) unit: Number,
    /// The sign of the level inside the region. A region on the curve itself has `Equal`.
    pub(crate) inside: Ordering,
    rough_anchor: Rough,
    rough_unit: Rough,
    vertical: bool,
}

impl Edge {
    fn new(curve: Curve, anchor: Number, unit: Number, inside: Ordering) -> Self {
        let (rough_anchor, rough_unit) = (anchor.enclose(53), unit.enclose(53));
        Self { curve, vertical: !unit.is_real(), anchor, unit, inside, rough_anchor, rough_unit }
    }

    /// The level is Re z − x.
    pub(crate) fn vertical(x: Number, inside: Ordering) -> Self {
        Self::new(Curve::Line, x, Number::I.neg(), inside)
    }

    /// The level is Im z − y.
    pub(crate) fn horizontal(y: Number, inside: Ordering) -> Result<Self, Error> {
        Ok(Self::new(Curve::Line, Number::from_parts(Number::ZERO, y)?, Number::ONE, inside))
    }

    pub(crate) fn real_axis(inside: Ordering) -> Self {
        Self::new(Curve::Line, Number::ZERO, Number::ONE, inside)
    }

    pub(crate) fn circle(centre: Number, radius: Number, inside: Ordering) -> Self {
        Self::new(Curve::Circle, centre, radius, inside)
    }

    pub(crate) fn is_real_axis(&self) -> bool {
        self.is_line(false) && self.anchor.is_zero()
    }

    pub(crate) fn is_line(&self, vertical: bool) -> bool {
        self.curve == Curve::Line && self.vertical == vertical
    }

    /// An upper bound on the distance of a line from the origin.
    pub(crate) fn offset(&self) -> Magnitude {
        self.rough_anchor.abs_upper()
    }

    /// The sign of the level on all of `disc`, if `f64` arithmetic can decide it.
    pub(crate) fn rough_sign(&self, disc: &Rough) -> Option<Ordering> {
        let offset = disc.sub(&self.rough_anchor, 53);
        match self.curve {
            Curve::Line if self.vertical => sign_of(&offset),
            Curve::Line => sign_of(&offset.mul_i().neg()),
            Curve::Circle if offset.abs_upper() < self.rough_unit.abs_lower() => {
                Some(Ordering::Less)
            }
            Curve::Circle => {
                (offset.abs_lower() > self.rough_unit.abs_upper()).then_some(Ordering::Greater)
            }
        }
    }

    /// The sign of the level on all of `disc`, however narrow that is.
    pub(crate) fn sign(&self, disc: &Disc) -> Option<Ordering> {
        self.rough_sign(&Rough::from_disc(disc, 53)).or_else(|| match self.curve {
            Curve::Circle if disc.radius.is_zero() && disc.centre.is_zero() => {
                let norms = [&self.anchor, &self.unit].map(|z| z.exact()?.norm().ok());
                let [Some(distance), Some(radius)] = norms else { return None };
                compare(&distance.into(), &radius.into())
            }
            _ => sign_of(&attempt(|| self.level(disc))?.0),
        })
    }

    /// A precision at which rounding is small beside the radius of `disc`.
    pub(crate) fn bits_for(&self, disc: &Disc) -> u32 {
        let size = disc.abs_upper().max(self.rough_anchor.abs_upper()).parts().1;
        let own = disc.centre.bits() as i64;
        ((size - disc.radius.parts().1).clamp(own, own + MAX_EXTRA_BITS) + 64) as u32
    }

    /// A ball that contains t for every point of `disc`.
    pub(crate) fn coordinate(&self, disc: &Disc, bits: u32) -> ComplexBall<DyadicBall> {
        let offset = ComplexBall::from_disc(disc, bits).sub(&self.anchor.enclose(bits), bits);
        offset.div(&self.unit.enclose(bits), bits)
    }

    /// A ball that contains the level on `disc`, and an upper bound on |t| there.
    fn level(&self, disc: &Disc) -> (ComplexBall<DyadicBall>, Magnitude) {
        let bits = self.bits_for(disc);
        let t = self.coordinate(disc, bits);
        let level = match self.curve {
            Curve::Line => t.mul_i().neg(),
            Curve::Circle => t.mul(&t.conj(), bits).sub(&ComplexBall::one(), bits),
        };
        (level.real_part(), t.abs_lower())
    }

    /// An upper bound on the distance from any point of `disc` to its mirror image. In t, that
    /// distance is 2|Im t| for a line, and ||t|² − 1| / |t| for a circle.
    pub(crate) fn mirror_distance(&self, disc: &Disc) -> Magnitude {
        let Some((level, modulus)) = attempt(|| self.level(disc)) else {
            return Magnitude::INFINITY;
        };
        let distance = match self.curve {
            Curve::Line => level.abs_upper().mul_pow2(1),
            Curve::Circle => level.abs_upper().div_up(modulus),
        };
        distance.mul_up(self.rough_unit.abs_upper())
    }

    /// Some points on the curve, including the endpoints of any interval that it bounds.
    pub(crate) fn landmarks(&self) -> Vec<Number> {
        let step = |unit: &Number| Number::sum([&self.anchor, unit].into_iter()).ok();
        match self.curve {
            Curve::Line => vec![self.anchor.clone()],
            Curve::Circle => {
                let upward = Number::from_parts(Number::ZERO, self.unit.clone());
                let arms = upward.into_iter().chain([self.unit.clone()]);
                arms.flat_map(|arm| [arm.neg(), arm]).filter_map(|arm| step(&arm)).collect()
            }
        }
    }

    /// Bounds on |z| over the curve and its inside.
    pub(crate) fn moduli(&self) -> [Magnitude; 2] {
        let (anchor, unit) = (&self.rough_anchor, &self.rough_unit);
        let at_origin = self.rough_sign(&Rough::zero());
        match (self.curve, self.inside) {
            (Curve::Line, _) if at_origin.is_some_and(|sign| sign != self.inside) => {
                [anchor.abs_lower(), Magnitude::INFINITY]
            }
            (Curve::Line, _) => [Magnitude::ZERO, Magnitude::INFINITY],
            (Curve::Circle, Ordering::Greater) => {
                [unit.abs_lower().sub_down(anchor.abs_upper()), Magnitude::INFINITY]
            }
            (Curve::Circle, _) => [
                anchor.abs_lower().sub_down(unit.abs_upper()),
                anchor.abs_upper().add_up(unit.abs_upper()),
            ],
        }
    }
}

/// The sign of the real part on all of `ball`.
fn sign_of<B: BallField>(ball: &ComplexBall<B>) -> Option<Ordering> {
    let real = ball.real_part();
    match () {
        () if real.is_zero() => Some(Ordering::Equal),
        () if real.abs_lower().is_zero() => None,
        () if real.parts().0.to_f64() < 0.0 => Some(Ordering::Less),
        () => Some(Ordering::Greater),
    }
}

/// The order of two real numbers, unless they cannot be told apart.
pub(crate) fn compare(a: &Number, b: &Number) -> Option<Ordering> {
    sign_of(&a.enclose::<F64Ball>(53).sub(&b.enclose(53), 53))
        .or_else(|| sign_of(&Number::sum([a, &b.neg()].into_iter()).ok()?.enclose::<F64Ball>(53)))
}
