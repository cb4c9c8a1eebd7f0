//! Reads the expansion of a sector out of the finished table.

use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::{Shape, cell_len, load};
use crate::ball::float::rounding_factor;
use crate::ball::simd::{dispatch, prefetch};
use crate::ball::{ComplexBall, Jet, Magnitude};
use crate::kernels::buffers::Floats;
use crate::kernels::lanes::{Hardware, Lanes, Pair, Parts};
use crate::kernels::simd_horner::{Blocks, Term, evaluate};
use crate::kernels::{SectorTable, UnitRoots};

/// Sectors are searched in order. This is even, as real input takes every other one.
const READ_AHEAD_ROWS: usize = 8;

pub(super) struct Table {
    pub(super) floats: Floats,
    pub(super) shape: Shape,
    /// The sectors that may be read, in rising order, unless all may.
    pub(super) wanted: Option<Vec<usize>>,
    pub(super) error: Magnitude,
}

impl Table {
    /// Sets `out` to one `part` of the coefficients of `sector`.
    fn unpack<B: Hardware>(&self, sector: usize, part: usize, out: &mut Vec<Complex64>) {
        let is_wanted = self.wanted.as_ref().is_none_or(|all| all.binary_search(&sector).is_ok());
        assert!(is_wanted, "the table was not asked for this sector");
        let Shape { level, orders, width, packed, stride, .. } = self.shape;
        let row = sector >> stride.trailing_zeros();
        out.resize(width << usize::from(packed), Complex64::ZERO);
        dispatch!(level, simd => self.unpack_with::<_, B>(simd, row, part, out));
        out.truncate(orders);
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

    fn unpacked<B: Hardware>(&self, sector: usize, part: usize) -> Vec<Complex64> {
        let mut out = Vec::new();
        if part < B::PARTS {
            self.unpack::<B>(sector, part, &mut out);
        }
        out
    }

    fn map<B: Hardware, T>(&self, sector: usize, make: impl Fn([Parts; 2]) -> T) -> Vec<T> {
        let [high, low] = [0, 1].map(|part| self.unpacked::<B>(sector, part));
        let both = |(order, high): (usize, &Complex64)| {
            let low = if B::PARTS == 2 { low[order] } else { Complex64::ZERO };
            make([[high.re, low.re], [high.im, low.im]])
        };
        high.iter().enumerate().map(both).collect()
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
        self.unpack::<B>(sector, 0, sketch);
        (0, Magnitude::ZERO)
    }

    fn jets(&self, sector: usize, points: &[ComplexBall<B>], _: u32) -> Vec<Jet<ComplexBall<B>>> {
        let terms = self.map::<B, _>(sector, |value| Term::new::<B>(value, 0.0));
        evaluate(self.shape.level, &Blocks::single(terms), points, true)
    }

    fn floats(&self, sector: usize) -> (Vec<Complex64>, Magnitude) {
        let rest: f64 = self.unpacked::<B>(sector, 1).iter().map(Complex64::l1_norm).sum();
        let rest = Magnitude::from_f64(rest * rounding_factor(self.shape.orders));
        (self.unpacked::<B>(sector, 0), rest)
    }

    fn curvature(&self, sector: usize) -> Magnitude {
        let (mut sum, mut weight, mut order) = (0.0, 0.0, 0.0);
        for coefficient in self.unpacked::<B>(sector, 0) {
            sum += coefficient.l1_norm() * weight;
            (weight, order) = (weight + 2.0 * order, order + 1.0);
        }
        Magnitude::from_f64(sum * rounding_factor(self.shape.orders + 3))
    }
}
