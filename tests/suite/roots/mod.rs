//! All roots of a polynomial, in each of its forms.

mod awkward;
mod bases;
mod black_boxes;
mod cancelling;
mod full_doubles;
mod known_roots;
pub mod ladder;
mod refinement;
mod rows;
mod valid_questions;
