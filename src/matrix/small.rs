//! The characteristic polynomials of small matrices of doubles, one in each SIMD lane.
//!
//! Up to a small order, double-doubles leave enough digits for the roots to be found side by side.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use num_complex::Complex64;

use crate::poly::packed::{LANES, Packed, SplitLanes, inner_product};

/// The highest order that is expanded in lanes. The work grows like its fourth power.
pub(crate) const SMALL_ORDER: usize = 16;

/// Makes each of the `polynomials` det(xI − A) for the matrix in its lane. The `entries` come row by row.
/// After an overflow or a NaN, a ball is not finite.
///
/// This is Berkowitz's method, which does not divide. If a row R, a column C and a corner a extend a
/// matrix M, the polynomial of M is multiplied by x − a − Σⱼ RMʲC / xʲ⁺¹, and negative powers are dropped.
#[inline(always)]
pub(crate) fn small_characteristic<S: Simd>(
    simd: S,
    entries: &[[Complex64; LANES]],
    polynomials: &mut Packed<LANES>,
) {
    let (n, zero) = (polynomials.degree(), f64x8::splat(simd, 0.0));
    let (nothing, one) = (SplitLanes::exact([zero; 2]), SplitLanes::exact([zero + 1.0, zero]));
    let mut all = vec![nothing; (n + 4) * n + 2];
    let (a, rest) = all.split_at_mut(n * n);
    let (mut column, rest) = rest.split_at_mut(n);
    let (mut next, rest) = rest.split_at_mut(n);
    // The polynomial starts with its highest power, and its factor ends with that.
    let (p, factor) = rest.split_at_mut(n + 1);
    for (place, lanes) in a.iter_mut().zip(entries) {
        place.centre[0] = f64x8::from_fn(simd, |lane| lanes[lane].re);
        place.centre[1] = f64x8::from_fn(simd, |lane| lanes[lane].im);
    }
    (p[0], factor[n]) = (one, one);
    for k in 0..n {
        factor[n - 1] = a[k * n + k].negated();
        for i in 0..k {
            column[i] = a[i * n + k].negated();
        }
        for j in 0..k {
            // Row k gives the next term of the factor, and the rows above it the next column.
            let first = if j + 1 < k { 0 } else { k };
            for i in first..k + 1 {
                next[i] = inner_product(simd, &a[i * n..][..k], column);
            }
            factor[n - 2 - j] = next[k];
            std::mem::swap(&mut column, &mut next);
        }
        for i in (1..k + 2).rev() {
            p[i] = inner_product(simd, &factor[n - i..], p);
        }
    }

    let is_real = has_real_polynomial(simd, a, n);
    polynomials.set_real(is_real.to_bitmask());
    for (power, c) in p.iter_mut().rev().enumerate() {
        c.centre[1] = is_real.select(zero, c.centre[1]);
        c.tail[1] = is_real.select(zero, c.tail[1]);
        polynomials.set_terms(power, *c);
    }
}

/// The lanes in which the matrix of order `n` is real or Hermitian.
#[inline(always)]
fn has_real_polynomial<S: Simd>(simd: S, a: &[SplitLanes<S>], n: usize) -> mask64x8<S> {
    let [mut is_real, mut is_hermitian] = [mask64x8::splat(simd, true); 2];
    for i in 0..n {
        for j in 0..n {
            let ([re, im], mirror) = (a[i * n + j].centre, a[j * n + i].centre);
            is_real &= im.simd_eq(0.0);
            is_hermitian &= re.simd_eq(mirror[0]) & im.simd_eq(-mirror[1]);
        }
    }
    is_real | is_hermitian
}
