//! Reads expressions and numbers from text.

mod calls;
mod grammar;
mod lexer;
mod names;
mod quotient;
mod value;

pub(crate) use grammar::{parse_expression, parse_number, parse_polynomial};
pub(crate) use names::{has_two_arguments, has_variable};
pub(crate) use value::Value;
