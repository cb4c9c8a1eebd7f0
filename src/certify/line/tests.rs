//! Each bound against exact arithmetic, on input so poor that the bound is nearly reached.

use dashu_base::Abs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand_mt::Mt64;

use super::float_model::{FloatModel, Zeros};
use super::local::{Local, ROUNDING_BITS, Span};
use super::octaves::{SCALE, Terms};
use crate::ball::oracle::exactly;
use crate::ball::{Disc, Dyadic, Magnitude};
use crate::kernels::shift::{LIMB_BITS, LimbPolynomial};

fn pow2(exponent: i64) -> RBig {
    RBig::from(2).pow(exponent as isize)
}

fn bound(size: Magnitude) -> RBig {
    exactly(&Dyadic::from_magnitude(size))
}

fn float(x: f64) -> RBig {
    RBig::try_from(x).unwrap()
}

fn integer(rng: &mut Mt64, bits: usize) -> IBig {
    let bytes: Vec<u8> = (0..bits.div_ceil(8)).map(|_| rng.next_u32() as u8).collect();
    let size = IBig::from(UBig::from_le_bytes(&bytes) >> (8 * bytes.len() - bits));
    if rng.next_u32().is_multiple_of(2) { size } else { -size }
}

/// Random coefficients that shrink by `decay` bits with each order.
fn falling(rng: &mut Mt64, length: usize, bits: usize, decay: usize) -> Vec<IBig> {
    (0..length).map(|order| integer(rng, bits.saturating_sub(order * decay))).collect()
}

fn local(p: &[IBig], error: f64) -> Local {
    let (error, span) = (Magnitude::from_f64(error), Span::at_origin(0, false));
    Local { p: LimbPolynomial::new(p), error, span }
}

fn ratios(p: &[IBig]) -> Vec<RBig> {
    p.iter().cloned().map(RBig::from).collect()
}

fn value(p: &[RBig], t: &RBig) -> RBig {
    p.iter().rfold(RBig::ZERO, |sum, c| sum * t + c)
}

/// p(a + b·t).
fn composed(p: &[RBig], a: &RBig, b: &RBig) -> Vec<RBig> {
    p.iter().rfold(Vec::new(), |sum: Vec<RBig>, c| {
        let at = |k: usize| sum.get(k).map_or(RBig::ZERO, |own| own * a);
        (0..=sum.len()).map(|k| at(k) + if k == 0 { c.clone() } else { &sum[k - 1] * b }).collect()
    })
}

#[track_caller]
fn assert_near(found: &Local, exact: &[RBig]) {
    let mut p = ratios(&found.p.to_integers());
    p.resize(p.len().max(exact.len()), RBig::ZERO);
    p.iter_mut().zip(exact).for_each(|(ours, theirs)| *ours -= theirs);
    assert!(p.into_iter().fold(RBig::ZERO, |sum, c| sum + c.abs()) <= bound(found.error));
}

#[test]
fn local_polynomials_stay_within_their_error() {
    let rng = &mut Mt64::new(1);
    for case in 0..60 {
        let (length, bits) = (1 + case * 7 % 41, 20 + case * 53 % 500);
        let mut p = falling(rng, length, bits, case % 4 * 5);
        if case % 5 == 0 {
            // The largest limbs, all of one sign, come nearest to an overflow.
            p.fill((0..4).map(|limb| IBig::from((1i64 << 46) - 1) << (limb * LIMB_BITS)).sum());
        }
        // The function differs from p by all of the error.
        let error = [0.0, 1e3, 1e13][case % 3];
        let (start, mut exact) = (local(&p, error), ratios(&p));
        assert_eq!(start.p.to_integers(), p);
        exact[0] += float(error);

        for (mirrored, half) in [(false, float(0.5)), (true, float(-0.5))] {
            assert_near(&start.half(mirrored), &composed(&exact, &half, &half));
        }
        let offset = Dyadic::from_i64(-93, -7);
        let zoomed = start.zoomed(&offset, 2 + case).unwrap();
        assert_near(&zoomed, &composed(&exact, &exactly(&offset), &pow2(-2 - case as i64)));
        assert!(start.zoomed(&offset, 1).is_none());

        let noise = (bits as i64 / 2).max(start.noise());
        let dropped = (noise - ROUNDING_BITS).max(0) / LIMB_BITS as i64 * LIMB_BITS as i64;
        let scaled: Vec<RBig> = exact.iter().map(|c| c * pow2(-dropped)).collect();
        assert_near(&start.trimmed(noise), &scaled);
    }
}

#[test]
fn descartes_rule_leaves_room_for_the_error() {
    // 2⁶⁰·(1 − t)³⁰ + 1000 falls to 1000 at t = 1, and rises towards −1.
    let mut p = vec![IBig::ONE << 60];
    for k in 1..=30 {
        p.push(-&p[k - 1] * (31 - k) / k);
    }
    p[0] += 1000;
    assert!(local(&p, 100.0).has_no_zero(false) && local(&p, 1001.0).has_no_zero(true));
    assert!(!local(&p, 1001.0).has_no_zero(false));
}

#[test]
fn a_float_model_holds_for_every_function_within_the_error() {
    let (rng, mut seen) = (&mut Mt64::new(2), [0; 2]);
    for case in 0..3000 {
        let bits = [40, 96, 150][case % 3];
        let mut p = falling(rng, 2 + case % 9, bits, 2);
        p[0] >>= case / 3 % 4;
        let error = [0.0, 1e-9, 0.02, 0.1][case / 12 % 4] * 2f64.powi(bits as i32);
        let (exact, model) = (ratios(&p), FloatModel::new(&local(&p, error)));
        let changes_sign = |low: &RBig, high: &RBig| {
            [float(error), float(-error)].map(|shift| {
                (value(&exact, low) + &shift) * (value(&exact, high) + &shift) <= RBig::ZERO
            })
        };
        let at_ends = changes_sign(&RBig::NEG_ONE, &RBig::ONE);
        match model.zeros() {
            Zeros::None => {
                assert_eq!(at_ends, [false; 2]);
                seen[0] += 1;
            }
            Zeros::One { t, radius } => {
                let ends = [float(t) - float(radius), float(t) + float(radius)];
                assert_eq!((changes_sign(&ends[0], &ends[1]), at_ends), ([true; 2], [true; 2]));
                seen[1] += 1;
            }
            Zeros::Unknown => {}
        }
        if let Some(count) = model.count() {
            assert_eq!(at_ends, [count % 2 == 1; 2]);
        }
    }
    assert!(seen.iter().all(|&count| count > 300), "{seen:?}");
}

fn terms(coefficients: &[Dyadic], blur: f64, bits: u32) -> Terms {
    let disc =
        |c: &Dyadic| Disc { centre: c.clone().into(), radius: c.abs_lower().times_down(blur) };
    Terms::new(coefficients.iter().map(disc).collect(), bits).unwrap()
}

#[test]
fn octaves_expand_every_polynomial_in_the_balls() {
    let rng = &mut Mt64::new(3);
    for case in 0..48 {
        let bend = [0, 1, 9][case % 3];
        let draw = |k: i64| Dyadic::new(integer(rng, 90), -bend * (k - 6).pow(2));
        let coefficients: Vec<Dyadic> = (0..14).map(draw).collect();
        let (blur, bits, guard) = [(0.0, 300, 4), (0.0, 32, 200), (1e-6, 300, 60)][case / 3 % 3];
        let terms = terms(&coefficients, blur, bits);
        let moved = |c: &Dyadic| exactly(c) + bound(c.abs_lower().times_down(blur));
        let f: Vec<RBig> = coefficients.iter().map(moved).collect();
        for octave in terms.octaves(case % 2 == 1).unwrap() {
            let window = terms.window(octave, guard);
            let (found, unit) = (terms.expand(octave, window), terms.unit(window));
            let p = ratios(&found.p.to_integers());
            for t in [-1, 0, 1] {
                let x = exactly(&found.span.image(&t.into()));
                let u = RBig::from(3 + t) / RBig::from(4);
                let exact = value(&f, &x) / u.pow(window.first as isize) * pow2(-unit);
                assert!((exact - value(&p, &t.into())).abs() <= bound(found.error));
            }
        }
    }
}

#[test]
fn the_octaves_hold_every_root_of_every_polynomial_in_the_balls() {
    // The root of x − 1 lies at y = 1/SCALE, just above 1, and in these balls it may be below.
    let coefficients = [Dyadic::from(-1), Dyadic::ONE];
    let covers = |blur: f64, x: f64| {
        let octaves = terms(&coefficients, blur, 64).octaves(false).unwrap();
        let x = Disc::from(crate::ball::Point::from(Dyadic::from_f64(x).unwrap()));
        octaves.iter().any(|octave| octave.span().disc().surely_contains(&x))
    };
    assert!(covers(0.0, 1.0) && !covers(0.0, 0.99 * SCALE) && covers(0.08, 0.99 * SCALE));

    // A middle term that may have either sign allows two roots on each side.
    let disc = |c: i64, radius| Disc { centre: Dyadic::from(c).into(), radius };
    let balls =
        vec![disc(1, Magnitude::ZERO), disc(0, Magnitude::pow2(2)), disc(1, Magnitude::ZERO)];
    assert_eq!(Terms::new(balls, 64).unwrap().most_roots(false), 2);
}
