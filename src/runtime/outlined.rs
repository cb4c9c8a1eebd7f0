//! A wrapper that keeps the code for cloning and dropping a big number in one place.
//!
//! The drop of a big integer is inlined, and may panic as far as the compiler can tell. So every
//! value that holds a few of them gets nested cleanup code, in every function that owns such a
//! value. A single call that cannot unwind is far quicker to compile.

use std::fmt;
use std::mem::{self, ManuallyDrop};
use std::ops::{Deref, DerefMut};

use dashu_int::{IBig, UBig};

/// A type with a value that owns no memory, so that nothing leaks if that value is never dropped.
pub trait Vacant {
    const VACANT: Self;
}

impl Vacant for IBig {
    const VACANT: Self = Self::ZERO;
}

impl Vacant for UBig {
    const VACANT: Self = Self::ZERO;
}

/// A `T` that is cloned and dropped by calls that are never inlined.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Outlined<T: Vacant>(ManuallyDrop<T>);

impl<T: Vacant> Outlined<T> {
    #[inline]
    pub const fn new(value: T) -> Self {
        Self(ManuallyDrop::new(value))
    }

    #[inline]
    pub fn into_inner(self) -> T {
        mem::replace(&mut ManuallyDrop::new(self).0, T::VACANT)
    }
}

impl<T: Vacant> Drop for Outlined<T> {
    #[inline]
    fn drop(&mut self) {
        /// The C calling convention tells the callers that this does not unwind.
        #[inline(never)]
        extern "C" fn release<T: Vacant>(value: &mut T) {
            *value = T::VACANT;
        }
        release::<T>(&mut self.0);
    }
}

impl<T: Vacant + Clone> Clone for Outlined<T> {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self::new(T::clone(self))
    }
}

impl<T: Vacant> Deref for Outlined<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Vacant> DerefMut for Outlined<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Vacant + fmt::Debug> fmt::Debug for Outlined<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    impl Vacant for Option<Rc<()>> {
        const VACANT: Self = None;
    }

    #[test]
    fn each_copy_is_dropped_once() {
        let counter = Rc::new(());
        let first = Outlined::new(Some(Rc::clone(&counter)));
        let second = first.clone().into_inner();
        assert_eq!(Rc::strong_count(&counter), 3);
        drop((first, second));
        assert_eq!(Rc::strong_count(&counter), 1);
    }
}
