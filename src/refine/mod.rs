//! More digits for roots that are already isolated.

mod newton;

pub(crate) use newton::refine;
