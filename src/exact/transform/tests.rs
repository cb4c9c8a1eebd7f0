//! The transform and what rests on it against integers, on every instruction set of this machine.

use dashu_int::{IBig, Word};
use rand_mt::Mt64;

use super::*;
use crate::exact::long;
use crate::exact::product::Product;
use crate::kernels::tests::levels;

fn first_field() -> PrimeField {
    PrimeField::all().next().unwrap()
}

fn signed(random: &mut Mt64, bits: usize) -> IBig {
    let bytes: Vec<u8> = (0..bits.div_ceil(8)).map(|_| random.next_u64() as u8).collect();
    IBig::from_le_bytes(&bytes) >> (8 * bytes.len() - bits)
}

#[test]
fn modular_products_are_exact_up_to_their_bound() {
    let mut random = Mt64::new(1);
    for (level, field) in levels()
        .into_iter()
        .flat_map(|level| PrimeField::all().step_by(3).take(2).map(move |field| (level, field)))
    {
        let p = i128::from(field.prime());
        for round in 0..2000 {
            let (a, b) = [(8 * p, p / 2), (2 * p, -2 * p), (-8 * p, p / 2), (p, 1)][round % 4];
            let mut near = |x: i128| -> Row {
                let mut less = || i128::from(random.next_u64() >> (18 + round % 46));
                std::array::from_fn(|_| (x - x.signum() * (less() % x)) as f64)
            };
            let (a, b) = (near(a), near(b));
            let (products, least) = dispatch!(level, simd => {
                let m = Modulus::new(simd, p as f64);
                (m.mul(m.load(&a), m.load(&b)).to_array(), m.reduce(m.load(&a)).to_array())
            });
            for lane in 0..LANES {
                let [a, b, product, least] = [a, b, products, least].map(|x| x[lane] as i128);
                assert!(
                    (a * b - product) % p == 0
                        && product.abs() <= p / 2 + (a * b).abs() / (8 * p) + 1
                );
                assert!((a - least) % p == 0 && least.abs() <= p / 2);
            }
        }
    }
}

/// Inputs near ±2p, at every way to cut the length. A product is checked at a point.
#[test]
fn transforms_are_exact_on_the_largest_residues() {
    let (field, mut random) = (first_field(), Mt64::new(2));
    let p = field.prime() as i64;
    let value = |list: &[f64]| {
        assert!(list.iter().all(|x| x.abs() <= 2.0 * p as f64 && x.fract() == 0.0));
        let step = |sum, &c: &f64| (sum * 123_456_789_012_345 + c as i128) % i128::from(p);
        list.iter().rev().fold(0, step)
    };
    let lengths =
        (1..=33).map(|parts| 16 * parts - parts % 3).chain([2048, 4096, 5000, 15000, 40000]);
    for (length, level) in lengths.flat_map(|n| levels().into_iter().map(move |level| (n, level))) {
        let transform = Transform::new(level, &field, length).unwrap();
        for (short, signs) in [(1, 0), (length.div_ceil(2), 0), (length.div_ceil(5), 1)] {
            let lists = [short, length + 1 - short, short, length + 1 - short].map(|count| {
                let mut residue = || {
                    let size = (2 * p - (random.next_u64() >> (64 - 1 - 47 * signs)) as i64) as f64;
                    if random.next_u64() & signs == 0 { size } else { -size }
                };
                (0..count).map(|_| residue()).collect::<Vec<_>>()
            });
            let spectra =
                lists.each_ref().map(|x| transform.forward(x.len(), |to| to.copy_from_slice(x)));
            spectra.iter().for_each(|spectrum| _ = value(&spectrum.0));
            let [a, b, c, d] = &spectra;
            let sum = transform.sum(&[(Sign::Positive, a, b), (Sign::Negative, c, d)]);
            let [a, b, c, d] = lists.map(|list| value(&list));
            assert_eq!((a * b - c * d - value(&sum[..length])) % i128::from(p), 0, "{length}");
        }
    }
}

/// Values at 2p in all places make each sum of the way back as large as it can be.
#[test]
fn the_way_back_is_exact_on_the_largest_residues() {
    let field = first_field();
    let top = 2.0 * field.prime() as f64 - 1.0;
    for (level, size) in
        levels().into_iter().flat_map(|level| [16, 32, 64, 1 << 14].map(|n| (level, n)))
    {
        let transform = Transform::new(level, &field, size).unwrap();
        for period in (0..size.ilog2()).map(|bit| 1 << bit).chain([0]) {
            let start =
                |place: usize| if place & period == 0 { top - (place % 3) as f64 } else { -top };
            let mut x = Residues::zeros(size);
            x.iter_mut().enumerate().for_each(|(place, x)| *x = start(place));
            transform.join_block(x.rows_mut(), 0);
            assert!(x.iter().all(|x| x.abs() <= top + 1.0));
            transform.split_block(x.rows_mut(), 0);
            let error =
                |(place, &x): (usize, &f64)| x as i128 - size as i128 * start(place) as i128;
            assert!(x.iter().enumerate().all(|x| error(x) % i128::from(field.prime()) == 0));
        }
    }
}

#[test]
fn a_transform_needs_its_roots_of_unity() {
    let field = first_field();
    let order = 1usize.checked_shl((field.prime() - 1).trailing_zeros()).unwrap_or(usize::MAX - 1);
    assert!(Transform::new(Level::new(), &field, order + 1).is_none());
    // The bound on the product of the first primes.
    let product: f64 = PrimeField::all().take(4).map(|field| field.prime() as f64).product();
    assert!(product.log2() > 195.9 && field.prime() < 1 << 49);
}

fn check_product(a: [&[IBig]; 2], b: [&[IBig]; 2], length: usize) -> usize {
    let product = Product::new(a, b, length);
    let exact = product.by_terms();
    for level in levels() {
        assert!(product.by_transform(level).unwrap() == exact);
    }
    product.primes()
}

#[test]
fn transformed_products_are_the_classical_ones() {
    let mut random = Mt64::new(3);
    for round in 0..150 {
        let mut factor = |is_real: bool| {
            let bits = [2, 20, 63, 64, 65, 129, 700][random.next_u64() as usize % 7];
            [0, 1].map(|part| {
                let length = if part == 1 && is_real { 0 } else { random.next_u64() % 30 };
                let lower = (0..length).map(|_| signed(&mut random, bits));
                lower.chain((part == 0).then_some(IBig::NEG_ONE)).collect::<Vec<_>>()
            })
        };
        let ([a, b], [c, d]) = (factor(round % 2 == 0), factor(round % 3 == 0));
        check_product([&a, &b], [&c, &d], if round % 5 == 0 { 7 } else { usize::MAX });
    }
}

/// All bits are set and all terms have one sign, on both sides of each change in the number of primes.
#[test]
fn the_primes_suffice_for_the_largest_sums() {
    let ones = |bits: usize, count: usize| vec![(IBig::ONE << bits) - 1; count];
    let mut counts = Vec::new();
    for (a_bits, b_bits) in (18..26).chain(42..50).flat_map(|bits| [(bits, bits), (bits, bits + 1)])
    {
        for count in [1, 7, 15] {
            let (a, b) = (ones(a_bits, count), ones(b_bits, count));
            let minus_b: Vec<_> = b.iter().map(|x| -x).collect();
            counts.push(check_product([&a, &[]], [&minus_b, &[]], usize::MAX));
            counts.push(check_product([&a, &a], [&b, &minus_b], usize::MAX));
        }
    }
    // (2^n − 1)², where a place has as many terms as the number has words.
    for words in [(1 << 17) - 1, (1 << 18) - 1, 1 << 19] {
        let (bits, one) = (words * Word::BITS as usize, &IBig::ONE);
        let x = ones(bits, 1);
        let product = Product::new([&x, &[]], [&x, &[]], 1);
        let square = (one << (2 * bits)) - (one << (bits + 1)) + one;
        assert!(product.by_transform(Level::new()).unwrap()[0] == [square]);
        counts.push(product.primes());
    }
    assert!((1..=2 + Word::BITS as usize / 32).all(|primes| counts.contains(&primes)));
}

#[test]
fn long_integers_multiply_and_divide() {
    let mut random = Mt64::new(4);
    for (a_bits, b_bits) in
        [(70, 3), (40000, 50000), (300_000, 90), (90, 300_000), (200_000, 150_001)]
    {
        let (a, b) =
            (signed(&mut random, a_bits) << 3, (signed(&mut random, b_bits) | IBig::ONE) << 70);
        let product = long::product(&a, &b);
        assert!(product == &a * &b);
        assert!(long::exact_quotient(&product, &b) == Some(a));
        for rest in [IBig::ONE, IBig::ONE << 70, IBig::ONE << (a_bits + b_bits)] {
            let exact = (&rest % &b).is_zero();
            assert_eq!(long::exact_quotient(&(&product + rest), &b).is_some(), exact);
        }
    }
}

/// Euclid's algorithm run backwards, with quotients of many degrees.
#[test]
fn the_half_gcd_follows_any_sequence_of_remainders() {
    let (field, mut random) = (first_field(), Mt64::new(5));
    for round in 0..60 {
        let mut polynomial = |degrees: &[u64]| {
            let degree = degrees[random.next_u64() as usize % degrees.len()];
            (0..=degree).map(|_| 1 + random.next_u64() % (field.prime() - 1)).collect::<Vec<_>>()
        };
        let common = polynomial(&[0, 1, 30, 400]);
        let degrees: &[u64] = [&[1][..], &[1, 2, 3], &[1, 1, 1, 17, 64], &[1, 2, 300]][round % 4];
        let (mut a, mut b) = (common.clone(), Vec::new());
        while a.len() < 500 + 19 * round {
            (a, b) = (field.sum(&field.product(&polynomial(degrees), &a), &b), a);
        }
        let gcd = field.gcd(a, b, &|| false).unwrap();
        assert_eq!(field.scaled(&gcd, common[common.len() - 1]), common);
    }
}
