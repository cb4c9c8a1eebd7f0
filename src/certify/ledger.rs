//! A *ledger* is a set of certificates that are proven disjoint, so that their root counts add up.

use std::ops::Range;

use rayon::prelude::*;

use super::overlap::{components, cover, split_along};
use super::root::MARGIN;
use super::{Real, Root};
use crate::ball::float::{UNDERFLOW, UNIT_ROUNDOFF, round_up};
use crate::ball::{Disc, Magnitude};
use crate::poly::evaluator::Subject;
use crate::region::Side;
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// Roots that are worth a task of their own.
const TASK_ROOTS: usize = 1024;

/// Roots of one polynomial whose discs are disjoint even when enlarged to their margins. They are
/// in output order: by real part, and by imaginary part where the discs do not separate the real
/// parts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    roots: Vec<Root>,
    summary: Summary,
}

/// Cached totals over all roots, so that queries need no pass over them.
#[derive(Clone, Copy, Debug, Default)]
struct Summary {
    count: usize,
    has_cluster: bool,
    /// A tolerance at which every root is narrow; `None` if there is no root.
    tolerance: Option<Magnitude>,
}

impl Summary {
    fn of(roots: &[Root]) -> Self {
        let one = |root: &Root| Self {
            count: root.multiplicity(),
            has_cluster: root.is_cluster(),
            tolerance: Some(root.disc().sure_tolerance()),
        };
        roots.iter().map(one).fold(Self::default(), Self::and)
    }

    fn and(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            has_cluster: self.has_cluster || other.has_cluster,
            tolerance: self.tolerance.max(other.tolerance),
        }
    }
}

impl Ledger {
    /// Where discs overlap, keeps the one with more roots, and then the narrower.
    pub(crate) fn new(roots: Vec<Root>) -> Self {
        let order = arrange(&roots, &mut keep_disjoint);
        Self::in_order(roots, &order)
    }

    /// `roots`, and if the polynomial is `real` their conjugates, as exact mirror images.
    pub(crate) fn with_conjugates(mut roots: Vec<Root>, real: Option<Real>) -> Self {
        let Some(real) = real else { return Self::new(roots) };
        let conj = |root: &Root| root.conj(real);
        let mirrored = |root: &Root| root.is_real() == Some(false);
        for root in roots.iter_mut().filter(|root| mirrored(root) && root.centre().im.is_negative())
        {
            *root = conj(root);
        }
        let upper = arrange(&roots, &mut keep_disjoint);
        if roots.iter().any(|root| !mirrored(root) && !root.centre().im.is_zero()) {
            let conjugates: Vec<_> = upper
                .iter()
                .map(|&index| &roots[index])
                .filter(|root| mirrored(root))
                .map(conj)
                .collect();
            roots.extend(conjugates);
            return Self::new(roots);
        }
        // Every disc is now above the axis or centred on it, so the mirror images miss them all.
        let starts_column = |place: usize| {
            place == 0
                || place == upper.len()
                || is_left_of(&roots[upper[place - 1]], &roots[upper[place]])
        };
        Self::from_pieces(upper.len(), 2 * upper.len(), &|mut places| {
            // A piece takes the whole of each column that starts in it.
            let end = places.end;
            let Some(start) = places.find(|&place| starts_column(place)) else { return Vec::new() };
            let end = (end..upper.len()).find(|&place| starts_column(place)).unwrap_or(upper.len());
            let above = gathered(&roots, &upper[start..end]);
            let mut all = Vec::with_capacity(2 * above.len());
            for column in above.chunk_by(|a, b| !is_left_of(a, b)) {
                all.extend(column.iter().rev().filter(|root| mirrored(root)).map(conj));
                all.extend_from_slice(column);
            }
            all
        })
    }

    fn in_order(roots: Vec<Root>, order: &[usize]) -> Self {
        Self::from_pieces(order.len(), order.len(), &|places| gathered(&roots, &order[places]))
    }

    /// Joins what `piece` makes of consecutive ranges of the indices below `count`.
    fn from_pieces(
        count: usize,
        capacity: usize,
        piece: &(dyn Fn(Range<usize>) -> Vec<Root> + Sync),
    ) -> Self {
        let make = |task: usize| {
            let roots = piece(task * TASK_ROOTS..count.min((task + 1) * TASK_ROOTS));
            Self { summary: Summary::of(&roots), roots }
        };
        if count <= TASK_ROOTS {
            return make(0);
        }
        let mut all = Self { roots: Vec::with_capacity(capacity), summary: Summary::default() };
        parallel::stream(count.div_ceil(TASK_ROOTS), &make, &mut |mut piece| {
            all.roots.append(&mut piece.roots);
            all.summary = all.summary.and(piece.summary);
            true
        });
        all
    }

    pub(crate) fn subset(&self, keep: impl Fn(&Root) -> bool) -> Self {
        let roots: Vec<Root> = self.roots.iter().filter(|root| keep(root)).cloned().collect();
        Self { summary: Summary::of(&roots), roots }
    }

    /// [Binds](Root::bind) each root to `subject`. Returns whether all are now about that.
    pub(super) fn bind(&mut self, subject: Option<Subject>) -> bool {
        self.roots.iter_mut().for_each(|root| root.bind(subject));
        self.roots.iter().all(|root| root.is_about(subject))
    }

    pub(crate) fn has_cluster(&self) -> bool {
        self.summary.has_cluster
    }

    /// The roots that lack the digits of `tolerance`.
    pub(crate) fn wide(&self, tolerance: Magnitude) -> impl Iterator<Item = &Root> {
        let suspects =
            if self.summary.tolerance <= Some(tolerance) { &[] } else { &self.roots[..] };
        suspects.iter().filter(move |root| !root.is_narrow(tolerance))
    }

    /// How many roots the discs hold. If that is the degree, nothing is missing.
    pub(crate) fn count(&self) -> usize {
        self.summary.count
    }

    pub(crate) fn roots(&self) -> &[Root] {
        &self.roots
    }

    pub(crate) fn into_roots(self) -> Vec<Root> {
        self.roots
    }
}

/// A disc with some of the roots of a polynomial. It may hold roots of other groups too.
#[derive(Clone)]
pub(super) struct Group {
    disc: Disc,
    count: usize,
    /// A certificate that is valid as long as the disc meets no other disc.
    root: Option<Root>,
    /// The side of each of its own roots, in the region that the caller has in mind.
    side: Side,
}

impl Group {
    pub(super) fn new(disc: Disc, count: usize) -> Self {
        Self { disc, count, root: None, side: Side::Unknown }
    }

    pub(super) fn of_root(root: Root) -> Self {
        let group = Self::new(root.disc().clone(), root.multiplicity());
        Self { root: Some(root), ..group }
    }

    pub(super) fn on(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// A little wider than its margin.
    fn padded(&self) -> Disc {
        Disc { centre: self.disc.centre.clone(), radius: self.disc.radius.times_up(MARGIN * 1.01) }
    }
}

/// Given `groups` that partition all roots of a polynomial, merges discs until they are disjoint.
/// Each disc then contains exactly its own roots. A merged disc has a side only if all its members
/// have that side.
pub(super) fn merged(mut groups: Vec<Group>) -> Vec<(Root, Side)> {
    // Every pass but the last lowers the number of groups.
    loop {
        let parts = components(&groups.iter().map(Group::padded).collect::<Vec<_>>());
        if parts.len() >= groups.len() {
            break;
        }
        let merge = |part: &Vec<usize>| {
            let (first, members) = (&groups[part[0]], part.iter().map(|&index| &groups[index]));
            if part.len() == 1 {
                return first.clone();
            }
            let disc = cover(members.clone().map(|member| &member.disc));
            let is_shared = members.clone().all(|member| member.side == first.side);
            Group::new(disc, members.map(|member| member.count).sum()).on(if is_shared {
                first.side
            } else {
                Side::Unknown
            })
        };
        groups = parts.iter().map(merge).collect();
    }
    let certify = |group: Group| {
        let clearance = group.padded().radius;
        Some((group.root.or_else(|| Root::new(group.disc, clearance, group.count))?, group.side))
    };
    let (roots, sides): (Vec<Root>, Vec<Side>) = groups.into_iter().filter_map(certify).unzip();
    let order = arrange(&roots, &mut keep_disjoint);
    order.into_iter().map(|index| (roots[index].clone(), sides[index])).collect()
}

/// Copies of the roots at `indices`.
fn gathered(roots: &[Root], indices: &[usize]) -> Vec<Root> {
    // Prefetch: this short loop issues many memory loads at once, so the copies then find their
    // data in the cache.
    let touch = |&index: &usize| roots[index].touch();
    std::hint::black_box(indices.iter().map(touch).fold(0, i64::wrapping_add));
    indices.iter().map(|&index| roots[index].clone()).collect()
}

/// Picks disjoint discs from a set that overlaps.
pub(super) type Resolve<'a> = dyn FnMut(&[Root], Vec<usize>) -> Vec<usize> + 'a;

/// Indices of disjoint discs, in the order of the output.
pub(super) fn arrange(roots: &[Root], resolve: &mut Resolve) -> Vec<usize> {
    let mut shifts = [0, 1, 2].map(|third| roots.get(roots.len() * third / 3).map_or(0, shift_for));
    shifts.order_by(Ord::cmp);
    let mut spans: Vec<(f64, f64, usize)> = parallel::tabulate(roots.len(), TASK_ROOTS, |index| {
        let [low, high] = real_span(&roots[index], shifts[1]);
        (low, high, index)
    });
    let by_start =
        |a: &(f64, f64, usize), b: &(f64, f64, usize)| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2));
    if parallel::is_serial(spans.len().div_ceil(8 * TASK_ROOTS)) {
        spans.sort_unstable_by(by_start);
    } else {
        parallel::in_pool(&mut || spans.par_sort_unstable_by(by_start));
    }

    let mut order = Vec::with_capacity(roots.len());
    let mut end = f64::NEG_INFINITY;
    let columns = spans.chunk_by(|last, next| {
        end = end.max(last.1);
        next.0 <= end
    });
    for column in columns {
        match *column {
            [(_, _, only)] => order.push(only),
            // The two commonest ties need no arithmetic: one disc twice, and conjugates off the axis.
            [(_, _, a), (_, _, b)] if roots[a].centre() == roots[b].centre() => {
                order.extend(resolve(roots, vec![a, b]))
            }
            [(_, _, a), (_, _, b)] if are_conjugates(&roots[a], &roots[b]) => {
                order.extend(if roots[a].centre().im.is_negative() { [a, b] } else { [b, a] });
            }
            _ => order.extend(arrange_column(roots, column, resolve)),
        }
    }
    order
}

fn are_conjugates(a: &Root, b: &Root) -> bool {
    [a, b].iter().all(|root| root.is_real() == Some(false)) && *a.centre() == b.centre().conj()
}

/// [`arrange`] in exact arithmetic, for roots whose real parts floats cannot tell apart.
fn arrange_column(
    roots: &[Root],
    column: &[(f64, f64, usize)],
    resolve: &mut Resolve,
) -> Vec<usize> {
    let mut order = Vec::with_capacity(column.len());
    let discs: Vec<Disc> = column.iter().map(|span| roots[span.2].margin_disc()).collect();
    let mut kept = Vec::new();
    for group in components(&discs) {
        let group: Vec<usize> = group.into_iter().map(|place| column[place].2).collect();
        kept.extend(if group.len() > 1 { resolve(roots, group) } else { group });
    }
    for mut tied in split_along(kept, |index| (&roots[index].centre().re, roots[index].radius())) {
        tied.order_by_key(|&index| (&roots[index].centre().im, &roots[index].centre().re));
        order.extend(tied);
    }
    order
}

/// The power of two that brings `root`, and others of its size, into the range of `f64`.
fn shift_for(root: &Root) -> i64 {
    Some(-root.centre().top()).filter(|shift| shift.abs() > 500).unwrap_or(0)
}

/// Floats below and above 2^`shift` times every real part within the margin. The error of the
/// leading bits is less than 2u, and that of the two sums is u each. Outside the range of `f64`,
/// the span reaches infinity.
fn real_span(root: &Root, shift: i64) -> [f64; 2] {
    let middle = root.centre().re.head().to_f64(shift).clamp(f64::MIN, f64::MAX);
    let reach = round_up(
        root.margin().mul_pow2(shift).to_f64_up() + 4.0 * UNIT_ROUNDOFF * middle.abs() + UNDERFLOW,
    );
    [middle - reach, middle + reach]
}

fn is_left_of(a: &Root, b: &Root) -> bool {
    let (a_re, b_re) = (&a.centre().re, &b.centre().re);
    let apart = || {
        let (difference, error) = b_re.add_rounded(&-a_re, 53);
        !difference.is_negative()
            && difference.abs_lower() > Magnitude::sum_up([a.radius(), b.radius(), error])
    };
    let shift = shift_for(a);
    real_span(a, shift)[1] < real_span(b, shift)[0] || apart()
}

fn keep_disjoint(roots: &[Root], mut group: Vec<usize>) -> Vec<usize> {
    group.order_by_key(|&index| {
        (std::cmp::Reverse(roots[index].multiplicity()), roots[index].radius())
    });
    let mut kept: Vec<(usize, Disc)> = Vec::new();
    for index in group {
        let disc = roots[index].margin_disc();
        if kept.iter().all(|(_, other)| disc.centre != other.centre && disc.surely_misses(other)) {
            kept.push((index, disc));
        }
    }
    kept.into_iter().map(|(index, _)| index).collect()
}
