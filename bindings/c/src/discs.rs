//! Lists of discs, as doubles and with all their digits.

use std::ffi::{CString, c_char};
use std::sync::OnceLock;

use ballroots::ball::Disc;

use crate::pointers::{Output, required};
use crate::status::{Failure, Outcome, Status, bad_argument, c_string, guarded};

/// The texts of the discs of one list that C has been given pointers to.
#[derive(Default)]
pub struct Decimals(OnceLock<Vec<OnceLock<Box<[CString; 3]>>>>);

pub struct Discs {
    discs: Vec<Disc>,
    decimals: Decimals,
}

#[repr(C)]
pub struct DiscInDoubles {
    re: f64,
    im: f64,
    radius: f64,
}

/// The entry `index` of a list of `what`.
pub fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Outcome<&'a T> {
    let missing = || bad_argument(format!("there is no {what} {index} among {}", list.len()));
    list.get(index).ok_or_else(missing)
}

impl Decimals {
    /// Points the outputs at the texts of `list[index]`.
    pub fn write<T>(
        &self,
        (list, index): (&[T], usize),
        disc_of: fn(&T) -> &Disc,
        [re, im, radius]: [Output<*const c_char>; 3],
    ) -> Outcome {
        let disc = disc_of(entry(list, index, "disc")?);
        let places = [re.places(1, "re")?, im.places(1, "im")?, radius.places(1, "radius")?];
        let all = self.0.get_or_init(|| vec![OnceLock::new(); list.len()]);
        let texts =
            all[index].get_or_init(|| disc.to_decimals().map(|text| c_string(&text)).into());
        places.iter().zip(texts.iter()).for_each(|(place, text)| place.set(text.as_ptr()));
        Ok(())
    }
}

impl From<&[Disc]> for Discs {
    fn from(discs: &[Disc]) -> Self {
        Self { discs: discs.to_vec(), decimals: Decimals::default() }
    }
}

impl From<&Disc> for DiscInDoubles {
    fn from(disc: &Disc) -> Self {
        let (centre, radius) = disc.to_doubles();
        Self { re: centre.re, im: centre.im, radius }
    }
}

/// Fails if the centre is too large for a double, or so small that a double drops its digits.
pub fn require_in_range(disc: &Disc) -> Outcome {
    let size = disc.centre.to_complex().l1_norm();
    let is_tiny = size < f64::MIN_POSITIVE && !disc.abs_lower().is_zero();
    let reason = "a number is outside the range of doubles";
    (size.is_finite() && !is_tiny).then_some(()).ok_or(Failure(Status::OutOfRange, reason.into()))
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_discs_len(list: Option<&Discs>) -> usize {
    list.map_or(0, |list| list.discs.len())
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_discs_get(
    list: Option<&Discs>,
    index: usize,
    out: Output<DiscInDoubles>,
) -> Status {
    guarded(|| {
        let disc = entry(&required(list, "discs")?.discs, index, "disc")?;
        out.places(1, "disc")?.set(disc.into());
        require_in_range(disc)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_discs_get_decimal(
    list: Option<&Discs>,
    index: usize,
    re: Output<*const c_char>,
    im: Output<*const c_char>,
    radius: Output<*const c_char>,
) -> Status {
    guarded(|| {
        let Discs { discs, decimals } = required(list, "discs")?;
        decimals.write((discs, index), |disc| disc, [re, im, radius])
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_discs_free(_: Option<Box<Discs>>) {}
