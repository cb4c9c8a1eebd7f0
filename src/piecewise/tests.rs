//! The error of a ring against the function itself, on plans so poor that each term of it matters.

use num_complex::Complex64;
use rand_mt::Mt64;

use super::window::Window;
use super::{LocalExpansion, NewtonPolygon, Patch, Ring, RingPlan, RingPlanner};
use crate::ball::{BallField, ComplexBall, Dyadic, DyadicBall, F64Ball, Magnitude};
use crate::kernels::UnitRoots;

type Fine = ComplexBall<DyadicBall>;
const BITS: u32 = 200;

/// 0.7^|j − 20| for j up to 40.
fn tent() -> Vec<f64> {
    (-20..=20).map(|k: i32| 0.7f64.powi(k.abs())).collect()
}

fn plan() -> RingPlan {
    RingPlan {
        log_radius: 0.0,
        half_width: 0.0,
        sectors: 64,
        reach: 0.0625,
        orders: 32,
        window: 0..=40,
        pivot: 20,
        peak: 20,
    }
}

fn value(p: impl IntoIterator<Item = Fine>, z: Fine) -> Fine {
    DyadicBall::horner(&p.into_iter().collect::<Vec<_>>(), &[z], false, BITS).swap_remove(0).value
}

/// Builds the ring from balls of relative radius `blur` whose rims are at the true coefficients.
#[track_caller]
fn assert_error_holds(plan: &RingPlan, blur: f64) {
    let ball = |&c: &f64| {
        let centre = c * (1.0 - blur);
        ComplexBall::<F64Ball>::from_f64(centre).widen(Magnitude::from_f64(c - centre))
    };
    let coefficients: Vec<_> = tent().iter().map(ball).collect();
    let (polygon, roots) =
        (NewtonPolygon::new(&coefficients).unwrap(), UnitRoots::new(plan.sectors, 53));
    let ring = Ring::whole(plan, &coefficients, true, &polygon, &roots);
    let ring = ring.into_expansions();
    assert!(ring.error.is_finite());
    let fine_roots = UnitRoots::<DyadicBall>::new(plan.sectors, BITS);
    for (sector, s) in [(0, 1.0), (0, -1.0), (5, 1.0)] {
        let z = fine_roots.get(sector).mul(&Fine::from_f64(1.0 + plan.reach * s), BITS);
        let exact = value(tent().into_iter().map(Fine::from_f64), z.clone());
        let exact = exact.div(&z.pow(plan.pivot as u64, BITS), BITS).mul_pow2(-ring.scale.1);
        let p = ring.table.coefficients(sector).into_iter().map(|c| c.convert(BITS));
        assert!(value(p, Fine::from_f64(s)).sub(&exact, BITS).abs_upper() <= ring.error);
    }
}

#[test]
fn the_error_covers_tails_radii_rounding_and_terms_outside_the_window() {
    assert_error_holds(&RingPlan { orders: 3, ..plan() }, 0.0);
    assert_error_holds(&plan(), 1e-3);
    assert_error_holds(&RingPlan { window: 12..=40, ..plan() }, 0.0);
    assert_error_holds(&RingPlan { window: 0..=28, ..plan() }, 0.0);
    assert_error_holds(&plan(), 0.0);
}

#[test]
fn a_patch_keeps_the_error_of_its_table_and_of_what_a_zoom_drops() {
    let coefficients: Vec<_> = tent().into_iter().map(ComplexBall::<F64Ball>::from_f64).collect();
    let (polygon, roots) = (NewtonPolygon::new(&coefficients).unwrap(), UnitRoots::new(64, 53));
    let build = || Ring::whole(&plan(), &coefficients, true, &polygon, &roots);
    let (ring, table) = (build(), build().into_expansions().table);
    let patch = ring.patch(0);
    assert!(patch.error() >= table.error());
    assert!(patch.zoom(Complex64::ZERO, 4, 53).error() > patch.error());
    let faint =
        Patch::<F64Ball>::new([1.0, 1e-3].map(ComplexBall::from_f64).into(), Magnitude::ONE);
    assert!((1.0005..1.001).contains(&faint.zoom(Complex64::ZERO, 1, 53).error().to_f64_up()));
    assert!(!patch.zoom(Complex64::from(0.95), 4, 53).error().is_finite());
}

#[test]
fn the_curvature_of_a_ring_covers_its_sectors() {
    let coefficients: Vec<_> = tent().into_iter().map(ComplexBall::<F64Ball>::from_f64).collect();
    let (polygon, roots) = (NewtonPolygon::new(&coefficients).unwrap(), UnitRoots::new(64, 53));
    let plan = RingPlan { orders: 12, ..plan() };
    let ring = Ring::whole(&plan, &coefficients, true, &polygon, &roots);
    let (curvature, table) = (ring.curvature(), ring.into_expansions().table);
    let height = Magnitude::sum_up(table.coefficients(0).iter().map(ComplexBall::abs_upper));
    assert!(curvature >= table.curvature(0) && curvature >= height.times_down(110.0));
}

#[test]
fn a_deep_zoom_bounds_the_orders_that_it_leaves_out() {
    // With 1 bit, it keeps 4 orders of 1 + s + s² + … at a ratio of 1/8. Such a sum is exact in floats.
    let patch = Patch::new(vec![ComplexBall::<F64Ball>::one(); 12], Magnitude::ZERO);
    let zoomed = patch.zoom(Complex64::ZERO, 3, 1);
    let kept = zoomed.jets(&[ComplexBall::one()], 53).swap_remove(0).value.widen(zoomed.error());
    let whole = patch.jets(&[ComplexBall::from_f64(0.125)], 53).swap_remove(0).value;
    assert!(
        kept.to_disc().surely_contains(&whole.to_disc()) && zoomed.error() < Magnitude::pow2(-8)
    );
}

#[test]
fn a_window_covers_the_terms_on_both_sides() {
    for range in [0..21, 20..41] {
        let coefficients: Vec<_> =
            tent()[range].iter().map(|&c| Fine::from_f64(c * c * c)).collect();
        let polygon = NewtonPolygon::new(&coefficients).unwrap();
        let window = Window::new(&polygon, [0.0; 2], 4);
        let sum = window.sums(&coefficients, &[Fine::one()], BITS).swap_remove(0);
        assert!(sum.radius().is_finite());
        assert!(sum.to_disc().surely_contains(&value(coefficients, Fine::one()).to_disc()));
    }
}

#[test]
fn the_polygon_lies_above_every_coefficient() {
    for mantissa in 256..512 {
        let c = Fine::from_point(&Dyadic::from(mantissa).into(), 64);
        assert!(NewtonPolygon::new(&[c]).unwrap().height(0) >= (mantissa as f64).log2());
    }
}

#[test]
fn a_crowded_circle_is_in_the_middle_of_its_ring() {
    // (x − 1/8)(x^500 − 1.25^500)
    let mut terms = vec![0.0; 502];
    let power = 1.25f64.powi(500);
    [terms[0], terms[1], terms[500], terms[501]] = [power / 8.0, -power, -0.125, 1.0];
    let balls: Vec<_> = terms.into_iter().map(ComplexBall::<F64Ball>::from_f64).collect();
    let polygon = NewtonPolygon::new(&balls).unwrap();
    for bits in (106..3000).step_by(97) {
        let rings = RingPlanner::for_values(&polygon, bits, false).0.centred_root_rings();
        let offset = |ring: &RingPlan, r: f64| (r.log2() - ring.log_radius).abs() / ring.half_width;
        assert!(rings.iter().any(|ring| offset(ring, 1.25) < 0.01), "{bits}");
        for r in (0..1000).map(|k| 0.1 + 0.002 * f64::from(k)) {
            assert!(rings.iter().any(|ring| offset(ring, r) <= 1.0), "{bits} {r}");
        }
        assert!(rings.is_sorted_by_key(|ring| ring.log_radius - ring.half_width));
    }
}

/// The true coefficients lie on the rims of their balls, and the units are so coarse that each rounding shows.
#[test]
fn local_expansions_hold_the_values_and_slopes_in_their_discs() {
    const LONG: u32 = 2000;
    let mut random = Mt64::new(1);
    for case in 0..60 {
        let mut part = || (random.next_u64() >> 11) as f64 / (1u64 << 52) as f64 - 1.0;
        let mut draw = || Complex64::new(part(), part());
        let (scale, blur) = (case % 3 - 1, [0.0, 1e-20][case as usize % 2]);
        let centres: Vec<Fine> = (0..=2 * case).map(|_| draw().into()).collect();
        let blurred = |c: &Fine| c.clone().widen(Magnitude::from_f64(blur)).to_disc();
        let exact: Vec<Fine> = centres.iter().map(|c| c.add(&Fine::from_f64(blur), LONG)).collect();
        let mut cell =
            LocalExpansion::around_zero(centres.iter().map(blurred).collect(), scale, -130);
        let mut centre = Complex64::ZERO;
        for depth in 0..4 {
            let radius = 2f64.powi(scale as i32 - depth);
            for offset in [Complex64::from(0.999), 0.7 * draw()] {
                let z = Fine::from(centre + radius * offset);
                let found = cell.jet(&z.centre(), true).unwrap();
                let jet = DyadicBall::horner(&exact, &[z], true, LONG).swap_remove(0);
                assert!(found.value.surely_contains(&jet.value.to_disc()), "{case}, {depth}");
                assert!(found.slope.surely_contains(&jet.slope.to_disc()), "{case}, {depth}");
                assert!(blur > 0.0 || found.value.radius < Magnitude::pow2(-60));
            }
            assert!(cell.jet(&Fine::from(centre + 1.001 * radius).centre(), false).is_none());
            let direction = (case / 4 * i64::from(depth)) as usize % 4;
            centre += Complex64::I.powu(direction as u32) * radius / 2.0;
            cell = cell.half(direction, if depth < 2 { -130 } else { -80 });
        }
    }
}
