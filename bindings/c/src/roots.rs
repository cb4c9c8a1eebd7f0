//! Solving and counting, and reading the answer.

use std::ffi::{CString, c_char, c_int};
use std::sync::OnceLock;

use ballroots::{Polynomial, Root, Roots};
use ballroots_options::Options;

use crate::options::Call;
use crate::pointers::{Output, Text, required};
use crate::status::{Outcome, Status, bad_argument, c_string, complete_unless, guarded};

type Decimals = OnceLock<Box<[CString; 3]>>;

struct Answer {
    roots: Roots,
    /// The texts that C has been given pointers to.
    decimals: OnceLock<Vec<Decimals>>,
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

impl Answer {
    fn root(&self, index: usize) -> Outcome<&Root> {
        let missing =
            || bad_argument(format!("there is no disc {index} among {}", self.roots.len()));
        self.roots.get(index).ok_or_else(missing)
    }
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_solve(
    poly: Option<&Polynomial>,
    options: Option<&Options>,
    answer: Output<Option<Box<Answer>>>,
) -> Status {
    guarded(|| {
        let (answer, poly) = (answer.starting_as(None, "roots")?, required(poly, "poly")?);
        let roots = Call::new(options).solve(|solver| solver.solve(poly))?;
        let shortfall = roots.shortfall();
        answer.set(Some(Box::new(Answer { roots, decimals: OnceLock::new() })));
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
        let root = required(answer, "roots")?.root(index)?;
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
        let answer = required(answer, "roots")?;
        let root = answer.root(index)?;
        let places = [re.places(1, "re")?, im.places(1, "im_part")?, radius.places(1, "radius")?];
        let all = answer.decimals.get_or_init(|| vec![OnceLock::new(); answer.roots.len()]);
        let texts =
            all[index].get_or_init(|| root.to_decimals().map(|text| c_string(&text)).into());
        places.iter().zip(texts.iter()).for_each(|(place, text)| place.set(text.as_ptr()));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_roots_free(_: Option<Box<Answer>>) {}

#[unsafe(no_mangle)]
extern "C" fn ballroots_count(
    poly: Option<&Polynomial>,
    region: Text,
    options: Option<&Options>,
    counts: Output<Counts>,
) -> Status {
    guarded(|| {
        let (poly, counts) = (required(poly, "poly")?, counts.places(1, "counts")?);
        let (call, region) = (Call::new(options), region.get("region")?);
        let region = call.read(|| region.parse())?;
        let count = call.solve(|solver| solver.count(poly, &region))?;
        let ballroots::Count { inside, boundary, outside, undecided, .. } = count;
        counts.set(Counts { inside, boundary, outside, undecided });
        complete_unless(count.shortfall())
    })
}
