//! Builds one ring: the expansions on all its sectors, and one bound for all their errors.

use std::ops::Range;

use num_complex::Complex64;

use super::terms::{RealCoefficients, Terms};
use super::{NewtonPolygon, Patch, RingPlan, SectorMap};
use crate::ball::float::rounding_factor;
use crate::ball::{BallField, ComplexBall, Dyadic, F64Ball, Jet, Magnitude};
use crate::kernels::{Laurent, SectorTable, UnitRoots};

/// With z = r·ω·(1 + ρs), c the pivot and l the start of the window, the function
///
/// ```text
/// F(s) = f(z) · (z/r)^-c · r^-l · 2^-e
/// ```
///
/// has the same zeros as f, and on |s| ≤ 1 it is within `error` of the polynomial of its sector.
pub(crate) struct Ring<'a, B> {
    table: Box<dyn SectorTable<B>>,
    error: Magnitude,
    curvature: Magnitude,
    radius: ComplexBall<B>,
    /// r and e.
    scale: (Magnitude, i64),
    reach: ComplexBall<B>,
    unit_roots: &'a UnitRoots<B>,
    bits: u32,
}

/// What evaluation keeps of a [`Ring`].
pub(super) struct Expansions<B> {
    pub(super) table: Box<dyn SectorTable<B>>,
    pub(super) error: Magnitude,
    /// r and e.
    pub(super) scale: (Magnitude, i64),
}

impl<'a, B: BallField> Ring<'a, B> {
    /// `sources` and `polygon` come from the same coefficients. Only the `wanted` sectors may be read.
    /// After a `stop` the error may be infinite.
    pub(crate) fn build(
        plan: &RingPlan,
        wanted: Option<&[usize]>,
        sources: &RealCoefficients<B>,
        polygon: &NewtonPolygon,
        unit_roots: &'a UnitRoots<B>,
        stop: &(dyn Fn() -> bool + Sync),
        bits: u32,
    ) -> Self {
        let (first, radius) = (*plan.window.start(), Magnitude::from_log2(plan.log_radius));
        let exponent =
            polygon.floor_height(plan.peak) + radius.pow_up((plan.peak - first) as u64).parts().1;
        let terms = Terms::new(sources, plan.window.clone(), radius, exponent, bits);
        let inside = WindowBounds::new(plan, &|indices| terms.size_and_radius(indices));
        let laurent = Laurent {
            re: &terms.re,
            im: &terms.im,
            lowest_power: first as i64 - plan.pivot as i64,
            reach: plan.reach,
            orders: plan.orders,
            sectors: plan.sectors,
            wanted,
            unit_roots,
            buffers: &sources.buffers,
            stop,
            mass: inside.mass,
            growth: inside.growth,
        };
        let table = B::sector_table(&laurent, bits);
        let outside = terms_outside_window(plan, polygon, radius).mul_pow2(-exponent);
        let height = inside.mass.add_up(table.error());
        Self {
            curvature: height.times_up(plan.orders as f64).times_up(plan.orders as f64),
            error: Magnitude::sum_up([table.error(), inside.error, outside]),
            table,
            radius: ComplexBall::from_point(&Dyadic::from_magnitude(radius).into(), bits),
            scale: (radius, exponent),
            reach: ComplexBall::from_f64(plan.reach),
            unit_roots,
            bits,
        }
    }

    /// All sectors, at 53 bits and to the end.
    #[cfg(test)]
    pub(crate) fn whole(
        plan: &RingPlan,
        coefficients: &[ComplexBall<B>],
        real: bool,
        polygon: &NewtonPolygon,
        unit_roots: &'a UnitRoots<B>,
    ) -> Self {
        let sources = RealCoefficients::new(coefficients, real);
        Self::build(plan, None, &sources, polygon, unit_roots, &|| false, 53)
    }

    pub(super) fn into_expansions(self) -> Expansions<B> {
        Expansions { table: self.table, error: self.error, scale: self.scale }
    }

    pub(crate) fn patch(&self, sector: usize) -> Patch<'_, B> {
        Patch::of_sector(&*self.table, sector, self.error)
    }

    /// At least the distance from F to the polynomial of each sector.
    pub(crate) fn error(&self) -> Magnitude {
        self.error
    }

    /// At least the second derivative of each polynomial on |s| ≤ 1. By Bernstein's inequality that
    /// is at most N² times its height, for N orders.
    pub(crate) fn curvature(&self) -> Magnitude {
        self.curvature
    }

    /// The precision that it was built with.
    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }

    /// ρ.
    pub(crate) fn reach(&self) -> Magnitude {
        self.reach.abs_upper()
    }

    /// The polynomial of each of the `sectors` and its derivative, at the point with the same index.
    pub(crate) fn jets(
        &self,
        sectors: &[usize],
        points: &[ComplexBall<B>],
    ) -> Vec<Jet<ComplexBall<B>>> {
        self.table.jets_across(sectors, points, self.bits)
    }

    pub(crate) fn sector_map(&self, sector: usize) -> SectorMap<B> {
        let centre = self.unit_roots.get(sector).mul(&self.radius, self.bits);
        SectorMap { step: centre.mul(&self.reach, self.bits), centre }
    }
}

/// A [`Ring`] rounded to floats, whatever its backend. That is enough to count its zeros.
pub(crate) trait RingInFloats: Sync {
    /// The polynomial of `sector`, and at least its distance from F on |s| ≤ 1.
    fn floats(&self, sector: usize) -> (Vec<Complex64>, Magnitude);

    /// The map from the s of `sector` to z.
    fn sector_map_in_floats(&self, sector: usize) -> SectorMap<F64Ball>;
}

impl<B: BallField> RingInFloats for Ring<'_, B> {
    fn floats(&self, sector: usize) -> (Vec<Complex64>, Magnitude) {
        self.patch(sector).floats()
    }

    fn sector_map_in_floats(&self, sector: usize) -> SectorMap<F64Ball> {
        let SectorMap { centre, step } = self.sector_map(sector);
        SectorMap { centre: centre.convert(53), step: step.convert(53) }
    }
}

/// Bounds over the terms a_j (1 + ρs)^m of the window, m = j − c, on |s| ≤ 1.
///
/// For |m| ≤ M the Taylor coefficients of (1 + ρs)^m are at most t_n = C(M + n − 1, n) ρ^n, whose sum
/// is (1 − ρ)^-M. The ratios t_(n+1)/t_n = (M + n)ρ/(n + 1) fall as n grows (M ≥ 1), so the tail
/// from order N on is also at most t_N / (1 − (M + N)ρ/(N + 1)).
struct WindowBounds {
    /// At least Σ |a_j| (1 − ρ)^-|m|.
    mass: Magnitude,
    /// At least every (1 − ρ)^-|m|.
    growth: Magnitude,
    /// The tails, and what the radii of the a_j can add.
    error: Magnitude,
}

impl WindowBounds {
    /// `size_and_radius` is that of the [`Terms`] of the window.
    fn new(
        plan: &RingPlan,
        size_and_radius: &dyn Fn(Range<usize>) -> (Magnitude, Magnitude),
    ) -> Self {
        let (pivot, length) = (plan.pivot - plan.window.start(), plan.terms());
        let reach = Magnitude::from_f64(plan.reach);
        // Terms share a bound in blocks so short that it hardly changes along them.
        let block = ((0.15 / plan.reach) as usize).max(1);
        let block_growth =
            Magnitude::ONE.div_up(Magnitude::ONE.sub_down(reach).pow_down(block as u64));
        let weight = reach.pow_up(plan.orders as u64).div_up(factorial_down(plan.orders));

        let mut bounds =
            Self { mass: Magnitude::ZERO, growth: Magnitude::ONE, error: Magnitude::ZERO };
        for near in (0..pivot.max(length - pivot)).step_by(block) {
            let far = near + block;
            let below = size_and_radius(pivot.saturating_sub(far)..pivot.saturating_sub(near));
            let above = size_and_radius((pivot + near).min(length)..(pivot + far).min(length));
            let (size, doubt) = (below.0.add_up(above.0), below.1.add_up(above.1));

            bounds.growth = bounds.growth.mul_up(block_growth);
            let ratio = reach
                .times_up((far + plan.orders) as f64)
                .div_up(Magnitude::from_f64((plan.orders + 1) as f64));
            let tail = rising_factorial_up(far, plan.orders)
                .mul_up(weight)
                .div_up(Magnitude::ONE.sub_down(ratio));
            bounds.mass = bounds.mass.add_up(size.mul_up(bounds.growth));
            bounds.error = Magnitude::sum_up([
                bounds.error,
                size.mul_up(tail.min(bounds.growth)),
                doubt.mul_up(bounds.growth),
            ]);
        }
        bounds
    }
}

/// At least start·(start + 1)·…, with `count` factors. Any 32 of them fit an `f64`.
fn rising_factorial_up(start: usize, count: usize) -> Magnitude {
    (0..count).step_by(32).fold(Magnitude::ONE, |product, done| {
        let factors = (done..count.min(done + 32)).map(|offset| (start + offset) as i64 as f64);
        product.times_up(factors.product::<f64>() * rounding_factor(32))
    })
}

fn factorial_down(n: usize) -> Magnitude {
    (2..=n).fold(Magnitude::ONE, |product, factor| product.times_down(factor as f64))
}

/// At least Σ |f_j| r^(j−l) |1 + ρs|^(j−c) over the j outside the window, on |s| ≤ 1.
///
/// Above the window the worst case is x = 1 + ρ, and below it x = 1 − ρ. The logarithm of
/// 2^H(j) (rx)^j is concave in j. So if the first term outside is below the one at the peak, then all
/// later ones are below that first one.
fn terms_outside_window(plan: &RingPlan, polygon: &NewtonPolygon, radius: Magnitude) -> Magnitude {
    let (first, last) = (*plan.window.start(), *plan.window.end());
    let (lowest, highest) = polygon.span().into_inner();
    let reach = Magnitude::from_f64(plan.reach);
    let side = |count: usize, index: usize, stretch: Magnitude| {
        let term = |radius_origin: usize, stretch_origin: usize| {
            let powers = power_up(radius, index, radius_origin).mul_up(power_up(
                stretch,
                index,
                stretch_origin,
            ));
            powers.mul_pow2(polygon.floor_height(index) + 1)
        };
        if term(plan.peak, plan.peak) <= Magnitude::pow2(polygon.floor_height(plan.peak)) {
            term(first, plan.pivot).times_up(count as f64)
        } else {
            Magnitude::INFINITY
        }
    };
    let below =
        (first > lowest).then(|| side(first - lowest, first - 1, Magnitude::ONE.sub_down(reach)));
    let above =
        (last < highest).then(|| side(highest - last, last + 1, Magnitude::ONE.add_up(reach)));
    Magnitude::sum_up(below.into_iter().chain(above))
}

/// At least base^(index − origin).
fn power_up(base: Magnitude, index: usize, origin: usize) -> Magnitude {
    let distance = index.abs_diff(origin) as u64;
    if index >= origin {
        base.pow_up(distance)
    } else {
        Magnitude::ONE.div_up(base.pow_down(distance))
    }
}
