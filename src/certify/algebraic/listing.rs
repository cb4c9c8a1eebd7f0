//! From the discs of all real roots to exact values, with short intervals that do not meet.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::bracket::{Bracket, Defining, changes_sign};
use super::{RealAlgebraic, Value, diameter, enclosure, ratio_of_dyadic};
use crate::ball::Dyadic;
use crate::certify::Root;
use crate::poly::Polynomial;
use crate::runtime::error::{Error, Limit};
use crate::runtime::sorting::Sorting;

/// A square-free factor, with its rational roots in order.
struct Factor {
    defining: Arc<Defining>,
    multiplicity: usize,
    rationals: Vec<RBig>,
}

impl Factor {
    fn new(f: Polynomial, multiplicity: usize) -> Result<Self, Error> {
        let defining = Arc::new(Defining::new(f)?);
        let mut rationals = defining.rational_roots().ok_or(Error::Limit(Limit::Expansion))?;
        rationals.order_by(Ord::cmp);
        Ok(Self { defining, multiplicity, rationals })
    }

    fn rational_between(&self, ends: &[Dyadic; 2]) -> Option<&RBig> {
        self.rationals.first()?;
        let low = ratio_of_dyadic(&ends[0]);
        let next = self.rationals.get(self.rationals.partition_point(|x| *x < low))?;
        (*next <= ratio_of_dyadic(&ends[1])).then_some(next)
    }
}

/// The values of `roots`, which are all real roots of the rational `f`, in order and none a cluster.
///
/// # Errors
///
/// If `f` is too large to expand.
pub(crate) fn exact_roots(f: &Polynomial, roots: &[&Root]) -> Result<Vec<RealAlgebraic>, Error> {
    let too_large = || Error::Limit(Limit::Expansion);
    let (_, rest) = f.without_zero_roots();
    let is_wanted = |power: usize| roots.iter().any(|root| root.multiplicity() == power);
    let factors = match roots {
        [] => Vec::new(),
        _ => rest.square_free(&|| false).ok_or_else(too_large)?,
    };
    let wanted = factors.into_iter().filter(|(_, power)| is_wanted(*power));
    let factors: Vec<Factor> = wanted.map(|(f, k)| Factor::new(f, k)).collect::<Result<_, _>>()?;

    let diameters: Vec<[Dyadic; 2]> = roots.iter().map(|root| diameter(root.disc())).collect();
    let room = |right: usize| {
        let (left, right) = (diameters.get(right.checked_sub(1)?)?, diameters.get(right)?);
        // Less than half of each gap keeps the intervals apart.
        let gap = right[0].add_rounded(&-&left[1], 32).0;
        Some(ratio_of_dyadic(&gap.mul_exact(&Dyadic::from_i64(7, -4))))
    };
    let value = |(index, ends): (usize, &[Dyadic; 2])| {
        let root = roots[index];
        let own: Vec<&Factor> =
            factors.iter().filter(|factor| factor.multiplicity == root.multiplicity()).collect();
        if rest.degree() < f.degree() && holds_zero(ends) {
            return Some(Value::Rational(RBig::ZERO));
        } else if let Some(x) = own.iter().find_map(|factor| factor.rational_between(ends)) {
            return Some(Value::Rational(x.clone()));
        }
        // The root is irrational, so no factor vanishes at the ends, and one has it.
        let (last, others) = own.split_last()?;
        let factor = others.iter().find(|g| changes_sign(&g.defining.f, ends)).unwrap_or(last);
        let mut bracket = Bracket { defining: factor.defining.clone(), ends: ends.clone() };
        // Zero is not a root here, and a bracket must exclude it.
        while holds_zero(&bracket.ends) {
            bracket.narrow(bracket.ends[1].add_exact(&-&bracket.ends[0]).top() - 64);
        }
        let [left, right] = [index, index + 1].map(|gap| room(gap).unwrap_or(RBig::from(2)));
        Some(Value::Irrational(bracket, short_ends(ends, [&left, &right])))
    };
    let values = diameters.iter().enumerate().map(value).map(|value| value.map(RealAlgebraic));
    values.collect::<Option<_>>().ok_or_else(too_large)
}

fn holds_zero([low, high]: &[Dyadic; 2]) -> bool {
    (low..=high).contains(&&Dyadic::ZERO)
}

/// Short rationals around `ends`, each less than its `room` away.
pub(super) fn short_ends([low, high]: &[Dyadic; 2], room: [&RBig; 2]) -> [RBig; 2] {
    [short_below(low, room[0]), -short_below(&-high, room[1])]
}

/// The nearest integer at most `x` if it is within `room`, and else the simplest fraction that is.
fn short_below(x: &Dyadic, room: &RBig) -> RBig {
    // Digits far below the room would only slow the search.
    let place = enclosure(room, 64).abs_lower().parts().1.min(x.top()).min(0) - 8;
    let rounded = x.rounded_at(place).0;
    let below =
        if rounded <= *x { rounded } else { rounded.add_exact(&Dyadic::from_i64(-1, place)) };
    let near = ratio_of_dyadic(&below);
    let (far, floor) = (&near - room * RBig::from_parts(255.into(), 256u16.into()), near.floor());
    let floor = RBig::from(floor);
    if floor > far { floor } else { RBig::simplest_in(far - &floor, near - &floor) + floor }
}
