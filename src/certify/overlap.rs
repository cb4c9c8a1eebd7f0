//! Which discs may overlap, found by sweeps in the plane.

use crate::ball::{Disc, Dyadic, Magnitude, Point};
use crate::runtime::sorting::Sorting;

/// Groups of indices, such that discs of different groups are proven disjoint.
pub(crate) fn components(discs: &[Disc]) -> Vec<Vec<usize>> {
    let all: Vec<usize> = (0..discs.len()).collect();
    if discs.iter().any(|disc| !disc.radius.is_finite()) {
        return vec![all];
    }
    let columns = split_along(all, |index| (&discs[index].centre.re, discs[index].radius));
    let cells = columns.into_iter().flat_map(|column| {
        split_along(column, |index| (&discs[index].centre.im, discs[index].radius))
    });
    cells.flat_map(|cell| connect(cell, discs)).collect()
}

/// Splits `indices` wherever their intervals leave a gap. The groups come in rising order.
pub(super) fn split_along<'a>(
    indices: Vec<usize>,
    interval: impl Fn(usize) -> (&'a Dyadic, Magnitude),
) -> Vec<Vec<usize>> {
    if indices.len() < 2 {
        return vec![indices];
    }
    let ends = |index: usize| {
        let (middle, radius) = interval(index);
        if radius.is_zero() {
            return (middle.clone(), middle.clone(), index);
        }
        // Both are first brought to a common scale, so that the exact sums stay short.
        let place = (radius.parts().1 - 64).max(middle.exponent().min(middle.top() - 64) - 64);
        let (middle, error) = middle.rounded_at(place);
        let reach = Dyadic::from_magnitude(radius.add_up(error).max(Magnitude::pow2(place)));
        (middle.add_exact(&-&reach), middle.add_exact(&reach), index)
    };
    let mut intervals: Vec<_> = indices.into_iter().map(ends).collect();
    intervals.order_by(|a, b| a.0.cmp(&b.0));

    let mut groups: Vec<(Dyadic, Vec<usize>)> = Vec::new();
    for (low, high, index) in intervals {
        match groups.last_mut() {
            Some((end, group)) if low <= *end => {
                group.push(index);
                if high > *end {
                    *end = high;
                }
            }
            _ => groups.push((high, vec![index])),
        }
    }
    groups.into_iter().map(|(_, group)| group).collect()
}

/// Breadth-first search from the widest disc, which often takes all the others at once.
fn connect(mut rest: Vec<usize>, discs: &[Disc]) -> Vec<Vec<usize>> {
    rest.order_by_key(|&index| discs[index].radius);
    let mut groups = Vec::new();
    while let Some(seed) = rest.pop() {
        let (mut group, mut visited) = (vec![seed], 0);
        while let Some(&index) = group.get(visited) {
            group.extend(
                rest.extract_if(.., |&mut other| !discs[index].surely_misses(&discs[other])),
            );
            visited += 1;
        }
        group.sort_unstable();
        groups.push(group);
    }
    groups
}

/// A disc that holds all of `discs`, around about the mean of their centres.
pub(crate) fn cover<'a>(discs: impl Iterator<Item = &'a Disc> + Clone) -> Disc {
    let Some(first) = discs.clone().next() else { return Point::ZERO.into() };
    let offsets = discs.clone().map(|disc| disc.centre.sub(&first.centre, 64).centre);
    let sum = offsets.fold(Point::ZERO, |sum, offset| sum.add(&offset, 64).centre);
    let share = Dyadic::from_scaled_f64(1.0 / discs.clone().count() as f64, 0);
    let mean = Point { re: sum.re.mul_exact(&share), im: sum.im.mul_exact(&share) };
    let centre = if mean.is_zero() {
        first.centre.clone()
    } else {
        first.centre.moved(&mean, mean.top() - 40)
    };
    let reach = |disc: &Disc| centre.distance_upper(&disc.centre).add_up(disc.radius);
    Disc { radius: discs.map(reach).fold(Magnitude::ZERO, Ord::max), centre }
}
