//! The coefficients of a polynomial on one rung, as the searches use them.

use crate::ball::{BallField, ComplexBall, Disc, Wide};
use crate::certify::{Census, Root};
use crate::piecewise::NewtonPolygon;
use crate::region::Region;
use crate::runtime::monitor::attempt;
use crate::search::sectors::{self, Found};

/// [`Coefficients`] behind an interface that names no backend.
pub(crate) trait Expanded {
    fn polygon(&self) -> &NewtonPolygon;
    /// The coefficients, rounded to floats.
    fn sketch(&self) -> Vec<Wide>;
    fn discs(&self) -> Vec<Disc>;
    /// Whether real coefficients seem to obey Newton's inequalities, as they do if all roots are real.
    fn may_be_real_rooted(&self) -> bool;
    fn search_sectors(&self, request: &sectors::Request) -> Found;
    fn search_region(&self, region: &Region, request: &sectors::Request) -> Option<Census>;
    fn narrow(&self, roots: Vec<&mut Root>, request: &sectors::Narrowing);
}

pub(crate) struct Coefficients<B> {
    pub(crate) balls: Vec<ComplexBall<B>>,
    polygon: NewtonPolygon,
    bits: u32,
}

impl<B: BallField> Coefficients<B> {
    /// `None` if all are zero, or one is unbounded.
    pub(crate) fn new(balls: Vec<ComplexBall<B>>, bits: u32) -> Option<Self> {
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

    fn discs(&self) -> Vec<Disc> {
        self.balls.iter().map(ComplexBall::to_disc).collect()
    }

    /// Newton's inequalities say that the square of each a_k / C(n, k) is at least the product of
    /// its neighbours.
    fn may_be_real_rooted(&self) -> bool {
        let degree = self.balls.len() as f64 - 1.0;
        let is_negative = |c: &ComplexBall<B>| c.parts().0.to_f64() < 0.0;
        self.balls.array_windows().zip(1..).all(|([below, own, above], k)| {
            let k = f64::from(k);
            let binomials = (k + 1.0) * (degree - k + 1.0) / (k * (degree - k));
            let product = below.abs_lower().mul_down(above.abs_lower()).times_down(binomials);
            let is_gap = own.is_zero() && above.is_zero();
            !is_gap
                && (is_negative(below) != is_negative(above)
                    || own.abs_upper().pow_up(2) >= product)
        })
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
