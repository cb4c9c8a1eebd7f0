//! Radau's and Lobatto's rules for a given recurrence. Each is the Gauss rule of that recurrence with another
//! last step, which makes the last polynomial vanish at the fixed ends (Golub 1973).

use crate::number::Number;
use crate::poly::Recurrence;
use crate::runtime::error::Error;
use crate::runtime::monitor::checkpoint;

/// The recurrence whose last polynomial has these `ends` for its least and its greatest root.
///
/// With r = pₙ₋₂ / pₙ₋₁, the last step [a, b, c] must have a·x + b = c·r(x) at each end. The roots of the last two
/// polynomials interlace, so an end that lies beyond those of pₙ₋₁ is the outermost of pₙ.
pub(super) fn with_roots_at(
    steps: &[[Number; 3]],
    ends: &[Option<Number>; 2],
) -> Result<Recurrence, Error> {
    let ([a, b, c], earlier) = steps.split_last().expect("a rule has at least one node");
    let fixed = (0..2).filter_map(|side| Some((side, ends[side].as_ref()?)));
    let fixed = fixed.map(|(side, x)| Ok((x, ratio(earlier, x, side == 1)?)));
    let fixed = fixed.collect::<Result<Vec<_>, Error>>()?;
    let c = match &fixed[..] {
        [(left, low), (right, high)] => {
            a.times(&right.plus(&left.neg())?)?.over(&high.plus(&low.neg())?)?
        }
        _ => c.clone(),
    };
    let b = match fixed.first() {
        Some((x, ratio)) => c.times(ratio)?.plus(&a.times(x)?.neg())?,
        None => b.clone(),
    };
    Recurrence::new(earlier.iter().cloned().chain([[a.clone(), b, c]]))
}

/// The last but one polynomial of `steps` over the last, at an `x` that is above or below all their roots. By
/// Sturm's theorem it is, if the ratios of the monic polynomials are all positive or all negative.
fn ratio(steps: &[[Number; 3]], x: &Number, is_above: bool) -> Result<Number, Error> {
    steps.iter().try_fold(Number::ZERO, |ratio, [a, b, c]| {
        checkpoint(1 << 14);
        let growth = Number::sum([&a.times(x)?, b, &c.times(&ratio)?.neg()].into_iter())?;
        let monic = growth.over(a)?;
        if !(if is_above { monic } else { monic.neg() }).is_positive() {
            return Err(Error::Malformed(
                "the domain does not hold the weight function: a fixed end lies among its Gauss nodes".into(),
            ));
        }
        growth.recip()
    })
}
