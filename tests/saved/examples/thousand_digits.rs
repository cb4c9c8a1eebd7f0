//! A thousand digits: of all roots at once, or of just the one that turns out to matter.

use ballroots::{Error, Polynomial, Solver};

fn main() -> Result<(), Error> {
    let f: Polynomial = "x^7 - pi*x + 1/3".parse()?;
    let solver = Solver::new().digits(1000);

    let all = solver.solve(&f)?;
    assert!(all.is_complete());
    println!("{} roots, on {} at {} bits", all.len(), all.backend(), all.bits());

    let rough = f.roots()?;
    let largest = solver.refine_root(&rough, rough.len() - 1)?;
    assert!(largest.is_complete() && !largest[0].disc().surely_misses(all[6].disc()));
    println!("{}", largest[0]);
    Ok(())
}
