//! Secular equations whose terms share a pole or have no weight.

use std::cmp::Ordering;

use crate::exact::{Fraction, Gaussian};
use crate::number::Number;
use crate::runtime::error::Error;
use crate::runtime::sorting::Sorting;

/// The exact pairs (weight, pole) with each pole once and no weight of zero, and whether any poles
/// were equal. Clearing the denominators of other pairs would make roots of their poles.
pub(super) fn in_lowest_terms(pairs: &[[Number; 2]]) -> Result<(Vec<[Number; 2]>, bool), Error> {
    let mut by_pole: Vec<(Gaussian, usize)> = (pairs.iter().zip(0..))
        .filter(|([weight, _], _)| !weight.is_zero())
        .filter_map(|([_, pole], index)| Some((pole.exact()?.into_owned(), index)))
        .collect();
    let order = |(a, _): &(Gaussian, usize), (b, _): &(Gaussian, usize)| {
        compare(&a.re, &b.re).then_with(|| compare(&a.im, &b.im))
    };
    by_pole.order_by(order);
    let mut merged = vec![None; pairs.len()];
    let mut has_repeats = false;
    for alike in by_pole.chunk_by(|a, b| order(a, b).is_eq()) {
        let (first, weights) = (alike[0].1, alike.iter().map(|&(_, index)| &pairs[index][0]));
        let weight = Number::sum(weights)?;
        merged[first] = (!weight.is_zero()).then(|| [weight, pairs[first][1].clone()]);
        has_repeats |= alike.len() > 1;
    }
    Ok((merged.into_iter().flatten().collect(), has_repeats))
}

/// The order of the values. Only numbers of about one size are subtracted, which keeps it cheap.
fn compare(a: &Fraction, b: &Fraction) -> Ordering {
    let sign = |x: &Fraction| x.numerator().cmp(&0.into());
    sign(a).cmp(&sign(b)).then_with(|| {
        let gap = a.rough_log2() - b.rough_log2();
        match (gap.abs() <= 4.0).then(|| a.add(&b.neg())) {
            _ if a.is_zero() => Ordering::Equal,
            Some(Ok(difference)) => sign(&difference),
            _ if a.is_negative() => 0f64.total_cmp(&gap),
            _ => gap.total_cmp(&0.0),
        }
    })
}
