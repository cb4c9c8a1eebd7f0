//! What the tests need of a host process, and cannot do without `unsafe`: changing the mode of the
//! floats, and counting work without a clock.

use std::alloc::{GlobalAlloc, Layout, System};
use std::arch::asm;
use std::cell::Cell;

/// The bits of the control register for each mode that is not the standard one.
#[cfg(target_arch = "x86_64")]
pub const FLOAT_MODES: &[(&str, u64)] = &[
    ("downward", 1 << 13),
    ("upward", 2 << 13),
    ("towards zero", 3 << 13),
    ("flush to zero", 1 << 15),
    ("denormals are zero", 1 << 6),
];
#[cfg(target_arch = "aarch64")]
pub const FLOAT_MODES: &[(&str, u64)] = &[
    ("upward", 1 << 22),
    ("downward", 2 << 22),
    ("towards zero", 3 << 22),
    ("flush to zero", 1 << 24),
];
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub const FLOAT_MODES: &[(&str, u64)] = &[];

/// Sets the mode of this thread to one of [`FLOAT_MODES`], or to the standard one for 0.
#[inline(never)]
pub fn set_float_mode(bits: u64) {
    // SAFETY: these change only how floats round, which is the misbehaviour under test.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        const EXCEPTIONS_MASKED: u32 = 0x1f80;
        asm!("ldmxcsr [{}]", in(reg) &(EXCEPTIONS_MASKED | bits as u32));
    }
    #[cfg(target_arch = "aarch64")]
    unsafe {
        asm!("msr fpcr, {}", in(reg) bits);
    }
}

/// What an allocation counts for beside its size.
const CALL_BYTES: u64 = 64;

/// The work at which to ring, and what to call then.
type Alarm = (u64, *const dyn Fn());

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
    static ALARM: Cell<Option<Alarm>> = const { Cell::new(None) };
}

struct Metered;

#[global_allocator]
static ALLOCATOR: Metered = Metered;

fn count(bytes: usize) {
    WORK.set(WORK.get() + bytes as u64 + CALL_BYTES);
    if let Some((_, ring)) = ALARM.get().filter(|alarm| WORK.get() >= alarm.0) {
        ALARM.set(None);
        // SAFETY: `work_after` removes the alarm before its borrow ends.
        unsafe { (*ring)() }
    }
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size.saturating_sub(layout.size()));
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// The result of `job`, and its work: the bytes that this thread allocated, as big numbers do at
/// each step.
pub fn work_of<T>(job: impl FnOnce() -> T) -> (T, u64) {
    let start = WORK.get();
    (job(), WORK.get() - start)
}

/// Calls `ring` once `job` has done `work`. Returns its result, and the work that it did after that.
pub fn work_after<T>(work: u64, ring: &(dyn Fn() + 'static), job: impl FnOnce() -> T) -> (T, u64) {
    struct Disarm;
    impl Drop for Disarm {
        fn drop(&mut self) {
            ALARM.set(None);
        }
    }
    let _disarm = Disarm;
    ALARM.set(Some((WORK.get() + work, ring)));
    let (result, all) = work_of(job);
    (result, all.saturating_sub(work))
}
