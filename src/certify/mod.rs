//! The proofs. Nothing outside this module can make a [`Root`], and nothing inside it makes one
//! except from an inequality that holds in ball arithmetic. `docs/proofs.md` derives each.

mod alpha;
mod boundary;
pub(crate) mod census;
mod columns;
mod contour;
mod contraction;
mod kantorovich;
mod ledger;
mod moduli;
mod newton_discs;
mod overlap;
mod pellet;
mod rim;
mod root;
mod segment;
#[cfg(test)]
mod tests;
mod weierstrass;
mod winding;

pub use alpha::PointEstimate;
pub(crate) use boundary::{Mirror, is_landmark};
pub(crate) use columns::{Columns, PlainPoint};
pub(crate) use contour::{Contour, has_all_between};
pub(crate) use contraction::{Sample, bracket, contract};
pub(crate) use kantorovich::kantorovich;
pub(crate) use ledger::{Ledger, Union};
pub(crate) use moduli::LogModuli;
pub(crate) use newton_discs::newton_discs;
pub(crate) use overlap::{components, cover};
pub(crate) use pellet::{dominates, pellet};
pub(crate) use rim::{NATURAL, RimCounter};
pub use root::Root;
pub(crate) use segment::from_circle;
pub(crate) use weierstrass::{Tame, Weierstrass};
pub(crate) use winding::CentredBox;
