//! Turns packed series in another basis, or on another domain, into coefficients of powers of x.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::compensated::{ComplexLanes, SplitBall, size, two_product, two_sum};
use super::{LANES, MAX_PACKED_DEGREE, Packed};
use crate::ball::DdBall;
use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, round_up, rounding_factor};
use crate::number::Number;
use crate::poly::{Basis, Polynomial};

/// The matrix of a change of basis, in double-doubles.
pub(crate) struct ChangeOfBasis {
    /// For each power of x, its coefficients in the basis polynomials that have it.
    powers: Vec<Vec<Entry>>,
}

struct Entry {
    /// The number of the basis polynomial.
    index: usize,
    high: f64,
    low: f64,
    /// The error that this entry brings to a sum, for each unit in the size of its factor.
    error: f64,
}

impl ChangeOfBasis {
    /// For series of this `degree`; `None` unless the basis polynomials are real.
    ///
    /// A sum has m terms whose moduli add up to A. Its rounding errors and the low products are summed
    /// apart, to at most (m + 2)uA. Forming those costs (2m + 4)u²A, and adding them m(m + 2)u²A. So the
    /// sum errs by (m + 2)²u²A to first order, and by less than (m + 3)²u²A. The error of an entry does
    /// not underflow: its centre is zero or above 2⁻²⁵⁶, or else its [`SplitBall`] has an infinite radius.
    pub(crate) fn new(basis: &Basis, domain: Option<&[Number; 2]>, degree: usize) -> Option<Self> {
        let rounding = ((degree + 4) as f64 * UNIT_ROUNDOFF).powi(2);
        let mut powers: Vec<_> = (0..=degree).map(|_| Vec::new()).collect();
        for index in 0..=degree {
            let mut series = vec![Number::ZERO; degree + 1];
            series[index] = Number::ONE;
            let member = Polynomial::in_basis(basis.clone(), domain, series).ok()?;
            member.is_real().then_some(())?;
            for (entries, c) in powers.iter_mut().zip(member.coefficients::<DdBall>(106).ok()?) {
                let SplitBall { centre, tail, radius } = (&c).into();
                let error = round_up(radius + rounding * centre.re.abs());
                entries.extend((!c.is_zero()).then_some(Entry {
                    index,
                    high: centre.re,
                    low: tail.re,
                    error,
                }));
            }
        }
        Some(Self { powers })
    }

    /// The numbers of the basis polynomials that may have this `power` of x.
    #[inline(always)]
    pub(crate) fn sources(&self, power: usize) -> impl Iterator<Item = usize> {
        self.powers[power].iter().map(|entry| entry.index)
    }

    /// Replaces the exact `series` by their coefficients of the powers of x.
    #[inline(always)]
    pub(crate) fn apply<S: Simd>(&self, simd: S, series: &mut Packed<LANES>) {
        let mut given = [[f64x8::splat(simd, 0.0); 2]; MAX_PACKED_DEGREE + 1];
        for (index, place) in given.iter_mut().enumerate().take(self.powers.len()) {
            *place = series.centres.item(simd, index);
        }
        for (power, entries) in self.powers.iter().enumerate() {
            let ([re, im], error) = dot(simd, entries, &given);
            let radius = error.mul_add(rounding_factor(2 * entries.len() + 2), UNDERFLOW);
            series.set_terms(
                power,
                SplitBall { centre: [re[0], im[0]], tail: [re[1], im[1]], radius },
            );
        }
    }
}

/// The two parts of the sum of `entries` times `series`, each as two floats, and their error.
#[inline(always)]
fn dot<S: Simd>(
    simd: S,
    entries: &[Entry],
    series: &[ComplexLanes<S>],
) -> ([[f64x8<S>; 2]; 2], f64x8<S>) {
    let zero = f64x8::splat(simd, 0.0);
    let (mut parts, mut error) = ([[zero; 2]; 2], zero);
    for entry in entries {
        let factor = series[entry.index];
        for ([sum, lost], factor) in parts.iter_mut().zip(factor) {
            let product = two_product(f64x8::splat(simd, entry.high), factor);
            let total = two_sum(*sum, product[0]);
            (*sum, *lost) = (total[0], *lost + factor.mul_add(entry.low, product[1] + total[1]));
        }
        error = size(factor).mul_add(entry.error, error);
    }
    let [re, im] = parts;
    ([two_sum(re[0], re[1]), two_sum(im[0], im[1])], error)
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use num_complex::Complex64;
    use rand_mt::Mt64;

    use super::*;
    use crate::ball::oracle::{Exact, full_float};
    use crate::ball::simd::dispatch;
    use crate::poly::packed::SplitTerms;

    /// Each Laguerre polynomial has the constant term 1, and that of degree k has −k for the next.
    #[test]
    fn the_lowest_terms_of_a_graded_laguerre_series_hold_the_exact_ones() {
        let (mut rng, degree) = (Mt64::new(1), 8);
        let series = Vec::from_iter((0..9).map(|k| full_float(&mut rng, true) * 1e-5f64.powi(k)));
        let mut f = Packed::<LANES>::EMPTY;
        f.set_degree(degree);
        f.set_exact(0, |index| series[index]);
        let change = ChangeOfBasis::new(&Basis::Laguerre, None, degree).unwrap();
        dispatch!(Level::new(), simd => {
            change.apply(simd, &mut f);
            for power in 0..2 {
                let weighted = |(&c, k): (_, i32)| Exact::of(c) * Exact::of(f64::from((-k).pow(power)));
                let exact: Exact = series.iter().zip(0..).map(weighted).sum();
                let SplitBall { centre, tail, radius } = f.term(simd, power as usize);
                let parts = [centre, tail].map(|[re, im]| Exact::of(Complex64::new(re[0], im[0])));
                assert!(exact.is_within(radius[0], parts.into_iter().sum()));
            }
        });
    }
}
