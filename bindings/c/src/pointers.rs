//! Pointers from C. Rust cannot make a value of these types, so each is an argument of a running
//! call, for which the header's contract holds.

use std::ffi::{CStr, c_char};
use std::slice;

use crate::status::{Failure, Outcome, Status, bad_argument};

/// `const T *`, to an array.
#[repr(transparent)]
pub struct Input<T>(*const T);

/// `T *`, to memory that may be uninitialised and may overlap other arguments. So no reference to it is made.
#[repr(transparent)]
pub struct Output<T>(*mut T);

/// `const char *`.
#[repr(transparent)]
pub struct Text(*const c_char);

/// An [`Output`] that has been checked.
pub struct Places<T> {
    start: *mut T,
    length: usize,
}

/// The handle, unless it is null.
pub fn required<T>(handle: Option<T>, name: &str) -> Outcome<T> {
    handle.ok_or_else(|| bad_argument(format!("`{name}` is NULL")))
}

fn check<T>(start: *const T, length: usize, name: &str) -> Outcome {
    required((!start.is_null()).then_some(()), name)?;
    if !start.is_aligned() {
        return Err(bad_argument(format!("`{name}` is not aligned")));
    }
    let fits = length.checked_mul(size_of::<T>()).is_some_and(|size| isize::try_from(size).is_ok());
    fits.then_some(()).ok_or_else(|| bad_argument(format!("`{name}` cannot have {length} entries")))
}

impl<T> Input<T> {
    /// The slice must not be used once an [`Output`] has been written.
    pub fn slice(&self, length: usize, name: &str) -> Outcome<&[T]> {
        check(self.0, length, name)?;
        // SAFETY: the pointer is aligned and not null, the size fits, and the caller vouches for the length.
        Ok(unsafe { slice::from_raw_parts(self.0, length) })
    }

    pub fn slice_or_null(&self, length: usize, name: &str) -> Outcome<Option<&[T]>> {
        (!self.0.is_null()).then(|| self.slice(length, name)).transpose()
    }
}

impl<T> Output<T> {
    pub fn places(&self, length: usize, name: &str) -> Outcome<Places<T>> {
        check(self.0, length, name).map(|()| Places { start: self.0, length })
    }

    pub fn places_or_null(&self, length: usize, name: &str) -> Outcome<Option<Places<T>>> {
        (!self.0.is_null()).then(|| self.places(length, name)).transpose()
    }

    /// One place, which holds `initial` from now on.
    pub fn starting_as(&self, initial: T, name: &str) -> Outcome<Places<T>> {
        self.places(1, name).inspect(|place| place.set(initial))
    }
}

impl<T> Places<T> {
    pub fn set(&self, value: T) {
        self.fill(0, [value]);
    }

    /// Writes as many `values` as fit, from the place `first` on.
    pub fn fill(&self, first: usize, values: impl IntoIterator<Item = T>) {
        for (index, value) in (first..self.length).zip(values) {
            // SAFETY: the index is below the length that was checked, and the caller vouches for that room.
            unsafe { self.start.add(index).write(value) };
        }
    }
}

impl Text {
    pub fn bytes(&self, name: &str) -> Outcome<&[u8]> {
        check(self.0, 1, name)?;
        // SAFETY: the pointer is not null, and the caller vouches for the NUL at the end.
        Ok(unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    pub fn get_or_null(&self, name: &str) -> Outcome<Option<&str>> {
        (!self.0.is_null()).then(|| self.get(name)).transpose()
    }

    pub fn get(&self, name: &str) -> Outcome<&str> {
        let invalid = |_| Failure(Status::BadInput, format!("`{name}` is not UTF-8"));
        str::from_utf8(self.bytes(name)?).map_err(invalid)
    }
}
