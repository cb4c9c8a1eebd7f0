//! Checks against exact rationals and known factorisations.

use dashu_base::Abs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::ball::{AstroBall, DdBall, Dyadic, DyadicBall, F64Ball, Magnitude};
use crate::exact::{ExactPolynomial, Fraction, PrimeField};
use crate::runtime::error::Limit;

fn poly(text: &str) -> Polynomial {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn number(text: &str) -> Number {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn scaled(x: RBig, base: u8, exponent: i64) -> RBig {
    let power = RBig::from(UBig::from(base).pow(exponent.unsigned_abs() as usize));
    if exponent < 0 { x / power } else { x * power }
}

fn rational(x: &Fraction) -> RBig {
    scaled(RBig::from_parts(x.numerator().clone(), x.denominator().clone()), 10, x.exponent())
}

fn dyadic(x: &Dyadic) -> RBig {
    scaled(x.mantissa().clone().into(), 2, x.exponent())
}

fn holds<B: BallField>(ball: &ComplexBall<B>, z: &Gaussian) -> bool {
    let (centre, radius) = (ball.centre(), dyadic(&Dyadic::from_magnitude(ball.radius())));
    (dyadic(&centre.re) - rational(&z.re)).sqr() + (dyadic(&centre.im) - rational(&z.im)).sqr()
        <= radius.sqr()
}

fn is_narrow<B: BallField>(ball: &ComplexBall<B>, bits: i64) -> bool {
    ball.radius() <= ball.abs_lower().mul_pow2(-bits)
}

fn terms(f: &Polynomial) -> Vec<(usize, RBig, RBig)> {
    f.exact_terms()
        .unwrap()
        .iter()
        .map(|(power, c)| (*power, rational(&c.re), rational(&c.im)))
        .collect()
}

fn exact(f: &Polynomial) -> ExactPolynomial {
    ExactPolynomial::from_terms(f.exact_terms().unwrap().iter().map(|(power, c)| (*power, c)))
        .unwrap()
        .0
}

fn monic_multiple(f: &ExactPolynomial) -> Vec<(usize, RBig, RBig)> {
    f.normalized().terms().map(|(power, c)| (power, rational(&c.re), rational(&c.im))).collect()
}

/// The same polynomial, in dense or sparse form.
fn multiplied_out(f: &Polynomial) -> Polynomial {
    Polynomial::from_terms(
        f.exact_terms().unwrap().into_iter().map(|(power, c)| (power, Number::from(c))),
    )
    .unwrap()
}

fn pseudo_random(length: usize, seed: u64) -> Vec<i64> {
    let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(next(&seed), next)
        .map(|state| ((state >> 50) as i64 - 8192) | 1)
        .take(length)
        .collect()
}

fn config() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn check_enclosure<B: BallField>(x: &Number, bits: u32) {
    let ball = x.enclose::<B>(bits);
    assert!(holds(&ball, &x.exact().unwrap()), "{x:?} is not in {ball:?}");
    assert!(is_narrow(&ball, i64::from(bits) - 2), "{ball:?} is wide");
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn exact_numbers_lie_in_their_narrow_balls(
        text in "-?[0-9]{1,12}(\\.[0-9]{0,12})?(e-?[0-9]{1,3})?(/[1-9][0-9]{0,20})?([+-][0-9]{1,19}(e-?[0-9]{1,3})?i)?"
    ) {
        let x = number(&text);
        check_enclosure::<F64Ball>(&x, 53);
        check_enclosure::<DdBall>(&x, 106);
        check_enclosure::<AstroBall>(&x, 256);
    }

    #[test]
    fn far_powers_of_ten_agree_between_backends(digits in 1u64.., exponent in -100_000_000i64..100_000_000) {
        let x = number(&format!("{digits}e{exponent}"));
        let fine = x.enclose::<DyadicBall>(400).to_disc();
        let (short, long) = (x.enclose::<F64Ball>(53), x.enclose::<DdBall>(106));
        prop_assert!(short.to_disc().surely_contains(&fine) && is_narrow(&short, 52));
        prop_assert!(long.to_disc().surely_contains(&fine) && is_narrow(&long, 105));
    }

    #[test]
    fn floats_are_exact(x in any::<f64>().prop_filter("finite", |x| x.is_finite())) {
        let ball = Number::try_from(x).unwrap().enclose::<F64Ball>(53);
        prop_assert!(ball.radius().is_zero());
        prop_assert_eq!(ball.centre().re, Dyadic::from_f64(x).unwrap());
    }

    #[test]
    fn products_divide_exactly(a in prop::collection::vec(any::<i128>(), 1..30), b in prop::collection::vec(1i8.., 1..30)) {
        let integers = |list: &[i128]| list.iter().map(|&c| IBig::from(c)).collect::<Vec<_>>();
        let b: Vec<i128> = b.into_iter().map(|c| i128::from(c) * 2 - 101).collect();
        let mut schoolbook = vec![IBig::ZERO; a.len() + b.len()];
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            schoolbook[i + j] += IBig::from(a[i]) * b[j];
        }
        let [a, b, schoolbook] = [integers(&a), integers(&b), schoolbook].map(|re| ExactPolynomial::from_integers(re, Vec::new()));
        prop_assert_eq!(a.mul(&b).sub(&schoolbook).len(), 0);
        prop_assert_eq!(schoolbook.div_exact(&b).unwrap().sub(&a).len(), 0);
        prop_assert!(b.is_constant() || schoolbook.sub(&exact(&poly("1"))).div_exact(&b).is_none());
    }
}

#[test]
fn a_number_takes_four_words() {
    assert_eq!(size_of::<Number>(), 32);
}

#[test]
fn a_long_integer_keeps_its_last_bit_in_the_radius() {
    for text in ["2^200 + 1", "-2^200 - 1"] {
        check_enclosure::<F64Ball>(&number(text), 53);
    }
}

#[test]
fn a_family_holds_the_product_of_two_tolerances() {
    let (family, _) = poly("((0+/-0.5)x + 1) ((0+/-0.25)x + 1) + x^3").family().unwrap();
    assert!(family.spreads()[&2] >= Magnitude::from_f64(0.125));
}

#[test]
fn dyadic_decimals_have_no_radius() {
    for text in ["0", "0.5", "-1.25e3", "1e22", "3/8", "6.25e-2+3i", "0.50000000000000000000000000"]
    {
        assert!(number(text).enclose::<F64Ball>(53).radius().is_zero(), "{text}");
        assert!(number(text).enclose::<DdBall>(106).radius().is_zero(), "{text}");
        assert!(number(text).enclose::<AstroBall>(128).radius().is_zero(), "{text}");
    }
}

#[test]
fn constants_match_their_known_digits() {
    for (text, digits) in [
        ("pi", "3.14159265358979323846264338327950288419716939937510582097494459"),
        ("exp(1)", "2.71828182845904523536028747135266249775724709369995957496696763"),
        ("sqrt(2)", "1.41421356237309504880168872420969807856967187537694807317667974"),
        ("-exp(pi*i)", "1"),
        ("(sqrt(1+1e-200) - 1)*2e200", "1"),
        ("sqrt(2i)/(1+i) * sqrt(-3)^2/-3", "1"),
        ("exp(-1000)*exp(500)^2", "1"),
    ] {
        let ball = number(text).enclose::<DyadicBall>(300);
        let known = rational(&number(digits).exact().unwrap().re);
        assert!(
            (dyadic(&ball.centre().re) - known).abs() < scaled(RBig::ONE, 10, -61)
                && is_narrow(&ball, 298),
            "{text}"
        );
        assert!(
            number(text)
                .enclose::<F64Ball>(53)
                .widen(Magnitude::pow2(-290))
                .to_disc()
                .surely_contains(&ball.to_disc()),
            "{text}"
        );
    }
}

#[test]
fn balls_keep_their_radius() {
    let x = number("22/7 +/- 2*10^-3");
    assert!(x.is_real() && x.exactness() == Exactness::Uncertain);
    let ball = x.enclose::<F64Ball>(53);
    let holds_number = |text| holds(&ball, &number(text).exact().unwrap());
    assert!(
        holds_number("22/7 + 0.002")
            && holds_number("22/7 - 0.002")
            && !holds_number("22/7 + 0.0020001")
    );
}

#[test]
fn expressions_mean_what_people_mean() {
    for (text, ascending) in [
        ("-x^2+4", &["4", "0", "-1"][..]),
        ("x^2-6/7x + 5", &["5", "-6/7", "1"]),
        ("(t-1)(t+1) = 2t", &["-1", "-2", "1"]),
        ("f(x) = 2x³ − 3×x²", &["0", "0", "-3", "2"]),
        ("z**2 + 2j*z + I", &["i", "2i", "1"]),
        ("j^2 + 2j", &["0", "2", "1"]),
        ("2^3^2 x - 2^-1 + 1.5D1", &["14.5", "512"]),
        ("(x+1)^3 - x^3", &["1", "3", "3"]),
        ("iterate(x*p^2 + 1, 1, 2)", &["1", "1", "2", "1"]),
        ("iterate(iterate(p+x, p, 2), 0, 3) + sqrt(9/4)", &["1.5", "6"]),
    ] {
        let expected = Polynomial::from_ascending(ascending).unwrap();
        assert_eq!(
            (poly(text).degree(), terms(&poly(text))),
            (expected.degree(), terms(&expected)),
            "{text}"
        );
    }
}

#[test]
fn bad_expressions_name_cause_and_place() {
    let brackets = "(".repeat(50_000);
    for (text, expected) in [
        ("x^99999999999", "column 2: past the limit of 2^25"),
        ("iterate(p^2, x, 26)", "past the limit of 2^25"),
        ("iterate(iterate(p+x, p, 9999), 0, 9999)", "2^20 operations"),
        ("9^9^9^9", "10^7 digits"),
        ("x - 1e100000001", "column 5: past the limit of +/-10^8"),
        (&brackets, "column 257: past the limit of 256"),
        ("x + nan", "column 5: NaN"),
        ("x^2 + y", "column 7: not a polynomial in one variable: there are two variables"),
        ("1 + 1/x", "column 6: not a polynomial"),
        ("x/(1-1)", "division by zero"),
        ("x^0.5", "not a whole number"),
        ("(x+1)^2 - x^2 - 2x - 1", "zero polynomial"),
        ("(0+/-1)x + 1", "degree is unknown"),
        ("sqrt(2)^2 x - 2x + 1", "degree is unknown"),
        ("e^2+2e+1", "may be the variable"),
        ("x^2 +/- 1", "brackets"),
        ("x^2 - 1\nx^3", "line 2, column 1: expected an operator"),
    ] {
        let message = text.parse::<Polynomial>().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn ends_are_found_without_expanding() {
    let f = poly("(x+0.1)^1000000 - x^1000000");
    assert_eq!(f.degree(), 999_999);
    assert!(holds(&f.leading::<F64Ball>(53), &number("100000").exact().unwrap()));
    assert_eq!(f.coefficients::<F64Ball>(53).unwrap_err(), Error::Limit(Limit::Expansion));
    assert_eq!(poly("iterate(x*p^2 + 1, 1, 22) - 1 - x").without_zero_roots().0, 2);
    assert_eq!(poly("(0.1x+pi)^2 - 0.01x^2").degree(), 1);
}

#[test]
fn imaginary_parts_may_cancel() {
    assert!(poly("(x-i)(x+i)").is_real() && poly("pi*x + (1+/-0.1)").is_real());
    assert!(!poly("(x-i)^100000").is_real() && !poly("x + sqrt(-2)").is_real());
}

#[test]
fn chebyshev_and_secular_forms_expand() {
    let chebyshev = Polynomial::from_chebyshev(["1/2", "0", "1", "2", "0", "-1"]).unwrap();
    assert_eq!(terms(&chebyshev), terms(&poly("1/2 + (2x^2-1) + 2(4x^3-3x) - (16x^5-20x^3+5x)")));
    assert!(holds(&chebyshev.leading::<F64Ball>(53), &number("-16").exact().unwrap()));
    assert_eq!(
        terms(&Polynomial::from_secular([(1, 0), (2, 3)]).unwrap()),
        terms(&poly("x^2 - 6x + 3"))
    );
}

#[test]
fn own_forms_hold_the_exact_value_and_slope() {
    let forms = [
        poly("x^3 (x - 1/3)^7 (x^2 + i) - 0.1x^2"),
        poly("iterate(x*p^2 + 1, 1, 5)"),
        poly("3x^200 - x^71 + 2x^70 - x^3"),
        Polynomial::from_ascending(pseudo_random(20, 1)).unwrap(),
        Polynomial::from_chebyshev(pseudo_random(300, 2)).unwrap(),
        Polynomial::from_chebyshev([0, 3, 0, 1]).unwrap(),
        Polynomial::from_secular(pseudo_random(20, 3).into_iter().zip(-9..)).unwrap(),
    ];
    for f in forms.iter().flat_map(|f| [f.clone(), f.without_zero_roots().1]) {
        let slope_terms = f.exact_terms().unwrap().into_iter().filter(|term| term.0 > 0);
        let slope_terms = slope_terms
            .map(|(k, c)| (k - 1, Number::product([c.into(), k.into()].iter()).unwrap()));
        let derivative = Polynomial::from_terms(slope_terms.chain([(999, Number::ZERO)]));
        for z in ["0.9", "1", "-0.3+0.01i", "2-3i"].map(number) {
            let (value, slope) = f.own_form::<DdBall>(106).value_and_slope(&z.enclose(106));
            let z = z.exact().unwrap();
            assert!(
                holds(&value, &multiplied_out(&f).exact_value(&z).unwrap())
                    && holds(&value, &f.exact_value(&z).unwrap())
            );
            assert!(is_narrow(&value, 75), "{value:?}");
            let zero = Number::ZERO.exact().unwrap().into_owned();
            assert!(holds(
                &slope,
                &derivative.as_ref().map_or(zero, |d| d.exact_value(&z).unwrap())
            ));
        }
    }
}

#[test]
fn inexact_expansions_hold_the_exact_ones() {
    let balls = poly("(sqrt(2)^2 x^2 - 0.1)^20 x")
        .without_zero_roots()
        .1
        .coefficients::<DdBall>(106)
        .unwrap();
    for (power, c) in poly("(2x^2 - 0.1)^20").exact_terms().unwrap() {
        assert!(holds(&balls[power], &c) && is_narrow(&balls[power], 100));
    }
    assert!(balls.len() == 41 && balls[1].is_zero());
}

#[test]
fn the_half_gcd_finds_a_planted_factor() {
    let field = PrimeField::all().next().unwrap();
    let random = |length, seed| {
        field.polynomial(
            pseudo_random(length, seed)
                .into_iter()
                .map(|c| field.residue_of_integer(&c.into()))
                .enumerate(),
        )
    };
    for (common, a, b) in [(1, 3000, 2999), (700, 2000, 900), (2000, 600, 601), (3, 4000, 1000)] {
        let common = random(common, 1);
        let gcd = field.gcd(
            field.product(&common, &random(a, 2)),
            field.product(&common, &random(b, 3)),
            &|| false,
        );
        assert_eq!(field.scaled(&gcd.unwrap(), common[common.len() - 1]), common);
    }
}

#[test]
fn square_free_parts_are_the_known_ones() {
    for (text, parts) in [
        ("(x-3)^3", &[("x-3", 3)][..]),
        ("x^2 (x-2.5)^2 (x-1)", &[("x-1", 1), ("x(x-2.5)", 2)]),
        ("(x^2-1)^2 (x^3-1) (x^2+1)", &[("(x^2+x+1)(x^2+1)", 1), ("x+1", 2), ("x-1", 3)]),
        ("((2+i)x-1/3)^4 (x+i)^2 (x-i)", &[("x-i", 1), ("x+i", 2), ("(2+i)x-1/3", 4)]),
        ("(x-1e-300)^2 (x+3e-300)", &[("x+3e-300", 1), ("x-1e-300", 2)]),
        (
            "(123456789012345678901234567890x^9-x+7)^5 (x-1)^40",
            &[("123456789012345678901234567890x^9-x+7", 5), ("x-1", 40)],
        ),
        ("(3x-2i)^2 (7^900 x^3+x+1)", &[("7^900 x^3+x+1", 1), ("3x-2i", 2)]),
        ("(x^700-1)^2 (x^300+x+3)", &[("x^300+x+3", 1), ("x^700-1", 2)]),
    ] {
        for f in [poly(text), multiplied_out(&poly(text))] {
            let found = f.square_free(&|| false).unwrap();
            assert_eq!(
                found.iter().map(|(g, k)| g.degree() * k).sum::<usize>(),
                f.degree(),
                "{text}"
            );
            for (part, multiplicity) in parts {
                let alike = found.iter().filter(|factor| factor.1 == *multiplicity);
                let product =
                    alike.fold(exact(&poly("1")), |product, factor| product.mul(&exact(&factor.0)));
                assert_eq!(monic_multiple(&product), monic_multiple(&exact(&poly(part))), "{text}");
            }
        }
    }
}

#[test]
fn square_free_parts_use_structure_and_compact_numbers() {
    let degrees = |f: &Polynomial| {
        let mut found: Vec<_> =
            f.square_free(&|| false).unwrap().iter().map(|(g, k)| (g.degree(), *k)).collect();
        found.sort_unstable();
        found
    };
    assert_eq!(degrees(&poly("(x-1)^10000000 (x+2) (x^2-1)")), [(1, 1), (1, 1), (1, 10_000_001)]);
    assert_eq!(degrees(&poly("x^2 - 2e-40000000x + 1e-80000000")), [(1, 2)]);
    assert_eq!(degrees(&poly("1e-90000000x^3 + x + 1e90000000")), [(3, 1)]);
    assert_eq!(
        degrees(&Polynomial::from_ascending(pseudo_random(20_001, 1)).unwrap()),
        [(20_000, 1)]
    );
    assert!(
        poly("(x-pi)^2").square_free(&|| false).is_none()
            && poly("x^2-2").square_free(&|| true).is_none()
    );
}

#[test]
fn a_short_gcd_needs_few_primes_however_long_the_leading_coefficients_are() {
    let exact = |text: &str| {
        let terms = poly(text).exact_terms().unwrap();
        ExactPolynomial::from_terms(terms.iter().map(|(k, c)| (*k, c))).unwrap().0
    };
    let [a, b] = ["1", "-2"].map(|c| exact(&format!("(5x^2-3i x-7) (3^20000 x+{c})")));
    let questions = std::cell::Cell::new(0);
    let split = a.gcd(&b, &|| questions.replace(questions.get() + 1) > 10).unwrap();
    assert_eq!(split.gcd.sub(&exact("5x^2-3i x-7")).len(), 0);
}

#[test]
fn an_expansion_that_was_stopped_is_not_kept() {
    let (f, questions) = (poly("iterate(x*p + 1, 1, 50)"), std::cell::Cell::new(0));
    assert!(!f.prepare_exact_terms(&|| questions.replace(questions.get() + 1) > 20));
    assert_eq!(f.exact_terms().unwrap().len(), 51);
}

#[test]
fn only_integers_that_fit_are_taken_as_floats() {
    for (text, is_float) in
        [("-9007199254740991", true), ("9007199254740993", false), ("0.3", false)]
    {
        let number = number(text);
        let ball = number.enclose::<F64Ball>(53).to_disc();
        assert_eq!(ball.radius.is_zero(), is_float, "{text}");
        assert!(ball.surely_contains(&number.enclose::<DyadicBall>(200).to_disc()), "{text}");
    }
}
