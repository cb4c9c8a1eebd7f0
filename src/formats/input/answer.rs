//! The text answer of `roots`, read back as points.

use super::{DecimalMark, Source};
use crate::exact::Fraction;
use crate::number::Number;
use crate::runtime::error::Fault;

/// How the notes behind a root begin.
const NOTES: [&str; 5] = ["radius ", "multiplicity ", "cluster of ", "exactly ", "in ["];

/// A list is suspected of being an answer if each line has the digits that `roots` gives by default.
const DEFAULT_DIGITS: usize = 9;

/// A line such as `1.5 - 2.0i  (cluster of 2, radius 1.2e-1)`, cut into the centre and the notes.
fn centre_and_notes(line: &str) -> (&str, Option<&str>) {
    let line = line.trim();
    match line.strip_suffix(')').and_then(|line| line.split_once(" (")) {
        Some((centre, notes)) if NOTES.iter().any(|note| notes.starts_with(note)) => {
            (centre.trim_end(), Some(notes))
        }
        _ => (line, None),
    }
}

/// The one or two decimals of `a` or `a ± bi`, unless the text is something else.
fn parts(centre: &str) -> Option<Vec<&str>> {
    let words: Vec<_> = centre.split(' ').take(4).collect();
    let parts = match words[..] {
        [re] => vec![re],
        [re, "+" | "-", im] => vec![re, im.strip_suffix('i')?],
        _ => return None,
    };
    parts.iter().all(|part| Number::is_decimal(part.as_bytes())).then_some(parts)
}

/// 1.5 units of the last digit. The parts share that place, but a bare `0` does not show it.
fn implied_radius(centre: &str) -> Option<Number> {
    let place = |part: &str| {
        let (digits, exponent) = part.split_once('e').unwrap_or((part, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        Some(i64::from(exponent.parse::<i32>().ok()?) - decimals as i64)
    };
    let shown = parts(centre)?.into_iter().find(|part| *part != "0");
    Some(Fraction::decimal(15.into(), shown.map_or(Some(0), place)? - 1).into())
}

impl Source<'_> {
    /// The discs of an answer, if a note on some line shows that the text is one. A line without a
    /// radius is good to one unit of its last digit in each part, so to √2 < 1.5 units as a disc.
    pub(super) fn text_answer(&mut self) -> Result<Option<Vec<Number>>, Fault> {
        let text = self.text;
        let lines = || text.lines().filter(|line| !line.trim().is_empty()).map(centre_and_notes);
        if lines().all(|(_, notes)| notes.is_none()) {
            let is_rounded = |centre: &str| {
                centre.bytes().filter(u8::is_ascii_digit).count() >= DEFAULT_DIGITS
                    && !centre.contains("e+")
                    && parts(centre).is_some()
            };
            if lines().all(|(centre, _)| is_rounded(centre)) {
                self.warn(text.trim_start(), "these points are taken as exact; if they are roots, save them as JSON or CSV, which keep their radii");
            }
            return Ok(None);
        }
        let disc = |(centre, notes): (&str, Option<&str>)| {
            let number = self.number(centre, DecimalMark::Point)?;
            let radius = match notes.and_then(|notes| notes.split_once(NOTES[0])) {
                Some((_, radius)) => self.number(radius, DecimalMark::Point)?,
                None => implied_radius(centre)
                    .ok_or_else(|| self.malformed(centre, "this is no line of an answer"))?,
            };
            number.disc(&radius).map_err(|error| self.fault(centre, error))
        };
        lines().map(disc).collect::<Result<_, _>>().map(Some)
    }
}
