//! Evaluation anywhere in the plane (Imbach and Moroz 2023, section 4).

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::table::Table;
use super::window::Window;
use super::{NewtonPolygon, RealCoefficients, Ring, RingPlan, RingPlanner};
use crate::ball::{BallField, ComplexBall, DdBall, Disc, Dyadic, F64Ball, Magnitude, Point, Wide};
use crate::kernels::UnitRoots;
use crate::number::Number;
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// Points that are worth a task of their own.
const TASK_POINTS: usize = 256;

/// A power of z loses a bit each time its exponent doubles; these cover every degree.
const POWER_GUARD_BITS: u32 = 32;

/// From this many sectors, a table in 53 bits leaves most points short of ten digits.
const FINE_FROM_SECTORS: usize = 4096;

/// With finer rounding, these further orders take the truncation down with it, and let the terms
/// grow by e to this power more, which makes the sectors larger.
const FINE_EXTRA_ORDERS: usize = 8;
const FINE_EXTRA_GROWTH: f64 = 1.6;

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
    if const { is_short::<B>() } {
        Pieces::<B, DdBall>::boxed(coefficients, real, bits)
    } else {
        Pieces::<B, B>::boxed(coefficients, real, bits)
    }
}

/// Whether `B` has no bits to spare, so that double-doubles take the steps that lose many.
const fn is_short<B: BallField>() -> bool {
    matches!(B::FIXED_BITS, Some(..=64))
}

/// Expansions are in `B`. The place of a point in its sector and the power of it that is divided
/// out are in `Fine`, as each loses about log₂(degree) bits.
struct Pieces<B, Fine> {
    coefficients: Vec<ComplexBall<B>>,
    polygon: NewtonPolygon,
    real: bool,
    bits: u32,
    /// The precision that the rings are built with.
    ring_bits: u32,
    plans: Vec<RingPlan>,
    /// For each ring, whether its table is built in `Fine`.
    is_fine: Vec<bool>,
    kept: Vec<OnceLock<Table<B, Fine>>>,
    sources: OnceLock<RealCoefficients<B>>,
    fine_sources: OnceLock<RealCoefficients<Fine>>,
    unit_roots: OnceLock<(UnitRoots<B>, UnitRoots<Fine>)>,
}

/// A point on its way to its value.
struct Located<Fine> {
    index: usize,
    z: ComplexBall<Fine>,
    log_radius: f64,
    /// 2k for the gap below ring k, and 2k + 1 for that ring.
    zone: usize,
    /// Its sector, if it lies in a ring.
    sector: usize,
}

impl<B: BallField, Fine: BallField> Pieces<B, Fine> {
    fn boxed(
        coefficients: Vec<ComplexBall<B>>,
        real: bool,
        bits: u32,
    ) -> Option<Box<dyn Piecewise>> {
        let polygon = NewtonPolygon::new(&coefficients)?;
        let (planner, ring_bits) = RingPlanner::for_values(&polygon, bits, B::FIXED_BITS.is_some());
        let mut is_fine = Vec::new();
        let plans = planner.root_rings_or(&mut |ring| {
            let is_large = is_short::<B>() && ring.sectors >= FINE_FROM_SECTORS;
            is_fine.push(is_large);
            is_large.then(|| planner.adjusted(bits.into(), FINE_EXTRA_ORDERS, FINE_EXTRA_GROWTH))
        });
        let kept = plans.iter().map(|_| OnceLock::new()).collect();
        let (sources, fine_sources, unit_roots) = Default::default();
        Some(Box::new(Self {
            coefficients,
            polygon,
            real,
            bits,
            ring_bits,
            plans,
            is_fine,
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
            let count = self.plans.iter().map(|plan| plan.sectors).fold(16, usize::max);
            (UnitRoots::new(count, self.ring_bits), UnitRoots::new(count, self.fine_bits()))
        })
    }

    fn locate(&self, index: usize, site: Site) -> Located<Fine> {
        let z = site.enclose::<Fine>(self.fine_bits());
        let centre = Wide::from_centre(&z);
        let log_radius = centre.log2();
        let ring =
            self.plans.partition_point(|plan| plan.log_radius + plan.half_width < log_radius);
        let plan =
            self.plans.get(ring).filter(|plan| plan.log_radius - plan.half_width <= log_radius);
        let sector = plan.map_or(0, |plan| UnitRoots::nearest(centre.arg() / TAU, plan.sectors));
        Located { index, z, log_radius, zone: 2 * ring + usize::from(plan.is_some()), sector }
    }

    /// The values at `points`, which share a zone.
    fn in_zone(&self, points: &[Located<Fine>], rings: Rings, monitor: &Monitor) -> Vec<Disc> {
        let in_tasks = |task: &(dyn Fn(&[Located<Fine>]) -> Vec<Disc> + Sync)| {
            parallel::concat(points.len(), TASK_POINTS, |range| {
                let points = &points[range];
                let values = (!monitor.should_stop()).then(|| attempt(|| task(points))).flatten();
                values
                    .unwrap_or_else(|| vec![ComplexBall::<B>::unbounded().to_disc(); points.len()])
            })
        };
        let (ring, is_ring) = (points[0].zone / 2, points[0].zone % 2 == 1);
        let count = if rings == Rings::Keep { f64::INFINITY } else { points.len() as f64 };
        let pays = || {
            let mut costs = B::costs(self.ring_bits);
            if self.is_fine[ring] {
                costs.table_entry = Fine::costs(self.fine_bits()).table_entry;
            }
            self.plans[ring].is_worth_expanding(costs, count, 1.0)
        };
        if !is_ring || !pays() || monitor.should_stop() {
            return in_tasks(&|points| self.by_window(points));
        }
        let (plan, passing) = (&self.plans[ring], OnceLock::new());
        let slot = if rings == Rings::Keep { &self.kept[ring] } else { &passing };
        match attempt(|| parallel::once(slot, || self.build(plan, self.is_fine[ring]))) {
            Some(table) => in_tasks(&|points| self.by_sectors(plan, table, points)),
            None => in_tasks(&|points| self.by_window(points)),
        }
    }

    fn build(&self, plan: &RingPlan, is_fine: bool) -> Table<B, Fine> {
        let (Self { polygon, real, ring_bits: bits, .. }, (roots, fine_roots)) =
            (self, self.unit_roots());
        if const { !is_short::<B>() } || !is_fine {
            let sources =
                parallel::once(&self.sources, || RealCoefficients::new(&self.coefficients, *real));
            return Table::Plain(
                Ring::build(plan, None, sources, polygon, roots, &|| false, *bits)
                    .into_expansions(),
            );
        }
        let sources = parallel::once(&self.fine_sources, || {
            let fine = self.coefficients.iter().map(|c| c.convert(self.fine_bits()));
            RealCoefficients::new(&fine.collect::<Vec<_>>(), *real)
        });
        Table::Fine(
            Ring::build(plan, None, sources, polygon, fine_roots, &|| false, *bits)
                .into_expansions(),
        )
    }

    /// f(z) = z^l · Σ f_j z^(j−l), over the window that these points need.
    fn by_window(&self, points: &[Located<Fine>]) -> Vec<Disc> {
        let logs = || points.iter().map(|point| point.log_radius);
        let circles =
            [logs().fold(f64::INFINITY, f64::min), logs().fold(f64::NEG_INFINITY, f64::max)];
        let mut window = Window::new(&self.polygon, circles, self.bits);
        // A ball that is wide for its size meets terms that its centre does not.
        if points.iter().any(|point| point.z.radius().mul_pow2(32) > point.z.larger_part()) {
            window = Window::new(&self.polygon, [f64::NEG_INFINITY, f64::INFINITY], self.bits);
        }
        let rounded: Vec<_> = points.iter().map(|point| point.z.convert(self.bits)).collect();
        let sums = window.sums(&self.coefficients, &rounded, self.bits);
        if *window.terms.start() == 0 {
            return sums.iter().map(ComplexBall::to_disc).collect();
        }
        let terms = sums.iter().zip(self.powers(points, *window.terms.start()));
        terms.map(|(sum, power)| sum.mul(&power.convert(self.bits), self.bits).to_disc()).collect()
    }

    fn powers(&self, points: &[Located<Fine>], exponent: usize) -> Vec<ComplexBall<Fine>> {
        let points: Vec<_> = points.iter().map(|point| point.z.clone()).collect();
        Fine::powers(&points, exponent as u32, self.fine_bits())
    }

    /// With z = r·ω·(1 + ρs), the F of [`Ring`] gives f(z) = F(s) · z^c · r^(l−c) · 2^e.
    fn by_sectors(
        &self,
        plan: &RingPlan,
        ring: &Table<B, Fine>,
        points: &[Located<Fine>],
    ) -> Vec<Disc> {
        let (bits, fine_bits) = (self.bits, self.fine_bits());
        let radius = ComplexBall::<Fine>::from_point(
            &Dyadic::from_magnitude(ring.scale().0).into(),
            fine_bits,
        );
        let inverse = radius.recip(fine_bits);
        let per_step = inverse.div(&ComplexBall::from_f64(plan.reach), fine_bits).convert(bits);
        let scale = inverse
            .pow((plan.pivot - plan.window.start()) as u64, fine_bits)
            .mul_pow2(ring.scale().1);

        let place = |point: &Located<Fine>| {
            let sector = point.sector;
            let turned = point.z.mul(&self.unit_roots().1.get(sector).conj(), fine_bits);
            (sector, turned.sub(&radius, fine_bits).convert::<B>(bits).mul(&per_step, bits))
        };
        let (sectors, places): (Vec<_>, Vec<_>) = points.iter().map(place).unzip();
        let (values, powers) =
            (ring.values(&sectors, &places, bits), self.powers(points, plan.pivot));
        let value = |index: usize| {
            if places[index].abs_upper() > Magnitude::ONE {
                return self.by_window(&points[index..=index]).swap_remove(0);
            }
            values[index].mul(&powers[index].mul(&scale, fine_bits).convert(bits), bits).to_disc()
        };
        (0..points.len()).map(value).collect()
    }
}

impl<B: BallField, Fine: BallField> Piecewise for Pieces<B, Fine> {
    fn values(&self, sites: &[Site], rings: Rings, monitor: &Monitor) -> Vec<Disc> {
        let mut points = parallel::tabulate(sites.len(), 16 * TASK_POINTS, |index| {
            self.locate(index, sites[index])
        });
        // In this order, a table is read from one end to the other.
        points.order_by_integer(|point| (point.zone as u64) << 32 | point.sector as u64);
        let zones = points.chunk_by(|a, b| a.zone == b.zone);
        let values = parallel::map(zones, |zone| self.in_zone(zone, rings, monitor));
        let indices: Vec<usize> = points.into_iter().map(|point| point.index).collect();
        let mut in_order = Vec::with_capacity(sites.len());
        in_order.resize_with(sites.len(), || Point::ZERO.into());
        for (index, value) in indices.into_iter().zip(values.into_iter().flatten()) {
            in_order[index] = value;
        }
        in_order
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
