//! Answers, in the shape of their JSON. None can be deserialized: only a proof makes one.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::ball::Disc;
use crate::factor::{Factor, Factorization};
use crate::formats::answer::exact_fields;
use crate::formats::decimal::Printer;
use crate::runtime::shortfall::Shortfall;
use crate::{Count, Radii, RealAlgebraic, Root, Roots, Values};

/// A disc in decimal.
struct Printed<'a>(&'a Disc);

impl Printed<'_> {
    fn all(discs: &[Disc]) -> Vec<Printed<'_>> {
        discs.iter().map(Printed).collect()
    }

    fn entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let mut printer = Printer::default();
        let mut fields = ["re", "im", "radius"].into_iter().zip(printer.fields(self.0));
        fields.try_for_each(|(name, text)| map.serialize_entry(name, text))
    }
}

impl Serialize for Printed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        self.entries(&mut map)?;
        map.end()
    }
}

/// A map that starts with how a call went, and has `more` entries to come.
fn status<S: Serializer>(
    serializer: S,
    shortfall: Option<Shortfall>,
    more: usize,
) -> Result<S::SerializeMap, S::Error> {
    let mut map = serializer.serialize_map(Some(1 + usize::from(shortfall.is_some()) + more))?;
    map.serialize_entry("complete", &shortfall.is_none())?;
    if let Some(reason) = shortfall {
        map.serialize_entry("reason", &reason.to_string())?;
    }
    Ok(map)
}

/// A root, with its exact value if that was asked for.
struct Listed<'a>(&'a Root, Option<&'a RealAlgebraic>);

impl Serialize for Listed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (root, fields) = (self.0, exact_fields(self.1));
        let more = fields.as_ref().map_or(0, |(exact, _)| 1 + usize::from(exact.is_some()));
        let mut map = serializer.serialize_map(Some(6 + more))?;
        Printed(root.disc()).entries(&mut map)?;
        map.serialize_entry("multiplicity", &root.multiplicity())?;
        map.serialize_entry("cluster", &root.is_cluster())?;
        map.serialize_entry("real", &root.is_real())?;
        if let Some((exact, interval)) = fields {
            exact.iter().try_for_each(|exact| map.serialize_entry("exact", exact))?;
            map.serialize_entry("interval", &interval)?;
        }
        map.end()
    }
}

impl Serialize for Root {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Listed(self, None).serialize(serializer)
    }
}

impl Serialize for Roots {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = status(serializer, self.shortfall(), 4)?;
        map.serialize_entry("degree", &self.degree())?;
        map.serialize_entry("backend", self.backend())?;
        map.serialize_entry("bits", &self.bits())?;
        let listed = self.iter().enumerate().map(|(index, root)| Listed(root, self.exact(index)));
        map.serialize_entry("roots", &listed.collect::<Vec<_>>())?;
        map.end()
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = status(serializer, self.shortfall(), 3)?;
        map.serialize_entry("backend", self.backend())?;
        map.serialize_entry("bits", &self.bits())?;
        let slope = |index: usize| self.derivatives().map(|all| &all[index]);
        let values = self.iter().enumerate().map(|(index, value)| Value(value, slope(index)));
        map.serialize_entry("values", &values.collect::<Vec<_>>())?;
        map.end()
    }
}

/// A value, and the derivative beside it.
struct Value<'a>(&'a Disc, Option<&'a Disc>);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3 + usize::from(self.1.is_some())))?;
        Printed(self.0).entries(&mut map)?;
        self.1.iter().try_for_each(|slope| map.serialize_entry("derivative", &Printed(slope)))?;
        map.end()
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let counts = [self.inside, self.boundary, self.outside, self.undecided];
        serializer
            .collect_map(["inside", "boundary", "outside", "undecided"].into_iter().zip(counts))
    }
}

impl Serialize for Radii {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Bounds {
            lower: String,
            upper: String,
        }
        let (mut printer, mut radii) = (Printer::default(), Vec::new());
        for modulus in self {
            let lower = self.bound(&mut printer, &modulus.lower, false).into();
            radii.push(Bounds {
                lower,
                upper: self.bound(&mut printer, &modulus.upper, true).into(),
            });
        }
        let mut map = status(serializer, self.shortfall(), 1)?;
        map.serialize_entry("radii", &radii)?;
        map.end()
    }
}

impl Serialize for Factorization {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// A factor, and whether partial fractions were asked for.
        struct Entry<'a>(&'a Factor, bool);

        impl Serialize for Entry<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let &Self(factor, has_fractions) = self;
                let mut map = serializer.serialize_map(Some(2 + usize::from(has_fractions)))?;
                map.serialize_entry("multiplicity", &factor.multiplicity())?;
                map.serialize_entry("coefficients", &Printed::all(factor.coefficients()))?;
                if has_fractions {
                    let lists = factor.numerators().iter().map(|list| Printed::all(list));
                    map.serialize_entry("numerators", &lists.collect::<Vec<_>>())?;
                }
                map.end()
            }
        }

        let whole = self.polynomial_part();
        let mut map = status(serializer, self.shortfall(), 3 + usize::from(whole.is_some()))?;
        map.serialize_entry("order", "ascending")?;
        map.serialize_entry("leading", &Printed(self.leading()))?;
        if let Some(whole) = whole {
            map.serialize_entry("polynomial_part", &Printed::all(whole))?;
        }
        let factors = self.factors().iter().map(|factor| Entry(factor, whole.is_some()));
        map.serialize_entry("factors", &factors.collect::<Vec<_>>())?;
        map.end()
    }
}
