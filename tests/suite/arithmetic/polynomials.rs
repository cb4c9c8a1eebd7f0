//! Polynomials over balls against exact rational arithmetic, for containment and for radius.

use ballroots::arith::{ArithmeticError, BallPolynomial, Target};
use ballroots::ball::{AstroBall, BallField, ComplexBall, Disc, Dyadic, F64Ball, Magnitude, Point};
use ballroots::{Number, Polynomial};
use dashu_ratio::RBig;
use num_complex::Complex64;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::rationals::{
    Gaussian, assert_holds, exact_product, rational_bound, with_roots,
};
use crate::support::runners::{for_all, on_every_backend};

fn points(bytes: usize) -> impl Strategy<Value = Point> + Clone {
    let part = (any::<bool>(), vec(any::<u8>(), bytes)).prop_map(move |(negative, digits)| {
        Dyadic::from_parts(negative, &digits, -8 * bytes as i64)
    });
    (part.clone(), part).prop_map(|(re, im)| Point { re, im })
}

/// Coefficients of equal size, or on a slope, an arch, a valley, or scattered over 4000 bits;
/// real or complex; with or without gaps; exact or balls.
fn uneven_discs(most: usize) -> impl Strategy<Value = Vec<Disc>> {
    let terms = vec((points(40), -2000i64..2000, 0u8..4), 1..most);
    (terms, 0usize..6, any::<[bool; 3]>()).prop_map(|(terms, shape, [real, gaps, wide])| {
        let disc = |((point, noise, lot), i): ((Point, i64, u8), i64)| {
            let outlier = if lot == 1 { -noise.abs() } else { 0 };
            let exponent = [0, 37 * i, -i * i, (i - 20).pow(2), noise, outlier][shape];
            let part =
                |x: Dyadic, keep: bool| if keep { x.mul_pow2(exponent) } else { Dyadic::ZERO };
            let keep = !(gaps && lot == 0);
            let centre = Point { re: part(point.re, keep), im: part(point.im, keep && !real) };
            let is_wide = wide && lot > 1;
            Disc {
                centre,
                radius: if is_wide { Magnitude::pow2(exponent - 20) } else { Magnitude::ZERO },
            }
        };
        terms.into_iter().zip(0..).map(disc).collect()
    })
}

fn exact_discs(bytes: usize, count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Disc>> {
    vec(points(bytes).prop_map(Disc::from), count)
}

fn balls<B: BallField>(discs: &[Disc], bits: u32) -> Vec<ComplexBall<B>> {
    discs.iter().map(|disc| ComplexBall::from_disc(disc, bits)).collect()
}

fn polynomial<B: BallField>(discs: &[Disc], bits: u32) -> BallPolynomial<B> {
    BallPolynomial::new(balls(discs, bits))
}

/// A point on the rim of each disc.
fn rims(discs: &[Disc]) -> Vec<Gaussian> {
    let step = |disc: &Disc| Gaussian(rational_bound(disc.radius), RBig::ZERO);
    discs.iter().map(|disc| &Gaussian::of(&disc.centre) + &step(disc)).collect()
}

fn exact_value(f: &[Gaussian], z: &Gaussian) -> Gaussian {
    f.iter().rfold(Gaussian::default(), |value, c| &(&value * z) + c)
}

fn exact_shift(mut f: Vec<Gaussian>, shift: &Gaussian) -> Vec<Gaussian> {
    for pass in 1..f.len() {
        for i in (pass..f.len()).rev() {
            f[i - 1] = &f[i - 1] + &(&f[i] * shift);
        }
    }
    f
}

fn lost_bits(bits: u32, lost: usize) -> Magnitude {
    Magnitude::pow2(lost as i64 - i64::from(bits))
}

fn sum(terms: impl Iterator<Item = Magnitude>) -> Magnitude {
    terms.fold(Magnitude::ZERO, Magnitude::add_up)
}

/// Each radius is within what the classical sum of its own terms would give.
fn assert_classical_radii<B: BallField>(
    a: &[Disc],
    b: &[Disc],
    product: &BallPolynomial<B>,
    unit: Magnitude,
) {
    for (k, ball) in product.coefficients().iter().enumerate() {
        let pairs = a.iter().take(k + 1).enumerate().filter_map(|(i, x)| Some((x, b.get(k - i)?)));
        let allowed = sum(pairs.map(|(x, y)| {
            let spread = x.radius.mul_up(y.abs_upper()).add_up(x.abs_upper().mul_up(y.radius));
            spread.mul_pow2(1).add_up(x.abs_upper().mul_up(y.abs_upper()).mul_up(unit))
        }));
        assert!(ball.radius() <= allowed, "coefficient {k}: {:?} > {allowed:?}", ball.radius());
    }
}

fn products<B: BallField>(bits: u32) {
    for_all(30, (uneven_discs(60), uneven_discs(60)), |(a, b)| {
        let product = polynomial::<B>(&a, bits).mul(&polynomial(&b, bits), bits);
        assert_holds(&product, &exact_product(&rims(&a), &rims(&b)));
        assert_classical_radii(&a, &b, &product, lost_bits(bits, 6));
    });
}
on_every_backend!(products);

/// (Σ r^i x^i)² has the coefficients (k + 1)·r^k as far as both factors reach.
#[test]
fn long_products_keep_every_coefficient() {
    for ratio in [1.0, -3.0, 0.7] {
        let ratio = ComplexBall::<AstroBall>::from_f64(ratio);
        let powers: Vec<_> = (0..2500).map(|k| ratio.pow(k, 200)).collect();
        let series = BallPolynomial::<F64Ball>::new(powers.iter().map(|x| x.convert(53)).collect());
        let square = series.mul(&series, 53);
        for (k, power) in powers.iter().enumerate() {
            let exact = power.mul(&ComplexBall::from_f64(k as f64 + 1.0), 200).to_disc();
            let found = square.coefficient(k).to_disc();
            assert!(
                found.surely_contains(&exact) && found.radius < exact.abs_lower().mul_pow2(-36)
            );
        }
    }
}

#[test]
fn unbounded_and_empty_operands_stay_sound() {
    let one = ComplexBall::<AstroBall>::one();
    let mut terms = vec![one.clone(); 40];
    let flat = BallPolynomial::new(terms.clone());
    terms[7] = one.clone().widen(Magnitude::INFINITY);
    assert!(!BallPolynomial::new(terms).mul(&flat, 64).coefficient(20).radius().is_finite());

    let zero = BallPolynomial::<AstroBall>::new(Vec::new());
    assert!(zero.mul(&flat, 64).coefficients().is_empty());
    assert!(zero.taylor_shift(&one, 64).coefficients().is_empty());
    assert!(zero.evaluate_by_tree(std::slice::from_ref(&one), 64)[0].is_zero());
    assert!(
        BallPolynomial::<AstroBall>::interpolate(&[], &[], 64).unwrap().coefficients().is_empty()
    );
    assert_eq!(
        BallPolynomial::<AstroBall>::from_roots(&[], 64).coefficient(0).centre(),
        one.centre()
    );
}

fn divisions<B: BallField>(bits: u32) {
    let operands = (exact_discs(2, 1..50), exact_discs(2, 0..30), exact_discs(2, 30..31));
    for_all(15, operands, |(quotient, mut divisor, mut remainder)| {
        remainder.truncate(divisor.len());
        divisor.push(Point::from(Dyadic::from(7)).into());
        let [q, g, r] = [&quotient, &divisor, &remainder].map(|x| polynomial::<B>(x, bits));
        let (found_q, found_r) = q.mul(&g, bits).add(&r, bits).div_rem(&g, bits).unwrap();
        assert_holds(&found_q, &rims(&quotient));
        assert_holds(&found_r, &rims(&remainder));
        assert!(found_q.radius().max(found_r.radius()) <= lost_bits(bits, 24));
    });
}
on_every_backend!(divisions);

fn evaluations<B: BallField>(bits: u32) {
    for_all(3, (exact_discs(2, 0..70), exact_discs(1, 0..70)), |(f, points)| {
        let (polynomial, at) = (polynomial::<B>(&f, bits), balls(&points, bits));
        let [chosen, by_tree] =
            [polynomial.evaluate_many(&at, bits), polynomial.evaluate_by_tree(&at, bits)];
        assert_eq!([chosen.len(), by_tree.len()], [points.len(); 2]);
        let coefficients = rims(&f);
        for ((z, chosen), by_tree) in rims(&points).iter().zip(chosen).zip(by_tree) {
            let exact = exact_value(&coefficients, z);
            assert!(exact.is_in(&chosen.to_disc()) && exact.is_in(&by_tree.to_disc()));
            assert!(chosen.radius() <= lost_bits(bits / 2, f.len() / 2 + 4));
            assert!(by_tree.radius() <= lost_bits(bits, 2 * f.len() + 8));
        }
    });
}
on_every_backend!(evaluations);

/// Enough points and bits for the tree to be chosen. The value at the last point is tiny.
#[test]
fn a_point_that_the_tree_blurs_is_redone() {
    let bits = 8192;
    let f = polynomial::<AstroBall>(&nodes_on_a_circle(192), bits);
    let mut points = nodes_on_a_circle(191);
    points.push(Point::from(Dyadic::ONE.mul_pow2(-9000)).into());
    let mut terms = f.coefficients().to_vec();
    terms[0] = ComplexBall::zero();
    let (f, points) = (BallPolynomial::new(terms), balls(&points, bits));
    for (index, value) in f.evaluate_many(&points, bits).iter().enumerate().skip(188) {
        assert!(value.sub(&f.evaluate(&points[index], bits), bits).abs_lower().is_zero());
        assert!(value.radius() < value.abs_lower().mul_pow2(-4096));
    }
}

/// Near the roots of unity, where interpolation is well conditioned.
fn nodes_on_a_circle(count: usize) -> Vec<Disc> {
    let node = |k: usize| {
        let z = Complex64::cis(std::f64::consts::TAU * k as f64 / count as f64) * 1024.0;
        Point::from_complex(Complex64::new(z.re.round(), z.im.round()) / 1024.0).unwrap().into()
    };
    (0..count).map(node).collect()
}

fn interpolations<B: BallField>(bits: u32) {
    for_all(6, exact_discs(2, 1..150), |f| {
        let nodes = balls::<B>(&nodes_on_a_circle(f.len()), bits);
        let values: Vec<_> = nodes.iter().map(|z| polynomial(&f, bits).evaluate(z, bits)).collect();
        let found = BallPolynomial::interpolate(&nodes, &values, bits).unwrap();
        assert_holds(&found, &rims(&f));
        assert!(found.radius() <= lost_bits(bits, if bits > 106 { 64 } else { 30 }));
    });
}
on_every_backend!(interpolations);

fn taylor_shifts<B: BallField>(bits: u32) {
    for_all(6, (uneven_discs(90), points(1)), |(f, shift)| {
        let by = ComplexBall::<B>::from_point(&shift, bits);
        let found = polynomial(&f, bits).taylor_shift(&by, bits);
        assert_holds(&found, &exact_shift(rims(&f), &Gaussian::of(&shift)));

        let doubt =
            |x: &Disc| x.radius.mul_pow2(1).add_up(x.abs_upper().mul_up(lost_bits(bits, 12)));
        let mut allowed: Vec<_> = f.iter().map(doubt).collect();
        for i in (1..f.len()).flat_map(|pass| (pass..f.len()).rev()) {
            allowed[i - 1] = allowed[i - 1].add_up(allowed[i].mul_up(shift.abs_upper()));
        }
        assert!(found.coefficients().iter().zip(allowed).all(|(x, allowed)| x.radius() <= allowed));
    });
}
on_every_backend!(taylor_shifts);

fn polynomials_from_roots<B: BallField>(bits: u32) {
    for_all(8, exact_discs(2, 0..70), |roots| {
        let found = BallPolynomial::from_roots(&balls::<B>(&roots, bits), bits);
        assert_holds(&found, &with_roots(&rims(&roots)));
        let size = sum(found.coefficients().iter().map(ComplexBall::abs_upper));
        assert!(found.radius() <= size.mul_up(lost_bits(bits, 24)));
    });
}
on_every_backend!(polynomials_from_roots);

fn sevenths(numerators: &[i32]) -> (Vec<Number>, Vec<Gaussian>) {
    let exact = |&n: &i32| Gaussian(RBig::from(n) / RBig::from(7), RBig::ZERO);
    numerators.iter().map(|n| (format!("{n}/7").parse::<Number>().unwrap(), exact(n))).unzip()
}

#[test]
fn targets_are_met_from_exact_input() {
    let (target, allowed) = (Target::absolute(200), Magnitude::pow2(-200));
    let check = |found: &BallPolynomial<AstroBall>, exact: &[Gaussian]| {
        assert_holds(found, exact);
        assert!(found.radius() <= allowed);
    };
    let (nodes, exact_nodes) = sevenths(&(-40..60).collect::<Vec<_>>());
    let (terms, exact_f) = sevenths(&(0..100).map(|n| n * n % 23 - 30).collect::<Vec<_>>());
    let [f, g] = [&terms, &nodes[..9]].map(|list| Polynomial::from_ascending(list).unwrap());

    check(&target.mul(&f, &g).unwrap(), &exact_product(&exact_f, &exact_nodes[..9]));
    check(&target.with_roots(&nodes).unwrap(), &with_roots(&exact_nodes));
    check(
        &target.taylor_shift(&f, &nodes[0]).unwrap(),
        &exact_shift(exact_f.clone(), &exact_nodes[0]),
    );

    let exact_values: Vec<_> = exact_nodes.iter().map(|z| exact_value(&exact_f, z)).collect();
    check(&BallPolynomial::new(target.evaluate_many(&f, &nodes).unwrap()), &exact_values);
    let values: Vec<Number> =
        exact_values.iter().map(|v| v.0.to_string().parse().unwrap()).collect();
    check(&target.interpolate(&nodes, &values).unwrap(), &exact_f);

    let (f, g) = ("(x - 9/7)^40 * (3x^2 + 1) + 1/7".parse().unwrap(), "3x^2 + 1".parse().unwrap());
    let (quotient, remainder) = target.div_rem(&f, &g).unwrap();
    check(&quotient, &with_roots(&sevenths(&[9; 40]).1));
    check(&remainder, &sevenths(&[1]).1);
}

#[test]
fn errors_name_their_cause() {
    let numbers =
        |texts: &[&str]| texts.iter().map(|text| text.parse().unwrap()).collect::<Vec<Number>>();
    let (target, values) = (Target::relative(100), numbers(&["1", "2", "3"]));
    let interpolate = |nodes| target.interpolate::<AstroBall>(&numbers(nodes), &values).map(|_| ());
    assert_eq!(
        interpolate(&["1/3", "5", "2/6"]),
        Err(ArithmeticError::RepeatedNode { first: 0, second: 2 })
    );
    assert_eq!(
        interpolate(&["0", "pi", "pi"]),
        Err(ArithmeticError::RepeatedNode { first: 1, second: 2 })
    );
    assert_eq!(interpolate(&["1/3", "5", "1/3 + 1e-900"]), Ok(()));
    assert_eq!(interpolate(&["1"]), Err(ArithmeticError::LengthMismatch { nodes: 1, values: 3 }));

    let doubtful = ComplexBall::<F64Ball>::one().widen(Magnitude::ONE);
    let divisor = BallPolynomial::new(vec![ComplexBall::one(), doubtful]);
    let error = divisor.div_rem(&divisor, 53).unwrap_err();
    assert_eq!(error, ArithmeticError::LeadingBallHoldsZero { power: 1 });

    let thirds = numbers(&["1/3", "2/3"]);
    let missed = |bits| Some(ArithmeticError::TargetMissed { bits });
    assert!(Target::relative(40).with_roots::<F64Ball>(&thirds).is_ok());
    assert_eq!(target.with_roots::<F64Ball>(&thirds).err(), missed(53));
    assert_eq!(target.max_bits(90).with_roots::<AstroBall>(&thirds).err(), missed(90));
    let too_wide = target.with_roots::<AstroBall>(&numbers(&["1+/-0.01"]));
    assert!(matches!(too_wide, Err(ArithmeticError::TargetMissed { bits: ..10_000 })));
}
