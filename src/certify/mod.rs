//! The proofs. Nothing outside this module can make a [`Root`], and nothing inside it makes one
//! except from an inequality that holds in ball arithmetic. `docs/proofs.md` derives each.

mod alpha;
mod boundary;
mod columns;
mod contraction;
mod kantorovich;
mod ledger;
mod overlap;
mod pellet;
mod root;
mod weierstrass;

pub use alpha::PointEstimate;
pub(crate) use boundary::{Mirror, is_landmark};
pub(crate) use columns::{Columns, PlainPoint};
pub(crate) use contraction::{Sample, bracket, contract};
pub(crate) use kantorovich::kantorovich;
pub(crate) use ledger::{Ledger, Union};
pub(crate) use overlap::cover;
pub(crate) use pellet::pellet;
pub use root::Root;
pub(crate) use weierstrass::{Tame, Weierstrass};
