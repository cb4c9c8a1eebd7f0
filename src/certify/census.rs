//! A *census* is a proof that a list contains all roots in a region, although the roots outside the
//! region are not known.
//!
//! There are five ways to prove one: a [`Survey`](super::Survey) of sectors, root counts along two
//! polygons, root counts in discs that cover the region, a
//! [`LineProof`](super::line::LineProof), and the [`ZeroList`] of the polynomial as a function.

use super::contour::has_all_between;
use super::overlap::components;
use super::zeros::ZeroList;
use super::{Contour, Ledger, Real, RimCounter, Root};
use crate::ball::{ComplexBall, Disc, Dyadic, Magnitude, Point};
use crate::poly::evaluator::Evaluator;
use crate::region::{Region, Side};
use crate::runtime::parallel;

/// Squares smaller than the first by this many bits are too small for `f64` to place.
const MAX_DEPTH: usize = 100;

/// About nine squares stay undecided around each root. Far more than that means that the counts are
/// failing.
const MAX_SQUARES_PER_ROOT: usize = 64;

/// The least and the greatest modulus of an annulus.
pub(crate) type Annulus = [Magnitude; 2];

/// A list that is proven to contain every root in a region. It may contain other roots too.
pub(crate) struct Census {
    ledger: Ledger,
    region: Region,
}

impl Census {
    /// The caller must have proven that every root in `region` is among `roots`, which may contain
    /// duplicates.
    ///
    /// `None` if two discs overlap that are not proven to hold the same root.
    pub(super) fn new(roots: Vec<Root>, real: Option<Real>, region: &Region) -> Option<Self> {
        // A disc that may or may not meet its mirror image could stand for one root or for two.
        let is_unclear = |root: &Root| root.is_real().is_none() && !root.centre().im.is_zero();
        if real.is_some() && roots.iter().any(is_unclear) {
            return None;
        }
        let upper = |root: Root| match real {
            Some(real) if root.centre().im.is_negative() => root.conj(real),
            _ => root,
        };
        let roots: Vec<Root> = roots.into_iter().map(upper).collect();
        let discs: Vec<Disc> = roots.iter().map(Root::margin_disc).collect();
        let representative = |group: &Vec<usize>| {
            let kept = group.iter().map(|&index| &roots[index]).min_by_key(|root| root.radius())?;
            let is_same = |other: &Root| {
                let reach = other.centre().distance_upper(kept.centre()).add_up(kept.radius());
                (reach < other.clearance() || other.disc() == kept.disc())
                    && other.multiplicity() == kept.multiplicity()
            };
            group.iter().all(|&index| is_same(&roots[index])).then(|| kept.clone())
        };
        let groups = components(&discs);
        let groups = groups.iter().filter(|group| !group.is_empty());
        let kept: Vec<Root> = groups.map(representative).collect::<Option<_>>()?;
        let copies = |root: &Root| 1 + usize::from(real.is_some() && root.is_real() == Some(false));
        let count: usize = kept.iter().map(|root| copies(root) * root.multiplicity()).sum();
        let ledger = Ledger::with_conjugates(kept, real);
        (ledger.count() == count).then(|| Self { ledger, region: region.clone() })
    }

    /// For the `zeros` that the polynomial has in `region`, as a function.
    pub(crate) fn of_zeros(zeros: ZeroList, real: Option<Real>, region: &Region) -> Option<Self> {
        zeros.lacks_none().then(|| Self::new(zeros.into_roots(), real, region))?
    }

    /// Proven by the counts along an inner and an outer polygon around `region`.
    pub(crate) fn between(
        ledger: Ledger,
        contours: [Option<&Contour>; 2],
        region: &Region,
        degree: usize,
    ) -> Option<Self> {
        has_all_between(&ledger, contours, region.moduli(), degree)
            .then(|| Self { ledger, region: region.clone() })
    }

    /// Proves a census by counting roots from values of `f` on circles. All roots are expected to
    /// lie within `radius`.
    ///
    /// The square around all roots is repeatedly divided into four. A square is finished once its
    /// disc is outside the region, or contains no more roots than `ledger` has in it.
    pub(crate) fn by_squares(
        f: &dyn Evaluator,
        ledger: Ledger,
        region: &Region,
        radius: Magnitude,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let (counter, mut bits) = (RimCounter::new(f), f.precision_for(0));
        // The half-side of the squares is 2^exponent.
        let (mut centres, mut exponent) = (vec![Point::ZERO], radius.parts().1 + 1);
        let all = Disc { centre: Point::ZERO, radius: Magnitude::pow2(exponent) };
        counter.count(&all, &mut bits).filter(|&count| count == f.degree())?;
        let is_done = |disc: &Disc| {
            let inside = ledger.roots().iter().filter(|root| disc.surely_contains(root.disc()));
            region.rough_side(&ComplexBall::from_disc(disc, 53)) == Side::Outside
                || (!stop()
                    && counter.count(disc, &mut { bits })
                        == Some(inside.map(Root::multiplicity).sum()))
        };
        for _ in 0..MAX_DEPTH {
            // 1.5 is more than the half-diagonal √2.
            let radius = Magnitude::from_f64(1.5).mul_pow2(exponent);
            let done =
                parallel::map(&centres, |centre| is_done(&Disc { centre: centre.clone(), radius }));
            exponent -= 1;
            let open = centres.iter().zip(done).filter(|(_, done)| !done);
            centres = open.flat_map(|(centre, _)| quarters(centre, exponent)).collect();
            if centres.is_empty() {
                return Some(Self { ledger, region: region.clone() });
            } else if stop() || centres.len() > MAX_SQUARES_PER_ROOT * f.degree() {
                break;
            }
        }
        None
    }

    pub(super) fn into_parts(self) -> (Ledger, Region) {
        (self.ledger, self.region)
    }
}

/// The centres of the four squares with the half-side 2^`exponent` that meet at `corner`.
fn quarters(corner: &Point, exponent: i64) -> [Point; 4] {
    [[-1, -1], [-1, 1], [1, -1], [1, 1]].map(|[x, y]| Point {
        re: corner.re.add_exact(&Dyadic::from_i64(x, exponent)),
        im: corner.im.add_exact(&Dyadic::from_i64(y, exponent)),
    })
}
