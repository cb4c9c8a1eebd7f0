//! The value of a function at one point.

use super::{Exact, Op, PointValue, Program, Rung, Sheet};
use crate::ball::{Disc, DyadicBall, Point};
use crate::number::Number;

/// Discs that hold the value and the derivative at a point, if they are known.
pub(crate) struct Evaluation {
    pub(crate) series: Vec<Option<Disc>>,
    pub(crate) is_real: bool,
}

impl Program {
    /// The first `order` ≤ 2 Taylor coefficients at `point`. On a cut along the real axis they are those
    /// from above, and at a branch point there is only a value, and only if it is exact.
    pub(crate) fn evaluate(&self, point: &Number, order: usize, rung: Rung) -> Evaluation {
        let (z, exact) = (point.enclose::<DyadicBall>(rung.bits + 8).to_disc(), Exact::of(point));
        let mut sheet = Sheet::default();
        // Each pass but the last continues one more logarithm.
        let series = loop {
            match rung.series((self, self.result(), &sheet), &z, 0, order) {
                Ok(series) => break Some(series),
                Err(log) => match self.ops[log] {
                    Op::Log(u)
                        if point.is_real()
                            && sheet.side(log).is_none()
                            && self.is_real(u, &sheet) =>
                    {
                        sheet = sheet.with(log, true);
                    }
                    _ => break None,
                },
            }
        };
        let Some(series) = series else {
            let value = exact.is_known().then(|| self.exact_value(&exact)).flatten();
            let is_real = value.as_ref().is_some_and(Exact::is_real);
            let value = value.map(|value| value.enclose::<DyadicBall>(rung.bits).to_disc());
            return Evaluation { series: [value, None][..order].to_vec(), is_real };
        };
        let is_real = point.is_real() && self.is_real(self.result(), &sheet);
        let may_vanish = exact.is_known() && series.iter().any(|term| term.abs_lower().is_zero());
        let zeros = if may_vanish {
            self.zero_coefficients(&sheet, &exact, order)
        } else {
            vec![false; order]
        };
        let finish = |(term, is_zero): (Disc, bool)| match () {
            () if is_zero => Point::ZERO.into(),
            () if is_real => Disc { centre: term.centre.re.into(), ..term },
            () => term,
        };
        Evaluation {
            series: series.into_iter().zip(zeros).map(finish).map(Some).collect(),
            is_real,
        }
    }

    pub(crate) fn is_undefined_at(&self, point: &Number) -> bool {
        let exact = Exact::of(point);
        exact.is_known() && self.value_at(&exact) == PointValue::Undefined
    }
}
