//! Support for serde, behind the feature of that name. The crate's documentation lists the forms.

mod answers;
mod inputs;
mod numbers;

use std::fmt::Display;

use serde::{Deserialize, Deserializer, de};

/// Reads a string, and then the value that `parse` makes of it.
fn from_text<'de, D: Deserializer<'de>, T, E: Display>(
    deserializer: D,
    parse: impl FnOnce(&str) -> Result<T, E>,
) -> Result<T, D::Error> {
    parse(&String::deserialize(deserializer)?).map_err(de::Error::custom)
}
