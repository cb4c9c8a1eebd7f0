//! Resultants of polynomials in x and y, from their values at x = 0, 1, 2, … modulo primes.

use dashu_int::IBig;

use super::random::Draws;
use crate::exact::{Lifted, PrimeField};

/// Res_y(f, g) for random f and g of this total degree.
pub(super) fn random_resultant(degree: usize, draws: &mut Draws) -> Vec<IBig> {
    // f[j] is the coefficient of yʲ, a polynomial in x.
    let [f, g] = [(); 2].map(|()| {
        let mut f = vec![Vec::new(); degree + 1];
        for i in 0..=degree {
            f[..=degree - i].iter_mut().for_each(|list| list.push(IBig::from(draws.next())));
        }
        f
    });
    // For |x| = 1, each of the 2n rows of Sylvester's matrix has length at most 256 (n + 1)^1.5.
    let bits = 2.0 * degree as f64 * (8.0 + 1.5 * ((degree + 1) as f64).log2());
    let fields: Vec<_> =
        PrimeField::all().take(bits as usize / (PrimeField::BITS - 1) + 2).collect();
    let count = degree * degree + 1;
    let images = crate::runtime::parallel::map(&fields, |field| image(field, [&f, &g], count));
    let mut lifted = Lifted::new(count);
    for (field, image) in fields.iter().zip(&images) {
        lifted.absorb(field, image, &[]);
    }
    lifted.polynomial().into_real_numerators()
}

fn image(field: &PrimeField, pair: [&[Vec<IBig>]; 2], count: usize) -> Vec<u64> {
    let residues =
        |list: &Vec<IBig>| list.iter().map(|c| field.residue_of_integer(c)).collect::<Vec<_>>();
    let pair = pair.map(|f| f.iter().map(residues).collect::<Vec<_>>());
    let values = (0..count as u64).map(|x| {
        let x = field.residue(x);
        let at_x =
            |list: &Vec<u64>| list.iter().rev().fold(0, |sum, &c| field.add(field.mul(sum, x), c));
        field.resultant(pair.each_ref().map(|f| f.iter().map(at_x).collect()))
    });
    interpolated(field, values.collect())
}

/// The coefficients of the polynomial with these values at 0, 1, 2, …, by Newton's differences.
fn interpolated(field: &PrimeField, mut values: Vec<u64>) -> Vec<u64> {
    let count = values.len();
    let mut factorial = field.residue(1);
    for order in 1..count {
        for k in (order..count).rev() {
            values[k] = field.sub(values[k], values[k - 1]);
        }
    }
    for (order, difference) in (1..).zip(&mut values[1..]) {
        factorial = field.mul(factorial, field.residue(order));
        *difference = field.mul(*difference, field.recip(factorial));
    }
    for node in (0..count - 1).rev() {
        let x = field.residue(node as u64);
        for k in node..count - 1 {
            values[k] = field.sub(values[k], field.mul(x, values[k + 1]));
        }
    }
    values
}
