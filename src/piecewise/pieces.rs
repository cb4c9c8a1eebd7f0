//! Evaluation anywhere in the plane (Imbach and Moroz 2023, section 4).

use std::sync::{Arc, OnceLock};

use super::table::Table;
use super::window::Window;
use super::zones::{Evaluation, Location, Points, TASK_POINTS, Zones, is_short};
use super::{NewtonPolygon, RealCoefficients, Ring, RingPlan};
use crate::ball::{BallField, ComplexBall, DdBall, Disc, Dyadic, F64Ball, Magnitude, Point, Wide};
use crate::kernels::{Costs, UnitRoots};
use crate::number::Number;
use crate::runtime::monitor::Monitor;
use crate::runtime::parallel;

/// A power of z loses a bit each time its exponent doubles; these cover every degree.
const POWER_GUARD_BITS: u32 = 32;

/// Where to evaluate.
#[derive(Clone, Copy)]
pub(crate) enum Site<'a> {
    Point(&'a Point),
    Number(&'a Number),
}

impl<'a> Site<'a> {
    pub(crate) fn all(points: &'a [Point]) -> Vec<Self> {
        points.iter().map(Self::Point).collect()
    }

    pub(crate) fn enclose<B: BallField>(self, bits: u32) -> ComplexBall<B> {
        match self {
            Self::Point(point) => ComplexBall::from_point(point, bits),
            Self::Number(number) => number.enclose(bits),
        }
    }
}

/// What becomes of the rings that a call builds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rings {
    /// A ring is built only if the points of this call repay it.
    Drop,
    /// More calls will come.
    Keep,
}

/// The piecewise approximation of one polynomial, behind an interface that names no backend.
pub(crate) trait Piecewise: Send + Sync {
    /// Discs that hold f at each site. Unbounded once stopped.
    fn values(&self, sites: &[Site], rings: Rings, monitor: &Monitor) -> Vec<Disc>;

    /// The approximation of f′; `None` for a constant.
    fn derivative(&self) -> Option<Box<dyn Piecewise>>;

    /// A rough approximation of a polynomial whose coefficients are at most the |f_j|.
    fn minorant(&self) -> Option<Box<dyn Piecewise>>;

    fn rings_kept(&self) -> usize;
}

/// `None` if all coefficients are zero, or one is unbounded. `real` says that their centres are real.
pub(crate) fn piecewise<B: BallField>(
    coefficients: Vec<ComplexBall<B>>,
    real: bool,
    bits: u32,
) -> Option<Box<dyn Piecewise>> {
    if const { is_short(B::FIXED_BITS) } {
        Pieces::<B, DdBall>::boxed(coefficients, real, bits)
    } else {
        Pieces::<B, B>::boxed(coefficients, real, bits)
    }
}

/// The expansions are in the backend `B`. The position of a point in its sector, and the power of
/// the point that was divided out, are computed in `Fine`, as each loses about log₂(degree) bits.
struct Pieces<B, Fine> {
    coefficients: Vec<ComplexBall<B>>,
    real: bool,
    bits: u32,
    zones: Zones,
    kept: Vec<OnceLock<Arc<Table<B, Fine>>>>,
    sources: OnceLock<RealCoefficients<B>>,
    fine_sources: OnceLock<RealCoefficients<Fine>>,
    unit_roots: OnceLock<(UnitRoots<B>, UnitRoots<Fine>)>,
}

impl<B: BallField, Fine: BallField> Pieces<B, Fine> {
    fn boxed(
        coefficients: Vec<ComplexBall<B>>,
        real: bool,
        bits: u32,
    ) -> Option<Box<dyn Piecewise>> {
        let zones = Zones::new(NewtonPolygon::new(&coefficients)?, bits, B::FIXED_BITS);
        let kept = zones.plans.iter().map(|_| OnceLock::new()).collect();
        let (sources, fine_sources, unit_roots) = Default::default();
        Some(Box::new(Self {
            coefficients,
            real,
            bits,
            zones,
            kept,
            sources,
            fine_sources,
            unit_roots,
        }))
    }

    fn fine_bits(&self) -> u32 {
        Fine::FIXED_BITS.unwrap_or(self.bits + POWER_GUARD_BITS)
    }

    fn unit_roots(&self) -> &(UnitRoots<B>, UnitRoots<Fine>) {
        self.unit_roots.get_or_init(|| {
            let count = RingPlan::most_sectors(&self.zones.plans);
            (UnitRoots::new(count, self.zones.ring_bits), UnitRoots::new(count, self.fine_bits()))
        })
    }

    fn build(&self, ring: usize) -> Table<B, Fine> {
        let Zones { polygon, plans, is_fine, ring_bits } = &self.zones;
        let (plan, (roots, fine_roots)) = (&plans[ring], self.unit_roots());
        if const { !is_short(B::FIXED_BITS) } || !is_fine[ring] {
            let sources = parallel::once(&self.sources, || {
                RealCoefficients::new(&self.coefficients, self.real)
            });
            let ring = Ring::build(plan, None, sources, polygon, roots, &|| false, *ring_bits);
            return Table::Plain(ring.into_expansions());
        }
        let sources = parallel::once(&self.fine_sources, || {
            let fine = self.coefficients.iter().map(|c| c.convert(self.fine_bits()));
            RealCoefficients::new(&fine.collect::<Vec<_>>(), self.real)
        });
        let ring = Ring::build(plan, None, sources, polygon, fine_roots, &|| false, *ring_bits);
        Table::Fine(ring.into_expansions())
    }
}

/// The points of one call, and the approximation that they are evaluated on.
struct Call<'a, B, Fine> {
    pieces: &'a Pieces<B, Fine>,
    points: Vec<ComplexBall<Fine>>,
}

impl<B: BallField, Fine: BallField> Call<'_, B, Fine> {
    fn points_at(&self, locations: &[Location]) -> Vec<ComplexBall<Fine>> {
        locations.iter().map(|location| self.points[location.index].clone()).collect()
    }

    /// With z = r·ω·(1 + ρs), the F of [`Ring`] gives f(z) = F(s) · z^c · r^(l−c) · 2^e.
    fn by_sectors(
        &self,
        plan: &RingPlan,
        table: &Table<B, Fine>,
        locations: &[Location],
    ) -> Vec<Disc> {
        let (bits, fine_bits) = (self.pieces.bits, self.pieces.fine_bits());
        let (radius, exponent) = table.scale();
        let radius =
            ComplexBall::<Fine>::from_point(&Dyadic::from_magnitude(radius).into(), fine_bits);
        let inverse = radius.recip(fine_bits);
        let per_step = inverse.div(&ComplexBall::from_f64(plan.reach), fine_bits).convert(bits);
        let scale =
            inverse.pow((plan.pivot - plan.window.start()) as u64, fine_bits).mul_pow2(exponent);
        let scale = scale.convert::<B>(bits);

        let (points, unit_roots) = (self.points_at(locations), &self.pieces.unit_roots().1);
        let (mut sectors, mut places) =
            (Vec::with_capacity(points.len()), Vec::with_capacity(points.len()));
        for (z, location) in points.iter().zip(locations) {
            let turned = z.mul(&unit_roots.get(location.sector).conj(), fine_bits);
            places.push(turned.sub(&radius, fine_bits).convert::<B>(bits).mul(&per_step, bits));
            sectors.push(location.sector);
        }
        let values = table.values(&sectors, &places, bits);
        let powers = Fine::powers(&points, plan.pivot as u32, fine_bits);
        let mut discs = Vec::with_capacity(points.len());
        for (k, place) in places.iter().enumerate() {
            if place.abs_upper() > Magnitude::ONE {
                discs.append(&mut self.by_window(&locations[k..=k]));
            } else {
                let factor = powers[k].convert(bits).mul(&scale, bits);
                discs.push(values[k].mul(&factor, bits).to_disc());
            }
        }
        discs
    }
}

impl<B: BallField, Fine: BallField> Points for Call<'_, B, Fine> {
    fn count(&self) -> usize {
        self.points.len()
    }

    fn centre(&self, index: usize) -> Wide {
        Wide::from_centre(&self.points[index])
    }

    /// f(z) = z^l · Σ f_j z^(j−l), over the window that these points need.
    fn by_window(&self, locations: &[Location]) -> Vec<Disc> {
        let (Pieces { coefficients, zones, .. }, bits) = (self.pieces, self.pieces.bits);
        let points = self.points_at(locations);
        // A ball that is wide for its size meets terms that its centre does not.
        let circles = match points.iter().any(|z| z.radius().mul_pow2(32) > z.larger_part()) {
            true => [f64::NEG_INFINITY, f64::INFINITY],
            false => Location::log_radii(locations),
        };
        let window = Window::new(&zones.polygon, circles, bits);
        let rounded: Vec<_> = points.iter().map(|z| z.convert(bits)).collect();
        let mut sums = window.sums(coefficients, &rounded, bits);
        if let first @ 1.. = *window.terms.start() {
            let powers = Fine::powers(&points, first as u32, self.pieces.fine_bits());
            for (sum, power) in sums.iter_mut().zip(&powers) {
                *sum = sum.mul(&power.convert(bits), bits);
            }
        }
        sums.iter().map(ComplexBall::to_disc).collect()
    }

    fn by_table(&self, ring: usize, rings: Rings) -> Box<Evaluation<'_>> {
        let build = || Arc::new(self.pieces.build(ring));
        let table = match rings {
            Rings::Keep => Arc::clone(parallel::once(&self.pieces.kept[ring], build)),
            Rings::Drop => build(),
        };
        Box::new(move |locations| {
            self.by_sectors(&self.pieces.zones.plans[ring], &table, locations)
        })
    }

    fn costs(&self, ring: usize) -> Costs {
        let mut costs = B::costs(self.pieces.zones.ring_bits);
        if self.pieces.zones.is_fine[ring] {
            costs.table_entry = Fine::costs(self.pieces.fine_bits()).table_entry;
        }
        costs
    }
}

impl<B: BallField, Fine: BallField> Piecewise for Pieces<B, Fine> {
    fn values(&self, sites: &[Site], rings: Rings, monitor: &Monitor) -> Vec<Disc> {
        let enclose = |index: usize| sites[index].enclose(self.fine_bits());
        let points = parallel::tabulate(sites.len(), 16 * TASK_POINTS, enclose);
        self.zones.values(&Call { pieces: self, points }, rings, monitor)
    }

    fn derivative(&self) -> Option<Box<dyn Piecewise>> {
        let terms = self.coefficients.iter().zip(0u32..).skip(1);
        let scaled = terms.map(|(c, power)| c.mul(&ComplexBall::from_f64(power.into()), self.bits));
        Self::boxed(scaled.collect(), self.real, self.bits)
    }

    fn minorant(&self) -> Option<Box<dyn Piecewise>> {
        let size = |c: &ComplexBall<B>| {
            ComplexBall::from_point(&Dyadic::from_magnitude(c.abs_lower()).into(), 53)
        };
        piecewise::<F64Ball>(self.coefficients.iter().map(size).collect(), true, 53)
    }

    fn rings_kept(&self) -> usize {
        self.kept.iter().filter(|slot| slot.get().is_some()).count()
    }
}
