//! From discs that share out the eigenvalues, and may overlap, to certificates that are disjoint.

use std::collections::HashMap;

use num_complex::Complex64;

use crate::ball::float::{UNIT_ROUNDOFF, round_up};
use crate::ball::{Disc, Dyadic, DyadicBall, Magnitude, Point};
use crate::certify::Root;
use crate::certify::ledger::{Group, merged};
use crate::certify::overlap::{components, cover};
use crate::matrix::{Block, FLOOR, modulus_up};
use crate::number::Number;
use crate::runtime::monitor::checkpoint;
use crate::runtime::sorting::Sorting;

/// Discs whose distance is this many radii of each are disjoint with their margins too.
const APART: f64 = 2.6;

/// An entry that is an eigenvalue is first enclosed with this many bits.
const ENTRY_BITS: u32 = 64;

/// A disc with `count` eigenvalues of its own. It may hold those of other shares too, but each
/// eigenvalue belongs to one share.
#[derive(Clone, Debug)]
pub(crate) struct Share {
    disc: Disc,
    count: usize,
    /// Whether its eigenvalues are proven to be one point, and to be real.
    is_point: bool,
    is_real: bool,
    /// The column or the rank by which its proof can narrow it.
    index: Option<usize>,
}

impl Share {
    pub(super) fn new(disc: Disc, count: usize, index: Option<usize>) -> Self {
        Self { disc, count, is_point: count == 1, is_real: false, index }
    }

    /// One eigenvalue within `radius` of the sum of the `parts`, all times 2^`shift`.
    pub(super) fn simple(index: usize, parts: [Complex64; 2], radius: f64, shift: i64) -> Self {
        let disc = match parts.map(Point::from_complex) {
            [Some(a), Some(b)] if radius.is_finite() => a.add(&b, 106),
            _ => Disc { centre: Point::ZERO, radius: Magnitude::INFINITY },
        };
        let radius = disc.radius.add_up(Magnitude::from_f64(radius)).mul_pow2(shift);
        Self::new(Disc { centre: disc.centre.mul_pow2(shift), radius }, 1, Some(index))
    }

    /// For eigenvalues that are proven to be real. They are no further from the real part of the centre.
    pub(super) fn real(mut self) -> Self {
        self.disc.centre.im = Dyadic::ZERO;
        Self { is_real: true, ..self }
    }

    /// One share for all eigenvalues of the `members`.
    pub(super) fn joined(mut members: Vec<Self>) -> Self {
        if members.len() == 1 {
            return members.remove(0);
        }
        let count = members.iter().map(|member| member.count).sum();
        Self::new(cover(members.iter().map(|member| &member.disc)), count, None)
    }

    pub(crate) fn disc(&self) -> &Disc {
        &self.disc
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn index(&self) -> Option<usize> {
        self.index
    }

    fn may_hold_zero(&self) -> bool {
        self.disc.abs_lower().is_zero()
    }
}

/// The shares of a `block`, given those of its matrices. The zeros that stand for its infinite
/// eigenvalues are taken out, and a zero that is plain to see is made exact.
pub(crate) fn without_added_zeros(block: &Block, shares: Vec<Share>) -> Vec<Share> {
    let (mut at_zero, mut shares): (Vec<_>, Vec<_>) =
        shares.into_iter().partition(Share::may_hold_zero);
    if block.added_zeros() > 0 {
        let all = Share::joined(at_zero);
        let count = all.count.saturating_sub(block.added_zeros());
        at_zero = Vec::from_iter((count > 0).then(|| Share::new(all.disc, count, None)));
    } else if matches!(at_zero[..], [Share { count: 1, .. }]) && block.is_plainly_singular() {
        at_zero = vec![Share::new(Point::ZERO.into(), 1, None).real()];
    }
    shares.append(&mut at_zero);
    // A block whose proof does not know that it is Hermitian still has real eigenvalues.
    shares
        .into_iter()
        .map(|share| if block.is_hermitian() { share.real() } else { share })
        .collect()
}

/// The shares of a `block`, from some that are `kept` and from the eigenvalues that were `found` in
/// place of the others. `None` unless each of those meets no other disc, and they make up the number:
/// then no eigenvalue is counted twice, and so none is left out.
pub(crate) fn with_parted(
    block: &Block,
    mut kept: Vec<Share>,
    found: Vec<Eigenvalue>,
) -> Option<Vec<Share>> {
    let old = kept.len();
    kept.extend(found.into_iter().map(|eigenvalue| Share::new(eigenvalue.disc, 1, None)));
    let discs: Vec<Disc> = kept.iter().map(|share| share.disc.clone()).collect();
    let is_apart = |group: &Vec<usize>| group.len() == 1 || group.iter().all(|&index| index < old);
    let is_whole =
        block.added_zeros() == 0 && kept.iter().map(Share::count).sum::<usize>() == block.order();
    (is_whole && components(&discs).iter().all(is_apart)).then(|| without_added_zeros(block, kept))
}

/// The shares of blocks of order 1 with these `entries`. Equal ones share a disc, whose index is the
/// place of the first.
pub(crate) fn entry_shares(entries: &[Number]) -> Vec<Share> {
    let (mut shares, mut places) = (Vec::<Share>::new(), HashMap::new());
    for (index, entry) in entries.iter().enumerate() {
        let disc = Eigenvalue::of_entry(entry, ENTRY_BITS).disc;
        let place = *places.entry(disc.centre.clone()).or_insert(shares.len());
        let is_equal = |first: usize| {
            Number::sum([entry, &entries[first].neg()].into_iter()).is_ok_and(|x| x.is_zero())
        };
        match shares.get_mut(place).filter(|share| share.index.is_some_and(is_equal)) {
            Some(share) => share.count += 1,
            None => {
                shares.push(Share { is_real: entry.is_real(), ..Share::new(disc, 1, Some(index)) })
            }
        }
    }
    shares
}

/// Certificates for a polynomial of this `degree`, whose roots are the eigenvalues in the `shares`.
/// There are none unless the shares have all of them.
pub(crate) fn roots_of(mut shares: Vec<Share>, degree: usize, is_real: bool) -> Vec<Root> {
    let is_bounded = shares.iter().all(|share| share.disc.radius.is_finite());
    if !is_bounded || shares.iter().map(Share::count).sum::<usize>() != degree {
        return Vec::new();
    }
    // Exact zeros of several blocks are one point.
    let zeros = shares.extract_if(.., |share| share.disc.abs_upper().is_zero());
    let count = zeros.map(|share| share.count).sum();
    let zero = Share { count, ..Share::new(Point::ZERO.into(), 1, None).real() };
    shares.extend((count > 0).then_some(zero));

    let mut room = clearances(&shares);
    if shares.iter().zip(&room).any(|(share, room)| *room <= share.disc.radius.times_up(APART)) {
        let are_real = shares.iter().all(|share| share.is_real);
        let groups = shares.iter().map(|share| Group::new(share.disc.clone(), share.count));
        let roots = merged(groups.collect());
        let known: HashMap<&Point, &Share> = shares.iter().map(|x| (&x.disc.centre, x)).collect();
        let share = |(root, _): &(Root, _)| {
            let new = Share::new(root.disc().clone(), root.multiplicity(), None);
            // A disc that has no more eigenvalues than a share inside it has just those.
            let same = known.get(root.centre());
            let same =
                same.filter(|old| old.count == new.count && old.disc.radius <= new.disc.radius);
            let is_point = new.is_point || same.is_some_and(|old| old.is_point);
            Share { is_point, is_real: are_real || same.is_some_and(|old| old.is_real), ..new }
        };
        shares = roots.iter().map(share).collect();
        if shares.iter().map(Share::count).sum::<usize>() != degree {
            return Vec::new();
        }
        room = clearances(&shares)
            .into_iter()
            .zip(&roots)
            .map(|(a, b)| a.max(b.0.clearance()))
            .collect();
    }
    let root = |(share, clearance): (Share, Magnitude)| {
        let root = Root::new(share.disc, clearance, share.count)?;
        let root = root.known_to_be(share.is_point, share.is_real);
        Some(if is_real { root.onto_real_axis() } else { root })
    };
    shares.into_iter().zip(room).filter_map(root).collect()
}

/// For each share, at most the distance from its centre to the disc of any other.
fn clearances(shares: &[Share]) -> Vec<Magnitude> {
    let largest = shares.iter().map(|share| share.disc.abs_upper()).max();
    let shift = largest.filter(|x| !x.is_zero()).map_or(0, |x| x.parts().1);
    // The centre in doubles, how far that is off, and the radius of a disc around it.
    let rounded = |(index, share): (usize, &Share)| {
        let centre = share.disc.centre.clone().mul_pow2(-shift).to_complex();
        let error = round_up(2.0 * UNIT_ROUNDOFF * modulus_up(centre) + FLOOR);
        (centre, error, round_up(error + share.disc.radius.mul_pow2(-shift).to_f64_up()), index)
    };
    let mut discs: Vec<_> = shares.iter().enumerate().map(rounded).collect();
    discs.order_by(|a, b| a.0.re.total_cmp(&b.0.re));
    let widest = discs.iter().map(|disc| disc.2).fold(0.0, f64::max);
    let mut clearances = vec![Magnitude::ZERO; shares.len()];
    for (place, &(centre, error, _, index)) in discs.iter().enumerate() {
        let beyond = |distance: f64, radius: f64| {
            (distance * (1.0 - 8.0 * UNIT_ROUNDOFF) - round_up(radius + error))
                * (1.0 - 4.0 * UNIT_ROUNDOFF)
        };
        // No disc reaches as far as this, so it is the clearance of one that is alone.
        let mut least = 8.0f64;
        let mut may_be_nearer = |other: &&(Complex64, f64, f64, usize)| {
            checkpoint(8);
            least = least.min(beyond((other.0 - centre).norm_sqr().sqrt(), other.2));
            least > 0.0 && beyond((other.0.re - centre.re).abs(), widest) < least
        };
        discs[place + 1..].iter().take_while(&mut may_be_nearer).count();
        discs[..place].iter().rev().take_while(&mut may_be_nearer).count();
        clearances[index] = Magnitude::from_f64(least.max(0.0)).mul_pow2_down(shift);
    }
    clearances
}

/// A disc that is proven to hold an eigenvalue.
#[derive(Clone, Debug)]
pub(crate) struct Eigenvalue {
    disc: Disc,
}

impl Eigenvalue {
    pub(super) fn new(disc: Disc) -> Self {
        Self { disc }
    }

    /// The eigenvalue of a block of order 1.
    pub(crate) fn of_entry(entry: &Number, bits: u32) -> Self {
        Self::new(entry.enclose::<DyadicBall>(bits).to_disc())
    }

    pub(crate) fn disc(&self) -> &Disc {
        &self.disc
    }

    /// Takes the place of the disc of `root`, if it lies within its margin and that has one point: no
    /// other eigenvalue is there, so the two are the same.
    pub(crate) fn narrow(self, root: &mut Root) {
        let on_axis = Disc { centre: self.disc.centre.re.clone().into(), radius: self.disc.radius };
        let narrower = root.narrowed(self.disc).filter(|_| !root.is_cluster());
        let narrower = match root.is_real() {
            Some(true) => narrower.and_then(|_| root.narrowed(on_axis)),
            _ => narrower,
        };
        narrower.into_iter().for_each(|narrower| *root = narrower);
    }
}
