//! Solving and counting, and reading the answer.

use std::ffi::{c_char, c_int};

use ballroots::{Root, Roots};
use ballroots_options::Options;

use crate::discs::{Decimals, entry};
use crate::options::Call;
use crate::pointers::{Output, Text, required};
use crate::poly::Poly;
use crate::status::{Status, complete_unless, guarded};

struct Answer {
    roots: Roots,
    decimals: Decimals,
}

#[repr(C)]
struct RootInDoubles {
    re: f64,
    im: f64,
    radius: f64,
    multiplicity: usize,
    is_real: c_int,
    is_cluster: c_int,
}

#[repr(C)]
struct Counts {
    inside: usize,
    boundary: usize,
    outside: usize,
    undecided: usize,
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_solve(
    poly: Option<&Poly>,
    options: Option<&Options>,
    answer: Output<Option<Box<Answer>>>,
) -> Status {
    guarded(|| {
        let (answer, poly) = (answer.starting_as(None, "roots")?, required(poly, "poly")?);
        let roots = Call::new(options).solve(|solver| match poly {
            Poly::Rational { numerator, .. } => solver.solve(numerator),
            Poly::Function(f) => solver.solve_function(f),
        })?;
        let shortfall = roots.shortfall();
        answer.set(Some(Box::new(Answer { roots, decimals: Decimals::default() })));
        complete_unless(shortfall)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_roots_len(answer: Option<&Answer>) -> usize {
    answer.map_or(0, |answer| answer.roots.len())
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_roots_get(
    answer: Option<&Answer>,
    index: usize,
    out: Output<RootInDoubles>,
) -> Status {
    guarded(|| {
        let root = entry(&required(answer, "roots")?.roots, index, "disc")?;
        let (centre, radius) = root.to_doubles();
        out.places(1, "root")?.set(RootInDoubles {
            re: centre.re,
            im: centre.im,
            radius,
            multiplicity: root.multiplicity(),
            is_real: root.is_real().map_or(-1, c_int::from),
            is_cluster: root.is_cluster().into(),
        });
        root.fits_doubles().then_some(()).ok_or(ballroots::RowFault::OutOfRange.into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_roots_get_decimal(
    answer: Option<&Answer>,
    index: usize,
    re: Output<*const c_char>,
    im: Output<*const c_char>,
    radius: Output<*const c_char>,
) -> Status {
    guarded(|| {
        let Answer { roots, decimals } = required(answer, "roots")?;
        decimals.write((roots, index), Root::disc, [re, im, radius])
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_roots_free(_: Option<Box<Answer>>) {}

#[unsafe(no_mangle)]
extern "C" fn ballroots_count(
    poly: Option<&Poly>,
    region: Text,
    options: Option<&Options>,
    counts: Output<Counts>,
) -> Status {
    guarded(|| {
        let (poly, counts) = (required(poly, "poly")?, counts.places(1, "counts")?);
        let (call, region) = (Call::new(options), region.get("region")?);
        let region = call.read(|| region.parse())?;
        let count = call.solve(|solver| match poly {
            Poly::Rational { numerator, .. } => solver.count(numerator, &region),
            Poly::Function(f) => solver.count_zeros(f, &region),
        })?;
        let ballroots::Count { inside, boundary, outside, undecided, .. } = count;
        counts.set(Counts { inside, boundary, outside, undecided });
        complete_unless(count.shortfall())
    })
}
