//! Each certificate on input so poor that every term of its bound is needed.

mod far_field;
mod substitution;

use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::columns::PlainPoint;
use super::contour::has_all_between;
use super::segment::from_circle;
use super::winding::CentredBox;
use super::*;
use crate::arith::BallPolynomial;
use crate::ball::{ComplexBall, Disc, Dyadic, DyadicBall, F64Ball, Jet, Magnitude, Point};
use crate::kernels::UnitRoots;
use crate::piecewise::{NewtonPolygon, Ring, RingPlan, SectorMap};
use crate::poly::Segment;
use crate::poly::evaluator::Evaluator;

type Fine = ComplexBall<DyadicBall>;
const BITS: u32 = 400;

/// A polynomial, evaluated far more precisely than any test needs.
struct Plain(BallPolynomial<DyadicBall>);

impl Plain {
    fn with_roots(roots: &[Complex64]) -> Self {
        let roots: Vec<Fine> = roots.iter().map(|&z| z.into()).collect();
        Self(BallPolynomial::from_roots(&roots, BITS))
    }

    fn parse(text: &str) -> Self {
        Self(BallPolynomial::enclose(&text.parse().unwrap(), BITS).unwrap())
    }

    fn jet(&self, z: &Fine) -> Jet<Fine> {
        Jet { value: self.0.evaluate(z, BITS), slope: self.0.derivative(BITS).evaluate(z, BITS) }
    }

    fn step(&self, z: Complex64) -> Fine {
        let jet = self.jet(&z.into());
        jet.value.div(&jet.slope, BITS)
    }
}

impl Evaluator for Plain {
    fn subject(&self) -> Option<crate::poly::evaluator::Subject> {
        None
    }

    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn is_real(&self) -> bool {
        self.0.coefficients().iter().all(|c| c.centre().im.is_zero())
    }

    fn is_uncertain(&self) -> bool {
        false
    }

    fn precision_for(&self, _: u32) -> u32 {
        BITS
    }

    fn values(&self, points: &[Point], _: u32) -> Vec<ComplexBall<F64Ball>> {
        points
            .iter()
            .map(|z| self.0.evaluate(&Fine::from_point(z, BITS), BITS).convert(53))
            .collect()
    }

    fn jets(&self, points: &[Point], _: u32) -> Vec<Jet<Disc>> {
        points.iter().map(|z| self.jet(&Fine::from_point(z, BITS)).map(Fine::to_disc)).collect()
    }

    fn newton_steps(&self, points: &[Complex64], _: i64, _: u32) -> Vec<Magnitude> {
        points.iter().map(|&z| self.step(z).abs_upper()).collect()
    }

    fn leading(&self, _: u32) -> Disc {
        self.0.coefficient(self.degree()).to_disc()
    }

    fn taylor(&self, centre: &Point, count: usize, _: u32) -> Option<Vec<Disc>> {
        let shifted = self.0.taylor_shift(&Fine::from_point(centre, BITS), BITS);
        Some((0..count).map(|order| shifted.coefficient(order).to_disc()).collect())
    }

    fn taylor_bound(&self, modulus: Magnitude, order: usize, _: u32) -> Magnitude {
        if !modulus.is_finite() {
            return modulus;
        }
        let exactly = |x: Magnitude| Fine::from_point(&Dyadic::from_magnitude(x).into(), BITS);
        let majorant = self.0.map(|c| exactly(c.abs_upper()));
        majorant.taylor_shift(&exactly(modulus), BITS).coefficient(order).abs_upper()
    }
}

fn point(z: impl Into<Complex64>) -> Point {
    Point::from_complex(z.into()).unwrap()
}

fn disc(centre: impl Into<Complex64>, radius: f64) -> Disc {
    Disc { centre: point(centre), radius: Magnitude::from_f64(radius) }
}

fn certificate(centre: impl Into<Complex64>, radius: f64, clearance: f64, count: usize) -> Root {
    Root::new(disc(centre, radius), Magnitude::from_f64(clearance), count).unwrap()
}

/// The disc holds its number of the `known` roots, and the clearance no more.
#[track_caller]
fn assert_true(root: &Root, known: &[Complex64]) {
    let near = |z: &&Complex64| root.centre().distance_lower(&point(**z)) <= root.radius();
    let crowding = |z: &&Complex64| root.centre().distance_upper(&point(**z)) < root.clearance();
    assert!(known.iter().filter(near).count() >= root.multiplicity(), "{root:?} misses a root");
    assert!(known.iter().filter(crowding).count() <= root.multiplicity(), "{root:?} is not alone");
}

fn within(radius: f64) -> impl Strategy<Value = Complex64> {
    (0.0..radius, 0.0..6.3).prop_map(|(modulus, angle)| Complex64::from_polar(modulus, angle))
}

/// Some roots, each with a guess that may be far off.
fn roots_and_guesses() -> impl Strategy<Value = (Vec<Complex64>, Vec<Complex64>)> {
    (prop::collection::vec((within(1.0), within(1.0)), 2..5), 1..10i32).prop_map(|(pairs, bits)| {
        pairs.into_iter().map(|(root, miss)| (root, root + miss / 2f64.powi(bits))).unzip()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn kantorovich_holds_for_every_function_and_map_within_their_errors(
        roots in [within(0.9), within(2.0)],
        miss in within(0.1),
        error in prop_oneof![Just(Complex64::ZERO), within(0.02)],
        slip in prop_oneof![Just(Complex64::ZERO), within(0.1)],
    ) {
        let s = Fine::from(roots[0] + miss);
        let mut jet = Plain::with_roots(&roots).jet(&s);
        jet.value = jet.value.add(&error.into(), BITS);
        let map = SectorMap { centre: Fine::from(slip).widen(Fine::from(slip).abs_upper()), step: Fine::one() };
        let (error, curvature) = (Fine::from(error).abs_upper(), Magnitude::from_f64(2.0));
        if let Some(root) = kantorovich(&s, &jet, error, curvature, &map, BITS) {
            assert_true(&root, &roots);
            // Nothing is known outside the unit disc.
            prop_assert!(root.centre().abs_lower().add_down(root.clearance()) <= Magnitude::ONE);
        }
    }

    #[test]
    fn a_step_of_kantorovich_lands_on_a_root(
        roots in [within(0.9), within(2.0)],
        miss in within(0.1),
        error in prop_oneof![Just(Complex64::ZERO), within(0.02)],
    ) {
        let s = Fine::from(roots[0] + miss);
        let mut jet = Plain::with_roots(&roots).jet(&s);
        jet.value = jet.value.add(&error.into(), BITS);
        let (error, curvature) = (Fine::from(error).abs_upper(), Magnitude::from_f64(2.0));
        let landing = Landing::new(&s, &jet, error, curvature, BITS);
        let (map, wide) = (SectorMap { centre: Fine::zero(), step: Fine::one() }, certificate(0.0, 8.0, 99.0, 1));
        if let Some(root) = landing.narrow(&wide, &map, BITS) {
            let holds = |z: &Complex64| z.norm() <= 1.0 && root.disc().surely_contains(&point(*z).into());
            prop_assert!(roots.iter().any(holds));
            // A root elsewhere is not this one.
            prop_assert!(landing.narrow(&certificate(3.0, 1.0, 99.0, 1), &map, BITS).is_none());
        }
    }

    #[test]
    fn newton_discs_hold((roots, guesses) in roots_and_guesses(), real: bool) {
        let upper = |all: &[Complex64]| all.iter().map(|z| Complex64::new(z.re, z.im.abs())).collect();
        let (mut roots, guesses): (Vec<_>, Vec<_>) = (upper(&roots), upper(&guesses));
        roots.extend(roots.clone().iter().filter(|_| real).map(Complex64::conj));
        let found = newton_discs(&Plain::with_roots(&roots), &guesses, 0, BITS);
        found.iter().flatten().for_each(|root| assert_true(root, &roots));
    }

    /// Each point is tried again at a root, which may be the same root for all.
    #[test]
    fn newton_discs_hold_from_other_points((roots, guesses) in roots_and_guesses(), stride in 0..2usize) {
        let f = Plain::with_roots(&roots);
        let mut proof = NewtonDiscs::new(&f, &guesses, 0, BITS).unwrap();
        proof.retry((0..roots.len()).map(|index| (index, point(roots[index * stride]))).collect(), BITS);
        if let Some(found) = proof.into_roots() {
            found.iter().for_each(|root| assert_true(root, &roots));
            prop_assert_eq!(Ledger::new(found).count(), roots.len());
        }
    }

    #[test]
    fn weierstrass_corrections_and_their_discs_hold((mut roots, nodes) in roots_and_guesses(), kind in 0..3usize) {
        // The proven root lies at the rim of its disc. A cluster is divided out in balls, not in lanes.
        let proven = (kind > 0).then(|| certificate(3.0, 0.125, 1.0, kind));
        roots.extend(std::iter::repeat_n(Complex64::from(3.124), kind));
        let (f, deflated) = (Plain::with_roots(&roots), Deflated::new(Ledger::new(proven.into_iter().collect()), 0));
        let points: Vec<Point> = nodes.iter().map(|&z| point(z)).collect();
        let mut proof = Weierstrass::new(&points, &deflated, roots.len(), &f.leading(BITS), &|| false);
        for (index, &node) in nodes.iter().enumerate() {
            proof.set_value(index, &ComplexBall::one());
            let others: Vec<_> = nodes.iter().chain(&roots[nodes.len()..]).copied().filter(|&z| z != node).collect();
            let exact = Plain::with_roots(&others).jet(&node.into()).value.recip(BITS);
            prop_assert!(proof.corrections()[index].to_disc().surely_contains(&exact.to_disc()));
            proof.set_value(index, &f.values(&points[index..=index], BITS)[0]);
        }
        let inclusion = proof.inclusion();
        let clusters = (0..inclusion.components().len()).map(|component| inclusion.cluster(component));
        let singles = proof.isolate(&|| false).into_iter();
        singles.chain(clusters).flatten().for_each(|root| assert_true(&root, &roots));
    }

    /// The nodes have far more bits than a double, and lie from 2⁻²⁰ to 2⁻⁷⁰ apart.
    #[test]
    fn weierstrass_corrections_hold_between_long_nodes(centre in within(2.0), offsets in prop::collection::vec(within(1.0), 2..12), depth in 20..70i64) {
        let place = |&z: &Complex64| Fine::from(centre).add(&Fine::from(z).mul_pow2(-depth), BITS);
        let (nodes, deflated): (Vec<Fine>, _) = (offsets.iter().map(place).collect(), Deflated::new(Ledger::default(), 0));
        let points: Vec<Point> = nodes.iter().map(Fine::centre).collect();
        let mut proof = Weierstrass::new(&points, &deflated, nodes.len(), &Fine::one().to_disc(), &|| false);
        for (index, node) in nodes.iter().enumerate() {
            proof.set_value(index, &ComplexBall::one());
            let others = (0..nodes.len()).filter(|&other| other != index);
            let exact = others.fold(Fine::one(), |w, other| w.div(&node.sub(&nodes[other], BITS), BITS));
            let correction = &proof.corrections()[index];
            prop_assert!(correction.to_disc().surely_contains(&exact.to_disc()));
            prop_assert!(correction.radius() < correction.abs_lower().mul_pow2(-40));
        }
    }

    #[test]
    fn pellet_and_the_rim_count_truly((roots, guesses) in roots_and_guesses(), count in 1..3usize, radius in 0.05..1.0) {
        let f = Plain::with_roots(&roots);
        pellet(&f, &point(guesses[0]), count, BITS).iter().for_each(|root| assert_true(root, &roots));
        let inside = roots.iter().filter(|&z| (z - guesses[0]).norm() < radius).count();
        let counted = RimCounter::new(&f).count(&disc(guesses[0], radius), &mut { BITS });
        prop_assert!(counted.is_none_or(|counted| counted == inside));
    }

    #[test]
    fn newton_steps_and_point_estimates_hold(miss in within(0.01), blur in prop_oneof![Just(Complex64::ZERO), within(1e-3)]) {
        let roots = [Complex64::ZERO, Complex64::ONE];
        let f = Plain::with_roots(&roots);
        let step = f.step(miss).add(&blur.into(), BITS).widen(Fine::from(blur).abs_upper());
        assert_true(&contract(&certificate(0.0, 0.1, 1.0, 1), 2, &point(miss), &step, 64).unwrap(), &roots);
        assert_true(&PointEstimate::new(&f, &point(miss), BITS).root().unwrap(), &roots);
    }

    #[test]
    fn a_disc_on_the_circle_maps_to_one_on_the_segment(angle in 0.3..2.8, own in 0.0..6.3, other in 0.0..6.3) {
        let centre = Complex64::cis(angle);
        let roots = [(0.0399, own), (0.2501, other)].map(|(distance, angle)| centre + Complex64::from_polar(distance, angle));
        let segment = Segment { centre: 0.into(), half_length: 1.into(), without_origin: false };
        if let Some(root) = from_circle(&certificate(centre, 0.04, 0.25, 1), &segment) {
            assert_true(&root, &roots.map(|z| (z + z.inv()) / 2.0));
        }
    }
}

#[test]
fn a_long_product_in_lanes_covers_its_rounding() {
    let (z, mut columns, mut exact) = (Complex64::new(0.1, 0.7), Columns::default(), Fine::one());
    for x in (0..200).map(|k| Complex64::cis(k.into())) {
        columns.push(Some(PlainPoint(x)), 0.0);
        exact = exact.mul(&Fine::from(z).sub(&x.into(), BITS), BITS);
    }
    assert!(
        columns.product(PlainPoint(z), None, None).0.to_disc().surely_contains(&exact.to_disc())
    );
}

/// Floats hold neither the node nor the proven root, or only one of them. The last gap is too small for
/// the columns.
#[test]
fn weierstrass_corrections_hold_beside_long_points() {
    let long = |x: f64, tail: i64| {
        Point::from(Dyadic::from_f64(x).unwrap().add_exact(&Dyadic::from_i64(tail, -63)))
    };
    for gap in [-8, -25, -45].map(crate::ball::float::pow2) {
        for (node_tail, root_tail) in [(1001, 0), (0, -1001), (1001, -1001)] {
            let (nodes, centre) = ([long(1.5 + gap, node_tail)], long(1.5, root_tail));
            let disc = Disc { centre: centre.clone(), radius: Magnitude::pow2(-200) };
            let root = Root::new(disc, Magnitude::pow2(-100), 1).unwrap();
            let deflated = Deflated::new(Ledger::new(vec![root]), 0);
            let mut proof =
                Weierstrass::new(&nodes, &deflated, 2, &Fine::one().to_disc(), &|| false);
            proof.set_value(0, &ComplexBall::one());
            let (distance, correction) = (nodes[0].sub(&centre, BITS), &proof.corrections()[0]);
            let exact = Fine::from_disc(&distance, BITS).recip(BITS);
            assert!(correction.to_disc().surely_contains(&exact.to_disc()));
            assert!(correction.radius() < correction.abs_lower().mul_pow2(-20));
            assert!(proof.nearest(0) <= distance.abs_lower());
        }
    }
}

#[test]
fn terms_beyond_the_taylor_polynomial_count() {
    let f = Plain::parse("(x - 1)(1 - (x/2)^64)");
    let root = pellet(&f, &Point::ZERO, 1, BITS);
    assert!(root.is_none_or(|root| root.clearance() <= Magnitude::from_f64(2.0)));
    let estimate = PointEstimate::new(&Plain::parse("x + (2x)^20"), &Point::ZERO, BITS);
    assert!(estimate.gamma() >= Magnitude::from_f64(2.0));
}

#[test]
fn the_rim_allows_for_inexact_directions_and_for_terms_it_drops() {
    let f = Plain::parse("x^63 + 1");
    let p = RimCounter::new(&f).expansion(vec![ComplexBall::one(); 64], Magnitude::ONE);
    // γ = 2nη√K, and some root of unity is at least 2^-55 from every float.
    assert!(p[0].radius() >= Magnitude::pow2(-55).times_down(2.0 * 63.0 * 8.0));
    let doubtful = ComplexBall::zero().widen(Magnitude::from_f64(2.0));
    assert_eq!(rim::pellet_count(vec![ComplexBall::one(), doubtful]), None);
}

#[test]
fn moving_a_centre_costs_radius_and_clearance() {
    let long = Dyadic::ONE
        .add_exact(&Dyadic::from(3).mul_pow2(-40))
        .add_exact(&Dyadic::ONE.mul_pow2(-200));
    let old = Disc { centre: long.into(), radius: Magnitude::pow2(-10) };
    let rounded = Root::new(old.clone(), Magnitude::ONE, 1).unwrap();
    assert!(rounded.disc().surely_contains(&old) && rounded.clearance() < Magnitude::ONE);

    let moved = certificate(Complex64::new(1.0, 0.05), 0.1, 1.0, 2).onto_real_axis();
    assert!(moved.centre().im.is_zero());
    assert_true(
        &moved,
        &[Complex64::new(1.0, 0.149), Complex64::new(1.0, -0.04), Complex64::new(1.0, -0.951)],
    );
    assert!(Root::new(disc(0.0, 1.0), Magnitude::from_f64(1.2), 1).is_none());
}

#[test]
fn a_ledger_keeps_one_of_two_discs_whose_margins_meet() {
    assert_eq!(
        Ledger::new(vec![certificate(0.0, 1.0, 2.0, 1), certificate(2.2, 1.0, 2.0, 1)]).count(),
        1
    );
    let beside_one = |sign: i64| {
        let centre = Dyadic::ONE.add_exact(&Dyadic::from(sign).mul_pow2(-80)).into();
        Root::new(Disc { centre, radius: Magnitude::pow2(-70) }, Magnitude::ONE, 1).unwrap()
    };
    assert_eq!(Ledger::new(vec![beside_one(-1), beside_one(1)]).count(), 1);
}

#[test]
fn a_contour_counts_the_roots_inside_and_misses_none_between() {
    // Twenty roots of modulus 1, and twenty of modulus 1.05.
    let f: crate::Polynomial = "(x^20 + i)(x^20 - 1.05^20)".parse().unwrap();
    let (coefficients, all) = (f.coefficients::<F64Ball>(53).unwrap(), f.roots().unwrap());
    let (polygon, unit_roots) =
        (NewtonPolygon::new(&coefficients).unwrap(), UnitRoots::new(64, 53));
    let plan = RingPlan {
        log_radius: 0.03,
        half_width: 0.0,
        sectors: 64,
        reach: 0.1,
        orders: 32,
        window: 0..=40,
        pivot: 17,
        peak: 20,
    };
    let ring = Ring::whole(&plan, &coefficients, false, &polygon, &unit_roots);
    let contour = |modulus: f64| Contour::new(&ring, &plan, Magnitude::from_f64(modulus), false);
    let [low, middle, high] = [0.99, 1.02, 1.06].map(|modulus| contour(modulus).unwrap());
    assert!(contour(1.05).is_none() && contour(1.2).is_none());

    let inner: Vec<Root> =
        all.iter().filter(|root| root.to_complex().norm() < 1.02).cloned().collect();
    let has_all = |roots: &[Root], contours, wanted: [f64; 2]| {
        has_all_between(&Ledger::new(roots.to_vec()), contours, wanted.map(Magnitude::from_f64), 40)
    };
    assert!(has_all(&[], [None, Some(&low)], [0.0, 0.98]));
    assert!(has_all(&inner, [Some(&low), Some(&middle)], [0.995, 1.01]));
    assert!(has_all(&all, [Some(&middle), None], [1.03, f64::INFINITY]));
    assert!(!has_all(&inner[1..], [None, Some(&middle)], [0.0, 1.01]));
    assert!(!has_all(&inner, [Some(&low), Some(&high)], [0.995, 1.055]));
    // The corners of a contour reach further out than its sides.
    assert!(!has_all(&inner, [Some(&low), Some(&middle)], [0.9905, 1.01]));
    assert!(!has_all(&inner, [None, Some(&middle)], [0.0, 1.06]));
}

#[test]
fn a_contour_places_the_roots_between_its_sides_and_its_corners() {
    let f: crate::Polynomial = "x^20 - 1".parse().unwrap();
    let (coefficients, all) = (f.coefficients::<F64Ball>(53).unwrap(), f.roots().unwrap());
    let (polygon, unit_roots) =
        (NewtonPolygon::new(&coefficients).unwrap(), UnitRoots::new(32, 53));
    let plan = RingPlan {
        log_radius: 0.0,
        half_width: 0.0,
        sectors: 32,
        reach: 0.15,
        orders: 32,
        window: 0..=20,
        pivot: 9,
        peak: 10,
    };
    let ring = Ring::whole(&plan, &coefficients, true, &polygon, &unit_roots);
    for real in [false, true] {
        // The sides are at 0.998 and the corners at 1.003, and eight roots are nearer to the corners.
        let contour = Contour::new(&ring, &plan, Magnitude::from_f64(0.998), real).unwrap();
        let wanted = [Magnitude::from_f64(1.01), Magnitude::INFINITY];
        let is_enough = |lost: usize| {
            let rest =
                all.iter().enumerate().filter(|root| root.0 != lost).map(|root| root.1.clone());
            has_all_between(&Ledger::new(rest.collect()), [Some(&contour), None], wanted, 20)
        };
        assert!(is_enough(20));
        assert_eq!((0..20).filter(|&lost| is_enough(lost)).count(), 8);
    }
}

#[test]
fn a_census_covers_what_it_claims() {
    let plan = RingPlan {
        log_radius: 0.0,
        half_width: 0.1,
        sectors: 16,
        reach: 0.25,
        orders: 8,
        window: 0..=1,
        pivot: 0,
        peak: 0,
    };
    let area = CentredBox::new(Complex64::new(0.5, 0.8125)).unwrap();
    for modulus in survey::covered_moduli(&plan, area) {
        let s = (Complex64::from_polar(modulus.to_f64_up(), std::f64::consts::PI / 16.0) - 1.0)
            / plan.reach;
        assert!(s.re.abs() <= 0.5 && s.im.abs() <= 0.8125, "{s}");
    }
    let off_centre = "disc:1.1,0.1,0.001".parse().unwrap();
    assert!(survey::sectors_in(&plan, &off_centre, false, &UnitRoots::new(16, 53)).contains(&0));

    // 1 − 0.9x − 0.9x² has the root 2/3, though its constant term is the largest up to 0.9.
    let sizes = || [1.0, 0.9, 0.9].map(|size| [Magnitude::from_f64(size); 2]).to_vec();
    let covered = [[Magnitude::from_f64(0.9), Magnitude::INFINITY]];
    assert!(!survey::gaps_are_empty(&sizes, &covered, &"unit".parse().unwrap(), &|| false));
}
