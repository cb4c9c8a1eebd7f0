//! The rational roots of a polynomial over the integers: found modulo a small prime, lifted by
//! Newton's iteration, and proven by exact division (Loos 1983).

use dashu_base::{BitTest, DivRem};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Fraction, long};
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

const FIRST_PRIME: u32 = 251;

/// The primes grow up to this many times the degree. There, even consecutive integer roots have
/// distinct residues.
const PRIME_PER_DEGREE: usize = 2;

/// For this many primes, roots are lifted only a little. Most polynomials have no root modulo one
/// of them.
const QUICK_PRIMES: usize = 12;
const QUICK_BITS: usize = 128;

/// About a third of all primes show that a polynomial has no rational root, so this many seldom fail to.
const WITNESS_PRIMES: usize = 16;

/// The residues at which many rational roots would show.
const SAMPLES: u64 = 256;

/// About the nanoseconds of one task.
const TASK_WORK: usize = 50_000;

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    /// Only for roots with short numerators and denominators.
    Quick,
    Complete,
}

/// Rational roots of the ascending `f`, which is square-free and not zero at 0, and the quotient by
/// their linear factors. `None` if the primes below 2³² do not suffice.
///
/// A root p/q in lowest terms has p | f(0) and q | the leading coefficient. Modulo a prime that
/// does not divide the leading coefficient, p/q is a root too, and if it is simple there, it is the
/// only lift of its residue. A modulus above 2·max(|p|, q)² then determines p/q. So no root is
/// missed if f has only simple roots modulo some prime, and each is lifted that far.
pub(crate) fn rational_roots(mut f: Vec<IBig>, search: Search) -> Option<(Vec<RBig>, Vec<IBig>)> {
    let (mut roots, mut least) = (Vec::new(), FIRST_PRIME);
    // Only the primes that divide the discriminant or the leading coefficient can fail.
    for round in 0.. {
        if let [constant, leading] = &f[..] {
            roots.push(long::ratio(-constant, leading.clone()));
            f = vec![IBig::ONE];
        }
        if f.len() == 1 || (round == QUICK_PRIMES && search == Search::Quick) {
            break;
        }
        let leading = &f[f.len() - 1];
        let prime = (least..u32::MAX).find(|&n| is_prime(n) && leading % i64::from(n) != 0)?;
        let (simple, has_multiple) = roots_modulo(&f, prime);
        let enough = 2 * f[0].bit_len().max(leading.bit_len()) + 2;
        let bits = if round < QUICK_PRIMES { enough.min(QUICK_BITS) } else { enough };
        let unresolved = lift(&mut f, simple, prime, bits, &mut roots);
        if !has_multiple && (unresolved == 0 || bits == enough) {
            break;
        }
        let is_crowded = has_multiple && (prime as usize) < PRIME_PER_DEGREE * f.len();
        least = if is_crowded { 2 * prime } else { prime + 1 };
    }
    Some((roots, f))
}

/// The terms of a polynomial that are not zero, by ascending power.
type Terms<'a> = [(usize, &'a Fraction)];

/// `true` proves that there is no rational root. It needs no common denominator, which may be long.
///
/// Modulo a prime that divides neither a denominator nor the leading coefficient, a rational root is
/// a root too.
pub(crate) fn lacks_rational_roots(terms: &Terms) -> bool {
    let primes = (FIRST_PRIME..).filter(|&n| is_prime(n)).map(u64::from);
    let is_witness = |p: u64| {
        let has_root = |f: Vec<u64>| values(&f, &(0..p).collect::<Vec<_>>(), p).contains(&0);
        image(terms, p).map(has_root) == Some(false)
    };
    primes.take(WITNESS_PRIMES).any(is_witness)
}

/// A guess whether there are `least` rational roots or more, from a sample of the residues modulo a
/// prime. That is above twice the degree, since factorials often divide the coefficients.
pub(crate) fn may_have_rational_roots(terms: &Terms, least: usize) -> bool {
    let degree = terms.last().map_or(0, |term| term.0) as u32;
    let primes = (FIRST_PRIME.max(2 * degree + 2)..).filter(|&n| is_prime(n)).map(u64::from);
    let first = primes.take(WITNESS_PRIMES).find_map(|p| Some((p, image(terms, p)?)));
    first.is_none_or(|(p, f)| {
        // Multiples of the golden section are spread evenly over any run of residues.
        let (count, stride) = (SAMPLES.min(p), p * 618 / 1000);
        let sample: Vec<u64> = (0..count).map(|k| k * stride % p).collect();
        let roots = values(&f, &sample, p).into_iter().filter(|&value| value == 0).count() as u64;
        4 * roots * p >= least as u64 * count
    })
}

/// A polynomial with the same values modulo `p` > 5, unless that divides a denominator or the leading
/// coefficient.
fn image(terms: &Terms, p: u64) -> Option<Vec<u64>> {
    let power = |base: u64, exponent: i64| {
        let exponent = exponent.rem_euclid(p as i64 - 1);
        let step =
            |x: u64, bit: usize| x * x % p * if exponent >> bit & 1 == 1 { base } else { 1 } % p;
        (0..exponent.bit_len()).rev().fold(1, step)
    };
    let residue = |c: &Fraction| {
        checkpoint(64 + c.size() / 16);
        let top =
            (c.numerator() % p as i64).rem_euclid(p as i64) as u64 * power(10, c.exponent()) % p;
        match c.denominator() % p {
            0 => None,
            1 => Some(top),
            bottom => Some(top * power(bottom, -1) % p),
        }
    };
    let &(degree, leading) = terms.last()?;
    residue(leading).filter(|&leading| leading != 0)?;
    let mut image = vec![0; (degree + 1).min(p as usize)];
    for &(power, c) in terms {
        let sum = &mut image[folded_power(power as u64, p)];
        *sum = (*sum + residue(c)?) % p;
    }
    Some(image)
}

/// The power below p that has the same values modulo p.
fn folded_power(power: u64, p: u64) -> usize {
    power.checked_sub(1).map_or(0, |lower| lower % (p - 1) + 1) as usize
}

fn is_prime(n: u32) -> bool {
    (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

/// The simple roots of `f` modulo `prime`, and whether it has others.
fn roots_modulo(f: &[IBig], prime: u32) -> (Vec<u64>, bool) {
    let p = u64::from(prime);
    let work = |c: &IBig| 16 + c.bit_len() / 16;
    let residue = |power: usize| {
        checkpoint(work(&f[power]));
        (&f[power] % p as i64).rem_euclid(p as i64) as u64
    };
    let image = parallel::tabulate(f.len(), TASK_WORK.div_ceil(work(&f[f.len() / 2])), residue);
    let slopes = (1..).zip(&image[1..]).map(|(power, c)| power % p * c % p);
    let slopes = folded(slopes, p);
    let mut roots: Vec<u64> = (0..p).collect();
    let mut at_all = values(&folded(image.iter().copied(), p), &roots, p).into_iter();
    roots.retain(|_| at_all.next() == Some(0));
    let (count, mut at_roots) = (roots.len(), values(&slopes, &roots, p).into_iter());
    roots.retain(|_| at_roots.next() != Some(0));
    let has_multiple = roots.len() < count;
    (roots, has_multiple)
}

/// The remainder by xᵖ − x, which has the same values modulo p.
fn folded(f: impl Iterator<Item = u64>, p: u64) -> Vec<u64> {
    let mut rest = Vec::new();
    for (power, c) in (0..).zip(f) {
        if power < p {
            rest.push(c);
        } else {
            let sum = &mut rest[folded_power(power, p)];
            *sum = (*sum + c) % p;
        }
    }
    rest
}

/// Horner's rule at all `points` in step, so that their divisions overlap.
fn values(f: &[u64], points: &[u64], p: u64) -> Vec<u64> {
    // Barrett's quotient is short by at most 1.
    let reciprocal = u128::from(u64::MAX / p);
    let reduce = |n: u64| {
        let rest = n - ((u128::from(n) * reciprocal) >> 64) as u64 * p;
        rest.min(rest.wrapping_sub(p))
    };
    let mut sums = vec![0; points.len()];
    for c in f.iter().rev() {
        checkpoint(2 * points.len());
        sums.iter_mut().zip(points).for_each(|(sum, x)| *sum = reduce(*sum * x + c));
    }
    sums
}

/// Lifts simple roots modulo `prime` to a modulus of `bits` bits, and moves those that turn out
/// rational from `f` to `roots`. Returns how many did not.
fn lift(
    f: &mut Vec<IBig>,
    simple: Vec<u64>,
    prime: u32,
    bits: usize,
    roots: &mut Vec<RBig>,
) -> usize {
    let mut open: Vec<UBig> = simple.into_iter().map(UBig::from).collect();
    let mut modulus = UBig::from(prime);
    while !open.is_empty() {
        modulus = modulus.sqr();
        let (ring, work) =
            (ConstDivisor::new(modulus.clone()), 8 + (modulus.bit_len() / 64).pow(2));
        let reduce = |c: &IBig| {
            checkpoint(work + c.bit_len() / 16);
            ring.reduce(c.clone())
        };
        // Dividing f by other roots does not change the lifts, so this image stays valid while f
        // shrinks.
        let image: Vec<_> = f.iter().map(reduce).collect();
        open.retain_mut(|root| {
            let x = ring.reduce(std::mem::take(root));
            let (mut value, mut slope) = (ring.reduce(0u8), ring.reduce(0u8));
            for c in image.iter().rev() {
                checkpoint(work);
                slope *= &x;
                slope += &value;
                value *= &x;
                value += c;
            }
            *root = slope.inv().map_or(UBig::ZERO, |inverse| (x - value * inverse).residue());
            let guess = short_fraction(root, &modulus);
            let Some(quotient) = divided(f, &guess) else { return true };
            *f = quotient;
            roots.push(guess);
            false
        });
        if modulus.bit_len() > bits {
            break;
        }
    }
    open.len()
}

/// The fraction with this `residue` whose parts are at most √(modulus/2), if there is one, and else
/// some other (Wang 1981).
fn short_fraction(residue: &UBig, modulus: &UBig) -> RBig {
    let bound = IBig::from(long::sqrt_rem(modulus >> 1).0);
    let mut before = (IBig::from(modulus.clone()), IBig::ZERO);
    let mut last = (IBig::from(residue.clone()), IBig::ONE);
    while last.0 > bound {
        checkpoint(64 + modulus.bit_len() / 16);
        let (quotient, rest) = before.0.div_rem(&last.0);
        let multiplier = before.1 - quotient * &last.1;
        before = std::mem::replace(&mut last, (rest, multiplier));
    }
    long::ratio(last.0, last.1)
}

/// f / (q·x − p), if `root` = p/q is a root. By Gauss's lemma that has integer coefficients.
fn divided(f: &[IBig], root: &RBig) -> Option<Vec<IBig>> {
    let (p, q) = (root.numerator(), root.denominator().as_ibig());
    if p.is_zero() || !long::div_rem(f[0].clone(), p).1.is_zero() {
        return None;
    }
    let (mut quotient, mut carry) = (vec![IBig::ZERO; f.len() - 1], IBig::ZERO);
    for (digit, c) in quotient.iter_mut().zip(&f[1..]).rev() {
        *digit = carry + c;
        if !q.is_one() {
            let rest;
            (*digit, rest) = long::div_rem(std::mem::take(digit), q);
            rest.is_zero().then_some(())?;
        }
        carry = long::product(digit, p);
    }
    (carry + &f[0]).is_zero().then_some(quotient)
}

#[cfg(test)]
mod tests {
    use rand_mt::Mt64;

    use super::*;

    /// The denominators of the roots run through the primes that serve as witnesses.
    #[test]
    fn a_planted_rational_root_is_never_denied() {
        let (mut random, mut denied) = (Mt64::new(1), 0);
        for case in 0..400 {
            let mut draw = |range: u64| (random.next_u64() % range) as i64 + 1;
            let g: Vec<i64> = (0..3 + case % 150).map(|_| 2 * draw(50) - 51).collect();
            let (top, bottom) = (draw(400) - 200, i64::from(FIRST_PRIME) - 3 + case % 100);
            let at = |power: usize| g.get(power).copied().unwrap_or(0);
            let planted = (0..=g.len()).map(|k| bottom * at(k.wrapping_sub(1)) - top * at(k));
            let (divisor, exponent) = (draw(300).unsigned_abs(), draw(9) - 5);
            // Substituting 10ᵉx for x keeps a root rational.
            let lacks = |f: Vec<i64>| {
                let scaled =
                    |(c, k): (i64, i64)| Fraction::new(c.into(), divisor.into(), exponent * k);
                let f: Vec<Fraction> = f.into_iter().zip(0..).map(scaled).collect();
                let terms = f.iter().enumerate().filter(|(_, c)| !c.is_zero());
                lacks_rational_roots(&terms.collect::<Vec<_>>())
            };
            assert!(!lacks(planted.collect()), "{case}");
            denied += usize::from(lacks(g));
        }
        assert!(denied > 350, "{denied}");
    }
}
