//! The piecewise approximation as plain data, for drawing.

use std::ops::Range;

use super::{NewtonPolygon, RingPlanner};
use crate::ball::F64Ball;
use crate::poly::Polynomial;
use crate::runtime::error::Error;

/// How the sector method cuts up the plane for a polynomial, at the precision of `f64`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outline {
    /// The corners of the Newton polygon: a power k, and about log₂ of its coefficient's modulus.
    pub polygon: Vec<(usize, f64)>,
    /// The rings that may hold a root, by rising radius.
    pub rings: Vec<RingOutline>,
}

/// One ring of an [`Outline`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RingOutline {
    /// log₂ of the inner and of the outer radius.
    pub log2_radii: Range<f64>,
    /// The number K of its sectors. Sector k is centred on the angle 2πk / K.
    pub sectors: usize,
}

impl Outline {
    /// The outline for `f`.
    ///
    /// # Errors
    /// If `f` is too large to expand.
    pub fn new(f: &Polynomial) -> Result<Self, Error> {
        f.require_nonzero()?;
        let bits = f64::MANTISSA_DIGITS;
        let Some(polygon) = NewtonPolygon::new(&f.coefficients::<F64Ball>(bits)?) else {
            return Ok(Self::default());
        };
        let rings =
            RingPlanner::new(&polygon, bits).root_rings().into_iter().map(|ring| RingOutline {
                log2_radii: ring.log_radius - ring.half_width..ring.log_radius + ring.half_width,
                sectors: ring.sectors,
            });
        let first = *polygon.span().start();
        let later = polygon.edges().scan(first, |power, edge| {
            *power += edge.count;
            Some(*power)
        });
        let corners =
            std::iter::once(first).chain(later).map(|power| (power, polygon.height(power)));
        Ok(Self { polygon: corners.collect(), rings: rings.collect() })
    }
}
