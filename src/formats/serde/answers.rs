//! Answers, in the shape of their JSON. None can be deserialized: only a proof makes one.
//!
//! Each is written by the writer that the command line uses and then handed on piece by piece, so
//! the two cannot differ.

use std::io;

use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::factor::Factorization;
use crate::formats::OutputFormat;
use crate::formats::input::json;
use crate::runtime::error::Fault;
use crate::{Count, Radii, Root, Roots, Values};

/// The text of one JSON value. Unlike a [`Value`], it keeps the order of the fields.
struct Json<'a>(&'a str);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let failed = |fault: Fault| S::Error::custom(fault.cause);
        match self.0.as_bytes().first() {
            Some(b'{') => {
                let members = json::members(self.0).map_err(failed)?;
                serializer.collect_map(members.iter().map(|(name, value)| (name, Json(value))))
            }
            Some(b'[') => serializer
                .collect_seq(json::elements(self.0).map_err(failed)?.into_iter().map(Json)),
            _ => self.0.parse::<Value>().map_err(S::Error::custom)?.serialize(serializer),
        }
    }
}

/// Serializes the JSON that `write` makes.
fn written<S: Serializer>(
    serializer: S,
    write: &dyn Fn(&mut Vec<u8>) -> io::Result<()>,
) -> Result<S::Ok, S::Error> {
    let mut text = Vec::new();
    write(&mut text).map_err(S::Error::custom)?;
    Json(&String::from_utf8_lossy(&text)).serialize(serializer)
}

macro_rules! as_written {
    ($($answer:ty),*) => {$(
        impl Serialize for $answer {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                written(serializer, &|out| self.write(OutputFormat::JsonLine, out))
            }
        }
    )*};
}
as_written!(Roots, Values, Count, Radii, Factorization);

impl Serialize for Root {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Json(&self.to_json()).serialize(serializer)
    }
}
