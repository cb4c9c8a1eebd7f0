//! Chooses the instruction set at run time, and fetches memory ahead.

use fearless_simd::prelude::*;

/// `fearless_simd::dispatch!` without its copy for SSE4.2, which adds nothing for floats.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $body:expr) => {{
        use fearless_simd::Simd;
        let level: fearless_simd::Level = $level;
        if let Some($simd) = level.as_avx512() {
            $simd.vectorize(
                #[inline(always)]
                || $body,
            )
        } else if let Some($simd) = level.as_avx2() {
            $simd.vectorize(
                #[inline(always)]
                || $body,
            )
        } else {
            let $simd = level.as_sse2().expect("SSE2 is part of x86-64");
            $crate::ball::simd::out_of_line(
                #[inline(always)]
                || $body,
            )
        }
    }};
}

/// Keeps the copy of a kernel for SSE2, which few processors need, out of the function that calls it.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
pub(crate) fn out_of_line<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch;

/// a·b + c with one rounding. SSE2 lacks the instruction, and its long emulation is kept out of line.
#[inline(always)]
pub(crate) fn fused<S: Simd, V: SimdFloat<S>>(a: V, b: V, c: V) -> V {
    #[inline(never)]
    fn emulated<S: Simd, V: SimdFloat<S>>(a: V, b: V, c: V) -> V {
        a.mul_add_precise(b, c)
    }
    if const { cfg!(target_arch = "x86_64") && S::f64s::LEN == 2 } {
        emulated(a, b, c)
    } else {
        a.mul_add_precise(b, c)
    }
}

/// Starts to load `items` into the cache, and does not wait for them.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn prefetch<T>(level: fearless_simd::Level, items: &[T]) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    const LINE_BYTES: usize = 64;
    fearless_simd::kernel!(
        #[inline]
        fn lines(_sse2: Sse2, start: *const i8, bytes: usize) {
            for line in 0..bytes.div_ceil(LINE_BYTES) {
                _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(line * LINE_BYTES));
            }
        }
    );
    if let Some(sse2) = level.as_sse2() {
        lines(sse2, items.as_ptr().cast(), size_of_val(items));
    }
}

/// Stable Rust has no such instruction for other processors.
#[cfg(not(target_arch = "x86_64"))]
pub(crate) fn prefetch<T>(_: fearless_simd::Level, _: &[T]) {}
