//! The rational roots of a polynomial over the integers: found modulo a small prime, lifted by
//! Newton's iteration, and proven by exact division (Loos 1983).

use dashu_base::{BitTest, DivRem};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::long;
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
            let sum = &mut rest[((power - 1) % (p - 1) + 1) as usize];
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
