//! Each block of a determinant solved by the method that its structure allows, and kept for narrowing.

use super::costs;
use crate::ball::{Disc, Magnitude};
use crate::certify::eigen::{Eigenvalue, Share, entry_shares, roots_of};
use crate::certify::{Root, components};
use crate::matrix::{Block, Determinant};
use crate::number::{Exactness, Number};
use crate::plan::planner::Problem;
use crate::poly::evaluator::Evaluator;
use crate::poly::forms::Form;
use crate::runtime::monitor::attempt;
use crate::runtime::sorting::Sorting;
use crate::search::eigen::{Bisected, Diagonalized, HAS_LIBRARY};

/// Bits beyond those that the digits, the size and the condition of an eigenvalue call for.
const GUARD_BITS: i64 = 16;

/// A disc that holds zero is narrowed by this many bits, in the hope that it leaves zero.
const HOPED_BITS: i64 = 64;

/// Clusters are parted down to this many bits below the largest entry.
const PARTED_BITS: i64 = 640;

/// Exact coefficients that cost this many times the eigenvectors are not worth having for a defective
/// eigenvalue before other bases are tried.
const RETRY_SHARE: f64 = 100.0;

pub(in crate::plan) struct Spectrum {
    /// The blocks of order 1, and their shares.
    entries: (Vec<Number>, Vec<Share>),
    /// The other blocks, each with its place in the determinant.
    parts: Vec<(usize, Part)>,
}

enum Part {
    Tridiagonal(Bisected),
    Dense(Box<Diagonalized>),
}

/// Whether there is a method for each block.
pub(super) fn applies(determinant: &Determinant) -> bool {
    let is_served = |block: &Block| {
        block.couplings().is_some()
            || block.only_entry().is_some()
            || (block.has_invertible_b() && (HAS_LIBRARY || !determinant.has_coefficients()))
    };
    determinant.blocks().all(is_served)
}

/// The precision that narrows an eigenvalue to the `tolerance`, if it loses so many bits.
pub(super) fn bits_for(problem: &Problem, tolerance: Magnitude, lost: i64) -> u32 {
    let wanted = (lost + GUARD_BITS - tolerance.parts().1).clamp(106, u32::MAX.into()) as u32;
    wanted.min(problem.ladder.precision_for(wanted))
}

impl Part {
    fn shares(&self) -> &[Share] {
        match self {
            Self::Tridiagonal(part) => part.shares(),
            Self::Dense(part) => part.shares(),
        }
    }

    fn name(block: &Block) -> &'static str {
        if block.couplings().is_some() { "sturm" } else { "eigenvectors" }
    }
}

impl Spectrum {
    /// That of the `problem`, which is worked out once. `None` if a block has no proof, or the call was stopped.
    pub(super) fn of<'p>(problem: &'p Problem) -> Option<&'p Self> {
        let solve = || attempt(|| Self::new(problem, problem.f().determinant()?))?;
        problem.spectrum.get_or_init(solve).as_ref()
    }

    fn new(problem: &Problem, determinant: &Determinant) -> Option<Self> {
        let shared = problem.shared();
        let (mut entries, mut parts) = (Vec::new(), Vec::new());
        for (place, block) in determinant.blocks().enumerate() {
            shared.journal.begin(Part::name(block));
            problem.ladder.rung(0);
            shared.journal.meter.charge(costs::discs(block));
            let is_thorough = || {
                problem.f().exactness() == Exactness::Uncertain
                    || !determinant.has_coefficients()
                    || (problem.question.clusters
                        && determinant.expansion_cost() > RETRY_SHARE * costs::discs(block))
            };
            match (block.only_entry(), block.couplings()) {
                (Some(entry), _) => entries.push(entry),
                (_, Some(_)) => parts.push((place, Part::Tridiagonal(Bisected::new(block)?))),
                _ => {
                    parts.push((place, Part::Dense(Diagonalized::new(block, &is_thorough)?.into())))
                }
            }
            shared.monitor.advance(block.degree(), problem.lowest_bits());
        }
        let shares = entry_shares(&entries);
        Some(Self { entries: (entries, shares), parts })
    }

    /// Each share, with the index of its part, or `None` for an entry.
    fn shares(&self) -> impl Iterator<Item = (Option<usize>, &Share)> {
        let parts = self.parts.iter().enumerate();
        let of_parts =
            parts.flat_map(|(k, part)| part.1.shares().iter().map(move |x| (Some(k), x)));
        self.entries.1.iter().map(|share| (None, share)).chain(of_parts)
    }

    pub(super) fn roots(&self, problem: &Problem) -> Vec<Root> {
        let shares = self.shares().map(|(_, share)| share.clone()).collect();
        roots_of(shares, problem.degree(), problem.f().is_real())
    }

    /// The dense Hermitian blocks that have clusters, each with the number of eigenvalues in those.
    pub(super) fn hermitian_clusters<'a>(
        &'a self,
        determinant: &'a Determinant,
    ) -> impl Iterator<Item = (&'a Block, usize)> {
        self.with_blocks(determinant).filter_map(|(part, block)| {
            let clustered = part.shares().iter().map(Share::count).filter(|&count| count > 1).sum();
            let applies = matches!(part, Part::Dense(_)) && block.is_hermitian();
            (applies && clustered > 0).then_some((block, clustered))
        })
    }

    fn with_blocks<'a>(
        &'a self,
        determinant: &'a Determinant,
    ) -> impl Iterator<Item = (&'a Part, &'a Block)> {
        let blocks = determinant.blocks().filter(|block| block.only_entry().is_none());
        self.parts.iter().map(|(_, part)| part).zip(blocks)
    }

    /// [`Spectrum::roots`] after an attempt to part the `open` clusters.
    pub(super) fn parted_roots(&self, problem: &Problem, open: &[Root]) -> Vec<Root> {
        let Some(determinant) = problem.f().determinant() else { return Vec::new() };
        let tolerance = problem.question.tolerance.min(Magnitude::pow2(-4));
        let bits = bits_for(problem, tolerance, PARTED_BITS);
        problem.ladder.rung(bits_for(problem, tolerance, HOPED_BITS));
        let wanted =
            |share: &Share| open.iter().any(|root| !root.disc().surely_misses(share.disc()));
        let mut shares = self.entries.1.clone();
        for (part, block) in self.with_blocks(determinant) {
            let parted = match part {
                Part::Dense(part) if block.is_hermitian() => {
                    attempt(|| part.parted(block, &wanted, tolerance, bits)).flatten()
                }
                _ => None,
            };
            shares.extend(parted.unwrap_or_else(|| part.shares().to_vec()));
        }
        roots_of(shares, problem.degree(), problem.f().is_real())
    }

    /// Narrows the `roots` towards the `tolerance`, as far as the precision and the entries allow.
    pub(super) fn narrow(
        &self,
        problem: &Problem,
        mut roots: Vec<&mut Root>,
        tolerance: Magnitude,
    ) {
        let Some(determinant) = problem.f().determinant() else { return };
        let blocks: Vec<&Block> = determinant.blocks().collect();
        let mut sources = self.sources(&roots);
        sources.order_by_key(|source| source.0);
        for same in sources.chunk_by(|a, b| a.0 == b.0) {
            let indices: Vec<usize> = same.iter().map(|source| source.1).collect();
            let size = |disc: &Disc| disc.abs_lower().max(disc.radius.mul_pow2(-HOPED_BITS));
            let smallest = same.iter().map(|source| size(roots[source.2].disc())).min();
            let enter = |lost: i64, block: Option<&Block>| {
                let bits = bits_for(problem, tolerance, lost);
                problem.ladder.rung(bits);
                let cost = block.map_or(0.0, |block| costs::digits(block, bits));
                problem.shared().journal.meter.charge(cost * indices.len() as f64);
                bits
            };
            let found = match same[0].0.map(|part| &self.parts[part]) {
                None => {
                    let (entries, bits) = (&self.entries.0, enter(0, None));
                    indices
                        .iter()
                        .map(|&k| attempt(|| Eigenvalue::of_entry(&entries[k], bits)))
                        .collect()
                }
                Some((place, Part::Tridiagonal(part))) if part.can_refine() => {
                    let lost = part.lost_bits(smallest.unwrap_or(Magnitude::ONE));
                    part.refine(
                        blocks[*place],
                        &indices,
                        tolerance,
                        enter(lost, Some(blocks[*place])),
                    )
                }
                Some((place, Part::Dense(part))) if part.can_refine() => {
                    let lost = part.lost_bits(smallest.unwrap_or(Magnitude::ONE));
                    part.refine(&indices, tolerance, enter(lost, Some(blocks[*place])))
                }
                Some(_) => Vec::new(),
            };
            for (source, eigenvalue) in same.iter().zip(found) {
                eigenvalue.into_iter().for_each(|eigenvalue| eigenvalue.narrow(roots[source.2]));
            }
        }
    }

    /// For each of the `roots` that meets just one share: its part, its index there, and the index of the root.
    fn sources(&self, roots: &[&mut Root]) -> Vec<(Option<usize>, usize, usize)> {
        let shares: Vec<_> = self.shares().collect();
        let discs = roots.iter().map(|root| root.disc()).chain(shares.iter().map(|x| x.1.disc()));
        let source = |group: Vec<usize>| {
            let [root, share] = group[..] else { return None };
            let (root, share) = (root.min(share), root.max(share).checked_sub(roots.len())?);
            (root < roots.len()).then_some((shares[share].0, shares[share].1.index()?, root))
        };
        components(&discs.cloned().collect::<Vec<_>>()).into_iter().filter_map(source).collect()
    }
}
