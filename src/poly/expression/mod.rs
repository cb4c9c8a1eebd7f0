//! Expressions: the tree that one is kept as, and the reader that builds it from text.

mod lexer;
mod parser;
mod tree;
mod value;

pub(crate) use parser::{has_variable, parse_number, parse_polynomial};
pub(super) use tree::Tree;
pub(super) use value::Value;
