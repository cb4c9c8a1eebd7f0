//! What is said about an answer on standard error.

use crate::ball::Disc;
use crate::{Polynomial, Root, Roots, Shortfall, Stage};

use crate::cli::exit::{Status, note};
use crate::cli::options::Solving;

/// The table of `--stats`.
pub fn stages(stages: &[Stage]) {
    note("backend      bits  method        settled    seconds   modelled");
    for Stage { backend, bits, method, settled, time, modelled, .. } in stages {
        note(format_args!(
            "{backend:<8} {bits:>8}  {method:<11} {settled:>9} {:>10.6} {:>10.6}",
            time.as_secs_f64(),
            modelled.as_secs_f64()
        ));
    }
}

/// Whether the run ended before it proved anything.
pub fn is_void(roots: &Roots) -> bool {
    roots.is_empty() && !roots.is_complete()
}

/// The status of an answer. For a partial one, this says why it is and what to try.
pub fn status(roots: &Roots, all_wanted: bool) -> Status {
    let Some(reason) = roots.reason() else { return Status::Complete };
    let proven: usize = roots.iter().map(Root::multiplicity).sum();
    let share = if all_wanted { format!(" of {}", roots.degree()) } else { String::new() };
    note(format_args!("partial answer, with proven discs around {proven}{share} roots: {reason}"));
    unresolved(roots.unresolved());
    Status::Partial
}

/// Says where the search for the zeros of a function first gave up.
pub fn unresolved(places: &[Disc]) {
    if let Some(place) = places.first() {
        let radius = place.radius.max(place.abs_upper().mul_pow2(-40));
        note(format_args!("the search gave up near {}", Disc { radius, ..place.clone() }));
    }
}

/// Explains why some roots of `f` are undecided, if that is the `reason` for a partial answer.
pub fn undecided(reason: Option<Shortfall>, f: &Polynomial, solving: &Solving) {
    note(match reason {
        Some(Shortfall::Undecided) if f.has_tolerances() => {
            "the tolerances may let a root reach the boundary; narrower ones may decide it"
        }
        Some(Shortfall::Undecided) if solving.caps_precision() => {
            "more precision may decide it: leave out --backend and --max-bits"
        }
        Some(Shortfall::Undecided) => {
            "a root may be exactly on the boundary, which is proven only where the coefficients and the region are rational"
        }
        _ => return,
    });
}
