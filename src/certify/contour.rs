//! Counts the roots inside a circle around the origin, by the argument principle along one ring.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_complex::Complex64;

use super::Ledger;
use super::census::Annulus;
use super::winding::{Chords, crossing, is_acute, trace};
use crate::ball::float::{UNDERFLOW, round_up, rounding_factor};
use crate::ball::{ComplexBall, Disc, Dyadic, F64Ball, Magnitude, Wide};
use crate::kernels::UnitRoots;
use crate::piecewise::{RingInFloats, RingPlan};
use crate::runtime::parallel;

type Ball = ComplexBall<F64Ball>;

/// Sides that are worth a task of their own.
const TASK_SIDES: usize = 256;

/// A regular polygon around the origin, with one side in each sector of a ring.
pub(crate) struct Contour {
    /// The polygon lies between these moduli.
    moduli: Annulus,
    /// The roots inside it. None lies on it.
    count: usize,
    /// The distance of each side from the origin.
    distance: Ball,
    /// A lower bound on tan α.
    slope: Magnitude,
    sides: usize,
    unit_roots: UnitRoots<F64Ball>,
}

impl Contour {
    /// The polygon whose sides are at about `modulus` from the origin, if its count can be proven.
    ///
    /// With z = rω(1 + ρs) and α = π/K, the sides Re s = x, |Im s| ≤ y = (1 + ρx)·tan α/ρ of the K
    /// sectors meet. Along them F = f·z^−c times a constant, so F winds c times less than f does.
    /// A float within δ of y stands in for it, which moves each value by at most δ·Σ n|p_n|.
    /// For a `real` polynomial, the sides below the axis are mirror images.
    pub(crate) fn new(
        ring: &dyn RingInFloats,
        plan: &RingPlan,
        modulus: Magnitude,
        real: bool,
    ) -> Option<Self> {
        let radius = Magnitude::from_log2(plan.log_radius);
        let x = (modulus.div_up(radius).to_f64_up() - 1.0) / plan.reach;
        let unit_roots = UnitRoots::new(2 * plan.sectors, 53);
        let turn: Ball = unit_roots.get(plan.sectors);
        let (cos, sin, reach) =
            (turn.real_part(), turn.mul_i().neg().real_part(), Ball::from_f64(plan.reach));
        let side = reach.mul(&Ball::from_f64(x), 53).add(&Ball::one(), 53);
        let corner = side.div(&cos, 53);
        let y = corner.mul(&sin, 53).div(&reach, 53);
        if Ball::from_f64(x).add(&y.mul_i(), 53).abs_upper() > Magnitude::ONE {
            return None;
        }
        let shares = [-1.0, -0.72, -0.43, -0.14, 0.14, 0.43, 0.72, 1.0];
        let path = shares.map(|share| Complex64::new(x, share * y.to_complex().re));
        let along = |sector: usize| {
            let (p, error) = ring.floats(sector);
            let slope: f64 = p.iter().zip(0..).map(|(c, n)| c.l1_norm() * f64::from(n)).sum();
            let slope = round_up(slope * rounding_factor(p.len() + 2) + UNDERFLOW);
            trace(&p, error.add_up(y.radius().times_up(slope)), &path)
        };
        let is_mirrored = |sector: usize| real && UnitRoots::turns(sector) > 0.5;
        // A side that fails may be halved into thousands of pieces, so the first one ends the count.
        let failed = AtomicBool::new(false);
        let traces = parallel::tabulate(plan.sectors, TASK_SIDES, |sector| {
            let trace = (!is_mirrored(sector) && !failed.load(Relaxed)).then(|| along(sector))?;
            failed.fetch_or(trace.is_none(), Relaxed);
            trace
        });
        let side_at = |place: usize| match UnitRoots::nearest(
            place as f64 / plan.sectors as f64,
            plan.sectors,
        ) {
            sector if is_mirrored(sector) => {
                traces[UnitRoots::conjugate(sector)]?.mirrored().or_else(|| along(sector))
            }
            sector => traces[sector],
        };
        let sides: Vec<Chords> = (0..plan.sectors).map(side_at).collect::<Option<_>>()?;

        // Both sides at a corner are within 36° of F there, so the chord between them avoids zero.
        let mut turns = plan.pivot as i64;
        for (before, after) in sides.iter().zip(sides.iter().cycle().skip(1)) {
            let (a, b) = (before.ends[1], after.ends[0]);
            turns += before.crossings + is_acute(a, b).then(|| crossing(a, b))?;
        }
        let scale = Ball::from_point(&Dyadic::from_magnitude(radius).into(), 53);
        let distance = side.mul(&scale, 53);
        Some(Self {
            moduli: [distance.abs_lower(), corner.mul(&scale, 53).abs_upper()],
            count: turns.try_into().ok()?,
            distance,
            slope: sin.abs_lower().div_down(cos.abs_upper()),
            sides: plan.sectors,
            unit_roots,
        })
    }

    /// Whether `disc` is inside, if that or the opposite is proven. Between the two moduli, the side
    /// in whose angle it lies decides.
    fn holds(&self, disc: &Disc) -> Option<bool> {
        if disc.abs_upper() < self.moduli[0] || disc.abs_lower() > self.moduli[1] {
            return Some(disc.abs_upper() < self.moduli[0]);
        }
        let nearest = UnitRoots::nearest(Wide::from_point(&disc.centre).arg() / TAU, self.sides);
        let turned = Ball::from_disc(disc, 53).mul(&self.unit_roots.get(nearest).conj(), 53);
        let (along, across) = (turned.real_part(), turned.mul_i().real_part());
        let is_in_angle = !along.centre().re.is_negative()
            && across.abs_upper() < along.abs_lower().mul_down(self.slope);
        let is_inside = along.abs_upper() < self.distance.abs_lower();
        (is_in_angle && (is_inside || along.abs_lower() > self.distance.abs_upper()))
            .then_some(is_inside)
    }
}

/// Whether `ledger` has every root with a modulus in `wanted`, of a polynomial of `degree`. The
/// inner contour may be missing if `wanted` starts at zero, and the outer if it has no end.
pub(super) fn has_all_between(
    ledger: &Ledger,
    [inner, outer]: [Option<&Contour>; 2],
    wanted: Annulus,
    degree: usize,
) -> bool {
    let surrounds = inner.map_or(wanted[0].is_zero(), |contour| contour.moduli[1] < wanted[0])
        && outer.map_or(!wanted[1].is_finite(), |contour| contour.moduli[0] > wanted[1]);
    let between = ledger.roots().iter().filter(|root| {
        inner.is_none_or(|contour| contour.holds(root.disc()) == Some(false))
            && outer.is_none_or(|contour| contour.holds(root.disc()) == Some(true))
    });
    let found: usize = between.map(|root| root.multiplicity()).sum();
    surrounds
        && inner.map_or(0, |contour| contour.count) + found
            == outer.map_or(degree, |contour| contour.count)
}
