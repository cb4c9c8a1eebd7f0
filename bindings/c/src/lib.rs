//! The C library. `assets/ballroots.h` documents each function.
//!
//! # Safety
//!
//! Every function relies on the header's contract: a pointer that is not null points to what its type
//! and the lengths say, and no other thread changes that during the call. The types of `pointers`
//! carry that promise from the signature to the place of use.

mod arrays;
mod discs;
mod factors;
mod matrices;
mod options;
mod pointers;
mod poly;
mod quadrature;
mod roots;
mod status;
mod values;
