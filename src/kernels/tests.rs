//! Each fast kernel against the generic one at far higher precision, on every instruction set
//! that this machine can run.

use fearless_simd::Level;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::lanes::Hardware;
use super::{
    BufferPool, Laurent, UnitRoots, digits, generic, simd_horner, simd_sectors, simd_taylor,
};
use crate::ball::float::{UNIT_ROUNDOFF, pow2};
use crate::ball::{
    AstroBall, BallField, ComplexBall, DdBall, Dyadic, DyadicBall, F64Ball, Jet, Magnitude, Point,
};

const REFERENCE_BITS: u32 = 1500;
type Reference = ComplexBall<DyadicBall>;

pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lower = [best.as_sse2().map(Level::Sse2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let lower = [None];
    lower.into_iter().flatten().chain([best]).collect()
}

/// Points of up to `words` · 62 bits, near 2^±`range`; a part is zero one time in eight.
pub(super) fn point(words: usize, range: i64) -> impl Strategy<Value = Point> {
    let part = move || {
        (prop::collection::vec(any::<i64>(), 1..=words), 0..8).prop_map(|(words, kind)| {
            let pieces = (1..).zip(words).map(|(k, word)| Dyadic::from_i64(word >> 10, -53 * k));
            pieces.filter(|_| kind > 0).fold(Dyadic::ZERO, |sum, piece| sum.add_exact(&piece))
        })
    };
    (part(), part(), -range..=range)
        .prop_map(|(re, im, exponent)| Point { re, im }.mul_pow2(exponent))
}

pub(super) fn balls<B: BallField>(
    points: &[Point],
    blur: Option<i64>,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let radius =
        |point: &Point| blur.map_or(Magnitude::ZERO, |blur| point.abs_upper().mul_pow2(-blur));
    points
        .iter()
        .map(|point| ComplexBall::from_point(point, bits).without_radius().widen(radius(point)))
        .collect()
}

/// A point on the rim of the ball.
fn rim<B: BallField>(ball: &ComplexBall<B>) -> Reference {
    let offset =
        Reference::from_point(&Dyadic::from_magnitude(ball.radius().times_down(0.999)).into(), 64);
    Reference::from_point(&ball.centre(), REFERENCE_BITS).add(&offset, REFERENCE_BITS)
}

type Kernel<'a, B> = &'a dyn Fn(&[ComplexBall<B>], &[ComplexBall<B>]) -> Vec<Jet<ComplexBall<B>>>;

fn check_horner<B: BallField>(
    kernel: Kernel<B>,
    coefficients: &[Point],
    points: &[Point],
    blurs: [Option<i64>; 2],
    bits: u32,
) {
    let (coefficients, points) =
        (balls::<B>(coefficients, blurs[0], bits), balls::<B>(points, blurs[1], bits));
    let exact: Vec<_> = coefficients.iter().map(rim).collect();
    let sizes: Vec<_> =
        coefficients.iter().map(|c| Reference::zero().widen(c.abs_upper())).collect();
    let kept = blurs.into_iter().flatten().fold(i64::from(bits), i64::min) - 14;
    for (point, jet) in points.iter().zip(kernel(&coefficients, &points)) {
        let expected = generic::horner_at(&exact, &rim(point), true, REFERENCE_BITS);
        let majorant = generic::horner_at(&sizes, &rim(point), true, 64);
        // In lanes the slope shares the exponent of the value, so it is no finer than this.
        let floor = majorant.value.radius().mul_pow2(-200).max(Magnitude::pow2(-1 << 50));
        for (got, expected, majorant) in [
            (jet.value, expected.value, majorant.value),
            (jet.slope, expected.slope, majorant.slope),
        ] {
            assert!(
                got.to_disc().surely_contains(&expected.to_disc()),
                "{got:?} misses {expected:?}"
            );
            assert!(
                got.radius() <= majorant.radius().mul_pow2(-kept).max(floor),
                "{got:?} is wide against {majorant:?}"
            );
        }
    }
}

fn check_taylor<B: Hardware>(
    f: &[Point],
    points: &[Point],
    blurs: [Option<i64>; 2],
    orders: usize,
) {
    let bits = B::FIXED_BITS.unwrap();
    let (f, points) = (balls::<B>(f, blurs[0], bits), balls::<B>(points, blurs[1], bits));
    let rims = |balls: &[ComplexBall<B>]| balls.iter().map(rim).collect::<Vec<_>>();
    let sizes: Vec<_> = f.iter().map(|c| Reference::zero().widen(c.abs_upper())).collect();
    let exact = generic::taylor(&rims(&f), &rims(&points), orders, REFERENCE_BITS).concat();
    let majorants = generic::taylor(&sizes, &rims(&points), orders, 64).concat();
    let kept = blurs.into_iter().flatten().fold(i64::from(bits), i64::min) - 14;
    for level in levels() {
        let series = simd_taylor::taylor(level, &f, &points, orders, bits).concat();
        assert_eq!(series.len(), exact.len());
        for ((got, exact), majorant) in series.iter().zip(&exact).zip(&majorants) {
            assert!(got.to_disc().surely_contains(&exact.to_disc()), "{got:?} misses {exact:?}");
            let allowed = majorant.radius().mul_pow2(-kept).max(Magnitude::pow2(-1 << 50));
            assert!(got.radius() <= allowed, "{got:?} is wide against {majorant:?}");
        }
    }
}

/// Hands `build` the Laurent polynomial of `terms`, and returns its mass too.
pub(super) fn with_laurent<B: BallField, T>(
    terms: &[Point],
    real: bool,
    (lowest_power, sectors, orders, wanted): (i64, usize, usize, Option<&[usize]>),
    bits: u32,
    build: impl Fn(&Laurent<B>) -> T,
) -> (T, Magnitude) {
    let re: Vec<B> = terms.iter().map(|t| B::enclose(&t.re, bits)).collect();
    let im: Vec<B> = terms.iter().filter(|_| !real).map(|t| B::enclose(&t.im, bits)).collect();
    let reach = 2.7 / (terms.len() as f64 + lowest_power.abs() as f64 + 10.0);
    let rate = Magnitude::ONE.div_up(Magnitude::ONE.sub_down(Magnitude::from_f64(reach)));
    let growths =
        || (lowest_power..).take(terms.len()).map(|power| rate.pow_up(power.unsigned_abs()));
    let mass = Magnitude::sum_up(
        terms.iter().zip(growths()).map(|(term, growth)| term.abs_upper().mul_up(growth)),
    );
    let laurent = Laurent {
        re: &re,
        im: &im,
        lowest_power,
        reach,
        orders,
        sectors,
        wanted,
        unit_roots: &UnitRoots::new(sectors, bits),
        buffers: &BufferPool::default(),
        stop: &|| false,
        mass,
        growth: growths().max().unwrap(),
    };
    (build(&laurent), mass)
}

/// Compares the whole table, some scattered sectors, and each of the `arcs` of a start and a length.
fn check_sectors<B: Hardware>(
    terms: &[Point],
    real: bool,
    (lowest_power, sectors, orders): (i64, usize, usize),
    arcs: &[(i64, i64)],
) {
    let checked: Vec<usize> = (0..sectors).step_by(1 + sectors / 50).collect();
    let (shape, bits) = ((lowest_power, sectors, orders, None), B::FIXED_BITS.unwrap());
    let (exact, mass) = with_laurent::<DyadicBall, _>(terms, real, shape, 200, |laurent| {
        generic::sector_table(laurent, 200)
    });
    let at = |place: i64| UnitRoots::nearest(place as f64 / sectors as f64, sectors);
    let arcs = arcs.iter().map(|&(start, length)| Some((start..start + length).map(at).collect()));
    let scattered = [None, Some(checked.clone()), Some(checked[checked.len() / 2..][..3].to_vec())];
    for wanted in scattered.into_iter().chain(arcs) {
        for level in levels() {
            let shape = (lowest_power, sectors, orders, wanted.as_deref());
            let (fast, _) = with_laurent::<B, _>(terms, real, shape, bits, |laurent| {
                simd_sectors::sector_table(level, laurent, bits)
            });
            let allowed = mass.mul_pow2(13 - i64::from(bits)).add_up(Magnitude::pow2(-1000));
            assert!(fast.error() <= allowed, "{:?} for {wanted:?}", fast.error().div_up(allowed));
            for &sector in wanted.as_ref().unwrap_or(&checked) {
                let (got, expected) = (fast.coefficients(sector), exact.coefficients(sector));
                assert_eq!(got.len(), orders);
                let errors = got
                    .iter()
                    .zip(&expected)
                    .map(|(got, expected)| expected.sub(&got.convert(200), 200).abs_upper());
                assert!(Magnitude::sum_up(errors) <= fast.error(), "sector {sector} of {sectors}");
                assert!(fast.curvature(sector) >= super::curvature_of(&got).times_down(0.999_999));
            }
        }
    }
}

fn polynomial(words: usize) -> impl Strategy<Value = (Vec<Point>, Vec<Point>)> {
    prop_oneof![Just(1), Just(40), Just(3000)].prop_flat_map(move |range| {
        (
            prop::collection::vec(point(words, range), 1..12),
            prop::collection::vec(point(words, range), 1..10),
        )
    })
}

fn blurs() -> impl Strategy<Value = [Option<i64>; 2]> {
    [prop::option::weighted(0.3, 20..40i64), prop::option::weighted(0.3, 20..40i64)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn simd_horner_encloses((coefficients, points) in polynomial(2), blurs in blurs()) {
        for level in levels() {
            check_horner::<F64Ball>(&|c, z| simd_horner::horner(level, c, z, true, 53), &coefficients, &points, blurs, 53);
            check_horner::<DdBall>(&|c, z| simd_horner::horner(level, c, z, true, 106), &coefficients, &points, blurs, 106);
        }
    }

    #[test]
    fn simd_taylor_encloses((f, _) in polynomial(2), (_, points) in polynomial(2), blurs in blurs(), orders in 0..14usize) {
        check_taylor::<F64Ball>(&f, &points, blurs, orders);
        check_taylor::<DdBall>(&f, &points, blurs, orders);
    }

    #[test]
    fn digit_horner_encloses((coefficients, points) in polynomial(9), blurs in blurs(), bits in 54..600u32) {
        check_horner::<AstroBall>(&|c, z| digits::horner(c, z, true, bits), &coefficients, &points, blurs, bits);
    }

    #[test]
    fn simd_sectors_stay_within_their_error(
        terms in prop::collection::vec(point(1, 3), 1..90),
        real: bool,
        lowest_power in -70..5i64,
        level in 4..7u32,
        orders in 2..20usize,
    ) {
        let shape = (lowest_power, 2usize.pow(level), orders);
        check_sectors::<F64Ball>(&terms, real, shape, &[]);
        check_sectors::<DdBall>(&terms, real, shape, &[]);
    }
}

#[test]
fn simd_horner_follows_sums_that_shrink_far_below_f64() {
    let mut coefficients = vec![ComplexBall::<F64Ball>::zero(); 101];
    (coefficients[0], coefficients[100]) = (ComplexBall::one(), ComplexBall::one().mul_pow2(3000));
    for with_slope in [false, true] {
        let z = [ComplexBall::one().mul_pow2(-30)];
        let value = &simd_horner::horner(Level::new(), &coefficients, &z, with_slope, 53)[0].value;
        assert!(value.to_disc().surely_contains(&Point::from(Dyadic::from(2)).into()));
        assert!(value.radius() < Magnitude::pow2(-40));
    }
}

#[test]
fn simd_taylor_is_sharp_where_one_exponent_does_not_serve() {
    let power = |exponent: i64| Point::from(Dyadic::ONE).mul_pow2(exponent);
    let points = [-600, -40, -1, 0, 40, 230].map(power);
    let falling: Vec<Point> = (0..45).map(|j| power(-30 * j)).collect();
    let mut binomial = vec![Point::ZERO; 45];
    (binomial[0], binomial[44]) = (power(0), power(0));
    let steep = vec![power(0), Point::ZERO, Point::ZERO, power(-690)];
    for f in [falling, binomial, steep, vec![power(-600), power(0), power(0)]] {
        check_taylor::<F64Ball>(&f, &points, [None; 2], 45);
        check_taylor::<DdBall>(&f, &points, [None; 2], 19);
    }
}

#[test]
fn the_tiled_transform_stays_within_its_error() {
    let terms: Vec<Point> =
        (0..5000i64).map(|j| Point { re: (j * j % 101 - 50).into(), im: (j % 7).into() }).collect();
    check_sectors::<F64Ball>(&terms, true, (-2400, 8192, 3), &[(-3, 9), (1000, 40)]);
    check_sectors::<DdBall>(&terms, false, (-2400, 16384, 1), &[]);
}

#[test]
fn thinned_terms_stay_within_their_error_on_a_short_arc() {
    let term = |j: i64| Point { re: (j * j % 101 - 50).into(), im: (j % 7).into() };
    let dense: Vec<Point> = (0..2100).map(term).collect();
    // Nothing cancels the remainder of a single term.
    let single: Vec<Point> =
        (0..2100).map(|j| if j == 1003 { term(j) } else { Point::ZERO }).collect();
    let arcs = [(0, 1), (-1, 4), (509, 7), (100, 13), (-300, 26), (700, 50)];
    for (terms, real, lowest_power) in
        [(&dense, true, -1001), (&dense, false, 3), (&single, true, -1000)]
    {
        check_sectors::<F64Ball>(terms, real, (lowest_power, 1024, 5), &arcs);
        check_sectors::<DdBall>(terms, real, (lowest_power, 1024, 2), &arcs);
    }
}

#[test]
fn a_table_that_was_stopped_claims_nothing() {
    let terms = vec![Point::from(Dyadic::ONE); 40];
    let (error, _) = with_laurent::<DyadicBall, _>(&terms, true, (0, 16, 2, None), 64, |laurent| {
        generic::sector_table(&Laurent { stop: &|| true, ..*laurent }, 64).error()
    });
    assert!(!error.is_finite());
}

#[test]
fn unit_roots_have_their_angles_and_conjugates() {
    let roots = UnitRoots::<F64Ball>::new(128, 53);
    for index in 0..128 {
        let turns = UnitRoots::turns(index);
        assert!(
            (roots.get(index).to_complex()
                - num_complex::Complex64::cis(std::f64::consts::TAU * turns))
            .norm()
                < 1e-14
        );
        assert_eq!(UnitRoots::nearest(turns, 128), index);
        assert_eq!(UnitRoots::nearest(-turns, 128), UnitRoots::conjugate(index));
        assert!(
            roots
                .get(index)
                .pow(128, 53)
                .to_disc()
                .surely_contains(&Point::from(Dyadic::ONE).into())
        );
    }
}

/// A ball of 53 bits near 2^`exponent`, exact or not, and the point at its far end.
fn ball_and_end(exponent: impl Strategy<Value = i64>) -> impl Strategy<Value = (F64Ball, Dyadic)> {
    (
        prop_oneof![Just(1 << 52), 1i64 << 52..1 << 53],
        exponent,
        prop::option::weighted(0.3, 1..40i64),
    )
        .prop_map(|(digits, exponent, blur)| {
            let centre = Dyadic::from_i64(digits, exponent - 52);
            let radius = blur.map_or(Magnitude::ZERO, |blur| centre.abs_upper().mul_pow2(-blur));
            let end = centre.add_exact(&Dyadic::from_magnitude(radius));
            (F64Ball::enclose(&centre, 53).widen(radius), end)
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn scaled_products_enclose(
        factors in [(); 3].map(|()| ball_and_end(prop_oneof![3 => Just(0), 1 => -700..500i64])),
        shift in prop_oneof![Just(0), -1100..1100i64],
    ) {
        let ([source, power, common], mut products) = (factors.clone().map(|factor| factor.0), Vec::new());
        F64Ball::scaled_products(&[(source, 0)], &[(power, 0)], &(common, shift), 53, &mut products);
        let exact = factors.iter().fold(Dyadic::ONE, |product, factor| product.mul_exact(&factor.1));
        let miss = exact.mul_pow2(shift).add_exact(&-&products[0].midpoint());
        prop_assert!(miss.abs_lower() <= products[0].radius());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn simd_powers_enclose(points in prop::collection::vec(point(2, 40), 1..10), blur in blurs(), exponent in 0..3000u32) {
        let points = balls::<DdBall>(&points, blur[0], 106);
        for level in levels() {
            for (z, power) in points.iter().zip(super::simd_powers::powers(level, &points, exponent)) {
                prop_assert!(power.to_disc().surely_contains(&rim(z).pow(exponent.into(), 300).to_disc()));
            }
        }
    }
}

#[test]
fn a_long_sum_of_sizes_covers_its_rounding() {
    let balls: Vec<F64Ball> =
        [1.0].into_iter().chain([pow2(-54); 1024]).map(F64Ball::from_f64).collect();
    assert!(F64Ball::size_and_radius(&balls).0 >= Magnitude::from_f64(1.0 + pow2(-44)));
}

#[test]
fn simd_horner_covers_what_underflow_and_scaling_lose() {
    let (terms, point) = ([0.0, pow2(-1000)], [ComplexBall::<F64Ball>::from_f64(pow2(-100))]);
    let term = |c: f64| simd_horner::Term::new::<F64Ball>([[c, 0.0], [0.0; 2]], 0.0);
    let blocks = simd_horner::Blocks::single(terms.map(term).to_vec());
    let alone = simd_horner::evaluate(Level::new(), &blocks, &point, false);
    let across =
        simd_horner::values_across(Level::new(), &[terms.map(Into::into).to_vec()], &point);
    assert!(alone[0].value.abs_upper().min(across[0].abs_upper()) >= Magnitude::pow2(-1100));

    let mut coefficients = vec![ComplexBall::<F64Ball>::zero(); 121];
    (coefficients[0], coefficients[120]) = (ComplexBall::one().mul_pow2(1001), ComplexBall::one());
    let jets = simd_horner::horner(Level::new(), &coefficients, &[ComplexBall::one()], true, 53);
    assert!(jets[0].slope.abs_upper() >= Magnitude::from_f64(120.0));
}

/// No input reaches these worst cases, so the bounds are held to the formulas in `docs/proofs.md`.
#[test]
fn a_priori_bounds_have_every_term_of_their_derivation() {
    let [zero, one] = [0.0, 1.0].map(ComplexBall::<F64Ball>::from_f64);
    let jet =
        simd_horner::horner(Level::new(), &[zero, one.clone()], &[one], true, 53).swap_remove(0);
    let units = |count: f64| Magnitude::from_f64(count * UNIT_ROUNDOFF);
    assert!(jet.value.radius() >= units(2.01 + 4.25));
    assert!(jet.slope.radius() >= units(2.0 * 2.01).times_up(1.0 + 16.0 * UNIT_ROUNDOFF));

    let (terms, unit_roots) = ([F64Ball::from_f64(1.0); 40], &UnitRoots::new(16, 53));
    let error = |mass| {
        let (buffers, growth) = (&BufferPool::default(), Magnitude::ONE);
        let laurent = Laurent {
            re: &terms,
            im: &[],
            lowest_power: 0,
            reach: 0.01,
            orders: 8,
            sectors: 16,
            wanted: None,
            unit_roots,
            buffers,
            stop: &|| false,
            mass,
            growth,
        };
        simd_sectors::sector_table(Level::new(), &laurent, 53).error()
    };
    // 8 orders, 3 wraps, the weight and the unpacking, 4 levels, and a weight that is not a float.
    let roundings = units(8.0 + 3.0 + 2.0 + 7.0 * 4.0 + 0.5);
    let relative = roundings.add_down(unit_roots.factor_radius().times_down(3.0 * 4.0));
    assert!(error(Magnitude::ONE) >= relative.mul_pow2(1));
    assert!(error(Magnitude::ZERO) >= Magnitude::pow2(-1021));
}

#[test]
fn what_underflows_between_two_steps_stays_in_the_radius() {
    let [large, small] = [500, -600].map(|exponent| (F64Ball::from_f64(pow2(exponent)), 0));
    let mut products = Vec::new();
    F64Ball::scaled_products(&[large], &[small], &small, 53, &mut products);
    assert!(products[0].abs_upper() >= Magnitude::pow2(-700));

    let lopsided = num_complex::Complex64::new(pow2(1000), pow2(-1000));
    let exact = Point::from_complex(lopsided).unwrap().into();
    assert!(ComplexBall::<F64Ball>::from_complex(lopsided).to_disc().surely_contains(&exact));
}

#[test]
fn simd_horner_across_polynomials_holds_each_value() {
    use num_complex::Complex64;
    // At the tiny points, the rounding of the last sum is all of the error.
    let point = |k: i32| Complex64::from_polar([1e-9, 0.99][k as usize % 2], k.into());
    let points: Vec<_> = (0..19).map(|k| ComplexBall::<F64Ball>::from_complex(point(k))).collect();
    let terms =
        |k: i32| (0..40).map(|j| Complex64::cis((j * j + k).into()) / f64::from(j + 1)).collect();
    let polynomials: Vec<Vec<_>> = (0..19).map(terms).collect();
    for level in levels() {
        let values = simd_horner::values_across(level, &polynomials, &points);
        assert_eq!(values.len(), points.len());
        for ((p, z), value) in polynomials.iter().zip(&points).zip(values) {
            let p: Vec<Reference> = p.iter().map(|&c| c.into()).collect();
            let exact = generic::horner_at(&p, &rim(z), false, REFERENCE_BITS).value;
            assert!(value.to_disc().surely_contains(&exact.to_disc()));
            assert!(value.radius() < Magnitude::pow2(-43));
        }
    }
}
