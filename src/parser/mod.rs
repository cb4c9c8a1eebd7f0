//! Reads expressions and numbers from text.

mod calls;
mod from_str;
mod grammar;
mod lexer;
mod names;
mod quotient;
mod region;

pub(crate) use grammar::{parse_expression, parse_number, parse_polynomial};
pub(crate) use names::{has_two_arguments, has_variable};
