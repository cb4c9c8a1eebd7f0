//! Parts the clusters of a Hermitian matrix, by steps on long eigenvectors (Ogita and Aishima 2019).
//!
//! The residuals are exact. Each step corrects a vector to first order against those whose eigenvalues
//! are far beside its residual, and diagonalizes the matrix anew on each group of near ones. The
//! residuals fall by 26 bits or more, so ever closer eigenvalues come apart.

use std::ops::Range;

use num_complex::Complex64;

use super::{Diagonalized, library};
use crate::ball::float::{pow2, times_pow2};
use crate::ball::{Disc, Magnitude, Point};
use crate::certify::components;
use crate::certify::eigen::{Checked, Digits, Eigenvalue, LongPencil, Pair, Share, with_parted};
use crate::matrix::{Block, Floats};
use crate::runtime::monitor::reserve;
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// Eigenvalues that are this close, relative to the largest, get long vectors together.
const CHAIN_GAP: f64 = pow2(-20);

/// Eigenvalues that are this many times their residuals apart belong to different groups.
const GROUP_GAP: f64 = pow2(26);

/// The bits of the first vectors, and those that a step keeps below the largest residual.
const STEP_BITS: i64 = 56;

/// The steps work with doubles, whose range ends not far past this many bits.
const MOST_BITS: u32 = 768;

/// After this many steps in a row that part nothing, what is left is most likely multiple or zero.
const MOST_IDLE_STEPS: usize = 3;

/// The vectors of one task.
const BATCH: usize = 96;

/// About what an entry of a long vector takes, with its digits and its successor.
const ENTRY_BYTES: f64 = 400.0;

/// Neighbouring shares, and the columns of their eigenvalues.
struct Chain<'a> {
    shares: Vec<&'a Share>,
    columns: Range<usize>,
}

impl Diagonalized {
    /// New shares for the Hermitian `block`, in which the clusters that are `wanted` are parted as far
    /// as `bits` bits allow, and narrowed towards the relative `tolerance`.
    pub(crate) fn parted(
        &self,
        block: &Block,
        wanted: &dyn Fn(&Share) -> bool,
        tolerance: Magnitude,
        bits: u32,
    ) -> Option<Vec<Share>> {
        let is_open = |chain: &Chain| chain.shares.iter().any(|x| x.count() > 1 && wanted(x));
        let (open, mut kept): (Vec<_>, Vec<_>) = self.chains().into_iter().partition(is_open);
        let columns: Vec<usize> = open.iter().flat_map(|chain| chain.columns.clone()).collect();
        (!columns.is_empty()).then_some(())?;
        let mut all = self.part(block, &columns, tolerance, bits.min(MOST_BITS))?.into_iter();
        let mut found = Vec::new();
        for chain in open {
            let own: Vec<Eigenvalue> = all.by_ref().take(chain.columns.len()).collect();
            if are_disjoint(&own) { found.extend(own) } else { kept.push(chain) }
        }
        with_parted(
            block,
            kept.into_iter().flat_map(|chain| chain.shares).cloned().collect(),
            found,
        )
    }

    fn chains(&self) -> Vec<Chain<'_>> {
        let (values, mut shares) = (&self.pairs.values, Vec::from_iter(self.shares()));
        let gap = values.iter().map(|z| z.re.abs()).fold(0.0, f64::max) * CHAIN_GAP;
        shares.order_by(|a, b| a.disc().centre.re.cmp(&b.disc().centre.re));
        let (mut chains, mut start) = (Vec::<Chain>::new(), 0);
        for share in shares {
            let end = start + share.count();
            match chains
                .last_mut()
                .filter(|_| start > 0 && (values[start] - values[start - 1]).re < gap)
            {
                Some(chain) => {
                    chain.shares.push(share);
                    chain.columns.end = end;
                }
                None => chains.push(Chain { shares: vec![share], columns: start..end }),
            }
            start = end;
        }
        chains
    }

    /// A disc with an eigenvalue for each of the `columns`, in ascending order.
    fn part(
        &self,
        block: &Block,
        columns: &[usize],
        tolerance: Magnitude,
        most_bits: u32,
    ) -> Option<Vec<Eigenvalue>> {
        let (n, count) = (block.order(), columns.len());
        reserve(ENTRY_BYTES * (n * count) as f64);
        let first = FirstBasis::new(self, columns);
        let mut pairs = parallel::tabulate(count, BATCH, |j| first.pair(columns[j]));
        let (mut place, mut pencil) = (-STEP_BITS, None);
        let (mut best, mut idle) = (0, 0);
        // Each pass lowers the last place, or ends the loop.
        loop {
            let bits = ((STEP_BITS - place) as u32).next_multiple_of(128).min(most_bits);
            let known = pencil.take().filter(|known: &(u32, LongPencil)| known.0 == bits);
            let made = || Some((bits, LongPencil::new(&self.pencil, self.basis()?, bits)?));
            let long = &pencil.insert(known.or_else(made)?).1;
            let checked =
                parallel::map(pairs.chunks(BATCH), |pairs| long.check_hermitian(block, pairs));
            let found = checked.iter().flat_map(|checked| checked.eigenvalues.clone());
            let found: Vec<Eigenvalue> = found.collect::<Option<_>>()?;
            if found.iter().all(|x| x.disc().is_narrow(tolerance)) && are_disjoint(&found) {
                return Some(found);
            }
            let sizes: Vec<_> =
                found.iter().map(|x| x.disc().radius.mul_pow2(-self.pencil.shift)).collect();
            let groups = groups(&pairs, &sizes);
            let score =
                groups.len() + found.iter().filter(|x| !x.disc().abs_lower().is_zero()).count();
            idle = if score > best || score == 2 * count { 0 } else { idle + 1 };
            best = best.max(score);
            let next = (sizes.iter().max()?.parts().1 - STEP_BITS).max(-i64::from(most_bits));
            if idle == MOST_IDLE_STEPS || next >= place {
                return Some(found);
            }
            place = next;
            pairs = first.step(pairs, &residuals(&checked, &first.vectors), &groups, place)?;
        }
    }
}

fn are_disjoint(eigenvalues: &[Eigenvalue]) -> bool {
    let discs: Vec<Disc> = eigenvalues.iter().map(|x| x.disc().clone()).collect();
    components(&discs).len() == discs.len()
}

/// About the value of `a` less that of `b`.
fn distance(a: &Pair, b: &Pair) -> f64 {
    a.value.re.add_rounded(&-&b.value.re, 53).0.to_f64()
}

/// The runs of `pairs` that the `sizes` of their residuals do not tell well apart.
fn groups(pairs: &[Pair], sizes: &[Magnitude]) -> Vec<Range<usize>> {
    let is_start = |&j: &usize| {
        distance(&pairs[j], &pairs[j - 1]) > GROUP_GAP * sizes[j].max(sizes[j - 1]).to_f64_up()
    };
    let ends = (1..pairs.len()).filter(is_start).chain([pairs.len()]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect()
}

/// The residuals of all batches at their true size, as a matrix that is complex if the `vectors` are.
fn residuals(batches: &[Checked], vectors: &Floats) -> Floats {
    let count = batches.iter().map(|batch| batch.exponents.len()).sum();
    Floats::from_fn((vectors.rows, count), vectors.is_complex(), |i, j| {
        let (batch, j) = (&batches[j / BATCH], j % BATCH);
        batch.residuals.get(i, j) * times_pow2(1.0, batch.exponents[j])
    })
}

/// The multiple of 2^`place` that is nearest to `z`.
fn point(z: Complex64, place: i64) -> Point {
    Point::from_complex(z).map_or(Point::ZERO, |z| z.rounded_at(place).centre)
}

/// The eigenvectors in doubles, with length 1.
struct FirstBasis<'a> {
    values: &'a [Complex64],
    vectors: Floats,
    /// The columns that long vectors stand in for.
    is_long: Vec<bool>,
}

impl<'a> FirstBasis<'a> {
    fn new(solved: &'a Diagonalized, columns: &[usize]) -> Self {
        let (values, mut vectors) = (&solved.pairs.values, solved.pairs.vectors.clone());
        let lengths: Vec<f64> = vectors.column_squares().into_iter().map(f64::sqrt).collect();
        vectors.update(|_, j, z| z / lengths[j]);
        let is_long = (0..values.len()).map(|j| columns.binary_search(&j).is_ok()).collect();
        Self { values, vectors, is_long }
    }

    fn pair(&self, column: usize) -> Pair {
        let vector = (0..self.vectors.rows).map(|i| point(self.vectors.get(i, column), -STEP_BITS));
        Pair { column, value: point(self.values[column], -STEP_BITS), vector: vector.collect() }
    }

    /// Better `pairs` in ascending order, on multiples of 2^`place`.
    fn step(
        &self,
        pairs: Vec<Pair>,
        residuals: &Floats,
        groups: &[Range<usize>],
        place: i64,
    ) -> Option<Vec<Pair>> {
        let (n, count) = residuals.shape();
        let (values, mixing) = mixing(&pairs, residuals, groups, place)?;
        let rough: Vec<f64> = pairs.iter().map(|pair| pair.value.re.to_f64()).collect();
        let mut weights = self.vectors.adjoint().product(residuals);
        weights.update(|i, j, z| match self.is_long[i] {
            true => Complex64::ZERO,
            false => z / (rough[j] - self.values[i].re),
        });
        let corrections = self.vectors.product(&weights);
        let columns: Vec<usize> = pairs.iter().map(|pair| pair.column).collect();
        let mut vectors = Digits::zeros((n, count), count, place);
        for (j, pair) in pairs.into_iter().enumerate() {
            for (i, entry) in pair.vector.iter().enumerate() {
                vectors.set(i, j, &entry.moved(&point(corrections.get(i, j), place), place));
            }
        }
        // In doubles, this product would bring back errors along all the other vectors.
        let mut pairs = parallel::concat(count, BATCH, |batch| {
            let mut weights = Digits::zeros((count, batch.len()), count, place);
            for (k, j) in batch.clone().enumerate() {
                (0..count).for_each(|i| weights.set(i, k, &point(mixing.get(i, j), place)));
            }
            let product = vectors.product(&weights);
            let pair = |(k, j): (usize, usize)| {
                let entries = product[k..].iter().step_by(batch.len());
                let vector = entries.map(|z| z.rounded_at(place).centre).collect();
                Pair { column: columns[j], value: values[j].clone(), vector }
            };
            batch.clone().enumerate().map(pair).collect()
        });
        pairs.order_by(|a, b| a.value.re.cmp(&b.value.re));
        Some(pairs)
    }
}

/// Better values, and the matrix that mixes the vectors of the `pairs` into theirs.
fn mixing(
    pairs: &[Pair],
    residuals: &Floats,
    groups: &[Range<usize>],
    place: i64,
) -> Option<(Vec<Point>, Floats)> {
    let ((n, count), is_complex) = (residuals.shape(), residuals.is_complex());
    let adjoint =
        Floats::from_fn((count, n), is_complex, |j, i| pairs[j].vector[i].to_complex().conj());
    let mut couplings = adjoint.product(residuals);
    let (mut values, mut rotation) = (Vec::new(), Floats::zeros(count, count, is_complex));
    for group in groups {
        let (start, base) = (group.start, &pairs[group.start]);
        let mut small = Floats::from_fn((group.len(), group.len()), is_complex, |i, j| {
            let (i, j) = (start + i, start + j);
            let diagonal = if i == j { distance(&pairs[i], base) } else { 0.0 };
            (couplings.get(i, j) + couplings.get(j, i).conj()) * 0.5 + diagonal
        });
        let scale =
            small.re.iter().chain(&small.im).fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        small.update(|_, _, z| z / scale);
        let solved = library::eigenpairs(small)?;
        for (j, value) in solved.values.iter().enumerate() {
            values.push(base.value.moved(&point((value.re * scale).into(), place), place));
            (0..group.len())
                .for_each(|i| rotation.set(start + i, start + j, solved.vectors.get(i, j)));
        }
    }
    let owners: Vec<&Range<usize>> =
        groups.iter().flat_map(|group| vec![group; group.len()]).collect();
    couplings.update(|i, j, z| match owners[j].contains(&i) {
        true => f64::from(i == j).into(),
        false => z / distance(&pairs[j], &pairs[i]),
    });
    Some((values, couplings.product(&rotation)))
}
