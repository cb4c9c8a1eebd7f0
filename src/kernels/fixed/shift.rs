//! The substitutions x = 1 + t and x = (1 + t)/2 in a polynomial with many long integer coefficients.
//!
//! They are Horner's rule, P ← P·(1 + t) + a, on limbs with room to spare. A *pass* takes twelve steps
//! in registers, with the limbs of one number in the lanes. Divisions by 2 are left for later: four
//! passes gain one limb, which is then rounded away. All passes run on one *chunk* of the coefficients
//! of P, which stays in the cache, and leave what they need of its last one for the next chunk. Only
//! limbs that are not zero cost time.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::{Integers, LIMB_BITS};
use crate::ball::simd::dispatch;
use crate::runtime::monitor::{checkpoint, reserve_list};

/// A limb is at most 2⁴⁹ in size before a pass, and so at most 2⁶¹ after it.
const STEPS: usize = 12;
const PASSES_PER_LIMB: usize = LIMB_BITS / STEPS;

const CHUNK: usize = 64;

/// Coefficients that take each step together, which saves moves between registers.
const GROUP: usize = 4;

/// A chunk holds its limbs with this added, so that the part to keep and the carry are unsigned fields.
const BIAS: u64 = 1 << 63 | 1 << (LIMB_BITS - 1);
const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;
const EXCESS: u64 = (BIAS & LIMB_MASK) + (BIAS >> LIMB_BITS);

/// The limbs in a cache line, which hold a whole number of vectors.
const LINE: usize = 8;

/// The limbs of a coefficient, and a sign for them.
type Term<'a> = (&'a [i64], i64);

/// The ascending coefficients of p(1 + t), or of about p((1 + t)/2) if it `halves`, where p has `count`
/// terms, and a bound on the sum of their errors.
///
/// Multiplying by (1 + t)/2 does not raise the sum of the moduli of the coefficients, so each error
/// counts once, as it was made. Dropping a limb moves a coefficient by at most 1/2.
pub(super) fn shift<'a>(
    count: usize,
    term: &dyn Fn(usize) -> Term<'a>,
    halves: bool,
) -> (Integers, u64) {
    let level = Level::new();
    let lanes = dispatch!(level, simd => lanes(simd));
    // The first passes are filled up with zeros in front.
    let steps = count.next_multiple_of(LIMB_BITS);
    let entries = |pass: usize| {
        let term = |step: usize| match steps - 1 - (pass * STEPS + step) {
            power if power < count => term(power),
            _ => (&[][..], 1),
        };
        let doublings =
            |step: usize| usize::from(halves) * (pass % PASSES_PER_LIMB * STEPS + step + 1);
        interleaved(std::array::from_fn(|step| (term(step), doublings(step))), lanes)
    };
    let mut passes: Vec<Vec<u64>> = (0..steps / STEPS).map(entries).collect();

    // A sum has at most the bits of `count` more than its terms, and one more for each step until a limb is dropped.
    let growth = 3 + usize::from(!halves) * steps / LIMB_BITS;
    let longest = passes.iter().map(Vec::len).max().unwrap_or(0) / STEPS;
    let mut chunk = Chunk::new(longest + growth, lanes);
    let (mut coefficients, mut error) = (Integers::with_room(count * longest), 0);
    // After k chunks, the passes that have not reached their end hold nothing.
    while let Some(first) = passes.iter().position(|pass| !pass.is_empty()) {
        for (index, pass) in passes.iter_mut().enumerate().skip(first) {
            let drops_limb = halves && index % PASSES_PER_LIMB == 0;
            error += u64::from(drops_limb) * CHUNK as u64 / 2;
            checkpoint(CHUNK * (1 + chunk.rows[0].length.max(pass.len() / STEPS)));
            dispatch!(level, simd => chunk.pass(simd, pass, drops_limb));
        }
        error += u64::from(halves) * CHUNK as u64 / 2;
        chunk.finish(&mut coefficients, halves);
        passes.iter_mut().filter(|pass| pass.is_empty()).for_each(Vec::shrink_to_fit);
    }
    (coefficients, error)
}

fn lanes<S: Simd>(_: S) -> usize {
    S::u64s::LEN
}

/// The `terms` of a pass, each times 2 to a power of up to 48. Each run of `lanes` limbs comes for all
/// terms in turn.
fn interleaved(terms: [(Term, usize); STEPS], lanes: usize) -> Vec<u64> {
    let longest = terms.iter().map(|((limbs, _), _)| limbs.len()).max().unwrap_or(0);
    let length = (longest + longest.min(1)).next_multiple_of(lanes);
    checkpoint(STEPS * length);
    reserve_list::<u64>(STEPS * length);
    let mut all = vec![0; STEPS * length];
    for (step, ((limbs, sign), shift)) in terms.into_iter().enumerate() {
        let (mut below, mut limbs) = (0, limbs.iter());
        for runs in all.chunks_exact_mut(STEPS * lanes) {
            for to in &mut runs[step * lanes..][..lanes] {
                let limb = sign * limbs.next().unwrap_or(&0);
                *to = ((limb << shift & LIMB_MASK as i64) + (below >> (LIMB_BITS - shift))) as u64;
                below = limb;
            }
        }
    }
    all
}

/// [`CHUNK`] numbers in biased limbs, whose carries are still to be taken.
struct Rows {
    limbs: Vec<u64>,
    /// Where the first row begins, on a cache line. Each begins with a line of zeros.
    start: usize,
    /// The limbs of a row from this one on are zero.
    length: usize,
}

/// The coefficients before a pass, and room for those after it.
struct Chunk {
    rows: [Rows; 2],
    stride: usize,
    lanes: usize,
}

impl Chunk {
    fn new(longest: usize, lanes: usize) -> Self {
        // An odd number of lines keeps the rows in different sets of the cache.
        let stride = ((longest.div_ceil(LINE) + 3) | 1) * LINE;
        reserve_list::<u64>(2 * CHUNK * stride);
        let rows = [(); 2].map(|()| {
            let limbs = vec![BIAS; CHUNK * stride + LINE];
            Rows { start: limbs.as_ptr().align_offset(8 * LINE).min(LINE), limbs, length: 0 }
        });
        Self { rows, stride, lanes }
    }

    /// Takes [`STEPS`] steps. For each of them, `below` holds the coefficient below the chunk, and is
    /// left with the last one in it.
    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, below: &mut Vec<u64>, drops_limb: bool) {
        let (lanes, stride) = (S::u64s::LEN, self.stride);
        let [from, to] = &mut self.rows;
        let length = from.length.max(below.len() / STEPS);
        below.resize(length * STEPS, 0);
        for (run, below) in below.chunks_exact_mut(STEPS * lanes).enumerate() {
            let mut previous = [S::u64s::splat(simd, 0); STEPS];
            for (previous, limbs) in previous.iter_mut().zip(below.chunks_exact(lanes)) {
                *previous = S::u64s::from_slice(simd, limbs);
            }
            let place = LINE + run * lanes;
            let lower = place + usize::from(drops_limb) - 1;
            let sources = from.limbs[from.start..].chunks_exact(GROUP * stride);
            for (source, rows) in sources.zip(to.limbs[to.start..].chunks_exact_mut(GROUP * stride))
            {
                let mut values = [previous[0]; GROUP];
                for (row, value) in values.iter_mut().enumerate() {
                    let source = &source[row * stride + lower..][..=lanes];
                    let kept = S::u64s::from_slice(simd, &source[1..]) & LIMB_MASK;
                    let carry = S::u64s::from_slice(simd, &source[..lanes]) >> LIMB_BITS as u32;
                    *value = kept + carry - EXCESS;
                }
                for previous in &mut previous {
                    for value in &mut values {
                        (*value, *previous) = (*value + *previous, *value);
                    }
                }
                for (row, value) in values.into_iter().enumerate() {
                    (value + BIAS).store_slice(&mut rows[row * stride + place..][..lanes]);
                }
            }
            for (previous, limbs) in previous.iter().zip(below.chunks_exact_mut(lanes)) {
                previous.store_slice(limbs);
            }
        }
        while let Some(top) = below.len().checked_sub(STEPS * lanes)
            && below[top..].iter().fold(0, |any, limb| any | limb) == 0
        {
            below.truncate(top);
        }
        to.set_length(length, stride, lanes);
        self.rows.swap(0, 1);
    }

    /// Moves the numbers to `coefficients`, and is left with zeros.
    fn finish(&mut self, coefficients: &mut Integers, drops_limb: bool) {
        let Rows { limbs, start, length } = &self.rows[0];
        let carried = |pair: &[u64]| (pair[1] & LIMB_MASK) + (pair[0] >> LIMB_BITS);
        let mut own = Vec::with_capacity(*length);
        for row in limbs[*start..].chunks_exact(self.stride) {
            own.clear();
            own.extend(
                row[LINE - usize::from(!drops_limb)..=LINE + *length]
                    .windows(2)
                    .map(|pair| carried(pair) as i64 - EXCESS as i64),
            );
            coefficients.push(&own);
        }
        self.rows[0].set_length(0, self.stride, self.lanes);
    }
}

impl Rows {
    /// Clears all but the first `written` limbs of each row. The length then covers all limbs that are
    /// not zero, and their carries.
    #[inline(always)]
    fn set_length(&mut self, written: usize, stride: usize, lanes: usize) {
        let limbs = &mut self.limbs[self.start..];
        if written < self.length {
            let stale = LINE + written..LINE + self.length;
            limbs.chunks_exact_mut(stride).for_each(|row| row[stale.clone()].fill(BIAS));
        }
        self.length = written;
        let (mut any, mut carries) = (0, 0);
        for top in limbs.chunks_exact(stride).map(|row| &row[LINE + written - lanes..][..lanes]) {
            any = top.iter().fold(any, |any, limb| any | limb ^ BIAS);
            carries |= top[lanes - 1] ^ BIAS;
        }
        if carries >> LIMB_BITS != 0 {
            self.length += lanes;
        } else if any == 0 && written > 0 {
            // The run below may have a carry.
            let carry = |row: &[u64]| (row[LINE + written - lanes - 1] ^ BIAS) >> LIMB_BITS;
            if limbs.chunks_exact(stride).all(|row| carry(row) == 0) {
                self.length -= lanes;
            }
        }
    }
}
