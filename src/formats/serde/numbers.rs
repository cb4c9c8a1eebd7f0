//! Binary numbers, exactly, as the text `M*2^E`.

use dashu_int::IBig;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::from_text;
use crate::ball::{Dyadic, Magnitude};
use crate::runtime::error::quoted;

/// Past the exponent of every [`Magnitude`], and far from overflow.
const MAX_EXPONENT: u64 = 1 << 60;

fn dyadic(text: &str) -> Result<Dyadic, String> {
    let (mantissa, exponent) = text.split_once("*2^").unwrap_or((text, "0"));
    let exponent = exponent.parse().ok().filter(|e: &i64| e.unsigned_abs() <= MAX_EXPONENT);
    match (IBig::from_str_radix(mantissa, 10), exponent) {
        (Ok(mantissa), Some(exponent)) => Ok(Dyadic::new(mantissa, exponent)),
        _ => Err(format!("expected a number such as -3*2^-10, found {}", quoted(text))),
    }
}

fn magnitude(text: &str) -> Result<Magnitude, String> {
    if text == "inf" {
        return Ok(Magnitude::INFINITY);
    }
    match dyadic(text)? {
        x if x.is_negative() || x.abs_lower() != x.abs_upper() => {
            Err(format!("{} is negative, or does not fit a magnitude", quoted(text)))
        }
        x => Ok(x.abs_upper()),
    }
}

impl Serialize for Dyadic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{}*2^{}", self.mantissa(), self.exponent()))
    }
}

impl<'de> Deserialize<'de> for Dyadic {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, dyadic)
    }
}

impl Serialize for Magnitude {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.is_finite() {
            true => Dyadic::from_magnitude(*self).serialize(serializer),
            false => serializer.serialize_str("inf"),
        }
    }
}

impl<'de> Deserialize<'de> for Magnitude {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, magnitude)
    }
}
