//! An algebraic number as z3 prints it: `(root-obj (+ (^ x 2) (- 2)) 1)`.

use crate::formats::input::Source;
use crate::runtime::error::{Fault, Limit, quoted};

const HEAD: &str = "(root-obj";

impl Source<'_> {
    /// The polynomial with its operators between their operands, if the text is such a number.
    pub(in crate::formats::input) fn root_object(&self) -> Result<Option<String>, Fault> {
        let text = self.text.trim();
        let Some(inside) =
            text.strip_prefix(HEAD).filter(|rest| rest.starts_with(char::is_whitespace))
        else {
            return Ok(None);
        };
        let (term, index) = inside
            .strip_suffix(')')
            .and_then(|all| all.trim_end().rsplit_once(char::is_whitespace))
            .unwrap_or_default();
        if index.parse::<usize>().is_err() {
            return Err(
                self.malformed(text, "`root-obj` takes a polynomial and the index of a root")
            );
        }
        self.infix(term.trim()).map(Some)
    }

    fn infix(&self, term: &str) -> Result<String, Fault> {
        // For each open bracket, its operator and the operands so far.
        let mut open: Vec<(&str, Vec<String>)> = Vec::new();
        let mut rest = term;
        loop {
            let token = next_token(&mut rest);
            let operand = match token {
                "(" => {
                    let operator = next_token(&mut rest);
                    if !["+", "-", "*", "/", "^"].contains(&operator) {
                        let message = format!("{} is not one of + - * / ^", quoted(operator));
                        return Err(self.malformed(operator, message));
                    }
                    Limit::Nesting
                        .require(open.len() < Limit::NESTING)
                        .map_err(|error| self.fault(token, error))?;
                    open.push((operator, Vec::new()));
                    continue;
                }
                ")" => match open.pop() {
                    Some(("-", operands)) if operands.len() == 1 => format!("(-{})", operands[0]),
                    Some((operator, operands))
                        if operands.len() == 2 || (operator != "^" && operands.len() > 2) =>
                    {
                        format!("({})", operands.join(&format!(" {operator} ")))
                    }
                    _ => {
                        return Err(self.malformed(token, "this bracket closes no whole operation"));
                    }
                },
                _ if !token.is_empty()
                    && token.chars().all(|c| c.is_alphanumeric() || c == '.') =>
                {
                    token.into()
                }
                _ => {
                    return Err(
                        self.malformed(token, "expected a number, the variable or a bracket")
                    );
                }
            };
            match open.last_mut() {
                Some((_, operands)) => operands.push(operand),
                None if rest.trim().is_empty() => return Ok(operand),
                None => return Err(self.malformed(rest, "`root-obj` takes one polynomial")),
            }
        }
    }
}

/// Takes a bracket or a word off the front. At the end that is empty.
fn next_token<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start();
    let end = text.find(|c: char| c.is_whitespace() || "()".contains(c));
    let token;
    (token, *rest) = text.split_at(end.map_or(text.len(), |end| end.max(1)));
    token
}
