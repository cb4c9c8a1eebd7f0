//! What other systems print around their lists and expressions. These readers only take it off:
//! numbers and formulas go to the one parser.

mod c_array;
mod coe;
mod console;
mod joined;
mod msolve;
mod raised;
mod root_object;
mod stacked;
mod wrappers;

pub(super) use c_array::without_declaration;
pub(super) use coe::is_coe;
pub(super) use console::is_label;
pub(super) use joined::is_joined;
pub(super) use wrappers::{
    ImpliedBasis, Unwrapped, after_assignment, after_history_number, is_answer_of_root_finder,
    is_wrapped,
};

const FINITE_FIELD: &str =
    "this is over a finite field, and roots are found among the complex numbers";
