//! The two factors of a region: that of the roots in it, and the rest.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::answer::Power;
use super::disc_map::DiscMap;
use super::isolated::Isolation;
use super::job::{Job, ROUGH_BITS, rough_accuracy};
use super::newton::{cofactor, refine_factors};
use super::route::Route;
use super::{FactorError, Method};
use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall, F64Ball, Magnitude};
use crate::region::{Curve, Edge};
use crate::runtime::shortfall::Shortfall;
use crate::{Error, Region, Root, Roots, Side};

/// The two factors, and whether they are known to be real if the polynomial is.
pub(super) type Halves<B> = Option<([BallPolynomial<B>; 2], bool)>;

impl Job<'_> {
    /// Both factors, or none if this attempt cannot prove them.
    pub(super) fn split<B: BallField>(
        &self,
        region: &Region,
        method: Method,
        accuracy: u32,
        bits: u32,
    ) -> Result<Vec<Power<B>>, FactorError> {
        if self.options.boundary.is_some() {
            self.count_inside(region)?;
        }
        let halves = match method {
            _ if let Some(rule) = self.options.boundary.zip(self.beside_boundary.get()) => {
                match method {
                    Method::Auto | Method::Roots => {
                        self.split_with_boundary(region, rule, accuracy, bits)?
                    }
                    Method::Circles | Method::Newton => None,
                }
            }
            Method::Circles => self.split_by_circle(region, bits)?,
            Method::Newton => self.split_by_newton(region, accuracy, bits)?,
            Method::Auto | Method::Roots => self.split_by_roots(region, accuracy, bits)?,
        };
        let Some((halves, is_mirrored)) = halves else { return Ok(Vec::new()) };
        Ok(halves.map(|base| Power::new(base, 1).real_if(is_mirrored && self.f.is_real())).into())
    }

    fn split_by_circle<B: BallField>(
        &self,
        region: &Region,
        bits: u32,
    ) -> Result<Halves<B>, FactorError> {
        let [Edge { curve: Curve::Circle, inside: Ordering::Less, anchor, unit, .. }] =
            region.edges()
        else {
            return Ok(None);
        };
        let f = BallPolynomial::enclose(self.f, bits)?;
        let map = DiscMap { centre: anchor.enclose(bits), radius: unit.enclose(bits) };
        let local = map.enter(&f, bits);
        let inside = Isolation::prove(&local, bits, &self.monitor)
            .and_then(|isolation| isolation.factor(&local, bits, &self.monitor))
            .map(|inside| map.leave(&inside, bits));
        Ok(inside.map(|inside| (with_cofactor(&f, inside, bits), anchor.is_real())))
    }

    fn split_by_roots<B: BallField>(
        &self,
        region: &Region,
        accuracy: u32,
        bits: u32,
    ) -> Result<Halves<B>, FactorError> {
        let Some(count) = self.count_inside(region)? else { return Ok(None) };
        if self.cheapest(&[Route::AllRoots, Route::Division], count, accuracy)?.0 == Route::AllRoots
            && let Some(sides) = self.sides(region, count, accuracy)?
        {
            return Ok(Some((
                sides.each_ref().map(|roots| product_of_all(roots, bits)),
                is_mirrored(&sides[0]),
            )));
        }
        let inside = self.roots(Some(region), accuracy)?;
        if !are_inside(&inside, region, count) {
            return Ok(None);
        }
        let f = BallPolynomial::enclose(self.f, bits)?;
        Ok(Some((with_cofactor(&f, product_of_all(&inside, bits), bits), is_mirrored(&inside))))
    }

    /// Refines the factor of lower degree. If it has no root of the other side, it is the right one.
    fn split_by_newton<B: BallField>(
        &self,
        region: &Region,
        accuracy: u32,
        bits: u32,
    ) -> Result<Halves<B>, FactorError> {
        let Some(count) = self.count_inside(region)? else { return Ok(None) };
        let Some(sides) = self.sides(region, count, rough_accuracy(accuracy))? else {
            return Ok(None);
        };
        let smaller = usize::from(2 * count > self.f.degree());
        let f = BallPolynomial::enclose(self.f, bits)?;
        let refined = self.refine_one(&f, product_of_all(&sides[smaller], bits), bits);
        let Some(factor) = refined.filter(|factor| avoids(factor, &sides[1 - smaller], bits))
        else {
            return Ok(None);
        };
        let mut halves = with_cofactor(&f, factor, bits);
        halves.rotate_left(smaller);
        Ok(Some((halves, is_mirrored(&sides[0]))))
    }

    /// Division by a factor with large roots is unstable, so such a factor is refined with its
    /// coefficients reversed, which replaces the roots by their reciprocals.
    fn refine_one<B: BallField>(
        &self,
        f: &BallPolynomial<B>,
        guess: BallPolynomial<B>,
        bits: u32,
    ) -> Option<BallPolynomial<B>> {
        let backwards = |g: &BallPolynomial<B>| BallPolynomial::new(g.reversed(g.len()));
        let refine = |f: &_, guess| refine_factors(f, &[guess], bits, &self.monitor)?.pop();
        if guess.degree() == 0 {
            Some(guess)
        } else if guess.coefficient(0).abs_lower() > Magnitude::ONE {
            Some(backwards(&refine(&backwards(f), backwards(&guess))?).made_monic(bits))
        } else {
            refine(f, guess)
        }
    }

    /// How many roots are inside, if each root is proven to be on one side.
    pub(super) fn count_inside(&self, region: &Region) -> Result<Option<usize>, FactorError> {
        if self.inside.get().is_none() && self.beside_boundary.get().is_none() {
            let count = self
                .options
                .solver
                .for_step(ROUGH_BITS, None, &self.monitor)
                .count(self.f, region)?;
            if count.boundary > 0 && self.options.boundary.is_some() {
                self.obstacle.set(count.shortfall());
                self.beside_boundary.set(count.complete_tally());
                return Ok(None);
            } else if count.boundary > 0 {
                return match self.root_on_boundary(region, count.boundary)? {
                    Some(root) => Err(FactorError::RootOnBoundary(Box::new(root))),
                    None => Ok(None),
                };
            }
            self.obstacle.set(count.shortfall());
            self.inside.set(count.is_complete().then_some(count.inside));
        }
        Ok(self.inside.get())
    }

    /// One of the `count` roots that are proven to be on the boundary. Their discs touch the
    /// boundary, so if the discs that may touch it contain only `count` roots, all of those roots
    /// are on it.
    fn root_on_boundary(&self, region: &Region, count: usize) -> Result<Option<Root>, Error> {
        let touches = |root: &&Root| {
            let mut edges = region.edges().iter().filter(|edge| edge.inside != Ordering::Equal);
            edges.any(|edge| edge.sign(root.disc()).is_none_or(Ordering::is_eq))
        };
        let roots = self.roots(Some(region), ROUGH_BITS)?;
        let touching: Vec<Root> = roots.iter().filter(touches).cloned().collect();
        if roots.is_complete() && total(&touching) == count {
            return Ok(touching.into_iter().next());
        }
        self.obstacle.set(roots.shortfall().or(Some(Shortfall::Undecided)));
        Ok(touching.into_iter().find(|root| region.side(root.disc()) == Side::Boundary))
    }

    /// The roots inside and the roots outside. The latter are proven to be outside, so the other
    /// `count` roots are the ones inside.
    fn sides(
        &self,
        region: &Region,
        count: usize,
        accuracy: u32,
    ) -> Result<Option<[Vec<Root>; 2]>, FactorError> {
        let roots = self.roots(None, accuracy)?.into_iter();
        let sides: [Vec<_>; 2] =
            roots.partition(|root| region.side(root.disc()) != Side::Outside).into();
        Ok((sides.each_ref().map(|side| total(side)) == [count, self.f.degree() - count])
            .then_some(sides))
    }
}

fn total(roots: &[Root]) -> usize {
    roots.iter().map(Root::multiplicity).sum()
}

/// Whether these are all the `count` roots inside. A partial answer may list others too.
fn are_inside(roots: &Roots, region: &Region, count: usize) -> bool {
    total(roots) == count
        && (roots.is_complete()
            || roots.iter().all(|root| region.side(root.disc()) == Side::Inside))
}

fn product_of_all<B: BallField>(roots: &[Root], bits: u32) -> BallPolynomial<B> {
    product(roots.iter().map(|root| (root, root.multiplicity())), bits)
}

/// The monic polynomial with these roots and multiplicities.
pub(super) fn product<'a, B: BallField>(
    roots: impl Iterator<Item = (&'a Root, usize)>,
    bits: u32,
) -> BallPolynomial<B> {
    let repeated =
        |(root, count): (&Root, usize)| vec![ComplexBall::from_disc(root.disc(), bits); count];
    BallPolynomial::from_roots(&roots.flat_map(repeated).collect::<Vec<_>>(), bits)
}

fn with_cofactor<B: BallField>(
    f: &BallPolynomial<B>,
    factor: BallPolynomial<B>,
    bits: u32,
) -> [BallPolynomial<B>; 2] {
    let rest = cofactor(f, &factor, bits);
    [factor, rest]
}

/// Whether the mirror image of each disc is among the discs.
pub(super) fn is_mirrored(roots: &[Root]) -> bool {
    let size = |root: &Root| (root.radius().parts().0.to_bits(), root.radius().parts().1);
    let discs: HashSet<_> = roots.iter().map(|root| (root.centre().clone(), size(root))).collect();
    roots.iter().all(|root| discs.contains(&(root.centre().conj(), size(root))))
}

/// Whether `factor` is proven to have no root in the discs of `roots`.
pub(super) fn avoids<B: BallField>(factor: &BallPolynomial<B>, roots: &[Root], bits: u32) -> bool {
    let rough = BallPolynomial::<F64Ball>::new(
        factor.coefficients().iter().map(|x| x.convert(53)).collect(),
    );
    roots.iter().all(|root| {
        !rough.evaluate(&ComplexBall::from_disc(root.disc(), 53), 53).abs_lower().is_zero()
            || !factor
                .evaluate(&ComplexBall::from_disc(root.disc(), bits), bits)
                .abs_lower()
                .is_zero()
    })
}
