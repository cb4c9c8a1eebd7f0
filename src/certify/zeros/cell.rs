//! The squares and intervals of a cover, and the ways to be rid of one without counting zeros.

use super::{Cover, Stretch};
use crate::ball::disc_lanes::LANES;
use crate::ball::{ComplexBall, Disc, Dyadic, F64Ball, Magnitude, Point};
use crate::function::{Exact, Model, Node, Op, Range, Rung, Sheet, Zone};
use crate::region::Side;
use crate::runtime::sorting::Sorting;

/// Above √2.
pub(super) const DIAGONAL: f64 = 1.414_306_640_625;

/// All zeros of one factor in the region.
pub(crate) struct Whole {
    factor: usize,
}

impl Whole {
    pub(super) fn of(factor: usize) -> Self {
        Self { factor }
    }

    pub(crate) fn factor(&self) -> usize {
        self.factor
    }
}

/// The zeros of one factor in the region that lie within 2^`level` of `centre` in each coordinate, at
/// points where the factor takes the values of `sheet`.
pub(crate) struct Cell {
    pub(super) factor: usize,
    pub(super) centre: Point,
    pub(super) level: i64,
    pub(super) sheet: Sheet,
    /// Whether it is an interval of the real line.
    pub(super) is_line: bool,
    /// Whether it stands for its mirror image too. The factor is then symmetric.
    pub(super) has_mirror: bool,
    /// Whether its parts need not be compared with the region. That only keeps more of them.
    pub(super) is_inside: bool,
}

/// A cell, and the model of its factor on the disc of radius 2^(level + 1) around its centre.
pub(crate) struct Modelled {
    pub(super) cell: Cell,
    pub(super) model: Result<Model, Node>,
    /// Whether its rung has lanes, which would not do for it.
    pub(crate) missed_lanes: bool,
}

impl Modelled {
    pub(crate) fn model(&self) -> Option<&Model> {
        self.model.as_ref().ok()
    }

    pub(crate) fn into_cell(self) -> Cell {
        self.cell
    }
}

impl Cell {
    pub(super) fn new(factor: usize, centre: Point, level: i64, is_line: bool) -> Self {
        let sheet = Sheet::default();
        Self { factor, centre, level, sheet, is_line, has_mirror: false, is_inside: false }
    }

    pub(crate) fn level(&self) -> i64 {
        self.level
    }

    pub(crate) fn centre(&self) -> &Point {
        &self.centre
    }

    pub(crate) fn is_line(&self) -> bool {
        self.is_line
    }

    /// A disc that holds the cell.
    pub(crate) fn disc(&self) -> Disc {
        Disc { centre: self.centre.clone(), radius: self.radius() }
    }

    fn radius(&self) -> Magnitude {
        Magnitude::from_f64(if self.is_line { 1.0 } else { DIAGONAL }).mul_pow2(self.level)
    }

    pub(crate) fn range(&self) -> Range {
        Range::of(ComplexBall::from_point(&self.centre, 53).widen(self.radius()), self.is_line)
    }

    fn with_centre(&self, centre: Point, level: i64) -> Self {
        Self { centre, level, sheet: self.sheet.clone(), ..*self }
    }
}

impl Cover<'_> {
    /// The cell of this `level` around 0, and the stretches beyond it.
    pub(crate) fn open(&self, whole: Whole, level: i64) -> (Cell, Vec<Stretch>) {
        let cell = Cell::new(whole.factor, Point::ZERO, level, self.is_line);
        let beyond = self.stretches_beyond(whole.factor, level);
        self.exchange(1 + beyond.len());
        (cell, beyond)
    }

    /// The halves or quarters of `cell` that may meet the region. For a symmetric factor, those above the
    /// real axis stand for their mirror images.
    pub(crate) fn split(&self, cell: Cell, keep: &mut dyn FnMut(Cell)) {
        let level = cell.level - 1;
        let steps = [-1, 1].map(|sign| Dyadic::from_i64(sign, level));
        let folds = !cell.is_line
            && !cell.is_inside
            && cell.centre.im.is_zero()
            && self.program(cell.factor).is_symmetric();
        let rises = match () {
            () if cell.is_line => &[Dyadic::ZERO][..],
            () if folds => &steps[1..],
            () => &steps[..],
        };
        let mut count = 0;
        for rise in rises {
            for step in &steps {
                let centre = Point {
                    re: cell.centre.re.add_exact(step),
                    im: cell.centre.im.add_exact(rise),
                };
                let part = Cell {
                    has_mirror: cell.has_mirror || folds,
                    ..cell.with_centre(centre, level)
                };
                if let Some(part) = self.meeting_region(part) {
                    count += 1;
                    keep(part);
                }
            }
        }
        self.exchange(count);
    }

    pub(super) fn meeting_region(&self, cell: Cell) -> Option<Cell> {
        if cell.is_inside {
            return Some(cell);
        }
        let disc = cell.disc();
        let mut side =
            if cell.is_line { self.region.side_of_real(&disc) } else { self.region.side(&disc) };
        if cell.has_mirror && side == Side::Outside {
            side = self.region.side(&disc.mirrored());
        }
        (side != Side::Outside).then_some(Cell { is_inside: side == Side::Inside, ..cell })
    }

    /// Gives `cell` back unless the range of its factor there excludes 0.
    pub(crate) fn exclude_by_range(&self, cell: Cell) -> Option<Cell> {
        let is_empty = self.program(cell.factor).range(&cell.range()).excludes_zero();
        self.unless(is_empty, cell)
    }

    /// Gives `cell` back unless one term of its factor dominates at all its distances from 0.
    pub(crate) fn exclude_by_dominance(&self, cell: Cell) -> Option<Cell> {
        let ball = ComplexBall::<F64Ball>::from_disc(&cell.disc(), 53);
        let sign = if cell.centre.re.is_negative() { -1.0 } else { 1.0 };
        let (direction, distances) =
            (if cell.is_line { sign } else { 0.0 }, [ball.abs_lower(), ball.abs_upper()]);
        let origin = Exact::of(&0.into());
        let is_empty = !distances[0].is_zero()
            && Zone::new(&origin, direction, distances, ball.real_bounds())
                .excludes_zeros(self.program(cell.factor));
        self.unless(is_empty, cell)
    }

    pub(super) fn unless<T>(&self, is_empty: bool, debt: T) -> Option<T> {
        self.exchange(usize::from(!is_empty));
        (!is_empty).then_some(debt)
    }

    /// The models of `cells`, in their order, each with about the bits that it comes with.
    pub(crate) fn models(&self, cells: Vec<(Cell, u32)>) -> Vec<Modelled> {
        let mut models: Vec<Option<Model>> = vec![None; cells.len()];
        let Some(factor) = cells.first().map(|first| first.0.factor) else { return Vec::new() };
        let mut in_lanes: Vec<(Rung, usize)> = (cells.iter().enumerate())
            .filter(|(_, (cell, _))| cell.factor == factor && cell.sheet.is_principal())
            .map(|(index, (_, bits))| (self.rung(*bits), index))
            .collect();
        in_lanes.order_by_integer(|(rung, _)| rung.bits.into());
        for group in
            in_lanes.chunk_by(|a, b| a.0.bits == b.0.bits).flat_map(|all| all.chunks(LANES))
        {
            let Some(lanes) = group[0].0.lanes else { continue };
            let places: Vec<_> = (group.iter().map(|&(_, index)| &cells[index].0))
                .map(|cell| (&cell.centre, cell.level + 1))
                .collect();
            for (&(_, index), model) in
                group.iter().zip((lanes.models)(self.program(factor), &places))
            {
                models[index] = model;
            }
        }
        let complete = |((cell, bits), model): ((Cell, u32), Option<Model>)| {
            let g = (self.program(cell.factor), &cell.sheet);
            let missed_lanes = model.is_none() && self.rung(bits).lanes.is_some();
            let model = model.map_or_else(
                || Model::on_rung(g, &cell.centre, cell.level + 1, self.rung(bits)),
                Ok,
            );
            Modelled { cell, model, missed_lanes }
        };
        cells.into_iter().zip(models).map(complete).collect()
    }

    /// Whether the factor is seen not to vanish at a point of `cell` that is away from its centre.
    pub(crate) fn shows_a_value(&self, cell: &Cell, bits: u32) -> bool {
        let re = cell.centre.re.add_exact(&Dyadic::from_i64(7, cell.level - 3));
        let (program, point) = (self.program(cell.factor), Point { re, ..cell.centre.clone() });
        let value = self.rung(bits).value((program, program.result(), &cell.sheet), &point.into());
        value.is_ok_and(|value| !value.abs_lower().is_zero())
    }

    /// The first node that is not proven to be analytic and in range on `cell`.
    pub(crate) fn obstacle(&self, cell: &Cell, bits: u32) -> Option<Node> {
        let program = self.program(cell.factor);
        self.rung(bits).value((program, program.result(), &cell.sheet), &cell.disc()).err()
    }

    /// Where the argument u of the logarithm `log` has a negative real part, that logarithm is
    /// log(−u) + iπ or log(−u) − iπ. If u is real on the line, it is the first. Where |u| > 1, an arctangent
    /// is π/2 − atan(1/u) or −π/2 − atan(1/u).
    pub(crate) fn cross_cut(&self, cell: Cell, log: Node, bits: u32) -> Result<Vec<Cell>, Cell> {
        let program = self.program(cell.factor);
        let (Op::Log(u) | Op::Atan(u)) = program.ops[log] else { return Err(cell) };
        let is_log = matches!(program.ops[log], Op::Log(_));
        let has_two_sides = |value: Disc| match is_log {
            true => value.centre.re.is_negative() && value.centre.re.abs_lower() > value.radius,
            false => value.abs_lower() > Magnitude::ONE,
        };
        let argument = self.rung(bits).value((program, u, &cell.sheet), &cell.disc());
        if cell.sheet.side(log).is_some() || !argument.is_ok_and(has_two_sides) {
            return Err(cell);
        }
        let sides = if is_log && cell.is_line && program.is_real(u, &cell.sheet) {
            &[true][..]
        } else {
            &[true, false]
        };
        self.exchange(sides.len());
        let on_side = |&side: &bool| Cell {
            sheet: cell.sheet.with(log, side),
            centre: cell.centre.clone(),
            ..cell
        };
        Ok(sides.iter().map(on_side).collect())
    }
}
