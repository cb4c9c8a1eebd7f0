use dashu_base::SquareRoot;
use dashu_int::UBig;
use rand_mt::Mt64;

use super::*;

type Exact = [IBig; 2];

fn times([a, b]: &Exact, [c, d]: &Exact) -> Exact {
    [a * c - b * d, a * d + b * c]
}

fn plus([a, b]: &Exact, [c, d]: &Exact) -> Exact {
    [a + c, b + d]
}

fn shifted(z: &Exact, bits: usize) -> Exact {
    z.each_ref().map(|x| x << bits)
}

/// |z − w|, rounded down.
fn distance([a, b]: &Exact, [c, d]: &Exact) -> UBig {
    ((a - c).sqr() + (b - d).sqr()).sqrt()
}

fn random_integer(random: &mut Mt64, bits: usize) -> IBig {
    let bytes: Vec<u8> = (0..bits / 8 + 1).map(|_| random.next_u32() as u8).collect();
    // Runs of ones make the carries go far.
    let size = match random.next_u32() % 4 {
        0 => (UBig::ONE << bits) - 1u8,
        _ => UBig::from_le_bytes(&bytes) >> (8 - bits % 8),
    };
    IBig::from(size) * [-1, 1][random.next_u32() as usize % 2]
}

/// Lengths that rise, fall and jump, with real and zero terms among them.
fn random_terms(random: &mut Mt64, count: usize) -> (Vec<Exact>, FixedPolynomial) {
    let (most, shape) =
        ([3, 47, 48, 385, 900][random.next_u32() as usize % 5], random.next_u32() % 4);
    let term = |power: usize| {
        let bits = match shape {
            0 => most,
            1 => most * power / count,
            2 => most * (count - power) / count,
            _ => most * usize::from(random.next_u32().is_multiple_of(9)),
        };
        [bits, bits * (count % 2)].map(|bits| random_integer(random, bits))
    };
    let (terms, mut f) = ((0..count).map(term).collect::<Vec<_>>(), FixedPolynomial::default());
    terms.iter().for_each(|term| f.push(term));
    (terms, f)
}

fn term_of(f: &FixedPolynomial, power: usize) -> Exact {
    let sum =
        |limbs: &[i64]| limbs.iter().rfold(IBig::ZERO, |sum, &limb| (sum << LIMB_BITS) + limb);
    f.0.each_ref().map(|list| sum(list.get(power)))
}

#[test]
fn fixed_halves_are_within_their_error_of_the_exact_ones() {
    let mut random = Mt64::new(3);
    for (round, count) in [1, 2, 11, 48, 49, 64, 65, 130, 201].repeat(8).into_iter().enumerate() {
        let ((terms, f), turns, dropped) =
            (random_terms(&mut random, count), round % 4, round / 9 % 3);
        let omega = [[1, 0], [0, 1], [-1, 0], [0, -1]][turns].map(IBig::from);
        // 2^count·p((ω + v)/2).
        let mut exact = vec![Exact::default(); count];
        for (power, term) in terms.iter().enumerate().rev() {
            for k in (0..count).rev() {
                let lower =
                    if k == 0 { shifted(term, count - power) } else { exact[k - 1].clone() };
                exact[k] = plus(&times(&exact[k], &omega), &lower);
            }
        }
        let ((half, error), unit) = (f.half(turns, dropped), count + dropped * LIMB_BITS);
        let errors = (0..count).map(|k| distance(&shifted(&term_of(&half, k), unit), &exact[k]));
        assert!(
            half.len() <= count && errors.sum::<UBig>() <= UBig::from(error) << unit,
            "{round}"
        );
    }
}

#[test]
fn fixed_jets_are_within_their_error_of_the_exact_ones() {
    let mut random = Mt64::new(4);
    for (round, level) in (0..240).zip(crate::kernels::tests::levels().into_iter().cycle()) {
        let (count, length) = ([1, 2, 7, 70][round % 4], [1, 2, 3, 9, 1][round % 5]);
        let ((terms, f), bits) = (random_terms(&mut random, count), length * LIMB_BITS);
        let u = match round % 7 {
            0 | 1 => [(IBig::ONE << bits) - 1, IBig::ZERO],
            _ => [(); 2].map(|()| random_integer(&mut random, bits - 1)),
        };
        // Both times R^(length·count).
        let (mut value, mut slope) = (Exact::default(), Exact::default());
        for (done, term) in terms.iter().rev().enumerate() {
            slope = plus(&times(&slope, &u), &shifted(&value, bits));
            value = plus(&times(&value, &u), &shifted(term, bits * (done + 1)));
        }
        let jet = f.jet(level, &u, length, true);
        for ((found, error), exact) in [(jet.value, value), (jet.slope, slope)] {
            let allowed = UBig::from(error as u64) << (bits * count);
            assert!(distance(&shifted(&found, bits * count), &exact) <= allowed, "{round}");
        }
    }
}

#[test]
fn fixed_shifts_by_one_are_exact() {
    let mut random = Mt64::new(5);
    for count in [1, 2, 12, 49, 64, 65, 130, 500].repeat(3) {
        let mut exact: Vec<IBig> =
            random_terms(&mut random, count).0.into_iter().map(|[re, _]| re).collect();
        let mut found = exact.clone();
        for k in (1..count).flat_map(|done| (done..count).rev()) {
            let above = exact[k].clone();
            exact[k - 1] += above;
        }
        assert_eq!((shift_integers(&mut found, false), found), (0, exact));
    }
}
