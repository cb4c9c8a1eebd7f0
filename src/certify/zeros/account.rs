//! Accounts for all zeros in one cell, from its model. A square is counted by the winding number, as a sector
//! is. On the line, and where that fails, each piece of the cell is proven to hold no zero, or lies in a disc
//! whose zeros are counted.
//!
//! Discs and pieces pass Pellet's test on the Taylor coefficients q_j of the model's polynomial P at a point s. Let F be
//! the function that P stands for. If |s| + t ≤ 1 and
//!
//! ```text
//! |q_k| t^k > Σ_(j≠k) |q_j| t^j + error,    where |F − P| ≤ error on the unit disc,
//! ```
//!
//! then by Rouché's theorem F has exactly k zeros within t of s, and none on that circle.

use std::ops::{Add, Mul};

use num_complex::Complex64;

use super::cell::DIAGONAL;
use super::{Cell, Cover, Modelled, Zero};
use crate::ball::float::{UNIT_ROUNDOFF, pow2, round_up, rounding_factor};
use crate::ball::{Disc, Dyadic, Magnitude, Point};
use crate::certify::Root;
use crate::certify::pellet::outweighs;
use crate::certify::winding::{CentredBox, zeros_in_box};
use crate::function::{Model, ORDER};

/// The test for no zero or one takes this many coefficients, and bounds the rest.
const SHORT: usize = 4;

/// The cell reaches this far from the centre of the unit disc, in each coordinate.
const HALF_WIDTH: f64 = 0.5;

/// The radii of a disc that are tried, as multiples of the least that could pass.
const INNER_RADII: [f64; 5] = [1.01, 1.1, 1.4, 2.0, 4.0];

/// Each clearance that is tried is this share of the one before.
const OUTER_RATIO: f64 = 0.75;

/// The polynomial of a model, ready for Pellet's test.
pub(super) struct Local<'a> {
    model: &'a Model,
    /// The real parts of the coefficients, if the others are 0.
    real: Option<[f64; ORDER]>,
    /// C(k, [`SHORT`]) |p_k|, from k = [`SHORT`] on.
    weights: [f64; ORDER - SHORT],
    /// The error of the model, and all rounding of Σ |q_j| t^j. Each product p_k s^(k−j) in that sum
    /// passes through at most n steps of Horner's rule, each with an error below 4u, and then a modulus.
    /// Their sizes add up to Σ |p_k| (|s| + t)^k, which is at most the size of the model.
    error: f64,
}

/// The moduli of the first Taylor coefficients at `at`.
struct Expansion<const TERMS: usize> {
    at: Complex64,
    moduli: [f64; TERMS],
}

/// The first Taylor coefficients of the polynomial `p` at `s`, in floats.
#[inline]
fn shifted<T, const TERMS: usize>(p: &[T; ORDER], s: T) -> [T; TERMS]
where
    T: Copy + Default + Add<Output = T> + Mul<Output = T>,
{
    let mut q = [T::default(); TERMS];
    for &coefficient in p.iter().rev() {
        for j in (1..TERMS).rev() {
            q[j] = q[j] * s + q[j - 1];
        }
        q[0] = q[0] * s + coefficient;
    }
    q
}

fn modulus(z: Complex64) -> f64 {
    z.norm_sqr().sqrt()
}

impl<'a> Local<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let p = &model.coefficients;
        let weights = std::array::from_fn(|index| {
            let k = index + SHORT;
            (k * (k - 1) * (k - 2) * (k - 3) / 24) as f64 * modulus(p[k])
        });
        let rounding = 8.0 * ORDER as f64 * UNIT_ROUNDOFF * model.size;
        let real = p.iter().all(|c| c.im == 0.0).then(|| p.map(|c| c.re));
        Self { model, real, weights, error: round_up(model.noise + model.tail + rounding) }
    }

    fn taylor<const TERMS: usize>(&self, s: Complex64) -> [Complex64; TERMS] {
        match &self.real {
            Some(p) if s.im == 0.0 => shifted::<_, TERMS>(p, s.re).map(Complex64::from),
            _ => shifted(&self.model.coefficients, s),
        }
    }

    fn expansion<const TERMS: usize>(&self, at: Complex64) -> Expansion<TERMS> {
        Expansion { at, moduli: self.taylor(at).map(modulus) }
    }

    /// Pellet's test, for [`SHORT`] coefficients or all. Those from the m-th on add up to at most t^m times
    /// the largest P⁽ᵐ⁾/m! with the moduli of the coefficients, at |s| + t.
    fn passes<const TERMS: usize>(&self, q: &Expansion<TERMS>, count: usize, t: f64) -> bool {
        let reach = round_up(modulus(q.at) + t);
        if !(t > 0.0 && reach <= 1.0) {
            return false;
        }
        let rest = match TERMS {
            SHORT => self.weights.iter().rfold(0.0, |sum, weight| sum * reach + weight),
            _ => 0.0,
        };
        let size = |j: usize| {
            Magnitude::from_f64(q.moduli.get(j).map_or(rest * rounding_factor(3 * ORDER), |&x| x))
        };
        let error = Magnitude::from_f64(self.error);
        let own = if count == 0 { size(0).sub_down(error) } else { size(count) };
        let size = |j: usize| if j == 0 { size(0).add_up(error) } else { size(j) };
        outweighs(own, TERMS + 1, count, &size, [Magnitude::from_f64(t); 2])
    }

    /// Two radii, the outer at least 1.3 times the inner, within each of which there are `count` zeros.
    fn radii<const TERMS: usize>(&self, q: &Expansion<TERMS>, count: usize) -> Option<[f64; 2]> {
        let catches_up = |j: usize| {
            let ratio = (q.moduli[j] + if j == 0 { self.error } else { 0.0 }) / q.moduli[count];
            if count == 1 { ratio } else { ratio.powf(1.0 / (count - j) as f64) }
        };
        let least = (0..count).map(catches_up).fold(0.0, f64::max);
        let inner = INNER_RADII
            .map(|factor| factor * least)
            .into_iter()
            .find(|&t| self.passes(q, count, t))?;
        let widest = (0.99 - modulus(q.at)).min(HALF_WIDTH);
        let outers = std::iter::successors(Some(widest), |t| Some(t * OUTER_RATIO)).take(64);
        let outer = outers.take_while(|&t| t >= 1.3 * inner).find(|&t| self.passes(q, count, t))?;
        Some([inner, outer])
    }

    /// The number of zeros within each of two `radii` of the centre, if it is the same.
    pub(super) fn count_at_centre(&self, radii: [f64; 2]) -> Option<usize> {
        let q = self.expansion::<ORDER>(Complex64::ZERO);
        (0..ORDER).find(|&count| radii.iter().all(|&t| self.passes(&q, count, t)))
    }
}

/// `count` zeros within the inner radius of `centre`, and no more within the outer.
struct Claim {
    centre: Complex64,
    radii: [f64; 2],
    count: usize,
}

/// A piece of the cell that may hold a zero which is not yet counted.
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    pub(crate) centre: Complex64,
    pub(crate) half_width: f64,
    /// About the length of Newton's step from the centre.
    pub(crate) step: f64,
}

pub(crate) struct Account<'a> {
    local: Local<'a>,
    is_line: bool,
    claims: Vec<Claim>,
    /// The centres and half-widths of the pieces that are not accounted for. Both are short binary fractions.
    pieces: Vec<(Complex64, f64)>,
}

impl Account<'_> {
    /// Pieces are not made smaller than this, so that their centres are exact.
    const LEAST_HALF_WIDTH: f64 = 1.0 / (1u64 << 40) as f64;

    /// The first Taylor coefficients of the polynomial at `s`, for the search.
    pub(crate) fn taylor<const TERMS: usize>(&self, s: Complex64) -> [Complex64; TERMS] {
        self.local.taylor(s)
    }

    pub(crate) fn error(&self) -> f64 {
        self.local.error
    }

    pub(crate) fn is_line(&self) -> bool {
        self.is_line
    }

    pub(crate) fn polynomial(&self) -> &[Complex64] {
        &self.local.model.coefficients
    }

    /// Settles the whole cell, if the square of this `half_width` holds it, and has as many zeros as the
    /// disjoint discs that are claimed inside it.
    pub(crate) fn count_in_square(&mut self, half_width: f64) {
        let area = CentredBox::new(Complex64::new(half_width, half_width));
        let Some(area) = area.filter(|_| half_width >= HALF_WIDTH) else { return };
        let mut inside: Vec<&Claim> = Vec::new();
        for claim @ Claim { centre, radii, .. } in &self.claims {
            let is_apart = |other: &&Claim| {
                let distance = modulus(centre - other.centre);
                distance > pow2(-400) && distance > round_up(radii[0] + other.radii[0])
            };
            if round_up(centre.re.abs().max(centre.im.abs()) + radii[0]) < area.corner().re
                && inside.iter().all(is_apart)
            {
                inside.push(claim);
            }
        }
        let count = zeros_in_box(self.polynomial(), Magnitude::from_f64(self.local.error), area);
        if count == Some(inside.iter().map(|claim| claim.count).sum()) {
            self.pieces.clear();
        }
    }

    /// Whether all zeros within `radius` of `s` are counted.
    pub(crate) fn has_counted(&self, s: Complex64, radius: f64) -> bool {
        self.claims
            .iter()
            .any(|claim| round_up(modulus(s - claim.centre) + radius) <= claim.radii[1])
    }

    /// Tries to prove `count` ≥ 1 zeros within `widest` of `centre`.
    pub(crate) fn claim(&mut self, centre: Complex64, count: usize, widest: f64) -> bool {
        let radii = match count {
            1 => self.local.radii(&self.local.expansion::<SHORT>(centre), count),
            _ => self.local.radii(&self.local.expansion::<ORDER>(centre), count),
        };
        let claim =
            radii.filter(|radii| radii[0] <= widest).map(|radii| Claim { centre, radii, count });
        claim.map(|claim| self.claims.push(claim)).is_some()
    }

    /// The next piece that is not accounted for. Its parts take its place.
    pub(crate) fn next_doubt(&mut self) -> Option<Doubt> {
        while let Some((centre, half_width)) = self.pieces.pop() {
            let radius = if self.is_line { half_width } else { half_width * DIAGONAL };
            if self.has_counted(centre, radius) {
                continue;
            }
            let q = self.local.expansion::<SHORT>(centre);
            if self.local.passes(&q, 0, radius) {
                continue;
            }
            let half = half_width / 2.0;
            if half < Self::LEAST_HALF_WIDTH {
                self.pieces.push((centre, half_width));
            } else {
                for &rise in if self.is_line { &[0.0][..] } else { &[-1.0, 1.0] } {
                    self.pieces.extend(
                        [-1.0, 1.0].map(|step| (centre + Complex64::new(step, rise) * half, half)),
                    );
                }
            }
            return Some(Doubt { centre, half_width, step: q.moduli[0] / q.moduli[1] });
        }
        None
    }
}

impl Cover<'_> {
    /// Lets `search` make claims about a cell. If they account for all of it, adds those that may meet it to
    /// `zeros`, and otherwise gives the cell back.
    pub(crate) fn account(
        &self,
        modelled: Modelled,
        search: &mut dyn FnMut(&mut Account),
        zeros: &mut Vec<Zero>,
    ) -> Option<Cell> {
        let Modelled { cell, model: Ok(model), .. } = &modelled else { return Some(modelled.cell) };
        let pieces = vec![(Complex64::ZERO, HALF_WIDTH)];
        let mut account =
            Account { local: Local::new(model), is_line: cell.is_line, claims: Vec::new(), pieces };
        search(&mut account);
        if !account.pieces.is_empty() {
            return Some(modelled.cell);
        }
        let half_height = if cell.is_line { 0.0 } else { HALF_WIDTH };
        let may_meet = |Claim { centre, radii, .. }: &&Claim| {
            centre.re.abs() <= round_up(HALF_WIDTH + radii[0])
                && centre.im.abs() <= round_up(half_height + radii[0])
        };
        let scale = cell.level + 1;
        let place = |claim: &Claim| {
            let part =
                |x: &Dyadic, offset: f64| x.add_exact(&Dyadic::from_scaled_f64(offset, scale));
            let centre = Point {
                re: part(&cell.centre.re, claim.centre.re),
                im: part(&cell.centre.im, claim.centre.im),
            };
            let [radius, clearance] = claim.radii.map(|t| Magnitude::from_f64(t).mul_pow2(scale));
            Some(self.zero_in(cell, Root::new(Disc { centre, radius }, clearance, claim.count)?))
        };
        let Some(found) =
            account.claims.iter().filter(may_meet).map(place).collect::<Option<Vec<_>>>()
        else {
            return Some(modelled.cell);
        };
        self.exchange(found.len());
        zeros.extend(found);
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(terms: &[f64], noise: f64, tail: f64) -> Model {
        let coefficients = std::array::from_fn(|k| terms.get(k).copied().unwrap_or(0.0).into());
        Model { coefficients, size: terms.iter().map(|x| x.abs()).sum(), noise, tail, terms: ORDER }
    }

    fn radii(model: &Model, centre: f64) -> [f64; 2] {
        let local = Local::new(model);
        local.radii(&local.expansion::<SHORT>(centre.into()), 1).unwrap()
    }

    #[test]
    fn a_disc_holds_the_zero_of_every_function_that_its_model_stands_for() {
        assert!(radii(&model(&[0.0, 1.0], 0.125, 0.0), 0.0)[0] >= 0.125);
        assert!(radii(&model(&[0.0, 1.0], 0.0, 0.125), 0.0)[0] >= 0.125);
        // The double nearest to 1/3 lacks 2⁻⁵⁴/3, though 3s − 1 rounds to zero there.
        assert!(radii(&model(&[-1.0, 3.0], 1e-30, 0.0), 1.0 / 3.0)[0] >= pow2(-54) / 3.0);
    }

    #[test]
    fn a_clearance_stops_short_of_the_zeros_that_high_terms_bring() {
        assert!(radii(&model(&[0.0, 1.0, 0.0, 0.0, 0.0, 256.0], 1e-9, 0.0), 0.0)[1] < 0.25);
    }

    #[test]
    fn a_square_is_not_empty_if_the_error_can_move_a_zero_into_it() {
        for (noise, is_empty) in [(1e-9, true), (0.375, false)] {
            let model = model(&[-0.75, 1.0], noise, 0.0);
            let (local, pieces) = (Local::new(&model), vec![(Complex64::ZERO, HALF_WIDTH)]);
            let mut account = Account { local, is_line: false, claims: Vec::new(), pieces };
            account.count_in_square(HALF_WIDTH);
            assert_eq!(account.pieces.is_empty(), is_empty);
        }
    }
}
