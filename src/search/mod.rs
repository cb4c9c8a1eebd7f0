//! The searches, which propose approximate roots. A search may guess and be wrong; only
//! [`certify`](crate::certify) can prove a root.

pub(crate) mod aberth;
pub(crate) mod cauchy;
pub(crate) mod charges;
mod complex_lanes;
pub(crate) mod eigen;
pub(crate) mod line;
pub(crate) mod march;
pub(crate) mod packed;
pub(crate) mod refine;
pub(crate) mod sectors;
pub(crate) mod spline;
pub(crate) mod subdivision;
pub(crate) mod zeros;
