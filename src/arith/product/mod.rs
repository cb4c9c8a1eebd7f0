//! Products in which every coefficient is as accurate as the classical sum would make it.
//!
//! The radii come first. With m for the size of a centre and r for a radius, coefficient k gets
//! R_k = Σ m_i·r_j + (r_i + 2^-p·m_i)(m_j + r_j) over i + j = k. That tells how many bits of each
//! term matter, and the centres are then multiplied in fixed point, tile by tile (Kobel and
//! Sagraloff, Theorem 3, for each tile).

mod majorant;
mod tiling;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use self::tiling::{DROP_ALL, Height, Side, Tile, Tiling, heights};
use super::{powers, precision};
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, Magnitude, Point};
use crate::exact::{gaussian_product, long};
use crate::runtime::monitor::{checkpoint, reserve};

/// The fixed-point error adds at most 3·2^-GUARD_BITS to a radius.
const GUARD_BITS: i64 = 8;

/// Sums of heights cannot overflow while each is within this.
const MAX_HEIGHT: i64 = 1 << 54;

/// The first `length` coefficients of a·b, or all if there are fewer.
pub(crate) fn product<B: BallField>(
    a: &[ComplexBall<B>],
    b: &[ComplexBall<B>],
    length: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let (a, b) = (&a[..a.len().min(length)], &b[..b.len().min(length)]);
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let length = length.min(a.len() + b.len() - 1);
    let crossover = if B::FIXED_BITS.is_some() { 20 } else { 6 };
    if a.len().min(b.len()) < crossover {
        return classical(a, b, length, bits);
    }
    let Some(ratio) = common_ratio(a, b, precision::<B>(bits)) else {
        return tiled(a, b, length, bits);
    };
    let scaled = |x: &[ComplexBall<B>], ratio: &ComplexBall<B>| -> Vec<_> {
        x.iter().zip(powers(ratio, bits)).map(|(x, power)| x.mul(&power, bits)).collect()
    };
    let inverse = ratio.recip(bits);
    scaled(&tiled(&scaled(a, &inverse), &scaled(b, &inverse), length, bits), &ratio)
}

fn classical<B: BallField>(
    a: &[ComplexBall<B>],
    b: &[ComplexBall<B>],
    length: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let coefficient = |k: usize| {
        let indices = k.saturating_sub(b.len() - 1)..a.len().min(k + 1);
        checkpoint(64 * indices.len());
        let terms = indices.map(|i| a[i].mul(&b[k - i], bits));
        terms.reduce(|sum, term| sum.add(&term, bits)).unwrap_or_else(ComplexBall::zero)
    };
    (0..length).map(coefficient).collect()
}

/// Tiles are levelled by powers of two alone, so long factors that both grow like 3^i would need
/// quadratically many. This is the ratio to divide out first, when that is so.
fn common_ratio<B: BallField>(
    a: &[ComplexBall<B>],
    b: &[ComplexBall<B>],
    precision: u32,
) -> Option<ComplexBall<B>> {
    let slope = |x: &[ComplexBall<B>]| {
        (x[x.len() - 1].abs_upper().log2() - x[0].abs_upper().log2()) / (x.len() - 1) as f64
    };
    let (a_slope, b_slope) = (slope(a), slope(b));
    let fraction = a_slope - a_slope.round();
    let drift = fraction.abs() * a.len().min(b.len()) as f64;
    let worthwhile =
        drift > f64::from(precision) + 512.0 && 4.0 * (a_slope - b_slope).abs() < fraction.abs();
    worthwhile.then(|| ComplexBall::from_f64(fraction.exp2()))
}

/// The centres of a factor, with bounds on them and their radii.
struct Operand {
    centres: Vec<Point>,
    sizes: Vec<Magnitude>,
    radii: Vec<Magnitude>,
    heights: Vec<Height>,
}

impl Operand {
    fn new<B: BallField>(balls: &[ComplexBall<B>]) -> Self {
        let sizes: Vec<_> = balls.iter().map(ComplexBall::centre_abs_upper).collect();
        Self {
            centres: balls.iter().map(ComplexBall::centre).collect(),
            radii: balls.iter().map(ComplexBall::radius).collect(),
            heights: heights(&sizes),
            sizes,
        }
    }

    /// r + 2^exponent·m for each coefficient.
    fn radii_plus_sizes(&self, exponent: i64) -> Vec<Magnitude> {
        self.radii.iter().zip(&self.sizes).map(|(r, m)| r.add_up(m.mul_pow2(exponent))).collect()
    }

    /// The real and imaginary parts on a side as whole numbers of units, and the first unit. It
    /// is larger than the side's where that loses nothing, as for small integers.
    fn in_units(&self, side: &Side, slope: i64) -> ([Vec<IBig>; 2], i64) {
        let centres = || self.centres[side.indices.clone()].iter().zip(0..);
        let last_places = centres().flat_map(|(z, n)| {
            [&z.re, &z.im].map(|x| if x.is_zero() { side.top } else { x.exponent() - slope * n })
        });
        let unit = last_places.fold(side.top, i64::min).max(side.unit());
        let re = centres().map(|(z, n)| truncated(&z.re, unit + slope * n)).collect();
        let im = centres().map(|(z, n)| truncated(&z.im, unit + slope * n)).collect();
        ([re, im], unit)
    }
}

/// x / 2^unit, rounded toward zero.
fn truncated(x: &Dyadic, unit: i64) -> IBig {
    checkpoint(64);
    match x.exponent() - unit {
        shift @ 0.. => x.mantissa() << shift as usize,
        shift => {
            let dropped = shift.unsigned_abs().min(x.bits() as u64) as usize;
            IBig::from_parts(x.mantissa().sign(), x.mantissa().unsigned_abs() >> dropped)
        }
    }
}

/// The centres of a product, coefficient k in units of 2^floor_k.
struct Sums<'a> {
    floors: &'a [i64],
    parts: Vec<[IBig; 2]>,
}

impl Sums<'_> {
    /// Adds value·2^exponent to one part, with an error below one unit.
    fn add(&mut self, degree: usize, part: usize, value: IBig, exponent: i64) {
        checkpoint(64);
        if let Some(floor) = self.floors.get(degree).filter(|_| !value.is_zero()) {
            self.parts[degree][part] += match exponent - floor {
                shift @ 0.. => value << shift as usize,
                shift => value >> usize::try_from(-shift).unwrap_or(usize::MAX),
            };
        }
    }

    fn add_even_tile(&mut self, factors: [(&Operand, &Side); 2], slope: i64) {
        let [(x, x_unit), (y, y_unit)] = factors.map(|(factor, side)| factor.in_units(side, slope));
        let [a, b] = factors.map(|(_, side)| side);
        let first = a.indices.start + b.indices.start;
        let parts = gaussian_product([&x[0], &x[1]], [&y[0], &y[1]], self.floors.len() - first);
        for (part, values) in parts.into_iter().enumerate() {
            for (n, value) in values.into_iter().enumerate() {
                self.add(first + n, part, value, x_unit + y_unit + slope * n as i64);
            }
        }
    }

    fn add_term(&mut self, degree: usize, x: &Point, y: &Point) {
        let minus_y_im = -&y.im;
        let products = [(&x.re, &y.re), (&x.re, &y.im), (&x.im, &minus_y_im), (&x.im, &y.re)];
        for (index, (x, y)) in products.into_iter().enumerate() {
            self.add(
                degree,
                index % 2,
                long::product(x.mantissa(), y.mantissa()),
                x.exponent() + y.exponent(),
            );
        }
    }
}

/// A term in an even tile errs by 2^floor + 2^-p·m_i·m_j when its factors are rounded, and brings
/// at most one addition of √2·2^floor. A term alone brings two such additions, and a dropped one
/// is below 2^floor. So R_k + 3n·2^floor covers a coefficient of n terms.
fn tiled<B: BallField>(
    a: &[ComplexBall<B>],
    b: &[ComplexBall<B>],
    length: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    // Each term has its centre, its bounds, and two sums of twice the precision.
    reserve((a.len() + b.len()) as f64 * (400.0 + f64::from(precision::<B>(bits))));
    let (x, y) = (Operand::new(a), Operand::new(b));
    let bounds = || [&x.sizes, &x.radii, &y.sizes, &y.radii].into_iter().flatten();
    if !bounds().all(|bound| bound.is_finite()) {
        return vec![ComplexBall::unbounded(); length];
    }
    if bounds().any(|bound| bound.parts().1.abs() > MAX_HEIGHT) {
        return classical(a, b, length, bits);
    }
    let mut balls = Vec::with_capacity(length);
    for disc in tiled_discs(&x, &y, length, precision::<B>(bits).into()) {
        checkpoint(512);
        balls.push(ComplexBall::from_disc(&disc, bits));
    }
    balls
}

/// The part of [`tiled`] that is the same on every backend.
fn tiled_discs(x: &Operand, y: &Operand, length: usize, relative_bits: i64) -> Vec<Disc> {
    let (x_doubts, y_sizes) = (x.radii_plus_sizes(-relative_bits), y.radii_plus_sizes(0));
    let mut radii = majorant::product(&x_doubts, &y_sizes, length);
    for (radius, more) in radii.iter_mut().zip(majorant::product(&x.sizes, &y.radii, length)) {
        *radius = radius.add_up(more);
    }

    let terms = x.sizes.len().min(y.sizes.len());
    let floor =
        |radius: Height| radius.map_or(DROP_ALL, |h| h - 1 - terms.bit_len() as i64 - GUARD_BITS);
    let floors: Vec<i64> = heights(&radii).into_iter().map(floor).collect();
    let budget = 5 * relative_bits + 1024;
    let tiling = Tiling { a: &x.heights, b: &y.heights, floors: &floors, relative_bits, budget };
    let mut sums = Sums { floors: &floors, parts: vec![Default::default(); length] };
    for tile in tiling.tiles() {
        match tile {
            Tile::Even { a, b, slope } => sums.add_even_tile([(x, &a), (y, &b)], slope),
            Tile::Ragged { a, b } => {
                for (i, j) in a.flat_map(|i| b.clone().map(move |j| (i, j))) {
                    checkpoint(4);
                    let height = x.heights[i].zip(y.heights[j]).map(|(x, y)| x + y);
                    if height.zip(floors.get(i + j)).is_some_and(|(height, &floor)| height > floor)
                    {
                        sums.add_term(i + j, &x.centres[i], &y.centres[j]);
                    }
                }
            }
        }
    }

    let disc = |(([re, im], &floor), radius): (([IBig; 2], &i64), Magnitude)| {
        checkpoint(64);
        if radius.is_zero() {
            return Point::ZERO.into();
        }
        let centre = Point { re: Dyadic::new(re, floor), im: Dyadic::new(im, floor) };
        let error = Magnitude::from_f64(3.0 * terms as f64).mul_pow2(floor);
        Disc { centre, radius: radius.add_up(error) }
    };
    sums.parts.into_iter().zip(&floors).zip(radii).map(disc).collect()
}
