//! Keeps deeply nested text off the caller's stack.

use super::lexer::{Lexer, Token};
use crate::runtime::error::Fault;
use crate::runtime::stack::on_large_stack;

/// Runs `parse` on a stack that holds the nesting of `text`. The parser calls itself for each level,
/// and the caller's stack may be too small for as many as the limit on nesting allows.
pub(super) fn with_stack_for<T: Send>(
    text: &str,
    parse: impl FnOnce() -> Result<T, Fault> + Send,
) -> Result<T, Fault> {
    if is_shallow(text) {
        return parse();
    }
    on_large_stack(parse).unwrap_or_else(|error| Err(error.at(0)))
}

/// Whether the parser is sure to need few levels: one for each open bracket, and one for each
/// power or root sign in a chain such as `2^3^√4`.
fn is_shallow(text: &str) -> bool {
    const FEW: usize = 6;
    if text.len() <= FEW {
        return true;
    }
    // The depth just inside each open bracket.
    let (mut lexer, mut inside, mut depth) = (Lexer::new(text), Vec::new(), 0);
    let mut before = Token::End;
    while lexer.token != Token::End && depth <= FEW {
        let is_sign = matches!(before, Token::Caret | Token::Plus | Token::Minus);
        match lexer.token {
            Token::Caret | Token::Radical => depth += 1,
            Token::Open(_) => {
                depth += 1;
                inside.push(depth);
            }
            Token::Close(_) => depth = inside.pop().map_or(0, |inner| inner - 1),
            Token::Plus | Token::Minus if is_sign => {}
            Token::Plus | Token::Minus | Token::Times | Token::Over | Token::Comma => {
                depth = inside.last().copied().unwrap_or(0)
            }
            _ => {}
        }
        before = lexer.advance();
    }
    depth <= FEW
}
