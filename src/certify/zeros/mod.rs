//! The proof that a list holds all zeros of a function in a region. `docs/function-proofs.md` derives it.
//!
//! There is no degree for the counts to add up to, so the proof is a cover. Each value of the types below
//! is a debt: a set that may hold zeros which are not yet listed. A [`Cover`] starts with one for each
//! factor, and counts them. Only a proof in this module turns a debt into others or cancels it, and they
//! cannot be copied. One that the search drops stays in the count, and the answer is then partial.
//!
//! | debt | set | file |
//! |---|---|---|
//! | [`Whole`] | the region | `cell.rs` |
//! | [`Cell`] | a square, or an interval of the real line | `cell.rs`, `account.rs` |
//! | [`Stretch`] | the points between two distances from an exact point | `stretch.rs` |
//! | [`Zero`] | a disc with a known number of zeros of one factor | `zero.rs`, `verdict.rs` |

mod account;
mod cell;
mod list;
mod stretch;
mod verdict;
mod zero;

use std::cmp::Ordering;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) use account::{Account, Doubt};
pub(crate) use cell::{Cell, Modelled, Whole};
pub(crate) use list::{Listed, ZeroList};
pub(crate) use stretch::Stretch;
pub(crate) use zero::Zero;

use crate::ball::DyadicBall;
use crate::ball::elementary::Arithmetic;
use crate::function::{Exact, Function, Program, Rung};
use crate::region::{Curve, Edge, Region};

/// An exact point that is not on an edge is placed with this many bits.
const PLACING_BITS: u32 = 512;

/// Gives the lowest rung that has the bits wanted, or else the highest, and is told of each that is used.
pub(crate) type Ladder<'a> = (&'a (dyn Fn(u32) -> Rung + Sync), &'a (dyn Fn(u32) + Sync));

pub(crate) struct Cover<'a> {
    f: &'a Function,
    region: &'a Region,
    ladder: Ladder<'a>,
    /// Whether only the real line is covered.
    is_line: bool,
    debts: AtomicUsize,
}

impl<'a> Cover<'a> {
    /// Each zero of `f` is one of a factor that gives zeros.
    pub(crate) fn new(
        f: &'a Function,
        region: &'a Region,
        ladder: Ladder<'a>,
    ) -> (Self, Vec<Whole>) {
        let factors = (0..f.factors().len()).filter(|&index| f.factors()[index].gives_zeros());
        let wholes: Vec<Whole> = factors.map(Whole::of).collect();
        let debts = AtomicUsize::new(wholes.len());
        (Self { f, region, ladder, is_line: region.is_real(), debts }, wholes)
    }

    pub(crate) fn is_line(&self) -> bool {
        self.is_line
    }

    /// The precision of the rung for `wanted` bits.
    pub(crate) fn precision_for(&self, wanted: u32) -> u32 {
        self.ladder.0(wanted).bits
    }

    fn rung(&self, wanted: u32) -> Rung {
        let rung = self.ladder.0(wanted);
        self.ladder.1(rung.bits);
        rung
    }

    pub(crate) fn program(&self, factor: usize) -> &'a Program {
        &self.f.factors()[factor].program
    }

    /// Records that one debt has become `count` others.
    fn exchange(&self, count: usize) {
        if count != 1 {
            self.debts.fetch_add(count.wrapping_sub(1), Relaxed);
        }
    }
}

/// The sign of the level of `edge` at `point`.
fn sign_at(edge: &Edge, point: &Exact) -> Option<Ordering> {
    let offset = point.minus(&Exact::of(&edge.anchor), 0);
    let level = match edge.curve {
        Curve::Line if edge.is_line(true) => offset.plus(&offset.conj(), 0),
        Curve::Line => offset.minus(&offset.conj(), 0),
        Curve::Circle => {
            offset.times(&offset.conj(), 0).minus(&Exact::of(&edge.unit).power(2, 0), 0)
        }
    };
    if level.is_zero() {
        return Some(Ordering::Equal);
    }
    edge.sign(&point.enclose::<DyadicBall>(PLACING_BITS).to_disc())
}
