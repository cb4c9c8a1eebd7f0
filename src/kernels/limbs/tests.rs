//! Each kernel against the generic one at far higher precision, on every instruction set that this
//! machine can run.

use dashu_int::IBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::convert::Terms;
use super::floats::{Arithmetic, Factor, Floats};
use super::vector::rounding;
use super::*;
use crate::ball::{Dyadic, Magnitude, Point};
use crate::kernels::UnitRoots;
use crate::kernels::tests::{balls, levels, point, with_laurent};

/// A point on the rim of each ball, in the direction that makes it largest if it is real.
fn on_rims(balls: &[Ball], bits: u32) -> Vec<Ball> {
    let on_rim = |ball: &Ball| {
        let (Point { re, im }, radius) = (ball.centre(), Dyadic::from_magnitude(ball.radius()));
        let offset = if re.is_negative() { -&radius } else { radius };
        Ball::from_point(&Point { re: re.add_exact(&offset), im }, bits)
    };
    balls.iter().map(on_rim).collect()
}

#[track_caller]
fn assert_holds(got: &Ball, exact: &Ball, bits: u32) {
    let distance = exact.sub(&got.clone().without_radius(), bits).abs_lower();
    assert!(distance <= got.radius(), "{got:?} misses {exact:?}");
}

fn check_taylor(coefficients: &[Ball], points: &[Ball], orders: usize, bits: u32, kept: i64) {
    let long = 2 * bits + 200;
    let exact = generic::taylor(&on_rims(coefficients, long), &on_rims(points, long), orders, long);
    let sizes = |balls: &[Ball]| -> Vec<Ball> {
        balls.iter().map(|ball| Ball::zero().widen(ball.abs_upper())).collect()
    };
    let majorants = generic::taylor(&sizes(coefficients), &sizes(points), orders, 64).concat();
    for level in levels() {
        let got = taylor(level, coefficients, points, orders, bits).concat();
        assert_eq!(got.len(), majorants.len());
        for ((got, exact), majorant) in got.iter().zip(exact.iter().flatten()).zip(&majorants) {
            assert_holds(got, exact, long);
            assert!(got.radius() <= majorant.radius().mul_pow2(-kept), "{got:?} is wide");
        }
    }
}

fn real(points: &mut [Point]) {
    points.iter_mut().for_each(|point| point.im = Dyadic::ZERO);
}

/// Coefficients and points, short or long, of like or of very different sizes.
fn polynomial() -> impl Strategy<Value = (Vec<Point>, Vec<Point>)> {
    let (words, range) =
        (|| prop::sample::select(&[1, 2, 14][..]), prop::sample::select(&[0, 1, 40, 3000][..]));
    (words(), words(), range, 0..4).prop_flat_map(|(long, short, range, kind)| {
        let lists = (
            prop::collection::vec(point(long, range), 1..14),
            prop::collection::vec(point(short, range), 1..11),
        );
        lists.prop_map(move |(mut coefficients, mut points)| {
            [&mut coefficients, &mut points]
                .into_iter()
                .zip([1, 2])
                .filter(|(_, bit)| kind & bit != 0)
                .for_each(|(list, _)| real(list));
            (coefficients, points)
        })
    })
}

fn blur() -> impl Strategy<Value = Option<i64>> {
    prop::option::weighted(0.3, 37..90i64)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn limb_taylor_encloses((coefficients, points) in polynomial(), blurs in [blur(), blur()], orders in 1..4usize, bits in 60..700u32) {
        let kept = blurs.into_iter().flatten().fold(i64::from(bits), i64::min) - 8;
        check_taylor(&balls(&coefficients, blurs[0], bits + 60), &balls(&points, blurs[1], bits + 60), orders, bits, kept);
    }

    #[test]
    fn limb_powers_enclose((_, points) in polynomial(), blur in blur(), exponent in 0..3000u32, bits in 60..700u32) {
        let (points, long) = (balls(&points, blur, bits + 60), 2 * bits + 200);
        let kept = blur.unwrap_or(i64::MAX).min(bits.into()) - 16;
        for level in levels() {
            for (got, z) in powers(level, &points, exponent, bits).iter().zip(on_rims(&points, long)) {
                assert_holds(got, &z.pow(exponent.into(), long), long);
                prop_assert!(got.radius() <= got.abs_upper().mul_pow2(-kept));
            }
        }
    }
}

/// Limbs near R/2 leave out the most, and fill a column the furthest.
#[test]
fn limbs_that_are_full_stay_within_the_bound_at_every_length() {
    for limbs in (MIN_LIMBS..28).chain([63, MAX_LIMBS]) {
        let (full, bits) =
            (limbs as usize * LIMB_BITS as usize, bits_for(limbs * LIMB_BITS as u32 - GUARD_BITS));
        let number = |top: i64| {
            let limb = |high: IBig, k: u32| (high << 48) + ((1i64 << 47) - 1 - i64::from(k % 5));
            Dyadic::new((1..limbs).fold(top.into(), limb), -(full as i64))
        };
        let ball = |re: Dyadic, im: Dyadic| Ball::from_point(&Point { re, im }, 2 * bits);
        let (x, z) = (number(98 << 40), number(361 << 40));
        let coefficients =
            [ball(x.clone(), -&x), ball(-&x, Dyadic::ZERO), ball(x.clone(), x.clone())];
        let points = [
            ball(z.clone(), z.clone()),
            ball(-&z, z.clone()),
            ball(z.clone(), -&z),
            ball(-&z, Dyadic::ZERO),
        ];
        check_taylor(&coefficients, &points, 2, bits, i64::from(bits) - 10);
    }
}

/// Long points and short coefficients, which go in blocks.
#[test]
fn limb_blocks_enclose() {
    for (count, bits, is_real) in [(40, 900, false), (49, 2000, true), (150, 600, false)] {
        let term = |j: i64| {
            let im = if is_real { 0 } else { j % 3 };
            Point { re: (j * j % 11 - 4).into(), im: im.into() }.mul_pow2(j * 37 % 90)
        };
        let coefficients = balls(&(1..=count).map(term).collect::<Vec<_>>(), None, bits);
        let point = |k: i32| {
            let im = if is_real { 0.0 } else { 1.0 };
            let z = Ball::from_complex(num_complex::Complex64::new(f64::from(k * k - 20), im));
            z.div(&Ball::from_f64(7.0), bits + 20)
        };
        let points: Vec<Ball> = (0..10).map(point).collect();
        for orders in [1, 2] {
            check_taylor(&coefficients, &points, orders, bits, i64::from(bits) - 8);
        }
    }
}

fn check_table(
    terms: &[Point],
    real: bool,
    (lowest_power, sectors, orders): (i64, usize, usize),
    bits: u32,
) {
    let (long, every) = (2 * bits + 100, (lowest_power, sectors, orders, None));
    let terms: Vec<Point> = balls::<LimbBall>(terms, None, bits).iter().map(Ball::centre).collect();
    let (exact, mass) = with_laurent::<LimbBall, _>(&terms, real, every, long, |laurent| {
        generic::sector_table(laurent, long)
    });
    let some: Vec<usize> = (3..sectors).step_by(1 + sectors / 10).collect();
    let place = |k: &usize| {
        Ball::from_complex(num_complex::Complex64::from_polar(
            0.99f64.powi(*k as i32 % 7 * 40),
            *k as f64,
        ))
    };
    let points: Vec<Ball> = some.iter().map(place).collect();
    for (level, wanted) in
        levels().into_iter().flat_map(|level| [(level, None), (level, Some(&some[..]))])
    {
        let shape = (lowest_power, sectors, orders, wanted);
        let (table, _) = with_laurent::<LimbBall, _>(&terms, real, shape, bits, |laurent| {
            sector_table(level, laurent, bits)
        });
        assert!(
            table.error() <= mass.mul_pow2(9 - i64::from(bits)),
            "{:?} of {mass:?}",
            table.error()
        );
        let values = table.values(&some, &points, bits);
        for ((&sector, s), value) in some.iter().zip(&points).zip(&values) {
            let got = table.coefficients(sector);
            assert_eq!(got.len(), orders);
            let excess = |(got, exact): (&Ball, Ball)| got.sub(&exact, long).abs_lower();
            let errors = got.iter().zip(exact.coefficients(sector)).map(excess);
            assert!(
                errors.fold(Magnitude::ZERO, Magnitude::add_down) <= table.error(),
                "sector {sector}"
            );

            let (own, jet) = (
                generic::horner_at(&got, s, true, long),
                &table.jets(sector, std::slice::from_ref(s), bits)[0],
            );
            for (got, exact) in
                [(value, &own.value), (&jet.value, &own.value), (&jet.slope, &own.slope)]
            {
                assert_holds(got, exact, long);
                assert!(got.radius() <= mass.mul_pow2(16 - i64::from(bits)));
            }
            let mut sketch = Vec::new();
            let (exponent, _) = table.sketch(sector, &mut sketch);
            for (rough, got) in sketch.iter().zip(&got) {
                assert!((rough - got.to_scaled_complex(-exponent)).norm() < 1e-14);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn limb_tables_stay_within_their_error(
        terms in prop_oneof![Just(3), Just(200)].prop_flat_map(|range| prop::collection::vec(point(7, range), 1..70)),
        real: bool,
        lowest_power in -70..5i64,
        level in 4..7u32,
        orders in 2..60usize,
        bits in 90..400u32,
    ) {
        check_table(&terms, real, (lowest_power, 2usize.pow(level), orders), bits);
    }
}

#[test]
fn a_limb_table_of_many_tasks_stays_within_its_error() {
    let terms: Vec<Point> =
        (0..3000i64).map(|j| Point { re: (j * j % 101 - 50).into(), im: (j % 7).into() }).collect();
    check_table(&terms, true, (-1400, 4096, 3), 148);
}

#[test]
fn a_limb_table_that_was_stopped_claims_nothing() {
    let terms = vec![Point::from(Dyadic::ONE); 40];
    let (error, _) = with_laurent::<LimbBall, _>(&terms, true, (0, 16, 2, None), 148, |laurent| {
        sector_table(Level::new(), &Laurent { stop: &|| true, ..*laurent }, 148).error()
    });
    assert!(!error.is_finite());
}

/// No input reaches these worst cases, so the bounds are held to the formulas in their comments.
#[test]
fn limb_bounds_have_every_term_of_their_derivation() {
    assert!(rounding(3) >= 2f64.sqrt() * (0.55 * 3.0 + 5.1));

    // A third is cut in any number of limbs.
    let third = [Ball::one().div(&Ball::from_f64(3.0), 400).without_radius()];
    let (mut x, mut square) = (Floats::zero(3), Factor::one());
    Terms::of(&third, 3).unwrap().broadcast(0, &mut x);
    assert!(x.error[0] >= 2f64.sqrt());
    assert!(Factor::of(&[&third[0]], 3).unwrap().error[0] >= 2f64.sqrt());
    square.set(Level::new(), &x);
    assert!(square.error[0] >= 4.0 * x.error[0]);

    // Rounding leaves something of 0·1, which the size has to cover.
    let mut zero = Floats::zero(3);
    Arithmetic::new(Level::new(), 3).mul_add(&mut zero, &Factor::one(), None);
    assert!(zero.size[0] >= zero.error[0] * 2f64.powi(-144) && zero.error[0] >= rounding(1));

    // So does a wide factor: the errors of both multiply.
    let (mut wide, mut factor) = (x.clone(), Factor::one());
    (wide.error, factor.error) = ([2f64.powi(138); 8], [2f64.powi(138); 8]);
    Arithmetic::new(Level::new(), 3).mul_add(&mut wide, &factor, None);
    assert!(wide.error[0] >= 2f64.powi(138) * (1.0 + x.size[0] + 1.0 / 64.0));

    // An addend brings its error, and a coefficient and a point their radii.
    let (mut sum, mut addend) = (Floats::zero(3), x.clone());
    addend.error = [1e9; 8];
    Arithmetic::new(Level::new(), 3).mul_add(&mut sum, &Factor::one(), Some(&addend));
    assert!(sum.error[0] >= 1e9 && sum.ball(0).radius() >= Magnitude::pow2(29 - 144));
    let blurred = Ball::one().widen(Magnitude::pow2(-44));
    Terms::of(std::slice::from_ref(&blurred), 3).unwrap().broadcast(0, &mut x);
    assert!(x.error[0] >= 2f64.powi(98));
    assert!(Factor::of(&[&blurred], 3).unwrap().error[0] >= 2f64.powi(100));

    let roots = UnitRoots::<LimbBall>::new(16, 148);
    let widest = (0..8).map(|node| roots.get(2 * node).radius()).max().unwrap();
    assert!(Twiddles::of(&roots).radius >= widest.add_down(Magnitude::pow2(-240).times_down(1.42)));
    let exact = UnitRoots::<LimbBall>::new(4, 148);
    assert!(Twiddles::of(&exact).radius >= Magnitude::pow2(-240).times_down(1.42));
}
