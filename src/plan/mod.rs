//! Planning: the ladder of precisions, the choice of method, and the methods themselves.

pub(crate) mod backends;
mod choices;
mod deflation;
mod expanded;
mod image;
pub(crate) mod journal;
pub(crate) mod ladder;
pub(crate) mod march;
mod multipoint;
pub(crate) mod narrowing;
pub(crate) mod parts;
pub(crate) mod planner;
mod quadtree;
pub(crate) mod rung;
mod stage_kind;
mod strategies;
pub(crate) mod zeros;

pub use backends::Backends;
pub use choices::{Backend, Method};
pub use journal::Stage;
pub use stage_kind::StageKind;
