//! Reads back the JSON and CSV answers of `roots`, single or from a batch.

use super::input::text::blaming_encoding;
use super::input::{Reader, Separator, bare, csv, decode, json};
use crate::ball::{DdBall, Disc, DyadicBall, Point};
use crate::number::Number;
use crate::runtime::error::{Error, Fault, Limit, quoted};

/// The fields of a root. The first four must be there.
const FIELDS: [&str; 6] = ["re", "im", "radius", "multiplicity", "cluster", "real"];

/// The heading of a table is looked for in this many lines.
const TOP_LINES: usize = 8;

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
    /// Which of the answers it belongs to, counted from 0.
    pub answer: usize,
    /// The id of that answer in a batch, as it is written there.
    pub id: Option<String>,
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
        let Ok(text) = decode(bytes) else { return Ok(None) };
        let mut scan = Scan { text: &text, visit, found: Self::default(), id: None };
        let is_json = text.trim_start().starts_with(['{', '['])
            && [r#""roots""#, r#""error""#].iter().any(|key| text.contains(key));
        let outcome = if is_json { scan.json() } else { scan.csv() };
        Ok(outcome
            .map_err(|fault| blaming_encoding(fault, &text).locate(&text))?
            .then_some(scan.found))
    }
}

struct Scan<'a> {
    text: &'a str,
    visit: &'a mut dyn FnMut(SavedRoot),
    found: SavedAnswers,
    /// The id of the answer that is being read.
    id: Option<&'a str>,
}

/// The texts of the [`FIELDS`] of one root.
type Row<'a> = [Option<&'a str>; 6];

impl<'a> Scan<'a> {
    fn fault(&self, part: &str, message: impl Into<String>) -> Fault {
        Fault::malformed(self.offset(part), message)
    }

    fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// Answers may follow each other, as those of a batch do, or stand in one array.
    fn json(&mut self) -> Result<bool, Fault> {
        for value in json::values(self.text) {
            let value = value?;
            let answers = if value.starts_with('[') { self.elements(value)? } else { vec![value] };
            answers.into_iter().try_for_each(|answer| self.json_answer(answer))?;
        }
        Ok(self.found.count > 0)
    }

    fn json_answer(&mut self, answer: &'a str) -> Result<(), Fault> {
        let members = self.members(answer, "a saved answer is an object")?;
        self.id = members.iter().find(|member| member.0 == "id").map(|id| id.1.trim_matches('"'));
        for (name, value) in members {
            self.found.count += usize::from(name == "roots" || name == "error");
            self.found.incomplete +=
                usize::from(name == "error" || (name == "complete" && value == "false"));
            for root in if name == "roots" { self.elements(value)? } else { Vec::new() } {
                let members = self.members(root, "a root of a saved answer is an object")?;
                let field = |name| members.iter().find(|member| member.0 == name);
                self.root(
                    FIELDS.map(|name| field(name).map(|found| found.1.trim_matches('"'))),
                    root,
                )?;
            }
        }
        Ok(())
    }

    fn elements(&self, array: &'a str) -> Result<Vec<&'a str>, Fault> {
        json::elements(array).map_err(|fault| fault.shifted(self.offset(array)))
    }

    fn members(&self, object: &'a str, otherwise: &str) -> Result<Vec<(String, &'a str)>, Fault> {
        if !object.starts_with('{') {
            return Err(self.fault(object, otherwise));
        }
        json::members(object).map_err(|fault| fault.shifted(self.offset(object)))
    }

    fn csv(&mut self) -> Result<bool, Fault> {
        let is_row =
            |line: &&str| line.contains(char::is_alphanumeric) && !Reader::is_blank_line(line);
        let has_fields = |line: &&str| {
            let line = line.to_ascii_lowercase();
            FIELDS[..4].iter().all(|field| line.contains(field))
        };
        let mut top = self.text.lines().filter(is_row).take(TOP_LINES);
        let Some(heading) = top.find(has_fields) else { return Ok(false) };
        let separator = Separator::of_line(heading);
        let (names, body) =
            (separator.cells(heading), &self.text[self.offset(heading) + heading.len()..]);
        let lines = csv::records(body, separator.delimiter()).filter(is_row);
        let column = |name: &str| names.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        let (places, number, problem) = (FIELDS.map(column), column("line"), column("problem"));
        if places[..4].contains(&None) {
            return Ok(false);
        }
        self.found.count = usize::from(number.is_none());
        let (id, mut last_number) = (column("id"), None);
        for line in lines {
            let mut all = Vec::new();
            separator.split_raw(line, names.len(), &mut all);
            let cell =
                |place: Option<usize>| Some(bare(all.get(place?)?)).filter(|c| !c.is_empty());
            self.found.count += usize::from(cell(number) != last_number);
            (last_number, self.id) = (cell(number), cell(id));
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
            let decimal = Some(text.replace(',', ".")).filter(|x| Number::is_decimal(x.as_bytes()));
            let number = decimal.and_then(|x| x.parse::<Number>().ok());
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
        let count = multiplicity
            .trim_end_matches(".0")
            .parse()
            .ok()
            .filter(|count| (1..=Limit::DEGREE).contains(count));
        let is_true = |flag: Option<&str>| flag.is_some_and(|f| f.eq_ignore_ascii_case("true"));
        let root = SavedRoot {
            disc: Disc { centre, radius },
            multiplicity: count.ok_or_else(|| {
                self.fault(multiplicity, "a multiplicity is a whole number, 1 or more")
            })?,
            is_cluster: is_true(cluster),
            is_real: is_true(real),
            answer: self.found.count.saturating_sub(1),
            id: self.id.map(String::from),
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
