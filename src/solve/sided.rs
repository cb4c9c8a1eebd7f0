//! All roots, each with its side of a region.

use super::{Roots, Solver};
use crate::certify::sides_by_elimination;
use crate::poly::Polynomial;
use crate::region::{Region, Side};
use crate::runtime::error::Error;

/// The accuracies to try in turn, to decide the side of a root that is near the boundary but not on it.
const SHARPER_BITS: [u32; 4] = [100, 400, 1600, 6400];

impl Solver {
    /// All roots of `f`, each with the side of `region` on which it lies. A side that is not proven
    /// is [`Side::Unknown`]. The solver's own region is ignored.
    ///
    /// ```
    /// use ballroots::{Side, Solver};
    ///
    /// let (_, sides) = Solver::new().solve_by_side(&"(x+3)(x+1)(2x-1)".parse()?, &"unit".parse()?)?;
    /// assert_eq!(sides, [Side::Outside, Side::Boundary, Side::Inside]);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn solve_by_side(
        &self,
        f: &Polynomial,
        region: &Region,
    ) -> Result<(Roots, Vec<Side>), Error> {
        let (tolerance, _, monitor) = self.budget(f.degree())?;
        let asked = (1 - tolerance.parts().1) as u32;
        let step = |bits| self.for_step(bits, None, &monitor);
        let mut roots = self.judged(step(asked).solve(f)?);
        let mut sides = sides_by_elimination(&roots, region, None);
        if !sides.contains(&Side::Unknown) {
            return Ok((roots, sides));
        }
        let counts = step(asked).count(f, region)?.complete_tally();
        sides = sides_by_elimination(&roots, region, counts);
        for bits in SHARPER_BITS.into_iter().filter(|&bits| bits > asked && counts.is_some()) {
            if !sides.contains(&Side::Unknown) {
                break;
            }
            let sharper = step(bits).solve(f)?;
            if !sharper.is_complete() {
                break;
            }
            (sides, roots) = (sides_by_elimination(&sharper, region, counts), sharper);
        }
        Ok((roots, sides))
    }
}
