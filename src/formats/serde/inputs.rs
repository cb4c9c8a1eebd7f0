//! Numbers and regions as text, and polynomials as a list of terms.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::from_text;
use crate::exact::{Fraction, Gaussian};
use crate::{Number, Polynomial, Region};

const NOT_EXACT: &str = "only exact rational numbers, and polynomials of them, can be serialized";

fn exact_text(z: &Gaussian) -> String {
    let part = |x: &Fraction| {
        let exponent = Some(x.exponent()).filter(|&e| e != 0).map(|e| format!("e{e}"));
        let bottom = Some(x.denominator()).filter(|d| !d.is_one()).map(|d| format!("/{d}"));
        format!("{}{}{}", x.numerator(), exponent.unwrap_or_default(), bottom.unwrap_or_default())
    };
    if z.im.is_zero() { part(&z.re) } else { format!("{} + ({})*i", part(&z.re), part(&z.im)) }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let exact = self.exact().ok_or_else(|| ser::Error::custom(NOT_EXACT))?;
        serializer.serialize_str(&exact_text(&exact))
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, str::parse)
    }
}

impl Serialize for Polynomial {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let terms = self.exact_terms().ok_or_else(|| ser::Error::custom(NOT_EXACT))?;
        serializer.collect_seq(terms.iter().map(|(power, c)| (power, exact_text(c))))
    }
}

impl<'de> Deserialize<'de> for Polynomial {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_terms(Vec::<(usize, Number)>::deserialize(deserializer)?)
            .map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Region {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_text(deserializer, str::parse)
    }
}
