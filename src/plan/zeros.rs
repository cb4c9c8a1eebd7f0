//! The search for the zeros of a function, on the ladder of a call.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::ladder::Shared;
use crate::certify::zeros::ZeroList;
use crate::function::Function;
use crate::region::Region;
use crate::search::zeros::{self, Failure, Request};

/// The zeros of `f` in `region`, the first places that stay undecided, and the highest precision used.
pub(crate) fn search(
    f: &Function,
    region: &Region,
    request: Request,
    Shared { backends, journal, .. }: Shared,
) -> (ZeroList, Vec<Failure>, u32) {
    let (lowest, highest) = (backends.function_rung(0), AtomicU32::new(0));
    let ladder =
        |wanted: u32| if wanted <= lowest.bits { lowest } else { backends.function_rung(wanted) };
    let used = |bits: u32| _ = (bits > lowest.bits).then(|| highest.fetch_max(bits, Relaxed));
    journal.enter(backends.lowest().0, lowest.bits);
    let (zeros, failures) = zeros::search(f, region, request, (&ladder, &used));
    (zeros, failures, highest.into_inner().max(lowest.bits))
}
