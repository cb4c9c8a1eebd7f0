//! What a batch asks of a reader, beside reading a line.

use super::Reader;
use super::comments::Comments;
use super::heading::is_empty_row;
use crate::poly::Order;

impl Reader {
    /// Whether the line holds nothing but separators and a comment.
    pub(crate) fn is_blank_line(line: &str) -> bool {
        !line.starts_with(|c: char| c.is_ascii_alphanumeric())
            && is_empty_row(&Comments::List.blank(line))
    }

    pub(crate) fn chosen_order(&self) -> Option<Order> {
        self.order
    }
}
