//! The coefficients of the determinant of a block: exact ones, or balls at any precision.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::determinant::whole_plane;
use super::{Block, Matrix};
use crate::ball::{Disc, DyadicBall, Magnitude};
use crate::exact::Gaussian;
use crate::exact::determinant::{PencilRow, Structure, determinant, determinant_cost, row_bits};
use crate::number::{Coefficient, Exactness, Number};
use crate::runtime::error::Error;
use crate::runtime::parallel;

/// The precision that the cost of expanding assumes: multiple roots of coefficients that are not
/// exact take thousands of bits, and those of balls stop at the radii.
const REFINABLE_BITS: f64 = 8192.0;
const UNCERTAIN_BITS: f64 = 512.0;

/// What has been worked out of the coefficients of a block.
#[derive(Debug, Default)]
pub(super) struct Expansion {
    bits: OnceLock<f64>,
    exact: OnceLock<Result<Vec<Gaussian>, Error>>,
    /// The most precise balls so far, with their precision.
    balls: Mutex<Option<(u32, Arc<[Disc]>)>>,
}

impl Block {
    fn structure(&self) -> Structure {
        match self.b {
            Some(_) => Structure::General,
            None if self.is_tridiagonal => Structure::Tridiagonal,
            None => Structure::Standard,
        }
    }

    /// Row `i` of [A | B], with each entry as `convert` makes it. That is told if it is in B.
    fn pencil_row(
        &self,
        i: usize,
        convert: &mut dyn FnMut(&Number, bool) -> Option<Gaussian>,
    ) -> PencilRow {
        let (n, one) = (self.order(), [(i, Number::ONE)]);
        let b = self.b.as_ref().map_or(&one[..], |b: &Matrix| &b.rows()[i]);
        let entries = self.a.rows()[i].iter().map(|(j, x)| (*j, x));
        let entries = entries.chain(b.iter().map(|(j, x)| (n + j, x)));
        entries.filter_map(|(j, x)| Some((j, convert(x, j >= n)?))).collect()
    }

    /// The rows of an exact block.
    fn exact_rows(&self) -> impl Iterator<Item = PencilRow> {
        (0..self.order()).map(|i| self.pencil_row(i, &mut |x, _| Some(x.exact()?.into_owned())))
    }

    /// About the length of the coefficients, once their denominators are cleared.
    pub(super) fn coefficient_bits(&self) -> f64 {
        *parallel::once(&self.expansion.bits, || match self.exactness {
            Exactness::Exact => self.exact_rows().map(|row| row_bits(&row)).sum(),
            Exactness::Refinable => self.order() as f64 * REFINABLE_BITS,
            Exactness::Uncertain => self.order() as f64 * UNCERTAIN_BITS,
        })
    }

    /// About the nanoseconds that the coefficients take.
    pub(super) fn expansion_cost(&self) -> f64 {
        self.cost_for_bits(self.coefficient_bits())
    }

    pub(super) fn cost_for_bits(&self, bits: f64) -> f64 {
        match self.only_entry() {
            Some(_) => 0.0,
            None => determinant_cost(self.order(), bits, self.structure(), self.has_real_entries),
        }
    }

    /// For an exact block, the coefficients of det(xB − A).
    pub(super) fn exact_coefficients(&self) -> Result<&[Gaussian], Error> {
        let expand = || determinant(self.exact_rows(), self.structure());
        parallel::once(&self.expansion.exact, expand).as_deref().map_err(Error::clone)
    }

    /// The coefficients of this factor, constant term first.
    pub(super) fn coefficients(self: &Arc<Self>) -> Result<Vec<Number>, Error> {
        let powers = self.added_zeros()..=self.added_zeros() + self.degree();
        if let Some(entry) = self.only_entry() {
            return Ok(vec![entry.neg(), Number::ONE]);
        } else if self.exactness == Exactness::Exact {
            return Ok(self.exact_coefficients()?[powers]
                .iter()
                .cloned()
                .map(Number::from)
                .collect());
        }
        let coefficient = |power: usize| {
            let this = self.clone();
            let number =
                Number::from_own_fn(move |bits| this.balls(bits)[power].clone(), self.is_real);
            if self.exactness == Exactness::Uncertain { number.into_uncertain() } else { number }
        };
        Ok(powers.map(coefficient).collect())
    }

    fn balls(&self, bits: u32) -> Arc<[Disc]> {
        let lock = || self.expansion.balls.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, balls)) = lock().as_ref().filter(|known| known.0 >= bits) {
            return balls.clone();
        }
        // Each coefficient asks for a few more bits than the last, and this serves many of them.
        let bits = bits.next_power_of_two();
        let balls =
            self.expand_in_balls(bits).unwrap_or_else(|| vec![whole_plane(); self.order() + 1]);
        lock().insert((bits, balls.into())).1.clone()
    }

    /// The exact determinant at the centres of the entries, and a bound on what their radii change.
    ///
    /// The coefficient of xᵏ is a sum of determinants, each with k rows from B and the rest from A.
    /// Each is linear in its rows, and is at most the product of their norms. With norms aᵢ, bᵢ of the
    /// centres and αᵢ, βᵢ of the radii, the change is thus at most the coefficient of xᵏ in
    /// Π(aᵢ + αᵢ + x(bᵢ + βᵢ)) − Π(aᵢ + xbᵢ).
    fn expand_in_balls(&self, bits: u32) -> Option<Vec<Disc>> {
        let (mut rows, mut is_complete) = (Vec::new(), true);
        let (mut whole, mut change) = (vec![Magnitude::ONE], vec![Magnitude::ZERO]);
        for i in 0..self.order() {
            let (mut centres, mut radii) = ([Magnitude::ZERO; 2], [Magnitude::ZERO; 2]);
            rows.push(self.pencil_row(i, &mut |x, is_in_b| {
                let (ball, side) = (x.enclose::<DyadicBall>(bits), usize::from(is_in_b));
                let centre = ball.centre();
                centres[side] = centres[side].hypot_up(centre.abs_upper());
                radii[side] = radii[side].hypot_up(ball.radius());
                let exact = centre.to_number().ok().and_then(|x| Some(x.exact()?.into_owned()));
                is_complete &= exact.is_some();
                exact
            }));
            let widened = [0, 1].map(|side| centres[side].add_up(radii[side]));
            let terms = times_linear(&change, widened).zip(times_linear(&whole, radii));
            change = terms.map(|(old, new)| old.add_up(new)).collect();
            whole = times_linear(&whole, centres).collect();
        }
        let exact = is_complete.then(|| determinant(rows.into_iter(), self.structure()).ok())??;
        let ball =
            |(c, change): (&Gaussian, Magnitude)| c.enclose::<DyadicBall>(bits).widen(change);
        Some(exact.iter().zip(change).map(ball).map(|ball| ball.to_disc()).collect())
    }
}

/// At least the coefficients of `p` times `constant` + x·`slope`.
fn times_linear(
    p: &[Magnitude],
    [constant, slope]: [Magnitude; 2],
) -> impl Iterator<Item = Magnitude> {
    let at = move |k: usize| p.get(k).copied().unwrap_or(Magnitude::ZERO);
    (0..=p.len()).map(move |k| at(k).mul_up(constant).add_up(at(k.wrapping_sub(1)).mul_up(slope)))
}
