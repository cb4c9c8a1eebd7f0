//! JSON, one level at a time. Values stay slices of the text, so numbers keep all their digits and
//! an error can name its place.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::runtime::error::Fault;

/// Whether all of `text` is one JSON value.
pub(crate) fn is_valid(text: &str) -> bool {
    serde_json::from_str::<&RawValue>(text).is_ok()
}

/// The values that follow each other in `text`, as in JSON Lines.
pub(crate) fn values(text: &str) -> impl Iterator<Item = Result<&str, Fault>> {
    let all = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    all.map(move |value| value.map(RawValue::get).map_err(|error| located(&error, text)))
}

/// The elements of an array.
pub(crate) fn elements(array: &str) -> Result<Vec<&str>, Fault> {
    let all: Vec<&RawValue> =
        serde_json::from_str(array).map_err(|error| located(&error, array))?;
    Ok(all.into_iter().map(RawValue::get).collect())
}

/// The names and values of an object, in the order of the text.
pub(crate) fn members(object: &str) -> Result<Vec<(String, &str)>, Fault> {
    let all: BTreeMap<String, &RawValue> =
        serde_json::from_str(object).map_err(|error| located(&error, object))?;
    let mut all: Vec<_> = all.into_iter().map(|(name, value)| (name, value.get())).collect();
    all.sort_unstable_by_key(|(_, value)| value.as_ptr());
    // Of a repeated name only the last value is kept, which leaves more than a name between two values.
    let mut end = 0;
    for (_, value) in &all {
        let start = value.as_ptr().addr() - object.as_ptr().addr();
        if !is_valid(object[end..start].trim().trim_matches(['{', ',', ':'])) {
            return Err(Fault::malformed(end, "this JSON object has one name twice"));
        }
        end = start + value.len();
    }
    Ok(all)
}

fn located(error: &serde_json::Error, text: &str) -> Fault {
    let lines_above = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines_above.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let cause = if error.is_eof() { "it is cut short" } else { cause };
    Fault::malformed(offset, format!("this JSON cannot be read: {cause}"))
}
