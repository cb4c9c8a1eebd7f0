//! What a program that embeds the library relies on.

mod embedding;
mod float_modes;
mod own_ladder;
mod small_stack;
mod stopping;
