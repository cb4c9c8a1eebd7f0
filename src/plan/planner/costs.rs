//! The table of costs, in nanoseconds on one core. What depends on the backend comes from its
//! declared [`Costs`]. The benchmark `costs` prints, for each method, the factor by which the
//! measured times differ from these.

use super::Problem;
use crate::exact::Gaussian;
use crate::kernels::Costs;
use crate::kernels::fixed::LIMB_BITS;
use crate::piecewise::RingPlanner;
use crate::poly::Centre;
use crate::poly::evaluator::Evaluator;
use crate::runtime::budget::Cost;

/// Sectors: the fixed overhead in units of degree, and the cost of guesses and bookkeeping for each
/// unit of degree.
const SECTORS_OVERHEAD: f64 = 200.0;
const SECTORS_ROOT: Cost = 1500.0;
/// For each unit of degree and each order: entries of tables, and steps of Horner's rule.
const SECTORS_ENTRIES: f64 = 20.0;
const SECTORS_STEPS: f64 = 3.0;
/// The part of that which is paid however few sectors are searched.
const SECTORS_FIXED_SHARE: f64 = 0.25;

/// The number of Taylor shifts for a root that the previous precision failed on, and the widest
/// SIMD width.
const ZOOMS: f64 = 2.0;
const LANES: usize = 8;

/// Aberth's iteration in floats, for each pair of roots, and for each root.
const FLOATS_PAIR: Cost = 3.5;
const FLOATS_ROOT: Cost = 300.0;

/// A round of the secular iteration apart from its evaluations, for each pair of nodes and for each
/// node.
const SECULAR_PAIR: Cost = 8.0;
const SECULAR_NODE: Cost = 2000.0;
/// With a tree, a node costs no more than this many pairs.
const SECULAR_TREE_PAIRS: f64 = 3000.0;
/// The number of rounds from starts that are distributed like the roots, and how many bits of
/// misfit add one round.
const SECULAR_ROUNDS: f64 = 3.0;
const SECULAR_GAIN: f64 = 45.0;

/// Fitting charges: the values that it takes for each root, and the fixed ones.
const CHARGES_VALUES: f64 = 3.0;
const CHARGES_FIXED_VALUES: f64 = 400.0;

/// Carrying a root back through a change of variable, and the fixed work.
const RETURN_ROOT: Cost = 1000.0;
const RETURN_FIXED: Cost = 10_000.0;

/// An addition of an exact shift, and each of its words.
const SHIFT_SUM: Cost = 2.0;
const SHIFT_WORD: Cost = 0.07;

/// Aberth's iteration on a procedure: its sweeps from circles and from an earlier term of far lower
/// degree, and the sum over the other points in each.
const RECURRENCE_SWEEPS: f64 = 30.0;
const RECURRENCE_WARM_SWEEPS: f64 = 12.0;
pub(crate) const RECURRENCE_SUM: Cost = 700.0;

/// The values from which Cauchy sums tell how the moduli of the roots are spread.
const CIRCLES_VALUES: f64 = 2000.0;

/// Subdivision: the values that it takes for each root.
const SUBDIVISION_VALUES: f64 = 4000.0;

/// Newton's iteration: evaluations at the final precision, and the rest of the work on a root.
pub(crate) const NEWTON_VALUES: f64 = 3.0;
const NEWTON_ROOT: Cost = 2000.0;
/// The number of Newton steps from a disc that barely isolates its root. If most bits cancel, each
/// step costs as much as the last.
const SHARPENING_STEPS: f64 = 3.0;

/// A gcd modulo a prime: for each pair of coefficients, or by halves for each coefficient and pair of
/// levels; and for each coefficient.
const GCD_PAIR: Cost = 1.0;
const GCD_LEVELS: Cost = 10.0;
const GCD_TERM: Cost = 500.0;

/// Expanding a recurrence: for each power and each of its steps, and for each byte of a coefficient.
const EXPANSION_STEP: Cost = 60.0;
const EXPANSION_BYTE: Cost = 4.0;

/// Listing an expression, for each byte of the result.
const LISTING_BYTE: Cost = 20.0;

/// The exact change of basis from a segment to the circle, over the cube of the degree.
const SEGMENT_CUBE: Cost = 0.15;

/// The search of the real line: its fixed work, and that for each power of the degree from 1 to 3.
const LINE_FIXED: Cost = 30_000.0;
const LINE_POWERS: [Cost; 3] = [10_000.0, 15.0, 0.02];
/// The part of that which is paid if few roots are real.
const LINE_SPARSE_SHARE: f64 = 0.125;
/// For each bit of its guard, a cluster on the line costs this share of a root.
const LINE_CLUSTER_BIT: f64 = 0.2;

/// Dividing out as many rational roots as the degree, in the same way.
const RATIONAL_FIXED: Cost = 300_000.0;
const RATIONAL_POWERS: [Cost; 3] = [20_000.0, 80.0, 0.06];

/// The search for the zeros of a polynomial as a function. One cell of a short function; the cells for each
/// term of a sparse polynomial, and for each of its roots off the real line.
pub(crate) const CELL: Cost = 1500.0;
const SPARSE_TERM_CELLS: f64 = 400.0;
const SPARSE_ROOT_CELLS: f64 = 15.0;
/// The cells that any region of a recurrence takes, and those for each root on the line and in the plane.
const UNROLLED_CELLS: f64 = 3000.0;
const UNROLLED_ROOT_CELLS: [f64; 2] = [2.0, 70.0];

/// One of Graeffe's steps, for each coefficient, level of its product and bit.
const GRAEFFE_BIT: Cost = 3.5;

/// The least budget of a turn, as a multiple of its estimate. Newton's iteration gets more, since it
/// finishes no root before its last steps, and a turn that is cut short has little to show.
pub(crate) const ALLOWANCE: f64 = 2.0;
pub(crate) const NEWTON_ALLOWANCE: f64 = 6.0;

/// The fraction of a budget that may be spent on a cluster before a gcd tests whether it is a
/// multiple root.
pub(crate) const CLUSTER_SHARE: f64 = 1.0 / 16.0;

/// If b bits resolve a share s of the roots, all of them take about b/s^LOSS_EXPONENT.
pub(crate) const LOSS_EXPONENT: f64 = 0.7;

/// Roots that fill a segment cancel log₂(1 + √2) bits for each unit of degree.
pub(crate) const SEGMENT_LOSS: f64 = 1.27;

/// Sectors that a lower precision left unresolved are subdivided often, which multiplies their cost
/// by this.
pub(crate) const SECTORS_REOPENED: f64 = 2.0;
/// Even a few unresolved sectors touch most rings, and folding those costs about this fraction of a
/// full search.
pub(crate) const SECTORS_OPEN_RINGS: f64 = 1.0 / 3.0;
/// The discount on the expected yield after each precision that found no root.
pub(crate) const SECTORS_IDLE_DISCOUNT: f64 = 1.0 / 16.0;
/// How likely twice the bits are to separate a tight cluster.
pub(crate) const SECTORS_SEPARATION_CHANCE: f64 = 0.5;
/// Searching outside a ring that contains most roots costs this many times the fraction of roots
/// outside it.
pub(crate) const BAND_STRAYS: f64 = 16.0;

/// The share of Aberth's iteration in floats that good guesses leave to do.
pub(crate) const GUESSES_SHARE: f64 = 0.5;

/// The proof that a region holds no other root costs this many times its subdivision.
pub(crate) const SUBDIVISION_PROOF: usize = 8;

/// The probability of repeated factors, and that of many rational roots, before any search has failed.
pub(crate) const GCD_CHANCE: f64 = 1e-3;
pub(crate) const RATIONAL_CHANCE: f64 = 1.0 / 16.0;

/// The probability that the list of a written form is the easier one, before any search has failed.
pub(crate) const EXPANSION_CHANCE: f64 = 1.0 / 16.0;

/// This many Graeffe steps lose about as many bits as the roots need. Beyond that, the loss grows
/// with the cube of the number of steps.
pub(crate) const GRAEFFE_CHEAP_STEPS: f64 = 12.0;

/// Setting up the piecewise approximation costs as much as this many values by Horner's rule, and at
/// least this much, since each ring is planned and leaves lanes idle.
pub(crate) const PIECEWISE_VALUES: f64 = 64.0;
pub(crate) const PIECEWISE_LEAST: Cost = 1e7;

/// With the sums and carries of a step, a shorter point costs as much as one of this many bits.
pub(crate) const SHORTEST_POINT_BITS: usize = 400;

/// Halving a local expansion: for each limb and term, for each pair of terms, for each limb, for each
/// term, and the fixed work.
const HALVING_LIMB_TERM: Cost = 0.017;
const HALVING_PAIR: Cost = 0.2;
const HALVING_LIMB: Cost = 7.0;
const HALVING_TERM: Cost = 140.0;
const HALVING_FIXED: Cost = 15_000.0;

/// Values that cost less than this in all do not repay the first levels of a quadtree.
pub(crate) const LEAST_QUADTREE: Cost = 1e8;

/// Rounding a coefficient for the root of a quadtree, and each of its bits.
const ROOT_CELL_TERM: Cost = 1500.0;
const ROOT_CELL_BIT: Cost = 0.2;

/// A value of a local expansion, for each limb of the point: each limb of the terms, and each term.
const LOCAL_LIMB: Cost = 0.8;
const LOCAL_TERM: Cost = 20.0;

/// A whole quadtree costs this many halvings of f at the bits that it cancels, and leaves expansions of
/// about so many terms and limbs.
const QUADTREE_HALVINGS: f64 = 17.0;
const LEAF: [f64; 2] = [500.0, 3000.0];

pub(crate) fn root_cell(degree: usize, bits: u32) -> Cost {
    degree as f64 * (ROOT_CELL_TERM + ROOT_CELL_BIT * f64::from(bits))
}

/// For an expansion of so many `terms`, with so many `limbs` in all.
pub(crate) fn halving(terms: f64, limbs: f64) -> Cost {
    HALVING_FIXED
        + terms * (HALVING_TERM + HALVING_PAIR * terms + HALVING_LIMB_TERM * limbs)
        + HALVING_LIMB * limbs
}

/// The same, at a point of this `length` in limbs.
pub(crate) fn local_value(terms: f64, limbs: f64, length: usize) -> Cost {
    (LOCAL_TERM * terms + LOCAL_LIMB * limbs) * length as f64
}

fn declared(problem: &Problem, bits: u32) -> Costs {
    problem.shared().backends.costs(bits)
}

/// For a real polynomial, only the upper half-plane is searched and refined.
fn halves(problem: &Problem) -> f64 {
    if problem.f().is_real() { 1.0 } else { 2.0 }
}

/// Getting the coefficients, if they are not given.
pub(crate) fn expansion(problem: &Problem) -> Cost {
    if !problem.is_procedure() {
        return 0.0;
    }
    let degree = problem.degree() as f64;
    let digits = (problem.expansion_bytes() / degree - size_of::<Gaussian>() as f64).max(0.0);
    problem.f().evaluation_steps() as f64 * degree * (EXPANSION_STEP + EXPANSION_BYTE * digits)
}

/// Writing f out as a list of exact coefficients.
pub(crate) fn listing(problem: &Problem) -> Cost {
    problem.f().form().expansion_cost().max(LISTING_BYTE * problem.expansion_bytes())
}

/// A search of this `share` of all sectors.
pub(crate) fn sectors(problem: &Problem, bits: u32, share: f64) -> Cost {
    let Costs { horner_step, table_entry, .. } = declared(problem, bits);
    let order = SECTORS_ENTRIES * table_entry + SECTORS_STEPS * horner_step;
    let root = SECTORS_ROOT + RingPlanner::max_orders(bits) as f64 * order;
    let share = SECTORS_FIXED_SHARE + (1.0 - SECTORS_FIXED_SHARE) * share;
    (problem.degree() as f64 + SECTORS_OVERHEAD) * root * halves(problem) * share
}

/// The Taylor shift of a whole sector. It is a triangle of Horner's steps at one point, which leaves the other
/// lanes idle.
pub(crate) fn zoom(problem: &Problem, bits: u32) -> Cost {
    let (Costs { horner_step, horner_batch, .. }, orders) =
        (declared(problem, bits), RingPlanner::max_orders(bits) as f64);
    orders * orders / 2.0 * horner_step * horner_batch.min(LANES) as f64
}

/// Zooming in on this many `roots` in their sectors.
pub(crate) fn zooms(problem: &Problem, bits: u32, roots: usize) -> Cost {
    ZOOMS * roots as f64 * zoom(problem, bits) * halves(problem) / 2.0
}

/// Narrowing this `share` of all roots on their sectors, up to `bits` bits.
pub(crate) fn sector_digits(problem: &Problem, bits: u32, share: f64) -> Cost {
    sectors(problem, bits.min(problem.ladder.precision_for(bits)), share)
}

pub(crate) fn floats(problem: &Problem) -> Cost {
    let degree = problem.degree() as f64;
    degree * (FLOATS_ROOT + FLOATS_PAIR * degree + problem.ladder.value_cost(0))
}

/// One round with this many `nodes`, excluding the evaluations, which the ladder charges.
pub(crate) fn secular_round(problem: &Problem, nodes: usize) -> Cost {
    nodes as f64 * (SECULAR_NODE + SECULAR_PAIR * (problem.degree() as f64).min(SECULAR_TREE_PAIRS))
}

/// Evaluations at so many `nodes`, which have low precision, where about `loss` bits cancel.
fn values(problem: &Problem, nodes: f64, loss: f64) -> Cost {
    let bits = problem.ladder.precision_for(if loss > 0.0 { (loss + 50.0) as u32 } else { 0 });
    let (points, degree) = (nodes * halves(problem) / 2.0, problem.degree() as f64);
    let direct = points * problem.ladder.short_value_cost(bits, 0);
    let limbs = degree * (degree / 2.0 + f64::from(bits)) / LIMB_BITS as f64;
    let quadtree = QUADTREE_HALVINGS * halves(problem) * halving(degree, limbs);
    match problem.ladder.error_halves_per_bit() {
        true => direct.min(quadtree + points * local_value(LEAF[0], LEAF[1], 2)),
        false => direct,
    }
}

/// So many `rounds` of the secular iteration, and so many `more` evaluations.
fn secular_rounds(problem: &Problem, nodes: usize, loss: f64, rounds: f64, more: f64) -> Cost {
    rounds * secular_round(problem, nodes) + values(problem, rounds * nodes as f64 + more, loss)
}

/// The whole secular iteration, from starts whose potential misses that of f by `misfit` bits.
pub(crate) fn secular(problem: &Problem, nodes: usize, loss: f64, misfit: f64) -> Cost {
    secular_rounds(problem, nodes, loss, SECULAR_ROUNDS + misfit / SECULAR_GAIN, 0.0)
}

/// One round with its evaluations.
pub(crate) fn secular_step(problem: &Problem, nodes: usize, loss: f64) -> Cost {
    secular_rounds(problem, nodes, loss, 1.0, 0.0)
}

/// Fitting charges to this many `roots`, and the secular iteration from there.
pub(crate) fn charges(problem: &Problem, roots: usize, loss: f64) -> Cost {
    let fitting = CHARGES_VALUES * roots as f64 + CHARGES_FIXED_VALUES;
    secular_rounds(problem, roots, loss, SECULAR_ROUNDS + 1.0, fitting)
}

/// Solving an image of f with 1/`stride` of its degree, and mapping the roots back. About `loss`
/// bits cancel at the images of the `hard` roots.
pub(crate) fn image(problem: &Problem, stride: usize, hard: usize, loss: f64) -> Cost {
    let (bits, stride) = (problem.lowest_bits(), stride as f64);
    let first = (sectors(problem, bits, 1.0) / stride).min(floats(problem) / stride.powi(2));
    let rest = if loss > f64::from(bits) { charges(problem, hard, loss) } else { 0.0 };
    let back = RETURN_FIXED + RETURN_ROOT * problem.degree() as f64 * halves(problem) / 2.0;
    first + rest / stride.powi(2) + back
}

/// The exact shift to `centre`.
pub(crate) fn shift(problem: &Problem, centre: Centre) -> Cost {
    let degree = problem.degree() as f64;
    let height = problem.ladder.rung_unlogged(0).sketch().map_or(0.0, |terms| {
        let tops = || terms.iter().filter_map(|term| term.top());
        (tops().max().unwrap_or(0) - tops().min().unwrap_or(0)) as f64
    });
    let words = (height + degree * (centre.height() + 0.5)) / 64.0;
    degree * degree / 2.0 * halves(problem) * (SHIFT_SUM + SHIFT_WORD * words)
}

pub(crate) fn recurrence(problem: &Problem) -> Cost {
    let is_warm =
        problem.f().has_coefficients() && problem.f().form().multiplies_degree(problem.f());
    let sweeps = if is_warm { RECURRENCE_WARM_SWEEPS } else { RECURRENCE_SWEEPS };
    sweeps * problem.degree() as f64 * (RECURRENCE_SUM + problem.ladder.value_cost(0))
}

/// Finding circles to start on, from values alone.
pub(crate) fn circles(problem: &Problem) -> Cost {
    CIRCLES_VALUES * problem.ladder.value_cost(0)
}

pub(crate) fn subdivision(problem: &Problem, roots: f64) -> Cost {
    SUBDIVISION_VALUES * roots * problem.ladder.value_cost(0)
}

/// Newton's iteration on this many `roots`, conjugates included, up to `bits` bits.
pub(crate) fn newton(problem: &Problem, roots: usize, bits: u32) -> Cost {
    let root = NEWTON_ROOT + NEWTON_VALUES * problem.ladder.value_cost(bits);
    roots as f64 * root * halves(problem) / 2.0
}

/// Narrowing this many `roots` by a few bits, where f cancels about `loss` bits.
pub(crate) fn sharpening(problem: &Problem, roots: usize, loss: f64) -> Cost {
    SHARPENING_STEPS * newton(problem, roots, loss as u32)
}

pub(crate) fn gcd(problem: &Problem) -> Cost {
    let degree = problem.degree() as f64;
    degree * (GCD_TERM + (GCD_PAIR * degree).min(GCD_LEVELS * degree.log2().powi(2)))
}

/// Carrying f from a segment to the circle.
pub(crate) fn to_circle(problem: &Problem) -> Cost {
    let degree = problem.degree() as f64;
    if problem.f().prefers_own_form() { 0.0 } else { SEGMENT_CUBE * degree.powi(3) }
}

/// Finding the roots on the circle, which are twice as many.
pub(crate) fn on_circle(problem: &Problem) -> Cost {
    (2.0 * sectors(problem, problem.lowest_bits(), 1.0)).min(4.0 * floats(problem))
}

fn cubic(problem: &Problem, powers: [Cost; 3]) -> Cost {
    powers.iter().rfold(0.0, |sum, cost| (sum + cost) * problem.degree() as f64)
}

pub(crate) fn real_line(problem: &Problem) -> Cost {
    let share = if problem.may_fill_line() { 1.0 } else { LINE_SPARSE_SHARE };
    LINE_FIXED + share * cubic(problem, LINE_POWERS)
}

/// Going on in so many `gaps` of the line, each of which holds a cluster, with a `guard` of so many bits.
pub(crate) fn crowded_gaps(problem: &Problem, gaps: usize, guard: i64) -> Cost {
    LINE_CLUSTER_BIT * gaps as f64 * guard as f64 * cubic(problem, LINE_POWERS)
        / problem.degree() as f64
}

pub(crate) fn sparse(terms: usize, roots: f64) -> Cost {
    let terms = terms as f64;
    CELL * (SPARSE_TERM_CELLS * terms + SPARSE_ROOT_CELLS * roots) * (1.0 + terms / 4.0)
}

/// A recurrence of so many `steps` as a function.
pub(crate) fn unrolled(steps: usize, roots: f64, is_line: bool) -> Cost {
    let cells = UNROLLED_CELLS + UNROLLED_ROOT_CELLS[usize::from(!is_line)] * roots;
    CELL * cells * (1.0 + steps as f64 / 4.0)
}

pub(crate) fn rational_roots(problem: &Problem) -> Cost {
    RATIONAL_FIXED + cubic(problem, RATIONAL_POWERS)
}

pub(crate) fn graeffe(problem: &Problem, steps: f64, bits: f64) -> Cost {
    let length = problem.degree() as f64 + 1.0;
    GRAEFFE_BIT * steps * length * length.log2() * bits
}
