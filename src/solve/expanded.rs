//! The coefficients of a polynomial on one rung, as the searches use them.

use crate::ball::{BallField, ComplexBall, Wide};
use crate::certify::{Census, Root};
use crate::monitor::attempt;
use crate::piecewise::NewtonPolygon;
use crate::region::Region;
use crate::search::sectors::{self, Found};

/// [`Coefficients`] behind an interface that names no backend.
pub(super) trait Expanded {
    fn polygon(&self) -> &NewtonPolygon;
    /// The coefficients, rounded to floats.
    fn sketch(&self) -> Vec<Wide>;
    fn search_sectors(&self, request: &sectors::Request) -> Found;
    fn search_region(&self, region: &Region, request: &sectors::Request) -> Option<Census>;
    fn narrow(&self, roots: Vec<&mut Root>, request: &sectors::Narrowing);
}

pub(super) struct Coefficients<B> {
    pub(super) balls: Vec<ComplexBall<B>>,
    polygon: NewtonPolygon,
    bits: u32,
}

impl<B: BallField> Coefficients<B> {
    /// `None` if all are zero, or one is unbounded.
    pub(super) fn new(balls: Vec<ComplexBall<B>>, bits: u32) -> Option<Self> {
        Some(Self { polygon: NewtonPolygon::new(&balls)?, balls, bits })
    }
}

impl<B: BallField> Expanded for Coefficients<B> {
    fn polygon(&self) -> &NewtonPolygon {
        &self.polygon
    }

    fn sketch(&self) -> Vec<Wide> {
        self.balls.iter().map(Wide::from_centre).collect()
    }

    fn search_sectors(&self, request: &sectors::Request) -> Found {
        sectors::search(&self.balls, &self.polygon, request, self.bits)
    }

    fn search_region(&self, region: &Region, request: &sectors::Request) -> Option<Census> {
        attempt(|| sectors::search_region(&self.balls, &self.polygon, region, request, self.bits))?
    }

    fn narrow(&self, roots: Vec<&mut Root>, request: &sectors::Narrowing) {
        sectors::narrow(&self.balls, &self.polygon, roots, request);
    }
}
