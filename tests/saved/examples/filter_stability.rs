//! A recursive filter is stable if all its poles lie strictly inside the unit circle. This proves
//! it for a design, disproves it for the design rounded to two places, and allows for tolerances.

use ballroots::{Error, Polynomial, Region, Solver};

fn verdict(denominator: impl IntoIterator<Item = String>) -> Result<&'static str, Error> {
    let f = Polynomial::from_descending(denominator)?;
    let poles = Solver::new().count(&f, &Region::disc(0, 1)?)?;
    Ok(match poles.outside + poles.boundary {
        0 if poles.undecided == 0 => "stable",
        0 => "undecided",
        _ => "not stable",
    })
}

fn main() -> Result<(), Error> {
    // A low-pass filter with four poles near 1: (z² − 1.9z + 0.9026)(z² − 1.96z + 0.9612).
    let design = [1.0, -3.86, 5.5878, -3.595376, 0.86757912];

    let designed = verdict(design.map(|c| format!("{c}")))?;
    let rounded = verdict(design.map(|c| format!("{c:.2}")))?;
    let with_tolerance = verdict(design.map(|c| format!("{c} +/- 1e-9")))?;
    println!("as designed: {designed}\nrounded: {rounded}\nwithin 1e-9: {with_tolerance}");
    assert_eq!([designed, rounded, with_tolerance], ["stable", "not stable", "stable"]);
    Ok(())
}
