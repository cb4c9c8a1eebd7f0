//! Reads expressions and numbers from text.

mod calls;
mod depth;
mod formula;
mod from_str;
mod grammar;
mod lexer;
mod names;
mod quotient;
mod region;

pub(crate) use grammar::{parse_expression, parse_function, parse_number, parse_polynomial};
pub(crate) use lexer::percent_name;
pub(crate) use names::{has_two_arguments, has_variable, mentions_i, variable_may_be_i};
