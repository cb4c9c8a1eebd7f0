//! The methods that the planner chooses among. Each is one file, and one line in a list here.

mod band;
mod cells;
mod centroid;
mod charges;
mod difference;
mod expansion;
mod floats;
mod graeffe;
mod guesses;
mod march;
pub(super) mod matrix;
mod newton;
mod power;
mod rational;
mod real_line;
mod recurrence;
mod region_sectors;
mod sector_digits;
mod sectors;
mod secular;
mod segment;
mod square_free;
mod subdivision;

use super::planner::{Maker, Strategy};

fn make<S: Strategy + Default + 'static>() -> Box<dyn Strategy> {
    Box::<S>::default()
}

/// The ways to give each root a disc.
pub(super) const SEARCHES: &[Maker] = &[
    make::<square_free::SquareFree>,
    make::<guesses::Guesses>,
    make::<rational::Rational>,
    make::<power::Power>,
    make::<centroid::Centroid>,
    make::<difference::Difference>,
    make::<expansion::Expansion>,
    make::<march::March>,
    make::<cells::Cells>,
    make::<segment::Segment>,
    make::<real_line::RealLine>,
    make::<band::Band>,
    make::<region_sectors::RegionSectors>,
    make::<sectors::Sectors>,
    make::<floats::Floats>,
    make::<recurrence::Recurrence>,
    make::<charges::Charges>,
    make::<secular::Secular>,
    make::<subdivision::RegionSubdivision>,
    make::<subdivision::Subdivision>,
    make::<graeffe::Graeffe>,
];

/// The ways to make discs narrower.
pub(super) const REFINEMENTS: &[Maker] =
    &[make::<sector_digits::SectorDigits>, make::<newton::Newton>];
