//! Reads the expansion of a sector out of the finished table.

use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::{MAX_ORDERS, Shape, cell_len, load};
use crate::ball::float::rounding_factor;
use crate::ball::simd::{dispatch, prefetch};
use crate::ball::{ComplexBall, Jet, Magnitude};
use crate::kernels::buffers::Floats;
use crate::kernels::lanes::{Hardware, Lanes, Pair, Parts};
use crate::kernels::simd_horner::{Blocks, Term, evaluate};
use crate::kernels::{SectorTable, UnitRoots};

/// Sectors are searched in order. This is even, as real input takes every other one.
const READ_AHEAD_ROWS: usize = 8;

const ROOM: [Complex64; MAX_ORDERS] = [Complex64::ZERO; _];

/// n(n − 1), for the real and for the imaginary part of order n.
const BENDS: [[f64; 2]; MAX_ORDERS] = {
    let (mut all, mut order) = ([[0.0; 2]; _], 1);
    while order < MAX_ORDERS {
        all[order] = [(order * (order - 1)) as f64; 2];
        order += 1;
    }
    all
};

pub(super) struct Table {
    pub(super) floats: Floats,
    pub(super) shape: Shape,
    /// The sectors that may be read, in rising order, unless all may.
    pub(super) wanted: Option<Vec<usize>>,
    pub(super) error: Magnitude,
}

impl Table {
    /// One `part` of the coefficients of `sector`, at the start of `room`.
    fn unpack<'a, B: Hardware>(
        &self,
        sector: usize,
        part: usize,
        room: &'a mut [Complex64],
    ) -> &'a [Complex64] {
        let is_wanted = self.wanted.as_ref().is_none_or(|all| all.binary_search(&sector).is_ok());
        assert!(is_wanted, "the table was not asked for this sector");
        let Shape { level, orders, stride, .. } = self.shape;
        let row = sector >> stride.trailing_zeros();
        dispatch!(level, simd => self.unpack_with::<_, B>(simd, row, part, room));
        &room[..orders]
    }

    /// For packed Z = X + iY with X and Y real before the transform, X(ω) = (Z(ω) + conj Z(conj ω))/2
    /// and Y(ω) = (Z(ω) − conj Z(conj ω))/2i.
    #[inline(always)]
    fn unpack_with<S: Simd, B: Hardware>(
        &self,
        simd: S,
        row: usize,
        part: usize,
        out: &mut [Complex64],
    ) {
        let (Shape { width, row_len, packed, .. }, lanes) = (self.shape, S::f64s::LEN);
        let cells =
            |row: usize| self.floats[row * row_len..][..row_len].chunks_exact(cell_len::<S, B>());
        let (low, high) = out.split_at_mut(width);
        if !packed {
            for (cell, out) in cells(row).zip(low.chunks_exact_mut(lanes)) {
                interleave::<S, B>(load::<S, B>(simd, cell), part, 1.0, out);
            }
            return;
        }
        let outs = low.chunks_exact_mut(lanes).zip(high.chunks_exact_mut(lanes));
        for ((own, mirror), (low, high)) in
            cells(row).zip(cells(UnitRoots::conjugate(row))).zip(outs)
        {
            let (z, w) = (load::<S, B>(simd, own), load::<S, B>(simd, mirror));
            interleave::<S, B>(Pair { re: z.re.add(w.re), im: z.im.sub(w.im) }, part, 0.5, low);
            interleave::<S, B>(Pair { re: z.im.add(w.im), im: w.re.sub(z.re) }, part, 0.5, high);
        }
    }

    fn map<B: Hardware, T>(&self, sector: usize, make: impl Fn([Parts; 2]) -> T) -> Vec<T> {
        let (high, low) = (&mut { ROOM }, &mut { ROOM });
        let high = self.unpack::<B>(sector, 0, high);
        let low = if B::PARTS == 2 { self.unpack::<B>(sector, 1, low) } else { &ROOM };
        high.iter()
            .zip(low)
            .map(|(high, low)| make([[high.re, low.re], [high.im, low.im]]))
            .collect()
    }

    fn read_ahead(&self, sector: usize) {
        let Shape { level, row_len, packed, .. } = self.shape;
        let fetch = |row: usize| {
            prefetch(
                level,
                self.floats.get(row * row_len..(row + 1) * row_len).unwrap_or_default(),
            );
        };
        fetch(sector + READ_AHEAD_ROWS);
        if packed {
            fetch(UnitRoots::conjugate(sector + READ_AHEAD_ROWS));
        }
    }
}

#[inline(always)]
fn interleave<S: Simd, B: Hardware>(
    pair: Pair<B::Lanes<S>>,
    part: usize,
    factor: f64,
    out: &mut [Complex64],
) {
    let part = part.min(B::PARTS - 1);
    let (re, im) = (pair.re.part(part) * factor, pair.im.part(part) * factor);
    for (lane, out) in out.iter_mut().enumerate() {
        *out = Complex64::new(re[lane], im[lane]);
    }
}

impl<B: Hardware> SectorTable<B> for Table {
    fn error(&self) -> Magnitude {
        self.error
    }

    fn coefficients(&self, sector: usize) -> Vec<ComplexBall<B>> {
        self.map::<B, _>(sector, |[re, im]| ComplexBall::new(B::from_parts(re), B::from_parts(im)))
    }

    fn sketch(&self, sector: usize, sketch: &mut Vec<Complex64>) -> (i64, Magnitude) {
        if self.wanted.is_none() {
            self.read_ahead(sector);
        }
        sketch.resize(self.shape.width << usize::from(self.shape.packed), Complex64::ZERO);
        self.unpack::<B>(sector, 0, sketch);
        sketch.truncate(self.shape.orders);
        (0, Magnitude::ZERO)
    }

    fn jets(&self, sector: usize, points: &[ComplexBall<B>], _: u32) -> Vec<Jet<ComplexBall<B>>> {
        let terms = self.map::<B, _>(sector, |value| Term::new::<B>(value, 0.0));
        evaluate(self.shape.level, &Blocks::single(terms), points, true)
    }

    fn floats(&self, sector: usize) -> (Vec<Complex64>, Magnitude) {
        let room = &mut { ROOM };
        let low = if B::PARTS == 2 { self.unpack::<B>(sector, 1, room) } else { &[] };
        let rest = weighted_size(low, &[[1.0; 2]; MAX_ORDERS]);
        (self.unpack::<B>(sector, 0, room).to_vec(), rest)
    }

    fn curvature(&self, sector: usize) -> Magnitude {
        weighted_size(self.unpack::<B>(sector, 0, &mut { ROOM }), &BENDS)
    }
}

/// At least the sum of the parts of `terms` in size, each times its whole weight, even if they have
/// been rounded once. Real and imaginary parts are summed apart, and do not wait for each other.
fn weighted_size(terms: &[Complex64], weights: &[[f64; 2]]) -> Magnitude {
    let add = |[re, im]: [f64; 2], (term, weight): (&Complex64, &[f64; 2])| {
        [re + term.re.abs() * weight[0], im + term.im.abs() * weight[1]]
    };
    let [re, im] = terms.iter().zip(weights).fold([0.0; 2], add);
    Magnitude::from_f64((re + im) * rounding_factor(terms.len() + 3))
}
