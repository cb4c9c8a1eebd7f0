//! Reads expressions and numbers from text.

mod grammar;
mod lexer;
mod value;

pub(crate) use grammar::{has_variable, parse_number, parse_polynomial};
pub(crate) use value::Value;
