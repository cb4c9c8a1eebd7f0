//! Which end of a list holds the constant term. Systems differ, so there is no default.

use super::{Reader, Source};
use crate::number::Number;
use crate::poly::{Basis, Order, Polynomial};
use crate::runtime::error::Error;

const NOT_STATED: &str = "the order of the coefficients is not stated";

/// What a title or a comment may say about the list below it, in lower case and without punctuation.
const STATEMENTS: [(Order, &[&str]); 2] = [
    (
        Order::Ascending,
        &["order ascending", "ascending order", "ascending powers", "constant term first"],
    ),
    (
        Order::Descending,
        &["order descending", "descending order", "descending powers", "highest power first"],
    ),
];

impl Reader {
    /// Sets the order of a list of coefficients. There is no default: a list is refused unless this
    /// option, the input or a basis other than the powers of x gives the order, or the list reads
    /// the same in both directions. An input that states the other order is refused too.
    pub fn order(self, order: Order) -> Self {
        Self { order: Some(order), ..self }
    }

    /// The order of a list that does not state its own, if the options settle it.
    pub(crate) fn order_of_bare_list(&self) -> Option<Order> {
        let is_series = !matches!(self.basis, None | Some(Basis::Monomial));
        self.order.or(is_series.then_some(Order::Ascending))
    }

    /// Fails if the options name one order and the input has `stated` the other.
    pub(crate) fn require_order(&self, stated: Order) -> Result<(), Error> {
        match self.order {
            Some(chosen) if chosen != stated => Err(Error::Ambiguous(format!(
                "the input has the {}, but `--order` says the opposite: leave the option out, or give the numbers alone",
                in_words(stated)
            ))),
            _ => Ok(()),
        }
    }

    /// The order of `numbers`, given what the input has `stated`; `None` if it makes no difference.
    pub(super) fn order_of(
        &self,
        numbers: &[Number],
        stated: Option<Order>,
    ) -> Result<Option<Order>, Error> {
        stated.map_or(Ok(()), |stated| self.require_order(stated))?;
        match stated.or(self.order_of_bare_list()) {
            None if !is_palindrome(numbers) => Err(both_readings(numbers)),
            order => Ok(order),
        }
    }
}

impl Source<'_> {
    /// The order that a line of its own states above the `body`, such as `# order: ascending`.
    pub(super) fn order_stated_above(&self, body: &str) -> Option<Order> {
        let above = &self.original[..self.offset(body.trim_start())];
        let mut orders = above.lines().filter_map(stated_order);
        orders.next().filter(|&first| orders.all(|other| other == first))
    }
}

/// The order, if `line` does nothing but state it.
pub(crate) fn stated_order(line: &str) -> Option<Order> {
    let words = line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let words = words.take(4).collect::<Vec<_>>().join(" ").to_lowercase();
    STATEMENTS.iter().find(|(_, texts)| texts.contains(&&*words)).map(|found| found.0)
}

pub(super) fn in_words(order: Order) -> &'static str {
    match order {
        Order::Ascending => "constant term first",
        Order::Descending => "highest power first",
    }
}

/// Whether `error` refuses a list only because its order is not known.
pub(crate) fn lacks_order(error: &Error) -> bool {
    matches!(error.without_place(), Error::Ambiguous(message) if message.starts_with(NOT_STATED))
}

fn is_palindrome(numbers: &[Number]) -> bool {
    let identity = |number: &Number| {
        let mut text = String::new();
        number.push_identity(&mut text);
        text
    };
    let mut pairs = numbers.iter().zip(numbers.iter().rev()).take(numbers.len() / 2);
    pairs.all(|(a, b)| identity(a) == identity(b))
}

fn both_readings(numbers: &[Number]) -> Error {
    let shown = |ascending: Vec<Number>| {
        Polynomial::from_numbers(ascending).map_or("of unknown degree".into(), |f| f.to_string())
    };
    Error::Ambiguous(format!(
        "{NOT_STATED}: with `--order descending` (as in numpy.roots and MATLAB) this is {}, and with `--order ascending` it is {}; in a program, set the option `order`",
        shown(numbers.iter().rev().cloned().collect()),
        shown(numbers.to_vec()),
    ))
}
