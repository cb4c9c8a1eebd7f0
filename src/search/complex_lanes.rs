//! Complex arithmetic on SIMD lanes of any width, for proposals.

use fearless_simd::prelude::*;

/// a·b + c on complex lanes.
#[inline(always)]
pub(super) fn mul_add<S: Simd, V: SimdFloat<S>>(a: [V; 2], b: [V; 2], c: [V; 2]) -> [V; 2] {
    [a[0].mul_add(b[0], (-a[1]).mul_add(b[1], c[0])), a[1].mul_add(b[0], a[0].mul_add(b[1], c[1]))]
}

#[inline(always)]
pub(super) fn quotient<S: Simd, V: SimdFloat<S>>(a: [V; 2], b: [V; 2]) -> [V; 2] {
    let inverse = squared_norm(b).recip();
    [a[0].mul_add(b[0], a[1] * b[1]) * inverse, a[1].mul_sub(b[0], a[0] * b[1]) * inverse]
}

#[inline(always)]
pub(super) fn squared_norm<S: Simd, V: SimdFloat<S>>(z: [V; 2]) -> V {
    z[0].mul_add(z[0], z[1] * z[1])
}

/// |re| + |im|.
#[inline(always)]
pub(super) fn size<S: Simd, V: SimdFloat<S>>(z: [V; 2]) -> V {
    z[0].abs() + z[1].abs()
}
