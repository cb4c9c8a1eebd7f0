//! The powers that names such as `a4 a2 a0` or `x^3 x 1` state, as headings or as labels of rows.

use std::collections::{BTreeMap, BTreeSet};

use crate::runtime::error::{Error, Limit, quoted};

const CONSTANT: [&str; 5] = ["const", "constant", "constant term", "intercept", "(intercept)"];

const TERMS: [&str; 4] = ["linear", "quadratic", "cubic", "quartic"];

/// Names of a column that tells the rows apart, beside those that end in `_id`.
const ID_NAMES: [&str; 13] =
    ["id", "name", "label", "key", "index", "idx", "#", "no", "no.", "nr", "nr.", "number", "row"];

enum Name {
    /// `x^2`, `x**2` or `x²`.
    Power(String, usize),
    /// `a2`, `a_2` or `a[2]`.
    Indexed(String, usize),
    Letter(String),
    /// `1`, which is the constant only beside powers.
    One,
    Constant,
    Other,
}

impl Name {
    fn of(name: &str) -> Self {
        let mut text = String::new();
        for c in name.trim().to_lowercase().replace("**", "^").chars() {
            let digit =
                |digits: &str| Some(char::from(b'0' + digits.chars().position(|d| d == c)? as u8));
            match digit("⁰¹²³⁴⁵⁶⁷⁸⁹") {
                Some(raised) if text.contains('^') => text.push(raised),
                Some(raised) => text.extend(['^', raised]),
                None => text.push(digit("₀₁₂₃₄₅₆₇₈₉").unwrap_or(c)),
            }
        }
        if CONSTANT.contains(&&*text) {
            return Self::Constant;
        } else if let Some(place) = TERMS.iter().position(|term| *term == text) {
            return Self::Power("x".into(), place + 1);
        }
        // R writes `I(x^2)`.
        let text = text.strip_prefix("i(").unwrap_or(&text).trim_end_matches([')', ']', '}']);
        let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let stem = before.trim_end_matches(['^', '_', '[', '(', '{', ' ']);
        let is_word = !stem.is_empty() && stem.chars().all(|c| c.is_alphabetic() || c == '_');
        match text[before.len()..].parse::<u32>() {
            _ if text == "1" => Self::One,
            Ok(power) if is_word && before.contains('^') => {
                Self::Power(stem.into(), power as usize)
            }
            Ok(index) if is_word => Self::Indexed(stem.into(), index as usize),
            _ if is_word && text.chars().count() == 1 => Self::Letter(text.into()),
            _ => Self::Other,
        }
    }
}

/// Whether `name` is that of a column which tells the rows apart.
pub(crate) fn is_id_name(name: &str) -> bool {
    let name = name.trim().to_lowercase();
    ID_NAMES.contains(&name.as_str()) || name.ends_with("_id") || name.ends_with(" id")
}

/// Whether `name` is a letter, a number, a numbered word or a power, as names of coefficients are.
pub(crate) fn is_symbol(name: &str) -> bool {
    !matches!(Name::of(name), Name::Other) || name.contains('^') || name.parse::<u32>().is_ok()
}

/// The power of each of the `names` that has one; `None` if they state no powers, as `a b c`,
/// `col0 col1` and `a1 a2 a3` do not.
///
/// # Errors
/// If they are numbered, but not as the coefficients of one polynomial.
pub(crate) fn named_powers(names: &[&str]) -> Result<Option<Vec<Option<usize>>>, Error> {
    // Delays such as `z^-1` are a plain list, if none is left out.
    let delay =
        |name: &&str| name.split_once("^-").map(|(_, delay)| delay.trim().parse().unwrap_or(0));
    let delays: BTreeSet<usize> = names.iter().filter_map(delay).collect();
    if !delays.iter().copied().eq(1..=delays.len()) {
        return Err(Error::Ambiguous(
            "some negative powers are left out: add them with the value 0".into(),
        ));
    } else if !delays.is_empty() {
        return Ok(None);
    }
    let parsed: Vec<_> = names.iter().map(|name| Name::of(name)).collect();
    let Some((stem, is_variable)) = common_stem(&parsed)? else { return Ok(None) };
    let power = |name: &Name| match name {
        Name::Power(own, power) if is_variable && own == stem => Some(*power),
        Name::Letter(own) if is_variable && own == stem => Some(1),
        Name::Indexed(own, index) if !is_variable && own == stem => Some(*index),
        Name::One if is_variable => Some(0),
        Name::Constant => Some(0),
        _ => None,
    };
    let powers: Vec<_> = parsed.iter().map(power).collect();
    let found: Vec<_> = powers.iter().flatten().copied().collect();
    if !is_variable && !is_coefficient_stem(stem) {
        return Ok(None);
    }
    // Counted from 1 they are places in a list, whose first MATLAB gives to the highest power.
    if !is_variable && !found.contains(&0) {
        let steps =
            |step: isize| found.windows(2).all(|pair| pair[1] as isize - pair[0] as isize == step);
        return match steps(1) || steps(-1) {
            true => Ok(None),
            false => Err(Error::Ambiguous(format!(
                "these numbers may be powers, but there is no {}: add that with the value 0",
                quoted(&format!("{stem}0"))
            ))),
        };
    }
    let mut seen = BTreeSet::new();
    for &power in &found {
        Limit::Degree.require(power <= Limit::DEGREE)?;
        if !seen.insert(power) {
            return Err(Error::Ambiguous(format!("the power {power} is named twice")));
        }
    }
    Ok(Some(powers))
}

fn is_coefficient_stem(stem: &str) -> bool {
    stem.chars().count() == 1
        || ["coef", "koef", "pow", "deg"].iter().any(|start| stem.starts_with(start))
}

/// What the numbered names share, and whether that is the variable.
fn common_stem(names: &[Name]) -> Result<Option<(&str, bool)>, Error> {
    let (mut variables, mut letters) = (BTreeSet::new(), Vec::new());
    let (mut stems, mut has_constant) = (BTreeMap::<&str, usize>::new(), false);
    for name in names {
        match name {
            Name::Power(variable, _) => drop(variables.insert(variable.as_str())),
            Name::Indexed(stem, _) => *stems.entry(stem).or_default() += 1,
            Name::Letter(letter) => letters.push(letter.as_str()),
            Name::Constant => has_constant = true,
            Name::One => has_constant |= names.len() == 2,
            Name::Other => {}
        }
    }
    let has_series = stems.values().any(|&count| count > 1) || has_constant;
    stems.retain(|stem, count| has_series && (*count > 1 || is_coefficient_stem(stem)));
    let variables = variables.into_iter().map(|variable| (variable, true));
    let mut sets = variables.chain(stems.into_keys().map(|stem| (stem, false)));
    match (sets.next(), sets.next(), &letters[..]) {
        (Some((first, _)), Some((second, _)), _) => Err(Error::Ambiguous(format!(
            "there are two sets of coefficients, {} and {}",
            quoted(first),
            quoted(second)
        ))),
        (None, _, [only]) if has_constant => Ok(Some((*only, true))),
        (first, ..) => Ok(first),
    }
}
