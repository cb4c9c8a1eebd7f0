//! The characteristic polynomial of a small matrix of doubles, in floats with bounds on their errors.
//!
//! Up to a small order that loses few digits, and the roots of many such polynomials can then be found
//! side by side.

use num_complex::Complex64;

use super::product_error;
use crate::ball::float::{UNDERFLOW, rounding_factor};

/// The highest order that is expanded in floats.
pub(crate) const SMALL_ORDER: usize = 8;

/// A centre and a radius.
type Ball = (Complex64, f64);

const ZERO: Ball = (Complex64::ZERO, 0.0);
const ONE: Ball = (Complex64::ONE, 0.0);

/// Balls that hold the coefficients of det(xI − A), constant term first, and whether those are real.
/// After an overflow or a NaN, a ball is not finite.
///
/// This is Berkowitz's method, which does not divide. If a row R, a column C and a corner a extend a
/// matrix M, the polynomial of M is multiplied by x − a − Σⱼ RMʲC / xʲ⁺¹, and negative powers are dropped.
#[inline]
pub(crate) fn small_characteristic(
    order: usize,
    entry: impl Fn(usize, usize) -> Complex64,
) -> ([Ball; SMALL_ORDER + 1], bool) {
    let mut a = [[ZERO; SMALL_ORDER]; SMALL_ORDER];
    let (mut is_real, mut is_hermitian) = (true, true);
    for (i, row) in a.iter_mut().enumerate().take(order) {
        for (j, place) in row.iter_mut().enumerate().take(order) {
            place.0 = entry(i, j);
            is_real &= place.0.im == 0.0;
            is_hermitian &= place.0 == entry(j, i).conj();
        }
    }
    // Both lists have the highest power first.
    let (mut p, mut factor) = ([ZERO; SMALL_ORDER + 1], [ZERO; SMALL_ORDER + 1]);
    (p[0], factor[0]) = (ONE, ONE);
    for k in 0..order {
        factor[1] = (-a[k][k].0, 0.0);
        let mut column: [Ball; SMALL_ORDER] = std::array::from_fn(|i| a[i][k]);
        for j in 0..k {
            let (centre, radius) = inner_product(a[k][..k].iter().zip(&column));
            factor[j + 2] = (-centre, radius);
            let old = column;
            for (place, row) in column.iter_mut().zip(&a).take(if j + 1 < k { k } else { 0 }) {
                *place = inner_product(row[..k].iter().zip(&old));
            }
        }
        for i in (1..=k + 1).rev() {
            p[i] = inner_product(factor[..=i].iter().rev().zip(&p));
        }
    }
    p[..=order].reverse();
    if is_hermitian {
        p.iter_mut().for_each(|c| c.0.im = 0.0);
    }
    (p, is_real || is_hermitian)
}

#[inline]
fn inner_product<'a>(pairs: impl Iterator<Item = (&'a Ball, &'a Ball)>) -> Ball {
    let (mut sum, mut size, mut spread, mut count) = (Complex64::ZERO, 0.0, 0.0, 0);
    for (&(a, a_radius), &(b, b_radius)) in pairs {
        sum += a * b;
        size += a.l1_norm() * b.l1_norm();
        spread += a.l1_norm() * b_radius + a_radius * (b.l1_norm() + b_radius);
        count += 1;
    }
    (sum, (spread + product_error(count) * size + UNDERFLOW) * rounding_factor(count + 8))
}
