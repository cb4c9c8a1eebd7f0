//! Reads a region from text.

use std::cmp::Ordering;
use std::str::FromStr;

use crate::number::Number;
use crate::region::{Edge, Region, between, compare, real};
use crate::runtime::error::{Error, quoted};

const FORMS: [&str; 9] = [
    "disc:RE,IM,R",
    "box:X0,X1,Y0,Y1",
    "ring:R0,R1",
    "interval:A,B",
    "unit",
    "left",
    "right",
    "upper",
    "lower",
];

impl FromStr for Region {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, fields) = match text.split_once(':') {
            Some((name, fields)) => (name, split_fields(fields)),
            None => (text, Vec::new()),
        };
        let name = name.trim().to_ascii_lowercase().replace("disk", "disc");
        let vertical = |(x, inside)| Edge::vertical(x, inside);
        let edges: Vec<Edge> = match (&name[..], &fields[..]) {
            ("disc", [re, im, radius]) => {
                return Self::disc(Number::from_parts(number(re)?, number(im)?)?, number(radius)?);
            }
            ("box", [left, right, bottom, top]) => {
                let sides = range(left, right)?.map(vertical).map(Ok);
                let levels = range(bottom, top)?.map(|(y, inside)| Edge::horizontal(y, inside));
                sides.chain(levels).collect::<Result<_, _>>()?
            }
            ("ring", [inner, outer]) => ring(inner, outer)?,
            ("interval", [low, high]) => {
                let ends = range(low, high)?.map(vertical);
                [Edge::real_axis(Ordering::Equal)].into_iter().chain(ends).collect()
            }
            ("unit", []) => return Self::disc(0, 1),
            ("left", []) => vec![Edge::vertical(Number::ZERO, Ordering::Less)],
            ("right", []) => vec![Edge::vertical(Number::ZERO, Ordering::Greater)],
            ("upper", []) => vec![Edge::real_axis(Ordering::Greater)],
            ("lower", []) => vec![Edge::real_axis(Ordering::Less)],
            _ => return Err(unknown(text, &name)),
        };
        Ok(Self::within(edges))
    }
}

/// Cuts at the commas outside brackets.
fn split_fields(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_cut = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth <= 0
    };
    text.split(is_cut).map(str::trim).collect()
}

fn unknown(text: &str, name: &str) -> Error {
    let form = FORMS.iter().find(|form| form.split(':').next() == Some(name));
    let expected = form.map_or_else(|| format!("one of {}", FORMS.join("  ")), |&form| form.into());
    Error::Malformed(format!("{} is not a region: expected {expected}", quoted(text)))
}

fn number(field: &str) -> Result<Number, Error> {
    real(field).map_err(|error| {
        Error::Malformed(format!("{} in the region: {}", quoted(field), error.without_place()))
    })
}

fn range(low: &str, high: &str) -> Result<impl Iterator<Item = (Number, Ordering)>, Error> {
    let end = |field: &str, negative: bool| {
        let size = field.strip_prefix(['+', '-']).unwrap_or(field);
        if !["inf", "infinity"].iter().any(|word| size.eq_ignore_ascii_case(word)) {
            number(field).map(Some)
        } else if field.starts_with('-') == negative {
            Ok(None)
        } else {
            Err(Error::Malformed(format!(
                "the region is empty or reversed: {} is not below {}",
                quoted(low),
                quoted(high)
            )))
        }
    };
    between(end(low, true)?, end(high, false)?)
}

/// An inner radius of zero is no edge, so that the origin is inside.
fn ring(inner: &str, outer: &str) -> Result<Vec<Edge>, Error> {
    if compare(&number(inner)?, &Number::ZERO).is_none_or(Ordering::is_lt) {
        return Err(Error::Malformed("the radii of a ring must not be negative".into()));
    }
    let circles = range(inner, outer)?.filter(|(radius, _)| !radius.is_zero());
    Ok(circles.map(|(radius, inside)| Edge::circle(Number::ZERO, radius, inside)).collect())
}
