//! Reads back the JSON and CSV answers of `roots`, single or from a batch.

use super::input::decode;
use crate::ball::{DdBall, Disc, DyadicBall, Point};
use crate::number::{Exactness, Number};
use crate::runtime::error::{Error, Fault, Limit, quoted};

/// The fields of a root. The first four must be there.
const FIELDS: [&str; 6] = ["re", "im", "radius", "multiplicity", "cluster", "real"];

/// A root as a saved answer states it. Unlike a [`Root`](crate::Root), it is not proven anew.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SavedRoot {
    /// A disc that holds the printed one.
    pub disc: Disc,
    /// How many roots it holds.
    pub multiplicity: usize,
    /// Whether they may differ.
    pub is_cluster: bool,
    /// Whether they are stated to be real.
    pub is_real: bool,
}

/// What a saved answer says beside its roots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedAnswers {
    /// How many polynomials it answers.
    pub count: usize,
    /// How many of them have a partial answer or an error.
    pub incomplete: usize,
}

impl SavedAnswers {
    /// Hands each root in `bytes` to `visit`. Gives `None` if they are not an answer of `roots`.
    ///
    /// ```
    /// use ballroots::formats::SavedAnswers;
    ///
    /// let mut total = 0;
    /// let csv = b"re,im,radius,multiplicity,cluster,real\n1.5,0,1e-9,2,false,true\n";
    /// SavedAnswers::read(csv, &mut |root| total += root.multiplicity)?;
    /// assert_eq!(total, 2);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    /// If they start as an answer and go on otherwise; [`Error::At`] gives the place.
    pub fn read(bytes: &[u8], visit: &mut dyn FnMut(SavedRoot)) -> Result<Option<Self>, Error> {
        let Ok((text, _)) = decode(bytes) else { return Ok(None) };
        let mut scan = Scan { text: &text, visit, found: Self::default() };
        let is_json = text.trim_start().starts_with(['{', '['])
            && [r#""roots""#, r#""error""#].iter().any(|key| text.contains(key));
        let outcome = if is_json { scan.json() } else { scan.csv() };
        Ok(outcome.map_err(|fault| fault.locate(&text))?.then_some(scan.found))
    }
}

struct Scan<'a> {
    text: &'a str,
    visit: &'a mut dyn FnMut(SavedRoot),
    found: SavedAnswers,
}

/// The texts of the [`FIELDS`] of one root.
type Row<'a> = [Option<&'a str>; 6];

impl<'a> Scan<'a> {
    fn fault(&self, part: &str, message: impl Into<String>) -> Fault {
        Fault::malformed(part.as_ptr().addr() - self.text.as_ptr().addr(), message)
    }

    /// Follows brackets and keys only, so the layout is free, and answers may follow each other.
    fn json(&mut self) -> Result<bool, Fault> {
        // For each open bracket: the one that closes it, and whether it is the list of roots.
        let mut open: Vec<(&str, bool)> = Vec::new();
        let (mut rest, mut key, mut previous, mut row) = (self.text, None, "", Row::default());
        while let Some(token) = json_token(&mut rest) {
            let in_root = open.iter().rev().nth(1).is_some_and(|outer| outer.1);
            let name = key.take();
            match (token, name) {
                (":", _) => key = Some(previous.trim_matches('"')),
                ("{" | "[", _) if open.len() >= Limit::NESTING => {
                    return Err(self.fault(token, "these brackets are nested too deeply"));
                }
                ("{", _) => open.push(("}", false)),
                ("[", _) => {
                    self.found.count += usize::from(name == Some("roots"));
                    open.push(("]", name == Some("roots")));
                }
                ("}" | "]", _) if open.pop().is_none_or(|inner| inner.0 != token) => {
                    return Err(self.fault(token, "this bracket closes nothing"));
                }
                ("}", _) if in_root => self.root(std::mem::take(&mut row), token)?,
                ("false", Some("complete")) => self.found.incomplete += 1,
                (_, Some("error")) => {
                    self.found.count += 1;
                    self.found.incomplete += 1;
                }
                (_, Some(name)) if in_root => {
                    let place = FIELDS.iter().position(|field| *field == name);
                    place.into_iter().for_each(|place| row[place] = Some(token.trim_matches('"')));
                }
                _ if open.last().is_some_and(|inner| inner.1) && token.starts_with(is_value) => {
                    return Err(self.fault(token, "a root of a saved answer is an object"));
                }
                _ => {}
            }
            previous = token;
        }
        if !open.is_empty() {
            return Err(self.fault(rest, "the saved answer is cut short"));
        }
        Ok(self.found.count > 0)
    }

    fn csv(&mut self) -> Result<bool, Fault> {
        let is_row = |line: &&str| line.contains(char::is_alphanumeric) && !line.starts_with('#');
        let mut lines = self.text.split(['\n', '\r']).filter(is_row);
        let Some(heading) = lines.find(|line| !line.starts_with("sep=")) else { return Ok(false) };
        let separator = [';', '\t'].into_iter().find(|c| heading.contains(*c)).unwrap_or(',');
        let column =
            |name: &str| cells(heading, separator).position(|cell| cell.eq_ignore_ascii_case(name));
        let (places, number, problem) = (FIELDS.map(column), column("line"), column("problem"));
        if places[..4].contains(&None) {
            return Ok(false);
        }
        self.found.count = usize::from(number.is_none());
        let mut last_number = None;
        for line in lines {
            let all: Vec<&str> = cells(line, separator).collect();
            let cell = |place: Option<usize>| all.get(place?).copied().filter(|c| !c.is_empty());
            self.found.count += usize::from(cell(number) != last_number);
            last_number = cell(number);
            match cell(problem) {
                Some(_) => self.found.incomplete += 1,
                // The row of a polynomial without a root in the region.
                None if cell(places[3]) == Some("0") => {}
                None => self.root(places.map(cell), line)?,
            }
        }
        Ok(true)
    }

    fn root(&mut self, row: Row<'a>, place: &str) -> Result<(), Fault> {
        let [Some(re), Some(im), Some(radius), Some(multiplicity), cluster, real] = row else {
            return Err(self.fault(place, "a root needs `re`, `im`, `radius` and `multiplicity`"));
        };
        let part = |text: &str| {
            let number = text.replace(',', ".").parse::<Number>().ok();
            let number = number.filter(|x| x.is_real() && x.exactness() == Exactness::Exact);
            number
                .map(|x| enclosure(&x, text.len()))
                .ok_or_else(|| self.fault(text, format!("{} is not a real number", quoted(text))))
        };
        let (re, im, size) = (part(re)?, part(im)?, part(radius)?);
        if size.centre.re.is_negative() {
            return Err(self.fault(radius, "a radius is not negative"));
        }
        let radius = size.abs_upper().add_up(re.radius).add_up(im.radius);
        let centre = Point { re: re.centre.re, im: im.centre.re };
        let count = multiplicity.parse().ok().filter(|count| (1..=Limit::DEGREE).contains(count));
        let is_true = |flag: Option<&str>| flag.is_some_and(|f| f.eq_ignore_ascii_case("true"));
        let root = SavedRoot {
            disc: Disc { centre, radius },
            multiplicity: count.ok_or_else(|| {
                self.fault(multiplicity, "a multiplicity is a whole number, 1 or more")
            })?,
            is_cluster: is_true(cluster),
            is_real: is_true(real),
        };
        (self.visit)(root);
        Ok(())
    }
}

/// A disc around `number` that keeps the digits of a text of this `length`.
fn enclosure(number: &Number, length: usize) -> Disc {
    const DOUBLE_DOUBLE_DIGITS: usize = 28;
    match length {
        ..=DOUBLE_DOUBLE_DIGITS => number.enclose::<DdBall>(106).to_disc(),
        _ => number.enclose::<DyadicBall>(4 * length.min(Limit::DIGITS) as u32).to_disc(),
    }
}

fn is_value(first: char) -> bool {
    !"{}[]:,".contains(first)
}

/// Takes a bracket, a separator, a string with its quotes, or a bare word off the front.
fn json_token<'a>(rest: &mut &'a str) -> Option<&'a str> {
    *rest = rest.trim_start();
    let mut is_escaped = false;
    let closes = |c: char| {
        let closes = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    let length = match rest.chars().next()? {
        '"' => rest[1..].find(closes).map(|end| end + 2),
        first if is_value(first) => rest.find(|c: char| !is_value(c) || c.is_whitespace()),
        _ => Some(1),
    };
    let token;
    (token, *rest) = rest.split_at(length.unwrap_or(rest.len()));
    Some(token)
}

/// The cells of a row, without their quotes.
fn cells(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let splits = move |c: char| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    };
    line.split(splits).map(|cell| cell.trim().trim_matches('"').trim())
}
