//! The proofs. Each claim is a value that only this module can construct, and it does so only after
//! checking an inequality in ball arithmetic. `docs/proofs.md` derives each inequality.
//!
//! | claim | value |
//! |---|---|
//! | this disc holds so many roots | [`Root`] |
//! | these discs are disjoint | [`Ledger`] |
//! | this polynomial is real | [`Real`] |
//! | these are all the roots in a region | [`Census`] |
//! | this root is on that side | [`Placement`], and [`Tally`] for the totals |
//! | these are all the roots that were asked for | [`Answer`] |
//! | this real root is exactly that number | [`RealAlgebraic`] |
//! | these are all the zeros of a function in a region | [`zeros::ZeroList`] |
//! | the k-th modulus lies between these bounds | [`Moduli`] |

mod algebraic;
mod alpha;
mod answer;
mod boundary;
mod census;
mod classical;
mod columns;
mod contour;
mod contraction;
pub(crate) mod eigen;
mod exclusion;
mod far_field;
mod image;
mod inventory;
mod kantorovich;
mod ledger;
mod leftover;
pub(crate) mod line;
mod moduli;
mod newton_discs;
mod overlap;
mod packed;
mod pellet;
mod radii;
mod real;
mod rim;
mod root;
mod rule;
mod segment;
mod sides;
mod spline;
mod spread;
mod substitution;
mod survey;
#[cfg(test)]
mod tests;
mod weierstrass;
mod winding;
pub(crate) mod zeros;

pub use algebraic::RealAlgebraic;
pub(crate) use algebraic::exact_roots;
pub use alpha::PointEstimate;
pub(crate) use answer::{Answer, Coverage, Union, may_vanish};
pub(crate) use census::{Annulus, Census};
pub(crate) use classical::{
    Argument, Arithmetic, Course, HARDWARE_BITS, Leg, March, POSITION_BITS, Precision, Run,
    Waypoint,
};
pub(crate) use columns::{Columns, SplitPoint};
pub(crate) use contour::Contour;
pub(crate) use contraction::{Sample, bracket, contract};
pub(crate) use image::Image;
pub(crate) use inventory::Inventory;
pub(crate) use kantorovich::{Landing, kantorovich};
pub(crate) use ledger::Ledger;
pub(crate) use leftover::sides_by_elimination;
pub(crate) use newton_discs::{NewtonDiscs, newton_discs};
pub(crate) use overlap::{components, cover};
pub(crate) use packed::{FloatRegion, LoneRoots, PackedProof, SignRule};
pub(crate) use pellet::{dominates, pellet};
pub use radii::Modulus;
pub(crate) use radii::{FLOAT_BITS, Moduli};
pub(crate) use real::Real;
pub(crate) use rim::{NATURAL, RimCounter};
pub use root::Root;
pub(crate) use rule::{Nodes, RuleAdjustment};
pub(crate) use sides::{Placement, Tally, side_by_disc};
pub(crate) use spline::{is_negative, roots_of_piece};
pub(crate) use spread::{Surroundings, enclosure};
pub(crate) use survey::Survey;
pub(crate) use weierstrass::{Deflated, Weierstrass};
