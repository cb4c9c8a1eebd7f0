//! Xilinx's `.coe`: the taps of a filter, in statements `key = value;` with comments behind them.

use dashu_int::{IBig, UBig};

use crate::exact::Fraction;
use crate::formats::input::list::Values;
use crate::formats::input::{DecimalMark, Source};
use crate::number::Number;
use crate::poly::Order;
use crate::runtime::error::{Fault, quoted};

/// Far above the width of any multiplier.
const WIDEST_BITS: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Radix,
    Width,
    Taps,
}

const KEYS: [(&str, Key); 5] = [
    ("radix", Key::Radix),
    ("memory_initialization_radix", Key::Radix),
    ("coefficient_width", Key::Width),
    ("coefdata", Key::Taps),
    ("memory_initialization_vector", Key::Taps),
];

/// The key that `statement` sets, and its value.
fn setting(statement: &str) -> Option<(Key, &str)> {
    let (name, value) = statement.split_once('=')?;
    let key = KEYS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()))?;
    Some((key.1, value.trim()))
}

/// The statements, without comments. A comment runs from a `;` to the end of its line, unless that
/// `;` ends a statement and a known one follows.
fn statements(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        while !rest.trim_start().is_empty() {
            let (statement, after) = rest.split_once(';').unwrap_or((rest, &rest[rest.len()..]));
            let next = &after[..after.find(['\n', ';']).unwrap_or(after.len())];
            let goes_on = !statement.trim().is_empty() && setting(next).is_some();
            rest = if goes_on { after } else { &after[after.find('\n').unwrap_or(after.len())..] };
            if !statement.trim().is_empty() {
                return Some(statement.trim());
            }
        }
        None
    })
}

pub(in crate::formats::input) fn is_coe(text: &str) -> bool {
    const HEAD_BYTES: usize = 1 << 14;
    let head = &text[..text.floor_char_boundary(HEAD_BYTES)];
    head.contains('=')
        && statements(head)
            .map_while(|statement| statement.contains('=').then(|| setting(statement)))
            .flatten()
            .any(|(key, value)| key != Key::Width && !value.starts_with('['))
}

impl<'a> Source<'a> {
    /// The taps h₀, …, hₙ. The zeros of Σ hₖ z⁻ᵏ are the roots of h₀zⁿ + … + hₙ.
    pub(in crate::formats::input) fn coe(&mut self) -> Result<Values, Fault> {
        let mut values = [None; 3];
        for statement in statements(self.text) {
            match setting(statement) {
                Some((key, value)) if values[key as usize].replace(value).is_none() => {}
                Some(_) => return Err(self.malformed(statement, "this is set twice")),
                None if statement.contains('=') => {}
                None => return Err(self.malformed(statement, "a `.coe` file holds statements `key = value;`, and only the last tap has a `;`")),
            }
        }
        let [radix, width, Some(taps)] = values else {
            return Err(self.malformed(self.text.trim_start(), "this `.coe` file lacks `coefdata`"));
        };
        if let Some(gap) = taps.trim_end_matches(',').split(',').find(|tap| tap.trim().is_empty()) {
            return Err(self.malformed(gap, "a value is missing here: write 0 for zero"));
        }
        let taps =
            taps.split(|c: char| c == ',' || c.is_whitespace()).filter(|tap| !tap.is_empty());
        let numbers: Result<_, _> = match radix {
            None | Some("10") => taps.map(|tap| self.number(tap, DecimalMark::Point)).collect(),
            Some(text @ ("2" | "16")) => {
                let width = width
                    .and_then(|width| width.parse().ok())
                    .filter(|width| (1..=WIDEST_BITS).contains(width));
                let width = width.ok_or_else(|| {
                    self.ambiguous(text, "the signs of these taps depend on their width: add a line such as `coefficient_width = 16;`")
                })?;
                taps.map(|tap| self.twos_complement(tap, if text == "2" { 2 } else { 16 }, width))
                    .collect()
            }
            Some(other) => Err(self.malformed(other, "the radix is 2, 10 or 16")),
        };
        Ok(Values { numbers: numbers?, order: Some(Order::Descending), ..Values::default() })
    }

    fn twos_complement(&self, tap: &str, radix: u32, width: usize) -> Result<Number, Fault> {
        let modulus = UBig::ONE << width;
        let Some(bits) = UBig::from_str_radix(tap, radix).ok().filter(|bits| *bits < modulus)
        else {
            return Err(self.malformed(
                tap,
                format!("{} is no number of {width} bits in radix {radix}", quoted(tap)),
            ));
        };
        let wrap = if &bits << 1 >= modulus { modulus } else { UBig::ZERO };
        Ok(Fraction::decimal(IBig::from(bits) - IBig::from(wrap), 0).into())
    }
}
